"""Small files that would be huge once read. The limits are the real ones."""

import json

import pytest

HEADINGS = ",".join(f"i{k}" for k in range(10_000))
CASES = {
    "empty cells": (lambda: "," * 5_000_001, {}, "5,000,000 cells"),
    "columns": (lambda: "a," * 20_000, {}, "16,384 columns"),
    "ragged rows": (lambda: f"Name,{HEADINGS}\n" + "p\n" * 1000, {}, "5,000,000 cells"),
    "one cell": (lambda: "Name,Choice 1\nAnn," + "a" * 200_000, {}, "131,072 characters"),
    "long lists": (lambda: "Name,Ranking\n" + "".join(f"{k},{'a;' * 60_000}\n" for k in range(90)), {}, "items in all"),
    "exponent": (lambda: "Name,a\nAnn,1e999999999\n", {"values": "scores"}, "50,000 digits"),
    "exponents": (lambda: "Name;a\n" + "p;1e49999\n" * 3000, {"values": "scores"}, "digits in all"),
    "sparse values": (lambda: json.dumps({"valuations": {k: {k: 1} for k in range(4000)}}), {}, "10,000,000 entries"),
    "overlaps": (
        lambda: "Name,Choice 1\nAnn,0\n",
        {"items": "item,time\n" + "".join(f"{k},Mon 9-10\n" for k in range(1500))},
        "1,000,000 pairs",
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_refused(refusal, case):
    content, options, cause = CASES[case]
    assert cause in refusal(content(), **options)


def test_costs_and_scores_of_ten_thousand_digits_work(read, fairlot, save):
    tiny = "1/1" + "0" * 10_000
    items = f"item,cost\na,{tiny}\nb,1\n"
    document = read(f"Name,a,b\nAnn,{tiny},{tiny}0\n", values="scores", items=items).document
    assert document["agents"]["Ann"]["ranking"] == ["a", "b"]
    run = fairlot("convert", save("Name,Choice 1\nAnn,a\n"), "--items", save(items, "items.csv"), "--budget", 1)
    assert json.loads(run.out)["constraints"][0]["costs"] == {"a": tiny, "b": "1"}
