// The text of the shown page, with what is needed to proofread and copy it.

import { button, component, counted, html, percent } from "../shared.js";
import { isKept, pageConfidence, pageText, stillUnread } from "../work/edits.js";
import * as store from "../work/store.js";
import { LINE_KEYS, linesView } from "./lines.js";
import { proseView } from "./prose.js";
import { dropOffer, makeSameChange, sameChangeBar } from "./same-change.js";
import { wordPanel } from "./word.js";

const { work } = store;

async function copy(text) {
  if (navigator.clipboard) return navigator.clipboard.writeText(text);
  // Over plain HTTP there is no clipboard object.
  const field = document.body.appendChild(html("textarea", { style: "position:fixed;opacity:0" }));
  field.value = text;
  field.select();
  const copied = document.execCommand("copy");
  field.remove();
  if (!copied) throw new Error("not copied");
}

function hintFor(page) {
  if (work.input === "Live") return "The text appears over the video. To edit or keep it, use Camera.";
  if (!page) return "The text will appear here.";
  return page.file.waiting && work.progress ? "Reading…" : "Press Predict to read it.";
}

export default component((root, _, closed) => {
  const error = html("p", { class: "htr-error", role: "alert" });
  const hint = html("p", { class: "hint" });
  const lines = html("div", { class: "lines", role: "group", "aria-label": "The text. Enter starts proofreading." });
  const facts = html("span", { class: "note facts" });
  const unsure = button("", startProofreading, { class: "unsure", title: "Go to the next unsure word" });
  const nextPage = button("Next page", () => store.turnPage(1), { title: "Page Down" });
  const undo = button("Undo", undoOnce, { title: "Ctrl+Z" });
  const undoAll = button("Undo edits", store.dropEdits, { title: "Go back to this page's reading" });
  const edit = button("Edit", () => setLineByLine(!work.isLineByLine), { title: "Line by line, each under its picture" });
  const copier = button("Copy", copyAll);
  const opinions = html("div", { class: "note opinions" });
  const lineKeys = html("div", { class: "note keys" }, LINE_KEYS);
  const [drawProse, editors] = [proseView(lines), linesView(lines, closed)];
  const [panel, sameChange] = [wordPanel(() => lines.focus({ preventScroll: true })), sameChangeBar()];
  const tools = html("div", { class: "tools" }, facts, unsure, nextPage, undo, undoAll, edit, copier);
  const card = html("div", { class: "card" }, lines, sameChange.node, panel.node, lineKeys, tools, opinions);
  root.append(error, hint, card);
  let drawnPage;

  async function copyAll() {
    copier.textContent = await copy(pageText(work.shown.draft)).then(
      () => "Copied",
      () => "Not copied",
    );
    setTimeout(() => (copier.textContent = "Copy"), 1500);
  }

  function undoOnce() {
    dropOffer();
    store.undo();
  }

  function startProofreading() {
    store.choose(store.following(store.unsurePlaces(), 1) ?? store.places(work.shown)[0] ?? { line: 0, word: -1 });
  }

  function setLineByLine(on) {
    panel.keepTyping();
    work.isLineByLine = on;
    store.choose(on ? (work.chosen ?? { line: 0, word: -1 }) : null, on);
    if (!on) edit.focus({ preventScroll: true });
  }

  function shortcut({ key, target, ctrlKey, metaKey, shiftKey, altKey }) {
    if ((ctrlKey || metaKey) && !altKey) {
      const letter = key.toLowerCase();
      if (letter === "y" || (letter === "z" && shiftKey)) return store.redo;
      if (letter === "z") return panel.isTyped() ? panel.dropTyping : undoOnce;
      return key === "Enter" && makeSameChange;
    }
    if (key === "PageDown" || key === "PageUp") return store.openPages().length > 1 && (() => turnPage(key));
    if (key === "F2") return () => setLineByLine(!work.isLineByLine);
    if (key === "Escape" && work.isLineByLine) return () => setLineByLine(false);
    return key === "Enter" && target === lines && startProofreading;
  }

  function turnPage(key) {
    panel.keepTyping();
    store.turnPage(key === "PageDown" ? 1 : -1);
    store.changed();
  }

  root.onkeydown = (event) => {
    const act = !event.isComposing && work.shown && shortcut(event);
    if (!act) return;
    event.preventDefault();
    act();
  };
  // A click anywhere else would otherwise lose a word that is typed and not yet accepted.
  function keepTyping(event) {
    if (!panel.isTyped() || event.composedPath().includes(panel.node)) return;
    panel.keepTyping();
    store.changed();
  }
  window.addEventListener("pointerdown", keepTyping, { capture: true, signal: closed });

  function drawLines(page, kept) {
    const longest = Math.max(0, ...kept.map((line) => line.text.length));
    lines.dataset.size = kept.length > 3 ? "page" : longest > 24 ? "line" : "word";
    lines.tabIndex = work.isLineByLine ? -1 : 0;
    if (kept.length) (work.isLineByLine ? editors.draw : drawProse)(page);
    else lines.replaceChildren(html("div", { class: "empty" }, (lines.drawn = page.draft.empty)));
    if (page !== drawnPage) lines.scrollTop = 0;
    drawnPage = page;
  }

  function drawTools(page, kept) {
    const { draft } = page;
    const [count, unread] = [store.unsurePlaces().length, stillUnread(draft).length];
    const missed = unread ? [`${counted(unread, "part")} not read (red)`] : [];
    const sureness = html("strong", {}, `${percent(pageConfidence(draft))} confident`);
    facts.replaceChildren(kept.length ? sureness : "", [...draft.facts, ...missed].join(" · "));
    tools.hidden = !draft.lines.length && !unread;
    unsure.textContent = count ? `${count} unsure` : "None unsure";
    unsure.disabled = !count;
    unsure.hidden = !count && !work.chosen;
    nextPage.hidden = page === store.openPages().at(-1) || (count > 0 && !work.isLineByLine);
    undo.hidden = !store.canUndo() || !(work.chosen || store.isEdited(page));
    undoAll.hidden = !store.isEdited(page) || Boolean(work.chosen);
    edit.textContent = work.isLineByLine ? "Done" : "Edit";
    edit.hidden = copier.hidden = !kept.length;
    const line = work.isLineByLine ? null : work.chosen ? draft.lines[work.chosen.line] : kept.length === 1 && kept[0];
    const pairs = line?.opinions ?? [];
    opinions.replaceChildren(...pairs.flatMap(([name, text]) => [html("span", {}, name), html("q", {}, text)]));
  }

  function takeFocus(kept) {
    work.focusWanted = false;
    if (!kept.length) (card.hidden ? hint : lines).focus({ preventScroll: true });
    else if (work.isLineByLine) work.chosen && editors.focus();
    else if (work.chosen && !panel.node.hidden) panel.focus();
    else lines.focus({ preventScroll: true });
  }

  function draw() {
    const page = work.shown;
    const kept = page?.draft?.lines.filter(isKept) ?? [];
    const hadFocus = root.contains(root.getRootNode().activeElement);
    // A line with no words can be typed in only line by line.
    if (work.focusWanted && work.chosen && !page.draft.lines[work.chosen.line].words.length) work.isLineByLine = true;
    if (!page) work.isLineByLine = false;
    error.textContent = page?.file.error ?? "";
    error.hidden = !error.textContent;
    hint.textContent = hintFor(page);
    card.hidden = !page?.draft;
    if (card.hidden) lines.remove(); // so that no other page's text lingers
    else if (!lines.isConnected) card.prepend(lines);
    hint.hidden = !card.hidden || !error.hidden;
    card.classList.toggle("proofreading", Boolean(work.chosen) || work.isLineByLine);
    document.body.classList.toggle("htr-line-by-line", work.isLineByLine && kept.length > 0);
    document.body.classList.toggle("htr-wide", store.openPages().some(({ draft }) => draft?.layout === "page"));
    lineKeys.hidden = !work.isLineByLine || !kept.length;
    panel.draw(!card.hidden && !work.isLineByLine && page);
    if (!card.hidden) {
      sameChange.draw();
      drawTools(page, kept);
      drawLines(page, kept);
    }
    if (work.focusWanted || (hadFocus && !root.getRootNode().activeElement?.offsetParent)) takeFocus(kept);
  }

  hint.tabIndex = -1; // so that Page Up still works from a page that is not read yet
  store.watch(closed, draw);
});
