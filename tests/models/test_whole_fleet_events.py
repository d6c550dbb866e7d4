"""The simulated fleet, with stocks given by hand, against figures found in other ways."""

import math

import numpy as np
import pytest
from scipy import stats

from core.basics.errors import InputError
from core.basics.progress import Cancelled, silent
from core.checks.fleet.playing import PlayedFleet, margins, play_fleet
from core.modelling.fleet_scenario import World
from core.modelling.model import Answer
from core.models.fleet_budget.case import Case
from core.models.fleet_budget.whole_fleet.scenario import fleet_scenario_of
from core.models.fleet_budget.whole_fleet.stocks import stocked_items

PLAIN = {
    "item": "Part",
    "base": "A",
    "demand_rate": 0,
    "unit_cost": 1,
    "base_repair_time": 0,
    "ship_time": 0,
    "depot_repair_time": 0,
    "buy_lead_time": 0,
    "systems": 10,
    "budget": 0,
}


def fleet(rows, stocks=None):
    """`stocks` go by item and site."""
    cases, stocks, printed = [Case(**PLAIN | row) for row in rows], stocks or {}, []
    for item in dict.fromkeys(case.item for case in cases):
        for row, site in [*((row, each.base) for row, each in enumerate(cases) if each.item == item), (None, "depot")]:
            stock = stocks.get((item, site), 0)
            printed.append(Answer("", {"base": site, "stock_level": stock, "buy": stock}, source=row))
    return fleet_scenario_of(cases, printed)


def played(scenario, world=World.FORMULA, removals=200_000, runs=20):
    length = removals / runs / scenario.removal_rate
    return PlayedFleet(scenario, [scenario.play(world, (1, run), length, silent) for run in range(runs)], length)


def assert_near(runs, expected, rough=0.08, rounding=0):
    """Within the interval, which must itself be narrow."""
    assert abs(np.mean(runs) - expected) <= 1.7 * margins(np.array(runs)) + rounding
    assert margins(np.array(runs)) <= rough * expected


def backorders(scenario, **how):
    return played(scenario, **how).backorders.sum(axis=(1, 2))


def down(scenario, world):
    return [run.down.sum() for run in played(scenario, world, 100_000).runs]


def test_an_assembly_with_two_parts():
    own = {"base_repair_fraction": 1}
    part = own | {"parent": "Part", "share_of_parent_repairs": 0.5, "base_repair_time": 16}
    rows = [own | {"demand_rate": 1, "base_repair_time": 1}, part | {"item": "One"}, part | {"item": "Two"}]
    stocks = {("Part", "A"): 4, ("One", "A"): 10, ("Two", "A"): 10}
    assert_near(backorders(fleet(rows, stocks), removals=500_000), 0.204)


def radar_family():
    rows = []
    for base, supplier, demand, repaired, ship in (
        ("Hub", "", 0, 0.5, 0.03),
        ("North", "Hub", 12, 0.3, 0.01),
        ("Coast", "Hub", 6, 0.3, 0.01),
    ):
        site = {"base": base, "ship_time": ship, "base_repair_time": 0.02, "systems": 10 if demand else None}
        radar = {"item": "Radar", "demand_rate": demand, "base_repair_fraction": repaired, "supplied_by": supplier}
        rows.append(site | radar | {"depot_repair_time": 0.1, "condemned_share": 0.05, "buy_lead_time": 1})
        # The board's rows leave the supplier out: it is a fact of the site.
        rows.append(
            site | {"item": "Board", "parent": "Radar", "share_of_parent_repairs": 0.6, "depot_repair_time": 0.15}
        )
    return rows


@pytest.mark.parametrize(
    ("radars", "boards", "expected"),
    [((0, 0, 0), 0, 3.31), ((1, 0, 0), 1, 1.23), ((1, 1, 1), 1, 0.40), ((2, 2, 1), 1, 0.081)],
)
def test_the_radar_family(radars, boards, expected):
    stocks = {("Radar", site): count for site, count in zip(("Hub", "North", "Coast"), radars, strict=True)}
    stocks |= {("Board", "Hub"): boards, ("Board", "depot"): boards}
    assert_near(backorders(fleet(radar_family(), stocks)), expected, rounding=0.01 * expected)


