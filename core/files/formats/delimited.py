"""CSV, TSV and pasted rows, in the encodings and with the separators that people save."""

import codecs
import csv
import io
import locale
import re
import sys
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from core.basics.errors import FileError
from core.basics.units import whole
from core.files.formats.fixed_width import fixed_width_rows
from core.files.sheet import Sheet, gathered

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def decoded(name: str, content: bytes, encoding: str | None = None) -> tuple[str, tuple[str, ...]]:
    """The text, and a note if its encoding had to be guessed."""
    encoding = next((marked for mark, marked in _MARKS if content.startswith(mark)), encoding)
    start = content[:2000]
    if not encoding and start.count(0) > len(start) / 5:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        return content.decode(encoding or "utf-8"), ()
    except LookupError:
        raise FileError(f"The encoding {encoding} is not known. Try one such as cp1250 or utf-8.") from None
    except UnicodeError:
        if encoding:
            raise FileError(f"{name} is not valid {encoding} text. Save it again as CSV UTF-8.") from None
    mended = content.decode(errors="replace")
    damaged = mended.count("\ufffd")
    if len(re.findall(r"[^\x00-\x7f]", mended)) > 3 * damaged:
        return mended, (f"{name} has {whole(damaged)} damaged characters, shown as \ufffd.",)
    guess = locale.getencoding() if sys.platform == "win32" else "cp1252"
    note = f"{name} is not UTF-8, so it was read as {guess}. If names look wrong, choose its encoding (--encoding)."
    return content.decode(guess, errors="replace"), (note,)


def _separator(text: str) -> tuple[str, bool]:
    """The one that splits most rows into the same number of cells, and whether it splits a header too."""

    def agreement(separator: str) -> tuple[int, bool]:
        try:
            rows = list(islice(csv.reader(io.StringIO(text[:100_000], newline=""), delimiter=separator), 200))
        except csv.Error:
            return 0, False
        widths = Counter(len(row) for row in rows if len(row) > 1)
        # Decimal commas split the numbers of a list but not its header.
        named = any(sum(cell.strip()[:1].isalpha() for cell in row) > 1 for row in rows[:30])
        return sum(widths.values()) + max(widths.values(), default=0), named

    scores = {separator: agreement(separator) for separator in "\t;|,"}
    best = max(scores, key=lambda separator: scores[separator][0] * (1 + scores[separator][1]))
    return best, scores[best][1]


def unguarded(cell: str) -> str:
    """Undo the guards that keep text as text in Excel."""
    if cell.startswith("'") and cell.lstrip("'").startswith(FORMULA_STARTS):
        return cell[1:]
    return cell[2:-1] if re.fullmatch(r'="[^"]*"', cell) else cell


def _records(name: str, text: str, separator: str) -> Iterator[list[str]]:
    # A last, lone record shows whether a quotation mark was left open.
    end = "\x03"
    reader = csv.reader(io.StringIO(f"{text}\n{end}", newline=""), delimiter=separator, skipinitialspace=True)
    guarded, count = "'" in text or '="' in text, 0
    try:
        for count, row in enumerate(reader, 1):
            if row == [end]:
                return
            if row and row[-1].endswith(end):
                count -= 1
                break
            yield [unguarded(cell) for cell in row] if guarded else row
    except csv.Error:
        pass
    raise FileError(f"{name}, row {count + 1}: a quotation mark is never closed, or a cell is far too long.")


def sheet_from_text(name: str, text: str, notes: tuple[str, ...] = (), separator: str = "") -> Sheet:
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if re.search(r"[\x00-\x08]", text):
        raise FileError(f"{name} is in a format that Rotable does not know. Save it as CSV or xlsx.")
    declared = re.match(r'"?sep=([^\w\s"]|\t)"?[ ,;]*(?:\r\n|\r|\n)', text, re.IGNORECASE)
    if declared:
        separator, text = declared[1], text[declared.end() :]
    separator, is_sure = (separator, True) if separator else _separator(text)
    # In lined-up text, commas are only those of names and numbers, so the header has none.
    first = next((line for line in text[:20_000].splitlines() if len(re.findall(r"\S  +\S", line)) > 1), separator)
    may_be_lined_up = not declared and "\t" not in text[:20_000] and (not is_sure or separator not in first)
    is_ruled_list = separator == "|" and len(re.findall(r"(?m)^ *\|.*\w.*\|", text[:20_000])) > 1  # as SAP prints
    if lined_up := may_be_lined_up and not is_ruled_list and fixed_width_rows(text):
        separator, records = "", iter(lined_up)
    else:
        records = _records(name, text, separator)
    rows, lines = gathered(name, enumerate(records, 1))
    if separator == "|" and all(len(row) == 1 or not row[0] for row in rows):  # a list with a rule down each side
        rows = tuple(row[1:] or row for row in rows)
    if not rows:
        raise FileError(f"{name} is empty.")
    return Sheet(name, rows, lines, "." if separator == "," else None, notes)
