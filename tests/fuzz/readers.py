"""Coverage-guided fuzzing of the readers. Needs `pip install atheris`.

    python tests/fuzz/readers.py TARGET [SECONDS] [libFuzzer flags]

An input fails if it raises anything but BadInput, takes ten seconds, uses 2 GB, or is converted into a
document that the validator refuses. The first byte of an input picks the options.
"""

import io
import json
import sys
import tempfile
import zipfile
from contextlib import suppress
from pathlib import Path

CHOICES = "Autumn\n\nTimestamp,Name,1st choice,Choice 2,Limit\n2026-01-02 09:00,Ann,Art,Music = Latin,2\n,Bo,art,N/A,\n"
GRID = 'Student;Rank [Art];Rank [Music];Max fun;Budget\nAnn;1;2,5;1;7\n"Bo";0;NA;;1.000\nTotal;1;2\n'
LONG = "person\titem\trank\nAnn\tArt\t1\nann\tMusic\t2nd\nBo\tArt\t3 - fine\n"
ITEMS = (
    "Course,Code,Seats,Category,Category limit,Cost,Time\n"
    "Art,A,2,fun,1,€2.5,Mon/Wed 9:00-10:30; F 11-1pm\nMusic,M,1,fun;hard,,3,MWF 10am-11am\nLatin,L,,,,,TBA\n"
)
SLOTS = "Item,Day,Start\nArt,Mon-Wed,9:00\nMusic,Tue,am\nLatin,TTh,\n"
POOLS = "Supervisor,Capacity,Projects\nS,1,Art; Music\n"
PEOPLE = "Name,Limit,Budget,Max fun\nAnn,2,4,1\n"
SUPERVISED = "Project,Supervisor,Supervisor limit,Min,Max\nArt,S,1,1,2\nMusic,S,,,1\nLatin,T,2,0,1\n"
RULES = "Name,Min,Priority (1 = first),Placed\nAnn,1,2,\nBo,,1,Art\n"
FORMS = [
    "StartDate,ResponseId,Status,Q1_1,Q1_2\nStart Date,Response ID,Type,Rank - Art,Rank - Music\n"
    '"{""ImportId"":1}",,,,"{""ImportId"":2}"\n2026-01-02 09:00,R_1,0,1,2\n',
    "Respondent ID,Collector ID,Which?,\n,,Art,Music\n1,9,Art,\n2,9,Art,Music\n",
    "ID,First name,Last name,Art,Art - Text,Art - Allocation\n1,Ann,Li,2,Yes,No\n2,Ann,Li,0,No,No\n",
    "member #,member name,submission #,bid\n1,Ann,1,yes\n1,Ann,2,conflict\n",
    "paper,title,first,last,email,preference,conflict\n1,T,Ann,Li,a@x,5,\n2,U,Ann,Li,a@x,,conflict\n",
    "Name,Day,Choice 1,Choice 2\nAnn,mon,Art,Music\n# late\nAnn,tue,Music,Art\n",
    "Name,A labs [Art],A labs [Music],B labs [Art],Plans for your first choice\nAnn,1st,2nd,,None yet\nBo,,,1st,\n",
    'First,Last,Tick all that apply,Min,Priority points,Placed\nAnn,Li,"Art, Music",1,3,\nBo,Wu,Art,,1,yes\n',
]
INSTANCE = {
    "items": {"Art": 1, "Music": "2", "Latin": 1.0},
    "constraints": [
        {"type": "cap", "items": ["Art", "Music"], "max": 1},
        {"type": "budget", "costs": {"Art": "1/3", "Music": 2.5e-1}, "max": 1},
        {"type": "conflicts", "pairs": [["Art", "Latin"]]},
        {"type": "sets", "maximal": [["Art", "Music"], ["Latin"]]},
        {"type": "graphic", "edges": {"Art": ["u", "v"]}},
        {"type": "linear", "vectors": {"Art": [1, "1/2"], "Latin": [0, -1]}},
    ],
    "pools": [{"items": ["Art"], "max": 1}],
    "agents": {
        "Ann": {"ranking": ["Art", ["Music", "Latin"]], "constraints": [{"type": "cap", "max": 1}]},
        "Bo": {"ranking": ["Music"]},
    },
}
FAIRPYX = {
    "valuations": {"Ann": {"Art": 5, "Music": 0}, "Bo": {"Art": 1.5, "Music": 1.5}},
    "agent_capacities": {"Ann": 2, "Bo": 1},
    "item_capacities": {"Art": 1, "Music": 2},
    "item_weights": {"Art": 2},
    "agent_conflicts": {"Bo": ["Art"]},
    "item_conflicts": {"Art": ["Music"]},
    "agent_entitlements": 1,
    "agent_target_weights": {"Ann": 9},
    "item_categories": {"Art": "fun"},
    "category_capacities": {"fun": 1},
}
PREFLIB = [
    "# DATA TYPE: toc\n# NUMBER ALTERNATIVES: 3\n# NUMBER VOTERS: 3\n2: 1,{2,3}\n1: 3,2,1\n",
    "# CATEGORY NAME 1: Yes\n# CATEGORY NAME 2: No\n# ALTERNATIVE NAME 1: Art\n"
    "# ALTERNATIVE NAME 2: Music\n1: {},{1,2}\n1: 2,1\n",
    "2\n0,Art \n1,Music \n3,3,2\n2,0,1\n1,{0,1},{},\n",
]
LOTTERIES = [
    '{"lottery": [{"probability": "1/3", "assignment": {"Ann": ["Art"]}}, [0.5, [[1,0,0],[0,1,0]]]]}',
    '{"marginals": {"Ann": {"Art": 0.5}, "Bo": {"Music": "1/2"}}}',
    '{"Ann": ["Art"]}',
    "[[0.5, 0, 1e-16], [1, 0, 0]]",
    "0.5 0 0\n1/2 1 0\n",
    ";Art;Music;Total\nAnn;0,5;50%;1\nBo;;1;1\n",
    "Outcome,Probability,Ann,Bo\n1,1/3,Art; Music,-\n2,2/3,,Music\n",
    "outcome,p,person,item\na,0.5,Ann,Art\n,,Bo,Music\nb,0.5,Bo,Art\n",
    "person,item,probability\nAnn,Art,1\n",
]
TABLE_OPTIONS = [
    {},
    {"values": "ranks", "unacceptable": ["0", "NA"], "duplicates": "last", "repeats": "best"},
    {"values": "scores", "min_score": 0, "last": ["NA"], "decimal": "comma"},
    {"scale": "yes,maybe,no", "person_column": "A"},
    {"layout": "choices", "header_row": 0, "encoding": "cp1251"},
    {"layout": "long", "values": "ranks-from-0", "ignore_column": "A"},
    {"items": "items.csv", "quota": 2, "unacceptable": ["0", "NA"], "decimal": "comma"},
    {"items": "items.csv", "budget": "7/2", "per_category": 1, "values": "scores", "people": "people.csv"},
    {"column": ["person=A", "choice=B:C"], "last": "", "min": 1},
    {"column": ["person=A,B", "ticks=C:D", "conflict=E"], "grids": "periods"},
    {"column": ["item=B", "score=C", "period=D"], "rename": "Ann=Bo"},
    {"column": ["rank=D:B", "priority=E"], "priority_order": "low-first", "grids": "same"},
    {"grids": "periods", "values": "ranks", "items": "items.csv"},
]
SIDE_TABLE_OPTIONS = [
    {"items": "input", "quota": 2},
    {"items": "input", "budget": 5, "per_category": 1},
    {"pools": "input"},
    {"items": "items.csv", "people": "input"},
    {"items": "input", "item_column": ["name=A", "pool=B", "min=D"], "pool_max": 1},
    {"people": "input", "people_column": ["priority=C", "placed=D"], "priority_order": "high-first"},
]
PART_BREAK = b"\n==part==\n"


