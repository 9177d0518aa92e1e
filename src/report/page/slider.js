// Shows the sections of the time that the slider points at.
{
  const frames = document.querySelectorAll("#times > [data-time]");
  const slider = document.querySelector("#times input");
  const show = () => {
    frames.forEach((frame, k) => (frame.hidden = k !== slider.valueAsNumber));
    const label = frames[slider.valueAsNumber].dataset.time;
    document.querySelector("#times output").textContent = label;
    slider.setAttribute("aria-valuetext", label);
  };
  slider.addEventListener("input", show);
  show();
}
