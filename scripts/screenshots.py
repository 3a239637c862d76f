"""Retake the pictures in docs/images from a fresh site."""

import json
import os
import re
import secrets
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

ROOT = Path(__file__).resolve().parents[1]
IMAGES = ROOT / "docs" / "images"
OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
TIED = {
    "format": "seatproof-election/1",
    "name": "An invented tie",
    "rules": {"method": "webster"},
    "parties": [{"name": "Party A"}, {"name": "Party B"}],
    "districts": [{"name": "North", "seats": 1}, {"name": "South", "seats": 1}],
    "votes": [[900, 600], [750, 500]],
}


def click(page: Page, name: str) -> None:
    link, button = (page.get_by_role(role, name=name, exact=True) for role in ("link", "button"))
    link.or_(button).first.click()
    page.wait_for_load_state()


def save(page: Page, name: str, height: int) -> None:
    page.set_viewport_size({"width": 1180, "height": height})
    page.mouse.move(0, 0)
    page.screenshot(path=IMAGES / f"{name}.png")


def walk(page: Page, welcome: str) -> None:
    page.goto(welcome)
    page.get_by_label("User name").fill("officer")
    page.get_by_label("Full name").fill("Returning officer")
    password = secrets.token_urlsafe()
    for field in page.locator("main input[type=password]").all():
        field.fill(password)
    click(page, "Create account")
    save(page, "start", 460)
    click(page, "Open the example")
    page.reload()
    save(page, "result", 700)
    click(page, "Votes")
    save(page, "grid", 740)
    click(page, "Districts")
    click(page, "Change Kreis 3")
    save(page, "district", 1000)
    click(page, "Analysis")
    page.locator(".heat-map").first.wait_for()
    save(page, "analysis", 760)
    click(page, "Certification")
    save(page, "certification", 980)

    click(page, "Elections")
    click(page, "Or an invented one, with communes and candidates")
    click(page, "Districts")
    page.locator(".board .tools a").first.click()
    page.wait_for_load_state()
    save(page, "commune", 900)

    click(page, "Elections")
    click(page, "Import a workbook")
    file = {"name": "tie.json", "mimeType": "application/json", "buffer": json.dumps(TIED).encode()}
    page.locator("input[type=file]").set_input_files(file)
    for _step in ("upload", "confirm"):
        with page.expect_navigation():
            page.locator("main button.primary").first.click()
    click(page, "Lots")
    save(page, "lot", 860)


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as data, sync_playwright() as playwright:
        command = [sys.executable, ROOT / "manage.py", "serve", "--port", "0"]
        settings = {**os.environ, "SEATPROOF_DATA": data, "DATABASE_URL": ""}
        with subprocess.Popen(command, env=settings, stdout=subprocess.PIPE, text=True) as site:
            try:
                links = (re.match(r"http\S+/welcome/\S+", line) for line in site.stdout)
                welcome = next(filter(None, links))[0]
                chromium = shutil.which(os.environ.get("CHROMIUM", "chromium"))
                browser = playwright.chromium.launch(executable_path=chromium, args=OFFLINE)
                page = browser.new_page(locale="en-GB")
                page.set_default_timeout(120_000)
                walk(page, welcome)
            finally:
                site.terminate()


if __name__ == "__main__":
    main()
