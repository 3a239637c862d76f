// Where the cells of a pasted block go. A block is pasted whole or not at all.

import { fill, nameKey, transpose } from "../text.js";

const TOTAL = /^(total[ei]?|totaux|summe|gesamt)$/;

export class PasteError extends Error {}

/** [[row, column], text] for each cell of the block. `selection` holds the selected places. */
export function placeBlock(block, selection, sheet, words) {
  const width = Math.max(...block.map((row) => row.length));
  if (block.length === 1 && width === 1) return selection.map((place) => [place, block[0][0]]);
  const parties = positions(sheet.parties);
  const districts = positions(sheet.districts);
  let rows = block.map((row) => Array.from({ length: width }, (_, column) => row[column] ?? ""));
  const named = (top, side) => [hasNames(rows[0], top), hasNames(rows.map(([name]) => name), side)];
  if (!named(districts, parties).includes(true) && named(parties, districts).includes(true)) {
    rows = transpose(rows);
  }
  const [hasTop, hasSide] = named(districts, parties);
  const body = rows.slice(Number(hasTop)).map((row) => row.slice(Number(hasSide)));
  const [firstRow, firstColumn] = selection[0];
  const toRows = hasSide
    ? byName(rows.slice(Number(hasTop)).map(([name]) => name), parties, body, words)
    : body.map((_, index) => firstRow + index);
  const toColumns = hasTop
    ? byName(rows[0].slice(Number(hasSide)), districts, transpose(body), words)
    : (body[0] ?? []).map((_, index) => firstColumn + index);
  const placed = body
    .flatMap((row, i) => row.map((text, j) => [[toRows[i], toColumns[j]], text]))
    .filter(([place]) => !place.includes(null));
  const fits = ([[row, column]]) => row < sheet.parties.length && column < sheet.districts.length;
  if (placed.some((cell) => cell[1] && !fits(cell))) {
    const room = { freeRows: sheet.parties.length - firstRow, freeColumns: sheet.districts.length - firstColumn };
    throw new PasteError(fill(words.tooLarge, { rows: body.length, columns: body[0].length, ...room }));
  }
  return placed.filter(fits);
}

function positions(lines) {
  return new Map(lines.map(({ name }, position) => [nameKey(name), position]));
}

// A district may be called "3", so only names with a letter show that a line is a heading.
function hasNames(cells, known) {
  return cells.some((cell) => /\p{L}/u.test(cell) && known.has(nameKey(cell)));
}

/** The position for each heading; null for a total and for a line that holds nothing. */
function byName(names, known, lines, words) {
  const seen = new Set();
  return names.map((name, index) => {
    const key = nameKey(name);
    if (!known.has(key) && (TOTAL.test(key) || !lines[index]?.some(Boolean))) return null;
    if (!known.has(key) || seen.has(key)) throw new PasteError(fill(words.unknownName, { name }));
    seen.add(key);
    return known.get(key);
  });
}
