"""A site's past, from the command line and through the API."""

import csv
import io
import json
from collections import Counter

import pytest

from tests.needs import ROOT, eventually, run
from tests.server.site import INSULT, OBELGA, THANKS, THREAT, refused
from werdykt.errors import WerdyktError
from werdykt.files import open_table
from werdykt.jobs import imports
from werdykt.moderation import privacy
from werdykt.moderation.hindsight import best_threshold
from werdykt.moderation.past import PastFile, take_back
from werdykt.moderation.statuses import Statuses
from werdykt.moderation.trends import alert_on_spike
from werdykt.store import search, tables

EXPORTS = ROOT / "tests" / "files" / "exports"


def past(*rows):
    csv.writer(text := io.StringIO()).writerows([("text", "status", "author", "created_at"), *(
        (*row, "2011-05-01T10:00:00") for row in rows
    )])  # fmt: skip
    return text.getvalue().encode()


def imported(site, content, name="past.csv", **options):
    job = site.api.start_import(io.BytesIO(content), name, **options)
    return eventually(lambda: (now := site.api.job(job.id)).state == "done" and now).imported


def count(site, table):
    with site.backend.database.reading() as db:
        return len(db.execute(table.select()).all())


def test_the_past_is_history_and_teaches_but_is_no_work_and_no_news(site):
    content = past(
        *((f"{INSULT} {n}", "trash", "troll") for n in range(25)),
        *((THANKS, "approved", "") for _ in range(110)),
        (THREAT, "approved", ""),
        ("Cheap watches here", "spam", ""),
        (OBELGA, "pending", ""),
        (OBELGA, "archived", ""),
    )

    done = imported(site, content)
    alert_on_spike(site.backend)
    privacy.expire_text(site.backend)

    assert [(each.status, each.meaning) for each in done.statuses] == [
        ("approved", "publish"),
        ("trash", "reject"),
        ("spam", "spam"),
        ("pending", "skip"),
        ("archived", None),
    ]
    assert (done.added, done.known, done.failed) == (137, 0, 0)
    for table in (tables.events, tables.cases, tables.tallies, tables.job_rows):
        assert count(site, table) == 0
    assert site.api.queue().state.decided_today == 0
    with site.backend.database.reading() as db:
        assert Counter(row.decision for row in search.decided(db, 999)) == {
            "toxic": 25,
            "non-toxic": 111,
        }
    assert done.hindsight.actions["reject"] == {"hold": 25}
    assert done.hindsight.actions["publish"] == {"publish": 110, "hold": 1}
    assert done.hindsight.suggested.caught == 1


def test_a_second_run_adds_nothing_brings_back_nothing_erased_and_uses_todays_policy(site):
    content = past((INSULT, "trash", "troll"), (INSULT, "trash", "ann"), (THANKS, "odd", ""))
    imported(site, content)
    site.api.erase_author("troll")
    site.set_policy(reject_from=0.8)

    again = imported(site, content, statuses=["odd=publish"])

    assert (again.added, again.known) == (1, 2)
    assert "troll" not in site.everything_kept()
    assert again.hindsight.actions["reject"] == {"reject": 1}


def test_readers_can_report_the_past_and_the_rest_of_it_can_be_taken_back(site):
    content = f"text;date;status\n{OBELGA};01.03.2019 10:00;ok\n{THANKS};;trash\n ;;ok\n".encode()
    assert imported(site, content).failed == 1
    (old,) = site.api.search(q=OBELGA).items
    assert old.created_at.isoformat() == "2019-03-01T10:00:00+00:00"
    assert site.api.report(old.verdict_id, "r1").needs_review

    assert take_back(site.backend.database, "default") == 1

    assert imported(site, content, statuses=["trash=publish"]).added == 1
    assert site.api.search(q=THANKS).items[0].action == "publish"
    assert site.api.vote(old.verdict_id, "toxic").action == "reject"


def test_an_interrupted_import_goes_on_where_it_stopped(small_site, tmp_path):
    (file := tmp_path / "past.csv").write_bytes(past(*[(THANKS, "approved", "")] * 250))

    def interrupt(_rows):
        raise KeyboardInterrupt

    with open_table(file) as table:
        survey = PastFile.survey(table, "forum", None, ())
        with pytest.raises(KeyboardInterrupt):
            imports.run_here(small_site.backend, survey, "import", interrupt)
        done = imports.run_here(small_site.backend, survey, "import", lambda _rows: None)

    assert (done.known, done.added, count(small_site, tables.verdicts)) == (100, 150, 250)
    assert "forum" in small_site.api.sites()


@pytest.mark.parametrize("export", sorted(EXPORTS.glob("*.xml")), ids=lambda path: path.stem)
def test_a_platforms_ids_become_refs_so_that_the_site_can_go_on_with_them(small_site, export):
    with open_table(export) as table:
        first, second, *_ = (row.comment for row in table if row.cells["status"] == "approved")
    small_site.post(first.text, ref=first.id)

    done = imported(small_site, export.read_bytes(), export.name)

    assert done.known == 1
    (verdict,) = small_site.api.search(ref=second.id).items
    assert [entry.kind for entry in verdict.history] == ["imported"]
    assert small_site.api.decide(verdict.verdict_id, "reject").action == "reject"


