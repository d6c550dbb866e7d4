"""An answer that keeps what an edit did not touch must be the very one that a fresh start gives."""

import gc
import weakref
from dataclasses import replace

import numpy as np
import pytest

from core.basics.progress import silent
from core.cases.reader import CaseReader
from core.data.editing import with_cells, without_rows
from core.models import MODELS
from core.models.fleet_budget import batches, curve, fleet
from core.projects.example_project import example_project
from core.projects.project import new_project
from core.results import solving
from core.results.solved import solved_of
from core.results.solving import solve_data
from tests.benchmarks import made_up_lists
from tests.core.editing_lists import FLEET, all_that_is_said, edited, from_files
from tests.support import write_rows


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(solving, "ITEMS_AT_ONCE", 2)
    monkeypatch.setattr(solving, "ITEMS_OF_PLAN_AT_ONCE", 2)


def check_edits(model, data, seed, count):
    random, kept = np.random.default_rng(seed), 0
    earlier, _ = all_that_is_said(model, data)
    assert earlier.problems
    for _ in range(count):
        changed = edited(model, data, random)
        results, said = all_that_is_said(model, changed, earlier)
        assert said == all_that_is_said(model, changed)[1]
        if results is not earlier:
            kept += any(new.origins is old.origins for new, old in zip(results.blocks, earlier.blocks, strict=False))
        if results is not earlier and len(results.faults) < 3:
            data = changed
        earlier = results
    assert kept >= count // 5


@pytest.mark.parametrize("name", list(MODELS)[1:])
def test_edits_to_a_list(name, tmp_path):
    model = MODELS[name]
    check_edits(model, from_files(model, [made_up_lists.write_varied(tmp_path / "list.csv", name, 14)]), 1, 20)


@pytest.mark.parametrize("settings", [{}, {"move_stock": "yes"}, {"target_availability": "90%"}])
def test_edits_to_items_sites_and_stock(settings, tmp_path):
    stock = [{"item": f"A{item}", "base": f"Base {item % 3}", "on_hand": 1 + item % 4} for item in range(0, 12, 2)]
    paths = (
        made_up_lists.write_items(tmp_path / "items.csv", 12),
        made_up_lists.write_sites(tmp_path / "sites.csv"),
        write_rows(tmp_path / "stock.csv", stock),
    )
    check_edits(FLEET, from_files(FLEET, paths, budget="300000", **settings), len(settings), 20)


@pytest.mark.parametrize("name", ["order-timing", "on-site-spares"])
def test_edits_to_parts_whose_demand_follows_their_assembly(name):
    model = MODELS[name]
    data = example_project().data_of(model)
    items = data.tables["items"]
    parents = items.cells(items.places(FLEET)["parent"])
    assembly = next(filter(None, parents))
    kept = {row for row, parent in enumerate(parents) if assembly in (parent, items.cell(row, 0))} | {*range(100, 106)}
    tables = {"items": without_rows(items, {*range(len(parents))} - kept), "sites": data.tables["sites"]}
    check_edits(model, replace(data, tables=tables), 2, 30)


def test_edits_to_assemblies_and_their_parts(tmp_path):
    sites = [{"base": "North", "systems": 4, "operating_hours": 300, "ship_time": 0.02}]
    paths = (
        made_up_lists.write_items(tmp_path / "items.csv", 3, parts_each=1),
        write_rows(tmp_path / "sites.csv", sites),
    )
    check_edits(FLEET, from_files(FLEET, paths, budget="30000"), 3, 20)


def test_a_new_price_or_budget_reads_and_makes_only_what_it_touches(tmp_path, monkeypatch):
    paths = made_up_lists.write_items(tmp_path / "items.csv", 12), made_up_lists.write_sites(tmp_path / "sites.csv")
    data = from_files(FLEET, paths, budget="300000")
    earlier, read, made = solve_data(CaseReader(FLEET, data)), [], []
    read_block, item_of = solving.read_block, fleet.item_of
    monkeypatch.setattr(solving, "read_block", lambda *given: read.append(given[2]) or read_block(*given))
    monkeypatch.setattr(fleet, "item_of", lambda *given: made.append(given[1][0]) or item_of(*given))
    solve_data(CaseReader(FLEET, data.with_value(FLEET, FLEET.inputs["budget"], "1000", ".")), earlier=earlier)
    assert (read, made) == ([], [])
    solve_data(
        CaseReader(FLEET, data.with_table("items", with_cells(data.tables["items"], {(5, 1): "7"}))), earlier=earlier
    )
    assert (read, made) == ([range(4, 6)], [50])


@pytest.mark.parametrize("method", ["vari-metric", "metric", "exact"])
def test_an_item_has_the_same_figures_whichever_others_share_its_batch(method, tmp_path, monkeypatch):
    paths = made_up_lists.write_items(tmp_path / "items.csv", 40), made_up_lists.write_sites(tmp_path / "sites.csv")
    data, said = from_files(FLEET, paths, budget="2000000", method=method), []
    for cells in (0, 40_000, 10**7):  # each alone, some together on two threads, and all together
        curve.kept_curve.cache_clear()
        monkeypatch.setattr(batches, "CELLS_AT_ONCE", cells)
        said.append(all_that_is_said(FLEET, data)[1])
    assert said[0] == said[1] == said[2]


@pytest.mark.parametrize("name", MODELS)
def test_old_results_are_freed_without_the_garbage_collector(name):
    model = MODELS[name]
    data = new_project().data_of(model)
    gc.disable()
    try:
        old = solve_data(CaseReader(model, data))
        solved_of(old)
        watched = [weakref.ref(each) for each in (old, old.tables, old.reader, old.reader.joined)]
        new = solve_data(CaseReader(model, data), earlier=old)
        gc.collect()  # as the window does for what has only just been dropped
        del old
        assert new.problems
        assert [each() for each in watched] == [None] * 4
    finally:
        gc.enable()


def test_the_checks_follow_a_new_target(tmp_path):
    paths = made_up_lists.write_items(tmp_path / "items.csv", 3), made_up_lists.write_sites(tmp_path / "sites.csv")
    earlier = solve_data(CaseReader(FLEET, from_files(FLEET, paths, target_availability="80%")))
    data = earlier.reader.joined.data.with_value(FLEET, FLEET.inputs["target_availability"], "95%", ".")
    kept, fresh = (solved_of(solve_data(CaseReader(FLEET, data), earlier=each)) for each in (earlier, None))
    assert all(block.has_old_aims for block in kept.results.blocks)
    assert {case.target_availability for case in kept.cases} == {0.95}
    for said in (
        lambda solved: FLEET.improvements(solved.solutions[0], solved.units, silent).advice,
        lambda solved: FLEET.objective(solved.solutions[0]),
        lambda solved: FLEET.advice_under(solved.solutions[0], solved.cases),
    ):
        assert said(kept) == said(fresh)
