// After a word is mended, the offer to mend its other unsure occurrences in the same way.

import { button, counted, html } from "../shared.js";
import { isUnsure, withWord } from "../work/edits.js";
import { choose, edit, following, openPages, places, unsurePlaces, work } from "../work/store.js";

let change = null; // [from, to], without the punctuation around them

// Gives the marks before a word, the word, and the marks after it.
const unwrapped = (text) => text.match(/^(\p{P}*)(.*?)(\p{P}*)$/su).slice(1);

export function offerSameChange(old, mended) {
  const [from, to] = [old, mended].map((text) => unwrapped(text)[1]);
  if (from && to && from !== to) change = [from, to];
}

export function dropOffer() {
  change = null;
}

function occurrences() {
  const isSame = (word) => isUnsure(word) && unwrapped(word.text)[1] === change[0];
  return change ? openPages().map((page) => [page, places(page, isSame)]).filter(([, all]) => all.length) : [];
}

function changedLines({ draft }, all) {
  const lines = [...draft.lines];
  for (const { line, word } of all.toReversed()) {
    const [before, , after] = unwrapped(lines[line].words[word].text);
    const status = lines[line].status === "mended" ? "mended" : "changed";
    lines[line] = { ...withWord(lines[line], word, before + change[1] + after, draft.rotation), status };
  }
  return lines;
}

export function makeSameChange() {
  const found = occurrences();
  if (!found.length) return;
  edit(found.map(([page, all]) => [page, changedLines(page, all)]));
  const from = work.chosen && { ...work.chosen, word: work.chosen.word - 1 };
  choose(following(unsurePlaces(), 1, from) ?? work.chosen);
}

export function sameChangeBar() {
  const note = html("span", { class: "note", role: "status" });
  const node = html("div", { class: "tools same" }, note, button("Change all", makeSameChange, { title: "Ctrl+Enter" }));

  function draw() {
    const count = occurrences().flatMap(([, all]) => all).length;
    node.hidden = !count;
    if (count) note.textContent = `“${change[0]}” is unsure in ${counted(count, "more place")}. Ctrl+Enter makes it “${change[1]}”.`;
  }

  return { node, draw };
}
