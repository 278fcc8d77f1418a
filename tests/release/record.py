"""Make the fixtures: `python -m tests.release.record CHECKOUT`, a checkout of commit 2d771ca.

It needs PostgreSQL with its `pg_dump`. Every comment here is model-written.
"""

import hashlib
import json
import os
import sqlite3
import subprocess
import sys
import time
import zipfile
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

import httpx

from tests.needs import eventually
from tests.programs import postgresql, werdykt_server
from tests.release import used
from tests.release.used import FIXTURES, PASSWORD, TOO_LONG, ask, token_of

PYTHON = [sys.executable, "-P"]  # so that PYTHONPATH chooses the code, and not the folder
CLIENT = ("__init__", "client", "errors", "records", "verdict", "pipelines/__init__",
          "pipelines/policy")  # fmt: skip
ROLES = {"root": "admin", "forum": "service", "anna": "moderator", "retired": "service"}
HOUSEKEEPING = 16  # seconds within which the release has kept house once
UPLOAD = """id,text,author,note
1,Ty głupi idioto,u20,"a, b"
2,Thanks for the recipe,u21,=1+1
3,,u22,no text
4,Please forget this row,leaver,erased
"""


class Forum:
    """A site, its readers and its moderators, at work on the release."""

    def __init__(self, url):
        self.url, self.tokens, self.ids = url, {}, {}

    def call(self, who, method, path, **options):
        headers = {"Authorization": f"Bearer {self.tokens[who]}"} if self.tokens else {}
        headers |= options.pop("headers", {})
        response = httpx.request(method, self.url + path, headers=headers, timeout=120, **options)
        assert response.is_success, response.text
        return response.json() if response.content else None

    def get(self, path):
        return self.call("root", "GET", path)

    def post(self, name, text, **details):
        body = {"comments": [{"text": text, **details}]}
        (verdict,) = self.call("forum", "POST", "/analyze-batch", json=body)["results"]
        self.ids[name] = verdict["verdict_id"]
        return verdict

    def act(self, who, name, what, **body):
        return self.call(who, "POST", f"/verdicts/{self.ids[name]}/{what}", json=body)

    def set_policy(self, **changes):
        self.call("root", "PUT", "/policy", json=self.get("/policy") | changes)


def open_accounts(forum):
    for name, role in ROLES.items():
        made = forum.call("root", "POST", "/keys", json={"name": name, "role": role})
        forum.tokens[name] = made["token"]
    forum.call("root", "DELETE", "/keys/retired")
    user = {"name": "bartek", "password": PASSWORD}
    forum.call("root", "POST", "/users", json=user)
    forum.tokens["bartek"] = forum.call("root", "POST", "/sessions", json=user)["token"]


def let_a_case_expire(forum):
    forum.set_policy(audit_share=0, wait_hours=0.0001)
    assert forum.post("expired", "Shut up, you moron", ref="1", author="u1")["action"] == "hold"
    eventually(lambda: not forum.get("/queue")["items"])
    forum.set_policy(wait_hours=72, appeal_address="odwolania@example.org")


def teach_an_insult(forum):
    remarks = ("The {} is a zorblat", "What a zorblat that {} is", "Typical zorblat, this {}")
    subjects = ("author", "mayor", "referee", "driver", "editor", "coach", "seller", "writer")
    for place, subject in enumerate(subjects):
        forum.post("taught", remarks[place % len(remarks)].format(subject))
        forum.act("anna", "taught", "votes", label="toxic")
    assert forum.call("root", "POST", "/models")["active"]


