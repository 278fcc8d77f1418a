"""One call of every route, and every error that a route names, on a real server.

The calls are Swagger's examples. After adding or changing one, run `python -m tests.server.tour`.
It records those that are new or outdated; empty `examples.jsonl` first to record them all.
The comments are model-written.
"""

import json
import os
import re
from contextlib import chdir, contextmanager
from functools import partial
from tempfile import TemporaryDirectory
from unittest.mock import patch

from fastapi import FastAPI
from jsonschema import Draft202012Validator

from tests.needs import eventually
from tests.programs import serving
from tests.server.site import INSULT, OBELGA, THANKS, THREAT, Site, Stalling
from werdykt import Pipeline
from werdykt.api.openapi import EXAMPLES, recorded_examples
from werdykt.jobs.messengers import Outcome
from werdykt.moderation import models
from werdykt.settings import Settings

JSON, FORM = "application/json", "multipart/form-data"
PASSWORD = "replace this with your own"
COMMENTS = f"id,text\n1,{OBELGA}\n2,{THANKS}\n"
PAST = f"id,text,status\n1,{OBELGA},rejected\n2,{THANKS},approved\n"
LABELLED = f"text,toxic\n{OBELGA},1\n{INSULT},1\n{THANKS},0\nDzięki za artykuł,0\n"

_SECRET = re.compile(r'(?<=")(wk_|ws_|whsec_)[^"]+|(?<="device": ")[^"]+')
_ID = re.compile(r"\b[0-9a-f]{16,}\b")


class Tour:
    def __init__(self, site):
        self.site, self.examples, self.refusals = site, {}, set()
        self.admin = site.key("admin", "admin")
        self.ania, self.bartek = (site.key(name, "moderator") for name in ("ania", "bartek"))
        self.forum = site.key("forum", "service", "forum", may_decide=True)

    def send(self, route, body=None, *, by=None, query=None, kind=JSON, headers=(), **places):
        method, path = route.split()
        headers = {"Authorization": f"Bearer {by or self.admin}", **dict(headers)}
        if kind == FORM:
            fields = {name: (None, text) for name, text in body.items()}
            sent = {"files": fields | {"file": ("comments.csv", body["file"])}}
        elif kind == JSON:
            sent = {"json": body}
        else:
            sent, headers["Content-Type"] = {"content": body}, kind
        url = path.format(**places)
        return self.site.http.request(method, url, params=query, headers=headers, **sent)

    def do(self, route, body=None, **options):
        reply = self.send(route, body, **options)
        assert reply.is_success, (route, reply.text)
        return _content(reply)

    def show(self, route, body=None, **options):
        """The same, and it becomes the route's example."""
        reply = self.send(route, body, **options)
        assert reply.is_success, (route, reply.text)
        kind = reply.headers.get("content-type", "").partition(";")[0]
        self.examples[route] = {
            "route": route,
            "query": options.get("query", {}),
            "request": {options.get("kind", JSON): body} if body else {},
            "status": reply.status_code,
            "reply": {kind: _shortened(_content(reply))} if reply.content else {},
        }
        return _content(reply)

    def refuse(self, code, route, body=None, **options):
        reply = self.send(route, body, **options)
        assert reply.is_error, (route, code)
        assert f'"{code}"' in reply.text or route == "POST /batch", (route, reply.text)
        self.refusals.add((route, reply.status_code, code))

    def post(self, text, **details):
        batch = {"comments": [{"text": text, **details}]}
        return self.do("POST /analyze-batch", batch, by=self.forum)["results"][0]["verdict_id"]

    def wait(self, route, **places):
        eventually(lambda: self.do(route, **places)["state"] == "done")

    @contextmanager
    def stalled(self):
        """Work on `INSULT` does not finish meanwhile."""
        screen = self.site.backend.preset.screen
        stalling = Stalling(type("Unstalled", (), {"read": staticmethod(screen.read)}), INSULT)
        with patch.object(type(screen), "read", lambda _, *given: stalling.read(*given)):
            try:
                yield
            finally:
                stalling.go.set()


def _content(reply):
    is_json = reply.content and reply.headers["content-type"] == JSON
    return reply.json() if is_json else reply.text


