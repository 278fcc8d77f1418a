"""The Trends page."""

import re
from contextlib import closing
from datetime import timedelta

import pytest
from playwright.sync_api import expect

from tests.browser.pages import fits_and_is_accessible, switch
from tests.programs import werdykt_server
from tests.server.site import THANKS
from werdykt import Comment
from werdykt.access.roles import OWNER
from werdykt.client import Client
from werdykt.dashboard.charts import Days
from werdykt.dashboard.weeks import change
from werdykt.moderation import votes
from werdykt.moderation.backend import Backend
from werdykt.moderation.submit import Arrival, keep
from werdykt.records import Vote
from werdykt.settings import Settings
from werdykt.store.database import Database
from werdykt.store.tables import now

RUDE = "Ty idioto"
NAMES = ["Adam", "Ben", "Carl", "Dan", "Ed", "Fred", "Greg", "Hugh", "Ian", "Joe"]
POSTED = {  # by days ago
    9: [f"{THANKS} {n}" for n in range(30)],
    2: [f"{RUDE}, {n}" for n in range(4)],
    1: [f"You moron, {name}" for name in NAMES] + [f"{THANKS} {n}" for n in range(16)],
}


@pytest.fixture(scope="module")
def server(pipeline, tmp_path_factory):
    """The English comments that were held are decided, and one of them is overturned."""
    settings = Settings.read(home=tmp_path_factory.mktemp("home"))
    with closing(Database.open(settings)) as database:
        backend = Backend(settings, database, pipeline)
        for ago, texts in POSTED.items():
            comments, at = [Comment(text=text) for text in texts], now() - timedelta(ago)
            analysed = list(zip(comments, pipeline.analyze(comments), strict=True))
            with database.writing() as db:
                stored = keep(db, Arrival(OWNER, at, at), analysed, pipeline.policy)
        for verdict, label in zip(stored, ["non-toxic", *["toxic"] * 9], strict=False):
            votes.vote(backend, OWNER, verdict.verdict_id, Vote(label=label))
    home = {"WERDYKT_HOME": settings.home}
    with werdykt_server(dashboard=True, **home) as server, Client(server.url) as server.api:
        yield server


def is_fit_to_read(page):
    page.locator("svg.marks").first.wait_for()
    fits_and_is_accessible(page)


@pytest.mark.parametrize(
    ("weeks", "expected"),
    [
        ((80, 1000, 50, 1000), "worse"),
        ((50, 1000, 80, 1000), "better"),
        ((100, 2000, 50, 1000), "same"),
        ((8, 100, 5, 100), "same"),
        ((3, 4, 0, 4), "few"),
        ((4, 1000, 0, 1000), "few"),
        ((50, 100, 0, 0), "few"),
        ((40, 40, 40, 40), "few"),
    ],
)
def test_a_week_is_called_worse_only_when_chance_will_not_explain_it(weeks, expected):
    assert change(*weeks) == expected


@pytest.mark.parametrize("count", [7, 30, 90, 365])
def test_a_chart_has_each_day_of_its_period_once(count):
    period = Days.latest(count)
    days = [day for step in period.steps() for day in step.each()]
    assert days == [period.first + timedelta(n) for n in range(count)]


def test_trends_answer_at_a_glance_and_lead_to_their_comments(open_page, server):
    page = open_page(f"{server.dashboard}/trends?days=7")
    expect(page.get_by_text("This week is worse than the last.")).to_be_visible()
    expect(page.get_by_role("row", name="Toxic")).to_have_text("Toxic43.3% (13)0.0% (0)")
    expect(page.locator(".tile", has_text="Waiting")).to_contain_text("now4")
    is_fit_to_read(page)
    expect(page.locator(".role-axis-label").first.locator("text")).to_have_count(7)

    def leads_to(target, count):
        target.click()
        expect(page).to_have_url(re.compile("/history"))
        expect(page.locator(".comment")).to_have_count(count)
        page.go_back()

    leads_to(page.get_by_label(re.compile(", Toxic: 9$")), 9)
    leads_to(page.locator(".chip", has_text="idioto 0 → 4"), 4)
    leads_to(page.locator(".tile", has_text="1 of 10 decisions"), 1)

    switch(page, "English")
    expect(page.locator(".tile", has_text="Waiting")).to_contain_text("now0")
    expect(page).to_have_url(re.compile(r"\?days=7&language=en$"))


def test_trends_in_polish_in_the_dark_on_a_phone(open_page, photograph, server):
    page = open_page(f"{server.dashboard}/trends?language=pl", locale="pl", color_scheme="dark")
    page.set_viewport_size({"width": 390, "height": 840})
    expect(page.get_by_text("Za mało danych, by porównać tygodnie.")).to_be_visible()
    expect(page.locator(".tile", has_text="Toksyczne")).to_have_text("Toksyczne100,0%4 z 4")
    page.get_by_label(re.compile(", Toksyczny: 4$")).hover()
    months = "sty|lut|mar|kwi|maj|cze|lip|sie|wrz|paź|lis|gru"
    expect(page.locator("#vg-tooltip-element")).to_have_text(re.compile(rf"^\d+ ({months}), Toks"))
    is_fit_to_read(page)
    photograph(page, "trends-pl")
