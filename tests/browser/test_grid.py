"""The vote grid, by keyboard, mouse and clipboard."""

import re
from dataclasses import replace

import pytest
from django.contrib.sessions.models import Session
from playwright.sync_api import expect

from elections.records import Missing
from elections.workflow.outcome import snapshot
from elections.workflow.preparation.setup import save_setup
from tests.builders import PASSWORD, SMALL, enter, make_contest, make_team, setup_of

THIN = "\N{NARROW NO-BREAK SPACE}"


class Grid:
    """A page with the grid of an election, signed in as its returning officer."""

    def __init__(self, open_page, document=SMALL, entered=False, role="officer"):
        self.contest = make_contest(document, entered=entered)
        self.team = make_team(self.contest)
        path = f"/elections/{self.contest.pk}/votes/"
        clipboard = ["clipboard-read", "clipboard-write"]
        self.page = open_page(getattr(self.team, role), path, permissions=clipboard)
        self.input = self.page.get_by_role("grid").get_by_role("textbox")
        self.state = self.page.locator("#save-state")
        self.totals = self.page.locator("#grid tfoot td")
        self.input.focus()

    def keys(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)

    def type(self, text):
        for part in text.splitlines(keepends=True):
            self.page.keyboard.type(part)

    def paste(self, text):
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        self.keys("Control+v")
        expect(self.page.locator("#grid[aria-busy]")).to_have_count(0)

    def is_at(self, name):
        expect(self.input).to_have_accessible_name(name)
        expect(self.input).to_be_focused()

    def stored(self):
        return snapshot.take(self.contest).election.to_dict()["votes"]

    def cell(self, row, column):
        return self.page.locator("#grid tbody tr").nth(row).locator("td").nth(column)

    def save(self):
        """Made-up figures are seldom plausible, so any question about them is answered."""
        self.keys("Control+s")
        expect(self.state).to_contain_text(re.compile(r"saved\.$|First check"))
        if self.page.locator("#question").is_visible():
            for box in self.page.locator("#question input").all():
                box.check()
            self.page.get_by_role("button", name="Save these figures").click()
            expect(self.input).to_be_focused()
        expect(self.state).to_contain_text(re.compile(r" saved\.$"))
        expect(self.state).to_have_class("success")
        return self.stored()


@pytest.fixture
def grid(open_page):
    return Grid(open_page)


def test_arrows_enter_and_tab_move_as_in_a_spreadsheet(grid):
    for key, name in [
        ("ArrowUp", "A in North"),
        ("Enter", "B in North"),
        ("Enter", "A in South"),
        ("Tab", "B in North"),
        ("ArrowRight", "B in South"),
        ("Shift+Enter", "A in South"),
        ("Shift+Tab", "A in North"),
        ("Control+End", "B in South"),
        ("Home", "B in North"),
    ]:
        grid.keys(key)
        grid.is_at(name)
    grid.keys("Escape", "Tab")
    expect(grid.input).not_to_be_focused()


def test_separators_are_accepted_without_moving_the_caret(grid):
    grid.type("12'35")
    grid.keys("F2", "ArrowLeft")
    grid.type("4")
    expect(grid.totals.first).to_have_text(f"12{THIN}345")
    assert grid.input.evaluate("field => [field.value, field.selectionStart]") == ["12'345", 5]
    grid.type("\n1 000\n1.234.567\n0,5")
    assert grid.save() == [[12345, 1234567], [1000, "0.5"]]


def test_totals_are_exact(grid):
    grid.type(f"{10**30 + 1}\n1\n0.1\n0.2\n")
    expect(grid.totals.nth(1)).to_have_text("0.3")
    assert grid.totals.last.inner_text().replace(THIN, "") == f"{10**30 + 2}.3"


def test_the_three_states_stay_apart(grid, check_accessibility):
    grid.type("0\n-\n7\n")
    assert grid.save() == [[0, 7], [None, None]]
    assert snapshot.take(grid.contest).missing == [Missing("South", ["B"], [])]
    expect(grid.page.locator("#election-status")).to_contain_text("Missing: South")
    check_accessibility(grid.page)
    grid.page.get_by_role("button", name="Mark all empty cells").click()
    grid.save()
    assert snapshot.take(grid.contest).is_complete


def test_a_fault_is_shown_at_its_cell_and_nothing_is_saved(grid, check_accessibility):
    grid.type("5\n11.471\n1O0\n")
    grid.keys("Control+s")
    expect(grid.state).to_contain_text("Nothing was saved")
    grid.is_at("B in North")
    expect(grid.input).to_have_value("11.471")
    expect(grid.page.locator("#cell-note")).to_contain_text("can be read in two ways")
    expect(grid.totals).to_have_text(["?", "?", "?"])
    check_accessibility(grid.page)
    assert grid.stored() == [[None, None], [None, None]]
    grid.page.get_by_role("button", name="as whole numbers").click()
    grid.page.get_by_role("button", name="A in South").click()
    grid.type("100")
    assert grid.save() == [[5, 100], [11471, None]]


