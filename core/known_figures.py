"""Checking a model's examples against their known figures."""

from core.inputs import entry_of
from core.modelling.model import AnyModel, Example
from core.single_case import solve_entry


def wrong_figures(model: AnyModel, example: Example) -> list[str]:
    """Each figure must round to the known one."""
    solved = solve_entry(model, entry_of(model, example))
    values = model.answers(solved.solution, solved.units)[0].values
    return [
        f"{example.title}: {name} is {values[name]}, not {known}"
        for name, known in example.known.items()
        if f"{values[name]:.{len(known.partition('.')[2])}f}" != known
    ]
