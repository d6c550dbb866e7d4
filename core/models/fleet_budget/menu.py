"""What can be bought: for each item, or each assembly with its parts, the best stocks at each spend."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate
from operator import is_

import numpy as np

from core.basics.progress import Progress, step
from core.maths.arrays import Array
from core.maths.knapsack import Choice, Frontier, Options
from core.models.fleet_budget.curve import Curve, curves_of, free_point
from core.models.fleet_budget.family import Family
from core.models.fleet_budget.family_costing import stockings_of
from core.models.fleet_budget.family_search import FamilyCurve, family_curve, improved, proven, with_plans
from core.models.fleet_budget.fleet import Fleet
from core.models.fleet_budget.item import Item
from core.models.fleet_budget.plan import Plan, plan_of
from core.models.fleet_budget.search import best_within
from core.models.fleet_budget.stocking import Point, Stocking, point_of, stockings_at, with_idle_spares

# No budget stops an item priced 0. It is stocked until more spares could remove only this many backorders.
UNPRICED_BACKORDERS = 0.001
# Up to so many families, each gets a longer search.
MOST_THOROUGH = 40
# In shelves costed: for each round of the search near a plan, of one family and of all; and for a proof.
_WORK_OF_ONE, _WORK_OF_ALL, _WORK_OF_PROOF = 600_000, 6_000_000, 2_000_000
_ROUNDS = 2


@dataclass(frozen=True)
class ItemOffer:
    """Option k is point `start + k` of the curve."""

    item: Item
    curve: Curve
    start: int
    counts: Array  # of new spares
    spends: Array
    backorders: Array

    def point(self, option: int) -> Point:
        return point_of(self.item, self.curve, self.start + option)


@dataclass(frozen=True)
class FamilyOffer:
    family: Family
    curve: FamilyCurve

    @property
    def spends(self) -> Array:
        return self.curve.spends

    @property
    def backorders(self) -> Array:
        return self.curve.backorders

    def stockings(self, option: int) -> list[Stocking]:
        family, stocks = self.family, self.curve.stocks[:, option]
        pairs = zip(family.items, family.spans, strict=True)
        held = [with_idle_spares(item, stocks[span].tolist()) for item, span in pairs]
        return stockings_of(family, np.concatenate(held))


Offer = ItemOffer | FamilyOffer


def _item_offer(item: Item, curve: Curve, price: float) -> ItemOffer:
    start, end = free_point(item, curve), len(curve.bought)
    if not price:
        start = max(start, int(np.argmax(curve.backorders <= curve.backorders[-1] + UNPRICED_BACKORDERS)))
        end = start + 1
    counts = np.maximum(curve.bought[start:end] - item.unplaced, 0) if item.unplaced else curve.bought[start:end]
    return ItemOffer(item, curve, start, counts, float(price) * counts, curve.backorders[start:end])


@dataclass(frozen=True)
class Menu:
    fleet: Fleet
    offers: Sequence[Offer]  # for each of the fleet's groups
    is_proven: bool  # no better option is missing, up to the spend that it was last searched for

    @cached_property
    def backorders(self) -> Array:
        """Of all options, end to end."""
        return np.concatenate([offer.backorders for offer in self.offers])

    @cached_property
    def frontier(self) -> Frontier:
        counts = [len(offer.spends) for offer in self.offers]
        losses = self.fleet.loss(self.fleet.leaders.repeat(counts), self.backorders)
        pairs = zip(self.offers, accumulate(counts), strict=True)
        return Frontier([(offer.spends, losses[end - len(offer.spends) : end]) for offer, end in pairs])

    def has_offers_of(self, other: "Menu") -> bool:
        """As it has where only the aim has changed."""
        return len(self.offers) == len(other.offers) and all(map(is_, self.offers, other.offers))

    @property
    def skips_depot_stocks(self) -> bool:
        return any(isinstance(offer, ItemOffer) and offer.curve.skips_depot_stocks for offer in self.offers)

    def plan(self, choice: Choice, progress: Progress, known: Mapping[int, Stocking] | None = None) -> Plan:
        """`known` has what some items give under this choice."""
        stockings, points = dict(known or {}), dict[int, Point]()
        for group, offer, pick in zip(self.fleet.groups, self.offers, choice.picks, strict=True):
            if isinstance(offer, FamilyOffer):
                progress(len(stockings) / len(self.fleet.items))
                stockings.update(zip(group.members, offer.stockings(pick), strict=True))
            elif group.members[0] not in stockings:
                points[group.members[0]] = offer.point(pick)
        stockings.update(zip(points, stockings_at(list(points.values()), progress), strict=True))
        return plan_of(self.fleet, stockings)

    @property
    def _has_many_rivals(self) -> list[bool]:
        return [isinstance(offer, FamilyOffer) or offer.item.is_lumpy for offer in self.offers]

    def best_for(self, budget: float, progress: Progress) -> Choice:
        """Its value is the loss. The least stocks must be within the budget."""
        return best_within(self.frontier, budget, self._has_many_rivals, progress)

    def cheapest_within(self, loss: float, progress: Progress, options: Sequence[Options] = ()) -> Choice | None:
        """Its value is the spend. None if no choice has so small a loss. `options` stand in for its own."""
        options = options or self.frontier.items
        turned = Frontier([(losses[::-1], spends[::-1]) for spends, losses in options])
        if turned.weights[0] > loss:
            return None
        choice = best_within(turned, loss, self._has_many_rivals, progress)
        picks = [len(spends) - 1 - pick for (spends, _), pick in zip(options, choice.picks, strict=True)]
        return Choice(picks, choice.value, choice.bound)

    def spends_of(self, choice: Choice) -> list[float]:
        return [float(offer.spends[pick]) for offer, pick in zip(self.offers, choice.picks, strict=True)]

    @property
    def _families(self) -> dict[int, FamilyOffer]:
        return {place: offer for place, offer in enumerate(self.offers) if isinstance(offer, FamilyOffer)}

    def knowing(self, plan: Plan) -> "Menu":
        """With each family's stocks under this plan among its options, so that the search does no worse."""
        offers = list(self.offers)
        for place, offer in self._families.items():
            stocks = np.concatenate([plan.stockings[index].stocks for index in self.fleet.groups[place].members])
            offers[place] = replace(offer, curve=with_plans(offer.family, offer.curve, stocks[:, None]))
        return replace(self, offers=offers)

    def improved_near(self, spends: Sequence[float], progress: Progress) -> "Menu":
        """With each family searched further, around its own of these spends."""
        offers, families = list(self.offers), self._families
        for done, (place, offer) in enumerate(families.items()):
            progress(done / len(families))
            work = min(_WORK_OF_ONE, _WORK_OF_ALL / len(families))
            offers[place] = replace(offer, curve=improved(offer.family, offer.curve, spends[place], work))
        return replace(self, offers=offers)

    def _proven_to(self, spend: float, progress: Progress) -> "Menu | None":
        offers, families = list(self.offers), self._families
        room = spend - float(self.frontier.weights[0])
        for done, (place, offer) in enumerate(families.items()):
            progress(done / len(families))
            curve = proven(offer.family, offer.curve, offer.spends[0] + room, _WORK_OF_PROOF / len(families))
            if curve is None:
                return None
            offers[place] = replace(offer, curve=curve)
        return Menu(self.fleet, offers, True)

    def searched(
        self, choose: Callable[["Menu", Progress], tuple[Choice, float]], progress: Progress
    ) -> tuple["Menu", Choice]:
        """The choice that `choose` makes, once the families have been searched near it.

        Beside a choice, `choose` gives the most that a better one could spend.
        """
        if not self._families:
            return self, choose(self, progress)[0]
        menu, steps = replace(self, is_proven=False), 2 * _ROUNDS + 2
        choice, most = choose(menu, step(progress, 0, steps))
        if exact := menu._proven_to(most, step(progress, 1, steps)):
            return exact, choose(exact, step(progress, 2, steps))[0]
        for turn in range(1, _ROUNDS + 1):
            menu = menu.improved_near(menu.spends_of(choice), step(progress, 2 * turn, steps))
            choice = choose(menu, step(progress, 2 * turn + 1, steps))[0]
        return menu, choice


