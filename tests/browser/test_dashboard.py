import re
import subprocess
import sys

import pytest
from playwright.sync_api import expect

from tests.needs import free_port, run
from tests.programs import Program, answers, werdykt_server
from tests.server.site import THREAT
from werdykt import Comment
from werdykt.client import Client

MARKUP = "<b>bold</b> **stars** ![image](http://127.0.0.1:1/x.png) $x^2$ :red[red] <img src=x>"
HOSTILE = f"You stupid idiot {MARKUP}"


@pytest.fixture
def server(tmp_path):
    with werdykt_server(dashboard=True, WERDYKT_HOME=tmp_path) as server:
        yield server


def settled(page):
    page.wait_for_timeout(300)
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")
    assert page.get_by_test_id("stException").or_(page.get_by_text("went wrong")).count() == 0


def go_to(page, name):
    page.get_by_test_id("stSidebarNav").get_by_role("link", name=name).click()
    expect(page.get_by_role("heading", name=name, level=1)).to_be_visible()
    settled(page)


def press(page, name):
    page.get_by_test_id("stMain").get_by_role("button", name=name).first.click()
    settled(page)


def fill(page, label, text):
    page.get_by_label(label, exact=True).first.fill(text)
    page.keyboard.press("Tab")
    settled(page)


def shows_plainly(page):
    main = page.get_by_test_id("stMain")
    expect(main.locator(".comment").first).to_have_text(HOSTILE)
    expect(main.locator("img, b, strong, .katex, a[href^='javascript']")).to_have_count(0)


def test_a_comment_goes_from_analysis_through_dispute_and_vote_to_history(
    server, open_page, photograph
):
    page = open_page(server.dashboard)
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

    with Client(server.url) as api:
        api.analyze(
            [Comment(text=HOSTILE, context=MARKUP, author=MARKUP, url="javascript:alert(1)")]
        )
    go_to(page, "Review")
    expect(page.locator(".chip", has_text="Disputed")).to_be_visible()
    shows_plainly(page)
    page.keyboard.press("x")
    expect(page.get_by_text("Similar cases, already decided")).to_be_visible()
    shows_plainly(page)
    settled(page)
    page.keyboard.press("a")
    expect(page.get_by_text("Nothing waits.")).to_be_visible()
    press(page, "Undo last")
    shows_plainly(page)
    press(page, "Approve")

    go_to(page, "History")
    expect(page.locator(".badge")).to_have_text(["✓ Non-toxic", "▲ Toxic"])
    page.get_by_text("History and decisions").nth(1).click()
    expect(page.get_by_text("Your comment has been rejected.")).to_be_visible()
    shows_plainly(page)

    go_to(page, "Trends")
    expect(page.get_by_test_id("stMetric").filter(has_text="Model overturned")).to_contain_text(
        "50%"
    )


def test_every_page_of_the_demo(open_page, photograph, tmp_path):
    with werdykt_server("--demo", dashboard=True, WERDYKT_HOME=tmp_path) as demo:
        page = open_page(demo.dashboard)
        expect(page.get_by_text("model-written sample comments")).to_be_visible()
        press(page, "a disguised word")
        expect(page.locator("mark")).to_contain_text("m0r0n")
        photograph(page, "analyse")
        for name in ("Review", "History", "Trends"):
            go_to(page, name)
            photograph(page, name.lower())

        go_to(page, "Files")
        page.locator("input[type=file]").first.set_input_files(
            {"name": "a.csv", "mimeType": "text/csv", "buffer": b"id,text\n1,You idiot\n"}
        )
        settled(page)
        press(page, "Analyse the file")
        with page.expect_download() as download:
            page.get_by_test_id("stDownloadButton").get_by_text("CSV").click()
        assert "toxic" in download.value.path().read_text("utf-8-sig")
        photograph(page, "files")

        go_to(page, "Policy")
        page.get_by_role("tab", name="Word lists").click()
        fill(page, "Block, whatever the score", "the")
        press(page, "Preview")
        expect(page.get_by_text("Publish → Hold").first).to_be_visible()
        photograph(page, "policy")
        press(page, "Save")
        expect(page.get_by_text("Saved as version 1.")).to_be_visible()

        go_to(page, "Learning")
        press(page, "Learn from decisions")
        expect(page.get_by_text(re.compile("Version 1: "))).to_be_visible()
        photograph(page, "learning")

        go_to(page, "Evaluation")
        page.get_by_label("Labelled set").fill("smoke")
        page.keyboard.press("Enter")
        settled(page)
        press(page, "Evaluate the screen")
        expect(page.get_by_text(re.compile("It misses .* toxic comments"))).to_be_visible()
        photograph(page, "evaluation")
    assert [path.name for path in tmp_path.iterdir()] == ["demo"]


