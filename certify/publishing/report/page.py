"""Assembles the report: its sections in order, with the style and the script inside the one file."""

import json
from base64 import b64encode
from collections.abc import Iterator
from hashlib import sha256
from importlib.resources import files
from xml.etree.ElementTree import Element, tostring

from certify.checker.verify import Verified
from certify.figures import counted
from certify.option_values import DEFAULT_TITLE
from certify.plain_text import on_page
from certify.publishing.draw import Draw, drawn_from
from certify.publishing.report.envy import envy_section
from certify.publishing.report.markup import note, section, tag
from certify.publishing.report.model import model_of
from certify.publishing.report.odds import heat_map_section, look_up_section, script_data
from certify.publishing.report.outlook import outlook_section
from certify.publishing.report.promise import gains_section, promise_lines
from certify.publishing.report.ranks import ranks_section
from certify.publishing.report.result import draw_data, draw_section, received
from certify.publishing.report.trades import trade_sections
from certify.publishing.report.verdicts import headline, verdicts_section
from exact.model.errors import BadInput

ENVY_SECONDS = 60


def report_on(verified: Verified, title: str, seed: str | None, slots: int | None, time_limit: float | None) -> bytes:
    """Return the page for the options of `fairlot report`."""
    if not isinstance(title, str):
        raise BadInput("title", f"expected text, found {type(title).__name__}")
    if seed is None and slots is not None:
        raise BadInput("slots", "they are part of the draw, so give the seed too")
    drawn = None if seed is None else drawn_from(verified, seed, slots)
    return page(verified, title, ENVY_SECONDS if time_limit is None else time_limit, drawn)


def page(
    verified: Verified, title: str = DEFAULT_TITLE, envy_seconds: float = ENVY_SECONDS, drawn: Draw | None = None
) -> bytes:
    """Return the report as HTML. `envy_seconds` limits the search for envy that the certificate does not list."""
    style, script = _asset("page.css"), _asset("page.js")
    content, of_draw = script_data(verified), []
    if drawn:
        items_of = received(verified, drawn)
        script += _asset("redraw.js")
        content["draw"] = draw_data(verified, drawn, items_of)
        of_draw = [look_up_section("One person's odds and result"), draw_section(drawn, items_of)]
    # A second guard behind the escaping: the browser runs this one script, and fetches nothing.
    digest = b64encode(sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=policy),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", on_page(title)),
        tag("style", style),
    )
    # The text of a script element is not escaped, and only "<" can end it.
    data = json.dumps(content, separators=(",", ":")).replace("<", "\\u003c")
    body = tag(
        "body",
        _header(verified, title),
        tag("main", of_draw, _sections(verified, envy_seconds, has_look_up=not drawn)),
        tag("script", data, type="application/json", id="data"),
        tag("script", script),
    )
    return f"<!doctype html>\n{tostring(tag('html', head, body, lang='en'), 'unicode', method='html')}\n".encode()


def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def _header(verified: Verified, title: str) -> Element:
    instance = verified.instance
    sizes = [
        counted(len(instance.agents), "person", "people"),
        f"{counted(len(instance.supply), 'item')} with {counted(sum(instance.supply.values()), 'seat')}",
    ]
    if verified.lottery:
        sizes.append(f"a lottery over {counted(sum(p != 0 for p, _ in verified.lottery.entries), 'assignment')}")
    return tag(
        "header",
        tag("h1", on_page(title)),
        note(" · ".join(sizes)),
        promise_lines(verified),
        tag("p", headline(verified), id="headline", class_=verified.status),
        note("Certificate SHA-256 ", tag("code", verified.sha256, id="hash")),
    )


def _sections(verified: Verified, envy_seconds: float, has_look_up: bool) -> Iterator[Element]:
    lottery = verified.lottery if verified.lottery and not verified.lottery.fault else None
    model = model_of(verified, lottery) if lottery else None
    if model:
        yield outlook_section(verified, model, envy_seconds)
    if verified.verdicts.get("no-worse-off"):
        yield gains_section(verified)
    yield verdicts_section(verified)
    if has_look_up:
        yield look_up_section("One person's odds")
    yield heat_map_section(verified)
    if lottery:
        yield ranks_section(lottery)
        yield envy_section(verified, model, envy_seconds)
        yield from trade_sections(verified, lottery)
    yield section(
        "audit",
        "Check it yourself",
        tag(
            "p",
            "This page is a summary, and its decimals are rounded. The proof is the certificate. Given that file, ",
            tag("code", "fairlot check CERT"),
            " must print the hash above and ",
            tag("code", f"Status: {verified.status}"),
            ". Add ",
            tag("code", "--json"),
            " for all the odds as exact fractions.",
        ),
    )
