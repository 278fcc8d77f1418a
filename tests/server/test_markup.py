"""A comment's format, over HTTP."""

from tests.server.test_vendors import asking, comments, google, keyed  # noqa: F401 - fixtures
from werdykt import Comment

QUOTING = "> You idiot\n\nPlease do not talk to people like that."


def test_perspective_reads_html(comments):  # noqa: F811
    text = "<p>Dzień dobry.</p><p>Ty id<i></i>ioto</p>"
    body = asking(text, "TOXICITY", spanAnnotations=True)
    body["comment"]["type"] = "HTML"

    scores = comments.analyze(body=body).execute()["attributeScores"]["TOXICITY"]

    assert scores["summaryScore"]["value"] > 0.8
    sentences = [text[span["begin"] : span["end"]] for span in scores["spanScores"]]
    assert sentences == ["Dzień dobry.", "Ty id<i></i>ioto"]


def test_a_dispute_reads_a_comment_in_the_format_that_it_came_in(open_site):
    api = open_site().api
    (verdict,) = api.analyze([Comment(text=QUOTING, format="text")]).results

    again = api.dispute(verdict.verdict_id)

    assert again.after.score == verdict.score > 0.8


def test_a_quote_hides_nothing_from_a_caller_that_sees_only_scores(comments):  # noqa: F811
    def score(text, attribute, kind=None):
        body = asking(text, attribute, doNotStore=True)
        body["comment"]["type"] = kind
        scores = comments.analyze(body=body).execute()["attributeScores"]
        return scores[attribute]["summaryScore"]["value"]

    threat = "<blockquote>I will kill you</blockquote>Have a nice day then, all of you."
    assert score("> You stupid idiot\n\nHave a nice day then", "TOXICITY") > 0.8
    assert score(threat, "THREAT", "HTML") > 0.5 > score(threat, "TOXICITY", "HTML")
