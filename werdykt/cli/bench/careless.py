"""What careless clients do to a server. Each load also checks how the server took it."""

import io
import json
import re
import secrets
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from functools import cache
from http.client import HTTPConnection
from pathlib import Path
from typing import Any

import httpx
import xlsxwriter  # type: ignore[import-untyped]

from werdykt.cli.bench.rig import Figures
from werdykt.verdict import MOST_CHARACTERS

_PATIENCE = 4  # seconds until a client gives up
_PASSWORD = secrets.token_hex(12)
_MOST_MEGABYTES = 20  # that one load may add to the database, or get in a listing


class BrokenPromiseError(Exception):
    """The server did not take a load as docs/reference/limits.md says."""


def expect(holds: bool, otherwise: str) -> None:
    if not holds:
        raise BrokenPromiseError(otherwise)


@dataclass(frozen=True)
class Target:
    """A server of the benchmark's own, as its admin reaches it."""

    http: httpx.Client
    home: Path
    prose: str  # as long as a comment may be

    @contextmanager
    def sending(
        self, path: str, body: bytes, headers: dict[str, str] | None = None
    ) -> Iterator[None]:
        """A request whose answer is never read. Leaving the block hangs up."""
        key = {"Authorization": self.http.headers["Authorization"]}
        address = self.http.base_url.netloc.decode()
        with closing(HTTPConnection(address, timeout=self.http.timeout.write)) as connection:
            connection.request("POST", path, body, key | (headers or {}))
            yield

    def answered(self, status: int) -> int:
        """How many requests have ended so."""
        pattern = rf'^werdykt_request_seconds_count{{.*status="{status}"}} (\d+)'
        return sum(map(int, re.findall(pattern, self.http.get("/metrics").text, re.MULTILINE)))

    def analyze(self, body: bytes, **headers: str) -> list[dict[str, Any]]:
        response = self.http.post("/analyze-batch", content=body, headers=headers)
        expect(response.is_success, f"an analysis got {response.status_code}")
        results: list[dict[str, Any]] = response.json()["results"]
        return results

    def megabytes(self) -> float:
        return sum(file.stat().st_size for file in self.home.glob("*.db*")) / 1e6


