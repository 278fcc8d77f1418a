"""Every page of the demo: legible in the light and in the dark, and whole on a phone."""

import pytest
from playwright.sync_api import expect

from tests.browser.pages import button, go_to, scrolls_sideways, serious_faults, settled, switch
from tests.programs import werdykt_server

PAGES = {
    "Przegląd": ["Lista"],
    "Historia": [],
    "Trendy": [],
    "Pliki": ["Import dawnych decyzji"],
    "Ewaluacja": [],
    "Zasady": ["Kontrole", "Regulamin", "Kolejka", "Wersje"],
    "Uczenie": [],
    "Ludzie i połączenia": ["Alerty", "Webhooki"],
}


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    home = tmp_path_factory.mktemp("home")
    with werdykt_server("--demo", dashboard=True, WERDYKT_HOME=home) as server:
        yield server
    assert [path.name for path in home.iterdir()] == ["demo"]


@pytest.mark.parametrize(("scheme", "width"), [("light", 1360), ("dark", 390)])
def test_every_page(demo, open_page, photograph, scheme, width):
    page = open_page(demo.dashboard, width, locale="pl", color_scheme=scheme)
    faults = {}

    def look(name):
        page.mouse.move(0, 0)
        page.wait_for_timeout(300)  # for colours that fade
        photograph(page, f"{scheme}-{name}")
        faults[name] = serious_faults(page) + ["too wide"] * scrolls_sideways(page)

    button(page, "zamaskowane słowo").click()
    expect(page.locator("mark")).to_be_in_viewport()
    settled(page)
    look("Analiza")
    for name, views in PAGES.items():
        if width == 390:
            page.get_by_test_id("stExpandSidebarButton").click()
        go_to(page, name)
        if width == 390:
            expect(page.get_by_test_id("stSidebar")).to_have_attribute("data-collapsed", "true")
        look(name)
        for view in views:
            switch(page, view)
            look(view)

    assert {name: found for name, found in faults.items() if found} == {}
