// Naming a table's columns: the server reads the file again after each choice.

import { splitBlock } from "./text.js";

const form = document.getElementById("columns");
const PAUSE = 400;
let latest = 0;
let timer = null;

async function preview() {
  const request = ++latest;
  const body = new FormData(form);
  body.set("columns", "");
  const response = await window.siteFetch(location.pathname, { method: "POST", body });
  const fresh = new DOMParser().parseFromString(await response.text(), "text/html");
  if (request !== latest) return;
  if (!fresh.getElementById("outcome")) return form.requestSubmit(document.getElementById("update"));
  const focused = document.activeElement.id;
  const differs = (id, key) => document.getElementById(id).dataset[key] !== fresh.getElementById(id).dataset[key];
  // The fields in which someone may be typing stay, unless they are for other districts or columns.
  const parts = [differs("survey", "sheet") ? "survey" : "survey-rows", "outcome"];
  if (differs("seats", "districts")) parts.push("seats");
  for (const id of parts) document.getElementById(id).replaceWith(fresh.getElementById(id));
  document.getElementById("first-faults")?.remove();
  document.getElementById(focused)?.focus({ preventScroll: true });
}

form.addEventListener("input", ({ target }) => {
  if (target.name === "sheet") form.querySelectorAll(".survey select").forEach((select) => (select.value = ""));
  clearTimeout(timer);
  latest++;
  // Without the connection, the buttons still send the form, and the browser says what is wrong.
  timer = setTimeout(() => preview().catch(() => {}), target.type === "text" ? PAUSE : 0);
});

const seatFields = () => [...form.querySelectorAll(".typed-seats input")];

form.addEventListener("keydown", (event) => {
  const fields = seatFields();
  if (event.key !== "Enter" || !fields.includes(event.target)) return;
  event.preventDefault();
  (fields[fields.indexOf(event.target) + 1] ?? form.querySelector("button.primary")).focus();
});

form.addEventListener("paste", (event) => {
  const fields = seatFields();
  const text = event.clipboardData.getData("text/plain");
  if (!fields.includes(event.target) || !/[\t\n]/.test(text.trim())) return;
  event.preventDefault();
  const rows = splitBlock(text).filter((row) => row.some(Boolean));
  const isNamed = rows.length > 1 && rows.every((row) => row.length === 2);
  const named = new Map(rows.map(([name, seats]) => [name.toLowerCase(), seats]));
  const figures = rows.flat();
  fields.slice(isNamed ? 0 : fields.indexOf(event.target)).forEach((field, index) => {
    field.value = (isNamed ? named.get(field.labels[0].textContent.toLowerCase()) : figures[index]) ?? field.value;
  });
  event.target.dispatchEvent(new Event("input", { bubbles: true }));
});
