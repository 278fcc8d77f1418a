from playwright.sync_api import expect

from tests.browser.pages import button, fill, press, settled, upload


def test_a_file_is_previewed_started_once_and_deleted_after_a_question(site, open_page, photograph):
    page = open_page(f"{site.dashboard}/files", locale="pl")
    upload(page, "wtorek.csv", "id,text,note\n1,You idiot,Quite another cell\n")
    expect(page.get_by_text("Odczytano kolumnę „text”")).to_be_visible()
    fill(page, "Kolumna z komentarzami", "tekst")
    refusal = page.locator(".alert").inner_text()
    assert "kolumn" in refusal
    assert "--" not in refusal
    fill(page, "Kolumna z komentarzami", "text")

    button(page, "Analizuj plik").dblclick(delay=100)

    with page.expect_download() as download:
        page.get_by_test_id("stDownloadButton").get_by_text("CSV").click()
    assert download.value.suggested_filename == "wtorek-werdykt.csv"
    assert "toxic" in download.value.path().read_text("utf-8-sig")
    expect(page.get_by_label("Kolumna z komentarzami")).to_have_value("")
    expect(page.locator(".alert")).to_have_count(0)
    expect(button(page, "Analizuj plik")).to_have_count(0)
    photograph(page, "files")

    press(page, "Usuń")
    assert len(site.api.jobs()) == 1
    press(page, "Tak, usuń")
    expect(page.get_by_text("wtorek.csv")).to_have_count(0)
    assert site.api.jobs() == []


def test_an_admin_imports_the_past_and_sees_how_it_was_read(site, open_page, photograph):
    rows = [f"Thanks for part {n},approved\nYou stupid idiot {n},trash\n" for n in range(20)]
    page = open_page(f"{site.dashboard}/files?task=import", locale="pl")
    upload(page, "past.csv", f"text,status\n{''.join(rows)}Hello,<b>odd</b>\n")
    expect(unsaved := page.get_by_text("Nic jeszcze nie")).to_be_visible()
    expect(page.locator(".figures").first).to_contain_text("<b>odd</b>")
    settled(page)
    press(page, "Importuj")

    expect(unsaved).to_be_hidden()
    expect(page.locator(".figures")).to_have_count(2)
    expect(page.locator(".figures").last).to_contain_text("100,0%")
    photograph(page, "import")
