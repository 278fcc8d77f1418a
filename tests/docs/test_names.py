"""Whatever the docs name exists: pages, headings, commands, flags, settings and buttons."""

import re
import shlex
from itertools import pairwise

import pytest
from typer.main import get_command

from tests.docs.pages import PAGES, Page
from tests.needs import ROOT
from werdykt.cli import app
from werdykt.phrasebook import Phrasebook
from werdykt.settings import Settings


def resolves(folder, link):
    file, _, anchor = link.partition("#")
    return (folder / file).exists() and (not anchor or anchor in Page(folder / file).anchors())


def targets(page):
    relative = (link for link in page.links() if "://" not in link)
    return [page.path.name * link.startswith("#") + link for link in relative]


@pytest.mark.parametrize("page", PAGES, ids=str)
def test_links_lead_somewhere(page):
    assert [link for link in targets(page) if not resolves(page.path.parent, link)] == []


def test_every_page_and_picture_is_linked_to():
    linked = {
        (page.path.parent / link.partition("#")[0]).resolve()
        for page in PAGES
        for link in targets(page)
    }
    assert {path.resolve() for path in (ROOT / "docs").rglob("*.*")} - linked == set()


def test_pages_that_the_source_names_exist():
    named = {
        link
        for folder in ("werdykt", "integrations", "examples", "tests")
        for file in (ROOT / folder).rglob("*")
        if file.suffix in (".py", ".toml", ".php", ".txt", ".html")
        for link in re.findall(r"\bdocs/[\w./-]+\.md(?:#[\w-]+)?", file.read_text("utf-8"))
    }
    assert named
    assert [link for link in named if not resolves(ROOT, link)] == []


def is_understood(call):
    command, words = get_command(app), shlex.split(call, comments=True)
    while words and hasattr(command, "commands") and not words[0].startswith("-"):
        if (command := command.commands.get(words.pop(0))) is None:
            return False
    flags = {flag for each in command.params for flag in (*each.opts, *each.secondary_opts)}
    return {word for word in words if word.startswith("--")} <= flags | {"--help"}


def test_commands_and_their_flags_exist():
    code = [
        token.content
        for page in PAGES
        for token in (*page.blocks("sh"), *page.spans())
        if token.type in ("fence", "code_inline")
    ]
    call = re.compile(r"^(?:\w+=\S+ |\S*/bin/)*werdykt (.+)", re.MULTILINE)
    calls = {found for each in code for found in call.findall(each)}
    assert calls
    assert [each for each in calls if not is_understood(each)] == []


def test_the_docs_name_every_setting_and_no_other():
    named = {name for page in PAGES for name in re.findall(r"WERDYKT_(?!TEST_)\w+", page.text)}
    settings = {
        f"WERDYKT_{name.upper()}"
        for name, field in Settings.model_fields.items()
        if not field.validation_alias
    }
    assert named - {"WERDYKT_KEY"} == settings  # that one is the examples' own


@pytest.mark.parametrize(
    ("guide", "language"), [("moderate.md", "en"), ("moderate.pl.md", "pl"), ("tune.md", "en")]
)
def test_words_in_bold_are_the_dashboards_own(guide, language):
    phrases = Phrasebook.gathered(ROOT / "werdykt/dashboard/phrases").phrases.values()
    shown = {re.sub(r":$| \{\w+\}$", "", phrase[language]) for phrase in phrases}
    lines = Page(ROOT / "docs" / guide).spans()
    bold = {text.content for mark, text in pairwise(lines) if mark.type == "strong_open"}
    names = {each for each in bold if re.fullmatch(r"[A-Z].*\w", each)}  # no sentences, no keys
    assert names
    assert names - shown == set()