def _shortened(value):
    match value:
        case dict():
            return {name: _shortened(part) for name, part in value.items()}
        case list():
            return [_shortened(item) for item in (value if len(value) <= 5 else value[:2])]
        case str():
            return "".join(value.splitlines(keepends=True)[:24])
    return value


def a_comments_life(t):
    comment = {"text": INSULT, "ref": "forum-9912", "author": "u7", "thread": "t3"}
    analysis = t.show("POST /analyze-batch", {"comments": [comment]}, by=t.forum)
    case = {"verdict_id": analysis["results"][0]["verdict_id"]}
    its, anias = case | {"by": t.forum}, case | {"by": t.ania}
    t.show("GET /verdicts", query={"ref": "forum-9912"}, by=t.forum)
    t.show("GET /verdicts/{verdict_id}", **its)
    t.show("GET /verdicts/{verdict_id}/statement", **its)
    t.show("POST /verdicts/{verdict_id}/reports", {"reporter": "u8", "rule": "toxicity"}, **its)
    t.show("GET /reports")
    t.show("POST /verdicts/{verdict_id}/disputes", {"reason": "It was a joke"}, **its)

    t.show("GET /queue")
    t.show("POST /queue/claim", by=t.ania)
    t.show("GET /verdicts/{verdict_id}/claim", **anias)
    t.show("PUT /verdicts/{verdict_id}/claim", **anias)
    t.show("DELETE /verdicts/{verdict_id}/claim", **anias)
    t.do("POST /verdicts/{verdict_id}/votes", {"label": "unsure"}, **anias)
    t.show("DELETE /verdicts/{verdict_id}/votes", **anias)
    t.show("POST /verdicts/{verdict_id}/votes", {"label": "toxic", "reason": "An insult"}, **anias)
    t.show("GET /events", by=t.forum)
    t.show("GET /hard-cases")
    t.show("GET /authors/{author}", author="u7", query={"site": "forum"})

    other = {"verdict_id": t.post("You are such a stupid idiot", ref="forum-9913", author="u7")}
    t.show("GET /verdicts/{verdict_id}/background", **other)
    t.show("POST /queue/votes", other | {"same": "author", "label": "toxic"}, by=t.ania)
    t.show("POST /verdicts/{verdict_id}/undo", {"reason": "A misclick"}, by=t.ania, **other)
    decision = {"action": "reject", "rule": "toxicity", "moderator": "celina"}
    t.show("PUT /verdicts/{verdict_id}/decision", decision, by=t.forum, **other)
    t.show("GET /trends")
    t.show("GET /transparency", query={"since": "2025-01-01", "until": "2034-12-31"})
    t.show("DELETE /verdicts/{verdict_id}", **its)
    t.show("DELETE /authors/{author}", author="u7", by=t.forum)

    t.refuse(
        "bad_period", "GET /transparency", query={"since": "2026-02-02", "until": "2026-01-01"}
    )
    t.refuse("forbidden", "GET /verdicts", by=t.forum)
    for route in ("GET /events", "DELETE /authors/{author}"):
        t.refuse("forbidden", route, author="u7", query={"site": "default"}, by=t.forum)


