"""The verdict on a plan, the offer to meet a target, and the command."""

from dataclasses import replace

import pytest

from core.basics.progress import silent
from core.checks.fleet import playing
from core.checks.fleet.meeting_target import offer_for
from core.checks.fleet.playing import play_fleet
from core.checks.fleet.report import fleet_report, scenario_of
from core.checks.fleet.verdict import FleetVerdict
from core.modelling.fleet_scenario import World
from core.models.fleet_budget import model as fleet_model
from core.models.fleet_budget.fleet import Fleet
from tests.support import run, solved, table, write_rows


def printed_by(result):
    return list(result.model.answers(result.solutions[0], result.units))


def verdict(result, printed=None):
    scenario = result.model.fleet_scenario(result.solutions[0], printed or printed_by(result))
    return FleetVerdict(play_fleet(scenario, World.FORMULA, (1, 0), silent))


def offer(result, world=World.STOP):
    return offer_for(result.model, result.cases, result.solutions[0], world, 1, silent)


def rows_of(items, sites, **shared):
    return [
        {"item": f"Part {item}", "base": base, "systems": systems, "demand_rate": demand, "unit_cost": 100 + 37 * item}
        | {"ship_time": 0.02, "depot_repair_time": 0.1}
        | shared
        for item in range(items)
        for base, systems, demand in sites
    ]


@pytest.mark.parametrize(
    "fields",
    [
        {"budget": 0},
        {"budget": 100_000},
        {"budget": 100_000, "method": "exact", "quantity_per_system": 3},
        {"budget": 150_000, "variance_to_mean": 4},
        {"budget": 150_000, "depot_channels": 3},
    ],
)
def test_a_sound_plan_is_borne_out(fields):
    found = verdict(solved("fleet-budget", **fields))
    assert (found.fault, found.is_rough) == ("", False)


@pytest.mark.parametrize("name", ["stock_level", "buy"])
def test_one_spare_less_in_the_printed_plan_is_caught(name):
    result = solved("fleet-budget", budget=100_000)
    printed = printed_by(result)
    place = max(range(len(printed)), key=lambda at: bool(printed[at].values["buy"]) * printed[at].values["spend"])
    printed[place] = replace(printed[place], values={**printed[place].values, name: printed[place].values[name] - 1})
    assert "backorders waiting, not" in verdict(result, printed).fault


@pytest.mark.parametrize(("name", "factor"), [("depot_repair_time", 0.93), ("ship_time", 0.7), ("demand_rate", 1.05)])
def test_a_solver_that_misreads_an_input_is_caught(monkeypatch, name, factor):
    sound, solve = solved("fleet-budget", budget=100_000), fleet_model.solve

    def faulty(cases, progress):
        return solve([replace(case, **{name: getattr(case, name) * factor}) for case in cases], progress)

    monkeypatch.setattr(fleet_model, "solve", faulty)
    assert verdict(sound, printed_by(solved("fleet-budget", budget=100_000))).is_miss


def test_a_wrong_formula_for_availability_is_caught_and_said(monkeypatch):
    loss = Fleet.loss
    monkeypatch.setattr(Fleet, "loss", lambda fleet, index, backorders: 0.98 * loss(fleet, index, backorders))
    report = fleet_report(solved("fleet-budget", budget=100_000), 1, silent)
    assert report.advice.startswith("The simulation does not agree")
    assert "No known approximation explains this: the plan's own backorders give" in report.advice
    assert "Not explained" in table(report, "Why the figures differ")["Cause"]


def test_the_pooling_of_unlike_bases_is_named_and_measured():
    rows = rows_of(10, (("Busy", 10, 10), ("Quiet", 30, 1)))
    report = fleet_report(solved("fleet-budget", rows=rows, budget=0, method="exact"), 1, silent)
    pooled, apart = (1 - 1.32 / 40) ** 10, (10 * (1 - 1.2 / 10) ** 10 + 30 * (1 - 0.12 / 30) ** 10) / 40
    why = table(report, "Why the figures differ")
    points = why["Points"][why["Cause"].index("The formula pools the bases")]
    assert points == pytest.approx(100 * (apart - pooled), abs=0.2)
    assert "differs from the plan for known reasons" in report.advice
    assert f"the formula pools the bases ({points:+.1f})" in report.advice
    assert why["Availability"][0] + sum(why["Points"][1:]) / 100 == pytest.approx(why["Availability"][-1], abs=3e-4)
    by_site = report.tables[0].columns
    assert (by_site[0].values, by_site[2].values[1]) == (
        ["Whole fleet", "Busy", "Quiet"],
        pytest.approx(0.2785, abs=0.01),
    )


