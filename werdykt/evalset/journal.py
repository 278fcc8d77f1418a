"""Keeping a judge's answers on disk, so that an interrupted run does not pay for them twice."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from pydantic import ValidationError

from werdykt.evalset.dataset import Dataset, key_of
from werdykt.pipelines.cascade import Pipeline
from werdykt.pipelines.judges import Judge, JudgeError, Judgement, Referral
from werdykt.pipelines.judges.questions import Question
from werdykt.pipelines.presets import JUDGES, judge_name
from werdykt.settings import Settings
from werdykt.verdict import Value

_ALL_OF_IT = 10**7  # bytes of room, so that a key covers the whole comment


class _Line(Value):
    question: str
    finding: Judgement  # its name in journals on disk


class JournalledJudge:
    """Asks the judge only what it has not answered yet. A new prompt is a new question."""

    def __init__(self, judge: Judge, path: Path, site_rules: str) -> None:
        self._judge, self._path, self._site_rules = judge, path, site_rules
        self._judgements = {line.question: line.finding for line in _read(path)}
        self.unanswered = 0

    def consider(
        self, referrals: Sequence[Referral], deadline: float | None
    ) -> list[Judgement | JudgeError]:
        keys = [Question.about(r, self._site_rules, _ALL_OF_IT).key for r in referrals]
        new = {k: r for k, r in zip(keys, referrals, strict=True) if k not in self._judgements}
        outcomes = dict(zip(new, self._judge.consider(list(new.values()), deadline), strict=True))
        judgements = {key: found for key, found in outcomes.items() if isinstance(found, Judgement)}
        self._write(judgements)
        self.unanswered += len(outcomes) - len(judgements)
        return [outcomes.get(key) or self._judgements[key] for key in keys]

    def check(self) -> None:
        self._judge.check()

    def _write(self, judgements: dict[str, Judgement]) -> None:
        self._judgements |= judgements
        self._path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with self._path.open("a", encoding="utf-8") as journal:
            for question, judgement in judgements.items():
                # The break comes first, in case the last run was cut off inside a line.
                journal.write("\n" + _Line(question=question, finding=judgement).model_dump_json())


@contextmanager
def resumable(pipeline: Pipeline, dataset: Dataset, settings: Settings) -> Iterator[Pipeline]:
    """The answers quote comments, so they are deleted as soon as a run has them all."""
    if pipeline.judge is None:
        yield pipeline
        return
    vendor = judge_name(settings)
    model = settings.judge_model or JUDGES[vendor].model
    path = settings.home / "evaluations" / f"{key_of(f'{dataset.name} {vendor} {model}')}.jsonl"
    judge = JournalledJudge(pipeline.judge, path, settings.site_rules)
    yield replace(pipeline, judge=judge)
    if not judge.unanswered:
        path.unlink(missing_ok=True)


def _read(path: Path) -> Iterator[_Line]:
    for line in path.read_bytes().splitlines() if path.is_file() else ():
        with suppress(ValidationError):
            yield _Line.model_validate_json(line)
