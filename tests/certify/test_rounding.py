"""Long fractions are rounded for a reader, and never in JSON."""

from fractions import Fraction

import pytest

import certify
from certify.checker.showing import readable


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (12345, "12345"),
        (Fraction(999, 1000), "999/1000"),
        (Fraction(1, 1001), "about 0.000999"),
        (Fraction(3, 2) + Fraction(1, 10**43), "about 1.5"),
        (Fraction(-12345678, 1001), "about -12300"),
        (Fraction(1, 3 * 10**400), "about 3.33e-401"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_rule(value, text):
    assert readable(value) == text


def test_text_and_the_report_round_the_odds_and_json_does_not(fairlot, tmp_path):
    odds = Fraction(1, 4) + Fraction(1, 10**17)
    instance = {"items": ["a"], "agents": {"ann": {"ranking": ["a"]}}}
    result = certify.certify(instance, {"marginals": {"ann": {"a": odds}}}, properties=["feasible"])
    (path := tmp_path / "certificate.json").write_bytes(result.certificate)
    assert "ann: a about 0.25\n" in fairlot("check", path).out
    assert fairlot("check", path, "--json").json["marginals"] == {"ann": {"a": str(odds)}}
    fairlot("report", path, "-o", tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert "about 0.25" in page and str(odds) not in page
