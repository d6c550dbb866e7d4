"""Fitted lives in words, tables and plots."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from core.basics.report import Cell, Figure, Plot, Report, Series, Table, table_of_rows
from core.basics.units import counted, percent, rounded
from core.maths.lifetimes import FAMILIES
from core.records.life_fit import Fit, Range, kaplan_meier, turnbull
from core.records.life_likelihood import failures_differ, found_failed, last_seen_running
from core.records.lives import Lives

FEW_FAILURES = 10
_HEADER = (
    "item,status,distribution,shape,scale,mean,log_likelihood,aic,shape_low,shape_high,scale_low,scale_high,"
    "mean_low,mean_high,failures,running,time_unit,advice,message"
)
COLUMNS = tuple(_HEADER.split(","))


def _number(value: float | None) -> str:
    return "too large to state" if value is None else rounded(value)


def _interval(estimate: Range) -> str:
    return f"{rounded(estimate.low or 0)} to {_number(estimate.high)}"


def why_no_fit(lives: Lives) -> str:
    if not lives.failures:
        floor = rounded(lives.exposure / -math.log(0.05))
        return (
            "No unit has failed, so no life can be fitted. If age does not matter, "
            f"the mean is above {floor} with 95% confidence."
        )
    if found_failed(lives) and not np.any(last_seen_running(lives) > lives.entry):
        return "Every unit had failed by its first inspection, so the records can't tell how short the life is."
    if not failures_differ(lives):
        return "A shape takes failures at two different ages at least."
    return "These records have no best fit of this kind."


def doubts(lives: Lives, fit: Fit) -> tuple[str, ...]:
    found = []
    if lives.failures > 1 and not failures_differ(lives):
        found.append(
            "All failures lie between the same two inspections, so the records can't tell the pattern."
            if found_failed(lives)
            else "All failures are at one age, which no pattern here describes. Check that these are true failures."
        )
    if lives.failures < FEW_FAILURES:
        found.append(
            f"With only {counted(lives.failures, 'failure')} there are too few to tell the pattern, "
            "and the mean is rough."
        )
    if fit.mean.value is None or fit.mean.value > lives.time.max() * (1 + 1e-9):
        running = percent(1 - lives.failures / lives.count.sum())
        found.append(
            f"The mean lies beyond the oldest unit seen, at {rounded(lives.time.max())}, "
            f"and {running} are still running. "
            "It rests on the pattern, not on the records."
        )
    return tuple(found)


def sentence(fit: Fit, unit: str) -> str:
    shape = "" if fit.family == "exponential" else f" with shape {_number(fit.shape.value)}"
    return (
        f"{FAMILIES[fit.family]}{shape}: mean {_number(fit.mean.value)}{' ' * bool(unit)}{unit} (95% interval "
        f"{_interval(fit.mean)})."
    )


def fits_table(fitted: Mapping[str, tuple[Lives, Sequence[Fit]]], families: Sequence[str], unit: str | None) -> Table:
    """The output of the command."""
    rows: list[list[Cell]] = []
    for item, (lives, fits) in fitted.items():
        shared: dict[str, Cell] = {
            "item": item,
            "failures": lives.failures,
            "running": int(lives.count.sum()) - lives.failures,
            "time_unit": unit,
        }
        found: list[dict[str, Cell]] = []
        for fit in fits:
            warnings = doubts(lives, fit)
            cells: dict[str, Cell] = {"distribution": fit.family, "log_likelihood": fit.log_likelihood, "aic": fit.aic}
            for name in ("shape", "scale", "mean"):
                estimate: Range = getattr(fit, name)
                cells |= {name: estimate.value, f"{name}_low": estimate.low, f"{name}_high": estimate.high}
            advice = sentence(fit, f"{unit}s" if unit else "")
            found.append(
                cells | {"status": "warning" if warnings else "ok", "message": " ".join(warnings), "advice": advice}
            )
        missing = [family for family in families if all(fit.family != family for fit in fits)]
        found += [{"distribution": family, "status": "error", "message": why_no_fit(lives)} for family in missing]
        rows += [[(shared | cells).get(name) for name in COLUMNS] for cells in found]
    return table_of_rows("Fits", COLUMNS, rows)


def life_report(lives: Lives, fits: Sequence[Fit], chosen: Fit | None, unit: str, is_cost: bool) -> Report:
    between_looks = found_failed(lives)
    counts = (
        Figure("Records" if is_cost else "Failed or finished", rounded(lives.failures)),
        *[Figure("Of those, between inspections", rounded(between_looks))] * bool(between_looks),
        Figure("Still running, or taken off sound", rounded(lives.count.sum() - lives.failures)),
    )
    if chosen is None:
        return Report(why_no_fit(lives), counts)
    ages, surviving = turnbull(lives) if between_looks else kaplan_meier(lives)
    shown = np.unique(np.linspace(0, len(ages) - 1, 600).astype(int))
    first, last = float(lives.entry.min()), float(lives.time.max())
    grid = np.unique(np.append(np.linspace(first, last, 150), first + (last - first) * np.geomspace(1e-5, 0.01, 20)))
    records = Series(
        "The records",
        [first, *ages[shown], last],
        100 * np.array([1, *surviving[shown], surviving[-1]]),
        "steps",
    )
    curves = (
        Series(
            FAMILIES[fit.family],
            grid,
            100 * np.exp(fit.lifetime.log_surviving(grid) - fit.lifetime.log_surviving(first)),
        )
        for fit in fits
    )
    x_label = "Cost" if is_cost else f"Age or duration ({unit})"
    plot = Plot(
        "The fits beside the records",
        x_label,
        "Dearer than this (%)" if is_cost else "Lasting this long (%)",
        (records, *curves),
    )
    rows = [
        (
            FAMILIES[fit.family],
            _number(fit.mean.value),
            _interval(fit.mean),
            *((None, None) if fit.family == "exponential" else (fit.shape.value, _interval(fit.shape))),
            fit.scale.value,
            fit.log_likelihood,
            fit.aic - fits[0].aic,
        )
        for fit in fits
    ]
    headings = (
        "Pattern",
        "Mean",
        "95% interval",
        "Shape",
        "Its interval",
        "Scale",
        "Log-likelihood",
        "Worse than the best (under 2 is a tie)",
    )
    rivals = [FAMILIES[fit.family] for fit in fits if fit is not chosen and fit.aic < chosen.aic + 2]
    advice = sentence(chosen, unit) + f" Fitting about as well or better: {', '.join(rivals)}." * bool(rivals)
    warnings = doubts(lives, chosen) + (f"Some patterns are left out. {why_no_fit(lives)}",) * (
        len(fits) < len(FAMILIES)
    )
    return Report(
        advice,
        counts,
        (plot,),
        (table_of_rows("Fits, best first", headings, rows, list(fits).index(chosen)),),
        warnings,
    )
