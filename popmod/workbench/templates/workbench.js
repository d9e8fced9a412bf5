// The page keeps the edits and their history. Every number and chart comes from the server.
"use strict";
const token = new URLSearchParams(location.search).get("token");
const byId = (id) => document.getElementById(id);
const all = (selector) => [...document.querySelectorAll(selector)];
const make = (tag, properties) => Object.assign(document.createElement(tag), properties);

// Kept for the tab's life, so that reloading the page loses nothing.
const state = JSON.parse(sessionStorage.getItem(token)) ??
  { history: [{}], at: 0, pinned: null, year: null };
const edits = () => state.history[state.at];
let shown = { values: {}, errors: {}, idle: [], years: [] };
let known = {};
let busy = false;
let stale = false;
let sliding = null;
let typing = null;

async function ask(route, more = {}) {
  let response;
  try {
    response = await fetch(route, {
      method: "POST",
      headers: { "Content-Type": "application/json", "X-Token": token },
      body: JSON.stringify({ edits: edits(), ...more }),
    });
  } catch {
    throw new Error("The workbench has stopped, so what is shown does not follow your last edits.");
  }
  if (!response.ok) {
    const answer = await response.json().catch(() => ({ message: response.statusText }));
    throw new Error(answer.message);
  }
  return response;
}

function complain(message) {
  Object.assign(byId("problem"), { textContent: message, hidden: !message });
}

// One request is under way at a time, and the newest state always gets the last.
async function refresh() {
  sessionStorage.setItem(token, JSON.stringify(state));
  if (byId("solved")) byId("solved").textContent = "";
  stale = true;
  if (busy) return;
  busy = true;
  document.querySelector("main").setAttribute("aria-busy", "true");
  while (stale) {
    stale = false;
    try {
      shown = await (await ask("view", { pinned: state.pinned, year: state.year })).json();
      if (!stale) state.year = shown.year;
      // The server has escaped all text in these two.
      byId("results").innerHTML = shown.results;
      byId("seasons").innerHTML = shown.seasons;
      complain("");
    } catch (error) {
      complain(`${error.message}\nThe results below are from before the last edit.`);
    }
    showControls();
  }
  busy = false;
  document.querySelector("main").setAttribute("aria-busy", "false");
}

// A field keeps its last good text behind the new one, to stay in force if that is refused.
// A null value removes an edit. One drag of a slider is one step to undo.
function edit(changes, slider = null) {
  const next = { ...edits() };
  for (const [field, text] of Object.entries(changes)) {
    const earlier = (next[field] ?? []).slice(field in shown.errors ? 1 : 0);
    delete next[field];
    if (text !== null) next[field] = [text, ...earlier].slice(0, 3);
  }
  if (!slider || slider !== sliding) state.at += 1;
  sliding = slider;
  state.history.splice(state.at, Infinity, next);
  refresh();
}

function travel(step) {
  if (!state.history[state.at + step]) return;
  state.at += step;
  typing = sliding = null;
  refresh();
}

function fieldInput(field, label) {
  const input = make("input", { autocomplete: "off" });
  input.dataset.field = field;
  input.setAttribute("aria-label", label);
  return input;
}

function showGrid() {
  const body = document.querySelector("#quotas tbody");
  if (!body) return;
  while (body.rows.length > shown.years.length) body.deleteRow(-1);
  for (const year of shown.years.slice(body.rows.length)) {
    const row = body.insertRow();
    row.append(make("th", { textContent: year, scope: "row", className: "text" }));
    for (const { dataset: { category } } of all("[data-category]")) {
      const input = fieldInput(`quota|${year}|${category}`, `${category} quota in ${year}`);
      input.readOnly = year <= shown.present_year;
      row.insertCell().append(input);
    }
  }
}

function showChanges() {
  const wanted = Object.keys(edits()).filter((field) => field.startsWith("change|"));
  const listed = all("#changes input");
  for (const input of listed) if (!wanted.includes(input.dataset.field)) input.parentNode.remove();
  for (const field of wanted.filter((f) => !listed.some((input) => input.dataset.field === f))) {
    const [, year, rate, ages] = field.split("|");
    const name = all("#change option").find((option) => option.value === rate).textContent;
    const label = `${name}, ages ${ages}, from ${year}`;
    const remove = make("button", { textContent: "Remove", onclick: () => edit({ [field]: null }) });
    const item = make("li");
    item.append(make("span", { textContent: label }), fieldInput(field, label), remove);
    byId("changes").append(item);
  }
}

