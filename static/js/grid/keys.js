// The keys of a spreadsheet.

const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const PAGE = 10;

/** `commands` has clear(), revert() and step(isRedo). */
export function followKeys(cursor, commands) {
  let mayLeave = false;
  cursor.input.addEventListener("keydown", (event) => {
    if (event.isComposing || event.altKey || ["Shift", "Control", "Meta"].includes(event.key)) return;
    const leaves = mayLeave && event.key === "Tab";
    mayLeave = event.key === "Escape";
    if (!leaves && (move(cursor, event) || command(cursor, commands, event))) event.preventDefault();
  });
}

function move(cursor, { key, shiftKey, ctrlKey, metaKey }) {
  const size = [cursor.sheet.parties.length, cursor.sheet.districts.length];
  if (key === "Enter" || key === "Tab") {
    const next = following(cursor.place, size, key === "Enter" ? 0 : 1, shiftKey ? -1 : 1);
    cursor.moveTo(next ?? cursor.place);
    // From the first and the last cell, Tab leaves the grid.
    return Boolean(next) || key === "Enter";
  }
  if (cursor.mode === "editing" && ["ArrowLeft", "ArrowRight", "Home", "End"].includes(key)) return false;
  const [row, column] = shiftKey ? cursor.corner : cursor.place;
  const far = ctrlKey || metaKey;
  const [down, right] = (ARROWS[key] ?? []).map((step) => step * (far ? Math.max(...size) : 1));
  const target = key in ARROWS ? [row + down, column + right] : {
    Home: [far ? 0 : row, 0],
    End: [far ? size[0] : row, size[1]],
    PageUp: !far && [row - PAGE, column],
    PageDown: !far && [row + PAGE, column],
  }[key];
  if (!target) return false;
  if (shiftKey) cursor.extendTo(target);
  else cursor.moveTo(target);
  return true;
}

/** The next place along an axis, going on to the next line at its end; null past the last. */
function following(place, size, axis, step) {
  const index = place[1 - axis] * size[axis] + place[axis] + step;
  if (index < 0 || index >= size[0] * size[1]) return null;
  const next = [index % size[axis], Math.floor(index / size[axis])];
  return axis ? next.reverse() : next;
}

function command(cursor, commands, { key, shiftKey, ctrlKey, metaKey }) {
  const { input, sheet } = cursor;
  const letter = (ctrlKey || metaKey) && key.toLowerCase();
  if (letter === "a" && cursor.mode === "ready") {
    cursor.moveTo([0, 0]);
    cursor.extendTo([sheet.parties.length, sheet.districts.length]);
  } else if (input.readOnly) {
    return false;
  } else if (letter === "z" || letter === "y") {
    commands.step(letter === "y" || shiftKey);
  } else if (key === "Escape") {
    commands.revert();
  } else if (key === "F2") {
    cursor.edit();
  } else if ((key === "Delete" || key === "Backspace") && cursor.mode === "ready") {
    commands.clear();
  } else {
    return false;
  }
  return true;
}
