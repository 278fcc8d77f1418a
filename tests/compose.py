"""The compose files, as `docker-compose config` reads them."""

import json
import shutil
import subprocess

from tests.needs import ROOT, need

STACKS = {
    "builtin": "docker-compose.yml",
    "gemini": "docker-compose.gemini.yml",
    "local": "docker-compose.local.yml",
    "cluster": "docker-compose.cluster.yml",
}
SECRETS = {"GOOGLE_API_KEY": "a-key", "POSTGRES_PASSWORD": "p@ss/word"}


def config(stack, folder, dot_env):
    """Runs it in the folder, where `.env` holds these variables and none of the developer's."""
    program = need(shutil.which("docker-compose"), "docker-compose on the PATH")
    (folder / ".env").write_text("".join(f"{name}={value}\n" for name, value in dot_env.items()))
    command = [program, "--file", shutil.copy(ROOT / STACKS[stack], folder), "config"]
    return subprocess.run(
        [*command, "--format", "json"], env={}, capture_output=True, text=True, check=False
    )


def resolved(stack, folder, **dot_env):
    result = config(stack, folder, SECRETS | dot_env)
    assert result.stderr == ""
    # The output is itself a compose file, in which a dollar sign is doubled.
    return json.loads(result.stdout.replace("$$", "$"))


def seconds(duration):
    minutes, _, rest = duration.removesuffix("s").rpartition("m")
    return 60 * int(minutes or 0) + int(rest)
