"""A file as people really save it gives the same instance as a clean one."""

import unicodedata

import pytest

CLEAN = "Name,Choice 1,Choice 2\nInés,Art,Música\nBo,Música,\nCy,Música,Art\n"
EXPECTED = {
    "items": {"Art": 1, "Música": 1},
    "constraints": [{"type": "cap", "max": 1}],
    "agents": {
        "Inés": {"ranking": ["Art", "Música"]},
        "Bo": {"ranking": ["Música"]},
        "Cy": {"ranking": ["Música", "Art"]},
    },
}
LINES = CLEAN.splitlines()
SAVED = {
    **{name: CLEAN.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")},
    **{f"delimiter {d!r}": CLEAN.replace(",", d) for d in (";", "\t", "|", " , ")},
    **{f"line end {end!r}": CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\n\n,,\n", ",,\n")},
    "declared delimiter": "sep=;\n" + CLEAN.replace(",", ";"),
    "title": "Course choices, autumn\nExported;;\n\n" + CLEAN.replace(",", ";"),
    "title as wide as the table": "Choices, autumn, final\n" + CLEAN,
    "title wider than the table": "a,b,c,d,e,f,g\n" + CLEAN,
    "two rows of headings": ",Courses,Courses\n" + CLEAN,
    "padded title": "Student,,\n" + CLEAN,
    "title in brackets": "[Draft] choices\n" + CLEAN,
    "margin": "".join(f",{line}\n" for line in LINES),
    "quotes and spaces": "".join(" , ".join(f'" {cell}"' for cell in line.split(",")) + " \n" for line in LINES),
    "letter case": CLEAN.replace("Name,Choice 1", "NAME,choice  1").replace("Cy,Música,Art", "Cy,MÚSICA,art."),
    "decomposed accents": unicodedata.normalize("NFD", CLEAN),
    "invisible characters": CLEAN.replace("Bo,Música", "Bo\xa0,\u200bMúsica"),
    "full width": CLEAN.replace("Música,Art", "Música,Ａｒｔ"),
    "timestamp": "Marca temporal," + "\n1/9/2026 9:00:01,".join(LINES),
    "repeated header": "\n".join([*LINES[:2], LINES[0], *LINES[2:]]),
    "footer": CLEAN + "Total,3,2\nExported on Monday\n",
    "no choice": CLEAN.replace("Bo,Música,", "Bo,Música,N/A"),
    "fenced": f"```csv\n{CLEAN}```\n",
    "workbook": {"Sheet": [["Choices"], [], *(line.split(",") for line in LINES)], "Blank": []},
}


@pytest.mark.parametrize("way", SAVED)
def test_same_as_clean(read, way):
    assert read(SAVED[way]).document == EXPECTED


def test_a_guessed_code_page_is_reported(read):
    assert any("Windows-1252" in note and "Inés" in note for note in read(CLEAN.encode("cp1252")).notes)


@pytest.mark.parametrize(
    ("name", "page"), [("Иван", "cp1251"), ("Łukasz", "cp1250"), ("José", "mac_roman"), ("דנה", "cp1255")]
)
def test_another_code_page_must_be_named(rankings, refusal, name, page):
    data = f"Name,Choice 1\n{name},Art\n".encode(page)
    message = refusal(data)
    assert "line 2" in message and "--encoding" in message and name in message
    assert rankings(data, encoding=page) == {name: ["Art"]}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("Name,Choice 1\n", "no rows"),
        ('Name,Choice 1\n"Ann,Art\nBo,Art\n', "line 2: a double quote"),
        ("Name,Choice 1\nDoe, Ann,Art\nBo,Art\n", "cell C2"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", ".xls"),
        (b"PK\x03\x04 and no more", "damaged"),
        ("Name,Choice 1\nAnn,#REF!\n", "cell B2"),
    ],
)
def test_broken_files(refusal, content, cause):
    assert cause in refusal(content)


@pytest.mark.parametrize(
    ("grid", "options"),
    [
        ("Name;a;b;c\nAnn;2,5;1.000;1,25\n", {}),
        ("Name;a;b;c\nAnn;2;1.000;1\n", {"decimal": "comma"}),
        ("Name;a;b;c\nAnn;2;1 000;1,250\n", {"decimal": "comma"}),
        ('Name,a,b,c\nAnn,2.5,"1,000",1.250\n', {}),
        ("Name,a,b,c\nAnn,2,3,1.250\n", {}),
        ("Name,a,b,c\nAnn,1/3,50%,３e-1\n", {}),
        ({"S": [["Name", "a", "b", "c"], ["Ann", "2,5", "1.000", 1.125]]}, {}),
    ],
)
def test_decimal_marks(rankings, grid, options):
    assert rankings(grid, values="scores", **options) == {"Ann": ["b", "a", "c"]}


@pytest.mark.parametrize("grid", ["Name;a;b\nAnn;2;1.000\n", "Name;a;b\nAnn;2;1,000\n"])
def test_an_unclear_decimal_mark_stops(refusal, grid):
    message = refusal(grid, values="scores")
    assert "cell C2" in message and "--decimal" in message


@pytest.mark.parametrize("workbook", [False, True])
def test_names_stay_text(rankings, workbook):
    names = ["<script>", "=1+1", "李雷", "דנה", "NA", "007", "1e5", "-"]
    rows = [["Name", "Choice 1"], *([name, "=2+2"] for name in names)]
    content = {"S": rows} if workbook else "\n".join(map(",".join, rows))
    assert rankings(content) == {name: ["=2+2"] for name in names}
