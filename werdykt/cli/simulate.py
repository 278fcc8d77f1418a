"""`werdykt eval --simulate`"""

from rich import box
from rich.table import Table
from rich.text import Text

from werdykt.cli.terminal import following, out
from werdykt.errors import WerdyktError
from werdykt.evalset.dataset import Dataset
from werdykt.evalset.report import Report, Review
from werdykt.learning.decisions import Decision
from werdykt.learning.simulate import Point, Simulation, simulate
from werdykt.pipelines.screens import Screen


class SimulatedReview(Review):
    simulation: Simulation


class SimulatedReport(Report):
    review: SimulatedReview


def replay(dataset: Dataset, screen: Screen) -> Simulation:
    if dataset.target != "toxicity":
        raise WerdyktError(
            f"The labels of {dataset.name} mean {dataset.target}, and a site model learns "
            "toxicity. Choose another set, or leave out --simulate."
        )
    rows = [Decision(row.comment.text, row.comment.language, row.toxic) for row in dataset.examples]
    with following("Simulating") as on_progress:
        return simulate(rows, screen, on_progress=on_progress)


def with_simulation(report: Report, simulation: Simulation | None) -> Report:
    """`evalset` lies below `learning`, so its own report has no place for the curves."""
    if simulation is None or report.review is None:
        return report
    review = SimulatedReview(**dict(report.review), simulation=simulation)
    return SimulatedReport(**dict(report) | {"review": review})


def show(simulation: Simulation) -> None:
    table = Table("Decisions", "Picked by uncertainty", "Picked at random", box=box.SIMPLE_HEAD)
    for by_doubt, by_chance in zip(simulation.uncertainty, simulation.random, strict=True):
        table.add_row(str(by_doubt.decisions), _cell(by_doubt), _cell(by_chance))
    note = (
        f"Moderators decide cases from {simulation.traffic} rows. AUC and F1 are those of the "
        f"model then in force, on the other {simulation.measured}. No model was kept."
    )
    out.line()
    out.rule(Text("Learning from decisions", "bold"), align="left")
    out.print(table, Text(note, "dim"))


def _cell(point: Point) -> Text:
    outcome = (point.outcome or "screen alone").replace("_", " ")
    area = "–" if point.auc is None else f"{point.auc:.3f}"
    return Text.assemble(f"{area} {point.f1:.3f} ", (outcome, "dim"))
