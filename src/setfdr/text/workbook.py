"""The cells of a spreadsheet, as text."""

import io
import zipfile

from setfdr import notices
from setfdr.errors import InputError, listing, quoted
from setfdr.limits import check_limit


def sheet_cells(content: bytes, name: str) -> list[list[str]]:
    """The rows of the first sheet that holds a table."""
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if zipfile.is_zipfile(io.BytesIO(content)):
            parts = zipfile.ZipFile(io.BytesIO(content)).infolist()
            check_limit("bytes of text", sum(part.file_size for part in parts), name)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [workbook.get_sheet_by_name(title) for title in workbook.sheet_names]
    except (CalamineError, zipfile.BadZipFile, NotImplementedError, UnicodeError) as error:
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


def _as_text(cell: object) -> str:
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15:
        return str(int(cell))
    return str(cell).strip()
