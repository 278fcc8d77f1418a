"""The three presets, and loading a pipeline's parts from settings.

A vendor's client is imported only when chosen: each takes about a second.
"""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from werdykt.errors import WerdyktError, needs_extra
from werdykt.pipelines.gate import Budget, Gate
from werdykt.pipelines.judges import Judge, Trust, lacks_polish
from werdykt.pipelines.judges.live import LiveJudge
from werdykt.pipelines.judges.questions import LanguageModel
from werdykt.pipelines.judges.spending import Cap, Ledger, MemoryLedger, Price
from werdykt.pipelines.screens import Screen
from werdykt.pipelines.screens.builtin import SHIPPED, BuiltinScreen
from werdykt.pipelines.screens.encoder import GRAPH
from werdykt.pipelines.screens.second_reader import SHIPPED_READER, Pair, SecondReader
from werdykt.pipelines.uncertainty import ASSURANCE, Assurance
from werdykt.settings import Settings
from werdykt.verdict import Tongue


@dataclass(frozen=True)
class Preset:
    screen: str
    judge: str
    api_port: int = 8000
    dashboard_port: int = 8501


@dataclass(frozen=True)
class JudgeDefaults:
    connect: Callable[[Settings, str, Ledger], LanguageModel]
    model: str  # empty leaves it to the server
    trust: float
    threshold: float | None
    timeout: float
    concurrency: int


def _ollama(settings: Settings, model: str, _ledger: Ledger) -> LanguageModel:
    from werdykt.pipelines.judges.ollama import Ollama

    return Ollama(settings.ollama_host, model, settings.judge_context)


def _gemini(settings: Settings, model: str, ledger: Ledger) -> LanguageModel:
    from werdykt.pipelines.judges.gemini import Gemini

    price = settings.gemini_price or settings.judge_price
    return Gemini(
        settings.google_api_key.get_secret_value() if settings.google_api_key else None,
        model,
        Cap(settings.daily_cap_usd, ledger),
        base_url=settings.google_gemini_base_url,
        price=Price(*price) if price else None,
    )


def _openai(settings: Settings, model: str, ledger: Ledger) -> LanguageModel:
    from werdykt.pipelines.judges.openai import OpenAICompatible

    if settings.judge_url is None:
        raise WerdyktError(
            "WERDYKT_JUDGE=openai needs the server's address. "
            "Set WERDYKT_JUDGE_URL, such as http://127.0.0.1:8080/v1."
        )
    return OpenAICompatible(
        str(settings.judge_url),
        model,
        Cap(settings.daily_cap_usd, ledger),
        context=settings.judge_context,
        key=settings.judge_key.get_secret_value() if settings.judge_key else None,
        price=Price(*settings.judge_price) if settings.judge_price else None,
        effort=settings.judge_effort,
    )


PRESETS = {
    "builtin": Preset(screen="builtin", judge="none"),
    "local": Preset(
        screen="unitary/toxic-bert", judge="ollama", api_port=8001, dashboard_port=8502
    ),
    "gemini": Preset(screen="builtin", judge="gemini"),
}
JUDGES = {
    "ollama": JudgeDefaults(_ollama, "llama3.2", 0.25, threshold=0.4, timeout=60, concurrency=1),
    "openai": JudgeDefaults(_openai, "", 0.25, threshold=0.4, timeout=60, concurrency=1),
    "gemini": JudgeDefaults(
        _gemini, "gemini-3.8-flash", 1, threshold=None, timeout=30, concurrency=8
    ),
}


def load_gate(settings: Settings) -> Gate:
    threshold = JUDGES[judge_name(settings)].threshold
    return Gate(
        threshold if settings.threshold is None else settings.threshold,
        Budget(settings.gate_budget if settings.gate_extras else 0),
        disputes_only=settings.gate == "disputes",
    )


def load_trust(settings: Settings) -> Trust:
    if (trust := settings.judge_trust) is not None:
        return Trust(trust, polish=trust)
    usual = JUDGES[judge_name(settings)].trust
    return Trust(usual, polish=0 if lacks_polish(judge_model(settings)) else None)


def live_judge(settings: Settings, ledger: Ledger | None) -> Judge:
    defaults = JUDGES[judge_name(settings)]
    return LiveJudge(
        language_model(settings, ledger),
        timeout=settings.judge_timeout or defaults.timeout,
        concurrency=settings.judge_concurrency or defaults.concurrency,
        site_rules=settings.site_rules,
    )


def batch_judge(
    settings: Settings,
    ledger: Ledger | None,
    on_poll: Callable[[int, int], None] = lambda _finished, _all: None,
    *,
    all_or_nothing: bool = False,
    still_wanted: Callable[[], bool] = lambda: True,
) -> Judge:
    from werdykt.pipelines.judges.gemini import Gemini
    from werdykt.pipelines.judges.gemini_batch import GeminiBatchJudge

    llm = language_model(settings, ledger) if judge_name(settings) == "gemini" else None
    if not isinstance(llm, Gemini):
        raise WerdyktError("Batches need Gemini as the judge. Choose the gemini pipeline.")
    return GeminiBatchJudge(
        llm, settings.site_rules, on_poll, settings.batch_poll_seconds, all_or_nothing, still_wanted
    )


def judge_name(settings: Settings) -> str:
    return settings.judge or PRESETS[settings.pipeline].judge


def judge_model(settings: Settings) -> str:
    return settings.judge_model or JUDGES[judge_name(settings)].model


def describe_judge(settings: Settings) -> str:
    """What an owner should know of the judge that the settings choose."""
    facts = [judge_name(settings), f"with {judge_model(settings) or 'the model that it serves'}"]
    if settings.gate == "disputes":
        facts.append("for disputes only")
    if load_trust(settings).polish == 0:
        facts.append("with no say in Polish")
    return ", ".join(facts)


def language_model(settings: Settings, ledger: Ledger | None = None) -> LanguageModel:
    connect = JUDGES[judge_name(settings)].connect
    return connect(settings, judge_model(settings), ledger or MemoryLedger())


def load_screen(settings: Settings) -> tuple[Screen, Assurance]:
    name = settings.screen or PRESETS[settings.pipeline].screen
    trained_here = (Path(name).expanduser() / GRAPH).is_file()
    folder = Path(name).expanduser() if trained_here else SHIPPED
    builtin = BuiltinScreen(folder, settings.threads)
    screen: Screen = builtin
    if name != "builtin" and not trained_here:
        screen = _hugging_face(name, "en", screen, settings)
    if settings.screen_pl and settings.screen_pl != "builtin":
        screen = _hugging_face(settings.screen_pl, "pl", screen, settings)
    reads_flagged = settings.second_reader == "flagged"
    if settings.second_reader != "off":
        # A Hugging Face screen was chosen for its own scores, so only a dispute changes those.
        partner = builtin.name if reads_flagged else None
        screen = Pair(screen, SecondReader(threads=settings.threads), partner)
    if reads_flagged and not trained_here:
        folder = SHIPPED_READER  # whose guarantees rest on the pair's scores
    return screen, Assurance.model_validate_json((folder / ASSURANCE).read_bytes())


def _hugging_face(name: str, tongue: Tongue, under: Screen, settings: Settings) -> Screen:
    with needs_extra("local", f"The screen {name}"):
        from werdykt.pipelines.screens.hugging_face import HuggingFaceScreen
    return HuggingFaceScreen(name, under, settings.threads, tongue)
