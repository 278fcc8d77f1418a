"""Where a stored comment stands. `moderation/lifecycle.py` changes this, and `store/` keeps it."""

from dataclasses import dataclass
from datetime import datetime
from enum import IntEnum
from typing import NamedTuple, Self

from werdykt.pipelines.policy import SELF_HARM, TOXICITY
from werdykt.records import Choice
from werdykt.verdict import Action, Decider, Label, Notice, Side, Verdict


class Tier(IntEnum):
    """Higher tiers are read first. The numbers are stored, so a change needs a migration."""

    DOUBT = 0
    AUDIT = 1
    REPORTED = 2  # from here up, capacity cuts nothing
    HELD = 3
    APPEAL = 4  # from here up, nothing expires
    DANGER = 5


_TIERS = {
    "threat": Tier.DANGER,
    "self_harm": Tier.DANGER,
    "illegal": Tier.DANGER,
    "appeal": Tier.APPEAL,
    "disputed": Tier.APPEAL,
    "reported": Tier.REPORTED,
    "many_reports": Tier.REPORTED,
    "personal_data": Tier.REPORTED,
    "spam": Tier.REPORTED,
    "blocked_word": Tier.REPORTED,
    "repeat": Tier.REPORTED,
    "abusive_quote": Tier.REPORTED,
    "edited_after_rejection": Tier.REPORTED,
    "suggested": Tier.REPORTED,
    "undone": Tier.REPORTED,
    "voted": Tier.REPORTED,
    "failed": Tier.REPORTED,
    "audit": Tier.AUDIT,
}


def tier_of(reason: Notice) -> Tier:
    return _TIERS.get(reason.code, Tier.DOUBT)


@dataclass(frozen=True)
class Standing:
    """What is in force for a comment, and on whose word."""

    label: Label | None
    action: Action
    decided_by: Decider
    rule: str | None = None
    decision: Side | None = None  # a person's word on toxicity: what models learn
    deciders: list[str] | None = None

    @classmethod
    def of(cls, verdict: Verdict) -> Self:
        return cls(verdict.label, verdict.action, verdict.decided_by)

    @property
    def by_a_person(self) -> bool:
        return self.decided_by == "moderator"

    @property
    def rejects_these_words(self) -> bool:
        """A person's rejection, and not merely for the sake of an earlier wording."""
        return self.rule is not None and (self.rule != TOXICITY or self.decision is not None)


class Ballot(NamedTuple):
    voter: str
    label: Choice
    rule: str | None  # set if the vote is to reject


@dataclass(frozen=True, kw_only=True)
class CaseState:
    verdict_id: str
    machine: Verdict  # what the pipeline said, whatever people have decided since
    standing: Standing
    previous: Standing | None = None  # what stood before the last decision or fallback
    revision: int = 0  # goes up with each decision, fallback and undo
    decided_at: datetime | None = None

    opened_at: datetime | None = None  # None while nobody needs to read it
    reasons: tuple[Notice, ...] = ()  # these outlast the case, in case it is opened again
    ballots: tuple[Ballot, ...] = ()
    barred: frozenset[str] = frozenset()  # moderators whose decision was appealed
    escalated: bool = False
    claimed_by: str | None = None
    lease_until: datetime | None = None

    reports: int = 0
    disputed_at: datetime | None = None
    reanalysis_due: datetime | None = None  # a dispute's deep analysis is still owed
    appealed: bool = False
    hard: bool = False  # disputed or overturned
    flagged: bool = False  # its text is kept for the longer term
    superseded_by: str | None = None
    erased: bool = False

    @property
    def waiting(self) -> bool:
        return self.opened_at is not None

    @property
    def codes(self) -> set[str]:
        return {reason.code for reason in self.reasons}

    @property
    def about_self_harm(self) -> bool:
        """Found in this wording or in an unread earlier one, or seen by a moderator."""
        cited = (finding.rule for finding in self.machine.findings)
        return SELF_HARM in {*self.codes, *cited, self.standing.rule}

    @property
    def tier(self) -> Tier:
        held = self.standing.action == "hold" and self.machine.score is not None
        return max([Tier.HELD if held else Tier.DOUBT, *map(tier_of, self.reasons)])

    @property
    def verdict(self) -> Verdict:
        """As it stands now."""
        return self.machine.but(
            label=self.standing.label,
            action=self.standing.action,
            decided_by=self.standing.decided_by,
            needs_review=self.waiting,
            review_reasons=list(self.reasons) if self.waiting else [],
        )

    def holder(self, at: datetime) -> str | None:
        """The moderator whose claim has not run out."""
        return self.claimed_by if self.lease_until and self.lease_until > at else None