def is_thorough(fleet: Fleet) -> bool:
    return sum(group.family is not None for group in fleet.groups) <= MOST_THOROUGH


def menu_of(fleet: Fleet, progress: Progress, earlier: Menu | None = None) -> Menu:
    """An item that the fleet took over from `earlier` keeps its offer."""
    offers, thorough, new = dict[int, Offer](), is_thorough(fleet), dict[int, int]()
    kept = {id(each.item): each for each in (earlier.offers if earlier else ()) if isinstance(each, ItemOffer)}
    for place, group in enumerate(fleet.groups):
        if group.family:
            progress(place / len(fleet.groups))
            offers[place] = FamilyOffer(group.family, family_curve(group.family, thorough))
        elif offer := kept.get(id(fleet.items[group.members[0]])):
            offers[place] = offer
        else:
            new[place] = group.members[0]
    curves = curves_of([fleet.items[index] for index in new.values()], progress)
    for (place, index), curve in zip(new.items(), curves, strict=True):
        offers[place] = _item_offer(fleet.items[index], curve, fleet.firsts[index].unit_cost)
    menu = Menu(fleet, [offers[place] for place in range(len(offers))], not fleet.has_families)
    if earlier and menu.has_offers_of(earlier):
        vars(menu).update(backorders=earlier.backorders, frontier=earlier.frontier)
    return menu
