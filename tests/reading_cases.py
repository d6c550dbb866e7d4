"""Small made-up files, each of a kind that is easy to misread, with what a person reads in them."""

from pathlib import Path

FOLDER = Path(__file__).parent / "data" / "reading"

# The inputs of each row at a base. None stands for a row that is an error.
LISTS = {
    "line-number-beside-nsn.csv": ("item", ["1650-00-111-2222"] * 2 + ["1680-00-333-4444"] * 2),
    "item-heading-unknown.csv": ("item", ["Pump", "Servo"]),
    "merged-item-cells.xlsx": ("unit_cost", [9000, 9000, 17000, 17000]),
    "days-named-above-header.xlsx": ("depot_repair_time", [45 / 365]),
    "column-per-base.csv": ("demand_rate", [20, 10]),
    "na-and-unneeded-times.csv": ("unit_cost", [9000, None, 500, 500]),
    "true-number.xlsx": ("demand_rate", [6, 3, 1.125]),
    "text-other-column.xlsx": ("unit_cost", [41000, 41000, None]),
    "percent-mixed.xlsx": ("base_repair_fraction", [0.2, 0.2, 0.4]),
    "format-days.xlsx": ("base_repair_time", [5 / 365] * 3),
    "formula-without-value.xlsx": ("on_hand", [None]),
    "filtered-row.xlsx": ("demand_rate", [6, 3, 20]),
    "ids.xlsx": ("item", ["123456789012345000"] * 2 + ["0000 00 001 2345"]),
    "other-sheet-stray.xlsx": ("demand_rate", [6, 3, 20]),
    "html-table.xls": ("demand_rate", [20]),
    "fixed-width.txt": ("demand_rate", [20]),
}
# The mean demand of each item, with its base if there is one, and the period.
HISTORIES = {
    "blank-corner-merges-items.csv": ({"Pump": 2, "Servo": 11}, "month"),
    "quantity-heading-unknown.csv": ({"A": 30}, "month"),
    "weeks-yyyyww.csv": ({"A": 2}, "week"),
    "merged-base-cells.xlsx": ({"A North": 2, "B North": 1, "A South": 5, "B South": 9}, "month"),
    "demand-subtotal-rows.csv": ({"A": 8 / 3, "B": 8 / 3}, "month"),
    "dash-for-zero.csv": ({"A": 1}, "month"),
    "issues-negative-receipts-positive.csv": ({"100200": 3}, "month"),
    "sap-headings.csv": ({"100200 1000": 3}, "month"),
    "sap-trailing-minus.txt": ({"100200": 2}, "month"),  # 2, 4, and none in March
}
# The day on which the records end, the exponential mean, and its unit.
LIVES = {
    "repair-time-beats-dates.csv": ("", 200, "day"),
    "hour-meter-read-as-dates.csv": ("", 1000, "hour"),
    "two-digit-year-1965.csv": ("", 14707, "day"),
    "removal-after-as-of.csv": ("2023-12-31", 828, "day"),
}
