"""The names that tie a person or an item to one period. They are all that a certificate records of its periods."""

_AT = " @ "


def item_in_period(item: str, period: str) -> str:
    return f"{item} ({period})"


def agent_in_period(person: str, period: str) -> str:
    """Return the name of the agent who stands for the person in this period."""
    return f"{person}{_AT}{period.replace('@', 'at')}"


def person_and_period(agent: str) -> tuple[str, str]:
    """Return the two parts of such a name. For any other name the person is empty."""
    person, _, period = agent.rpartition(_AT)
    return person, period