@pytest.mark.parametrize(
    ("cells", "meaning"),
    [
        ({"status": "Opublikowany"}, "publish"),
        ({"decyzja": "usunięty"}, "reject"),
        ({"status": "heldForReview"}, "skip"),
        ({"status": 1}, None),
        ({"approved": True}, "publish"),
        ({"is_approved": "0"}, "reject"),
        ({"approved": -1}, None),
        ({"comment_approved": "0"}, "skip"),
        ({"comment_approved": "spam"}, "spam"),
        ({"deleted": "true"}, "reject"),
        ({"deleted": None}, "publish"),
        ({"deleted": True, "isSpam": True}, "spam"),
        ({"deleted": "NULL"}, "publish"),
        ({"approved": 1, "deleted": 1}, "reject"),
        ({"status": "published", "deleted_at": "2019-03-01 10:00"}, "reject"),
        ({"status": "published", "deleted_at": "0000-00-00 00:00:00"}, "publish"),
        ({"status": "published", "deleted_at": "31.12.25 10:00"}, "reject"),
        ({"status": "published", "deleted": "X"}, "reject"),
        ({"status": "published", "deleted": "FAŁSZ"}, "publish"),
        ({"status": "published", "deleted": "moderator"}, None),
        ({"status": "published", "deleted": -1}, None),
        ({"toxic": 1.0}, "reject"),
        ({"toxic": None}, "skip"),
        ({"toxicity": 0.73}, None),
        ({"label": "non-toxic"}, "publish"),
    ],
)
def test_a_status_is_read_by_its_column_and_never_guessed(cells, meaning):
    statuses = Statuses.of(["text", *cells], None, ())
    assert statuses.meaning(statuses.status(cells)) == meaning


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("past.csv", f"ref,text,status\n101.0,{THANKS},approved\n"),
        ("past.csv", f"comment_ID,comment_content,comment_approved\n101.0,{THANKS},1\n"),
        ("past.json", json.dumps([{"ref": 101.0, "text": THANKS, "status": "approved"}])),
    ],
)
def test_an_id_with_a_decimal_point_is_the_comment_that_the_site_sent(small_site, name, content):
    small_site.post(THANKS, ref="101")
    done = imported(small_site, content.encode(), name)
    assert (done.added, done.known) == (0, 1)


def test_an_export_is_known_again_however_its_dates_are_written(small_site):
    def export(date):
        return f"ID;Autor;Treść;Status;Data dodania\n1;u1;{THANKS};approved;{date}\n".encode()

    first = imported(small_site, export("2024-03-01 10:00:10"))
    assert (first.ref_column, first.author_column, first.date_column) == (
        None,
        "Autor",
        "Data dodania",
    )
    for date in ("01.03.2024, 10:00", "1.03.24 10:00", "2024-03-01T11:00+01:00", 1709287210):
        again = imported(small_site, export(date))
        assert (again.added, again.undated) == (0, 0), date
    assert imported(small_site, export("03/01/2024")).undated == 1
    assert len(small_site.api.export_author("u1")) == 2


def test_ids_that_a_spreadsheet_has_rounded_are_refused(small_site):
    with pytest.raises(WerdyktError, match="rounded the ids"):
        imported(small_site, f"ref;text;status\n1,01583E+16;{THANKS};approved\n".encode())


def test_a_corrected_reading_says_that_the_first_still_stands(small_site):
    content = past((THANKS, "1", ""), (INSULT, "2", ""), (OBELGA, "trash", ""))
    assert imported(small_site, content, statuses=["1=reject", "2=publish"]).differing == 0
    assert imported(small_site, content, statuses=["1=publish", "2=reject"]).differing == 2


def test_a_preview_says_how_a_file_would_be_read_and_stores_nothing(small_site):
    content = past((THANKS, "approved", ""), (INSULT, "7", ""), (OBELGA, "8", ""))
    preview = small_site.api.preview_import(io.BytesIO(content), "a.csv", statuses=["7=reject"])

    assert (preview.column, preview.sample) == ("text", THANKS)
    meanings = {each.status: each.meaning for each in preview.plan.statuses}
    assert meanings == {"approved": "publish", "7": "reject", "8": None}
    assert (small_site.api.jobs(), count(small_site, tables.verdicts)) == ([], 0)
    assert imported(small_site, content, statuses=["7=reject"]).statuses == preview.plan.statuses


def test_a_file_without_decisions_is_refused_with_the_remedy(small_site):
    with pytest.raises(WerdyktError, match="--status-column"):
        imported(small_site, b"text\nHello there\n")
    with pytest.raises(WerdyktError, match="--status 1=publish"):
        imported(small_site, past((THANKS, "7", "")))
    with refused(422):
        imported(small_site, past((THANKS, "7", "")), statuses=["7=fine"])
    with pytest.raises(WerdyktError, match="No row has the status"):
        imported(small_site, past((THANKS, "deleted", "")), statuses=["delted=skip"])
    assert small_site.api.jobs() == []


def test_the_threshold_follows_where_a_site_draws_its_line():
    published = Counter({0.1: 900, 0.52: 30})
    assert best_threshold(Counter({0.62: 40, 0.9: 40}), published, 0.8) == 0.6
    assert best_threshold(Counter({0.9: 80}), published, 0.83) == 0.83


def test_the_command_says_what_it_read_and_what_the_policy_would_have_done(tmp_path):
    rows = [{"text": f"{INSULT} {n}", "state": "\x1b[2Jgone"} for n in range(20)]
    rows += [{"text": f"{THANKS} {n}", "state": "approved"} for n in range(20)]
    (file := tmp_path / "past.json").write_text(json.dumps([*rows, {"state": "approved"}]))

    dry = run("import", file, "--dry-run", WERDYKT_HOME=tmp_path / "home")
    assert "not understood" in dry.stdout
    assert not (tmp_path / "home").exists()

    real = run("import", file, "--status", "2Jgone=reject", WERDYKT_HOME=tmp_path / "home")
    assert "default: 40. Stored already: 0. Empty or unreadable: 1." in real.stdout
    assert "holds 100% of the rejected comments and 0.0% of the published" in real.stdout
    assert "\x1b" not in real.stdout
