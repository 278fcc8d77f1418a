"""A small HTTP server that stands in for a vendor, and the ways in which it can fail."""

import json
import threading
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

HANG, HANG_UP = "hang", "hang up"


@dataclass(frozen=True)
class Request:
    method: str
    path: str
    query: dict
    headers: dict
    body: dict | None


@dataclass(frozen=True)
class Response:
    body: object
    status: int = 200
    headers: dict = field(default_factory=dict)


class StandIn:
    """Records each request and gives the next reply in `script`; after that, `usual`."""

    def __init__(self, usual=None):
        self.usual, self.script, self.requests = usual, deque(), []
        self.released = threading.Event()
        self._lock = threading.Lock()
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.stand_in = self
        self.url = f"http://127.0.0.1:{self._server.server_port}"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=[0.01], daemon=True).start()
        return self

    def __exit__(self, *_):
        self.released.set()
        self._server.shutdown()
        self._server.server_close()

    def secure(self, context):
        self._server.socket = context.wrap_socket(self._server.socket, server_side=True)
        self.url = self.url.replace("http:", "https:")

    def will(self, *replies):
        """Each is a JSON body, a `Response`, HANG, HANG_UP, or a function of the request's body."""
        self.script.extend(replies)

    def respond(self, request):
        return self.next_reply(request.body)

    def next_reply(self, body):
        with self._lock:
            reply = self.script.popleft() if self.script else self.usual
        return reply(body) if callable(reply) else reply


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        stand_in, address = self.server.stand_in, urlsplit(self.path)
        sent = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        request = Request(
            self.command,
            address.path,
            dict(parse_qsl(address.query)),
            {name.lower(): value for name, value in self.headers.items()},
            json.loads(sent) if sent else None,
        )
        stand_in.requests.append(request)
        reply = stand_in.respond(request)
        if reply is HANG:
            stand_in.released.wait()
        elif reply is not HANG_UP:
            self._send(reply if isinstance(reply, Response) else Response(reply))

    def do_GET(self):
        self.do_POST()

    def do_DELETE(self):
        self.do_POST()

    def do_HEAD(self):
        self.do_POST()

    def log_message(self, *_):
        pass

    def _send(self, response):
        body = response.body
        if isinstance(body, Iterator):  # of bytes, sent until the client leaves
            self.send_response(response.status)
            self.end_headers()
            with suppress(OSError):
                self.wfile.writelines(body)
            return
        data = body if isinstance(body, bytes) else json.dumps(body).encode()
        self.send_response(response.status)
        for name, value in {"Content-Length": len(data), **response.headers}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(data)
