"""Real pages in the system's Chromium.

    def test_board(open_page, check_accessibility):
        page = open_page(officer, "/elections/1/board/")    # signed in; None for nobody
        page.goto("/")                                      # paths are on the live server
        check_accessibility(page)

Each page has its own cookies, so several people can work side by side. A script error, a breach
of the content security policy, a missing file or a server error fails the test.
"""

import os
import re
import shutil

import pytest
from axe_playwright_python.base import AxeResults
from axe_playwright_python.sync_playwright import Axe
from django.conf import settings
from django.test import Client
from playwright.sync_api import expect, sync_playwright

CHROMIUM_NAMES = ["chromium", "chromium-browser", "google-chrome", "chrome"]
CHROMIUM_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    # Each window would load its own address bar as two pages, and keep a spare process. This
    # replaces Playwright's list, so it repeats the features that disturb a test or go online.
    "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,SpareRendererForSitePerProcess,"
    "AimEnabled,AvoidCorsURLLoaderRestartOnRedirect,AvoidUnnecessaryBeforeUnloadCheckSync,"
    "DestroyProfileOnBrowserClose,HttpsFirstBalancedModeAutoEnable,HttpsUpgrades,LensOverlay,"
    "MediaRouter,NetworkTimeServiceQuerying,OptimizationHints,PaintHolding,PreconnectToSearch,"
    "ThirdPartyStoragePartitioning,Translate",
]
WCAG_22_AA = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]
# The console also reports refusals that a test asks for; responses are judged on their own.
STATUS_REPORT = re.compile(r"Failed to load resource")
PATIENCE_MS = 20_000


@pytest.fixture(scope="package")
def browser():
    named = os.environ.get("CHROMIUM")
    program = next(filter(None, map(shutil.which, [named] if named else CHROMIUM_NAMES)), None)
    if program is None:
        pytest.skip("Chromium is not on PATH")
    expect.set_options(timeout=PATIENCE_MS)
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        # Playwright runs an event loop in this thread, which Django mistakes for async code.
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        chromium = playwright.chromium.launch(executable_path=program, args=CHROMIUM_FLAGS)
        yield chromium
        chromium.close()


@pytest.fixture
def browser_errors():
    """What went wrong in the pages. A test that provokes an error clears the list."""
    errors = []
    yield errors
    assert not errors, "\n".join(errors)


@pytest.fixture
def open_page(live_server, transactional_db, browser, browser_errors):
    contexts = []

    def note_message(message):
        if message.type == "error" and not STATUS_REPORT.match(message.text):
            browser_errors.append(f"Console: {message.text}")

    def note_response(response):
        is_missing_file = response.status == 404 and settings.STATIC_URL in response.url
        if response.status >= 500 or is_missing_file:
            browser_errors.append(f"Status {response.status}: {response.url}")

    def open_as(user=None, path=None, language="en", **options):
        options.setdefault("viewport", {"width": 1280, "height": 900})
        context = browser.new_context(base_url=live_server.url, locale=language, **options)
        contexts.append(context)
        context.set_default_timeout(PATIENCE_MS)
        context.on("console", note_message)
        context.on("response", note_response)
        context.on("weberror", lambda found: browser_errors.append(f"Script: {found.error}"))
        if user is not None:
            client = Client()
            client.force_login(user)
            cookie = client.cookies[settings.SESSION_COOKIE_NAME]
            context.add_cookies(
                [{"name": cookie.key, "value": cookie.value, "url": live_server.url}]
            )
        page = context.new_page()
        if path is not None:
            page.goto(path)
        return page

    yield open_as
    for context in contexts:
        context.close()


@pytest.fixture
def check_accessibility():
    """Fails on any WCAG 2.2 AA violation that axe-core finds in the page as it is now."""

    axe = Axe()

    def check(page):
        # Evaluated through the debugging protocol, so the page's policy stays in force. Preloading
        # would have axe fetch and inline style sheets, which the policy forbids.
        options = {"runOnly": {"type": "tag", "values": WCAG_22_AA}, "preload": False}
        if page.evaluate("typeof axe") == "undefined":
            page.evaluate(axe.axe_script)
        # Only the violations: describing and handing over all that passed takes most of the time.
        run = "options => axe.run(options).then(({ violations }) => ({ violations }))"
        found = AxeResults(page.evaluate(run, options | {"resultTypes": ["violations"]}))
        assert not found.violations_count, f"{page.url}\n{found.generate_report()}"

    return check


@pytest.fixture
def see(check_accessibility):
    def see(page, text):
        expect(page.get_by_text(text).first).to_be_visible()
        check_accessibility(page)

    return see
