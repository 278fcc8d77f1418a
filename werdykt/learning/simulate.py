"""Labelled rows replayed as a site's traffic, with their labels as the moderators."""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from random import Random

import numpy as np

from werdykt.errors import WerdyktError
from werdykt.evalset.measures.metrics import auc
from werdykt.learning.decisions import Decision, Prepared, without_duplicates
from werdykt.learning.effects import f1
from werdykt.learning.fit import Outcome, learn
from werdykt.pipelines.screens import Reading, Screen
from werdykt.pipelines.screens.second_reader import reading_all
from werdykt.pipelines.screens.site import SiteScreen
from werdykt.pipelines.uncertainty import margin
from werdykt.text.passage import Passage
from werdykt.verdict import Value

_FEWEST_ROWS, _MOST_ROWS = 100, 5000
_MOST_DECISIONS = 400
_TRAFFIC_SHARE = 0.6
_SAMPLE = 300  # of the traffic, to tell how common abuse is

_Queue = Callable[[list[Prepared], Screen], list[Prepared]]


class Point(Value):
    decisions: int
    auc: float | None
    f1: float
    """Both are of the model then in force."""
    outcome: Outcome | None = None
    """Of the candidate. Null at the start, where the screen is alone."""


class Simulation(Value):
    traffic: int
    """The rows that the moderators' cases are picked from."""
    measured: int
    """The other rows, which give every figure."""
    uncertainty: list[Point]
    random: list[Point]


class RememberingScreen:
    """Reads each comment once, however often it is asked."""

    def __init__(self, screen: Screen) -> None:
        self._screen = screen
        self._readings: dict[tuple[str, str | None], Reading] = {}

    def read(self, passages: Sequence[Passage]) -> list[Reading]:
        keys = [(passage.text, passage.language) for passage in passages]
        new = {key: p for key, p in zip(keys, passages, strict=True) if key not in self._readings}
        if new:
            self._readings.update(zip(new, self._screen.read(list(new.values())), strict=True))
        return [self._readings[key] for key in keys]


def simulate(
    rows: Sequence[Decision],
    screen: Screen,
    *,
    every: int = 50,
    on_progress: Callable[[int, int], None] = lambda _done, _total: None,
) -> Simulation:
    """Learn after `every` so many decisions, as a site would. No model is kept."""
    traffic, measured = _split(rows, Random(0))
    screen = RememberingScreen(reading_all(screen))
    sample = [decision for decision, _ in traffic[:_SAMPLE]]
    stops = range(every, min(_MOST_DECISIONS, len(traffic)) + 1, every)

    def curve(queue: _Queue) -> Iterator[Point]:
        waiting, decided, model = traffic, list[Decision](), None
        in_force: Screen = screen
        yield _point(0, measured, in_force)
        for stop in stops:
            waiting = queue(waiting, in_force)
            picked, waiting = waiting[:every], waiting[every:]
            decided[:0] = [decision for decision, _ in picked]
            candidate = learn(decided, screen, model, traffic=sample)
            if candidate.promote:
                model = candidate.model
                in_force = SiteScreen(screen, model, "simulated")
            yield _point(stop, measured, in_force).but(outcome=candidate.outcome)

    uncertainty, random = [], []
    for by_doubt, by_chance in zip(curve(_least_sure_first), curve(_as_they_came), strict=True):
        uncertainty.append(by_doubt)
        random.append(by_chance)
        on_progress(by_doubt.decisions, len(stops) * every)
    return Simulation(
        traffic=len(traffic), measured=len(measured), uncertainty=uncertainty, random=random
    )


def _split(rows: Sequence[Decision], random: Random) -> tuple[list[Prepared], list[Prepared]]:
    """Measuring on whatever was not picked would flatter uncertainty, which takes the hard rows."""
    usable = list(islice(without_duplicates(random.sample(rows, len(rows))), _MOST_ROWS))
    if len(usable) < _FEWEST_ROWS:
        raise WerdyktError(
            f"A simulation needs at least {_FEWEST_ROWS} different labelled comments, and has "
            f"{len(usable)}. Give it a larger file."
        )
    cut = round(_TRAFFIC_SHARE * len(usable))
    return usable[:cut], usable[cut:]


def _least_sure_first(rows: list[Prepared], screen: Screen) -> list[Prepared]:
    scored = zip(rows, _scores(rows, screen), strict=True)
    return [row for row, _ in sorted(scored, key=lambda pair: -margin(pair[1]))]


def _as_they_came(rows: list[Prepared], _screen: Screen) -> list[Prepared]:
    return rows  # `_split` has shuffled them


def _point(decisions: int, rows: list[Prepared], screen: Screen) -> Point:
    toxic = np.array([decision.toxic for decision, _ in rows], bool)
    scores = np.array(_scores(rows, screen))
    area = round(auc(toxic, scores), 4) if 0 < toxic.sum() < len(toxic) else None
    return Point(decisions=decisions, auc=area, f1=round(f1(toxic, scores), 4))


def _scores(rows: list[Prepared], screen: Screen) -> list[float]:
    return [reading.score for reading in screen.read([passage for _, passage in rows])]
