"""New and edited comments."""

import json
import re

import pytest

from tests.server.site import INSULT, OBELGA, THANKS
from tests.wordpress.site import Comment, column


def test_a_friendly_comment_is_published_and_an_insult_held(site, admin):
    site.written_down("mail")
    friendly, insult = site.comment(THANKS), site.comment(INSULT)
    assert (site.status(friendly), site.status(insult)) == ("approved", "unapproved")
    assert friendly.led_to.endswith(f"#comment-{friendly.id}")
    assert [subject.split(":")[0] for subject in site.written_down("mail")] == [
        "[Gazeta] Comment",
        "[Gazeta] Please moderate",
    ]
    assert ">Non-toxic<" in column(admin, friendly)
    cell = column(admin, insult)
    assert re.search(r">Toxic<.*Held\..*<mark>[^<]*idiot.*signs of toxicity", cell, re.DOTALL)


def test_the_parent_the_post_and_a_pseudonym_are_sent_but_no_address(site, werdykt):
    site.written_down("requests")
    parent = site.comment(THANKS, email="jan@example.org")
    reply = site.comment("I agree, a good read", parent=parent.id, email="JAN@example.org")
    stranger = site.comment(THANKS)
    verdict = werdykt.verdict(reply)
    assert (verdict["ref"], verdict["context"], verdict["thread"]) == (str(reply.id), THANKS, "1")
    assert verdict["url"].endswith(f"#comment-{reply.id}")
    assert werdykt.verdict(parent)["author"] == verdict["author"]
    assert werdykt.verdict(stranger)["author"] != verdict["author"]
    sent = json.dumps(site.written_down("requests"))
    assert not re.search(r"@|Nowak|127\.0\.0\.1(?!:)", sent)


def test_highlights_count_code_points_and_show_markup_as_text(site, admin):
    comment = site.comment(f"😀😀 Zażółć \\ <b>gęślą</b> &lt;script&gt; {OBELGA}")
    cell = column(admin, comment)
    assert re.search("<mark>[^<]*idioto</mark>", cell)
    assert set(re.findall(r"<(\w+)", cell)) == {"p", "span", "strong", "mark"}


def test_highlights_merge_overlaps_and_leave_out_what_is_far(site):
    text = f"<i>{'ż' * 50} bad words {'x' * 100} end"
    spans = [(165, 168), (54, 59), (58, 63), (0, 1)]
    spans = [{"start": start, "end": end, "text": text[start:end]} for start, end in spans]
    spans.append({"start": 10, "end": 12, "text": "no"})
    assert site.php("return Werdykt\\Highlights::html($text, $spans)", text=text, spans=spans) == (
        f"<mark>&lt;</mark>i&gt;{'ż' * 50} <mark>bad words</mark> "
        f"{'x' * 29}…{'x' * 29} <mark>end</mark>"
    )


def test_a_comment_that_cannot_be_read_is_held_and_not_called_harmless(site, admin):
    site.configure(when_down="publish")
    comment = site.comment("nice " * 11_000)
    assert site.status(comment) == "unapproved"
    assert "Could not be read" in column(admin, comment)


def test_an_edit_is_analysed(site, werdykt):
    comment = site.comment(THANKS)
    site.edit(comment, INSULT)
    assert site.status(comment) == "unapproved"
    site.edit(comment, "Thank you, it's a good article")
    assert site.status(comment) == "approved"
    assert len(werdykt.verdicts(comment)) == 3


def test_an_edit_frees_nothing_that_wordpress_would_hold(site):
    comment = site.comment(INSULT)
    site.edit(comment, f"{THANKS} about the casino")
    assert site.status(comment) == "unapproved"


def test_a_comment_through_the_rest_api_is_analysed(site, admin):
    nonce = admin.get("/wp-admin/admin-ajax.php?action=rest-nonce").text
    for text, status in ((f"{THANKS}!", "approved"), (f"{INSULT}!", "hold")):
        body, headers = {"post": 1, "content": text}, {"X-WP-Nonce": nonce}
        reply = admin.post("/?rest_route=/wp/v2/comments", json=body, headers=headers)
        assert reply.json()["status"] == status


