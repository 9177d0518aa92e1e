// Appended to a page under test: looks at it as a reader would, and tells the frame around it.
const errors = [];
addEventListener("error", (event) => errors.push(event.message));
addEventListener("securitypolicyviolation", (event) => errors.push(event.blockedURI));

function pixelsOf(source, width, height) {
  const context = Object.assign(document.createElement("canvas"), { width, height }).getContext("2d");
  context.drawImage(source, 0, 0);
  const { data } = context.getImageData(0, 0, width, height);
  let [drawn, red, sum] = [0, 0, 0];
  for (let k = 0; k < data.length; k += 4) {
    drawn += data[k + 3] > 0;
    red += data[k] > 120 && data[k] > 3 * data[k + 1];
    sum = (31 * sum + data[k]) % 1000003;
  }
  return { drawn: drawn / (width * height), red, sum };
}

async function turnCutaway(canvas) {
  const before = pixelsOf(canvas, canvas.width, canvas.height);
  for (const [type, clientX] of [["pointerdown", 0], ["pointermove", 60], ["pointerup", 60]]) {
    canvas.dispatchEvent(new PointerEvent(type, { clientX }));
  }
  await new Promise((resolve) => setTimeout(resolve, 100));
  return [before, pixelsOf(canvas, canvas.width, canvas.height)];
}

function slideToStart(slider) {
  const shown = () => [...document.querySelectorAll("[data-time]:not([hidden])")].map((frame) => frame.dataset.time);
  const before = shown();
  slider.value = 0;
  slider.dispatchEvent(new Event("input"));
  return [before, shown()];
}

addEventListener("load", async () => {
  const canvas = document.querySelector("canvas");
  const sections = [...document.images].map((image) => {
    const { width, height } = image.getBoundingClientRect();
    return { width, height, ...pixelsOf(image, image.naturalWidth, image.naturalHeight) };
  });
  const slider = document.querySelector("input");
  const findings = {
    errors,
    sections,
    cutaway: canvas && (await turnCutaway(canvas)),
    times: slider && slideToStart(slider),
    text: document.body.innerText,
    overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
    links: document.querySelectorAll("[href]:not([href^='data:']), [src]:not([src^='data:'])").length,
    marks: document.querySelectorAll("mark").length,
    charts: document.querySelectorAll("svg").length,
  };
  parent.postMessage(JSON.stringify(findings), "*");
});
