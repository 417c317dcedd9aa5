// One result with all that it rests on: traces, spectra, checks and the calculation.

const TITLES = new Map(DATA.titles);
const STANDARDS = DATA.standards.map((pairs) => new Map(pairs));
const INJECTIONS = new Map(DATA.injections);
const MARKS = { detected: "●", not_detected: "○", inconclusive: "?" };

const standardOf = (analyte, file) => STANDARDS[Number(INJECTIONS.get(file).assay)].get(analyte);

async function compound(name) {
  const rows = (await source.get(`compound:${name}`)) ?? [];
  const named = (row) => Object.fromEntries(DATA.peakFields.map((field, i) => [field, row[i]]));
  return new Map(rows.map(([file, peaks, sketch]) => [file, { peaks: peaks.map(named), sketch }]));
}

function unpackTrace([t0, t1, y0, y1, intensities, times]) {
  const [ys, xs] = [intensities, times].map((packed) => new DataView(bytes(packed).buffer));
  const count = ys.byteLength / 2;
  const share = (view, i) => (view.byteLength ? view.getUint16(2 * i, true) / 65535 : i / Math.max(count - 1, 1));
  return Array.from({ length: count }, (_, i) => [t0 + share(xs, i) * (t1 - t0), y0 + share(ys, i) * (y1 - y0)]);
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
    const name = [key, word(peak.ion), peak.mz ? ` (${peak.mz.toFixed(4)})` : "", gain > 1 && el("small", {}, ` ×${gain}`)];
    const sn = (peak.flags.includes("sn_bound") ? "≥ " : "") + figure(peak.sn, 2);
    return cells("td", peak.area ? [name, peak.rt_min?.toFixed(3) ?? "–", figure(peak.area), sn] : [name, W.no_peak, "", ""]);
  });
  const definition = peaks.find((peak) => peak.sn_definition)?.sn_definition;
  const flags = [...new Set(peaks.flatMap((peak) => peak.flags))].filter((flag) => flag !== "sn_bound");
  return [
    el("table", {}, cells("th", [W.ion, W.rt, W.area, W.sn + (definition ? ` (${definition})` : "")]), rows),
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
      if (labelled.length < 8 && labelled.every((other) => Math.abs(plot.x(other) - plot.x(mz)) > 24)) {
        labelled.push(mz);
        plot.text(mz, sign * share, String(mz), side ? -11 : 3);
      }
    }
  });
  return el("figure", { class: "wide" }, el("figcaption", {}, file, " ", el("small", {}, W.spectra)), plot.node);
}

async function plots(analyte, result, brief) {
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
    const seen = isOwn && standard && !brief && (await compound(standard)).get(file);
    if (seen) extras.push(injectionFigure(file, seen, `${W.internal_standard} ${TITLES.get(standard)}`, null, "control"));
  }
  return el("div", { class: "plots" }, figures, extras);
}

function checkTable(checks, absent) {
  const rows = checks.map(([name, value, limit, passed, unit, detail, clause, file]) => {
    let outcome = passed === null ? "not_made" : passed ? "passed" : "failed";
    // That an absent analyte fails the criteria for being present is no fault.
    const expected = absent && passed === false && ["ions_present", "signal_to_noise", "detection_floor", "retention_time", "near_time"].includes(name);
    if (expected) outcome = "no";
    const sign = { passed: "✓ ", failed: "✗ ", not_made: "– ", no: "○ " }[outcome];
    const what = [word(name), " ", el("small", {}, detail.replace(/^signal( : |$)/, ""))];
    return cells("td", [file, what, value === null ? "–" : `${figure(value, 4)} ${unit}`, limit, sign + W[outcome], clause], { class: outcome });
  });
  return el("table", { class: "checks" }, cells("th", [W.file, W.check, W.value, W.limit, W.outcome, W.clause]), rows);
}

function reasonList(reasons) {
  const item = ([why, action, clause]) => el("li", {}, why, " ", el("small", {}, clause), " ", el("span", { class: "action" }, action));
  return el("ul", {}, reasons.map(item));
}

function budgetTable([components, combined]) {
  const rows = [...components, [W.combined, combined]].map(([name, value]) => cells("td", [name, figure(value, 2)]));
  return el("table", {}, cells("th", [W.component, W.relative_u]), rows);
}

// `brief` leaves out what a printed negative can do without.
async function evidence(analyte, sample, brief = false) {
  const data = await source.get(`analyte:${analyte}`);
  const result = data.results.find((candidate) => candidate.sample === sample);
  const files = new Set(result.shown.slice(0, result.own).map(([file]) => file));
  const checks = result.checks.map((number) => data.checks[number]);
  const isOwn = (check) => files.has(check[7]) || (!check[7] && check[8] === sample);
  const absent = result.verdict === "not_detected";
  const [own, others] = [checks.filter(isOwn), checks.filter((check) => !isOwn(check))];
  const short = brief && absent;
  return el(
    "section",
    {},
    el("h3", {}, `${sample} · ${TITLES.get(analyte)}`),
    el("p", { class: "headline", "data-verdict": result.verdict }, `${MARKS[result.verdict]} ${W[result.verdict]}`, result.amount && ` · ${result.amount}`),
    reasonList(result.reasons),
    result.reviewed && el("p", {}, `✓ ${W.reviewed}: ${result.reviewed.join(" · ")}`),
    await plots(analyte, result, short),
    !brief && el("p", {}, el("small", {}, W.plot_key)),
    result.calculation.length > 0 && [el("h4", {}, W.calculation), el("ul", { class: "calculation" }, result.calculation.map((step) => el("li", {}, step)))],
    result.budget && [el("h4", {}, W.uncertainty), budgetTable(result.budget)],
    short ? checkTable([...own, ...others], true) : [el("h4", {}, `${W.checks} · ${W.own_checks}`), checkTable(own, absent)],
    !short && others.length > 0 && [el("h4", {}, `${W.checks} · ${W.control_checks}`), checkTable(others, false)],
    !brief && el("p", {}, el("small", {}, W.ours_note)),
  );
}
