// Text shared by the set-up and the vote grid.

/** A translated sentence with its {placeholders} filled in. */
export function fill(sentence, values) {
  return sentence.replace(/\{(\w+)\}/g, (_, key) => inert(String(values[key])));
}

const STEERING = /[\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069]/g;
const RIGHT_TO_LEFT = "\\u0590-\\u08ff\\ufb1d-\\ufdff\\ufe70-\\ufefc\\u{10800}-\\u{10fff}\\u{1e800}-\\u{1efff}";
const RUN = new RegExp(`[${RIGHT_TO_LEFT}](?:[ '"’.\\u200c\\u200d-]*[${RIGHT_TO_LEFT}])*`, "gu");

/** A text whose names cannot reorder the figures beside them; see elections/wording/inert.py. */
export function inert(text) {
  return text.replace(STEERING, "").replace(RUN, "\u200e$&\u200e");
}

/** Rows of cells, as a spreadsheet puts them on the clipboard. */
export function splitBlock(text) {
  // Spreadsheets quote a cell only if it holds a line break, a tab or a quotation mark.
  const cell = /(?:"((?:[^"]|"")*?(?:[\t\n]|"")(?:[^"]|"")*)"|([^\t\n]*))(\t|\n|$)/y;
  const source = text.replace(/\r\n?/g, "\n").replace(/\n$/, "");
  const rows = [[]];
  for (;;) {
    const [, quoted, plain, end] = cell.exec(source);
    rows.at(-1).push((plain ?? quoted.replaceAll('""', '"').replace(/[\t\n]+/g, " ")).trim());
    if (!end) return rows;
    if (end === "\n") rows.push([]);
  }
}

export function transpose(rows) {
  const width = Math.max(...rows.map((row) => row.length));
  return Array.from({ length: width }, (_, column) => rows.map((row) => row[column] ?? ""));
}

/** Have the browser ask before the page is left while `isUnsaved()`. */
export function warnBeforeLeaving(isUnsaved) {
  window.addEventListener("beforeunload", (event) => isUnsaved() && event.preventDefault());
}
