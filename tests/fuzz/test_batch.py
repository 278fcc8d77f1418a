"""Google's HTTP batch, through the running server."""

import json
import re

from tests.fuzz.inputs import ODD_CHARACTERS, SENTENCES, damaged, tangle
from tests.server.site import Site

SIGNS = [
    *("\r\n", "\n", "\r", "\r\n\r\n", "\r\n ", "--b\r\n", "--b--", ":", "%", "?key=", "#", "//["),
    *(
        "Content-ID: <\xe9>\r\n",
        "Content-ID: =?utf-8?b?DQo=?=\r\n",
        "Authorization: Bearer \xe9\r\n",
    ),
    *("Content-Transfer-Encoding: base64\r\n", "Content-Transfer-Encoding: x-uuencode\r\n"),
    *("Content-Type: multipart/mixed; boundary=b\r\n", "Content-Type: message/rfc822\r\n"),
    *("x-goog-api-key: \0\r\n", "; charset=", "; boundary*=a''%", "From ", '"', "{", "\\ud83d"),
]
KINDS = [
    *(b"multipart/mixed", b'multipart/mixed; boundary=""', b"multipart/mixed; boundary=\xe9"),
    *(b"multipart/mixed; boundary*=x''b", b"multipart/mixed; boundary*0=b; boundary*=b", b"b"),
]
KIND = b'multipart/mixed; boundary="b"'
ANSWER = re.compile(
    rb"\r\nContent-Type: application/http\r\n(?:Content-ID: <response-(?P<id>[^\r\n]*)>\r\n)?\r\n"
    rb"HTTP/1.1 (?P<status>\d+) .*\r\n(?P<headers>(?:[\w-]+: .*\r\n)+)\r\n(?P<body>.*)\r\n"
)


def batch(random, texts):
    lines = []
    for number, text in enumerate(texts):
        asked = {"comment": {"text": text}, "requestedAttributes": {"TOXICITY": {}}}
        asked |= {"languages": ["en"], "clientToken": text, "doNotStore": True}
        lines += ["--b", "Content-Type: application/http", f"Content-ID: <{number}>", ""]
        lines += ["POST /v1alpha1/comments:analyze?alt=json HTTP/1.1", "Accept: */*", ""]
        lines.append(json.dumps(asked, ensure_ascii=random.random() < 0.5))
    return random.choice(["\r\n", "\n"]).join([*lines, "--b--"]).encode()


def answers(reply):
    """The id, status and body of each part, which must be well formed."""
    boundary = reply.headers["content-type"].partition("boundary=")[2]
    _, *parts, end = reply.content.split(f"--{boundary}".encode())
    assert end == b"--\r\n"
    for part in parts:
        answer = ANSWER.fullmatch(part)
        assert b"Content-Length: %d\r\n" % len(answer["body"]) in answer["headers"]
        yield answer["id"], int(answer["status"]), json.loads(answer["body"])


def test_batch(fuzz, pipeline, tmp_path):
    def post(body, kind=KIND):
        return site.http.post("/batch", content=body, headers={b"content-type": kind})

    def attempt(random):
        texts = [f"Hi {tangle(random, [*SENTENCES, *ODD_CHARACTERS, '--b'], 3)}" for _ in "ab"]
        body = batch(random, texts)
        if random.random() < 0.1:
            found = [(int(name), told["clientToken"]) for name, _, told in answers(post(body))]
            assert found == list(enumerate(texts)), body

        body, kind = damaged(random, body, SIGNS), random.choice([*KINDS, *[KIND] * 50])
        if random.random() < 0.1:  # as far as HTTP lets a header be damaged
            kind = re.sub(rb"[\0-\x1f\x7f]", b"", damaged(random, kind, SIGNS))[:2_000].strip()
        reply = post(body, kind)
        assert reply.status_code in {200, 400}, (kind, body)
        if reply.status_code == 200:
            assert all(status < 500 for _, status, _ in answers(reply)), body

    with Site.running(pipeline, home=tmp_path) as site:
        fuzz(attempt, 60)
