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
