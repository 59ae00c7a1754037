// The text to read. Every word can be chosen, and a table is drawn as one.

import { html, scrollWithin, setChildren } from "../shared.js";
import { inOneTable, isKept, isRow, isUnsure, parts } from "../work/edits.js";
import { changed, choose, editLine, work } from "../work/store.js";

export function tickBox(place) {
  const line = () => work.shown.draft.lines[place];
  function onchange({ target }) {
    editLine(place, { ...line(), checked: target.checked, status: line().status === "read" ? "changed" : line().status });
    changed();
  }
  return html("input", { type: "checkbox", "aria-label": "Ticked", checked: line().checked && "", onchange });
}

function readableLine(line, place) {
  const cells = parts(line).map(({ numbers }) =>
    numbers.flatMap((word, at) => {
      const attributes = {
        class: isUnsure(line.words[word]) ? "word doubtful" : "word",
        lang: (line.words[word].lang !== line.lang && line.words[word].lang) || null,
        role: "button",
        "data-at": [place, word],
        onclick: () => choose({ line: place, word }),
      };
      return [at > 0 && " ", html("span", attributes, line.words[word].text)];
    }),
  );
  const attributes = { class: "line", lang: line.lang };
  if (isRow(line)) return html("tr", attributes, cells.map((words) => html("td", {}, words)));
  return html("div", attributes, line.checked != null && tickBox(place), cells.flat());
}

export function proseView(box) {
  let nodes = new Map(); // by place: {line, node}
  let revealed;

  function drawLines(lines) {
    const [old, blocks] = [nodes, []];
    let last;
    nodes = new Map();
    lines.forEach((line, place) => {
      if (!isKept(line)) return;
      const node = old.get(place)?.line === line ? old.get(place).node : readableLine(line, place);
      nodes.set(place, { line, node });
      node.classList.toggle("opens-block", Boolean(last) && last.block !== line.block);
      if (isRow(line) && !inOneTable(last, line)) blocks.push(html("table"));
      if (isRow(line)) blocks.at(-1).append(node);
      else blocks.push(node);
      last = line;
    });
    setChildren(box, blocks);
  }

  return function draw({ draft }) {
    if (draft.lines !== box.drawn) drawLines((box.drawn = draft.lines));
    const at = work.chosen && [work.chosen.line, work.chosen.word].join();
    box.querySelector("[data-chosen]")?.removeAttribute("data-chosen");
    const word = at && box.querySelector(`[data-at="${at}"]`);
    word?.setAttribute("data-chosen", "");
    if (word && word !== revealed) scrollWithin(box, word, 16);
    revealed = word;
  };
}
