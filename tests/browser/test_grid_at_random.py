"""Random clicks, keys and pastes do to the grid what they would do to a spreadsheet."""

import random

import pytest

from tests.browser.test_grid import THIN, Grid
from tests.builders import SMALL

ROWS, COLUMNS, STEPS = 4, 3, 70
ARROWS = {"ArrowUp": (-1, 0), "ArrowDown": (1, 0), "ArrowLeft": (0, -1), "ArrowRight": (0, 1)}
PLACES = [(row, column) for row in range(ROWS) for column in range(COLUMNS)]
SHOWN = """rows => rows.map(row => [...row.querySelectorAll("td")].slice(0, -1)
  .map(cell => cell.firstElementChild?.value ?? cell.textContent))"""


class Spreadsheet:
    """A cell that is being changed has its `before`; one that is being edited also a `caret`."""

    def __init__(self, votes):
        self.cells = {(row, column): str(votes[row][column]) for row, column in PLACES}
        self.go((0, 0))

    def go(self, place):
        self.place = self.corner = self.within(*place)
        self.before = self.caret = None

    def within(self, row, column):
        return min(max(row, 0), ROWS - 1), min(max(column, 0), COLUMNS - 1)

    def selection(self):
        rows, columns = (sorted(ends) for ends in zip(self.place, self.corner, strict=True))
        return [
            (r, c) for r, c in PLACES if rows[0] <= r <= rows[1] and columns[0] <= c <= columns[1]
        ]

    def extend(self, corner):
        self.corner, self.before, self.caret = self.within(*corner), None, None

    def edit(self):
        self.before = self.cells[self.place] if self.before is None else self.before
        self.caret = len(self.cells[self.place])

    def type(self, digit):
        if self.before is None:
            self.before, self.cells[self.place] = self.cells[self.place], ""
        text = self.cells[self.place]
        at = len(text) if self.caret is None else self.caret
        self.cells[self.place] = text[:at] + digit + text[at:]
        self.caret = None if self.caret is None else at + 1

    def press(self, key):
        (row, column), text = self.place, self.cells[self.place]
        if key in ("ArrowLeft", "ArrowRight") and self.caret is not None:
            self.caret = min(max(self.caret + ARROWS[key][1], 0), len(text))
        elif key in ARROWS:
            self.go((row + ARROWS[key][0], column + ARROWS[key][1]))
        elif key == "Enter":
            down = sorted(PLACES, key=lambda place: place[::-1])
            self.go(down[min(down.index(self.place) + 1, len(down) - 1)])
        elif key == "F2":
            self.edit()
        elif key == "Escape" and self.before is None:
            self.go(self.place)
        elif key == "Escape":
            self.cells[self.place], self.before, self.caret = self.before, None, None
        elif self.before is None:
            self.cells |= dict.fromkeys(self.selection(), "")
        else:
            at = len(text) if self.caret is None else self.caret
            self.cells[self.place] = text[: max(at - 1, 0)] + text[at:]
            self.caret = None if self.caret is None else max(at - 1, 0)

    def paste(self, block):
        top, left = self.selection()[0]
        if top + len(block) <= ROWS and left + len(block[0]) <= COLUMNS:
            for r, row in enumerate(block):
                self.cells |= {(top + r, left + c): str(count) for c, count in enumerate(row)}
        self.before = self.caret = None


def click(grid, model, chance):
    place = chance.choice([model.place, chance.choice(PLACES)])
    if model.caret is not None and place == model.place:
        return None  # It would put the caret wherever the font happens to have a digit.
    kind = chance.choice(["click", "click", "double click", "shift click"])
    position = {"x": chance.randint(5, 60), "y": 12}
    if kind == "double click":
        grid.cell(*place).dblclick(position=position)
    else:
        grid.cell(*place).click(position=position, modifiers=["Shift"] * (kind == "shift click"))
    model.extend(place) if kind == "shift click" else model.go(place)
    if kind == "double click":
        model.edit()
    return kind, place


def press(grid, model, chance):
    key = chance.choice([*ARROWS, "ArrowLeft", "Enter", "F2", "Escape", "Backspace"])
    grid.keys(key)
    model.press(key)
    return key


def type_digits(grid, model, chance):
    digits = "".join(chance.choices("123456789", k=chance.randint(1, 4)))
    grid.type(digits)
    for digit in digits:
        model.type(digit)
    return digits


def paste(grid, model, chance):
    """A bare block, or the whole table with its names and totals, which may hold a slip."""
    if chance.random() < 0.6:
        height, width = chance.choice([(1, 2), (2, 1), (2, 2)])
        block = [[chance.randint(1000, 1999) for _ in range(width)] for _ in range(height)]
        text = "\n".join(
            "\t".join(f"{count:,}".replace(",", "'") for count in row) for row in block
        )
        grid.paste(text)
        model.paste(block)
        return text
    votes = {place: chance.randint(1000, 9999) for place in PLACES}
    rows = [[votes[r, c] for c in range(COLUMNS)] for r in range(ROWS)]
    lines = [[f"P{r}", *row, sum(row)] for r, row in enumerate(rows)]
    slip = chance.choice([0, 9])
    lines[1][1] += slip
    chance.shuffle(lines)
    lines = [["Results"], ["", *(f"D{c}" for c in range(COLUMNS)), "Total"], *lines]
    grid.paste(text := "\n".join("\t".join(map(str, line)) for line in lines))
    model.extend(model.corner)
    model.cells |= {} if slip else {place: str(count) for place, count in votes.items()}
    return text


@pytest.mark.parametrize("seed", range(3))
def test_the_grid_behaves_like_a_spreadsheet(open_page, seed):
    chance = random.Random(seed)
    votes = [[chance.choice([265, 1200, 1234567]) for _ in range(COLUMNS)] for _ in range(ROWS)]
    names = {
        "parties": [{"name": f"P{row}"} for row in range(ROWS)],
        "districts": [{"name": f"D{column}", "seats": 5} for column in range(COLUMNS)],
    }
    grid = Grid(open_page, SMALL | names | {"votes": votes}, entered=True)
    model, history = Spreadsheet(votes), []
    for action in chance.choices([click, press, type_digits, paste], [3, 4, 3, 1], k=STEPS):
        history.append(action(grid, model, chance))
        shown = grid.page.locator("#grid tbody tr").evaluate_all(SHOWN)
        cells = {(r, c): shown[r][c].replace(THIN, "") for r, c in PLACES}
        assert cells == model.cells, history
    counts = {place: int(text) if text else None for place, text in model.cells.items()}
    assert grid.save() == [[counts[r, c] for c in range(COLUMNS)] for r in range(ROWS)]
