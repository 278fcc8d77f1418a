"""What has to happen as time passes."""

from datetime import timedelta

from werdykt.jobs import evaluations, loading
from werdykt.moderation import disputes, privacy, queue, repeats, teacher, trends
from werdykt.moderation.backend import Backend
from werdykt.store import backup, jobs, receipts, webhooks
from werdykt.store.tables import now

_A_DAY = timedelta(days=1)
_A_WEEK = timedelta(days=7)


def keep_house(backend: Backend) -> bool:
    """True if there may be more to do at once."""
    more = queue.expire_overdue(backend) + privacy.expire_text(backend)
    more += repeats.tidy_up(backend.database)
    trends.alert_on_spike(backend)
    trends.alert_on_backlog(backend)
    with backend.database.writing() as db:
        receipts.forget(db, now() - _A_DAY)
        webhooks.forget(db, now() - _A_WEEK)
        old_jobs = jobs.stale(db, now() - timedelta(backend.settings.keep_jobs_days))
    for job in old_jobs:
        loading.remove(backend.database, job)
    evaluations.expire(backend)
    teacher.expire(backend)
    if backend.database.file:
        backup.remove_upgrade_backups(backend.database.file, now() - _A_WEEK)
    return disputes.resume_reanalysis(backend) or more > 0
