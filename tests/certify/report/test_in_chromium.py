"""The page in a real browser, opened as a local file."""

import json
import re
import shutil

import pytest

import certify
from tests.certify.published import AWKWARD_NAMES, KINDS, ONE_EACH, certificate, written


@pytest.fixture(scope="module")
def context():
    api = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
    program = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if not program:
        pytest.skip("Chromium is not on PATH")
    with api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)
        yield browser.new_context(offline=True)
        browser.close()


@pytest.fixture
def visit(context, tmp_path):
    """Opens a report. Afterwards there must have been no error, and no request for anything else."""
    tab, path, problems = context.new_page(), tmp_path / "report.html", []
    tab.on("pageerror", lambda error: problems.append(error))
    tab.on("console", lambda message: problems.append(message.text))
    tab.on("request", lambda request: request.url == path.as_uri() or problems.append(request.url))

    def open_report(data, **options):
        path.write_bytes(certify.report(data, **options))
        tab.goto(path.as_uri())
        return tab

    yield open_report
    tab.close()
    assert problems == []


def card(tab):
    return [row.split("\t") for row in tab.locator("#person tbody tr").all_inner_texts()]


def test_every_status_loads_and_fits_a_phone(visit):
    for kind in sorted(set(KINDS) - {"rejected"}):
        tab = visit(certificate(kind))
        tab.set_viewport_size({"width": 360, "height": 700})
        assert tab.is_visible("#headline")
        assert tab.evaluate("document.documentElement.scrollWidth") <= 360


def test_the_look_up(visit):
    tab = visit(certificate("fails"))
    tab.fill("#who", " BÓ")
    assert card(tab) == [["1", "night", "25%", "1/4"], ["2", "day", "75%", "3/4"]]
    tab.fill("#who", "cy")
    assert card(tab) == [] and "No one has that name" in tab.inner_text("#matches")


def test_names_stay_text(visit):
    title = "</title><script>document.title='run'</script>"
    tab = visit(certificate("awkward"), title=title)
    assert tab.locator(".heat tbody th").all_text_contents() == AWKWARD_NAMES
    assert tab.locator("#trade td:first-child").all_text_contents()[0] in AWKWARD_NAMES
    assert sorted(tab.locator("#envy td:first-child").all_text_contents()) == sorted(AWKWARD_NAMES)
    for name in AWKWARD_NAMES:
        tab.fill("#who", name)
        assert tab.text_content("#person h3") == name
        assert card(tab)[-1] == ["9", name, "100%", "1"]
    assert tab.title() == title
    assert (tab.locator("script").count(), tab.locator("img").count()) == (2, 0)


def test_a_thousand_people(visit):
    size = 1000
    agents = {f"p{k}": {"ranking": [f"r{k}", f"r{(k + 1) % size}"]} for k in range(size)}
    instance = {"items": [f"r{k}" for k in range(size)], "constraints": ONE_EACH, "agents": agents}
    shifts = [{who: [agent["ranking"][rank]] for who, agent in agents.items()} for rank in (0, 1)]
    tab = visit(written(instance, [("2/3", shifts[0]), ("1/3", shifts[1])]))
    assert tab.locator("*").count() < 500

    tab.fill("#who", "p77")
    assert card(tab) == [["1", "r77", "66.7%", "2/3"], ["2", "r78", "33.3%", "1/3"]]
    tab.click("#matches button:has-text('p775')")
    assert card(tab)[0][1] == "r775"

    # Everyone is likeliest to get the item of their own number, so the map is one diagonal line.
    inked = tab.evaluate(
        """() => {
          const map = document.getElementById("map");
          const row = map.getContext("2d").getImageData(0, map.height / 2, map.width, 1).data;
          return [...Array(map.width).keys()].filter((x) => row[4 * x] === 23).map((x) => x / map.width);
        }"""
    )
    assert inked and max(inked) - min(inked) < 0.02
    box = tab.locator("#map").bounding_box()
    tab.click("#map", position={"x": box["width"] * inked[len(inked) // 2], "y": box["height"] / 2})
    person, item = map(int, re.match(r"p(\d+) gets r(\d+): ", tab.text_content("#readout")).groups())
    assert abs(person - item) <= 5 and tab.text_content("#person h3") == f"p{person}"

    assert 1 <= len(re.findall(rb"/Type\s*/Page\b", tab.pdf(format="A4"))) <= 3
    tab.emulate_media(media="print")
    assert tab.is_visible("#map") and tab.is_visible("#hash") and not tab.is_visible("#who")


def redone(tab, data):
    """Choose this file as the certificate, and return the page's answer."""
    tab.set_input_files("#certificate", {"name": "c.json", "mimeType": "application/json", "buffer": data})
    return tab.locator("#redone:not(:empty)").inner_text()


def test_a_participant_finds_her_result_and_redoes_the_draw(visit):
    data, seed = certificate("awkward"), "</script> жребий\n"
    tab = visit(data, seed=seed)
    tab.set_viewport_size({"width": 360, "height": 700})
    for person in certify.results(data, seed).people[:4]:
        tab.fill("#who", person.name)
        assert (tab.text_content("#result"), tab.text_content("#reason")) == (f"Result: {person.name}", person.reason)
    assert redone(tab, data).startswith("Confirmed")
    assert redone(tab, data + b" ").startswith("This file is not the certificate")
    assert (tab.locator("script").count(), tab.locator("img").count()) == (2, 0)
    assert tab.evaluate("document.documentElement.scrollWidth") <= 360
    tab.evaluate("data.draw.agents[3][1] = []")
    assert redone(tab, data).endswith("differ from this page: 1.")


def test_the_browser_draws_as_python_does_however_the_numbers_are_spelt(visit):
    instance = {"items": ["1", 'a"1'], "agents": {"7": {"ranking": ["1", 'a"1']}}}
    changes = [{"7": ["1"]}, {"7": ['a"1']}, {"7": []}]
    long = 10**90 + 1
    tab = visit(certificate("holds"), seed="a")
    for spelt in (
        ['"2/6"', '"+3/9"', '"04/12"'],
        ["0.25", '".5"', "25E-2"],
        ["0.3000000000000000000001", "0.2999999999999999999999", '"0.04e+1"'],
        [f'"{long // 3}/{long}"', f'"{long // 3}/{long}"', f'"{long - 2 * (long // 3)}/{long}"'],
    ):
        text = written(instance, [("P", given) for given in changes]).decode().replace('"P"', "%s") % tuple(spelt)
        draws = [json.loads(certify.draw(text.encode(), f"é{k}").receipt) for k in range(12)]
        script = "([text, draws]) => Promise.all(draws.map(async (d) => (await redraw(text, d.sha256, d.seed))[0]))"
        assert tab.evaluate(script, [text, draws]) == [int(receipt["entry"]) for receipt in draws]
