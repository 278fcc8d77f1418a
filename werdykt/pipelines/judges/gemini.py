"""Google's Gemini, through its own SDK."""

import logging
import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from http import HTTPStatus
from typing import Any

import httpx2
from google import genai
from google.genai import errors, types

from werdykt.pipelines.judges import JudgeError
from werdykt.pipelines.judges.questions import Question, Reply
from werdykt.pipelines.judges.spending import Cap, Price, known_price, list_price
from werdykt.verdict import Usage

ROOM = 400_000
_MOST_OUTPUT = 4096  # thinking counts against it
_USUAL_OUTPUT = 800
_SHORTEST_DEADLINE = 10  # seconds; Google answers 400 to a shorter one
_FILTERS = ("HARASSMENT", "HATE_SPEECH", "SEXUALLY_EXPLICIT", "DANGEROUS_CONTENT")
_REMEDIES = {
    400: "Check GOOGLE_API_KEY and WERDYKT_JUDGE_MODEL.",
    401: "Check GOOGLE_API_KEY.",
    402: "The prepaid credit is used up. Buy more in Google AI Studio.",
    403: "Check GOOGLE_API_KEY, and that its project may use the Gemini API.",
    404: "Set WERDYKT_JUDGE_MODEL to a current model.",
    429: "The key's quota is used up. Lower WERDYKT_JUDGE_CONCURRENCY, or ask Google for more.",
}
_NO_BILLING = "Turn on billing for the key's project, and check that Google serves your country."

log = logging.getLogger(__name__)


class Gemini:
    def __init__(
        self,
        key: str | None,
        model: str,
        cap: Cap,
        *,
        base_url: str | None = None,
        price: Price | None = None,
    ) -> None:
        self.model, self.cap, self._price = model, cap, price
        self._priced = bool(price or known_price(model))
        if not self._priced:
            log.warning(
                "The price of %s is not known. No cost is shown, and the daily cap assumes $%g and "
                "$%g for a million tokens in and out. Set WERDYKT_JUDGE_PRICE='[IN, OUT]'.",
                model,
                *self.price,
            )
        # Batches are documented only for v1beta. The SDK's retries stay off: they ignore the delay
        # that the server asks for, and would create a batch twice.
        options = types.HttpOptions(base_url=base_url, api_version="v1beta", timeout=120_000)
        self._client = (
            genai.Client(vertexai=False, api_key=key, http_options=options) if key else None
        )

    @property
    def price(self) -> Price:
        return self._price or list_price(self.model)

    @property
    def client(self) -> genai.Client:
        if self._client is None:
            raise JudgeError("judge_unavailable", "There is no Gemini key. Set GOOGLE_API_KEY.")
        return self._client

    def room(self, timeout: float) -> int:  # noqa: ARG002 - there is nothing to ask
        return ROOM

    def ask(self, question: Question, timeout: float) -> Reply:
        models, config = self.client.models, self.config(question)
        config.http_options = _within(timeout)
        config.automatic_function_calling = types.AutomaticFunctionCallingConfig(disable=True)
        config.automatic_continuation = False  # it would send more requests, outside the cap
        with self.cap.paying(self.estimate(question)) as reservation, translated_errors():
            response = models.generate_content(
                model=self.model, contents=question.user, config=config
            )
        reservation.settle(self.cost(response))
        return self.reply(response)

    def check(self) -> None:
        config = types.GetModelConfig(http_options=_within(seconds=3))
        with translated_errors():
            self.client.models.get(model=self.model, config=config)

    def config(self, question: Question) -> types.GenerateContentConfig:
        return types.GenerateContentConfig(
            system_instruction=question.system,
            response_mime_type="application/json",
            response_schema=question.schema,
            max_output_tokens=_MOST_OUTPUT,
            thinking_config=types.ThinkingConfig(thinking_level=types.ThinkingLevel.LOW),
            safety_settings=[
                types.SafetySetting(
                    category=types.HarmCategory(f"HARM_CATEGORY_{name}"),
                    threshold=types.HarmBlockThreshold.OFF,
                )
                for name in _FILTERS
            ],
        )

    def estimate(self, question: Question) -> float:
        return self.price.of(question.usual_tokens, _USUAL_OUTPUT)

    def cost(self, response: types.GenerateContentResponse) -> float:
        return self.price.of(*_tokens(response))

    def reply(self, response: types.GenerateContentResponse, rate: float = 1) -> Reply:
        """Google blocks and cuts answers off with a 200, so only a clean stop is accepted."""
        if response.prompt_feedback and (block := response.prompt_feedback.block_reason):
            raise JudgeError("judge_blocked", f"Google refused to read the comment ({block.name}).")
        finish = response.candidates[0].finish_reason if response.candidates else None
        if finish in (None, types.FinishReason.MAX_TOKENS, types.FinishReason.CONTINUATION):
            raise JudgeError("judge_cut_off", "The answer was cut off.")
        if finish == types.FinishReason.PUP_LIMITED_DISABLED:
            raise JudgeError(
                "judge_unavailable",
                "Google has restricted the account under its Prohibited Use Policy. "
                "Appeal to Google, or choose another judge.",
            )
        malformed = finish == types.FinishReason.MALFORMED_RESPONSE
        if finish and finish != types.FinishReason.STOP and not malformed:
            raise JudgeError("judge_blocked", f"Google withheld the answer ({finish.name}).")
        read, written = _tokens(response)
        cost = round(rate * self.cost(response), 8) if self._priced else None
        return Reply(
            "" if malformed else response.text or "",  # asked for again, as any invalid answer is
            response.model_version or self.model,
            Usage(input_tokens=read, output_tokens=written, cost_usd=cost),
        )


