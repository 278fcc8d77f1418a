import re
import stat

import httpx
import pytest

from tests.needs import run
from tests.server.site import INSULT, refused
from werdykt.access.accounts import create_first_key
from werdykt.cli import demo
from werdykt.client import Client
from werdykt.records import Caller
from werdykt.settings import Settings

ROLES = [None, "service", "moderator", "admin"]
LEAST_ROLE = {
    None: "GET /health, GET /ready, GET /$discovery/rest, POST /sessions, POST /batch",
    "service": """POST /analyze-batch, POST /v1alpha1/comments:analyze, POST /v1/moderations,
        POST /v1alpha1/comments:suggestscore, GET /metrics, GET /verdicts/_, DELETE /verdicts/_,
        POST /verdicts/_/disputes, POST /verdicts/_/reports, GET /verdicts/_/statement, GET /events,
        POST /jobs, GET /jobs, GET /jobs/_, DELETE /jobs/_, POST /jobs/_/cancel,
        GET /jobs/_/results, GET /sessions/current, DELETE /sessions/current,
        POST /jobs/preview, POST /sessions/by-key, PUT /sessions/current/password""",
    "moderator": """GET /verdicts/_/claim, PUT /verdicts/_/claim, DELETE /verdicts/_/votes,
        GET /verdicts, GET /queue, POST /queue/claim, POST /queue/votes, GET /reports,
        POST /verdicts/_/votes, POST /verdicts/_/undo, DELETE /verdicts/_/claim, GET /trends,
        GET /verdicts/_/background, GET /hard-cases, GET /rules, GET /sites, POST /evaluations,
        GET /help-lines, GET /transparency, GET /evaluations/sets, POST /evaluations/runs,
        GET /evaluations/runs, GET /evaluations/runs/_, DELETE /evaluations/runs/_,
        POST /evaluations/runs/_/cancel, GET /evaluations/runs/_/report""",
    "admin": """GET /policy, PUT /policy, POST /policy/preview, GET /policy/versions, GET /models,
        GET /policy/versions/_, POST /models, POST /models/rollback, GET /calibration, GET /keys,
        POST /calibration, POST /keys, DELETE /keys/_, GET /users, POST /users, DELETE /users/_,
        GET /authors/_, DELETE /authors/_, GET /webhooks, POST /webhooks, DELETE /webhooks/_,
        GET /webhooks/_/deliveries, PATCH /webhooks/_, PUT /verdicts/_/decision, POST /imports,
        GET /alerts, POST /alerts, POST /alerts/_/test, DELETE /alerts/_, POST /imports/preview,
        PATCH /users/_, GET /learning, PUT /learning/nightly, POST /learning/run,
        DELETE /learning/run, GET /learning/cost, DELETE /learning/judge-labels,
        POST /models/_/restore""",
}
ROUTES = {route.strip(): role for role, routes in LEAST_ROLE.items() for route in routes.split(",")}


def test_every_route_against_every_role(small_site):
    paths = small_site.app.openapi()["paths"]
    assert set(ROUTES) == {
        f"{m.upper()} {re.sub('{.*?}', '_', path)}" for path in paths for m in paths[path]
    }
    headers = {
        role: {"Authorization": f"Bearer {small_site.key(role, role)}"} for role in ROLES[1:]
    }

    for route, least in ROUTES.items():
        for role in ROLES:
            status = small_site.http.request(*route.split(), headers=headers.get(role)).status_code
            allowed = ROLES.index(role) >= ROLES.index(least)
            expected = {200, 204, 400, 404, 409, 422} if allowed else {403 if role else 401}
            assert status in expected, (route, role)


def test_a_service_finds_verdicts_only_by_ref(small_site):
    service = small_site.person("forum", "service")
    case = small_site.post(INSULT, ref="c1")
    assert service.search(ref="c1").items[0].verdict_id == case
    with refused(403):
        service.search(q="idiot")


def test_revoking_the_last_key_does_not_open_the_server(site):
    headers = {"Authorization": f"Bearer {(key := site.key('only', 'admin'))}"}
    assert key.lower() not in site.everything_kept()

    assert site.http.delete("/keys/only", headers=headers).status_code == 204

    assert {site.http.get("/queue", headers=each).status_code for each in (headers, {})} == {401}


def test_a_user_logs_in_until_logged_out_or_revoked(site):
    site.person("somebody")
    site.http.post("/users", json={"name": "ann", "password": "correct horse"}).raise_for_status()
    assert "$argon2id$" in site.everything_kept()
    assert "correct horse" not in site.everything_kept()
    first, second = (Client(site.url, site.api.log_in("ann", "correct horse").token) for _ in "12")

    first.log_out()
    assert second.caller() == Caller(name="ann", role="moderator", site="default")
    site.http.delete("/users/ann")

    for client in (first, second):
        with client, refused(401):
            client.caller()


def test_each_key_has_its_own_rate_limit(open_site):
    site = open_site(rate_limit=2)
    busy, calm = site.person("busy"), site.person("calm")
    busy.queue()
    busy.queue()
    with refused(429, "rate_limited"):
        busy.queue()
    assert calm.queue().items == []


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.example"},
        {"Host": "localhost.other.example"},
        {"Origin": "https://other.example"},
        {"Origin": "null"},
        {"X-Forwarded-For": "192.0.2.1"},
    ],
)
def test_without_keys_only_this_machine_is_served(small_site, headers):
    assert small_site.http.get("/queue", headers=headers).status_code == 403
    small_site.person("ann")
    assert small_site.http.get("/queue", headers=headers).status_code == 200


def test_the_first_key_is_for_its_owners_eyes_only(small_site, tmp_path):
    path = create_first_key(small_site.backend.database, tmp_path)

    assert stat.S_IMODE(path.stat().st_mode) == 0o600
    with Client(small_site.url, path.read_text().strip()) as client:
        assert client.caller().role == "admin"
    assert create_first_key(small_site.backend.database, tmp_path) is None


def test_keys_and_users_from_the_command_line(small_site, tmp_path):
    key = run("keys", "create", "forum", "--role", "service", WERDYKT_HOME=tmp_path).stdout
    run("users", "create", "ann", stdin="correct horse\n", WERDYKT_HOME=tmp_path)
    again = run("keys", "create", "forum", WERDYKT_HOME=tmp_path)

    assert re.fullmatch(r"wk_\S+\n", key)
    assert httpx.get(
        f"{small_site.url}/events", headers={"Authorization": f"Bearer {key.strip()}"}
    ).is_success
    assert small_site.api.log_in("ann", "correct horse").role == "moderator"
    assert (again.returncode, again.stdout) == (2, "")


def test_beside_a_demo_an_account_must_name_its_database(tmp_path):
    with demo.running(Settings.read(home=tmp_path)):
        unsaid = run("users", "create", "ann", stdin="correct horse\n", WERDYKT_HOME=tmp_path)
        run("users", "create", "bob", "--demo", stdin="correct horse\n", WERDYKT_HOME=tmp_path)

    assert (unsaid.returncode, "--no-demo" in unsaid.stderr) == (2, True)
    assert [path.parent.name for path in tmp_path.rglob("*.db")] == ["demo"]
