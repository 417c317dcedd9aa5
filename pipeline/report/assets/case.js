// A case report draws everything at once, since it is for printing. Negatives come last.

(async () => {
  const sections = [];
  let sample = "";
  for (const analyte of DATA.drawn) {
    const [result] = (await source.get(`analyte:${analyte}`)).results;
    sample = result.sample;
    sections.push([result.verdict === "not_detected", await evidence(analyte, sample, true)]);
  }
  if (!sections.length) return;
  sections.sort((a, b) => a[0] - b[0]);
  document.getElementById("evidence").append(
    el("h2", {}, W.evidence),
    el("p", {}, el("small", {}, W.plot_key, " ", W.ours_note)),
    ...sections.map(([, section]) => section),
  );
  // Every printed page says whose it is. Each character is escaped, so the name stays text in CSS.
  const escaped = [...sample].map((letter) => `\\${letter.codePointAt(0).toString(16)} `).join("");
  document.head.append(el("style", {}, `@page { @top-right { content: "${escaped}"; font: 9px sans-serif; } }`));
})();
