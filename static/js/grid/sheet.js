// The stored table, and on top of it what this person has typed.

import { parseValue, readPlain } from "./counts.js";

export const keyOf = ({ party, district }) => `${party}:${district}`;

export class Sheet {
  /** By key: {party, district, text, was}. `was` is the stored text that the person typed over. */
  edits = new Map();
  /** Counts the changes, so that a block which arrives late can tell what came after it. */
  clock = 0;
  #setAt = new Map();
  #readings = new Map();
  #undo = [];
  #redo = [];

  /** Take the server's table. Returns the edits whose party or district is gone, or now a sum. */
  load(table) {
    Object.assign(this, { revision: table.revision, parties: table.parties, districts: table.districts });
    this.stored = table.cells;
    this.rows = new Map(table.parties.map(({ id }, row) => [id, row]));
    this.columns = new Map(table.districts.map(({ id }, column) => [id, column]));
    this.learn(table.readings);
    const orphans = [];
    for (const [key, edit] of this.edits) {
      const place = this.placeOf(edit);
      const isOrphan = !place || this.districts[place[1]].isSum;
      if (isOrphan) orphans.push(edit);
      if (isOrphan || this.#isStored(...place, edit.text)) this.edits.delete(key);
    }
    return orphans;
  }

  learn(readings) {
    for (const [text, reading] of Object.entries(readings)) {
      this.#readings.set(text, { ...reading, value: reading.value && parseValue(reading.value) });
    }
  }

  /** {text, value} or {error}; undefined until the server has been asked. */
  read(text) {
    const reading = this.#readings.get(text) ?? readPlain(text);
    if (reading) this.#readings.set(text, reading);
    return reading;
  }

  idsAt(row, column) {
    return { party: this.parties[row].id, district: this.districts[column].id };
  }

  placeOf({ party, district }) {
    const place = [this.rows.get(party), this.columns.get(district)];
    return place.includes(undefined) ? null : place;
  }

  editAt(row, column) {
    return this.edits.size ? this.edits.get(keyOf(this.idsAt(row, column))) : undefined;
  }

  textAt(row, column) {
    return this.editAt(row, column)?.text ?? this.stored[row][column];
  }

  wasSetAfter(ids, time) {
    return this.#setAt.get(keyOf(ids)) > time;
  }

  set(row, column, text, time = ++this.clock) {
    if (this.districts[column].isSum) return;
    const ids = this.idsAt(row, column);
    this.#setAt.set(keyOf(ids), time);
    const was = this.editAt(row, column)?.was ?? this.stored[row][column];
    if (this.#isStored(row, column, text)) this.edits.delete(keyOf(ids));
    else this.edits.set(keyOf(ids), { ...ids, text, was });
  }

  #isStored(row, column, text) {
    return (this.read(text)?.text ?? text) === this.stored[row][column];
  }

  /** Whether someone else has saved this cell since the person typed over it. */
  clashes(edit) {
    const [row, column] = this.placeOf(edit);
    return edit.was !== this.stored[row][column];
  }

  #textsAt(places) {
    return places.map(([row, column]) => ({ ...this.idsAt(row, column), text: this.textAt(row, column) }));
  }

  /** Call before changing these places, so that the change can be undone as one. */
  remember(places) {
    this.#undo.push(this.#textsAt(places));
    this.#redo = [];
  }

  /** Undo, or redo. Returns the places that changed. */
  step(isRedo) {
    const [from, to] = isRedo ? [this.#redo, this.#undo] : [this.#undo, this.#redo];
    const texts = (from.pop() ?? []).filter((entry) => this.placeOf(entry));
    const places = texts.map((entry) => this.placeOf(entry));
    if (places.length) to.push(this.#textsAt(places));
    texts.forEach(({ text }, index) => this.set(...places[index], text));
    return places;
  }
}
