"""Debian's WordPress on MariaDB, and what its visitors and moderators do."""

import getpass
import html
import json
import os
import re
import shutil
import subprocess
import tempfile
import uuid
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import httpx

from tests.needs import ROOT, free_port, need
from tests.programs import Program, answers

PLUGIN = ROOT / "integrations/wordpress"
PASSWORD = "correct horse battery"

_DEBIAN = Path("/usr/share/wordpress")
_HERE = Path(__file__).parent
_CACHED = ["-dopcache.enable_cli=1", "-dopcache.file_cache_only=1"]  # compiling is most of a run
_WRAPPER = """<?php
$_SERVER += array_fill_keys(['HTTP_HOST', 'SERVER_NAME', 'REMOTE_ADDR'], '127.0.0.1');
$in = json_decode($argv[1], true);
isset($in['installing']) && define('WP_INSTALLING', true);
require 'wp-load.php';
require_once 'wp-admin/includes/admin.php';
echo json_encode((function ($in) { extract($in); %s; })($in));
"""


@contextmanager
def wordpress():
    """As its installer leaves it, with the user `admin` and the post 1."""
    need(shutil.which("php") and _DEBIAN.is_dir(), "Debian's wordpress and php-cli")
    with tempfile.TemporaryDirectory() as name, _mariadb(Path(name)):  # a socket's path is short
        site = Site(Path(name), f"http://127.0.0.1:{free_port()}")
        _copy_wordpress(site.root)
        site.php(
            "require_once 'wp-admin/includes/upgrade.php';"
            "wp_install('Gazeta', 'admin', 'admin@example.org', false, '', $password)",
            installing=True,
            password=PASSWORD,
        )
        command = ["php", "-S", site.url.removeprefix("http://"), "-t", site.root]
        with Program(command, lambda: answers(f"{site.url}/readme.html"), site.environment):
            yield site


def _mariadb(folder):
    server = need(shutil.which("mariadbd", path=f"{os.environ['PATH']}:/usr/sbin"), "MariaDB")
    data, socket = folder / "data", folder / "mariadb.sock"
    (data / "wordpress").mkdir(parents=True)
    options = ["--skip-networking", "--skip-grant-tables", "--innodb-flush-log-at-trx-commit=0"]
    places = [f"--datadir={data}", f"--socket={socket}", f"--user={getpass.getuser()}"]
    return Program([server, "--no-defaults", *places, *options], socket.exists)


def _copy_wordpress(root):
    def other_languages(folder, names):
        return [name for name in names if folder.endswith("languages") and name != "pl_PL.mo"]

    shutil.copytree(_DEBIAN, root, ignore=other_languages)
    shutil.copy2(_HERE / "wp-config.php", root)
    (root / "wp-content/mu-plugins").mkdir()
    shutil.copy2(_HERE / "observer.php", root / "wp-content/mu-plugins")


@dataclass
class Comment:
    id: int
    email: str = ""
    browser: httpx.Client | None = None
    led_to: str = ""


class Site:
    def __init__(self, folder, url):
        self.folder, self.root, self.url = folder, folder / "wordpress", url
        self.environment = {"WORDPRESS_URL": url}

    def php(self, code, **variables):
        """Runs inside WordPress, as nobody, and gives what the code returns."""
        done = subprocess.run(
            ["php", *_CACHED, f"-dopcache.file_cache={self.folder}", "--", json.dumps(variables)],
            input=_WRAPPER % code,
            cwd=self.root,
            env=os.environ | self.environment,
            capture_output=True,
            encoding="utf-8",
            check=False,
        )
        assert done.returncode == 0, done.stdout + done.stderr + self.log[-3000:]
        return json.loads(done.stdout)

    def set(self, **options):
        self.php("foreach ($all as $name => $value) update_option($name, $value)", all=options)

    def configure(self, **settings):
        code = "update_option('werdykt_settings', $new + get_option('werdykt_settings', []))"
        self.php(code, new=settings)

    def cron(self):
        self.php("Werdykt\\Tasks::make_all_due(); do_action('werdykt_catch_up')")

    def status(self, comment):
        return self.php("return wp_get_comment_status($id)", id=comment.id)

    def edit(self, comment, text):
        code = "wp_update_comment(['comment_ID' => $id, 'comment_content' => wp_slash($text)])"
        self.php(code, id=comment.id, text=text)

    def tasks(self):
        return self.php("return Werdykt\\Tasks::count()")

    @property
    def log(self):
        path = self.folder / "php.log"
        return path.read_text() if path.exists() else ""

    @property
    def complaints(self):
        """What PHP and WordPress have had to say about the plug-in."""
        return [line for line in self.log.splitlines() if "werdykt" in line.lower()]

    def written_down(self, name):
        """`mail` or `requests`, since the last call."""
        path = self.folder / f"{name}.jsonl"
        lines = path.read_text().splitlines() if path.exists() else []
        path.unlink(missing_ok=True)
        return [json.loads(line) for line in lines]

    def browser(self):
        return httpx.Client(base_url=self.url, timeout=60, verify=False)  # plain HTTP: no CA store

    def log_in(self, name):
        browser = self.browser()
        assert browser.post("/wp-login.php", data={"log": name, "pwd": PASSWORD}).is_redirect
        return browser

    def comment(self, text, *, parent=0, email=None, browser=None, cookies=True, post=1):
        email, browser = email or f"{uuid.uuid4().hex}@example.org", browser or self.browser()
        form = {"comment": text, "author": "Jan Nowak", "email": email}
        form |= {"comment_post_ID": post, "comment_parent": parent}
        form |= {"wp-comment-cookies-consent": "yes"} if cookies else {}
        reply = browser.post("/wp-comments-post.php", data=form)
        assert reply.is_redirect, reply.text
        led_to = reply.headers["location"]
        return Comment(
            int(re.search(r"(?:werdykt=|#comment-)(\d+)", led_to)[1]), email, browser, led_to
        )


def moderate(moderator, action, *comments):
    """With the bulk actions of the Comments screen."""
    nonce = field(moderator.get("/wp-admin/edit-comments.php").text, "_wpnonce")
    query = {"action": action, "delete_comments[]": [c.id for c in comments], "_wpnonce": nonce}
    assert moderator.get("/wp-admin/edit-comments.php", params=query).is_redirect


def column(moderator, comment):
    """The comment's cell in the Werdykt column, as HTML."""
    page = moderator.get("/wp-admin/edit-comments.php").text
    cell = rf"id='comment-{comment.id}'.*?column-werdykt[^>]*>(.*?)</td>"
    return re.search(cell, page, re.DOTALL)[1]


def field(page, name):
    return html.unescape(re.search(rf"""name=["']{name}["'][^>]* value=["']([^"']*)""", page)[1])
