import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from setfdr.text.numbers import NotANumber, NumberStyle
from tests.saved import refusal, warning

COUNTS = [0, 7, *range(100, 1000, 50), 1225, 34_567, 2000]


def parsed(cells, separator="\t"):
    return NumberStyle.detect(cells, "f", separator).parse_all(cells).tolist()


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("1.5e-3", 0.0015),
        ("1,5E-03", 0.0015),
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1 234,5", 1234.5),
        ("1'234.5", 1234.5),
        ("1,234,567", 1234567),
        ("−2.5", -2.5),
        ("\uff12\uff0e\uff15", 2.5),
        ("'2.5", 2.5),
        ('="2.5"', 2.5),
        ("-Inf", -np.inf),
    ],
)
def test_spellings(cell, value):
    assert parsed([cell]) == [value]


def test_missing_values():
    assert np.isnan(parsed(["", "NA", "NaN", "n/a", "#N/A", "#DIV/0!", "null"])).all()


@pytest.mark.parametrize("cell", ["1_000", "about 3", "<0.001", "(2.5)", "5%", "2,5", "0x1F"])
def test_what_is_no_number_is_named(cell):
    with pytest.raises(NotANumber) as error:
        parsed(["1.5", cell])
    assert (error.value.position, error.value.cell) == (1, cell)


@pytest.mark.parametrize("mark", [",", "."])
def test_counts_with_thousands_marks(mark):
    with warning("were read as 1225.0"):
        assert parsed([f"{count:,}".replace(",", mark) for count in COUNTS]) == COUNTS


def test_three_decimals_among_zeros_are_no_thousands():
    values = [0, 1.585] * 200
    cells = ["0", "1.585"] * 200
    assert parsed(cells) == values
    with warning("were read as 1.585"):
        assert parsed([cell.replace(".", ",") for cell in cells], ";") == values


def test_a_mark_that_reads_both_ways_is_refused():
    with refusal("'1,234' could hold a decimal mark or a thousands mark"):
        parsed(["1,234", "15"])


@given(st.lists(st.floats(allow_nan=False)), st.sampled_from(".,"))
def test_numbers_read_back_exactly(values, mark):
    values = [0.5, *values]
    assert parsed([repr(value).replace(".", mark) for value in values]) == values
