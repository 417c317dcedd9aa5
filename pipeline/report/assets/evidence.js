// One result with all that it rests on: traces, spectra, checks and the calculation.

const TITLES = new Map(DATA.titles);
const STANDARDS = DATA.standards.map((pairs) => new Map(pairs));
const INJECTIONS = new Map(DATA.injections);
const MARKS = { detected: "●", not_detected: "○", inconclusive: "?" };

const standardOf = (analyte, file) => STANDARDS[Number(INJECTIONS.get(file).assay)].get(analyte);

async function compound(name) {
  const rows = (await source.get(`compound:${name}`)) ?? [];
  const named = (row) => Object.fromEntries(DATA.peakFields.map((field, i) => [field, row[i]]));
  return new Map(rows.map(([file, peaks, sketch]) => [file, { peaks: peaks.map((halves) => named(halves[0].concat(halves[1]))), sketch }]));
}

function unpackTrace([t0, t1, y0, y1, intensities, times]) {
  const [ys, xs] = [bytes(intensities), new DataView(bytes(times).buffer)];
  const share = (i) => (times ? xs.getUint16(2 * i, true) / 65535 : i / Math.max(ys.length - 1, 1));
  return Array.from(ys, (y, i) => [t0 + share(i) * (t1 - t0), y0 + (y / 255) * (y1 - y0)]);
}

const ink = (i) => ({ stroke: INKS[i % INKS.length], "stroke-dasharray": DASHES[i % DASHES.length] });

// An ion of a few percent would lie flat on the baseline, so it is drawn magnified.
function gainOf(peak, peaks) {
  const share = peak.area / Math.max(...peaks.map((other) => other.area ?? 0));
  return !peak.area || peak.baseline_start === null || share >= 0.08 ? 1 : share >= 0.008 ? 10 : 100;
}

function tracePlot({ peaks, sketch }, referenceTime) {
  const drawn = (peak, y) => y + (gainOf(peak, peaks) - 1) * (y - peak.baseline_start);
  const traces = peaks.map((peak) => (sketch?.traces[peak.ion] ? unpackTrace(sketch.traces[peak.ion]).map(([t, y]) => [t, drawn(peak, y)]) : []));
  const points = traces.flat();
  if (points.length < 2) return null;
  const plot = new Plot(span(points.map((p) => p[0]), 0), span(points.map((p) => p[1]), 0.07), W.minutes);
  if (referenceTime > plot.xs[0] && referenceTime < plot.xs[1]) {
    plot.line(plot.ys.map((y) => [referenceTime, y]), { stroke: "#777", "stroke-dasharray": "1 3" });
  }
  peaks.forEach((peak, i) => {
    const colour = ink(i).stroke;
    if (peak.area && peak.baseline_start !== null) {
      const slack = (plot.xs[1] - plot.xs[0]) / 1500;
      const inside = traces[i].filter(([t]) => t >= peak.start_min - slack && t <= peak.end_min + slack);
      const base = [[peak.end_min, drawn(peak, peak.baseline_end)], [peak.start_min, peak.baseline_start]];
      plot.line([...inside, ...base], { fill: colour, "fill-opacity": 0.14, stroke: "none" });
      plot.line(base, { stroke: colour, "stroke-width": 1.5 });
      for (const [t, y] of base) plot.line([[t, plot.ys[0]], [t, y + (plot.ys[1] - plot.ys[0]) / 10]], { stroke: "#222" });
    }
    if (peak.noise_start_min !== null) {
      const level = plot.ys[0] + ((plot.ys[1] - plot.ys[0]) * (i + 0.6)) / 60;
      plot.line([[peak.noise_start_min, level], [peak.noise_end_min, level]], { stroke: colour, "stroke-width": 2 });
    }
    plot.line(traces[i], ink(i));
  });
  return plot.node;
}

