"""What the formats share that keep all their sheets in one stream: ods, XML workbooks and web pages."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from core.basics.errors import FileError
from core.files.formats.page import Page, sheets_of
from core.files.sheet import Sheet

MOST_SHEETS = 500


class Pages:
    """The pages met so far. A page that passes a limit takes no more cells, and stops no other."""

    def __init__(self, file: str) -> None:
        self.file = file
        self._pages: dict[str, Page] = {}
        self._refusals: dict[str, FileError] = {}
        self._visible: list[str] = []

    def begin(self, tab: str, is_visible: bool = True) -> Page:
        if len(self._pages) >= MOST_SHEETS:
            raise FileError(f"{self.file} has more than the limit of {MOST_SHEETS} sheets or tables.")
        tab = tab if tab and tab not in self._pages else f"Table {len(self._pages) + 1}"
        self._visible += [tab] * is_visible
        self._pages[tab] = Page(self.file, tab)
        return self._pages[tab]

    def is_refused(self, page: Page) -> bool:
        return page.tab in self._refusals

    @contextmanager
    def filling(self, page: Page) -> Iterator[None]:
        try:
            yield
        except FileError as error:
            self._refusals.setdefault(page.tab, error)

    def _hand_over(self, tab: str) -> Page:
        if tab in self._refusals:
            raise self._refusals[tab]
        return self._pages[tab]

    def sheets(self, wanted: str | None) -> list[Sheet]:
        return sheets_of(self.file, {tab: partial(self._hand_over, tab) for tab in self._pages}, self._visible, wanted)
