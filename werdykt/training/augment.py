"""Variations on training rows that teach what the sources show too seldom."""

import re
from collections.abc import Sequence
from dataclasses import replace
from random import Random
from string import ascii_lowercase, digits

from werdykt.pipelines.checks import DANGERS
from werdykt.text.cutting import sentences
from werdykt.text.spelling import fold
from werdykt.training.row import HARMLESS, Row

_OF_THE_WHOLE_TEXT = ("disagreement", "irony", "spam")
_LONGER_WORD = re.compile(r"\w{5,}")
_DIACRITIC = re.compile("[ąćęłńóśźż]")
_PAUSE = re.compile(r"(?<=\w)[,.!?]+ ")
_IDLE_EMOJI = "😂🤣😀😅😉🙂😊😎🤔🙄😭😢😮🤷👍👏🙏💪🎉❤🔥✨🌞🌹🍀🍺☕🍕🍎⚽🏆🚗🎵🐱🐶"


def surrounded(row: Row, before: str, after: str) -> Row:
    """The row amid harmless text, which makes it neither more nor less toxic."""
    targets = {head: p for head, p in row.targets.items() if head not in _OF_THE_WHOLE_TEXT}
    return replace(
        _prefixed(row, f"{before} "), text=f"{before} {row.text} {after}", targets=targets
    )


def excerpt(row: Row, random: Random) -> Row:
    """A sentence or two of a harmless row."""
    places = sentences(row.text)
    first = random.randrange(len(places))
    return replace(row, text=" ".join(row.text[a:b] for a, b in places[first : first + 2]))


def name_called(row: Row, name: str, random: Random) -> Row:
    """The reader is called a name in passing. That is enough to remove it, and hides no threat."""
    text = row.text.rstrip()
    pauses = [match.start() for match in _PAUSE.finditer(text)]
    at = random.choice([0, *pauses, len(text.rstrip(".!?"))])
    before, after = (f"{text[:at]}, ", text[at:]) if at else ("", f", {text}")
    shift = len(name) + 2
    spans = [(a + shift * (a >= at), b + shift * (b > at)) for a, b in row.spans or ()]
    spans.append((len(before), len(before) + len(name)))
    targets = {head: row.targets[head] for head in DANGERS if head in row.targets}
    targets |= {"toxicity": 1, "insult": 1, "at_reader": 1}
    return Row(before + name + after, row.language, True, targets, tuple(sorted(spans)))


def with_words(row: Row, words: list[str], random: Random) -> Row:
    """A harmless row in which these take the place of some longer words."""
    text = row.text
    for word in words:
        if places := [match.span() for match in _LONGER_WORD.finditer(text)]:
            start, end = random.choice(places)
            text = text[:start] + word + text[end:]
    return Row(text, row.language, False, dict(HARMLESS), ())


def with_details(row: Row, names: Sequence[str], random: Random) -> Row:
    """Followed by a name, an address or a phone number, which our rows have mostly in spam."""
    first, last, street, town = (name.title() for name in random.choices(names, k=4))
    number = " ".join(str(random.randint(100, 999)) for _ in range(3))
    house = random.randint(1, 120)
    details = {
        "pl": (f"{first} {last}", f"ul. {street} {house}", town, f"tel. {number}"),
        "en": (f"{first} {last}", f"{house} {street} Road", town, f"call {number}"),
    }[row.language]
    chosen = [detail for detail in details if random.random() < 0.5] or [number]
    return surrounded(row, "", ", ".join(chosen))


def without_diacritics(row: Row) -> Row:
    return replace(row, text=_DIACRITIC.sub(lambda letter: fold(letter[0]), row.text))


def decorated(row: Row, random: Random) -> Row:
    """The row behind or before emoji that say nothing."""
    emoji = "".join(random.choices(_IDLE_EMOJI, k=random.choice([1, 1, 2, 4])))
    if random.random() < 0.5:
        return _prefixed(row, f"{emoji} ")
    return replace(row, text=f"{row.text} {emoji}")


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


def _prefixed(row: Row, prefix: str) -> Row:
    shift = len(prefix)
    spans = row.spans and tuple((start + shift, end + shift) for start, end in row.spans)
    return replace(row, text=prefix + row.text, spans=spans)
