// Hands files that are pasted, or dropped anywhere on the page, to Streamlit's uploader.

import { button, component, html } from "../shared.js";

const INVITATION = "Drop or paste a word, a line, a page or a PDF, in English, Nepali or Hindi.";

function upload(files) {
  const transfer = new DataTransfer();
  for (const file of files) transfer.items.add(file);
  const input = document.querySelector(".st-key-uploader input[type=file]");
  input.files = transfer.files;
  input.dispatchEvent(new Event("change", { bubbles: true }));
}

async function clipboardImages() {
  const files = [];
  for (const item of await navigator.clipboard.read()) {
    const type = item.types.find((type) => type.startsWith("image/"));
    if (type) files.push(new File([await item.getType(type)], `pasted.${type.slice(6)}`, { type }));
  }
  return files;
}

export default component((root, _, closed) => {
  const note = html("span", { class: "note", role: "status" }, INVITATION);
  root.append(html("div", { class: "tools" }, note, button("Paste image", paste)));

  async function paste() {
    try {
      const files = await clipboardImages();
      if (files.length) upload(files);
      else note.textContent = "The clipboard holds no image.";
    } catch {
      note.textContent = "The browser keeps the clipboard private: press Ctrl+V or ⌘V instead.";
    }
  }

  function take(event) {
    const { files, types } = event.clipboardData ?? event.dataTransfer;
    const [target] = event.composedPath();
    // Cells copied from a spreadsheet come with a picture of themselves.
    const isTyping = target.matches?.("input, textarea") && types.includes("text/plain");
    const isTaken = event.dataTransfer && target.closest?.("[data-testid=stFileUploaderDropzone]");
    if (!files.length || isTyping || isTaken) return;
    event.preventDefault();
    upload(files);
  }

  function allowDrop(event) {
    if (event.dataTransfer.types.includes("Files")) event.preventDefault();
  }

  const options = { signal: closed };
  window.addEventListener("paste", take, options);
  window.addEventListener("drop", take, options);
  window.addEventListener("dragover", allowDrop, options);
});
