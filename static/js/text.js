// Text shared by the set-up and the vote grid.

/** A translated sentence with its {placeholders} filled in. */
export function fill(sentence, values) {
  return sentence.replace(/\{(\w+)\}/g, (_, key) => values[key]);
}

export function nameKey(name) {
  return name.normalize("NFKC").toLowerCase().trim();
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