function peakTable(peaks) {
  const rows = peaks.map((peak, i) => {
    const key = svg("svg", { class: "key", viewBox: "0 0 20 8" }, svg("path", { d: "M0 4H20", "stroke-width": 2, ...ink(i) }));
    const gain = gainOf(peak, peaks);
    const name = [key, peak.ion === "signal" ? W.signal : peak.ion, peak.mz ? ` (${fixed(peak.mz, 4)})` : "", gain > 1 && el("small", {}, ` ×${gain}`)];
    const sn = (peak.flags.includes("sn_bound") ? "≥ " : "") + figure(peak.sn, 2, [3]);
    return cells("td", peak.area ? [name, fixed(peak.rt_min, 3), figure(peak.area), sn] : [name, W.no_peak, "", ""]);
  });
  const definition = peaks.find((peak) => peak.sn_definition)?.sn_definition;
  const flags = [...new Set(peaks.flatMap((peak) => peak.flags))].filter((flag) => flag !== "sn_bound");
  return [
    tableOf([W.ion, W.rt, W.area, W.sn + (definition ? ` (${definition})` : "")], rows),
    flags.length > 0 && el("small", {}, flags.map(word).join(" · ")),
  ];
}

function injectionFigure(file, seen, label, referenceTime, kind) {
  const content = seen ? [tracePlot(seen, referenceTime), peakTable(seen.peaks)] : el("p", {}, W.not_acquired);
  return el("figure", { class: kind, "data-file": file }, el("figcaption", {}, file, " ", el("small", {}, label)), content);
}

function mirrorFigure(file, upper, lower) {
  const plot = new Plot(span([...upper, ...lower].map((p) => p[0]), 0.05), [-118, 118], "m/z", {
    width: 620,
    height: 220,
    yText: (t) => `${Math.abs(t)}%`,
  });
  [upper, lower].forEach((spectrum, side) => {
    const sign = side ? -1 : 1;
    const labelled = [];
    for (const [mz, share] of [...spectrum].sort((a, b) => b[1] - a[1])) {
      plot.line([[mz, 0], [mz, sign * share]], { stroke: INKS[side] });
      if (labelled.length < 8 && labelled.every((other) => Math.abs(plot.x(other) - plot.x(mz)) > 32)) {
        labelled.push(mz);
        plot.text(mz, sign * share, String(mz), side ? -11 : 3);
      }
    }
  });
  return el("figure", { class: "wide" }, el("figcaption", {}, file, " ", el("small", {}, W.spectra)), plot.node);
}

async function plots(analyte, result, withStandard = true, curves = []) {
  const own = await compound(analyte);
  const references = new Set(result.shown.slice(0, result.own).map(([, reference]) => reference));
  const figures = [];
  const extras = [];
  for (const [place, [file, reference]] of result.shown.entries()) {
    const { type, excluded } = INJECTIONS.get(file);
    const isOwn = place < result.own;
    const label = [word(`type_${type}`), references.has(file) && W.reference, (excluded.includes("") || excluded.includes(analyte)) && W.excluded];
    const time = own.get(references.has(file) ? file : reference)?.peaks[0].rt_min;
    figures.push(injectionFigure(file, own.get(file), label.filter(Boolean).join(", "), time, isOwn ? "" : "control"));
    const spectra = [file, reference].map((name) => own.get(name)?.sketch?.spectrum);
    if (isOwn && spectra.every(Boolean)) extras.unshift(mirrorFigure(file, ...spectra));
    const standard = standardOf(analyte, file);
    const seen = isOwn && standard && withStandard && (await compound(standard)).get(file);
    if (seen) extras.push(injectionFigure(file, seen, `${W.internal_standard} ${TITLES.get(standard)}`, null, "control"));
  }
  return el("div", { class: "plots" }, figures, extras, curves.map(curveFigures));
}

// A value may be shown on a limit that it passes on. No curve is shown as perfect.
function checkValue(name, value, limit, passed) {
  const limits = limitsIn(limit).filter((end) => !passed || /[<>]/.test(limit) || String(end) !== figure(value, 4));
  return figure(value, 4, name === "curve_r" ? [...limits, 1] : limits);
}

// A check as it is shown. That an absent analyte fails the criteria for being present is no fault.
function shownCheck([name, value, limit, passed, unit, detail, clause, file], absent) {
  const expected = absent && ["ions_present", "signal_to_noise", "detection_floor", "retention_time", "near_time"].includes(name);
  const kind = passed === null ? "not_made" : passed ? "passed" : expected ? "no" : "failed";
  const outcome = { passed: "✓ ", failed: "✗ ", not_made: "– ", no: "○ " }[kind] + W[kind];
  const shown = value === null ? "–" : `${checkValue(name, value, limit, passed)} ${unit}`.trim();
  return { name: word(name), value: shown, limit, kind, outcome, detail: detail.replace(/^signal( : |$)/, ""), clause, file };
}

