// The changes that an analyst can make. Each is previewed, and asks for a reason of its own.

const verdictText = ({ verdict, amount }) => `${W[verdict]}${amount && verdict === "detected" ? ` · ${amount}` : ""}`;

function previewOf({ where, what, turned, amounts, left, replaces }) {
  const line = ([old, now]) => el("li", {}, `${old.sample} · ${TITLES.get(old.analyte)}${W.colon}${verdictText(old)} → `, el("b", {}, verdictText(now)));
  const folded = (key, items, count = items.length) => count > 0 && el("details", items.length <= 4 ? { open: "" } : {}, el("summary", {}, say(key, { count })), el("ul", {}, items));
  const stay = left.map(([why, files]) => el("li", {}, why, el("small", { class: "files" }, files.join(", "))));
  const question = [el("b", {}, say("verdicts_turn", { count: turned.length })), el("ul", {}, turned.map(line)), tick(W.confirm_turn, "turn", { required: "" })];
  return el(
    "div",
    {},
    el("p", { class: "what" }, el("b", {}, where), el("br"), what),
    turned.length > 0 && el("div", { class: "turned" }, question),
    folded("amounts_change", amounts.map(line)),
    folded("left_alone", stay, left.flatMap(([, files]) => files).length),
    replaces.length > 0 && el("div", { class: "turned" }, tick(say("replace_other", { names: replaces.join(", ") }), "replace", { required: "" })),
    !turned.length && !amounts.length && el("p", {}, W.no_result_changes),
  );
}

// `details(fields)` gives the request. It is previewed again when one of the `options` changes.
function propose(title, details, { options = [], questions = [], why = W.why_changed, previewed = true } = {}) {
  const name = user();
  if (!name) return act(showInjection);
  const { revision } = state;
  const request = (fields) => ({ revision, user: name, reason: fields.reason.value, ...details(fields) });
  const [choice, effect] = [el("div", {}, options), el("div", { id: "effect" })];
  let seen = !previewed;
  const look = async (fields) => {
    seen = false;
    effect.replaceChildren(el("p", {}, W.working));
    const preview = await ask("api/preview", request(fields)).finally(() => effect.replaceChildren());
    effect.replaceChildren(previewOf(preview));
    seen = true;
  };
  // What the analyst has not seen previewed is not sent.
  const submit = async (fields) => (seen ? askChange(request(fields)) : look(fields).then(() => Promise.reject(new Error(W.look_again))));
  const within = openDialog(title, [choice, effect, questions, field(why, "reason")], submit);
  if (previewed) (choice.onchange = () => within(look))();
}

function setBounds(start_min, end_min) {
  const { file, compound } = at;
  const others = [...chosen].filter((other) => other !== file);
  const all = [...tileFiles];
  const options = [
    radio(W.scope_this, "scope", "this", others.length ? {} : { checked: "" }),
    others.length > 0 && radio(say("scope_chosen", { count: others.length }), "scope", "chosen", { checked: "" }),
    radio(say("scope_all", { count: all.length }), "scope", "all"),
    tick(W.follow_drift, "drift", { checked: "" }),
    tick(W.new_peaks, "new_peaks"),
  ];
  const details = ({ scope, drift, new_peaks }) => {
    const files = { this: [], chosen: others, all }[scope.value];
    drift.parentNode.hidden = new_peaks.parentNode.hidden = !files.length;
    return { action: "set_peak", file, analyte: compound, start_min, end_min, files, follow_drift: drift.checked, new_peaks: new_peaks.checked };
  };
  showProposedBounds(start_min, end_min);
  propose(W.set_bounds, details, { options });
}

// The other ions keep the baselines that were set by hand.
function setBaseline(peaks, levels) {
  const { file, compound, ion } = at;
  const own = peaks.find((peak) => peak.ion === ion);
  const kept = peaks.filter((peak) => peak.area && peak.flags.includes("manual_baseline"));
  const baselines = Object.fromEntries([...kept.map((peak) => [peak.ion, [peak.baseline_start, peak.baseline_end]]), [ion, levels]]);
  propose(`${W.set_baseline} · ${word(ion)}`, () => ({ action: "set_peak", file, analyte: compound, start_min: own.start_min, end_min: own.end_min, baselines }));
}

function markNoPeak() {
  const { file, compound } = at;
  propose(W.set_no_peak, () => ({ action: "no_peak", file, analyte: compound }));
}

// An empty `analyte` stands for all of them.
const isExcluded = (file, analyte) => INJECTIONS.get(file).excluded.some((name) => name === "" || name === analyte);
const exclusionWords = (file, analyte) => W[`${isExcluded(file, analyte) ? "include" : "exclude"}_${analyte ? "here" : "injection"}`];
const plain = (label) => label.replace(/ \(\w\)$|…$/, "");

function toggleExclusion(file, analyte) {
  const action = isExcluded(file, analyte) ? "include" : "exclude";
  propose(plain(exclusionWords(file, analyte)), () => ({ action, file, analyte }));
}

function setCurve(settings) {
  const { analyte } = at;
  propose(W.change_curve, () => ({ action: "set_curve", analyte, ...settings }));
}

function judge({ sample, analyte }) {
  const options = [
    el("p", {}, el("b", {}, `${sample} · ${TITLES.get(analyte)}`), el("br"), W.settle_note),
    ["detected", "not_detected"].map((verdict) => radio(W[verdict], "verdict", verdict)),
  ];
  propose(W.settle, (fields) => ({ action: "judge", sample, analyte, verdict: fields.verdict.value }), { options, why: W.justification, previewed: false });
}

// Within the queue, it goes on to the next.
async function markReviewed({ sample, analyte }) {
  const name = user();
  const next = listedCauses().flatMap(stopsOf).some(isHere) && neighbour(1);
  if (!name) return;
  const answer = await askChange({ revision: state.revision, user: name, reason: "", action: "reviewed", sample, analyte });
  if (next) await moveTo(next);
  await adopt(answer);
}

function markAllReviewed(cause) {
  const results = markableTogether(cause);
  const [[sample, analyte]] = results;
  const options = el("p", {}, el("b", {}, causeTitle(cause)), el("br"), whyOf(cause), el("br"), W.mark_all_note);
  propose(plain(say("mark_all", { count: results.length })), () => ({ action: "reviewed", sample, analyte, results }), { options, why: W.reason, previewed: false });
}

const stepText = ({ name, where }) => `${name} · ${where}`;

function undo(done) {
  const options = el("p", {}, [done.user, when(done.time), done.detail, done.reason].filter(Boolean).join(" · "));
  const questions = samePerson(done.user, byId("user").value) ? [] : tick(say("undo_other", { name: done.user }), "other", { required: "" });
  propose(W.undo + W.colon + stepText(done), () => ({ action: "undo", step: done.step }), { options, questions });
}

function saveProfile() {
  const [{ compound }, { revision }] = [at, state];
  const content = [el("p", {}, say("profile_note", { compound: TITLES.get(compound) })), field(W.profile_file, "path", { value: state.profile })];
  openDialog(plain(W.save_profile), content, async ({ path }) => tell((await ask("api/profile", { revision, compound, path: path.value })).saved));
}
