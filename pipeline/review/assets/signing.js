// Signatures, and their withdrawal.

function showSignatures() {
  const { signatures, reopened, faults } = state;
  byId("state").textContent = W[`badge_${state.state}`];
  byId("state").dataset.state = state.state;
  const lines = [
    ...faults.map((fault) => el("span", { class: "warning" }, fault)),
    ...signatures.map(([role, name, time, key]) => el("span", { title: key }, "✓ ", say(`signed_as_${role}`, { name, time: when(time) }))),
    ...reopened.map(([name, time, reason]) => el("span", { class: "hand" }, say("reopened_by", { name, time: when(time), reason }))),
  ];
  byId("signatures").replaceChildren(...lines);
  byId("signatures").hidden = !lines.length;
  byId("sign").textContent = signatures.length ? W.sign_reviewer : W.sign_analyst;
  byId("sign").hidden = state.state === "signed";
  byId("reopen").hidden = !signatures.length;
}

async function sign() {
  const name = user();
  if (!name) return;
  const { revision } = state;
  let { fingerprint, folder, names } = await ask(`api/key?${new URLSearchParams({ name })}`);
  const open = new Set(state.causes.flatMap(({ places }) => places.filter((place) => !place[3]).map((place) => JSON.stringify(place))));
  const secret = (label, key) => field(label, key, { type: "password", autocomplete: "new-password" });
  const content = [
    el("p", {}, say("sign_note", { name })),
    open.size > 0 && el("p", { class: "turned" }, say("still_open", { count: open.size })),
    el("p", {}, fingerprint ? say("your_key", { fingerprint }) : say("new_key", { name, folder })),
    !fingerprint && names.length > 0 && el("p", {}, say("other_keys", { names: names.join(", ") })),
    secret(W.passphrase, "passphrase"),
    !fingerprint && secret(W.passphrase_again, "again"),
  ];
  openDialog(plain(byId("sign").textContent), content, async ({ passphrase, again }) => {
    const who = { user: name, passphrase: passphrase.value };
    if (!fingerprint && again.value !== passphrase.value) throw new Error(W.passphrases_differ);
    fingerprint ??= (await ask("api/key", who)).fingerprint;
    return ask("api/sign", { revision, ...who });
  });
}

function reopen() {
  propose(plain(W.reopen), () => ({ action: "reopen" }), { options: el("p", {}, W.reopen_note), why: W.reason, previewed: false });
}
