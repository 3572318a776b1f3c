"""Tables of results in the shapes that users bring."""

import numpy as np
import pandas as pd
import polars
import pytest

import setfdr
from tests.cases.made import (
    DESEQ2,
    ENSEMBL,
    GENES,
    HALLMARK,
    TARGET,
    P,
    Z,
    assert_z,
    from_scores,
    leader,
    saved,
    z_of,
)
from tests.expression.analysed import told
from tests.saved import refusal, save, save_workbook, warning

LFC = DESEQ2["log2FoldChange"]
SHORT = DESEQ2[["log2FoldChange", "stat", "pvalue"]]
OPPOSITE = SHORT * [-1, -1, 1]
NUMBERS = np.random.default_rng(1).permutation(30000)[:1800] + 1


def cuffdiff(first="ctl", second="drug", sign=1):
    columns = {"sample_1": first, "sample_2": second, "status": "OK"}
    return pd.DataFrame(columns | {"log2(fold_change)": sign * LFC, "p_value": P}).rename_axis(
        "test_id"
    )


@pytest.mark.parametrize(
    "ids",
    [
        pd.Index(NUMBERS),
        pd.Index(NUMBERS, name="ID"),
        pd.Index([f"{n}_at" for n in NUMBERS], name="ID"),
        pd.Index([f"XLOC_{n:06}" for n in NUMBERS], name="test_id"),
        pd.Index([ENSEMBL[gene] for gene in GENES[::-1]], name="gene_id"),
        pd.Index(np.resize(["coding", "other"], 1800), name="biotype"),
    ],
    ids=["rows", "features", "probes", "loci", "contradicted", "text"],
)
@pytest.mark.parametrize("title", ["external_gene_name", "Gene.symbol"])
def test_ids_give_way_to_the_symbols_beside_them(tmp_path, ids, title):
    assert_z(from_scores(saved(tmp_path, SHORT.assign(**{title: GENES}).set_axis(ids))))


def test_ids_that_agree_with_their_symbols_stay(tmp_path):
    result = from_scores(SHORT.assign(symbol=GENES).rename(ENSEMBL))
    assert not told(result, "taken from the column")
    assert_z(from_scores(SHORT.assign(mine=GENES).set_axis(GENES[::-1]), gene_symbols="mine"))


def test_numbers_that_cannot_be_checked_are_not_trusted():
    with warning("If they number rows or probes"), warning("So few matches"):
        from_scores(SHORT.set_axis(pd.Index(NUMBERS, name="ID")), species="human", min_size=2)


@pytest.mark.parametrize("marked", [True, False])
def test_untested_rows_leave_the_background(tmp_path, marked):
    idle = cuffdiff().assign(status="NOTEST", p_value=1, **{"log2(fold_change)": 0})
    table = pd.concat([cuffdiff(), idle.rename(lambda gene: f"idle{gene}")])
    assert_z(from_scores(saved(tmp_path, table if marked else table.drop(columns="status"))))


STACKED = {
    **{
        column: pd.concat([SHORT.assign(**{column: "a"}), OPPOSITE.assign(**{column: "b"})])
        for column in ("contrast", "cluster_id", "group")
    },
    "cuffdiff": pd.concat([cuffdiff("ctl", "a"), cuffdiff("a", "b", -1)]),
    "dreamlet": pd.concat({"a": SHORT, "b": OPPOSITE}, names=["assay", "ID"]),
    "suffixes": SHORT.add_suffix("_a").join(OPPOSITE.add_suffix("_b")),
    "prefixes": SHORT.add_prefix("a.").join(OPPOSITE.add_prefix("b.")),
    "repeated": pd.concat([SHORT, OPPOSITE], axis=1),
}


@pytest.mark.parametrize("shape", STACKED)
def test_each_comparison_of_a_table_gets_its_result(tmp_path, shape):
    result = from_scores(saved(tmp_path, STACKED[shape]))
    groups = ["comparison 1", "comparison 2"] if shape == "repeated" else ["a", "b"]
    assert result.sets["group"].unique().tolist() == groups
    assert_z(result, Z, groups[0])
    assert_z(result, -Z, groups[1])


def test_two_columns_split_a_table_and_a_measure_does_not():
    parts = [SHORT.assign(cell=cell, contrast=name) for cell in "BT" for name in ("x", "y")]
    table = pd.concat(parts).assign(
        significant=np.random.default_rng(0).choice(["yes", "no"], 7200)
    )
    assert set(from_scores(table).sets["group"]) == {"B, x", "B, y", "T, x", "T, y"}


def test_repeats_that_nothing_splits_are_refused_until_a_rule_is_named():
    table = pd.concat([DESEQ2, (DESEQ2 * [2, -1, 1, -1, 1, 1])])
    with refusal("1,800 of 1,800 genes have several rows", "duplicates"):
        from_scores(table)
    assert_z(from_scores(table, duplicates="highest"), -Z)
    with refusal("cannot be summed"):
        from_scores(table, duplicates="sum")


def test_ranks_need_their_upper_end_named(tmp_path):
    path = saved(tmp_path, Z.rank(ascending=False).astype(int).rename("rank"), "a.rnk")
    with refusal("ranks, from 1 to 1800", "which end is up"):
        from_scores(path)
    for score_type, direction in [("rank", "up"), ("reversed_rank", "down")]:
        with warning("normal scores"):
            assert leader(from_scores(path, score_type=score_type)) == (TARGET, direction)


def test_a_list_cut_to_one_side_is_pointed_to_the_test_for_lists(tmp_path):
    with refusal("cut to one side", "scan-genes"):
        from_scores(saved(tmp_path, Z[Z > 0], "a.rnk", header=False))


