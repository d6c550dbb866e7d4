"""A tab's results as a brief, on paper or as PDF."""

import datetime
import re
from html import escape
from pathlib import Path

from PySide6.QtCore import QBuffer, QLocale, QMarginsF, QRectF, QSizeF, QUrl
from PySide6.QtGui import (
    QAbstractTextDocumentLayout,
    QFont,
    QPagedPaintDevice,
    QPageLayout,
    QPageSize,
    QPainter,
    QPalette,
    QPdfWriter,
    QTextCursor,
    QTextDocument,
    QTextFormat,
)
from PySide6.QtWidgets import QApplication, QWidget

from core.basics.errors import FileError
from core.basics.report import Report, Table
from core.files.atomic import write_whole
from core.manual.help_pages import method_of
from core.results.inputs import input_tables
from core.version import VERSION
from gui.exports.tab_export import TabResults
from gui.plots.picture import picture_of
from gui.widgets.dialogs import file_stem

MOST_ROWS, MOST_LIST_ROWS, MOST_COLUMNS, MOST_PLOTS = 40, 1000, 9, 12
_WIDTH, _FOOT = 680, 26  # the page is laid out in these units, then scaled to the paper
_MARGINS = QMarginsF(15, 15, 15, 12)  # millimetres
_STYLE = """
p { font-size: 11px; } th { background-color: #e8ecf1; }
td, th { font-size: 10px; padding: 2px 6px; border-bottom: 1px solid #dde1e6; }
"""
_UNBROKEN = ' style="white-space: nowrap"'
_HEADING = 1  # marks a block, so that it can be kept with what follows


def _heading(text: str, size: int) -> str:
    style = f"-qt-user-state: {_HEADING}; font-size: {size}px; font-weight: bold; margin: 12px 0 4px"
    return f'<p style="{style}">{escape(text)}</p>'


