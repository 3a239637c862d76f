// The grid on paper. On the screen it scrolls, and holds only the columns in view.

import { inert } from "../text.js";
import { element } from "./table.js";

const COLUMNS_PER_PART = 7;

/** Plain tables, each with a few of the districts. The parties' totals follow the last. */
function parts(table) {
  const { sheet, frame } = table;
  const made = [];
  for (let first = 0; first < sheet.districts.length; first += COLUMNS_PER_PART) {
    const columns = [...sheet.districts.keys()].slice(first, first + COLUMNS_PER_PART);
    const isLast = first + COLUMNS_PER_PART >= sheet.districts.length;
    const row = (tag, name, text, total) =>
      element("tr", {}, element("th", {}, inert(name)), ...[...columns.map(text), ...(isLast ? [total] : [])].map((each) => element(tag, {}, each)));
    const head = row("th", frame.dataset.party, (column) => inert(sheet.districts[column].name), frame.dataset.total);
    const body = sheet.parties.map(({ name }, index) =>
      row("td", name, (column) => table.shown(sheet.textAt(index, column)), table.cells[index].at(-1).textContent),
    );
    const foot = row("td", frame.dataset.total, (column) => table.footCells[column].textContent, table.footCells.at(-1).textContent);
    foot.className = "total";
    made.push(element("table", {}, element("thead", {}, head), element("tbody", {}, ...body, foot)));
  }
  return made;
}

export function followPrinting(table) {
  const holder = element("div", { id: "grid-print" });
  window.addEventListener("beforeprint", () => {
    holder.replaceChildren(...parts(table));
    table.frame.after(holder);
  });
  window.addEventListener("afterprint", () => holder.remove());
}
