// A pad for mouse, finger or pen.

import { button, component, html, pointerIn, svg, wordBox } from "../shared.js";
import { shownPage, watch } from "../work/store.js";
import { isUnsure } from "../work/edits.js";

const [WIDTH, HEIGHT, PEN] = [1000, 440, 7];
const strokes = []; // outside the component, to last while another input is shown

export default component((root, send, closed) => {
  const canvas = html("canvas", { width: WIDTH, height: HEIGHT, "aria-label": "Writing pad" });
  const overlay = svg("svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}` });
  const undo = button("Undo", () => keep(strokes.length - 1));
  const clear = button("Clear", () => keep(0));
  const note = html("span", { class: "note" }, "Write with a mouse, a finger or a pen.");
  root.append(
    html("div", { class: "stage" }, canvas, overlay),
    html("div", { class: "tools" }, note, undo, clear),
  );
  const pen = canvas.getContext("2d");
  let pointer = null;

  function draw() {
    Object.assign(pen, { fillStyle: "#fff", strokeStyle: "#161a26", lineWidth: PEN });
    Object.assign(pen, { lineCap: "round", lineJoin: "round" });
    pen.fillRect(0, 0, WIDTH, HEIGHT);
    for (const stroke of strokes) {
      pen.beginPath();
      pen.moveTo(stroke[0][0] - 0.1, stroke[0][1]); // so that a tap leaves a dot
      for (const point of stroke) pen.lineTo(...point);
      pen.stroke();
    }
    undo.disabled = clear.disabled = !strokes.length;
  }

  function keep(count) {
    strokes.length = count;
    draw();
    send("drawn", count ? canvas.toDataURL("image/png") : "");
  }

  function extend(events) {
    for (const event of events) {
      const [x, y] = pointerIn(canvas, event);
      strokes.at(-1).push([x * WIDTH, y * HEIGHT]);
    }
    draw();
  }

  canvas.onpointerdown = (event) => {
    if (pointer !== null || event.button !== 0) return; // a resting palm, or another button
    pointer = event.pointerId;
    canvas.setPointerCapture(pointer);
    overlay.replaceChildren();
    strokes.push([]);
    extend([event]);
  };
  canvas.onpointermove = (event) => {
    if (event.pointerId === pointer) extend([...(event.getCoalescedEvents?.() ?? []), event]);
  };
  canvas.onpointerup = canvas.onpointercancel = (event) => {
    if (event.pointerId !== pointer) return;
    pointer = null;
    keep(strokes.length);
  };

  draw();
  watch(closed, () => {
    const words = (pointer === null && shownPage()?.draft?.lines.flatMap((line) => line.words)) || [];
    overlay.replaceChildren(...words.map((word) => wordBox({ ...word, doubtful: isUnsure(word) })));
  });
});
