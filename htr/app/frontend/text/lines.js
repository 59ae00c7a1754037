// Line by line: each line's picture above its text, which can be typed in. A table's row has a field for each cell.

import { button, html, scrollWithin, setChildren } from "../shared.js";
import * as edits from "../work/edits.js";
import { drawStrip, pictureOf } from "../work/pictures.js";
import { changed, choose, edit, editLine, following, unsurePlaces, work } from "../work/store.js";
import { tickBox } from "./prose.js";
import { dropOffer, offerSameChange } from "./same-change.js";

export const LINE_KEYS = "Enter accepts the line · Tab next unsure word · Alt+↑ ↓ moves · Shift+Enter adds a line · Ctrl+Z undoes · Esc closes";
const TALLEST_STRIP = 96;

const lines = () => work.shown.draft.lines;
const rotation = () => work.shown.draft.rotation;

function neighbour(place, step) {
  const kept = [...lines().keys()].filter((at) => edits.isKept(lines()[at]));
  return kept[kept.indexOf(place) + step];
}

function move(place, step) {
  const [changedLines, line] = edits.moved(lines(), place, step);
  if (line !== place) edit([[work.shown, changedLines]]);
  choose({ line, word: -1 });
}

function remove(place) {
  editLine(place, { ...lines()[place], status: "deleted" });
  choose({ line: place, word: -1 });
}

function addAfter(place) {
  edit([[work.shown, lines().toSpliced(place + 1, 0, edits.lineAfter(lines()[place], rotation()))]]);
  choose({ line: place + 1, word: -1 });
}

function accept(place) {
  editLine(place, edits.accepted(lines()[place]));
  choose({ line: neighbour(place, 1) ?? place, word: -1 });
}

// A field lies over a copy of its text, which marks the unsure words and gives it its height.
function cellField(place, cell, label) {
  const marks = html("div", { class: "marks", "aria-hidden": "true" });
  const field = html("textarea", { rows: 1, "aria-label": label, spellcheck: "false", autocapitalize: "off" });
  let typing = null; // {before, after}: keystrokes all start from one line, so that boxes do not wear away

  const numbers = () => edits.parts(lines()[place])[cell].numbers;
  const spans = () => edits.spans(numbers().map((number) => lines()[place].words[number]), field.value);

  function followCursor() {
    const word = numbers()[spans().findIndex(([, end]) => end >= field.selectionStart)] ?? numbers().at(-1) ?? -1;
    choose({ line: place, word }, false);
  }

  field.oninput = () => {
    if (typing?.after !== lines()[place]) typing = { before: lines()[place] };
    typing.after = edits.retyped(typing.before, cell, field.value, rotation());
    editLine(place, typing.after, typing);
    const [old, mended] = [typing.before.words, typing.after.words];
    const differing = [...old.keys()].filter((at) => old[at].text !== mended[at]?.text);
    dropOffer();
    if (old.length === mended.length && differing.length) {
      const at = differing.find((one) => one === work.chosen?.word) ?? differing.at(-1);
      offerSameChange(old[at].text, mended[at].text);
    }
    followCursor();
  };
  field.onfocus = () => work.chosen?.line === place || choose({ line: place, word: -1 }, false);
  field.onblur = () => (typing = null);
  field.onclick = followCursor;
  field.onkeyup = ({ key }) => /^(ArrowLeft|ArrowRight|Home|End)$/.test(key) && followCursor();
  field.onkeydown = (event) => {
    if (event.isComposing || event.ctrlKey || event.metaKey) return;
    const { key, shiftKey, altKey } = event;
    const step = { ArrowUp: -1, ArrowDown: 1 }[key];
    const unsure = !edits.isRow(lines()[place]) && following(unsurePlaces(), shiftKey ? -1 : 1);
    if (key === "Enter") (shiftKey ? addAfter : accept)(place);
    else if (key === "Tab" && unsure) choose(unsure);
    else if (step && altKey) move(place, step);
    else if (step && !shiftKey) choose({ line: neighbour(place, step) ?? place, word: -1 });
    else if (key === "Backspace" && !event.repeat && !field.value && !lines()[place].words.length) remove(place);
    else return;
    event.preventDefault();
  };

  function draw(text) {
    if (edits.tidy(field.value) !== edits.tidy(text)) field.value = text;
    const pieces = [];
    let drawn = 0;
    spans().forEach(([start, end], at) => {
      if (!edits.isUnsure(lines()[place].words[numbers()[at]])) return;
      pieces.push(field.value.slice(drawn, start), html("mark", {}, field.value.slice(start, (drawn = end))));
    });
    marks.replaceChildren(...pieces, `${field.value.slice(drawn)} `);
  }

  function focus(word) {
    const span = spans()[numbers().indexOf(word)];
    if (word >= 0 && !span) return false;
    field.focus({ preventScroll: true });
    field.setSelectionRange(...(span ?? [field.value.length, field.value.length]));
    return true;
  }

  return { node: html("div", { class: "field" }, marks, field), draw, focus };
}