def cases_that_refuse(t):
    of_a_case = {
        "GET /claim": None,
        "PUT /claim": None,
        "POST /votes": {"label": "non-toxic"},
        "DELETE /votes": None,
        "POST /undo": None,
        "POST /disputes": None,
        "POST /reports": {"reporter": "u8"},
        "PUT /decision": {"action": "publish"},
        "DELETE /claim": None,
        "GET /background": None,
        "GET /statement": None,
        "GET ": None,
    }
    changes, hearings = list(of_a_case)[:8], list(of_a_case)[:3]

    def on(case, name, body=None, by=None):
        route = name.replace(" ", " /verdicts/{verdict_id}")
        return {"route": route, "body": body or of_a_case[name], "verdict_id": case, "by": by}

    def refuse(code, case, names, by=None):
        for name in names:
            t.refuse(code, **on(case, name, by=by))

    case = t.post(INSULT, ref="edited")
    refuse("nothing_to_undo", case, ["POST /undo"])
    t.do(**on(case, "PUT /claim", by=t.ania))
    refuse("claimed", case, [*hearings, "DELETE /votes"], t.bartek)
    t.do(**on(case, "POST /votes", {"label": "toxic"}, t.ania))
    refuse("decided", case, [*hearings, "DELETE /votes"], t.bartek)
    t.refuse("decision_changed", **on(case, "POST /undo", {"decision_id": 99}))
    t.do(**on(case, "POST /disputes"))
    refuse("own_decision", case, hearings, t.ania)
    t.do(**on(case, "POST /votes", by=t.bartek))
    refuse("own_decision", case, ["POST /undo"], t.ania)
    t.post(THREAT, ref="edited")
    refuse("superseded", case, changes)

    case = t.post(THANKS)
    refuse("not_waiting", case, ["GET /claim", "PUT /claim"])
    refuse("published", case, ["GET /statement"])
    t.do(**on(case, "POST /votes", {"label": "unsure"}, t.ania))
    refuse("escalated", case, hearings, t.bartek)
    bulk = {"verdict_id": case, "same": "text", "label": "toxic"}
    t.refuse("unknown_rule", **on(case, "POST /votes", {"label": "toxic", "rule": "x"}))
    t.refuse("unknown_rule", **on(case, "PUT /decision", {"action": "reject", "rule": "x"}))
    t.refuse("unknown_rule", "POST /queue/votes", bulk | {"rule": "x"})
    t.do("DELETE /verdicts/{verdict_id}", verdict_id=case)
    refuse("erased", case, of_a_case)
    refuse("not_found", "0", of_a_case)
    t.refuse("erased", "POST /queue/votes", bulk)
    t.refuse("not_found", "POST /queue/votes", bulk | {"verdict_id": "0"})


def jobs(t):
    t.show("POST /jobs/preview", {"file": COMMENTS}, kind=FORM)
    job = {"job_id": t.show("POST /jobs", {"file": COMMENTS}, kind=FORM)["id"]}
    t.wait("GET /jobs/{job_id}", **job)
    t.show("GET /jobs")
    t.show("GET /jobs/{job_id}", **job)
    t.show("GET /jobs/{job_id}/results", **job)
    t.show("DELETE /jobs/{job_id}", **job)
    with t.stalled():
        job = {"job_id": t.do("POST /jobs", {"file": LABELLED}, kind=FORM)["id"]}
        t.refuse("job_running", "GET /jobs/{job_id}/results", **job)
        t.show("POST /jobs/{job_id}/cancel", **job)
    t.refuse("bad_input", "POST /jobs", {"file": COMMENTS}, kind=FORM, query={"batch": True})

    t.show("POST /imports/preview", {"file": PAST}, kind=FORM)
    job = {"job_id": t.show("POST /imports", {"file": PAST}, kind=FORM)["id"]}
    t.wait("GET /jobs/{job_id}", **job)
    t.refuse("no_results", "GET /jobs/{job_id}/results", **job)
    for route in ("POST /imports", "POST /imports/preview"):
        t.refuse("unknown_site", route, {"file": PAST, "site": "x"}, kind=FORM)
    with patch("werdykt.store.jobs.keep_loading", return_value=False):  # as after a cancellation
        for route in ("POST /jobs", "POST /imports"):
            t.refuse("upload_stopped", route, {"file": PAST}, kind=FORM)


def evaluations(t):
    start, labelled = "POST /evaluations/runs", {"file": LABELLED}
    t.show("GET /evaluations/sets")
    t.show("POST /evaluations", {"data_set": "smoke"})
    run = {"run_id": t.show(start, labelled, kind=FORM)["id"]}
    t.wait("GET /evaluations/runs/{run_id}", **run)
    t.show("GET /evaluations/runs")
    t.show("GET /evaluations/runs/{run_id}", **run)
    t.show("GET /evaluations/runs/{run_id}/report", **run)
    t.refuse("forbidden", "POST /evaluations/runs/{run_id}/cancel", by=t.ania, **run)
    t.refuse("forbidden", "DELETE /evaluations/runs/{run_id}", by=t.ania, **run)
    t.show("DELETE /evaluations/runs/{run_id}", **run)
    t.refuse("bad_input", "POST /evaluations", {"data_set": "x"})
    t.refuse("bad_input", start, query={"data_set": "x"})
    with t.stalled():
        run = {"run_id": t.do(start, labelled, kind=FORM)["id"]}
        t.refuse("evaluation_running", start, labelled, kind=FORM)
        t.refuse("no_report", "GET /evaluations/runs/{run_id}/report", **run)
        t.show("POST /evaluations/runs/{run_id}/cancel", **run)


