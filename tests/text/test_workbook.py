import datetime
import zipfile

import openpyxl
from hypothesis import given
from hypothesis import strategies as st

from setfdr.text.grid import Grid
from tests.saved import damaged, refusal, result_or_refusal, save, save_workbook, warning

ROWS = [["gene", "s1"], [7157, 1.5], ["BAX", 2]]
CELLS = [["gene", "s1"], ["7157", "1.5"], ["BAX", "2"]]


def cells(path):
    return [row.cells for row in Grid.read(path).rows()]


def test_cells_become_text(tmp_path):
    more = [datetime.date(2020, 3, 1), True, " two\nlines\xa0"]
    path = save_workbook(tmp_path / "a.xlsx", data=[*ROWS, more])
    assert cells(path) == [*CELLS, ["2020-03-01", "TRUE", "two lines"]]


def test_the_first_sheet_with_a_table_is_read(tmp_path):
    path = save_workbook(tmp_path / "a.xlsx", empty=[], notes=[["Read me"]], data=ROWS)
    with warning("read the sheet 'data', and not 'notes'"):
        assert cells(path) == CELLS


def test_a_hidden_sheet_is_not_read(tmp_path):
    path = save_workbook(tmp_path / "a.xlsx", old=[[1, 2], [3, 4]], data=ROWS)
    workbook = openpyxl.load_workbook(path)
    workbook.active, workbook["old"].sheet_state = 1, "hidden"
    workbook.save(path)
    assert cells(path) == CELLS


def test_a_far_away_cell_is_refused_but_far_away_formatting_is_not(tmp_path):
    path = save_workbook(tmp_path / "a.xlsx", data=ROWS)
    workbook = openpyxl.load_workbook(path)
    workbook["data"]["XFD1048576"].number_format = "0.00"
    workbook.save(path)
    assert cells(path) == CELLS
    workbook["data"]["XFD1048576"] = "x"
    workbook.save(path)
    with refusal("reaches to column XFD and row 1,048,576"):
        cells(path)


def test_a_damaged_sheet_gives_rows_or_a_refusal(tmp_path):
    with zipfile.ZipFile(save_workbook(tmp_path / "a.xlsx", data=ROWS)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    sheet = "xl/worksheets/sheet1.xml"

    @given(damaged(parts[sheet]), st.sampled_from([None, None, None, -30]))
    def check(content, end):
        path = tmp_path / "b.xlsx"
        with zipfile.ZipFile(path, "w") as archive:
            for name, part in (parts | {sheet: content}).items():
                archive.writestr(name, part)
        assert result_or_refusal(cells, save(path, path.read_bytes()[:end])) != []

    check()
