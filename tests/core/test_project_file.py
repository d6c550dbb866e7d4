import json
from pathlib import Path

import pytest

from core.basics.errors import FileError
from core.basics.progress import silent
from core.basics.units import Units
from core.list_inputs import ListInputs, fills_of, settled_by
from core.lists import solve_list
from core.models import MODELS
from core.projects.example_project import example_project
from core.projects.project_file import load_project, save_project
from core.single_case import solve_entry

FORMAT_1 = Path(__file__).parents[1] / "data" / "format-1.rotable"


def solved_list(project, name):
    model, state = MODELS[name], project.tabs[name]
    fills = fills_of(model, state.entry, settled_by(model, state.parts))
    return solve_list(
        ListInputs(model, state.parts, fills, state.entry.time_unit), Units(state.entry.time_unit), silent
    )


def test_format_1_opens_whole():
    project = load_project(FORMAT_1, ".")
    tab = project.tabs["on-site-spares"]
    assert (project.currency, tab.entry.fields["item"], tab.pinned[0].name) == ("€", "Made-up seal", "Short interval")
    assert solved_list(project, "on-site-spares").column("spares").values == (6, 1)
    assert all(solve_entry(MODELS[name], state.entry).report.advice for name, state in project.tabs.items())


def test_a_field_means_the_same_on_a_computer_with_decimal_commas():
    entry = load_project(FORMAT_1, ",").tabs["on-site-spares"].entry
    assert solve_entry(MODELS["on-site-spares"], entry, decimal=",").cases[0].surplus_cost == 1250


def test_a_project_comes_back_equal(tmp_path):
    save_project(tmp_path / "p", example_project(), ".")
    assert load_project(tmp_path / "p", ".") == example_project()


@pytest.mark.parametrize("name", MODELS)
def test_the_example_project_solves_without_errors(name):
    result = solved_list(example_project(), name)
    assert (result.count("error"), len(set(result.column("item").values))) == (0, 240)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda text: text[:900], "damaged"),
        (lambda text: text.replace('"version": 1', '"version": 2'), "newer Rotable"),
        (lambda text: text.replace('"periods": "30"', '"colour": "30"'), '"colour" is not an input'),
        (lambda text: "[1]", "not a Rotable project"),
        (lambda text: "[" * 100_000, "damaged"),
    ],
)
def test_a_damaged_or_newer_file_is_refused_and_left_alone(change, reason, tmp_path):
    content = change(FORMAT_1.read_text(encoding="utf-8")).encode()
    (tmp_path / "p").write_bytes(content)
    with pytest.raises(FileError, match=reason):
        load_project(tmp_path / "p", ".")
    assert (tmp_path / "p").read_bytes() == content


def test_a_value_of_the_wrong_kind_anywhere_is_refused(tmp_path):
    data = json.loads(FORMAT_1.read_bytes())

    def places(node):
        for key in list(node if isinstance(node, dict) else range(len(node))):
            yield node, key
            if isinstance(node[key], dict | list):
                yield from places(node[key])

    for node, key in places(data):
        kept, node[key] = node[key], 2.5
        (tmp_path / "p").write_text(json.dumps(data))
        with pytest.raises(FileError):
            load_project(tmp_path / "p", ".")
        node[key] = kept


def test_a_depot_row_carries_its_items_name():
    assert solved_list(example_project(), "fleet-budget").column("Name").values[:4] == ("Hydraulic pump",) * 4