def _tokens(response: types.GenerateContentResponse) -> tuple[int, int]:
    """Read, and written. Thinking is billed as writing."""
    counts = response.usage_metadata or types.GenerateContentResponseUsageMetadata()
    written = (counts.candidates_token_count or 0) + (counts.thoughts_token_count or 0)
    return counts.prompt_token_count or 0, written


def _within(seconds: float) -> types.HttpOptions:
    """Left alone, the SDK would pass our timeout on to Google as its deadline."""
    deadline = max(math.ceil(seconds), _SHORTEST_DEADLINE)
    return types.HttpOptions(
        timeout=math.ceil(1000 * seconds), headers={"X-Server-Timeout": str(deadline)}
    )


@contextmanager
def translated_errors() -> Iterator[None]:
    try:
        yield
    except errors.APIError as error:
        remedy = _REMEDIES.get(error.code, "Try again later.")
        if error.status == "FAILED_PRECONDITION":
            remedy = _NO_BILLING
        message = f"Gemini answered {error.code}. {remedy}"
        raise JudgeError("judge_unavailable", message, _retry_after(error)) from None
    except (httpx2.TimeoutException, TimeoutError):
        raise JudgeError(
            "judge_timeout", "Gemini gave no answer in time. Raise WERDYKT_JUDGE_TIMEOUT."
        ) from None
    except (httpx2.RequestError, httpx2.InvalidURL):
        message = "Gemini cannot be reached. Check the network, and GOOGLE_GEMINI_BASE_URL if set."
        raise JudgeError("judge_unavailable", message, 0) from None
    except (ValueError, TypeError, AttributeError):
        message = (
            "The reply is not from the Gemini API. Check the proxy and GOOGLE_GEMINI_BASE_URL."
        )
        raise JudgeError("judge_unavailable", message, 0) from None


def _retry_after(error: errors.APIError) -> float | None:
    passing = (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS)
    if error.code not in passing and not isinstance(error, errors.ServerError):
        return None
    details: list[dict[str, Any]] = []
    with suppress(KeyError, TypeError):
        details = error.details["error"]["details"]
    if any("PerDay" in v.get("quotaId", "") for d in details for v in d.get("violations", [])):
        return None
    delays = [
        detail["retryDelay"].removesuffix("s") for detail in details if "retryDelay" in detail
    ]
    with suppress(ValueError, AttributeError):
        return float(delays[0] if delays else error.response.headers.get("retry-after", 0))
    return 0
