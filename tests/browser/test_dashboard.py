import re

from playwright.sync_api import expect

from tests.browser.pages import (
    HOSTILE,
    MARKUP,
    choose,
    fill,
    go_to,
    log_in,
    press,
    shows_plainly,
    strike,
    switch,
)
from tests.scripted import DESPAIR, ROZPACZ
from tests.server.site import THREAT
from werdykt import Comment


def test_a_comment_goes_from_analysis_through_dispute_and_vote_to_history(
    open_site, pipeline, open_page, photograph
):
    site = open_site(pipeline)
    page = open_page(site.dashboard)
    fill(page, "Comment", HOSTILE)
    press(page, "Analyse")
    expect(page.locator(".badge")).to_have_text("▲ Toxic")
    expect(page.locator("mark").first).to_contain_text("stupid")
    expect(page.locator(".bars")).to_contain_text("Insult")
    shows_plainly(page)

    fill(page, "Why is it wrong? (optional)", MARKUP)
    press(page, "Dispute")
    expect(page.get_by_text("A person will now decide.")).to_be_visible()
    shows_plainly(page)
    photograph(page, "dispute")

    site.post(f"{HOSTILE} again", context=MARKUP, author=MARKUP, url="javascript:alert(1)")
    go_to(page, "Review")
    expect(page.locator(".note", has_text="Disputed")).to_contain_text(MARKUP)
    shows_plainly(page)
    strike(page, "x")
    expect(page.get_by_text("Similar cases, already decided")).to_be_visible()
    expect(page.locator(".origin")).to_contain_text(MARKUP)
    expect(page.locator("a[href^='javascript']")).to_have_count(0)
    strike(page, "a")
    expect(page.get_by_text("Nothing waits.")).to_be_visible()

    go_to(page, "History")
    expect(page.locator(".badge")).to_have_text(["✓ Non-toxic", "▲ Toxic"])
    page.get_by_text("History and decisions").nth(1).click()
    expect(page.get_by_text("Your comment has been rejected.")).to_be_visible()
    page.get_by_text("Blur abusive words").click()
    expect(page.locator("mark").first).to_have_css("filter", re.compile("blur"))


def test_analyse_asks_about_several_lines_and_keeps_no_example(site, open_page):
    page = open_page(site.dashboard)
    press(page, "a threat")
    press(page, "Analyse")
    expect(page.get_by_text("This comment was not kept")).to_be_visible()
    fill(page, "Comment", "\n".join(f"Line {number}" for number in range(10)))
    press(page, "Analyse")
    expect(page.get_by_text("The text has several lines (10).")).to_be_visible()
    assert site.api.search().items == []

    press(page, "Each line is a comment")

    expect(page.locator(".comment")).to_have_count(10)
    assert len(site.api.search().items) == 10


def test_the_page_says_when_the_api_is_down(dashboard, open_page):
    expect(open_page(dashboard.url).get_by_text("API does not answer")).to_be_visible()


def test_a_finding_is_shown_rejected_under_its_rule_and_switched_off(site, open_page, photograph):
    held = site.post("Ring my neighbour on 601 234 987 about the fence")
    page = open_page(f"{site.dashboard}/review")
    expect(page.locator("mark")).to_have_text("601 234 987")
    expect(page.get_by_text("It holds a phone number.")).to_be_visible()
    photograph(page, "finding")
    strike(page, "x")
    assert site.api.verdict(held).rule == "personal_data"

    go_to(page, "Policy")
    switch(page, "Checks")
    choose(page, "Personal data", "Do not check")
    press(page, "Save")
    expect(page.get_by_text("Saved as version 1.")).to_be_visible()
    assert site.api.policy().checks.personal_data == "off"


def test_a_moderator_works_one_sites_queue_and_sees_what_was_edited_away(site, open_page):
    for name, texts in {"forum": [THREAT, "Have a nice day"], "news": [HOSTILE]}.items():
        site.person(name, "service", name).analyze([Comment(text=t, ref="102") for t in texts])
    page = open_page(f"{site.dashboard}/review")
    log_in(page, "", site.admin_key)

    expect(page.get_by_text(f"Before an edit: {THREAT}")).to_be_visible()
    switch(page, "news")
    expect(page.get_by_text("site: news")).to_be_visible()
    strike(page, "x")
    expect(page.get_by_text("Nothing waits.")).to_be_visible()
    switch(page, "All sites")
    expect(page.get_by_text("site: forum")).to_be_visible()


def test_a_dispute_shows_what_is_new_and_a_card_what_to_do(site, open_page, photograph):
    screen = site.backend.preset.screen
    screen.second_opinions = {"your children": {"score": 0.9, "threat": 0.8}}
    page = open_page(site.dashboard)
    fill(page, "Comment", "I know where your children go to school")
    press(page, "Analyse")
    expect(page.locator(".badge")).to_have_text("✓ Non-toxic")
    screen.reads_twice = True
    press(page, "Dispute")
    expect(page.get_by_text("The comment was published, and is now held.")).to_be_visible()
    expect(page.get_by_text("Second reader: larger")).to_be_visible()
    photograph(page, "dispute-changed")

    fill(page, "Comment", DESPAIR)
    press(page, "Analyse")
    expect(page.locator(".note", has_text="Self-harm is no offence")).to_contain_text("Samaritans")


def test_help_lines_go_from_the_policy_to_the_card_in_polish(site, open_page, photograph):
    case = site.post(ROZPACZ)
    page = open_page(f"{site.dashboard}/policy?section=checks", locale="pl-PL")
    fill(page, "Telefony pomocowe, po polsku", "Zadzwoń pod 116 123.")
    press(page, "Zapisz")
    go_to(page, "Przegląd")
    expect(page.get_by_text("Dla autora: Zadzwoń pod 116 123.")).to_be_visible()
    photograph(page, "self-harm")

    strike(page, "x")
    assert site.api.verdict(case).rule == "self_harm"


def test_a_periods_figures_are_downloaded(site, open_page):
    site.api.report(case := site.post(HOSTILE), "reader", illegal=True)
    site.api.vote(case, "toxic")
    page = open_page(f"{site.dashboard}/trends")
    page.get_by_text("Figures for a transparency report").click()
    with page.expect_download() as download:
        press(page, "CSV")
    assert "notices.removed;1" in download.value.path().read_text("utf-8")
