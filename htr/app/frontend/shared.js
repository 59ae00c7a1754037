// What every component's script needs.

// `build(root, send, closed)` runs once, and may give {update(data)}. `closed` is an AbortSignal.
export function component(build) {
  return ({ parentElement, data, setTriggerValue }) => {
    let root = parentElement.querySelector(".root");
    if (!root) {
      root = parentElement.appendChild(html("div", { class: "root" }));
      // Streamlit cannot see that a field in here has the focus, and would take keys as shortcuts.
      for (const type of ["keydown", "keyup"]) {
        root.addEventListener(type, (event) => event.stopPropagation());
      }
      const closing = new AbortController();
      root.view = build(root, (name, value = true) => root.send(name, value), closing.signal);
      root.close = () => closing.abort();
    }
    root.send = setTriggerValue;
    root.view?.update(data);
    // Streamlit may also call this when only the data changes.
    return () => setTimeout(() => root.isConnected || root.close());
  };
}

// Strings among the children become text, never markup.
function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node[name] = value;
    else if (value !== false && value != null) node.setAttribute(name, value);
  }
  node.append(...children.flat().filter(Boolean));
  return node;
}

export function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function button(label, onclick, attributes = {}) {
  return html("button", { type: "button", onclick, ...attributes }, label);
}

export function rectangle([x, y, width, height], attributes = {}, ...children) {
  return svg("rect", { x, y, width, height, ...attributes }, ...children);
}

export function wordBox(word, attributes = {}) {
  const kind = word.doubtful ? "box doubtful" : "box";
  return rectangle(word.box, { class: kind, ...attributes }, svg("title", {}, word.text));
}

export function percent(share) {
  return `${Math.round(100 * share)}%`;
}

// Where a pointer is in an element, from 0 to 1 each way.
export function pointerIn(node, event) {
  const { left, top, width, height } = node.getBoundingClientRect();
  return [(event.clientX - left) / width, (event.clientY - top) / height];
}

export function clamp(value, least, most) {
  return Math.min(Math.max(value, least), most);
}

export function counted(number, noun) {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}

// Also takes away the gap that Streamlit leaves around a component.
export function showComponent(root, shown) {
  root.getRootNode().host.closest(".stElementContainer").style.display = shown ? "" : "none";
}

// Touches only the children that differ, so that the others keep the focus and the cursor.
export function setChildren(parent, children) {
  for (const old of [...parent.children]) if (!children.includes(old)) old.remove();
  children.forEach((child, place) => {
    if (parent.children[place] !== child) parent.insertBefore(child, parent.children[place] ?? null);
  });
}

// Scrolls this one box, as little as it can. `scrollIntoView` would move the whole window too.
export function scrollWithin(box, node, margin = 0) {
  const [outer, inner] = [box, node].map((one) => one.getBoundingClientRect());
  const [above, below] = [inner.top - margin - outer.top, inner.bottom + margin - outer.bottom];
  if (above < 0 || below > 0) box.scrollTop += above < 0 ? above : Math.min(below, above);
}
