"""What every use case works with: the database, and the pipeline as its owners have shaped it."""

from dataclasses import replace
from functools import cached_property
from typing import Self

from sqlalchemy import Connection

from werdykt.pipelines.cascade import Pipeline, assemble
from werdykt.pipelines.policy import Policy
from werdykt.pipelines.screens.site import SiteModel, SiteScreen, encoder_name
from werdykt.settings import Settings
from werdykt.store import versions
from werdykt.store.database import Database
from werdykt.store.group_commit import GroupCommit
from werdykt.store.spending import StoredLedger


class Backend:
    def __init__(self, settings: Settings, database: Database, preset: Pipeline) -> None:
        self.settings, self.database, self.preset = settings, database, preset
        self.group_commit = GroupCommit(database)
        self._shaped: tuple[versions.InForce, Pipeline] | None = None

    @classmethod
    def open(cls, settings: Settings) -> Self:
        database = Database.open(settings)
        return cls(settings, database, assemble(settings, StoredLedger(database)))

    @cached_property
    def encoder(self) -> str:
        return encoder_name(self.preset.screen)

    def pipeline(self) -> Pipeline:
        """Looks the versions up every time, so a change reaches all processes at once."""
        with self.database.reading() as db:
            in_force, shaped = versions.in_force(db, self.encoder), self._shaped
            if shaped is None or shaped[0] != in_force:
                shaped = self._shaped = in_force, self._shape(db, in_force)
        return shaped[1]

    def policy(self) -> Policy:
        return self.pipeline().policy

    def _shape(self, db: Connection, in_force: versions.InForce) -> Pipeline:
        screen, used = self.preset.screen, None
        if model := versions.site_model(db, in_force.site_model):
            screen = SiteScreen(
                screen, SiteModel.from_bytes(model.weights), f"site-{model.version}"
            )
            used = model.version
        audited = versions.calibration(db, self.encoder, used) if in_force.calibration else None
        return replace(
            self.preset,
            screen=screen,
            policy=versions.policy(db, in_force.policy) or Policy(),
            assurance=audited or self.preset.assurance,
        )
