"""An assembly and its parts stand or fall together: a plan for some of them would mislead."""

from collections.abc import Sequence

from core.basics.numbers import tidy
from core.cases.joining import JoinedItem


def families_of(items: Sequence[JoinedItem]) -> list[int]:
    """For each item, a number that it shares with its assemblies and parts, at any depth."""
    leaders = list(range(len(items)))

    def leader(index: int) -> int:
        while leaders[index] != index:
            leaders[index] = leaders[leaders[index]]
            index = leaders[index]
        return index

    listed: dict[str, list[int]] = {}
    for index, item in enumerate(items):
        listed.setdefault(tidy(item.item), []).append(index)
    for index, item in enumerate(items):
        for assembly in listed.get(tidy(item.parent), ()) if item.parent else ():
            leaders[leader(index)] = leader(assembly)
    return [leader(index) for index in range(len(items))]
