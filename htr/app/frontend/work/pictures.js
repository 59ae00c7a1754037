// Pages' pictures at their full resolution, and upright strips cut from them.

import { html } from "../shared.js";
import { exchange } from "./exchange.js";
import { call, Refusal } from "./server.js";
import { changed, openPages } from "./store.js";

const MOST_KEPT = 4;
const RETRY_AFTER = 2000; // milliseconds
const pictures = new Map(); // by page, with the latest used last

// Gives {image, url, width, height}, or nothing while it is on its way.
export function pictureOf(page) {
  const picture = pictures.get(page) ?? start(page);
  pictures.delete(page);
  pictures.set(page, picture);
  return picture.image && picture;
}

function start(page) {
  const picture = {};
  const open = openPages();
  [...pictures].forEach(([old, { url }], place, all) => {
    if (open.includes(old) && place > all.length - MOST_KEPT) return;
    URL.revokeObjectURL(url);
    pictures.delete(old);
  });
  load(page, picture);
  return picture;
}

async function load(page, picture) {
  try {
    const response = await call("picture", { page: page.id });
    const [width, height] = response.headers.get("X-Page-Size").split(" ").map(Number);
    const url = URL.createObjectURL(await response.blob());
    const image = html("img", { src: url });
    await new Promise((onload, onerror) => Object.assign(image, { onload, onerror }));
    Object.assign(picture, { image, url, width, height });
    changed();
  } catch (error) {
    if (error instanceof Refusal) await exchange(); // which brings the file's error
    if (page.file.error && error instanceof Refusal) return;
    setTimeout(() => pictures.delete(page) && changed(), RETRY_AFTER);
  }
}

// Draws a run of boxes level, as large as fits.
// Gives a function from a box to its left and width in the strip, from 0 to 1.
export function drawStrip(canvas, picture, boxes, rotation, widest, tallest) {
  const angle = slope(boxes, rotation);
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const levelled = ([x, y, w, h]) => {
    const [middleX, middleY] = [x + w / 2, y + h / 2];
    const [along, across] = rotation % 180 ? [h, w] : [w, h];
    const [u, v] = [middleX * cos + middleY * sin, middleY * cos - middleX * sin];
    return [u - along / 2, v - across / 2, u + along / 2, v + across / 2];
  };
  const level = boxes.map(levelled);
  const [left, top] = [0, 1].map((at) => Math.min(...level.map((edges) => edges[at])));
  const [right, bottom] = [2, 3].map((at) => Math.max(...level.map((edges) => edges[at])));
  const margin = 0.15 * (bottom - top);
  const [width, height] = [right - left + 4 * margin, bottom - top + 2 * margin];
  const size = Math.min(widest / width, tallest / height);
  const scale = size * devicePixelRatio;
  Object.assign(canvas, { width: Math.ceil(width * scale), height: Math.ceil(height * scale) });
  canvas.style.width = `${width * size}px`;
  const pen = canvas.getContext("2d");
  pen.imageSmoothingQuality = "medium";
  pen.scale(scale, scale);
  pen.translate(2 * margin - left, margin - top);
  pen.rotate(-angle);
  pen.drawImage(picture.image, 0, 0, picture.width, picture.height);
  return (box) => {
    const [start, , end] = levelled(box);
    return [(start - left + 2 * margin) / width, (end - start) / width];
  };
}

// The direction of the writing, fitted to the middles of its words.
function slope(boxes, rotation) {
  const turn = (-rotation * Math.PI) / 180;
  if (boxes.length < 3) return turn;
  const middles = boxes.map(([x, y, w, h]) => [x + w / 2, y + h / 2]);
  const mean = (value) => middles.reduce((sum, point) => sum + value(point), 0) / middles.length;
  const [meanX, meanY] = [mean(([x]) => x), mean(([, y]) => y)];
  const spread = mean(([x, y]) => (x - meanX) ** 2 - (y - meanY) ** 2);
  const fitted = Math.atan2(2 * mean(([x, y]) => (x - meanX) * (y - meanY)), spread) / 2;
  return turn + Math.atan(Math.tan(fitted - turn));
}
