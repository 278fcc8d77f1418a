"""Every event in a case's life, in any order, through the real use cases and the real store."""

from contextlib import closing, suppress
from dataclasses import dataclass, field

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    rule,
    run_state_machine_as_test,
)

from tests.server.site import INSULT, THANKS, THREAT, let_time_pass
from werdykt import Comment, Policy
from werdykt.errors import RefusedError
from werdykt.moderation import disputes, lookup, policies, privacy, queue, reports, votes
from werdykt.moderation.backend import Backend
from werdykt.moderation.submit import submit
from werdykt.records import BulkVote, Caller, Decision, Dispute, Vote
from werdykt.settings import Settings
from werdykt.store import tables
from werdykt.store.database import Database

SITE = Caller(name="forum", role="service")
PEOPLE = [
    Caller(name="ann", role="moderator"),
    Caller(name="bob", role="moderator"),
    Caller(name="eve", role="admin"),
]
refs, people = st.sampled_from("aab"), st.sampled_from(PEOPLE)
texts = st.sampled_from([THREAT, THANKS, INSULT, f"{THANKS} "])
labels = st.sampled_from(["toxic", "non-toxic", "toxic", "unsure"])


@dataclass
class Known:
    """What an onlooker knows of one comment's present wording."""

    verdict_id: str
    shown: str  # the action that the site follows: from the reply, then from the events
    dangerous: bool  # in this wording, or in an earlier one that nobody decided
    rejected_before: bool
    appealed_against: set = field(default_factory=set)
    appeal_made: bool = False
    reporters: set = field(default_factory=set)


