// One compound across all injections, side by side or laid over each other.

const TYPE_INKS = { sample: INKS[0], calibrator: INKS[2], qc: INKS[3], spike: "#8a6d00", standard: "#0b7f8c" };
const TILE_LETTERS = 14;
const chosen = new Set();
let tileFiles = [];
let view = "grid";

function tracesOf({ peaks, sketch }) {
  return peaks.map((peak) => (sketch?.traces[peak.ion] ? unpackTrace(sketch.traces[peak.ion]) : []));
}

async function showInjections(seen, figures) {
  const times = timeRange(seen);
  const drawn = tileFiles.map((file) => {
    const own = seen.get(file) ?? { peaks: [] };
    const [traces, place] = [tracesOf(own), own.peaks.findIndex((peak) => peak.ion === at.ion)];
    return { file, traces, place, peak: own.peaks[place] };
  });
  const common = byId("scale").value === "same" && heightRange(drawn.map(({ traces, place }) => traces[place] ?? []), times);
  for (const own of drawn) own.heights = common || heightRange([own.traces[own.place] ?? []], times);
  // To its own scale the noise of a negative would look like peaks, so it gets that of the weakest one.
  const room = ({ heights }) => heights[1] - heights[0];
  const weakest = Math.min(...drawn.filter(({ peak }) => peak?.area).map(room));
  for (const own of drawn.filter((each) => room(each) < weakest && weakest < Infinity)) {
    const low = own.heights[0] - (weakest - room(own)) / 20;
    own.heights = [low, low + weakest];
  }
  for (const name of ["grid", "overlay"]) byId(`as_${name}`).setAttribute("aria-pressed", view === name);
  byId("range").textContent = drawn.some(({ traces }) => traces[0]?.length) ? `${times[0].toFixed(2)}–${times[1].toFixed(2)} min` : "";
  byId("tiles").hidden = view !== "grid";
  byId("overlay").hidden = view === "grid";
  showChosen();
  if (view !== "grid") return drawOverlay(drawn, times, common);
  const names = shortNames(tileFiles);
  byId("tiles").replaceChildren(...drawn.map((own, i) => tile(own, names[i], times, figures)));
  keepInView(byId("tiles"));
}

function showChosen() {
  Object.assign(byId("clear"), { hidden: !chosen.size, textContent: say("clear_chosen", { count: chosen.size }) });
}

const showFile = (file) => act(() => ((at.file = file), show()));

