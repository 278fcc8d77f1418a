"""Swagger describes everything, and what it says is true."""

import re
import subprocess
import sys
from pathlib import Path

import pytest
from fastapi.routing import iter_route_contexts

from tests.server import tour as tours
from tests.server.site import INSULT
from werdykt.api.openapi import recorded_examples
from werdykt.jobs.messengers import Outcome

ALLOWED = {
    "anybody": {"nobody", "service", "may_decide", "moderator", "admin"},
    "service": {"service", "may_decide", "moderator", "admin"},
    "may_decide": {"may_decide", "admin"},
    "moderator": {"moderator", "admin"},
    "admin": {"admin"},
}


@pytest.fixture(scope="module")
def tour(pipeline, tmp_path_factory):
    with tours.taken(pipeline, tmp_path_factory.mktemp("tour")) as taken:
        yield taken


@pytest.fixture(scope="module")
def document(tour):
    return tour.do("GET /openapi.json")


@pytest.fixture(scope="module")
def operations(document):
    return {
        f"{method.upper()} {path}": operation
        for path, methods in document["paths"].items()
        for method, operation in methods.items()
    }


def undescribed(value, place):
    """The parameters and fields in any part of the document that have no description."""
    if isinstance(value, dict):
        named = value.get("properties", {}) | {p["name"]: p for p in value.get("parameters", ())}
        yield from (
            f"{place}: {name}" for name, part in named.items() if not part.get("description")
        )
        for name, part in value.items():
            if name not in ("example", "examples"):
                yield from undescribed(part, place)


def errors(operation):
    """Each as its status and its code, which is empty where Google's shape has no place for it."""
    text = "\n".join(response["description"] for response in operation["responses"].values())
    return {(int(status), code) for status, code in re.findall(r"(?m)^- (\d+)(?: `(\w+)`)?:", text)}


def examples(body):
    """Each with its schema."""
    for content in body.get("content", {}).values():
        named = [example["value"] for example in content.get("examples", {}).values()]
        for value in [content["example"]] if "example" in content else named:
            yield value, content.get("schema", {})


def test_every_operation_has_a_title_a_text_and_a_described_tag(document, operations):
    tags = {tag["name"] for tag in document["tags"] if tag["description"]}
    assert tags == {op["tags"][0] for path in document["paths"].values() for op in path.values()}
    for route, operation in operations.items():
        assert 0 < len(operation["summary"]) <= 60, route
        assert not operation["description"].startswith("**Role"), route


def test_every_parameter_and_field_is_described(document, operations):
    parts = operations | document["components"]["schemas"]

    assert [gap for name, part in parts.items() for gap in undescribed(part, name)] == []


def test_each_route_admits_the_role_that_it_names_and_no_lower(small_site, operations):
    keys = {role: small_site.key(role, role) for role in ("service", "moderator", "admin")}
    keys |= {"may_decide": small_site.key("site", "service", may_decide=True), "nobody": "x"}

    for route, operation in operations.items():
        method, path = re.sub("{.*?}", "0", route).split()
        statuses = {
            caller: small_site.http.request(
                method, path, params={"ref": "1"}, headers={"Authorization": f"Bearer {key}"}
            ).status_code
            for caller, key in keys.items()
        }
        admitted = {caller for caller, status in statuses.items() if status not in (401, 403)}
        assert admitted == ALLOWED[operation["x-role"]], route


def test_every_error_that_a_route_gave_is_listed(tour, operations):
    for route, status, code in tour.refusals:
        if route in operations:
            listed = errors(operations[route])
            assert (status, code) in listed or (route, status) == ("POST /batch", 400), route


def test_every_error_that_a_route_names_was_given(tour, operations):
    routes = (route for route in iter_route_contexts(tour.site.app.routes) if route.methods)
    named = {
        (f"{min(route.methods)} {route.path_format}", int(status), code)
        for route in routes
        for status, code in re.findall(r"(?m)^ +(\d{3}) (\w+):", route.endpoint.__doc__ or "")
    }

    assert len(named) > 80
    assert {error for error in named - tour.refusals if error[0] in operations} == set()


def test_every_route_has_an_example_that_works(tour, document, operations):
    recorded = recorded_examples()
    assert operations.keys() - tour.examples.keys() == set(), "Add them to tests/server/tour.py"

    outdated = {
        route: faults
        for route, live in tour.examples.items()
        if (faults := list(tours.faults(recorded.get(route, {}), live, document)))
    }

    assert outdated == {}, "Run: python -m tests.server.tour"


def test_every_body_is_shown_by_an_example_that_fits_its_schema(document, operations):
    for route, operation in operations.items():
        # The 503 of /ready has the body of its 200.
        responses = [part for status, part in operation["responses"].items() if status != "503"]
        for part in [operation.get("requestBody", {}), *responses]:
            shown = list(examples(part))
            assert shown or "content" not in part, route
            assert [fault for each in shown for fault in tours.misfits(*each, document)] == [], (
                route
            )


def test_the_examples_of_an_analysis_work(tour, operations):
    for body, _ in examples(operations["POST /analyze-batch"]["requestBody"]):
        assert tour.do("POST /analyze-batch", body)["summary"]["toxic"] == 1


def test_the_document_is_made_only_when_it_is_asked_for(small_site):
    small_site.post(INSULT)
    assert small_site.app.openapi.cache_info().currsize == 0


def test_schemathesis_finds_no_server_error(monkeypatch, site, tmp_path):
    # Its made-up addresses and data sets must not be contacted, so the patches outlast the server.
    monkeypatch.setattr("werdykt.store.webhooks.due", lambda _db: [])
    monkeypatch.setattr("werdykt.jobs.messengers.send", lambda *_: Outcome(False, "Not sent."))
    monkeypatch.setattr("werdykt.moderation.evaluations.NAMES", ())
    site.person("ann")
    case = site.post(INSULT, author="u")
    settings = f'[parameters]\n"path.verdict_id" = "{case}"\n"path.name" = "ann"\n'
    (tmp_path / "schemathesis.toml").write_text(settings)
    command = [Path(sys.executable).with_name("schemathesis"), "run", f"{site.url}/openapi.json"]
    options = "--checks not_a_server_error --phases examples,fuzzing --max-examples 8"
    options += " --seed 1 --suppress-health-check all"

    outcome = subprocess.run(
        [*command, *options.split(), "--header", f"Authorization: Bearer {site.admin_key}"],
        cwd=tmp_path, capture_output=True, text=True, check=False,
    )  # fmt: skip

    assert outcome.returncode == 0, outcome.stdout
