"""`python -m werdykt.dashboard HOST PORT API_URL`, as `werdykt serve` runs it."""

import os
import sys
import threading
from pathlib import Path

import streamlit as st

from werdykt.dashboard import cookies
from werdykt.logs import log_as_json

_OPTIONS = {
    "browser.gatherUsageStats": False,
    "browser.serverAddress": "localhost",  # or Streamlit asks an outside service for our address
    "client.showErrorDetails": "none",
    "client.showErrorLinks": False,
    "client.toolbarMode": "viewer",
    "global.developmentMode": False,
    "logger.hideWelcomeMessage": True,
    "logger.level": "error",
    "runner.fastReruns": False,  # or two runs of one visit could act at the same time
    "runner.magicEnabled": False,
    "runner.postScriptGC": False,  # it takes 60 ms, during which the page is not sent
    "server.fileWatcherType": "none",
    "server.headless": True,
    "theme.baseRadius": "0.5rem",
    "theme.light.primaryColor": "#2f4f8f",
    "theme.light.backgroundColor": "#fcfbf9",
    "theme.light.secondaryBackgroundColor": "#f1efe9",
    "theme.light.textColor": "#1e2430",
    "theme.dark.primaryColor": "#8fb0f0",
    "theme.dark.backgroundColor": "#14171d",
    "theme.dark.secondaryBackgroundColor": "#1f242e",
    "theme.dark.textColor": "#e8e9ec",
}


def _end_with_the_server() -> None:
    sys.stdin.read()
    os._exit(0)


if __name__ == "__main__":
    log_as_json()
    host, port = sys.argv.pop(1), int(sys.argv.pop(1))  # the script finds the API's address there
    threading.Thread(target=_end_with_the_server, daemon=True).start()
    app = st.App(Path(__file__).with_name("app.py"), routes=[cookies.ROUTE])
    app.run(config=_OPTIONS | {"server.address": host, "server.port": port})
