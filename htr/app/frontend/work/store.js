// The visitor's work, as all components see it. Edits happen here at once, and reach the server later.

import { clamp } from "../shared.js";
import { isKept, isUnsure } from "./edits.js";

const MOST_UNDO_STEPS = 500;

export const work = {
  input: "Upload",
  files: [], // {id, name, input, waiting, error, pages, original}
  progress: null, // {share, label} while the server reads
  settings: null, // [version, values]
  shown: null, // a page: {id, file, view, version, draft, unsent}
  chosen: null, // {line, word}, as places in the shown page's draft; `word` may be -1
  isLineByLine: false,
  focusWanted: false, // the text is to take the keyboard to the chosen word
  problems: {}, // messages, by their source
};
const listeners = new Set();
const history = { undo: [], redo: [] };

export function watch(closed, listener) {
  listeners.add(listener);
  closed.addEventListener("abort", () => listeners.delete(listener));
  listener();
}

export function changed() {
  for (const listener of [...listeners]) listener();
}

export function report(source, message) {
  if (work.problems[source] === message) return;
  work.problems[source] = message;
  changed();
}

export const allPages = () => work.files.flatMap((file) => file.pages);
export const openPages = () => allPages().filter((page) => page.file.input === work.input);
export const shownPage = () => work.shown;
export const isEdited = (page) => Boolean(page.draft?.lines.some((line) => line.status !== "read"));
export const canUndo = () => history.undo.length > 0;

export function show(page, chosen = null) {
  work.shown = page;
  choose(chosen, Boolean(chosen));
}

export function choose(chosen, focusWanted = true) {
  Object.assign(work, { chosen, focusWanted });
  keepChoiceValid();
  changed();
}

export function keepChoiceValid() {
  const lines = work.shown?.draft?.lines ?? [];
  const line = work.chosen && nearestKept(lines, work.chosen.line);
  if (line == null) work.chosen = null;
  else work.chosen = { line, word: clamp(work.chosen.word, -1, lines[line].words.length - 1) };
}

function nearestKept(lines, place) {
  const kept = [...lines.keys()].filter((at) => isKept(lines[at]));
  return kept.find((at) => at >= place) ?? kept.at(-1);
}

// Every word of a page, each as {line, word}.
export function places(page, test = () => true) {
  return (page?.draft?.lines ?? []).flatMap((one, line) =>
    isKept(one) ? one.words.flatMap((it, word) => (test(it) ? { line, word } : [])) : [],
  );
}

// The next or previous of these places. It goes round the page.
export function following(candidates, step, from = work.chosen) {
  const isPast = (at) => !from || step * (at.line - from.line || at.word - from.word) > 0;
  const ordered = step > 0 ? candidates : candidates.toReversed();
  return ordered.find(isPast) ?? ordered[0];
}

export const unsurePlaces = (page = work.shown) => places(page, isUnsure);

// Goes to the first unsure word there.
export function turnPage(step) {
  const page = openPages()[openPages().indexOf(work.shown) + step];
  if (!page) return;
  work.shown = page;
  choose(unsurePlaces(page)[0] ?? { line: 0, word: 0 });
}

// Takes [page, lines] pairs. Edits with the same `run`, such as one line's keystrokes, are one step.
export function edit(changes, run = null) {
  if (!run || history.undo.at(-1)?.run !== run) history.undo.push({ run, ...snapshot(changes.map(([page]) => page)) });
  history.undo.splice(0, history.undo.length - MOST_UNDO_STEPS);
  history.redo = [];
  for (const [page, lines] of changes) Object.assign(page, { draft: { ...page.draft, lines }, unsent: true });
}

export function editLine(place, line, run) {
  edit([[work.shown, work.shown.draft.lines.with(place, line)]], run);
}

// With no line touched and no version, the server sends its own reading again.
export function dropEdits() {
  edit([[work.shown, work.shown.draft.lines.map((line) => ({ ...line, status: "read" }))]]);
  work.shown.version = null;
  choose(null);
}

export const undo = () => travel(history.undo, history.redo);
export const redo = () => travel(history.redo, history.undo);

export function forgetGonePages() {
  const pages = new Set(allPages());
  for (const name of ["undo", "redo"]) {
    history[name] = history[name].filter((step) => step.states.every(([page]) => pages.has(page)));
  }
}

function snapshot(pages) {
  const states = pages.map((page) => [page, { draft: page.draft, version: page.version }]);
  return { states, shown: work.shown, chosen: work.chosen };
}

function travel(from, to) {
  const step = from.pop();
  if (!step) return;
  to.push({ ...step, run: null, states: snapshot(step.states.map(([page]) => page)).states });
  for (const [page, state] of step.states) Object.assign(page, state, { unsent: true });
  if (openPages().includes(step.shown)) work.shown = step.shown;
  choose(step.chosen);
}
