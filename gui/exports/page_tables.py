"""A table on pages: never cut, with its header on each, and with stock numbers and figures on one line."""

import re
from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from core.basics.progress import Progress, step
from core.basics.report import Column, Table
from gui.exports.pages import HEAD_GROUND, LEFT, MUTED, RIGHT, WIDTH, Lettering, Pages, draw_rule

_TITLE = Lettering(12, True)
_PAD, _LONGEST_TEXT, _LEAST_WRAPPED = 4, 1500, 110
_NAMING = ("Item", "Name", "Part of", "Site", "Base")
_FIGURE = re.compile(r"\W?[\d.,]+( |%|$)")


class _Laid:
    """A column's texts, and the widths that it needs and would like."""

    def __init__(self, column: Column, size: int) -> None:
        self.label, self.texts = (
            column.label[:80],
            [column.text(row)[:_LONGEST_TEXT] for row in range(len(column.values))],
        )
        longest = sorted(set(self.texts), key=len)[-30:]
        words = sum(isinstance(cell, str) and not _FIGURE.match(cell) for cell in column.values[:50] if cell)
        is_text = column.label in _NAMING or 2 * words > sum(map(bool, self.texts[:50]))
        self.side = LEFT if is_text else RIGHT
        heading = max(map(Lettering(size, True).width, self.label.split()), default=0)
        body = max(map(Lettering(size).width, longest), default=0)
        self.wanted = max(heading, body) + 2 * _PAD + 1
        may_wrap = body > 190 or (is_text and column.label != "Item" and any(" " in text for text in longest))
        self.least = max(min(heading, 150), min(body, _LEAST_WRAPPED) if may_wrap else body) + 2 * _PAD + 1


def _widths(columns: Sequence[_Laid]) -> list[float]:
    least, wanted = sum(each.least for each in columns), sum(each.wanted for each in columns)
    if wanted <= WIDTH:
        return [each.wanted + min(24, (WIDTH - wanted) / len(columns)) for each in columns]
    share = max(0, WIDTH - least) / ((wanted - least) or 1)
    return [each.least + share * (each.wanted - each.least) for each in columns]


def _parts(columns: Sequence[_Laid]) -> list[list[_Laid]]:
    """A table too wide for the page comes in parts, each with what names a row."""
    naming = max([1, *(place + 1 for place, each in enumerate(columns[:4]) if each.label in _NAMING)])
    parts = [list(columns[:naming])]
    for column in columns[naming:]:
        if len(parts[-1]) > naming and sum(each.least for each in (*parts[-1], column)) > WIDTH:
            parts.append(list(columns[:naming]))
        parts[-1].append(column)
    return parts


def _draw_row(
    texts: Sequence[str],
    columns: Sequence[_Laid],
    widths: Sequence[float],
    lettering: Lettering,
    box: QRectF,
    painter: QPainter,
) -> None:
    if lettering.is_bold:
        painter.fillRect(box, QColor(HEAD_GROUND))
    left = 0.0
    for text, column, width in zip(texts, columns, widths, strict=True):
        if text:
            lettering.draw(
                painter, text, QRectF(left + _PAD, box.top() + 2, width - 2 * _PAD, box.height() - 4), column.side
            )
        left += width
    draw_rule(painter, 0, box.width(), box.bottom())


def _add_part(pages: Pages, title: str, columns: Sequence[_Laid], size: int, progress: Progress) -> None:
    widths, body, bold, count = _widths(columns), Lettering(size), Lettering(size, True), len(columns[0].texts)
    wrapping = [place for place, (each, width) in enumerate(zip(columns, widths, strict=True)) if each.wanted > width]

    def add(texts: Sequence[str], lettering: Lettering, height: float) -> None:
        pages.add(partial(_draw_row, texts, columns, widths, lettering, QRectF(0, pages.y, sum(widths), height + 4)))
        pages.y += height + 4

    def begin(text: str) -> None:
        pages.write(text, _TITLE)
        labels = [each.label for each in columns]
        add(
            labels, bold, max(bold.height(label, width - 2 * _PAD) for label, width in zip(labels, widths, strict=True))
        )

    pages.need(60 + (body.line + 4) * min(count, 4))
    begin(title)
    for row in range(count):
        texts = [each.texts[row] for each in columns]
        height = max((body.height(texts[place], widths[place] - 2 * _PAD) for place in wrapping), default=body.line)
        if height + 4 > pages.room:
            progress(row / count)
            pages.turn()
            begin(f"{title}, continued")
        add(texts, body, min(height, pages.room - 4))
    pages.y += 14


def add_table(pages: Pages, table: Table, progress: Progress) -> None:
    if not table.row_count:
        pages.write(f"{table.title}: nothing.", Lettering(11), after=12)
        return
    for size in (10, 8):
        columns = [_Laid(column, size) for column in table.columns]
        if sum(each.least for each in columns) <= WIDTH:
            break
    if table.caption:
        pages.need(150)
        pages.write(table.caption, Lettering(10, colour=MUTED))
    parts = _parts(columns)
    for index, part in enumerate(parts):
        title = table.title + f", part {index + 1} of {len(parts)}" * (len(parts) > 1)
        _add_part(pages, title, part, size, step(progress, index, len(parts)))
