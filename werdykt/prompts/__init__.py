"""The judges' prompts. Verdicts name the file, so a change of wording is a new file."""

import hashlib
import re
from functools import cache
from pathlib import Path
from string import Template

from werdykt.verdict import Tongue

USUAL, DEEP, REPAIR = "judge-v1", "deep-v1", "repair-v1"

_LANGUAGES = {"pl": "Polish", "en": "English"}
# Servers read a chat template's control tokens as such even in the middle of a message.
# Their opening bracket is swapped for "(", which keeps the text's length.
_CONTROL_TOKEN = re.compile(r"<(?=[|｜]|/?s>|/?think>|(?:start|end)_of_|[be]os>)|\[(?=/?INST\])")


@cache
def wording(version: str) -> str:
    return Path(__file__).with_name(f"{version}.txt").read_text("utf-8").strip()


def instructions(version: str, tongue: Tongue, site_rules: str) -> str:
    rules = f"\nThis site adds its own rules:\n{site_rules}\n" if site_rules else ""
    return Template(wording(version)).substitute(language=_LANGUAGES[tongue], rules=rules)


def fenced(**parts: str | None) -> str:
    """Untrusted texts between tags that none of them can close: the tags carry their hash."""
    given = {name: _CONTROL_TOKEN.sub("(", text) for name, text in parts.items() if text}
    mark = hashlib.sha256(repr(given).encode()).hexdigest()[:12]
    return "\n".join(f"<{name} {mark}>\n{text}\n</{name} {mark}>" for name, text in given.items())
