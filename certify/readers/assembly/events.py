"""Applies --item-min, --cancel and --slots to an instance in the JSON form, whichever file it came from."""

from typing import Any

from certify.readers.names import Names, counted, listing
from certify.readers.options import Options
from exact.model.errors import BadInput, quoted


def apply_event_options(document: dict[str, Any], options: Options) -> list[str]:
    """Change the document's supplies and floors, and return notes that say how."""
    if not (options.slots or options.item_min or options.cancel):
        return []
    from exact.model.document import instance_from
    from exact.model.numbers import rational

    instance = instance_from(document)
    seats, names, slots = dict(zip(instance.items, instance.supply, strict=True)), Names(instance.items), options.slots
    floors = [(list(floor["items"]), int(rational(floor["min"], ""))) for floor in document.pop("floors", ())]
    notes = []
    for text in options.cancel:
        if not (item := names.get(text)):
            raise BadInput("--cancel", f"there is no item {quoted(text)}{names.hint(text)}")
        seats[item] = 0
        floors = [floor for floor in floors if floor[0] != [item]]
        notes.append(f"{quoted(item)} is cancelled: it has no seats and no minimum")
    if options.item_min:
        stated = {items[0] for items, _ in floors if len(items) == 1}
        floors += (added := [([item], options.item_min) for item in seats if seats[item] and item not in stated])
        notes.append(f"floor: --item-min gives {counted(len(added), 'item')} a minimum of {options.item_min}")
    if slots:
        if shared := next((items for items, least in floors if least and len(items) > 1), None):
            raise BadInput("--slots", f"the joint floor of {listing(shared)} cannot be promised for each slot")
        pools = "; a pool limits the whole event" if instance.pools else ""
        notes.append(f"the seats and minimums above are for each of {counted(slots, 'slot')}{pools}")
    document["items"] = {item: supply * (slots or 1) for item, supply in seats.items()}
    if kept := [{"items": items, "min": least * (slots or 1)} for items, least in floors if least]:
        document["floors"] = kept
    return notes


def forced_choices(listed: dict[str, Any]) -> list[str]:
    """Return a warning if the floors cannot be met in `listed`, the instance with only what people asked for."""
    from exact.model.document import instance_from
    from exact.properties.floors import require_satisfiable

    agents = {name: {**agent, "min": 0} for name, agent in listed["agents"].items()}
    try:
        require_satisfiable(instance_from({**listed, "agents": agents}))
    except BadInput as error:
        return [f"warning: some people must get an item that they did not list, for without that {error.cause}"]
    return []
