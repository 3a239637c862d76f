// Draws a sheet. Cells are plain text; the cursor brings the one input field.

import { inert } from "../text.js";
import { ColumnWindow } from "./columns.js";
import { grouped, sum, write } from "./counts.js";

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export class Table {
  #rowTotals = [];
  #widths = {};

  constructor(frame, sheet, separator) {
    Object.assign(this, { frame, sheet, separator });
    const followView = () => this.columns.followView();
    frame.addEventListener("scroll", followView);
    new ResizeObserver(followView).observe(frame);
  }

  draw() {
    const { parties, districts } = this.sheet;
    const words = this.frame.dataset;
    const heading = (scope, ...content) => element("th", { scope }, ...content);
    const blanks = () => [...districts, null].map(() => element("td"));
    const head = line(heading("col", words.party), [...districts.map(districtHeading), heading("col", words.total)]);
    const body = parties.map((party) => line(partyHeading(party), blanks()));
    const foot = line(heading("row", words.total), blanks());
    const [thead, tbody, tfoot] = Object.entries({ thead: [head], tbody: body, tfoot: [foot] }).map(([tag, lines]) =>
      element(tag, {}, ...lines.map(({ row }) => row)),
    );
    this.cells = body.map(({ cells }) => cells);
    this.footCells = foot.cells;
    this.head = thead;
    this.columns = new ColumnWindow(this.frame, [head, ...body, foot]);
    this.emptyCells = new Set();
    this.#rowTotals = [];
    this.#widths = {};
    this.frame.style.setProperty("--columns", districts.length);
    const grid = { role: "grid", ariaLabel: words.label, ariaColCount: districts.length + 2 };
    this.frame.replaceChildren(element("table", grid, thead, tbody, tfoot));
    const longestName = Math.max(...parties.map(({ name }) => name.length));
    this.#widen("--longest-name", longestName);
    const longestWord = Math.max(...districts.flatMap(({ name }) => name.split(/[\s/-]/)).map((word) => word.length));
    this.#widen("--cell", Math.min(Math.max(longestWord + 1, 9), 18));
    this.#widen("--total", 10);
    this.show(this.allPlaces());
  }

  allPlaces() {
    return this.sheet.parties.flatMap((_, row) => this.sheet.districts.map((__, column) => [row, column]));
  }

  /** A text as its cell shows it: whole numbers grouped, anything else as it was typed. */
  shown(text) {
    const reading = this.sheet.read(text);
    return reading?.value?.[1] === 1n ? grouped(reading.text, this.separator) : text;
  }

  /** A text for editing and for the clipboard: without separators. */
  plain(text) {
    return this.sheet.read(text)?.text ?? text;
  }

  /** Bring these cells and their totals up to date. */
  show(places) {
    for (const [row, column] of places) this.showCell(row, column);
    this.showTotals(places);
  }

  showCell(row, column) {
    const cell = this.cells[row][column];
    const edit = this.sheet.editAt(row, column);
    const text = this.sheet.textAt(row, column);
    const { isSum } = this.sheet.districts[column];
    this.emptyCells[text || isSum ? "delete" : "add"](cell);
    cell.classList.toggle("sum", isSum);
    cell.classList.toggle("empty", !text && !isSum);
    cell.classList.toggle("edited", Boolean(edit));
    cell.classList.toggle("fault", Boolean(edit && this.sheet.read(text)?.error));
    cell.classList.toggle("clash", Boolean(edit && this.sheet.clashes(edit)));
    const shown = this.shown(text);
    if (!edit) this.#widen("--cell", shown.length);
    if (!cell.firstElementChild && cell.textContent !== shown) cell.textContent = shown;
  }

  showTotals(places) {
    const { parties, districts } = this.sheet;
    const valueAt = (row, column) => this.sheet.read(this.sheet.textAt(row, column))?.value;
    for (const row of new Set(places.map(([each]) => each))) {
      this.#rowTotals[row] = sum(districts.map((_, column) => valueAt(row, column)));
      this.#showTotal(this.cells[row].at(-1), this.#rowTotals[row], "--total");
    }
    for (const column of new Set(places.map(([, each]) => each))) {
      this.#showTotal(this.footCells[column], sum(parties.map((_, row) => valueAt(row, column))), "--cell");
    }
    this.#showTotal(this.footCells.at(-1), sum(this.#rowTotals), "--total");
  }

  // A total that left out an unreadable cell would look right and be wrong.
  #showTotal(cell, value, width) {
    const text = value ? grouped(write(value), this.separator) : "?";
    if (cell.textContent !== text) cell.textContent = text;
    this.#widen(width, Math.min(text.length, 60));
  }

  #widen(property, characters) {
    if (this.#widths[property] >= characters) return;
    this.#widths[property] = characters;
    this.frame.style.setProperty(property, `${characters * 0.53 + 1.2}rem`);
  }

  /** Scroll so that neither the headings nor the totals hide this cell. */
  reveal(row, column) {
    const cell = this.cells[row][column];
    this.columns.include(column);
    const total = this.cells[row].at(-1);
    const right = getComputedStyle(total).position === "sticky" ? total.offsetWidth : 0;
    const edges = [this.head.offsetHeight, right, this.footCells.at(-1).offsetHeight, cell.parentNode.firstChild.offsetWidth];
    const padding = edges.map((edge) => `${edge}px`).join(" ");
    if (padding !== this.padding) this.frame.style.scrollPadding = this.padding = padding;
    cell.scrollIntoView({ block: "nearest", inline: "nearest" });
  }
}

function line(heading, cells) {
  [heading, ...cells].forEach((cell, index) => (cell.ariaColIndex = index + 1));
  return { row: element("tr"), heading, cells };
}

function partyHeading({ name, colour }) {
  const swatch = element("span", { className: "swatch" });
  swatch.style.background = colour;
  return element("th", { scope: "row", title: name }, swatch, inert(name));
}

function districtHeading({ name, seats, state }) {
  const notes = [element("small", {}, seats)];
  if (state) notes.push(element("small", { className: "state" }, state));
  return element("th", { scope: "col", title: name }, element("span", {}, inert(name)), ...notes);
}
