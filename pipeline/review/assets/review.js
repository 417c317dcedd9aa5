// The review bench: keeps its parts on one analyte and one injection, and takes the keys.

let shownResult = null;
let drawnAnalyte = null; // with the revision, what the calibration was drawn for

const sampleOf = (file) => (INJECTIONS.get(file)?.type === "sample" ? INJECTIONS.get(file).sample : null);
const ownLastStep = () => state.steps.findLast((step) => samePerson(step.user, byId("user").value));

async function adopt(next) {
  state = next;
  source.plain.clear();
  for (const [file, injection] of state.injections) INJECTIONS.set(file, injection);
  byId("written").textContent = state.unwritten ? W.unwritten : state.faults.length ? "" : W.written;
  byId("write").disabled = state.signatures.length > 0 || !(state.unwritten || state.faults.length);
  showSignatures();
  showUndo();
  await show();
  showSteps();
  await showSections();
}

function showUndo() {
  const last = ownLastStep();
  const text = last ? say("undo_own", { what: stepText(last) }) : W.nothing_to_undo;
  Object.assign(byId("undo"), { textContent: text, title: text, disabled: !last, hidden: state.signatures.length > 0 });
}

function showSteps() {
  const row = (step) => cells("td", [when(step.time), step.user, step.where, [step.name, step.detail].filter(Boolean).join(W.colon), step.reason, !state.signatures.length && button(() => undo(step), {}, W.undo)]);
  const head = cells("th", [W.time, W.user, W.where, W.change, W.reason, ""]);
  byId("steps").replaceChildren(state.steps.length ? el("table", {}, head, [...state.steps].reverse().map(row)) : W.no_changes);
}

// Both are rendered, and escaped, by the report's own templates. They are large, so only an open one is filled.
async function showSections() {
  byId("overview").innerHTML = byId("batch_results").open ? (await fetched("state", {})).overview : "";
  byId("record").innerHTML = byId("batch_record").open ? (await fetched("state", {})).record : "";
  for (const link of byId("overview").querySelectorAll("a")) link.search = `token=${TOKEN}`;
}

async function figuresOf(analyte) {
  const figures = await fetched("analyte", { name: analyte });
  const results = new Map(figures.results.map((result) => [result.sample, result]));
  return { ...figures, resultOf: (file) => results.get(sampleOf(file)) };
}

// Turns to a result: to its analyte, in the first of its injections that counts.
async function aim(sample, analyte) {
  const { files } = (await figuresOf(analyte)).results.find((result) => result.sample === sample);
  const file = files.find((own) => !isExcluded(own, analyte)) ?? files[0] ?? [...INJECTIONS.keys()].find((own) => sampleOf(own) === sample);
  Object.assign(at, { analyte, compound: analyte, file });
}

async function show() {
  at.file ??= [...INJECTIONS.keys()][0];
  const { assay } = INJECTIONS.get(at.file);
  const compounds = [at.analyte, standardOf(at.analyte, at.file)].filter(Boolean);
  if (!compounds.includes(at.compound)) at.compound = at.analyte;
  const [seen, figures] = await Promise.all([compound(at.compound), figuresOf(at.analyte)]);
  tileFiles = [...INJECTIONS].filter(([, injection]) => injection.assay === assay).map(([file]) => file);
  const ions = [...new Set(tileFiles.flatMap((file) => seen.get(file)?.peaks.map((peak) => peak.ion) ?? []))];
  if (!ions.includes(at.ion)) at.ion = ions[0];
  choices(byId("analyte"), DATA.analytes.map((name) => [name, TITLES.get(name)]), at.analyte);
  choices(byId("compound"), compounds.map((name, i) => [name, i ? `${W.internal_standard} ${TITLES.get(name)}` : W.analyte]), at.compound);
  choices(byId("ion"), ions.map((ion) => [ion, ionTitle(ion)]), at.ion);
  choices(byId("file"), [...INJECTIONS].map(([file, { type }]) => [file, `${file} (${W[`type_${type}`]})`]), at.file);
  byId("compound").hidden = compounds.length < 2;
  byId("ion").hidden = ions.length < 2;
  showQueue();
  showHeadline(figures.resultOf(at.file));
  await showInjections(seen, figures);
  const drawing = JSON.stringify([at.analyte, state.revision]);
  await Promise.all([showInjection(), drawnAnalyte !== drawing && showCalibration(figures)]);
  drawnAnalyte = drawing;
  byId("evidence").replaceChildren(...(shownResult ? [await evidence(at.analyte, shownResult.sample)] : []));
}

async function showInjection() {
  const [seen, figures] = await Promise.all([compound(at.compound), figuresOf(at.analyte)]);
  const peaks = seen.get(at.file)?.peaks ?? [];
  showCurveSettings(figures);
  showFigures(peaks, figures.measured.find(([file]) => file === at.file));
  byId("no_peak").disabled = state.signatures.length > 0 || !peaks.length;
  await showEditor(peaks, timeRange(seen));
}

