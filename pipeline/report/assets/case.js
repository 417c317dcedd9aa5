// A case report's annex. It is for printing, so all is drawn at once, and each check takes one row.

// Injections go by their number in the table of inputs.
const NUMBERS = new Map(DATA.injections.map(([file], place) => [file, place + 1]));
const cited = (files) => files.length > 0 && el("small", {}, `[${files.map((file) => NUMBERS.get(file)).join(", ")}]`);

function grouped(items, keyOf) {
  const groups = new Map();
  for (const item of items) groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item]);
  return [...groups.values()];
}

function checkRow(checks) {
  const value = (same) => [el("span", {}, same[0].value), "\u00a0", cited(same.map((c) => c.file).filter(Boolean)), " "];
  const values = (alike) => el("span", { class: "values" }, alike[0].detail && el("small", {}, alike[0].detail, W.colon), grouped(alike, (c) => c.value).map(value));
  const { name, limit, outcome, clause, kind } = checks[0];
  return cells("td", [name, grouped(checks, (c) => c.detail).map(values), limit, outcome, clause], { class: kind });
}

async function annexSection(analyte, result, curves) {
  const figures = await plots(analyte, result, result.verdict !== "not_detected", curves);
  for (const node of figures.querySelectorAll("[data-file]")) node.firstChild.prepend(cited([node.dataset.file]), " ");
  const rows = checksOf(result).flatMap((checks) => grouped(checks, (c) => [c.name, c.limit, c.kind, c.clause].join("\n")));
  return el(
    "section",
    { class: result.verdict },
    el("header", {}, el("h3", {}, `${result.sample} · ${TITLES.get(analyte)}`), headline(result)),
    grounds(result),
    figures,
    workings(result),
    tableOf([W.check, W.values_by_injection, W.limit, W.outcome, W.clause], rows.map(checkRow), { class: "checks" }),
  );
}

beforeLoaded(async () => {
  const [standards, entries] = await unpacked(document.querySelector("script.packed"));
  for (const [name, injections] of standards) source.plain.set(`compound:${name}`, injections);
  const isNegative = ([, result]) => result.verdict === "not_detected";
  const sections = [];
  for (const [analyte, result, injections, curves] of entries.sort((a, b) => isNegative(a) - isNegative(b))) {
    source.plain.set(`compound:${analyte}`, injections);
    sections.push(await annexSection(analyte, result, curves));
  }
  const annex = document.getElementById("evidence");
  annex.replaceChildren();
  if (sections.length) annex.append(el("p", {}, el("small", {}, W.plot_key, " ", W.number_key, " ", W.ours_note)), ...sections);
  annex.removeAttribute("aria-busy");
});
