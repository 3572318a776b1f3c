"""The numbers of a table, and the text beside them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice

import numpy as np
import pandas as pd

from setfdr import notices
from setfdr.errors import InputError, listing, quoted
from setfdr.expression.orientation import NumberTable, named_rows
from setfdr.stats.arrays import Floats
from setfdr.text.grid import Row
from setfdr.text.names import as_names
from setfdr.text.numbers import NotANumber, NumberStyle, is_missing, mostly_numbers
from setfdr.text.table import Table

_CELLS_FOR_STYLE = 200_000
_ROWS_FOR_KIND = 30


def read_numbers(table: Table) -> NumberTable:
    """The first column names the rows. Other columns of text are annotation."""
    sample = table.sample()
    columns = range(1, len(table.header))
    blank = {c for c in columns if all(is_missing(cells[c]) for cells in sample)}
    numeric = [c for c in columns if c not in blank and _holds_numbers(sample, c)]
    # A column that starts empty is a sample only if it stands among them, under a name.
    numeric = sorted(
        {*numeric, *(c for c in blank if table.header[c] and numeric and c > numeric[0])}
    )
    if not numeric:
        raise InputError(
            f"{table.grid.name} has no column of numbers: its first row is {listing(sample[0])}. "
            "A matrix has a header, the genes in the first column, and a column for each sample."
        )
    result = parse_rows(table, table.rows, numeric)
    return NumberTable(result.name, result.numbers, named_rows(result.rows), result.columns)


def parse_rows(
    table: Table, rows: Callable[[], Iterator[Row]], numeric: Sequence[int]
) -> NumberTable:
    """Parse the `numeric` columns of `rows`, and keep the others as text."""
    grid, header = table.grid, table.header
    textual = sorted(set(range(len(header))) - set(numeric))
    run = (
        slice(numeric[0], numeric[-1] + 1) if numeric[-1] - numeric[0] + 1 == len(numeric) else None
    )

    def cells_of(row: Row) -> list[str]:
        return row.cells[run] if run else [row.cells[column] for column in numeric]

    cells = (cell for row in rows() for cell in cells_of(row))
    style = NumberStyle.detect(islice(cells, _CELLS_FOR_STYLE), grid.name, grid.separator)
    numbers, text = [], []
    for row in rows():
        try:
            numbers.append(style.parse_all(cells_of(row)))
        except NotANumber as error:
            place = (
                f"{grid.place(row.line)} ({quoted(row.cells[0])}), column"
                f" {quoted(header[numeric[error.position]])}"
            )
            raise error.at(place) from None
        text.append([row.cells[column] for column in textual])
    if not text:
        raise InputError(f"{grid.name} has a header but no rows. Check that it is whole.")
    _check_last_row(table, row, numbers)
    beside = pd.DataFrame(text, columns=[header[column] for column in textual], dtype=object)
    beside = beside.iloc[:, 1:].set_axis(pd.Index(as_names(beside.iloc[:, 0]), dtype=object))
    spacers = [name == "" and (values == "").all() for name, values in beside.items()]
    names = as_names(header[column] for column in numeric)
    return NumberTable(
        grid.name, np.array(numbers), beside.loc[:, ~np.array(spacers, dtype=bool)], names
    )


def _holds_numbers(sample: Iterable[list[str]], column: int) -> bool:
    filled = (cells[column] for cells in sample if not is_missing(cells[column]))
    return mostly_numbers(islice(filled, _ROWS_FOR_KIND))


def _check_last_row(table: Table, last: Row, numbers: list[Floats]) -> None:
    if (
        np.isnan(numbers[-1][-1])
        and not last.cells[-1]
        and not any(np.isnan(row[-1]) for row in numbers[:-1])
    ):
        notices.warn(
            f"{table.grid.place(last.line)} stops short. Check that the file is not cut off."
        )
