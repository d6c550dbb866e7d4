"""Items that are read by column must come out just as they do when each is read by itself."""

from dataclasses import fields, replace

import numpy as np
import pytest

from core.basics.errors import FileError, InputError
from core.basics.progress import silent
from core.cases import many
from core.cases.assumptions import Tally
from core.cases.columns import ReadColumn
from core.cases.reader import CaseReader
from core.data.editing import with_cells
from core.data.importing import part_of
from core.data.meanings import inputs_of
from core.data.typed import typed_data
from core.files.formats.delimited import sheet_from_text
from core.models import MODELS
from core.projects.example_project import example_project
from core.results.blocks import read_block
from core.results.rows import Layout
from tests.benchmarks import made_up_lists
from tests.core.editing_lists import FLEET, from_files
from tests.support import write_rows

ODD_CELLS = ["", "", "0", "0", "1", "1", "100%", "n/a", "dear", "1e7", "0.5", "2", "1.250", "3 days", "9000 h", "1e-13"]


def all_that_is_read(model, data):
    reader = CaseReader(model, data)
    try:
        reader.check()
    except FileError as error:
        return str(error)
    block = read_block(reader, Layout.of(reader, ()), range(reader.joined.count), silent)
    cases = [
        (place, [repr(getattr(case, field.name)) for case in cases for field in fields(case)])
        for place, cases in block.items
    ]
    failures = [(each.faults, each.lines.messages, each.lines.rows) for each in block.failures]
    return (
        cases,
        block.rows,
        failures,
        block.origins,
        block.unused,
        Tally(reader.context, [block.origins]).assumptions(""),
    )


def spoiled(data, random):
    """One odd cell, put into several rows so that they too make a kind."""
    role = random.choice([*data.tables, *(role for role in data.tables if role != "sites")] * 2)
    table = data.tables[role]
    place, rows = int(random.integers(len(table.columns))), random.integers(len(table.rows), size=6).tolist()
    text = random.choice(ODD_CELLS) if random.random() < 0.8 else table.cell(rows[0], place)
    rows = rows[:1] if role == "sites" else rows[: random.integers(1, 7)]
    return data.with_table(role, with_cells(table, {(row, place): str(text) for row in rows}))


def check_following(model, data, monkeypatch, seed=1, rounds=25):
    read = many.read_items(CaseReader(model, data), range(CaseReader(model, data).joined.count), silent)
    assert max(len(rows.places) for rows in read.rows) >= 3
    random, changed = np.random.default_rng(seed), data
    for turn in range(rounds):
        by_column = all_that_is_read(model, changed)
        with monkeypatch.context() as patch:
            patch.setattr(many, "FEWEST_TO_FOLLOW", 10**9)
            assert by_column == all_that_is_read(model, changed)
        changed = spoiled(data if turn % 4 == 3 or isinstance(by_column, str) else changed, random)


@pytest.mark.parametrize("name", list(MODELS)[1:])
def test_a_list_in_the_tabs_own_columns(name, tmp_path, monkeypatch):
    model = MODELS[name]
    check_following(model, from_files(model, [made_up_lists.write_varied(tmp_path / "in.csv", name, 18)]), monkeypatch)


@pytest.mark.parametrize("name", MODELS)
def test_the_example_with_its_hub_and_assemblies(name, monkeypatch):
    data = example_project().data_of(MODELS[name])
    items = data.tables["items"]
    items = replace(items, rows=items.rows[:14] + items.rows[-3:], lines=items.lines[:17])
    check_following(MODELS[name], replace(data, tables={"items": items, "sites": data.tables["sites"]}), monkeypatch)


BY_SITE = [
    ("demand_rate", "on_hand"),
    ("nrts", "ship_time"),
    ("systems", "operating_hours"),
    ("operating_hours", "unit_cost"),
    ("base_repair_fraction", "condemned_share"),
]


