"""What a person does on a page."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

PASSWORD = "correct horse"
MARKUP = "<b>bold</b> **stars** ![image](http://127.0.0.1:1/x.png) $x^2$ :red[red] <img src=x>"
HOSTILE = f"You stupid idiot {MARKUP}"

_TOO_WIDE = """() => [document.documentElement, document.querySelector('[data-testid=stMain]')]
  .some((part) => part.scrollWidth > part.clientWidth)"""


def main(page):
    return page.get_by_test_id("stMain")


def settled(page):
    page.wait_for_timeout(300)
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")
    broken = page.get_by_text("went wrong").or_(page.get_by_text("poszło nie tak"))
    assert page.get_by_test_id("stException").or_(broken).count() == 0


def go_to(page, name):
    page.get_by_test_id("stSidebarNav").get_by_role("link", name=name).click()
    expect(page.get_by_role("heading", name=name, level=1)).to_be_visible()
    settled(page)


def button(page, name):
    return page.get_by_role("button", name=name).filter(visible=True).first


def press(page, name):
    """From the keyboard, since a click just where the last one fell may be half a double one."""
    expect(button(page, name)).to_be_enabled()
    button(page, name).press("Enter")
    settled(page)


def switch(page, name):
    main(page).get_by_test_id("stButtonGroup").get_by_text(name, exact=True).click()
    settled(page)


def fill(page, label, text):
    page.get_by_label(label, exact=True).filter(visible=True).last.fill(text)
    page.keyboard.press("Tab")
    settled(page)


def choose(page, label, option):
    page.get_by_test_id("stSelectbox").filter(has_text=label).locator("input").first.click()
    page.get_by_role("option", name=option).click()
    settled(page)


def upload(page, name, content):
    file = {"name": name, "mimeType": "text/csv", "buffer": content.encode()}
    with page.expect_response("**/upload_file/**"):
        page.locator("input[type=file]").first.set_input_files(file)
    expect(page.get_by_test_id("stFileChipIconSpinner")).to_have_count(0)


def log_in(page, name, secret=PASSWORD):
    page.locator("input[autocomplete=username]").fill(name)
    page.locator("input[autocomplete=current-password]").fill(secret)
    with page.expect_response("**/werdykt-cookies"):
        page.keyboard.press("Enter")
    expect(page.get_by_test_id("stSidebarNav")).to_be_visible()
    settled(page)


def on_screen(page):
    """The comment under review, once it can be voted on."""
    expect(page.locator(".vote-toxic")).to_be_enabled()
    return main(page).locator(".comment").first.inner_text()


def strike(page, key):
    """A shortcut, after reading the case. Gives that case's text."""
    text = on_screen(page)
    page.keyboard.press(key)
    expect(main(page).locator(".comment").get_by_text(text, exact=True)).to_have_count(0)
    settled(page)
    return text


def shows_plainly(page):
    expect(main(page).locator(".comment").first).to_have_text(HOSTILE)
    expect(main(page).locator("img, b, strong, .katex, a[href^='javascript']")).to_have_count(0)


def fits_and_is_accessible(page):
    settled(page)
    assert not scrolls_sideways(page)
    assert serious_faults(page) == []


def scrolls_sideways(page):
    return page.evaluate(_TOO_WIDE)


def serious_faults(page):
    """What axe finds in our own markup, and in the colours that we give to Streamlit's."""
    ours = {"include": ['[data-testid="stHtml"]', ".ballot", ".vega-embed"]}
    found = Axe().run(page, ours).response["violations"]
    found += Axe().run(page, options={"runOnly": ["color-contrast"]}).response["violations"]
    return [
        (fault["id"], node["html"][:200], node["failureSummary"][-150:])
        for fault in found
        for node in fault["nodes"]
        if fault["impact"] in ("serious", "critical")
    ]
