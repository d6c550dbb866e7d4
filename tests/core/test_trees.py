"""Reading hubs, sub-assemblies and condemned units. All data is made up."""

import csv
from dataclasses import replace

import pytest

from core.basics.errors import InputError
from core.cases.doubts import Doubts
from core.cases.like_rows import LikeRows
from core.cases.outline import Outline
from core.cases.reader import CaseReader
from core.data.data_set import BY_SITE, ITEMS, SITES, DataSet
from core.data.guessing import guesses
from core.data.importing import part_of
from core.data.meanings import inputs_of
from core.data.what_ifs import Change
from core.files.sheet import Sheet
from core.models import MODELS
from core.results.solved import solved_of
from core.results.solving import solve_data
from tests.support import run, solved

FLEET, BUYING = MODELS["fleet-budget"], MODELS["repair-and-buy"]
PARTS = """item,name,parent,share_of_parent_repairs,unit_cost,mtbf,nrts,depot_repair_time,condemned_share,buy_lead_time
R1,Radar,,,50000,1000,0.7,0.1,0.1,1
P1,Pump,,,9000,500,0.7,0.1,,soon
B1,Board,Radar,0.6,2000,,1,0.15,,
C1,Chip,B1,0.5,100,,1,,1,0.5"""
BASES = """base,supplied_by,systems,operating_hours,ship_time,nrts
Hub,,,,0.03,0.5
North,Hub,12,1000,0.01,
Coast,Hub,6,1000,0.01,"""
ALL_FLYING = BASES.replace("Hub,,,,", "Hub,,2,1000,")
FLAT = """item,base,supplied_by,parent,share_of_parent_repairs,demand_rate,unit_cost,ship_time,depot_repair_time
Radar,Hub,,,,,50000,0.03,0.1
Radar,North,Hub,,,12,50000,0.01,0.1
Board,Hub,,Radar,0.6,,20000,0.03,0.15
Board,North,Hub,,,,20000,0.01,0.15"""
PLAIN = "item,base,demand_rate,unit_cost,ship_time,depot_repair_time\nA,North,6,400,0.02,0.1\nB,North,9,90,0.02,0.2"
TWICE = PARTS + "\nB1,Board,P1,0.2,2000,,1,0.15,,"
TWICE = "\n".join(line for line in TWICE.split("\n") if not line.startswith("C1"))


def table_of(text):
    rows = tuple(map(tuple, csv.reader(text.split("\n"))))
    return part_of(FLEET, Sheet("Test", rows, tuple(range(1, len(rows) + 1)), ".")).table


def data_of(items=PARTS, sites=BASES, by_site=None, **values):
    tables = {role: table_of(text) for role, text in ((ITEMS, items), (SITES, sites), (BY_SITE, by_site)) if text}
    data = DataSet("Test", tables, "year")
    for name, text in {"budget": "0", "base_repair_time": "0.02", **values}.items():
        data = data.with_value(FLEET, inputs_of(FLEET)[name], text)
    return data


def cases_of(data, *changes):
    reader = CaseReader(FLEET, data, changes=changes)
    items = [reader.item(index) for index in range(reader.joined.count)]
    assert [reader.message(fault) for item in items for fault in item.all_faults] == []
    return {(item.joined.label, case.base): case for item in items for case in item.cases}


def faults_of(data, model=FLEET):
    reader = CaseReader(model, data)
    items = map(reader.item, range(reader.joined.count))
    return [reader.message(fault) for item in items for fault in item.all_faults]


def report_of(data):
    return solved_of(solve_data(CaseReader(FLEET, data))).report


def with_column(text, heading, *cells):
    return "\n".join(f"{line},{cell}" for line, cell in zip(text.split("\n"), (heading, *cells), strict=True))


def test_parts_hubs_and_consumables_need_only_what_concerns_them():
    cases = cases_of(data_of())
    assert [cases["R1", site].demand_rate for site in ("Hub", "North", "Coast")] == [0, 12, 6]
    assert [cases["R1", site].base_repair_fraction for site in ("Hub", "North")] == pytest.approx([0.5, 0.3])
    assert (cases["R1", "Hub"].systems, cases["R1", "North"].supplied_by) == (None, "Hub")
    assert (cases["B1", "North"].parent, cases["B1", "North"].demand_rate) == ("R1", 0)
    assert (cases["R1", "Hub"].buy_lead_time, cases["P1", "Hub"].buy_lead_time) == (1, 0)
    assert cases["C1", "Hub"].base_repair_fraction == 0  # the hub's share is not said of a consumable


