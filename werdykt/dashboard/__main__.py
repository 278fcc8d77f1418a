"""`python -m werdykt.dashboard HOST PORT API_URL`, as `werdykt serve` runs it."""

import os
import sys
import threading
from pathlib import Path

from streamlit.web import cli

from werdykt.logs import log_as_json

_OPTIONS = {
    "browser.gatherUsageStats": "false",
    "browser.serverAddress": "localhost",  # or Streamlit asks an outside service for our address
    "client.showErrorDetails": "none",
    "client.showErrorLinks": "false",
    "client.toolbarMode": "viewer",
    "global.developmentMode": "false",
    "logger.hideWelcomeMessage": "true",
    "logger.level": "error",
    "runner.magicEnabled": "false",
    "server.fileWatcherType": "none",
    "server.headless": "true",
    "theme.baseRadius": "0.5rem",
    "theme.light.primaryColor": "#2f4f8f",
    "theme.light.backgroundColor": "#fcfbf9",
    "theme.light.secondaryBackgroundColor": "#f1efe9",
    "theme.light.textColor": "#1e2430",
    "theme.dark.primaryColor": "#5b84d8",
    "theme.dark.backgroundColor": "#14171d",
    "theme.dark.secondaryBackgroundColor": "#1f242e",
    "theme.dark.textColor": "#e8e9ec",
}


def _end_with_the_server() -> None:
    sys.stdin.read()
    os._exit(0)


if __name__ == "__main__":
    log_as_json()
    host, port, api_url = sys.argv[1:]
    threading.Thread(target=_end_with_the_server, daemon=True).start()
    options = _OPTIONS | {"server.address": host, "server.port": port}
    flags = [f"--{name}={value}" for name, value in options.items()]
    cli.main(["run", str(Path(__file__).with_name("app.py")), *flags, "--", api_url])
