"""WordPress and Disqus."""

import tracemalloc
from xml.sax.saxutils import escape

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from werdykt.errors import WerdyktError
from werdykt.files import open_table
from werdykt.files.limits import MOST_ROW_CHARACTERS


def wordpress(*comments, version="1.2"):
    return (
        f'<?xml version="1.0"?><rss xmlns:wp="http://wordpress.org/export/{version}/"><channel>'
        "<title>Blog</title><item><title>Most</title><link>https://example.org/most</link>"
        "<wp:post_id>5</wp:post_id><wp:comment_status>open</wp:comment_status>"
        f"{''.join(comments)}</item></channel></rss>"
    )


def comment(content="a", **fields):
    fields["content"] = content
    tags = (f"<wp:comment_{k}>{v}</wp:comment_{k}>" for k, v in fields.items())
    return f"<wp:comment>{''.join(tags)}</wp:comment>"


def disqus(*children):
    return (
        '<disqus xmlns="http://disqus.com" xmlns:dsq="http://disqus.com/disqus-internals">'
        f"{''.join(children)}</disqus>"
    )


def test_a_wordpress_comment_has_its_details_but_no_address(read):
    [row] = read(
        "a.xml",
        wordpress(
            comment(
                "<![CDATA[<b>Ty</b> &amp; ja]]>",
                id=8,
                parent=7,
                author="Ola",
                author_email="ola@example.org",
                author_IP="192.0.2.1",
                user_id=3,
                date="2026-03-01 11:00:00",
                date_gmt="2026-03-01 10:00:00",
                approved="trash",
            ),
            version="1.0",
        ),
    )
    assert row.cells == {
        "id": "8",
        "parent": "7",
        "author": "Ola",
        "account": "3",
        "created_at": "2026-03-01T10:00:00Z",
        "status": "trash",
        "thread": "5",
        "title": "Most",
        "url": "https://example.org/most",
        "text": "<b>Ty</b> &amp; ja",
    }
    assert (row.comment.id, row.author, row.comment.created_at.hour) == ("8", "Ola", 10)


def test_zeros_mean_none_in_wordpress(read):
    zeros = {"parent": 0, "user_id": 0, "date_gmt": "0000-00-00 00:00:00", "approved": 0}
    [row] = read("a.xml", wordpress(comment(date="2026-03-01 11:00:00", **zeros)))
    cells = [row.cells[name] for name in ("parent", "account", "created_at", "status")]
    assert cells == ["", "", "2026-03-01T11:00:00", "pending"]


@pytest.mark.parametrize("name", ["ola@example.org", "192.0.2.1", "2001:db8::1"])
def test_an_address_given_as_a_name_is_no_author(read, name):
    [row] = read("a.xml", wordpress(comment(author=name)))
    assert (row.author, row.cells["author"]) == (None, "")


def test_pingbacks_are_left_out_and_counted(table):
    kinds = ["pingback", "", "trackback", "comment", "note", "review"]
    found = table("a.xml", wordpress(*(comment(type=kind) for kind in kinds)))
    assert (found.total, list(found.skipped.values())) == (3, [3])


def test_a_disqus_post_is_a_comment_and_a_thread_is_not(read):
    first, second, third = read(
        "a.xml",
        disqus(
            '<category dsq:id="1"><title>General</title></category>',
            '<thread dsq:id="2"><link>https://example.org/most</link><title>Most</title>'
            "<message>Artykuł</message><author><name>Redakcja</name></author></thread>",
            '<post dsq:id="3"><id>wp_id=9</id><message>a</message><isDeleted>true</isDeleted>'
            "<createdAt>2026-03-01T10:00:00Z</createdAt><ipAddress>192.0.2.1</ipAddress>"
            "<author><email>ola@example.org</email><name>Ola</name><username>ola7</username>"
            '</author><thread dsq:id="2"/></post>',
            '<post dsq:id="4"><message/><isSpam>true</isSpam><thread dsq:id="99"/>'
            '<parent dsq:id="3"/></post>',
            '<post dsq:id="5"/>',
        ),
    )
    assert list(first.cells.values()) == [
        *("3", "", "Ola", "ola7", "2026-03-01T10:00:00Z", "deleted"),
        *("2", "Most", "https://example.org/most", "a"),
    ]
    assert list(second.cells.values()) == ["4", "3", "", "", "", "spam", "99", "", "", ""]
    assert third.fault == '"text" is missing.'


