import shutil

import numpy as np
import pandas as pd
import pytest

from setfdr import datasets
from setfdr.datasets import downloaded
from tests.loopback import serving
from tests.saved import refusal, save


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    """An empty cache, and a server that has nothing."""
    monkeypatch.setenv("SETFDR_CACHE", str(tmp_path))
    with serving(status=404) as (url, _):
        monkeypatch.setattr(downloaded, "_SERVER", url)
        yield tmp_path


@pytest.fixture
def filled_cache(cache, shared):
    for file in (shared / "data/downloads").iterdir():
        shutil.copyfile(file, cache / file.name)


def test_myoblasts():
    adata = datasets.myoblasts()
    assert adata.shape == (118, 10_640)
    myogenin = adata.to_df()["MYOG"].groupby(adata.obs["time"]).mean()
    assert myogenin["72h"] > myogenin["0h"] + 1


def test_p53(filled_cache, p53, c2):
    adata = datasets.p53()
    assert adata.obs["status"].value_counts().to_dict() == {"MUT": 33, "WT": 17}
    assert list(adata.obs["status"]) == list(p53.obs["status"])
    np.testing.assert_allclose(adata[:, p53.var_names].X, p53.X, atol=1e-3)
    assert {name: set(genes) for name, genes in datasets.p53_sets().items()} == {
        name: set(genes) for name, genes in c2.items()
    }


def test_brain(filled_cache, shared):
    expected = pd.read_csv(shared / "data/zvalues/brain.csv")
    pd.testing.assert_frame_equal(datasets.brain(), expected, check_like=True, atol=1e-6)


def test_a_download_is_kept(cache, shared, monkeypatch):
    with serving((shared / "data/downloads/DTI.RData").read_bytes()) as (url, asked):
        monkeypatch.setattr(downloaded, "_SERVER", url)
        assert len(datasets.brain()) == len(datasets.brain()) == 15_443
    assert asked == ["/friendly/CASIdata/a7d99780a3abe4e11db77cf0201df60ece7d4bf4/data/DTI.RData"]


@pytest.mark.parametrize(
    ("load", "file"),
    [
        (datasets.p53, "gExprs.p53.rda"),
        (datasets.p53_sets, "gsets.msigdb.pnas.rda"),
        (datasets.brain, "DTI.RData"),
    ],
)
def test_without_a_network_the_error_says_which_file_goes_where(cache, monkeypatch, load, file):
    with serving(b"x", length=100) as (url, _):
        monkeypatch.setattr(downloaded, "_SERVER", url)
        with refusal(f"/data/{file}: the connection failed", f"save it as {cache / file}"):
            load()


def test_a_wrong_file_never_enters_the_cache(cache, monkeypatch):
    with serving(b"another file") as (url, _):
        monkeypatch.setattr(downloaded, "_SERVER", url)
        with refusal("wrong checksum"):
            datasets.brain()
    assert not list(cache.iterdir())


def test_a_damaged_copy_is_not_used(cache):
    save(cache / "DTI.RData", "damaged")
    with refusal("the copy in the cache is damaged"):
        datasets.brain()