function lineEditor(place, number, cellCount, hasTick) {
  const canvas = html("canvas", { role: "img", "aria-label": `The picture of line no. ${number}` });
  const pointer = html("div", { class: "pointer" });
  const strip = html("div", { class: "strip" }, canvas, pointer);
  const label = (cell) => `Line ${number}${cellCount > 1 ? `, cell ${cell + 1}` : ""}`;
  const fields = Array.from({ length: cellCount }, (_, cell) => cellField(place, cell, label(cell)));
  const tool = (sign, name, act) => button(sign, act, { title: name, "aria-label": name, tabindex: -1 });
  const tools = html("div", { class: "line-tools" }, [
    tool("✓", "Accept the line", () => accept(place)),
    tool("↑", "Move up", () => move(place, -1)),
    tool("↓", "Move down", () => move(place, 1)),
    tool("✕", "Delete the line", () => remove(place)),
  ]);
  const tick = hasTick && tickBox(place);
  const cells = html("div", { class: "cells" }, tick, fields.map((field) => field.node));
  const node = html("div", { class: "editor" }, strip, html("div", { class: "entry" }, cells, tools));
  let drawn, stripKey, extents;

  function drawPicture(line, picture, width) {
    strip.hidden = !picture || !edits.isPictured(line);
    const key = String([picture?.url, line.box, width]);
    if (strip.hidden || key === stripKey) return;
    const boxes = (edits.isRow(line) ? line.cells : line.words).map(({ box }) => box);
    const isWhole = boxes.length && edits.around(boxes).every((edge, at) => Math.abs(edge - line.box[at]) < 3);
    const along = isWhole || edits.isRow(line) ? boxes : [line.box];
    extents = drawStrip(canvas, picture, along, rotation(), width, TALLEST_STRIP);
    stripKey = key;
  }

  function draw(line, picture, width) {
    if (line !== drawn) edits.parts(line).forEach(({ text }, cell) => fields[cell].draw(text));
    drawn = line;
    node.lang = line.lang;
    if (tick) tick.checked = line.checked;
    node.classList.toggle("checked", line.status === "mended" && !line.words.some(edits.isUnsure));
    node.classList.toggle("current", work.chosen?.line === place);
    drawPicture(line, picture, width);
    const word = work.chosen?.line === place && line.words[work.chosen.word];
    pointer.hidden = !word || strip.hidden;
    if (pointer.hidden) return;
    const [left, size] = extents(word.box);
    Object.assign(pointer.style, { left: `${100 * left}%`, width: `${100 * size}%` });
  }

  return { node, draw, focus: (word) => fields.some((field) => field.focus(word)) };
}

export function linesView(box, closed) {
  let editors = new Map(); // by what each was built for
  let byPlace = new Map();
  let width = 0;
  const resizing = new ResizeObserver(() => box.querySelector(".editor") && width !== room() && changed());
  const room = () => box.clientWidth - 24;
  resizing.observe(box);
  closed.addEventListener("abort", () => resizing.disconnect());

  function draw(page) {
    const old = editors;
    [editors, byPlace, width, box.drawn] = [new Map(), new Map(), room(), null];
    page.draft.lines.forEach((line, place) => {
      if (!edits.isKept(line)) return;
      const shape = [place, editors.size + 1, edits.parts(line).length, line.checked != null];
      const key = String([page.id, shape]);
      const editor = old.get(key) ?? lineEditor(...shape);
      editors.set(key, editor);
      byPlace.set(place, editor);
      editor.draw(line, pictureOf(page), width);
    });
    setChildren(box, [...editors.values()].map((editor) => editor.node));
  }

  function focus() {
    const editor = byPlace.get(work.chosen.line);
    editor.focus(work.chosen.word);
    scrollWithin(box, editor.node, 60);
    editor.node.scrollIntoView({ block: "nearest" }); // on a phone, the box itself may be out of sight
  }

  return { draw, focus };
}
