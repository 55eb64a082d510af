"""Assembles the report: its sections in order, with the style and the script inside the one file."""

import json
from base64 import b64encode
from collections.abc import Iterator
from hashlib import sha256
from importlib.resources import files
from xml.etree.ElementTree import Element, tostring

from certify.checker.verify import Verified
from certify.figures import counted
from certify.plain_text import on_page
from certify.publishing.report.envy import envy_section
from certify.publishing.report.markup import note, section, tag
from certify.publishing.report.model import model_of
from certify.publishing.report.odds import heat_map_section, look_up_section, script_data
from certify.publishing.report.outlook import outlook_section
from certify.publishing.report.promise import gains_section, promise_lines
from certify.publishing.report.ranks import ranks_section
from certify.publishing.report.trades import trade_sections
from certify.publishing.report.verdicts import headline, verdicts_section

DEFAULT_TITLE = "Lottery report"
ENVY_SECONDS = 60


def page(verified: Verified, title: str = DEFAULT_TITLE, envy_seconds: float = ENVY_SECONDS) -> bytes:
    """Return the report as HTML. `envy_seconds` limits the search for envy that the certificate does not list."""
    style, script = (files(__package__).joinpath(name).read_text(encoding="utf-8") for name in ("page.css", "page.js"))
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
    data = json.dumps(script_data(verified), separators=(",", ":")).replace("<", "\\u003c")
    body = tag(
        "body",
        _header(verified, title),
        tag("main", _sections(verified, envy_seconds)),
        tag("script", data, type="application/json", id="data"),
        tag("script", script),
    )
    return f"<!doctype html>\n{tostring(tag('html', head, body, lang='en'), 'unicode', method='html')}\n".encode()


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


def _sections(verified: Verified, envy_seconds: float) -> Iterator[Element]:
    lottery = verified.lottery if verified.lottery and not verified.lottery.fault else None
    model = model_of(verified, lottery) if lottery else None
    if model:
        yield outlook_section(verified, model, envy_seconds)
    if verified.verdicts.get("no-worse-off"):
        yield gains_section(verified)
    yield verdicts_section(verified)
    yield look_up_section()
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
