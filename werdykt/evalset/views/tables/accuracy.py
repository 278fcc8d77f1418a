"""How often the verdict is right, and for whom it is not."""

from collections.abc import Callable
from dataclasses import replace

from werdykt.evalset.report import Failure, Figures, Report
from werdykt.evalset.views.tables.table import Table, by_language
from werdykt.evalset.voice import Voice

_WITH_INTERVALS = (
    "accuracy", "precision", "recall", "f1", "macro_f1", "auc", "average_precision", "borderline",
)  # fmt: skip
_CELLS = ("true_positives", "false_negatives", "false_positives", "true_negatives")


def accuracy_tables(report: Report, say: Voice) -> list[Table]:
    return [make(report, say) for make in (_failures, _headline, _confusion, _kinds, _bias)]


def _failures(report: Report, say: Voice) -> Table:
    rows = [
        [f.code, _cause(f, say), ", ".join(map(str, f.first_rows)), str(f.count)]
        for f in (*report.failures, *(report.judge.failures if report.judge else ()))
    ]
    return Table.worded(say, "failures", rows, names=3)


def _cause(failure: Failure, say: Voice) -> str:
    key = f"failure_{failure.code}"
    return say(key if key in say.phrases else "failure_other", message=failure.message)


def _headline(report: Report, say: Voice) -> Table:
    lines: dict[str, Callable[[Figures], str]] = {
        say("rows_and_failed"): lambda f: f"{say.count(f.rows)} ({say.count(f.failed)})",
        **{say(name): _with_interval(name, say) for name in _WITH_INTERVALS},
    }
    if report.target == "toxicity" and report.all.caught is not None:
        lines[say("caught")] = lambda f: say.percent(f.caught)
    table = by_language(report, say, "headline", lines)
    if report.target != "toxicity" or not (rows := report.all.unanimous_clean_rows):
        return table
    share = say.percent(report.all.unanimous_clean_labelled_toxic)
    return replace(table, note=f"{table.note} {say('headline_unanimous', rows=rows, share=share)}")


def _with_interval(name: str, say: Voice) -> Callable[[Figures], str]:
    def cell(figures: Figures) -> str:
        value, interval = getattr(figures, name), figures.intervals.get(name)
        if value is None or interval is None:
            return say.decimal(value)
        return f"{say.decimal(value)} ({'–'.join(map(say.number, interval))})"

    return cell


def _confusion(report: Report, say: Voice) -> Table:
    def counted(name: str) -> Callable[[Figures], str]:
        return lambda figures: say.count(getattr(figures.confusion, name))

    return by_language(report, say, "confusion", {say(name): counted(name) for name in _CELLS})


def _kinds(report: Report, say: Voice) -> Table:
    rows = [
        [say.term("kind", name), str(kind.rows), say.decimal(kind.accuracy)]
        for name, kind in report.kinds.items()
    ]
    return Table.worded(say, "kinds", rows)


def _bias(report: Report, say: Voice) -> Table:
    rows = [
        [
            say.term("group", name),
            str(g.rows),
            *map(say.decimal, (g.subgroup_auc, g.bpsn_auc, g.bnsp_auc)),
            *map(say.signed, (g.positive_gap, g.negative_gap)),
        ]
        for name, g in report.bias.items()
    ]
    return Table.worded(say, "groups", rows)
