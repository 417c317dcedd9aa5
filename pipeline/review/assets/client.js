// Requests to the server, which judges. The page shows what it says and sends what the analyst does.

const TOKEN = new URLSearchParams(location.search).get("token");
const byId = (id) => document.getElementById(id);
const say = (key, values) => W[key].replace(/\{(\w+)\}/g, (_, name) => values[name]);
const when = (time) => `${time.slice(0, 16).replace("T", " ")} UTC`;
const button = (onclick, attributes, ...children) => Object.assign(el("button", { type: "button", ...attributes }, children), { onclick });

// What is shown: one compound, as part of an analyte, and one of its injections.
const at = { analyte: DATA.analytes[0], compound: DATA.analytes[0], file: null, ion: null };
let state;

async function ask(path, body) {
  const headers = { "X-Token": TOKEN, "Content-Type": "application/json" };
  const options = body ? { method: "POST", headers, body: JSON.stringify(body) } : { headers };
  const response = await fetch(path, options).catch(() => Promise.reject(new Error(W.server_gone)));
  const answer = await response.json().catch(() => ({ error: response.statusText }));
  if (!response.ok) throw Object.assign(new Error(answer.error), { stale: [409, 423].includes(response.status) });
  return answer;
}

// The report's sections are slow to render, and are fetched only when one is opened.
const askState = () => ask("api/state?sections=false");
const askChange = (change) => ask("api/change?sections=false", change);

// Answers are kept until the state changes.
function fetched(route, query) {
  const path = `api/${route}?${new URLSearchParams(query)}`;
  if (!source.plain.has(path)) source.plain.set(path, ask(path));
  return source.plain.get(path);
}

source.get = (key) => fetched("data", { key });

function tell(text, isFault = false) {
  Object.assign(byId("message"), { textContent: text, hidden: !text, className: isFault ? "warning" : "" });
}

let turn = Promise.resolve();
let waiting = 0;

// One thing at a time, in the order asked. After a refusal the page shows the true state again.
function act(step) {
  waiting++;
  document.body.setAttribute("aria-busy", "true");
  turn = turn.then(async () => {
    try {
      await step();
    } catch (error) {
      tell(error.message, true);
      await askState().then(adopt).catch(() => {});
    }
    document.body.setAttribute("aria-busy", String(--waiting > 0));
  });
}

function choices(select, pairs, chosen) {
  select.replaceChildren(...pairs.map(([value, text]) => el("option", { value }, text)));
  select.value = chosen;
}

const samePerson = (...names) => new Set(names.map((name) => name.normalize("NFKC").toLowerCase().replace(/\s/g, ""))).size === 1;

// The name in the bar. Without one, the user is sent there.
function user() {
  const name = byId("user").value.trim();
  if (!name) {
    tell(W.name_first, true);
    byId("user").focus();
  }
  return name;
}
