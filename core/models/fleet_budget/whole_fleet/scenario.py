"""From the inputs and the printed answers to a fleet that can be played."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from core.basics.errors import InputError
from core.basics.numbers import tidy
from core.basics.units import whole
from core.maths.arrays import Array
from core.modelling.facts import is_depot
from core.modelling.fleet_scenario import FleetScenario, Promise
from core.modelling.model import Answer
from core.models.fleet_budget.case import METHODS, Case
from core.models.fleet_budget.whole_fleet.events import Layout, Source, play
from core.models.fleet_budget.whole_fleet.network import Network
from core.models.fleet_budget.whole_fleet.stocks import Stocked, number, stocked_items

MOST_SYSTEMS = 100_000
# An approximation may be off by a x B + b x sqrt(B) of an item's B backorders: small ones by the larger share.
_FIT, _INDEPENDENCE = (0.03, 0.03), (0.03, 0.06)


def _sites(cases: Sequence[Case]) -> dict[str, tuple[str, int]]:
    """The name and the systems of each site that has any."""
    sites: dict[str, tuple[str, int]] = {}
    for case in cases:
        if case.systems and not is_depot(case.base):
            name, systems = sites.get(tidy(case.base), (case.base or "The base", 0))
            sites[tidy(case.base)] = (name, max(systems, case.systems))
    if not sites or any(each.demand_rate and not each.parent and tidy(each.base) not in sites for each in cases):
        raise InputError("To simulate the whole fleet, enter the systems at every base that has demand.")
    if sum(systems for _, systems in sites.values()) > MOST_SYSTEMS:
        raise InputError(f"A fleet of up to {whole(MOST_SYSTEMS)} systems can be simulated. Check it item by item.")
    return sites


def _is_approximate(item: Stocked, assemblies: set[str], has_hubs: bool) -> bool:
    """Whether even the Exact method takes waits to be independent that are not."""
    first = item.first
    mixes_bunches = has_hubs or first.order_quantity > 1 or bool(first.depot_channels)
    return tidy(first.item) in assemblies or (first.variance_to_mean > 1 and mixes_bunches)


def _promise(cases: Sequence[Case], items: Sequence[Stocked], backorders: Array, printed: Answer) -> Promise:
    """`backorders` has the axes (item, site)."""
    method, by_item = cases[0].method, backorders.sum(axis=1)
    fit, independence = (share * by_item + root * np.sqrt(by_item) for share, root in (_FIT, _INDEPENDENCE))
    assemblies = {tidy(case.parent) for case in cases} - {""}
    has_hubs = any(case.supplied_by and not is_depot(case.supplied_by) for case in cases)
    return Promise(
        number(printed, "list_availability"),
        number(printed, "list_spend"),
        backorders,
        number(printed, "list_backorders_checked"),
        METHODS[method],
        np.full_like(fit, np.inf) if method == "metric" else fit * (method != "exact"),
        independence * [_is_approximate(item, assemblies, has_hubs) for item in items],
    )


def fleet_scenario_of(cases: Sequence[Case], printed: Sequence[Answer]) -> FleetScenario:
    sites, stocked = _sites(cases), stocked_items(cases, printed)
    network, site_places = Network(cases, stocked), {site: place for place, site in enumerate(sites)}
    on_systems = [index for index, item in enumerate(stocked) if not tidy(item.first.parent)]
    item_places, items = {index: place for place, index in enumerate(on_systems)}, [stocked[at] for at in on_systems]
    sources = [
        Source(place, site_places[site], network.point(index, site), case.demand_rate, max(1, case.variance_to_mean))
        for index, place in item_places.items()
        for site, case in stocked[index].cases.items()
        if case.demand_rate
    ]
    if not sources:
        raise InputError("No item has any demand, so there is nothing to simulate.")
    for source in sources:
        source.point.add_flow(source.rate)
    backorders, keys = np.zeros((len(items), len(sites))), list(sites)
    memories, spells = np.zeros((2, len(items)))
    for source in sources:
        at_site = number(items[source.item].answers[keys[source.site]], "expected_backorders")
        # A hub's backorders are owed to its own systems and to other sites, in proportion to their demand.
        backorders[source.item, source.site] = at_site * source.rate / source.point.flow
        memory = source.point.memory(source.lumpiness)
        memories[source.item] = max(memories[source.item], memory)
        spells[source.item] = max(spells[source.item], source.lumpiness * (memory + source.point.slowest_lot()))
    systems, fitted = [count for _, count in sites.values()], [item.first.quantity_per_system for item in items]
    # Steady demand has settled after one memory. Demand that falls with the systems down takes a second.
    warm_up = 2 * float(memories.max())
    return FleetScenario(
        sites=[name for name, _ in sites.values()],
        systems=np.array(systems, dtype=float),
        items=[item.first.item or "The item" for item in items],
        fitted=np.array(fitted, dtype=float),
        places=[
            (item_places.get(at), site_places.get(site)) for at, item in enumerate(stocked) for site in item.answers
        ],
        promise=_promise(cases, items, backorders, printed[0]),
        play=partial(play, Layout(list(network.points.values()), sources, systems, fitted), warm_up),
        removal_rate=sum(source.rate for source in sources),
        warm_up=warm_up,
        slowest_item=items[int(memories.argmax())].first.item or "the item",
        spells=spells,
    )