@pytest.mark.parametrize("name", ["fleet-budget", "base-spares", "order-timing", "repair-and-buy"])
@pytest.mark.parametrize("by_site", BY_SITE, ids="-".join)
def test_items_sites_and_by_site(name, by_site, tmp_path, monkeypatch):
    model, example, random = MODELS[name], example_project().data_of(MODELS[name]), np.random.default_rng(2)
    sites = [
        {"base": "North", "systems": 4, "operating_hours": 300, "ship_time": 0.02, "supplied_by": "Hub"},
        {"base": "South", "systems": 9, "operating_hours": 200, "ship_time": 0.03},
        {"base": "Hub", "ship_time": 0.01},
    ]
    items = [
        {"item": f"A{item}", "unit_cost": 100 + item, "mtbf": 900 + 70 * item, "nrts": 0.4, "note": f"n{item}"}
        | {"depot_repair_time": 0.1 + item / 64, "base_repair_time": 0.02, "buy_lead_time": 0.5, "recovery_rate": 0.8}
        | {"life_shape": 2 + item / 8, "repair_cost_share": 0.3}
        for item in range(12)
    ]

    def cell(column, item):
        if column in ("unit_cost", "condemned_share"):
            return 100 + item if column == "unit_cost" else (1 + item % 4) / 4
        return (
            round(random.uniform(0.1, 0.9), 2) if column in ("nrts", "ship_time", "base_repair_fraction") else 1 + item
        )

    rows = [
        {"item": f"A{item}", "base": base} | {column: cell(column, item) for column in by_site}
        for item in range(9)
        for base in ("North", "South", "Hub")[: 2 + (item > 4)]
    ]
    paths = [write_rows(tmp_path / f"{role}.csv", each) for role, each in (("i", items), ("s", sites), ("b", rows))]
    check_following(model, replace(from_files(FLEET, paths), values=example.values), monkeypatch, rounds=12)


@pytest.mark.parametrize("more", [{}, {"demand_rate": 3}, {"nrts": 0.5, "current_stock_level": 2}])
def test_stock_that_stands_at_other_sites_for_each_item(more, tmp_path, monkeypatch):
    random, sites = np.random.default_rng(1), [*(f"Base {base}" for base in range(10)), "Hub 0", "Depot"]
    stock = [
        {"item": f"A{item}", "base": base, "on_hand": random.integers(4), "bin": f"{item} {base}"}
        | (more if base.startswith("Base") else {})
        for item in range(25)
        for base in random.choice(sites, 4, replace=False)
    ]
    paths = (
        made_up_lists.write_items(tmp_path / "items.csv", 25),
        made_up_lists.write_sites(tmp_path / "sites.csv", hubs=1),
        write_rows(tmp_path / "stock.csv", [stock[row] for row in random.permutation(len(stock))]),
    )
    check_following(FLEET, from_files(FLEET, paths, budget="1000"), monkeypatch, rounds=15)


def tables(model, items, sites, by_site, **values):
    """From the texts of three files."""
    data = from_files(model, (), **values)
    for role, text in (("items", items), ("sites", sites), ("by_site", by_site)):
        data = data.with_table(role, part_of(model, sheet_from_text(role, text.replace(" ", "\n"))).table)
    return data


SHOPS = {"base_channels": "3", "depot_channels": "3", "base_repair_time": "0.01", "depot_repair_time": "0.1"}
COSTS = "item,holding_cost,shortage_cost A,1,50 B,2,50 C,3,50"


def test_each_item_keeps_its_own_way_through_the_hubs():
    by_site = "item,base,supplied_by,failure_rate A,South,,10 A,Hub,,0 B,South,Hub,10 B,Hub,,0 C,South,Hub,10 C,Hub,,0"
    model = MODELS["base-spares"]
    data = tables(model, COSTS, "base,transit_time South,0.05 Hub,0.3", by_site, **SHOPS)
    assert all_that_is_read(model, data)[1].echoed["transit_time"] == pytest.approx([0.05, 0.35, 0.35])


