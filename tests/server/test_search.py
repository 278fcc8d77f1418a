"""The filters of `GET /verdicts` that the trends lead to."""

from tests.server.site import INSULT, OBELGA, THANKS, THREAT, refused
from werdykt.verdict import MOST_CHARACTERS


def found(site, **filters):
    return [verdict.verdict_id for verdict in site.api.search(**filters).items]


def test_comments_are_found_by_what_the_analysis_said(site):
    insult, threat = site.post("Ty  IDIOTO"), site.post(THREAT)
    odd = site.post('You stupid\0idiot \\u0000 "check":"threat"')
    german = site.post("Vielen Dank für den hilfreichen Artikel", language="de")
    too_long = site.post("0" * (MOST_CHARACTERS + 1))
    site.post(THANKS)
    (phrase,) = site.api.verdict(insult).spans

    assert {insult, odd} <= set(found(site, category="insult")) <= {insult, odd, threat}
    assert found(site, category="threat") == found(site, finding="threat") == [threat]
    assert found(site, finding="spam") == []
    assert found(site, phrase=phrase.text) == [insult]
    assert found(site, phrase="idio") == []
    assert found(site, language="other") == [too_long, german]
    assert found(site, language="de") == [german]
    assert found(site, failed=True) == [too_long]
    with refused(422):
        site.api.search(category="rudeness")


def test_comments_are_found_by_what_became_of_them(site):
    cleared, upheld, missed, waiting = map(site.post, (INSULT, INSULT + "!", THANKS, THREAT))
    for case, label in {cleared: "non-toxic", upheld: "toxic", missed: "toxic"}.items():
        site.api.vote(case, label)
    before, after = site.post(OBELGA, ref="c1"), site.post("Dziękuję za artykuł", ref="c1")

    assert found(site, waiting=True) == [waiting]
    assert found(site, overturned=True) == [missed, cleared]
    assert found(site, ref="c1") == [after, before]
    assert found(site, ref="c1", current=True) == [after]
    assert found(site, category="insult", q="stupid") == [upheld, cleared]
    assert found(site, category="insult", q="stupid", current=True) == [upheld]