@settings(derandomize=True, deadline=None, max_examples=40)
@given(st.lists(st.text(st.characters(max_codepoint=0x2FFF, exclude_characters="\r")), min_size=1))
def test_any_text_is_read_as_it_was_written(tmp_path_factory, comments):
    path = tmp_path_factory.getbasetemp() / "export.xml"
    path.write_text(wordpress(*(comment(escape(text)) for text in ["a", *comments])), "utf-8")
    with open_table(path, "text") as table:
        assert [row.comment.text for row in table][1:] == comments


def test_what_plug_ins_leave_in_an_export_does_no_harm(texts):
    content = "\n\n" + wordpress(comment("<![CDATA[a\x08b]]]]><![CDATA[>]]>"), comment("c&#8;d"))
    assert texts("a.xml", content) == ["a\x08b]]>", "c\x08d"]


def test_a_huge_comment_costs_no_other(texts):
    content = wordpress(comment("x" * (MOST_ROW_CHARACTERS + 1)), comment("b"))
    assert texts("a.xml", content) == [None, "b"]


@pytest.mark.parametrize("name", ["a.xml", "a.csv", "stdin"])
@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('<svg xmlns="http://www.w3.org/2000/svg">\n<text>secret</text>\n</svg>', "<svg>"),
        ("<comments>\n<comment>secret</comment>\n</comments>", "not an export"),
        ('<?xml version="1.0"?><rss><channel><item/></channel></rss>', "an RSS feed"),
        ("<!DOCTYPE html>\n<html><p>secret</html>", "HTML"),
        ('<!DOCTYPE a [<!ENTITY b "secret"><!ENTITY c "&b;&b;">]><a>&c;</a>', "DOCTYPE"),
        (wordpress(comment("secret"))[:-20], "cut short, at line 1"),
        (wordpress(), "no comments"),
        (wordpress("<a>" * 100), "levels"),
        (wordpress(*(f"<a{n}/>" for n in range(2_000))), "names of tags"),
        (wordpress(f'<a b="{"x" * 2 * MOST_ROW_CHARACTERS}"/>'), "a tag longer"),
    ],
    ids=["svg", "other", "feed", "html", "entities", "cut", "empty", "deep", "names", "tag"],
)
def test_other_xml_is_refused(read, name, content, cause):
    with pytest.raises(WerdyktError, match=cause) as refusal:
        read(name, content)
    assert "secret" not in str(refusal.value)


@pytest.mark.parametrize("line", ["<p><b>Ty</b> idioto</p>", "<3 <3", "<ironia>Brawo</ironia>"])
def test_comments_with_tags_are_not_xml(texts, line):
    assert texts("stdin", f"{line}\n{line}") == [line, line]


@pytest.mark.parametrize(
    "export",
    [
        lambda count, text: wordpress(comment(text) * count),
        lambda count, text: disqus(
            *(f'<thread dsq:id="{n}"><title>{text}</title></thread>' for n in range(count)),
            f"<post><message>{text}</message></post>" * count,
        ),
    ],
    ids=["wordpress", "disqus"],
)
def test_memory_does_not_grow_with_the_comments(tmp_path, export):
    def peak(count):
        (path := tmp_path / "a.xml").write_text(export(count, "word " * 200))
        tracemalloc.start()
        try:
            with open_table(path) as table:
                assert sum(1 for _ in table) == count
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(3_000) < 1.2 * peak(300)
