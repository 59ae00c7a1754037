// Changes to a page's lines. Each gives new objects and leaves the old ones, for Undo.
//
// A line's text is what counts, and its words lie in it in order. A table's row has tabs in its text.

export const limits = { doubtfulBelow: 0 }; // the server sets it

export const isUnsure = (word) => word.confidence < limits.doubtfulBelow;
export const isKept = (line) => line.status !== "deleted";
export const isRow = (line) => line.cells.length > 0;
// A line that was typed in has no picture, and a box with no height.
export const isPictured = (line) => Math.min(line.box[2], line.box[3]) > 1;

// Where each word starts and ends in the text.
export function spans(words, text) {
  let end = 0;
  return words.map((word) => {
    const start = text.indexOf(word.text, end);
    return start < 0 ? [end, end] : [start, (end = start + word.text.length)];
  });
}

// For each cell, or else for the whole line: its text, and the numbers of its words.
export function parts(line) {
  const cellOf = spans(line.words, line.text).map(([start]) => line.text.slice(0, start).split("\t").length - 1);
  return line.text.split("\t").map((text, cell) => ({
    text,
    numbers: [...line.words.keys()].filter((number) => cellOf[number] === cell),
  }));
}

export function tidy(text) {
  return text.normalize("NFC").replace(/[\s\p{Cc}\p{Cs}]+/gu, " ").trim();
}

export function meanConfidence(pieces) {
  const sum = (value) => pieces.reduce((total, one) => total + one.text.length * value(one), 0);
  return sum((one) => one.confidence) / Math.max(sum(() => 1), 1);
}

// As `Page.confidence`: unread writing counts as wrong, by its share of the written area.
export function pageConfidence(draft) {
  const lines = draft.lines.filter((line) => isKept(line) && line.text.trim());
  const [read, unread] = [lines.map((line) => line.box), stillUnread(draft)].map((boxes) =>
    boxes.reduce((total, box) => total + area(box), 0),
  );
  return meanConfidence(lines) * (unread ? read / (read + unread) : 1);
}

export function stillUnread({ unread, lines }) {
  const isRead = (box) => lines.some(({ drawn }) => drawn && sharedArea(drawn, box) >= 0.6 * area(box));
  return unread.filter((box) => !isRead(box));
}

export function pageText(draft) {
  const tick = ({ checked }) => (checked == null ? "" : checked ? "☑ " : "☐ ");
  const lines = draft.lines.filter((line) => isKept(line) && line.text.trim());
  return lines.map((line) => tick(line) + line.text).join("\n");
}

// Words that stay keep their box and confidence. New ones share the boxes of the old.
export function retyped(line, cell, text, rotation) {
  const old = parts(line)[cell].numbers.map((number) => line.words[number]);
  const texts = split(text);
  const words = [];
  let [from, to] = [0, 0];
  for (const [same, sameText] of [...commonWords(old, texts), [old.length, texts.length]]) {
    const [gone, typed] = [old.slice(from, same), texts.slice(to, sameText)];
    const beside = (old[Math.max(from - 1, 0)] ?? line.cells[cell] ?? line).box;
    words.push(...(gone.length ? inPlaceOf(gone, typed, rotation) : sharing(beside, typed, rotation)));
    words.push(...old.slice(same, same + 1));
    [from, to] = [same + 1, sameText + 1];
  }
  return withCell(line, cell, words);
}

// Choosing the word that is already there confirms it.
export function withWord(line, number, text, rotation) {
  const cell = parts(line).findIndex(({ numbers }) => numbers.includes(number));
  const words = parts(line)[cell].numbers.flatMap((at) =>
    at === number ? inPlaceOf([line.words[at]], split(text), rotation) : line.words[at],
  );
  return withCell(line, cell, words);
}

export function accepted(line) {
  const words = line.words.flatMap((word) => inPlaceOf([word], [word.text]));
  return { ...line, words, confidence: meanConfidence(words), status: "mended" };
}

// An empty line or row to follow this one.
export function lineAfter(line, rotation) {
  const edge = ([x, y, w, h]) =>
    ({ 0: [x, y + h - 1, w, 1], 90: [x + w - 1, y, 1, h], 180: [x, y, w, 1], 270: [x, y, 1, h] })[rotation];
  const cells = line.cells.map(({ box }) => ({ text: "", box: edge(box), confidence: 1 }));
  const text = cells.map(() => "").join("\t");
  const { lang, block } = line;
  return { text, box: edge(line.box), confidence: 0, words: [], lang, block, cells, status: "changed" };
}