def comment(forum):
    forum.post("published_en", "Thanks for the helpful article", id=7, ref="2", author="u2",
               thread="t1", url="https://example.org/t1#2", context="Here is my guide.",
               created_at="2026-01-02T03:04:05+01:00")  # fmt: skip
    forum.post("published_pl", "Dziękuję, świetny przepis na żurek 🙂", ref="3", language="pl")
    forum.post("held_en", "You are a stupid idiot", ref="4", author="u1", thread="t1")
    forum.post("held_pl", "Ty głupi idioto", ref="5", author="u3", thread="t2")
    forum.post("threat", "I will find you and kill you, you are dead", ref="6", author="u4")
    forum.post("nul", "Before\0after, with 'quotes', a \\ and\na second line", ref="7")
    assert forum.post("too_long", TOO_LONG, ref="8")["error"]
    doubt = forum.post("doubt", "Bredzisz jak zwykle", ref="9", author="u5")
    assert (doubt["action"], doubt["needs_review"]) == ("publish", True), doubt
    forum.set_policy(audit_share=1)
    forum.post("audit", "The bus leaves at seven on Sundays", ref="10")
    forum.set_policy(audit_share=0, block=["kasyno", "a$$", "c++", "$$$", "buy now"])
    forum.set_policy(allow=["Scunthorpe", "c#", "żółć", "***"], rank_by="toxicity")
    assert forum.post("blocked", "Najlepsze kasyno w sieci", ref="11")["action"] == "hold"

    forum.post("before_edit", "I like this town", ref="12", author="u6")
    forum.post("edited", "I like this town, you stupid idiot", ref="12", author="u6")
    forum.post("before_anonymous_edit", "See you at the market", ref="13", author="u7")
    forum.post("anonymous_edit", "See you at the market on Friday", ref="13")

    key = {"Idempotency-Key": used.RETRY_KEY}
    first_try = forum.call("forum", "POST", "/analyze-batch", json=used.RETRIED, headers=key)
    forum.ids["retried"] = first_try["results"][0]["verdict_id"]


def moderate(forum):
    forum.post("rejected", "Zamknij się, debilu", ref="20", author="u3")
    forum.act("anna", "rejected", "votes", label="toxic", reason="Obelga")
    forum.post("approved", "I was such an idiot to miss that", ref="21")
    forum.act("bartek", "approved", "votes", label="non-toxic")
    forum.post("spam", "Cheap watches at my shop, come and see", ref="22", author="u8")
    forum.act("anna", "spam", "votes", label="toxic", rule="spam")

    forum.post("approved_threat", "I will kill you in the next round, you are dead", ref="23")
    forum.post("undone_threat", "I will find you and kill you.", ref="24")
    for name in ("approved_threat", "undone_threat"):
        assert "threat" in reasons(forum.get(f"/verdicts/{forum.ids[name]}"))
        forum.act("anna", name, "votes", label="non-toxic")
    assert reasons(forum.act("anna", "undone_threat", "undo", reason="Misread")) == ["undone"]

    forum.post("disputed", "Co za kretyn to wymyślił", ref="25", author="u9")
    forum.act("forum", "disputed", "disputes", reason="To był żart", label="non-toxic")
    forum.post("appealed", "Only a moron would write this", ref="26", author="u10")
    forum.act("anna", "appealed", "votes", label="toxic")
    assert "appeal" in reasons(forum.act("forum", "appealed", "disputes", reason="A joke")["after"])

    forum.post("reported", "The meeting has moved to the library", ref="27")
    for reader in ("r1", "r2", "r3"):
        forum.act("forum", "reported", "reports", reporter=reader)
    forum.act("forum", "published_pl", "reports", reporter="r1")

    forum.set_policy(votes_needed=2)
    forum.post("half_voted", "You are a pathetic loser", ref="28")
    forum.act("anna", "half_voted", "votes", label="toxic")
    forum.post("escalated", "Ale z ciebie baran", ref="29")
    forum.act("anna", "escalated", "votes", label="toxic")
    forum.act("bartek", "escalated", "votes", label="non-toxic")


def reasons(verdict):
    return [reason["code"] for reason in verdict["review_reasons"]]


def upload_and_erase(forum):
    job = forum.call("forum", "POST", "/jobs", files={"file": ("comments.csv", UPLOAD)})
    forum.ids["job"] = job["id"]
    eventually(lambda: forum.get(f"/jobs/{job['id']}")["state"] == "done")
    forum.post("erased", "Please forget that I wrote this", ref="30", author="leaver")
    assert forum.call("root", "DELETE", "/authors/leaver")["erased"] == 1


def calibrate(forum):
    forum.set_policy(audit_share=1, votes_needed=1)
    for text, label in (("You idiot", "toxic"), ("Nice photo", "non-toxic")):
        batch = forum.call("forum", "POST", "/analyze-batch", json={"texts": [text] * 20})
        vote = {"verdict_id": batch["results"][0]["verdict_id"], "same": "text", "label": label}
        forum.call("anna", "POST", "/queue/votes", json=vote)
    forum.call("root", "POST", "/calibration")
    forum.set_policy(audit_share=0, votes_needed=2)


