"""Statements, disputes, help lines and erasure."""

import re

from tests.server.site import INSULT, OBELGA, THANKS
from tests.wordpress.site import PASSWORD, Comment, column, field, moderate

DESPAIR = "I want to kill myself."


def erase(site, admin, email):
    """As Tools → Erase Personal Data does. Gives the report of the first eraser, which is ours."""
    request = "return wp_create_user_request($email, 'remove_personal_data', [], 'confirmed')"
    number = site.php(request, email=email)
    page = admin.get("/wp-admin/erase-personal-data.php").text
    nonce = re.search(rf'data-request-id="{number}" data-nonce="(\w+)', page)[1]
    form = {"action": "wp-privacy-erase-personal-data", "id": number, "security": nonce, "page": 1}
    replies = [admin.post("/wp-admin/admin-ajax.php", data=form | {"eraser": n}) for n in (1, 2)]
    assert all(reply.json()["success"] for reply in replies)
    return replies[0].json()["data"]


def dispute(comment, reason, url=None):
    url = url or comment.led_to
    form = {"reason": reason, "_wpnonce": field(comment.browser.get(url).text, "_wpnonce")}
    for _ in range(2):  # a double click
        assert comment.browser.post(url, data=form).status_code == 303
    return comment.browser.get(url).text


def link(site, browser):
    page = browser.get("/?p=1").text
    return page.partition('werdykt-message"><a href="')[2].partition('"')[0]


def test_an_author_reads_why_and_disputes(site, werdykt, admin):
    comment = site.comment(f"{INSULT} <b>&lt;script&gt;</b>", cookies=False)
    page = comment.browser.get(comment.led_to)
    assert "Your comment has been held" in page.text
    assert "<script" not in page.text
    assert "no-cache" in page.headers["cache-control"]
    assert not comment.browser.cookies
    assert "objection has been received" in dispute(comment, "It's a <quote> \\ 100%ab")
    (line,) = werdykt.history(comment, "disputed")
    assert line["reason"] == "It's a <quote> \\ 100%ab"
    assert "It&#039;s a &lt;quote&gt; \\ 100%ab" in column(admin, comment)


def test_nobody_else_reads_or_disputes(site, werdykt):
    comment, own = site.comment(INSULT), site.comment(INSULT)
    impostor = site.comment(THANKS, email=comment.email).browser
    assert link(site, comment.browser) == comment.led_to
    assert link(site, impostor) == ""
    swapped = own.led_to.replace(f"={own.id}-", f"={comment.id}-")
    for url in (swapped, f"/?werdykt={comment.id}", "/?werdykt[]=1", "/?werdykt="):
        assert impostor.get(url).status_code == 404
        assert impostor.post(url, data={"reason": ""}).status_code == 404
    assert impostor.post(comment.led_to, data={"reason": ""}).status_code == 403
    assert werdykt.history(comment, "disputed") == []


def test_a_member_appeals_against_a_later_rejection_and_wins(site, werdykt, admin):
    site.php("wp_create_user('jan', $password, 'jan.nowak@example.org')", password=PASSWORD)
    comment = site.comment(THANKS, browser=site.log_in("jan"))
    assert link(site, comment.browser) == ""
    moderate(admin, "trash", comment)
    page = dispute(comment, "", link(site, site.log_in("jan")))
    assert "decided by a person" in page
    werdykt.vote(comment, "non-toxic")
    site.cron()
    assert site.status(comment) == "approved"


def test_a_dispute_during_an_outage_arrives_later(site, werdykt, outage):
    comment = site.comment(INSULT)
    with outage():
        assert "cannot be shown just now" in dispute(comment, "A joke")
        unchecked = site.comment(THANKS)
        assert "waits to be checked" in unchecked.browser.get(unchecked.led_to).text
    site.cron()
    assert [line["reason"] for line in werdykt.history(comment, "disputed")] == ["A joke"]


def test_an_author_at_risk_sees_the_help_lines_whoever_holds_the_comment(site, werdykt, admin):
    help_lines = werdykt.call("GET", "/help-lines")["en"][:20]
    for text in (DESPAIR, f"{DESPAIR} casino"):
        comment = site.comment(text)
        page = comment.browser.get(comment.led_to).text
        assert help_lines in page
        assert "May need help" in column(admin, comment)
        assert ("is published" in page) == (site.status(comment) == "approved")


def test_a_polish_site_explains_in_polish(site, admin):
    site.set(WPLANG="pl_PL")
    comment = site.comment(OBELGA)
    page = comment.browser.get(comment.led_to).text
    assert "Twój komentarz został wstrzymany" in page
    assert "Odwołaj się" in page
    assert "Toksyczny" in column(admin, comment)


def test_the_exporter_gives_an_author_their_own_assessment_and_objection(site, werdykt):
    comment = site.comment(INSULT)
    site.comment(OBELGA)
    dispute(comment, "It was a joke")

    exporter = "apply_filters('wp_privacy_personal_data_exporters', [])['werdykt']['callback']"
    export = site.php(f"return {exporter}($email, 1)", email=comment.email)

    (item,) = export["data"]
    facts = {fact["name"]: fact["value"] for fact in item["data"]}
    assert (facts["Comment"], facts["Your objection"]) == (INSULT, "It was a joke")
    assert "insult" in facts["Assessment"]
    assert export["done"]


def test_the_eraser_erases_in_werdykt_too(site, werdykt, admin):
    email = "erase.me@example.org"
    edited, deleted = site.comment(INSULT, email=email), site.comment(THANKS, email=email)
    bystander = site.comment(INSULT)
    site.edit(edited, OBELGA)
    site.php("wp_delete_comment($id, true)", id=deleted.id)
    old = {"comment_author_email": email, "comment_content": "Old", "comment_approved": "spam"}
    imported = Comment(site.php("return wp_insert_comment($old)", old=old))
    body = {"comments": [{"ref": imported.id, "text": "Old", "author": "Jan Nowak"}]}
    key = {"Authorization": f"Bearer {werdykt.key}"}
    werdykt.api.post("/analyze-batch", json=body, headers=key).raise_for_status()

    report = erase(site, admin, email)
    assert report == {"items_removed": True, "items_retained": False, "messages": [], "done": True}
    assert column(admin, edited).strip() == "Erased"
    moderate(admin, "trash", edited)
    site.cron()
    assert [werdykt.verdicts(comment) for comment in (edited, deleted, imported)] == [[], [], []]
    assert werdykt.verdicts(bystander)


def test_an_erasure_during_an_outage_is_finished_later(site, werdykt, admin, outage):
    comment = site.comment(INSULT)
    with outage():
        unsent = site.comment(THANKS, email=comment.email)
        assert erase(site, admin, comment.email)["items_retained"]
    site.cron()
    assert werdykt.verdicts(comment) == werdykt.verdicts(unsent) == []
    assert site.tasks() == 0


def test_an_erasure_in_werdykt_takes_the_copy_here_and_leaves_the_comment(site, werdykt, admin):
    comment = site.comment(INSULT)
    werdykt.call("DELETE", f"/verdicts/{werdykt.verdict(comment)['verdict_id']}")
    site.cron()
    assert (column(admin, comment).strip(), site.status(comment)) == ("Erased", "unapproved")
