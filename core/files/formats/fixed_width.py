"""Text whose columns are lined up with spaces."""

import re
from collections import Counter
from itertools import pairwise

import numpy as np

_SAMPLE, _LONGEST_LINE = 2000, 2000
_WORDS = re.compile(r"\S+(?: \S+)*")


def _cuts(lines: list[str]) -> list[int]:
    """Where each column starts: after a gap that runs down the whole table."""
    if ruler := next((line for line in lines[:30] if re.fullmatch(r" *[-=]+( +[-=]+)+ *", line)), None):
        return [0, *(found.start() for found in list(re.finditer(r"[-=]+", ruler))[1:])]
    counts = [len(_WORDS.findall(line)) for line in lines]
    usual = Counter(count for count in counts if count > 1).most_common(1)
    # Titles and notes have fewer pieces than the table's rows.
    table = [line for line, count in zip(lines, counts, strict=True) if usual and count >= max(2, 0.6 * usual[0][0])]
    if len(table) < 2:
        return []
    width = max(map(len, table))
    inked = np.array([[letter != " " for letter in line.ljust(width)] for line in table])  # by line and place
    runs = [found.span() for found in re.finditer("1+", "".join(map(str, inked.any(axis=0).astype(int))))]
    cuts = [0]
    for (start, end), (after, stop) in pairwise(runs):
        # One space parts two columns only if both have a heading and both have values; else it is inside a cell.
        sides = [
            inked[rows, span].any()
            for rows in (slice(1), slice(1, None))
            for span in (slice(start, end), slice(after, stop))
        ]
        if (after - end > 1 and sides[1]) or all(sides):
            cuts.append(after)
    return cuts


def fixed_width_rows(text: str) -> list[list[str]] | None:
    """None if the text is not laid out so."""
    lines = text.splitlines()
    sample = [line.rstrip() for line in lines[:_SAMPLE] if line.strip()]
    if max(map(len, sample), default=0) > _LONGEST_LINE or len(cuts := _cuts(sample)) < 2:
        return None

    def cells(line: str) -> list[str]:
        if any(line[cut - 1 : cut + 1].count(" ") == 0 for cut in cuts[1:] if cut < len(line)):
            return _WORDS.findall(line)  # a title, or a row that is out of line, is not cut through a word
        return [line[start:stop] for start, stop in pairwise((*cuts, len(line)))]

    return [cells(line) for line in lines]
