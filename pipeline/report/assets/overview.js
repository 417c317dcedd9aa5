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

const captioned = (caption, plot) => el("figure", {}, el("figcaption", {}, caption), plot.node);

function curveFigures({ mode, fits, points, qcs }) {
  const all = [...points, ...qcs];
  const levels = span([0, ...all.map((p) => p.nominal), ...fits.map((fit) => fit.high)], 0.03);
  const predict = (fit, x) => fit.intercept + x * (fit.slope + x * fit.quadratic);
  const axis = `${W.nominal} (${DATA.unit})`;
  const curve = new Plot(levels, span([0, ...all.map((p) => p.response), ...fits.map((fit) => predict(fit, fit.high))], 0.05), axis);
  for (const fit of fits) {
    curve.line(Array.from({ length: 31 }, (_, i) => fit.low + (i * (fit.high - fit.low)) / 30).map((x) => [x, predict(fit, x)]));
  }
  // Levels often span decades, so the residuals stand evenly, in the order of their levels.
  const order = [...new Set(all.map((p) => p.nominal))].sort((a, b) => a - b);
  const xText = (place) => (order[place - 1] === undefined ? "" : figure(order[place - 1]));
  const residuals = new Plot([0.5, order.length + 0.5], span([-20, 20, ...all.map((p) => p.bias_pct)], 0.08), axis, { xText });
  residuals.line(residuals.xs.map((x) => [x, 0]), { stroke: "#889" });
  for (const point of all) {
    const shape = point.excluded ? "cross" : qcs.includes(point) ? "square" : "dot";
    const colour = point.passed === false ? INKS[1] : INKS[0];
    curve.mark(point.nominal, point.response, shape, point.files.join(", "), colour);
    residuals.mark(order.indexOf(point.nominal) + 1, point.bias_pct, shape, point.files.join(", "), colour);
  }
  return [captioned(W.curve, curve), mode === "curve" && captioned(W.residuals, residuals)];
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

function equation(mode, fit) {
  const term = (value, suffix) => (value ? ` ${value < 0 ? "−" : "+"} ${figure(Math.abs(value), 5)}${suffix}` : "");
  const range = `${figure(fit.low)}–${figure(fit.high)} ${DATA.unit}`;
  const text = `y = ${figure(fit.slope, 5)} x${term(fit.quadratic, " x²")}${term(fit.intercept, "")} · ${range} · `;
  return text + (mode === "curve" ? `r = ${fit.r.toFixed(5)} · ${W.weighting}: ${word(fit.weighting)}` : W.single_point);
}

// The trends are about the whole sequence, and stand beside the last calibration.
async function calibrationView(analyte) {
  const { calibrations } = await source.get(`analyte:${analyte}`);
  const trends = [await trendFigures(analyte, false), await trendFigures(analyte, true)];
  return calibrations.flatMap((calibration, i) => oneCalibration(calibration, i === calibrations.length - 1 && trends));
}

function oneCalibration(calibration, trends) {
  const { name, mode, fits, points, qcs, passed, reasons } = calibration;
  const row = (point) => {
    const outcome = point.passed === null ? "" : point.passed ? "passed" : "failed";
    const verdict = point.excluded ? `${W.excluded}: ${point.excluded}` : outcome && `${point.passed ? "✓" : "✗"} ${W[outcome]}`;
    const kind = word(`type_${INJECTIONS.get(point.files[0]).type}`);
    const values = [point.nominal, point.response, point.found].map((value) => figure(value, 4));
    return cells("td", [point.files.join(", "), kind, ...values, point.bias_pct?.toFixed(1) ?? "–", verdict], { class: outcome });
  };
  const all = [...points, ...qcs];
  return [
    el("p", { class: "headline" }, name && `${name} · `, passed === null ? W.no_calibration : `${W.calibration}: ${passed ? "✓" : "✗"} ${W[passed ? "passed" : "failed"]}`),
    ...fits.map((fit) => el("p", {}, equation(mode, fit))),
    reasonList(reasons),
    el("div", { class: "plots" }, all.length > 0 && curveFigures(calibration), trends),
    el("table", all.length ? {} : { hidden: "" }, cells("th", [W.file, W.type, W.nominal, W.response, W.found, W.bias, W.outcome]), all.map(row)),
  ];
}
