import html

import pytest

from tests.server.site import THANKS
from tests.wordpress.site import PASSWORD, field

PAGE = "/wp-admin/options-general.php?page=werdykt"


def save(admin, **settings):
    form = {f"werdykt_settings[{name}]": value for name, value in settings.items()}
    form |= {"option_page": "werdykt", "action": "update", "_wp_http_referer": PAGE}
    form["_wpnonce"] = field(admin.get(PAGE).text, "_wpnonce")
    return html.unescape(admin.post("/wp-admin/options.php", data=form, follow_redirects=True).text)


def test_a_saved_key_is_kept_and_never_shown(site, werdykt, admin):
    secret = "whsec_" + "a+b/" * 10 + "abc="
    page = save(admin, address=f" {werdykt.url}/ ", key="", webhook_secret=secret)
    assert "Connected with the key “blog”, as the site “blog”." in page
    assert werdykt.key not in page
    assert secret not in page
    assert site.php("return Werdykt\\Settings::get('webhook_secret')") == secret
    assert "notice-warning" not in page


@pytest.mark.parametrize(
    ("mistake", "remedy"),
    [
        ({"address": "localhost:8000"}, "The address was not saved."),
        ({"key": "blog"}, "beginning with wk_"),
        ({"key": "wk_" + "x" * 40}, "does not know this key"),
    ],
)
def test_a_mistake_gets_its_remedy(site, werdykt, admin, mistake, remedy):
    assert remedy in save(admin, **{"address": werdykt.url} | mistake)


def test_an_admins_key_is_warned_of(site, werdykt, admin):
    assert "--role service." in save(admin, address=werdykt.url, key=werdykt.admin_key)


def test_an_answer_from_another_program_is_no_verdict(site, werdykt, admin):
    assert "is not from Werdykt" in save(admin, address=f"{site.url}/readme.html")
    assert site.status(site.comment(THANKS)) == "unapproved"


def test_only_an_administrator_has_the_page(site, admin):
    user = {"user_login": "editor", "user_pass": PASSWORD, "role": "editor"}
    site.php("wp_insert_user($user)", user=user)
    assert site.log_in("editor").get(PAGE).status_code == 403
    assert admin.get("/wp-admin/admin-post.php?action=werdykt_catch_up").status_code == 403
