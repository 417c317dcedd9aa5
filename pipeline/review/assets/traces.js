// What the plots share: the library, the zoom of each compound, and the scale.

// It loads beside the page, so that the grid does not wait for it.
let plotlyLoaded;
function plotly() {
  plotlyLoaded ??= new Promise((resolve, reject) => {
    const script = el("script", { src: `plotly.js?token=${TOKEN}` });
    document.head.append(Object.assign(script, { onload: resolve, onerror: () => reject(new Error(W.server_gone)) }));
  });
  return plotlyLoaded;
}

const zooms = new Map();
// The two instruments of an assay have their own times.
const zoomKey = () => JSON.stringify([at.compound, INJECTIONS.get(at.file).assay]);
const ionTitle = (ion) => word(ion).replace(">", " → ");

// The times that all plots of the compound show. It is chosen once, so a change does not move it.
function timeRange(seen) {
  if (!zooms.has(zoomKey())) {
    const middle = (values) => values.sort((a, b) => a - b)[values.length >> 1];
    const sketches = tileFiles.map((file) => seen.get(file)?.sketch).filter(Boolean);
    if (!sketches.length) return [0, 1];
    const [time, width] = ["expected", "width"].map((key) => middle(sketches.map((sketch) => sketch[key])));
    const bounds = tileFiles.flatMap((file) => seen.get(file)?.peaks.flatMap((peak) => [peak.start_min, peak.end_min]) ?? []);
    zooms.set(zoomKey(), span([time - 5 * width, time + 5 * width, ...bounds], 0.04));
  }
  return zooms.get(zoomKey());
}

// Null goes back to the whole.
function zoomTo(range) {
  if (range && !(range[1] - range[0] > 1e-4)) return;
  const key = zoomKey();
  act(() => {
    if (range) zooms.set(key, range);
    else zooms.delete(key);
    return show();
  });
}

// Calls `zoomTo` when plotly's own tools moved the time axis.
function followZoom(event) {
  if (event["xaxis.autorange"]) zoomTo(null);
  else if ("xaxis.range[0]" in event) zoomTo([event["xaxis.range[0]"], event["xaxis.range[1]"]]);
}

function heightRange(traces, [first, last]) {
  const [low, high] = span(traces.flatMap((points) => points.filter(([t]) => t >= first && t <= last).map((point) => point[1])), 0);
  const room = (high - low) / Number(byId("magnify").value);
  return [low - 0.06 * room, low + 1.06 * room];
}

// The outline of what was integrated: along the trace, and back along the baseline.
function areaOutline(points, peak) {
  if (!peak?.area || peak.baseline_start === null) return [];
  const edge = (time) => {
    const after = Math.max(points.findIndex(([t]) => t >= time), 1);
    const [[t0, y0], [t1, y1]] = [points[after - 1], points[after]];
    return [time, y0 + (y1 - y0) * Math.min(Math.max((time - t0) / (t1 - t0), 0), 1)];
  };
  const inside = points.filter(([t]) => t > peak.start_min && t < peak.end_min);
  if (!inside.length) return [];
  return [[peak.start_min, peak.baseline_start], edge(peak.start_min), ...inside, edge(peak.end_min), [peak.end_min, peak.baseline_end]];
}

const xy = (points) => ({ x: points.map((point) => point[0]), y: points.map((point) => point[1]) });

function plotLayout(node, times, heights, more) {
  return {
    width: node.clientWidth,
    height: node.clientHeight,
    margin: { l: 48, r: 8, t: 22, b: 22 },
    font: { size: 11 },
    xaxis: { range: [...times], ticksuffix: " min", showticksuffix: "last" },
    yaxis: { range: [...heights], zeroline: false },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", itemclick: false, itemdoubleclick: false },
    ...more,
  };
}