def workbook():
    from openpyxl import Workbook

    book = Workbook()
    for row in (["Name", "Choice 1", "Choice 2", "Limit"], ["=1+1", "Art", "Music", 2], ["Bo", "Art", None, 1.0]):
        book.active.append(row)
    items = book.create_sheet("Items")
    for row in (["Item", "Seats", "Category"], ["Art", 2, "fun"], ["Music", 1]):
        items.append(row)
    items.merge_cells("C2:C3")
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def unpacked(data):
    """A workbook as plain text, since hardly any change to a zip file gets past its checksums."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = [name for name in archive.namelist() if "theme" not in name and "docProps" not in name]
        return PART_BREAK.join(name.encode() + b"\n" + archive.read(name) for name in names)


def packed(data):
    file = io.BytesIO()
    parts = dict(part.partition(b"\n")[::2] for part in data.split(PART_BREAK))
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name.decode("ascii", "ignore").replace("\0", "")[:100] or "part", content)
    return file.getvalue()


def seeds(target):
    """Inputs that work, under each choice of options."""
    if target == "xlsx":
        return [b"\0" + workbook(), b"\0" + unpacked(workbook())]
    texts = {
        "json": [json.dumps(INSTANCE), '{"items": ["a"], "agents": {"x": {"ranking": ["\\u0061"]}}}'],
        "tables": [CHOICES, GRID, LONG, "Name,Ranking\nAnn,Art > Music\n", ",Art,Music\nAnn,yes,no\n", *FORMS],
        "side-tables": [ITEMS, SLOTS, POOLS, PEOPLE, SUPERVISED, RULES],
        "preflib": PREFLIB,
        "fairpyx": [json.dumps(FAIRPYX), '{"valuations": [[1, 2], [3, -1]], "item_capacities": [1, 2]}'],
        "lottery": LOTTERIES,
    }[target]
    return [bytes([k]) + text.encode() for text in texts for k in range(len(TARGETS[target][1]))]


TARGETS = {
    "json": ("input.json", [{}, {"quota": 1, "supply": 2}, {"min": 1, "last": ""}]),
    "tables": ("input.csv", TABLE_OPTIONS),
    "side-tables": ("input", SIDE_TABLE_OPTIONS),
    "xlsx": ("input.xlsx", TABLE_OPTIONS[:2]),
    "preflib": ("input.toi", [{}, {"unacceptable": ["last", "1"], "quota": 1}, {"unacceptable": "no", "last": ""}]),
    "fairpyx": ("input.json", [{}, {"unacceptable": 0, "quota": 1}, {"min_score": -1}, {"target_weights": "budget"}]),
    "lottery": ("input", [{}]),
}


def prepare(folder):
    for name, text in (("choices.csv", CHOICES), ("items.csv", ITEMS), ("people.csv", PEOPLE)):
        (folder / name).write_text(text, encoding="utf-8")


def attempt(target, data, folder):
    """Whether the input was accepted."""
    from certify import instance_json
    from certify.readers import read_instance, read_lottery
    from exact.model.document import instance_from, lottery_from, matrix_from
    from exact.model.errors import BadInput
    from exact.model.job import Undecided

    name, choices = TARGETS[target]
    options, content = choices[data[0] % len(choices) if data else 0], data[1:]
    options = {k: folder / v if k in ("items", "people", "pools") else v for k, v in options.items()}
    path = folder / name
    path.write_bytes(packed(content) if target == "xlsx" and not content.startswith(b"PK") else content)
    try:
        if target == "lottery":
            lottery = read_lottery(path, INSTANCE)
            (lottery_from if "lottery" in lottery else matrix_from)(lottery, instance_from(INSTANCE))
            return True
        source = read_instance(folder / "choices.csv" if target == "side-tables" else path, **options)
        if not any(" with " in note and " seat" in note for note in source.notes):  # JSON is passed through
            instance_from(source.document)
    except (BadInput, Undecided):
        return False
    with suppress(Undecided):
        instance_from(json.loads(instance_json(source.document)))
    return True


def main(target, seconds="600", *flags):
    import atheris

    with atheris.instrument_imports(include=["certify", "exact", "openpyxl.reader", "openpyxl.worksheet._reader"]):
        import certify.cli.convert
        import certify.readers.conversion
        import certify.readers.instance
        import certify.readers.lotteries.file
        import certify.readers.lotteries.table
        import certify.readers.sheets.workbook  # noqa: F401

    folder = Path(tempfile.mkdtemp(prefix=f"fuzz-{target}-"))
    prepare(folder)
    (corpus := folder / "corpus").mkdir()
    for number, seed in enumerate(seeds(target)):
        (corpus / f"seed-{number}").write_bytes(seed)
    (folder / "words").write_text("\n".join(json.dumps(word) for word in WORDS.split("|")))
    limits = [f"-max_total_time={seconds}", "-timeout=10", "-rss_limit_mb=2048", "-len_control=0"]
    files = [f"-artifact_prefix={folder}/", f"-dict={folder / 'words'}", str(corpus)]
    atheris.Setup([sys.argv[0], *limits, *files, *flags], lambda data: attempt(target, data, folder))
    atheris.Fuzz()


WORDS = (
    "Name|First name|Last name|Email|id|item|rank|score|Choice 1|3rd|Ranking|Limit|Budget|Max fun|Total|Seats"
    "|Category|Cost|Time|Day|Start|End|Mon|TTh|pm|9:00|2026-01-02|Art|Music|Latin|Ann|Bo|sep=;|NA|#REF!| = "
    "|First|Last|Min|Priority|Placed|Period|Conflict|Supervisor|yes|x| [Art]| - Text|Tick|Year|# |Timestamp"
    "|probability|outcome|marginals|lottery|null|true|NaN|[]|{}|-1|1/0|1e999999999|1e4999|1,000|1000000000000"
    '|"agents":|"items":|"type":"oracle"|\\ud800|# NUMBER VOTERS: |<f>1</f>|<v>|t="d"|t="b"|XFD1048576'
)

if __name__ == "__main__":
    main(*sys.argv[1:])
