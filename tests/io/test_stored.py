"""What earlier releases stored still opens. Never regenerate these files; add a folder instead."""

import shutil
from pathlib import Path

import anndata
import matplotlib.pyplot as plt
import pytest
from pandas.testing import assert_frame_equal

import setfdr

VERSIONS = sorted(Path(__file__).with_name("stored").glob("format_*"))


@pytest.fixture(params=VERSIONS, ids=lambda folder: folder.name)
def stored(request, tmp_path):
    return shutil.copytree(request.param, tmp_path / "copy")


def test_a_result_folder_and_an_uns_entry_open_whole(stored):
    folder = setfdr.read_result(stored / "batch/study")
    entry = setfdr.get.result(anndata.read_h5ad(stored / "uns.h5ad"))
    assert folder.sets["set"].tolist() == ["=shifted", "a/b"]
    assert [len(folder.genes), len(folder.scores), len(folder.skipped)] == [24, 52, 1]
    for table in ("sets", "genes", "scores", "skipped"):
        assert_frame_equal(getattr(entry, table), getattr(folder, table))
    entry.write(stored / "again")
    assert setfdr.read_result(stored / "again").notices == entry.notices != []


def test_a_result_without_the_newer_columns_still_plots_and_reports(stored):
    result = setfdr.read_result(stored / "batch/study")
    assert all(ax.has_data() for ax in setfdr.pl.gene_set(result, "=shifted", show=False).values())
    assert setfdr.pl.barcode(result, "=shifted", show=False)["sum"].has_data()
    for plot in (setfdr.pl.dotplot, setfdr.pl.grid, setfdr.pl.overlap):
        assert plot(result, show=False).has_data()
    plt.close("all")
    result.write(stored / "again", formats=["xlsx"])
    page = (stored / "again/report.html").read_text("utf-8")
    assert "theoretical null N(0, 1)" in page and "strata of" not in page


def test_a_batch_redoes_the_job_of_an_earlier_method_once_and_says_so(stored, caplog):
    caplog.set_level("INFO", "setfdr")
    for reused in (False, True):
        caplog.clear()
        listed = setfdr.batch(stored / "jobs.csv", stored / "sets.gmt", stored / "batch", n_jobs=1)
        assert listed[["reused", "n_sets"]].to_numpy().tolist() == [[reused, 2]]
        assert ("Redid 1 job that an earlier version of the method" in caplog.text) != reused
