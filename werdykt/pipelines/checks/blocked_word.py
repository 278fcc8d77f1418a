"""Words and links from the policy's block list."""

from collections import defaultdict
from collections.abc import Iterator

from werdykt.pipelines.checks.subject import Hit, Subject
from werdykt.pipelines.checks.word_lists import word_list
from werdykt.pipelines.policy import BLOCK_LIST, SPAM


def check(subject: Subject) -> Iterator[Hit]:
    visible = subject.passage.visible
    places: dict[tuple[str, str], list[tuple[int, int]]] = defaultdict(list)
    for match in word_list(subject.policy.block).find(visible.text):
        kind, usual_rule = ("link", SPAM) if match.is_link else ("word", BLOCK_LIST)
        places[kind, match.rule or usual_rule].append(visible.place(match.start, match.end))
    for (kind, rule), found in places.items():
        yield Hit(kind, rule, found)