def test_what_wordpress_holds_or_bins_stays_so(site, werdykt, admin):
    held, binned = site.comment(f"{THANKS} about the casino"), site.comment(f"{THANKS} on viagra")
    assert (site.status(held), site.status(binned)) == ("unapproved", "trash")
    assert "WordPress waits for your approval" in column(admin, held)
    assert werdykt.history(held, "decided") == werdykt.verdicts(binned) == []


def test_what_akismet_holds_or_bins_stays_so(site, werdykt, akismet):
    akismet("true")
    spam = site.comment(THANKS)
    akismet("down")
    unchecked = site.comment(THANKS)
    site.configure(trust_approvals=True)
    werdykt.vote(unchecked, "non-toxic")
    site.cron()
    assert (site.status(spam), site.status(unchecked)) == ("spam", "unapproved")
    assert werdykt.verdicts(spam) == []


def test_akismets_second_try_frees_no_insult(site, werdykt, akismet):
    akismet("down")
    friendly, insult = site.comment(THANKS), site.comment(INSULT)
    akismet("false")
    site.php("do_action('akismet_schedule_cron_recheck')")
    assert (site.status(friendly), site.status(insult)) == ("approved", "unapproved")
    assert werdykt.history(friendly, "decided") == werdykt.history(insult, "decided") == []


def test_a_trial_records_and_changes_nothing(site, werdykt, admin, outage):
    site.configure(trial=True)
    insult = site.comment(INSULT)
    assert "Werdykt would hold it." in column(admin, insult)
    assert "werdykt" not in insult.led_to + str(insult.browser.cookies)
    werdykt.vote(insult, "toxic")
    with outage():
        unchecked = site.comment(INSULT)
    site.cron()
    site.configure(trial=False)
    site.cron()
    assert site.status(insult) == site.status(unchecked) == "approved"


@pytest.mark.parametrize(("choice", "meanwhile"), [("hold", "unapproved"), ("publish", "approved")])
def test_an_outage_loses_no_comment(site, admin, outage, choice, meanwhile):
    site.configure(when_down=choice)
    with outage():
        comments = [site.comment(text) for text in (THANKS, INSULT, f"{THANKS} on the casino")]
        site.cron()
        assert list(map(site.status, comments)) == [meanwhile, meanwhile, "unapproved"]
        assert column(admin, comments[0]).strip() == "Waiting for Werdykt"
    site.cron()
    assert list(map(site.status, comments)) == ["approved", "unapproved", "unapproved"]
    assert site.tasks() == 0


def test_an_edit_during_an_outage_frees_nothing(site, outage):
    held, published = site.comment(INSULT), site.comment(THANKS)
    with outage():
        site.edit(published, INSULT)
        site.configure(when_down="publish")
        site.edit(held, OBELGA)
        assert site.status(held) == site.status(published) == "unapproved"


def test_a_policy_that_rejects_bins_the_comment_and_tells_its_author(site, werdykt):
    werdykt.set_policy(reject_from=0.85)
    try:
        comment = site.comment(INSULT)
    finally:
        werdykt.set_policy(reject_from=None)
    assert site.status(comment) == "trash"
    assert "has been rejected" in comment.browser.get(comment.led_to).text
    werdykt.vote(comment, "non-toxic")
    site.cron()
    assert site.status(comment) == "approved"


def test_notes_and_imported_comments_are_not_sent(site, werdykt):
    fields = {"comment_post_ID": 1, "comment_content": OBELGA, "comment_author_email": ""}
    fields |= {"comment_author": "A blog", "comment_author_url": ""}
    ids = site.php(
        "return [wp_new_comment($f + ['comment_type' => 'pingback'], true), wp_insert_comment($f)]",
        f=fields,
    )
    assert [werdykt.verdicts(Comment(number)) for number in ids] == [[], []]
