"""Comments together with the truth about them."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, Self

from werdykt.verdict import Comment, Notice

Target = Literal["toxicity", "identity_attack", "irony"]


@dataclass(frozen=True, kw_only=True)
class Example:
    number: int
    comment: Comment
    toxic: bool
    """The label. Where the set's target is not toxicity, it means hateful or ironic."""
    language: str | None = None
    rater_share: float | None = None
    spans: Sequence[tuple[int, int]] | None = None
    ironic: bool | None = None
    identities: Sequence[str] = ()
    kind: str | None = None

    @property
    def key(self) -> str:
        return key_of(self.comment.text)


@dataclass(frozen=True)
class Peer:
    """Another system's answers, by the key of each comment."""

    scores: Mapping[str, float]
    holds_from: float = 0.5


@dataclass(frozen=True, kw_only=True)
class Dataset:
    name: str
    examples: Sequence[Example]
    note: str | None = None
    target: Target = "toxicity"
    peers: Mapping[str, Peer] = field(default_factory=dict)
    unusable: Mapping[int, Notice] = field(default_factory=dict)
    """The rows that have no comment or no label, by number."""
    is_traffic: bool = False
    """It is a random draw of real comments, so abuse has its natural rate."""
    debatable: Mapping[int, Comment] = field(default_factory=dict)
    """Traffic on which moderators would differ, by number: analysed, but never right or wrong."""

    @property
    def comments(self) -> list[Comment]:
        return [*(example.comment for example in self.examples), *self.debatable.values()]

    def beside(self, name: str, peer: Peer) -> Self:
        return replace(self, peers={**self.peers, name: peer})


def key_of(text: str) -> str:
    """Names a comment across runs and files without quoting it."""
    return hashlib.sha256(text.encode()).hexdigest()[:16]
