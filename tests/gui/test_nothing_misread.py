"""Work that must not be lost, and figures that must not be misread."""

from dataclasses import replace

import numpy as np
import pytest
from pyqtgraph import BarGraphItem
from PySide6.QtCore import QLocale
from PySide6.QtGui import QPalette

from core.basics.progress import silent
from core.checks.what_if import outcome_of
from core.models import MODELS
from core.projects.project_file import load_project, save_project
from gui.plots.labels import along, label_places
from tests.gui.test_projects import needs_pdftotext, pdf_text
from tests.gui.test_what_if_and_brief import ask
from tests.support import write_rows


@pytest.mark.parametrize(
    ("answer", "on_disk", "in_window"),
    [("Cancel", "¥", 8), ("Reload", "¥", 7), ("Overwrite", "", 8), ("Save elsewhere...", "¥", 8)],
)
def test_another_windows_save_is_not_overwritten_unasked(user, tmp_path, answer, on_disk, in_window):
    path = tmp_path / "shared.rotable"
    user.type(depot_channels=7)
    user.will(path)
    user.press("Ctrl+S")
    save_project(path, replace(load_project(path), currency="¥"))
    user.type(depot_channels=8)
    user.will(answer, *[tmp_path / "mine"] * answer.startswith("Save"))
    user.press("Ctrl+S")
    user.open_tab("base-spares")
    assert "has changed on disk" in user.told[0]
    assert (load_project(path).currency, user.solved.cases[0].depot_channels) == (on_disk, in_window)
    assert (tmp_path / "mine.rotable").exists() == answer.startswith("Save")


@needs_pdftotext
@pytest.mark.parametrize(("locale", "group"), [("de_DE", "."), ("fr_FR", "\u202f")])
def test_numbers_are_shown_as_they_are_typed(user, tmp_path, locale, group):
    user.close()
    QLocale.setDefault(QLocale(locale))
    user.start()
    user.load_example("fleet-budget")
    spend = user.solved.solutions[0].plan.spend
    shown = next(figure.text for figure in user.result.report.figures if figure.label == "Spend")
    assert (
        shown
        == f"{spend:,.2f}".replace(",", "_").replace(".", ",").replace("_", group)
        == user.shown("Running total")[-1]
    )
    assert user.result.plots[0].canvas.axes["bottom"].tickStrings([250000.0], 1, 50000) == [f"250{group}000"]
    user.field("budget").editor.selectAll()
    user.field("budget").editor.insert(shown)
    user.type(target_availability="")
    ask(user, "Unit price", "x1,500")
    assert user.solved.cases[0].budget == spend
    dearer = outcome_of(user.solved, user.tab.shown.what_ifs[0], {}, silent).solved
    assert dearer.cases[0].unit_cost == 1.5 * user.solved.cases[0].unit_cost
    user.brief(tmp_path / "brief.pdf")
    assert " ".join(shown.split()) in pdf_text(tmp_path / "brief.pdf", page=1)


def test_a_currency_sign_becomes_the_projects_if_it_has_none(user, tmp_path):
    row = {"item": "A", "demand_rate": 5, "unit_cost": "£120", "ship_time": 0, "depot_repair_time": 0.1, "budget": 240}
    user.open_tab("fleet-budget")
    user.will(write_rows(tmp_path / "parts.csv", [row]), "Use this list")
    user.press("Ctrl+I")
    assert "for £240.00" in user.result.advice.text()
    user.type_in_grid(0, "unit_cost", "$100")
    assert user.window.document.project.currency == "£"


def test_a_sign_typed_in_a_field_counts_too(user):
    user.load_example("fleet-budget")
    user.type(budget="CHF 200,000")
    assert user.window.document.project.currency == "CHF"


def test_a_bad_field_can_be_read_in_the_dark(user):
    user.window.actions_named["Dark"].trigger()
    user.type(depot_channels="many")
    palette = user.field("depot_channels").editor.palette()
    ink, ground = (palette.color(role).lightness() for role in (QPalette.ColorRole.Text, QPalette.ColorRole.Base))
    user.window.actions_named["As the system"].trigger()
    assert ink - ground > 120


def test_labels_keep_clear_of_lines_and_of_each_other():
    line, marks, size = along(np.array([[0, 0], [400, 300]])), np.array([[200, 150], [212, 159]]), np.array([70, 12])
    first, second = label_places(marks, [size, size], line, np.array([400, 300]))
    assert (np.abs(first - second) >= size).any()
    assert all((np.abs(line - centre) > size / 2).any(axis=1).all() for centre in (first, second))


@pytest.mark.parametrize("name", MODELS)
def test_the_main_plots_mark_has_room_for_its_label(user, name):
    user.open_tab(name)
    texts = [item for item in user.result.plots[0].canvas.item.items if hasattr(item, "toPlainText")]
    assert any(text.isVisible() for text in texts)


def test_a_label_keeps_clear_of_the_bars(user):
    user.open_tab("repair-shop")
    items = user.result.plots[1].canvas.item.items
    (label,) = (item for item in items if hasattr(item, "toPlainText"))
    bars = next(item for item in items if isinstance(item, BarGraphItem))
    assert (label.toPlainText(), label.isVisible()) == ("Repair from here", True)
    letters = label.sceneBoundingRect().adjusted(4, 4, -4, -4)  # less the margin around the text
    assert not bars.mapToScene(bars.shape()).intersects(letters)


def test_a_label_with_only_bars_around_it_is_still_shown():
    room = np.array([400, 300])
    (place,) = label_places(
        np.array([[200, 150]]), [np.array([70, 12])], np.zeros((0, 2)), room, np.array([[[0, 0], room]])
    )
    assert place.tolist() == [200, 167]


def test_a_budget_or_a_target_is_asked_for_and_either_will_do(user):
    def give_a_target(dialog):
        assert dialog.remaining.text() == "Still needed: Budget or Target availability."
        user.fill(dialog.values, target_availability="90%")
        user.click("Done", dialog)

    def hints():
        return [user.field(name).editor.placeholderText() for name in ("budget", "target_availability")]

    user.open_tab("fleet-budget")
    user.type(budget="")
    assert hints() == ["one of these two"] * 2
    user.will(give_a_target)
    user.click("Enter what is missing...")
    user.settle()
    assert (hints(), user.solved.cases[0].target_availability) == (["", "none"], 0.9)


def test_a_worked_out_rate_shows_its_unit_once(user):
    user.type(depot_repair_time="10 days")
    rate = user.field("depot_repair_rate")
    assert (rate.editor.placeholderText(), rate.unit.text()) == ("3.04", "per month")


def test_a_column_that_few_rows_fill_is_wide_enough_for_them(user):
    user.menu("Open the example project")
    user.open_tab("fleet-budget")
    view = user.result.tables.view
    place = [column.label for column in view.rows.table.columns].index("Part of")
    widest = max(map(view.fontMetrics().horizontalAdvance, user.shown("Part of")))
    assert view.columnWidth(place) > widest + 8 > 80