def test_a_flat_list_needs_a_parts_assembly_in_one_row_only():
    cases = cases_of(data_of(None, None, FLAT))
    assert [(case.parent, case.demand_rate) for case in cases.values()] == [("", 0), ("", 12), *[("Radar", 0)] * 2]


@pytest.mark.parametrize("hub", ["Hub,,0,0,", "Hub,,,,", "Hub,-,0,1000,"])
def test_a_hub_without_systems_has_no_demand_whatever_is_set_for_all(hub):
    data = data_of(sites=BASES.replace("Hub,,,,", hub), systems="5")
    case = cases_of(data, Change("systems", "=7"), Change("demand_rate", "=3"))["R1", "Hub"]
    assert (case.systems, case.demand_rate) == (None, 0)


def test_a_hub_may_fly_too():
    assert cases_of(data_of(sites=ALL_FLYING))["R1", "Hub"].demand_rate == 2
    changes = Change("systems", "=3", (("", "Hub"),)), Change("operating_hours", "=1000")
    assert cases_of(data_of(), *changes)["R1", "Hub"].demand_rate == 3


@pytest.mark.parametrize("systems", ["", "0"])
def test_a_base_that_supplies_nobody_needs_its_systems(systems):
    assert "Sites, row 4, column systems" in faults_of(data_of(sites=BASES.replace("Hub,6", f"Hub,{systems}")))[0]


def test_the_demand_of_all_bases_is_split_without_the_hub():
    cases = cases_of(data_of("item,unit_cost,demand_rate,depot_repair_time\nA,5,9,0.1"))
    assert [case.demand_rate for case in cases.values()] == pytest.approx([0, 6, 3])


def test_an_item_passes_through_the_hub_above_its_only_base():
    data = data_of("item,unit_cost,depot_repair_time\nA,5,0.1", BASES, "item,base,demand_rate\nA,Coast,4")
    assert {key: case.demand_rate for key, case in cases_of(data).items()} == {("A", "Hub"): 0, ("A", "Coast"): 4}


def test_a_hubs_own_share_outranks_the_items_and_the_lack_of_one_is_said():
    items = "item,unit_cost,mtbf,base_repair_fraction,depot_repair_time\nA,5,900,0.2,0.1"
    assert cases_of(data_of(items))["A", "Hub"].base_repair_fraction == 0.5
    for sites, is_said in ((ALL_FLYING, False), (ALL_FLYING.replace("0.03,0.5", "0.03,"), True)):
        assert any("same at a hub" in text for text in report_of(data_of(items, sites)).assumptions) == is_said


def test_what_condemned_units_and_parts_need_is_asked_for():
    assert "row 2, column buy_lead_time: It is empty" in faults_of(data_of(PARTS.replace("0.1,1\n", "0.1,\n")))[0]
    assert "row 4, column share_of_parent_repairs" in faults_of(data_of(PARTS.replace("Radar,0.6", "Radar,")))[0]
    assert 'No item is called "UH-60"' in faults_of(data_of(PARTS.replace("Pump,,", "Pump,UH-60,")))[0]


def test_a_parts_own_mtbf_is_not_used_and_the_answer_says_so():
    data = data_of(PARTS.replace("2000,,", "2000,700,"), ALL_FLYING)
    assert cases_of(data)["B1", "North"].demand_rate == 0
    assert any("given for 1 part is not used" in note for note in report_of(data).notes)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Parent", ("Engine", "A")),
        ("NHA", ("", "A")),
        ("Scrap rate", ("5%", "7")),
        ("Condemned", ("3", "0")),
        ("Supplied by", ("Acme", "Depot")),
        ("Hub", ("North", "")),
        ("Purchase lead time (fortnights)", ("soon", "9000")),
        ("buy_lead_time", ("-1", "9000")),
        ("Order quantity", ("0", "box")),
    ],
)
def test_a_column_that_a_list_has_for_other_ends_is_carried_through(heading, cells, tmp_path):
    (tmp_path / "plain.csv").write_text(PLAIN)
    (tmp_path / "more.csv").write_text(with_column(PLAIN, heading, *cells))
    plain, more = (
        run("solve", FLEET.name, tmp_path / name, "--set", "budget=2000") for name in ("plain.csv", "more.csv")
    )
    assert (more[0], tuple(row[heading] for row in more[1] if row["base"] == "North")) == (0, cells)
    assert [{name: text for name, text in row.items() if name != heading} for row in more[1]] == plain[1]


