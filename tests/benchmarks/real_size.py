"""Made-up lists of real size through the commands, each in a process of its own."""

import gc
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from core.models import MODELS
from tests.benchmarks import made_up_lists as lists
from tests.benchmarks.peers import raced
from tests.benchmarks.screen import ROOT
from tests.support import write_rows


def _run(*arguments):
    """Seconds from launch to exit, and the peak memory in MB. A row with no answer stops the run."""
    start, quiet = time.perf_counter(), subprocess.DEVNULL
    command = [sys.executable, "main.py", *map(str, arguments)]
    process = subprocess.Popen(command, cwd=ROOT, stdout=quiet, stderr=quiet)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    assert process.returncode == 0, arguments
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def _one_stockpyl_solve():
    from stockpyl.rq import r_q_eil_approximation

    return raced(lambda: r_q_eil_approximation(200, 1000, 750, 1000, 1000**0.5, 1), rounds=30)[0][0]


def measure_per_item():
    yield "Tab", "Per row of 5,000", "Beside one stockpyl solve", "10,000 rows", "50,000 rows", "Their peak memory"
    with tempfile.TemporaryDirectory() as folder:
        for name in list(MODELS)[1:]:
            (short, _), (middle, _), (long, peak) = (
                _run("solve", name, lists.write_varied(Path(folder, "list.csv"), name, count))
                for count in (5000, 10_000, 50_000)
            )
            row, ratio = short / 5000, short / 5000 / _one_stockpyl_solve()
            yield (
                MODELS[name].title,
                f"{1e3 * row:.2f} ms",
                f"{ratio:.2f}",
                f"{middle:.1f} s",
                f"{long:.0f} s",
                f"{peak:.0f} MB",
            )


def _fleet_works(folder, times):
    sites, hubs = lists.write_sites(folder / "sites.csv"), lists.write_sites(folder / "hubs.csv", hubs=2)
    target, solve, count = ("--set", "target_availability=80%"), ("solve", "fleet-budget"), 5000 * times
    yield (
        f"{count:,} items at 10 bases",
        (*solve, lists.write_items(folder / "items.csv", count), "--sites", sites, *target),
    )
    for kind in ("steady", "lumpy"):
        path = lists.write_lumpy(folder / f"{kind}.csv", count, kind == "lumpy")
        yield f"{count:,} {kind} items at one site", (*solve, path, "--set", f"budget={6000 * count}")
    families = lists.write_items(folder / "families.csv", count // 10, parts_each=4)
    title = f"{count // 10:,} assemblies with 4 parts each, at 10 bases under 2 hubs"
    yield title, (*solve, families, "--sites", hubs, *target)


def _large_works(folder):
    yield from _fleet_works(folder, 1)
    shop = {**MODELS["repair-shop"].examples[0].rows[0], "customers": 3000, "mean_demand": 2900}
    shop |= {"demand_distribution": "poisson", "fixed_stock_level": ""}
    yield (
        "A repair shop of 3,000 customers, mean 2,900",
        ("solve", "repair-shop", write_rows(folder / "shop.csv", [shop])),
    )
    yield "The same under a tight budget", ("solve", "repair-shop", folder / "shop.csv", "--set", "budget=10500")


def _fleet_simulation(folder, count):
    from core.basics.progress import silent
    from core.checks.fleet.report import check_fleet, scenario_of
    from core.data.data_set import DataSet
    from core.data.importing import parts_of, with_parts
    from core.files.opening import open_sheets
    from tests.support import solved_data

    model = MODELS["fleet-budget"]
    data = DataSet("Fleet", {}, "year").with_value(model, model.inputs["target_availability"], "80%", ".")
    for path in (lists.write_items(folder / "items.csv", count), lists.write_sites(folder / "sites.csv")):
        data = with_parts(data, parts_of(model, open_sheets(path)))
    scenario = scenario_of(model, solved_data(model.name, data).solutions[0])
    gc.set_threshold(100_000)  # as the commands do
    (took,), (check,) = raced(lambda: check_fleet(scenario, 1, silent), rounds=1)
    assert not check.warnings()
    return (
        f"The fleet simulation, {count:,} items and {scenario.systems.sum():.0f} systems, three ways",
        f"{took:.1f} s",
        "",
    )


def measure_large():
    yield "Work", "Time", "Peak memory"
    with tempfile.TemporaryDirectory() as folder:
        for title, call in _large_works(Path(folder)):
            took, peak = _run(*call)
            yield title, f"{took:.1f} s", f"{peak:.0f} MB"
        yield _fleet_simulation(Path(folder), 500)


def measure_tenfold():
    yield "Work", "Time", "Peak memory"
    with tempfile.TemporaryDirectory() as folder:
        for title, call in _fleet_works(Path(folder), 10):
            took, peak = _run(*call)
            yield title, f"{took:.0f} s", f"{peak:.0f} MB"
        yield _fleet_simulation(Path(folder), 5000)
