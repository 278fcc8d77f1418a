"""Log-ins, addresses and unsaved work outlast a reload; History keeps its place."""

import re

import httpx
import pytest
from playwright.sync_api import expect

from tests.browser.pages import (
    HOSTILE,
    MARKUP,
    PASSWORD,
    choose,
    fill,
    go_to,
    log_in,
    press,
    settled,
    shows_plainly,
    switch,
)
from tests.scripted import OFFER
from tests.server.site import refused
from werdykt.client import Client


@pytest.fixture
def staffed(site):
    site.person("somebody")
    for name in ("ann", "bob"):
        site.api.create_user(name, PASSWORD, "admin")
    return site


def test_a_shared_search_survives_the_log_in_and_a_reload(staffed, open_page):
    staffed.api.analyze([OFFER, "You idiot", "Thanks"])
    page = open_page(f"{staffed.dashboard}/history?finding=spam&waiting=1&label=nonsense&after=x")
    log_in(page, "ann")
    with page.expect_response("**/werdykt-cookies"):
        page.get_by_text("Polski").click()

    page.reload()

    expect(page.get_by_role("heading", name="Historia")).to_be_visible()
    expect(page.locator(".comment")).to_have_text([OFFER])
    (session,) = (c for c in page.context.cookies() if c["name"].endswith("_session"))
    assert (session["httpOnly"], session["sameSite"]) == (True, "Strict")
    assert session["value"] not in page.content() + page.url + page.evaluate("document.cookie")

    for _ in range(10):  # a stranger's guesses do not lock this browser out
        staffed.http.post("/sessions", json={"name": "ann", "password": "guess"})
    press(page, "Wyloguj się")
    with Client(staffed.url, session["value"]) as old, refused(401):
        old.caller()
    log_in(page, "ann")
    expect(page.locator(".comment")).to_have_text([OFFER])


def test_cookies_are_set_only_for_our_own_page(site):
    def redeem(origin):
        return httpx.post(f"{site.dashboard}/werdykt-cookies", headers={"Origin": origin})

    assert redeem("http://127.0.0.1:1").status_code == 403
    assert redeem(site.dashboard).status_code == 410  # no ticket


def test_an_alerts_link_leads_through_a_keys_log_in_to_the_case(staffed, open_page, photograph):
    staffed.api.report(case := staffed.post(HOSTILE), "reader", reason=MARKUP, illegal=True)
    page = open_page(f"{staffed.dashboard}/history?case={case}", locale="pl")
    log_in(page, "", staffed.admin_key)

    expect(page.locator(".note.alert")).to_contain_text(MARKUP)
    shows_plainly(page)
    photograph(page, "linked")
    press(page, "Odrzuć")
    expect(page.get_by_text("Cofnij decyzję")).to_be_visible()
    assert staffed.admin_key not in str(page.context.cookies())


def test_a_card_stays_while_its_decision_is_changed(site, open_page):
    site.api.vote(case := site.post("You idiot"), "non-toxic")
    page = open_page(f"{site.dashboard}/history")
    page.get_by_text("Filters").click()
    choose(page, "State", "Published")
    assert page.url.endswith("?action=publish")
    page.get_by_text("History and decisions").click()

    press(page, "Undo the decision")
    page.get_by_label("If rejected").select_option("spam")
    page.get_by_label("Reason").fill("An advert")
    press(page, "Reject")

    expect(page.locator(".chip", has_text="Rejected")).to_be_visible()
    verdict = site.api.verdict(case)
    assert (verdict.rule, verdict.history[-2].reason) == ("spam", "An advert")


