import json
import re
from pathlib import Path

import pytest

from core.basics.errors import FileError
from core.basics.progress import silent
from core.basics.units import counted
from core.cases.reader import CaseReader
from core.checks.what_if import outcomes_of
from core.models import MODELS
from core.projects.example_project import example_project
from core.projects.project_file import load_project, save_project
from core.results.solved import solved_of
from core.results.solving import solve_data
from tests.support import run

DATA = Path(__file__).parents[1] / "data"
FORMAT_1, FORMAT_2, EVERY_TAB = (
    DATA / "format-1.rotable",
    DATA / "format-2.rotable",
    DATA / "release-1.0" / "every-tab.rotable",
)


def results(project, name, data=None):
    return solve_data(CaseReader(MODELS[name], data or project.data_of(MODELS[name])), project.currency)


def test_format_1_opens_whole():
    project = load_project(FORMAT_1)
    case, tab = project.data_sets["Spares on site: typed case"], project.tabs["on-site-spares"]
    typed = results(project, "on-site-spares", case)
    assert (project.currency, typed.column("item").values, tab.what_ifs[0].name) == (
        "€",
        ["Made-up seal"],
        "Short interval",
    )
    assert typed.problems[0].cases[0].surplus_cost == 1250
    assert results(project, "on-site-spares").column("spares").values == [6, 1]
    assert not any(results(project, name).faults for name in MODELS)


def as_it_was_worded(advice):
    """The count rule's sentence was corrected. Its figures are the same."""
    found = re.fullmatch(
        r"Repair in batches of (\S+)\. Every (\S+) issues.*about (\S+)\).*expect (.*) and (.*)", advice
    )
    if not found:
        return advice
    batch, cycle, buy = (int(text.replace(",", "")) for text in found.groups()[:3])
    batches = counted((cycle - buy) / batch, "batch", "batches")
    return f"Repair in batches of {batch}, and buy {buy} new for every {batches}: {found[4]}, {found[5]}"


@pytest.mark.parametrize("name", MODELS)
def test_each_list_case_and_pinned_case_of_format_1_gives_the_advice_that_it_gave(name, tmp_path):
    released = json.loads(EVERY_TAB.with_name("every-tab-advice.json").read_text())[name]
    save_project(tmp_path / "again.rotable", load_project(EVERY_TAB))
    for project in map(load_project, (EVERY_TAB, tmp_path / "again.rotable")):

        def advice(data=None, project=project):
            return list(map(as_it_was_worded, results(project, name, data).column("advice").values))

        assert advice() == released["list"]
        assert advice(project.data_sets[f"{MODELS[name].title}: typed case"]) == released["case"]
        pinned = {each.name: advice(project.data_sets[each.other_data]) for each in project.tabs[name].what_ifs}
        assert pinned == released["pinned"]
    assert [as_it_was_worded(row["advice"]) for row in run("solve", name, EVERY_TAB)[1]] == released["list"]


def test_format_2_opens_whole():
    project = load_project(FORMAT_2)
    assert results(project, "fleet-budget").column("list_availability").cell(0) == pytest.approx(0.73817, abs=5e-6)
    assert project.data_of(MODELS["order-timing"]) is project.data_of(MODELS["fleet-budget"])
    assert not results(project, "order-timing").faults
    tab, base = project.tabs["fleet-budget"], solved_of(results(project, "fleet-budget"))
    reached = [each.solved.solutions[0].plan.availability for each in outcomes_of(base, tab.what_ifs, {}, silent)]
    assert reached[:2] == pytest.approx([0.35286, 0.81202], abs=5e-6)
    assert (tab.brief_title, project.cover.unit, tab.what_ifs[2].in_brief) == ("Spares bid", "No. 9 Squadron", False)


def test_a_project_comes_back_equal(tmp_path):
    save_project(tmp_path / "p", example_project())
    assert load_project(tmp_path / "p") == example_project()


@pytest.mark.parametrize("name", MODELS)
def test_the_example_projects_one_data_set_solves_on_every_tab(name):
    result = results(project := example_project(), name)
    assert (len(project.data_sets), result.count("error"), len(set(result.column("item").values))) == (1, 0, 252)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda text: text[:900], "damaged"),
        (lambda text: text.replace('"version": 1', '"version": 3'), "newer Rotable"),
        (lambda text: text.replace('"periods": "30"', '"colour": "30"'), '"colour" is not an input'),
        (lambda text: "[1]", "not a Rotable project"),
        (lambda text: "[" * 100_000, "damaged"),
    ],
)
def test_a_damaged_or_newer_file_is_refused_and_left_alone(change, reason, tmp_path):
    content = change(FORMAT_1.read_text(encoding="utf-8")).encode()
    (tmp_path / "p").write_bytes(content)
    with pytest.raises(FileError, match=reason):
        load_project(tmp_path / "p")
    assert (tmp_path / "p").read_bytes() == content


@pytest.mark.parametrize("path", [FORMAT_1, FORMAT_2])
def test_a_value_of_the_wrong_kind_anywhere_is_refused(path, tmp_path):
    data = json.loads(path.read_bytes())

    def places(node):
        for key in list(node if isinstance(node, dict) else range(min(len(node), 3))):
            yield node, key
            if isinstance(node[key], dict | list):
                yield from places(node[key])

    for node, key in places(data):
        kept, node[key] = node[key], 2.5
        (tmp_path / "p").write_text(json.dumps(data))
        with pytest.raises(FileError):
            load_project(tmp_path / "p")
        node[key] = kept


def test_a_depot_row_carries_its_items_name():
    assert results(example_project(), "fleet-budget").column("Name").values[:4] == ["Hydraulic pump"] * 4
