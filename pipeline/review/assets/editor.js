// The injection that is shown: its figures, and the plot on which bounds and baseline are set.

let ownHeights = {}; // a zoom of the height axis stays for as long as the same trace is shown

function showFigures(peaks, [, identified, concentration] = []) {
  const row = (peak) => cells("td", peak.area ? [word(peak.ion), peak.rt_min?.toFixed(3) ?? "–", figure(peak.area), figure(peak.sn, 2)] : [word(peak.ion), W.no_peak, "", ""]);
  const flags = [...new Set(peaks.flatMap((peak) => peak.flags))].filter((flag) => flag !== "sn_bound");
  const ofAnalyte = at.compound === at.analyte && peaks[0]?.area;
  const content = el(
    "div",
    {},
    el("table", {}, cells("th", [W.ion, "min", W.area, W.sn]), peaks.map(row)),
    ofAnalyte && Number.isFinite(concentration) ? el("p", {}, `${W.concentration} ${figure(concentration)} ${DATA.unit}`) : null,
    ofAnalyte && typeof identified === "boolean" ? el("p", {}, identified ? `✓ ${W.matches}` : `✗ ${W.does_not_match}`) : null,
    el("p", { class: peaks[0]?.flags.includes("manual") ? "hand" : "" }, flags.map(word).join(" · ")),
  );
  byId("figures").replaceChildren(content);
}

async function showEditor(peaks, times) {
  const raw = peaks.length ? await fetched("traces", { file: at.file, compound: at.compound }) : { traces: [], offered: [] };
  const [first, own] = [peaks[0], peaks.find((peak) => peak.ion === at.ion)];
  const editable = !state.signatures.length && raw.traces.length > 0;
  const values = { start: first?.start_min?.toFixed(4), end: first?.end_min?.toFixed(4), base_start: own?.baseline_start?.toPrecision(5), base_end: own?.baseline_end?.toPrecision(5) };
  for (const [id, value] of Object.entries(values)) Object.assign(byId(id), { value: value ? Number(value) : "", disabled: !editable });
  byId("apply").disabled = !editable;
  byId("baseline").disabled = !(editable && own?.area);
  byId("baseline").onclick = () => setBaseline(peaks, [byId("base_start").valueAsNumber, byId("base_end").valueAsNumber]);
  const others = editable ? raw.offered.filter(([time]) => !(first.area && time >= first.start_min && time <= first.end_min)) : [];
  const offer = ([time, start, end]) => button(() => setBounds(start, end), {}, time.toFixed(3));
  byId("offered").replaceChildren(...(others.length ? [W.other_peaks, " ", ...others.map(offer)] : []));
  const node = byId("editor");
  if (!raw.traces.length) {
    window.Plotly?.purge(node);
    return node.replaceChildren(el("p", {}, peaks.length ? W.no_traces : W.not_acquired));
  }
  node.querySelector(":scope > p")?.remove();
  await plotly();
  await drawEditor(node, raw.traces, peaks, times, editable);
}

// Until the dialog closes. Unlike `relayout`, this is not taken for a drag.
function showProposedBounds(...times) {
  const node = byId("editor");
  if (node.layout && times.every(Number.isFinite)) Plotly.update(node, {}, { shapes: times.map(boundLine) });
}

const boundLine = (time) => ({ type: "line", x0: time, x1: time, yref: "paper", y0: 0, y1: 1, line: { color: "#b3261e", width: 2 } });

async function drawEditor(node, traces, peaks, times, editable) {
  const pointsOf = traces.map(([, x, y]) => x.map((time, i) => [time, y[i]]));
  const lines = traces.flatMap(([ion, x, y], i) => {
    const color = INKS[i % INKS.length];
    const outline = areaOutline(pointsOf[i], peaks.find((peak) => peak.ion === ion));
    const shade = { ...xy(outline), mode: "lines", fill: "toself", fillcolor: color + (ion === at.ion ? "40" : "1a"), line: { width: 0.6, color }, showlegend: false, hoverinfo: "skip" };
    return [...(outline.length ? [shade] : []), { x, y, name: ionTitle(ion), mode: "lines", line: { color, width: ion === at.ion ? 1.8 : 1 } }];
  });
  const own = peaks.find((peak) => peak.ion === at.ion && peak.area);
  const bounded = peaks.find((peak) => peak.area);
  const bounds = bounded ? [bounded.start_min, bounded.end_min] : [];
  const levels = own ? [own.baseline_start, own.baseline_end] : [];
  const shapes = bounds.map(boundLine);
  if (own) shapes.push({ type: "line", x0: own.start_min, x1: own.end_min, y0: levels[0], y1: levels[1], line: { color: "#111", width: 2 } });
  const trace = JSON.stringify([at.file, at.compound, at.ion, byId("magnify").value]);
  // A qualifier that was chosen fills the plot, so that its baseline can be seen.
  const scaled = at.ion === traces[0][0] ? pointsOf : pointsOf.filter((_, i) => traces[i][0] === at.ion);
  const heights = ownHeights.trace === trace ? ownHeights.range : heightRange(scaled, times);
  const dragmode = editable ? (node.layout?.dragmode ?? "select") : "zoom";
  Plotly.purge(node);
  await Plotly.newPlot(node, lines, plotLayout(node, times, heights, { dragmode, selectdirection: "h", shapes, showlegend: true }), {
    edits: { shapePosition: editable },
    displaylogo: false,
    showTips: false,
    doubleClick: "autosize",
    modeBarButtons: [[...(editable ? ["select2d"] : []), "zoom2d", "pan2d"]],
  });
  node.on("plotly_selected", (event) => event?.range && setBounds(...[...event.range.x].sort((a, b) => a - b)));
  node.on("plotly_relayout", (event) => {
    const moved = (number) => Object.keys(event).some((key) => key.startsWith(`shapes[${number}]`));
    const [start, end, base] = node.layout.shapes ?? [];
    // Near its ends a line is dragged by one end only; the end that moved counts.
    const time = ({ x0, x1 }, i) => (Math.abs(x0 - bounds[i]) > Math.abs(x1 - bounds[i]) ? x0 : x1);
    if (moved(0) || moved(1)) return setBounds(...[start, end].map(time));
    if (moved(2)) return setBaseline(peaks, [base.y0, base.y1]);
    if (event["yaxis.autorange"]) ownHeights = {};
    if ("yaxis.range[0]" in event) ownHeights = { trace, range: [event["yaxis.range[0]"], event["yaxis.range[1]"]] };
    followZoom(event);
  });
}
