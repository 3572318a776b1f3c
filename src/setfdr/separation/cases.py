"""Read the cases: a z-value for each, and a class or a covariate."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from setfdr.errors import InputError, counted, quoted, unknown
from setfdr.stats.arrays import Floats
from setfdr.text.files import FilePath
from setfdr.text.grid import Grid
from setfdr.text.numbers import NotANumber, NumberStyle, is_missing_label, is_number
from setfdr.text.table import Table


@dataclass(frozen=True)
class Cases:
    grid: Grid
    cells: pd.DataFrame
    """Every cell as text, indexed by line number."""

    @classmethod
    def read(cls, path: FilePath) -> "Cases":
        grid = Grid.read(path)
        # Most columns may be text, so one number is enough to tell a row from the header.
        return cls(grid, Table.find(grid, lambda cells: any(map(is_number, cells))).frame())

    def numbers(self, column: str) -> Floats:
        cells, place = self._column(column), f"{self.grid.name}, column {quoted(column)}"
        try:
            values = self._parsed(cells, place)
        except NotANumber as error:
            raise error.at(self._place(error.position, column)) from None
        self._refuse(~np.isfinite(values), column, "missing or infinite", "a finite number")
        return values

    def labels(self, column: str) -> list[str]:
        cells = self._column(column)
        missing = [is_missing_label(cell) for cell in cells]
        self._refuse(np.array(missing), column, "missing", "a class of their own")
        return cells

    def echoed(self) -> pd.DataFrame:
        """The cells, with signed numbers as numbers: as text they are escaped like formulas."""
        columns = [self._numbers_if_signed(list(cells)) for _, cells in self.cells.items()]
        return pd.DataFrame(dict(enumerate(columns))).set_axis(self.cells.columns, axis=1)

    def _numbers_if_signed(self, cells: list[str]) -> Floats | list[str]:
        if any(cell.startswith(("-", "+")) for cell in cells):
            with suppress(InputError, NotANumber):
                return self._parsed(cells, self.grid.name)
        return cells

    def _parsed(self, cells: list[str], place: str) -> Floats:
        return NumberStyle.detect(cells, place, self.grid.separator).parse_all(cells)

    def _column(self, column: str) -> list[str]:
        names = list(self.cells.columns)
        if column not in names:
            raise InputError(f"{self.grid.name}: {unknown('column', column, names)}")
        if names.count(column) > 1:
            raise InputError(
                f"{self.grid.name} has {names.count(column)} columns named {quoted(column)}. "
                "Rename all but one."
            )
        return list(self.cells[column])

    def _refuse(self, bad: np.ndarray, column: str, fault: str, remedy: str) -> None:
        if bad.any():
            raise InputError(
                f"{self._place(int(bad.argmax()), column)}: the value is {fault} "
                f"({counted(int(bad.sum()), 'row')} in all). Remove those rows, or give them "
                f"{remedy}."
            )

    def _place(self, position: int, column: str) -> str:
        return f"{self.grid.place(self.cells.index[position])}, column {quoted(column)}"
