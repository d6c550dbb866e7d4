"""A brief laid out on pages, and drawn."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QBuffer, QLocale, QMarginsF, QRectF
from PySide6.QtGui import QImage, QPagedPaintDevice, QPageLayout, QPageSize, QPainter, QPdfWriter

from core.basics.errors import FileError
from core.basics.progress import Progress, step
from core.basics.report import Plot
from core.basics.units import whole
from core.briefing.contents import Brief, Section
from core.files.atomic import write_whole
from core.version import VERSION
from gui.exports.page_tables import add_table
from gui.exports.pages import CENTRE, INK, MUTED, RIGHT, WIDTH, Lettering, Pages
from gui.plots.picture import picture_of

MARGINS = QMarginsF(15, 10, 15, 10)  # millimetres
_BAND = 34  # at the head and foot of each page
_SIGNING, _LEAST_PLOT, _MOST_PLOT, _SECTION_PLOT = 86, 190, 330, 240
_BODY, _LABEL, _HEADING = Lettering(11), Lettering(10, colour=MUTED), Lettering(16, True)
_SEE_MORE = 'The rest are under "Assumptions and warnings".'

Pictures = dict[int, QImage]  # by the id of the plot


def page_layout() -> QPageLayout:
    uses_letter = QLocale().territory() in (QLocale.Country.UnitedStates, QLocale.Country.Canada)
    size = QPageSize(QPageSize.PageSizeId.Letter if uses_letter else QPageSize.PageSizeId.A4)
    return QPageLayout(size, QPageLayout.Orientation.Portrait, MARGINS, QPageLayout.Unit.Millimeter)


def _drawn_size(height: float) -> tuple[int, int]:
    """A plot is drawn larger and shrunk, so that its lettering matches the page's."""
    return round(1.55 * WIDTH), round(1.55 * height)


def _sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def _closing_blocks(brief: Brief, most: int) -> list[tuple[str, list[str]]]:
    """What stands under the plot, with at most so many lines of each kind."""

    def first(texts: Sequence[str], rest: str) -> list[str]:
        return [
            *(text if len(text) < 420 else f"{text[:400]}..." for text in texts[:most]),
            *[rest] * (len(texts) > most),
        ]

    shown = brief.assumptions[: 3 * most + 1]
    assumed = f"{_sentence('; '.join(shown))}. {_SEE_MORE * (len(shown) < len(brief.assumptions))}".strip()
    blocks = (
        ("What if", first(brief.what_ifs, 'The rest are under "What if".')),
        ("Warnings", first(brief.warnings, _SEE_MORE)),
        ("Given", [brief.given] * bool(brief.given and most > 2)),
        ("Assumed", [assumed] * bool(brief.assumptions)),
        ("Simulation", [brief.verdict]),
    )
    return [(label, texts) for label, texts in blocks if texts]


