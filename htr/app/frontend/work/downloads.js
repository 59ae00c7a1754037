// The download buttons. Streamlit's own lose a click that comes while the app is being drawn again.

import { button, component, html, showComponent } from "../shared.js";
import { exchange } from "./exchange.js";
import { call } from "./server.js";
import { report } from "./store.js";

const KEEP_FOR = 60_000; // milliseconds that the browser gets to save a file

async function save(format, pressed) {
  pressed.disabled = true;
  report("command", null);
  try {
    await exchange(); // the server makes the file, so it must have the last keystroke
    const response = await call("download", { format });
    const href = URL.createObjectURL(await response.blob());
    html("a", { href, download: decodeURIComponent(response.headers.get("X-File-Name")) }).click();
    setTimeout(() => URL.revokeObjectURL(href), KEEP_FOR);
  } catch (error) {
    report("command", `Nothing was downloaded. ${error.message}`);
  } finally {
    pressed.disabled = false;
  }
}

export default component((root, send, closed) => {
  const menu = html("div", { class: "menu", hidden: "" });
  const opener = button("", () => setOpen(menu.hidden), { class: "opener", "aria-expanded": "false" });
  const corrections = button("", () => save("corrections", corrections), {
    title: "Every line that you have edited, as a data set for htr train.",
  });
  root.append(opener, menu, corrections);

  function setOpen(isOpen) {
    menu.hidden = !isOpen;
    opener.setAttribute("aria-expanded", isOpen);
    if (isOpen) menu.scrollIntoView({ block: "nearest" });
  }

  const options = { capture: true, signal: closed };
  window.addEventListener("keydown", ({ key }) => key === "Escape" && setOpen(false), options);
  window.addEventListener("pointerdown", (event) => event.composedPath().includes(root) || setOpen(false), options);
  return {
    update({ label, formats, corrected }) {
      if (!menu.children.length) {
        menu.append(...formats.map(([format, name]) => button(name, ({ target }) => save(format, target))));
      }
      Object.assign(opener, { textContent: label, hidden: !label });
      Object.assign(corrections, { textContent: `Corrections (${corrected})`, hidden: !corrected });
      if (!label) setOpen(false);
      showComponent(root, label || corrected);
    },
  };
});
