import os
import shutil
import subprocess
import sys
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.needs import free_port, need
from tests.programs import Program, answers
from tests.scripted import ScriptedScreen
from tests.server.site import Site

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser():
    program = need(shutil.which("chromium") or shutil.which("chromium-browser"), "Chromium on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)


@pytest.fixture(scope="session")
def dashboard(_own_settings):
    """It keeps nothing of a site, so one serves every test's API in turn."""
    port, api_port = free_port(), free_port()
    command = [sys.executable, "-m", "werdykt.dashboard", "127.0.0.1", port]
    url, api_url = (f"http://127.0.0.1:{each}" for each in (port, api_port))
    with Program([*command, api_url], lambda: answers(url), stdin=subprocess.PIPE) as program:
        program.url, program.api_port = url, api_port
        yield program


@pytest.fixture
def open_site(dashboard, tmp_path):
    with ExitStack() as running:

        def open_site(preset, **settings):
            port = dashboard.api_port
            site = running.enter_context(Site.running(preset, port, home=tmp_path, **settings))
            site.dashboard = dashboard.url
            return site

        before = len(dashboard.log)
        yield open_site
        assert "The page failed" not in dashboard.log[before:], dashboard.log[before:]


@pytest.fixture
def site(open_site, pipeline):
    return open_site(replace(pipeline, screen=ScriptedScreen()))


@pytest.fixture
def open_page(browser):
    """Every page must stay on loopback, and no script may fail."""
    pages, strays = [], []

    def stop(route):
        strays.append(route.request.url)
        route.abort()

    def open_page(url, width=1360, **options):
        page = browser.new_page(viewport={"width": width, "height": 900}, **options)
        page.set_default_timeout(60_000)
        page.route(lambda address: not address.startswith("http://127.0.0.1:"), stop)
        page.on("pageerror", lambda error: strays.append(error.stack))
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