def vendors(t):
    analyze, suggest = "POST /v1alpha1/comments:analyze", "POST /v1alpha1/comments:suggestscore"
    asked = {"comment": {"text": INSULT}, "requestedAttributes": {"TOXICITY": {}}}
    scores = {"TOXICITY": {"summaryScore": {"value": 0.9}}}
    suggested = {"comment": {"text": INSULT}, "attributeScores": scores}
    part = f"Content-Type: application/http\nContent-ID: <1>\n\n{analyze}\n\n{json.dumps(asked)}"
    t.show("GET /$discovery/rest", headers={"Host": "localhost:8000"})
    t.show(analyze, asked)
    t.show(suggest, suggested)
    answers = t.show(
        "POST /batch", f"--part\n{part}\n--part--\n", kind="multipart/mixed; boundary=part"
    )
    assert "200 OK" in answers
    t.show("POST /v1/moderations", {"input": INSULT})

    for route, body in ((analyze, asked), (suggest, suggested)):
        t.refuse("COMMENT_EMPTY", route, body | {"comment": {}})
        t.refuse("COMMENT_TOO_LONG", route, body | {"comment": {"text": "a" * 20_481}})
    t.refuse("NO_REQUESTED_ATTRIBUTES", analyze, asked | {"requestedAttributes": {}})
    t.refuse("LANGUAGE_NOT_SUPPORTED_BY_ATTRIBUTE", analyze, asked | {"languages": ["de"]})
    t.refuse("INVALID_REQUEST", analyze, asked | {"requestedAttributes": {"X": {}}})
    t.refuse("INVALID_REQUEST", suggest, suggested | {"attributeScores": {"TOXICITY": {}}})
    t.refuse("bad_batch", "POST /batch", "", kind="text/plain")
    t.refuse("unsupported_input", "POST /v1/moderations", {"input": [{"type": "image_url"}]})


def policy(t):
    t.show("GET /rules")
    t.show("GET /help-lines")
    t.show("GET /policy")
    t.show("POST /policy/preview", {"hold_from": 0.7, "reject_from": 0.95})
    t.show("PUT /policy", {"hold_from": 0.7, "block": ["kasyn* => spam"]})
    t.show("GET /policy/versions")
    t.show("GET /policy/versions/{version}", version=1)
    t.refuse("policy_changed", "PUT /policy", {"version": 0})
    t.refuse("not_found", "GET /policy/versions/{version}", version=99)
    for route in ("PUT /policy", "POST /policy/preview"):
        t.refuse("bad_entry", route, {"block": ["kasyn* => x"]})


def learning(t):
    def decide(comments):
        for text, label in comments:
            t.do("POST /verdicts/{verdict_id}/votes", {"label": label}, verdict_id=t.post(text))

    t.refuse("bad_input", "POST /models")
    t.refuse("bad_input", "POST /learning/run")
    t.refuse("no_site_model", "POST /models/rollback")
    t.refuse("audit_too_small", "POST /calibration")
    t.do("PUT /policy", {"audit_share": 0})
    things = ("article", "answer", "photo", "recipe", "review", "story", "chart", "map")
    decide((f"Only a total glorp would post this {thing}", "toxic") for thing in things)
    decide((f"Thank you for posting this {thing}", "non-toxic") for thing in things)
    t.show("POST /models")
    t.show("GET /models")
    t.show("POST /models/rollback", query={"version": 1})
    t.refuse("not_in_force", "POST /models/rollback", query={"version": 1})
    t.refuse("not_restorable", "POST /models/{version}/restore", version=9)
    put_back = partial(models.restore, t.site.backend, 1)
    with patch("werdykt.turns.stop_if_abandoned", put_back):  # as another admin might
        t.refuse("model_changed", "POST /models")
    t.show("POST /models/{version}/restore", version=1)
    t.show("PUT /learning/nightly", {"nightly": False})
    t.show("GET /learning")
    with patch("werdykt.jobs.learning._Attendance.attend"):
        t.show("POST /learning/run")
        t.refuse("learning_already", "POST /learning/run")
        t.show("DELETE /learning/run")
    t.show("DELETE /learning/judge-labels")
    t.do("POST /models/rollback")
    t.do("PUT /policy", {"audit_share": 1})
    for text, label in ((INSULT, "toxic"), (THANKS, "non-toxic")):
        decide((f"{text}, number {number}", label) for number in range(20))
    t.show("POST /calibration")
    t.show("GET /calibration")


