"""Estimates as the text of cells."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from core.basics.errors import InputError
from core.basics.numbers import short_text, tidy
from core.basics.units import rounded
from core.maths.lifetimes import check_shape
from core.modelling.model import AnyModel
from core.modelling.parameters import LARGEST, Level, Parameter
from core.records.demand_fit import DemandFit
from core.records.life_fit import Fit, Range

OPERATING_HOURS = "operating hours"


@dataclass(frozen=True)
class Filling:
    item: str
    base: str
    texts: Mapping[str, str]
    warnings: tuple[str, ...] = ()
    range_words: str = ""


def _range_words(mean: Range, unit: str) -> str:
    """With the estimate itself, so that it stays true if the officer later types over that."""
    low = rounded(mean.low or 0)
    ends = f"above {low}" if mean.high is None else f"between {low} and {rounded(mean.high)}"
    return f"{rounded(mean.value or 0)} {unit}".strip() + f", and with 95% confidence {ends}"


def life_filling(
    declared: Parameter, choices: Mapping[str, object], item: str, fit: Fit, unit: str, warnings: tuple[str, ...]
) -> Filling:
    """Raises InputError if no tab could use the fit."""
    source = declared.records
    assert source
    if fit.mean.value is None or fit.mean.value > LARGEST:
        raise InputError("The fitted mean is too large to use. Choose another pattern, or gather more failures.")
    texts = {declared.name: f"{short_text(fit.mean.value)} {unit}".strip()}
    if unit == OPERATING_HOURS:  # only a stated use turns these into calendar time
        texts = {declared.name: "", "mtbf": short_text(fit.mean.value)}
    if source.pattern and (not source.pattern_when or choices.get(source.pattern_when[0]) == source.pattern_when[1]):
        check_shape(fit.family, fit.shape.value or 1, source.shape)
        texts |= {
            source.pattern: fit.family,
            source.shape: "" if fit.family == "exponential" else short_text(fit.shape.value or 1),
        }
    return Filling(item, "", texts, warnings, _range_words(fit.mean, unit))


def _lumpiness(fit: DemandFit) -> float:
    """A variance that chance alone could give is no evidence of bunches."""
    return (fit.variance_to_mean or 1) if fit.is_lumpy else 1


def demand_fillings(model: AnyModel, declared: Parameter, fits: Sequence[DemandFit], unit: str) -> list[Filling]:
    source = declared.records
    assert source and declared.quantity
    sums: dict[str, list[float]] = {}
    for fit in fits:
        total = sums.setdefault(tidy(fit.item), [0, 0])
        total[0], total[1] = total[0] + (fit.mean or 0), total[1] + (fit.mean or 0) * _lumpiness(fit)
    fillings = []
    for fit in fits:
        ratio, warnings = _lumpiness(fit), fit.warnings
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
