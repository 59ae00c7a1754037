// Zooms and pans a stage within its frame, by wheel, drag and pinch. Boxes are in the page's pixels.

import { clamp } from "../shared.js";

const CLOSEST = 4; // screen pixels for one of the page
const LEAST_DRAG = 4; // screen pixels; less is a click
const MARGIN = 8;

export class Viewport {
  isMoved = false; // by the visitor, since this page was opened
  isLocked = false; // a drag draws a box instead
  #pointers = new Map();
  #size = [1, 1];
  #home = null; // the box that is shown until the visitor moves
  #scale = 1;
  #offset = [0, 0];

  constructor(frame, stage, closed) {
    Object.assign(this, { frame, stage });
    frame.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
    frame.addEventListener("pointerdown", (event) => {
      if (!this.isLocked && !event.button) this.#pointers.set(event.pointerId, this.#point(event));
    });
    frame.addEventListener("pointermove", (event) => this.#drag(event));
    for (const type of ["pointerup", "pointercancel"]) {
      window.addEventListener(type, (event) => this.#pointers.delete(event.pointerId), { signal: closed });
    }
    const resizing = new ResizeObserver(() => (this.isMoved ? this.#place() : this.#fit(this.#home)));
    resizing.observe(frame);
    closed.addEventListener("abort", () => resizing.disconnect());
  }

  open(width, height) {
    this.#size = [width, height];
    this.isMoved = false;
    this.#fit((this.#home = null));
  }

  // Fills the frame's width with this box, unless the visitor has chosen a view.
  favour(box) {
    if (!this.isMoved) this.#fit((this.#home = box));
  }

  showWhole() {
    this.isMoved = true;
    this.#fit(null);
  }

  zoom(factor, about = this.#room.map((side) => side / 2)) {
    const scale = clamp(this.#scale * factor, this.#wholeScale, Math.max(CLOSEST, this.#wholeScale));
    this.#offset = this.#offset.map((at, axis) => about[axis] - ((about[axis] - at) * scale) / this.#scale);
    this.#scale = scale;
    this.isMoved = true;
    this.#place();
  }

  // Moves only if the box is out of sight, and then only as far as it must.
  reveal(box) {
    if (!this.isMoved) this.#fit(this.#home); // the frame may have changed its size this instant
    const shifts = this.#room.map((side, axis) => {
      const start = this.#offset[axis] + box[axis] * this.#scale;
      const end = start + box[axis + 2] * this.#scale;
      const margin = clamp((side - (end - start)) / 2, 0, side / 4);
      return start < 0 ? margin - start : end > side ? side - margin - end : 0;
    });
    if (shifts.some(Boolean)) this.pan(shifts);
  }

  pan(shifts) {
    this.#offset = this.#offset.map((at, axis) => at + shifts[axis]);
    this.isMoved = true;
    this.#place();
  }

  get #room() {
    return [this.frame.clientWidth, this.frame.clientHeight];
  }

  get #wholeScale() {
    return Math.min(...this.#room.map((side, axis) => Math.max(side - 2 * MARGIN, 1) / this.#size[axis]), CLOSEST);
  }

  #fit(box) {
    this.#scale = this.#wholeScale;
    if (box) {
      const [width, height] = this.#room;
      this.#scale = Math.max(this.#scale, Math.min((width - 6 * MARGIN) / box[2], 1));
      const top = Math.max((height - box[3] * this.#scale) / 2, 3 * MARGIN);
      this.#offset = [(width - box[2] * this.#scale) / 2 - box[0] * this.#scale, top - box[1] * this.#scale];
    }
    this.#place();
  }

  #place() {
    const sizes = this.#size.map((side) => side * this.#scale);
    this.#offset = this.#room.map((side, axis) => {
      const spare = side - sizes[axis];
      return spare >= 0 ? spare / 2 : clamp(this.#offset[axis], spare - MARGIN, MARGIN);
    });
    const [width, height, left, top] = [...sizes, ...this.#offset].map((length) => `${length}px`);
    Object.assign(this.stage.style, { width, height, left, top });
  }

  #point(event) {
    const { left, top } = this.frame.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  #wheel(event) {
    if (event.deltaY > 0 && this.#scale <= this.#wholeScale && !event.ctrlKey) return; // the window scrolls
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    // A pinch on a touchpad comes as small turns of the wheel, with Ctrl.
    this.zoom(Math.exp(-clamp(pixels * (event.ctrlKey ? 0.01 : 0.002), -0.5, 0.5)), this.#point(event));
  }

  #drag(event) {
    const [last, now] = [this.#pointers.get(event.pointerId), this.#point(event)];
    if (!last) return;
    const distance = (one, other) => Math.hypot(one[0] - other[0], one[1] - other[1]);
    // Capturing any sooner would take clicks away from the words.
    if (!this.frame.hasPointerCapture(event.pointerId) && distance(last, now) < LEAST_DRAG) return;
    this.frame.setPointerCapture(event.pointerId);
    this.#pointers.set(event.pointerId, now);
    const other = [...this.#pointers.values()].find((point) => point !== now);
    this.pan(now.map((at, axis) => (at - last[axis]) / this.#pointers.size));
    if (other) {
      const middle = now.map((at, axis) => (at + other[axis]) / 2);
      this.zoom(distance(now, other) / Math.max(distance(last, other), 1), middle);
    }
  }
}
