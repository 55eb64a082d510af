"""What the page says, read from its HTML."""

import hashlib
import re
from fractions import Fraction
from html import unescape

import pytest

import certify
from certify.checker.verify import verify
from certify.figures import amount, percent
from certify.publishing.report.page import page
from tests.certify.published import CROSSED, ONE_EACH, OPPOSITES, RIVALS, certificate, lottery, saved, written


def html_of(data, **options):
    return page(verify(data), **options).decode()


def text_of(html):
    return " ".join(unescape(re.sub("<[^>]*>", " ", html)).split())


def rows_of(html, section):
    body = re.search(f'<section id="{section}">(.*?)</section>', html, re.DOTALL)[1]
    return [list(map(text_of, re.findall("<t[hd].*?>(.*?)</t[hd]>", row))) for row in re.findall("<tr>.*?</tr>", body)]


@pytest.mark.parametrize(
    ("kind", "headline", "answers", "sections"),
    [
        ("holds", "is proved feasible, efficient and free of envy.", "yes yes yes", "ranks envy"),
        ("fails", "is not efficient and not free of envy.", "yes no no", "ranks envy trade"),
        ("infeasible", "cannot be carried out", "no undecided undecided", ""),
        ("matrix", "No lottery has these odds", "no undecided undecided", ""),
        ("none-exists", "No lottery for these people", "no yes", "ranks envy"),
        ("undecided", "Some questions are undecided", "yes not-asked undecided", "ranks envy"),
    ],
)
def test_every_status(fairlot, tmp_path, kind, headline, answers, sections):
    assert fairlot("report", saved(tmp_path, kind), "-o", tmp_path / "page.html").code == 0
    html = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert headline in re.search('id="headline".*?</p>', html)[0]
    assert " ".join(re.findall('class="answer (.*?)"', html)).startswith(answers)
    expected = f"{'outlook ' * ('ranks' in sections)}verdicts look-up odds {sections}"
    assert " ".join(re.findall('<section id="(.*?)"', html)).startswith(expected)
    assert ('id="ranks"' in html) == bool(sections)
    assert hashlib.sha256(certificate(kind)).hexdigest() in html
    assert not re.search(r"https?:|\b(src|href)=|url\(|@import", html)


@pytest.mark.parametrize(("kind", "options", "code"), [("rejected", [], 4), ("holds", ["--time-limit", 0], 3)])
def test_no_page_without_the_checker(fairlot, tmp_path, kind, options, code):
    assert fairlot("report", saved(tmp_path, kind), "-o", tmp_path / "page.html", *options).code == code
    assert not (tmp_path / "page.html").exists()


def test_a_certificate_that_claims_little_is_not_called_fair():
    html = text_of(html_of(written(OPPOSITES, [(1, CROSSED)])))
    assert "proved feasible. Whether it is efficient or free of envy was not asked." in html
    assert "2 of 2 people would rather" in html and "proves nothing about envy" in html


def test_the_figures_of_a_lottery_that_is_mostly_the_wrong_way_round():
    html = html_of(certificate("fails"))
    assert rows_of(html, "odds")[1:] == [["ann", "25%", "75%"], ["bo", "75%", "25%"]]
    assert rows_of(html, "ranks") == [["Rank 1", "", "0.5", "25%"], ["Rank 2", "", "1.5", "75%"]]
    assert sorted(rows_of(html, "envy")[1:]) == [
        ["ann", "bo", "day", "0.25", "0.75", "0.5"],
        ["bo", "ann", "night", "0.25", "0.75", "0.5"],
    ]
    moves = [[cell.split(",")[0] for cell in row] for row in rows_of(html, "trade")[1:]]
    assert moves == [["ann", "day (rank 1", "night (rank 2"], ["bo", "night (rank 1", "day (rank 2"]]


@pytest.mark.parametrize("title", ["ex-post-efficient", "necessarily-efficient"])
def test_the_trade_behind_the_other_kinds_of_efficiency(title):
    html = html_of(certify.certify(OPPOSITES, lottery((1, CROSSED)), properties=[title]).certificate)
    assert [row[1].split()[0] for row in rows_of(html, "trade")[1:]] == ["day", "night"]


def test_out_of_time_the_certified_envy_remains_and_the_page_says_so():
    html = html_of(certificate("fails"), envy_seconds=0)
    assert len(rows_of(html, "envy")[1:]) == 1
    assert "At least 1 of 2 people" in html and "A limit ended the search" in html


def test_a_queue_of_thirty():
    items = [f"room {k}" for k in range(1, 26)]
    instance = {"items": items, "constraints": ONE_EACH, "agents": {f"p{k}": {"ranking": items} for k in range(30)}}
    html = html_of(certify.certify(instance, lottery((1, {f"p{k}": [e] for k, e in enumerate(items)}))).certificate)
    bars = [(row[0], row[2]) for row in rows_of(html, "ranks")]
    assert bars == [*((f"Rank {k}", "1") for k in range(1, 11)), ("Ranks 11–20", "10"), ("Ranks 21–25", "5")]
    assert "People who get nothing, on average: 5." in html
    assert {row[0] for row in rows_of(html, "envy")} == {"Person", *(f"p{k}" for k in range(1, 30))}


def test_numbers_that_no_float_can_hold():
    matrix = {"marginals": {"ann": {"day": "1e400", "night": "1e-400"}, "bo": {"day": "-1/2"}}}
    rows = rows_of(html_of(certify.certify(RIVALS, matrix).certificate), "odds")
    assert rows[1:] == [["ann", "1.0e+402%", "<0.1%"], ["bo", "-50%", "0"]]


def test_an_empty_instance():
    assert "0 people" in html_of(written({"items": [], "agents": {}}, [(1, {})]))


def test_rounding_keeps_certainty_apart_from_near_certainty():
    tiny = Fraction(1, 10**9)
    values = [Fraction(0), tiny, Fraction(1, 3), 1 - tiny, Fraction(1), 1 + tiny]
    assert list(map(percent, values)) == ["0%", "<0.1%", "33.3%", ">99.9%", "100%", ">100%"]
    assert list(map(amount, [0, tiny, Fraction(2, 3), 1000])) == ["0", "1e-9", "0.67", "1,000"]
