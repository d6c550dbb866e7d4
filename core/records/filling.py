"""Estimates as text for a form, or as columns joined to a parts list by item."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from core.basics.errors import FileError, InputError
from core.basics.numbers import short_text, tidy
from core.basics.units import rounded
from core.files.headers import Match
from core.files.parts_list import CAUTION, PartsList
from core.maths.lifetimes import check_shape
from core.modelling.model import AnyModel
from core.modelling.parameters import LARGEST, Level, Parameter
from core.records.demand_fit import DemandFit
from core.records.life_fit import Fit


@dataclass(frozen=True)
class Filling:
    item: str
    base: str
    texts: Mapping[str, str]
    warnings: tuple[str, ...] = ()


def life_filling(
    declared: Parameter, form: Mapping[str, str], item: str, fit: Fit, unit: str, warnings: tuple[str, ...]
) -> Filling:
    """Raises InputError if no tab could use the fit."""
    source = declared.records
    assert source
    if fit.mean.value is None or fit.mean.value > LARGEST:
        raise InputError("The fitted mean is too large to use. Choose another pattern, or gather more failures.")
    texts = {declared.name: f"{short_text(fit.mean.value)} {unit}".strip()}
    if source.pattern and (not source.pattern_when or form.get(source.pattern_when[0]) == source.pattern_when[1]):
        check_shape(fit.family, fit.shape.value or 1, source.shape)
        texts |= {
            source.pattern: fit.family,
            source.shape: "" if fit.family == "exponential" else short_text(fit.shape.value or 1),
        }
    return Filling(item, "", texts, warnings)


def demand_fillings(model: AnyModel, declared: Parameter, fits: Sequence[DemandFit], unit: str) -> list[Filling]:
    source = declared.records
    assert source and declared.quantity
    sums: dict[str, list[float]] = {}
    for fit in fits:
        total = sums.setdefault(tidy(fit.item), [0, 0])
        total[0], total[1] = total[0] + (fit.mean or 0), total[1] + (fit.mean or 0) * (fit.variance_to_mean or 1)
    fillings = []
    for fit in fits:
        ratio, warnings = fit.variance_to_mean or 1, fit.warnings
        per = f" per {unit}" * bool(unit and declared.quantity.time_power)
        texts = {declared.name: "" if fit.mean is None else short_text(fit.mean) + per}
        if source.lumpiness:
            mean, variance = sums[tidy(fit.item)]
            shared = model.parameters[source.lumpiness].level > Level.ROW and mean
            texts[source.lumpiness] = short_text(max(1, variance / mean if shared else ratio))
        elif source.pattern:
            texts |= {
                source.pattern: fit.distribution,
                source.shape: short_text((ratio * (fit.mean or 0)) ** 0.5) * fit.is_lumpy,
            }
        elif fit.is_far_from_poisson:
            warnings += (
                f"This tab assumes Poisson demand, but the variance is {rounded(ratio, 3)} times the mean. "
                "It will stock too few.",
            )
        fillings.append(Filling(fit.item, fit.base, texts, warnings))
    return fillings


def _new_list(name: str, fillings: Sequence[Filling], with_bases: bool) -> PartsList:
    header = ("item", "base")[: 1 + with_bases]
    rows = tuple((each.item, each.base)[: len(header)] for each in fillings)
    return PartsList(name, header, rows, tuple(range(2, len(rows) + 2)), tuple(map(Match, header)), ".")


def joined(
    model: AnyModel, parts: PartsList | None, fillings: Sequence[Filling], name: str, split: bool
) -> tuple[PartsList, int]:
    """The list with the estimates in it, and how many rows got one. Without a list, the records make one.

    `split` is for an estimate, such as demand, that is a sum over bases and must not be given to each in full.
    """
    by_base = any(each.base for each in fillings)
    if by_base and "base" not in model.parameters:
        raise FileError("The records are by base, and this tab takes one row for each item. Remove their base column.")
    parts = parts or _new_list(name, fillings, by_base)
    places = parts.places
    if "item" not in places or (by_base and "base" not in places):
        raise FileError(
            "The parts list needs an item column, and a base column if the records have one, to join them by."
        )
    bases = parts.cells(places["base"]) if "base" in places else [""] * len(parts.rows)
    keys = [
        (tidy(item), tidy(base) * by_base) if tidy(base) != "depot" else None
        for item, base in zip(parts.cells(places["item"]), bases, strict=True)
    ]
    found = {(tidy(each.item), tidy(each.base)): each for each in fillings}
    matched = [found.get(key) if key else None for key in keys]
    used = [key for key in keys if key in found]
    if not used:
        raise FileError(
            "No item of the parts list is in the records. Check the stock numbers, "
            "or remove the list to start one from the records."
        )
    if split and model.level > Level.ROW and len(set(used)) < len(used):
        raise FileError(
            "The list has several bases for an item, but the records don't say at which base each demand "
            "was. Add a base column to them."
        )
    header, matches, rows = list(parts.header), list(parts.matches), [list(row) for row in parts.rows]
    cells = [{**each.texts, CAUTION.name: " ".join(each.warnings)} if each else {} for each in matched]
    for column in dict.fromkeys(column for texts in cells for column in texts):
        if column not in places:
            places[column] = len(header)
            for row in rows:  # any cells past the header stay past it, and so stay an error
                row[len(header) : len(header)] = [""] * (1 + max(0, len(header) - len(row)))
            header.append(column)
            matches.append(Match(column))
        for row, texts in zip(rows, cells, strict=True):
            if column in texts:
                row += [""] * (places[column] + 1 - len(row))
                row[places[column]] = texts[column]
    return replace(parts, header=tuple(header), rows=tuple(map(tuple, rows)), matches=tuple(matches)), len(used)
