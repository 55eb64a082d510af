"""The draw and its receipt. docs/draw.md specifies both."""

from collections.abc import Iterator
from fractions import Fraction
from hashlib import sha256
from itertools import accumulate, count, islice

from .lottery import Lottery
from .reading import Json, Rejected, fields, require, table
from .showing import show
from .verify import Verified

DRAW_FORMAT = "fairlot-draw/1"


def seed_fault(seed: Json) -> str | None:
    if not isinstance(seed, str) or not seed.strip():
        return "the seed must be text, and not blank"
    return "the seed is not valid Unicode" if any("\ud800" <= c <= "\udfff" for c in seed) else None


def stream(digest: str, seed: str) -> Iterator[bytes]:
    return (sha256(f"{DRAW_FORMAT}:{digest}:{k}:{seed}".encode()).digest() for k in count())


def ticket_below(tickets: int, blocks: Iterator[bytes]) -> int:
    """Return a ticket that is uniform if the blocks are: a number that is too large is thrown away, not reduced."""
    bits = (tickets - 1).bit_length()
    while True:
        ticket = int.from_bytes(b"".join(islice(blocks, (bits + 255) // 256)), "big") % (1 << bits)
        if ticket < tickets:
            return ticket


def holder_of(ticket: int, lottery: Lottery) -> int:
    """Return the position of the entry that holds the ticket. Each entry holds as many as its weight, in turn."""
    return next(position for position, end in enumerate(accumulate(lottery.weights)) if ticket < end)


def receipt_for(verified: Verified, seed: str) -> dict[str, Json]:
    lottery, instance = verified.lottery, verified.instance
    if lottery is None:
        raise Rejected("nothing can be drawn: the certificate holds a matrix of odds, but no lottery")
    require(not lottery.fault, f"nothing can be drawn from a lottery that is not feasible: {lottery.fault}")
    require(not seed_fault(seed), str(seed_fault(seed)))
    ticket = ticket_below(lottery.scale, stream(verified.sha256, seed))
    position = holder_of(ticket, lottery)
    given = {who: bundle for changes in lottery.changes[: position + 1] for who, bundle in changes.items()}
    order = {item: k for k, item in enumerate(instance.supply)}
    return {
        "format": DRAW_FORMAT,
        "sha256": verified.sha256,
        "status": verified.status,
        "seed": seed,
        "tickets": show(lottery.scale),
        "ticket": show(ticket),
        "entry": show(position + 1),
        "probability": show(Fraction(lottery.weights[position], lottery.scale)),
        "assignment": {who: sorted(given[who], key=order.__getitem__) for who in instance.agents if given.get(who)},
    }


def confirm_receipt(verified: Verified, receipt: Json, seed: str | None = None) -> dict[str, Json]:
    """Redo the draw, with the announced seed if it is given. Every field of the receipt must come out the same."""
    require(table(receipt).get("format") == DRAW_FORMAT, f"the format of the receipt is not {DRAW_FORMAT}")
    redone = receipt_for(verified, receipt.get("seed") if seed is None else seed)
    for key, stated in zip(redone, fields(receipt, *redone), strict=True):
        if key != "assignment":
            require(stated == redone[key], f"the receipt's {key} should be {redone[key]!a}")
    stated, due = verified.instance.assignment(receipt["assignment"]), redone["assignment"]
    for who in verified.instance.agents:
        bundle = frozenset(due.get(who, ()))
        require(stated.get(who, frozenset()) == bundle, f"the receipt should give {show(who)} {show(bundle)}")
    return redone
