"""An action applies to what was on the screen, once."""

import os
from random import Random

from playwright.sync_api import expect

from tests.browser.pages import (
    PASSWORD,
    log_in,
    main,
    on_screen,
    press,
    settled,
    strike,
    switch,
)
from tests.needs import eventually
from tests.scripted import OFFER
from werdykt import Comment

THREAT = "I will kill you."


def insults(site, count, start=0, **details):
    texts = [f"You idiot number {number}" for number in range(start, start + count)]
    verdicts = site.api.analyze([Comment(text=text, **details) for text in texts]).results
    return {verdict.text: verdict.verdict_id for verdict in verdicts}


def decided(site):
    found = site.api.search(decided_by="moderator", limit=500).items
    return {verdict.text: verdict.action for verdict in found}


def test_a_vote_on_a_raid_covers_the_cases_that_were_counted(site, open_page):
    counted = insults(site, 12, author="raider")
    page = open_page(f"{site.dashboard}/review")
    page.get_by_label("Apply to").select_option(label="All waiting by this author (12)")
    (late,) = insults(site, 1, 12, author="raider")

    strike(page, "x")  # the list of choices still has the focus

    assert decided(site) == dict.fromkeys(counted, "reject")
    assert on_screen(page) == late
    page.keyboard.press("z")
    expect(page.get_by_text("Undone: 12")).to_be_visible()


def test_shortcuts_and_a_typed_reason_outlast_a_change_of_language(site, open_page):
    (text,) = cases = insults(site, 1)
    page = open_page(f"{site.dashboard}/review")
    expect(page.get_by_text("Strong signs of toxicity")).to_be_visible()
    page.get_by_label("Reason").press_sequentially("a sux\n")
    page.get_by_label("If rejected").select_option("spam")
    on_screen(page)
    page.evaluate(  # the case has been read, so a key counts as soon as the ballot is redrawn
        """() => new MutationObserver((_, watcher) => {
          if (!document.querySelector(".vote-toxic")?.textContent.includes("Odrzuć")) return;
          watcher.disconnect();
          document.activeElement.dispatchEvent(
            new KeyboardEvent("keydown", { key: "x", bubbles: true }));
        }).observe(document.body, { childList: true, subtree: true })"""
    )

    page.get_by_text("Polski").click()

    expect(main(page).locator(".comment")).to_have_count(0)
    vote = site.api.verdict(cases[text]).history[1]
    assert (vote.reason, vote.rule) == ("a sux", "spam")


def test_a_case_is_not_swapped_when_its_lease_ends(site, open_page):
    (text,) = insults(site, 1)
    page = open_page(f"{site.dashboard}/review")
    on_screen(page)
    site.post(THREAT)
    site.let_time_pass(minutes=6)
    page.get_by_text("Blur abusive words").click()  # anything that draws the page again
    settled(page)

    strike(page, "a")

    assert decided(site) == {text: "publish"}


def test_a_second_key_press_does_not_reach_the_next_case(site, open_page):
    insults(site, 6)
    page = open_page(f"{site.dashboard}/review")
    read = []
    for pause in (0, 150):
        read.append(on_screen(page))
        page.keyboard.press("x")
        page.wait_for_timeout(pause)
        page.keyboard.press("x")
        expect(main(page).locator(".comment")).not_to_have_text(read[-1])
        settled(page)
    read.append(on_screen(page))
    page.evaluate(  # and one at the very moment when the next ballot appears
        """() => new MutationObserver((_, watcher) => {
          if (!document.querySelector(".ballot:enabled") || !window.pressed) return;
          watcher.disconnect();
          document.body.dispatchEvent(new KeyboardEvent("keydown", { key: "x", bubbles: true }));
        }).observe(document.body, { childList: true, subtree: true })"""
    )
    page.evaluate("addEventListener('keydown', () => (window.pressed = true))")
    strike(page, "x")

    on_screen(page)
    assert decided(site) == dict.fromkeys(read, "reject")


