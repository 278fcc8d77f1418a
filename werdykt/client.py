"""A typed client for the REST API. It imports no model and no server.

>>> with Client("http://localhost:8000", key="wk_...") as werdykt:
...     werdykt.analyze(["Ty idioto"]).results[0].action
'hold'
"""

from collections.abc import Iterable
from datetime import date, datetime
from typing import IO, Any, Literal, Self, TypeVar
from urllib.parse import quote

import httpx
from pydantic import BaseModel

from werdykt import records
from werdykt.errors import RefusedError, WerdyktError
from werdykt.pipelines.policy import LATER_FIELDS, HelpLines, Policy, Rule
from werdykt.records import Choice, Likeness, Page, Role, StoredVerdict
from werdykt.verdict import Analysis, Comment, Side, Tongue

__all__ = ["Client", "RefusedError", "UnreachableError"]

Reply = TypeVar("Reply", bound=BaseModel)

_RUNS = "/evaluations/runs"


class UnreachableError(WerdyktError):
    """No answer came. Whatever was asked may or may not have been done."""


class Client:
    """Methods raise `RefusedError` if the server says no, `UnreachableError` if it is silent."""

    def __init__(
        self, url: str = "http://127.0.0.1:8000", key: str | None = None, timeout: float = 90
    ) -> None:
        if key and not (key.isascii() and key.isprintable()):
            raise RefusedError(401, "unauthorized", "That is not a key. Copy it again.")
        headers = {"Authorization": f"Bearer {key.strip()}"} if key else {}
        self._http = httpx.Client(base_url=url, headers=headers, timeout=timeout)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._http.close()

    # For a site

    def analyze(
        self,
        comments: Iterable[str | Comment],
        *,
        threshold: float | None = None,
        deep: bool = False,
        explain_in: Tongue | None = None,
        store: bool = True,
        idempotency_key: str | None = None,
    ) -> Analysis:
        if isinstance(comments, str | Comment):
            raise WerdyktError('analyze() takes a list of comments: write analyze(["text"]).')
        items = [Comment(text=each) if isinstance(each, str) else each for each in comments]
        body = {
            "comments": [item.model_dump(mode="json", exclude_none=True) for item in items],
            "threshold": threshold,
            "deep": deep,
            "explain_in": explain_in,
            "store": store,
        }
        headers = {"Idempotency-Key": idempotency_key} if idempotency_key else {}
        return self._ask(Analysis, "POST", "/analyze-batch", json=body, headers=headers)

    def verdict(self, verdict_id: str, *, explain_in: Tongue | None = None) -> StoredVerdict:
        params = _given(explain_in=explain_in)
        return self._ask(StoredVerdict, "GET", _of(verdict_id), params=params)

    def search(
        self, after: str | None = None, **filters: str | int | datetime | None
    ) -> Page[StoredVerdict]:
        """The filters are those of `GET /verdicts`: `q`, `ref`, `author`, `label` and so on."""
        return self._ask(
            Page[StoredVerdict], "GET", "/verdicts", params=_given(after=after, **filters)
        )

    def dispute(
        self,
        verdict_id: str,
        reason: str | None = None,
        label: Side | None = None,
        *,
        explain_in: Tongue | None = None,
    ) -> records.Reanalysis:
        return self._ask(
            records.Reanalysis,
            "POST",
            f"{_of(verdict_id)}/disputes",
            json=_given(reason=reason, label=label, explain_in=explain_in),
        )

    def report(
        self,
        verdict_id: str,
        reporter: str,
        *,
        rule: str | None = None,
        reason: str | None = None,
        illegal: bool = False,
    ) -> records.ReportReceipt:
        body = _given(reporter=reporter, rule=rule, reason=reason, illegal=illegal)
        return self._ask(records.ReportReceipt, "POST", f"{_of(verdict_id)}/reports", json=body)

    def decide(
        self,
        verdict_id: str,
        action: Literal["publish", "reject"],
        *,
        rule: str | None = None,
        reason: str | None = None,
        moderator: str | None = None,
    ) -> StoredVerdict:
        """Pass on what a person decided on your site. The key needs `--may-decide`."""
        body = _given(action=action, rule=rule, reason=reason, moderator=moderator)
        return self._ask(StoredVerdict, "PUT", f"{_of(verdict_id)}/decision", json=body)

    def statement(self, verdict_id: str) -> records.Statement:
        return self._ask(records.Statement, "GET", f"{_of(verdict_id)}/statement")

    def erase(self, verdict_id: str) -> None:
        self._send("DELETE", _of(verdict_id))

    def events(self, after: int = 0, *, site: str | None = None) -> Page[records.Event]:
        params = _given(after=after, site=site)
        return self._ask(Page[records.Event], "GET", "/events", params=params)

    def health(self) -> records.Health:
        return self._ask(records.Health, "GET", "/health")

    # Files

    def start_job(
        self, file: IO[bytes], name: str, column: str | None = None, *, batch: bool = False
    ) -> records.Job:
        form = {"files": {"file": (name, file)}, "data": _given(column=column)}
        return self._ask(records.Job, "POST", "/jobs", params={"batch": batch}, **form)

    def preview_job(
        self, file: IO[bytes], name: str, column: str | None = None
    ) -> records.FilePreview:
        """How `start_job` would read the file. Nothing is stored."""
        form = {"files": {"file": (name, file)}, "data": _given(column=column), "timeout": 600}
        return self._ask(records.FilePreview, "POST", "/jobs/preview", **form)

    def start_import(
        self,
        file: IO[bytes],
        name: str,
        *,
        site: str | None = None,
        column: str | None = None,
        status_column: str | None = None,
        statuses: Iterable[str] = (),
    ) -> records.Job:
        """Past comments with their decisions. `statuses` has items such as `archived=skip`."""
        form = _import_form(file, name, column, status_column, statuses)
        return self._ask(records.Job, "POST", "/imports", params=_given(site=site), **form)

    def preview_import(
        self,
        file: IO[bytes],
        name: str,
        *,
        column: str | None = None,
        status_column: str | None = None,
        statuses: Iterable[str] = (),
    ) -> records.ImportPreview:
        """How `start_import` would read the file. Nothing is stored."""
        form = _import_form(file, name, column, status_column, statuses)
        return self._ask(records.ImportPreview, "POST", "/imports/preview", **form)

    def jobs(self) -> list[records.Job]:
        return self._ask(Page[records.Job], "GET", "/jobs").items

    def job(self, job_id: str) -> records.Job:
        return self._ask(records.Job, "GET", f"/jobs/{_part(job_id)}")

    def cancel_job(self, job_id: str) -> records.Job:
        return self._ask(records.Job, "POST", f"/jobs/{_part(job_id)}/cancel")

    def delete_job(self, job_id: str) -> None:
        self._send("DELETE", f"/jobs/{_part(job_id)}")

    def job_results(
        self,
        job_id: str,
        form: Literal["jsonl", "csv", "xlsx"] = "jsonl",
        *,
        explain_in: Tongue | None = None,
    ) -> bytes:
        query = _given(format=form, explain_in=explain_in)
        return self._send("GET", f"/jobs/{_part(job_id)}/results", params=query).content

    # For a moderator

    def log_in(self, name: str, password: str, *, device: str | None = None) -> records.Secret:
        """Its `token` is the key for a new client, and its `device` is for the next log-in."""
        body = _given(name=name, password=password, device=device)
        return self._ask(records.Secret, "POST", "/sessions", json=body)

    def log_in_by_key(self) -> records.Secret:
        return self._ask(records.Secret, "POST", "/sessions/by-key")

    def change_password(self, old: str, new: str) -> records.Secret:
        """This client's token stops working. Go on with the one in the reply."""
        body = {"old": old, "new": new}
        return self._ask(records.Secret, "PUT", "/sessions/current/password", json=body)

    def log_out(self) -> None:
        self._send("DELETE", "/sessions/current")

    def caller(self) -> records.Caller:
        return self._ask(records.Caller, "GET", "/sessions/current")

    def queue(
        self,
        after: str | None = None,
        limit: int = 50,
        *,
        overflow: bool = False,
        site: str | None = None,
        explain_in: Tongue | None = None,
    ) -> records.Queue:
        params = _given(after=after, limit=limit, site=site, explain_in=explain_in)
        return self._ask(records.Queue, "GET", "/queue", params=params | {"overflow": overflow})

    def claim(
        self,
        *,
        overflow: bool = False,
        site: str | None = None,
        resume: bool = False,
        skip: Iterable[str] = (),
        explain_in: Tongue | None = None,
    ) -> records.Case | None:
        """With `resume`, a case that you hold already comes first."""
        params = _given(overflow=overflow, site=site, resume=resume, explain_in=explain_in)
        response = self._send("POST", "/queue/claim", params=params | {"skip": list(skip)})
        return records.Case.model_validate_json(response.content) if response.content else None

    def case(self, verdict_id: str, *, explain_in: Tongue | None = None) -> records.Case:
        """Refused, with the reason, unless it waits and your vote would count."""
        params = _given(explain_in=explain_in)
        return self._ask(records.Case, "GET", f"{_of(verdict_id)}/claim", params=params)

    def claim_case(self, verdict_id: str) -> None:
        self._send("PUT", f"{_of(verdict_id)}/claim")

    def release(self, verdict_id: str) -> None:
        self._send("DELETE", f"{_of(verdict_id)}/claim")

    def background(self, verdict_id: str) -> records.Background:
        return self._ask(records.Background, "GET", f"{_of(verdict_id)}/background")

    def vote(
        self, verdict_id: str, label: Choice, reason: str | None = None, rule: str | None = None
    ) -> StoredVerdict:
        return self._ask(
            StoredVerdict,
            "POST",
            f"{_of(verdict_id)}/votes",
            json=_given(label=label, reason=reason, rule=rule),
        )

    def vote_in_bulk(
        self,
        verdict_id: str,
        same: Likeness,
        label: Choice,
        reason: str | None = None,
        rule: str | None = None,
        *,
        only: list[str] | None = None,
    ) -> list[StoredVerdict]:
        vote = _given(label=label, reason=reason, rule=rule, only=only)
        body = {"verdict_id": verdict_id, "same": same, **vote}
        return self._ask(Page[StoredVerdict], "POST", "/queue/votes", json=body).items

    def withdraw_vote(self, verdict_id: str) -> StoredVerdict:
        """From a case that still waits. To take back a decision, use `undo`."""
        return self._ask(StoredVerdict, "DELETE", f"{_of(verdict_id)}/votes")

    def undo(
        self, verdict_id: str, reason: str | None = None, *, decision_id: int | None = None
    ) -> StoredVerdict:
        """With the verdict's `decision_id`, it is refused if that decision no longer stands."""
        body = {"reason": reason, "decision_id": decision_id}
        return self._ask(StoredVerdict, "POST", f"{_of(verdict_id)}/undo", json=body)

    def sites(self) -> list[str]:
        return self._ask(Page[str], "GET", "/sites").items

    def reports(self, after: str | None = None) -> Page[records.Reported]:
        return self._ask(Page[records.Reported], "GET", "/reports", params=_given(after=after))

    def help_lines(self) -> HelpLines:
        return self._ask(HelpLines, "GET", "/help-lines")

    def rules(self) -> list[Rule]:
        return self._ask(Page[Rule], "GET", "/rules").items

    def trends(self, days: int = 30, *, language: str | None = None) -> records.Trends:
        params = _given(days=days, language=language, recounted=True)
        return self._ask(records.Trends, "GET", "/trends", params=params)

    def transparency(
        self, since: date, until: date, *, site: str | None = None
    ) -> records.Transparency:
        params = _given(since=since, until=until, site=site)
        return self._ask(records.Transparency, "GET", "/transparency", params=params)

    def transparency_csv(self, since: date, until: date, *, site: str | None = None) -> bytes:
        params = _given(since=since, until=until, site=site, format="csv")
        return self._send("GET", "/transparency", params=params).content

    def hard_cases(self) -> bytes:
        return self._send("GET", "/hard-cases").content

    def evaluate(self, data_set: str) -> bytes:
        """The report, as `werdykt eval --json` prints it."""
        return self._send("POST", "/evaluations", json={"data_set": data_set}, timeout=600).content

    def data_sets(self) -> list[str]:
        """The named sets that this server can evaluate on."""
        return self._ask(Page[str], "GET", "/evaluations/sets").items

    def start_evaluation(
        self, name: str, file: IO[bytes] | None = None, **choices: float | str | list[str] | None
    ) -> records.Evaluation:
        """On the named set, or on a labelled file of that name.

        The choices are `prevalence`, and for a file `column`, `label_column` and `toxic_value`.
        """
        files = {"file": (name, file)} if file else None
        params = _given(data_set=None if file else name, **choices)
        return self._ask(records.Evaluation, "POST", _RUNS, params=params, files=files)

    def evaluations(self) -> list[records.Evaluation]:
        return self._ask(Page[records.Evaluation], "GET", _RUNS).items

    def evaluation(self, run: str) -> records.Evaluation:
        return self._ask(records.Evaluation, "GET", f"{_RUNS}/{_part(run)}")

    def cancel_evaluation(self, run: str) -> records.Evaluation:
        return self._ask(records.Evaluation, "POST", f"{_RUNS}/{_part(run)}/cancel")

    def delete_evaluation(self, run: str) -> None:
        self._send("DELETE", f"{_RUNS}/{_part(run)}")

    def evaluation_report(
        self, run: str, form: Literal["json", "html"] = "json", language: Tongue = "en"
    ) -> bytes:
        params = {"format": form, "language": language}
        return self._send("GET", f"{_RUNS}/{_part(run)}/report", params=params).content

    # For an admin

    def policy(self, version: int | None = None) -> Policy:
        path = "/policy" if version is None else f"/policy/versions/{version}"
        return self._ask(Policy, "GET", path, params={"full": True})

    def policy_versions(self) -> list[records.PolicyVersion]:
        return self._ask(Page[records.PolicyVersion], "GET", "/policy/versions").items

    def preview_policy(self, policy: Policy) -> records.Preview:
        return self._ask(records.Preview, "POST", "/policy/preview", json=_as_sent(policy))

    def change_policy(self, policy: Policy) -> Policy:
        return self._ask(Policy, "PUT", "/policy", json=_as_sent(policy), params={"full": True})

    def models(self) -> list[records.ModelVersion]:
        return self._ask(Page[records.ModelVersion], "GET", "/models").items

    def learn(self) -> records.ModelVersion:
        return self._ask(records.ModelVersion, "POST", "/models", timeout=600)

    def roll_back(self, version: int | None = None) -> list[records.ModelVersion]:
        """With `version`, only if that one is in force."""
        query = _given(version=version)
        return self._ask(Page[records.ModelVersion], "POST", "/models/rollback", params=query).items

    def restore_model(self, version: int) -> list[records.ModelVersion]:
        return self._ask(Page[records.ModelVersion], "POST", f"/models/{version:d}/restore").items

    def learning(self) -> records.Learning:
        return self._ask(records.Learning, "GET", "/learning")

    def start_learning(
        self, from_judge: int | None = None, *, job: str | None = None, batch: bool = True
    ) -> records.Learning:
        """In the background. With `from_judge`, the judge first labels so many comments."""
        query = _given(from_judge=from_judge, job=job, batch=batch)
        return self._ask(records.Learning, "POST", "/learning/run", params=query)

    def cancel_learning(self) -> records.Learning:
        return self._ask(records.Learning, "DELETE", "/learning/run")

    def teaching_cost(
        self, from_judge: int, *, job: str | None = None, batch: bool = True
    ) -> records.Teaching:
        query = _given(from_judge=from_judge, job=job, batch=batch)
        return self._ask(records.Teaching, "GET", "/learning/cost", params=query)

    def forget_judge_labels(self) -> records.Learning:
        return self._ask(records.Learning, "DELETE", "/learning/judge-labels")

    def learn_nightly(self, nightly: bool) -> records.Learning:
        return self._ask(records.Learning, "PUT", "/learning/nightly", json={"nightly": nightly})

    def calibration(self) -> records.CalibrationState:
        return self._ask(records.CalibrationState, "GET", "/calibration")

    def recalibrate(self) -> records.CalibrationState:
        return self._ask(records.CalibrationState, "POST", "/calibration", timeout=600)

    def export_author(self, author: str, *, site: str | None = None) -> list[StoredVerdict]:
        return self._ask(
            Page[StoredVerdict], "GET", f"/authors/{_part(author)}", params=_given(site=site)
        ).items

    def erase_author(self, author: str, *, site: str | None = None) -> int:
        return self._ask(
            records.Erased, "DELETE", f"/authors/{_part(author)}", params=_given(site=site)
        ).erased

    def users(self) -> list[records.Account]:
        return self._ask(Page[records.Account], "GET", "/users").items

    def create_user(self, name: str, password: str, role: Role = "moderator") -> records.Account:
        body = {"name": name, "password": password, "role": role}
        return self._ask(records.Account, "POST", "/users", json=body)

    def change_user(
        self, name: str, *, role: Role | None = None, password: str | None = None
    ) -> records.Account:
        body = _given(role=role, password=password)
        return self._ask(records.Account, "PATCH", f"/users/{_part(name)}", json=body)

    def revoke_user(self, name: str) -> None:
        self._send("DELETE", f"/users/{_part(name)}")

    def api_keys(self) -> list[records.Account]:
        return self._ask(Page[records.Account], "GET", "/keys").items

    def create_key(
        self,
        name: str,
        role: Role = "service",
        *,
        site: str | None = None,
        may_decide: bool = False,
    ) -> records.Secret:
        body = _given(name=name, role=role, site=site, may_decide=may_decide)
        return self._ask(records.Secret, "POST", "/keys", json=body)

    def revoke_key(self, name: str) -> None:
        self._send("DELETE", f"/keys/{_part(name)}")

    def webhooks(self) -> list[records.Webhook]:
        return self._ask(Page[records.Webhook], "GET", "/webhooks").items

    def remove_webhook(self, webhook: int) -> None:
        self._send("DELETE", f"/webhooks/{webhook}")

    def add_webhook(
        self, url: str, *, site: str | None = None, events: list[str] | None = None
    ) -> records.Webhook:
        body = _given(url=url, site=site, events=events)
        return self._ask(records.Webhook, "POST", "/webhooks", json=body)

    def change_webhook(
        self, webhook: int, *, events: list[str] | None = None, disabled: bool | None = None
    ) -> records.Webhook:
        body = _given(events=events, disabled=disabled)
        return self._ask(records.Webhook, "PATCH", f"/webhooks/{webhook}", json=body)

    def deliveries(self, webhook: int) -> list[records.Delivery]:
        return self._ask(Page[records.Delivery], "GET", f"/webhooks/{webhook}/deliveries").items

    def channels(self) -> list[records.Channel]:
        return self._ask(Page[records.Channel], "GET", "/alerts").items

    def add_channel(self, url: str, **choices: Any) -> records.Channel:
        """The choices are `site`, `events`, `language` and `with_text`."""
        return self._ask(records.Channel, "POST", "/alerts", json={"url": url, **choices})

    def test_channel(self, channel: int) -> None:
        self._send("POST", f"/alerts/{channel}/test")

    def remove_channel(self, channel: int) -> None:
        self._send("DELETE", f"/alerts/{channel}")

    def _ask(self, shape: type[Reply], method: str, path: str, **options: Any) -> Reply:
        """A later server may send fields that this client does not know."""
        content = self._send(method, path, **options).content
        return shape.model_validate_json(content, extra="ignore")

    def _send(self, method: str, path: str, **options: Any) -> httpx.Response:
        where = f"Werdykt at {self._http.base_url.copy_with(userinfo=b'')}"
        try:
            response = self._http.request(method, path, **options)
        except httpx.TransportError as error:
            raise UnreachableError(
                f"{where} does not answer ({type(error).__name__}). Check that it is running."
            ) from error
        if response.is_success:
            return response
        if response.headers.get("content-type") != "application/problem+json":
            raise UnreachableError(
                f"Something other than {where} answered {response.status_code}. Check the address."
            )
        problem, wait = response.json(), response.headers.get("retry-after")
        refusal = RefusedError(
            response.status_code, problem["code"], problem["detail"], float(wait) if wait else None
        )
        cause = problem.get("cause")
        raise refusal.because(cause, **problem["facts"]) if cause else refusal


def _given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def _as_sent(policy: Policy) -> dict[str, Any]:
    """A later field that the program never set is left for the server to keep."""
    return policy.model_dump(mode="json", exclude=set(LATER_FIELDS - policy.model_fields_set))


def _part(name: str) -> str:
    return quote(name, safe="").replace(".", "%2E")


def _of(verdict_id: str) -> str:
    return f"/verdicts/{_part(verdict_id)}"


def _import_form(
    file: IO[bytes],
    name: str,
    column: str | None,
    status_column: str | None,
    statuses: Iterable[str],
) -> dict[str, Any]:
    fields = _given(column=column, status_column=status_column, status=list(statuses))
    return {"files": {"file": (name, file)}, "data": fields, "timeout": 600}
