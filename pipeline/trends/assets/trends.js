// The page: a method's overview, and one analyte's charts at a time.

const ROWS_AT_FIRST = 30;
const TROUBLES = FACTS.warnings.failed | FACTS.warnings.excluded | FACTS.warnings["not-quantified"];
const mask = (rules) => Object.values(rules).reduce((all, one) => all | one);
const VIOLATED = mask(FACTS.violations), WARNED = mask(FACTS.warnings);

const METHODS = [];
FACTS.analytes.forEach(([method, instrument, names], n) => {
  const last = METHODS.at(-1);
  if (last?.method !== method || last.instrument !== instrument) METHODS.push({ method, instrument, analytes: [], places: new Set() });
  const analyte = { name: names.en, names, charts: data(`charts${n}`) };
  for (const chart of analyte.charts) chart.steps.reduce((place, step) => (METHODS.at(-1).places.add(place + step), place + step), 0);
  METHODS.at(-1).analytes.push(analyte);
});
for (const method of METHODS) method.places = [...method.places].sort((a, b) => a - b);

const latest = METHODS.reduce((best, method) => (method.places.at(-1) > best.places.at(-1) ? method : best), METHODS[0]);
const view = { method: latest, range: "100", analyte: "", search: "" };

// A range is a number of batches, a year, or all.
function placesShown(method) {
  if (view.range.endsWith("-")) return method.places.filter((place) => FACTS.batches[place][1].startsWith(view.range));
  return view.range === "all" ? method.places : method.places.slice(-view.range);
}

function findings(analytes, places, wanted) {
  const [first, last] = [places[0], places.at(-1)];
  return analytes
    .flatMap((analyte) => analyte.charts.flatMap((chart) =>
      chart.marks.filter(([place, marks]) => marks & wanted && place >= first && place <= last).map(([place, marks]) => ({ analyte, chart, place, marks: marks & wanted }))))
    .sort((a, b) => b.place - a.place);
}

function go(change) {
  const listed = document.querySelector("nav div")?.scrollTop, focused = document.activeElement?.id;
  Object.assign(view, change);
  draw();
  if (listed) document.querySelector("nav div").scrollTop = listed;
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
  if ("analyte" in change) scrollTo(0, 0);
}

function listing(title, kind, found) {
  const row = ({ analyte, chart, place, marks }) => el("tr", {},
    el("td", {}, dateOf(place)),
    el("td", {}, FACTS.batches[place][0]),
    el("td", {}, el("button", { onclick: () => go({ analyte: analyte.name }) }, analyte.names[lang])),
    el("td", {}, titleOf(chart)),
    el("td", {}, valuesOf(chart, place)),
    el("td", {}, rulesIn(marks, { ...FACTS.violations, ...FACTS.warnings }).map((rule) => el("div", {}, el("b", { class: kind }, rule), ` ${word(rule)}`))));
  const head = el("tr", {}, ["acquired", "batch", "analyte", "control", "value", "rule"].map((key) => el("th", {}, word(key))));
  const table = el("table", {}, head, found.slice(0, ROWS_AT_FIRST).map(row));
  const more = el("button", { onclick: () => (fill(table, {}, found.slice(ROWS_AT_FIRST).map(row)), more.remove()) }, word("more", { count: found.length }));
  return el("section", { id: title }, el("h2", {}, `${word(title)} (${found.length})`),
    found.length ? table : el("p", { class: "quiet" }, word("none")), found.length > ROWS_AT_FIRST && more);
}

function overview(analytes, places) {
  const qcs = analytes.flatMap((analyte) => analyte.charts).filter((chart) => chart.kind === "qc");
  const waiting = qcs.filter((chart) => !chart.periods.findLast((period) => period.start <= places.at(-1))?.limits);
  const troubled = findings(analytes, places, TROUBLES).filter(({ chart }) => chart.kind === "qc");
  return [
    !qcs.length && el("p", { class: "note" }, word("no_qc")),
    waiting.length > 0 && el("p", { class: "note" }, word("unjudged", { count: waiting.length, total: qcs.length })),
    listing("violations", "violation", findings(analytes, places, VIOLATED)),
    listing("troubled", "warning", troubled),
    analytes.filter((analyte) => !analyte.name).flatMap((all) => all.charts.map((chart) => drawChart(chart, places, 1100, 170))),
  ];
}

