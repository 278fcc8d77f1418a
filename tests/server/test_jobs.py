import io
import json

import openpyxl

from tests.needs import WERDYKT, eventually
from tests.programs import Program, redis_server, werdykt_server
from tests.server.site import OBELGA, THANKS, refused
from werdykt.client import Client


def numbered(rows):
    return io.BytesIO(
        "".join(json.dumps({"id": n, "text": f"{THANKS} {n}"}) + "\n" for n in range(rows)).encode()
    )


def finished(api, job):
    return eventually(lambda: (now := api.job(job.id)).state != "running" and now, 240)


def results(api, job):
    return [json.loads(line) for line in api.job_results(job.id).splitlines()]


def test_a_polish_excel_file_comes_back_with_its_columns(site):
    sheet = f"Raport\r\n\r\nnr;Treść\r\n1;{OBELGA}\r\n2;a;b;c\r\n3;=1+1\r\n".encode("cp1250")

    job = finished(site.api, site.api.start_job(io.BytesIO(sheet), "żółć.csv"))

    assert (job.state, job.total, job.done, job.failed) == ("done", 3, 3, 1)
    rows = list(
        openpyxl.load_workbook(io.BytesIO(site.api.job_results(job.id, "xlsx"))).active.values
    )
    assert [row[:3] for row in rows[:2]] == [("nr", "Treść", "label"), ("1", OBELGA, "toxic")]
    assert [result["error"] and result["error"]["code"] for result in results(site.api, job)] == [
        None,
        "bad_row",
        None,
    ]
    assert site.api.search().items == []


def test_results_are_told_in_their_readers_language(site):
    sheet = f"nr;text\n1;{THANKS}\n2;a;b;c\n".encode()
    job = finished(site.api, site.api.start_job(io.BytesIO(sheet), "a.csv"))

    fine, bad = map(json.loads, site.api.job_results(job.id, explain_in="pl").splitlines())

    (asked_in_polish,) = site.api.analyze([THANKS], explain_in="pl", store=False).results
    assert fine["rationale"] == asked_in_polish.rationale != results(site.api, job)[0]["rationale"]
    assert bad["error"]["message"].startswith("Wiersz 3: ")


def test_an_ambiguous_file_is_refused_with_its_cause(small_site):
    response = small_site.http.post("/jobs", files={"file": ("a.csv", b"one,two\na,b\n")})
    assert (response.status_code, "column" in response.json()["detail"]) == (422, True)
    assert small_site.api.jobs() == []


def test_a_cancelled_job_marks_the_rows_that_it_did_not_reach(site):
    job = site.api.start_job(numbered(3000), "a.jsonl")
    with refused(409, "job_running"):
        site.api.job_results(job.id)

    assert site.api.cancel_job(job.id).state == "cancelled"

    rows = results(site.api, job)
    assert (len(rows), rows[-1]["error"]["code"], rows[-1]["action"]) == (
        3000,
        "not_analysed",
        "hold",
    )
    site.api.delete_job(job.id)
    assert THANKS.lower() not in site.everything_kept()


def test_a_job_belongs_to_its_key_and_a_retry_makes_no_second_one(small_site):
    stranger = small_site.person("stranger", "service")
    first, second = (
        small_site.http.post(
            "/jobs", files={"file": ("a.txt", b"Hello")}, headers={"Idempotency-Key": "k"}
        ).json()
        for _ in "12"
    )
    assert [job.id for job in small_site.api.jobs()] == [first["id"]] == [second["id"]]
    with refused(404):
        stranger.job(first["id"])


def test_a_job_resumes_after_the_server_is_killed(tmp_path):
    with (
        werdykt_server(WERDYKT_HOME=tmp_path, WERDYKT_JOB_LEASE_SECONDS=2) as server,
        Client(server.url) as api,
    ):
        job = api.start_job(numbered(400), "a.jsonl")
        eventually(lambda: api.job(job.id).done)
        server.kill()
        server.start()

        assert finished(api, job).done == 400
        assert [row["id"] for row in results(api, job) if row["label"]] == list(range(400))


def test_each_row_has_one_result_though_a_worker_is_killed_and_redis_restarts(
    new_postgresql_database,
):
    with redis_server() as redis:
        shared = {
            "WERDYKT_DATABASE_URL": new_postgresql_database(),
            "WERDYKT_BROKER_URL": redis.url,
            "WERDYKT_JOB_LEASE_SECONDS": 3,
            "WERDYKT_THREADS": 1,
        }
        doomed, survivor = (Program([*WERDYKT, "worker"], environment=shared) for _ in "12")
        with doomed, survivor, werdykt_server(**shared) as server, Client(server.url) as api:
            job = api.start_job(numbered(1000), "a.jsonl")
            eventually(lambda: api.job(job.id).done)
            doomed.kill()
            redis.kill()
            assert api.job(job.id).state == "running"
            assert api.analyze([OBELGA]).results[0].label == "toxic"
            redis.start()

            assert finished(api, job).done == 1000
            assert [row["id"] for row in results(api, job) if row["label"]] == list(range(1000))


def test_with_redis_a_rate_limit_holds_across_servers(open_site):
    with redis_server() as redis:
        one, two = (open_site(broker_url=redis.url, rate_limit=2) for _ in "12")
        headers = {"Authorization": f"Bearer {one.key('forum', 'service')}"}
        assert [
            site.http.get("/events", headers=headers).status_code for site in (one, two, one)
        ] == [200, 200, 429]


def test_a_job_says_which_column_it_read_and_numbers_its_results(site):
    file = "Raport\n\nKomentarze;Treść\n3;Ty głupi idioto\n5;Dzwoń do niego: 601 234 987\n"
    job = site.api.start_job(io.BytesIO(file.encode()), "a.csv")
    done = eventually(lambda: (now := site.api.job(job.id)).state == "done" and now)

    assert (job.column, job.sample) == (done.column, done.sample) == ("Treść", "Ty głupi idioto")
    assert done.skipped
    lines = site.api.job_results(job.id, "csv").decode().splitlines()
    assert [line.split(";")[-2:] for line in lines] == [
        ["findings", "source_row"],
        ["", "4"],
        ["personal_data: Zawiera numer telefonu.", "5"],
    ]
