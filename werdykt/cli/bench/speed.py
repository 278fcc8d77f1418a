"""The built-in pipeline against BERT-base, which has toxic-bert's size and so its speed."""

from werdykt.cli.bench.load import send
from werdykt.cli.bench.rig import Figures, Rig, seconds
from werdykt.cli.terminal import err
from werdykt.errors import WerdyktError, needs_extra
from werdykt.pipelines.cascade import Pipeline

_BERT = "google-bert/bert-base-uncased"
_BATCH = 100
_ROUNDS = 5  # of ours, which alone would be over too soon to time well


def measure(rig: Rig) -> Figures:
    texts = rig.comments(rig.scaled(200))
    ours = dict(_built_in(rig, texts))
    for manner, rate in ours.items():
        yield f"comments a second, built-in, {manner}", rate
    try:
        theirs = dict(_bert(texts))
    except (WerdyktError, OSError) as error:
        err.print(f"Skipped: {error}")
        return
    for manner, rate in theirs.items():
        yield f"comments a second, BERT-base, {manner}", rate
    for manner, rate in ours.items():
        yield f"times as fast as BERT-base one at a time, {manner}", rate / theirs["one at a time"]


def _built_in(rig: Rig, texts: list[str]) -> Figures:
    pipeline = Pipeline.load("builtin", screen="builtin", judge="none")
    pipeline.analyze(texts)
    many = texts * _ROUNDS
    yield "in process", len(many) / seconds(pipeline.analyze, many)
    with rig.server() as url:
        send(url, "/analyze-batch", [{"texts": texts, "store": False}], 1)  # to warm it, as above
        for batch, clients in ((_BATCH, 2), (1, 8)):
            bodies = [{"texts": many[at : at + batch]} for at in range(0, len(many), batch)]
            load = send(url, "/analyze-batch", bodies, clients)
            yield f"over HTTP and stored, {batch} a request", len(many) / load.seconds


def _bert(texts: list[str]) -> Figures:
    with needs_extra("local", "The comparison with BERT-base"):
        import torch  # noqa: F401
        import transformers
    transformers.logging.set_verbosity_error()
    transformers.logging.disable_progress_bar()
    bert = transformers.pipeline("text-classification", _BERT, device="cpu", truncation=True)
    bert(texts[:2])
    yield "one at a time", len(texts) / seconds(lambda: [bert(text) for text in texts])
    by_length = sorted(texts, key=len)
    yield "in sorted batches", len(texts) / seconds(lambda: bert(by_length, batch_size=16))
