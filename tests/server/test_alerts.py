"""Alerts, through the real Apprise, to a real SMTP server and to stand-ins for the chats."""

import io
import json
import logging
import ssl
import subprocess
from email import message_from_bytes, policy

import pytest
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

from tests.judges.loopback import Response, StandIn
from tests.needs import eventually, free_port, run
from tests.server.site import INSULT, THANKS, THREAT, refused
from werdykt.client import RefusedError
from werdykt.jobs import messengers
from werdykt.moderation.trends import alert_on_backlog
from werdykt.store import tables

TOKEN = "s3cret" * 6
DASHBOARD = "https://moderation.example"


class Mailbox(list):
    def __init__(self, **options):
        self.port = free_port()
        self.url = f"mailto://127.0.0.1:{self.port}?from=werdykt@site.example&to=ania@site.example"
        self.server = Controller(self, "127.0.0.1", self.port, **options)

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        envelope.rcpt_tos.append(address)
        return "550 No such user" if address.startswith("left@") else "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        self.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"

    def body(self, place):
        return self[place].get_body(("plain",)).get_content()


@pytest.fixture
def mailbox():
    (mailbox := Mailbox()).server.start()
    yield mailbox
    mailbox.server.stop()


@pytest.fixture
def site(open_site, database_url):
    return open_site(database_url=database_url, dashboard_url=f"{DASHBOARD}/", backlog_cases=900)


def self_signed(pem):
    certificate = "req -x509 -newkey rsa:2048 -nodes -subj /CN=127.0.0.1"
    command = ["openssl", *certificate.split(), "-addext", "subjectAltName=IP:127.0.0.1"]
    subprocess.run([*command, "-keyout", pem, "-out", pem], check=True, capture_output=True)
    (context := ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)).load_cert_chain(pem)
    return context


def end_the_pause(site):
    with site.backend.database.writing() as db:
        db.execute(tables.channels.update().values(due_at=tables.now()))


def test_a_threat_is_mailed_at_once_with_a_link_and_a_burst_is_merged(site, mailbox):
    site.api.add_channel(mailbox.url)
    first = site.post(THREAT, author="kowalski")
    eventually(lambda: site.api.channels()[0].sent_at)
    for number in range(7):
        site.post(f"{THREAT} {number}")
    site.api.report(site.post(THANKS), "reader", reason="A secret", illegal=True)
    end_the_pause(site)
    eventually(lambda: len(mailbox) == 2)

    assert [mail["Subject"] for mail in mailbox] == [
        "Werdykt: possible threat",
        "Werdykt: possible threat (7), notice of illegal content",
    ]
    assert f"{DASHBOARD}/history?case={first}" in mailbox.body(0)
    assert "Further alerts: 3." in mailbox.body(1)
    for private in ("kill", "kowalski", "secret"):
        assert private not in mailbox.body(0) + mailbox.body(1)


def test_a_channel_gets_only_its_events_of_its_site_in_its_language(site, mailbox):
    news = site.person("news", "service", "news")
    site.api.add_channel(mailbox.url, site="news", events=["illegal"], language="pl")
    site.api.report(site.post(THANKS), "reader", illegal=True)
    (case,) = news.analyze([THREAT]).results
    news.report(case.verdict_id, "reader", illegal=True)
    eventually(lambda: mailbox)

    assert mailbox[0]["Subject"] == "Werdykt: zgłoszenie nielegalnej treści"
    assert case.verdict_id in mailbox.body(0)


def test_an_alert_outlasts_an_outage_and_the_failure_shows_meanwhile(small_site):
    mailbox = Mailbox()
    channel = small_site.api.add_channel(mailbox.url)
    case = small_site.post(THREAT)
    eventually(lambda: small_site.api.channels()[0].failure)
    with refused(424, "not_delivered"):
        small_site.api.test_channel(channel.id)

    mailbox.server.start()
    try:
        eventually(lambda: not small_site.api.channels()[0].failure)
    finally:
        mailbox.server.stop()
    assert case in mailbox.body(0)


def test_a_recipient_who_has_left_makes_nobody_else_get_an_alert_twice(small_site, mailbox):
    with refused(422, "bad_channel"):
        small_site.api.add_channel(f"{mailbox.url},bartek.site.example")
    small_site.api.add_channel(f"{mailbox.url},left@site.example")
    first = small_site.post(THREAT)
    assert "left@" in eventually(lambda: small_site.api.channels()[0].failure)
    second = small_site.post(f"{THREAT}!")
    end_the_pause(small_site)
    eventually(lambda: len(mailbox) == 2)

    assert [case in mailbox.body(1) for case in (first, second)] == [False, True]


