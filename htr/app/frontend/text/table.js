// One row for each page of each file, and how far the reading has come.

import { button, component, html, percent, scrollWithin, setChildren, showComponent } from "../shared.js";
import { pageConfidence, pageText } from "../work/edits.js";
import { command } from "../work/exchange.js";
import { openPages, show, unsurePlaces, watch, work } from "../work/store.js";

function cells(page) {
  const { file, draft } = page;
  const name = file.name + (file.pages.length > 1 ? `, page ${file.pages.indexOf(page) + 1}` : "");
  const text = draft && pageText(draft).replace(/\s+/g, " ").slice(0, 200);
  const error = page === file.pages.at(-1) && file.error;
  const note = draft?.empty ?? (file.waiting ? "waiting" : "not read yet");
  return { name, text, error, note, figures: text ? [unsurePlaces(page).length, percent(pageConfidence(draft))] : ["", ""] };
}

function row(page, { name, text, error, note, figures }) {
  const outcome = [
    text && html("div", { class: "clipped" }, text),
    error ? html("div", { class: "error" }, error) : !text && html("div", { class: "note" }, note),
  ];
  return html(
    "tr",
    { onclick: () => show(page) },
    html("td", {}, button(name, null, { class: "clipped", title: name })),
    html("td", {}, outcome),
    figures.map((figure) => html("td", {}, String(figure))),
  );
}

export default component((root, _, closed) => {
  const headings = ["File", "Text", "Unsure", "Confidence"].map((heading) => html("th", {}, heading));
  const body = html("tbody");
  const list = html("div", { class: "list" }, html("table", {}, html("thead", {}, html("tr", {}, headings)), body));
  const [label, bar] = [html("span", { class: "note", role: "status" }), html("progress")];
  const progress = html("div", { class: "tools" }, label, bar, button("Stop", () => command("stop")));
  root.append(progress, list);
  const rows = new WeakMap(); // by page: {content, node}
  let current;

  function rowOf(page) {
    const content = JSON.stringify(cells(page));
    if (rows.get(page)?.content !== content) rows.set(page, { content, node: row(page, JSON.parse(content)) });
    const { node } = rows.get(page);
    if (page === work.shown) node.setAttribute("aria-current", "true");
    else node.removeAttribute("aria-current");
    return node;
  }

  watch(closed, () => {
    const pages = openPages().length > 1 ? openPages() : [];
    showComponent(root, pages.length);
    progress.hidden = !work.progress;
    label.textContent = work.progress?.label;
    bar.value = work.progress?.share ?? 0;
    setChildren(body, pages.map(rowOf));
    if (pages.length && current !== work.shown) scrollWithin(list, rows.get(work.shown).node, 30);
    current = work.shown;
    // The text gives up this much room.
    document.documentElement.style.setProperty("--htr-table", pages.length ? `${root.offsetHeight + 16}px` : "0px");
  });
});