def test_what_metric_promises_too_much_is_named():
    found = verdict(solved("fleet-budget", budget=150_000, method="metric", variance_to_mean=4))
    step = found.steps()[0]
    assert (found.is_miss, step.cause) == (False, "METRIC only estimates the backorders")
    assert step.availability < found.promise.availability - 0.02


def test_the_items_that_ground_most_come_first():
    report = fleet_report(solved("fleet-budget", budget=0), 1, silent)
    items = table(report, "Items that ground most systems")
    assert items["Item"] == ["Fuel pump", "Valve", "Servo", "Gearbox"] == list(report.plots[0].categories)
    assert items["Backorders, simulated"] == pytest.approx(items["Backorders, predicted"], rel=0.03)


def test_a_run_cut_short_is_too_rough_to_tell(monkeypatch):
    for limit in ("LEAST_IN_A_RUN", "CHEAP", "ENOUGH"):
        monkeypatch.setattr(playing, limit, 100)
    report = fleet_report(solved("fleet-budget", rows=rows_of(1, (("A", 2, 5),)), budget=0), 1, silent)
    assert report.advice.startswith("The simulation is too rough to tell.")
    assert "stopped at its limit" in report.warnings[0]


def test_the_spend_is_trimmed_to_a_plan_that_meets_the_target():
    rows = rows_of(30, (("A", 20, 6), ("B", 10, 3)))
    found = offer(solved("fleet-budget", rows=rows, budget="no limit", target_availability=0.8))
    assert found.found_before.low > 0.83
    assert found.is_worth_applying
    assert found.spend < 0.9 * found.spend_before
    applied = solved("fleet-budget", rows=rows, budget=found.budget)
    assert printed_by(applied)[0].values["list_spend"] == found.spend
    again = play_fleet(scenario_of(applied.model, applied.solutions[0]), World.STOP, (99,), silent)
    assert again.availability().mean == pytest.approx(0.8, abs=0.008)


def test_the_spend_is_raised_where_the_formula_promised_too_much():
    result = solved("fleet-budget", target_availability=0.97, method="metric", variance_to_mean=2, budget=220_000)
    found = offer(result)
    assert found.found_before.high < 0.97 <= found.found.high
    assert " more. " in found.words(result.units)
    assert "over your budget" in found.words(result.units)


def test_a_target_out_of_reach_is_not_offered():
    result = solved("fleet-budget", rows=rows_of(2, (("A", 5, 10),), max_stock=0), target_availability=0.99)
    found = offer(result)
    assert not found.is_worth_applying
    assert "no plan was found" in found.words(result.units)


def test_nothing_is_bought_if_what_is_owned_will_do():
    result = solved("fleet-budget", target_availability=0.85)
    found = offer(result, World.SWAP)
    assert (found.budget, found.is_worth_applying) == (0, True)
    assert "takes no purchase" in found.words(result.units)


def test_the_flag_adds_columns_and_changes_none(tmp_path):
    path = write_rows(tmp_path / "parts.csv", rows_of(2, (("A", 20, 6), ("B", 10, 3)), budget=150))
    (_, plain, _), (code, rows, _) = (run("simulate", "fleet-budget", path, *flag) for flag in ((), ("--fleet",)))
    assert code == 0
    assert [{name: row[name] for name in plain[0]} for row in rows] == plain
    assert {row["simulated_fleet_verdict"] for row in rows} == {"explained"}
    sites = {row["base"]: row["simulated_site_stop"] for row in rows}
    assert sites["depot"] == ""
    assert float(rows[0]["simulated_fleet_stop"]) == pytest.approx((2 * float(sites["A"]) + float(sites["B"])) / 3)
    assert float(rows[0]["simulated_fleet_formula"]) == pytest.approx(float(rows[0]["list_availability"]), abs=0.003)


def test_the_flag_is_refused_without_a_fleet(tmp_path):
    path = write_rows(tmp_path / "parts.csv", rows_of(1, (("A", "", 6),), budget=150))
    code, rows, said = run("simulate", "fleet-budget", path, "--fleet")
    assert (code, rows, "--fleet: To simulate the whole fleet, enter the systems" in said) == (2, [], True)
    other = write_rows(tmp_path / "other.csv", run("example", "base-spares")[1])
    assert "base-spares has no simulation of a whole fleet" in run("simulate", "base-spares", other, "--fleet")[2]