def test_a_password_goes_only_to_a_server_with_a_trusted_certificate(
    small_site, tmp_path, monkeypatch
):
    passwords = []

    def log_in(server, session, envelope, mechanism, login):
        passwords.append(login.password)
        return AuthResult(success=login.password == b"p@ss/", handled=False)

    context = self_signed(pem := tmp_path / "host.pem")
    mailbox = Mailbox(tls_context=context, require_starttls=True, authenticator=log_in)
    url = mailbox.url.replace("mailto://127.0.0.1", "mailtos://ania:p%40ss%2F@site.example")
    channel = small_site.api.add_channel(f"{url}&smtp=127.0.0.1")
    mailbox.server.start()
    try:
        with pytest.raises(RefusedError, match="certificate verify failed"):
            small_site.api.test_channel(channel.id)
        assert not passwords
        monkeypatch.setenv("SSL_CERT_FILE", str(pem))
        small_site.api.test_channel(channel.id)
        assert (passwords, len(mailbox)) == ([b"p@ss/"], 1)
        wrong = small_site.api.add_channel(f"{url}&smtp=127.0.0.1".replace("p%40ss", "hunter2"))
        with pytest.raises(RefusedError, match="credentials invalid") as failure:
            small_site.api.test_channel(wrong.id)
        assert "hunter2" not in str(failure.value)
    finally:
        mailbox.server.stop()


@pytest.mark.parametrize(
    ("server", "remedy"),
    [("a@site.example:pw@127.0.0.1:25", "%40"), ("a:pw@127.0.0.1:465", "=ssl")],
)
def test_a_mail_address_that_would_be_misread_is_refused(server, remedy):
    with pytest.raises(RefusedError, match=remedy):
        messengers.address_of(f"mailtos://{server}?from=a@site.example&to=b@site.example")


@pytest.mark.parametrize("cause", ["many", "old"])
def test_a_backlog_is_told_once(open_site, mailbox, cause):
    site = open_site(backlog_cases=3)
    site.api.add_channel(mailbox.url)
    site.api.analyze([INSULT, f"{INSULT}!", THANKS])
    alert_on_backlog(site.backend)
    assert "alert.backlog" not in site.everything_kept()

    site.post(f"{INSULT}?") if cause == "many" else site.let_time_pass(hours=13)
    alert_on_backlog(site.backend)
    alert_on_backlog(site.backend)
    eventually(lambda: mailbox)

    assert mailbox[0]["Subject"] == "Werdykt: backlog"
    assert ("moderator: 3." if cause == "many" else "13 h") in mailbox.body(0)


@pytest.fixture(params=["slack", "discord", "telegram", "teams"])
def chat(request, monkeypatch, tmp_path):
    """A stand-in, and the address that an admin would paste."""
    host = StandIn(usual=Response(b"ok") if request.param == "slack" else {"ok": True})
    for name in (
        "slack.NotifySlack.webhook",
        "discord.NotifyDiscord.notify",
        "telegram.NotifyTelegram.notify",
    ):
        monkeypatch.setattr(f"apprise.plugins.{name}_url", f"{host.url}/")
    if request.param == "teams":
        host.secure(self_signed(pem := tmp_path / "host.pem"))
        monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(pem))
    with host:
        yield host, {
            "slack": f"https://hooks.slack.com/services/T1JJ3T3L2/A1BRTD4JD/{TOKEN}",
            "discord": f"https://discord.com/api/webhooks/123456789012345678/{TOKEN}",
            "telegram": f"tgram://123456789:{TOKEN}/-1001234",
            "teams": f"workflows://{host.url.partition('//')[2]}/643e69f83c8944438d68/{TOKEN}",
        }[request.param]  # fmt: skip


def test_each_chat_gets_the_link_and_a_quote_that_can_do_nothing(small_site, chat, monkeypatch):
    host, address = chat
    small_site.api.add_channel(address, with_text=True)
    case = small_site.post(f"@everyone <!here> [a](//a.example) +48 601 234 567 {THREAT}")
    eventually(lambda: small_site.api.channels()[0].sent_at)

    sent = json.dumps(host.requests[0].body)
    assert f"history?case={case}" in sent
    assert "I will find you" in sent
    for active in ("@everyone", "!here>", "](//", "a.example", "601 234", "github"):
        assert active not in sent

    host.will(Response({"description": f"No such hook: {TOKEN}"}, 404))
    monkeypatch.setattr(logging.root, "handlers", [logging.StreamHandler(log := io.StringIO())])
    with pytest.raises(RefusedError, match="404") as failure:
        small_site.api.test_channel(1)
    assert TOKEN not in f"{failure.value} {log.getvalue()} {small_site.api.channels()}"


def test_channels_from_the_command_line(mailbox, tmp_path):
    def alerts(*arguments):
        return run("alerts", *arguments, WERDYKT_HOME=tmp_path, COLUMNS=200)

    wrong = alerts("add", f"carrier-pigeon://{TOKEN}")
    assert (wrong.returncode, TOKEN in wrong.stderr) == (2, False)
    assert "WERDYKT_DASHBOARD_URL" in alerts("add", mailbox.url, "--event", "threat").stderr
    assert "ania@site.example" in alerts("list").stdout

    assert alerts("test", 1).returncode == 0
    assert "possible threat." in mailbox.body(0)
    assert [alerts("remove", 1).returncode for _ in "12"] == [0, 2]
