"""Celery over Redis, to run chunks on other machines. A message holds no text."""

from collections.abc import Callable

from werdykt.errors import WerdyktError, needs_extra
from werdykt.jobs import chunks
from werdykt.moderation.backend import Backend
from werdykt.settings import Settings
from werdykt.store.jobs import Chunk

with needs_extra("workers", "WERDYKT_BROKER_URL"):
    from celery import Celery

_TASK = "werdykt.chunk"


def sender(settings: Settings) -> Callable[[Chunk], None]:
    app = _app(settings)

    def send(chunk: Chunk) -> None:
        # By the time that it expires, the chunk has been offered again.
        app.send_task(_TASK, chunk, expires=2 * settings.job_lease_seconds)

    return send


def work(settings: Settings) -> None:
    """Run chunks until stopped, one at a time: the screen has threads of its own."""
    app = _app(settings)
    backend = Backend.open(settings)

    @app.task(name=_TASK, shared=False)
    def run_chunk(job: str, first: int, size: int) -> None:
        chunks.run(backend, Chunk(job, first, size))

    app.worker_main(
        [
            "--quiet",
            "worker",
            "--pool=solo",
            "--without-gossip",
            "--without-mingle",
            "--without-heartbeat",
        ]
    )


def _app(settings: Settings) -> Celery:
    if not settings.broker_url:
        raise WerdyktError(
            "A worker needs Redis. "
            "Set WERDYKT_BROKER_URL=redis://HOST:6379/0, here and on the server."
        )
    app = Celery("werdykt", broker=settings.broker_url.get_secret_value(), set_as_current=False)
    app.conf.update(
        task_default_queue="werdykt",
        task_ignore_result=True,
        task_publish_retry=False,
        worker_prefetch_multiplier=1,
        worker_enable_remote_control=False,
        worker_hijack_root_logger=False,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_transport_options={"socket_connect_timeout": 3},
    )
    return app
