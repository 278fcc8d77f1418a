import io
from contextlib import contextmanager

import httpx
from fastapi import FastAPI, Request, Response
from standardwebhooks import Webhook

from tests.needs import eventually, free_port
from tests.programs import example_site, serving, werdykt_server
from tests.server.site import INSULT, THANKS, THREAT
from werdykt.client import Client
from werdykt.moderation.trends import alert_on_spike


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
