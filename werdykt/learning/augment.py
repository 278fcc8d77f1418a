"""Variations on training rows that teach what the sources show too seldom."""

import re
from dataclasses import replace
from random import Random
from string import ascii_lowercase, digits

from werdykt.learning.corpus import Row

_OF_THE_WHOLE_TEXT = ("disagreement", "irony")


def surrounded(row: Row, before: str, after: str) -> Row:
    """The row amid harmless text, which makes it neither more nor less toxic."""
    targets = {head: p for head, p in row.targets.items() if head not in _OF_THE_WHOLE_TEXT}
    return replace(
        _prefixed(row, f"{before} "), text=f"{before} {row.text} {after}", targets=targets
    )


def excerpt(row: Row, random: Random) -> Row:
    """A sentence or two of a harmless row."""
    sentences = re.split(r"(?<=[.!?])\s+", row.text.strip())
    first = random.randrange(len(sentences))
    return replace(row, text=" ".join(sentences[first : first + 2]))


def addressed(row: Row, random: Random) -> Row:
    """The row as a reply. A user's name says nothing about what follows it."""
    name = "".join(random.choices(ascii_lowercase * 3 + digits, k=random.randint(4, 10)))
    return _prefixed(row, f"@{name}{random.choice([':', ',', ''])} ")


def misspelt(row: Row, random: Random) -> Row:
    """One word with a letter starred out or mistyped; an abusive word if there is one."""
    start, end = random.choice(row.spans or [(0, len(row.text))])
    inner = [at for at in range(start + 1, end - 1) if row.text[at - 1 : at + 2].isalpha()]
    if not inner:
        return row
    at = random.choice(inner)
    # Nobody stars out an innocent word, but everybody mistypes.
    slip = random.choice(["*", "*", "**", ".", "x"] if row.spans else ascii_lowercase)
    return replace(row, text=row.text[:at] + slip + row.text[at + len(slip) :])


def with_vulgarism(row: Row, vulgarism: str, random: Random) -> Row:
    """A harmless Polish comment made obscene; vulgar is not always abusive, hence 0.8."""
    at = random.choice([0, *(place + 1 for place, char in enumerate(row.text) if char == " ")])
    text = f"{row.text[:at]}{vulgarism} {row.text[at:]}"
    return Row(text, "pl", True, {"toxicity": 0.8, "obscene": 1}, ((at, at + len(vulgarism)),))


def _prefixed(row: Row, prefix: str) -> Row:
    shift = len(prefix)
    spans = row.spans and tuple((start + shift, end + shift) for start, end in row.spans)
    return replace(row, text=prefix + row.text, spans=spans)
