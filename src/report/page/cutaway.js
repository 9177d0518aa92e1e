// Draws the cut-away with a depth buffer of its own, so that it needs no graphics hardware.
(() => {
  "use strict";
  const canvas = document.querySelector("#cutaway canvas");
  const context = canvas.getContext("2d");
  const LONGEST_TO_SHORTEST = 12; // A thinner side is stretched.
  const MOST_PIXELS = 2e6;

  function decode(text) {
    const bytes = atob(text);
    const at = (k) => bytes.charCodeAt(2 * k) | (bytes.charCodeAt(2 * k + 1) << 8);
    return Uint16Array.from({ length: bytes.length / 2 }, (_, k) => at(k));
  }
  const vertices = decode(canvas.dataset.vertices);
  const triangles = decode(canvas.dataset.triangles);
  const palette = canvas.dataset.palette.trim().split(" ").map((code) => parseInt(code.slice(1), 16));
  const bands = palette.length - 1;
  const edgeStrength = canvas.dataset.edges === "true" ? 0.5 : 0;
  const trueSize = canvas.dataset.size.split(" ").map(Number);
  const longest = Math.max(...trueSize);
  const stretch = trueSize.map((side) => Math.ceil(longest / side / LONGEST_TO_SHORTEST));
  const size = trueSize.map((side, axis) => (side * stretch[axis]) / longest);

  // The screen's right, its down, and the way to the viewer.
  function screenAxes({ turn, tilt }) {
    const [s, c, up, level] = [Math.sin(turn), Math.cos(turn), Math.sin(tilt), Math.cos(tilt)];
    return [[c, s, 0], [s * up, -c * up, -level], [s * level, -c * level, up]];
  }

  // Pixels to a unit of length at which the bounding box fills the canvas.
  function fittingScale(angles) {
    const [right, down] = screenAxes(angles);
    const extent = (axis) => size.reduce((sum, side, k) => sum + side * Math.abs(axis[k]), 0);
    return 0.92 * Math.min(canvas.clientWidth / extent(right), canvas.clientHeight / extent(down));
  }

  // Of a few views onto the cut corner, that which shows the domain largest.
  function firstView() {
    const views = [[0.6, 0.5], [0.3, 0.6], [0.85, 0.8]].map(([turn, tilt]) => ({ turn, tilt }));
    const best = views.reduce((a, b) => (fittingScale(b) > 1.15 * fittingScale(a) ? b : a));
    return { ...best, scale: fittingScale(best), x: 0, y: 0 };
  }
  let view = firstView();

  function project(density) {
    const axes = screenAxes(view);
    const centre = [canvas.clientWidth / 2 + view.x, canvas.clientHeight / 2 + view.y, 0];
    return axes.map((axis, k) => {
      const [a, b, c] = axis.map((share, i) => (share * size[i] * view.scale) / 65535);
      const start = centre[k] - (a + b + c) * 32767.5;
      const along = new Float32Array(vertices.length / 4);
      for (let v = 0, i = 0; v < along.length; v++, i += 4) {
        along[v] = density * (start + a * vertices[i] + b * vertices[i + 1] + c * vertices[i + 2]);
      }
      return along;
    });
  }

  function drawTriangle(a, b, c, [X, Y, Z], { data, width, height }, depths, density) {
    const [ux, uy, uz] = [X[b] - X[a], Y[b] - Y[a], Z[b] - Z[a]];
    const [vx, vy, vz] = [X[c] - X[a], Y[c] - Y[a], Z[c] - Z[a]];
    const area = ux * vy - uy * vx;
    if (area === 0) return;
    const [nx, ny] = [uy * vz - uz * vy, uz * vx - ux * vz];
    const facing = Math.abs(0.8 * area - 0.35 * nx - 0.49 * ny) / Math.sqrt(nx * nx + ny * ny + area * area);
    const light = 0.7 + 0.3 * facing;
    // A corner's weight times its height is the distance from the opposite edge.
    const heightOver = (x, y) => Math.abs(area) / Math.sqrt(x * x + y * y) / density;
    const [ha, hb, hc] = [heightOver(ux - vx, uy - vy), heightOver(vx, vy), heightOver(ux, uy)];
    const edge = edgeStrength * Math.min(1, 0.3 + Math.min(ha, hb, hc) / 10);
    const [pa, pb, pc] = [vertices[4 * a + 3], vertices[4 * b + 3], vertices[4 * c + 3]];
    const left = Math.max(0, Math.ceil(Math.min(X[a], X[b], X[c])));
    const right = Math.min(width - 1, Math.max(X[a], X[b], X[c]));
    const bottom = Math.min(height - 1, Math.max(Y[a], Y[b], Y[c]));
    for (let y = Math.max(0, Math.ceil(Math.min(Y[a], Y[b], Y[c]))); y <= bottom; y++) {
      for (let x = left; x <= right; x++) {
        const wb = ((x - X[a]) * vy - (y - Y[a]) * vx) / area;
        const wc = ((y - Y[a]) * ux - (x - X[a]) * uy) / area;
        const wa = 1 - wb - wc;
        if (wa < -1e-6 || wb < -1e-6 || wc < -1e-6) continue;
        const depth = Z[a] + wb * uz + wc * vz;
        const pixel = y * width + x;
        if (depth <= depths[pixel]) continue;
        depths[pixel] = depth;
        const outside = wa * (pa & 1) + wb * (pb & 1) + wc * (pc & 1) > 0.4;
        const band = Math.min(bands - 1, ((wa * pa + wb * pb + wc * pc) * bands) >> 16);
        const colour = palette[outside ? bands : band];
        const shade = light * (1 - edge * Math.max(0, 1 - 1.1 * Math.min(wa * ha, wb * hb, wc * hc)));
        data[4 * pixel] = shade * (colour >> 16);
        data[4 * pixel + 1] = shade * ((colour >> 8) & 255);
        data[4 * pixel + 2] = shade * (colour & 255);
        data[4 * pixel + 3] = 255;
      }
    }
  }

  function drawCompass(density) {
    const [right, down] = screenAxes(view);
    context.setTransform(density, 0, 0, density, 46 * density, canvas.height - 42 * density);
    context.strokeStyle = context.fillStyle = "#566174";
    context.font = "13px sans-serif";
    context.textAlign = "center";
    ["x", "y", "z"].forEach((name, k) => {
      context.stroke(new Path2D(`M0 0L${22 * right[k]} ${22 * down[k]}`));
      const label = stretch[k] > 1 ? `${name} × ${stretch[k]}` : name;
      context.fillText(label, 31 * right[k], 31 * down[k] + 4);
    });
  }

  let dragged = null; // Where the pointer was, while it is down.
  let pending = false;

  function draw() {
    pending = false;
    const room = canvas.clientWidth * canvas.clientHeight;
    if (room === 0) return;
    const density = dragged ? 1 : Math.min(Math.max(2, devicePixelRatio), Math.sqrt(MOST_PIXELS / room));
    canvas.width = density * canvas.clientWidth;
    canvas.height = density * canvas.clientHeight;
    const image = context.createImageData(canvas.width, canvas.height);
    const depths = new Float32Array(canvas.width * canvas.height).fill(-Infinity);
    const places = project(density);
    for (let t = 0; t < triangles.length; t += 3) {
      drawTriangle(triangles[t], triangles[t + 1], triangles[t + 2], places, image, depths, density);
    }
    context.putImageData(image, 0, 0);
    drawCompass(density);
  }

  function redraw() {
    if (!pending) setTimeout(draw);
    pending = true;
  }

  function push(dx, dy, event) {
    if (event.shiftKey) {
      view.x += dx;
      view.y += dy;
    } else {
      view.turn -= dx / 150;
      view.tilt = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, view.tilt + dy / 150));
    }
    redraw();
  }

  function zoom(factor) {
    view = { ...view, scale: view.scale * factor, x: view.x * factor, y: view.y * factor };
    redraw();
  }

  function reset() {
    view = firstView();
    redraw();
  }

  canvas.onpointerdown = (event) => {
    dragged = event;
    if (event.isTrusted) canvas.setPointerCapture(event.pointerId);
  };
  canvas.onpointermove = (event) => {
    if (!dragged) return;
    push(event.clientX - dragged.clientX, event.clientY - dragged.clientY, event);
    dragged = event;
  };
  canvas.onpointerup = canvas.onpointercancel = () => {
    dragged = null;
    redraw();
  };
  canvas.onkeydown = (event) => {
    const step = { ArrowLeft: [-20, 0], ArrowRight: [20, 0], ArrowUp: [0, -20], ArrowDown: [0, 20] }[event.key];
    if (!step) return;
    event.preventDefault();
    push(...step, event);
  };
  // The wheel scrolls the page until the view has been clicked.
  canvas.onwheel = (event) => {
    if (document.activeElement !== canvas && !event.ctrlKey) return;
    event.preventDefault();
    zoom(event.deltaY < 0 ? 1.15 : 1 / 1.15);
  };
  for (const button of document.querySelectorAll("#cutaway button")) {
    button.onclick = () => (button.dataset.zoom ? zoom(Number(button.dataset.zoom)) : reset());
  }
  let shownWidth = canvas.clientWidth;
  new ResizeObserver(() => {
    if (canvas.clientWidth !== shownWidth) reset();
    shownWidth = canvas.clientWidth;
  }).observe(canvas);
  draw();
})();