function analyteView(analyte, places) {
  const drawn = (qc, ...size) => analyte.charts.filter((chart) => (chart.kind === "qc") === qc).map((chart) => drawChart(chart, places, ...size));
  return [
    el("h2", {}, analyte.names[lang]),
    el("p", { class: "legend" }, word("legend")),
    drawn(true, 1100, 230),
    el("div", { class: "figures" }, drawn(false, 540, 170)),
    listing("violations", "violation", findings([analyte], places, VIOLATED)),
    listing("warnings", "warning", findings([analyte], places, WARNED)),
  ];
}

function navigation(analytes, places) {
  const count = (analyte, wanted, kind, sign) => {
    const found = findings([analyte], places, wanted).length;
    return found > 0 && el("span", { class: kind, title: word(`${kind}s`) }, `${sign} ${found}`);
  };
  const button = (id, name, ...children) => el("button", { id, "aria-current": name === view.analyte, onclick: () => go({ analyte: name }) }, children);
  const named = analytes.filter((analyte) => analyte.name).sort((a, b) => a.names[lang].localeCompare(b.names[lang], lang, { numeric: true }));
  const buttons = named.map((analyte, n) =>
    button(`analyte${n}`, analyte.name, el("span", {}, analyte.names[lang]), count(analyte, VIOLATED, "violation", "■"), count(analyte, WARNED, "warning", "◆")));
  const filter = () => buttons.forEach((own, n) => (own.hidden = !Object.values(named[n].names).join("\n").toLowerCase().includes(view.search.trim().toLowerCase())));
  const oninput = (event) => ((view.search = event.target.value), filter());
  filter();
  return el("nav", {},
    el("input", { type: "search", placeholder: word("search"), "aria-label": word("search"), value: view.search, oninput }),
    el("div", {}, button("overview", "", el("span", {}, el("b", {}, word("overview")))), buttons));
}

function choice(id, options, chosen, change) {
  const select = el("select", { id, onchange: () => change(select.value) }, options.map(([value, text]) => el("option", { value }, text)));
  select.value = chosen;
  return el("label", {}, `${word(id)} `, select);
}

function choices() {
  const methods = METHODS.map((method, n) => {
    const count = findings(method.analytes, placesShown(method), VIOLATED).length;
    return [n, `${method.method} · ${method.instrument || word("no_instrument")}${count ? `  ■ ${count}` : ""}`];
  });
  const years = [...new Set(FACTS.batches.map(([, time]) => time.slice(0, 4)))].reverse();
  const ranges = [...[30, 100, 300].map((count) => [count, word("last", { count })]), ["all", word("all")], ...years.map((year) => [`${year}-`, year])];
  return el("p", {},
    choice("method", methods, METHODS.indexOf(view.method), (n) => go({ method: METHODS[n], analyte: "", search: "" })),
    choice("range", ranges, view.range, (range) => go({ range })));
}

function footnotes() {
  const rules = [["violation", FACTS.violations], ["warning", FACTS.warnings]].map(([kind, own]) =>
    Object.keys(own).map((rule) => el("tr", {}, el("td", { class: kind }, word(`${kind}s`)), el("td", {}, rule), el("td", {}, word(rule)))));
  const replaced = Object.entries(FACTS.replaced).map(([name, other]) => el("p", {}, word("same", { name, other })));
  return [
    el("details", {}, el("summary", {}, word("rules")), el("table", {}, rules)),
    replaced.length > 0 && el("details", {}, el("summary", {}, `${word("replaced")} (${replaced.length})`), replaced),
  ];
}

function body() {
  const { analytes } = view.method, places = placesShown(view.method);
  const analyte = view.analyte && analytes.find(({ name }) => name === view.analyte);
  const main = el("main", {}, analyte ? analyteView(analyte, places) : overview(analytes, places), footnotes());
  return [choices(), el("div", { class: "columns" }, navigation(analytes, places), main)];
}

function draw() {
  const count = FACTS.batches.length, day = (place) => FACTS.batches.at(place)[1].slice(0, 10);
  document.documentElement.lang = lang === "zh" ? "zh-CN" : "en";
  document.title = word("title");
  document.getElementById("page").replaceChildren(el("div", {},
    el("header", {},
      el("button", { id: "language", onclick: () => ((lang = lang === "zh" ? "en" : "zh"), go({})) }, word("other_language")),
      el("h1", {}, word("title")),
      el("p", { class: "quiet" }, count ? word("lead", { count, first: day(0), last: day(-1) }) : word("empty"))),
    FACTS.notes.map((note) => el("p", { class: "note" }, note[lang])),
    view.method && body()));
}

draw();
