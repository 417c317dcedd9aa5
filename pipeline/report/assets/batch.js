// The batch report: nothing is drawn until it is asked for.

watchOverview(async (sample, analyte) => {
  const dialog = document.getElementById("detail");
  dialog.lastElementChild.replaceChildren(await evidence(analyte, sample));
  dialog.showModal();
  dialog.scrollTop = 0;
});

async function showCalibration() {
  const analyte = DATA.analytes[document.getElementById("analyte").selectedIndex];
  document.getElementById("calibration").replaceChildren(...(await calibrationView(analyte)));
}

document.getElementById("analyte").addEventListener("change", showCalibration);
document.getElementById("controls").addEventListener("click", (event) => {
  const [chosen, select] = [event.target.dataset.analyte, document.getElementById("analyte")];
  if (chosen === undefined) return;
  select.selectedIndex = chosen;
  showCalibration().then(() => select.scrollIntoView());
});
beforeLoaded(showCalibration);
