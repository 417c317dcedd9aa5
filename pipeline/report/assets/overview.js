// The grid's filters, and each analyte's calibration and trends over the sequence.

function filterGrid() {
  const kind = document.getElementById("filter").value;
  const text = document.getElementById("search").value.trim().toLowerCase();
  const [head, ...rows] = document.getElementById("grid").rows;
  const named = (cell) => cell.textContent.toLowerCase().includes(text);
  const columnNamed = [...head.cells].map(named);
  const shown = columnNamed.map((_, column) => column === 0);
  for (const row of rows) {
    const rowNamed = named(row.cells[0]);
    let any = false;
    [...row.cells].slice(1).forEach((cell, i) => {
      const matches = (!kind || cell.classList.contains(kind)) && (rowNamed || columnNamed[i + 1]);
      cell.classList.toggle("faded", !matches);
      any ||= matches;
      shown[i + 1] ||= matches;
    });
    row.hidden = !any;
  }
  for (const row of [head, ...rows]) [...row.cells].forEach((cell, column) => (cell.hidden = !shown[column]));
}

// Calls `open(sample, analyte)` when a result is chosen anywhere in the overview.
function watchOverview(open) {
  const overview = document.getElementById("overview");
  overview.addEventListener("input", filterGrid);
  overview.addEventListener("click", (event) => {
    const at = event.target.closest("[data-at]")?.dataset.at.split(",");
    if (at) open(DATA.samples[at[0]][0], DATA.analytes[at[1]]);
  });
}

async function trendFigures(analyte, assay) {
  const standard = STANDARDS[Number(assay)].get(analyte);
  const [own, other] = [await compound(analyte), standard ? await compound(standard) : new Map()];
  const files = [...INJECTIONS].filter(([, injection]) => injection.assay === assay).map(([file]) => file);
  const peak = (seen, file) => (seen.get(file)?.peaks[0].area ? seen.get(file).peaks[0] : {});
  if (!files.length) return [];
  const places = [0.5, files.length + 0.5];
  const [ownDrift, otherDrift] = [own, other].map((seen) => {
    const times = files.map((file) => peak(seen, file).rt_min ?? NaN);
    const known = times.filter(Number.isFinite).sort((a, b) => a - b);
    return times.map((time) => 100 * (time / known[known.length >> 1] - 1));
  });
  const drift = new Plot(places, span([-0.5, 0.5, ...ownDrift, ...otherDrift], 0.1), W.injection_number);
  const areas = new Plot(places, span([0, ...files.map((file) => peak(other, file).area)], 0.06), W.injection_number);
  files.forEach((file, i) => {
    drift.mark(i + 1, ownDrift[i], "dot", file);
    drift.mark(i + 1, otherDrift[i], "square", file, INKS[4]);
    if (other.has(file)) areas.mark(i + 1, peak(other, file).area ?? 0, peak(other, file).area ? "square" : "cross", file, INKS[4]);
  });
  const instrument = files.length < INJECTIONS.size ? ` · ${assay ? W.assay_runs : W.identifying_runs}` : "";
  return [other.size > 0 && captioned(`${W.standard_trend} · ${TITLES.get(standard)}`, areas), captioned(W.drift + instrument, drift)];
}

// The trends are about the whole sequence, and stand beside the last calibration.
async function calibrationView(analyte) {
  const { calibrations } = await source.get(`analyte:${analyte}`);
  const trends = [await trendFigures(analyte, false), await trendFigures(analyte, true)];
  return calibrations.flatMap((calibration, i) => oneCalibration(calibration, i === calibrations.length - 1 && trends));
}

function oneCalibration(calibration, trends) {
  const { name, points, passed, reasons } = calibration;
  const row = ([files, nominal, response, found, bias, within, excluded, byHand, limit]) => {
    const outcome = within === null ? "" : within ? "passed" : "failed";
    const verdict = excluded ? W.excluded + W.colon + excluded : outcome && `${within ? "✓" : "✗"} ${W[outcome]}`;
    const kind = word(`type_${INJECTIONS.get(files[0]).type}`);
    const values = [nominal, response, found].map((value) => figure(value, 4));
    const shown = [files.join(", ") + (byHand ? " ✎" : ""), kind, ...values, fixed(bias, 1, limitsIn(limit)), verdict];
    return cells("td", shown, { class: outcome, "data-file": files[0] });
  };
  const judged = `${W.calibration}${W.colon}${passed ? "✓" : "✗"} ${W[passed ? "passed" : "failed"]}`;
  return [
    el("p", { class: "headline" }, name && `${name} · `, passed === null ? W.no_calibration : judged),
    ...equations({ ...calibration, name: "" }),
    reasonList(reasons),
    el("div", { class: "plots" }, points.length > 0 && curveFigures(calibration), trends),
    tableOf([W.file, W.type, W.nominal, W.response, W.found, W.bias, W.outcome], points.map(row), points.length ? {} : { hidden: "" }),
  ];
}

function checkTable(checks) {
  const row = (c) => cells("td", [c.file, [c.name, " ", el("small", {}, c.detail)], c.value, c.limit, c.outcome, c.clause], { class: c.kind });
  return tableOf([W.file, W.check, W.value, W.limit, W.outcome, W.clause], checks.map(row), { class: "checks" });
}

async function evidence(analyte, sample) {
  const data = await source.get(`analyte:${analyte}`);
  const result = data.results.find((candidate) => candidate.sample === sample);
  const [own, others] = checksOf({ ...result, checks: result.checks.map((number) => data.checks[number]) });
  return el(
    "section",
    { class: result.verdict },
    el("h3", {}, `${sample} · ${TITLES.get(analyte)}`),
    headline(result),
    grounds(result),
    await plots(analyte, result),
    el("p", {}, el("small", {}, W.plot_key)),
    workings(result),
    el("h4", {}, `${W.checks} · ${W.own_checks}`),
    checkTable(own),
    others.length > 0 && [el("h4", {}, `${W.checks} · ${W.control_checks}`), checkTable(others)],
    el("p", {}, el("small", {}, W.ours_note)),
  );
}
