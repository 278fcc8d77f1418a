import json
import logging
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import date
from io import BytesIO

import pytest

from tests.needs import eventually, free_port
from tests.server.site import INSULT, OBELGA, THANKS, Stalling, refused
from werdykt import Comment, Pipeline
from werdykt.logs import JsonFormatter
from werdykt.store.spending import StoredLedger


def test_both_request_shapes_give_results_in_order(site):
    by_texts = site.http.post(
        "/analyze-batch", json={"texts": [OBELGA, THANKS], "threshold": 0.4}
    ).json()
    comments = [{"id": "c1", "text": OBELGA, "ref": "r"}, {"id": 2, "text": THANKS}]
    by_comments = site.http.post("/analyze-batch", json={"comments": comments}).json()

    for reply in (by_texts, by_comments):
        assert [(r["label"], r["action"], r["language"]) for r in reply["results"]] == [
            ("toxic", "hold", "pl"),
            ("non-toxic", "publish", "en"),
        ]
        assert reply["summary"] | {"seconds": 0} == {
            "total": 2, "toxic": 1, "borderline": 0, "non_toxic": 1, "failed": 0,
            "judged": 0, "seconds": 0,
        }  # fmt: skip
    assert [(r["id"], r["ref"]) for r in by_comments["results"]] == [("c1", "r"), (2, None)]


def test_a_stored_verdict_reads_back_as_it_was_given(site):
    awkward = f"{OBELGA} \0 '; DROP TABLE verdicts; -- 🙂"
    comment = Comment(text=awkward, context="a\0b", author="u7", created_at="2026-12-24T10:00:00Z")
    (given,) = site.api.analyze([comment]).results

    stored = site.api.verdict(given.verdict_id)

    assert dict(given).items() <= dict(stored).items()
    assert (stored.context, stored.created_at) == (comment.context, comment.created_at)
    assert [(entry.kind, entry.model) for entry in stored.history] == [
        ("analysed", f"{given.models.screen} + {given.models.second_reader}")
    ]


def test_an_overlong_comment_is_held_and_costs_no_other(site):
    analysis = site.api.analyze(["a " * 25_001, THANKS])

    failed, fine = analysis.results
    assert (failed.label, failed.action, failed.error.code) == (None, "hold", "too_long")
    assert (fine.label, analysis.summary.failed) == ("non-toxic", 1)
    assert site.waiting() == [failed.verdict_id]


def test_half_an_emoji_does_not_fail_the_request(small_site):
    body = json.dumps({"texts": [f"\ud83d {INSULT}"]})
    (result,) = small_site.http.post("/analyze-batch", content=body).json()["results"]
    assert result["text"] == f"\ufffd {INSULT}"


@pytest.mark.parametrize(
    ("body", "status", "cause"),
    [
        ("{}", 422, '"texts" or "comments"'),
        ('{"texts": ["secret"], "comments": []}', 422, '"texts" or "comments"'),
        ('{"texts": ["secret"', 422, "not valid JSON"),
        ('{"texts": ["secret"], "threshold": NaN}', 422, "threshold"),
        (json.dumps({"texts": ["secret"] * 1001}), 422, "1000"),
        (json.dumps({"texts": ["secret" * 2_000_000]}), 413, "10 MB"),
    ],
    ids=["neither", "both", "cut off", "NaN", "too many", "too large"],
)
def test_a_bad_request_is_a_problem_that_names_its_cause(small_site, body, status, cause):
    response = small_site.http.post("/analyze-batch", content=body)

    assert (response.status_code, response.headers["content-type"]) == (
        status,
        "application/problem+json",
    )
    assert cause in response.json()["detail"]
    assert "secret" not in response.text


def test_the_size_limit_holds_without_a_content_length(small_site):
    endless = (b" " * 100_000 for _ in range(101))
    assert small_site.http.post("/analyze-batch", content=endless).status_code == 413


