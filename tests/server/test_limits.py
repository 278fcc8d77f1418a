"""A careless client costs the server little, and the others nothing."""

import json
import logging
import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from http.client import HTTPConnection

import pytest
from pydantic import ValidationError

from tests.needs import eventually
from tests.server.site import INSULT, THANKS, Stalling
from werdykt import Comment, turns
from werdykt.api.analysis import Batch
from werdykt.api.compat.openai_wire import ModerationRequest
from werdykt.api.compat.perspective_wire import AnalyzeCommentRequest
from werdykt.cli.bench.steady import steady_client
from werdykt.pipelines.policy import Policy
from werdykt.pipelines.screens import Reading
from werdykt.store import tables
from werdykt.verdict import MOST_CHARACTERS

LONG = "word " * 4000  # a slice of its own
UPLOAD = b'--b\r\nContent-Disposition: form-data; name="file"; filename="a.txt"\r\n\r\nThanks'
CUT_OFF = {"Content-Length": "500000", "Content-Type": "multipart/form-data; boundary=b"}


class Counting:
    """A screen that finds nothing, at once, and counts the long comments."""

    def __init__(self):
        self.count = 0

    def read(self, passages):
        self.count += sum(passage.text == LONG for passage in passages)
        return [Reading("counting", 0.01) for _ in passages]


@pytest.fixture
def stalling():
    screen = Stalling(Counting(), LONG)
    yield screen
    screen.go.set()


@contextmanager
def unanswered(site, path, body, headers=None):
    with closing(HTTPConnection(site.url.removeprefix("http://"))) as connection:
        connection.request("POST", path, body, headers or {})
        yield connection


def ended(site, status):
    samples = next(iter(site.app.state.metrics.requests.collect())).samples
    counts = (sample for sample in samples if sample.name.endswith("_count"))
    return sum(count.value for count in counts if count.labels["status"] == str(status))


@pytest.mark.parametrize(
    ("model", "body"),
    [
        (ModerationRequest, {"input": [1] * 900}),
        (Batch, {"comments": [{}] * 900}),
        (Policy, {"block": [1] * 900}),
        (AnalyzeCommentRequest, {"context": {"entries": [1] * 900}}),
        (AnalyzeCommentRequest, {"requestedAttributes": dict.fromkeys(map(str, range(900)), 1)}),
    ],
)
def test_a_collection_reports_only_its_first_bad_item(model, body):
    with pytest.raises(ValidationError) as caught:
        model.model_validate(body)
    assert caught.value.error_count() <= 3


def test_a_flood_of_values_is_refused_on_every_route_before_it_is_parsed(small_site):
    paths = small_site.app.openapi()["paths"]
    routes = [
        (method, re.sub("{.*?}", "1", path))
        for path, methods in paths.items()
        for method, route in methods.items()
        if "application/json" in route.get("requestBody", {}).get("content", ())
    ]
    assert len(routes) > 15
    for method, path in routes:
        response = small_site.http.request(method, path, content=b"[" * 40_000)
        assert (response.is_client_error, "20,000 lists" in response.text) == (True, True), path


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_values_are_counted_but_no_punctuation_inside_a_text(open_site, pipeline, encoding):
    site = open_site(replace(pipeline, screen=Counting()))

    def code(**extra):
        body = json.dumps({"texts": ["∀"], **extra}, ensure_ascii=False).encode(encoding)
        return site.http.post("/analyze-batch", content=body).json().get("code")

    assert code(extra='\\",[{:' * 130_000) is None
    assert code(extra=["a"] * 100_500) is None
    assert code(extra=[1] * 130_000) == "too_many_values"
    assert code(extra=dict.fromkeys(range(5000))) == "too_many_values"


def test_a_batch_of_countless_parts_is_refused(small_site):
    headers = {"Content-Type": "multipart/mixed; boundary=b"}
    response = small_site.http.post("/batch", content=b"--b\n\n" * 1_900_000, headers=headers)
    assert "at most 1,000" in response.json()["error"]["message"]


def test_a_batch_with_a_garbled_boundary_is_refused(small_site):
    headers = {"Content-Type": "multipart/mixed; boundary*0=b; boundary*=b"}
    assert small_site.http.post("/batch", content=b"--b\n\n", headers=headers).status_code == 400


def test_work_stops_when_its_client_leaves(open_site, pipeline, stalling, caplog):
    site = open_site(replace(pipeline, screen=stalling))
    with unanswered(site, "/analyze-batch", json.dumps({"texts": [LONG] * 100})):
        assert stalling.entered.wait(60)
    site.http.get("/health")  # by now the server has seen it go
    stalling.go.set()

    eventually(lambda: ended(site, 499))
    assert stalling.screen.count < 100
    assert site.api.search().items == []
    assert not [record for record in caplog.records if record.levelno >= logging.ERROR]


def test_a_batch_stops_when_its_client_leaves(open_site, pipeline, stalling):
    site = open_site(replace(pipeline, screen=stalling))
    asked = json.dumps({"comment": {"text": LONG}, "requestedAttributes": {"TOXICITY": {}}})
    body = f"--b\n\nPOST /v1alpha1/comments:analyze\n\n{asked}\n" * 100
    with unanswered(site, "/batch", body, {"Content-Type": "multipart/mixed; boundary=b"}):
        assert stalling.entered.wait(60)
    site.http.get("/health")
    stalling.go.set()

    eventually(lambda: ended(site, 499))
    assert stalling.screen.count < 100


