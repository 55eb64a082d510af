"""Recognises the format of a lottery file and hands it to its reader."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from certify.files import read_bytes
from certify.readers.decoding import content_of, is_json
from certify.readers.lotteries.sample import ReadLottery, as_sample, check_runs
from certify.readers.lotteries.values import lottery_from, names_in
from certify.readers.strict_json import parse_json
from exact.model.errors import BadInput


def lottery_at(path: Path, instance: Mapping[str, Any], runs: int | None, is_open: bool) -> ReadLottery:
    """Return the lottery or the matrix in a file. If `is_open`, it may have names that the instance lacks."""
    agents, items = names_in(instance)
    check_runs(runs)
    data = read_bytes(path)
    try:
        content = content_of(data, None, [])
        if isinstance(content, str) and is_json(content, path.suffix):
            odds = lottery_from(parse_json(content), instance, is_open)
        else:
            from certify.readers.lotteries.known import Known
            from certify.readers.lotteries.table import lottery_in_table

            odds = lottery_in_table(content, Known(agents, items, is_open), runs)
        sample = as_sample(odds, runs)
    except BadInput as error:
        raise error.within(str(path)) from None
    sample.runs = sample.runs or (1 if _is_certain(sample) else None)
    return sample


def _is_certain(odds: Mapping[str, Any]) -> bool:
    """Return whether nothing is left to chance, so that this is one result."""
    if "marginals" in odds:
        return all(number == 1 for row in odds["marginals"].values() for number in row.values())
    return [entry.get("probability") for entry in odds["lottery"]] == [1]
