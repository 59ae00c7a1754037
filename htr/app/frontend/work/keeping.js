// Keeps the work in the browser, and brings it back. docs/page.md has the format.

import * as database from "./database.js";
import { command, exchange, handOver } from "./exchange.js";
import { call } from "./server.js";
import { allPages, changed, isEdited, report, show, work } from "./store.js";

const NO_ROOM = "This browser has no room to keep your work, so a reload would lose it. Download it first.";
const NO_STORE = "This browser does not let the app keep your work, so a reload would lose it. Download it first.";
const NEWER = "This browser holds work from a newer release of the app, which this one cannot restore.";
const RETRY_AFTER = 10_000; // milliseconds

export const earlier = { files: [], settings: null, place: null, isCleared: false }; // not open in this tab
const written = new Map(); // by key: the values that its record was made from
let queue = Promise.resolve();
let isQueued = false;
let refusedAt = -Infinity;

// One at a time, so that a write never lands after Clear.
function inTurn(task) {
  const outcome = queue.then(task);
  queue = outcome.catch(() => {});
  return outcome;
}

export function keep() {
  if (isQueued) return;
  isQueued = true;
  inTurn(async () => {
    isQueued = false;
    await fetchOriginals();
    if (performance.now() - refusedAt < RETRY_AFTER && work.files.length) return;
    try {
      await write();
      report("keeping", null);
    } catch (error) {
      refusedAt = performance.now();
      report("keeping", error?.name === "QuotaExceededError" ? NO_ROOM : NO_STORE);
    }
  });
}

export async function findEarlier() {
  const found = await database.records().catch(() => []);
  const known = found.filter((record) => record.format_version <= database.FORMAT_VERSION);
  const byKey = new Map(known.map((record) => [record.key, record]));
  earlier.files = known
    .filter(({ key }) => key.startsWith("file/") && !written.has(key))
    .sort((one, other) => one.order - other.order)
    .map((file) => {
      const pages = [];
      for (let page; (page = byKey.get(`page/${file.id}/${pages.length}`)); ) pages.push(page);
      return { ...file, pages };
    });
  Object.assign(earlier, { settings: byKey.get("settings")?.values, place: byKey.get("place"), isCleared: false });
  report("version", known.length < found.length ? NEWER : null);
  changed();
}

// The files get new ids, since another tab may still have them open.
export async function restore() {
  if (!earlier.isCleared) await findEarlier();
  const { files, settings, place } = earlier;
  const hadFiles = work.files.some((file) => file.input === "Upload");
  const restored = new Map();
  report("command", null);
  for (const file of files) {
    const id = crypto.getRandomValues(new BigUint64Array(1))[0].toString(16);
    await handOver({ ...file, id }).then(
      () => restored.set(file, id),
      (error) => report("command", `${file.name} was not restored. ${error.message}`),
    );
  }
  await call("restore-settings", (!hadFiles && settings) || {}).catch(() => {});
  await exchange();
  const shown = place && `${restored.get(files.find(({ id }) => id === place.file))}/${place.page}`;
  const page = allPages().find(({ id }) => id === shown);
  if (page) {
    work.isLineByLine = place.isLineByLine;
    show(page, place.chosen);
  }
  keep();
  await inTurn(async () => {
    for (const [file, id] of restored) {
      const isSafe = [`file/${id}`, ...file.pages.map((_, n) => `page/${id}/${n}`)].every((key) => written.has(key));
      if (isSafe && file.key) for (const { key } of [file, ...file.pages]) await database.remove(key);
    }
  });
  earlier.files = files.filter((file) => !restored.has(file));
  changed();
}

// Drops the uploads, and all that this browser has kept. Edited ones stay in the tab's memory, to be brought back.
export async function clear() {
  const files = work.files.filter((file) => file.input === "Upload" && file.original);
  await command("discard");
  await inTurn(() => database.wipe()).catch(() => {});
  await findEarlier();
  const isGone = !files.some((file) => work.files.includes(file));
  if (isGone && files.some((file) => file.pages.some(isEdited))) Object.assign(earlier, { files, isCleared: true });
  changed();
}

// A sample that was only looked at is not work, nor is a drawing before it is read.
function isWork(file) {
  if (file.input === "Samples") return file.pages.some(isEdited);
  return file.input !== "Draw" || file.pages.some((page) => page.draft);
}

async function fetchOriginals() {
  for (const file of work.files.filter((one) => isWork(one) && !one.original)) {
    file.order ??= Date.now() + work.files.indexOf(file) / 1000;
    const fetching = call("original", { page: file.pages[0].id }).then((response) => response.blob());
    file.original = await fetching.catch(() => null);
  }
}

function wantedRecords() {
  const files = work.files.filter((file) => file.original);
  const wanted = new Map();
  for (const { id, name, order, original, pages } of files) {
    wanted.set(`file/${id}`, { id, name, order, original });
    for (const { id, view, version, draft } of pages) wanted.set(`page/${id}`, { view, version, draft });
  }
  const { shown, chosen, isLineByLine, settings } = work;
  if (files.length && settings) wanted.set("settings", { values: settings[1] });
  if (files.includes(shown?.file)) {
    wanted.set("place", { file: shown.file.id, page: shown.file.pages.indexOf(shown), chosen, isLineByLine });
  }
  return wanted;
}

async function write() {
  const wanted = wantedRecords();
  if (!wanted.size && !written.size) return;
  for (const key of [...written.keys()].filter((one) => !wanted.has(one))) {
    await database.remove(key);
    written.delete(key);
  }
  const present = new Set(await database.keys()); // another tab may have taken or wiped some
  for (const [key, record] of wanted) {
    const values = Object.values(record);
    if (present.has(key) && written.get(key)?.every((value, at) => value === values[at])) continue;
    await database.put(key, record);
    written.set(key, values);
  }
}