def test_a_polish_moderator_logs_in_and_can_blur_abuse(server, open_page, photograph, tmp_path):
    with Client(server.url) as api:
        api.analyze(
            [
                Comment(
                    text="Ty głupi idioto",
                    context="Most zamykają w marcu.",
                    author="u7",
                    url="https://example.org/t",
                )
            ]
        )
    run("users", "create", "ania", stdin="correct horse\n", WERDYKT_HOME=tmp_path)
    page = open_page(server.dashboard, locale="pl-PL", color_scheme="dark")

    for password in ("wrong", "correct horse"):
        fill(page, "Nazwa", "ania")
        fill(page, "Hasło lub klucz", password)
        press(page, "Zaloguj się")
        expect(page.locator(".alert")).to_have_count(int(password == "wrong"))
    go_to(page, "Przegląd")
    page.get_by_text("Rozmyj obraźliwe słowa").click()

    expect(page.locator("mark").first).to_have_css("filter", re.compile("blur"))
    expect(page.get_by_role("link", name="Zasady")).to_have_count(0)
    photograph(page, "dark")


def test_the_page_says_when_the_api_is_down(open_page):
    url = f"http://127.0.0.1:{(port := free_port())}"
    command = [
        sys.executable,
        "-m",
        "werdykt.dashboard",
        "127.0.0.1",
        port,
        f"http://127.0.0.1:{free_port()}",
    ]
    with Program(command, lambda: answers(url), stdin=subprocess.PIPE):
        expect(open_page(url).get_by_text("API does not answer")).to_be_visible()


def test_skipping_visits_every_case_and_then_starts_again(server, open_page):
    with Client(server.url) as api:
        api.analyze([f"You stupid idiot number {number}" for number in range(3)])
    page = open_page(server.dashboard)
    go_to(page, "Review")
    seen = []
    for _ in range(4):
        comment = page.get_by_test_id("stMain").locator(".comment").first
        seen.append(comment.inner_text())
        press(page, "Skip")
        expect(comment).not_to_have_text(seen[-1])
    assert len(set(seen)) == 3


def test_a_finding_is_shown_rejected_under_its_rule_and_switched_off(server, open_page, photograph):
    call = "Ring my neighbour on 601 234 987 about the fence"
    with Client(server.url) as api:
        (held,) = api.analyze([call]).results
        page = open_page(server.dashboard)
        go_to(page, "Review")
        expect(page.locator("mark")).to_have_text("601 234 987")
        expect(page.get_by_text("It holds a phone number.")).to_be_visible()
        photograph(page, "finding")
        press(page, "Reject")
        assert api.verdict(held.verdict_id).rule == "personal_data"

        go_to(page, "Trends")
        expect(page.get_by_text("What the checks found")).to_be_visible()
        go_to(page, "Policy")
        page.get_by_role("tab", name="Checks").click()
        page.get_by_test_id("stSelectbox").filter(has_text="Personal data").locator("input").click()
        page.get_by_role("option", name="Do not check").click()
        press(page, "Save")
        expect(page.get_by_text("Saved as version 1.")).to_be_visible()
        assert api.policy().checks.personal_data == "off"


