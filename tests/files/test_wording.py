"""All that can be said of a file can be said in Polish."""

import ast
import re
import tomllib

import pytest

from tests.needs import ROOT
from werdykt.errors import WerdyktError
from werdykt.files import translated
from werdykt.files.remarks import say
from werdykt.moderation.statuses import Statuses

SOURCE = ROOT / "werdykt"
READERS = [
    *SOURCE.glob("files/*.py"),
    *(SOURCE / f"moderation/{n}.py" for n in ("statuses", "origins")),
]
REFUSALS = tomllib.loads((SOURCE / "dashboard/phrases/file_refusals.toml").read_text("utf-8"))
CALLS = [
    node
    for path in READERS
    for node in ast.walk(ast.parse(path.read_text("utf-8")))
    if isinstance(node, ast.Call)
]
CAUSES = [call for call in CALLS if getattr(call.func, "attr", "") == "because"]


def calls_of(name):
    return [call for call in CALLS if getattr(call.func, "id", "").endswith(name)]


def places(phrase):
    return set(re.findall(r"{(\w+)}", phrase))


def test_every_refusal_names_its_cause():
    explained, errors = [cause.func.value for cause in CAUSES], calls_of("Error")
    assert errors
    assert [ast.unparse(error) for error in errors if error not in explained] == []


def test_every_cause_has_a_phrase_with_its_facts_and_no_flag():
    for cause in CAUSES:
        for phrase in REFUSALS[f"refused_{cause.args[0].value}"].values():
            assert places(phrase) == {fact.arg for fact in cause.keywords}, phrase
            assert "--" not in phrase


def test_no_remark_is_written_outside_the_phrase_file():
    remarks = [call.args[0] for call in calls_of("Skipped")]
    remarks += [fault for call in calls_of("Record") for fault in call.args[2:]]
    remarks += [fault for call in calls_of("Line") for fault in call.args[1:]]
    assert remarks
    assert not [each for each in remarks if isinstance(each, ast.Constant | ast.JoinedStr)]


@pytest.mark.parametrize("key", say.phrases)
def test_the_english_of_a_remark_finds_its_polish(key):
    values = {place: f"{{{place}\n" for place in places(say.phrases[key]["en"])}
    assert translated(say(key, **values), "pl") == say.speaking("pl")(key, **values)


def test_a_bad_row_and_what_is_left_out_are_told_in_polish(table):
    found = table("a.csv", "Raport\n\nid,text\n1,a\n2,b\n3,c,d\n4,e")
    notice = list(found)[2].failure().error.message
    assert translated(notice, "pl").startswith("Wiersz 6: ma więcej komórek (3) niż nagłówek (2).")
    assert translated(notice, "en") == notice
    assert [translated(what, "pl") for what in found.skipped] == ["wiersze nad nagłówkiem"]
    assert translated("anything else", "pl") == "anything else"


def test_a_cause_reaches_the_caller_with_the_likeliest_columns_first(table):
    with pytest.raises(WerdyktError, match=r'^Cannot read "a\.csv"') as caught:
        table("a.csv", "id,uwaga\n1,to jest zdanie", "opis")
    assert caught.value.cause == "file_no_such_column"
    assert caught.value.facts == {"column": "opis", "columns": '"uwaga", "id"'}


@pytest.mark.parametrize(
    ("wanted", "cause"),
    [(None, "file_status_columns_in_doubt"), ("opis", "file_no_such_status_column")],
)
def test_a_refusal_about_decisions_is_not_worded_as_one_about_comments(wanted, cause):
    with pytest.raises(WerdyktError) as caught:
        Statuses.of(["text", "status", "decyzja"], wanted, [])
    assert caught.value.cause == cause