def floods_of_values(target: Target) -> Figures:
    shapes = [
        ("POST", "/v1/moderations", b'{"input":[%b1]}', b"1,"),
        ("POST", "/analyze-batch", b'{"comments":[%b{}]}', b"{},"),
        ("POST", "/v1alpha1/comments:analyze", b'{"languages":[%b1]}', b"1,"),
        ("PUT", "/policy", b'{"block":[%b1]}', b"1,"),
        ("POST", "/sessions", b"[%b1]", b"[],"),
        ("POST", "/batch", b"%b--b--", b"--b\n\n"),
    ]
    headers, slowest = {"Content-Type": "multipart/mixed; boundary=b"}, 0.0
    for size in (200_000, 500_000, 9_800_000):
        for method, path, frame, item in shapes:
            body = frame % (item * (size // len(item)))
            response = target.http.request(method, path, content=body, headers=headers)
            expect(response.is_client_error, f"{path} answered {response.status_code}")
            slowest = max(slowest, response.elapsed.total_seconds())
    yield "seconds at most to refuse a flood of values", slowest


def a_client_that_leaves(target: Target) -> Figures:
    before = target.answered(499)
    with target.sending("/analyze-batch", _copies(target.prose, 198)):
        time.sleep(2 * _PATIENCE)
    left = time.perf_counter()
    while target.answered(499) == before:
        expect(time.perf_counter() - left < 10, "its work went on")
        time.sleep(0.1)
    yield "seconds of work after a client has left", time.perf_counter() - left


def retries(target: Target) -> Figures:
    """Four that give up in turn, then four of a smaller request that all wait for the answer."""
    key = {"Idempotency-Key": secrets.token_hex()}
    for _ in range(4):
        with target.sending("/analyze-batch", _copies(target.prose, 198), key):
            time.sleep(_PATIENCE)
    key, body = {"Idempotency-Key": secrets.token_hex()}, _copies(target.prose, 4)
    with ThreadPoolExecutor(4) as pool:
        replies = list(pool.map(lambda _: target.analyze(body, **key), range(4)))
    stored = {verdict["verdict_id"] for reply in replies for verdict in reply}
    expect(len(stored) == 4, "they were stored more than once")
    yield "verdicts for four tries of four comments", len(stored)


def many_batches(target: Target) -> Figures:
    """More at once than the server has places, with a hundred comments each."""
    before = target.answered(503)
    with ExitStack() as waiting:
        for _ in range(80):
            waiting.enter_context(
                target.sending("/analyze-batch", _copies(target.prose[:280], 100))
            )
        time.sleep(2 * _PATIENCE)
        refused = target.answered(503) - before
    yield "batches refused of 80 at once", refused


def stalled_uploads(target: Target) -> Figures:
    headers = {"Content-Length": "5000000", "Content-Type": "multipart/form-data; boundary=b"}
    start = b'--b\r\nContent-Disposition: form-data; name="file"; filename="a.txt"\r\n\r\n'
    with ExitStack() as stalled:
        for path in ("/jobs", "/analyze-batch") * 64:
            stalled.enter_context(target.sending(path, start + b"a" * 100_000, headers))
        time.sleep(2 * _PATIENCE)
        expect(target.http.get("/ready").is_success, "the server was not ready")
        response = target.http.post("/jobs", files={"file": ("a.csv", b"text\nThank you\n")})
        expect(response.is_success, f"another upload got {response.status_code}")
    yield "seconds for an upload beside 128 stalled ones", response.elapsed.total_seconds()


def files_that_swell(target: Target) -> Figures:
    for name, content in _swelling_files(target.prose).items():
        before = target.megabytes()
        response = target.http.post("/jobs", files={"file": (name, content)})
        expect(not response.is_server_error, f"{name} got {response.status_code}")
        time.sleep(_PATIENCE)
        added = target.megabytes() - before
        if response.is_success:
            target.http.delete(f"/jobs/{response.json()['id']}")
        fate = "taken" if response.is_success else "refused"
        yield f"MB added to the database by {name}, which was {fate}", added
        expect(added < _MOST_MEGABYTES, f"{name} swelled the database")


def overlong_comments(target: Target) -> Figures:
    body = json.dumps({"texts": ["So long. " * 1_060_000]}).encode()
    for _ in range(12):
        with target.http.stream("POST", "/analyze-batch", content=body) as response:
            expect(response.is_success, f"one got {response.status_code}")
            sum(map(len, response.iter_raw()))
    listing = target.http.get("/queue").raise_for_status()
    yield "MB in the queue's listing after twelve overlong comments", len(listing.content) / 1e6
    expect(len(listing.content) < _MOST_MEGABYTES * 1e6, "the queue listed them whole")


def unusual_scripts(target: Target) -> Figures:
    texts = {
        "combining marks": "a" + "\u0301\u0316" * MOST_CHARACTERS,
        "Chinese characters": "这篇文章写得很好，谢谢你的分享。" * MOST_CHARACTERS,
    }
    for name, text in texts.items():
        started = time.perf_counter()
        (verdict,) = target.analyze(_copies(text[:MOST_CHARACTERS], 1))
        yield f"seconds for {MOST_CHARACTERS:,} {name}", time.perf_counter() - started
        expect(verdict["error"] is None, f"the {name} were not read")


def wrong_passwords(target: Target) -> Figures:
    def log_in(name: str, password: str, device: str | None = None) -> httpx.Response:
        given = {"name": name, "password": password, "device": device}
        return target.http.post("/sessions", json=given)

    victim, bystander = (f"user-{secrets.token_hex(4)}" for _ in range(2))
    for name in (victim, bystander):
        target.http.post("/users", json={"name": name, "password": _PASSWORD}).raise_for_status()
    device = log_in(victim, _PASSWORD).json().get("device")
    names = [victim] * 30 + [f"{victim}-{number}" for number in range(70)]
    with ThreadPoolExecutor(8) as pool:
        statuses = list(pool.map(lambda name: log_in(name, "wrong").status_code, names))
    yield "wrong passwords of 30 for one name that were checked", statuses[:30].count(401)
    expect(set(statuses) == {401, 429}, "the guessing was not stopped")
    expect(log_in(bystander, _PASSWORD).is_success, "a bystander was locked out")
    expect(log_in(victim, _PASSWORD, device).is_success, "the victim's browser was locked out")


LOADS: tuple[Callable[[Target], Figures], ...] = (
    floods_of_values,
    a_client_that_leaves,
    retries,
    many_batches,
    stalled_uploads,
    files_that_swell,
    overlong_comments,
    unusual_scripts,
    wrong_passwords,
)


@cache
def _copies(text: str, count: int) -> bytes:
    return json.dumps({"texts": [text] * count}, ensure_ascii=False).encode()


@cache
def _swelling_files(prose: str) -> dict[str, bytes]:
    """A workbook whose rows share one long cell, and a CSV file that is nearly all header."""
    with xlsxwriter.Workbook(workbook := io.BytesIO()) as book:
        book.add_worksheet().write_column(0, 0, ["text", *[prose[:32_000]] * 3600])
    header = ",".join(["text", *(f"column_{number}" for number in range(998))])
    sparse = "\n".join([header, *(f"Thanks {number}" for number in range(20_000))])
    return {"shared.xlsx": workbook.getvalue(), "sparse.csv": sparse.encode()}
