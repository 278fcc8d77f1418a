"""A program written against commit 2d771ca keeps working. Anything may be added."""

import io
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.release import surface
from tests.release.used import FIXTURES, PASSWORD, token_of
from werdykt.files import open_results, open_table


def recorded(name):
    return json.loads((FIXTURES / name).read_text("utf-8"))


def test_no_route_parameter_or_field_is_lost_or_newly_required(small_site):
    entries, today = recorded("routes.json"), small_site.http.get("/openapi.json").json()
    paths = {path: entry for path, entry in entries.items() if path.startswith("/")}
    schemas = {name.rpartition("/")[2]: entries[name] for name in entries.keys() - paths.keys()}
    for path in filter(lambda path: path.startswith("/v1"), paths):
        # Its document gave these routes Werdykt's own errors, but they answered with the vendor's.
        del paths[path]["post"]["responses"]["4XX"]

    old = surface.Routes(paths, schemas)
    new = surface.Routes(today["paths"], today["components"]["schemas"])

    assert list(surface.breaks(old, new)) == []


def test_no_command_setting_or_python_name_is_lost_or_newly_required():
    old = recorded("surface.json")

    new = surface.commands() | surface.settings() | surface.python(x for x in old if ":" in x)

    assert list(surface.breaks(old, new)) == []


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ({"a": {}}, {}),
        ({}, {"a": {"required": True}}),
        ({"a": {"default": 1}}, {"a": {"default": 2}}),
        ({"a": {"position": 1}}, {"a": {"position": 2}}),
        ({"a": {"always_given": True}}, {"a": {}}),
        ({"a": {"choices": ["x", "y"]}}, {"a": {"choices": ["x"]}}),
        ({"a": {}}, {"a": {"choices": ["x"]}}),
        ({"a": {"gives": ["string"]}}, {"a": {"gives": ["string", "null"]}}),
        ({"a": {"maxLength": 9}}, {"a": {"maxLength": 8}}),
    ],
)
def test_a_loss_is_noticed_and_an_addition_is_allowed(old, new):
    assert len(list(surface.breaks({"owner": old}, {"owner": new}))) == 1
    assert list(surface.breaks({"owner": old}, {"owner": old | {"b": {"default": 0}}})) == []


def test_the_documented_way_to_analyse_a_file_works(pipeline, tmp_path):
    (path := tmp_path / "comments.csv").write_text("id,text\n1,Ty idioto\n")
    stream = io.BytesIO()

    with open_table(path) as table, open_results(stream, "jsonl", table.columns) as write:
        for row in table:
            write(row.cells, pipeline.analyze([row.comment])[0] if row.comment else row.failure())

    assert json.loads(stream.getvalue())["label"] == "toxic"


def test_every_method_of_the_released_client_works(upgraded):
    program = Path(__file__).with_name("old_program.py")

    done = subprocess.run(
        [sys.executable, "-P", program, upgraded.url, token_of("root"), PASSWORD],
        env=os.environ | {"PYTHONPATH": str(FIXTURES / "client.zip")},
        capture_output=True,
        text=True,
        check=False,
    )

    assert done.returncode == 0, done.stderr