def test_a_hub_that_sends_units_on_is_asked_for_its_time():
    rows = " ".join(f"{item},North,1,0.5 {item},Hub,,{share}" for item, share in zip("ABC", (1, 0.5, 0.5), strict=True))
    model, by_site = MODELS["base-spares"], f"item,base,demand_rate,base_repair_fraction {rows}"
    data = tables(model, COSTS, "base,ship_time,supplied_by North,0.02,Hub Hub,,", by_site, **SHOPS)
    assert [list(faults) for faults, _, _ in all_that_is_read(model, data)[2]] == [[1], [2]]


def test_what_one_site_says_of_its_items_does_not_reach_others():
    sites = "base,ship_time,depot_repair_time North,0.02,0.5 South,0.02,"
    by_site = "item,base,demand_rate A,North,1 A,South,2 B,South,3 C,South,4"
    data = tables(FLEET, "item,unit_cost A,10 B,20 C,30", sites, by_site, budget="9", depot_repair_time="0.1")
    assert all_that_is_read(FLEET, data)[1].echoed["depot_repair_time"] == [0.5, 0.5, 0.1, 0.1]


def test_an_item_with_only_a_depot_row_does_not_sway_the_count_of_assumed_rows(monkeypatch):
    by_site = "item,base,demand_rate A,Depot, " + " ".join(f"{item},North,2 {item},Depot," for item in "BCD")
    items, values = "item,unit_cost A,1 B,2 C,3 D,4", {"budget": "9", "depot_repair_time": "0.1"}
    check_following(FLEET, tables(FLEET, items, "base,ship_time North,0.02", by_site, **values), monkeypatch)


def test_an_item_that_is_listed_only_at_a_hub_has_all_its_demand_there():
    model, items = MODELS["base-spares"], "item,holding_cost,shortage_cost,failure_rate A,1,50,6 B,1,50,7"
    by_site = "item,base,supplied_by,transit_time A,North,Hub,0.1 A,Hub,,0.1 B,Hub,,0.1"
    data = tables(model, items, "base North", by_site, **SHOPS).with_table("sites", None)
    assert all_that_is_read(model, data)[1].echoed["failure_rate"] == [6, 7]


def test_doubts_and_split_demand_follow_each_items_own_cells(monkeypatch):
    lives = ["2", "3", "4", "5000 h", "6000 h", "7000 h", "5"]
    rows = [
        {"item": f"A{item}", "base": base, "unit_cost": "9", "systems": str(2 + item), "ship_time": "0.01"}
        | {"mean_life": life, "depot_repair_time": str(1 + item), "budget": "500"}
        for item, life in enumerate(lives)
        for base in ("North", "South")
    ]
    data = typed_data(FLEET, "Test", rows)
    doubts = all_that_is_read(FLEET, data)[1].doubts[::2]
    assert [any("hard to believe" in text for text in own) for own in doubts] == [False] * 4 + [True] * 3
    assert [any("in hours" in text for text in own) for own in doubts] == [False] * 3 + [True] * 3 + [False]
    check_following(FLEET, data, monkeypatch)


@pytest.mark.parametrize("decimal", [".", ",", None])
def test_a_column_of_bare_numbers_reads_as_each_cell_does(decimal):
    random, quick = np.random.default_rng(1), 0
    texts = ["0", "1", "0.5", "0.250", "1.250", "12.5", "007", "1000000000001", "0.0000000000001", "1e3", "-1", "2,5"]
    numbers = [each for model in MODELS.values() for each in inputs_of(model).values() if each.quantity]
    for declared in numbers * 5:
        column = ReadColumn(
            "items", 0, "", declared, str(random.choice(["", "", "day", "%", "% month"])), "year", decimal
        )
        cells = random.choice(texts, 2).tolist()
        if (values := column.plain_numbers(cells)) is not None:
            quick += 1
            try:
                assert values == list(map(column.read, cells))
            except InputError:
                pytest.fail(f"{declared.name} takes {cells} only by column")
    assert quick > 50
