"""Decisions, both ways."""

import json
import re
import xmlrpc.client
from datetime import UTC, datetime, timedelta

import pytest
import standardwebhooks

from tests.needs import eventually
from tests.server.site import INSULT, THANKS
from tests.wordpress.site import PASSWORD, Comment, column, field, moderate

HOOK = "/?rest_route=/werdykt/v1/events"
SECRET = "whsec_" + "c2VjcmV0" * 4


def decided(werdykt, comment):
    return [(line["action"], line["by"]) for line in werdykt.history(comment, "decided")]


def push(site, event, *, secret=SECRET, age=timedelta(), tamper=lambda body: body):
    body, at = json.dumps(event), datetime.now(UTC) - age
    headers = {
        "content-type": "application/json",
        "webhook-id": "msg_1",
        "webhook-timestamp": str(int(at.timestamp())),
        "webhook-signature": "v1,older " + standardwebhooks.Webhook(secret).sign("msg_1", at, body),
    }
    return site.browser().post(HOOK, content=tamper(body), headers=headers).status_code


def events_about(werdykt, comment):
    events = werdykt.call("GET", "/events?site=blog&limit=500")["items"]
    return [event for event in events if event["ref"] == str(comment.id)]


def test_a_moderators_decisions_reach_werdykt_and_do_not_come_back(site, werdykt, admin):
    comment = site.comment(INSULT)
    moderate(admin, "approve", comment)
    moderate(admin, "trash", comment)
    moderate(admin, "untrash", comment)
    moderate(admin, "unapprove", comment)
    site.cron()
    assert decided(werdykt, comment) == [(a, "admin") for a in ("publish", "reject", "publish")]
    assert site.status(comment) == "unapproved"


def test_spam_is_rejected_as_spam_and_emptying_it_decides_nothing(site, werdykt, admin):
    comment = site.comment(THANKS)
    moderate(admin, "spam", comment)
    moderate(admin, "delete", comment)
    assert [line["rule"] for line in werdykt.history(comment, "decided")] == ["spam"]


def test_decisions_through_the_rest_api_and_xml_rpc_count(site, werdykt, admin):
    first, second = site.comment(THANKS), site.comment(INSULT)
    nonce = {"X-WP-Nonce": admin.get("/wp-admin/admin-ajax.php?action=rest-nonce").text}
    admin.delete(f"/?rest_route=/wp/v2/comments/{first.id}&force=true", headers=nonce)
    with xmlrpc.client.ServerProxy(f"{site.url}/xmlrpc.php") as app:
        app.wp.editComment(1, "admin", PASSWORD, second.id, {"status": "approve"})
    assert decided(werdykt, first) == [("reject", "admin")]
    assert decided(werdykt, second) == [("publish", "admin")]


def test_editing_and_approving_at_once_publishes_the_new_wording(site, werdykt, admin):
    comment = site.comment(INSULT)
    page = admin.get(f"/wp-admin/comment.php?action=editcomment&c={comment.id}").text
    form = {"action": "editedcomment", "comment_ID": comment.id, "comment_post_ID": 1}
    form |= {"content": "You idiot", "comment_status": 1, "_wpnonce": field(page, "_wpnonce")}
    assert admin.post("/wp-admin/comment.php", data=form).is_redirect
    site.cron()
    verdict = werdykt.verdict(comment)
    assert (verdict["text"], verdict["action"]) == ("You idiot", "publish")
    assert site.status(comment) == "approved"


def test_what_programs_do_is_not_passed_on_even_in_a_moderators_name(site, werdykt, admin, akismet):
    akismet("false")
    post = site.php("return wp_insert_post(['post_title' => 'Old', 'post_status' => 'publish'])")
    comments = [site.comment(INSULT), site.comment(THANKS), site.comment(THANKS, post=post)]
    akismet("true")
    page = admin.get("/wp-admin/edit-comments.php").text
    check = {"action": "akismet_recheck_queue", "nonce": re.search(r'data-nonce="(\w+)', page)[1]}
    admin.post("/wp-admin/admin-ajax.php", data=check | {"offset": 0, "limit": 100})
    site.php(
        "wp_set_current_user(1); wp_trash_comment($id); wp_delete_post($post, true)",
        id=comments[1].id,
        post=post,
    )
    site.cron()
    assert list(map(site.status, comments)) == ["spam", "trash", False]
    assert [decided(werdykt, comment) for comment in comments] == [[], [], []]

    werdykt.vote(comments[0], "toxic")
    site.cron()
    werdykt.undo(comments[0])
    werdykt.vote(comments[0], "non-toxic")
    site.cron()
    assert site.status(comments[0]) == "spam"


def test_a_login_that_is_an_address_is_not_sent(site, werdykt):
    user = {"user_login": "ola@example.org", "user_pass": PASSWORD, "role": "editor"}
    number = site.php("return wp_insert_user($user)", user=user)
    moderate(site.log_in("ola@example.org"), "trash", comment := site.comment(INSULT))
    assert decided(werdykt, comment) == [("reject", f"wordpress-user-{number}")]


