// The scratch copy: marks the counts that differ, and shows only the rules that apply.

import { followRules } from "./rules.js";

const form = document.getElementById("what-if");
const counts = form.querySelector(".scratch-counts");

counts.addEventListener("input", ({ target }) => {
  const typed = target.value.trim();
  target.parentElement.classList.toggle("marked", typed !== "" && typed !== target.placeholder);
});

// Typing replaces the count, so that "+120" is never appended to it.
counts.addEventListener("focusin", ({ target }) => target.select?.());

counts.addEventListener("keydown", (event) => {
  const cell = event.target.parentElement;
  const neighbours = { ArrowUp: "previousElementSibling", ArrowDown: "nextElementSibling" };
  const next = cell.parentElement[neighbours[event.key]]?.cells[cell.cellIndex].firstElementChild;
  if (!next) return;
  event.preventDefault();
  next.focus();
});

followRules(form);
