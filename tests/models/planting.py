"""Errors planted in what a model prints."""

from dataclasses import replace


def printed_with(result, **values):
    """A solved case's answers, with other values in the first."""
    first, *others = result.model.answers(result.solutions[0], result.units)
    return [replace(first, values={**first.values, **values}), *others]
