// Sends edits to the server, and takes its readings. One exchange is on its way at a time.

import { withDrawn } from "./edits.js";
import { call, NO_ANSWER, Refusal, server, SessionEnded } from "./server.js";
import { allPages, changed, choose, edit, forgetGonePages, keepChoiceValid, openPages, report, work } from "./store.js";

const PAUSES = { typing: 300, reading: 400, teaching: 3000, failing: 2000 }; // milliseconds
export const hooks = { onStale() {} }; // Streamlit's own widgets are out of date

let running, isWanted, timer, toldPlace;
let holder = null; // the address of the session that has our files

export const hasUnsent = () => allPages().some((page) => page.unsent || page.sending);

export function exchange() {
  isWanted = true;
  return (running ??= keepExchanging().finally(() => (running = null)));
}

export function exchangeSoon() {
  if (allPages().some((page) => page.unsent) || toldPlace !== String(place())) later(PAUSES.typing);
}

// Has the server do something, and then fetches what came of it.
export async function command(action, message) {
  try {
    report("command", null);
    const answer = await (await call(action, message)).json();
    await exchange();
    return answer;
  } catch (error) {
    report("command", error.message);
  }
}

export async function readBox(page, box) {
  const drawn = await command("read-box", { page: page.id, box });
  if (!drawn || !page.draft) return;
  const [lines, line] = withDrawn(page.draft.lines, drawn, page.draft.rotation);
  edit([[page, lines]]);
  if (page === work.shown) choose({ line, word: 0 });
  else changed();
}

// Gives the server a file that it does not have.
export function handOver({ id, name, original, pages }) {
  const kept = pages.map(({ view, version, draft }) => ({ view, version, draft }));
  return call("restore-file", { id, name, pages: kept }, original);
}

function later(pause) {
  clearTimeout(timer);
  timer = setTimeout(exchange, pause);
}

const place = () => [work.shown?.id ?? "", work.chosen?.line ?? 0];

async function keepExchanging() {
  try {
    while (isWanted) {
      isWanted = false;
      await exchangeOnce();
    }
    report("server", null);
  } catch (error) {
    const advice = error.message === NO_ANSWER ? " You can go on editing: it gets your work when it is back." : "";
    report("server", error.message + advice);
    if (error instanceof SessionEnded) hooks.onStale(); // Streamlit reconnects, and waits to be asked
    later(PAUSES.failing);
  }
}

async function exchangeOnce() {
  const address = server.address;
  if (holder && holder !== address) await moveToNewSession();
  holder = address;
  const sent = allPages().filter((page) => page.unsent);
  for (const page of sent) Object.assign(page, { unsent: false, sending: true });
  const [shown, line] = place();
  try {
    const response = await call("exchange", {
      edits: Object.fromEntries(sent.map((page) => [page.id, page.draft])),
      versions: Object.fromEntries(allPages().map((page) => [page.id, page.version])),
      settings: work.settings?.[0] ?? null,
      shown,
      line,
    });
    const news = await response.json();
    toldPlace = String([shown, line]);
    if (server.address === address) take(news);
  } catch (error) {
    for (const page of sent) page.unsent = true;
    throw error;
  } finally {
    for (const page of sent) page.sending = false;
  }
}

// After a restart of the server, or a long break in the connection.
async function moveToNewSession() {
  const files = work.files.filter((file) => file.original);
  for (const file of files) {
    await handOver(file).catch((error) => {
      if (!(error instanceof Refusal)) throw error;
      report("command", `${file.name} was not restored. ${error.message}`);
    });
  }
  if (files.length) await call("restore-settings", work.settings?.[1]);
}

function take({ files, input, progress, settings, teaching, stale }) {
  const known = new Map([...work.files, ...allPages()].map((one) => [one.id, one]));
  work.files = files.map(({ pages, ...facts }) => {
    const file = Object.assign(known.get(facts.id) ?? {}, facts);
    file.pages = pages.map((page) => takePage(known.get(page.id), page, file));
    return file;
  });
  Object.assign(work, { input, progress, settings: settings ?? work.settings });
  forgetGonePages();
  const open = openPages();
  const arrived = open.find((page) => !known.has(page.file.id));
  if (arrived || !open.includes(work.shown)) {
    work.shown = arrived ?? open.find((page) => page.id === work.shown?.id) ?? open[0] ?? null;
    work.chosen = null;
  }
  keepChoiceValid();
  if (progress || teaching) later(progress ? PAUSES.reading : PAUSES.teaching);
  changed();
  if (stale) hooks.onStale();
}

function takePage(old, news, file) {
  if (!old || JSON.stringify(old.view) !== JSON.stringify(news.view)) return { draft: null, ...news, file };
  // A reading waits if there are edits that the server has not worked into it.
  return "draft" in news && !old.unsent ? Object.assign(old, news, { view: old.view }) : old;
}
