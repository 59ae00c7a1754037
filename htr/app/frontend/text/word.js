// The chosen word: its picture, its alternatives, and a field that keeps the keyboard throughout.

import { button, html, percent } from "../shared.js";
import { isPictured, tidy, withWord } from "../work/edits.js";
import { drawStrip, pictureOf } from "../work/pictures.js";
import { choose, editLine, following, places, unsurePlaces, work } from "../work/store.js";
import { offerSameChange } from "./same-change.js";

const KEYS = "Enter accepts · Tab skips · ↓ alternatives · ← → neighbours · Ctrl+Z undoes · Esc closes";
const CROP_SIZE = [260, 56];

export function wordPanel(onClose) {
  const crop = html("img", { alt: "The chosen word in the image" });
  const choices = html("div", { class: "tools choices" });
  const field = html("input", { "aria-label": "This word", spellcheck: "false", autocapitalize: "off", autocomplete: "off" });
  const close = button("Close", () => {
    keepTyping();
    choose(null, false);
    onClose();
  });
  const form = html("form", { class: "tools" }, field, html("button", {}, "Use"), close);
  const keys = html("div", { class: "note keys" }, KEYS);
  const node = html("div", { class: "panel" }, html("div", { class: "word-row" }, crop, choices), form, keys);
  let page, at, word, shown;

  function use(text) {
    const { lines, rotation } = page.draft;
    const line = withWord(lines[at.line], at.word, text, rotation);
    const [old, added] = [word.text, line.words.length - lines[at.line].words.length];
    editLine(at.line, line);
    offerSameChange(old, tidy(text));
    shown = null;
    return { line: at.line, word: at.word + added }; // the last of the words that took its place
  }

  function accept(text) {
    const last = use(text);
    choose(following(unsurePlaces(), 1, last) ?? { ...last, word: Math.max(last.word, 0) });
  }

  const isTyped = () => Boolean(shown) && page === work.shown && tidy(field.value) !== tidy(word.text);

  // What was typed is kept on the way out.
  function keepTyping() {
    return isTyped() ? use(field.value) : at;
  }

  function dropTyping() {
    drawChoices();
    field.select();
  }

  function leave(candidates, step) {
    const last = keepTyping();
    choose(following(candidates(), step, step > 0 ? last : at) ?? at);
  }

  function cycle(step) {
    const texts = word.alternatives.map(({ text }) => text);
    if (texts.length) field.value = texts.at((Math.max(texts.indexOf(field.value), 0) + step) % texts.length);
    field.select();
    markChoice();
  }

  function markChoice() {
    word.alternatives.forEach(({ text }, place) => choices.children[place].setAttribute("aria-pressed", text === field.value));
  }

  form.onsubmit = (event) => {
    event.preventDefault();
    accept(field.value);
  };
  field.oninput = markChoice;
  field.onkeydown = (event) => {
    if (event.isComposing || event.ctrlKey || event.metaKey || event.altKey) return;
    const { key, shiftKey, repeat } = event;
    const isAt = (end) => !shiftKey && !repeat && field.selectionStart === end && field.selectionEnd === end;
    const hasOtherUnsure = unsurePlaces().some((one) => one.line !== at.line || one.word !== at.word);
    if (key === "Tab" && hasOtherUnsure) leave(unsurePlaces, shiftKey ? -1 : 1);
    else if (key === "ArrowLeft" && isAt(0)) leave(() => places(page), -1);
    else if (key === "ArrowRight" && isAt(field.value.length)) leave(() => places(page), 1);
    else if (key === "ArrowDown" || key === "ArrowUp") cycle(key === "ArrowDown" ? 1 : -1);
    else if (key === "Escape") close.click();
    else return;
    event.preventDefault();
  };

  function drawChoices() {
    choices.replaceChildren(
      ...word.alternatives.map(({ text, confidence, transliteration }) => {
        const detail = [transliteration, percent(confidence)].filter(Boolean).join(" · ");
        const label = [text, " ", html("span", { class: "note" }, detail)];
        return button(label, () => accept(text), { class: "alternative", tabindex: -1 });
      }),
    );
    field.value = word.text;
    markChoice();
  }

  function drawCrop(picture, line) {
    crop.hidden = !picture || !isPictured(line);
    if (crop.hidden || (crop.box === word.box && crop.picture === picture)) return;
    const canvas = html("canvas");
    drawStrip(canvas, picture, [word.box], page.draft.rotation, ...CROP_SIZE);
    Object.assign(crop, { box: word.box, picture, src: canvas.toDataURL() }).style.width = canvas.style.width;
  }

  // A character's alternatives are shown unasked.
  function draw(next) {
    const place = next && (work.chosen ?? (next.draft.layout === "char" ? places(next)[0] : null));
    const line = place ? next.draft.lines[place.line] : null;
    node.hidden = !line?.words[place.word];
    if (node.hidden) return (shown = null);
    // A new reading may arrive in the middle of a word, and must not wipe what was typed.
    const typed = isTyped() && String(line.words[place.word].box) === String(word.box) ? field.value : null;
    [page, at, word] = [next, place, line.words[place.word]];
    const key = JSON.stringify([page.id, at, word.text, word.alternatives]);
    if (key !== shown) drawChoices();
    if (typed !== null && typed !== field.value) field.value = typed;
    shown = key;
    close.hidden = keys.hidden = !work.chosen;
    drawCrop(pictureOf(page), line);
  }

  function focus() {
    field.focus({ preventScroll: true });
    field.select();
    node.scrollIntoView({ block: "nearest" });
  }

  return { node, draw, focus, isTyped, keepTyping, dropTyping };
}
