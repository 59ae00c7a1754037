// The network's input, features and probabilities, with each frame in one column through all three.

import { component, html, percent, rectangle, svg } from "./shared.js";

const ROW = 20;
const FEATURES_HEIGHT = 96;
const MARGIN = 64; // for the labels
const FAINTEST = 0.02;

function cells({ probabilities, labels }, step) {
  return probabilities.flatMap((row, place) =>
    row.flatMap((share, frame) => {
      if (share < FAINTEST) return [];
      const title = svg("title", {}, `${labels[place]}: ${percent(share)} in frame ${frame + 1}`);
      const box = [frame * step, place * ROW, step, ROW];
      return rectangle(box, { class: "cell", "fill-opacity": share }, title);
    }),
  );
}

function pathMarks({ path, labels }, step) {
  const blank = labels.length - 1;
  const points = path.map((place, frame) => [(frame + 0.5) * step, (place + 0.5) * ROW]);
  const written = points.filter((_, frame) => path[frame] !== blank);
  const dot = ([cx, cy], frame) => svg("circle", { cx, cy, r: path[frame] === blank ? 1.5 : 3.5 });
  return [svg("polyline", { points: written.join(" ") }), ...points.map(dot)];
}

function band(title, side, content) {
  return [
    html("div", { class: "note title" }, title),
    html("div", { class: "band" }, html("div", { class: "side" }, side), content),
  ];
}

export default component((root) => ({
  update(data) {
    const frames = data.path.length;
    const step = Math.min(Math.max((root.clientWidth - MARGIN) / frames, 6), 20);
    const [width, height] = [frames * step, data.labels.length * ROW];
    const picture = (src, height, alt) => html("img", { src, width, height, alt });
    const labels = data.labels.map((label) => html("div", { class: "label" }, label));
    const plot = svg("svg", { width, height }, cells(data, step), pathMarks(data, step));
    const bands = [
      band("What the network saw", [], picture(data.seen, width / data.aspect, "Network input")),
      data.features &&
        band("CNN features, one row a channel", [], picture(data.features, FEATURES_HEIGHT, "Features")),
      band("Probability in each frame. Dots mark the chosen path.", labels, plot),
    ];
    root.style.cssText = `--row: ${ROW}px; --margin: ${MARGIN}px`;
    root.replaceChildren(html("div", { class: "bands" }, bands.flat()));
  },
}));
