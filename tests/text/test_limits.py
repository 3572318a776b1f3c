"""Each limit is met before the costly step: the bad cells below are never reached."""

import gzip

import pandas as pd
import pytest

import setfdr
from setfdr.limits import LIMITS
from tests.saved import MATRIX, refusal, save, save_workbook


@pytest.mark.parametrize(("byte", "limit"), [(b"a", "bytes in a line"), (b"\n", "lines")])
def test_a_gzip_bomb_is_not_unpacked_whole(tmp_path, byte, limit):
    bomb = gzip.compress(byte * 2**22) * 30 + b"damage at the end"
    with refusal(f"over the limit of {LIMITS[limit]:,} {limit}"):
        setfdr.read_expression(save(tmp_path / "a.gz", bomb))


def test_a_huge_file_is_refused_by_its_size(tmp_path):
    with (tmp_path / "a.tsv").open("wb") as file:
        file.truncate(LIMITS["bytes of text"] + 1)
    with refusal("bytes of text", ".h5ad"):
        setfdr.read_expression(tmp_path / "a.tsv")


def test_unpacked_bytes_count(tmp_path, monkeypatch):
    monkeypatch.setitem(LIMITS, "bytes of text", 1000)
    with refusal("1,000 bytes of text"):
        setfdr.gene_sets(save(tmp_path / "a.gmt.gz", gzip.compress(b"a\tna\tTP53\n" * 1000)))


def test_too_many_columns(tmp_path):
    with refusal("1,000,000 columns"):
        setfdr.read_expression(save(tmp_path / "a.tsv", "x\t" * (LIMITS["columns"] + 1) + "x\n"))


@pytest.mark.parametrize("read", [setfdr.read_expression, setfdr.read_scores])
def test_too_many_genes(tmp_path, read):
    text = "gene\tz\n" + "g\t1.5\n" * 500 + "g\tbad\n" * LIMITS["genes"]
    with refusal("1,000,000 genes"):
        read(save(tmp_path / "a.tsv", text))


def test_a_gct_is_refused_by_what_it_promises(tmp_path):
    with refusal("10,000,000 samples"):
        setfdr.read_expression(save(tmp_path / "a.gct", "#1.2\n5\t10000001\nName\tDescription\n"))


def test_short_rows_are_not_padded_without_end(tmp_path):
    text = "gene" + "\ts" * 20_000 + "\n" + "g\t1.5\n" * 100_000
    with refusal("has 2 cells, but the header has 20,001"):
        setfdr.read_scores(save(tmp_path / "a.tsv", text))


def test_a_file_at_a_limit_is_read(tmp_path, monkeypatch):
    path = save(tmp_path / "a.csv", MATRIX.to_csv() + ",,,,\n" * 20)
    monkeypatch.setitem(LIMITS, "genes", len(MATRIX))
    assert setfdr.read_expression(path).n_vars == len(MATRIX)


def test_too_many_sets(tmp_path, monkeypatch):
    monkeypatch.setitem(LIMITS, "sets", 2)
    gmt = save(tmp_path / "a.gmt", "a\tna\tX\nb\tna\tX\nc\tna\tX\n\tno name\tX\n")
    pairs = pd.DataFrame({"source": list("abc"), "target": "X"})
    for source in [gmt, pairs, dict.fromkeys("abc", ("X",))]:
        with refusal("2 sets", "Split"):
            setfdr.gene_sets(source)


def test_too_many_cells_in_a_workbook(tmp_path, monkeypatch):
    monkeypatch.setitem(LIMITS, "cells in a workbook", 5)
    with refusal("5 cells in a workbook", "CSV"):
        setfdr.read_scores(save_workbook(tmp_path / "a.xlsx", data=[["g", 1.5]] * 3))
