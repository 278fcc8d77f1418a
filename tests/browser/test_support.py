"""Self-harm and a dispute's result on the page, under a scripted screen."""

import subprocess
import sys
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from tests.browser.test_dashboard import fill, go_to, press, settled
from tests.needs import free_port
from tests.programs import Program, answers
from tests.scripted import DESPAIR, ROZPACZ, ScriptedScreen
from tests.server.site import Site


@pytest.fixture
def site(pipeline, tmp_path):
    screen = ScriptedScreen({"your children": {"score": 0.9, "threat": 0.8}})
    with Site.running(replace(pipeline, screen=screen), home=tmp_path) as site:
        site.screen, site.dashboard = screen, f"http://127.0.0.1:{(port := free_port())}"
        command = [sys.executable, "-m", "werdykt.dashboard", "127.0.0.1", port, site.url]
        with Program(command, lambda: answers(site.dashboard), stdin=subprocess.PIPE):
            yield site


def test_a_dispute_shows_what_is_new_and_a_card_what_to_do(site, open_page, photograph):
    page = open_page(site.dashboard)
    fill(page, "Comment", "I know where your children go to school")
    press(page, "Analyse")
    expect(page.locator(".badge")).to_have_text("✓ Non-toxic")
    site.screen.reads_twice = True
    press(page, "Dispute")
    expect(page.get_by_text("The comment was published, and is now held.")).to_be_visible()
    expect(page.get_by_text("Second reader: larger")).to_be_visible()
    photograph(page, "dispute-changed")

    fill(page, "Comment", DESPAIR)
    press(page, "Analyse")
    expect(page.locator(".note", has_text="Self-harm is no offence")).to_contain_text("Samaritans")


def test_help_lines_go_from_the_policy_to_the_card_in_polish(site, open_page, photograph):
    case = site.post(ROZPACZ)
    page = open_page(site.dashboard, locale="pl-PL")
    go_to(page, "Zasady")
    photograph(page, "thresholds-pl")
    page.get_by_role("tab", name="Kontrole").click()
    photograph(page, "checks-pl")
    fill(page, "Telefony pomocowe, po polsku", "Zadzwoń pod 116 123.")
    press(page, "Zapisz")
    go_to(page, "Przegląd")
    expect(page.get_by_text("Dla autora: Zadzwoń pod 116 123.")).to_be_visible()
    photograph(page, "self-harm-pl")

    settled(page)
    page.keyboard.press("x")
    expect(page.locator(".comment")).to_have_count(0)
    assert site.api.verdict(case).rule == "self_harm"
