// The queue: one entry for each cause, which opens into the results that it bears on.

const isDone = ({ places }) => places.length > 0 && places.every((place) => place[3]);
const FILTERS = {
  open: (cause) => !isDone(cause),
  ...Object.fromEntries(["batch", "inconclusive", "look", "by_hand", "detected"].map((kind) => [kind, (cause) => cause.kind === kind])),
  done: isDone,
};
let filter = "open";
let cursor = null; // the key of the cause that was last chosen

const keyOf = ({ kind, why, analytes }) => JSON.stringify([kind, why || analytes]);
const whyOf = (cause) => cause.why || W[`cause_${cause.kind}`];

function causeTitle({ places, analytes }) {
  const samples = [...new Set(places.map(([sample]) => sample))];
  const few = (names, key) => (names.length > 2 ? say(key, { count: names.length }) : names.join(", "));
  const titles = analytes.map((name) => TITLES.get(name) ?? name);
  return [few(samples, "count_samples"), few(titles, "count_analytes")].filter(Boolean).join(" · ") || W.whole_batch;
}

function listedCauses() {
  const text = byId("find").value.trim().toLowerCase();
  const words = (cause) => [whyOf(cause), ...cause.places.map(([sample]) => sample), ...cause.analytes.flatMap((name) => [name, TITLES.get(name)])];
  return state.causes.filter((cause) => FILTERS[filter](cause) && (!text || words(cause).join("\n").toLowerCase().includes(text)));
}

// A stop is a result of a cause, or a cause that has none.
const stopsOf = (cause) => (cause.places.length ? cause.places : [null]).map((place) => ({ cause, place }));
const isShown = (place) => place[1] === at.analyte && place[0] === sampleOf(at.file);
const isHere = ({ cause, place }) => keyOf(cause) === cursor && (!place || isShown(place));

// A mark settles the whole result, so a broad cause leaves out those that also have a narrower one.
function markableTogether({ places }) {
  const narrower = new Set(state.causes.flatMap((other) => (other.places.length < places.length ? other.places.map(String) : [])));
  return places.filter((place) => !place[3] && !narrower.has(String(place))).map((place) => place.slice(0, 2));
}

function neighbour(by) {
  const stops = listedCauses().flatMap(stopsOf);
  const own = stops.findIndex(isHere);
  return own < 0 ? (stops.find(({ cause }) => keyOf(cause) === cursor) ?? stops[0]) : stops[own + by];
}

async function moveTo({ cause, place }) {
  cursor = keyOf(cause);
  if (place) return aim(place[0], place[1]);
  const [analyte] = cause.analytes;
  if (DATA.analytes.includes(analyte)) Object.assign(at, { analyte, compound: analyte });
}

const visit = (stop) => stop && moveTo(stop).then(show);

function showQueue() {
  const chip = ([name, holds]) => {
    const count = state.causes.filter(holds).length;
    const choose = () => ((filter = name), showQueue());
    return (count > 0 || name === filter || name === "open") && button(choose, { "aria-pressed": name === filter, "data-filter": name }, `${W[`filter_${name}`]} ${count}`);
  };
  const current = (stop) => (isHere(stop) ? { "aria-current": "true" } : {});
  const mark = ([, , verdict, settled]) => (settled ? "✓" : MARKS[verdict]);
  const entry = (cause) => {
    const [stops, here] = [stopsOf(cause), keyOf(cause) === cursor];
    const first = stops.find(({ place }) => !place?.[3]) ?? stops[0];
    const done = cause.places.filter((place) => place[3]).length;
    const count = stops.length > 1 ? `${done}/${stops.length}` : first.place && mark(first.place);
    const head = [el("span", { class: "count" }, count), el("b", {}, causeTitle(cause)), el("small", {}, whyOf(cause), here && cause.action && ` ${cause.action}`)];
    const together = here && !state.signatures.length ? markableTogether(cause).length : 0;
    const line = (stop) => el("li", {}, button(() => act(() => visit(stop)), current(stop), `${mark(stop.place)} ${stop.place[0]} · ${TITLES.get(stop.place[1])}`));
    return el(
      "li",
      { "data-kind": cause.kind, class: here ? "here" : "" },
      button(() => act(() => visit(first)), stops.length > 1 ? {} : current(first), head),
      here && stops.length > 1 && el("ol", {}, stops.map(line)),
      together > 1 && button(() => act(() => markAllReviewed(cause)), { id: "mark_all" }, say("mark_all", { count: together })),
    );
  };
  byId("filters").replaceChildren(...Object.entries(FILTERS).map(chip).filter(Boolean));
  const entries = listedCauses().map(entry);
  byId("queue").replaceChildren(...(entries.length ? entries : [el("p", {}, W.queue_empty)]));
  const results = byId("queue").querySelector("ol");
  if (results) keepInView(results);
  keepInView(byId("queue"), ".here");
}

// Scrolls the list, and not the page.
function keepInView(list, selector = "[aria-current]") {
  const current = list.querySelector(selector);
  if (!current) return;
  const lowest = current.offsetTop + current.offsetHeight + 4 - list.clientHeight;
  list.scrollTop = Math.min(Math.max(list.scrollTop, lowest), current.offsetTop - 4);
}
