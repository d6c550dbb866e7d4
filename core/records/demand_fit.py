"""Mean demand, lumpiness and trend for each item of a history."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy

from core.basics.numbers import tidy
from core.basics.report import Cell, Figure, Plot, Report, Series, Table, table_of_rows
from core.basics.units import counted, rounded
from core.files.export import keeping_type
from core.files.sheet import TrueNumber
from core.records.history import History

FEW_DEMANDS = 3
# Lumpiness is far from Poisson above this, if it is also beyond chance.
FAR_FROM_POISSON = 1.5


@dataclass(frozen=True)
class DemandFit:
    item: str
    base: str
    mean: float | None  # None: no period has a record
    variance_to_mean: float | None
    is_lumpy: bool
    observed: int
    missing: int
    warnings: tuple[str, ...]

    @property
    def name(self) -> str:
        return f"{self.item} {self.base}".strip()

    @property
    def distribution(self) -> str:
        return "negative-binomial" if self.is_lumpy else "poisson"

    @property
    def is_far_from_poisson(self) -> bool:
        return self.is_lumpy and (self.variance_to_mean or 1) > FAR_FROM_POISSON

    def sentence(self, unit: str) -> str:
        if self.mean is None:
            return "No period has a record."
        text = f"Demand is {rounded(self.mean)} per {unit or 'period'}"
        if self.variance_to_mean is None:
            return f"{text}."
        kind = (
            "lumpier than chance (negative binomial)"
            if self.is_lumpy
            else "no lumpier than chance would make it (Poisson)"
        )
        return f"{text}, with a variance {rounded(self.variance_to_mean, 3)} times the mean: {kind}."


def fit_demands(history: History) -> list[DemandFit]:
    """Axes: item, period. With c the share of a period that is covered, mean m = sum(d) / sum(c), and the variance
    over the mean is sum((d - m c)^2 / c) / (n - 1) / m: with whole periods, the sample variance over the mean.
    """
    seen = ~np.isnan(history.demands)
    cover = seen * (1.0 if history.covered is None else history.covered)
    demands, counts, exposure = np.nan_to_num(history.demands), seen.sum(axis=1), np.maximum(cover.sum(axis=1), 1e-300)
    means = demands.sum(axis=1) / exposure
    times = (history.numbers - (cover @ history.numbers / exposure)[:, None]) * seen
    off = demands - means[:, None] * cover
    squares = (off**2 / np.where(seen, cover, 1)).sum(axis=1)
    spread = np.maximum((cover * times**2).sum(axis=1), 1e-300)
    ratios = squares / np.maximum(counts - 1, 1) / np.where(means > 0, means, 1)
    # Fisher's test of dispersion at 5%, and a straight line's t test at 1%.
    lumpy = scipy.special.chdtrc(np.maximum(counts - 1, 1), ratios * np.maximum(counts - 1, 0)) < 0.05
    slopes, freedom = (off * times).sum(axis=1) / spread, np.maximum(counts - 2, 1)
    explained = slopes**2 * spread
    clear = explained > scipy.special.stdtrit(freedom, 0.995) ** 2 * (squares - explained) / freedom
    trending = clear & (counts >= 6) & (np.abs(slopes) * np.ptp(times, axis=1) > 0.3 * means)
    active, fits = (demands > 0).sum(axis=1), []
    for row, (item, base) in enumerate(history.keys):
        warnings = []
        if trending[row]:
            warnings.append(
                f"Demand is clearly {'rising' if slopes[row] > 0 else 'falling'}, "
                "but the models take it to be steady. Use recent periods only."
            )
        if counts[row] and active[row] < FEW_DEMANDS:
            warnings.append(
                f"Demand came in only {counted(int(active[row]), 'period')}: too few to tell much."
                if active[row]
                else "There was no demand at all."
            )
        if history.returns[row]:
            warnings.append(
                f"{counted(history.returns[row], 'negative quantity', 'negative quantities')} (returns) "
                "counted as no demand."
            )
        has_ratio = counts[row] > 1 and means[row] > 0
        mean, ratio = float(means[row]) if counts[row] else None, float(ratios[row]) if has_ratio else None
        fits.append(
            DemandFit(
                item,
                base,
                mean,
                ratio,
                bool(lumpy[row]),
                int(counts[row]),
                int(seen.shape[1] - counts[row]),
                tuple(warnings),
            )
        )
    return fits


def _ungrouped(cell: str, decimal: str | None) -> str:
    """A kept price of 1.250 in a file of decimal commas must not be read back as one and a quarter."""
    if not decimal or isinstance(cell, TrueNumber):
        return cell
    group = "[.'\xa0 ]" if decimal == "," else "[,'\xa0 ]"
    grouped = re.fullmatch(rf"(\W{{0,2}})([1-9]\d{{0,2}}(?:{group}\d{{3}}){{1,2}})((?:[{decimal}]\d+)?\W{{0,2}})", cell)
    is_spaced_code = grouped and " " in grouped[2] and decimal not in cell  # such as the part number 123 456
    return grouped[1] + re.sub(group, "", grouped[2]) + grouped[3] if grouped and not is_spaced_code else cell


def demand_table(history: History, fits: Sequence[DemandFit]) -> Table:
    """The output of the command. Its columns are those that the models read."""
    has_bases, rows = any(fit.base for fit in fits), []
    for fit in fits:
        cells: dict[str, Cell] = {"item": fit.item, **({"base": fit.base} if has_bases else {})}
        rows.append(
            cells
            | {
                "status": "error" if fit.mean is None else "warning" if fit.warnings else "ok",
                "mean_demand": fit.mean,
                "variance_to_mean": fit.variance_to_mean,
                "demand_sd": (fit.mean * fit.variance_to_mean) ** 0.5 if fit.mean and fit.variance_to_mean else None,
                "demand_distribution": fit.distribution,
                "periods_observed": fit.observed,
                "periods_missing": fit.missing,
                "time_unit": history.unit,
                "advice": fit.sentence(history.unit),
                "message": fit.sentence("") if fit.mean is None else " ".join(fit.warnings),
            }
        )
        for heading, texts in history.facts.items():
            rows[-1][heading + " in file" * (heading in rows[-1])] = texts.get(tidy(fit.item))
    table = table_of_rows("Demand by item", list(rows[0]), [list(row.values()) for row in rows])
    own = len(table.columns) - len(history.facts)
    carried = (
        replace(
            each,
            values=keeping_type(
                [_ungrouped(str(cell or ""), history.decimal) for cell in each.values], history.decimal
            ),
        )
        for each in table.columns[own:]
    )
    return replace(table, columns=(*table.columns[:own], *carried))


def all_items_table(history: History, fits: Sequence[DemandFit]) -> Table:
    headings = ("Item", f"Demand per {history.unit or 'period'}", "Lumpiness", "Pattern", "Periods", "Missing", "Note")
    rows = [
        (
            fit.name,
            fit.mean,
            fit.variance_to_mean,
            fit.distribution,
            fit.observed,
            fit.missing,
            " ".join(fit.warnings),
        )
        for fit in fits
    ]
    return table_of_rows("Demand by item", headings, rows)


def demand_report(history: History, fit: DemandFit, row: int, everything: Table) -> Report:
    unit, places = history.unit or "period", history.numbers - history.numbers[0] + 1
    series = [
        Series("Demand", places, history.demands[row] / (1 if history.covered is None else history.covered), "bars")
    ]
    if fit.mean is not None:
        series.append(Series("Mean", [places[0], places[-1]], [fit.mean] * 2))
    x_label = f"{unit.capitalize()}, from {history.labels[0]} to {history.labels[1]}"
    figures = (
        Figure("Items", rounded(len(history.keys))),
        Figure("Periods with a record", rounded(fit.observed)),
        Figure("Missing", rounded(fit.missing)),
    )
    plot = Plot(f"Demand history {fit.item}".strip(), x_label, "Units", tuple(series))
    return Report(fit.sentence(history.unit), figures, (plot,), (everything,), fit.warnings)
