"""Short ways into the product, for tests."""

import csv
import io
import math
from contextlib import redirect_stderr, redirect_stdout

import numpy as np
from scipy import stats

from core.basics.progress import silent
from core.cases.reader import CaseReader
from core.checks.playing_out import play_out
from core.checks.verdict import Verdict
from core.data.typed import typed_data
from core.modelling.performance import overall
from core.models import MODELS
from core.results.answers import full_answers
from core.results.solved import solved_of
from core.results.solving import solve_data
from main import main


def typed(name, example=0, rows=None, **fields):
    """One of a model's examples as a data set, with other rows or some inputs changed."""
    model = MODELS[name]
    start = model.examples[example].rows
    shared = {
        key: text
        for key, text in start[0].items()
        if key in model.parameters and model.parameters[key].level >= model.level
    }
    table = [shared | row for row in rows] if rows else start
    time_unit = fields.pop("time_unit", "")
    return typed_data(
        model, "Test", [{key: str(cell) for key, cell in {**row, **fields}.items()} for row in table], time_unit
    )


def solved_data(name, data, item=None, progress=silent):
    return solved_of(solve_data(CaseReader(MODELS[name], data), progress=progress), item, progress)


def solved(name, example=0, rows=None, **fields):
    """Solved as a tab solves it."""
    return solved_data(name, typed(name, example, rows, **fields))


def values(name, example=0, rows=None, **fields):
    result = solved(name, example, rows, **fields)
    return full_answers(result.model, result.solutions[0], result.units)[0].values


def table(report, title):
    found = next(each for each in report.tables if each.title == title)
    return {column.label: [column.cell(row) for row in range(found.row_count)] for column in found.columns}


def run(*arguments):
    """A command's exit code, its rows and its remarks."""
    out, errors = io.TextIOWrapper(io.BytesIO(), encoding="utf-8"), io.StringIO()
    with redirect_stdout(out), redirect_stderr(errors):
        try:
            code = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            code = stop.code
    out.flush()
    return code, list(csv.DictReader(io.StringIO(out.buffer.getvalue().decode(), newline=""))), errors.getvalue()


def write_rows(path, rows, **layout):
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(name for row in rows for name in row)), **layout)
        writer.writeheader()
        writer.writerows(rows)
    return path


def between(random, low, high):
    """Evenly on a log scale."""
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def scipy_life(family, mean, shape):
    if family == "exponential":
        return stats.expon(scale=mean)
    if family == "gamma":
        return stats.gamma(shape, scale=mean / shape)
    if family == "weibull":
        return stats.weibull_min(shape, scale=mean / math.gamma(1 + 1 / shape))
    return stats.lognorm(shape, scale=mean * math.exp(-(shape**2) / 2))


def random_pattern(random):
    family = str(random.choice(["exponential", "gamma", "weibull", "lognormal"]))
    return family, between(random, 0.15, 1.3) if family == "lognormal" else between(random, 0.7, 6)


def scenarios(result):
    """The worlds in which a solved case's printed advice is played out."""
    solution = result.solutions[0]
    return result.model.scenarios(solution, result.model.answers(solution, result.units))


def verdict_on(result, printed=None, seed=1):
    """The simulation's verdict on a solved case, with other answers in place of the printed ones if given."""
    solution = result.solutions[0]
    scenario = result.model.scenarios(solution, printed or result.model.answers(solution, result.units))[0]
    return Verdict(play_out(scenario, seed, silent, every_row=False))


def agrees_with_simulation(result):
    scenario = scenarios(result)[0]
    played, predicted = play_out(scenario, 4, silent), overall(scenario.predicted)
    return played.costs[-1].covers(predicted.cost, 1.7) and played.services[-1].covers(predicted.service, 1.7)
