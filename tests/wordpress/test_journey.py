"""docs/connect.md#wordpress, in a browser, from a fresh WordPress and a fresh Werdykt."""

from playwright.sync_api import expect

from tests.browser.test_dashboard import go_to, press
from tests.needs import run
from tests.programs import werdykt_server
from tests.server.site import INSULT, THANKS
from tests.wordpress.site import PASSWORD, wordpress

RUDE = "Shut up, you worthless moron"
LEFT_OVER = """
global $wpdb;
return array_merge(
    $wpdb->get_col("SHOW TABLES LIKE '%werdykt%'"),
    $wpdb->get_col("SELECT meta_key FROM wp_commentmeta WHERE meta_key LIKE '%werdykt%'"),
    $wpdb->get_col("SELECT option_name FROM wp_options WHERE option_name LIKE '%werdykt%'"),
    array_filter([wp_next_scheduled('werdykt_catch_up')])
)
"""


def install(owner, packed):
    name = owner.get_by_label("Username or Email Address")
    expect(name).to_be_focused()  # WordPress moves the focus after a moment, even in mid-password
    name.fill("admin")
    owner.get_by_label("Password", exact=True).fill(PASSWORD)
    owner.get_by_role("button", name="Log In").click()
    owner.locator("#pluginzip").set_input_files(packed)
    owner.get_by_role("button", name="Install Now").click()
    owner.get_by_role("link", name="Activate Plugin").click()
    owner.locator("[data-plugin='werdykt/werdykt.php']").get_by_role(
        "link", name="Settings"
    ).click()


def connect(owner, address, key):
    owner.get_by_label("Address").fill(address)
    owner.get_by_label("Key").fill(key)
    owner.get_by_label("Werdykt’s moderators may approve for WordPress too").check()
    owner.get_by_role("button", name="Save and test the connection").click()
    expect(owner.get_by_text("Connected with the key “blog”")).to_be_visible()


def post(reader, site, text):
    reader.goto(f"{site.url}/?p=1")
    reader.locator("#comment").fill(text)
    reader.locator("#author").fill("Jan")
    reader.locator("#email").fill("jan@example.org")
    reader.get_by_role("button", name="Post Comment").click()
    expect(reader.get_by_role("heading", name="About your comment")).to_be_visible()


def row(owner, site, text):
    owner.goto(f"{site.url}/wp-admin/edit-comments.php")
    return owner.locator("#the-comment-list tr", has_text=text)


def is_public(site, text):
    return text in site.browser().get("/?p=1").text


def synchronise(owner, site):
    owner.goto(f"{site.url}/wp-admin/options-general.php?page=werdykt")
    owner.get_by_role("link", name="Synchronise now").click()
    expect(owner.get_by_text("Connected with the key")).to_be_visible()


def test_from_the_zip_to_moderating_and_back(packed, open_page, photograph, tmp_path):
    home = {"WERDYKT_HOME": tmp_path}
    with wordpress() as site, werdykt_server(dashboard=True, **home) as server:
        run("users", "create", "ania", "--role", "admin", stdin=PASSWORD, **home)
        flags = ["--role", "service", "--site", "blog", "--may-decide"]
        key = run("keys", "create", "blog", *flags, **home).stdout.strip()
        owner = open_page(f"{site.url}/wp-admin/plugin-install.php?tab=upload")
        install(owner, packed)
        connect(owner, server.url, key)
        photograph(owner, "wordpress-settings")

        reader = open_page(site.url)
        post(reader, site, INSULT)
        expect(reader.get_by_text("Your comment has been held")).to_be_visible()
        photograph(reader, "wordpress-statement")
        cell = row(owner, site, INSULT).locator(".column-werdykt")
        expect(cell).to_contain_text("Toxic Held.")
        expect(cell.locator("mark").last).to_contain_text("idiot")
        assert not is_public(site, INSULT)

        moderator = open_page(server.dashboard)
        moderator.get_by_label("Name", exact=True).fill("ania")
        moderator.locator("input[type=password]").fill(PASSWORD)
        press(moderator, "Log in")
        go_to(moderator, "Review")
        press(moderator, "Approve")
        expect(moderator.get_by_text("Nothing waits.")).to_be_visible()
        synchronise(owner, site)
        assert is_public(site, INSULT)

        post(reader, site, RUDE)
        rude = row(owner, site, RUDE)
        photograph(owner, "wordpress-comments")
        rude.hover()
        with owner.expect_response(
            lambda reply: "delete-comment" in (reply.request.post_data or "")
        ):
            rude.locator(".trash a").click()
        go_to(moderator, "History")
        moderator.get_by_text("History and decisions").first.click()
        expect(moderator.get_by_text("decided · admin")).to_be_visible()
        photograph(moderator, "wordpress-history")

        reader.reload()
        expect(reader.get_by_text("Your comment has been rejected.")).to_be_visible()
        reader.get_by_label("If you think this is a mistake").fill("It was a joke")
        reader.get_by_role("button", name="Dispute").click()
        expect(reader.get_by_text("An appeal has been made")).to_be_visible()
        moderator.close()

        server.process.terminate()
        server.process.wait()
        post(reader, site, THANKS)
        expect(row(owner, site, THANKS)).to_contain_text("Waiting for Werdykt")
        photograph(owner, "wordpress-outage")
        server.start()
        site.php("do_action('werdykt_catch_up')")  # as cron does, a minute later
        assert is_public(site, THANKS)

        site.php("deactivate_plugins($file); uninstall_plugin($file)", file="werdykt/werdykt.php")
        assert site.php(LEFT_OVER) == site.complaints == []