@pytest.mark.parametrize(
    "block",
    [
        "1'000\t2\r\n3\t-\r\n",
        "\tSouth\tNorth\tTotal\nb\t-\t3\t3\nA\t2\t1000\t1002\nTotal\t2\t1003\t1005\n",
        "District\tA\tB\nNorth\t1000\t3\nSouth\t2\t–\n",
        "B\t3\t-\nA\t1000\t2",
    ],
)
def test_a_block_is_pasted_by_position_or_by_its_names(grid, block):
    grid.paste(block)
    assert grid.save() == [[1000, 2], [3, None]]


@pytest.mark.parametrize(
    ("block", "words"), [("1\t2\t3\n", "room for 2 × 2"), ("A\t1\nZ\t2\n", "“Z”")]
)
def test_a_block_that_does_not_fit_changes_nothing(grid, block, words):
    grid.paste(block)
    expect(grid.state).to_contain_text(words)
    expect(grid.totals.last).to_have_text("0")


def test_select_copy_delete_undo_and_escape(open_page):
    grid = Grid(open_page, entered=True)
    grid.keys("Shift+ArrowDown", "Control+c", "Delete")
    assert grid.page.evaluate("navigator.clipboard.readText()") == "5100\n6000\n"
    expect(grid.totals.first).to_have_text("0")
    grid.keys("Control+z")
    expect(grid.totals.first).to_have_text(f"11{THIN}100")
    grid.type("99")
    grid.keys("Escape")
    expect(grid.input).to_have_value(f"5{THIN}100")
    expect(grid.state).to_have_text("")


def test_the_second_to_save_a_figure_is_shown_the_difference(open_page, check_accessibility):
    grid = Grid(open_page, entered=True)
    grid.type("5101\n6001\n981")
    enter(grid.team.clerk1, grid.contest, "North", [5200, 6100])
    grid.keys("Control+s")
    expect(grid.page.locator("#clashes")).to_be_focused()
    expect(grid.page.locator("#clashes")).to_contain_text("clerk1")
    check_accessibility(grid.page)
    assert grid.stored() == [[5200, 980], [6100, 4400]]
    grid.page.get_by_role("button", name=f"Take 5{THIN}200").click()
    grid.page.get_by_role("button", name=f"Keep 6{THIN}001").click()
    assert grid.save() == [[5200, 981], [6001, 4400]]


def test_other_peoples_cells_are_merged(open_page):
    grid = Grid(open_page, entered=True)
    grid.type("5101")
    enter(grid.team.clerk1, grid.contest, "South", [990, 4500])
    assert grid.save() == [[5101, 990], [6000, 4500]]
    expect(grid.totals.nth(1)).to_have_text(f"5{THIN}490")


def test_what_is_typed_during_a_save_stays(grid):
    held = []
    grid.page.route("**/votes/", lambda route: held.append(route), times=1)
    grid.type("100\n200")
    with grid.page.expect_request("**/votes/"):
        grid.keys("Control+s")
    grid.type("220\n30")
    held[0].continue_()
    expect(grid.page.locator("#election-status")).to_contain_text("Provisional")
    grid.type("0")
    assert grid.save() == [[100, 300], [220, None]]


def test_a_figure_whose_party_was_removed_is_named(open_page):
    grid = Grid(open_page, entered=True)
    grid.type("77\n88")
    setup = setup_of(grid.contest)
    only_a = replace(setup, parties=setup.parties[:1])
    save_setup(grid.team.admin, grid.contest, only_a, grid.contest.revision)
    grid.keys("Control+s")
    expect(grid.page.locator("#orphans")).to_contain_text("88")
    assert grid.save() == [[77, 980]]


def test_a_draft_comes_back_and_does_not_overwrite(open_page):
    grid = Grid(open_page, entered=True)
    with grid.page.expect_response("**/draft/"):
        grid.paste("5101\tabc")
    enter(grid.team.clerk1, grid.contest, "North", [5200, 6000])
    page = open_page(grid.team.officer, grid.page.url)
    expect(page.get_by_text("typed earlier")).to_be_visible()
    expect(page.get_by_role("gridcell", name="abc")).to_be_visible()
    expect(page.get_by_role("button", name=f"Keep 5{THIN}101")).to_be_visible()