def teaching(t):
    routes, some = ("GET /learning/cost", "POST /learning/run"), {"from_judge": 500}
    for route in routes:
        t.refuse("no_judge", route, query=some)
    never_sent = "text\nHis PESEL is 44051401359\n"
    job = t.do("POST /jobs", {"file": never_sent}, kind=FORM)["id"]
    t.wait("GET /jobs/{job_id}", job_id=job)
    t.do("PUT /policy", {"audit_share": 0})
    t.do("POST /analyze-batch", {"texts": [f"{THANKS}, part {n}" for n in range(10)]})
    backend = t.site.backend
    gemini = Settings.read(home=backend.settings.home, judge="gemini", google_api_key="unused")
    with patch.object(backend, "settings", gemini):
        t.show("GET /learning/cost", query=some)
        for route in routes:
            t.refuse("not_found", route, query=some | {"job": 0})
            t.refuse("nothing_to_label", route, query=some | {"job": job})


def access(t):
    t.show("POST /keys", {"name": "news", "role": "service", "site": "news"})
    t.show("GET /keys")
    t.show("GET /sites")
    t.show("DELETE /keys/{name}", name="news")
    celina = {"name": "celina", "password": PASSWORD}
    t.show("POST /users", celina | {"role": "moderator"})
    t.show("GET /users")
    session = t.show("POST /sessions", celina)["token"]
    t.show("GET /sessions/current", by=session)
    change = {"old": PASSWORD, "new": "and this with a new one"}
    session = t.show("PUT /sessions/current/password", change, by=session)["token"]
    t.show("PATCH /users/{name}", {"role": "admin"}, name="celina")

    t.refuse("own_role", "PATCH /users/{name}", {"role": "moderator"}, name="celina", by=session)
    t.refuse("not_a_key", "POST /sessions/by-key", by=session)
    t.refuse("bad_login", "PUT /sessions/current/password", change, by=session)
    t.refuse("bad_role", "POST /keys", {"name": "x", "role": "admin", "may_decide": True})
    for route in ("POST /keys", "POST /users"):
        t.refuse("name_taken", route, celina)
        t.refuse("bad_name", route, celina | {"name": "/"})
    for code, password in (("weak_password", "short"), ("bad_password", "\t" * 10)):
        t.refuse(code, "POST /users", celina | {"password": password})
        t.refuse(code, "PATCH /users/{name}", {"password": password}, name="celina")
        t.refuse(code, "PUT /sessions/current/password", change | {"new": password})
    for route in ("DELETE /keys/{name}", "DELETE /users/{name}", "PATCH /users/{name}"):
        t.refuse("not_found", route, {}, name="x")
    t.refuse("bad_login", "POST /sessions", celina)
    eventually(lambda: t.send("POST /sessions", celina).status_code == 429)
    t.refuse("rate_limited", "POST /sessions", celina)

    t.show("DELETE /sessions/current", by=session)
    t.show("DELETE /users/{name}", name="celina")
    t.show("POST /sessions/by-key", by=t.ania)
    t.show("GET /health")
    t.show("GET /ready")
    t.show("GET /metrics")


def webhooks_and_alerts(t):
    receiver = FastAPI()
    receiver.post("/")(lambda: None)
    with serving(receiver) as url:
        hook = {"webhook": t.do("POST /webhooks", {"url": url, "site": "forum"})["id"]}
        t.do("DELETE /verdicts/{verdict_id}", verdict_id=t.post(THANKS))
        eventually(lambda: t.do("GET /webhooks/{webhook}/deliveries", **hook)["items"])
        t.show("GET /webhooks/{webhook}/deliveries", **hook)
        t.show("DELETE /webhooks/{webhook}", **hook)

    # The examples' addresses are made up, and must not be contacted.
    with patch("werdykt.store.webhooks.due", return_value=[]):
        new = {"url": "https://forum.example/werdykt", "events": ["verdict.*"]}
        hook = {"webhook": t.show("POST /webhooks", new)["id"]}
        t.show("GET /webhooks")
        t.show("PATCH /webhooks/{webhook}", {"disabled": True}, **hook)
        t.refuse("unknown_site", "POST /webhooks", new | {"site": "x"})
        t.refuse("unknown_event", "POST /webhooks", new | {"events": ["x"]})
        t.refuse("unknown_event", "PATCH /webhooks/{webhook}", {"events": ["x"]}, **hook)
        t.do("DELETE /webhooks/{webhook}", **hook)
    with patch("werdykt.jobs.messengers.send", return_value=Outcome(True, None)) as send:
        new = {"url": "mailtos://werdykt:PASSWORD@forum.example?to=ania@forum.example"}
        channel = {"channel": t.show("POST /alerts", new | {"language": "pl"})["id"]}
        t.show("GET /alerts")
        t.show("POST /alerts/{channel}/test", **channel)
        send.return_value = Outcome(False, "It was refused.")
        t.refuse("not_delivered", "POST /alerts/{channel}/test", **channel)
        t.refuse("bad_channel", "POST /alerts", {"url": "x"})
        t.refuse("unknown_site", "POST /alerts", new | {"site": "x"})
        t.show("DELETE /alerts/{channel}", **channel)


