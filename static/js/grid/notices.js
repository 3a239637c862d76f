// What stands around the grid: the state of saving, the active cell, faults and differences.

import { fill, inert } from "../text.js";
import { DASH } from "./counts.js";
import { keyOf } from "./sheet.js";
import { element } from "./table.js";

const MOST_FAULTS_LISTED = 10;
const MOST_CLASHES_LISTED = 100;
const byId = (id) => document.getElementById(id);

// Writing the same text again would have a screen reader repeat it.
function say(node, text, tone = "") {
  if (node.textContent !== inert(text)) node.textContent = inert(text);
  node.className = tone;
}

export class Notices {
  /** By key: who saved the other figure. */
  authors = {};

  /** `commands` has choose(edits, whose). */
  constructor(cursor, commands) {
    Object.assign(this, { cursor, commands, sheet: cursor.sheet, words: cursor.table.frame.dataset });
  }

  nameOf([row, column]) {
    return fill(this.words.cell, { party: this.sheet.parties[row].name, district: this.sheet.districts[column].name });
  }

  inWords(text) {
    const shown = this.cursor.table.shown(text);
    if (shown === DASH) return this.words.doesNotStand;
    return shown || this.words.notEntered;
  }

  faults() {
    return [...this.sheet.edits.values()].filter(({ text }) => this.sheet.read(text)?.error);
  }

  clashes() {
    return [...this.sheet.edits.values()].filter((edit) => this.sheet.clashes(edit));
  }

  showCell() {
    const { place, input, mode } = this.cursor;
    const text = this.sheet.textAt(...place);
    const error = mode === "ready" && this.sheet.read(text)?.error;
    const stored = this.sheet.stored[place[0]][place[1]];
    const notes = ["", DASH].includes(this.sheet.read(text)?.text) ? [this.inWords(text)] : [];
    if (stored && this.sheet.editAt(...place)) notes.push(fill(this.words.stored, { figure: this.inWords(stored) }));
    input.ariaLabel = this.nameOf(place);
    input.ariaInvalid = String(Boolean(error));
    say(byId("cell-name"), input.ariaLabel);
    say(byId("cell-note"), error || notes.join(" · "), error ? "error" : "");
  }

  /** `outcome` is the [sentence, tone] of the last action, if it had one. */
  showState(outcome) {
    const faults = this.faults();
    const empty = this.cursor.table.emptyCells.size;
    const counts = { unsaved: this.sheet.edits.size, faults: faults.length, empty };
    const summary = Object.entries(counts)
      .filter(([, number]) => number)
      .map(([kind, number]) => fill(this.words[kind], { number }));
    say(byId("save-state"), ...(outcome ?? [summary.join(" · "), faults.length ? "error" : ""]));
    byId("discard").hidden = !counts.unsaved;
    byId("fill-dashes").hidden = !empty;
    this.#showFaults(faults);
    this.#showClashes(this.clashes());
  }

  #showFaults(faults) {
    const items = faults.slice(0, MOST_FAULTS_LISTED).map((edit) => {
      const place = this.sheet.placeOf(edit);
      const link = button("link", this.nameOf(place), () => this.cursor.moveTo(place));
      return element("li", {}, link, `: ${this.sheet.read(edit.text).error}`);
    });
    byId("faults").hidden = !faults.length;
    byId("faults").querySelector("ul").replaceChildren(...items);
    byId("ambiguous").hidden = !faults.some(({ text }) => this.sheet.read(text).whole);
  }

  #showClashes(clashes) {
    const rows = clashes.slice(0, MOST_CLASHES_LISTED).map((edit) => {
      const [row, column] = this.sheet.placeOf(edit);
      const choice = (sentence, text, whose) =>
        button("small", fill(sentence, { figure: this.inWords(text) }), () => this.commands.choose([edit], whose));
      const author = this.authors[keyOf(edit)];
      return element(
        "tr",
        {},
        element("th", { scope: "row" }, this.nameOf([row, column])),
        element("td", {}, choice(this.words.takeTheirs, this.sheet.stored[row][column], "theirs"), author ? ` ${inert(author)}` : ""),
        element("td", {}, choice(this.words.keepMine, edit.text, "mine")),
      );
    });
    const shown = rows.map((row) => row.textContent).join();
    // Rebuilding unchanged rows would take the focus from their buttons.
    if (shown === this.clashesShown) return;
    this.clashesShown = shown;
    byId("clashes").hidden = !rows.length;
    byId("clashes").querySelector("tbody").replaceChildren(...rows);
  }

  /** Ask about unusual figures; `questions` holds a sentence by its token. */
  ask(questions = {}) {
    const box = byId("question");
    const items = Object.entries(questions).map(([token, sentence]) => {
      const item = box.querySelector("template").content.cloneNode(true);
      item.querySelector("p").textContent = inert(sentence);
      item.querySelector("input").value = token;
      return item;
    });
    box.querySelector("div").replaceChildren(...items);
    box.hidden = !items.length;
    box.classList.remove("stale");
  }

  /** The question was about other figures. It keeps its room, so that the grid does not jump. */
  dropQuestion() {
    byId("question").classList.add("stale");
    byId("question").reset();
  }

  accepted() {
    return [...byId("question").querySelectorAll(":checked")].map(({ value }) => value);
  }

  showOrphans(edits) {
    if (!edits.length) return;
    byId("orphans").hidden = false;
    byId("orphans").querySelector("span").textContent = edits.map(({ text }) => this.inWords(text)).join("; ");
  }
}

function button(className, text, onclick) {
  return element("button", { type: "button", className, onclick }, text);
}
