"""The Trivial Graph Format, and the lists of edges that resemble it."""

import pytest
from seen import edges_of, refusal, values_of

PEOPLE = "1 Ann Lee\n2 Bob\n3 Cat\n#\n1 2 writes to\n"


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        (PEOPLE, "1-2"),
        (PEOPLE.replace("\n", " \r\n\r\n").replace(" ", "\t"), "1-2"),
        ("a\nb\n#\na b\n", "a-b"),
        ("1 1\n2 2\n#\n1 2\n", "1-2"),
    ],
)
def test_it_is_found_by_content(netcentral, text, wanted):
    assert edges_of(netcentral, text)[0] == wanted


def test_the_rest_of_a_line_is_a_label(netcentral):
    nodes, edges = values_of(netcentral, PEOPLE, "--edge-attributes")
    assert nodes == {"1": {"label": "Ann Lee"}, "2": {"label": "Bob"}, "3": {"label": "Cat"}}
    assert edges == [{"label": "writes to"}]


def test_labels_are_weights_on_request(netcentral):
    text = "a\nb\n#\nb a 2.5\n"
    assert "--weighted" in edges_of(netcentral, text)[1]
    assert edges_of(netcentral, text, "--weighted", "--directed")[0] == "b>a:2.5"


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("1 2\n2 3\n3 1\n#\n1 3\n", "1-2 1-3 2-3"),
        ("#\n1 2\n", "1-2"),
        ("# a\n# b\n#\n1 2\n", "1-2"),
        ("1 a\n2 b\n#\n3 c\n", "1-a 2-b 3-c"),
        ("1 a\n2 b\n#\n", "1-a 2-b"),
        ("a,b\n#\nb,c\n", "a-b b-c"),
    ],
)
def test_a_list_with_an_empty_comment_stays_a_list(netcentral, text, wanted):
    edges, notices = edges_of(netcentral, text)
    assert edges == wanted
    assert "tgf" not in notices


def test_in_doubt_the_extension_decides(netcentral):
    text = "a x\nb y\n#\na b\n"
    edges, notices = edges_of(netcentral, text)
    assert edges == "a-b a-x b-y"
    assert "--format to tgf" in notices
    assert edges_of(netcentral, text, name="g.tgf")[0] == "a-b"
    assert "--format to tgf" in edges_of(netcentral, "1 Ann\n2 Bob\n#\n1 2\n2 3\n")[1]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1 a\n2 b\n", "without the line #"),
        ("1 a\n1 b\n#\n", "line 2: a second node"),
        ("1\n#\n1\n", "line 3: the line ends before the target"),
        ("# note\n1 a\n#\n1 1\n", "only one line #"),
    ],
)
def test_the_cause_is_named(netcentral, text, words):
    assert words in refusal(netcentral, text, name="g.tgf")
