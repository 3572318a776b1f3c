"""Genes that cannot be tested."""

import numpy as np
import pandas as pd
import pytest

from tests.expression.analysed import FRAME, reasons, run, scores, told
from tests.saved import refusal


@pytest.mark.parametrize("order", [slice(None), slice(None, None, -1)])
def test_a_repeated_gene_keeps_its_highest_row_whatever_the_outcome(order):
    dull = FRAME.loc[["gene00900"]].set_axis(["gene00000"]) + 10
    result = run(pd.concat([FRAME, dull])[order], method="t")
    assert scores(result)["gene00000"] == pytest.approx(scores(result)["gene00900"])
    assert told(result, "the row with the highest mean is kept")
    assert list(reasons(result)) == ["gene00000"]


def test_a_constant_gene_is_left_out_and_listed():
    frame = FRAME.copy()
    frame.loc["gene00003"] = 7.1
    result = run(frame)
    assert reasons(result) == {"gene00003": "constant in the samples compared"}
    assert result.sets.set_index("set").loc["up", "size"] == 39


@pytest.mark.parametrize("value", [np.nan, -np.inf])
def test_a_gene_with_a_missing_value_can_be_left_out_and_listed(value):
    frame = FRAME.copy()
    frame.iloc[3, 5] = value
    result = run(frame, missing="drop")
    assert reasons(result) == {"gene00003": "a missing or infinite value"}
    pd.testing.assert_series_equal(scores(result), scores(run(FRAME.drop("gene00003"))))


def test_no_gene_left():
    with refusal("no gene can be tested", "constant"):
        run(FRAME * 0 + 1.5)
