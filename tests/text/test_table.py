import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from setfdr.text.grid import Grid
from setfdr.text.table import Table
from tests.saved import names, notice, refusal

HEADER = ["gene", "s1", "s2"]
ROWS = [["TP53", "1.5", "2"], ["MDM2", "-3", "4.25"], ["BAX", "5", "6"]]
CLEAN = "gene,s1,s2\nTP53,1.5,2\nMDM2,-3,4.25\nBAX,5,6\n"


def read(text):
    table = Table.find(Grid.of_bytes(text.encode(), "f"))
    return table.header, [row.cells for row in table.rows()]


@pytest.mark.parametrize("separator", [",", "\t", ";", "|", " ", "   "])
@pytest.mark.parametrize(
    "saved",
    [
        CLEAN,
        CLEAN.strip(),
        "# made by: a, b; c\n" + CLEAN,
        "Results,,\n,,\n" + CLEAN,
        "Details,Values,More\n" + CLEAN,
        "#" + CLEAN,
        "\n\n" + CLEAN.replace("\n", "\n\n,,\n"),
        CLEAN.replace("\n", ",,\n"),
        CLEAN.replace(",", " , "),
        "".join(f",{line}\n" for line in CLEAN.splitlines()),
        "".join('"' + line.replace(",", '","') + '"\n' for line in CLEAN.splitlines()),
        CLEAN.replace("BAX", "gene,s1,s2\nBAX"),
        CLEAN + "Total,3.5,12.25\n",
        CLEAN + '"see the methods"\n',
    ],
)
def test_ways_of_saving(saved, separator):
    assert read(saved.replace(",", separator)) == (HEADER, ROWS)


def test_excel_names_its_separator():
    assert read("sep=;\n" + CLEAN.replace(",", ";")) == (HEADER, ROWS)


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("My study\n" + CLEAN, "1 line above the table: 'My study'"),
        (CLEAN + "Total,3.5,12.25\n", "1 line below the table: 'Total 3.5 12.25'"),
        (CLEAN.replace("TP53", ",ng,ng\nTP53"), "1 line below the header: 'ng ng'"),
    ],
)
def test_lines_passed_over_get_a_notice(text, told):
    with notice(told):
        assert read(text) == (HEADER, ROWS)


def test_a_total_among_the_rows_is_data():
    assert read(CLEAN.replace("MDM2", "SUM"))[1][1][0] == "SUM"


@pytest.mark.parametrize("header", ["s1,s2", '"",s1,s2', "s1,s2,"])
def test_headers_of_r(header):
    assert read(CLEAN.replace("gene,s1,s2", header)) == (["", "s1", "s2"], ROWS)


@pytest.mark.parametrize(("header", "first"), [("s1,s2", ""), ("#gene,s1,s2", "gene")])
def test_a_first_row_that_ends_in_an_empty_cell_is_no_header(header, first):
    text = CLEAN.replace("gene,s1,s2", header).replace("1.5,2", "1.5,")
    assert read(text) == ([first, "s1", "s2"], [["TP53", "1.5", ""], *ROWS[1:]])


@pytest.mark.parametrize("header", ["101,102", "101,102,"])
def test_a_short_header_of_numbers(header):
    assert read(CLEAN.replace("gene,s1,s2", header)) == (["", "101", "102"], ROWS)


def test_an_unnamed_last_column_does_not_shift_the_names():
    header, rows = read("gene,s1,s2,\nTP53,1,2,ok\nMDM2,3,4,ok\nBAX,5,6,ok\n")
    assert dict(zip(header, rows[0], strict=True)) == {
        "gene": "TP53",
        "s1": "1",
        "s2": "2",
        "": "ok",
    }


def test_stray_quotes_swallow_no_rows():
    text = 'gene\tabout\ts1\ts2\nA\t"5 prime\t1\t2\nB\tplain\t3\t4\nC\t3 prime"\t5\t6\n'
    assert [cells[0] for cells in read(text)[1]] == ["A", "B", "C"]


def test_a_line_break_inside_quotes():
    assert read(CLEAN.replace("TP53", '"TP\n53"'))[1] == [["TP 53", "1.5", "2"], *ROWS[1:]]


@pytest.mark.parametrize("n_marked", [1, 3])
@pytest.mark.parametrize("mark", ["#", "!", "//"])
@pytest.mark.parametrize("header", [",s1,s2", "s1,s2", "# made by: a, b\n,s1,s2"])
def test_rows_whose_names_start_as_comments_do(header, mark, n_marked):
    rows = [[mark * (n < n_marked) + f"r{n}", *row[1:]] for n, row in enumerate(ROWS)]
    assert read("\n".join([header, *map(",".join, rows)])) == (["", "s1", "s2"], rows)


def test_a_file_of_comments_alone():
    with refusal("every line starts with a comment mark"):
        read("#gene,s1\n#1,2\n")


def test_a_cell_in_the_margin_is_named():
    with refusal("f, line 302 has 'note' to the left of the table"):
        read(",gene,s1\n" + "".join(f",g{n},{n}\n" for n in range(300)) + "note,BAX,1\n")


def test_a_row_that_is_too_long_is_named():
    with refusal("f, line 5 has 4 cells, but the header has 3"):
        read(CLEAN + "FAS,1,2,3\n")


@pytest.mark.parametrize("text", ["", " \n", ",,\n,,\n", '"",""\n'])
def test_an_empty_file(text):
    with refusal("f is empty"):
        read(text)


@given(names(3, 8), names(2, 5), st.sampled_from("\t,;"), st.sampled_from([0, 1, 2]))
def test_what_csv_writes_reads_back(genes, samples, separator, quoting):
    header = ["gene", *samples]
    rows = [[gene, *(f"{row}.5" for _ in samples)] for row, gene in enumerate(genes)]
    text = io.StringIO()
    csv.writer(text, delimiter=separator, quoting=quoting).writerows([header, *rows])
    assert read(text.getvalue()) == (header, rows)