def test_a_retry_with_the_same_key_stores_nothing_more(site):
    with ThreadPoolExecutor(4) as pool:
        replies = list(
            pool.map(lambda _: site.api.analyze([INSULT], idempotency_key="k"), range(4))
        )

    assert all(reply.results == replies[0].results for reply in replies)
    assert len(site.api.search().items) == 1
    with refused(422, "key_reused"):
        site.api.analyze([THANKS], idempotency_key="k")


def test_search_ignores_case_and_diacritics_and_pages(site, monkeypatch):
    monkeypatch.setattr("werdykt.store.search._STRETCH", 3)
    wanted = [site.post(text) for text in ["Żółta łódź 100%", THANKS, THANKS] * 3][::3]

    pages = [site.api.search(q="ZOLTA lodz", limit=2)]
    while pages[-1].next:
        pages.append(site.api.search(pages[-1].next, q="ZOLTA lodz", limit=2))

    assert [item.verdict_id for page in pages for item in page.items] == wanted[::-1]
    assert site.api.search(q="T%s").items == []


def test_while_the_model_is_busy_health_answers_and_excess_work_is_refused(open_site, pipeline):
    screen = Stalling(pipeline.screen, INSULT)
    site = open_site(replace(pipeline, screen=screen), most_requests=1)
    with ThreadPoolExecutor() as pool:
        busy = pool.submit(site.post, INSULT)
        assert screen.entered.wait(60)
        health, excess = (
            site.http.get("/health"),
            site.http.post("/analyze-batch", json={"texts": ["a"]}),
        )
        screen.go.set()

    assert (health.status_code, excess.status_code, excess.headers["retry-after"]) == (
        200,
        503,
        "1",
    )
    assert busy.result()


def test_logs_name_the_request_but_no_comment_key_or_author(small_site, caplog, monkeypatch):
    caplog.set_level(logging.INFO, "werdykt")
    monkeypatch.setattr(
        "werdykt.moderation.submit._keep",
        lambda *everything: int(str(everything)[-900:] + "planted"),
    )
    small_site.http.get("/authors/planted?key=planted")
    response = small_site.http.post(
        "/analyze-batch", json={"texts": ["planted"]}, headers={"X-Request-ID": "r-1"}
    )

    assert (response.status_code, response.headers["x-request-id"]) == (500, "r-1")
    eventually(lambda: len(caplog.records) >= 3)
    logged = "".join(map(JsonFormatter().format, caplog.records))
    assert '"error": "ValueError"' in logged
    assert "planted" not in logged + response.text


def test_a_file_is_previewed_without_a_job(small_site):
    file = BytesIO(f"id,body\n1,{THANKS}\n2,{INSULT}\n".encode())
    preview = small_site.api.preview_job(file, "a.csv", "body")
    assert (preview.column, preview.sample, preview.rows) == ("body", THANKS, 2)
    assert small_site.api.jobs() == []


def test_status_routes(small_site):
    small_site.post(INSULT)
    assert small_site.http.get("/ready").json() == {
        "ready": True,
        "parts": {"screen": "ok", "database": "ok"},
    }
    assert (
        'werdykt_verdicts_total{action="hold",label="toxic"} 1.0'
        in small_site.http.get("/metrics").text
    )
    StoredLedger(small_site.backend.database).add(date(2026, 1, 1), 0.25)
    assert "werdykt_judge_cost_usd 0.25" in small_site.http.get("/metrics").text
    assert "https://" not in small_site.http.get("/docs").text


def test_readiness_names_what_is_down_but_no_address(open_site):
    nowhere = f"127.0.0.1:{free_port()}"
    site = open_site(
        Pipeline.load(judge="ollama", ollama_host=nowhere), broker_url=f"redis://{nowhere}"
    )

    response = site.http.get("/ready")

    down = {part for part, state in response.json()["parts"].items() if state != "ok"}
    assert (response.status_code, down) == (503, {"judge", "broker"})
    assert "127.0.0.1" not in response.text
