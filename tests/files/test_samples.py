"""Small model-written files in the shapes that platforms export."""

import gzip
from pathlib import Path

import pytest

SAMPLES = Path(__file__).with_name("exports")
COMMENTS = [
    "Dziękuję za świetny artykuł.",
    "Jesteś głupi jak but, ty bałwanie.",
    'That\'s a fair point,\nthanks for the "update".',
    "You are a brainless moron.",
]
EXPECTED = {
    "wordpress-wxr.xml": COMMENTS,
    "disqus.xml": ["<p>{}</p>".format(text.replace("\n", "<br>")) for text in COMMENTS],
    "label-studio.json": COMMENTS,
    "youtube-api.json": COMMENTS,
    "facebook-messages.json": [text.encode().decode("latin-1") for text in COMMENTS],
    "stray-quotes.tsv": ['"Experts are idiots', "fine", 'my screen is 27"', "ok"],
    "windows-1252.csv": ["It cost £5 and you’re naïve – café à côté", "Paid £20 £30"],
}


@pytest.mark.parametrize("name", EXPECTED)
def test_a_sample_is_read_by_name_from_a_pipe_and_gzipped(texts, name):
    content = (SAMPLES / name).read_bytes()
    assert texts(name, content) == EXPECTED[name]
    assert texts("stdin", content) == EXPECTED[name]
    assert texts(f"{name}.gz", gzip.compress(content)) == EXPECTED[name]


def test_the_first_line_of_a_remark42_backup_is_no_comment(texts):
    assert texts("remark42.gz", (SAMPLES / "remark42.gz").read_bytes()) == COMMENTS


@pytest.mark.parametrize(
    ("name", "column"),
    [("counts-column.csv", "Treść posta"), ("header-lookalike.csv", "Treść wiadomości")],
)
def test_the_column_of_comments_is_found_and_shown(table, name, column):
    found = table(name, (SAMPLES / name).read_bytes())
    assert (found.column, found.total, found.skipped) == (column, 8, {})
    assert found.sample.startswith("Ty idioto, przecież")
    assert len(found.sample) <= 80
