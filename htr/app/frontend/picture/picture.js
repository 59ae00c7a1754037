// The page with its boxes, and the tools to turn it, crop it, and read a line that was missed.

import { button, clamp, component, html, pointerIn, rectangle, svg, wordBox } from "../shared.js";
import { around, isKept, isPictured, isUnsure, stillUnread } from "../work/edits.js";
import { command, readBox } from "../work/exchange.js";
import { clear } from "../work/keeping.js";
import { pictureOf } from "../work/pictures.js";
import { choose, isEdited, watch, work } from "../work/store.js";
import { Viewport } from "./viewport.js";

const ZONES = ["header", "upper", "core", "lower"];
const SMALLEST_DRAG = 6; // screen pixels
const ZOOM_STEP = 1.5;
const PANS = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] };
const HINTS = { crop: "Drag over the part to keep.", read: "Drag a box around the missed line." };

function zoneShapes({ zones }) {
  if (!zones) return [];
  return [
    ...ZONES.filter((name) => zones[name]).map((name) => rectangle(zones[name], { class: name })),
    ...zones.characters.map((box) => rectangle(box, { class: "character" })),
  ];
}

export default component((root, _, closed) => {
  const image = html("img", { draggable: "false" });
  const [zoneLayer, wordLayer, outline] = [svg("g"), svg("g"), rectangle([0, 0, 0, 0], { class: "crop" })];
  const overlay = svg("svg", { preserveAspectRatio: "none" }, zoneLayer, wordLayer, outline);
  const stage = html("div", { class: "stage", hidden: "" }, image, overlay);
  const frame = html("div", { class: "frame", tabindex: 0, "aria-label": "The picture" }, stage);
  const viewport = new Viewport(frame, stage, closed);
  const zooms = html("div", { class: "zooms" }, [
    button("−", () => viewport.zoom(1 / ZOOM_STEP), { "aria-label": "Zoom out" }),
    button("+", () => viewport.zoom(ZOOM_STEP), { "aria-label": "Zoom in" }),
    button("Fit", () => viewport.showWhole(), { title: "Show the whole page" }),
  ]);
  const adjust = (how, edges) => command("adjust", { page: work.shown.id, how, edges });
  const toolButton = (label, name, title) => button(label, () => setTool(tool === name ? null : name), { title });
  const turn = button("Turn", () => adjust("turn"));
  const crop = toolButton("Crop", "crop");
  const reset = button("Reset", () => adjust("reset"));
  const read = toolButton("Add line", "read", "Draw a box around a line that was missed");
  const zones = button("Zones", () => {
    showZones = !showZones;
    draw();
  });
  const note = html("span", { class: "note", role: "status" });
  const discard = button("", () => (work.input === "Upload" ? clear() : command("discard")));
  root.append(frame, html("div", { class: "tools" }, turn, crop, reset, read, zones, note, zooms, discard));
  let picture, drawnLines, revealed, tool, start, isReading, showZones, wasRead;

  function setTool(name) {
    tool = name;
    viewport.isLocked = Boolean(name);
    draw();
  }

  // A drag may start beside the image, or its edge would be hard to include.
  const pointOf = (event) => pointerIn(overlay, event).map((share) => clamp(share, 0, 1));
  const edgesTo = (event) => [Math.min, Math.max].flatMap((pick) => pointOf(event).map((end, at) => pick(start[at], end)));
  const boxOf = ([left, top, right, bottom]) =>
    [left, top, right - left, bottom - top].map((share, at) => Math.round(share * (at % 2 ? picture.height : picture.width)));

  function setOutline(box) {
    ["x", "y", "width", "height"].forEach((name, at) => outline.setAttribute(name, box?.[at] ?? 0));
  }

  frame.onpointerdown = (event) => {
    if (!tool || !picture) return;
    frame.setPointerCapture(event.pointerId);
    start = pointOf(event);
  };
  frame.onpointermove = (event) => start && setOutline(boxOf(edgesTo(event)));
  frame.onpointerup = frame.onpointercancel = (event) => {
    if (!start) return;
    const edges = edgesTo(event);
    const sides = [(edges[2] - edges[0]) * stage.clientWidth, (edges[3] - edges[1]) * stage.clientHeight];
    start = null;
    setOutline(null);
    if (event.type !== "pointerup" || Math.min(...sides) < SMALLEST_DRAG) return;
    if (tool === "crop") adjust("crop", edges);
    else readInPlace(boxOf(edges));
    setTool(null);
  };
  root.onkeydown = (event) => {
    if (event.key === "Escape") setTool(null);
    if (event.target !== frame || event.ctrlKey || event.metaKey) return;
    if (event.key in PANS) viewport.pan(PANS[event.key]);
    else if ("+=-".includes(event.key)) viewport.zoom(event.key === "-" ? 1 / ZOOM_STEP : ZOOM_STEP);
    else return;
    event.preventDefault();
  };

  async function readInPlace(box) {
    if (isReading) return;
    isReading = true;
    setOutline(box);
    draw();
    await readBox(work.shown, box);
    isReading = false;
    setOutline(null);
    draw();
  }

  function drawWords(draft) {
    const words = (draft?.lines ?? []).flatMap((one, line) =>
      (isKept(one) && isPictured(one) ? one.words : []).map((it, word) =>
        wordBox({ ...it, doubtful: isUnsure(it) }, { "data-at": [line, word], onclick: () => choose({ line, word }) }),
      ),
    );
    const unread = (draft ? stillUnread(draft) : []).map((box) => {
      const onclick = () => readInPlace(box);
      const onkeydown = (event) => event.key === "Enter" && onclick();
      const title = svg("title", {}, "This was not read. Click to read it.");
      return rectangle(box, { class: "unread", role: "button", tabindex: 0, onclick, onkeydown }, title);
    });
    wordLayer.replaceChildren(...unread, ...words);
  }

  function openPicture(next, name) {
    picture = next;
    stage.hidden = !picture;
    wasRead = revealed = null;
    if (!picture) return image.removeAttribute("alt");
    Object.assign(image, { src: picture.url, alt: name });
    frame.style.setProperty("--aspect", picture.width / picture.height);
    frame.style.setProperty("--width", `${picture.width}px`);
    overlay.setAttribute("viewBox", `0 0 ${picture.width} ${picture.height}`);
    viewport.open(picture.width, picture.height);
  }

  function showChosen(draft) {
    const { chosen } = work;
    wordLayer.querySelector("[data-chosen]")?.removeAttribute("data-chosen");
    const at = chosen && [chosen.line, chosen.word].join();
    if (chosen) wordLayer.querySelector(`[data-at="${at}"]`)?.setAttribute("data-chosen", "");
    const line = chosen && draft?.lines[chosen.line];
    if (line && picture && at !== revealed) viewport.reveal((line.words[chosen.word] ?? line).box);
    revealed = at;
  }

  function drawTools(page, hasZones) {
    const { quarter_turns, edges } = page.view;
    for (const one of [turn, crop, reset]) {
      one.disabled = !picture || isEdited(page);
      one.title = isEdited(page) ? "Undo your edits first" : "";
    }
    reset.hidden = !quarter_turns && String(edges) === "0,0,1,1";
    read.hidden = !page.draft;
    zones.hidden = !hasZones;
    zooms.hidden = !picture;
    for (const [one, on] of [[crop, tool === "crop"], [read, tool === "read"], [zones, showZones]]) {
      one.setAttribute("aria-pressed", Boolean(on));
    }
    const key = [...ZONES, "character"].map((name) => html("span", { class: `key ${name}` }, name));
    note.replaceChildren(...(isReading ? ["Reading…"] : tool ? [HINTS[tool]] : showZones && hasZones ? key : []));
    discard.textContent = { Upload: "Clear", Camera: "Retake" }[work.input] ?? "";
    discard.hidden = !discard.textContent;
  }

  function draw() {
    const page = work.shown;
    root.hidden = !page;
    if (!page) return openPicture(null);
    const { draft } = page;
    if (pictureOf(page) !== picture) openPicture(pictureOf(page), page.file.name);
    frame.hidden = !picture && Boolean(page.file.error);
    if (picture && !wasRead && draft?.layout === "page" && draft.lines.length) {
      const boxes = draft.lines.flatMap((line) => [line, ...line.cells]).map(({ box }) => box);
      viewport.favour(around([...boxes, ...draft.unread]));
      wasRead = true;
    }
    if (draft?.lines !== drawnLines) drawWords(draft);
    drawnLines = draft?.lines;
    const words = draft?.lines.filter(isKept).flatMap((line) => line.words) ?? [];
    const hasZones = words.some((word) => word.zones);
    zoneLayer.replaceChildren(...(showZones ? words.flatMap(zoneShapes) : []));
    frame.classList.toggle("drawing", Boolean(tool));
    frame.classList.toggle("zoned", Boolean(showZones && hasZones));
    showChosen(draft);
    drawTools(page, hasZones);
  }

  watch(closed, draw);
});