def _table(table: Table, is_list: bool = False) -> str:
    is_list = is_list or any(column.label == "Item" for column in table.columns)
    most = MOST_LIST_ROWS if is_list else MOST_ROWS
    first = max(0, min((table.best_row or 0) - most // 2, table.row_count - most))
    rows = range(first, min(first + most, table.row_count))
    title = table.title
    if len(rows) < table.row_count:
        title += f" (rows {first + 1:,} to {rows[-1] + 1:,} of {table.row_count:,}; the export has all)"
    html = []
    # What names a row stands in each part of a wide table.
    naming = max(
        [1, *(place + 1 for place, each in enumerate(table.columns[:4]) if each.label in ("Item", "Name", "Site"))]
    )
    for start in range(naming, max(naming + 1, len(table.columns)), MOST_COLUMNS - naming):
        columns = (*table.columns[:naming], *table.columns[start : start + MOST_COLUMNS - naming])
        html.append(_heading(title + ", continued" * (start > naming), 12))
        html.append('<table style="border-collapse: collapse"><thead><tr>')
        html += [
            *(f"<th{_UNBROKEN * (' ' not in column.label)}>{escape(column.label[:60])}</th>" for column in columns),
            "</tr></thead>",
        ]
        for row in rows:
            html.append('<tr bgcolor="#e3eefa">' if row == table.best_row else "<tr>")
            for column in columns:
                side = "left" if isinstance(column.values[row], str) else "right"
                html.append(f'<td align="{side}">{escape(column.text(row)[:300])}</td>')
            html.append("</tr>")
        html.append("</table>")
    return "".join(html)


class Brief:
    def __init__(self, results: TabResults) -> None:
        model, data, self.title = results.solved.model, results.solved.results.reader.joined.data, results.title
        self.stamp = f"Rotable {VERSION}, {datetime.date.today():%d %B %Y}"
        self.document = QTextDocument()
        self.document.setDefaultFont(QFont(QApplication.font().family()))
        self.document.setDefaultStyleSheet(_STYLE)
        self._pictures = 0
        html = [
            _heading(self.title, 22),
            f"<p>{escape(model.question)}<br>Data set: {escape(data.name)}<br>{self.stamp}</p>",
        ]
        for title, report in results.reports:
            html += [_heading(title, 16), self._summary(report), self._plots(report), *map(_table, report.tables)]
        html += [_heading("Inputs", 16), *(_table(table, is_list=True) for table in input_tables(results.solved))]
        method = re.sub(r"\[([^\]]*)\]\([^)]*\)|[*`]", r"\1", method_of(model))
        html += [_heading("Method", 16), *(f"<p>{escape(paragraph)}</p>" for paragraph in method.split("\n\n"))]
        self.document.setHtml(f"<body>{''.join(html)}</body>")

    def _summary(self, report: Report) -> str:
        boxes = [
            ("#e3eefa", f"<b>{escape(report.advice)}</b>"),
            *(("#fff3d6", f"Warning: {escape(text)}") for text in report.warnings),
        ]
        html = "".join(
            f'<tr><td bgcolor="{colour}" style="font-size: 12px; padding: 6px">{text}</td></tr>'
            for colour, text in boxes
        )
        figures = "".join(
            f'<td>{escape(figure.label)}<br><b style="font-size: 14px">{escape(figure.text)}</b></td>'
            for figure in report.figures
        )
        assumed = f"<p>Assumed: {escape('; '.join(report.assumptions))}.</p>" * bool(report.assumptions)
        assumed += "".join(f"<p>Note: {escape(text)}</p>" for text in report.notes)
        return f'<table width="100%">{html}</table><table><tr>{figures}</tr></table>{assumed}'

    def _plots(self, report: Report) -> str:
        images = []
        for plot in report.plots[:MOST_PLOTS]:
            self._pictures += 1
            name, kind = f"plot{self._pictures}", QTextDocument.ResourceType.ImageResource
            self.document.addResource(kind, QUrl(name), picture_of(plot, size=(620, 440)))
            images.append(f'<img src="{name}" width="330" height="234">')
        return "".join(f"<p>{''.join(images[start : start + 2])}</p>" for start in range(0, len(images), 2))

    def _keep_headings_with_their_text(self, height: float) -> None:
        block, layout = self.document.begin(), self.document.documentLayout()
        while block.isValid():
            if block.userState() == _HEADING and layout.blockBoundingRect(block).top() % height > height - 110:
                breaking = block.blockFormat()
                breaking.setPageBreakPolicy(QTextFormat.PageBreakFlag.PageBreak_AlwaysBefore)
                QTextCursor(block).setBlockFormat(breaking)
                self.document.markContentsDirty(0, self.document.characterCount())  # a partial layout loses text
            block = block.next()

    def print_on(self, device: QPagedPaintDevice) -> None:
        painter = QPainter()
        if not painter.begin(device):
            raise FileError("The printer did not take the job. Check it, or save the brief as PDF.")
        scale = device.width() / _WIDTH
        height = device.height() / scale - _FOOT
        self.document.setPageSize(QSizeF(_WIDTH, height))
        self._keep_headings_with_their_text(height)
        painter.scale(scale, scale)
        font, pages = QFont(QApplication.font().family()), self.document.pageCount()
        font.setPixelSize(9)
        ink = QPalette()
        ink.setColor(QPalette.ColorRole.Text, "black")  # a dark window's would be white
        for page in range(pages):
            if page:
                device.newPage()
            painter.save()
            painter.translate(0, -page * height)
            context = QAbstractTextDocumentLayout.PaintContext()
            context.palette = ink
            context.clip = QRectF(0, page * height, _WIDTH, height)
            painter.setClipRect(context.clip)
            self.document.documentLayout().draw(painter, context)
            painter.restore()
            painter.setFont(font)
            painter.drawText(
                4, int(height + _FOOT - 6), f"{self.title[:70]}   |   {self.stamp}   |   page {page + 1} of {pages}"
            )
        painter.end()

    def save_pdf(self, path: Path) -> None:
        buffer = QBuffer()
        buffer.open(QBuffer.OpenModeFlag.WriteOnly)
        writer = QPdfWriter(buffer)
        writer.setTitle(self.title)
        writer.setCreator(f"Rotable {VERSION}")
        uses_letter = QLocale().territory() in (QLocale.Country.UnitedStates, QLocale.Country.Canada)
        writer.setPageSize(QPageSize(QPageSize.PageSizeId.Letter if uses_letter else QPageSize.PageSizeId.A4))
        writer.setPageMargins(_MARGINS, QPageLayout.Unit.Millimeter)
        self.print_on(writer)
        write_whole(path, bytes(buffer.data().data()))

    def print_with_dialog(self, parent: QWidget) -> None:
        from PySide6.QtPrintSupport import QPrintDialog, QPrinter  # not needed at start

        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        printer.setDocName(file_stem(self.title))  # printing to a file takes its name from this
        printer.setPageMargins(_MARGINS, QPageLayout.Unit.Millimeter)
        dialog = QPrintDialog(printer, parent)
        dialog.setOption(QPrintDialog.PrintDialogOption.PrintPageRange, False)
        if dialog.exec():
            self.print_on(printer)
        dialog.deleteLater()
