"""A report's words and figures, in Polish or English."""

from pathlib import Path

from werdykt.phrasebook import Phrasebook

_NONE = "–"
_POLISH_MARKS = str.maketrans({".": ",", ",": "\N{NO-BREAK SPACE}"})


class Voice(Phrasebook):
    def each(self, key: str) -> list[str]:
        """A phrase that lists several, as a table's header does: `Kind | Rows`."""
        return [part.strip() for part in self(key).split("|")]

    def term(self, kind: str, name: str) -> str:
        """A name that comes with the data. A file may have its own, which stay as they are."""
        key = f"{kind}_{name}"
        return self(key) if key in self.phrases else name

    def figure(self, number: float | None, form: str = "g") -> str:
        if number is None:
            return _NONE
        written = format(number, form)
        return written.translate(_POLISH_MARKS) if self.tongue == "pl" else written

    def count(self, number: float | None) -> str:
        return self.figure(number, ",.0f")

    def tenths(self, number: float | None) -> str:
        return self.figure(number, ",.1f")

    def decimal(self, number: float | None) -> str:
        return self.figure(number, ".3f")

    def signed(self, number: float | None) -> str:
        return self.figure(number, "+.3f")

    def percent(self, share: float | None) -> str:
        return self.figure(share, ".1%")

    def dollars(self, amount: float | None) -> str:
        return _NONE if amount is None else self("dollars", amount=self.count(amount))


ENGLISH = Voice.gathered(Path(__file__).with_name("phrases"))
