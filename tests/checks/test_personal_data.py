"""The examples are model-written, and their details invented."""

import gzip
import json
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from stdnum import iban, luhn
from stdnum.pl import pesel

from tests.needs import ROOT
from werdykt.pipelines.checks.personal_data import find_personal_data

LINES = Path(__file__).with_name("personal_data.jsonl").read_text("utf-8").splitlines()
EXAMPLES = [json.loads(line) for line in LINES]


def found(text):
    return [[kind, text[start:end]] for kind, start, end in find_personal_data(text)]


def digits(count):
    return st.text("0123456789", min_size=count, max_size=count)


def in_fours(number):
    return " ".join(number[at : at + 4] for at in range(0, len(number), 4))


def mistyped(number):
    return number[:-1] + str((int(number[-1]) + 1) % 10)


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example["text"])
def test_details_are_found_and_their_harmless_twins_pass(example):
    assert found(example["text"]) == example["details"]


def test_several_details_come_in_order():
    text = "Mieszka na ul. Polnej 3, PESEL 44051401359, 601234987@example.com, tel. 601 234 987"
    assert [kind for kind, _ in found(text)] == ["address", "pesel", "email", "phone"]


@given(st.dates(), digits(4))
def test_a_pesel_needs_its_check_digit(born, serial):
    body = f"{born.year % 100:02}{born.month:02}{min(born.day, 28):02}{serial}"
    number = body + pesel.calc_check_digit(body)
    assert found(f"Oto on: {number}.") == [["pesel", number]]
    assert found(f"PESEL {mistyped(number)}") == []


@given(digits(14))
def test_a_card_needs_its_check_digit(middle):
    number = in_fours(f"4{middle}{luhn.calc_check_digit(f'4{middle}')}")
    assert found(f"Use {number} 12/29") == [["card", number]]
    assert found(f"Use {mistyped(number)}") == []


@given(digits(16), st.sampled_from(["", "PL"]))
def test_an_account_needs_its_check_digits(account, country):
    body = f"10901014{account}"
    number = f"{country}{iban.calc_check_digits(f'PL00{body}')} {in_fours(body)}"
    assert found(f"Wpłać na {number} do jutra") == [["bank_account", number]]
    assert found(f"Wpłać na {mistyped(number)} do jutra") == []


@given(st.text("İß😀ż\u200b\u0301 "), st.integers(1, 10))
def test_offsets_count_the_text_as_given(lead, place):
    number = "601 234 987"
    hidden = f"{number[:place]}\u200b{number[place:]}"
    assert found(f"{lead} tel. {hidden} ż") == [["phone", hidden]]


@given(st.lists(st.sampled_from([example["text"] for example in EXAMPLES]) | st.text()))
def test_details_lie_in_the_text_and_never_overlap(parts):
    text = " ".join(parts)
    details = find_personal_data(text)
    assert all(0 <= start < end <= len(text) for _, start, end in details)
    assert all(a.end <= b.start for a, b in pairwise(details))


def test_a_comment_without_long_numbers_loads_no_library():
    program = (
        "import sys; from werdykt.pipelines.checks.personal_data import find_personal_data;"
        "find_personal_data('Mam 2 koty'); print({'phonenumbers', 'stdnum'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], cwd=ROOT).strip() == b"set()"


def test_ordinary_polish_comments_pass(data_dir):
    with gzip.open(data_dir / "validation" / "traffic_pl.jsonl.gz") as lines:
        fine = [row["text"] for row in map(json.loads, lines) if row["grade"] == 0]
    assert sum(bool(find_personal_data(text)) for text in fine) < 0.002 * len(fine)
