"""Labelled rows replayed as a site's traffic, with their labels as the moderators."""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from random import Random

from werdykt.errors import WerdyktError
from werdykt.learning.decisions import Decision, without_duplicates
from werdykt.learning.fit import Outcome, learn
from werdykt.learning.promotion import f1
from werdykt.pipelines.screens import Reading, Screen
from werdykt.pipelines.screens.site import SiteScreen
from werdykt.pipelines.uncertainty import margin
from werdykt.text.passage import Passage
from werdykt.verdict import Value

_FEWEST_ROWS, _MOST_ROWS = 100, 5000
_MOST_DECISIONS = 400
_TRAFFIC_SHARE = 0.6

_Row = tuple[Passage, bool]
_Queue = Callable[[list[_Row], Screen], list[_Row]]


class Point(Value):
    decisions: int
    f1: float
    """Of the model then in force."""
    outcome: Outcome | None = None
    """Of the candidate. Null at the start, where the screen is alone."""


class Simulation(Value):
    traffic: int
    """The rows that the moderators' cases are picked from."""
    measured: int
    """The other rows, which give every F1."""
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
    screen = RememberingScreen(screen)
    stops = range(every, min(_MOST_DECISIONS, len(traffic)) + 1, every)

    def curve(queue: _Queue) -> Iterator[Point]:
        waiting, decided, model = traffic, list[Decision](), None
        in_force: Screen = screen
        yield Point(decisions=0, f1=_f1(measured, in_force))
        for stop in stops:
            waiting = queue(waiting, in_force)
            picked, waiting = waiting[:every], waiting[every:]
            decided[:0] = [Decision(p.text, p.language, toxic) for p, toxic in picked]
            candidate = learn(decided, screen, model)
            if candidate.promote:
                model = candidate.model
                in_force = SiteScreen(screen, model, "simulated")
            yield Point(decisions=stop, f1=_f1(measured, in_force), outcome=candidate.outcome)

    uncertainty, random = [], []
    for by_doubt, by_chance in zip(curve(_least_sure_first), curve(_as_they_came), strict=True):
        uncertainty.append(by_doubt)
        random.append(by_chance)
        on_progress(by_doubt.decisions, len(stops) * every)
    return Simulation(
        traffic=len(traffic), measured=len(measured), uncertainty=uncertainty, random=random
    )


def _split(rows: Sequence[Decision], random: Random) -> tuple[list[_Row], list[_Row]]:
    """Measuring on whatever was not picked would flatter uncertainty, which takes the hard rows."""
    usable = list(islice(without_duplicates(random.sample(rows, len(rows))), _MOST_ROWS))
    if len(usable) < _FEWEST_ROWS:
        raise WerdyktError(
            f"A simulation needs at least {_FEWEST_ROWS} different labelled comments, and has "
            f"{len(usable)}. Give it a larger file."
        )
    cut = round(_TRAFFIC_SHARE * len(usable))
    return usable[:cut], usable[cut:]


def _least_sure_first(rows: list[_Row], screen: Screen) -> list[_Row]:
    scored = zip(rows, _scores(rows, screen), strict=True)
    return [row for row, _ in sorted(scored, key=lambda pair: -margin(pair[1]))]


def _as_they_came(rows: list[_Row], _screen: Screen) -> list[_Row]:
    return rows  # `_split` has shuffled them


def _f1(rows: list[_Row], screen: Screen) -> float:
    return round(f1([toxic for _, toxic in rows], _scores(rows, screen)), 4)


def _scores(rows: list[_Row], screen: Screen) -> list[float]:
    return [reading.score for reading in screen.read([passage for passage, _ in rows])]
