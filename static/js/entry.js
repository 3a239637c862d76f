// The entry of one protocol by keyboard. The server reads the figures; the sum is made here as
// well, for whole numbers, so that it keeps up with the typing.

import { Draft } from "./entry-draft.js";
import { DASH, grouped, readPlain } from "./grid/counts.js";
import { fill, splitBlock, warnBeforeLeaving } from "./text.js";

const form = document.getElementById("entry");
const discardForm = document.getElementById("discard");
const finish = document.getElementById("finish");
const unfinished = document.getElementById("unfinished");
const sum = document.getElementById("sum");
const draftState = document.getElementById("draft-state");
const alertLine = document.getElementById("entry-alert");
const texts = form.dataset;
const fields = [...form.querySelectorAll("input.number")];
const kindOf = (field) => field.closest("tr").className;
const votes = fields.filter((field) => kindOf(field) === "votes");
const checkTotal = form.elements.check_total;
const figures = fields.filter((field) => field !== checkTotal);
// On leaving one of these a check can be made, so the server is asked at once.
const ENDS_A_CHECK = checkTotal ? [] : ["received", "votes", "empty_votes"];

const TONES = { saving: "info", saved: "success", unreachable: "error", refused: "error", explained: "error" };

const noteOf = (field) => document.getElementById(`note-${field.name}`);
const errors = new Map(
  fields.filter((field) => field.ariaInvalid).map((field) => [field.name, noteOf(field).textContent]),
);
// By field: [sentence, style] of the server's checks.
let notes = Object.fromEntries(
  fields.map((field) => [field.name, noteOf(field).dataset]).filter(([, { note }]) => note).map(([name, { note, style }]) => [name, [note, style]]),
);
let beingTyped = null;
let isLeaving = false;

const read = (field) => readPlain(field.value.trim());
const wholeNumber = (field) => read(field)?.value[0] ?? null;

function wholeSum() {
  const numbers = votes.map(wholeNumber);
  return numbers.includes(null) ? null : numbers.reduce((a, b) => a + b, 0n);
}

function remark(field, total) {
  const text = read(field)?.text;
  if (notes[field.name] && field !== beingTyped) return notes[field.name];
  if (field !== checkTotal && kindOf(field) !== "votes") return ["", ""];
  if (field !== checkTotal) {
    return text === "" ? [texts.empty, "muted"] : [{ [DASH]: texts.dash, 0: texts.zero }[text] ?? "", ""];
  }
  if (total === null || !text || text === DASH) return ["", ""];
  if (wholeNumber(field) === total) return [`✓ ${texts.agrees}`, "agrees"];
  return [field === beingTyped ? "" : texts.disagrees, "error-text"];
}

function show() {
  const total = wholeSum();
  if (total !== null && sum) sum.textContent = grouped(String(total), texts.separator);
  for (const field of fields) {
    // Half a figure, such as 12', is no fault yet.
    const error = field !== beingTyped && errors.get(field.name);
    const [text, style] = error ? [error, "error-text"] : remark(field, total);
    if (error && !field.ariaInvalid) alertLine.textContent = `${field.labels[0].textContent}: ${error}`;
    field.ariaInvalid = error ? "true" : null;
    Object.assign(noteOf(field), { textContent: text, className: `entry-note ${style}` });
  }
}

const draft = new Draft(form, (state, answer) => {
  const text = fill(draftState.dataset[state], answer);
  if (TONES[state] === "error" && draftState.textContent !== text) alertLine.textContent = text;
  Object.assign(draftState, { textContent: text, className: `notice ${TONES[state]}` });
  if (state === "saving") return;
  const gap = Object.entries(answer.notes ?? {}).find(([name, [note, style]]) => style === "error-text" && notes[name]?.[0] !== note);
  if (gap) alertLine.textContent = gap[1][0];
  // Without an answer, the last one is about other figures.
  notes = answer.notes ?? {};
  if (state !== "saved") return show();
  if (sum) sum.textContent = answer.total;
  for (const [name, error] of Object.entries(answer.errors)) errors.set(name, error);
  show();
});

function edited(changed) {
  for (const field of [...changed, checkTotal]) errors.delete(field?.name);
  for (const field of changed) delete notes[field.name];
  // The server's question was about other figures. It asks again if it has to.
  for (const box of form.querySelectorAll("[type=checkbox]")) box.checked = box.required = false;
  if (form.elements.accepted) document.getElementById("question").hidden = true;
  draft.edited();
  show();
}

function moveTo(target) {
  target?.focus();
  target?.select?.();
}

for (const [index, field] of fields.entries()) {
  field.addEventListener("input", () => {
    beingTyped = field;
    edited([field]);
  });
  field.addEventListener("blur", () => {
    beingTyped = null;
    if (wholeNumber(field) === null || ENDS_A_CHECK.includes(kindOf(field))) draft.flush();
    show();
  });
  field.addEventListener("keydown", (event) => {
    const step = { Enter: event.shiftKey ? -1 : 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step || event.isComposing) return;
    event.preventDefault();
    if (!(event.repeat && event.key === "Enter")) moveTo([...fields, finish][index + step]);
  });
  // A browser would join pasted cells with spaces, and 12 and 345 would become 12 345.
  field.addEventListener("paste", (event) => {
    const rows = splitBlock(event.clipboardData.getData("text"));
    const cells = rows.flat();
    if (cells.length < 2) return;
    event.preventDefault();
    // After the figures of all parties, one more is the protocol's total.
    const targets = (index ? figures : fields).slice(index, index + cells.length);
    if (targets.length < cells.length || (rows.length > 1 && cells.length > rows.length)) {
      window.alert(texts.tooMany);
      return;
    }
    targets.forEach((target, i) => (target.value = cells[i]));
    edited(targets);
  });
}

finish.addEventListener("keydown", (event) => {
  if (event.key === "ArrowUp" || (event.key === "Enter" && event.shiftKey)) moveTo(fields.at(-1));
  else if (!event.repeat) return;
  event.preventDefault();
});

// The form is sent only once the server has answered, so a broken network never takes the page away.
form.addEventListener("submit", async (event) => {
  event.preventDefault();
  if (isLeaving) return;
  isLeaving = true;
  isLeaving = await draft.flush(true);
  unfinished.hidden = isLeaving;
  if (isLeaving) form.submit();
  else unfinished.scrollIntoView({ block: "nearest" });
});

discardForm.addEventListener("submit", async (event) => {
  event.preventDefault();
  const question = event.submitter?.dataset.confirm;
  if (question && fields.some((field) => field.value) && !window.confirm(question)) return;
  await draft.stop();
  discardForm.submit();
});

// The sheet replaces what was typed, and no late draft may bring that back.
document.getElementById("upload")?.addEventListener("submit", async (event) => {
  event.preventDefault();
  await draft.flush();
  await draft.stop();
  event.target.submit();
});

warnBeforeLeaving(() => !draft.isSaved);
window.addEventListener("beforeunload", () => draft.flush());
document.addEventListener("visibilitychange", () => draft.flush());
window.addEventListener("pageshow", () => (isLeaving = false));
window.addEventListener("online", () => draft.flush());

show();
if ("claim" in texts) draft.claim(discardForm.action);
const firstFault = fields.find((field) => field.ariaInvalid);
if (firstFault || !document.querySelector("[data-focus]")) {
  moveTo(firstFault ?? figures.find((field) => !field.value) ?? figures[0]);
}
