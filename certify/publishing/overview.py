"""The opening of the report as data: what a certificate promises, and what its lottery gives."""

from typing import NamedTuple

from certify.checker.verify import Verified
from certify.outlook.measures import Measures, of_lottery, of_random_order
from certify.outlook.table import SECONDS
from certify.publishing.report.model import model_of
from certify.publishing.report.promise import promise_lines
from certify.publishing.report.verdicts import headline
from exact.model.job import Job, running


class Overview(NamedTuple):
    """The figures are None unless the certificate holds a feasible lottery within the solver's limits on size."""

    sentences: tuple[str, ...]  # the promise and then what is not promised; without a promise, what is proved
    lottery: Measures | None
    random_order: Measures | None


def overview_of(verified: Verified) -> Overview:
    """Return the overview of a certificate that the checker has accepted."""
    sentences = tuple("".join(line.itertext()) for line in promise_lines(verified)) or (headline(verified),)
    model = model_of(verified, verified.lottery) if verified.lottery and not verified.lottery.fault else None
    if not model:
        return Overview(sentences, None, None)
    with running(Job()):
        ours = of_lottery(*model, verified.verdicts, SECONDS)
        return Overview(sentences, ours, of_random_order(model[0], SECONDS / 3))
