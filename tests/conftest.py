import os
from pathlib import Path

import matplotlib
import pandas as pd
import pytest
from hypothesis import settings

import setfdr

matplotlib.use("agg")
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")

SHARED = Path(__file__).parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of real data and R's reference values, beside the checkout."""
    if not (SHARED / "reference").is_dir():
        reason = "the folder of real data, ../shared, is absent"
        if os.environ.get("CI") == "true":
            pytest.fail(reason)
        pytest.skip(reason)
    return SHARED


@pytest.fixture(scope="session")
def reference(shared):
    """Reads a table of R's values by its file name."""
    return lambda name: pd.read_csv(
        shared / "reference" / name, sep="\t", keep_default_na=False, na_values=["NA"]
    )


@pytest.fixture(scope="session")
def p53(shared):
    folder = shared / "data/p53"
    return setfdr.read_expression(folder / "expression.tsv.gz", samples=folder / "samples.tsv")


@pytest.fixture(scope="session")
def c2(shared):
    return setfdr.gene_sets(shared / "data/p53/c2.gmt")


@pytest.fixture(scope="session")
def p53_result(p53, c2):
    """The paper's analysis."""
    return setfdr.enrich(p53, c2, "status", group="WT", reference="MUT", method="t", min_size=15)


@pytest.fixture(autouse=True)
def private_cache(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("SETFDR_CACHE", str(tmp_path_factory.getbasetemp() / "cache"))
    monkeypatch.setattr("setfdr.cache._PAUSES", (0, 0, 0))