class BriefPages:
    """Made on the window's thread, which alone may draw plots. `lay_out` and the drawing may run on another."""

    def __init__(self, brief: Brief) -> None:
        self.brief, paper = brief, page_layout().paintRect()
        self.pages = Pages(WIDTH * paper.height() / paper.width() - 2 * _BAND)
        self._pictures: Pictures = {
            id(plot): picture_of(plot, size=_drawn_size(_SECTION_PLOT))
            for part in brief.sections
            for plot in part.plots
        }
        self._first_page()

    def _figures(self) -> None:
        pages, figures = self.pages, self.brief.figures[:5]
        width = WIDTH / max(len(figures), 3)
        size = next(
            (
                size
                for size in (20, 16, 13)
                if all(Lettering(size, True).width(each.text) < width - 10 for each in figures)
            ),
            11,
        )
        above = max((_LABEL.height(each.label, width - 10) for each in figures), default=0)
        heights, gap = [0.0], 2
        for place, figure in enumerate(figures):
            pages.put(
                figure.label,
                _LABEL,
                place * width,
                pages.y + above - _LABEL.height(figure.label, width - 10),
                width - 10,
            )
            heights.append(
                pages.put(figure.text, Lettering(size, True), place * width, pages.y + above + gap, width - 10)
            )
        pages.y += above + gap + max(heights) + 8

    def _plot(self, plot: Plot, height: float) -> None:
        picture = picture_of(plot, size=_drawn_size(height))
        self.pages.picture(picture, QRectF(0, self.pages.y, WIDTH, height))
        self.pages.y += height + 6

    def _signing(self) -> None:
        pages, cover = self.pages, self.brief.cover
        top = pages.height - _SIGNING
        for row, (label, name) in enumerate((("Prepared by", cover.prepared_by), ("Approved by", cover.approved_by))):
            y = top + 28 + 43 * row
            pages.put(_BODY.shortened(name, 290), _BODY, 0, y - _BODY.line - 1, 290)
            for text, left, right in ((label, 0, 290), ("Signature", 310, 560), ("Date", 580, WIDTH)):
                pages.rule(left, right, y, INK)
                pages.put(text, _LABEL, left, y + 1, right - left)

    def _first_page(self) -> None:
        brief, pages, indent = self.brief, self.pages, 84
        pages.write(brief.title, Lettering(22 if len(brief.title) < 55 else 16, True), after=2)
        pages.write("  |  ".join(filter(None, (brief.cover.unit, brief.date))), Lettering(12, True), after=2)
        pages.write(brief.source, _LABEL, after=8)
        pages.write("Recommendation", Lettering(12, True), after=2)
        advice = brief.recommendation + " The lists begin on page 2." * brief.is_of_list
        pages.write(advice, Lettering(13 if len(advice) < 450 else 11, True), 8, "#e3eefa")
        self._figures()
        # Fewer lines are shown until the page holds them all, with the plot and the signatures.
        for most, text_size in ((8, 12), (8, 10), (5, 10), (3, 10), (2, 10), (1, 10), (0, 10)):
            small = Lettering(text_size)
            blocks = _closing_blocks(brief, most)
            needed = sum(5 + sum(small.height(text, WIDTH - indent) + 2 for text in texts) for _, texts in blocks)
            if (room := pages.room - _SIGNING - needed - 8) >= (_LEAST_PLOT if text_size == 10 else 280):
                break
        if brief.plot and room > 100:
            self._plot(brief.plot, min(room, _MOST_PLOT))
        for label, texts in blocks:
            pages.put(label, Lettering(text_size, True, "#9a3b00" if label == "Warnings" else INK), 0, pages.y, indent)
            for text in texts:
                pages.y += pages.put(text, small, indent, pages.y, WIDTH - indent) + 2
            pages.y += 5
        self._signing()

    def _section(self, section: Section, progress: Progress) -> None:
        pages = self.pages
        pages.need(170)
        pages.write(section.title, _HEADING, after=6)
        for text in section.paragraphs:
            pages.write(text, _BODY, after=6)
        for plot in section.plots:
            pages.need(_SECTION_PLOT)
            pages.picture(self._pictures[id(plot)], QRectF(0, pages.y, WIDTH, _SECTION_PLOT))
            pages.y += _SECTION_PLOT + 6
        for index, table in enumerate(section.tables):
            add_table(pages, table, step(progress, index, len(section.tables)))
        pages.y += 8

    def lay_out(self, progress: Progress) -> "BriefPages":
        """The pages after the first."""
        brief = self.brief
        if brief.lists or brief.sections:
            self.pages.turn()
        count = len(brief.lists) + len(brief.sections)
        for index, table in enumerate(brief.lists):
            add_table(self.pages, table, step(progress, index, count))
        for index, section in enumerate(brief.sections, len(brief.lists)):
            self._section(section, step(progress, index, count))
        return self

    @property
    def count(self) -> int:
        return len(self.pages.drawings)

    def draw(self, painter: QPainter, number: int, area: QRectF) -> None:
        """One page, counted from 0, into the part of the paper within its margins."""
        brief, foot, total = self.brief, self.pages.height + _BAND, self.pages.height + 2 * _BAND
        painter.save()
        painter.translate(area.topLeft())
        scale = min(area.width() / WIDTH, area.height() / total)
        painter.scale(scale, scale)
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform)
        marking = Lettering(12 if len(brief.cover.marking) < 70 else 8, True)
        for top in (0, total - marking.line):
            marking.draw(painter, brief.cover.marking, QRectF(0, top, WIDTH, marking.line), CENTRE)
        small = Lettering(9, colour=MUTED)
        line = QRectF(0, foot + 5, WIDTH, small.line)
        small.draw(
            painter,
            f"{small.shortened(brief.title, 330)}  |  {small.shortened(brief.date, 130)}  |  Rotable {VERSION}",
            line,
        )
        small.draw(painter, f"Page {whole(number + 1)} of {whole(self.count)}", line, RIGHT)
        painter.translate(0, _BAND)
        for drawing in self.pages.drawings[number]:
            drawing(painter)
        painter.restore()

    def print_on(
        self, device: QPagedPaintDevice, progress: Progress, give_up: Callable[[], object] = lambda: None
    ) -> None:
        painter = QPainter()
        if not painter.begin(device):
            raise FileError("The printer did not take the job. Check it, or save the brief as PDF.")
        try:
            for number in range(self.count):
                progress(number / self.count)
                if number:
                    device.newPage()
                self.draw(painter, number, QRectF(0, 0, device.width(), device.height()))
        except BaseException:
            give_up()
            raise
        finally:
            painter.end()

    def save_pdf(self, path: Path, progress: Progress) -> None:
        buffer = QBuffer()
        buffer.open(QBuffer.OpenModeFlag.WriteOnly)
        writer = QPdfWriter(buffer)
        writer.setTitle(self.brief.title)
        writer.setCreator(f"Rotable {VERSION}")
        writer.setPageLayout(page_layout())
        self.print_on(writer, progress)
        write_whole(path, bytes(buffer.data().data()))
