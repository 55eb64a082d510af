"""What the lottery gives, beside a random order."""

from xml.etree.ElementTree import Element

from certify.checker.verify import Verified
from certify.outlook.table import SECONDS, outlook
from certify.publishing.report.markup import long_table, note, section
from certify.publishing.report.model import Model


def outlook_section(verified: Verified, model: Model, seconds: float) -> Element:
    table = outlook(*model, verified.verdicts, min(seconds, SECONDS))
    title, *headings = table.headings
    rows = [[cell.strip() for cell in row] for row in table.rows]
    source = "The report computed these figures from the certificate."
    return section("outlook", title, long_table(["", *headings], rows), note(" ".join([*table.notes, source])))
