"""How often the verdict is right, and for whom it is not."""

from collections.abc import Callable

from werdykt.evalset.report import Figures, Report
from werdykt.evalset.views.tables.table import Table, by_language
from werdykt.evalset.views.wording import decimal, percent, signed


def accuracy_tables(report: Report) -> list[Table]:
    return [_failures(report), _headline(report), _confusion(report), _kinds(report), _bias(report)]


def _failures(report: Report) -> Table:
    rows = [
        [f.code, f.message, ", ".join(map(str, f.first_rows)), str(f.count)]
        for f in (*report.failures, *(report.judge.failures if report.judge else ()))
    ]
    return Table("Failures", "", ["Cause", "Example", "First rows", "Count"], rows, names=3)


def _headline(report: Report) -> Table:
    lines: dict[str, Callable[[Figures], str]] = {
        "Rows (failed)": lambda f: f"{f.rows:,} ({f.failed:,})",
        "Accuracy": _with_interval("accuracy"),
        "Precision": _with_interval("precision"),
        "Recall": _with_interval("recall"),
        "F1": _with_interval("f1"),
        "Macro F1": _with_interval("macro_f1"),
        "AUC": _with_interval("auc"),
        "Avg. precision": _with_interval("average_precision"),
        "Borderline": _with_interval("borderline"),
    }
    if report.target == "toxicity" and report.all.caught is not None:
        lines["Caught at 1% false alarms"] = lambda f: percent(f.caught)
    note = "A comment is flagged from a score of 0.5. Brackets hold 95% bootstrap intervals."
    if report.target == "toxicity" and report.all.unanimous_clean_rows:
        note += (
            f" Of the {report.all.unanimous_clean_rows} rows that no rater found toxic, "
            f"{percent(report.all.unanimous_clean_labelled_toxic)} are labelled toxic."
        )
    return by_language(report, "Headline figures", note, lines)


def _with_interval(name: str) -> Callable[[Figures], str]:
    def cell(figures: Figures) -> str:
        value, interval = getattr(figures, name), figures.intervals.get(name)
        if value is None or interval is None:
            return decimal(value)
        return f"{value:.3f} ({interval[0]:.2f}–{interval[1]:.2f})"

    return cell


def _confusion(report: Report) -> Table:
    return by_language(
        report,
        "Confusion",
        "",
        {
            "Toxic, flagged": lambda f: f"{f.confusion.true_positives:,}",
            "Toxic, passed": lambda f: f"{f.confusion.false_negatives:,}",
            "Clean, flagged": lambda f: f"{f.confusion.false_positives:,}",
            "Clean, passed": lambda f: f"{f.confusion.true_negatives:,}",
        },
    )


def _kinds(report: Report) -> Table:
    rows = [[name, str(kind.rows), decimal(kind.accuracy)] for name, kind in report.kinds.items()]
    return Table("By kind of comment", "The worst first.", ["Kind", "Rows", "Accuracy"], rows)


def _bias(report: Report) -> Table:
    return Table(
        "By group named",
        "A low BPSN means that clean comments about the group are flagged; a low BNSP, that abuse "
        "of it is missed. A gap above 0 means higher scores than other comments of the same label.",
        ["Group", "Rows", "AUC", "BPSN", "BNSP", "Gap, toxic", "Gap, clean"],
        [
            [
                name,
                str(g.rows),
                *map(decimal, (g.subgroup_auc, g.bpsn_auc, g.bnsp_auc)),
                signed(g.positive_gap),
                signed(g.negative_gap),
            ]
            for name, g in report.bias.items()
        ],
    )
