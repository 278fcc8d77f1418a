"""A database that the release has used, and what the release answered about it."""

import base64
import json
import re
import sqlite3
import threading
from contextlib import closing, contextmanager
from datetime import UTC, date, datetime, timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import psycopg
from sqlalchemy import MetaData, NullPool, create_engine

FIXTURES = Path(__file__).with_name("fixtures")

PASSWORD = "not-a-real-password"
WEBHOOK_SECRET = "whsec_" + base64.b64encode(b"not a real secret").decode()
LEARNED = "My plumber is a zorblat"
RETRY_KEY = "first-try"
RETRIED = {"comments": [{"text": "Good point about the trains", "author": "u11"}]}
TOO_LONG = "x" * 50_001
TOO_LONG_MARK, WEBHOOK_MARK = "<too long>", "<webhook>"  # what the fixtures hold instead

_AGE = timedelta(hours=2)  # past the window of alerts; within a session's and a receipt's life
_DATE = re.compile(r"\b(\d{4}-\d\d-\d\d)(?:([ T])(\d\d:\d\d:\d\d))?")


def token_of(name):
    """The key of an account; for the user `bartek`, an open session."""
    return f"not-a-real-token-{name}"


class UsedDatabase:
    """Restored with every date moved, so that it was last used two hours ago."""

    def __init__(self, url, webhook_url):
        self.url = url
        kind = url.partition(":")[0]
        notes, dump = ((FIXTURES / f"{kind}.{end}").read_text("utf-8") for end in ("json", "sql"))
        then, now = datetime.fromisoformat(json.loads(notes)["at"]), datetime.now(UTC) - _AGE
        notes, dump = (
            _moved(text, then, now)
            .replace(TOO_LONG_MARK, TOO_LONG)
            .replace(WEBHOOK_MARK, webhook_url)
            for text in (notes, dump)
        )
        notes = json.loads(notes)
        self.ids, self.learned = notes["ids"], notes["learned"]
        self.answers = {path: answer for path, answer in notes.items() if path.startswith("/")}
        if kind == "sqlite":
            with closing(sqlite3.connect(url.removeprefix("sqlite:///"))) as db:
                db.executescript(dump)
        else:
            with psycopg.connect(url) as db:
                db.execute(dump)

    def tables(self):
        """Every row of every table, read with no help from the product."""
        url = self.url.replace("postgresql:", "postgresql+psycopg:")
        with create_engine(url, poolclass=NullPool).connect() as db:
            (metadata := MetaData()).reflect(db)
            return {
                name: [dict(row) for row in db.execute(table.select()).mappings()]
                for name, table in metadata.tables.items()
            }


def _moved(text, then, now):
    def move(match):
        day, separator, time = match.groups()
        if not time:
            return str(date.fromisoformat(day) + (now.date() - then.date()))
        return (datetime.fromisoformat(match[0]) + (now - then)).isoformat(separator, "seconds")

    return _DATE.sub(move, text)


def ask(http, path):
    response = http.get(path)
    if response.headers["content-type"].startswith("application/jsonl"):
        body = [json.loads(line) for line in response.iter_lines()]
    else:
        body = response.json()
    return {"status": response.status_code, "body": body}


@contextmanager
def listening(refusals=0):
    """A site's end of a webhook. It fails the first `refusals` deliveries."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["content-length"]))
            server.received.append((body, dict(self.headers)))
            self.send_response(204 if len(server.received) > refusals else 503)
            self.end_headers()

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.url, server.received = f"http://127.0.0.1:{server.server_port}/hook", []
        threading.Thread(target=server.serve_forever, args=(0.02,)).start()
        try:
            yield server
        finally:
            server.shutdown()
