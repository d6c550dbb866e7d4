"""What must hold for any model, now or added later."""

import math
import re

import numpy as np
import pytest

from core.basics.progress import Cancelled
from core.cases.faults import UnusableData
from core.data.typed import example_data
from core.manual.help_pages import model_page
from core.modelling.parameters import Role
from core.models import MODELS
from core.results.answers import full_answers
from core.results.examples import wrong_figures
from tests.support import between, solved, solved_data, typed

EXAMPLES = [(name, index) for name, model in MODELS.items() for index in range(len(model.examples))]


def numbers_of(name, example):
    case = solved(name, example).cases[0]
    return [each for each in MODELS[name].parameters.values() if each.quantity and each.is_used(vars(case))]


def assert_presentable(result):
    report = result.report
    texts = [report.advice, *report.warnings, *(figure.text for figure in report.figures)]
    texts += [
        column.text(row)
        for table in report.tables
        for column in table.columns
        for row in range(min(table.row_count, 60))
    ]
    assert not re.search(r"\b(nan|inf)\b", " ".join(texts))
    for answer in full_answers(result.model, result.solutions[0], result.units):
        numbers = {name: value for name, value in answer.values.items() if isinstance(value, float)}
        assert not any(math.isnan(value) for value in numbers.values())
        assert all(0 <= value < math.inf for name, value in numbers.items() if "cost" in name and "formula" not in name)
    assert all(len(series.x) == len(series.y) for plot in report.plots for series in plot.series)
    assert all(len(column.values) == table.row_count for table in report.tables for column in table.columns)


@pytest.mark.parametrize(("name", "index"), EXAMPLES)
def test_examples_give_their_known_figures(name, index):
    assert wrong_figures(MODELS[name], MODELS[name].examples[index]) == []


def test_a_wrong_figure_is_caught():
    model = MODELS["on-site-spares"]
    example = type(model.examples[0])("Wrong", model.examples[0].rows, {"expected_cost": "587.54"})
    assert len(wrong_figures(model, example)) == 1


@pytest.mark.parametrize("name", MODELS)
def test_impossible_input_names_its_field(name):
    for declared in numbers_of(name, 0):
        bad = [
            "-1",
            "nan",
            "many",
            "1e99",
            *["inf"] * (not declared.endless),
            *[""] * declared.required,
            *["1.5"] * declared.quantity.is_share,
        ]
        # Some inputs are read only beside another.
        beside = {"condemned_share": {"condemned_share": 0.1, "buy_lead_time": 1}, "parent": {"parent": "Gearbox"}}
        for text in bad + ["2.5"] * declared.quantity.is_whole:
            with pytest.raises(UnusableData) as caught:
                solved(name, **beside.get(declared.only_with, {}) | {declared.name: text})
            assert caught.value.faults[0].name == declared.name
            assert re.search("Enter|Type", caught.value.faults[0].reason)


def answered_or_refused(name, index, fields):
    try:
        assert_presentable(solved(name, index, **fields))
    except UnusableData as faults:
        assert all(fault.name in MODELS[name].parameters for fault in faults.faults)
    except Exception as error:
        raise AssertionError(f"{name} {index} {fields}") from error


@pytest.mark.parametrize(
    ("name", "index"), [each for each in EXAMPLES if each[1] in (0, len(MODELS[each[0]].examples) - 1)]
)
def test_each_extreme_value_is_answered_or_refused(name, index):
    for declared in numbers_of(name, index):
        for value in (0, 0.001, 1, 1_000_000):
            answered_or_refused(name, index, {declared.name: value})


@pytest.mark.parametrize("name", MODELS)
def test_random_mixes_of_odd_values_are_answered_or_refused(name):
    random = np.random.default_rng(5)
    for _ in range(40):
        index = int(random.integers(len(MODELS[name].examples)))
        fields = {}
        for declared in numbers_of(name, index):
            if declared.role == Role.INPUT and random.random() < 0.35:
                value = random.uniform() if declared.quantity.is_share else between(random, 1e-3, 300)
                fields[declared.name] = (
                    0 if random.random() < 0.2 else math.ceil(value) if declared.quantity.is_whole else value
                )
        answered_or_refused(name, index, fields)


@pytest.mark.parametrize("name", MODELS)
def test_work_can_be_cancelled(name):
    def cancel(share):
        raise Cancelled

    with pytest.raises(Cancelled):
        solved_data(name, typed(name), progress=cancel)


@pytest.mark.parametrize("name", MODELS)
def test_help_covers_the_question_limits_inputs_method_and_paper(name):
    page = model_page(MODELS[name])
    assert all(
        heading in page
        for heading in ("## When not to use it", "## Inputs and results", "## Method", "## Where we differ")
    )
    assert all(f"`{column}`" in page for column in MODELS[name].parameters)


@pytest.mark.parametrize("name", MODELS)
def test_a_tab_opens_on_a_made_up_example_with_a_currency_and_nothing_to_warn_of(name):
    result = solved_data(name, example_data(MODELS[name], MODELS[name].opening))
    assert (result.report.warnings, "$" in result.report.advice) == ((), True)
    assert "made up" in result.results.reader.joined.data.name
