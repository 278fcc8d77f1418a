"""What lets a page keep its case, skip one, and take a vote back."""

from tests.server.site import INSULT, OBELGA, THREAT, refused


def test_a_claim_resumes_ones_own_case_and_passes_over_the_skipped(small_site):
    ann, first = small_site.person("ann"), small_site.post(INSULT)
    assert ann.claim().verdict_id == first
    graver = small_site.post(THREAT)

    assert ann.claim(resume=True).verdict_id == first
    assert ann.claim(resume=True, skip=[first]).verdict_id == graver
    assert ann.claim(resume=True, skip=[first, graver]) is None


def test_a_case_stays_open_to_its_reader_until_another_takes_it(site):
    ann, bob, case = site.person("ann"), site.person("bob"), site.post(INSULT)
    ann.claim_case(case)
    with refused(409, "claimed"):
        bob.case(case)

    site.let_time_pass(minutes=6)
    assert ann.case(case).claimed_by is None
    bob.claim_case(case)
    with refused(409, "claimed"):
        ann.case(case)

    bob.vote(case, "toxic")
    with refused(409, "decided"):
        ann.case(case)


def test_unsure_is_taken_back_by_its_voter_alone(site):
    ann, bob, case = site.person("ann"), site.person("bob"), site.post(INSULT)
    ann.vote(case, "unsure")

    bob.withdraw_vote(case)
    assert bob.claim() is None
    withdrawn = ann.withdraw_vote(case)

    assert ann.withdraw_vote(case) == withdrawn
    assert bob.claim().verdict_id == case


def test_a_withdrawal_does_not_undo_a_decision(small_site):
    decided = small_site.api.vote(small_site.post(INSULT), "toxic")
    with refused(409, "decided"):
        small_site.api.withdraw_vote(decided.verdict_id)


def test_a_bulk_vote_can_leave_out_what_came_since(small_site):
    first, second = (small_site.post(f"{INSULT} {n}", author="raider") for n in range(2))
    counted = small_site.api.background(first).alike["author"]
    late, stranger = small_site.post(f"{INSULT}!", author="raider"), small_site.post(OBELGA)

    voted = small_site.api.vote_in_bulk(first, "author", "toxic", only=[*counted, stranger])

    assert {verdict.verdict_id for verdict in voted} == {first, second}
    assert set(small_site.waiting()) == {late, stranger}


def test_a_stored_rationale_is_retold_in_the_readers_language(small_site):
    api, case = small_site.api, small_site.post(OBELGA)
    (english,) = api.analyze([OBELGA], explain_in="en", store=False).results
    retold = [
        api.verdict(case, explain_in="en"),
        api.case(case, explain_in="en"),
        api.claim(explain_in="en"),
        *api.queue(explain_in="en").items,
        *api.search(explain_in="en").items,
    ]
    assert [verdict.rationale for verdict in retold] == [english.rationale] * 5
    assert api.verdict(case).rationale != english.rationale
