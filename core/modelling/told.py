"""What the user is told, read back as numbers, and spans as people say them."""

from core.basics.units import DAYS_IN, Units, counted, plain_time_unit
from core.modelling.model import Answer


def number(answer: Answer, name: str) -> float:
    """One of an answer's values, which must be a number."""
    value = answer.values[name]
    assert isinstance(value, int | float), name
    return value


def plain_span(span: float, units: Units) -> str:
    """Such as 23 days for 0.063 years."""
    unit = plain_time_unit(span, units.time)
    return counted(span * DAYS_IN[units.time] / DAYS_IN[unit], unit)
