"use strict";

// After a refused form, keyboard and screen-reader users start at the errors.
document.querySelector("[data-focus]")?.focus();

// A link to a field inside a folded section opens the section.
document.addEventListener("click", (event) => {
  const link = event.target.closest('a[href^="#"]');
  const target = link && document.getElementById(link.hash.slice(1));
  for (let fold = target?.closest("details"); fold; fold = fold.parentElement.closest("details")) {
    fold.open = true;
  }
});

// In a field for a figure, as in a spreadsheet, a click and typing replaces; a double click edits.
let beingEdited = null;
document.addEventListener("mousedown", (event) => {
  const field = event.target;
  if (!field.matches("input.number") || event.button || field === beingEdited) return;
  event.preventDefault();
  field.focus();
  if (event.detail !== 2) return field.select();
  field.setSelectionRange(field.value.length, field.value.length);
  beingEdited = field;
});
document.addEventListener("focusout", () => (beingEdited = null));

// A page that answers a form could not be returned to: Back and Reload would have to send it again.
history.replaceState(history.state, "");

document.querySelector("[data-print]")?.addEventListener("click", () => window.print());

// Paper cannot scroll or unfold: open what is folded, and shrink each table to the sheet's width.
const PAPER_WIDTH = 680;
let folded = [];
window.addEventListener("beforeprint", () => {
  folded = [...document.querySelectorAll("details:not([open])")];
  for (const fold of folded) fold.open = true;
  for (const table of document.querySelectorAll("main table")) {
    const { width } = table.style;
    table.style.width = "min-content";
    table.style.setProperty("--fit", Math.min(1, PAPER_WIDTH / table.offsetWidth));
    table.style.width = width;
  }
});
window.addEventListener("afterprint", () => folded.forEach((fold) => (fold.open = false)));
