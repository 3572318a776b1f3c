"""The cells of a spreadsheet, as text."""

import io
import re
import zipfile

from setfdr import notices
from setfdr.errors import InputError, listing, quoted
from setfdr.limits import check_limit
from setfdr.text.decoding import tidied

_FILLED_CELL = re.compile(rb"""[<:]c\s[^<>]*?\br=["']([A-Z]+)(\d{1,12})["'][^<>]*(?<!/)>""")
_SMALL_SHEET = 2_000_000
_LEAST_FILL = 0.01


def sheet_cells(content: bytes, name: str) -> list[list[str]]:
    """The rows of the first visible sheet that holds a table."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        if content.startswith(b"PK"):
            _check_size(zipfile.ZipFile(io.BytesIO(content)), name)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [
            workbook.get_sheet_by_name(about.name)
            for about in workbook.sheets_metadata
            if about.visible == SheetVisibleEnum.Visible and about.typ == SheetTypeEnum.WorkSheet
        ]
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic of calamine's is no Exception
        raise InputError(
            f"{name} cannot be opened as a workbook ({error}). Save it again as xlsx or CSV."
        ) from None
    filled = [sheet for sheet in sheets if sheet.height]
    if not filled:
        return []
    chosen = next((sheet for sheet in filled if sheet.width > 1 and sheet.height > 1), filled[0])
    if len(filled) > 1:
        others = listing(sheet.name for sheet in filled if sheet is not chosen)
        notices.warn(
            f"{name}: read the sheet {quoted(chosen.name)}, and not {others}. "
            "To use another, move it to the front."
        )
    return [[_as_text(cell) for cell in row] for row in chosen.to_python(skip_empty_area=False)]


def _check_size(archive: zipfile.ZipFile, name: str) -> None:
    """calamine holds a sheet as one rectangle, so a single far-away cell could take all memory."""
    check_limit("bytes of text", sum(part.file_size for part in archive.infolist()), name)
    n_cells = 0
    for part in archive.infolist():
        n_filled, height, columns = 0, 0, {b"A"}
        for cell in _FILLED_CELL.finditer(archive.read(part)):
            n_filled, height = n_filled + 1, max(height, int(cell[2]))
            columns.add(cell[1])
        last = max(columns, key=lambda letters: (len(letters), letters))[:9]
        width = sum(26**place * (letter - 64) for place, letter in enumerate(reversed(last)))
        if width * height > max(_SMALL_SHEET, n_filled / _LEAST_FILL):
            raise InputError(
                f"{name} has a nearly empty sheet that reaches to column {last.decode()} and row "
                f"{height:,}. Delete the stray cells there, or copy the table to a new workbook."
            )
        n_cells += width * height
        check_limit("cells in a workbook", n_cells, name)


def _as_text(cell: object) -> str:
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15:
        return str(int(cell))
    if isinstance(cell, str):
        return " ".join(tidied(cell).splitlines()).strip()
    return str(cell)
