import numpy as np
import pytest

from core.basics.errors import InputError
from core.basics.numbers import exact_text, exact_texts, read_number
from core.basics.quantities import DURATION, MONEY, MONEY_RATE, NUMBER, RATE, SHARE, SHARE_RATE, read_quantity
from core.basics.units import percent, rounded
from core.models import MODELS


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0.004", 0.004),
        ("1300", 1300),
        ("1,5", 1.5),
        ("1,250.50", 1250.5),
        ("1.250,50", 1250.5),
        ("1 250,5", 1250.5),
        ("1'250.5", 1250.5),
        ("1\u202f250", 1250),
        ("1,234,567", 1234567),
        ("12,34,567", 1234567),
        (".5", 0.5),
        ("0,125", 0.125),
        ("1e-3", 0.001),
        ("1,5E+03", 1500),
        ("1.250e2", 125),
        ("−3", -3),
        ("(40)", -40),
        ("+2", 2),
        ("$1,250.50", 1250.5),
        ("12,50 €", 12.5),
        ("USD 7", 7),
        ("-$5", -5),
        ("１２", 12),
        ("1234,567", 1234.567),
    ],
)
def test_numbers_with_one_reading(text, value):
    assert read_number(text, None).value == value


def test_numbers_with_two_readings():
    assert [read_number("1,250", mark).value for mark in ".,"] == [1250, 1.25]
    with pytest.raises(ValueError, match="could be 1250"):
        read_number("1.250", None)


@pytest.mark.parametrize(
    "text", ["nan", "inf", "1,2,3", "1.2.3", "12 34", "1_000", "--1", "2024-01-05", "1/2", "5m", "3-4", "1" * 999]
)
def test_what_is_no_number(text):
    with pytest.raises(ValueError, match="Type"):
        read_quantity(text, MONEY, "year")


@pytest.mark.parametrize(
    ("text", "quantity", "value"),
    [
        ("73 days", DURATION, 0.2),
        ("6 mo", DURATION, 0.5),
        ("876h", DURATION, 0.1),
        ("2 per month", RATE, 24),
        ("2 units/day", RATE, 730),
        ("$3 a month", MONEY_RATE, 36),
        ("95%", SHARE, 0.95),
        ("95 %", SHARE, 0.95),
        ("2% per month", SHARE_RATE, 0.24),
        ("4 each", NUMBER, 4),
    ],
)
def test_units(text, quantity, value):
    assert read_quantity(text, quantity, "year") == pytest.approx(value)


@pytest.mark.parametrize(
    ("text", "quantity"),
    [("3 days", RATE), ("3 per day", DURATION), ("5%", MONEY), ("$5", DURATION), ("3 m", DURATION)],
)
def test_units_that_do_not_fit(text, quantity):
    with pytest.raises(ValueError, match="Type"):
        read_quantity(text, quantity, "year")


def test_what_we_write_reads_back_the_same_in_any_country():
    for value in [1.25, 1.125, 12.345, 1e-7, 1e15, *np.random.default_rng(1).lognormal(0, 5, 200).round(3)]:
        assert {read_number(exact_text(value), mark).value for mark in (".", ",", None)} == {value}


def test_many_numbers_are_written_as_each_is():
    values = [-0.0, 0, 7, -1.125, 1.25, 12.345, 1234.567, 0.125, 1e-7, 1e15, float("inf"), 1 / 3]
    assert exact_texts(values) == list(map(exact_text, values))
    assert exact_texts(values, ",") == [exact_text(value).replace(".", ",") for value in values]
    assert exact_texts([]) == []


def test_rounding_never_promises_all_or_nothing():
    assert [percent(share) for share in (0, 0.9996, 1 - 1e-9, 1)] == ["0.0%", "99.96%", "over 99.999%", "100.0%"]
    assert [rounded(value) for value in (1234567.8, 0.00012346, 100)] == ["1,234,568", "0.0001235", "100"]


def test_too_large_a_share_in_a_column_of_percentages_is_refused_as_a_percentage():
    with pytest.raises(InputError, match=r"120% is not allowed\. Enter from 0% to 100%"):
        MODELS["fleet-budget"].inputs["condemned_share"].read("120", "year", ".", "%")
