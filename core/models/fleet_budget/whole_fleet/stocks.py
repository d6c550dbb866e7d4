"""The spares that each site has once the printed advice is followed."""

from collections.abc import Sequence
from dataclasses import dataclass

from core.basics.numbers import tidy
from core.modelling.facts import DEPOT
from core.modelling.model import Answer
from core.models.fleet_budget.case import Case


@dataclass(frozen=True)
class Stocked:
    """One item. Its sites go by their tidied names."""

    first: Case  # for what is the same at all sites
    cases: dict[str, Case]
    answers: dict[str, Answer]
    stocks: dict[str, int]


def number(answer: Answer, name: str) -> float:
    return float(answer.values.get(name) or 0)


def _stocks(first: Case, cases: dict[str, Case], answers: dict[str, Answer]) -> dict[str, int]:
    """A site gets its printed level only as far as the spares owned, moved and bought go."""
    owned = {site: cases[site].owned if site in cases else 0 for site in answers}
    moves = {site: int(number(answer, "move")) for site, answer in answers.items()}
    has = {site: max(0, owned[site] + min(0, moves[site])) for site in answers}
    unplaced = max(0, (first.owned_in_all or 0) - sum(owned.values()))
    loose = unplaced + sum(owned.values()) - sum(has.values())
    for site, answer in answers.items():
        received = min(loose, max(0, moves[site]))
        loose -= received
        has[site] += received + int(number(answer, "buy"))
    unplaced, stocks = min(unplaced, loose), {}
    for site, answer in answers.items():
        level = int(number(answer, "stock_level"))
        if answer.values.get("reorder_point") is not None:
            level = max(0, min(level, int(number(answer, "reorder_point")) + first.order_quantity))
        sent = min(unplaced, max(0, level - has[site]))
        unplaced -= sent
        stocks[site] = min(level, has[site] + sent)
    return stocks


def stocked_items(cases: Sequence[Case], printed: Sequence[Answer]) -> list[Stocked]:
    """An item's answers stand together, and end with its depot's."""
    items, rows, answers = [], dict[str, Case](), dict[str, Answer]()
    for answer in printed:
        site = tidy(str(answer.values["base"]) if answer.source is None else cases[answer.source].base)
        answers[site] = answer
        if answer.source is not None:
            rows[site] = cases[answer.source]
        if site == DEPOT:
            first = next(iter(rows.values()))
            items.append(Stocked(first, rows, answers, _stocks(first, rows, answers)))
            rows, answers = {}, {}
    return items
