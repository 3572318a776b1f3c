"""A result as an Excel workbook."""

import io
import math
import re
import tempfile
from collections.abc import Iterable
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from setfdr import notices
from setfdr.enrichment.findings import SET_KEY, Findings, comparisons_of
from setfdr.enrichment.wording import headline
from setfdr.errors import InputError

MAX_ROWS = 1_048_576
MAX_CHARACTERS = 32_767

_CUT = "… (cut to fit a cell)"
_WIDTHS = (10, 50)
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def workbook_bytes(findings: Findings) -> bytes:
    enriched = findings.sets[findings.sets["q"] < findings.params["level"]]
    all_signed = all(each.signed for each in comparisons_of(findings))
    tables = {
        "about": pd.DataFrame({f"setfdr {findings.params['setfdr']}": _about(findings)}),
        # called_up and called_down hold the same genes, and show their signs.
        "sets": findings.sets.drop(columns=["called_genes"] * all_signed),
        "genes": enriched[SET_KEY].merge(findings.genes, on=SET_KEY),
        "scores": findings.scores,
        "skipped": findings.skipped,
    }
    try:
        return _book_of(tables)
    except OSError as error:  # openpyxl builds each sheet in a temporary file
        raise InputError(
            f"Cannot build the workbook in the temporary folder {tempfile.tempdir or ''}:"
            f" {error.strerror}. Free some space there, or set TMPDIR to another folder."
        ) from None


def _book_of(tables: dict[str, pd.DataFrame]) -> bytes:
    book = Workbook(write_only=True)
    for name, whole in tables.items():
        table, per_sheet = _comparison_first(whole), MAX_ROWS - 1
        for number, first in enumerate(range(0, max(len(table), 1), per_sheet), start=1):
            title = name if number == 1 else f"{name} {number}"
            _fill(book.create_sheet(title), table.iloc[first : first + per_sheet])
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _about(findings: Findings) -> list[str]:
    level = findings.params["level"]
    return [
        *(headline(findings, each) for each in comparisons_of(findings)),
        "sets: every tested set. called_up and called_down are its called genes, by sign.",
        (
            f"genes: the members of the sets with q < {level:g}. For those of the others, see"
            " genes.tsv."
        ),
        "scores: every tested gene. Positive z is up.",
        "skipped: what was left out, and why.",
        *findings.notices,
    ]


def _comparison_first(table: pd.DataFrame) -> pd.DataFrame:
    if "group" not in table:
        return table
    leading = ["group", "reference", "within"]
    table = table[[*leading, *table.columns.drop(leading)]]
    return table if (table["within"] != "").any() else table.drop(columns="within")


def _fill(sheet: Any, table: pd.DataFrame) -> None:
    for number, (name, column) in enumerate(table.head(100).items(), start=1):
        longest = max(map(len, [str(name), *(column if column.dtype.kind == "O" else [])]))
        width = min(max(longest + 4, _WIDTHS[0]), _WIDTHS[1])
        sheet.column_dimensions[get_column_letter(number)].width = width
    sheet.freeze_panes = "A2"
    if table.shape[1] > 1:
        sheet.auto_filter.ref = f"A1:{get_column_letter(table.shape[1])}{len(table) + 1}"
    header = [_text_cell(sheet, str(name)) for name in table.columns]
    for cell in header:
        cell.font = Font(bold=True)
    sheet.append(header)
    for row in table.itertuples(index=False, name=None):
        sheet.append(list(_cells(sheet, row)))


def _cells(sheet: Any, row: Iterable[Any]) -> Iterable[Any]:
    for value in row:
        if isinstance(value, str):
            yield _text_cell(sheet, value) if value else None
        elif isinstance(value, float) and not math.isfinite(value):
            yield None if math.isnan(value) else str(value)
        else:
            yield value


def _text_cell(sheet: Any, text: str) -> Any:
    text, n_replaced = _NOT_IN_XML.subn("\ufffd", text)
    if n_replaced:
        notices.warn(
            "Excel cannot hold control characters; the workbook has \ufffd in their place."
        )
    if len(text) > MAX_CHARACTERS:
        notices.warn(
            f"An Excel cell holds {MAX_CHARACTERS:,} characters, so longer texts are cut in the "
            "workbook. The TSV files have them whole."
        )
        text = text[: MAX_CHARACTERS - len(_CUT)] + _CUT
    cell = WriteOnlyCell(sheet, text)
    cell.data_type = "s"  # openpyxl would take "=…" for a formula and "#N/A" for an error
    return cell
