"""Covariates as formula terms, and their types."""

import numpy as np
import pandas as pd
import pytest

from tests.expression.analysed import SAMPLES, run, scores
from tests.saved import refusal

AGE = np.array([31, 45, 52, 38, 61, 29] * 2)
TABLE = SAMPLES.assign(age=AGE, sex=list("fmmf") * 3, **{"read depth": np.arange(12) % 5 + 1.5})


def z_with(covariates, **columns):
    return scores(run(samples=TABLE.assign(**columns), covariates=covariates))


@pytest.mark.parametrize(
    ("term", "columns"),
    [
        ("poly(age, 2)", {"a": AGE / 7, "b": AGE**2 / 7}),
        ("bs(age, df=3)", {"a": AGE / 7, "b": AGE**2 / 7, "c": AGE**3 / 7}),
        ("np.log(`read depth`)", {"a": np.log(TABLE["read depth"])}),
        ("I(age^2)", {"a": AGE**2 / 7}),
        (
            ["C(age)", "I(age*`read depth`)"],
            {"a": AGE.astype(str).astype(object) + "y", "b": AGE * TABLE["read depth"]},
        ),
        ("sex*age", {"a": TABLE["sex"], "b": AGE / 7, "c": AGE / 7 * (TABLE["sex"] == "f")}),
    ],
)
def test_a_term_adjusts_as_its_columns_do(term, columns):
    pd.testing.assert_series_equal(z_with(term), z_with(list(columns), **columns), atol=1e-6)


def test_a_name_does_not_make_a_quantity_into_categories():
    quantity, categories = z_with("age"), z_with("C(age)")
    assert not np.allclose(quantity, categories)
    assert z_with("age_of_donor", age_of_donor=AGE).equals(quantity)
    assert z_with("donor", donor=AGE).equals(categories)
    assert z_with("I(donor)", donor=AGE).equals(quantity)
    assert run(samples=TABLE, covariates="sex:age").params["covariate_types"] == {
        "sex": "categories",
        "age": "quantity",
    }


@pytest.mark.parametrize(
    "term",
    [
        "I(open('{}', 'w'))",
        "I(__import__('pathlib').Path('{}').touch())",
        "I(age.to_csv('{}'))",
        "log(age) + {{age.to_csv('{}')}}",
        "log(age) # + {{age.to_csv('{}')}}",
        "I([x for x in age])",
        "I(9**9**9)",
        "(age + sex)**99",
        "bs(age, df=999999999)",
    ],
)
def test_a_formula_runs_no_code_of_its_own(term, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with refusal("cannot be used"):
        z_with(term.format("made"))
    assert list(tmp_path.iterdir()) == []


def test_faults_of_a_term():
    with refusal("inside I()"):
        z_with("age**2")
    with refusal("which is what is compared"):
        z_with("condition:age")
    with refusal("no sample column 'agee'"):
        z_with("ns(agee, 2)")
    with refusal("not finite"):
        z_with("log(age - 40)")
