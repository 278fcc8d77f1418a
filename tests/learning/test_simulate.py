import json
from collections import Counter

import pytest

from tests.needs import run
from werdykt.cli.simulate import replay, show
from werdykt.errors import WerdyktError
from werdykt.evalset.dataset import Dataset
from werdykt.learning.simulate import simulate


@pytest.fixture(scope="module")
def reads():
    return Counter()


@pytest.fixture(scope="module")
def simulation(screen, real, reads):
    class Counting:
        def read(self, passages):
            reads.update(passage.text for passage in passages)
            return screen.read(passages)

    return simulate(real("banpl_sample")[::2], Counting(), every=140)


def test_both_curves_start_at_the_screen_and_rise(simulation):
    assert simulation.uncertainty[0] == simulation.random[0]
    for curve in (simulation.uncertainty, simulation.random):
        assert curve[-1].auc > curve[0].auc


def test_the_curves_end_when_the_traffic_does(simulation):
    assert 280 <= simulation.traffic < 400
    assert [point.decisions for point in simulation.random] == [0, 140, 280]


def test_each_row_is_read_once(simulation, reads):
    assert set(reads.values()) == {1}


def test_the_table_has_a_line_for_each_point(simulation, capsys):
    show(simulation)
    lines = [line.split()[:2] for line in capsys.readouterr().out.splitlines()]
    assert all([str(p.decisions), f"{p.auc:.3f}"] in lines for p in simulation.uncertainty)


def test_a_small_file_is_refused(screen, ordinary):
    with pytest.raises(WerdyktError, match="at least 100 different labelled comments, and has 20"):
        simulate(ordinary[:20], screen)


def test_labels_that_do_not_mean_toxic_are_refused(screen):
    with pytest.raises(WerdyktError, match="mean irony"):
        replay(Dataset(name="sarcasm", examples=[], target="irony"), screen)


def test_eval_puts_the_curves_under_review(ordinary, tmp_path):
    path = tmp_path / "labelled.jsonl"
    rows = [json.dumps({"text": row.text, "toxic": int(row.toxic)}) for row in ordinary[:110]]
    path.write_text("\n".join(rows))
    result = run("eval", path, "--simulate", "--json")
    assert result.returncode == 0, result.stderr
    review = json.loads(result.stdout)["review"]
    assert "budget" in review
    for picks in ("uncertainty", "random"):
        assert [point["decisions"] for point in review["simulation"][picks]] == [0, 50]
