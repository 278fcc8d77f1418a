"""A comment part of the way through being read."""

from dataclasses import dataclass, field

from werdykt.text.markup.names import speaks
from werdykt.text.view import View

Place = tuple[int, int]  # in the text as sent


@dataclass
class Draft:
    """What stood inside tags is kept apart from `body`, or a tag could break a word in two."""

    body: View
    length: int  # of the text as sent
    quotes: list[Place] = field(default_factory=list)
    code: list[Place] = field(default_factory=list)
    labels: list[View] = field(default_factory=list)  # read as the author's words: alt, title
    remarks: list[View] = field(default_factory=list)  # seen only if the site shows tags as typed
    targets: list[View] = field(default_factory=list)

    def keep_name(self, name: View) -> None:
        """A link's target, or the name of an emoji or of a quote's author."""
        (self.labels if speaks(name.text) else self.targets).append(name)

    def in_code(self) -> bytearray:
        """For each position of the text as sent."""
        return self._covered(self.code)

    def in_quotes(self) -> bytearray:
        """Inside code, a quote's signs are only text."""
        code = self.in_code()
        return self._covered([(a, b) for a, b in self.quotes if not (code[a] and code[a - 1])])

    def _covered(self, places: list[Place]) -> bytearray:
        covered, reached = bytearray(self.length + 1), 0
        for start, end in sorted(places):
            if end > reached:
                first, reached = max(start, reached), end
                covered[first:end] = b"\1" * (end - first)
        return covered
