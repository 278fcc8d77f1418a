"""Whatever a Polish moderator can meet has its Polish."""

import ast
import re
import tomllib
from string import Formatter
from typing import get_args

import pytest

from tests.needs import ROOT
from werdykt import records, verdict
from werdykt.dashboard.ballot import Button
from werdykt.dashboard.views.policy.draft import flat
from werdykt.phrasebook import Phrasebook
from werdykt.pipelines.policy import CheckAction, Checks, Policy

SOURCE = ROOT / "werdykt"
BOOKS = sorted([*SOURCE.rglob("phrases.toml"), *SOURCE.rglob("phrases/*.toml")])
DASHBOARD = Phrasebook.gathered(SOURCE / "dashboard" / "phrases").phrases

# The dashboard sends no Idempotency-Key and no Origin; `bad_input` always names its cause.
NEVER_MET = {"key_reused", "foreign_origin", "bad_input"}
# These raise to a terminal or a log, and never to a page.
NOT_BEHIND_A_PAGE = {"jobs/workers.py", "learning/simulate.py", "moderation/readiness.py"}


def places(wording):
    return {part[1] for part in Formatter().parse(wording)} - {None}


def trees(*packages):
    for package in packages or [""]:
        for file in (SOURCE / package).rglob("*.py"):
            if "compat" not in file.parts:
                yield file.relative_to(SOURCE).as_posix(), ast.parse(file.read_text("utf-8"))


def calls(name, *packages):
    return [
        node
        for _, tree in trees(*packages)
        for node in ast.walk(tree)
        if isinstance(node, ast.Call) and ast.unparse(node.func).rpartition(".")[2] == name
    ]


def written(argument):
    """The texts that an argument can be, if it is written out."""
    if isinstance(argument, ast.IfExp):
        return written(argument.body) | written(argument.orelse)
    return {argument.value} if isinstance(argument, ast.Constant) else set()


def missing(keys):
    keys = set(keys)
    assert keys, "the search found nothing to check"
    return keys - DASHBOARD.keys()


@pytest.mark.parametrize("book", BOOKS, ids=lambda book: str(book.relative_to(SOURCE)))
def test_every_phrase_is_in_both_languages_with_the_same_places(book):
    for key, wordings in tomllib.loads(book.read_text("utf-8")).items():
        quotes_english = wordings["en"] == "{message}"
        assert quotes_english or places(wordings["en"]) == places(wordings["pl"]), key
        assert wordings["pl"] != wordings["en"] or len(re.findall(r" \w", wordings["en"])) < 2, key


def test_every_phrase_that_a_page_says_exists():
    said = calls("say", "dashboard")
    assert missing(key for call in said for key in written(call.args[0])) == set()


def test_every_value_that_a_page_names_has_its_phrase():
    lifecycle = (SOURCE / "moderation" / "lifecycle.py").read_text("utf-8")
    tiers = re.findall(r'"(\w+)": Tier', (SOURCE / "case.py").read_text("utf-8"))
    names = {
        "": flat(Policy()),
        "label_": [*get_args(verdict.Label), "failed"],
        "voted_": get_args(records.Choice),
        "action_": get_args(verdict.Action),
        "by_": get_args(verdict.Decider),
        "category_": [*verdict.CATEGORIES, *verdict.Signals.model_fields],
        "check_": Checks.model_fields,
        "then_": get_args(CheckAction),
        "role_": get_args(records.Role),
        "alert_": get_args(records.Alert),
        "scope_": get_args(records.Likeness),
        "vote_": get_args(Button),
        "job_": get_args(records.Job.model_fields["state"].annotation),
        "why_": [*tiers, *Checks.model_fields],
        "did_": re.findall(r'\bat, "(\w+ed|undone|withdrawn)", ', lifecycle),
    }
    assert missing(prefix + name for prefix, each in names.items() for name in each) == set()


def test_every_refusal_has_its_polish():
    refusals = [call for call in calls("RefusedError") if len(call.args) > 1]
    codes = {code for call in refusals for code in written(call.args[1])} - NEVER_MET
    assert missing(f"refused_{code}" for code in codes) == set()

    for call in calls("because"):
        for cause in written(call.args[0]):
            facts = {fact.arg for fact in call.keywords}
            assert None in facts or places(DASHBOARD[f"refused_{cause}"]["pl"]) <= facts, cause


def test_every_other_error_behind_a_page_names_its_cause():
    bare = [
        f"{file}:{node.lineno}"
        for file, tree in trees("api", "access", "jobs", "moderation", "learning")
        for node in ast.walk(tree)
        if isinstance(node, ast.Raise)
        and isinstance(node.exc, ast.Call)
        and ast.unparse(node.exc.func) == "WerdyktError"
        and file not in NOT_BEHIND_A_PAGE
    ]
    assert bare == []


def test_every_failure_of_a_judge_has_its_polish():
    codes = {code for call in calls("JudgeError") for code in written(call.args[0])}
    assert missing(f"notice_{code}" for code in codes) == set()


def test_no_phrase_of_the_dashboard_names_a_flag_or_a_command():
    terminal = re.compile(r"(?<![\w-])--[a-z]|\bwerdykt [a-z]+|WERDYKT_")
    assert [key for key, each in DASHBOARD.items() if terminal.search(each["en"])] == []
