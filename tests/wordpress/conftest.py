import subprocess
import sys
from contextlib import contextmanager
from zipfile import ZipFile

import httpx
import pytest

from tests.browser.conftest import browser, open_page, photograph  # noqa: F401
from tests.needs import free_port
from tests.programs import werdykt_server
from tests.wordpress.site import PLUGIN, wordpress


class Werdykt:
    """A real server, as its admin sees it."""

    def __init__(self, url):
        self.url, self.api = url, httpx.Client(base_url=url, timeout=60)
        self.admin_key = self.call("POST", "/keys", name="ania", role="admin")["token"]
        self.api.headers["Authorization"] = f"Bearer {self.admin_key}"
        self.key = self.call("POST", "/keys", name="blog", site="blog", may_decide=True)["token"]

    def call(self, method, path, **body):
        reply = self.api.request(method, path, json=body or None)
        assert reply.is_success, reply.text
        return reply.json() if reply.content else None

    def set_policy(self, **changes):
        self.call("PUT", "/policy", **self.call("GET", "/policy") | changes)

    def verdicts(self, comment):
        return self.call("GET", f"/verdicts?site=blog&ref={comment.id}")["items"]

    def verdict(self, comment):
        return self.verdicts(comment)[0]

    def vote(self, comment, label):
        self.call("POST", f"/verdicts/{self.verdict(comment)['verdict_id']}/votes", label=label)

    def undo(self, comment):
        self.call("POST", f"/verdicts/{self.verdict(comment)['verdict_id']}/undo")

    def history(self, comment, kind):
        return [line for line in self.verdict(comment)["history"] if line["kind"] == kind]


@pytest.fixture(scope="session")
def packed(tmp_path_factory):
    target = tmp_path_factory.mktemp("dist") / "werdykt-wordpress.zip"
    subprocess.run([sys.executable, "-S", PLUGIN / "pack.py", target], check=True)
    return target


@pytest.fixture(scope="package")
def installed(packed):
    with wordpress() as site, ZipFile(packed) as archive:
        archive.extractall(site.root / "wp-content/plugins")
        assert site.php("return activate_plugin('werdykt/werdykt.php')") is None
        yield site


@pytest.fixture(scope="package")
def werdykt(installed, tmp_path_factory):
    with werdykt_server(WERDYKT_HOME=tmp_path_factory.mktemp("werdykt")) as server:
        werdykt = Werdykt(server.url)
        werdykt.set_policy(checks={"repeat": "off"})  # the tests repeat themselves
        yield werdykt


@pytest.fixture
def site(installed, werdykt):
    """Connected, and publishing newcomers' comments."""
    installed.php(
        "foreach ($options as $name => $value) update_option($name, $value);"
        "$GLOBALS['wpdb']->query('DELETE FROM wp_werdykt_tasks')",
        options={
            "werdykt_settings": {"address": werdykt.url, "key": werdykt.key},
            "active_plugins": ["werdykt/werdykt.php"],
            "comment_previously_approved": 0,
            "moderation_keys": "casino",
            "disallowed_keys": "viagra",
            "WPLANG": "",
        },
    )
    yield installed
    complaints = installed.complaints
    (installed.folder / "php.log").write_text("")
    assert complaints == []


@pytest.fixture(scope="package")
def admin(installed):
    return installed.log_in("admin")


@pytest.fixture
def outage(site, werdykt):
    """Nothing listens at Werdykt's address meanwhile."""

    @contextmanager
    def outage():
        site.configure(address=f"http://127.0.0.1:{free_port()}")
        yield
        site.configure(address=werdykt.url)

    return outage


@pytest.fixture
def akismet(site):
    """The real plug-in. Call it with what its server answers: `true` is spam, `false` is not."""
    site.set(wordpress_api_key="0" * 12)
    site.set(active_plugins=["akismet/akismet.php", "werdykt/werdykt.php"])
    return lambda answer: site.set(akismet_says=answer)
