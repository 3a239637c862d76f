// The vote grid: joins the sheet, its table, the cursor and the server.

import { splitBlock, warnBeforeLeaving } from "../text.js";
import { Cursor } from "./cursor.js";
import { DASH } from "./counts.js";
import { followKeys } from "./keys.js";
import { Notices } from "./notices.js";
import { followPrinting } from "./print.js";
import { Server } from "./server.js";
import { Sheet, keyOf } from "./sheet.js";
import { Table } from "./table.js";

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("grid-data").textContent);
const words = byId("grid").dataset;
const sheet = new Sheet();
const table = new Table(byId("grid"), sheet, data.separator);
const cursor = new Cursor(table, { readOnly: !data.editable, maxLength: data.longestText }, () => notices.showCell());
const commands = { choose, clear, revert, step };
const notices = new Notices(cursor, commands);
const server = new Server(sheet, words, learn);
const { input } = cursor;
followPrinting(table);
/** The [sentence, tone] of the last save or paste, shown until the next change. */
let outcome = null;
/** While the server places a pasted block: a promise of its end. */
let pasting = null;

const editedPlaces = () => [...sheet.edits.values()].map((edit) => sheet.placeOf(edit));
const hasFocus = () => document.activeElement === input;

function report(...sentenceAndTone) {
  outcome = sentenceAndTone.length ? sentenceAndTone : null;
  notices.showState(outcome);
}

function changed(places) {
  table.show(places);
  cursor.reset();
  notices.dropQuestion();
  report();
  server.keepDraft();
}

/** Write [place, text] pairs as one step that can be undone. */
function write(cells) {
  const places = cells.map(([place]) => place);
  sheet.remember(places);
  for (const [place, text] of cells) sheet.set(...place, text.slice(0, data.longestText));
  changed(places);
}

function clear() {
  write(cursor.block().flat().map((place) => [place, ""]));
}

function revert() {
  if (cursor.mode === "ready") return cursor.moveTo(cursor.place);
  sheet.set(...cursor.place, cursor.before);
  changed([cursor.place]);
}

function step(isRedo) {
  if (pasting) return pasting.then(() => step(isRedo));
  const places = sheet.step(isRedo);
  if (places.length) cursor.moveTo(places[0]);
  changed(places);
}

function choose(edits, whose) {
  const places = edits.map((edit) => sheet.placeOf(edit));
  places.forEach(([row, column]) => {
    const edit = sheet.editAt(row, column);
    if (whose === "mine") edit.was = sheet.stored[row][column];
    else sheet.edits.delete(keyOf(edit));
  });
  changed(places);
  byId(notices.clashes().length ? "clashes" : "save").focus();
}

function learn(readings) {
  const isNew = (place) => !sheet.read(sheet.textAt(...place));
  const places = editedPlaces().filter(isNew);
  sheet.learn(readings);
  // Half a number, such as 12'3, is not a fault while it is being typed.
  const isBeingTyped = (place) => cursor.mode !== "ready" && String(place) === String(cursor.place);
  table.show(places.filter((place) => !isBeingTyped(place) || sheet.read(input.value.trim())?.value));
  notices.showCell();
  notices.showState(outcome);
}

/** Show the server's table. `typed` are edits to lay over it afresh. */
function load(stored, typed = []) {
  const active = sheet.parties && sheet.idsAt(...cursor.place);
  const [focused, { mode }, { value, selectionStart }] = [hasFocus(), cursor, input];
  const { scrollLeft, scrollTop } = table.frame;
  const orphans = sheet.load(stored);
  // Without parties or districts there is no grid; the page says so.
  if (!sheet.parties.length || !sheet.districts.length) return location.reload();
  for (const edit of typed.filter((each) => sheet.placeOf(each))) sheet.set(...sheet.placeOf(edit), edit.text);
  table.draw();
  const place = active && sheet.placeOf(active);
  cursor.moveTo(place ?? [0, 0], focused);
  table.frame.scrollTo(scrollLeft, scrollTop);
  table.columns.followView();
  if (place && focused && mode !== "ready") {
    cursor.mode = mode;
    input.value = value;
    input.setSelectionRange(selectionStart, selectionStart);
  }
  notices.showOrphans(orphans);
}

/** Whether everything is saved afterwards. */
async function save() {
  if (notices.clashes().length) {
    report(words.undecided, "error");
    byId("clashes").focus();
    return false;
  }
  if (!sheet.edits.size) {
    if (outcome?.[1] !== "success") report(words.nothingToSave, "success");
    return true;
  }
  if (cursor.mode !== "ready") cursor.moveTo(cursor.place, hasFocus());
  report(words.saving);
  const sent = [...sheet.edits.values()];
  const answer = await server.send(location.pathname, notices.accepted());
  learn(answer.readings ?? {});
  notices.ask(answer.questions);
  if (answer.table) {
    // What was typed while the request was under way stays an edit.
    const now = answer.saved ? sent.map((edit) => ({ ...edit, text: sheet.textAt(...sheet.placeOf(edit)) })) : [];
    now.forEach((edit) => sheet.edits.delete(keyOf(edit)));
    notices.authors = answer.authors ?? {};
    load(answer.table, now.filter((edit, index) => edit.text !== sent[index].text));
    byId("election-status").innerHTML = answer.status;
  }
  if (answer.saved) byId("restored").hidden = true;
  if (sheet.edits.size) server.keepDraft();
  if (answer.error) report(answer.error, "error");
  else if (sheet.edits.size) report();
  else report(answer.saved, "success");
  if (answer.saved) Object.assign(byId("rule-warning"), { hidden: !answer.warning, textContent: answer.warning });
  const [fault] = notices.faults();
  if (answer.error && fault) cursor.moveTo(sheet.placeOf(fault));
  else if (notices.clashes().length) byId("clashes").focus();
  else if (answer.questions) byId("question").focus();
  return !sheet.edits.size;
}

