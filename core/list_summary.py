"""A solved parts list in short: totals, a search, and the report for the brief."""

from dataclasses import replace

import numpy as np

from core.basics.progress import Progress
from core.basics.report import Figure, Report, Table
from core.basics.units import counted, rounded
from core.files.parts_list import names_the_item
from core.lists import ListResult
from core.maths.arrays import Array
from core.modelling.parameters import Level
from core.single_case import report_of


class ListSummary:
    """Built on the worker thread, so that filtering and totals are instant in the window."""

    def __init__(self, result: ListResult, progress: Progress) -> None:
        self.result, model = result, result.inputs.model
        self.whole: Report | None = None  # where the list is one problem
        if model.level == Level.LIST and result.joint_solutions:
            self.whole = report_of(model, next(iter(result.joint_solutions.values())), result.units, progress)
        # On screen, a carried column that names the item belongs beside it.
        names = [name for name in result.naming_columns if names_the_item(name)][:1]
        first = ("item", *names)
        columns = sorted(result.table.columns, key=lambda column: column.name not in first)
        if any(column.name == "saving" for column in columns):
            columns.sort(key=lambda column: column.name not in (*first, "status", "base", "saving", "saving_rank"))
        if result.count("error"):  # the reason belongs where the numbers are missing
            columns.sort(key=lambda column: column.name not in (*first, "status", "message"))
        self.shown = Table(result.table.title, tuple(columns))
        self._statuses = np.array(result.column("status").values)
        searched = (result.column(name).values for name in (*result.naming_columns, "message"))
        self._texts = ["\t".join(filter(None, cells)).casefold() for cells in zip(*searched, strict=True)]
        self._amounts = {
            output: np.array(result.column(output.name).values, dtype=float)
            for output in result.outputs
            if output.totalled
        }

    def matching(self, text: str, status: str) -> Array:
        kept = self._statuses == status if status else np.ones(len(self._texts), dtype=bool)
        text = text.strip().casefold()
        return np.asarray(kept & [text in each for each in self._texts] if text else kept)

    def totals(self, kept: Array) -> tuple[Figure, ...]:
        units = self.result.units
        sums = {output: float(np.nansum(amounts[kept])) for output, amounts in self._amounts.items()}
        return tuple(
            Figure(
                replace(units, currency="").fill(output.label),
                units.money(total) if output.style == "money" else rounded(total),
            )
            for output, total in sums.items()
        )

    def counts(self) -> str:
        result = self.result
        errors, warnings = result.count("error"), result.count("warning")
        parts = [
            f"{result.table.row_count - errors:,} solved",
            *[f"{warnings:,} of them with a warning"] * (warnings > 0),
        ]
        parts += [f"{errors:,} not solved"] * (errors > 0)
        return f"{result.inputs.parts.name}: {counted(result.table.row_count, 'row')}, {', '.join(parts)}."

    def row_report(self, row: int, progress: Progress) -> Report:
        if self.whole:
            return replace(self.whole, advice="")
        result, rows = self.result, self.result.problems[row]
        model = result.inputs.model
        solution = result.joint_solutions.get(rows[0]) or model.solve(result.inputs.cases(rows), progress)
        return replace(
            report_of(model, solution, result.units, progress), advice=str(result.column("advice").cell(row))
        )

    def report(self) -> Report:
        result = self.result
        columns = [column for column in self.shown.columns if column.name != "message"]
        table = Table("Results by item", tuple(columns[: min([column.name for column in columns].index("advice"), 9)]))
        messages = [str(message) for message in result.column("message").values if message]
        distinct = list(dict.fromkeys(messages))
        more = [f"And {len(distinct) - 10:,} more, which the exported list holds."] * (len(distinct) > 10)
        notes = (*filter(None, [result.inputs.filled_in_words(result.units)]), *distinct[:10], *more)
        advice = f"{result.headline} {self.counts()}".strip()
        if self.whole:
            return replace(self.whole, advice=advice, warnings=notes)
        return Report(advice, self.totals(self.matching("", "")), (), (table,), notes)
