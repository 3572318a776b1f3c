"""DataFrames and labels in the shapes that users have them."""

import copy

import numpy as np
import pandas as pd
import pytest

from setfdr.expression.intake import as_study
from setfdr.expression.orientation import annotation_columns
from setfdr.identifiers.tables import gene_ids
from tests.expression.analysed import FRAME, SAMPLES, STUDY, run, scores
from tests.saved import refusal

LABELS = SAMPLES["condition"]
NUMBERED = np.arange(1, 13)
SHAPES = {
    "genes in columns": (FRAME.T, "condition", SAMPLES),
    "a label column inside": (FRAME.T.assign(condition=LABELS), "condition", None),
    "names and labels inside": (FRAME.T.assign(condition=LABELS).reset_index(), "condition", None),
    "ids in a column": (FRAME.reset_index(), "condition", SAMPLES),
    "what a filter leaves of the index": (
        FRAME.reset_index(names="gene").set_axis(np.arange(1200) * 20),
        "condition",
        SAMPLES,
    ),
    "numbers as text": (FRAME.astype(str), "condition", SAMPLES),
    "nullable numbers": (FRAME.astype("Float64"), "condition", SAMPLES),
    "a list of labels": (FRAME, LABELS.tolist(), None),
    "an array of labels": (FRAME.T, LABELS.to_numpy(), None),
    "a Series in another order": (FRAME, LABELS[::-1], None),
    "a Series without names": (FRAME, LABELS.reset_index(drop=True), None),
    "a dict": (FRAME, LABELS.to_dict(), None),
    "names in a column of the sheet": (FRAME, "condition", SAMPLES[::-1].reset_index()),
    "numeric names": (
        FRAME.set_axis(NUMBERED, axis=1),
        "condition",
        SAMPLES.set_axis(NUMBERED)[::-1],
    ),
    "AnnData": (STUDY.adata, "condition", None),
}


@pytest.fixture(scope="module")
def expected():
    return scores(run())


def unchanged(now, before):
    if hasattr(now, "obs"):
        return now.to_df().equals(before.to_df()) and now.obs.equals(before.obs) and not now.uns
    return now.equals(before) if hasattr(now, "equals") else np.array_equal(now, before)


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_gives_the_same_scores_and_is_left_alone(shape, expected):
    data, groupby, samples = given = SHAPES[shape]
    before = copy.deepcopy(given)
    pd.testing.assert_series_equal(scores(run(data, groupby, samples=samples)), expected)
    assert all(map(unchanged, given, before))


def test_a_column_of_entrez_ids_is_no_sample():
    frame = FRAME[:3].reset_index(drop=True).assign(gene_id=[7157.0, 4193.0, 581.0])
    study = as_study(frame, samples=SAMPLES)
    assert study.gene_ids.tolist() == ["7157", "4193", "581"]
    np.testing.assert_array_equal(study.values.T, FRAME[:3])


def test_a_square_frame_needs_names():
    square = FRAME[:12]
    for frame in (square, square.T):
        np.testing.assert_array_equal(as_study(frame, labels=LABELS).values.T, square)
    with refusal("either could be the samples", "sample table"):
        as_study(square, labels=LABELS.tolist())


def test_a_cell_that_is_no_number_is_named():
    frame = FRAME.astype(object)
    frame.loc["gene00500", "s003"] = "n.d."
    with refusal("row 'gene00500', column 's003': 'n.d.' is not a number"):
        run(frame)


@pytest.mark.parametrize(
    ("data", "keywords", "cause"),
    [
        (FRAME.to_numpy(), {}, "names of its genes"),
        (FRAME[:0], {}, "is empty"),
        (FRAME, {"groupby": ["a", "b"] * 5, "samples": None}, "has 10 labels"),
        (FRAME, {"groupby": "Condition"}, "Did you mean 'condition'?"),
        (FRAME, {"samples": None}, "Pass a sample table"),
        (FRAME, {"layer": "counts"}, "of an AnnData"),
        (FRAME.rename(columns={"s001": "s000"}), {}, "repeats the sample names 's000'"),
    ],
)
def test_faults_are_named(data, keywords, cause):
    with refusal(cause):
        run(data, **keywords)


def test_a_sample_of_text_is_not_taken_for_annotation():
    with refusal("the sample 's003' holds 'n.d.' where numbers belong"):
        run(FRAME.assign(s003="n.d."))


def test_no_human_gene_is_taken_for_a_column_of_annotation():
    symbols = sorted(set(gene_ids("human").stable.values()))
    assert "IDS" in symbols
    assert not any(annotation_columns(symbols))