def test_consumables_bought_in_lots():
    """Axsäter (1993), problem 18."""
    row = {"demand_rate": 1, "ship_time": 1, "condemned_share": 1, "buy_lead_time": 1, "order_quantity": 4}
    stocks = {("Part", base): 4 for base in "ABCD"} | {("Part", "depot"): 5}
    assert_near(backorders(fleet([row | {"base": base} for base in "ABCD"], stocks), removals=400_000), 0.07012)


@pytest.mark.parametrize("stock", [0, 12, 30])
def test_a_lot_that_takes_decades_to_fill_is_played_in_its_steady_state(stock):
    row = {"demand_rate": 1, "condemned_share": 1, "buy_lead_time": 3, "order_quantity": 30}
    scenario = fleet([row], {("Part", "depot"): stock})
    counts = np.arange(60)
    expected = np.mean([stats.poisson(3).pmf(counts) @ np.maximum(counts + held - stock, 0) for held in range(30)])
    runs = [scenario.play(World.FORMULA, (1, run), 5, silent).backorders.sum() for run in range(1500)]
    assert_near(runs, expected, rough=0.25)


def test_lumpy_demand():
    row = {"variance_to_mean": 5, "ship_time": 0.02, "depot_repair_time": 0.1}
    rows = [row | {"demand_rate": 20}, row | {"base": "B", "demand_rate": 10}]
    found = played(fleet(rows, {("Part", "A"): 4, ("Part", "B"): 2, ("Part", "depot"): 3}), removals=400_000)
    assert_near(found.backorders[:, 0, 0], 0.431)
    assert_near(found.backorders[:, 0, 1], 0.330)


def test_each_unit_of_a_bunch_needs_a_part_by_its_own_chance():
    """So the part's demand is negative binomial too, with the lumpiness 1 + share x (5 - 1)."""
    own = {"base_repair_fraction": 1}
    part = own | {"item": "Card", "parent": "Part", "share_of_parent_repairs": 0.25, "base_repair_time": 1}
    scenario = fleet([own | {"demand_rate": 8, "variance_to_mean": 5}, part], {("Card", "A"): 3})
    assert_near(backorders(scenario), stats.nbinom(2, 1 / 2).pmf(np.arange(3, 80)) @ np.arange(77))


@pytest.mark.parametrize(
    "shop",
    [
        {"depot_repair_time": 0.6, "depot_channels": 1},
        {"base_repair_time": 0.6, "base_channels": 1, "base_repair_fraction": 1},
    ],
)
def test_one_channel_is_a_single_server_queue(shop):
    assert_near(backorders(fleet([shop | {"demand_rate": 1}], {("Part", "A"): 2})), 0.6**3 / 0.4)


def test_without_stock_deep_trees_give_the_sum_of_their_times():
    """Little's law. The second item has no row at either hub, so it only passes through them."""
    sites = (("Main", "", 0.5, 0.4), ("Forward", "Main", 0.5, 0.2), ("A", "Forward", 0, 0.1))
    rows = [
        {"base": base, "supplied_by": by, "base_repair_fraction": kept, "ship_time": ship, "base_repair_time": 1}
        | {"depot_repair_time": 2, "demand_rate": base == "A"}
        for base, by, kept, ship in sites
    ]
    rows.append({"item": "Other", "demand_rate": 1, "ship_time": 0.1, "depot_repair_time": 1})
    part = {"base": "Main", "share_of_parent_repairs": 0.5, "ship_time": 0.4}
    rows.append(part | {"item": "Card", "parent": "Other", "depot_repair_time": 2})
    rows.append(part | {"item": "Chip", "parent": "Card", "condemned_share": 1, "buy_lead_time": 4})
    found = played(fleet(rows), removals=60_000).backorders.sum(axis=2)
    assert_near(found[:, 0], 0.1 + 0.5 * 1 + 0.5 * (0.2 + 0.5 * 1 + 0.5 * (0.4 + 2)), rough=0.02)
    assert_near(found[:, 1], 0.1 + 0.2 + 0.4 + 1 + 0.5 * (2 + 0.5 * 4), rough=0.02)


def two_items(fitted):
    row = {"depot_repair_time": 1, "quantity_per_system": fitted, "systems": 4}
    return fleet([row | {"demand_rate": 2}, row | {"item": "Other", "demand_rate": 1}])