// Gives the lines, and the moved one's place. A row stays in its table, and other lines pass it whole.
export function moved(lines, place, step) {
  const line = lines[place];
  const next = (from) => {
    do from += step;
    while (lines[from] && !isKept(lines[from]));
    return from;
  };
  let to = next(place);
  if (!lines[to] || (isRow(line) && !inOneTable(line, lines[to]))) return [lines, place];
  while (!isRow(line) && inOneTable(lines[to], lines[next(to)])) to = next(to);
  const block = isRow(lines[to]) ? line.block : lines[to].block;
  const status = line.status === "read" ? "changed" : line.status;
  return [lines.toSpliced(place, 1).toSpliced(to, 0, { ...line, block, status }), to];
}

// Gives the lines with those of a drawn box among them, and the place of the first of these.
export function withDrawn(lines, drawn, rotation) {
  const own = upright(drawn[0].box, rotation);
  const boxes = lines.map((line) => upright(line.box, rotation));
  const gap = (one, low, high) => Math.max(one[low] - own[high], own[low] - one[high], 0);
  // Sideways counts double, so that it stays in its own column.
  const distances = boxes.map((one) => 2 * gap(one, "left", "right") + Math.abs(one.middle - own.middle));
  const nearest = distances.indexOf(Math.min(...distances));
  if (nearest < 0) return [drawn, 0];
  const other = boxes[nearest];
  const isBeside = Math.abs(other.middle - own.middle) < 0.3 * (other.bottom - other.top);
  let place = nearest + ((isBeside ? own.left > other.left : own.middle > other.middle) ? 1 : 0);
  while (inOneTable(lines[place - 1], lines[place])) place += 1;
  const lastBlock = Math.max(...lines.map((line) => line.block));
  const block = isRow(lines[nearest]) ? lastBlock + 1 : lines[nearest].block;
  return [lines.toSpliced(place, 0, ...drawn.map((line) => ({ ...line, block }))), place];
}

export function inOneTable(one, other) {
  return Boolean(one && other) && isRow(one) && isRow(other) && one.block === other.block;
}

export function around(boxes) {
  const [left, top] = [0, 1].map((at) => Math.min(...boxes.map((box) => box[at])));
  const [right, bottom] = [0, 1].map((at) => Math.max(...boxes.map((box) => box[at] + box[at + 2])));
  return [left, top, right - left, bottom - top];
}

function upright([x, y, w, h], rotation) {
  const [left, top, width, height] = {
    0: [x, y, w, h],
    90: [-y - h, x, h, w],
    180: [-x - w, -y - h, w, h],
    270: [y, -x - w, h, w],
  }[rotation];
  return { left, top, right: left + width, bottom: top + height, middle: top + height / 2 };
}

const area = (box) => box[2] * box[3];

function sharedArea(one, other) {
  const along = (at) => Math.min(one[at] + one[at + 2], other[at] + other[at + 2]) - Math.max(one[at], other[at]);
  return Math.max(along(0), 0) * Math.max(along(1), 0);
}

const split = (text) => tidy(text).split(" ").filter(Boolean);

function withCell(line, cell, cellWords) {
  const cells = parts(line).map(({ numbers }, at) => (at === cell ? cellWords : numbers.map((n) => line.words[n])));
  const text = cells.map((words) => words.map((word) => word.text).join(" ")).join("\t");
  const words = cells.flat();
  return { ...line, text, words, confidence: meanConfidence(words), status: "mended" };
}

// The longest common subsequence, as pairs of places.
function commonWords(words, texts) {
  let best = Array(texts.length + 1).fill([]);
  words.forEach((word, from) => {
    const row = [[]];
    texts.forEach((text, to) => {
      const longer = row[to].length > best[to + 1].length ? row[to] : best[to + 1];
      row.push(word.text === text && best[to].length >= longer.length ? [...best[to], [from, to]] : longer);
    });
    best = row;
  });
  return best.at(-1);
}

function inPlaceOf(old, texts, rotation) {
  if (old.length !== texts.length) return sharing(around(old.map((word) => word.box)), texts, rotation);
  return old.map((word, at) => {
    const own = { ...word.alternatives.find(({ text }) => text === texts[at]), text: texts[at], confidence: 1 };
    const others = word.alternatives.filter(({ text }) => text !== texts[at]);
    return { ...word, text: texts[at], confidence: 1, alternatives: [own, ...others] };
  });
}

// Cuts the box along the writing, by the lengths of the words.
function sharing([x, y, w, h], texts, rotation) {
  const total = texts.join("").length;
  const isUpright = rotation % 180 === 0;
  let end = 0;
  return texts.map((text) => {
    end += text.length;
    const start = rotation === 90 || rotation === 180 ? total - end : end - text.length; // it runs backwards
    const [offset, size] = [start, text.length].map((n) => Math.floor(((isUpright ? w : h) * n) / total));
    const box = isUpright ? [x + offset, y, size || 1, h] : [x, y + offset, w, size || 1];
    return { text, box, confidence: 1, alternatives: [] };
  });
}
