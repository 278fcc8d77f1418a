"""The three presets, and loading a pipeline's parts from settings.

A vendor's client is imported only when chosen: each takes about a second.
"""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from werdykt.errors import WerdyktError, needs_extra
from werdykt.pipelines.gate import Budget, Gate
from werdykt.pipelines.judges import Judge, Trust
from werdykt.pipelines.judges.live import LiveJudge
from werdykt.pipelines.judges.questions import LanguageModel
from werdykt.pipelines.judges.spending import Cap, Ledger, MemoryLedger, Price
from werdykt.pipelines.screens import Screen
from werdykt.pipelines.screens.builtin import SHIPPED, BuiltinScreen
from werdykt.pipelines.screens.encoder import GRAPH
from werdykt.pipelines.screens.second_reader import SHIPPED_READER, Pair, SecondReader
from werdykt.pipelines.uncertainty import ASSURANCE, Assurance
from werdykt.settings import Settings


@dataclass(frozen=True)
class Preset:
    screen: str
    judge: str
    api_port: int = 8000
    dashboard_port: int = 8501


@dataclass(frozen=True)
class JudgeDefaults:
    connect: Callable[[Settings, str, Ledger], LanguageModel]
    model: str
    trust: Trust
    threshold: float | None
    timeout: float
    concurrency: int


def _ollama(settings: Settings, model: str, _ledger: Ledger) -> LanguageModel:
    from werdykt.pipelines.judges.ollama import Ollama

    return Ollama(settings.ollama_host, model)


def _gemini(settings: Settings, model: str, ledger: Ledger) -> LanguageModel:
    from werdykt.pipelines.judges.gemini import Gemini

    return Gemini(
        settings.google_api_key.get_secret_value() if settings.google_api_key else None,
        model,
        Cap(settings.daily_cap_usd, ledger),
        base_url=settings.google_gemini_base_url,
        price=Price(*settings.gemini_price) if settings.gemini_price else None,
    )


PRESETS = {
    "builtin": Preset(screen="builtin", judge="none"),
    "local": Preset(
        screen="unitary/toxic-bert", judge="ollama", api_port=8001, dashboard_port=8502
    ),
    "gemini": Preset(screen="builtin", judge="gemini"),
}
JUDGES = {
    # Llama 3.2 does not support Polish.
    "ollama": JudgeDefaults(
        _ollama, "llama3.2", Trust(0.25, polish=0), threshold=0.4, timeout=60, concurrency=1
    ),
    "gemini": JudgeDefaults(
        _gemini, "gemini-3.8-flash", Trust(1, polish=1), threshold=None, timeout=30, concurrency=8
    ),
}


def load_gate(settings: Settings) -> Gate:
    threshold = JUDGES[judge_name(settings)].threshold
    return Gate(
        threshold if settings.threshold is None else settings.threshold,
        Budget(settings.gate_budget if settings.gate_extras else 0),
    )


def load_trust(settings: Settings) -> Trust:
    trust = settings.judge_trust
    return JUDGES[judge_name(settings)].trust if trust is None else Trust(trust, polish=trust)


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
) -> Judge:
    from werdykt.pipelines.judges.gemini import Gemini
    from werdykt.pipelines.judges.gemini_batch import GeminiBatchJudge

    llm = language_model(settings, ledger) if judge_name(settings) == "gemini" else None
    if not isinstance(llm, Gemini):
        raise WerdyktError("Batches need Gemini as the judge. Choose the gemini pipeline.")
    return GeminiBatchJudge(llm, settings.site_rules, on_poll, settings.batch_poll_seconds)


def judge_name(settings: Settings) -> str:
    return settings.judge or PRESETS[settings.pipeline].judge


def language_model(settings: Settings, ledger: Ledger | None = None) -> LanguageModel:
    defaults = JUDGES[judge_name(settings)]
    return defaults.connect(
        settings, settings.judge_model or defaults.model, ledger or MemoryLedger()
    )


def load_screen(settings: Settings) -> tuple[Screen, Assurance]:
    name = settings.screen or PRESETS[settings.pipeline].screen
    trained_here = (Path(name).expanduser() / GRAPH).is_file()
    folder = Path(name).expanduser() if trained_here else SHIPPED
    builtin = BuiltinScreen(folder, settings.threads)
    screen: Screen = builtin
    if name != "builtin" and not trained_here:
        with needs_extra("local", f"The screen {name}"):
            from werdykt.pipelines.screens.hugging_face import HuggingFaceScreen
        screen = HuggingFaceScreen(name, screen, settings.threads)
    reads_flagged = settings.second_reader == "flagged"
    if settings.second_reader != "off":
        # A Hugging Face screen was chosen for its own scores, so only a dispute changes those.
        partner = builtin.name if reads_flagged else None
        screen = Pair(screen, SecondReader(threads=settings.threads), partner)
    if reads_flagged and not trained_here:
        folder = SHIPPED_READER  # whose guarantees rest on the pair's scores
    return screen, Assurance.model_validate_json((folder / ASSURANCE).read_bytes())
