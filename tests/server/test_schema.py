import subprocess
import sys
from pathlib import Path

from tests.server.site import INSULT
from werdykt.jobs.messengers import Outcome


def test_schemathesis_finds_no_server_error(site, tmp_path, monkeypatch):
    # Its made-up addresses and data sets must not be contacted.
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
