"""Who waits for each full item, and in what order. docs/draw.md specifies both."""

from hashlib import sha256

from certify.publishing.reasons import Outcome

WAITING_FORMAT = "fairlot-waiting/1"


def lot(digest: str, item: str, agent: str, seed: str) -> str:
    """Return the agent's lot for this item, in hexadecimal. Within one priority, a smaller lot comes first."""
    return sha256(f"{WAITING_FORMAT}:{digest}:{item}:{agent}:{seed}".encode(errors="surrogatepass")).hexdigest()


def waiting_lists(outcome: Outcome, digest: str, seed: str) -> dict[str, list[str]]:
    """Return, for each item that has seats but none to give, the agents who would rather have it, in order."""
    instance = outcome.instance
    full = [item for item, seats in instance.supply.items() if seats and not outcome.left.has(item)]
    waiting: dict[str, list[tuple[int, str, str]]] = {item: [] for item in full}
    for who, agent in instance.agents.items():
        for item in filter(waiting.__contains__, outcome.wanted(who)):
            waiting[item].append((-agent.priority, lot(digest, item, who, seed), who))
    return {item: [who for _, _, who in sorted(line)] for item, line in waiting.items()}
