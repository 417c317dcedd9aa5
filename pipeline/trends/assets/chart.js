"use strict";
// One Levey–Jennings chart, drawn as SVG. Users' text only ever becomes text nodes.

const data = (id) => JSON.parse(document.getElementById(id).textContent);
const FACTS = data("facts");
let lang = FACTS.lang;
const word = (key, values = {}) => FACTS.words[key][lang].replace(/\{(\w+)\}/g, (_, name) => values[name]);
const figure = (value, digits = 4) => String(Math.abs(value) >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits)));
const rulesIn = (marks, rules) => Object.keys(rules).filter((rule) => marks & rules[rule]);

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node[name] = value;
    else node.setAttribute(name, value);
  }
  for (const child of children.flat(2)) if (child) node.append(child);
  return node;
}
const el = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) => fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

function dateOf(place) {
  const [, time, acquired] = FACTS.batches[place];
  return acquired ? time.slice(0, 10) : word("undated", { date: time.slice(0, 10) });
}

// The chart's results, by the place of their batch.
function resultsOf(chart) {
  if (!chart.results) {
    chart.results = new Map();
    let place = 0;
    chart.steps.forEach((step, n) => {
      place += step;
      if (!chart.results.has(place)) chart.results.set(place, []);
      chart.results.get(place).push({ value: chart.values[n], status: FACTS.statuses[chart.statuses[n]] });
    });
  }
  return chart.results;
}

const valuesOf = (chart, place) => resultsOf(chart).get(place).map((r) => (r.value === null ? "–" : figure(r.value))).join(", ");

function titleOf(chart) {
  const name = chart.kind === "qc"
    ? `${word("qc", chart)} ${chart.unit} ${chart.matrix}`.trim()
    : word(chart.kind) + (chart.unit && ` (${chart.unit})`);
  return chart.control.endsWith(" (assay)") ? `${name} · ${word("assay")}` : name;
}

function limitsText(chart, period) {
  const limits = period.limits, count = FACTS.baseline;
  const since = chart.periods.length > 1 ? `${word("since", { date: dateOf(period.start) })} ` : "";
  if (!limits) return since + word("collecting", { have: period.baseline.length, count });
  const figures = { mean: figure(limits.mean), sd: figure(limits.sd, 3), count, allowance: FACTS.allowance };
  if (limits.measured_sd === null) return since + word("stated", figures);
  return since + word("estimated", { ...figures, measured: figure(limits.measured_sd, 3) });
}

// A QC's scale follows its limits, so that one far result does not flatten the rest.
function scaleOf(chart, periods, values) {
  const around = (sds) => periods.filter((p) => p.limits).flatMap(({ limits }) => [limits.mean - sds * limits.sd, limits.mean + sds * limits.sd]);
  let low = Math.min(...values, ...around(3.4)), high = Math.max(...values, ...around(3.4));
  if (chart.kind === "qc" && periods.every((p) => p.limits)) {
    low = Math.max(low, Math.min(...around(7)));
    high = Math.min(high, Math.max(...around(7)));
  }
  if (!(high > low)) [low, high] = values.length && low ? [low - Math.abs(low) / 10, low + Math.abs(low) / 10] : [0, 1];
  const margin = (high - low) / 14;
  return [low - margin, high + margin];
}

function symbol(shape, x, y, kind, r = 4) {
  const paths = {
    warning: `M0,${-r - 1}L${r + 1},0L0,${r + 1}L${-r - 1},0Z`,
    violation: `M${-r},${-r}H${r}V${r}H${-r}Z`,
    above: "M0,-1L6,9H-6Z",
    below: "M0,1L6,-9H-6Z",
    cross: "M-4,-4L4,4M4,-4L-4,4",
  };
  const style = shape === "cross" || shape === "excluded" ? "hollow" : "point";
  const common = { class: `${style} ${kind} shape-${shape}`, transform: `translate(${x},${y})`, "stroke-width": 1.6 };
  return paths[shape] ? svg("path", { ...common, d: paths[shape] }) : svg("circle", { ...common, r: r - 1 });
}

