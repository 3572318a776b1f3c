"""Tables as TSV that reads back exactly, and whose text no spreadsheet takes for a formula."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from setfdr.errors import InputError
from setfdr.text.formulas import FORMULA_START

ARROW_TYPES = {
    "text": pa.string(),
    "integer": pa.int64(),
    "number": pa.float64(),
    "boolean": pa.bool_(),
}
_KINDS = {"i": "integer", "u": "integer", "f": "number", "b": "boolean"}
_NEEDS_QUOTES = r'["\t\r\n]'


def column_types(table: pd.DataFrame) -> dict[str, str]:
    return {name: _KINDS.get(dtype.kind, "text") for name, dtype in table.dtypes.items()}


def write_tsv(table: pd.DataFrame, path: Path) -> None:
    arrays = [
        pa.array(table[name], ARROW_TYPES[kind], from_pandas=True)
        for name, kind in column_types(table).items()
    ]
    header = [pa.array([str(name)]) for name in table.columns]
    with path.open("wb") as file:
        for columns in (header, arrays):
            quoting = "needed" if any(_has(column, _NEEDS_QUOTES) for column in columns) else "none"
            safe = [_replaced(column, FORMULA_START, r"'\1") for column in columns]
            options = csv.WriteOptions(include_header=False, delimiter="\t", quoting_style=quoting)
            csv.write_csv(pa.table(safe, names=list(map(str, table.columns))), file, options)


def read_tsv(path: Path, types: Mapping[str, str]) -> pd.DataFrame:
    """The inverse of `write_tsv`, given the table's `column_types`."""
    try:
        table = csv.read_csv(
            path,
            csv.ReadOptions(block_size=2**24),
            csv.ParseOptions(delimiter="\t", newlines_in_values=True),
            csv.ConvertOptions(
                column_types={name: ARROW_TYPES[kind] for name, kind in types.items()},
                include_columns=list(types),
            ),
        )
    except (pa.ArrowException, OSError) as error:
        raise InputError(
            f"{path} is missing or was changed ({error}). Run the analysis again."
        ) from None
    return pa.table(
        [_replaced(column, "^'", "") for column in table.columns], names=list(types)
    ).to_pandas()


def _has(column: pa.Array, pattern: str) -> bool:
    return column.type == pa.string() and bool(
        pc.any(pc.match_substring_regex(column.unique(), pattern)).as_py()
    )


def _replaced(column: pa.Array, pattern: str, replacement: str) -> pa.Array:
    if not _has(column, pattern):
        return column
    return pc.replace_substring_regex(column, pattern, replacement, max_replacements=1)
