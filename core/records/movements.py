"""Which rows of a ledger are issues: by their sign, and by their kind where a column gives it."""

import numpy as np

from core.basics.units import counted
from core.maths.arrays import Array
from core.records.movement_kinds import Kind

# Without a column of kinds, a row of the other sign reverses an equal issue of at most this many days before.
REVERSED_WITHIN = 31


def _cancel(issued: Array, earlier: list[int], amount: float, is_stated: bool, days: Array, day: float) -> bool:
    """Take a reversal off the latest equal issue or, if it is stated to be one, off the latest issues."""
    for row in reversed(earlier[-200:]):
        if issued[row] == amount and (is_stated or day - days[row] <= REVERSED_WITHIN):
            issued[row] = 0
            return True
    for row in reversed(earlier[-200:]) if is_stated else ():
        taken = min(issued[row], amount)
        issued[row], amount = issued[row] - taken, amount - taken
    return is_stated and not amount


def issued_quantities(
    amounts: Array, kinds: Array, keys: Array, days: Array, sign: str | None, notes: list[str]
) -> tuple[Array, Array]:
    """By row: the demand that stands once reversals are taken off, and whether it was passed over as a return."""
    telling = amounts[kinds == Kind.ISSUE] if (kinds == Kind.ISSUE).any() else amounts[kinds == Kind.UNKNOWN]
    is_negative = sign == "negative" if sign else (telling < 0).sum() > (telling > 0).sum()
    if not sign and (amounts < 0).any():
        notes.append(
            f"The {'negative' if is_negative else 'positive'} rows are taken as the issues, being the most (--issues)."
        )
    signed = -amounts if is_negative else amounts
    is_other, is_stated = kinds == Kind.OTHER, kinds == Kind.REVERSAL
    is_back = ~is_other & (is_stated | (signed < 0))
    issued, returns = np.where(is_other | is_back, 0, signed), np.zeros(len(amounts), dtype=bool)
    earlier: dict[int, list[int]] = {}
    # In the order of time, and on one day the issues first.
    for row in np.lexsort((is_back, days)).tolist() if is_back.any() else ():
        own = earlier.setdefault(keys[row], [])
        if is_back[row]:
            returns[row] = not _cancel(issued, own, abs(amounts[row]), is_stated[row], days, days[row])
        elif issued[row] > 0:
            own.append(row)
    if reversals := int((is_back & ~returns).sum()):
        notes.append(f"{counted(reversals, 'reversal cancels its', 'reversals cancel their')} issue.")
    # Where issues are negative, the rest are plainly receipts, and no cause for a warning.
    receipts = is_other | (returns & is_negative)
    if receipts.any():
        notes.append(
            "Left out as no demand: "
            f"{counted(int(receipts.sum()), 'receipt or other movement', 'receipts or other movements')}."
        )
    return issued, returns & ~receipts
