"""From a moderator's key press to the next case on the screen, in Chromium."""

import shutil
from statistics import median

from werdykt.cli.bench.rig import Figures, Rig, free_port
from werdykt.client import Client
from werdykt.errors import WerdyktError, needs_extra

_READING = 1200  # milliseconds for each case
_WATCH = """() => {
  const text = () => document.querySelector(".comment")?.textContent, before = text();
  window.took = new Promise((done) => addEventListener("keydown", ({ timeStamp }) => {
    const look = () => text() && text() !== before
      ? done(performance.now() - timeStamp) : requestAnimationFrame(look);
    look();
  }, { once: true, capture: true }));
}"""


def measure(rig: Rig) -> Figures:
    with needs_extra("dev", "This measurement"):
        from playwright.sync_api import sync_playwright
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        raise WerdyktError("This measurement needs Chromium. Install it.")
    votes, port, waits = rig.scaled(40), free_port(), []
    with (
        rig.server("--dashboard-port", port) as url,
        Client(url) as api,
        sync_playwright() as driver,
    ):
        comments = rig.comments(2 * votes)
        api.analyze([f"You stupid idiot number {n}. {text}" for n, text in enumerate(comments)])
        page = driver.chromium.launch(executable_path=chromium).new_page()
        page.goto(f"http://127.0.0.1:{port}/review")
        page.locator(".comment").wait_for()
        for _ in range(votes):
            page.wait_for_timeout(_READING)
            page.evaluate(_WATCH)
            page.keyboard.press("x")
            waits.append(page.evaluate("window.took"))
    yield "median ms from a key press to the next case", median(waits)