// The result's checks: those on its own injections, and those on the controls and the calibration.
function checksOf({ checks, shown, own, sample, verdict }) {
  const files = new Set(shown.slice(0, own).map(([file]) => file));
  const isOwn = (check) => files.has(check[7]) || (!check[7] && check[8] === sample);
  return [
    checks.filter(isOwn).map((check) => shownCheck(check, verdict === "not_detected")),
    checks.filter((check) => !isOwn(check)).map((check) => shownCheck(check, false)),
  ];
}

const captioned = (caption, plot, below) => el("figure", {}, el("figcaption", {}, caption), plot.node, below);

function equations({ name, mode, byHand, equations }) {
  const rest = (r, weighting) => (mode === "curve" ? [`r = ${r}`, W.weighting + W.colon + weighting] : [W.single_point]);
  const line = ([equation, range, r, weighting]) => [name, equation, `${range} ${DATA.unit}`, ...rest(r, weighting), byHand && `✎ ${W.by_hand}`];
  return equations.map((own) => el("p", { class: "equation" }, line(own).filter(Boolean).join(" · ")));
}

function curveFigures(calibration) {
  const { mode, lines, points } = calibration;
  const marks = calibration.marks.map(([level, response, bias, failed, excluded, qc]) => ({ level, response, bias, failed, excluded, qc }));
  const predict = ([intercept, slope, quadratic], x) => intercept + x * (slope + x * quadratic);
  const axis = `${W.nominal} (${DATA.unit})`;
  const levels = span([0, ...marks.map((p) => p.level), ...lines.map((line) => line[4])], 0.03);
  const curve = new Plot(levels, span([0, ...marks.map((p) => p.response), ...lines.map((line) => predict(line, line[4]))], 0.05), axis);
  for (const line of lines) {
    const [low, high] = line.slice(3);
    curve.line(Array.from({ length: 31 }, (_, i) => low + (i * (high - low)) / 30).map((x) => [x, predict(line, x)]));
  }
  // Levels often span decades, so the residuals stand evenly, in the order of their levels.
  const order = [...new Set(marks.map((p) => p.level))].sort((a, b) => a - b);
  const xText = (place) => (order[place - 1] === undefined ? "" : figure(order[place - 1]));
  const residuals = new Plot([0.5, order.length + 0.5], span([-20, 20, ...marks.map((p) => p.bias)], 0.08), axis, { xText });
  residuals.line(residuals.xs.map((x) => [x, 0]), { stroke: "#889" });
  marks.forEach((point, i) => {
    const style = [point.excluded ? "cross" : point.qc ? "square" : "dot", points?.[i][0].join(", ") ?? "", INKS[point.failed]];
    curve.mark(point.level, point.response, ...style);
    residuals.mark(order.indexOf(point.level) + 1, point.bias, ...style);
  });
  return [captioned(W.curve, curve, !points && equations(calibration)), mode === "curve" && captioned(W.residuals, residuals)];
}

function reasonList(reasons) {
  const item = ([why, action, clause]) => el("li", {}, why, " ", el("small", {}, clause), " ", el("span", { class: "action" }, action));
  return el("ul", {}, reasons.map(item));
}

function budgetTable([components, combined]) {
  const rows = [...components, [W.combined, combined]].map(([name, value]) => cells("td", [name, figure(value, 2)]));
  return tableOf([W.component, W.relative_u], rows, { class: "budget" });
}

const headline = ({ verdict, amount, byHand }) =>
  el("p", { class: "headline", "data-verdict": verdict }, `${MARKS[verdict]} ${W[verdict]}`, amount && ` · ${amount}`, byHand && ` · ✎ ${W.by_hand}`);

const grounds = (result) => [
  result.judgement && el("p", { class: "judgement" }, result.judgement),
  reasonList(result.reasons),
  result.reviewed && el("p", {}, `✓ ${W.reviewed}${W.colon}${result.reviewed}`),
];

const workings = ({ calculation, budget }) => [
  calculation.length > 0 && [el("h4", {}, W.calculation), el("ul", { class: "calculation" }, calculation.map((step) => el("li", {}, step)))],
  budget && [el("h4", {}, W.uncertainty), budgetTable(budget)],
];
