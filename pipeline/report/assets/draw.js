"use strict";
// Elements and small SVG plots. Text only ever goes in as text nodes.

const DATA = JSON.parse(document.getElementById("data").textContent);
const W = DATA.words;
const INKS = ["#14508c", "#c2500a", "#1b7a4b", "#7a3fa0", "#555555"];
const DASHES = ["", "5 2", "2 2", "7 2 2 2", "1 3"];

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.flat(Infinity).filter((child) => child !== null && child !== undefined && child !== false));
  return node;
}

const el = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const word = (key) => (Object.hasOwn(W, key) ? W[key] : key);
const cells = (tag, values, attributes = {}) => el("tr", attributes, values.map((value) => el(tag, {}, value)));
// A head of its own is printed again on each page that the table runs over.
const tableOf = (heads, rows, attributes = {}) => el("table", attributes, el("thead", {}, cells("th", heads)), el("tbody", {}, rows));

// By GB/T 8170, as in the tables: the decimal value is rounded in one step, and a half goes to the even digit.
function rounded(value, places) {
  const [mantissa, exponent] = Math.abs(value).toExponential(11).split("e");
  const [digits, unit] = [Number(mantissa.replace(".", "")), 10 ** Math.max(11 - exponent - places, 0)];
  const [kept, rest] = [Math.floor(digits / unit), digits % unit];
  const up = 2 * rest > unit || (2 * rest === unit && kept % 2 === 1);
  return Math.sign(value) * Number(`${kept + up}e${Math.max(-places, exponent - 11)}`);
}

// With more decimals than `places` where it would else land on one of `limits`, or beyond it.
function clearOf(limits, value, places) {
  const side = (x, limit) => (Math.abs(x - limit) <= 1e-9 * Math.abs(limit) ? 0 : Math.sign(x - limit));
  const last = places + 12;
  while (places < last && limits.some((limit) => side(rounded(value, places), limit) !== side(value, limit))) places++;
  return [rounded(value, places), places];
}

function limitsIn(limit) {
  const found = (limit.match(/-?\d+\.?\d*(e[-+]\d+)?/g) ?? []).map(Number);
  return limit.startsWith("±") ? [-found[0], ...found] : found;
}

function fixed(value, places, limits = []) {
  if (value === null || value === undefined) return "–";
  const [shown, decimals] = clearOf(limits, value, places);
  return shown.toFixed(decimals);
}

function figure(value, digits = 3, limits = []) {
  if (!Number.isFinite(value)) return "–";
  const size = Math.abs(value);
  if (!size) return "0";
  const places = digits - 1 - Math.floor(Math.log10(size));
  if (size < 1e-4 || size >= 1e9) return clearOf(limits, value, places)[0].toExponential();
  return String(clearOf(limits, value, Math.max(places, 0))[0]);
}

function ticks(low, high, count) {
  const rough = (high - low) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough * 0.999);
  const found = [];
  for (let n = Math.ceil(low / step - 1e-9); n * step <= high && found.length < 20; n++) found.push(Number((n * step).toPrecision(10)));
  return found;
}

function span(values, margin) {
  const known = values.filter(Number.isFinite);
  const low = known.length ? known.reduce((a, b) => Math.min(a, b)) : 0;
  const high = known.length ? known.reduce((a, b) => Math.max(a, b)) : 1;
  const room = (high - low) * margin || (high === low ? Math.abs(high) * 0.05 || 1 : 0);
  return [low - room, high + room];
}

function tickText(value) {
  const size = Math.abs(value);
  return size >= 1e6 ? `${figure(value / 1e6, 5)}M` : size >= 1e4 ? `${figure(value / 1e3, 5)}k` : figure(value, 6);
}

class Plot {
  constructor(xs, ys, xTitle, { width = 300, height = 160, yText = tickText, xText = tickText } = {}) {
    const [left, right, top, bottom] = [42, width - 10, 6, height - 30];
    this.xs = xs;
    this.ys = ys;
    this.x = (value) => left + ((value - xs[0]) / (xs[1] - xs[0])) * (right - left);
    this.y = (value) => bottom - ((value - ys[0]) / (ys[1] - ys[0])) * (bottom - top);
    this.node = svg(
      "svg",
      { viewBox: `0 0 ${width} ${height}`, role: "img" },
      svg("path", { d: `M${left} ${top}V${bottom}H${right}`, fill: "none", stroke: "#889" }),
      ticks(...xs, width / 65).map((t) => [
        svg("path", { d: `M${this.x(t)} ${bottom}v3`, stroke: "#889" }),
        svg("text", { x: this.x(t), y: bottom + 14, "text-anchor": "middle" }, xText(t)),
      ]),
      ticks(...ys, 4).map((t) => svg("text", { x: left - 3, y: this.y(t) + 4, "text-anchor": "end" }, yText(t))),
      svg("text", { x: (left + right) / 2, y: height - 2, "text-anchor": "middle" }, xTitle),
    );
  }

  line(points, style = {}) {
    const d = points.map(([x, y], i) => `${i ? "L" : "M"}${this.x(x).toFixed(1)} ${this.y(y).toFixed(1)}`).join("");
    this.node.append(svg("path", { d, fill: "none", stroke: INKS[0], "stroke-linejoin": "round", ...style }));
  }

  text(x, y, text, rise = 0) {
    this.node.append(svg("text", { x: this.x(x), y: this.y(y) - rise, "text-anchor": "middle" }, text));
  }

  mark(x, y, shape, title, ink = INKS[0]) {
    if (!Number.isFinite(x) || !Number.isFinite(y)) return;
    const outline = { dot: "m-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0", square: "m-3-3h6v6h-6z", cross: "m-3-3l6 6m0-6l-6 6" }[shape];
    this.node.append(svg("path", { d: `M${this.x(x)} ${this.y(y)}${outline}`, fill: ink, stroke: ink }, svg("title", {}, title)));
  }
}

const bytes = (base64) => Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));

async function unpacked(element) {
  const stream = new Blob([bytes(element.textContent)]).stream();
  return new Response(stream.pipeThrough(new DecompressionStream("deflate"))).json();
}

// A program that prints a page does so once it has loaded. An open frame puts that off until `draw` is done.
async function beforeLoaded(draw) {
  const frame = document.body.appendChild(el("iframe", { hidden: "" }));
  frame.contentDocument?.open();
  try {
    await draw();
  } finally {
    frame.contentDocument?.close();
    frame.remove();
  }
}

// Where an analyte's or a compound's data comes from. The review page puts the server in its place.
const source = {
  plain: new Map(),
  async get(key) {
    const element = document.querySelectorAll("script.packed")[DATA.keys?.indexOf(key)];
    if (!this.plain.has(key) && element) this.plain.set(key, unpacked(element));
    return this.plain.get(key);
  },
};
