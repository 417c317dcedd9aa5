// The analyte's calibration, with its calibrators and QCs to exclude or put back.

function showCurveSettings({ curve }) {
  byId("curve").hidden = !curve;
  for (const name of ["model", "weighting"]) Object.assign(byId(name), { value: curve?.[name], disabled: state.signatures.length > 0 });
}

async function showCalibration({ calibrations }) {
  const { analyte } = at;
  const row = ([point, accuracy]) => {
    const outcome = point.excluded ? W.excluded : point.passed === null ? "" : point.passed ? "✓" : "✗";
    const lines = (make) => point.files.map((file) => el("div", {}, make(file)));
    const toggle = (file) => button(() => toggleExclusion(file, analyte), state.signatures.length ? { disabled: "" } : {}, isExcluded(file, analyte) ? W.include_point : W.exclude_point);
    const values = [
      lines((file) => button(() => showFile(file), { title: W[`type_${INJECTIONS.get(file).type}`] }, file)),
      figure(point.nominal, 4),
      accuracy || "–",
      [el("span", { title: point.excluded }, outcome), point.set_by_hand && el("span", { class: "hand", title: W.by_hand }, " ✎")],
      lines(toggle),
    ];
    return cells("td", values, { class: point.passed === false && !point.excluded ? "failed" : "", "data-file": point.files[0] });
  };
  const table = ({ name, points }) => el("table", {}, name ? el("caption", {}, name) : null, cells("th", [W.file, W.nominal, W.accuracy, W.outcome, ""]), points.map(row));
  byId("points").replaceChildren(...calibrations.filter(({ points }) => points.length).map(table));
  byId("calibration").replaceChildren(...(await calibrationView(analyte)));
}
