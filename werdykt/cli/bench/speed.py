"""The built-in pipeline against BERT-base, which has toxic-bert's size and so its speed."""

from werdykt.cli.bench.rig import Figures, Rig, seconds
from werdykt.cli.terminal import err
from werdykt.errors import WerdyktError, needs_extra
from werdykt.pipelines.cascade import Pipeline

_BERT = "google-bert/bert-base-uncased"


def measure(rig: Rig) -> Figures:
    texts = rig.comments(rig.scaled(200))
    pipeline = Pipeline.load("builtin", screen="builtin", judge="none")
    pipeline.analyze(texts)
    ours = len(texts) / seconds(pipeline.analyze, texts)
    yield "comments a second, built-in", ours
    try:
        with needs_extra("local", "The comparison with BERT-base"):
            import torch  # noqa: F401
            import transformers
        transformers.logging.set_verbosity_error()
        transformers.logging.disable_progress_bar()
        bert = transformers.pipeline("text-classification", _BERT, device="cpu", truncation=True)
    except (WerdyktError, OSError) as error:
        err.print(f"Skipped: {error}")
        return
    bert(texts[:2])
    rates = {
        "one at a time": len(texts) / seconds(lambda: [bert(text) for text in texts]),
        "in sorted batches": len(texts)
        / seconds(lambda: bert(sorted(texts, key=len), batch_size=16)),
    }
    for manner, rate in rates.items():
        yield f"comments a second, BERT-base {manner}", rate
        yield f"times as fast as BERT-base {manner}", ours / rate
