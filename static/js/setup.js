// The set-up form: rows of parties and districts, and fields that depend on other fields.
// Everything is checked on the server.

import { followRules } from "./rules.js";
import { fill, splitBlock, transpose, warnBeforeLeaving } from "./text.js";

const form = document.getElementById("setup");
const data = JSON.parse(document.getElementById("setup-data").textContent);
const announcement = document.getElementById("announcement");
const bounds = document.getElementById("bounds");
const SEATS = /^\d[\d\s'’.,–-]*$/;
let unsaved = false;

const sectionOf = (kind) => form.querySelector(`[data-lines="${kind}"]`);
const rowsOf = (section) => [...section.querySelector("tbody").rows];
const fieldOf = (row, column) => row.querySelector(`[name$="-${column}"]`);
const keptRows = (kind) => rowsOf(sectionOf(kind)).filter((row) => !fieldOf(row, "removed").value);

function setUnsaved(state) {
  unsaved = state;
  document.getElementById("unsaved").hidden = !state;
}

function label(row, number = row.sectionRowIndex + 1) {
  const name = fieldOf(row, "name").value || number;
  for (const control of row.querySelectorAll("[data-label]")) {
    control.ariaLabel = fill(control.dataset.label, { name, number });
  }
}

function refreshRows(section) {
  const rows = rowsOf(section);
  section.querySelector("table").hidden = !rows.length;
  rows.forEach((row, index) => label(row, index + 1));
  showSeatTotal();
}

function showSeatTotal() {
  const seats = keptRows("district").map((row) => fieldOf(row, "seats").value.trim());
  const total = seats.every((text) => /^\d{0,10}$/.test(text))
    ? seats.reduce((sum, text) => sum + Number(text), 0)
    : "";
  document.getElementById("seat-total").textContent = total;
}

function showPartySeats() {
  form.classList.toggle("party-seats-given", form.elements.party_seats_given.checked);
}

/** [name, further cells] for each party or district, whether they stand in rows or in columns. */
function entriesIn(text) {
  let rows = splitBlock(text).filter((row) => row.some(Boolean));
  const namesAcross = rows.length <= 2 && rows[0]?.slice(1).some((cell) => cell && !SEATS.test(cell) && cell[0] !== "#");
  if (namesAcross && (rows[1] ?? []).every((cell) => !cell || SEATS.test(cell))) rows = transpose(rows);
  return rows
    .filter((row) => row.some(Boolean))
    .map((row) => (row.length === 1 && row[0].match(/^(.*\S)\s*;\s*(\d[^;]*)$/)?.slice(1)) || row);
}

function addRows(section, text, after = null) {
  const isParty = section.dataset.lines === "party";
  const taken = new Set(rowsOf(section).map((row) => fieldOf(row, "colour")?.value));
  const free = data.colours.filter((colour) => !taken.has(colour));
  const keys = new Set(rowsOf(section).map((row) => fieldOf(row, "key").value));
  let serial = 0;
  const rows = entriesIn(text).map(([name, ...rest]) => {
    const row = section.querySelector("template").content.querySelector("tr").cloneNode(true);
    while (keys.has(`new${++serial}`));
    fieldOf(row, "key").value = `new${serial}`;
    fieldOf(row, "name").value = name;
    if (isParty) {
      const colour = rest.find((cell) => /^#[0-9a-f]{6}$/i.test(cell));
      const usual = data.usual.find(([pattern]) => name.toLowerCase().match(pattern))?.[1];
      fieldOf(row, "colour").value = colour ?? (taken.has(usual) ? null : usual) ?? free.shift() ?? data.colours[0];
      if (usual) taken.add(usual);
    }
    if (!isParty || form.elements.party_seats_given.checked) {
      fieldOf(row, "seats").value = rest.find((cell) => cell && cell[0] !== "#") ?? "";
    }
    return row;
  });
  if (after) after.after(...rows);
  else section.querySelector("tbody").append(...rows);
  refreshRows(section);
  return rows;
}

function addTyped(section) {
  const box = section.querySelector("textarea");
  const rows = addRows(section, box.value);
  box.value = "";
  box.rows = 2;
  return rows;
}

function move(row, neighbour, side) {
  if (!neighbour) return;
  // The neighbour moves, so the button that was pressed keeps the focus.
  row[side](neighbour);
  [row, neighbour].forEach((each) => label(each));
  const values = { name: fieldOf(row, "name").value, number: row.sectionRowIndex + 1 };
  announcement.textContent = fill(announcement.dataset.moved, values);
  row.scrollIntoView({ block: "nearest" });
}

function markRemoved(row, removed) {
  fieldOf(row, "removed").value = removed ? "1" : "";
  row.classList.toggle("removed", removed);
  row.querySelector(`[data-action="${removed ? "keep" : "remove"}"]`).focus();
  showSeatTotal();
}

function fillChoices(select) {
  const chosen = select.value;
  const options = keptRows(select.dataset.choices).map((row) => {
    const key = fieldOf(row, "key").value;
    return new Option(fieldOf(row, "name").value, key, false, key === chosen);
  });
  if (!options.some((option) => option.selected)) options.unshift(select.selectedOptions[0]);
  select.replaceChildren(...options);
  select.value = chosen;
}

function renameInBounds(section, row) {
  const choices = `[data-choices="${section.dataset.lines}"] option`;
  for (const option of bounds.querySelectorAll(choices)) {
    if (option.value === fieldOf(row, "key").value) option.text = fieldOf(row, "name").value;
  }
}

const actions = {
  add({ section }) {
    const rows = addTyped(section);
    const needsSeats = section.dataset.lines === "district";
    const empty = rows.map((row) => fieldOf(row, "seats")).find((field) => needsSeats && !field.value);
    (empty ?? section.querySelector("textarea")).focus();
  },
  up: ({ row }) => move(row, row.previousElementSibling, "after"),
  down: ({ row }) => move(row, row.nextElementSibling, "before"),
  keep: ({ row }) => markRemoved(row, false),
  remove({ section, row }) {
    if (!fieldOf(row, "key").value.startsWith("new")) return markRemoved(row, true);
    const next = row.nextElementSibling ?? row.previousElementSibling;
    const own = `[data-choices="${section.dataset.lines}"]`;
    for (const select of bounds.querySelectorAll(own)) {
      if (select.value === fieldOf(row, "key").value) select.closest(".bound").remove();
    }
    row.remove();
    refreshRows(section);
    (next ? fieldOf(next, "name") : section.querySelector("textarea")).focus();
  },
  "add-bound"() {
    const bound = bounds.querySelector("template").content.querySelector(".bound").cloneNode(true);
    bounds.querySelector("div").append(bound);
    bound.querySelectorAll("select").forEach(fillChoices);
    bound.querySelector("select").focus();
  },
  "remove-bound"({ button }) {
    button.closest(".bound").remove();
    bounds.querySelector('[data-action="add-bound"]').focus();
  },
};

form.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-action]");
  if (!button) return;
  actions[button.dataset.action]({ button, section: button.closest("[data-lines]"), row: button.closest("tr") });
  setUnsaved(true);
});

