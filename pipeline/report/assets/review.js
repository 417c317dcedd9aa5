// The review page. The server judges; this shows what it says and sends what the analyst does.

const TOKEN = new URLSearchParams(location.search).get("token");
const byId = (id) => document.getElementById(id);
const at = { sample: null, analyte: DATA.analytes[0], file: null, compound: null };
let state;
let turn = Promise.resolve();

async function ask(path, body) {
  const headers = { "X-Token": TOKEN, "Content-Type": "application/json" };
  const options = body ? { method: "POST", headers, body: JSON.stringify(body) } : { headers };
  const response = await fetch(path, options).catch(() => Promise.reject(new Error(W.server_gone)));
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

source.get = function (key) {
  if (!this.plain.has(key)) this.plain.set(key, ask(`api/data?${new URLSearchParams({ key })}`));
  return this.plain.get(key);
};

// One thing at a time, in the order asked. After a refusal the page shows the true state again.
function act(step) {
  turn = turn.then(async () => {
    document.body.setAttribute("aria-busy", "true");
    byId("message").hidden = true;
    try {
      await step();
    } catch (error) {
      byId("message").textContent = error.message;
      byId("message").hidden = false;
      await ask("api/state").then(adopt).then(show).catch(() => {});
    }
    document.body.setAttribute("aria-busy", "false");
  });
}

function adopt(next) {
  state = next;
  source.plain.clear();
  for (const [file, injection] of state.injections) INJECTIONS.set(file, injection);
  // Both are rendered, and escaped, by the report's own templates.
  byId("overview").innerHTML = state.overview;
  byId("record").innerHTML = state.record;
  for (const link of byId("overview").querySelectorAll("a")) link.search = `token=${TOKEN}`;
  byId("written").textContent = state.unwritten ? W.unwritten : W.written;
  byId("write").disabled = !state.unwritten;
}

const isCurrent = ([sample, analyte]) => sample === at.sample && analyte === at.analyte;

function showQueue() {
  const item = (entry) => {
    const [sample, analyte, verdict, reviewed] = entry;
    const button = el("button", isCurrent(entry) ? { "aria-current": "true" } : {}, `${reviewed ? "✓" : MARKS[verdict]} ${sample} · ${TITLES.get(analyte)}`);
    button.onclick = () => act(() => go(sample, analyte));
    return el("li", {}, button);
  };
  const queue = byId("queue");
  queue.replaceChildren(...state.queue.map(item));
  const current = queue.querySelector("[aria-current]");
  if (current) queue.scrollTop = current.offsetTop - queue.offsetTop - queue.clientHeight / 2;
}

function choices(select, pairs, chosen) {
  select.replaceChildren(...pairs.map(([value, text]) => el("option", { value }, text)));
  select.value = chosen;
}

async function show() {
  showQueue();
  const result = (await source.get(`analyte:${at.analyte}`)).results.find(({ sample }) => sample === at.sample);
  const files = [...new Set([...(result?.shown.map(([file]) => file) ?? []), ...INJECTIONS.keys()])];
  at.file ??= files[0];
  const compounds = [at.analyte, standardOf(at.analyte, at.file)].filter(Boolean);
  if (!compounds.includes(at.compound)) at.compound = at.analyte;
  choices(byId("file"), files.map((file) => [file, `${file} (${word(`type_${INJECTIONS.get(file).type}`)})`]), at.file);
  choices(byId("compound"), compounds.map((name) => [name, TITLES.get(name)]), at.compound);
  byId("analyte").selectedIndex = DATA.analytes.indexOf(at.analyte);
  const verdict = result ? `${at.sample} · ${TITLES.get(at.analyte)} — ${MARKS[result.verdict]} ${W[result.verdict]} ${result.amount}` : TITLES.get(at.analyte);
  byId("headline").textContent = verdict;
  byId("headline").dataset.verdict = result?.verdict ?? "";
  byId("reviewed").disabled = !result;
  byId("evidence").replaceChildren(...(result ? [await evidence(at.analyte, at.sample)] : []));
  byId("calibration").replaceChildren(...(await calibrationView(at.analyte)));
  await showEditor();
}

async function showEditor() {
  const peaks = (await compound(at.compound)).get(at.file)?.peaks ?? [];
  const raw = peaks.length ? await ask(`api/traces?${new URLSearchParams({ file: at.file, compound: at.compound })}`) : { traces: [], offered: [] };
  byId("start").value = peaks[0]?.start_min?.toFixed(4) ?? "";
  byId("end").value = peaks[0]?.end_min?.toFixed(4) ?? "";
  const others = raw.offered.filter(([time]) => !(time >= peaks[0].start_min && time <= peaks[0].end_min && peaks[0].area));
  const offer = ([time, start, end]) => Object.assign(el("button", {}, `${time.toFixed(3)} min`), { onclick: () => setBounds(start, end) });
  byId("offered").replaceChildren(...(others.length ? [W.other_peaks, " ", ...others.map(offer)] : []));
  await drawEditor(byId("editor"), raw, peaks, setBounds);
}

function go(sample, analyte) {
  Object.assign(at, { sample, analyte, file: null, compound: analyte });
  return show();
}

function step(by) {
  const place = state.queue.findIndex(isCurrent);
  const next = state.queue[Math.min(Math.max(place + by, 0), state.queue.length - 1)];
  return next ? go(next[0], next[1]) : show();
}

function turnPage(by) {
  const files = [...byId("file").options].map((option) => option.value);
  at.file = files[(files.indexOf(at.file) + by + files.length) % files.length];
  return show();
}

function change(action, details = () => ({}), then = show) {
  act(async () => {
    const who = { user: byId("user").value, reason: byId("reason").value };
    adopt(await ask("api/change", { revision: state.revision, action, ...who, file: at.file, analyte: at.compound, ...details() }));
    await then();
  });
}

function setBounds(start_min, end_min) {
  change("set_peak", () => ({ start_min, end_min }));
}

const BUTTONS = {
  apply: () => setBounds(byId("start").valueAsNumber, byId("end").valueAsNumber),
  no_peak: () => change("no_peak"),
  exclude: () => change("exclude", () => ({ analyte: at.analyte })),
  exclude_all: () => change("exclude", () => ({ analyte: "" })),
  reviewed: () => change("reviewed", () => ({ sample: at.sample, analyte: at.analyte }), () => step(1)),
  undo: () => change("undo"),
  write: () => act(async () => adopt(await ask("api/write", {}))),
};
const KEYS = {
  j: () => act(() => step(1)),
  k: () => act(() => step(-1)),
  "]": () => act(() => turnPage(1)),
  "[": () => act(() => turnPage(-1)),
  x: BUTTONS.no_peak,
  e: BUTTONS.exclude,
  r: BUTTONS.reviewed,
  u: BUTTONS.undo,
};

for (const [id, handler] of Object.entries(BUTTONS)) byId(id).onclick = handler;
for (const name of ["file", "compound"]) {
  byId(name).onchange = ({ target: { value } }) => act(() => ((at[name] = value), show()));
}
byId("analyte").onchange = ({ target: { selectedIndex } }) => act(() => go(at.sample, DATA.analytes[selectedIndex]));
document.addEventListener("keydown", (event) => {
  const typing = event.target.matches("input, select");
  if (typing && ["Enter", "Escape"].includes(event.key) && !event.isComposing) event.target.blur();
  if (!typing && !event.ctrlKey && !event.metaKey && !event.repeat) KEYS[event.key.toLowerCase()]?.();
});
watchOverview((sample, analyte) => act(() => go(sample, analyte).then(() => scrollTo(0, 0))));

act(async () => {
  adopt(await ask("api/state"));
  const open = state.queue.find((entry) => !entry[3]) ?? state.queue[0] ?? [DATA.samples[0]?.[0] ?? null, at.analyte];
  await go(open[0], open[1]);
});
