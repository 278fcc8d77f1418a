"""Any server with OpenAI's chat route: vLLM, llama.cpp, LM Studio, OpenRouter.

OpenAI's SDK is not used. It checks no reply, and these servers differ just where it does not look.
"""

import json
import logging
import re
import time
from contextlib import suppress
from typing import Any, TypeVar

import httpx
from pydantic import BaseModel, Field, NonNegativeInt, ValidationError

from werdykt.pipelines.judges import JudgeError
from werdykt.pipelines.judges.questions import ANSWER_TOKENS, CHAT_TEMPLATE_TOKENS, Question, Reply
from werdykt.pipelines.judges.spending import Cap, Price
from werdykt.verdict import Usage

_LARGEST_REPLY = 10_000_000  # bytes; OpenRouter's list of models takes a few million
_LONGEST_NAME = 200
_OVERFLOW = re.compile(r"context[ _](size|length|window)", re.IGNORECASE)
_REMEDIES = {
    400: "Check WERDYKT_JUDGE_MODEL and WERDYKT_JUDGE_EFFORT, and that it takes a JSON schema.",
    401: "Check WERDYKT_JUDGE_KEY.",
    402: "The account's credit is used up. Buy more.",
    403: "Check WERDYKT_JUDGE_KEY, and that it may use this model.",
    404: "Check WERDYKT_JUDGE_MODEL, and that WERDYKT_JUDGE_URL ends in /v1.",
    429: "Lower WERDYKT_JUDGE_CONCURRENCY, or ask for a larger quota.",
}
# Left alone, OpenRouter may choose a provider that ignores the schema, and cut a long prompt.
_FOR_OPENROUTER = {
    "provider": {"require_parameters": True},
    "plugins": [{"id": "context-compression", "enabled": False}],
}

log = logging.getLogger(__name__)
Shape = TypeVar("Shape", bound=BaseModel)


class _Message(BaseModel):
    content: str | None = None
    reasoning_content: str | None = None
    refusal: str | None = None

    @property
    def answer(self) -> str:
        """Without the thoughts, which may hold a draft of it."""
        thoughts = (self.reasoning_content or "").strip()
        if not (content := (self.content or "").strip()):
            return thoughts if thoughts.startswith("{") else ""  # LM Studio, with Qwen 3.5
        return content if content.startswith("{") else content.rpartition("</think>")[2]


class _Choice(BaseModel):
    message: _Message = _Message()
    finish_reason: str | None = None


class _Counts(BaseModel):
    prompt_tokens: NonNegativeInt | None = None
    completion_tokens: NonNegativeInt | None = None
    cost: float | None = Field(None, ge=0, allow_inf_nan=False)  # OpenRouter's, in dollars


class _Completion(BaseModel):
    choices: list[_Choice] = Field(min_length=1)
    model: str | None = None
    usage: _Counts | None = None


class _Model(BaseModel):
    id: str
    owned_by: str | None = None

    def answers_to(self, name: str) -> bool:
        """llama.cpp ignores the name. What follows a colon is a variant, and often not listed."""
        return self.owned_by == "llamacpp" or self.id.partition(":")[0] == name.partition(":")[0]


class _Models(BaseModel):
    data: list[_Model]


