"""A database that commit 2d771ca has used opens whole, and work on it goes on."""

import json

import standardwebhooks

from tests.needs import eventually
from tests.release.used import LEARNED, PASSWORD, RETRIED, RETRY_KEY, WEBHOOK_SECRET, ask

OF_THE_DAY = {"decided_today", "rising"}  # midnight changes these
OF_THE_ENCODER = {"/models", "/calibration"}  # a release with a new one learns these again
UNORDERED = {"review_reasons": "code"}  # lists that may gain entries, and what names an entry


def differences(old, new, place=""):
    """Where `new` does not say all that `old` said. It may say more."""
    if isinstance(old, dict) and isinstance(new, dict):
        for name in sorted(old.keys() - OF_THE_DAY):
            if name not in new:
                yield f"{place}.{name} is gone"
            elif key := UNORDERED.get(name):
                yield from differences(by(key, old[name]), by(key, new[name]), f"{place}.{name}")
            else:
                yield from differences(old[name], new[name], f"{place}.{name}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for at, pair in enumerate(zip(old, new, strict=True)):
            yield from differences(*pair, f"{place}[{at}]")
    elif old != new:
        yield f"{place} was {old!r:.200}, and is {new!r:.200}"


def by(key, items):
    return {item[key]: item for item in items}


def survives(table, old, new):
    if table == "cases":  # a migration may renumber the tiers, and add reasons
        if any(reason not in new["reasons"] for reason in old["reasons"]):
            return False
        old = {column: old[column] for column in old.keys() - {"tier", "reasons"}}
    return old.items() <= new.items()


def ok(response):
    assert response.is_success, response.text
    return response.json() if response.content else None


def test_every_row_keeps_its_values(used, open_site):
    before = used.tables()
    del before["alembic_version"]

    open_site(database_url=used.url)

    after = used.tables()
    lost = [
        (table, old)
        for table, rows in before.items()
        for old in rows
        if not any(survives(table, old, new) for new in after.get(table, ()))
    ]
    assert lost == []
    assert {table for table, rows in before.items() if not rows} == {"job_chunks", "spending"}


def test_the_server_says_all_that_the_release_said(used, caller):
    root = caller("root")
    then = {path: used.answers[path] for path in used.answers.keys() - OF_THE_ENCODER}
    today = {path: ask(root, path) for path in then}

    for answers in (then, today):  # the queue's order may change
        queue = answers["/queue?overflow=true"]["body"]
        queue["items"] = by("verdict_id", queue["items"])
    assert list(differences(then, today)) == []


def test_keys_and_passwords_open_what_they_opened(caller):
    roles = {"root": "admin", "forum": "service", "anna": "moderator", "bartek": "moderator"}

    assert {name: ok(caller(name).get("/sessions/current"))["role"] for name in roles} == roles
    assert caller("retired").get("/sessions/current").status_code == 401
    assert caller("forum").get("/queue").status_code == 403
    log_in = caller("nobody").post("/sessions", json={"name": "bartek", "password": PASSWORD})
    assert ok(log_in)["role"] == "moderator"


def test_what_the_site_taught_and_set_is_in_force(used, caller):
    root = caller("root")

    def analyse(text):
        return ok(root.post("/analyze-batch", json={"texts": [text], "store": False}))["results"][0]

    eventually(lambda: analyse(LEARNED)["models"]["site"], seconds=240)
    learned = analyse(LEARNED)
    assert learned["label"] == "toxic"
    if learned["models"]["screen"] == used.learned["models"]["screen"]:
        assert learned["models"]["site"] == used.learned["models"]["site"]
        for path in OF_THE_ENCODER:
            assert list(differences(used.answers[path], ask(root, path), path)) == []
    blocked = analyse("Zapraszam, nowe kasyno")
    assert (blocked["action"], blocked["decided_by"]) == ("hold", "policy")
    assert analyse("Lovely weather today")["action"] == "publish"


def test_a_finished_job_downloads_and_a_retry_makes_nothing_new(used, caller):
    forum = caller("forum")

    results = forum.get(f"/jobs/{used.ids['job']}/results", params={"format": "csv"})
    retry = forum.post("/analyze-batch", json=RETRIED, headers={"Idempotency-Key": RETRY_KEY})

    _header, insult, thanks, _empty, erased = results.text.splitlines()
    assert ("Ty głupi idioto" in insult, "hold" in insult, "publish" in thanks) == (True,) * 3
    assert "The comment was erased." in erased
    assert ok(retry)["results"][0]["verdict_id"] == used.ids["retried"]


def test_moderators_finish_what_they_began(used, caller, listener):
    root, anna, bartek = map(caller, ("root", "anna", "bartek"))

    def vote(who, name, label):
        return who.post(f"/verdicts/{used.ids[name]}/votes", json={"label": label})

    assert ok(vote(bartek, "half_voted", "toxic"))["action"] == "reject"
    assert vote(anna, "escalated", "non-toxic").status_code == 403
    assert ok(vote(root, "escalated", "non-toxic"))["action"] == "publish"
    assert vote(anna, "appealed", "toxic").status_code == 403
    assert ok(vote(bartek, "appealed", "non-toxic"))["action"] == "reject"
    assert ok(vote(root, "appealed", "non-toxic"))["action"] == "publish"
    undone = ok(anna.post(f"/verdicts/{used.ids['rejected']}/undo"))
    assert (undone["action"], undone["needs_review"]) == ("hold", True)
    assert ok(bartek.post("/queue/claim"))["claimed_by"] == "bartek"

    body, headers = eventually(lambda: listener.received)[0]
    event = standardwebhooks.Webhook(WEBHOOK_SECRET).verify(body, headers)
    assert (event["type"], event["verdict_id"]) == ("verdict.decided", used.ids["half_voted"])
    assert event["sequence"] > used.answers["/events"]["body"]["items"][-1]["sequence"]


def test_stored_cases_take_their_places_in_the_queue(used, caller):
    root = caller("root")
    ok(root.post(f"/verdicts/{used.ids['approved_threat']}/undo"))

    cases = ok(root.get("/queue"))["items"]

    def place(case):
        codes = {reason["code"] for reason in case["review_reasons"]}
        held = case["action"] == "hold" and "failed" not in codes
        return "threat" in codes, bool(codes & {"appeal", "disputed"}), held

    threats = {case["verdict_id"] for case in cases if place(case)[0]}
    assert {used.ids["undone_threat"], used.ids["approved_threat"]} <= threats
    firsts = [(*place(case), True).index(True) for case in cases]
    assert (firsts, set(firsts)) == (sorted(firsts), {0, 1, 2, 3})


def test_a_comment_rejected_before_the_upgrade_is_known_when_it_comes_back(used, caller):
    forum = caller("forum")
    body = {"texts": [ok(forum.get(f"/verdicts/{used.ids['rejected']}"))["text"]], "store": False}

    def checks():
        return [
            f["check"]
            for f in ok(forum.post("/analyze-batch", json=body))["results"][0]["findings"]
        ]

    assert eventually(lambda: "repeat" in checks(), seconds=30)


def test_the_site_posts_edits_and_erases(used, caller):
    forum, root = caller("forum"), caller("root")
    comments = [
        {"text": "You are a complete idiot", "ref": "40"},
        {"text": "Thanks for the very helpful article", "ref": "2", "author": "u2"},
        {"text": "Ty głupi idioto", "ref": "5"},
    ]

    new, edited, resent = ok(forum.post("/analyze-batch", json={"comments": comments}))["results"]
    ok(forum.delete(f"/verdicts/{used.ids['edited']}"))
    ok(root.delete("/authors/u3"))

    assert ok(forum.get(f"/verdicts/{new['verdict_id']}"))["action"] == "hold"
    replaced = ok(forum.get(f"/verdicts/{used.ids['published_en']}"))
    assert replaced["superseded_by"] == edited["verdict_id"]
    assert resent["verdict_id"] == used.ids["held_pl"]
    kept = json.dumps(used.tables(), default=str, ensure_ascii=False)
    assert "complete idiot" in kept
    assert [text for text in ("I like this town", "debilu") if text in kept] == []
