from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.server.site import INSULT, OBELGA, THANKS, THREAT, refused
from werdykt.moderation.queue import expire_overdue


def standing(verdict):
    return verdict.label, verdict.action, verdict.decided_by, verdict.needs_review


def test_a_vote_settles_a_case_and_an_undo_reopens_it(site):
    case = site.post(INSULT, ref="c1")
    score = site.api.verdict(case).score

    approved = site.api.vote(case, "non-toxic", "a quotation")
    assert (standing(approved), approved.score) == (
        ("non-toxic", "publish", "moderator", False),
        score,
    )
    undone = site.api.undo(case, "misread it")

    assert standing(undone) == ("toxic", "hold", "screen", True)
    assert [entry.kind for entry in undone.history] == ["analysed", "voted", "decided", "undone"]
    first, second = site.api.events().items
    assert [(e.type, e.ref, e.action) for e in (first, second)] == [
        ("verdict.decided", "c1", "publish"),
        ("verdict.undone", "c1", "hold"),
    ]
    assert site.api.events(first.sequence).items == [second]


def test_a_decision_is_not_overwritten_by_accident(site):
    ann, bob = site.person("ann"), site.person("bob")
    case = site.post(INSULT)
    decided = ann.vote(case, "toxic")

    assert ann.vote(case, "toxic") == decided
    with refused(409, "decided"):
        bob.vote(case, "non-toxic")


def test_an_undo_that_names_a_decision_spares_a_colleagues_later_one(site):
    ann, bob = site.person("ann"), site.person("bob")
    case = site.post(INSULT)
    hers = ann.vote(case, "toxic").decision_id
    bob.undo(case)
    his = bob.vote(case, "non-toxic").decision_id

    with refused(409, "decision_changed"):
        ann.undo(case, decision_id=hers)

    assert site.api.verdict(case).action == "publish"
    assert ann.undo(case, decision_id=his).decision_id is None


def test_eight_moderators_claiming_at_once_never_share_a_case(site):
    moderators = [site.person(f"m{number}") for number in range(8)]
    site.api.analyze([INSULT] * 40)

    with ThreadPoolExecutor(8) as pool:
        claimed = list(
            pool.map(lambda m: [case.verdict_id for case in iter(m.claim, None)], moderators)
        )

    assert sorted(case for own in claimed for case in own) == sorted(site.waiting())


def test_a_claim_is_exclusive_until_its_lease_ends(site):
    ann, bob = site.person("ann"), site.person("bob")
    case = site.post(INSULT)
    assert ann.claim().claimed_by == "ann"
    assert bob.claim() is None
    with refused(409, "claimed"):
        bob.vote(case, "toxic")

    site.let_time_pass(minutes=6)

    assert bob.claim().verdict_id == case
    bob.release(case)
    assert ann.claim().verdict_id == case


@pytest.mark.parametrize(
    ("labels", "action"),
    [
        (["toxic", "non-toxic", "toxic"], "reject"),
        (["non-toxic", "unsure", "non-toxic"], "publish"),
        (["toxic", "non-toxic"], None),
        (["unsure"], None),
    ],
)
def test_the_majority_wins_and_otherwise_an_admin_decides(site, labels, action):
    voters = [site.person(f"m{number}") for number in range(len(labels))]
    site.set_policy(votes_needed=len(labels))
    case = site.post(INSULT)

    for voter, label in zip(voters, labels, strict=True):
        assert voter.claim().verdict_id == case
        verdict = voter.vote(case, label)
        assert voter.claim() is None

    assert (verdict.action, verdict.needs_review) == (action or "hold", not action)
    if not action:
        with refused(403, "escalated"):
            site.person("another").vote(case, "toxic")
        assert site.api.claim().escalated
        assert site.api.vote(case, "toxic").action == "reject"


def test_spam_is_rejected_but_never_learned_as_toxicity(site):
    case = site.post(THANKS)
    site.api.dispute(case)

    verdict = site.api.vote(case, "toxic", rule="spam")

    assert (verdict.action, verdict.label, verdict.rule) == ("reject", "non-toxic", "spam")
    assert b'"toxic": null' in site.api.hard_cases()
    assert "spam" in site.api.statement(case).rule
    with refused(422, "unknown_rule"):
        site.api.vote(case, "toxic", rule="nonsense")


@pytest.mark.parametrize(("same", "spared"), [("author", 2), ("thread", 1), ("text", 3)])
def test_a_raid_is_decided_in_bulk(site, same, spared):
    details = [
        (INSULT, "a", "t"),
        (INSULT.upper(), "a", "u"),
        (INSULT, "b", "t"),
        (OBELGA, "a", "t"),
    ]
    cases = [site.post(text, author=author, thread=thread) for text, author, thread in details]

    decided = site.api.vote_in_bulk(cases[0], same, "toxic")

    assert [verdict.action for verdict in decided] == ["reject"] * 3
    assert site.waiting() == [cases[spared]]


def test_an_overdue_case_gets_the_fallback_but_a_threat_or_a_failure_does_not(site):
    site.set_policy(fallback="publish", wait_hours=48)
    cases = [site.post(text) for text in (INSULT, THREAT, "a " * 25_001)]
    site.let_time_pass(hours=47)
    assert expire_overdue(site.backend) == 0

    site.let_time_pass(hours=2)
    expire_overdue(site.backend)

    assert [site.api.verdict(case).action for case in cases] == ["publish", "hold", "hold"]
    assert site.waiting() == [cases[1]]
    assert site.api.undo(cases[0]).action == "hold"


def test_a_bulk_vote_approves_no_threat_unseen(small_site):
    insult, threat = (small_site.post(text, thread="t") for text in (INSULT, THREAT))
    small_site.api.vote_in_bulk(insult, "thread", "non-toxic")
    assert small_site.waiting() == [threat]


def test_a_statement_is_in_the_authors_language_and_says_who_decided(site):
    site.set_policy(appeal_address="moderacja@example.org")
    case = site.post(OBELGA)

    held = site.api.statement(case)
    site.api.vote(case, "toxic", "a private note")
    rejected = site.api.statement(case)

    assert (held.language, held.automated, rejected.automated) == ("pl", True, False)
    for part in ("odrzucony", "idioto", "człowiek", "moderacja@example.org", "Zakaz obelg"):
        assert part in rejected.text
    assert "private" not in rejected.text
    with refused(409, "published"):
        site.api.statement(site.post(THANKS))


def test_a_case_comes_with_its_authors_record_and_precedents(site):
    earlier = site.post("Crawl back to your swamp, you slimy moron", author="u")
    site.api.vote(earlier, "toxic")
    site.api.vote(site.post(THANKS), "non-toxic")

    background = site.api.background(site.post("You slimy swamp moron", author="u"))

    assert dict(background.author) == {"comments": 2, "rejected": 1, "held": 1}
    assert [(case.verdict_id, case.label) for case in background.similar] == [(earlier, "toxic")]


def test_trends_count_labels_overturns_and_rising_phrases(site):
    first, second, *_ = (site.post(text) for text in (*["Ty idioto"] * 3, THANKS))
    site.api.vote(first, "non-toxic")
    site.api.vote(second, "non-toxic")
    site.api.undo(second)

    trends = site.api.trends()

    counts = {(tally.language, tally.measure): tally.count for tally in trends.tallies}
    assert (
        counts.items()
        >= {("pl", "toxic"): 2, ("en", "non-toxic"): 1, ("pl", "overturned"): 1}.items()
    )
    assert [("idioto" in phrase.phrase, phrase.recent) for phrase in trends.rising] == [(True, 2)]
    assert trends.queue.waiting == 2
