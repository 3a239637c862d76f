// The active cell, the selection, and the one input field that travels between cells.

import { element } from "./table.js";

const clamp = (value, length) => Math.max(0, Math.min(value, length - 1));

export class Cursor {
  place = [0, 0];
  /** The far corner of the selection. */
  corner = [0, 0];
  /** As in a spreadsheet: "ready", "typing" (arrows leave the cell) or "editing" (they do not). */
  mode = "ready";
  #selected = [];

  constructor(table, options, onMove) {
    Object.assign(this, { table, sheet: table.sheet, onMove, readOnly: options.readOnly });
    this.input = element("input", { type: "text", autocomplete: "off", spellcheck: false, ...options });
    this.input.setAttribute("aria-describedby", "cell-note grid-help");
    // However the selection was lost, by a finger or another button, typing replaces.
    this.input.addEventListener("beforeinput", () => this.mode === "ready" && this.input.select());
  }

  #within([row, column]) {
    return [clamp(row, this.sheet.parties.length), clamp(column, this.sheet.districts.length)];
  }

  moveTo(place, focus = true) {
    const left = this.input.parentNode;
    const old = this.#within(this.place);
    this.place = this.#within(place);
    const cell = this.table.cells[this.place[0]][this.place[1]];
    this.table.columns.pin(this.place[1]);
    if (cell !== left) {
      left?.classList.remove("active");
      cell.classList.add("active");
      cell.replaceChildren(this.input);
    }
    this.table.show([old]);
    this.#select(this.place);
    this.reset(focus);
    if (focus) this.table.reveal(...this.place);
  }

  /** Show the cell's text, selected, so that typing replaces it. */
  reset(focus = true) {
    this.mode = "ready";
    this.input.readOnly = this.readOnly || this.sheet.districts[this.place[1]].isSum;
    this.before = this.sheet.textAt(...this.place);
    this.input.value = this.table.shown(this.before);
    if (focus) {
      this.input.focus({ preventScroll: true });
      this.input.setSelectionRange(0, this.input.value.length);
    }
    this.onMove();
  }

  /** Edit within the cell, as F2 does. Our own separators would be in the way. */
  edit() {
    if (this.input.readOnly) return;
    if (this.mode === "ready") this.input.value = this.table.plain(this.before);
    this.mode = "editing";
    this.input.setSelectionRange(this.input.value.length, this.input.value.length);
  }

  extendTo(corner) {
    this.#select(this.#within(corner));
    this.reset();
    this.table.reveal(...this.corner);
  }

  #select(corner) {
    this.corner = corner;
    const block = this.block().flat();
    for (const cell of this.#selected) cell.classList.remove("selected");
    this.#selected = block.length > 1 ? block.map(([row, column]) => this.table.cells[row][column]) : [];
    for (const cell of this.#selected) cell.classList.add("selected");
  }

  /** The selected places, row by row. */
  block() {
    const [rows, columns] = [0, 1].map((axis) => {
      const [first, last] = [this.place[axis], this.corner[axis]].sort((a, b) => a - b);
      return Array.from({ length: last - first + 1 }, (_, offset) => first + offset);
    });
    return rows.map((row) => columns.map((column) => [row, column]));
  }

  followMouse() {
    const { frame } = this.table;
    const placeOf = ({ target }) => {
      const cell = target.closest("tbody td:not(:last-child, .gap)");
      return cell && [cell.parentNode.sectionRowIndex, cell.ariaColIndex - 2];
    };
    let dragging = false;
    frame.addEventListener("mousedown", (event) => {
      const place = placeOf(event);
      if (!place || event.button) return;
      if (event.target === this.input && this.mode === "editing") return;
      event.preventDefault();
      dragging = true;
      if (event.shiftKey) this.extendTo(place);
      else this.moveTo(place);
      if (event.detail === 2 && !event.shiftKey) {
        dragging = false;
        this.edit();
      }
    });
    frame.addEventListener("mousemove", (event) => {
      const place = dragging && event.buttons === 1 && placeOf(event);
      if (place && String(place) !== String(this.corner)) this.extendTo(place);
    });
    document.addEventListener("mouseup", () => (dragging = false));
  }
}