def test_a_flat_lists_answer_says_nothing_of_all_this():
    assumed = " ".join(report_of(data_of(PLAIN, None)).assumptions).lower()
    assert not any(word in assumed for word in ("condemn", "order quantity", "hub", "assembly", "supplied"))


def test_the_headings_of_officers_are_read_or_proposed():
    table = table_of("NSN,NHA,Replacement factor,Condemnation rate,EOQ,Supported by\n1,2,0.5,5%,4,Hub")
    assert table.places(FLEET) == {"item": 0, "parent": 1}
    assert [match.name for match in guesses(FLEET, table).values()] == [
        "share_of_parent_repairs",
        "condemned_share",
        "order_quantity",
        "supplied_by",
    ]


def test_an_item_under_two_assemblies_is_two_items():
    changes = Change("unit_cost", "x2", (("B1 (in P1)", ""),)), Change("depot_repair_time", "=1", (("B1", ""),))
    cases = cases_of(data_of(TWICE), *changes)
    twins = [cases[label, "North"] for label in ("B1 (in R1)", "B1 (in P1)")]
    assert [(each.parent, each.unit_cost, each.depot_repair_time) for each in twins] == [
        ("R1", 2000, 1),
        ("P1", 4000, 1),
    ]
    assert "stands twice" in faults_of(data_of(TWICE.replace("Board,P1", "Board,R1")))[0]


def test_in_a_flat_list_too():
    rows = FLAT.replace("Hub,,,,20000", "Hub,Radar,,,20000").split("\n")
    text = "\n".join((*rows, *(row.replace("Radar", "Sonar") for row in rows[1:])))
    assert list(dict.fromkeys(label for label, _ in cases_of(data_of(None, None, text)))) == [
        "Radar",
        "Board (in Radar)",
        "Sonar",
        "Board (in Sonar)",
    ]


def owned_and_doubts(data):
    reader = CaseReader(FLEET, data)
    items = [reader.item(index) for index in reader.joined.items_named("B1")]
    rows = [LikeRows.alone(finder) for item in items for finder in item.finders]
    doubts = {text for row in rows for text in Doubts(reader.context).of_rows(row)[0]}
    return [sum(case.on_hand for case in item.cases) or item.cases[0].owned_in_all for item in items], " ".join(doubts)


def test_stock_of_an_item_listed_twice_is_never_doubled_in_silence():
    owned, doubts = owned_and_doubts(data_of(TWICE, BASES, "item,base,on_hand\nB1,North,3"))
    assert (owned, "all counted for B1 (in R1)" in doubts) == ([3, None], True)
    assert owned_and_doubts(data_of(TWICE, BASES, "item,parent,base,on_hand\nB1,P1,North,3")) == ([None, 3], "")
    owned, doubts = owned_and_doubts(data_of(with_column(TWICE, "on_hand", "", "", 3, 3)))
    assert (owned, "added up" in doubts) == ([3, 3], True)


def test_results_say_what_each_line_is_a_part_of():
    results = solve_data(CaseReader(FLEET, data_of(sites=ALL_FLYING)))
    shown = next(column for column in results.short_table.columns if column.label == "Part of")
    assert list(shown.values) == [""] * 8 + ["R1"] * 4 + ["B1"] * 4
    assert results.column("parent").values[8:] == shown.values[8:]


@pytest.mark.parametrize("price", ["50000", "2000", "100"])
def test_a_family_is_left_out_whole(price):
    results = solve_data(CaseReader(FLEET, data_of(PARTS.replace(f",{price},", ",dear,"), ALL_FLYING)))
    assert ({case.item for case in results.problems[0].cases}, len(results.all_faults)) == ({"P1"}, 1)
    assert sum("Left out with" in text for text in results.column("message").values) == 6
    assert "2 of them only because an assembly" in solved_of(results).report.warnings[0]


def test_all_rows_of_a_shared_fault_are_named_and_marked(monkeypatch):
    def refuse(self, cases, progress):
        raise InputError("These go round in a loop.", "parent", 6, (7, 9))

    monkeypatch.setattr(type(FLEET), "solve", refuse)
    faults = solve_data(CaseReader(FLEET, data_of())).all_faults
    assert [(fault.role, fault.row, fault.place) for fault in faults] == [(ITEMS, 2, 2), (ITEMS, 3, 2)]
    assert faults[0].reason == "These go round in a loop. See Items, rows 4 and 5."


