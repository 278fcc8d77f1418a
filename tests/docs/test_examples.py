"""A page's `console` and `python` blocks, run in order in one shell, as its reader would."""

import os
import re
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest

from tests.docs.pages import PAGES
from tests.needs import ROOT
from tests.programs import werdykt_server

ADDRESS = "localhost:8000"
TYPED = "correct horse battery"  # for a command that asks for a password
END = "== exit status"


def examples(page):
    """Each command, with the output that is shown for it."""
    for block in page.blocks("console", "python"):
        if block.info == "python":
            yield f"python - <<'PYTHON'\n{block.content}PYTHON", ""
            continue
        assert block.content.startswith("$ "), "a console block begins with a command"
        for example in re.split(r"^\$ ", block.content, flags=re.MULTILINE)[1:]:
            command, shown = re.split(r"(?<!\\)\n", example, maxsplit=1)
            yield command, shown


def matches(shown, printed):
    """`…` is anything. Lines wrap with the terminal, and decimals differ between processors."""

    def plain(text):
        return re.sub(r"\d\.\d+(?![\d%])", "0.0", " ".join(text.split()))

    pattern = ".*".join(re.escape(plain(part)) for part in shown.split("…"))
    return not shown or bool(re.fullmatch(pattern, plain(printed)))


def in_one_shell(commands, folder, home):
    """What each printed, and its exit status."""
    (folder / ".venv").symlink_to(sys.prefix)
    (folder / "examples").symlink_to(ROOT / "examples")
    (folder / ".curlrc").write_text("silent\nshow-error\nfail\nnoproxy = *\n")
    script = "".join(f"{{ {each}\n}} <<< '{TYPED}' 2>&1\necho {END} $?\n" for each in commands)
    environment = os.environ | {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        "WERDYKT_HOME": str(home),
        "CURL_HOME": str(folder),
        "COLUMNS": "200",
    }
    output = subprocess.check_output(
        ["bash", "-c", script], cwd=folder, env=environment, encoding="utf-8", timeout=600
    )
    return re.findall(rf"(.*?){END} (\d+)\n", output, re.DOTALL)


@pytest.mark.parametrize("page", [p for p in PAGES if p.blocks("console", "python")], ids=str)
def test_the_examples_print_what_the_page_shows(page, tmp_path):
    commands, shown = zip(*examples(page), strict=True)
    home = tmp_path / "home"
    with ExitStack() as running:
        if any(ADDRESS in command for command in commands):
            server = running.enter_context(werdykt_server(WERDYKT_HOME=home))
            address = server.url.removeprefix("http://")
            commands = [command.replace(ADDRESS, address) for command in commands]
        results = in_one_shell(commands, tmp_path, home)

    for command, expected, (printed, status) in zip(commands, shown, results, strict=True):
        assert status == "0", f"$ {command}\n{printed}"
        assert matches(expected, printed), f"$ {command}\n{printed}"


def test_a_verdict_that_differs_from_the_page_is_noticed():
    assert matches("toxic  0.99  hold …", "toxic 0.98\nhold  Ty idioto")
    assert not matches("toxic  0.99  hold …", "non-toxic 0.01 publish Ty idioto")
    assert not matches("rejected 12.5%", "rejected 25.0%")
