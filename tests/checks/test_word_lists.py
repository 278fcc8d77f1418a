import pytest
from hypothesis import given
from hypothesis import strategies as st

from werdykt.pipelines.checks.word_lists import Match, WordList, fault, rule_of


def found(entries, text):
    return [text[match.start : match.end] for match in WordList(entries).find(text)]


@pytest.mark.parametrize(
    ("entry", "text", "matches"),
    [
        ("łaska", "Co za ŁASKA!", ["ŁASKA"]),
        ("łaska", "laska, łaskawy, niełaska", []),
        ("łaska", "ła\u200bska", ["ła\u200bska"]),
        ("żul", "z\u0307ul", ["z\u0307ul"]),
        ("idiot", "ＩＤＩＯＴ", ["ＩＤＩＯＴ"]),
        ("buy now", "buy\n NOW, buy... now, buy it now", ["buy\n NOW", "buy... now"]),
        ("e-mail", "E-mail, e mail, e–mail, email", ["E-mail", "e mail", "e–mail"]),
        ("don't", "don’t, don't, don", ["don’t", "don't"]),
        ("„idiot!”", "an idiot.", ["idiot"]),
        ("🍆", "a🍆b", ["🍆"]),
        ("❤️", "❤ ❤️", ["❤", "❤️"]),
        ("🖕🏿", "🖕🏻", ["🖕🏻"]),
        ("🍆💦", "🍆 💦", ["🍆 💦"]),
        ("🇷🇺", "🇫🇷🇺🇸 🇷🇺", ["🇷🇺"]),
    ],
)
def test_words_match_whole_in_any_case_with_their_accents(entry, text, matches):
    assert found([entry], text) == matches


@pytest.mark.parametrize(
    ("entry", "text", "matches"),
    [
        ("kasyn*", "Kasyno, kasyn, KASYNACH, ekasyno, kasy", ["Kasyno", "kasyn", "KASYNACH"]),
        ("darmow* spin*", "darmowe spiny, darmowe piwo", ["darmowe spiny"]),
        ("tani* kredyt", "tanie, kredyt; tani kredyty", ["tanie, kredyt"]),
        ("kasyn*.pl", "kasyno24.pl", ["kasyno24.pl"]),
        ("f*ck*", "f*cking, fucking", ["f*cking"]),
    ],
)
def test_a_stem_matches_any_ending(entry, text, matches):
    assert found([entry], text) == matches


@pytest.mark.parametrize(
    "entry", ["example.com", "www.example.com", "https://Example.com/", "*.example.com"]
)
@pytest.mark.parametrize(
    ("text", "matches"),
    [
        ("See EXAMPLE.com.", True),
        ("https://shop.example.com:8080/a?b=1", True),
        ("jan@example.com", True),
        ("example[.]com", True),
        ("example . com", True),
        ("See example.com.It is free", True),
        ("notexample.com", False),
        ("not-example.com", False),
        ("example.com.pl", False),
        ("example.com-login.ru", False),
        ("example.community", False),
        ("for example, com is short", False),
    ],
)
def test_a_domain_matches_its_subdomains_and_links(entry, text, matches):
    assert bool(found([entry], text)) == matches


@pytest.mark.parametrize(
    ("entry", "text", "matches"),
    [
        ("t.me/scam", "t.me/scam/1 t.me/scampi t.me/news", ["t.me/scam"]),
        (".xyz", "win.xyz, xyz, a.xyz.pl", [".xyz"]),
        ("a$$", "a kiss my A$$! cla$$ a$$et a $$", ["A$$"]),
        ("c++", "witamina C, C+, C++.", ["C++"]),
        ("c++ dev", "c dev, C++ dev", ["C++ dev"]),
        ("$$$", "$$ earn$$$now", ["$$$"]),
        ("earn $$$", "earn it, earn $$$, earn$$$", ["earn $$$", "earn$$$"]),
        ("$hit", "hit, bull$hit, $hit", ["$hit"]),
        ("#tag", "tag #tag", ["#tag"]),
        ("f*ck", "fuck, f ck, flick, F*CK", ["F*CK"]),
        ("f***", "f, fine, f***", ["f***"]),
        ("***** ***", "*** i ***** ***", ["***** ***"]),
        ("(((them)))", "them (((them)))", ["(((them)))"]),
        (":D", "witamina D :D", [":D"]),
        ("k...", "5 k, k...", ["k..."]),
    ],
)
def test_symbols_must_be_there(entry, text, matches):
    assert found([entry], text) == matches


def test_a_match_carries_the_rule_of_its_entry():
    words = WordList(["kasyn* => spam", "idiota", "example.com=>links"])
    assert words.find("idiota kasyno example.com") == [
        Match(0, 6, None),
        Match(7, 13, "spam"),
        Match(14, 25, "links", is_link=True),
    ]
    assert (rule_of("kasyn* => spam "), rule_of("kasyn*")) == ("spam", None)


@pytest.mark.parametrize(
    ("entry", "remedy"),
    [
        ("*", "after letters"),
        ("*asyno", "after letters"),
        ("buy * now", "after letters"),
        ("a*", "at least 3 letters"),
        ("po* => spam", "at least 3 letters"),
        ("", "Type a word"),
        ("\u200b \ufe0f", "Type a word"),
        (".", "Add the words"),
        ("=> spam", "a rule after it"),
        ("kasyno =>", "a rule after it"),
        ("a => b => c", "a rule after it"),
    ],
)
def test_a_faulty_entry_is_explained_and_spoils_no_other(entry, remedy):
    assert remedy in fault(entry)
    assert found([entry, "idiot"], "a kasyno z polska. idiot") == ["idiot"]


def test_a_stored_entry_with_stray_stars_still_means_its_word():
    assert found(["*idiot*", "ab*"], "ab abc idiot idiots") == ["ab", "idiot"]


def test_a_long_list_finds_the_same():
    filler = [f"word{n}{ending}" for n in range(1000) for ending in ("", "x*", ".pl", "$")]
    assert found([*filler, "kasyn*"], "word kasyno word7xy") == ["kasyno", "word7xy"]


pieces = st.lists(st.sampled_from([*"aZż1_ .-*$'!/(🍆\u200b\n", "abc", "com", "=>"])).map("".join)


@given(st.lists(pieces | st.text()), pieces | st.text())
def test_any_list_loads_and_its_matches_lie_in_order_in_the_text(entries, text):
    matches = WordList(entries).find(text)
    assert all(0 <= match.start < match.end <= len(text) for match in matches)
    assert matches == sorted(matches, key=lambda match: match.start)


@given(pieces | st.text())
def test_an_entry_without_a_fault_matches_its_own_words(entry):
    words = entry.partition("=>")[0]
    assert fault(entry) or found([entry], words) or "*" in words  # a stem's star is not typed
