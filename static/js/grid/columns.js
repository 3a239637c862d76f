// In a large table, only the columns near the view are on the page; a gap stands in for the rest.
// A browser lays out a whole table at every key, which takes too long with 20,000 cells.

const MOST_CELLS_ATTACHED = 2000;
const MARGIN = 4;

export class ColumnWindow {
  #first = 0;
  #last = -1;
  #pinned = 0;

  /** Each line is {row, heading, cells}; the last of its cells is the total. */
  constructor(frame, lines) {
    Object.assign(this, { frame, lines });
    this.count = lines[0].cells.length - 1;
    if (this.count * lines.length <= MOST_CELLS_ATTACHED) this.#attach(0, this.count - 1);
    else this.#attach(0, 4 * MARGIN);
  }

  /** Keep this column on the page wherever the view goes: it holds the keyboard's focus. */
  pin(column) {
    this.#pinned = column;
    this.include(column);
  }

  include(column) {
    if (column < this.#first || column > this.#last) this.#attach(column - 2 * MARGIN, column + 2 * MARGIN);
  }

  followView() {
    const width = this.lines[0].cells[this.#first].getBoundingClientRect().width;
    const first = Math.min(Math.floor(this.frame.scrollLeft / width), this.count - 1);
    const last = Math.min(Math.ceil((this.frame.scrollLeft + this.frame.clientWidth) / width), this.count - 1);
    if (first < this.#first || last > this.#last) this.#attach(first - MARGIN, last + MARGIN);
  }

  #attach(first, last) {
    this.#first = Math.max(first, 0);
    this.#last = Math.min(last, this.count - 1);
    const run = Array.from({ length: this.#last - this.#first + 1 }, (_, offset) => this.#first + offset);
    const columns = [...new Set([...run, this.#pinned, this.count])].sort((a, b) => a - b);
    for (const { row, heading, cells } of this.lines) {
      const wanted = columns.flatMap((column, index) => {
        const skipped = column - (columns[index - 1] ?? -1) - 1;
        return skipped ? [gap(skipped), cells[column]] : [cells[column]];
      });
      setChildren(row, [heading, ...wanted]);
    }
  }
}

function gap(columns) {
  const cell = Object.assign(document.createElement("td"), { className: "gap", ariaHidden: "true" });
  cell.style.width = `calc(${columns} * var(--cell))`;
  return cell;
}

/** Like replaceChildren, but children that stay are not moved, which would cost them the focus. */
function setChildren(parent, children) {
  const staying = new Set(children);
  for (const child of [...parent.children]) if (!staying.has(child)) child.remove();
  let next = parent.firstChild;
  for (const child of children) {
    if (child === next) next = next.nextSibling;
    else parent.insertBefore(child, next);
  }
}
