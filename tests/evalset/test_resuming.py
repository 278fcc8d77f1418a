from dataclasses import dataclass, field, replace

import pytest

from tests.evalset.staged import row, staged
from werdykt.evalset.evaluate import evaluate
from werdykt.evalset.journal import resumable
from werdykt.pipelines.judges import JudgeError, Judgement
from werdykt.pipelines.judges.answers import Answer
from werdykt.settings import Settings
from werdykt.verdict import Usage

ANSWER = Answer(quotes=[], ironic=False, rationale="Rude.", label="toxic", confidence=90)
JUDGEMENT = Judgement(ANSWER, "staged", "judge-v1", Usage(input_tokens=9, cost_usd=0.001))


@dataclass
class StagedJudge:
    stops_after: int | None = None
    silent_on: str | None = None
    calls: list[list[str]] = field(default_factory=list)

    def consider(self, referrals, deadline):
        if len(self.calls) == self.stops_after:
            raise KeyboardInterrupt
        self.calls.append([referral.text for referral in referrals])
        silence = JudgeError("judge_timeout", "No answer.")
        return [silence if text == self.silent_on else JUDGEMENT for text in self.calls[-1]]

    @property
    def asked(self):
        return [text for call in self.calls for text in call]


def judged(judge, home, all_at_once=False, **flags):
    dataset, pipeline = staged(*[row(1, 0.3)] * 35)
    settings = Settings.read(home=home, judge="ollama", **flags)
    with resumable(replace(pipeline, judge=judge), dataset, settings) as pipeline:
        return evaluate(dataset, pipeline, all_at_once=all_at_once)


def test_an_interrupted_run_asks_only_about_the_rest(tmp_path):
    with pytest.raises(KeyboardInterrupt):
        judged(StagedJudge(stops_after=1), tmp_path)
    (journal,) = tmp_path.rglob("*.jsonl")
    journal.write_bytes(journal.read_bytes()[:-9])

    report = judged(judge := StagedJudge(), tmp_path)
    assert judge.asked == [f"comment {at}" for at in (32, 33, 34, 35)]
    assert (report.all.accuracy, report.judge.answered, report.judge.cost_usd) == (1, 35, 0.035)
    assert (report.gate.cost_measured, report.gate.every_comment_million_usd) == (True, 1000)
    assert not journal.exists()


def test_what_the_judge_left_unanswered_is_counted_and_asked_again(tmp_path):
    report = judged(StagedJudge(silent_on="comment 2"), tmp_path)
    assert [(f.code, f.first_rows) for f in report.judge.failures] == [("judge_timeout", [2])]
    assert report.all.confusion.false_negatives == 1
    judged(judge := StagedJudge(), tmp_path)
    assert judge.asked == ["comment 2"]


@pytest.mark.parametrize("change", [{"judge_model": "another"}, {"site_rules": "No politics."}])
def test_another_model_or_prompt_starts_afresh(tmp_path, change):
    judged(StagedJudge(silent_on="comment 2"), tmp_path)
    judged(judge := StagedJudge(), tmp_path, **change)
    assert len(judge.asked) == 35


def test_a_batch_judge_gets_every_comment_at_once(tmp_path):
    judged(judge := StagedJudge(), tmp_path, all_at_once=True)
    assert list(map(len, judge.calls)) == [35]
