"use strict";
// Building elements. Strings only ever become text nodes or attribute values, never markup.

const byId = id => document.getElementById(id);

/** `kind` is "tag.class.class". Children may be nested lists; false, null and "" are left out. */
function make(kind, ...children) {
  const [tag, ...classes] = kind.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  return fill(element, children);
}

function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter(Boolean));
  return element;
}

function button(classes, onclick, ...children) {
  return Object.assign(make(`button${classes}`, children), {onclick});
}

/** A fold whose content is built when it first opens. */
function fold(title, build, open = false) {
  const element = make("details", make("summary", title), open && build());
  element.open = open;
  if (!open)
    element.addEventListener("toggle", () => element.append(make("div", build())), {once: true});
  return element;
}

/** Shows `items` a page at a time. */
function paged(items, render, size = 100) {
  const page = make("div"), place = make("span.dim");
  let first = 0;
  const previous = button("", () => turn(-size), "Previous");
  const next = button("", () => turn(size), "Next");
  function turn(by) {
    first += by;
    const end = Math.min(first + size, items.length);
    fill(page, items.slice(first, end).map(item => render(item)));
    fill(place, `${count(first + 1)}–${count(end)} of ${count(items.length)}`);
    previous.disabled = !first;
    next.disabled = end === items.length;
  }
  turn(0);
  return [items.length > size && make("div.line.pager", previous, place, next), page];
}

const count = number => number.toLocaleString("en");

function duration(ms) {
  if (ms < 999.5) return `${ms < 10 ? +ms.toFixed(1) : Math.round(ms)} ms`;
  if (ms < 60000) return `${+(ms / 1000).toFixed(2)} s`;
  const seconds = Math.round(ms / 1000), minutes = Math.floor(seconds / 60);
  if (minutes < 60) return `${minutes} min ${seconds % 60} s`;
  return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}
