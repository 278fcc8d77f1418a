"""The Learning page."""

from playwright.sync_api import expect

from tests.browser.pages import button, fill, fits_and_is_accessible, main, press, settled
from tests.judges.google import Google
from tests.server.teaching import TRAFFIC, by_the_word, in_force, put_in_force, teach_an_insult


def says(page, text):
    expect(main(page).get_by_text(text).first).to_be_visible(timeout=120_000)
    settled(page)


def press_twice(page, name, message):
    button(page, name).evaluate("it => [it.click(), it.click()]")
    says(page, message)


def test_a_second_press_does_nothing_more_in_polish(open_site, open_page, photograph, remembering):
    site = open_site(remembering)
    teach_an_insult(site)
    put_in_force(site.backend, put_in_force(site.backend))
    page = open_page(f"{site.dashboard}/learning", locale="pl", color_scheme="dark")
    page.set_viewport_size({"width": 390, "height": 840})

    button(page, "Wycofaj").click()
    press_twice(page, "Tak, wycofaj", "Wycofano wersję 2.")
    assert in_force(site) == [1]

    button(page, "Wycofaj").click()
    site.api.roll_back()  # another admin, meanwhile
    press_twice(page, "Tak, wycofaj", "Wersja 1 już nie działa")

    button(page, "Przywróć wersję").click()
    press_twice(page, "Wersja 2", "Wersja 2 znowu działa")
    assert in_force(site) == [2]

    press_twice(page, "Naucz model na decyzjach", "Wersja 3 jest lepsza")
    assert len(site.api.models()) == 3
    says(page, "Na tysiąc komentarzy")
    expect(main(page).get_by_role("cell", name="wyłączona")).to_have_count(2)
    fits_and_is_accessible(page)
    photograph(page, "learning-pl")

    main(page).get_by_text("Ucz model automatycznie co noc").click()
    settled(page)
    assert site.api.learning().nightly


def test_the_cost_is_shown_before_the_judge_teaches(open_site, open_page, photograph, remembering):
    with Google() as google:
        google.usual = by_the_word
        site = open_site(remembering, judge="gemini", batch_poll_seconds=0.01, **google.settings)
        site.set_policy(audit_share=0)
        site.api.analyze(TRAFFIC)
        page = open_page(f"{site.dashboard}/learning")

        main(page).get_by_text("Learn from the judge").click()
        fill(page, "How many comments", "30")
        press(page, "Show the cost")
        says(page, "will label: 30. That costs about $")
        assert google.batched == []
        photograph(page, "learning-cost")

        press_twice(page, "Label them and learn", "Version 1 is better")
        assert list(map(len, google.batched)) == [30]
        says(page, "takes the judge's labels for right")
        fits_and_is_accessible(page)
