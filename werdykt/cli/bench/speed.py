"""The built-in pipeline against BERT-base, which has toxic-bert's size and so its speed."""

from collections.abc import Callable
from typing import Any

from werdykt.cli.bench.load import send
from werdykt.cli.bench.rig import Figures, Rig, seconds
from werdykt.cli.terminal import err
from werdykt.errors import WerdyktError, needs_extra
from werdykt.pipelines.cascade import Pipeline
from werdykt.settings import Settings

_BERT = "google-bert/bert-base-uncased"
_BATCH = 100
_ROUNDS = 5  # of ours, which alone would be over too soon to time well
_ONE_IN = 10  # of the traffic, for BERT-base; ours needs many, as few reach the second reader

Bert = Callable[..., Any]


def measure(rig: Rig) -> Figures:
    try:
        bert = _load_bert()
    except (WerdyktError, OSError) as error:
        err.print(f"Skipped: {error}")
        bert = None
    err.print("The screen alone, on news comments:")
    yield from _screen_alone(rig, bert)
    err.print("The default settings, on real traffic:")
    yield from _on_traffic(rig, bert)


def _screen_alone(rig: Rig, bert: Bert | None) -> Figures:
    texts = rig.comments(rig.scaled(200))
    ours = dict(_built_in(rig, texts))
    for manner, rate in ours.items():
        yield f"comments a second, built-in, {manner}", rate
    if bert is None:
        return
    theirs, by_length = _one_at_a_time(bert, texts), sorted(texts, key=len)
    yield "comments a second, BERT-base, one at a time", theirs
    yield (
        "comments a second, BERT-base, in sorted batches",
        len(texts) / seconds(lambda: bert(by_length, batch_size=16)),
    )
    for manner, rate in ours.items():
        yield f"times as fast as BERT-base one at a time, {manner}", rate / theirs


def _built_in(rig: Rig, texts: list[str]) -> Figures:
    pipeline = _pipeline("off")
    pipeline.analyze(texts)
    many = texts * _ROUNDS
    yield "in process", len(many) / seconds(pipeline.analyze, many)
    with rig.server(second_reader="off") as url:
        send(url, "/analyze-batch", [{"texts": texts, "store": False}], 1)  # to warm it, as above
        for batch, clients in ((_BATCH, 2), (1, 8)):
            bodies = [{"texts": many[at : at + batch]} for at in range(0, len(many), batch)]
            load = send(url, "/analyze-batch", bodies, clients)
            yield f"over HTTP and stored, {batch} a request", len(many) / load.seconds


def _on_traffic(rig: Rig, bert: Bert | None) -> Figures:
    try:
        texts = rig.traffic(rig.scaled(1000))
    except WerdyktError as error:
        err.print(f"Skipped: {error}")
        return
    pipeline = _pipeline(Settings.model_fields["second_reader"].default)
    pipeline.analyze(texts[:1], deep=True)  # so that loading the second reader is not timed
    verdicts = pipeline.analyze(texts)
    rate = len(texts) / seconds(pipeline.analyze, texts)
    yield "comments a second, default settings, on traffic_pl", rate
    reread = sum(verdict.models.second_reader is not None for verdict in verdicts)
    yield "% read by the second reader, on traffic_pl", 100 * reread / len(texts)
    if bert is None:
        return
    step = min(_ONE_IN, len(texts))
    theirs = _one_at_a_time(bert, sorted(texts, key=len)[step // 2 :: step])
    yield "comments a second, BERT-base, one at a time, on traffic_pl", theirs
    yield "times as fast as BERT-base one at a time, default settings, on traffic_pl", rate / theirs


def _pipeline(second_reader: str) -> Pipeline:
    return Pipeline.load("builtin", screen="builtin", judge="none", second_reader=second_reader)


def _load_bert() -> Bert:
    with needs_extra("local", "The comparison with BERT-base"):
        import torch  # noqa: F401
        import transformers
    transformers.logging.set_verbosity_error()
    transformers.logging.disable_progress_bar()
    bert: Bert = transformers.pipeline("text-classification", _BERT, device="cpu", truncation=True)
    return bert


def _one_at_a_time(bert: Bert, texts: list[str]) -> float:
    bert(texts[:2])
    return len(texts) / seconds(lambda: [bert(text) for text in texts])
