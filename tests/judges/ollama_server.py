"""A real Ollama server. Its model is too small to judge anything, but speaks the protocol."""

import os
import shutil
import signal
import subprocess
from contextlib import contextmanager, suppress

import httpx

from tests.judges.hub import CHAT, downloaded
from tests.needs import eventually, free_port, need

SMALL_MODEL = "smollm2-test"


def environment(folder):
    """For a server on a free port that keeps everything in the folder."""
    need(shutil.which("ollama"), "ollama on the PATH")
    return os.environ | {
        "HOME": str(folder),
        "OLLAMA_HOST": f"127.0.0.1:{free_port()}",
        "OLLAMA_MODELS": str(folder / "models"),
        "OLLAMA_NO_CLOUD": "1",
    }


@contextmanager
def running(command, environment):
    """Ends the command's children too, such as the process that holds a model."""
    with subprocess.Popen(command, env=environment, start_new_session=True) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def is_up(environment):
    with suppress(httpx.TransportError):
        return httpx.get(f"http://{environment['OLLAMA_HOST']}/api/version").is_success
    return False


def import_small_model(folder, environment):
    weights = downloaded(CHAT)
    shutil.copytree(weights, folder / "weights")  # Ollama follows no links out of the folder
    (folder / "Modelfile").write_text("FROM ./weights\n")
    eventually(lambda: is_up(environment))
    create = ["ollama", "create", SMALL_MODEL, "-f", folder / "Modelfile"]
    subprocess.run(create, env=environment, check=True, capture_output=True)
    shutil.rmtree(folder / "weights")
