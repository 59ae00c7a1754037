// Joins the work to the server and to the browser's store, and offers to restore earlier work.

import { button, component, counted, html, showComponent } from "../shared.js";
import { limits } from "./edits.js";
import { exchange, exchangeSoon, hasUnsent, hooks } from "./exchange.js";
import { clear, earlier, findEarlier, keep, restore } from "./keeping.js";
import { server } from "./server.js";
import { openPages, watch, work } from "./store.js";

// Teaching happens on the server, which must have the last keystroke first.
async function holdClick(event) {
  const pressed = event.target.closest?.(".st-key-teach button");
  if (!pressed || !hasUnsent()) return;
  event.stopImmediatePropagation();
  await exchange();
  if (!hasUnsent()) pressed.click();
}

export default component((root, send, closed) => {
  const note = html("span", { class: "note" });
  const restorer = button("Restore", restoreOnce, { class: "primary" });
  const clearer = button("Clear", clear);
  const offer = html("div", { class: "tools offer" }, note, restorer, clearer);
  const problems = html("div", { role: "alert" });
  root.append(offer, problems);
  let shownProblems = "";

  async function restoreOnce() {
    restorer.disabled = true;
    await restore().finally(() => (restorer.disabled = false));
  }

  function draw() {
    if (earlier.isCleared && openPages().length && !restorer.disabled) earlier.files = [];
    const { files, isCleared } = earlier;
    const what = files.length === 1 ? files[0].name : counted(files.length, "file");
    note.textContent = isCleared ? `Cleared ${what}, with your edits.` : `This browser has kept your work on ${what}.`;
    restorer.textContent = isCleared ? "Bring back" : "Restore";
    offer.hidden = !files.length;
    clearer.hidden = isCleared || work.input !== "Upload" || openPages().length > 0; // the picture has its own
    const messages = [...new Set(Object.values(work.problems).filter(Boolean))];
    if (String(messages) !== shownProblems) {
      problems.replaceChildren(...messages.map((message) => html("p", { class: "htr-error" }, message)));
    }
    shownProblems = String(messages);
    showComponent(root, files.length || messages.length);
  }

  hooks.onStale = () => send("stale");
  window.addEventListener("click", holdClick, { capture: true, signal: closed });
  for (const listener of [draw, keep, exchangeSoon]) watch(closed, listener);
  findEarlier();
  return {
    update({ address, doubtfulBelow }) {
      server.address = address;
      limits.doubtfulBelow = doubtfulBelow;
      exchange();
    },
  };
});
