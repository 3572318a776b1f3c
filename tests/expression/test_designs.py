"""Each design's t is that of ordinary least squares."""

import numpy as np
import pytest
from statsmodels.formula.api import ols

from tests.expression.analysed import FRAME, SAMPLES, reasons, run, scores, told
from tests.saved import refusal, warning

SHEET = SAMPLES.assign(
    x=(SAMPLES["condition"] == "treated") * 1.0,
    age=np.random.default_rng(1).uniform(20, 70, 12),
    lab=list("pqqrrrppqqpr"),
    pair=[1, 2, 3, 4, 5, 6] * 2,
    day=[1, 2, 3, 3, 1, 1, 2, 2, 3, 1, 3, 3],
    arm=list("aaabbcabbccc"),
)


def assert_ols(result, terms, sheet=SHEET):
    found = result.scores.set_index("gene")
    for gene in FRAME.index[::400]:
        fit = ols(f"y ~ x + {terms}", sheet.assign(y=FRAME.loc[gene])).fit()
        np.testing.assert_allclose(
            found.loc[gene, ["effect", "t", "df"]].astype(float),
            [fit.params["x"], fit.tvalues["x"], fit.df_resid],
            rtol=1e-8,
        )


def fitted(*arguments, **keywords):
    return run(FRAME, *arguments, **{"samples": SHEET, "method": "t"} | keywords)


@pytest.mark.parametrize(
    ("covariates", "terms"),
    [
        ([], "1"),
        (["age"], "age"),
        (["lab"], "lab"),
        (["age", "lab"], "age + lab"),
        (["pair"], "C(pair)"),
        (["C(day)"], "C(day)"),
    ],
)
def test_covariates(covariates, terms):
    assert_ols(fitted(covariates=covariates), terms)


def test_small_whole_numbers_may_be_batches():
    with warning("write it as 'C(day)'"):
        assert_ols(fitted(covariates="day"), "day")


def test_a_covariate_that_adds_nothing():
    result = fitted(samples=SHEET.assign(months=12 * SHEET["age"]), covariates=["age", "months"])
    assert_ols(result, "age")
    assert told(result, "'months' adds nothing")


def test_a_continuous_phenotype():
    result = fitted("age", group=None, continuous=True, covariates="lab")
    assert_ols(result, "lab", SHEET.assign(x=SHEET["age"]))


def test_two_levels_out_of_many_use_only_their_samples():
    result = fitted("arm", group="c", reference="a", covariates="age")
    assert_ols(result, "age", SHEET.assign(x=(SHEET["arm"] == "c") * 1.0).query("arm != 'b'"))


def test_a_level_against_the_rest():
    assert_ols(fitted("arm", group="b"), "1", SHEET.assign(x=(SHEET["arm"] == "b") * 1.0))


def test_numbers_as_levels():
    assert_ols(fitted("x", group=1, reference="0.0"), "1")


@pytest.mark.parametrize("column", ["condition", "age", "lab"])
def test_a_sample_with_a_missing_value_is_left_out(column):
    sheet = SHEET.copy()
    sheet.loc["s002", column] = None
    with warning(f"Left out 1 sample with no value for '{column}': 's002'"):
        result = fitted(samples=sheet, covariates=["age", "lab"])
    assert_ols(result, "age + lab", SHEET.drop("s002"))
    assert reasons(result, "sample") == {"s002": f"no value for {column}"}


def test_the_order_of_the_labels_does_not_set_the_direction():
    for order in (slice(None), slice(None, None, -1)):
        result = run(FRAME.iloc[:, order], samples=SAMPLES[order])
        assert scores(result)["gene00000"] > 0
        assert result.sets.set_index("set").loc["up", "direction"] == "up"
        assert "treated vs control" in repr(result)
        assert {*result.sets["group"], *result.genes["group"], *result.scores["group"]} == {
            "treated"
        }


@pytest.mark.parametrize(
    ("added", "covariates"),
    [
        (list("uuuvvvwwwwww"), ["age", "added"]),
        (SHEET["x"] * 3 + 0.5, ["added"]),
        (SHEET["age"] + SHEET["x"], ["age", "added"]),
    ],
)
def test_confounding_names_the_covariate(added, covariates):
    with refusal("'added' is confounded with 'treated vs control'"):
        fitted(samples=SHEET.assign(added=added), covariates=covariates)


@pytest.mark.parametrize(
    ("keywords", "parts"),
    [
        ({"group": "Treated"}, ["Did you mean 'treated'?", "'control', 'treated'"]),
        ({"reference": "treated"}, ["other than the reference"]),
        ({"covariates": "sex"}, ["no sample column 'sex'", "'age'"]),
        ({"continuous": True, "group": None}, ["'condition', sample 's000'", "not a number"]),
        ({"groupby": "age", "group": None}, ["a variance needs two", "set continuous"]),
        ({"samples": SHEET.assign(condition="treated")}, ["two or more levels"]),
        (
            {"samples": SHEET.assign(age=[*SHEET["age"][:11], "4O"]), "covariates": "age"},
            ["'age', sample 's011': '4O' is not a number"],
        ),
        (
            {
                "samples": SHEET.assign(**{f"c{n}": FRAME.iloc[500 + n] for n in range(10)}),
                "covariates": [f"c{n}" for n in range(10)],
            },
            ["12 samples cannot carry a model of 12 terms"],
        ),
    ],
)
def test_faults_are_named(keywords, parts):
    with refusal(*parts):
        fitted(**keywords)
