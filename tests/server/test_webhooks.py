import io
import threading
from contextlib import contextmanager
from datetime import timedelta
from email.utils import format_datetime

import httpx
import pytest
from fastapi import FastAPI, Request, Response
from standardwebhooks import Webhook

from tests.judges.loopback import HANG, StandIn
from tests.judges.loopback import Response as Reply
from tests.needs import eventually, free_port
from tests.programs import example_site, serving, werdykt_server
from tests.server.site import INSULT, THANKS, THREAT, refused
from werdykt.client import Client
from werdykt.jobs import webhooks
from werdykt.moderation.trends import alert_on_spike
from werdykt.store import tables
from werdykt.store.tables import now


@contextmanager
def receiver(site, *first_answers, of=None):
    """Gives the webhook, and a list that fills with each verified event and the path it came to."""
    app, received, answers = FastAPI(), [], iter(first_answers)

    @app.post("/{path}")
    async def receive(path: str, request: Request):
        received.append(
            Webhook(hook.secret).verify(await request.body(), dict(request.headers))
            | {"path": path}
        )
        return Response(status_code=next(answers, 204), headers={"Location": "/elsewhere"})

    with serving(app) as url:
        hook = site.api.add_webhook(f"{url}/hook", site=of)
        yield hook, received


def test_events_arrive_signed_and_in_order_after_failures_and_redirects(site):
    with receiver(site, 500, 307) as (hook, received):
        case = site.post(INSULT, ref="c1")
        site.api.vote(case, "non-toxic")
        site.api.undo(case)
        log = eventually(lambda: len(log := site.api.deliveries(hook.id)) == 4 and log)

    assert [(e["path"], e["ref"], e["action"]) for e in received] == [
        ("hook", "c1", "publish")
    ] * 3 + [("hook", "c1", "hold")]
    assert [(d.attempt, d.outcome) for d in log[::-1]] == [
        (1, "HTTP 500"),
        (2, "HTTP 307"),
        (3, "HTTP 204"),
        (1, "HTTP 204"),
    ]
    assert hook.secret not in site.http.get("/webhooks").text


def test_a_threat_a_spike_and_a_jobs_end_are_pushed(site):
    with receiver(site) as (_, received):
        site.api.analyze([THREAT, *[INSULT] * 20])
        alert_on_spike(site.backend)
        alert_on_spike(site.backend)
        site.api.start_job(io.BytesIO(b"Hello"), "a.txt")
        eventually(lambda: received and received[-1]["type"] == "job.finished")

    assert [event["type"] for event in received] == ["alert.threat", "alert.spike", "job.finished"]


def test_the_example_site_goes_the_whole_round_and_outlasts_an_outage(tmp_path):
    page = f"http://127.0.0.1:{(port := free_port())}"
    with werdykt_server(WERDYKT_HOME=tmp_path) as server, Client(server.url) as api:
        secret = api.add_webhook(f"{page}/webhook").secret
        with example_site(port, WERDYKT_URL=server.url, WEBHOOK_SECRET=secret):
            httpx.post(page, data={"text": INSULT})
            assert INSULT not in httpx.get(page).text
            api.vote(api.claim().verdict_id, "non-toxic")
            eventually(lambda: INSULT in httpx.get(page).text)

            server.kill()
            httpx.post(page, data={"text": THANKS})
            assert THANKS not in httpx.get(page).text
            server.start()
            eventually(lambda: THANKS in httpx.get(page).text)


def decide_one(site):
    site.api.vote(site.post(THANKS), "non-toxic")


def test_a_410_disables_and_enabling_delivers_what_was_missed(site):
    with StandIn(usual={}) as host:
        host.will(Reply({}, 410))
        hook = site.api.add_webhook(host.url)
        decide_one(site)
        eventually(lambda: site.http.get("/webhooks").json()["items"][0]["disabled"])
        decide_one(site)
        assert not webhooks.errands(site.backend)

        site.api.change_webhook(hook.id, disabled=False)
        eventually(lambda: len(host.requests) == 3)

    first, again, second = (request.headers["webhook-id"] for request in host.requests)
    assert first == again != second
    assert all(request.body["timestamp"] == request.body["at"] for request in host.requests)


@pytest.mark.parametrize("form", ["seconds", "date"])
def test_retry_after_sets_the_next_attempt(small_site, form):
    later = now() + timedelta(hours=2)
    asked = "7200" if form == "seconds" else format_datetime(later, usegmt=True)
    with StandIn(usual=Reply({}, 429, {"Retry-After": asked})) as host:
        hook = small_site.api.add_webhook(host.url)
        decide_one(small_site)
        eventually(lambda: small_site.api.deliveries(hook.id))

    with small_site.backend.database.reading() as db:
        assert abs(db.execute(tables.webhooks.select()).one().due_at - later) < timedelta(minutes=5)


def test_an_id_is_not_used_again_after_a_restore(small_site):
    with StandIn(usual={}) as host:
        hook = small_site.api.add_webhook(host.url)
        decide_one(small_site)
        eventually(lambda: small_site.api.deliveries(hook.id))
        eventually(lambda: not [t for t in threading.enumerate() if t.name.startswith("webhook")])
        with small_site.backend.database.writing() as db:
            db.execute(tables.events.delete())
            db.execute(tables.webhooks.update().values(delivered=0))
        decide_one(small_site)
        eventually(lambda: len(host.requests) == 2)

    lost, new = host.requests
    assert lost.body["sequence"] == new.body["sequence"]
    assert lost.headers["webhook-id"] != new.headers["webhook-id"]


def test_a_receiver_that_hangs_delays_no_other(small_site, monkeypatch):
    monkeypatch.setattr(webhooks, "_TIMEOUT", 600)
    with StandIn(usual=HANG) as slow, StandIn(usual={}) as quick:
        hook = small_site.api.add_webhook(slow.url)
        decide_one(small_site)
        eventually(lambda: slow.requests)
        small_site.api.add_webhook(quick.url)
        decide_one(small_site)

        eventually(lambda: quick.requests)
        assert small_site.api.deliveries(hook.id) == []


def test_a_webhook_gets_only_the_events_that_it_chose(site):
    with StandIn(usual={}) as host:
        with refused(422, "unknown_event"):
            site.api.add_webhook(host.url, events=["verdict.approved"])
        site.api.add_webhook(host.url, events=["alert.*", "verdict.undone"])
        site.api.vote(case := site.post(THREAT), "toxic")
        site.api.undo(case)
        eventually(lambda: len(host.requests) == 2)

    assert [request.body["type"] for request in host.requests] == ["alert.threat", "verdict.undone"]