def test_a_failed_save_and_a_sign_out_lose_nothing(grid):
    grid.page.context.set_offline(True)
    grid.type("10\n20\n30\n40")
    grid.keys("Control+s")
    expect(grid.state).to_contain_text("Not saved")
    Session.objects.all().delete()
    grid.page.context.set_offline(False)
    grid.keys("Control+s")
    grid.page.get_by_label("Password").fill(PASSWORD)
    grid.keys("Enter")
    expect(grid.state).to_have_text("4 changes saved.")
    assert grid.stored() == [[10, 30], [20, 40]]


def test_an_observer_can_move_but_not_type(open_page, check_accessibility):
    grid = Grid(open_page, entered=True, role="observer")
    grid.keys("ArrowDown", "Delete", "1")
    grid.paste("7")
    expect(grid.input).to_have_value(f"6{THIN}000")
    expect(grid.page.get_by_role("button", name="Save")).to_have_count(0)
    check_accessibility(grid.page)


def test_60_by_300_saves_and_keeps_its_headings_in_view(open_page):
    votes = [[1000 + 7 * i + 13 * j for j in range(300)] for i in range(60)]
    document = SMALL | {
        "parties": [{"name": f"P{i}"} for i in range(60)],
        "districts": [{"name": f"D{j}", "seats": 10} for j in range(300)],
        "votes": votes,
    }
    grid = Grid(open_page, document)
    grid.paste("\n".join("\t".join(map(str, row)) for row in votes))
    expect(grid.state).to_contain_text("18000")
    grid.keys("Control+End")
    assert grid.save() == votes
    for selector in ("thead th[title=D299]", "tbody th[title=P59]", "input"):
        expect(grid.page.locator(f"#grid {selector}")).to_be_in_viewport(ratio=0.9)
    # Scrolling brings other columns onto the page, and the active cell keeps the keyboard.
    grid.page.locator("#grid").evaluate("frame => frame.scrollTo(frame.scrollWidth / 2, 0)")
    expect(grid.page.locator("#grid th[title=D153]")).to_be_in_viewport(ratio=0.9)
    grid.is_at("P59 in D299")
    grid.page.locator("#grid tbody td[aria-colindex='155']").first.click()
    grid.is_at("P0 in D153")
    expect(grid.input).to_have_value(f"2{THIN}989")


@pytest.mark.parametrize("options", [{}, {"button": "right"}, {"position": {"x": 5, "y": 5}}])
def test_a_click_on_the_active_cell_and_typing_replaces(open_page, options):
    grid = Grid(open_page, entered=True)
    grid.cell(0, 0).click(**options)
    grid.type("5266")
    assert grid.save()[0][0] == 5266


@pytest.mark.parametrize("begin", ["F2", "double click"])
def test_editing_is_not_hindered_by_our_own_separator(open_page, begin):
    grid = Grid(open_page, SMALL | {"votes": [[1200, 980], [6000, 4400]]}, entered=True)
    grid.keys("F2") if begin == "F2" else grid.cell(0, 0).dblclick()
    grid.keys("ArrowLeft", "ArrowLeft", "5")
    assert grid.save()[0][0] == 12500


def test_a_block_whose_totals_disagree_is_not_pasted(grid):
    grid.paste("Council\nNorth\tSouth\tTotal\n9343\t980\t10314\n6000\t4400\t10400\n")
    expect(grid.state).to_contain_text("given as 10314, but its counts add up to 10323")
    expect(grid.totals.last).to_have_text("0")


def test_what_is_typed_while_a_block_is_checked_stays(grid):
    held = []
    grid.page.route("**/paste/", lambda route: held.append(route))
    grid.page.evaluate("navigator.clipboard.writeText('100\\t200\\n300\\t400')")
    with grid.page.expect_request("**/paste/"):
        grid.keys("Control+v")
    grid.type("111\n")
    held[0].continue_()
    assert grid.save() == [[111, 200], [300, 400]]


def test_an_unlikely_figure_is_saved_only_once_it_is_accepted(open_page, check_accessibility):
    grid = Grid(open_page, entered=True)
    grid.type("266265")
    grid.keys("Control+s")
    expect(grid.page.locator("#question")).to_be_focused()
    expect(grid.page.locator("#question")).to_contain_text("far above")
    check_accessibility(grid.page)
    grid.page.get_by_role("button", name="Save these figures").click()
    assert grid.stored()[0][0] == 5100
    assert grid.save()[0][0] == 266265


def test_a_name_cannot_steer_the_grids_sentences(open_page):
    grid = Grid(open_page, SMALL | {"parties": [{"name": "A\u202e"}, {"name": "B"}]})
    assert "\u202e" not in grid.page.locator("main").inner_text()
    grid.is_at("A in North")