def test_missing_names_are_no_gene(tmp_path):
    z = pd.concat([Z.drop("XK", errors="ignore"), pd.Series(Z.to_numpy()[:300], ["NA"] * 300)])
    result = from_scores(saved(tmp_path, z.rename("z"), "a.rnk"), {"a": ["XK", *GENES[:20]]})
    assert not {"XK", "NA"} & set(result.scores["gene"])


@pytest.mark.parametrize("statistic_too", [False, True])
def test_p_against_a_threshold_gives_way(statistic_too):
    from scipy.stats import norm

    beyond = (Z.abs() - 1.5).clip(lower=0)
    table = DESEQ2.assign(
        pvalue=2 * norm.sf(beyond), stat=np.sign(Z) * beyond if statistic_too else Z
    )
    with warning("least fold change"):
        assert_z(from_scores(table))


def test_a_table_that_is_cut_off_in_a_line(tmp_path):
    with warning("line 1,801 stops short"):
        from_scores(save(tmp_path / "a.csv", DESEQ2.to_csv()[:-50]))


OTHERS = {
    "linear": {"Fold Change": 2**LFC, "p-value": P},
    "signed linear": {"FC": np.sign(LFC) * 2 ** LFC.abs(), "p-value": P},
    "MAST": {"Pr(>Chisq)": P, "coef": LFC, "ci.hi": LFC + 1, "fdr": P},
    "Perseus": {
        "-Log Student's T-test p-value A_B": -np.log10(P),
        "Student's T-test Difference A_B": LFC,
    },
    "sleuth": {"pval": P, "b": LFC, "se_b": 0.3},
    "with Entrez ids": {"entrez": NUMBERS, "stat": Z},
}


@pytest.mark.parametrize("name", OTHERS)
def test_other_programs_tables_read_as_deseq2(tmp_path, name):
    assert_z(from_scores(saved(tmp_path, pd.DataFrame(OTHERS[name]))))


def test_galaxy_and_numbered_rows(tmp_path):
    assert_z(from_scores(saved(tmp_path, DESEQ2, "a.tabular", header=False)))
    table = pd.DataFrame({"gene_name": GENES, "Rank": Z.to_numpy()}, NUMBERS)
    assert_z(from_scores(saved(tmp_path, table), score_type="z"))


def test_adjusted_p_alone_is_undone_with_a_warning():
    with warning("adjusted p-values only"):
        result = from_scores(DESEQ2[["log2FoldChange", "padj"]])
    assert leader(result) == (TARGET, "up")
    assert z_of(result).corr(Z) > 0.99


@pytest.mark.parametrize(
    "columns",
    [
        {"p_column": "one", "sign_column": "two"},
        {"p_column": 3, "sign_column": "4"},
        {"p_column": "three", "sign_column": "way", "score_type": "log_p"},
        {"score_column": 4, "score_type": "z"},
    ],
)
def test_the_user_names_the_columns_of_any_table(tmp_path, columns):
    table = pd.DataFrame({"stat": -Z, "one": P, "two": Z, "three": -np.log10(P)})
    path = saved(tmp_path, table.assign(way=np.where(Z > 0, "Up", "Down")))
    assert_z(from_scores(path, **columns))
    np.testing.assert_allclose(setfdr.read_scores(path, **columns), Z, atol=1e-6)


@pytest.mark.parametrize(
    "columns",
    [
        {"T1": LFC, "T2": -LFC, "F": Z**2, "P.Value": P},
        {"num_aggregated_transcripts": 2, "pval": P},
        {"neg_log10_p": -np.log10(P)},
    ],
)
def test_scores_without_a_sign(columns):
    assert leader(from_scores(pd.DataFrame(columns))) == (TARGET, "any")


def test_a_sheet_is_picked_by_name_or_number(tmp_path):
    sheets = {name: [["gene", "z"], *z.items()] for name, z in [("day1", Z), ("day7", -Z)]}
    path = save_workbook(tmp_path / "a.xlsx", **sheets)
    with warning("Choose one with sheet"):
        assert_z(from_scores(path))
    for result in (
        from_scores(path, sheet="day7"),
        from_scores(path, sheet=2),
        from_scores(f"{path}#day7"),
    ):
        assert_z(result, -Z)
    with refusal("'day9'", "'day1', 'day7'"):
        from_scores(path, sheet="day9")


def test_a_frame_of_polars():
    pairs = polars.DataFrame({"source": TARGET, "target": HALLMARK[TARGET]})
    assert_z(from_scores(polars.from_pandas(DESEQ2.reset_index()).lazy(), pairs))


def test_a_faint_copy_does_not_dilute_its_gene():
    copies = OPPOSITE[:50].assign(baseMean=5.5, padj=0.5)
    table = pd.concat([DESEQ2.assign(baseMean=DESEQ2["baseMean"] + 10), copies])
    assert_z(from_scores(table))
    assert z_of(from_scores(table, duplicates="mean"))[GENES[:50]].abs().max() < 1e-9


def test_the_fold_changes_that_scanpy_makes_of_no_count_are_missing():
    table = pd.DataFrame({"names": GENES, "scores": Z, "logfoldchanges": LFC, "pvals": P})
    absent = Z.nsmallest(200).index
    table.loc[absent, "logfoldchanges"] = -28
    result = from_scores(table.reset_index(drop=True))
    assert_z(result)
    effect = LFC.drop(absent)
    expected = effect.reindex(result.genes_in(TARGET)["gene"]).mean() - effect.mean()
    assert result.sets.set_index("set").loc[TARGET, "effect"] == pytest.approx(expected)


def test_a_note_names_the_columns_as_the_user_does():
    result = from_scores(pd.DataFrame({"a": P, "b": LFC}), p_column="a", sign_column="b")
    assert told(result, "from 'a' and the sign of 'b'")