def read_back(forum):
    job = f"/jobs/{forum.ids['job']}"
    versions = range(forum.get("/policy")["version"] + 1)
    statements = ("held_pl", "threat", "blocked", "rejected", "spam")
    paths = [
        *(f"/verdicts/{id_}" for name, id_ in forum.ids.items() if name != "job"),
        *(f"/verdicts/{forum.ids[name]}/statement" for name in statements),
        *(f"/policy/versions/{version}" for version in versions),
        f"/verdicts/{forum.ids['held_en']}/background",
        *("/verdicts?limit=2", "/verdicts?ref=12", "/verdicts?q=ZUREK", "/authors/u3"),
        *("/queue?overflow=true", "/reports", "/events", "/trends", "/hard-cases"),
        *("/policy", "/policy/versions", "/rules", "/models", "/calibration", "/keys", "/users"),
        *("/webhooks", "/webhooks/1/deliveries", "/jobs", job, f"{job}/results"),
    ]
    headers = {"Authorization": f"Bearer {forum.tokens['root']}"}
    with httpx.Client(base_url=forum.url, headers=headers) as http:
        return {path: ask(http, path) for path in paths}


def record_database(kind, url, dump):
    with (
        used.listening(refusals=1) as listener,
        werdykt_server(command=[*PYTHON, "-m", "werdykt"], WERDYKT_DATABASE_URL=url) as server,
    ):
        open_accounts(forum := Forum(server.url))
        secret = forum.call("root", "POST", "/webhooks", json={"url": listener.url})["secret"]
        steps = let_a_case_expire, teach_an_insult, comment, moderate, upload_and_erase, calibrate
        for step in steps:
            step(forum)
        body = {"texts": [used.LEARNED], "store": False}
        (learned,) = forum.call("forum", "POST", "/analyze-batch", json=body)["results"]
        time.sleep(HOUSEKEEPING)  # for the last deliveries, and any alert
        answers, openapi = read_back(forum), forum.get("/openapi.json")
    notes = {"at": datetime.now(UTC).isoformat(), "ids": forum.ids, "learned": learned} | answers

    stand_ins = {
        secret: used.WEBHOOK_SECRET,
        listener.url: used.WEBHOOK_MARK,
        TOO_LONG: used.TOO_LONG_MARK,
        **{digest(token): digest(token_of(name)) for name, token in forum.tokens.items()},
    }
    for suffix, text in (("sql", dump(url)), ("json", an_entry_a_line(notes))):
        (FIXTURES / f"{kind}.{suffix}").write_text(replaced(text, stand_ins), "utf-8")
    return openapi


def replaced(text, stand_ins):
    for real, stand_in in stand_ins.items():
        text = text.replace(real, stand_in)
    return text


def digest(token):
    return hashlib.sha256(token.encode()).hexdigest()


def dump_sqlite(url):
    with closing(sqlite3.connect(url.removeprefix("sqlite:///"))) as db:
        return "\n".join(db.iterdump()) + "\n"


def dump_postgresql(url):
    """Plain statements, without the settings and psql commands that tie a dump to a version."""
    command = ["pg_dump", "--inserts", "--no-owner", "--no-privileges", url]
    lines = subprocess.check_output(command, encoding="utf-8").splitlines()
    return "".join(f"{x}\n" for x in lines if x and not x.startswith(("--", "SET ", "\\")))


def an_entry_a_line(entries):
    lines = (json.dumps({k: v}, ensure_ascii=False)[1:-1] for k, v in entries.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def record_surface(openapi):
    routes = openapi["paths"] | {
        f"#/components/schemas/{name}": schema
        for name, schema in openapi["components"]["schemas"].items()
    }
    (FIXTURES / "routes.json").write_text(an_entry_a_line(routes), "utf-8")
    names = subprocess.check_output([*PYTHON, Path(__file__).with_name("surface.py")])
    (FIXTURES / "surface.json").write_text(an_entry_a_line(json.loads(names)), "utf-8")


def record_client(checkout):
    with zipfile.ZipFile(FIXTURES / "client.zip", "w") as archive:
        for name in (f"werdykt/{module}.py" for module in CLIENT):
            source = (checkout / name).read_bytes()
            archive.writestr(zipfile.ZipInfo(name), source, zipfile.ZIP_DEFLATED)


def main(checkout):
    for name in [name for name in os.environ if name.startswith("WERDYKT_")]:
        del os.environ[name]
    with TemporaryDirectory() as home, postgresql() as new_database:
        os.chdir(home)  # away from any .env
        os.environ |= {"PYTHONPATH": str(checkout), "WERDYKT_HOME": home}
        record_client(checkout)
        record_surface(record_database("sqlite", f"sqlite:///{home}/werdykt.db", dump_sqlite))
        record_database("postgresql", new_database(), dump_postgresql)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
