from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.server.site import refused
from werdykt.client import Client

PASSWORD = "correct horse"


@pytest.fixture
def site(small_site):
    small_site.person("somebody")
    for name in ("ann", "bob"):
        small_site.api.create_user(name, PASSWORD)
    return small_site


def guess(site, name, times, **more):
    def wrongly(_):
        return site.http.post("/sessions", json={"name": name, "password": "guess", **more})

    with ThreadPoolExecutor(8) as pool:
        return sorted(pool.map(wrongly, range(times)), key=lambda reply: reply.status_code)


def test_ten_wrong_passwords_stop_guesses_at_that_name_and_no_other(site):
    replies = guess(site, "ann", 70)

    assert [reply.status_code for reply in replies] == [401] * 10 + [429] * 60
    assert 1 <= int(replies[-1].headers["retry-after"]) <= 60
    with refused(429, "rate_limited"):
        site.api.log_in("ann", PASSWORD)
    assert [site.api.log_in("bob", PASSWORD).name for _ in range(12)] == ["bob"] * 12


def test_a_device_that_has_logged_in_keeps_its_way_in_under_its_own_name(site):
    anns, bobs = (site.api.log_in(name, PASSWORD).device for name in ("ann", "bob"))
    guess(site, "ann", 10)

    assert site.api.log_in("ann", PASSWORD, device=anns).name == "ann"
    for device in (bobs, f"x{anns}", "żółć"):
        with refused(429):
            site.api.log_in("ann", PASSWORD, device=device)
    assert guess(site, "ann", 11, device=anns)[-1].status_code == 429


def test_a_new_password_ends_the_other_sessions(site):
    here, there = (Client(site.url, site.api.log_in("ann", PASSWORD).token) for _ in "12")
    with refused(401, "bad_login"):
        here.change_password("guess", "battery staple")

    with Client(site.url, here.change_password(PASSWORD, "battery staple").token) as anew:
        assert anew.caller().name == "ann"
    with there, refused(401):
        there.caller()
    with refused(401):
        site.api.log_in("ann", PASSWORD)


def test_an_admin_changes_a_role_and_a_password_but_not_their_own_role(site):
    site.api.change_user("ann", role="admin", password="battery staple")

    with Client(site.url, site.api.log_in("ann", "battery staple").token) as ann:
        assert ann.caller().role == "admin"
        with refused(409, "own_role"):
            ann.change_user("ann", role="moderator")
        with refused(404):
            ann.change_user("admin", role="moderator")  # a key


def test_a_key_is_traded_for_a_session_that_ends_with_it(site):
    token = site.person("eve").log_in_by_key().token
    with Client(site.url, token) as session:
        assert session.caller().name == "eve"
        with refused(422, "not_a_key"):
            session.log_in_by_key()
        site.api.revoke_key("eve")
        with refused(401):
            session.caller()


@pytest.mark.parametrize(
    ("name", "password"),
    [("cy ", PASSWORD), (" cy", PASSWORD), ("cy", "two\nlines here"), ("cy", "tab\tin the way")],
)
def test_an_account_that_could_never_log_in_is_refused(site, name, password):
    with refused(422):
        site.api.create_user(name, password)
