from fastapi import FastAPI

from tests.programs import serving
from tests.server.site import INSULT, OBELGA, THANKS, refused
from werdykt import Policy
from werdykt.client import Client
from werdykt.store.tables import now, policies


def test_an_older_client_neither_sees_nor_resets_the_interval_method(site):
    site.set_policy(interval_method="r2ccp")
    old = site.http.get("/policy")
    site.http.put("/policy", json=old.json() | {"hold_from": 0.9})

    assert "r2ccp" not in old.text
    assert (site.api.policy().hold_from, site.api.policy().intervals_in_force) == (0.9, "r2ccp")


def test_another_interval_method_is_previewed_on_stored_verdicts(site):
    split = site.api.verdict(site.post(THANKS)).disagreement
    wary = site.api.policy().but(ambiguity=round(split.high + 0.05, 2), review_share=1)

    usual, wider = (
        site.api.preview_policy(policy).loads[0].queued_a_day
        for policy in (wary, wary.but(intervals="absolute"))
    )

    assert (usual, wider) == (0, 1)


def test_a_change_is_previewed_versioned_and_named_by_verdicts(site):
    passed = site.post(THANKS)
    site.post(INSULT)
    edited = site.api.policy().but(block=("helpful article",))

    preview = site.api.preview_policy(edited)
    assert (preview.before, preview.after) == ({"hold": 1, "publish": 1}, {"hold": 2})
    assert [change.verdict_id for change in preview.changes] == [passed]
    assert site.api.policy().version == 0

    site.api.change_policy(edited)
    (verdict,) = site.api.analyze([THANKS]).results
    assert (verdict.action, verdict.decided_by, verdict.policy_version) == ("hold", "policy", 1)
    assert site.api.policy(0).block == ()
    with refused(409, "policy_changed"):
        site.api.change_policy(edited)


def test_a_preview_counts_changed_labels_beyond_those_that_it_lists(small_site):
    small_site.api.analyze([THANKS] * 51)
    edited = small_site.api.policy().but(borderline_from=1e-9)

    preview = small_site.api.preview_policy(edited)

    assert (preview.labels_before, preview.labels_after) == ({"non-toxic": 51}, {"borderline": 51})
    assert (preview.changed, preview.relabelled, len(preview.relabellings)) == (0, 51, 50)


def test_a_contradictory_policy_is_refused(small_site):
    response = small_site.http.put("/policy", json={"hold_from": 0.9, "reject_from": 0.5})
    assert (response.status_code, "reject_from" in response.json()["detail"]) == (422, True)


def test_a_later_field_is_sent_on_request_and_kept_when_left_out(small_site):
    small_site.set_policy(review_share=0.2)

    seen = small_site.http.get("/policy").json()
    saved = small_site.http.put("/policy", json=seen).json()
    small_site.api.change_policy(Policy(hold_from=0.7))

    assert "review_share" not in seen | saved
    assert small_site.http.get("/policy?full=true").json()["review_share"] == 0.2
    assert small_site.http.put("/policy", json={"reveiw_share": 0.1}).status_code == 422


def test_fields_from_a_later_release_are_ignored_in_the_store_and_by_the_client(small_site):
    later = {"version": 1, "hold_from": 0.7, "from_the_future": True}
    with small_site.backend.database.writing() as db:
        db.execute(policies.insert().values(version=1, at=now(), by="later", body=later))
    (newer := FastAPI()).get("/policy")(lambda: later)

    with serving(newer) as url, Client(url) as client:
        assert client.policy().hold_from == small_site.api.policy().hold_from == 0.7


def test_too_little_capacity_or_share_shows_as_a_weaker_guarantee(small_site):
    policy = small_site.set_policy(borderline_from=0, review_share=1)
    small_site.api.analyze([INSULT, OBELGA, THANKS] * 4)

    ample, scarce, no_share = (
        small_site.api.preview_policy(policy.but(**change)).loads[0]
        for change in ({}, {"capacity": 1}, {"review_share": 0})
    )

    assert [(load.queued_a_day, load.overflow_a_day) for load in (ample, scarce, no_share)] == [
        (12, 0),
        (12, 4),
        (8, 0),
    ]
    assert no_share.achieved == scarce.achieved < 0.89 <= ample.achieved


def test_the_audit_recalibrates_the_guarantee(site):
    with refused(409, "audit_too_small"):
        site.api.recalibrate()
    site.set_policy(audit_share=1)
    for text, label, count in ((INSULT, "toxic", 20), (THANKS, "non-toxic", 60)):
        first, *_ = site.api.analyze([text] * count).results
        site.api.vote_in_bulk(first.verdict_id, "text", label)

    state = site.api.recalibrate()

    assert state.name.startswith("audit of")
    assert round(state.base_rates["en"], 2) == 0.25
    assert site.api.preview_policy(site.api.policy()).calibration == state.name
