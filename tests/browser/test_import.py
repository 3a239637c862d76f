"""Importing files in a real browser."""

from playwright.sync_api import expect

from elections.models import Contest
from tests import builders
from tests.deliveries import delivery_of


def choose(page, text):
    file = {"name": "votes.csv", "mimeType": "text/csv", "buffer": text.encode()}
    page.get_by_label("File", exact=True).set_input_files(file)
    page.get_by_role("button", name="Read the file").click()


def test_a_file_is_refused_then_asked_about_then_imported(open_page, check_accessibility):
    page = open_page(builders.make_user("admin", administrator=True), "/import/")
    check_accessibility(page)
    choose(page, "Party;North;South\nSeats;7;5\nA;5100;9A6\nB;-3;4400\n")
    expect(page.get_by_role("alert").get_by_role("listitem")).to_have_count(2)
    check_accessibility(page)

    page.get_by_role("link", name="Choose another file").click()
    page.get_by_label("Rules").select_option("uri")
    choose(page, "Party;North;South;East\nSeats;7;5;2\nA;5.100;980;\nB;6.000;;\n")
    check_accessibility(page)
    page.get_by_label("5100: the sign separates thousands").check()
    page.get_by_role("button", name="Continue").click()
    expect(page.get_by_role("row", name="Total 11")).to_contain_text("12\u202f080")
    check_accessibility(page)

    page.get_by_label("Name of the election").fill("Council")
    expect(page.locator("#question")).to_contain_text("far below what the seats suggest in South")
    for box in page.get_by_label("I have checked this").all():
        box.check()
    page.get_by_role("button", name="Create the election").click()
    expect(page.get_by_text("“votes.csv” was imported.")).to_be_visible()
    contest = Contest.objects.get()
    assert (contest.name, contest.preset) == ("Council", "uri")
    assert builders.table(contest) == [["5100", "980", ""], ["6000", "-", ""]]


def test_an_unknown_name_is_matched_to_a_stored_one(open_page, check_accessibility):
    contest = builders.make_contest()
    page = open_page(builders.make_team(contest).officer, f"/elections/{contest.pk}/import/")
    choose(page, "Party,North,South\nSeats,7,5\nA,5100,980\nBee,6001,4400\n")
    page.get_by_label("The file’s party “Bee” is").select_option(label="B")
    page.get_by_role("button", name="Update the preview").click()
    expect(page.get_by_text("1 stored figure will be replaced.")).to_be_visible()
    check_accessibility(page)
    page.get_by_role("button", name="Confirm the import").click()
    expect(page.get_by_text("“votes.csv” was imported.")).to_be_visible()
    assert builders.table(contest) == [["5100", "980"], ["6001", "4400"]]


def test_the_defaults_create_no_election_from_a_plain_table(open_page, check_accessibility):
    page = open_page(builders.make_user("admin", administrator=True), "/import/")
    choose(page, "Party,North,South\nSeats,7,5\nA,5100,980\nB,6000,4400\n")
    expect(page.get_by_label("Method", exact=True)).to_be_hidden()
    page.get_by_role("button", name="Create the election").click()
    expect(page.get_by_role("alert")).to_contain_text("Choose a preset")
    assert not Contest.objects.exists()
    page.get_by_label("Rules", exact=True).select_option("zug")
    page.get_by_role("button", name="Adjust these rules").click()
    page.get_by_label("Per cent overall").fill("4")
    check_accessibility(page)
    page.get_by_role("button", name="Create the election").click()
    expect(page.get_by_text("“votes.csv” was imported.")).to_be_visible()
    rules = Contest.objects.get().rules
    assert (rules["quorum"]["overall"], rules["district_winner"]) == ("4", True)


def test_an_unknown_table_is_mapped_by_hand(open_page, check_accessibility):
    page = open_page(builders.make_user("admin", administrator=True), "/import/")
    page.get_by_label("Rules").select_option("uri")
    rows = ["N,A,3500", "N,A,100", "N,B,4400", "S,A,980", "S,B,3100"]
    choose(page, "\n".join(["ZONA,SIGLA,CIFRA", *rows]))
    expect(page.locator("#survey")).to_contain_text("SIGLA")
    check_accessibility(page)
    for heading, role in ("ZONA", "District"), ("SIGLA", "Party"), ("CIFRA", "Votes"):
        page.get_by_label(heading).select_option(label=role)
    expect(page.locator("#outcome")).to_contain_text("appears twice")
    page.get_by_label("Several rows of the same party").select_option("add")
    page.get_by_label("N", exact=True).click()
    page.keyboard.type("7\n5")
    expect(page.get_by_role("row", name="Total 8")).to_contain_text("12\u202f080")
    expect(page.get_by_label("S", exact=True)).to_be_focused()
    check_accessibility(page)
    page.get_by_role("button", name="Continue").click()
    page.get_by_role("button", name="Create the election").click()
    expect(page.get_by_text("“votes.csv” was imported.")).to_be_visible()
    contest = Contest.objects.get()
    assert builders.table(contest) == [["3600", "980"], ["4400", "3100"]]
    assert [district.seats for district in contest.districts.all()] == [7, 5]


def test_a_second_opinion_in_one_upload(open_page, see):
    page = open_page(builders.make_user("outsider"), "/compare/")
    halves = [
        {"name": f"{number}.xml", "mimeType": "text/xml", "buffer": half}
        for number, half in enumerate(delivery_of(builders.DETAILED))
    ]
    page.get_by_label("File", exact=True).set_input_files(halves)
    page.get_by_label("Rules").select_option("grisons")
    page.get_by_role("button", name="Compare").click()
    see(page, "All 5 seats and all 4 elected agree.")
    with page.expect_download(timeout=120_000) as download:
        page.get_by_role("button", name="Download this as a PDF").click()
    assert download.value.suggested_filename == "second-opinion-detailed.pdf"