// A control has no verdict, and none is shown over it.
function showHeadline(result) {
  shownResult = result;
  const locked = state.signatures.length > 0;
  const kind = [W[`type_${INJECTIONS.get(at.file).type}`], isExcluded(at.file, at.analyte) && W.excluded].filter(Boolean).join(W.comma);
  const whose = result && [result.sample, at.compound !== at.analyte && TITLES.get(at.analyte)].filter(Boolean).join(" · ");
  const verdict = result && el("span", { "data-verdict": result.verdict }, `${whose}${W.colon}${MARKS[result.verdict]} ${W[result.verdict]} ${result.amount}`);
  const marks = [result?.byHand && el("span", { class: "hand" }, ` ✎ ${W.by_hand}`), result?.reviewed && ` ✓ ${W.reviewed}`];
  byId("headline").replaceChildren(el("span", {}, `${TITLES.get(at.compound)} · ${at.file} `, el("small", {}, kind), " ", verdict, marks));
  const judged = result?.judgement;
  const judgement = judged && el("span", { class: "hand" }, say("analysts_judgement", { name: judged.user, verdict: W[judged.verdict], reason: judged.justification }));
  byId("why").replaceChildren(...[judgement, result && el("span", {}, result.reasons.join(W.space))].filter(Boolean));
  byId("reviewed").disabled = locked || !result || result.reviewed;
  byId("judge").disabled = locked || result?.verdict !== "inconclusive" || Boolean(judged);
  Object.assign(byId("exclude"), { textContent: exclusionWords(at.file, at.analyte), disabled: locked });
  Object.assign(byId("exclude_all"), { textContent: exclusionWords(at.file, ""), disabled: locked });
}

function turnPage(by) {
  const files = [...INJECTIONS.keys()];
  at.file = files[(files.indexOf(at.file) + by + files.length) % files.length];
  return show();
}

const BUTTONS = {
  apply: () => setBounds(byId("start").valueAsNumber, byId("end").valueAsNumber),
  no_peak: markNoPeak,
  exclude: () => toggleExclusion(at.file, at.analyte),
  exclude_all: () => toggleExclusion(at.file, ""),
  reviewed: () => markReviewed(shownResult),
  judge: () => judge(shownResult),
  undo: () => undo(ownLastStep()),
  write: async () => adopt(await ask("api/write", {})),
  sign,
  reopen,
  profile: saveProfile,
  as_grid: () => ((view = "grid"), show()),
  as_overlay: () => ((view = "overlay"), show()),
  reset_zoom: () => ((ownHeights = {}), zoomTo(null)),
  clear: () => (chosen.clear(), show()),
};
// The first letters of a reason may be typed before its dialog is there.
const unlessAsking = (step) => act(() => byId("asking").open || step());
// A button acts on what is shown once the steps before it are done, and only if it then still can.
const press = (id) => unlessAsking(() => !(byId(id).disabled || byId(id).hidden) && (tell(""), BUTTONS[id]()));
const KEYS = {
  j: () => unlessAsking(() => visit(neighbour(1))),
  k: () => unlessAsking(() => visit(neighbour(-1))),
  "]": () => unlessAsking(() => turnPage(1)),
  "[": () => unlessAsking(() => turnPage(-1)),
  x: () => press("no_peak"),
  e: () => press("exclude"),
  r: () => press("reviewed"),
  u: () => press("undo"),
};

for (const id of Object.keys(BUTTONS)) byId(id).onclick = () => press(id);
for (const name of ["file", "compound", "ion"]) byId(name).onchange = ({ target: { value } }) => act(() => ((at[name] = value), show()));
for (const name of ["model", "weighting"]) byId(name).onchange = ({ target: { value } }) => setCurve({ [name]: value });
for (const name of ["scale", "magnify"]) byId(name).onchange = () => act(show);
for (const name of ["batch_results", "batch_record"]) byId(name).ontoggle = () => act(showSections);
byId("analyte").onchange = ({ target: { value } }) => act(() => (Object.assign(at, { analyte: value, compound: value }), show()));
byId("user").oninput = () => state && showUndo();
byId("find").oninput = () => state && showQueue();
watchOverview((sample, analyte) => act(() => aim(sample, analyte).then(show).then(() => scrollTo(0, 0))));

let resizing;
addEventListener("resize", () => {
  clearTimeout(resizing);
  resizing = setTimeout(() => act(show), 200);
});

document.addEventListener("keydown", (event) => {
  if (byId("asking").open || event.isComposing || event.ctrlKey || event.metaKey) return;
  // A dialog that has just closed may still have the focus.
  if (event.target.matches("input:not([type=checkbox], dialog *)")) return void (["Enter", "Escape"].includes(event.key) && event.target.blur());
  const shortcut = KEYS[event.key?.toLowerCase()];
  if (!shortcut || event.altKey) return;
  // Otherwise a list that has the focus would jump to an entry with that letter.
  event.preventDefault();
  if (!event.repeat) shortcut();
});

act(async () => {
  state = await askState();
  const stops = state.causes.flatMap(stopsOf);
  const first = stops.find(({ place }) => place && !place[3]) ?? stops[0];
  if (first) await moveTo(first);
  await adopt(state);
});
