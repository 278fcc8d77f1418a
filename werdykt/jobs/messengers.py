"""Sending a message through Apprise, which speaks e-mail, Slack, Discord, Teams and Telegram."""

import logging
import re
from typing import TYPE_CHECKING, Any, NamedTuple

from werdykt.errors import RefusedError

if TYPE_CHECKING:
    from apprise import Apprise

TIMEOUT = 30
_MAIL = "E-Mail"
_TLS_PORT = 465
_SOCKET_FAULT = "Socket Exception:"

# Its log can quote a URL, which is a password. We read it only for the cause of a failure.
logging.getLogger("apprise").propagate = False
logging.getLogger("apprise").setLevel(logging.DEBUG)


class Message(NamedTuple):
    title: str
    body: str
    """Plain text, with nothing in it that Markdown would act on."""


class Outcome(NamedTuple):
    arrived: bool
    """With at least one recipient, who must not get it again for another's sake."""
    failure: str | None


def address_of(url: str) -> str:
    """The service and, for e-mail, whom it goes to. Refuses a URL that names no service."""
    (service,) = _messenger(url)
    if service.service_name != _MAIL:
        return str(service.service_name)
    if url.partition("?")[0].count("@") > 1:
        message = "Write the @ in a user name or a password as %40: ania%40example.org"
        raise RefusedError(422, "bad_channel", message).because("at_in_login")
    if service.port == _TLS_PORT and getattr(service, "secure_mode", None) != "ssl":
        message = "Port 465 needs &mode=ssl at the address's end."
        raise RefusedError(422, "bad_channel", message).because("port_needs_ssl")
    mailboxes = [mailbox for _, mailbox in getattr(service, "targets", ())]
    written = [entry for to in re.findall("[?&]to=([^&]*)", url) for entry in to.split(",")]
    if not mailboxes or len(mailboxes) < len(written):
        message = "A recipient is no e-mail address. Write: to=ania@example.org,bartek@example.org"
        raise RefusedError(422, "bad_channel", message).because("bad_recipient")
    return f"E-mail {', '.join(mailboxes)}"


def send(url: str, message: Message) -> Outcome:
    """To each recipient by itself, since Apprise has one answer for them all."""
    try:
        messenger = _messenger(url)
    except RefusedError as error:  # an upgrade of Apprise may drop a service
        return Outcome(False, str(error))
    service: Any = next(iter(messenger))
    if len(service) > 1 and isinstance(getattr(service, "targets", None), list):
        faults = []
        for target in list(service.targets):
            service.targets = [target]
            faults.append(_notify(messenger, message))
    else:
        faults = [_notify(messenger, message)]
    said = " ".join(filter(None, faults))
    return Outcome(None in faults, _without_secrets(said, url)[:300] or None)


def _notify(messenger: "Apprise", message: Message) -> str | None:
    """None if it arrived, or else why it did not."""
    (service,), body, form = messenger, message.body, "text"
    if service.notify_format == "markdown":  # Teams; Apprise would put backslashes in the links
        linked = re.sub(r"https?://\S+", r"[\g<0>](\g<0>)", body)
        body, form = linked.replace("\n", "\n\n"), "markdown"
    # Only at this level does it say why a mail server failed, but there a chat's token is logged.
    level = logging.DEBUG if service.service_name == _MAIL else logging.WARNING
    with messenger.notify(
        body, message.title, body_format=form, timeout=TIMEOUT, log_level=level
    ) as sent:
        causes = (entry.message for entry in sent.logs() if _is_cause(entry))
        said = " ".join(dict.fromkeys(causes)).replace(f" {_SOCKET_FAULT}", ":")
        return None if sent else said or "The service did not answer."


def _is_cause(entry: Any) -> bool:
    return entry.level != "DEBUG" or bool(entry.message.startswith(_SOCKET_FAULT))


def _messenger(url: str) -> "Apprise":
    from apprise import Apprise, AppriseAsset  # half a second, and most servers alert nobody

    # With no images, a reader's chat fetches nothing from Apprise's own site.
    asset = AppriseAsset(
        app_id="Werdykt", app_desc="Werdykt", app_url="", image_url_mask="", image_url_logo=""
    )
    messenger = Apprise(asset=asset)
    if not messenger.add([url.strip()]) or len(messenger) != 1:
        raise RefusedError(
            422,
            "bad_channel",
            "That is not the address of a service that takes alerts. "
            "docs/reference/alerts.md shows how to write one "
            "for e-mail, Slack, Discord, Teams or Telegram.",
        )
    return messenger


def _without_secrets(text: str, url: str) -> str:
    for token in re.findall(r"[\w-]{12,}", url):
        text = text.replace(token, "…")
    return text
