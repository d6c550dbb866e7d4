"""Judging a column by what it holds, where its heading says too little."""

from collections.abc import Sequence

from core.basics.numbers import is_number

_SAMPLE = 500


def is_line_numbers(cells: Sequence[str]) -> bool:
    """1, 2, 3... or 10, 20, 30..., perhaps with a few left out."""
    if len(cells) < 2 or not all(cell.isdecimal() and len(cell) < 7 for cell in cells[:_SAMPLE]):
        return False
    numbers = [int(cell) for cell in cells[:_SAMPLE]]
    step = numbers[0] or 1
    is_rising = numbers == sorted(set(numbers))
    return is_rising and step in (1, 10) and numbers[-1] <= step * (1.2 * len(numbers) + 1)


def is_numbers(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells[:_SAMPLE] if cell]
    return bool(filled) and sum(map(is_number, filled)) > 0.8 * len(filled)


def may_name_items(cells: Sequence[str]) -> bool:
    """Short texts or long codes, of more than one kind."""
    filled = [cell for cell in cells[:_SAMPLE] if cell]
    is_code = all(cell.isdecimal() and (len(cell) > 4 or cell.startswith("0")) for cell in filled)
    is_short = sum(map(len, filled)) < 45 * len(filled)
    return bool(cells and cells[0]) and len(set(cells) - {""}) > 1 and is_short and (is_code or not is_numbers(filled))