function showControls() {
  showGrid();
  showChanges();
  known = { ...known, ...shown.values };
  for (const old of all(".error")) old.remove();
  const textOf = (field) => edits()[field]?.[0] ?? known[field] ?? "";
  all("[data-field]").forEach((input, index) => {
    const { field } = input.dataset;
    const error = shown.errors[field];
    if (input !== typing && input.value !== textOf(field)) input.value = textOf(field);
    input.classList.toggle("edited", field in edits());
    input.setAttribute("aria-invalid", Boolean(error));
    input.setAttribute("aria-describedby", error ? `error-${index}` : "");
    if (error) {
      const message = { className: "error", id: `error-${index}`, role: "alert", textContent: error };
      input.parentNode.append(make("span", message));
    }
  });
  for (const slider of all("[data-slides]")) {
    const value = parseFloat(textOf(slider.dataset.slides));
    if (slider !== sliding && !Number.isNaN(value)) slider.value = value;
  }
  for (const note of all("[data-idle]")) note.hidden = !shown.idle.includes(note.dataset.idle);
  const refused = Object.keys(shown.errors).length;
  byId("status").textContent =
    (shown.status ?? "") + (refused ? ` Not applied: ${refused} marked in the controls.` : "");
  byId("undo").setAttribute("aria-disabled", state.at === 0);
  byId("redo").setAttribute("aria-disabled", state.at === state.history.length - 1);
  byId("pin").setAttribute("aria-pressed", state.pinned !== null);
  byId("pin").textContent = state.pinned === null ? "Pin for comparison" : "Unpin";
  byId("year").textContent = shown.year ?? "";
}

async function download(route, ending) {
  try {
    const href = URL.createObjectURL(await (await ask(route)).blob());
    const name = document.querySelector("h1").textContent.replace(/[^\p{L}\p{N}]+/gu, "-");
    make("a", { href, download: `${name.toLowerCase()}-explored.${ending}` }).click();
  } catch (error) {
    complain(error.message);
  }
}

async function solve() {
  const categories = all("[name=solve]:checked").map((box) => box.value);
  byId("solved").textContent = "Solving...";
  try {
    const answer = await (await ask("solve", { categories })).json();
    edit(answer.edits);
    byId("solved").textContent = answer.message;
  } catch (error) {
    byId("solved").textContent = error.message;
  }
}

function stepYear(step) {
  if (!shown.years.includes(state.year + step)) return;
  state.year += step;
  refresh();
}

document.addEventListener("input", ({ target }) => {
  const { field, slides, unit } = target.dataset;
  if (field) typing = target;
  if (slides) edit({ [slides]: target.value + unit }, target);
});
document.addEventListener("change", ({ target }) => {
  sliding = typing = null;
  if (target.dataset.field) edit({ [target.dataset.field]: target.value });
});
document.addEventListener("focusout", () => { typing = null; });
document.addEventListener("keydown", (event) => {
  const key = event.key.toLowerCase();
  const inForm = event.target.closest("#change");
  if ((event.ctrlKey || event.metaKey) && "zy".includes(key) && !typing && !inForm) {
    event.preventDefault();
    travel(key === "y" || event.shiftKey ? 1 : -1);
  }
  const cell = event.target.closest("#quotas td");
  const step = { enter: 1, arrowdown: 1, arrowup: -1 }[key];
  if (cell && step) {
    const row = cell.closest("tbody").rows[cell.parentNode.sectionRowIndex + step];
    const next = row?.cells[cell.cellIndex].querySelector("input");
    if (next) {
      event.preventDefault();
      next.focus();
      next.select();
    }
  }
});
byId("change").addEventListener("submit", (event) => {
  event.preventDefault();
  const { year, rate, ages, value } = Object.fromEntries(new FormData(event.target));
  edit({ [`change|${year}|${rate}|${ages.trim()}`]: value });
});
byId("undo").onclick = () => travel(-1);
byId("redo").onclick = () => travel(1);
byId("pin").onclick = () => {
  state.pinned = state.pinned === null ? edits() : null;
  refresh();
};
byId("download-scenario").onclick = () => download("scenario", "yaml");
byId("download-report").onclick = () => download("report", "html");
byId("earlier").onclick = () => stepYear(-1);
byId("later").onclick = () => stepYear(1);
byId("solve")?.addEventListener("click", solve);
refresh();
