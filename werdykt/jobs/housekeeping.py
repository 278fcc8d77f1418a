"""What has to happen as time passes."""

from datetime import timedelta

from werdykt.moderation import models, privacy, queue, trends
from werdykt.moderation.desk import Desk
from werdykt.store import backup, jobs, receipts, webhooks
from werdykt.store.tables import now

_A_DAY = timedelta(days=1)
_A_WEEK = timedelta(days=7)


def keep_house(desk: Desk) -> bool:
    """True if there may be more to do at once."""
    more = queue.expire_overdue(desk) + privacy.expire_text(desk)
    trends.alert_on_spike(desk)
    with desk.database.writing() as db:
        receipts.forget(db, now() - _A_DAY)
        webhooks.forget(db, now() - _A_WEEK)
        for job in jobs.stale(db, now() - timedelta(desk.settings.keep_jobs_days), now() - _A_DAY):
            jobs.delete(db, job)
    if desk.database.file:
        backup.remove_upgrade_backups(desk.database.file, now() - _A_WEEK)
    models.refit_for_new_encoder(desk)
    return more > 0
