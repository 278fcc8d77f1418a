"""Settings come from flags, then the environment, then `.env`. See docs/reference/settings.md."""

import re
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from platformdirs import user_data_path
from pydantic import (
    AfterValidator,
    AliasChoices,
    AnyHttpUrl,
    Field,
    PositiveFloat,
    PositiveInt,
    SecretStr,
    ValidationError,
)
from pydantic_settings import BaseSettings, SettingsConfigDict

from werdykt.errors import WerdyktError
from werdykt.verdict import Probability

Folder = Annotated[Path, AfterValidator(Path.expanduser)]
Dollars = Annotated[float, Field(ge=0)]


def _as_header(key: SecretStr) -> SecretStr:
    if not re.fullmatch(r"[!-~]+", token := key.get_secret_value().strip()):
        raise ValueError("a key has no spaces or accented letters; copy it again")
    return SecretStr(token)


class Settings(BaseSettings):
    """None leaves the choice to the preset."""

    model_config = SettingsConfigDict(
        env_prefix="WERDYKT_", env_file=".env", env_ignore_empty=True, extra="ignore", frozen=True
    )

    home: Folder = Field(default_factory=lambda: user_data_path("werdykt", appauthor=False))
    data_dir: Folder | None = None

    pipeline: Literal["builtin", "local", "gemini"] = "builtin"
    screen: str | None = None
    screen_pl: str | None = None
    second_reader: Literal["flagged", "disputes", "off"] = "flagged"
    threads: PositiveInt | None = None

    gate: Literal["screen", "disputes"] = "screen"
    threshold: Probability | None = None
    gate_extras: bool = True
    gate_budget: Probability = 0.05

    judge: Literal["none", "ollama", "gemini", "openai"] | None = None
    judge_url: AnyHttpUrl | None = Field(None, repr=False)  # it may hold a password
    judge_key: Annotated[SecretStr, AfterValidator(_as_header)] | None = None
    judge_model: str | None = None
    judge_context: Annotated[int, Field(ge=2048)] = 8192
    judge_effort: Literal["none", "minimal", "low", "medium", "high"] | None = None
    judge_trust: Probability | None = None
    judge_timeout: PositiveFloat | None = None
    judge_deadline: PositiveFloat = 60
    judge_concurrency: PositiveInt | None = None
    site_rules: Annotated[str, Field(max_length=1000)] = ""
    daily_cap_usd: Dollars = 5
    judge_price: tuple[Dollars, Dollars] | None = None
    gemini_price: tuple[Dollars, Dollars] | None = None  # for Gemini alone, and then it wins
    batch_poll_seconds: PositiveFloat = 30

    demo: bool = False
    host: str = "127.0.0.1"
    public_url: str | None = None
    dashboard_url: str | None = None
    database_url: SecretStr | None = None
    broker_url: SecretStr | None = None
    rate_limit: PositiveInt = 12_000
    most_requests: PositiveInt = 64
    lease_seconds: PositiveFloat = 300
    job_lease_seconds: PositiveFloat = 30
    keep_days: PositiveFloat = 30
    keep_flagged_days: PositiveFloat = 365
    keep_jobs_days: PositiveFloat = 7
    alert_pause_seconds: PositiveFloat = 120
    backlog_cases: PositiveInt = 50
    backlog_hours: PositiveFloat = 12

    ollama_host: str = Field("http://127.0.0.1:11434", validation_alias="ollama_host")
    google_api_key: SecretStr | None = Field(
        None, validation_alias=AliasChoices("google_api_key", "gemini_api_key")
    )
    google_gemini_base_url: str | None = Field(None, validation_alias="google_gemini_base_url")

    @classmethod
    def read(cls, **flags: Any) -> Self:
        """The settings in force. A flag that is None was not given."""
        if unknown := flags.keys() - cls.model_fields.keys():
            raise WerdyktError(
                f"No such setting: {', '.join(sorted(unknown))}. See docs/reference/settings.md."
            )
        try:
            return cls(**{name: value for name, value in flags.items() if value is not None})
        except ValidationError as error:
            faults = (_described(str(f["loc"][0]), f["msg"], flags) for f in error.errors())
            raise WerdyktError(" ".join(faults)) from None
        except ValueError as error:  # a .env that is not UTF-8, or a list that is not JSON
            raise WerdyktError(
                f"Could not read the settings: {error}. See docs/reference/settings.md."
            ) from None


def _described(name: str, fault: str, flags: dict[str, Any]) -> str:
    origin = name if flags.get(name) is not None else f"WERDYKT_{name.upper()}"
    fault = fault.removeprefix("Value error, ")
    fault = fault if fault[:2].isupper() else fault[0].lower() + fault[1:]
    return f"Bad value for {origin}: {fault}."