// Long names tend to begin alike, with a date or a plate. A tile has room for what tells them apart.
function shortNames(files) {
  const names = files.map((file) => file.replace(/\.[a-z]+(\.gz)?$/i, ""));
  const isCommon = (start) => names.filter((name) => name.startsWith(start)).length > Math.max(names.length / 3, 1);
  return names.map((name) => {
    if (name.length <= TILE_LETTERS) return name;
    const ends = [...name.matchAll(/[-_ ./#](?=.)/g)].map(({ index }) => index + 1);
    const from = Math.min(ends.findLast((end) => isCommon(name.slice(0, end))) ?? 0, name.length - TILE_LETTERS + 1);
    const rest = from ? `…${name.slice(from)}` : name;
    return rest.length > TILE_LETTERS ? `${rest.slice(0, TILE_LETTERS - 5)}…${rest.slice(-4)}` : rest;
  });
}

function tile(own, name, times, figures) {
  const { file, peak } = own;
  const { type } = INJECTIONS.get(file);
  const result = figures.resultOf(file);
  const box = el("input", { type: "checkbox", "aria-label": say("choose", { file }), ...(chosen.has(file) && { checked: "" }) });
  box.onclick = (event) => {
    event.stopPropagation();
    chosen[box.checked ? "add" : "delete"](file);
    showChosen();
  };
  const area = !peak ? W.not_acquired : peak.area ? figure(peak.area) : W.no_peak;
  const node = el(
    "div",
    { class: `tile ${result?.verdict ?? "control"}${isExcluded(file, at.analyte) ? " excluded" : ""}`, "data-file": file, ...(file === at.file && { "aria-current": "true" }) },
    el("div", {}, el("b", { title: file }, name), box),
    tilePlot(own, times),
    el("div", {}, el("span", {}, result ? `${MARKS[result.verdict]} ${W[result.verdict]}` : W[`type_${type}`]), el("span", {}, peak?.flags.includes("manual") && el("span", { class: "hand", title: W.by_hand }, "✎ "), area)),
  );
  node.onclick = () => showFile(file);
  return node;
}

function tilePlot({ traces, place, peak, heights: [low, high] }, [first, last]) {
  const path = (points) => points.map(([t, y], i) => `${i ? "L" : "M"}${((1000 * (t - first)) / (last - first)).toFixed(0)} ${((1000 * (high - y)) / (high - low)).toFixed(0)}`).join("");
  const outline = areaOutline(traces[place] ?? [], peak);
  const colour = (i) => INKS[i % INKS.length];
  const band = svg("rect", { height: 1000, width: 0, fill: "#0002" });
  const node = svg(
    "svg",
    { viewBox: "0 0 1000 1000", preserveAspectRatio: "none", "data-from": first, "data-to": last },
    outline.length > 0 && svg("path", { class: "area", d: `${path(outline)}Z`, fill: colour(place), "fill-opacity": 0.25, stroke: "#222", "stroke-width": 0.6 }),
    traces.map((points, i) => svg("path", { d: path(points), fill: "none", stroke: colour(i), "stroke-opacity": i === place ? 1 : 0.45 })),
    band,
  );
  const share = (event) => (event.clientX - node.getBoundingClientRect().left) / node.getBoundingClientRect().width;
  node.onpointerdown = (down) => {
    const dragged = (event) => [share(down), Math.min(Math.max(share(event), 0), 1)].sort((a, b) => a - b);
    node.setPointerCapture(down.pointerId);
    node.onpointermove = (move) => {
      const [from, to] = dragged(move);
      fill(band, { x: 1000 * from, width: 1000 * (to - from) }, []);
    };
    node.onpointerup = node.onpointercancel = (up) => {
      node.onpointermove = null;
      if (up.type === "pointerup" && Math.abs(up.clientX - down.clientX) > 6) zoomTo(dragged(up).map((part) => first + part * (last - first)));
    };
  };
  return node;
}

// Injections of one type are one line with breaks, which plotly draws far faster than a line for each.
async function drawOverlay(drawn, times, common) {
  await plotly();
  const node = byId("overlay");
  const line = (name, members, style) => {
    const points = members.flatMap(({ file, traces, place, heights: [low, high] }) => {
      const scaled = (y) => (common ? y : (100 * (y - low - (high - low) / 20)) / (high - low));
      return [...(traces[place] ?? []).map(([t, y]) => [t, scaled(y), file]), [null, null, file]];
    });
    return { ...xy(points), customdata: points.map((point) => point[2]), name, mode: "lines", hovertemplate: "%{customdata}<extra></extra>", ...style };
  };
  // plotly reads a few tags in its labels, and a file's name is the user's text.
  const guarded = drawn.map((own) => ({ ...own, file: el("i", {}, own.file).innerHTML, name: own.file }));
  const types = [...new Set(tileFiles.map((file) => INJECTIONS.get(file).type))];
  const lines = types.map((type) =>
    line(W[`type_${type}`], guarded.filter(({ name }) => INJECTIONS.get(name).type === type), { opacity: 0.6, line: { width: 1, color: TYPE_INKS[type] ?? "#888" } }),
  );
  const shown = guarded.filter(({ name }) => name === at.file);
  lines.push(line(shown[0].file, shown, { line: { width: 2.5, color: "#b3261e" } }));
  const layout = plotLayout(node, times, common || [-4, 96], { dragmode: "zoom", hovermode: "closest" });
  Object.assign(layout.yaxis, { fixedrange: true, showticklabels: Boolean(common) });
  await Plotly.react(node, lines, layout, { displayModeBar: false, doubleClick: "autosize", showTips: false });
  node.removeAllListeners();
  node.on("plotly_relayout", followZoom);
  node.on("plotly_click", ({ points }) => showFile(guarded.find(({ file }) => file === points[0].customdata).name));
}
