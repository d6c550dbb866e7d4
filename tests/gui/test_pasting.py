"""Pasted rows must mean what they would in an imported file."""

import pytest
from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QApplication

from tests.support import write_rows

PUMP = {"NSN": "A", "Price": "500", "Price unit": "10", "TAT": "2", "TAT unit": "weeks", "demand_rate": 5}


def open_pump(user, tmp_path, **cells):
    user.open_tab("fleet-budget")
    user.will(write_rows(tmp_path / "parts.csv", [PUMP | {"ship_time": 0, "budget": 900} | cells]), "Use this list")
    user.press("Ctrl+I")
    user.open_view("Data")
    user.activate(user.window)


def paste(user, text, row=1, place=0):
    QApplication.clipboard().setText(text.replace("|", "\t"))
    user.click_cell(user.grid, row, place)
    user.press("Ctrl+V")


@pytest.mark.parametrize(
    ("text", "price", "said"),
    [
        ("B|1200|100|3|weeks|5|0", 12, "divided by"),
        ("NSN|Price|Per|TAT (weeks)|demand_rate|ship_time\nB|1200|100|3|5|0", 12, "divided by"),
        ("NSN|Price per 100|TAT (weeks)|demand_rate|ship_time\nB|1200|3|5|0", 12, "multiplied by 0.01"),
        ("NSN|Price ($000)|TAT|Unit|demand_rate|ship_time\nB|1.2|21|days|5|0", 1200, "multiplied by 1,000"),
    ],
)
def test_price_units_scales_and_time_units_count_once(user, tmp_path, text, price, said):
    open_pump(user, tmp_path)
    for _ in range(2):
        paste(user, text)
        assert [case.unit_cost for case in user.solved.cases] == [50, price]
        assert [365 * case.depot_repair_time for case in user.solved.cases] == pytest.approx([14, 21])
        assert said in user.tab.form.hint.text()


def test_a_scaled_heading_is_known_beside_only_one_other(user, tmp_path):
    open_pump(user, tmp_path)
    paste(user, "NSN|Price per 100\nA|700", row=0)
    assert [case.unit_cost for case in user.solved.cases] == [7]


@pytest.mark.parametrize("price", ["1125|1000", "112,5|100", "112.5|100"])
@pytest.mark.parametrize("headings", ["", "NSN|Price|Price unit\n"])
def test_a_divided_price_is_not_read_as_thousands(user, tmp_path, price, headings):
    user.close()
    QLocale.setDefault(QLocale("de_DE"))
    user.start()
    open_pump(user, tmp_path)
    paste(user, f"{headings}A|{price}", row=0)
    assert user.solved.cases[0].unit_cost == 1.125


@pytest.mark.parametrize("text", ["B|€12", "NSN|Price (EUR)\nB|12", "NSN|Price|Currency\nB|12|EUR"])
@pytest.mark.parametrize("price", ["$500", "500"])
def test_another_currency_is_refused(user, tmp_path, text, price):
    open_pump(user, tmp_path, Price=price)
    user.type(budget="$900")
    paste(user, text)
    assert ("more than one currency" in user.told[0], len(user.grid.table.rows)) == (True, 1)


def test_the_same_currency_is_taken_and_so_is_another_that_replaces_all(user, tmp_path):
    open_pump(user, tmp_path, Price="$500")
    paste(user, "B|USD 12|1|3|weeks|5|0")
    assert [case.unit_cost for case in user.solved.cases] == [50, 12]
    user.type(budget=900)
    paste(user, "€40\n€10", row=0, place=1)
    assert ([case.unit_cost for case in user.solved.cases], user.told) == ([40, 10], [])