def test_a_case_decided_elsewhere_is_withdrawn_with_a_word(site, open_page):
    cases = insults(site, 2)
    page, sent = open_page("about:blank"), []
    page.on("websocket", lambda socket: socket.on("framereceived", lambda got: sent.append(got)))  # noqa: PLW0108
    page.goto(f"{site.dashboard}/review")
    site.api.vote(cases[first := on_screen(page)], "toxic")

    expect(page.get_by_text("Somebody has already decided that case.")).to_be_visible()
    settled(page)
    assert sum(b"already decided that case" in frame for frame in sent) == 1, "or it flashes twice"
    expect(page.locator(".comment")).to_have_count(0)
    page.keyboard.press("a")
    press(page, "Next case")

    assert on_screen(page) != first
    assert decided(site) == {first: "reject"}


def test_skips_a_reload_and_an_undone_unsure(site, open_page):
    cases = insults(site, 3)
    page = open_page(f"{site.dashboard}/review")
    skipped, second = strike(page, "s"), on_screen(page)
    page.reload()
    assert strike(page, "x") == second

    third = strike(page, "u")
    assert [case.escalated for case in site.api.queue().items if case.text == third] == [True]
    page.keyboard.press("z")
    expect(page.get_by_text("Undone: 1")).to_be_visible()
    assert site.api.verdict(cases[third]).history[-1].kind == "withdrawn"
    assert strike(page, "a") == third

    expect(page.get_by_text("goes back to those that you skipped")).to_be_visible()
    page.keyboard.press("n")
    assert on_screen(page) == skipped


def test_the_list_settles_what_is_ticked_and_leaves_danger_to_be_read(site, open_page, photograph):
    ticked, offer = insults(site, 3), site.post(OFFER)
    site.api.dispute(site.post(THREAT), "It is a line from a film")
    page = open_page(f"{site.dashboard}/review")
    expect(page.locator(".note", has_text="It is a line from a film")).to_be_visible()
    switch(page, "List")
    expect(page.locator(".row")).to_have_count(5)
    press(page, "Tick all")
    insults(site, 1, 3)
    photograph(page, "list")

    press(page, "Reject")

    expect(page.get_by_text("recorded on 4 of 4")).to_be_visible()
    assert decided(site) == dict.fromkeys([*ticked, OFFER], "reject")
    assert site.api.verdict(offer).rule == "spam"


def test_two_moderators_work_one_queue_by_keyboard(site, open_page):
    """While comments arrive, leases lapse and pages are reloaded."""
    wanted, random = int(os.environ.get("WERDYKT_TEST_DECISIONS", "12")), Random(16)
    site.person("somebody")
    cases, pages, meant = insults(site, 6), {}, {}
    for name in ("ann", "bob"):
        site.api.create_user(name, PASSWORD)
        log_in(pages.setdefault(name, open_page(f"{site.dashboard}/review")), name)

    turn = 0
    while len(meant) < wanted:
        turn += 1
        cases |= insults(site, 2, len(cases))
        if turn % 3 == 0:
            site.let_time_pass(minutes=6)
        if turn % 4 == 0:
            pages[random.choice(list(pages))].reload()
        pressed = {name: vote_by_key(page, random) for name, page in pages.items()}
        for name, (text, action, ballot) in pressed.items():
            eventually(lambda ballot=ballot: not ballot.evaluate("it => it.isConnected"))
            settled(pages[name])
            if not pages[name].locator("[role=status] .alert").count():  # or they were told no
                assert text not in meant
                meant[text] = [(name, action)]

    histories = {text: site.api.verdict(case).history for text, case in cases.items()}
    stored = {
        text: [(entry.by, entry.action) for entry in history if entry.kind == "decided"]
        for text, history in histories.items()
        if len(history) > 1
    }
    assert stored == meant
    assert sum(e.kind == "voted" for history in histories.values() for e in history) == len(meant)


def vote_by_key(page, random):
    """What the moderator read, what they chose for it, and on which ballot."""
    ready = page.locator(".vote-toxic:enabled, .vote-next:enabled")
    while "Next" in ready.inner_text():
        page.keyboard.press("n")
        settled(page)
    text, ballot = on_screen(page), page.locator(".ballot").element_handle()
    key, action = random.choice([("a", "publish"), ("x", "reject")])
    for _ in range(random.choice([1, 1, 2])):
        page.keyboard.press(key)
    return text, action, ballot
