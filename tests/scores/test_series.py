import numpy as np
import pytest

from setfdr.options.declared import ScoreSpecification
from setfdr.scores.read import as_scores
from tests.saved import notice, refusal, warning
from tests.scores.test_read import P, Z


def z_of(source, score_type="auto"):
    return as_scores(source, ScoreSpecification(score_type=score_type))[0].z


@pytest.mark.parametrize("spread", [0.7, 1, 10])
@pytest.mark.parametrize(
    "name", [None, 0, ("a", 1), "stat", "pvalue", "PFC", "scaffold", "analog_pos", "z_of_logFC"]
)
def test_z_is_used_as_given(name, spread):
    z = (Z * spread).set_axis(Z.index)
    z.name = name
    np.testing.assert_array_equal(z_of(z), z)


@pytest.mark.parametrize("values", [P, Z.abs(), -np.log10(P), np.log10(P), 2**Z], ids=range(5))
def test_values_of_one_sign_are_refused(values):
    series = (0 * Z + values).rename(None)
    for source in (series, series.to_dict()):
        with refusal("all have one sign", "score_type"):
            z_of(source)
    with warning("If the scores have no sign"):
        np.testing.assert_array_equal(z_of(series, "z"), series)


@pytest.mark.parametrize("name", ["padj", "FDR", "adj.P.Val", "p_val_adj", "qvalue"])
def test_adjusted_p_values_alone_are_refused(name):
    series = (0 * Z + P).rename(name)
    for source in (series, series.to_frame()):
        with refusal(name, "Give the raw p-values"):
            z_of(source)


@pytest.mark.parametrize("name", ["log2FoldChange", "logFC", "avg_log2FC", "KO log2 fold change"])
def test_fold_changes_are_scaled_as_in_a_table(name):
    series = (Z / 3).rename(name)
    with warning("divided by their robust sd"):
        np.testing.assert_array_equal(z_of(series), z_of(series.to_frame()))


def test_signed_log_p_is_known_by_its_name():
    with notice("taken as signed −log10 p-values"):
        np.testing.assert_allclose(z_of((-np.sign(Z) * np.log10(P)).rename("signed_log10_p")), Z)


def test_a_narrow_spread_gets_a_warning_and_no_change():
    narrow = (Z / 5).rename(None)
    with warning("their robust sd is only 0.19"):
        np.testing.assert_array_equal(z_of(narrow), narrow)
