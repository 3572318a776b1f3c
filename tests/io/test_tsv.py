import csv

import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

import setfdr
from setfdr.io.tsv import column_types, read_tsv, write_tsv
from tests.expression.analysed import FRAME, SAMPLES, SETS, run
from tests.saved import refusal, save

ODD = [
    "=1+1",
    "+x",
    "-x",
    "@x",
    "'x",
    "'=x",
    "\tx",
    "\r=x",
    'a"b\n=c',
    "NA",
    "007",
    "é 中",
    "a\t=b",
]
ESCAPES = ["../../outside", "/absolute", "..", "a/b\\c"]


def starts_a_formula(path):
    """The cells that a spreadsheet would run."""
    with path.open(encoding="utf-8", newline="") as file:
        cells = [cell for row in csv.reader(file, delimiter="\t") for cell in row]
    risky = [cell for cell in cells if cell.startswith(("=", "+", "-", "@", "\t", "\r"))]
    return [cell for cell in risky if np.isnan(pd.to_numeric(cell, errors="coerce"))]


def test_any_table_reads_back_exactly(tmp_path):
    row = st.tuples(
        st.text() | st.sampled_from(ODD), st.floats(), st.integers(-9, 9), st.booleans()
    )

    @given(st.lists(row, min_size=1, max_size=5))
    def check(rows):
        table, path = pd.DataFrame(rows, columns=["set", "z", "size", "called"]), tmp_path / "a"
        write_tsv(table, path)
        pd.testing.assert_frame_equal(read_tsv(path, column_types(table)), table, check_exact=True)
        assert not starts_a_formula(path)

    check()


def test_a_first_cell_that_starts_like_a_byte_order_mark(tmp_path):
    table = pd.DataFrame({"set": ["\ufeffa", "", "b"], "n": [1, 2, 3]})
    write_tsv(table, tmp_path / "a")
    pd.testing.assert_frame_equal(read_tsv(tmp_path / "a", column_types(table)), table)


def test_a_changed_file_is_refused(tmp_path):
    with refusal("was changed"):
        read_tsv(save(tmp_path / "a", "z\nhigh\n"), {"z": "number"})


def test_odd_names_stay_text_and_stay_in_the_folder(tmp_path):
    gene = {"gene00000": "=cmd|x"}
    sets = setfdr.gene_sets(dict.fromkeys(ODD + ESCAPES, ("=cmd|x", *SETS["up"])), name="../=c")
    labels = SAMPLES.replace({"treated": "=../../t", "control": "../c"})
    result = run(FRAME.rename(gene), sets=sets, samples=labels, group=None)
    folder = tmp_path / "a/b/out"
    result.write(folder)

    assert {path.parent for path in tmp_path.rglob("*") if path.is_file()} == {folder}
    assert not [cell for path in folder.glob("*.tsv") for cell in starts_a_formula(path)]
    back = setfdr.read_result(folder)
    assert set(back.sets["set"]) == {*ODD, *ESCAPES}
    for name in ("sets", "genes", "scores", "skipped"):
        pd.testing.assert_frame_equal(getattr(back, name), getattr(result, name), check_exact=True)