form.addEventListener("input", ({ target }) => {
  setUnsaved(true);
  const row = target.closest("tbody tr");
  if (!row) return;
  label(row);
  renameInBounds(row.closest("[data-lines]"), row);
  showSeatTotal();
});

form.addEventListener("change", showPartySeats);

for (const kind of ["focusin", "pointerdown"]) {
  bounds.addEventListener(kind, ({ target }) => target.dataset.choices && fillChoices(target));
}

// In a table, Enter and the arrows go up and down, as in a spreadsheet.
form.addEventListener("keydown", (event) => {
  const row = event.target.matches('input[type="text"]') && event.target.closest("tbody tr");
  if (!row || event.isComposing || !["Enter", "ArrowDown", "ArrowUp"].includes(event.key)) return;
  event.preventDefault();
  const next = event.key === "ArrowUp" ? row.previousElementSibling : row.nextElementSibling;
  if (next) next.querySelector(`[name="${event.target.name}"]`).select();
  else if (event.key === "Enter") row.closest("section").querySelector("textarea").focus();
});

// A browser would join several pasted lines into one field.
form.addEventListener("paste", (event) => {
  const row = event.target.closest("tbody tr");
  const text = event.clipboardData.getData("text/plain");
  if (!row || !/[\t\n]/.test(text.trim())) return;
  event.preventDefault();
  const section = row.closest("[data-lines]");
  if (event.target === fieldOf(row, "seats")) {
    const seats = splitBlock(text).flat();
    const rows = rowsOf(section).slice(row.sectionRowIndex);
    rows.forEach((each, index) => (fieldOf(each, "seats").value = seats[index] ?? fieldOf(each, "seats").value));
    showSeatTotal();
  } else {
    addRows(section, text, row);
  }
  setUnsaved(true);
});

form.addEventListener("submit", (event) => {
  // A double click must not create two elections.
  if (form.dataset.sent > performance.now() - 3000) return event.preventDefault();
  form.dataset.sent = performance.now();
  form.querySelectorAll("[data-lines]").forEach(addTyped);
  setUnsaved(false);
});

form.querySelectorAll("[data-lines]").forEach(refreshRows);
form.querySelectorAll('a[href=""]').forEach((link) => link.addEventListener("click", () => setUnsaved(false)));
followRules(form);
showPartySeats();
setUnsaved("unsaved" in form.dataset);
warnBeforeLeaving(() => unsaved);
