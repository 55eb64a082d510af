"""The page as a tree of elements. The serialiser escapes every string, so no name can become markup."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias
from xml.etree.ElementTree import Element

from certify.plain_text import on_page

Content: TypeAlias = "str | Element | Iterable[Content]"

_ROWS_SHOWN = 12
_NAMES_SHOWN = 3


def tag(kind: str, *content: Content, **attributes: str) -> Element:
    """Return an element with this content. Write the attribute class as `class_`, and aria-label as `aria_label`."""
    element = Element(kind, {key.strip("_").replace("_", "-"): value for key, value in attributes.items()})
    _append(element, content)
    return element


def _append(parent: Element, content: Content) -> None:
    if isinstance(content, Element):
        parent.append(content)
    elif not isinstance(content, str):
        for part in content:
            _append(parent, part)
    elif len(parent):
        parent[-1].tail = (parent[-1].tail or "") + content
    else:
        parent.text = (parent.text or "") + content


def named(name: str) -> Element:
    """Return a name in an element of its own, so that one written right to left does not reorder its neighbours."""
    return tag("bdi", on_page(name))


def listed(names: Sequence[str]) -> Content:
    more = f" and {len(names) - _NAMES_SHOWN:,} more" if len(names) > _NAMES_SHOWN else ""
    return [[", " * bool(k), named(name)] for k, name in enumerate(names[:_NAMES_SHOWN])], more


def section(key: str, title: str, *content: Content) -> Element:
    return tag("section", tag("h2", title), content, id=key)


def note(*content: Content) -> Element:
    return tag("p", content, class_="note")


def long_table(headings: Sequence[str], rows: Sequence[Sequence[Content]]) -> Content:
    """Return a table that shows its first rows, and hides any others until the reader opens them."""

    def table(part: Sequence[Sequence[Content]]) -> Element:
        head = tag("thead", tag("tr", (tag("th", heading, scope="col") for heading in headings)))
        return tag("table", head, tag("tbody", (tag("tr", (tag("td", cell) for cell in row)) for row in part)))

    if len(rows) <= _ROWS_SHOWN + 3:
        return table(rows)
    rest = rows[_ROWS_SHOWN:]
    return table(rows[:_ROWS_SHOWN]), tag("details", tag("summary", f"{len(rest):,} more rows"), table(rest))
