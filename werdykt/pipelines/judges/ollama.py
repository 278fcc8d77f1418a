"""A local LLM behind Ollama."""

from collections.abc import Iterator
from contextlib import contextmanager

import httpx
import ollama

from werdykt.pipelines.judges import JudgeError
from werdykt.pipelines.judges.questions import ANSWER_TOKENS, CHAT_TEMPLATE_TOKENS, Question, Reply
from werdykt.verdict import Usage


class Ollama:
    def __init__(self, host: str, model: str, context: int) -> None:
        self._host, self._model = host, model
        self._context, self._context_fits = context, False
        self._tls = httpx.create_ssl_context()  # slow to make, and a client is made for each call

    def room(self, timeout: float) -> int:
        """Ollama lowers the context to the model's own, then cuts a long prompt without a word."""
        if not self._context_fits:
            try:
                self._fit_context(timeout)
            except JudgeError as error:
                # A proxy may pass nothing but chats. Any other lasting fault, the chat meets too.
                if error.retry_after is not None or error.code == "judge_timeout":
                    raise
        return self._context - ANSWER_TOKENS - CHAT_TEMPLATE_TOKENS

    def ask(self, question: Question, timeout: float) -> Reply:
        # The context is the same in every call, or Ollama reloads the model.
        options = {"temperature": 0, "num_ctx": self._context, "num_predict": ANSWER_TOKENS}
        with self._client(timeout) as client:
            response = client.chat(
                self._model,
                question.messages,
                format=question.schema.model_json_schema(),
                options=options,
                think=False,
                keep_alive="1h",
            )
        if response.done_reason != "stop":
            raise JudgeError("judge_cut_off", "The answer was cut off.")
        usage = Usage(
            input_tokens=response.prompt_eval_count or 0, output_tokens=response.eval_count or 0
        )
        return Reply(response.message.content or "", self._model, usage)

    def estimate(self, question: Question) -> float:  # noqa: ARG002 - it runs on the site's own machine
        return 0

    def check(self) -> None:
        self._fit_context(timeout=3)

    def _fit_context(self, timeout: float) -> None:
        with self._client(timeout) as client:
            facts = client.show(self._model).modelinfo or {}
            own = facts.get(f"{facts.get('general.architecture')}.context_length")
            self._context, self._context_fits = min(self._context, own or self._context), True

    @contextmanager
    def _client(self, timeout: float) -> Iterator[ollama.Client]:
        """A timeout can be set only on a client, so each call has its own."""
        where = f"Ollama at {self._host.rpartition('@')[2]}"  # without any password in the address
        try:
            with ollama.Client(
                self._host, timeout=timeout, follow_redirects=False, verify=self._tls
            ) as client:
                yield client
        except httpx.TimeoutException:
            remedy = "Raise WERDYKT_JUDGE_TIMEOUT, or choose a smaller model."
            raise JudgeError(
                "judge_timeout", f"{where} gave no answer in {timeout:.3g} s. {remedy}"
            ) from None
        except (ConnectionError, httpx.RequestError, httpx.InvalidURL):
            remedy = "Run: ollama serve, or set OLLAMA_HOST."
            raise JudgeError(
                "judge_unavailable", f"{where} cannot be reached. {remedy}", 0
            ) from None
        except ollama.ResponseError as error:
            status = error.status_code
            if status == httpx.codes.NOT_FOUND:
                message = f'{where} has no model "{self._model}". Run: ollama pull {self._model}'
                raise JudgeError("judge_unavailable", message) from None
            passing = status == httpx.codes.TOO_MANY_REQUESTS or httpx.codes.is_server_error(status)
            message = f"{where} answered {status}. See its log."
            raise JudgeError("judge_unavailable", message, 0 if passing else None) from None
        except (ValueError, TypeError, AttributeError):
            raise JudgeError(
                "judge_unavailable", f"{where} does not answer as Ollama does. Check OLLAMA_HOST."
            ) from None
