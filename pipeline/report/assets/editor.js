// The trace on which bounds are set, drawn by plotly.js.

// Calls `setBounds(start, end)` when a bound is dragged, or the pointer is dragged across a peak.
async function drawEditor(node, { traces, expected, width }, peaks, setBounds) {
  Plotly.purge(node);
  node.replaceChildren();
  if (!traces.length) return node.append(el("p", {}, peaks.length ? W.no_traces : W.not_acquired));
  const first = peaks[0]?.area ? peaks[0] : null;
  const lines = traces.map(([ion, x, y], i) => ({
    x,
    y,
    name: word(ion).replace(">", " → "),
    mode: "lines",
    line: { color: INKS[i % INKS.length], width: 1.4, dash: ["solid", "dash", "dot", "dashdot"][i % 4] },
  }));
  const baselines = peaks
    .filter((peak) => peak.area && peak.baseline_start !== null)
    .map((peak) => ({
      x: [peak.start_min, peak.end_min],
      y: [peak.baseline_start, peak.baseline_end],
      mode: "lines",
      line: { color: "#222", width: 1 },
      showlegend: false,
      hoverinfo: "skip",
    }));
  const bounds = first ? [first.start_min, first.end_min] : [];
  const range = span([expected - 8 * width, expected + 8 * width, ...bounds], 0.05);
  const shown = traces.flatMap(([, x, y]) => y.filter((_, i) => x[i] >= range[0] && x[i] <= range[1]));
  const shapes = bounds.map((time) => ({ type: "line", x0: time, x1: time, yref: "paper", y0: 0, y1: 1, line: { color: "#b3261e", width: 3 } }));
  await Plotly.newPlot(
    node,
    [...lines, ...baselines],
    {
      height: 320,
      margin: { l: 60, r: 10, t: 26, b: 40 },
      xaxis: { title: { text: W.minutes }, range },
      yaxis: { range: span(shown, 0.06) },
      legend: { orientation: "h", x: 0, y: 1.1 },
      dragmode: "select",
      selectdirection: "h",
      shapes,
    },
    { edits: { shapePosition: true }, displaylogo: false, responsive: true, modeBarButtons: [["select2d", "zoom2d", "pan2d", "autoScale2d"]] },
  );
  node.on("plotly_selected", (event) => event?.range && setBounds(...[...event.range.x].sort((a, b) => a - b)));
  node.on("plotly_relayout", (event) => {
    if (!Object.keys(event).some((key) => key.startsWith("shapes["))) return;
    // Near its ends a line is dragged by one end only; the end that moved counts.
    const moved = ({ x0, x1 }, i) => (Math.abs(x0 - bounds[i]) > Math.abs(x1 - bounds[i]) ? x0 : x1);
    setBounds(...node.layout.shapes.map(moved));
  });
}