@pytest.mark.parametrize("fitted", [1, 3])
def test_steady_demand_scatters_the_holes_over_all_places(fitted):
    holes = np.arange(40)
    is_whole = stats.hypergeom(4 * fitted, np.minimum(holes, 4 * fitted), fitted).pmf(0)
    available = math.prod(stats.poisson(mean).pmf(holes) @ is_whole for mean in (2, 1))
    assert_near(down(two_items(fitted), World.FORMULA), 4 * (1 - available), rough=0.01)


@pytest.mark.parametrize("fitted", [1, 3])
def test_a_system_that_stops_flying_alternates_between_up_and_down(fitted):
    up_time = 4 / 3
    assert_near(down(two_items(fitted), World.STOP), 4 / (1 + up_time), rough=0.01)


def test_swapping_leaves_down_only_what_the_worst_item_needs():
    """With one item it is a birth and death process, whose state does not depend on the shape of the repair time."""
    scenario = fleet([{"demand_rate": 6, "depot_repair_time": 1, "quantity_per_system": 2, "systems": 4}])
    systems_down = np.ceil(np.arange(8) / 2)
    weights = np.cumprod([1, *(6 * (1 - systems_down[:-1] / 4) / np.arange(1, 8))])
    assert_near(down(scenario, World.SWAP), weights @ systems_down / weights.sum(), rough=0.01)
    for run in played(two_items(1), World.SWAP, 20_000).runs:
        assert run.grounded.max() < run.down.sum() < 0.9 * run.grounded.sum()


def test_the_warm_up_outlasts_a_lead_time_of_years():
    row = {"demand_rate": 50, "condemned_share": 0.1, "buy_lead_time": 4, "depot_repair_time": 0.1}
    scenario = fleet([row])
    runs = [scenario.play(World.FORMULA, (1, run), 0.5, silent).backorders.sum() for run in range(200)]
    assert_near(runs, 50 * (0.1 * 4 + 0.9 * 0.1), rough=0.04)


def test_a_site_has_only_what_is_owned_moved_and_bought():
    cases = [
        Case(**PLAIN | {"base": base, "on_hand": owned, "owned_in_all": 4}) for base, owned in (("A", 3), ("B", 0))
    ]

    def stocks(*lines):
        names, sources = ("base", "stock_level", "buy", "move", "reorder_point"), (0, 1, None)
        printed = [
            Answer("", dict(zip(names, line, strict=False)), source=row)
            for line, row in zip(lines, sources, strict=True)
        ]
        return list(stocked_items(cases, printed)[0].stocks.values())

    assert stocks(("A", 1, 0, -2), ("B", 4, 1, 2), ("depot", 2, 2, 0, 1)) == [1, 4, 2]
    assert stocks(("A", 1, 0, 0), ("B", 4, 1, 2), ("depot", 2, 2, 0, 1)) == [1, 2, 2]  # nobody gave them
    assert stocks(("A", 3, 0, -2), ("B", 4, 1, 2), ("depot", 2, 2, 0, 0)) == [2, 3, 1]
    assert stocks(("A", 3, 0), ("B", 1, 0), ("depot", 1, 0)) == [3, 1, 0]


def test_a_seed_repeats_itself_and_the_work_can_be_cancelled():
    scenario, shares = two_items(1), []
    first, again, other = (
        play_fleet(scenario, World.STOP, (seed,), hook).availability()
        for seed, hook in ((1, shares.append), (1, silent), (2, silent))
    )
    assert first == again != other
    assert shares == sorted(shares)
    assert 0.5 < shares[-1] < 1

    def cancel(share):
        if share:
            raise Cancelled

    with pytest.raises(Cancelled):
        play_fleet(scenario, World.STOP, (1,), cancel)


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ([{"demand_rate": 1, "systems": None}], "enter the systems"),
        ([{"demand_rate": 1, "systems": 200_000}], "up to 100,000 systems"),
        ([{}], "nothing to simulate"),
        ([{"demand_rate": 1, "supplied_by": "B"}, {"base": "B", "supplied_by": "A"}], "form a loop"),
        ([{"demand_rate": 1, "depot_repair_time": 2, "depot_channels": 1}], "never settles"),
        ([{"demand_rate": 1e5, "condemned_share": 1, "buy_lead_time": 5}], "Part takes so long to settle"),
    ],
)
def test_what_cannot_be_played_is_refused_before_any_work(rows, reason):
    with pytest.raises(InputError, match=reason):
        play_fleet(fleet(rows), World.FORMULA, (1,), lambda share: pytest.fail("It began."))