class OpenAICompatible:
    def __init__(
        self,
        url: str,
        model: str,
        cap: Cap,
        *,
        context: int,
        key: str | None = None,
        price: Price | None = None,
        effort: str | None = None,
    ) -> None:
        """With an empty `model`, the server chooses."""
        self._model, self._cap, self._price, self._effort = model, cap, price, effort
        self._context = context
        self._most_output = ANSWER_TOKENS if effort in (None, "none") else context // 2
        self._last_cost = 0.0
        self._may_be_paid_unseen = bool(key) and price is None
        self._client = httpx.Client(
            base_url=url, headers={"Authorization": f"Bearer {key}"} if key else {}
        )
        address = self._client.base_url
        self._where = f"The judge's server at {address.netloc.decode()}"  # without any password

    def room(self, timeout: float) -> int:  # noqa: ARG002 - servers agree on no way to ask
        return self._context - self._most_output - CHAT_TEMPLATE_TOKENS

    def estimate(self, question: Question) -> float | None:
        return self._price.of(question.usual_tokens, self._most_output) if self._price else None

    def ask(self, question: Question, timeout: float) -> Reply:
        estimate = self.estimate(question) or self._last_cost
        with self._cap.paying(estimate) as reservation:
            completion = self._call(_Completion, "chat/completions", timeout, self.body(question))
        usage = self._usage(completion.usage or _Counts())
        reservation.settle(estimate if usage.cost_usd is None else usage.cost_usd)

        choice = completion.choices[0]
        if choice.message.refusal or choice.finish_reason == "content_filter":
            raise JudgeError("judge_blocked", f"{self._where} withheld the answer.")
        if choice.finish_reason == "error":
            raise JudgeError("judge_unavailable", f"{self._where} failed while answering.", 0)
        if choice.finish_reason != "stop":
            remedy = "If the model thinks first, set WERDYKT_JUDGE_EFFORT."
            raise JudgeError("judge_cut_off", f"The answer was cut off. {remedy}")
        model = completion.model or self._model or "unnamed"
        return Reply(choice.message.answer, model[-_LONGEST_NAME:], usage)

    def check(self) -> None:
        served = self._call(_Models, "models", timeout=3).data
        if not any(not self._model or model.answers_to(self._model) for model in served):
            wanted = f'model "{self._model}"' if self._model else "model"
            remedy = "Load it there, or set WERDYKT_JUDGE_MODEL to one that it lists."
            raise JudgeError("judge_unavailable", f"{self._where} has no {wanted}. {remedy}")

    def body(self, question: Question) -> dict[str, Any]:
        schema = question.schema.model_json_schema() | {"additionalProperties": False}
        chosen = {"model": self._model, "reasoning_effort": self._effort}
        return {
            **{name: value for name, value in chosen.items() if value},
            **(_FOR_OPENROUTER if self._client.base_url.host == "openrouter.ai" else {}),
            "messages": question.messages,
            "response_format": {
                "type": "json_schema",
                "json_schema": {"name": "answer", "schema": schema, "strict": True},
            },
            "max_tokens": self._most_output,
            "temperature": 0,
        }

    def _usage(self, counts: _Counts) -> Usage:
        read, written, cost = counts.prompt_tokens or 0, counts.completion_tokens or 0, counts.cost
        if cost is not None:
            self._last_cost = cost
        elif self._price and read:
            cost = round(self._price.of(read, written), 8)
        elif self._may_be_paid_unseen:
            self._may_be_paid_unseen = False
            log.warning(
                "%s names no cost, so the daily cap does not count its answers. "
                "Set WERDYKT_JUDGE_PRICE, to [0, 0] if it is free.",
                self._where,
            )
        return Usage(input_tokens=read, output_tokens=written, cost_usd=cost)

    def _call(
        self, shape: type[Shape], route: str, timeout: float, body: dict[str, Any] | None = None
    ) -> Shape:
        response, content = self._exchange(route, timeout, body)
        fault = None
        with suppress(ValueError, AttributeError, RecursionError):
            fault = json.loads(content).get("error")  # it may come with a 200
        if fault or not response.is_success:
            raise self._refusal(response, fault or content.decode(errors="replace"))
        try:
            return shape.model_validate_json(content)
        except ValidationError:
            raise self._stranger() from None

    def _exchange(
        self, route: str, timeout: float, body: dict[str, Any] | None
    ) -> tuple[httpx.Response, bytes]:
        """httpx times each read, and OpenRouter sends blanks while it waits: so time the whole."""
        until, content = time.monotonic() + timeout, bytearray()
        try:
            method = "POST" if body else "GET"
            with self._client.stream(method, route, json=body, timeout=timeout) as response:
                for piece in response.iter_bytes():
                    content += piece
                    if len(content) > _LARGEST_REPLY:
                        raise self._stranger()
                    if time.monotonic() > until:
                        raise TimeoutError
        except (httpx.TimeoutException, TimeoutError):
            remedy = "Raise WERDYKT_JUDGE_TIMEOUT, or choose a smaller model."
            message = f"{self._where} gave no answer in {timeout:.3g} s. {remedy}"
            raise JudgeError("judge_timeout", message) from None
        except httpx.RequestError:
            message = f"{self._where} cannot be reached. Start it, or check WERDYKT_JUDGE_URL."
            raise JudgeError("judge_unavailable", message, 0) from None
        return response, bytes(content)

    def _refusal(self, response: httpx.Response, fault: object) -> JudgeError:
        """The server's own words are looked at but never repeated: they may quote the comment."""
        status = response.status_code
        match fault:
            case {"metadata": {"flagged_input": _}}:  # by OpenRouter's moderation
                return JudgeError("judge_blocked", f"{self._where} refused to read the comment.")
            case {"code": int(code)} if response.is_success:
                status = code
        if _OVERFLOW.search(str(fault)):  # one long comment, so no outage
            remedy = "Set WERDYKT_JUDGE_CONTEXT to the size that it gives each request."
            return JudgeError("judge_cut_off", f"{self._where} has too small a context. {remedy}")
        delay = None
        if status in (httpx.codes.REQUEST_TIMEOUT, httpx.codes.TOO_MANY_REQUESTS) or status >= 500:
            asked = response.headers.get("retry-after", "")
            delay = float(asked) if asked.isdecimal() else 0
        what = "an error" if httpx.codes.is_success(status) else status
        remedy = _REMEDIES.get(status, "See its log.")
        return JudgeError("judge_unavailable", f"{self._where} answered {what}. {remedy}", delay)

    def _stranger(self) -> JudgeError:
        remedy = "Check WERDYKT_JUDGE_URL, which ends in /v1."
        return JudgeError(
            "judge_unavailable", f"{self._where} does not answer as OpenAI's API does. {remedy}"
        )
