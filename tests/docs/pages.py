"""The project's Markdown, parsed."""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from pathlib import Path

from markdown_it import MarkdownIt

from tests.needs import ROOT


@dataclass(frozen=True)
class Page:
    path: Path

    def __str__(self):
        return self.path.relative_to(ROOT).as_posix()

    @cached_property
    def text(self):
        return self.path.read_text("utf-8")

    @cached_property
    def tokens(self):
        return MarkdownIt().enable("table").parse(self.text)

    def blocks(self, *languages):
        return [token for token in self.tokens if token.type == "fence" and token.info in languages]

    def spans(self):
        return [span for token in self.tokens for span in token.children or ()]

    def links(self):
        return [
            target
            for span in self.spans()
            if (target := span.attrGet("href") or span.attrGet("src"))
        ]

    def anchors(self):
        """As GitHub makes them from the headings."""
        return {
            re.sub(r"[^\w -]", "", title.content.lower()).replace(" ", "-")
            for opening, title in pairwise(self.tokens)
            if opening.type == "heading_open"
        }


PAGES = [
    Page(path)
    for pattern in ("*.md", "docs/**/*.md", "werdykt/**/*.md")
    for path in sorted(ROOT.glob(pattern))
]
