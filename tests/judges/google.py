"""A stand-in for the Gemini API that follows its documented wire format, live and batch."""

import json
import re
from collections import deque
from dataclasses import dataclass

from tests.judges.loopback import HANG_UP, Response, StandIn
from tests.judges.parts import answer, fenced

KEY = "not-a-real-key-7f3a"
MODEL = "gemini-3.8-flash"
VERSION = "gemini-3.8-flash-001"
USAGE = {"promptTokenCount": 400, "candidatesTokenCount": 60, "thoughtsTokenCount": 140}
MISSING = "missing"  # as a reply in a batch: leave the item out
CREATED_UNHEARD = "created unheard"  # as a mishap: create the job, then drop the connection


def generated(text, finish="STOP"):
    content = {"role": "model", "parts": [{"text": text, "thoughtSignature": "c2ln"}]}
    return candidate(content=content, finishReason=finish)


def candidate(**fields):
    return {"candidates": [fields], "usageMetadata": USAGE, "modelVersion": VERSION}


def says(*arguments, **fields):
    return generated(answer(*arguments, **fields))


def blocked(reason="PROHIBITED_CONTENT"):
    return {"promptFeedback": {"blockReason": reason}, "usageMetadata": {"promptTokenCount": 400}}


def failure(status, *details, message="Something went wrong.", headers=None, name="FAILED"):
    error = {"code": status, "message": message, "status": name, "details": details}
    return Response({"error": error}, status, headers or {})


def retry_info(delay):
    return {"@type": "type.googleapis.com/google.rpc.RetryInfo", "retryDelay": delay}


def quota_failure(quota):
    return {
        "@type": "type.googleapis.com/google.rpc.QuotaFailure",
        "violations": [{"quotaId": quota}],
    }


def message_in(request):
    return request["contents"][0]["parts"][0]["text"]


def comment_in(request):
    return fenced(message_in(request))["comment"]


def sensibly(request):
    insults = re.findall(r"idiot\w*", comment_in(request))
    return says("toxic", quotes=insults[:1]) if insults else says("non-toxic")


@dataclass
class Job:
    name: str
    display_name: str
    requests: list
    ending: str
    items: list
    file: str | None = None
    deleted: bool = False

    def described(self, state):
        metadata = {
            "model": f"models/{MODEL}",
            "displayName": self.display_name,
            "state": f"BATCH_STATE_{state}",
            "createTime": "2026-12-24T10:00:00Z",
        }
        return {"name": self.name, "metadata": metadata}

    def finished(self):
        job = self.described(self.ending)
        if self.ending == "SUCCEEDED":  # in reverse, since Google does not keep the order either
            job["metadata"]["output"] = {"inlinedResponses": {"inlinedResponses": self.items[::-1]}}
        if self.file:
            job["metadata"]["output"] = {"responsesFile": self.file}
        return job


class Google(StandIn):
    """`script` answers live calls and the items of batches alike."""

    def __init__(self):
        super().__init__(usual=sensibly)
        self.jobs = []
        self.busy = False  # while it is, no job finishes
        self.delete_mishaps = deque()
        self.endings, self.create_mishaps, self.poll_mishaps = deque(), deque(), deque()

    @property
    def settings(self):
        return {"google_api_key": KEY, "google_gemini_base_url": self.url}

    @property
    def environment(self):
        return {name.upper(): value for name, value in self.settings.items()}

    @property
    def calls(self):
        return [r.body for r in self.requests if r.path.endswith(":generateContent")]

    @property
    def batched(self):
        return [[comment_in(each["request"]) for each in job.requests] for job in self.jobs]

    @property
    def kept(self):
        return [job for job in self.jobs if not job.deleted]

    def respond(self, request):
        if refusal := _refusal(request):
            return refusal
        match request.method, re.split("[/:]", request.path)[1:]:
            case "POST", ["v1beta", "models", model, "generateContent"] if model == MODEL:
                return self.next_reply(request.body)
            case "POST", ["v1beta", "models", model, "batchGenerateContent"] if model == MODEL:
                return self._create(request.body["batch"])
            case "GET", ["v1beta", "models", model] if model == MODEL:
                return {"name": f"models/{MODEL}"}
            case "GET", ["v1beta", "batches"]:
                return self._page(int(request.query.get("pageToken", 0)))
            case "GET", ["v1beta", "batches", number]:
                return self._poll(self.jobs[int(number)])
            case "DELETE", ["v1beta", "batches", number]:
                return self._delete(self.jobs[int(number)])
            case "POST", ["v1beta", "batches", number, "cancel"]:
                self.jobs[int(number)].ending = "CANCELLED"
                return {}
            case "DELETE", ["v1beta", "files", _]:
                return {}
        return failure(404)

    def _create(self, batch):
        mishap = self.create_mishaps.popleft() if self.create_mishaps else None
        if mishap not in (None, CREATED_UNHEARD):
            return mishap
        requests = batch["inputConfig"]["requests"]["requests"]
        replies = [(each["metadata"], self.next_reply(each["request"])) for each in requests]
        job = Job(
            f"batches/{len(self.jobs)}",
            batch["displayName"],
            requests,
            self.endings.popleft() if self.endings else "SUCCEEDED",
            [_item(metadata, reply) for metadata, reply in replies if reply is not MISSING],
        )
        self.jobs.append(job)
        return HANG_UP if mishap else job.described("PENDING")

    def _delete(self, job):
        if self.delete_mishaps:
            return self.delete_mishaps.popleft()
        job.deleted = True
        return {}

    def _poll(self, job):
        if job.deleted:
            return failure(404)
        if self.poll_mishaps:
            return self.poll_mishaps.popleft()
        return job.described("RUNNING") if self.busy else job.finished()

    def _page(self, first):
        """One job a page, and without its answers."""
        jobs = self.kept[first : first + 1]
        page = {"operations": [j.described("RUNNING" if self.busy else j.ending) for j in jobs]}
        return page | ({"nextPageToken": str(first + 1)} if self.kept[first + 1 :] else {})


def _item(metadata, reply):
    return {"metadata": metadata} | (reply if "error" in reply else {"response": reply})


def _refusal(request):
    """What Google is known to turn down."""
    if request.headers.get("x-goog-api-key") != KEY:
        return failure(400, message="API key not valid.")
    if int(request.headers.get("x-server-timeout", 10)) < 10:
        return failure(400, message="The deadline is too short.")
    if re.search('"additional_?properties"', json.dumps(request.body), re.IGNORECASE):
        return failure(400, message="Unknown name in the response schema.")
    return None
