"""The currency that a data set's own text names."""

import re

from core.basics.numbers import CURRENCY_SIGN
from core.data.data_set import DataSet
from core.data.editing import quantity_of

_SIGN = re.compile(rf"(?<![^\W\d_]){CURRENCY_SIGN}(?![^\W\d_])", re.IGNORECASE)
_SAMPLE = 300


def currency_in_data(data: DataSet) -> str:
    """The first sign in a value or a column of money. An example's own does not count."""
    texts = [text for text in data.values.values() if any(map(str.isdigit, text))]
    for table in data.tables.values():
        rows = (*table.rows[:_SAMPLE], *table.rows[_SAMPLE:][-_SAMPLE:])
        for place, column in enumerate(table.columns):
            if (quantity := quantity_of(column)) and quantity.is_money:
                texts += [column.heading, *(row[place] for row in rows if place < len(row))]
    found = _SIGN.search("\n".join(texts))
    sign = found[0] if found else "" if data.is_example else data.currency
    return sign.upper() if len(sign) == 3 and sign.isalpha() else sign
