from playwright.sync_api import expect

from tests.browser.pages import PASSWORD, button, fill, go_to, log_in, press, settled, switch
from tests.needs import free_port
from werdykt.client import Client


def test_a_first_visit_leads_to_a_working_site(site, open_page, photograph):
    page = open_page(site.dashboard)
    photograph(page, "first-steps")
    page.get_by_role("link", name="Create your account.").click()
    for label, text in {"Name": "ann", "New password": PASSWORD, "The same again": "typo"}.items():
        page.get_by_label(label, exact=True).fill(text)
    press(page, "Create and log in")
    expect(page.get_by_text("The two passwords differ.")).to_be_visible()
    fill(page, "The same again", PASSWORD)
    press(page, "Create and log in")
    expect(page.get_by_text("ann · admin").first).to_be_visible()

    fill(page, "Name", "bob")
    fill(page, "New password", PASSWORD)
    button(page, "Add a user").dblclick(delay=100)
    expect(page.get_by_text("bob can now log in.")).to_be_visible()
    settled(page)
    expect(page.locator(".alert")).to_have_count(0)
    expect(page.get_by_label("Name", exact=True)).to_have_value("")
    press(page, "Make an admin")
    expect(page.get_by_text("bob · admin")).to_be_visible()
    photograph(page, "users")

    switch(page, "Keys")
    fill(page, "Name", "wordpress")
    fill(page, "Site", "blog")
    press(page, "Make a key")
    key = page.get_by_test_id("stCode").inner_text().strip()
    photograph(page, "keys")
    with Client(site.url, key) as blog:
        assert blog.caller().site == "blog"
        blog.analyze(["Hello"])
    press(page, "I have copied it")
    expect(page.get_by_text(key)).to_have_count(0)

    go_to(page, "Analyse")
    expect(page.get_by_text("Five steps")).to_have_count(0)


def test_webhooks_and_alerts_in_polish(site, open_page, photograph):
    page = open_page(f"{site.dashboard}/admin?section=webhooks", locale="pl")
    fill(page, "Adres", "nonsense")
    press(page, "Dodaj webhook")
    expect(page.get_by_text("Podaj adres zaczynający się")).to_be_visible()
    fill(page, "Adres", f"http://127.0.0.1:{free_port()}/hook")
    press(page, "Dodaj webhook")
    expect(page.get_by_test_id("stCode")).to_contain_text("whsec_")
    press(page, "Wstrzymaj")
    expect(page.get_by_text("Wstrzymany: zdarzenia czekają")).to_be_visible()
    photograph(page, "webhooks")

    switch(page, "Alerty")
    fill(page, "Adres", f"mailto://127.0.0.1:{free_port()}?from=a@example.org&to=b@example.org")
    page.get_by_text("Zaległości").click()
    press(page, "Dodaj alert")
    press(page, "Wyślij próbę")
    expect(page.get_by_text("Próba nie dotarła")).to_be_visible()
    photograph(page, "alerts")
    (channel,) = site.api.channels()
    assert (channel.language, "backlog" in channel.events) == ("pl", False)


def test_a_moderator_changes_their_password_and_sees_no_admins_page(site, open_page):
    site.person("somebody")
    site.api.create_user("ann", old := "wk_ looks like a key")
    page = open_page(f"{site.dashboard}/admin")
    log_in(page, "ann", old)
    expect(page.get_by_text("Only an admin may do that.")).to_be_visible()
    expect(page.get_by_role("link", name="Policy")).to_have_count(0)

    page.get_by_role("link", name="Change the password").click()
    typed = {"Present password": old, "New password": PASSWORD, "The same again": PASSWORD}
    for label, text in typed.items():
        page.get_by_label(label, exact=True).fill(text)
    press(page, "Change the password")

    expect(page.get_by_text("ann has a new password.")).to_be_visible()
    assert site.api.log_in("ann", PASSWORD).name == "ann"
    go_to(page, "Review")
