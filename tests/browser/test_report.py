import pytest
from playwright.sync_api import expect

from elections import checker
from tests.builders import make_contest, make_team
from tests.elections.reports import cases


@pytest.mark.worker
def test_from_the_report_through_the_progress_page_to_the_check(open_page, check_accessibility):
    contest = make_contest(cases.ZURICH)
    page = open_page(make_team(contest).observer, f"/elections/{contest.pk}/report/")
    expect(page.get_by_role("heading", name="Lower apportionment")).to_be_visible(timeout=300_000)
    check_accessibility(page)

    with page.expect_download(timeout=300_000) as arriving:
        page.get_by_role("link", name="Download the PDF").click()
    pdf = arriving.value.path()
    assert checker.read_record(pdf.read_bytes())["result"]["upper"]["seats"][0] == 44
    expect(page.get_by_role("heading", name="The report is ready")).to_be_visible()
    check_accessibility(page)

    page.goto("/verify/")
    page.get_by_label("PDF report or record").set_input_files(pdf)
    page.get_by_role("button", name="Check the file").click()
    expect(page.get_by_text("Every quotient is rounded correctly")).to_be_visible()
    expect(page.get_by_role("heading", name="did not certify")).to_be_visible()
    check_accessibility(page)
