"""Every page of the route table in the languages whose words are the longer ones."""

import pytest
from playwright.sync_api import expect

from tests.elections import tour

RENDERING_MS = 120_000
STILL_WORKING = 'progress[max="100"]'
# Whether the page scrolls sideways, and the buttons whose words do not fit.
OVERFLOWING = """() => [document.documentElement, ...document.querySelectorAll("button, .button")]
    .filter((element) => element.clientWidth > 1 && element.scrollWidth > element.clientWidth + 1)
    .map((element) => element.outerHTML.slice(0, 200))"""


@pytest.mark.parametrize("language", ["de", "fr"])
def test_every_page_is_accessible_and_fits(open_page, check_accessibility, language):
    def check(page, shown=language):
        expect(page.locator(STILL_WORKING)).to_have_count(0, timeout=RENDERING_MS)
        expect(page.locator("html")).to_have_attribute("lang", shown)
        assert "ß" not in page.content()
        assert page.evaluate(OVERFLOWING) == [], page.url
        if language == "de":
            check_accessibility(page)

    check(open_page(None, tour.first_visit(), language))
    windows, shown = {}, {"first_administrator"}
    for name, user, address in tour.visits():
        if user not in windows:
            windows[user] = open_page(user, language=language)
        response = windows[user].goto(address)
        if not response.request.redirected_from:
            # A report is in its election's language.
            is_report = name == "election_report"
            check(windows[user], "de" if is_report else language)
            shown |= {name} if response.ok else set()
    assert shown == tour.PAGES