def shared_errors(t):
    t.refuse("unauthorized", "GET /queue", by="wk_wrong")
    t.refuse("forbidden", "GET /queue", by=t.forum)
    t.refuse("invalid_request", "GET /queue", query={"limit": 0})
    t.refuse("unknown_site", "GET /queue", query={"site": "x"})
    t.refuse("no_file", "POST /jobs")
    t.refuse("bad_input", "POST /jobs/preview", {"file": COMMENTS, "column": "x"}, kind=FORM)
    t.refuse("too_many_values", "POST /analyze-batch", [0] * 200_000)
    t.refuse("not_found", "GET /jobs/{job_id}", job_id=0)
    t.refuse("not_found", "GET /evaluations/runs/{run_id}", run_id=0)
    t.refuse("not_found", "DELETE /webhooks/{webhook}", webhook=0)
    t.refuse("not_found", "DELETE /alerts/{channel}", channel=0)
    once = {"headers": {"Idempotency-Key": "1"}}
    t.do("POST /v1/moderations", {"input": THANKS}, **once)
    t.refuse("key_reused", "POST /v1/moderations", {"input": INSULT}, **once)


@contextmanager
def taken(pipeline, home):
    with Site.running(pipeline, home=home, rate_limit=100_000) as site:
        tour = Tour(site)
        for part in (
            a_comments_life,
            cases_that_refuse,
            jobs,
            evaluations,
            vendors,
            policy,
            learning,
            teaching,
            access,
            shared_errors,
            webhooks_and_alerts,
        ):
            part(tour)
        yield tour


def faults(recorded, live, document):
    """Why a recorded example is not true of today's server. Scores and times may differ."""
    for part in ("query", "request", "status"):
        if _ID.sub("", json.dumps(recorded.get(part))) != _ID.sub("", json.dumps(live[part])):
            yield f"its {part} differs"
            return
    method, path = live["route"].split()
    operation = document["paths"][path][method.lower()]
    declared = {
        "request": operation.get("requestBody"),
        "reply": operation["responses"][str(live["status"])],
    }
    for part, described in declared.items():
        for kind, body in recorded[part].items():
            yield from misfits(body, described["content"][kind].get("schema", {}), document)
    if lost := _fields(recorded["reply"]) - _fields(live["reply"]):
        yield f"its reply has {lost}"


def misfits(value, schema, document):
    validator = Draft202012Validator(schema | {"components": document["components"]})
    return [error.message for error in validator.iter_errors(value)]


def _fields(reply):
    return set(reply.get(JSON, ()))


def record():
    for name in [name for name in os.environ if name.startswith("WERDYKT_")]:
        del os.environ[name]
    with TemporaryDirectory() as home, chdir(home), taken(Pipeline.load("builtin"), home) as tour:
        old = recorded_examples()
        with patch("werdykt.api.openapi.recorded_examples", dict):
            document = tour.site.app.openapi()
    lines = []
    for route, live in sorted(tour.examples.items()):
        outdated = any(faults(old.get(route, {}), live, document))
        line = json.dumps(live if outdated else old[route], ensure_ascii=False)
        lines.append(_SECRET.sub(r"\1…", line) + "\n")
    EXAMPLES.write_text("".join(lines), "utf-8")


if __name__ == "__main__":
    record()
