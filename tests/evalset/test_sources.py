import gzip
import json
from collections import Counter

import pytest

from tests.files.test_samples import SAMPLES
from werdykt.errors import WerdyktError
from werdykt.evalset.sources.catalogue import load_dataset
from werdykt.evalset.sources.own_file import Columns
from werdykt.settings import Settings


@pytest.fixture
def read(tmp_path):
    def read(content, name="comments.csv", **columns):
        (path := tmp_path / name).write_bytes(content.encode() if type(content) is str else content)
        return load_dataset(str(path), Settings.read(), Columns(**columns))

    return read


def labels(dataset):
    return [example.toxic for example in dataset.examples]


@pytest.mark.parametrize(
    ("header", "toxic", "clean"),
    [
        ("text;toxic", "1", "0"),
        ("comment;Label", "toxic", "non-toxic"),
        ("text;is_toxic", "TRUE", "false"),
        ("Treść;Etykieta", "toksyczny", "nietoksyczny"),
        ("komentarz;Czy toksyczny?", "tak", "nie"),
        ("tekst;decyzja", "usunięty", "OK"),
        ("tekst;toksyczność", "0,7", "0,2"),
    ],
)
def test_usual_label_columns_and_values_are_understood(read, header, toxic, clean):
    assert labels(read(f"{header}\nidiota;{toxic}\ndzień dobry;{clean}\n")) == [True, False]


def test_other_labels_can_be_named(read):
    dataset = read("text,mod\na,ban\nb,keep\nc,2\n", label="MOD", toxic_values=["Ban", "2.0"])
    assert labels(dataset) == [True, False, True]


def test_rows_without_a_comment_or_a_label_are_kept_as_failures(read):
    dataset = read("text,toxic\na,1\n,0\nb,\n")
    assert {at: fault.code for at, fault in dataset.unusable.items()} == {
        3: "bad_row",
        4: "no_label",
    }


def test_a_baseline_in_percent_is_scaled(read):
    dataset = read("text,toxic,old\na,1,80\nb,0,1\nc,0,\n", baseline="old")
    assert list(dataset.peers["baseline"].scores.values()) == [0.8, 0.01]


def test_score_is_the_raters_share_only_in_the_projects_format(read):
    line = json.dumps({"text": "a", "toxic": 1, "score": 0.6, "spans": [[0, 1]]})
    (example,) = read(gzip.compress(line.encode()), "mine.jsonl.gz").examples
    assert (example.rater_share, example.spans) == (0.6, [(0, 1)])
    assert read("text,toxic,score\na,1,17\n").examples[0].rater_share is None


@pytest.mark.parametrize(
    ("content", "columns", "advice"),
    [
        ("text,votes\na,1\n", {}, "--label-column"),
        ("text,label,etykieta\na,1,1\n", {}, "any of"),
        ("text,toxic\na,1\n", {"label": "gold"}, 'no column "gold"'),
        ("text,toxic\na,maybe\n", {}, 'row 2 is "maybe"'),
        ("text,toxic\na,-1\n", {}, "--toxic-value"),
        ("text,toxic\na,\n", {}, "no row has both"),
        ("text,toxic,old\na,1,high\n", {"baseline": "old"}, "baseline needs scores"),
    ],
)
def test_a_file_that_cannot_be_used_says_what_to_do(read, content, columns, advice):
    with pytest.raises(WerdyktError, match=advice):
        read(content, **columns)


@pytest.mark.parametrize("name", ["komentarze.jsonl.gz", "banpl_sample.zip", "mine.csv.gz"])
def test_a_damaged_archive_is_named(read, name):
    with pytest.raises(WerdyktError, match=f"{name} is damaged"):
        read("not an archive", name)


def test_an_unknown_name_lists_the_known_ones():
    with pytest.raises(WerdyktError, match="report400, smoke"):
        load_dataset("report4000", Settings.read())


def test_a_set_that_is_not_shipped_says_where_it_belongs(tmp_path):
    with pytest.raises(WerdyktError, match="WERDYKT_DATA_DIR"):
        load_dataset("komentarze", Settings.read(data_dir=tmp_path))


def test_smoke_is_shipped_balanced_and_says_who_wrote_it():
    smoke = load_dataset("smoke", Settings.read())
    assert list(Counter((e.language, e.toxic) for e in smoke.examples).values()) == [100] * 4
    assert "Model-written" in smoke.note


@pytest.mark.parametrize(
    ("name", "rows", "positive"),
    [
        ("civil_comments", 1015, 489),
        ("banpl_sample", 984, 498),
        ("komentarze", 548, 205),
        ("toxic_spans", 2000, 2000),
        ("hatecheck_en", 3728, 2563),
        ("hatecheck_pl", 3815, 2678),
        ("sarcasm", 1400, 200),
        ("irony_en", 8839, 396),
        ("irony_pl", 5498, 102),
        ("traffic_pl", 1877, 120),
    ],
)
def test_the_test_sets_load_by_name(data_dir, name, rows, positive):
    found = labels(load_dataset(name, Settings.read(data_dir=data_dir)))
    assert (len(found), sum(found)) == (rows, positive)


@pytest.mark.parametrize("last", ["c;n/a", "c;#N/A", "c;?", "c;maybe", "Razem toksycznych;17"])
def test_one_row_without_a_label_costs_no_other(read, last):
    dataset = read(f"text;toxic\na;1\nb;0\n{last}\n")
    assert (labels(dataset), dataset.unusable[4].code) == ([True, False], "no_label")


@pytest.mark.parametrize("values", [(), ("1",)])
def test_neither_a_totals_row_nor_n_a_is_a_clean_comment(read, values):
    dataset = read("text;toxic;old\na;1;n/a\nb;0;1\nc;n/a;1\nRazem;1;2\n", toxic_values=values)
    assert labels(dataset) == [True, False]


@pytest.mark.parametrize("rows", ["a,ok\nb,ban", "a,ok\nb,toxic\nc,ban\nd,ban"])
def test_a_sites_own_label_is_not_dropped_as_a_slip(read, rows):
    with pytest.raises(WerdyktError, match=r'"ban".*--toxic-value'):
        read(f"text,label\n{rows}")


@pytest.mark.parametrize("label", [None, "annotations.result.value.choices"])
def test_label_studios_choices_are_labels(read, label):
    content = (SAMPLES / "label-studio.json").read_bytes()
    assert labels(read(content, "a.json", label=label)) == [False, True, False, True]


def test_an_exports_statuses_are_labels_once_somebody_has_decided(read):
    content = (SAMPLES / "wordpress-wxr.xml").read_text("utf-8")
    for status in ("0", "trash", "spam"):
        content = content.replace("approved>1<", f"approved>{status}<", 1)
    dataset = read(content, "a.xml")
    assert (labels(dataset), list(dataset.unusable)) == ([True, False], [1, 3])