@pytest.mark.parametrize("store", [True, False])
def test_retries_take_over_the_work_of_a_try_that_was_given_up(
    open_site, pipeline, stalling, monkeypatch, store
):
    monkeypatch.setattr("werdykt.turns._RETRY_WITHIN", 60)
    site = open_site(replace(pipeline, screen=stalling))
    body, key = json.dumps({"texts": [LONG] * 3, "store": store}), {"Idempotency-Key": "k"}
    with unanswered(site, "/analyze-batch", body, key):
        assert stalling.entered.wait(60)
    with ThreadPoolExecutor() as pool:
        again = [
            pool.submit(site.http.post, "/analyze-batch", content=body, headers=key) for _ in "abc"
        ]
        eventually(lambda: [len(retries) for retries, _ in turns._shared.values()] == [3])
        stalling.go.set()

    first, *others = (reply.result().json()["results"] for reply in again)
    assert (len(first), others) == (3, [first, first])
    assert stalling.screen.count == 3


def test_large_requests_wait_outside_and_leave_room_for_a_small_one(open_site, pipeline, stalling):
    site = open_site(replace(pipeline, screen=stalling), most_requests=2)
    with ThreadPoolExecutor(6) as pool:
        large = [pool.submit(site.api.analyze, [LONG] * 2) for _ in range(6)]
        assert stalling.entered.wait(60)
        assert site.post(THANKS)
        stalling.go.set()
    assert [reply.result().summary.non_toxic for reply in large] == [2] * 6


def test_the_stress_tests_live_client_counts_each_failure(small_site):
    small_site.person("ola")
    address, texts = small_site.url.removeprefix("http://"), [THANKS, "a" * (MOST_CHARACTERS + 1)]
    with steady_client(address, small_site.admin_key, texts) as live, live.sending() as waits:
        eventually(small_site.waiting)
    assert len(live.errors) == len(waits) // 2 > 0


def test_stalled_uploads_hold_no_place_and_their_end_is_no_error(open_site, caplog):
    site = open_site(most_requests=2)
    with ExitStack() as stalled:
        for path in ("/jobs", "/imports", "/analyze-batch", "/batch") * 3:
            stalled.enter_context(unanswered(site, path, UPLOAD + b"!" * 50_000, CUT_OFF))
        assert site.post(INSULT)
        assert site.http.post("/jobs", files={"file": ("a.csv", "text\nHi\n")}).is_success

    eventually(lambda: ended(site, 499) == 12)
    assert not [record for record in caplog.records if record.levelno >= logging.ERROR]


@pytest.mark.parametrize("path", ["/jobs", "/analyze-batch"])
def test_a_body_that_stalls_is_given_up(small_site, monkeypatch, path):
    monkeypatch.setattr("werdykt.api.intake._SILENCE", 0.2)
    with unanswered(small_site, path, UPLOAD, CUT_OFF) as connection:
        problem = json.load(connection.getresponse())
    assert (problem["status"], problem["code"]) == (408, "body_stalled")


def test_only_the_start_of_an_overlong_comment_is_stored(site):
    endless = "So long. " * 100_000
    comment = Comment(text=endless, context=endless, id=endless, ref="r")
    first, replayed = (site.api.analyze([comment], idempotency_key="k").results[0] for _ in "ab")

    stored = site.api.verdict(first.verdict_id)
    assert (first.text, first.id, replayed) == (endless, endless, first)
    assert len(stored.model_dump_json()) < 2.1 * MOST_CHARACTERS
    assert site.api.dispute(first.verdict_id).after.action == "hold"

    site.api.vote(first.verdict_id, "toxic")
    assert site.post(endless, ref="r") == first.verdict_id
    assert site.post(f"{endless} and more", ref="r") != first.verdict_id


def test_listings_are_paged_by_size_and_cut_what_the_first_release_stored(site, monkeypatch):
    monkeypatch.setattr("werdykt.store.verdicts._PAGE", 300_000)
    ids = [site.post("a " * 25_001) for _ in range(5)]
    whole = "a " * 100_000
    with site.backend.database.writing() as db:
        db.execute(tables.verdicts.update().values(comment={"text": whole}))

    for listing in (site.api.queue, site.api.search):
        pages = [listing()]
        while pages[-1].next:
            pages.append(listing(pages[-1].next))
        items = [item for page in pages for item in page.items]
        assert [len(page.items) for page in pages] == [2, 2, 1]
        assert sorted(item.verdict_id for item in items) == sorted(ids)
        assert {len(item.text) for item in items} == {MOST_CHARACTERS + 1}
    assert site.api.verdict(ids[0]).text == whole


def test_a_verdict_has_a_bounded_number_of_highlights(pipeline):
    blocking = replace(pipeline, screen=Counting(), policy=Policy(block=("casino",)))
    (verdict,) = blocking.analyze(["casino and " * 300])
    assert (len(verdict.spans), len(verdict.findings[0].spans)) == (200, 300)
