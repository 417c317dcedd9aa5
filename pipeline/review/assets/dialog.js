// The dialog in which an action is confirmed. It is built anew each time, so nothing typed carries over.

const field = (label, name, more = {}) => el("label", {}, label, el("input", { type: "text", name, required: "", autocomplete: "off", ...more }));
const tick = (label, name, more = {}) => el("label", {}, el("input", { type: "checkbox", name, ...more }), " ", label);
const radio = (label, name, value, more = {}) => el("label", {}, el("input", { type: "radio", name, value, required: "", ...more }), " ", label);

// Calls `submit(fields)` on confirmation. A refusal shows in the dialog, which stays open.
// Gives a function that runs any other step in the same way.
function openDialog(title, content, submit) {
  const dialog = byId("asking");
  const fault = el("p", { class: "warning", role: "alert", hidden: "" });
  const buttons = el("p", { class: "row" }, button(() => dialog.close(), {}, W.cancel), el("button", { id: "confirm" }, W.confirm));
  const form = el("form", {}, el("h3", {}, title), content, fault, buttons);
  const within = (step) =>
    act(async () => {
      if (!(dialog.open && form.isConnected)) return;
      fault.hidden = true;
      try {
        await step(form.elements);
      } catch (error) {
        if (error.stale) dialog.close();
        if (!dialog.open) throw error;
        Object.assign(fault, { textContent: error.message, hidden: false });
      }
    });
  form.onsubmit = (event) => {
    event.preventDefault();
    within(async (fields) => {
      // A preview that came after the key was pressed may have added a question.
      if (!form.reportValidity()) return;
      const next = await submit(fields);
      dialog.close(next ? "done" : "");
      if (next) await adopt(next);
    });
  };
  dialog.onclose = () => {
    if (dialog.open) return;
    dialog.replaceChildren();
    if (!dialog.returnValue) act(showInjection); // a bound that was dragged goes back to its place
  };
  tell("");
  dialog.returnValue = "";
  dialog.replaceChildren(form);
  if (!dialog.open) dialog.showModal();
  form.querySelector("input:is([type=text], [type=password])")?.focus();
  return within;
}