def demands_on_another_tab(data, *changes):
    reader = CaseReader(BUYING, data, changes=changes)
    return [reader.item(index).finders[0].find("demand_rate") for index in range(reader.joined.count)]


def test_another_tab_passes_hubs_over_and_works_a_parts_demand_out():
    # Of 18 radars, 70% go on to the hub and half of those to the depot, which condemns a tenth.
    board = 0.6 * (18 - 18 * 0.7 * 0.5 * 0.1)
    assert demands_on_another_tab(data_of()) == pytest.approx([18, 36, board, board / 2])
    for change in (Change("operating_hours", "x2"), Change("demand_rate", "x2")):
        assert demands_on_another_tab(data_of(), change) == pytest.approx([36, 72, 2 * board, board])
    assert demands_on_another_tab(data_of(), Change("demand_rate", "x2", (("C1", ""),)))[2:] == pytest.approx(
        [board] * 2
    )
    assert demands_on_another_tab(data_of(None, None, FLAT)) == pytest.approx([12, 7.2])
    assert demands_on_another_tab(data_of(PARTS.replace("2000,,", "2000,9000,")))[2] == pytest.approx(2)


def test_a_tab_without_hubs_takes_the_whole_way_from_the_depot():
    reader = CaseReader(MODELS["base-spares"], data_of())
    times = {each.row.site: each.find("transit_time") for each in reader.item(0).finders}
    assert times == pytest.approx({"North": 0.04, "Coast": 0.04})


def test_a_tab_that_cannot_says_why():
    for name in ("base-spares", "order-timing"):
        assert any("It is a part of R1" in text for text in faults_of(data_of(), MODELS[name]))
    assert any("loop" in text for text in faults_of(data_of(PARTS.replace("Board,Radar", "Board,C1")), BUYING))


def test_an_outline_keeps_every_row_and_sets_in_only_those_under_their_assembly():
    table = table_of("item,parent,share_of_parent_repairs\nC,B\nX,Y\nA,\nD,\nB,a\nY,X\nE,Z")
    order = Outline(table, table.places(FLEET)).order()
    shown = replace(table, rows=tuple(table.rows[row] for row in order))
    outline = Outline(shown, table.places(FLEET))
    assert [(row[0], outline.depth(index)) for index, row in enumerate(shown.rows)] == list(
        zip("ABCDEXY", (0, 1, 2, 0, 0, 0, 1), strict=True)
    )


def test_an_overloaded_item_is_left_out_alone_and_leaves_the_others_as_they_were():
    def at_hub_and_base(item, demand, **more):
        row = {"item": item, "unit_cost": 100, "ship_time": 0.01, "base_repair_time": 0.02, "depot_repair_time": 0.1}
        hub = {"base": "Hub", "demand_rate": 0, "base_repair_fraction": 0.9}
        return [row | hub | more, row | {"base": "North", "demand_rate": demand} | more]

    # Only A names the hub, but it takes most of B's work off the depot too.
    rows = [*at_hub_and_base("A", 5), *at_hub_and_base("B", 20, depot_channels=1)]
    rows[1]["supplied_by"] = "Hub"
    sound = solved("fleet-budget", rows=rows, budget=1000).results
    beside = solved("fleet-budget", rows=[*rows, *at_hub_and_base("C", 200, depot_channels=1)], budget=1000).results
    assert (sound.faults, list(beside.faults), beside.all_faults[0].name) == ({}, [2], "depot_channels")
    assert beside.column("stock_level").values[:6] == sound.column("stock_level").values


def test_an_assembly_shows_its_own_fault_beside_that_of_its_part():
    row = {"base": "North", "ship_time": 0.01, "depot_repair_time": 0.1}
    rows = [
        row | {"item": "A", "unit_cost": 100, "demand_rate": 20, "depot_channels": 1},
        row | {"item": "P", "unit_cost": "dear", "parent": "A", "share_of_parent_repairs": 0.5},
        row | {"item": "B", "unit_cost": 100, "demand_rate": 2},
    ]
    faults = solved("fleet-budget", rows=rows, budget=1000).results.all_faults
    assert [fault.name for fault in faults] == ["depot_channels", "unit_cost"]
