"""Perspective's and OpenAI's routes, through the vendors' own clients."""

import json
import re
from dataclasses import replace

import httpx
import openai
import pytest
from googleapiclient import discovery
from googleapiclient.errors import HttpError

from tests.server.site import INSULT, OBELGA, THANKS


class NeverAsked:
    def consider(self, referrals, deadline):
        raise AssertionError


@pytest.fixture
def keyed(open_site, pipeline):
    site = open_site(replace(pipeline, judge=NeverAsked()))
    site.person("ann")
    site.service_key = site.key("forum", "service")
    return site


@pytest.fixture
def google(keyed):
    address = f"{keyed.url}/$discovery/rest?version=v1alpha1"
    with discovery.build(
        "commentanalyzer",
        "v1alpha1",
        developerKey=keyed.service_key,
        discoveryServiceUrl=address,
        static_discovery=False,
    ) as client:
        yield client


@pytest.fixture
def comments(google):
    return google.comments()


@pytest.fixture
def moderations(keyed):
    with openai.OpenAI(
        base_url=f"{keyed.url}/v1", api_key=keyed.service_key, _strict_response_validation=True
    ) as client:
        yield client.moderations


def asking(text, *attributes, **more):
    return {
        "comment": {"text": text},
        "requestedAttributes": {name: {} for name in attributes},
        **more,
    }


def test_googles_client_gets_scores_only_for_what_is_assessed(comments, keyed):
    body = asking(
        OBELGA, "TOXICITY", "INSULT_EXPERIMENTAL", "SEVERE_TOXICITY", "NUANCE", clientToken="c-17"
    )

    reply = comments.analyze(body=body).execute()

    assert set(reply["attributeScores"]) == {"TOXICITY", "INSULT_EXPERIMENTAL"}
    (stored,) = keyed.api.search().items
    assert reply["attributeScores"]["TOXICITY"]["summaryScore"] == {
        "value": stored.score,
        "type": "PROBABILITY",
    }
    assert (reply["languages"], reply["clientToken"]) == (["pl"], "c-17")


def test_span_offsets_count_utf16_units(comments):
    reply = comments.analyze(
        body=asking("🙂 Dzień dobry. Ty idioto", "TOXICITY", spanAnnotations=True)
    ).execute()
    spans = reply["attributeScores"]["TOXICITY"]["spanScores"]
    assert [(s["begin"], s["end"], s["score"]["value"] > 0.5) for s in spans] == [
        (0, 15, False),
        (16, 25, True),
    ]


def test_corals_request_is_read_as_polish_and_not_stored(keyed):
    body = asking(OBELGA, "TOXICITY", languages=["en"], doNotStore="true")
    del keyed.http.headers["Authorization"]

    reply = keyed.http.post(
        f"/v1alpha1/comments:analyze?key={keyed.service_key}", content=json.dumps(body)
    ).json()

    assert reply["attributeScores"]["TOXICITY"]["summaryScore"]["value"] > 0.8
    assert (reply["detectedLanguages"], keyed.api.search().items) == (["pl"], [])


def test_errors_come_in_googles_envelope(comments):
    both = {"entries": [{"text": "a"}], "articleAndParentComment": {"article": {"text": "b"}}}
    for body, error_type in [
        (asking("", "TOXICITY"), "COMMENT_EMPTY"),
        (asking("ż" * 10_241, "TOXICITY"), "COMMENT_TOO_LONG"),
        (asking("a"), "NO_REQUESTED_ATTRIBUTES"),
        (asking("a", "TOXICITY", languages=["fi"]), "LANGUAGE_NOT_SUPPORTED_BY_ATTRIBUTE"),
        (asking("a", "NONSENSE"), "INVALID_REQUEST"),
        (asking("a", "NUANCE"), "INVALID_REQUEST"),
        (asking("a", "TOXICITY", context=both), "INVALID_REQUEST"),
        (asking(7, "TOXICITY"), "INVALID_REQUEST"),
    ]:
        with pytest.raises(HttpError) as caught:
            comments.analyze(body=body).execute()
        assert (caught.value.status_code, caught.value.error_details[0]["errorType"]) == (
            400,
            error_type,
        )


def test_a_suggested_score_that_contradicts_the_model_reaches_a_person(comments, keyed):
    for text, value in ((THANKS, 1), ("Have a nice day", 0)):
        body = {
            "comment": {"text": text},
            "attribute_scores": {"TOXICITY": {"summaryScore": {"value": value}}},
        }
        assert (
            comments.suggestscore(body=body | {"client_token": "comment:1"}).execute()[
                "clientToken"
            ]
            == "comment:1"
        )

    (case,) = keyed.api.queue().items
    assert (case.text, case.history[-1].kind, case.history[-1].label) == (
        THANKS,
        "suggested",
        "toxic",
    )


def test_googles_batch_of_a_hundred_gives_ninety_nine_scores_and_one_error(google, comments):
    answers = {}
    batch = google.new_batch_http_request(lambda name, *answer: answers.update({name: answer}))
    names = [f"żółw {number} {'x' * number}" for number in range(100)]  # long ones are folded
    for number, name in enumerate(names):
        text = "" if number == 37 else f"{OBELGA if number % 2 else 'Dziękuję'} {number}"
        request = comments.analyze(body=asking(text, "TOXICITY", clientToken=name))
        batch.add(request, request_id=name)

    batch.execute()

    _, error = answers.pop(names[37])
    assert (error.status_code, error.error_details[0]["errorType"]) == (400, "COMMENT_EMPTY")
    assert len(answers) == 99
    for name, (reply, _) in answers.items():
        toxic = reply["attributeScores"]["TOXICITY"]["summaryScore"]["value"] > 0.5
        assert (reply["clientToken"], toxic) == (name, names.index(name) % 2 == 1)


def test_each_part_of_a_batch_needs_a_key_and_reaches_only_perspective(keyed):
    def statuses(*requests, query=""):
        body = json.dumps(asking(THANKS, "TOXICITY"))
        parts = (f"--b\r\n\r\n{line} HTTP/1.1\r\n\r\n{body}\r\n" for line in requests)
        kind = {"content-type": "multipart/mixed; boundary=b"}
        reply = httpx.post(
            f"{keyed.url}/batch{query}", content=f"{''.join(parts)}--b--", headers=kind
        )
        return re.findall(r"HTTP/1.1 (\d+)", reply.text) or reply.status_code

    route, key = "POST /v1alpha1/comments:analyze", f"?key={keyed.service_key}"
    assert statuses(route + key, route, f"POST /batch{key}", "") == ["200", "401", "400", "400"]
    assert statuses(route, query=key) == ["200"]
    assert statuses(*[route] * 1001) == statuses() == 400


def test_openais_client_gets_one_result_a_string(moderations):
    toxic, clean, unread = moderations.create(
        input=[INSULT, THANKS, "a " * 25_001], model="omni-moderation-latest"
    ).results

    assert [result.flagged for result in (toxic, clean, unread)] == [True, False, True]
    assert toxic.categories.harassment
    applied = toxic.category_applied_input_types
    assert (applied.harassment, applied.self_harm) == (["text"], ["text"])


def test_openais_parts_are_one_input_and_images_are_refused(moderations):
    parts = [{"type": "text", "text": THANKS}, {"type": "text", "text": INSULT}]
    assert [result.flagged for result in moderations.create(input=parts).results] == [True]
    with pytest.raises(openai.BadRequestError, match="only text"):
        moderations.create(input=[{"type": "image_url", "image_url": {"url": "data:,"}}])
