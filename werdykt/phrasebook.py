"""Sentences in Polish and English, kept side by side in a TOML file."""

import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from werdykt.verdict import Notice, Tongue


@dataclass(frozen=True)
class Phrasebook:
    """Call it with a phrase's key, and a value for each of the phrase's `{places}`."""

    phrases: dict[str, dict[Tongue, str]]
    tongue: Tongue = "en"

    @classmethod
    def beside(cls, module: str) -> Self:
        """The `phrases.toml` in the folder of this module's file."""
        return cls(tomllib.loads(Path(module).with_name("phrases.toml").read_text("utf-8")))

    @classmethod
    def gathered(cls, folder: Path) -> Self:
        """All the files of a folder. A key that two of them use is an error."""
        files = sorted(folder.glob("*.toml"))
        return cls(tomllib.loads("\n".join(file.read_text("utf-8") for file in files)))

    def speaking(self, language: str | None) -> Self:
        return type(self)(self.phrases, "pl" if language == "pl" else "en")

    def __call__(self, key: str, /, **values: object) -> str:
        return self.phrases[key][self.tongue].format(**values)

    def number(self, value: float, decimals: int = 2) -> str:
        return f"{value:.{decimals}f}".replace(".", "," if self.tongue == "pl" else ".")

    def notice(self, code: str, /, **values: object) -> Notice:
        return Notice(code=code, message=self(code, **values))