function followTyping() {
  let remembered = false;
  input.addEventListener("input", () => {
    if (cursor.mode === "ready") cursor.mode = "typing";
    remembered &&= sheet.textAt(...cursor.place) !== cursor.before;
    if (!remembered) sheet.remember([cursor.place]);
    remembered = true;
    const text = input.value.trim();
    sheet.set(...cursor.place, text);
    if (sheet.read(text)?.value) table.show([cursor.place]);
    notices.showCell();
    notices.dropQuestion();
    report();
    server.keepDraft();
  });
  // Leaving the grid ends the typing; turning to another window does not.
  input.addEventListener("blur", () => {
    if (cursor.mode === "ready" || !document.hasFocus()) return;
    queueMicrotask(() => hasFocus() || byId("session-dialog").open || cursor.moveTo(cursor.place, false));
  });
}

/** The server reads a block as it would a file. It is pasted whole or not at all. */
function pasteBlock(rows) {
  const [[start]] = cursor.block();
  cursor.reset();
  const since = sheet.clock;
  table.frame.ariaBusy = "true";
  const mine = (pasting = server.inTurn(async () => {
    const answer = await server.place(rows, start);
    if (pasting === mine) pasting = table.frame.ariaBusy = null;
    if (answer.error) return report(answer.error, "error");
    sheet.learn(answer.readings);
    // What was typed while the request was under way came later, and stays.
    const cells = answer.cells.filter((cell) => sheet.placeOf(cell) && !sheet.wasSetAfter(cell, since));
    const places = cells.map((cell) => sheet.placeOf(cell));
    sheet.remember(places);
    cells.forEach(({ text }, index) => sheet.set(...places[index], text, since));
    table.show(places);
    if (cursor.mode === "ready") cursor.reset(hasFocus());
    notices.dropQuestion();
    report();
    if (answer.notes) report(`${byId("save-state").textContent} · ${answer.notes}`, "");
    server.keepDraft();
  }));
}

function followClipboard() {
  input.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text/plain");
    if (!data.editable || !text || (cursor.mode !== "ready" && !/[\t\n]/.test(text))) return;
    event.preventDefault();
    const rows = splitBlock(text);
    if (rows.length === 1 && rows[0].length === 1) write(cursor.block().flat().map((place) => [place, rows[0][0]]));
    else pasteBlock(rows);
  });
  for (const kind of ["copy", "cut"]) {
    input.addEventListener(kind, (event) => {
      if (cursor.mode !== "ready") return;
      event.preventDefault();
      const rows = cursor.block().map((row) => row.map((place) => table.plain(sheet.textAt(...place))).join("\t"));
      event.clipboardData.setData("text/plain", `${rows.join("\n")}\n`);
      if (kind === "cut" && data.editable) clear();
    });
  }
}

function followButtons() {
  const onClick = (node, action) => node.addEventListener("click", action);
  onClick(byId("save"), () => server.inTurn(save));
  byId("question").addEventListener("submit", (event) => {
    event.preventDefault();
    cursor.reset();
    server.inTurn(save);
  });
  onClick(byId("to-result"), async (event) => {
    event.preventDefault();
    if (await server.inTurn(save)) location.assign(byId("to-result").href);
  });
  onClick(byId("discard"), () => {
    byId("restored").hidden = true;
    write(editedPlaces().map(([row, column]) => [[row, column], sheet.stored[row][column]]));
  });
  onClick(byId("fill-dashes"), () => {
    write(table.allPlaces().filter((place) => !sheet.textAt(...place)).map((place) => [place, DASH]));
  });
  onClick(byId("ambiguous").firstElementChild, () => {
    const cells = notices.faults().map((edit) => [sheet.placeOf(edit), sheet.read(edit.text).whole]);
    write(cells.filter(([, whole]) => whole));
  });
  for (const button of document.querySelectorAll("[data-choose]")) {
    onClick(button, () => choose(notices.clashes(), button.dataset.choose));
  }
  document.addEventListener("keydown", (event) => {
    if (!(event.ctrlKey || event.metaKey) || event.key.toLowerCase() !== "s") return;
    event.preventDefault();
    server.inTurn(save);
  });
}

sheet.learn(data.readings);
for (const edit of data.edits) sheet.edits.set(keyOf(edit), edit);
load(data.table);
cursor.followMouse();
followKeys(cursor, commands);
followClipboard();
if (data.editable) {
  followTyping();
  followButtons();
  byId("restored").hidden = !sheet.edits.size;
  if (data.edits.length > sheet.edits.size) server.keepDraft();
  report();
  warnBeforeLeaving(() => sheet.edits.size > 0);
  if (!notices.clashes().length) cursor.reset();
}
