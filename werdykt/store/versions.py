"""The versioned things that shape a verdict: the policy, the site model and the calibration."""

from typing import Any, NamedTuple

from sqlalchemy import Connection, bindparam, func, select

from werdykt.pipelines.policy import Policy
from werdykt.pipelines.uncertainty import Assurance
from werdykt.records import ModelVersion, PolicyVersion
from werdykt.store.tables import calibrations, now, policies, site_models


class InForce(NamedTuple):
    policy: int | None
    site_model: int | None
    calibration: int | None


class StoredModel(NamedTuple):
    version: int
    replaces: int | None
    weights: bytes


_IN_FORCE = select(
    select(func.max(policies.c.version)).scalar_subquery(),
    select(func.max(site_models.c.version))
    .where(site_models.c.active, site_models.c.encoder == bindparam("encoder"))
    .scalar_subquery(),
    select(func.max(calibrations.c.version)).scalar_subquery(),
)


def in_force(db: Connection, encoder: str) -> InForce:
    """Each screen has a site model of its own, so servers with different ones can share a site."""
    return InForce(*db.execute(_IN_FORCE, {"encoder": encoder}).one())


def policy(db: Connection, version: int | None) -> Policy | None:
    """Version 0 is the defaults."""
    if not version:
        return Policy(version=0)
    body = db.scalar(select(policies.c.body).where(policies.c.version == version))
    return None if body is None else Policy.model_validate(body, extra="ignore")


def add_policy(db: Connection, new: Policy, by: str) -> None:
    db.execute(
        policies.insert().values(
            version=new.version, at=now(), by=by, body=new.model_dump(mode="json")
        )
    )


def policy_versions(db: Connection) -> list[PolicyVersion]:
    query = select(*policies.c["version", "at", "by"]).order_by(policies.c.version.desc())
    return [PolicyVersion(**row) for row in db.execute(query).mappings()]


def model_versions(db: Connection) -> list[ModelVersion]:
    query = select(*site_models.c[tuple(ModelVersion.model_fields)]).order_by(
        site_models.c.version.desc()
    )
    return [ModelVersion(**row) for row in db.execute(query).mappings()]


def site_model(db: Connection, version: int | None) -> StoredModel | None:
    query = select(*site_models.c[StoredModel._fields]).where(site_models.c.version == version)
    row = db.execute(query).first()
    return StoredModel(*row) if row else None


def usable(db: Connection, encoder: str) -> list[int]:
    """The versions that could be put in force, newest first."""
    models = site_models.c
    query = select(models.version).where(models.encoder == encoder, models.weights.is_not(None))
    return list(db.scalars(query.order_by(models.version.desc())))


def examples(db: Connection, version: int | None) -> dict[str, list[str]]:
    return db.scalar(select(site_models.c.examples).where(site_models.c.version == version)) or {}


def drop_old_weights(db: Connection, by: str, keep: int) -> None:
    models = site_models.c
    theirs = models.by == by, models.weights.is_not(None), ~models.active
    old = select(models.version).where(*theirs).order_by(models.version.desc()).offset(keep)
    db.execute(site_models.update().where(models.version.in_(old)).values(weights=None))


def add_site_model(db: Connection, **columns: Any) -> int:
    adding = site_models.insert().values(at=now(), active=False, **columns)
    return int(db.execute(adding.returning(site_models.c.version)).scalar_one())


def activate(db: Connection, encoder: str, version: int | None) -> None:
    """None leaves the screen alone."""
    own = site_models.update().where(site_models.c.encoder == encoder)
    db.execute(own.values(active=site_models.c.version == (version or 0)))


def calibration(db: Connection, encoder: str, model: int | None) -> Assurance | None:
    """The latest one that was made with these very models."""
    query = select(calibrations.c.body).where(
        calibrations.c.encoder == encoder, calibrations.c.site_model == model
    )
    body = db.scalar(query.order_by(calibrations.c.version.desc()).limit(1))
    return None if body is None else Assurance(**body)


def add_calibration(db: Connection, assurance: Assurance, encoder: str, model: int | None) -> None:
    db.execute(
        calibrations.insert().values(
            encoder=encoder, site_model=model, body=assurance.model_dump(mode="json")
        )
    )