def test_a_moderator_works_one_sites_queue_and_sees_what_was_edited_away(
    server, open_page, photograph, tmp_path
):
    for site, texts in {"forum": [THREAT, "Have a nice day"], "news": [HOSTILE]}.items():
        key = run("keys", "create", site, "--site", site, WERDYKT_HOME=tmp_path).stdout.strip()
        with Client(server.url, key) as api:
            api.analyze([Comment(text=text, ref="102") for text in texts])
    run("users", "create", "ann", stdin="correct horse\n", WERDYKT_HOME=tmp_path)
    page = open_page(server.dashboard)
    fill(page, "Name", "ann")
    fill(page, "Password or key", "correct horse")
    press(page, "Log in")

    go_to(page, "Review")
    expect(page.get_by_text(f"Before an edit: {THREAT}")).to_be_visible()
    photograph(page, "sites")
    page.get_by_test_id("stButtonGroup").get_by_text("news").click()
    expect(page.get_by_text("site: news")).to_be_visible()
    settled(page)
    page.keyboard.press("x")
    expect(page.get_by_text("Nothing waits.")).to_be_visible()
    page.get_by_text("All sites").click()
    expect(page.get_by_text("site: forum")).to_be_visible()


@pytest.mark.parametrize("locale", ["en", "pl"])
def test_an_alerts_link_leads_through_the_log_in_to_the_case_and_its_notice(
    server, open_page, photograph, tmp_path, locale
):
    key = run("keys", "create", "ann", "--role", "admin", WERDYKT_HOME=tmp_path).stdout.strip()
    with Client(server.url, key) as api:
        case, _ = api.analyze([HOSTILE, THREAT]).results
        api.report(case.verdict_id, "reader", reason=MARKUP, illegal=True)
        page = open_page(f"{server.dashboard}/history?case={case.verdict_id}", locale=locale)
        page.locator("input[type=password]").fill(key)
        page.keyboard.press("Enter")

        expect(page.locator(".note.alert")).to_contain_text(MARKUP)
        expect(page.locator(".comment")).to_have_count(1)
        shows_plainly(page)
        photograph(page, f"linked-{locale}")
        press(page, {"en": "Reject", "pl": "Odrzuć"}[locale])
        assert api.verdict(case.verdict_id).action == "reject"

    go_to(page, {"en": "Trends", "pl": "Trendy"}[locale])
    page.get_by_test_id("stExpander").locator("summary").click()
    with page.expect_download() as download:
        press(page, "CSV")
    photograph(page, f"transparency-{locale}")
    assert "notices.removed;1" in download.value.path().read_text("utf-8")


@pytest.mark.parametrize("locale", ["en", "pl"])
def test_an_admin_imports_the_past_and_sees_how_it_was_read(server, open_page, photograph, locale):
    rows = [f"Thanks for part {n},approved\nYou stupid idiot {n},trash\n" for n in range(20)]
    content = f"text,status\n{''.join(rows)}Hello,<b>odd</b>\n".encode()
    page = open_page(f"{server.dashboard}/files", locale=locale)
    page.get_by_role("tab").last.click()
    page.locator("input[type=file]").last.set_input_files(
        {"name": "past.csv", "mimeType": "text/csv", "buffer": content}
    )
    expect(page.get_by_text("past.csv")).to_be_visible()
    settled(page)
    page.get_by_role("button", name={"en": "Check how", "pl": "Sprawdź odczyt"}[locale]).click()
    unsaved = page.get_by_text({"en": "Nothing is stored", "pl": "Nic jeszcze nie"}[locale])
    unsaved.scroll_into_view_if_needed()
    expect(page.locator(".figures").first).to_contain_text("<b>odd</b>")
    photograph(page, f"import-preview-{locale}")
    page.get_by_role("button", name="Import").last.click()

    expect(unsaved).to_be_hidden()
    expect(page.locator(".figures")).to_have_count(2)
    expect(page.locator(".figures").first).to_contain_text("<b>odd</b>")
    expect(page.locator(".figures").last).to_contain_text({"en": "100.0%", "pl": "100,0%"}[locale])
    page.locator(".figures").last.scroll_into_view_if_needed()
    photograph(page, f"import-{locale}")