def test_decisions_during_an_outage_arrive_later(site, werdykt, admin, outage):
    known, deleted = site.comment(THANKS), site.comment(INSULT)
    with outage():
        new, edited = site.comment(INSULT), site.comment(THANKS)
        moderate(admin, "trash", known, deleted)
        moderate(admin, "delete", deleted)
        moderate(admin, "approve", new, edited)
        site.edit(edited, INSULT)
    site.cron()
    assert decided(werdykt, known) == decided(werdykt, deleted) == [("reject", "admin")]
    assert (decided(werdykt, new), site.status(new)) == ([("publish", "admin")], "approved")
    assert (decided(werdykt, edited), site.status(edited)) == ([], "unapproved")
    assert site.tasks() == 0


def test_a_key_that_may_not_decide_is_warned_of_and_loses_nothing(site, werdykt, admin):
    site.configure(key=werdykt.call("POST", "/keys", name="meek", site="blog")["token"])
    moderate(admin, "approve", comment := site.comment(INSULT))
    assert "has yet to reach Werdykt" in column(admin, comment)
    assert "may not decide" in admin.get("/wp-admin/options-general.php?page=werdykt").text
    site.configure(key=werdykt.key)
    site.cron()
    assert decided(werdykt, comment) == [("publish", "admin")]


def test_polling_follows_votes_and_undos(site, werdykt):
    comment, statuses = site.comment(INSULT), []
    for label in ("toxic", None, "non-toxic", None):
        werdykt.vote(comment, label) if label else werdykt.undo(comment)
        site.cron()
        statuses.append(site.status(comment))
    assert statuses == ["trash", "unapproved", "approved", "unapproved"]


def test_polling_starts_over_when_the_server_was_restored(site, werdykt):
    werdykt.vote(comment := site.comment(INSULT), "non-toxic")
    site.set(werdykt_last_event={"sequence": 10**6, "at": "2020-01-01T00:00:00Z"})
    site.cron()
    assert site.status(comment) == "approved"


@pytest.mark.parametrize(("trusted", "status"), [(False, "unapproved"), (True, "approved")])
def test_an_approval_in_werdykt_ends_wordpresss_own_hold_only_if_the_owner_chose_so(
    site, werdykt, trusted, status
):
    site.set(comment_previously_approved=1)
    site.configure(trust_approvals=trusted)
    friendly, insult = site.comment(THANKS), site.comment(INSULT)
    werdykt.vote(insult, "non-toxic")
    site.cron()
    assert (site.status(friendly), site.status(insult)) == ("unapproved", status)


def test_a_comment_from_before_the_plug_in_is_followed_if_its_text_matches(site, werdykt):
    insert = "return wp_insert_comment(['comment_post_ID' => 1, 'comment_content' => $text])"
    ours, other = (Comment(site.php(insert, text=text)) for text in (f"{INSULT}\r\n", THANKS))
    body = {"comments": [{"ref": comment.id, "text": INSULT} for comment in (ours, other)]}
    key = {"Authorization": f"Bearer {werdykt.key}"}
    werdykt.api.post("/analyze-batch", json=body, headers=key)
    werdykt.vote(ours, "toxic")
    werdykt.vote(other, "toxic")
    site.cron()
    assert (site.status(ours), site.status(other)) == ("trash", "approved")


def test_werdykts_webhook_needs_no_cron(site, werdykt):
    hook = werdykt.call("POST", "/webhooks", url=site.url + HOOK, site="blog")
    site.configure(webhook_secret=hook["secret"])
    try:
        werdykt.vote(comment := site.comment(INSULT), "non-toxic")
        eventually(lambda: site.status(comment) == "approved", seconds=30)
    finally:
        werdykt.call("DELETE", f"/webhooks/{hook['id']}")


def test_only_a_fresh_and_signed_event_is_taken(site, werdykt):
    werdykt.vote(comment := site.comment(INSULT), "non-toxic")
    (event,) = events_about(werdykt, comment)
    assert push(site, event) == 401  # no secret has been set
    site.configure(webhook_secret=SECRET)
    assert {
        site.browser().post(HOOK, json=event).status_code,
        push(site, event, secret="whsec_b3RoZXI="),
        push(site, event, age=timedelta(minutes=6)),
        push(site, event, age=-timedelta(minutes=6)),
        push(site, event, tamper=lambda body: body + " "),
    } == {401}
    assert site.status(comment) == "unapproved"
    assert push(site, {"type": "job.finished", "ref": None}) == push(site, event) == 204
    assert site.status(comment) == "approved"


def test_replayed_and_late_events_do_no_harm(site, werdykt, admin):
    site.configure(webhook_secret=SECRET)
    werdykt.vote(comment := site.comment(INSULT), "toxic")
    werdykt.undo(comment)
    werdykt.vote(comment, "non-toxic")
    events = events_about(werdykt, comment)[::-1]
    assert {push(site, event) for event in events} == {204}
    assert site.status(comment) == "approved"
    moderate(admin, "unapprove", comment)
    site.configure(trust_approvals=True)
    assert {push(site, event) for event in events} == {204}
    assert site.status(comment) == "unapproved"
