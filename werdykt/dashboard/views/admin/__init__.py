"""People and connections."""

from werdykt.dashboard import address
from werdykt.dashboard.session import caller, named, say
from werdykt.dashboard.views.admin import accounts, outlets
from werdykt.records import LOCAL

_SECTIONS = {
    "users": accounts.show_users,
    "keys": accounts.show_keys,
    "alerts": outlets.show_alerts,
    "webhooks": outlets.show_webhooks,
}


def show() -> None:
    section = address.switch("section", say("admin"), named("admin_", _SECTIONS))
    if caller().name == LOCAL and section in ("users", "keys"):
        accounts.show_first_account()
    else:
        _SECTIONS[section]()
