"""An item that is issued in more than one unit, such as each and by the box."""

import re
from collections.abc import Container, Mapping, Sequence

import numpy as np

from core.basics.errors import FileError
from core.basics.numbers import quoted, tidy
from core.maths.arrays import Array
from core.records.columns import Records
from core.records.words import meanings_of

_HEADING = re.compile(r"u/?o?/?[mi]|[be]un|meins|(base |issue )?unit( of \w+)?")
_EACH = re.compile(r"(ea|each|pcs?|pce|pieces?|st|stk|units?|no|nr)\.?")
_SIZES = {"pr": 2, "pair": 2, "pairs": 2, "dz": 12, "doz": 12, "dozen": 12, "dozens": 12, "hd": 100}
_PACK = r"(?:box|bx|pack|pkt|pk|pg|bag|case|cs|carton|ctn|set|roll)"


def _size(unit: str) -> int | None:
    if stated := re.fullmatch(rf"{_PACK}(?: of)?[ /x(-]*([1-9]\d{{0,5}})\)?|([1-9]\d{{0,5}})[ /-]*{_PACK}", unit):
        return int(stated[1] or stated[2])
    return 1 if _EACH.fullmatch(unit) else _SIZES.get(unit)


def _unit_place(records: Records, periods: Container[int]) -> int | None:
    """The first after the quantity. A bare "Unit" may be a squadron, so its cells must show what it is."""
    places = [
        place
        for place in records.unread(periods)
        if _HEADING.fullmatch(heading := tidy(records.header[place]))
        and (heading != "unit" or any(_size(tidy(cell)) for cell in set(records.cells(place))))
    ]
    return min(places, key=lambda place: place < records.places.get("quantity", 0), default=None)


def pieces_in_unit(
    records: Records, items: Sequence[str], counts: Array, said: Mapping[str, str], periods: Container[int] = ()
) -> Array:
    """By row: what to multiply its quantity by. An item with one unit in all rows that count stays in that unit."""
    factors = np.ones(len(items))
    if (place := _unit_place(records, periods)) is None:
        return factors
    cells, units = records.cells(place), dict[str, set[int | str]]()
    counting: list[int] = np.flatnonzero(counts).tolist()
    for item, cell in {(items[row], cells[row]) for row in counting if cells[row]}:
        units.setdefault(tidy(item), set()).add(_size(tidy(cell)) or tidy(cell))
    mixed = {item for item in set(items) if len(units.get(tidy(item), ())) > 1}
    rows = [row for row in counting if items[row] in mixed]
    # A box of one item is not the size of a box of another.
    words = {row: f"{cells[row] or 'No unit'}{f' of {items[row]}' * bool(items[row])}" for row in rows}
    known = {words[row]: str(size) for row in rows if (size := _size(tidy(cells[row])))}
    question = (
        f"In {records.name}, an item has several units under {quoted(records.header[place])}, and the number of "
        "pieces is not known for"
    )
    sizes = meanings_of(words.values(), known.get, said, question, {})
    for word, text in sizes.items():
        if not re.fullmatch(r"\d{1,9}(\.\d+)?", text) or not float(text):
            raise FileError(
                f"{quoted(text)} is no number of pieces for {quoted(word)}. Give one such as 100 (--means)."
            )
    if rows:
        factors[rows] = [float(sizes[words[row]]) for row in rows]
        records.places["unit"] = place
        records.notes.append(f"Items with several units under {records.heading('unit')} are counted in single pieces.")
    return factors
