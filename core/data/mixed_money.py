"""Money in more than one currency, which can't be added up or spent from one budget."""

import re
from collections.abc import Container, Iterable

from core.basics.errors import FileError
from core.basics.numbers import CURRENCY_SIGN, first_quoted, stands_for_empty, tidy
from core.data.data_set import DataTable
from core.data.meanings import inputs_of
from core.modelling.model import AnyModel

_SIGN = re.compile(rf"(?<![^\W\d_]){CURRENCY_SIGN}(?![^\W\d_])")
_HEADING = re.compile(r"(\w+ )?(currency|curr?\.?|ccy|crcy|waers|währung|devise)( ?(code|key))?")
_CODES = {"€": "eur", "euro": "eur", "£": "gbp", "₩": "krw", "₹": "inr", "zł": "pln", "kč": "czk", "kr.": "kr"}
_CODES |= {"us$": "usd", "c$": "cad", "ca$": "cad", "a$": "aud", "au$": "aud", "nz$": "nzd"}
# A sign that several currencies use agrees with any one of them.
_SHARED = {"$": {"usd", "cad", "aud", "nzd", "sgd", "hkd"}, "¥": {"jpy", "cny"}, "kr": {"sek", "nok", "dkk"}}


def _currencies(model: AnyModel, table: DataTable, replaced: Container[str]) -> list[str]:
    inputs, signs, stated = inputs_of(model), list[str](), list[str]()
    has_money = False
    for place, column in enumerate(table.columns):
        name = column.meaning(model).name
        if name and name not in replaced and (quantity := inputs[name].quantity) and quantity.is_money:
            texts = (cell for cell in dict.fromkeys(table.cells(place)) if not cell.replace(".", "").isdecimal())
            signs += _SIGN.findall("\n".join((column.heading, *texts)).lower())
            has_money = True
        elif not name and _HEADING.fullmatch(tidy(column.heading)):
            stated += [tidy(cell) for cell in dict.fromkeys(table.cells(place)) if cell and not stands_for_empty(cell)]
    return (signs + stated) * has_money


def currencies_in(
    model: AnyModel, tables: Iterable[DataTable], replaced: Container[str] = (), beside: str = ""
) -> list[str]:
    """Each one once. `replaced`: inputs whose columns won't be read. `beside`: a currency that is known to be there."""
    signs = (
        *_SIGN.findall(beside.lower()),
        *(sign for table in tables for sign in _currencies(model, table, replaced)),
    )
    found = {_CODES.get(sign, sign): sign for sign in signs}
    return [sign.upper() for code, sign in found.items() if not _SHARED.get(code, set()) & found.keys()]


def check_one_currency(model: AnyModel, tables: Iterable[DataTable], replaced: Container[str] = ()) -> None:
    if len(distinct := currencies_in(model, tables, replaced)) > 1:
        raise FileError(
            f"The money is in more than one currency: {first_quoted(distinct)}. Convert it to one in the file. "
            "If that has been done, say that it is all one currency (--one-currency)."
        )
