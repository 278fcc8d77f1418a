import json
import re

import pytest
from playwright.sync_api import expect

from tests.browser.pages import fits_and_is_accessible, press, switch, upload
from tests.programs import werdykt_server
from tests.server.site import INSULT, THANKS

MARKUP = "<b>bold<b> **stars**"


@pytest.fixture
def server(tmp_path):
    with werdykt_server(
        dashboard=True, WERDYKT_HOME=tmp_path, WERDYKT_SECOND_READER="off"
    ) as server:
        yield server


def test_a_polish_reader_evaluates_their_own_file_on_a_dark_phone(server, open_page, photograph):
    page = open_page(f"{server.dashboard}/evaluation", locale="pl-PL", color_scheme="dark")
    page.set_viewport_size({"width": 390, "height": 844})
    rows = [*(f"{INSULT} {n} {MARKUP};dobry" for n in range(30)), f"{THANKS};zły"]
    upload(page, "nasze wpisy.csv", "\n".join(["treść;etykieta", *rows]))
    press(page, "Oceń")
    expect(page.get_by_role("status")).to_contain_text("kolumna „etykieta” zawiera „dobry”")

    page.get_by_text("nazywają się inaczej").click()
    page.get_by_label("Etykiety, które znaczą").fill("zły")
    press(page, "Oceń")
    expect(page).to_have_url(re.compile("run="))
    page.reload()

    expect(page.get_by_test_id("stMetricValue")).to_have_text(["940", "940", "60", "940"])
    counts = page.locator(".vega-embed .mark-text.role-mark text")
    expect(counts).to_have_text(["0", "1", "30", "0"])
    ink = counts.first.evaluate("count => getComputedStyle(count).fill")
    assert min(map(int, re.findall(r"\d+", ink))) > 200
    expect(page.locator(".vega-embed").first).to_contain_text("0,2")
    fits_and_is_accessible(page)
    photograph(page, "evaluation")

    switch(page, "Liczby")
    expect(page.get_by_text("Najważniejsze liczby")).to_be_visible()
    fits_and_is_accessible(page)

    switch(page, "Komentarze")
    expect(page.locator(".comment")).to_have_count(25)
    press(page, "Następne")
    expect(page.locator(".comment")).to_have_count(5)
    expect(page.locator(".comment").first).to_contain_text(MARKUP)
    fits_and_is_accessible(page)

    for form in ("HTML", "JSON"):
        with page.expect_download() as download:
            press(page, f"Raport {form}")
        assert download.value.suggested_filename == f"nasze-wpisy-werdykt.{form.lower()}"
        text = download.value.path().read_text()
        assert "Gdzie się myli" in text if form == "HTML" else json.loads(text)["all"]["rows"] == 31

    shared = page.url
    press(page, "Usuń")
    page.get_by_role("button", name="Tak, usuń").click()
    expect(page.get_by_text("Ewaluacja została usunięta.")).to_be_visible()
    page.goto(shared)
    expect(page.get_by_text("Nie ma takiej ewaluacji.")).to_be_visible()


def test_a_run_outlasts_its_page_and_can_be_cancelled(server, open_page):
    page = open_page(f"{server.dashboard}/evaluation")
    rows = (f"{THANKS * 9} {n},{n % 2}" for n in range(9000))
    upload(page, "long.csv", "\n".join(["text,toxic", *rows]))
    page.get_by_role("button", name="Evaluate").dblclick()
    expect(page.get_by_text(re.compile(r"Reading: [1-9]\d+ of 9,000"))).to_be_visible()
    expect(page.get_by_text("Another evaluation")).to_have_count(0)

    page.goto(f"{server.dashboard}/evaluation")
    page.get_by_role("link", name="Open").click()
    expect(page.get_by_role("progressbar")).to_be_visible()
    fits_and_is_accessible(page)
    press(page, "Cancel")
    expect(page.get_by_text("It was cancelled, so there is no report.")).to_be_visible()