class Moderation(RuleBasedStateMachine):
    def __init__(self, backend):
        super().__init__()
        with backend.database.writing() as db:
            for table in reversed(tables.metadata.sorted_tables):
                db.execute(table.delete())
        self.backend = Backend(backend.settings, backend.database, backend.preset)
        self.known, self.sequence = {}, 0

    def verdict(self, ref):
        return lookup.verdict(self.backend, SITE, self.known[ref].verdict_id)

    def decided(self, ref):
        verdict = self.verdict(ref)
        return verdict.decided_by == "moderator" and not verdict.needs_review

    def rejected(self, ref):
        verdict = self.verdict(ref)
        if verdict.decided_by == "moderator":
            return verdict.action == "reject"
        return self.known[ref].rejected_before

    @initialize(
        fallback=st.sampled_from(["publish", "publish", "hold", "reject"]),
        votes_needed=st.sampled_from([1, 1, 2]),
        first=texts,
        second=texts,
        past=st.sampled_from(["edited", "appealed", "rejected", "none"]),
    )
    def start(self, fallback, votes_needed, first, second, past):
        policy = Policy(fallback=fallback, votes_needed=votes_needed, reports_needed=2, capacity=1)
        policies.change(self.backend, "eve", policy)
        self.send("a", first, "u")
        self.send("b", second, "u")
        # Chance alone seldom gets this far in a short run.
        if past != "none":
            for who in PEOPLE[:votes_needed]:
                self.vote("a", who, "toxic")
        if past == "edited":
            self.send("a", f"{first}!", None)
        if past == "appealed":
            self.dispute_or_appeal("a")

    @rule(ref=refs, text=texts, author=st.sampled_from(["u", None]))
    def send(self, ref, text, author):
        old = self.known.get(ref)
        unread = old and old.dangerous and not self.decided(ref)
        rejected = old and self.rejected(ref)
        approved = old and self.decided(ref) and not rejected
        appealing = old and "appeal" in [r.code for r in self.verdict(ref).review_reasons]
        (new,) = submit(self.backend, SITE, [Comment(text=text, ref=ref, author=author)])
        if old and new.verdict_id == old.verdict_id:
            return
        self.known[ref] = Known(
            new.verdict_id,
            new.action,
            dangerous=bool(unread) or THREAT in text,
            rejected_before=bool(rejected),
            appealed_against=old.appealed_against if appealing else set(),
            reporters=old.reporters if old and not approved else set(),
        )
        if rejected or self.known[ref].reporters:
            assert (new.action, new.needs_review) == ("hold", True)

    @rule(ref=refs, who=people, label=labels)
    def vote(self, ref, who, label):
        self.acting(who, votes.vote, self.known[ref].verdict_id, Vote(label=label))

    @rule(ref=refs, who=people, label=labels, same=st.sampled_from(["author", "text"]))
    def vote_in_bulk(self, ref, who, label, same):
        choice = BulkVote(verdict_id=self.known[ref].verdict_id, same=same, label=label)
        self.acting(who, votes.vote_in_bulk, choice)

    @rule(ref=refs, who=people)
    def withdraw(self, ref, who):
        before = self.verdict(ref)
        self.acting(who, votes.withdraw, before.verdict_id)
        assert self.verdict(ref).but(history=before.history) == before

    @rule(ref=refs, who=people, named=st.booleans())
    def undo(self, ref, who, named):
        before = self.verdict(ref)
        decision_id = before.decision_id if named else None
        self.acting(who, votes.undo, before.verdict_id, None, decision_id)
        if (after := self.verdict(ref)) != before and decision_id is not None:
            self.acting(who, votes.undo, before.verdict_id, None, decision_id)
            assert self.verdict(ref) == after

    def acting(self, who, use_case, *arguments):
        barred = [ref for ref, known in self.known.items() if who.name in known.appealed_against]
        before = list(map(self.verdict, barred))
        with suppress(RefusedError):
            use_case(self.backend, who, *arguments)
        assert list(map(self.verdict, barred)) == before, "heard an appeal against themselves"

    @rule(ref=refs)
    def dispute_or_appeal(self, ref):
        known, before = self.known[ref], self.verdict(ref)
        after = disputes.dispute(self.backend, SITE, known.verdict_id, Dispute()).after
        assert after.sentences is not None
        assert after.action == before.action or after.action == "hold"
        if before.decided_by == "moderator" and not known.appeal_made:
            *_, decision = (entry for entry in before.history if entry.kind == "decided")
            known.appealed_against, known.appeal_made = set(decision.by.split(", ")), True
            assert after.needs_review

    @rule(
        ref=refs,
        action=st.sampled_from(["publish", "reject"]),
        moderator=st.sampled_from([None, "ann", "zoe"]),
    )
    def decide_on_the_site(self, ref, action, moderator):
        known, decision = self.known[ref], Decision(action=action, moderator=moderator)
        appealing = "appeal" in [reason.code for reason in self.verdict(ref).review_reasons]
        unread = known.dangerous and not self.decided(ref)
        after = votes.pass_on(self.backend, SITE, known.verdict_id, decision)
        assert (after.action, after.decided_by) == (action, "moderator")
        if (unread and not moderator) or (
            appealing and moderator in {None, *known.appealed_against}
        ):
            assert after.needs_review
        if not after.needs_review:
            known.appealed_against = set()
        assert votes.pass_on(self.backend, SITE, known.verdict_id, decision) == after

    @rule(ref=refs, reporter=st.sampled_from("xyz"))
    def report(self, ref, reporter):
        known = self.known[ref]
        known.reporters.add(reporter)
        receipt = reports.report(self.backend, SITE, known.verdict_id, reporter)
        assert receipt.reports == len(known.reporters)

    @rule(who=people)
    def claim(self, who):
        if case := queue.claim(self.backend, who):
            assert who.name not in self.known[case.ref].appealed_against

    @rule()
    def expire(self):
        let_time_pass(self.backend.database, hours=73)
        queue.expire_overdue(self.backend)

    @rule(ref=refs, text=texts)
    def erase_and_post_anew(self, ref, text):
        privacy.erase_verdict(self.backend, SITE, self.known.pop(ref).verdict_id)
        assert ref not in [case.ref for case in queue.waiting(self.backend, 0, 9).items]
        self.follow_events()
        self.send(ref, text, "u")

    def follow_events(self):
        for event in lookup.changes(self.backend, SITE.site, self.sequence, 99).items:
            self.sequence = event.sequence
            if event.action and event.ref in self.known:
                self.known[event.ref].shown = event.action

    @invariant()
    def danger_comes_first_until_a_person_decides(self):
        unread = {r for r, known in self.known.items() if known.dangerous and not self.decided(r)}
        first = queue.waiting(self.backend, 0, 9).items[: len(unread)]
        assert {case.ref for case in first} == unread
        assert all("threat" in [reason.code for reason in case.review_reasons] for case in first)

    @invariant()
    def only_a_person_frees_what_a_person_rejected(self):
        assert not any(self.rejected(r) and self.verdict(r).action == "publish" for r in self.known)

    @invariant()
    def the_last_event_gives_the_action_in_force(self):
        self.follow_events()
        assert all(known.shown == self.verdict(ref).action for ref, known in self.known.items())

    @invariant()
    def capacity_cuts_no_held_comment(self):
        offered = {case.ref for case in queue.waiting(self.backend, 0, 9).items}
        for verdict in map(self.verdict, self.known):
            assert verdict.ref in offered or (verdict.action, verdict.needs_review) != (
                "hold",
                True,
            )


def test_no_order_of_events_breaks_a_promise(pipeline, database_url):
    given = Settings.read(database_url=database_url)
    with closing(Database.open(given)) as database:
        backend = Backend(given, database, pipeline)
        examples = 60 if database.file else 10
        run_state_machine_as_test(
            lambda: Moderation(backend),
            settings=settings(max_examples=examples, stateful_step_count=25),
        )
