import gettext
import re
import shutil
import subprocess
from zipfile import ZipFile

import werdykt
from tests.needs import need
from tests.wordpress.site import PLUGIN

SOURCES = sorted(PLUGIN.rglob("*.php"))


def test_the_php_is_valid_and_tidy():
    php, phpcs = (need(shutil.which(name), f"{name} on PATH") for name in ("php", "phpcs"))
    for command in [*([php, "-n", "-l", path] for path in SOURCES), [phpcs, "-q"]]:
        done = subprocess.run(command, cwd=PLUGIN, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stdout


def test_every_phrase_is_in_polish_with_the_same_placeholders(packed):
    code = "".join(path.read_text(encoding="utf-8") for path in SOURCES)
    phrases = re.findall(r"(?:__|_e)\( '([^']+)', 'werdykt' \)", code)
    assert len(phrases) == len(re.findall(r"(?:__|_e|_n|_x)\(", code))
    with ZipFile(packed) as archive, archive.open("werdykt/languages/werdykt-pl_PL.mo") as file:
        polish = gettext.GNUTranslations(file)
    for phrase in phrases:
        assert polish.gettext(phrase) != phrase
        assert re.findall(r"%\S*?[sd]", polish.gettext(phrase)) == re.findall(r"%\S*?[sd]", phrase)


def test_the_version_is_werdykts():
    text = "".join(
        (PLUGIN / "werdykt" / name).read_text() for name in ("werdykt.php", "readme.txt")
    )
    versions = re.findall(r"(?:Version:|VERSION +=|Stable tag:) +'?([\d.]+)", text)
    assert versions == [werdykt.__version__] * 3
