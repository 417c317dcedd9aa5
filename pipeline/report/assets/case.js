// A case report draws its whole annex at once, since it is for printing. Negatives come last.

(async () => {
  const [standards, entries] = await unpacked(document.querySelector("script.packed"));
  for (const [name, injections] of standards) source.plain.set(`compound:${name}`, injections);
  const isNegative = ([, result]) => result.verdict === "not_detected";
  const sections = [];
  for (const [analyte, result, injections, curves] of entries.sort((a, b) => isNegative(a) - isNegative(b))) {
    source.plain.set(`compound:${analyte}`, injections);
    sections.push(await resultSection(analyte, result, true, curves));
  }
  const annex = document.getElementById("evidence");
  if (sections.length) annex.append(el("p", {}, el("small", {}, W.plot_key, " ", W.ours_note)), ...sections);
  annex.removeAttribute("aria-busy");
})();
