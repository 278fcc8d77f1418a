import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.needs import need

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser():
    program = need(shutil.which("chromium") or shutil.which("chromium-browser"), "Chromium on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)


@pytest.fixture
def open_page(browser):
    """Every page must stay on loopback."""
    pages, strays = [], []

    def stop(route):
        strays.append(route.request.url)
        route.abort()

    def open_page(url, **options):
        page = browser.new_page(viewport={"width": 1360, "height": 900}, **options)
        page.set_default_timeout(60_000)
        page.route(lambda address: not address.startswith("http://127.0.0.1:"), stop)
        page.goto(url)
        pages.append(page)
        return page

    yield open_page
    for page in pages:
        page.context.close()
    assert strays == []


@pytest.fixture
def photograph():
    """With WERDYKT_TEST_SCREENSHOTS set to a folder, keeps a picture of the page there."""

    def photograph(page, name):
        if folder := os.environ.get("WERDYKT_TEST_SCREENSHOTS"):
            page.wait_for_timeout(2000)
            page.screenshot(path=Path(folder, f"{name}.png"))

    return photograph
