"""The built-in pipeline against its peers. All take turns, and each figure is a median."""

from collections.abc import Mapping

from werdykt.cli.bench import peers
from werdykt.cli.bench.load import in_batches, send, warm_up
from werdykt.cli.bench.peers import BASELINE, Peer
from werdykt.cli.bench.rig import GERMAN, Figures, Rig, medians, seconds
from werdykt.cli.terminal import err
from werdykt.errors import WerdyktError
from werdykt.pipelines.cascade import Pipeline
from werdykt.settings import Settings
from werdykt.verdict import Verdict

_COMMENTS = 1000
_ONE_IN = 10  # of the comments, by length, for a peer: it would take minutes over all of them
_CLIENTS = {100: 2, 1: 8}  # by the comments in a request
_DEFAULT = Settings.model_fields["second_reader"].default


def measure(rig: Rig) -> Figures:
    others = peers.load(rig.folder)
    err.print("The screen alone, on news comments:")
    news = rig.comments(rig.scaled(_COMMENTS))
    yield from medians(lambda: _screen_alone(rig, news, others))
    err.print("The default settings, on real traffic:")
    try:
        traffic = rig.traffic(rig.scaled(_COMMENTS))
    except WerdyktError as error:
        err.print(f"Skipped: {error}")
        return
    yield from medians(lambda: _on_traffic(rig, traffic, others.get(BASELINE)))


def _screen_alone(rig: Rig, texts: list[str], others: Mapping[str, Peer]) -> Figures:
    ours = {"in process": len(texts) / seconds(_pipeline("off", texts).analyze, texts)}
    ours |= _over_http(rig, "off", texts, 100, 1)
    theirs = {name: _rate(peer, texts) for name, peer in others.items()}
    for manner, rate in ours.items():
        yield f"comments a second, built-in, {manner}", rate
    for name, rate in theirs.items():
        yield f"comments a second, {name}", rate
    if baseline := theirs.pop(BASELINE, None):
        for manner, rate in ours.items():
            yield f"times as fast as BERT-base one at a time, {manner}", rate / baseline
    for name, rate in theirs.items():
        yield f"times as fast in process as {name}", ours["in process"] / rate


def _on_traffic(rig: Rig, texts: list[str], bert: Peer | None) -> Figures:
    pipeline, verdicts = _pipeline(_DEFAULT, texts), list[Verdict]()
    taken = seconds(lambda: verdicts.extend(pipeline.analyze(texts)))
    reread = sum(verdict.models.second_reader is not None for verdict in verdicts)
    yield "% read by the second reader, on traffic_pl", 100 * reread / len(texts)
    ours = {"default settings, on traffic_pl": len(texts) / taken}
    for manner, rate in _over_http(rig, _DEFAULT, texts, 100):
        ours[f"default settings, on traffic_pl, {manner}"] = rate
    for manner, rate in ours.items():
        yield f"comments a second, {manner}", rate
    if bert:
        yield f"comments a second, {BASELINE}, on traffic_pl", (baseline := _rate(bert, texts))
        for manner, rate in ours.items():
            yield f"times as fast as BERT-base one at a time, {manner}", rate / baseline


def _pipeline(second_reader: str, texts: list[str]) -> Pipeline:
    """With all that it loads at first need."""
    pipeline = Pipeline.load("builtin", screen="builtin", judge="none", second_reader=second_reader)
    pipeline.analyze([GERMAN, *texts[:2]], deep=True)
    return pipeline


def _over_http(rig: Rig, second_reader: str, texts: list[str], *batches: int) -> Figures:
    with rig.server(second_reader=second_reader) as url:
        warm_up(url)
        for batch in batches:
            load = send(url, "/analyze-batch", in_batches(texts, batch), _CLIENTS[batch])
            yield f"over HTTP and stored, {batch} a request", len(texts) / load.seconds


def _rate(peer: Peer, texts: list[str]) -> float:
    step = min(_ONE_IN, len(texts))
    sample = sorted(texts, key=len)[step // 2 :: step]
    peer(sample[:2])
    return len(sample) / seconds(peer, sample)