// `places` are the batches on the axis, so that all charts of a method line up.
function drawChart(chart, places, width, height) {
  const results = resultsOf(chart), marks = new Map(chart.marks);
  const shown = places.filter((place) => results.has(place));
  if (!shown.length) return null;
  const periods = chart.periods.filter((p) => shown.some((place) => place >= p.start && place < p.stop));
  const values = shown.flatMap((place) => results.get(place)).map((r) => r.value).filter((value) => value !== null);
  const [low, high] = scaleOf(chart, periods, periods.length ? values : [0, ...values]);
  const left = 76, right = width - 48, top = 6, bottom = height - 36, step = (right - left) / places.length;
  const column = new Map(places.map((place, n) => [place, left + (n + 0.5) * step]));
  const y = (value) => Math.min(bottom, Math.max(top, bottom - ((value - low) / (high - low)) * (bottom - top)));
  const digits = Math.max(3, Math.ceil(Math.log10(Math.max(Math.abs(low), Math.abs(high)) / (high - low))) + 2);
  const label = (text, x, at, anchor) => svg("text", { x, y: at + 4, "text-anchor": anchor }, text);
  const behind = [], trace = [], points = [];

  for (const period of periods) {
    const band = (own) => [column.get(own[0]) - step / 2, column.get(own.at(-1)) + step / 2];
    const baseline = period.baseline.filter((place) => column.has(place));
    if (baseline.length) {
      const [from, to] = band(baseline);
      behind.push(svg("rect", { class: "baseline", x: from, width: to - from, y: top, height: bottom - top }));
    }
    const [x1, x2] = band(places.filter((place) => place >= period.start && place < period.stop));
    for (const sds of period.limits ? [-3, -2, -1, 0, 1, 2, 3] : []) {
      const value = period.limits.mean + sds * period.limits.sd, at = y(value);
      behind.push(svg("line", { class: `limit sd${Math.abs(sds)}`, x1, x2, y1: at, y2: at }));
      const room = y(period.limits.mean) - y(period.limits.mean + period.limits.sd);
      if (period === periods.at(-1) && (!sds || room > 12 || (Math.abs(sds) === 3 && room > 4))) {
        behind.push(label(figure(value, digits), left - 5, at, "end"), label(sds ? `${sds > 0 ? "+" : "−"}${Math.abs(sds)} SD` : word("mean"), right + 5, at, "start"));
      }
    }
  }
  const limits = periods.at(-1)?.limits;
  for (const value of [low + (high - low) / 16, high - (high - low) / 16]) {
    const clear = !limits || [-3, 0, 3].every((sds) => Math.abs(y(value) - y(limits.mean + sds * limits.sd)) > 14);
    if (clear) behind.push(label(figure(Math.abs(value) < (high - low) / 1e6 ? 0 : value, digits), left - 5, y(value), "end"));
  }
  const every = Math.ceil(110 / step);
  places.forEach((place, n) => {
    if (n % every === 0) behind.push(label(FACTS.batches[place][1].slice(0, 10), column.get(place), height - 9, "middle"));
  });

  for (const place of shown) {
    const x = column.get(place), own = results.get(place), mark = marks.get(place) ?? 0;
    const violations = rulesIn(mark, FACTS.violations), warnings = rulesIn(mark, FACTS.warnings);
    const kind = violations.length ? "violation" : warnings.length ? "warning" : "result";
    const counted = own.filter((r) => r.value !== null && r.status !== "excluded").map((r) => r.value);
    const at = (value, shape, r) => symbol(value > high ? "above" : value < low ? "below" : shape, x, y(value), kind, r);
    const symbols = own.map((r) => {
      if (r.value === null) return symbol("cross", x, bottom + 9, kind);
      return r.status === "excluded" ? at(r.value, "excluded", 5) : counted.length > 1 && at(r.value, "replicate", 2.4);
    });
    if (counted.length) {
      const mean = counted.reduce((sum, value) => sum + value) / counted.length;
      trace.push(`${x},${y(mean)}`);
      symbols.push(at(mean, kind, step < 4 && kind === "result" ? 2.4 : 4));
    }
    const lines = [`${FACTS.batches[place][0]}  ${dateOf(place)}`, valuesOf(chart, place), ...[...violations, ...warnings].map((rule) => `${rule}: ${word(rule)}`)];
    points.push(svg("g", {}, svg("title", {}, lines.join("\n")), symbols));
  }
  const frame = svg("rect", { class: "frame", x: left, y: top, width: right - left, height: bottom - top });
  return el("figure", { class: chart.kind },
    el("figcaption", {}, el("b", {}, titleOf(chart)), chart.kind === "qc" && el("span", { class: "quiet" }, periods.map((p) => limitsText(chart, p)).join(" "))),
    svg("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": titleOf(chart) }, behind, frame, svg("polyline", { class: "trace", points: trace.join(" ") }), points));
}
