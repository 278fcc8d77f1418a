import re
import subprocess
import sys
from html.parser import HTMLParser
from string import Formatter

import pytest

from tests.evalset.staged import row, staged
from werdykt.cli.report import present
from werdykt.evalset.charts import charts
from werdykt.evalset.dataset import Peer, key_of
from werdykt.evalset.evaluate import evaluate
from werdykt.evalset.views.page import html_page
from werdykt.evalset.voice import ENGLISH
from werdykt.verdict import Span

MARKUP = '<img src="x.png"> [bold] \x1b[2J'


class Elements(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.found, self.texts = [], []
        self.feed(page)

    def handle_starttag(self, tag, attrs):
        self.found.append((tag, dict(attrs)))

    def handle_data(self, data):
        if self.lasttag != "style":
            self.texts.append(data)


@pytest.fixture(scope="module")
def report():
    span = Span(start=0, end=4, text="<img", score=0.9, source="screen")
    marked_up = row(0, 0.9, text=MARKUP, kind=MARKUP, reading={"spans": [span]})
    group = [row(at % 2, at / 12, identities=[MARKUP]) for at in range(12)]
    peers = {MARKUP: Peer({key_of(MARKUP): 0.2})}
    return evaluate(*staged(marked_up, row(1, 0.8, language="pl"), *group, peers=peers))


def test_the_page_shows_markup_in_comments_as_text(report):
    page = html_page(report)
    assert "<mark>&lt;img</mark> src=" in page
    assert "img" not in {tag for tag, _ in Elements(page).found}


def test_the_page_refers_to_nothing_outside_itself(report):
    page = html_page(report)
    elements = Elements(page).found
    assert not {"script", "link"} & {tag for tag, _ in elements}
    assert all(a.get("href", "#").startswith("#") and "src" not in a for _, a in elements)
    assert "url(" not in page


def test_the_terminal_shows_escape_codes_harmlessly(report, capsys):
    present(report, as_json=False, html=None)
    shown = capsys.readouterr().out
    assert "[bold]" in shown
    assert "\x1b[2J" not in shown


def test_altair_and_the_page_draw_the_same_charts(report):
    drawn = charts(report)
    on_page = [a["aria-label"] for tag, a in Elements(html_page(report)).found if tag == "svg"]
    assert list(drawn) == on_page
    assert {"ROC", "Precision and recall", "Reliability", "Confusion", "Bias"} <= set(drawn)
    assert all(chart.to_dict(validate=True) for chart in drawn.values())


@pytest.mark.parametrize("only", [row(1, 0.9), row(0, 0.1), row(1, 0.9, text="explode")])
def test_a_report_of_one_row_can_be_shown(only, tmp_path):
    report = evaluate(*staged(only, peers={"gemini": Peer({})}))
    present(report, as_json=False, html=tmp_path / "page.html")
    assert list(charts(report)) == ["Confusion"] + ["Review"] * (not report.all.failed)


def test_a_report_and_its_views_import_no_model_library():
    script = (
        "import sys, werdykt.evalset.charts, werdykt.evalset.views.page\n"
        "assert not {'sklearn', 'onnxruntime'} & sys.modules.keys()"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def test_every_phrase_has_both_languages_and_as_many_columns():
    for key, phrase in ENGLISH.phrases.items():
        assert phrase["en"].count("|") == phrase["pl"].count("|"), key
        en, pl = ({part[1] for part in Formatter().parse(phrase[code])} for code in ("en", "pl"))
        assert pl - {None} <= en, key


@pytest.mark.parametrize("is_traffic", [False, True])
def test_the_polish_page_has_no_english_word_and_no_decimal_point(is_traffic):
    truth = {"identities": ["women"], "kind": "insult"}
    rows = [
        row(at % 3, at / 45, text=f"#{at}", rater_share=at % 3 / 2, **truth) for at in range(45)
    ]
    peers = {"baseline": Peer({key_of(f"#{at}"): at % 7 / 7 for at in range(45)})}
    others = row(0, 0.9, text="#", language="pl"), row(1, 0.9, text="explode")
    report = evaluate(*staged(*rows, *others, peers=peers, is_traffic=is_traffic)).but(version="")

    english, polish = (" ".join(Elements(html_page(report, code)).texts) for code in ("en", "pl"))

    alike = ("bootstrap", "minus", "model", "moderator", "spam", "werdykt")
    shared = set.intersection(*(set(re.findall(r"\b[a-z_]{4,}", t)) for t in (english, polish)))
    assert shared <= {"staged", "screen_failed", *alike}
    assert not re.search(r"\d\.\d", polish)


def test_polish_charts_have_polish_words_and_numbers(report):
    drawn = charts(report, "pl")
    roc = drawn["Krzywa ROC"].to_dict(validate=True)
    assert roc["config"]["locale"]["number"]["decimal"] == ","
    assert roc["layer"][1]["encoding"]["x"]["title"] == "Fałszywe alarmy"
    assert len({chart.description for chart in drawn.values()}) == len(drawn)