def test_two_admins_lose_neither_their_edits_nor_each_others(staffed, open_page, photograph):
    page = open_page(f"{staffed.dashboard}/policy?section=word_lists")
    log_in(page, "ann")
    fill(page, "Block, whatever the score", "casino")
    go_to(page, "Review")
    staffed.api.change_user("ann", password=PASSWORD)  # it ends the log-in
    page.goto(f"{staffed.dashboard}/policy?section=word_lists")
    log_in(page, "ann")
    expect(page.get_by_label("Block, whatever the score")).to_have_value("casino")

    staffed.set_policy(block=("lottery",), hold_from=0.7)
    press(page, "Save")
    expect(page.get_by_text("Not saved: somebody else")).to_be_visible()
    expect(page.locator(".figures").last).to_contain_text("lottery")
    photograph(page, "overtaken")
    page.get_by_label("Allow: never count").fill("darn")
    page.get_by_role("button", name="Save").dblclick()  # straight from the field

    expect(page.get_by_text("Saved as version 2.")).to_be_visible()
    settled(page)
    policy = staffed.api.policy()
    assert (policy.version, policy.hold_from) == (2, 0.7)
    assert (policy.block, policy.allow) == (("lottery", "casino"), ("darn",))

    switch(page, "Versions")
    choose(page, "Version", "The defaults")
    expect(page.locator(".figures").first).to_contain_text("casino")
    press(page, "Restore")
    press(page, "Yes, restore")
    expect(page.get_by_text("Saved as version 3.")).to_be_visible()
    assert staffed.api.policy() == staffed.api.policy(0).but(version=3)


@pytest.mark.parametrize(
    ("section", "widget"), [("thresholds", "Slider"), ("word_lists", "TextArea")]
)
def test_fields_that_load_slowly_keep_their_values(site, open_page, section, widget):
    site.set_policy(block=("lottery",))
    page, late = open_page("about:blank", locale="pl"), []
    page.route(re.compile(rf"/(Radio|{widget})\.[\w-]+\.js"), lambda script, _: late.append(script))
    page.goto(f"{site.dashboard}/policy?section={section}")
    expect(page.get_by_role("button", name="Zapisz")).to_be_visible()

    page.get_by_text("Rozmyj").click()  # the page is drawn again before they have come
    settled(page)
    assert len(late) == 2
    for script in late:
        script.continue_()
    expect(page.get_by_role("radio", name="Polski")).to_be_checked()
    expect(page.get_by_test_id(f"st{widget}").first).to_be_visible()
    press(page, "Podgląd")  # it sends every field

    expect(page.get_by_text("Niezapisane zmiany", exact=True)).to_have_count(0)


def test_an_interval_method_is_offered_only_while_it_counts(site, open_page):
    page = open_page(f"{site.dashboard}/policy?section=guarantees")
    choose(page, "How the intervals are drawn", "Gamma residuals")
    press(page, "Save")
    expect(page.get_by_text("Saved as version 1.")).to_be_visible()
    assert site.api.policy().intervals_in_force == "gamma"

    choose(page, "Disagreement intervals", "Absolute residuals")
    expect(page.get_by_text("How the intervals are drawn")).to_have_count(0)


def test_the_policy_words_its_faults_in_polish_and_previews_labels(site, open_page, photograph):
    site.api.analyze([f"Thanks for part {number}" for number in range(60)])
    page = open_page(f"{site.dashboard}/policy?section=rules", locale="pl")
    press(page, "Dodaj zasadę")
    fill(page, "Krótka nazwa", "Zła nazwa")
    press(page, "Zapisz")
    expect(page.locator("[role=status] .alert")).to_contain_text("Zasada 4, krótka nazwa: użyj")
    press(page, "Porzuć")
    press(page, "Tak, porzuć")

    switch(page, "Progi")
    page.get_by_role("slider").first.press("Home")
    expect(page.get_by_text("Niezapisane zmiany", exact=True)).to_be_visible()
    press(page, "Podgląd")

    expect(page.get_by_text("zmieniłaby się tylko ocena: 60")).to_be_visible()
    expect(page.get_by_text("Pokazano pierwsze 50 z 60.")).to_be_visible()
    photograph(page, "preview")
    assert site.api.policy().version == 0
