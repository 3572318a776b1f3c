import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import setfdr
from tests.saved import (
    GENES,
    MATRIX,
    SAMPLES,
    damaged,
    names,
    notice,
    refusal,
    result_or_refusal,
    save,
    save_workbook,
    warning,
)

COUNTS = (MATRIX.abs() * 100).astype(int)
GROUPS = ["a", "a", "b", "b"]


def beside(matrix, **columns):
    return pd.concat([pd.DataFrame(columns, matrix.index), matrix], axis=1)


def gct(matrix):
    body = beside(matrix, Description="na").rename_axis("Name").to_csv(sep="\t")
    return f"#1.2\n{len(matrix)}\t{matrix.shape[1]}\n{body}"


def gct13(matrix):
    header, *rows = beside(matrix, about="x").rename_axis("id").to_csv(sep="\t").splitlines()
    groups = "\t".join(["group", "na", *np.resize(GROUPS, matrix.shape[1])])
    return "\n".join(["#1.3", f"{len(matrix)}\t{matrix.shape[1]}\t1\t1", header, groups, *rows])


def geo(matrix):
    return (
        '!Series_title\t"Cells, treated; or not"\n\n'
        '!Sample_characteristics_ch1\t"group: a"\t"age: 3"\t"group: b"\t"group: b"\n'
        '!Sample_characteristics_ch1\t"age: 5"\t"group: a"\t""\t"age: 4"\n'
        "!series_matrix_table_begin\n"
        + matrix.rename_axis("ID_REF").to_csv(sep="\t", quoting=2)
        + "!series_matrix_table_end\n"
    )


WRITERS = {
    "tsv": lambda matrix: matrix.to_csv(sep="\t"),
    "write.csv": lambda matrix: matrix.rename_axis("").to_csv(quoting=2),
    "write.table": lambda matrix: matrix.to_csv(sep=" ", quoting=2, index_label=False),
    "gct": gct,
    "gct 1.3": gct13,
    "geo": geo,
}
OTHER_WRITERS = {
    "write.csv2": lambda matrix: matrix.to_csv(sep=";", decimal=","),
    "row numbers": lambda matrix: matrix.reset_index().to_csv(),
    "filtered row numbers": lambda m: m.reset_index().set_axis(range(7, 8000, 1000)).to_csv(),
    "ids last": lambda matrix: matrix.assign(name=matrix.index).to_csv(index=False),
    "transposed": lambda matrix: matrix.T.to_csv(),
    "annotated": lambda m: beside(m, about="a, b", entrez_id=range(7157, 7165)).to_csv(),
    "gct from Excel": lambda matrix: gct(matrix).replace("\n", "\t\t\t\t\n", 2),
}


def read(tmp_path, text, **keywords):
    return setfdr.read_expression(save(tmp_path / "m.txt", text), **keywords)


def assert_holds(adata, matrix):
    assert (list(adata.var_names), list(adata.obs_names)) == (list(matrix.index), list(matrix))
    np.testing.assert_array_equal(adata.X.T, matrix)


@pytest.mark.parametrize("matrix", [MATRIX, COUNTS], ids=["fractions", "counts"])
@pytest.mark.parametrize("kind", WRITERS | OTHER_WRITERS)
def test_formats(tmp_path, kind, matrix):
    assert_holds(read(tmp_path, (WRITERS | OTHER_WRITERS)[kind](matrix)), matrix)


def test_a_workbook_with_a_title_and_a_margin(tmp_path):
    rows = [["gene", *SAMPLES], *MATRIX.reset_index().to_numpy().tolist()]
    sheet = [["Table S1. Expression"], [], *([None, *row] for row in rows)]
    assert_holds(setfdr.read_expression(save_workbook(tmp_path / "m.xlsx", data=sheet)), MATRIX)


def test_h5ad_holds_what_was_read(tmp_path):
    read(tmp_path, geo(MATRIX)).write_h5ad(tmp_path / "m.h5ad")
    adata = setfdr.read_expression(
        tmp_path / "m.h5ad", samples=pd.DataFrame({"dose": [4, 3, 2, 1]}, SAMPLES[::-1])
    )
    assert_holds(adata, MATRIX)
    assert (adata.obs["group"].tolist(), adata.obs["dose"].tolist()) == (GROUPS, [1, 2, 3, 4])


def test_gct_and_geo_bring_their_sample_tables(tmp_path):
    assert read(tmp_path, gct13(MATRIX)).obs["group"].tolist() == GROUPS
    described = read(tmp_path, geo(MATRIX)).obs
    assert described["group"].tolist() == GROUPS
    np.testing.assert_array_equal(described["age"], [5, 3, np.nan, 4])


def test_feature_counts(tmp_path):
    counts = pd.concat([COUNTS] * 40).set_axis([f"g{n}" for n in range(320)]).rename_axis("Geneid")
    counts.columns = [f"/data/star/{name}_Aligned.sortedByCoord.out.bam" for name in SAMPLES]
    places = {"Chr": ["1"] * 319 + ["X;X"], "Start": ["10"] * 319 + ["10;90"], "End": 99}
    text = '# Program:featureCounts v2.0.1; Command:"featureCounts" "-a" "genes.gtf"\n'
    text += beside(counts, **places, Strand="+", Length=1500).to_csv(sep="\t")
    adata = read(tmp_path, text, samples=pd.DataFrame({"group": GROUPS}, SAMPLES))
    assert_holds(adata, counts)
    assert adata.obs["group"].tolist() == GROUPS


@pytest.mark.parametrize("header", ["", "ID", "EntrezID"])
def test_entrez_ids_stay_the_ids_beside_symbols(tmp_path, header):
    entrez = [str(number) for number in range(100_506_658, 100_506_666)]
    table = COUNTS.assign(symbol=GENES).set_axis(entrez).rename_axis(header)
    adata = read(tmp_path, table.to_csv())
    assert_holds(adata, COUNTS.set_axis(entrez))
    assert adata.var["symbol"].tolist() == GENES


def test_numeric_sample_names(tmp_path):
    matrix = MATRIX.set_axis(["101", "102", "103", "104"], axis=1)
    for write in WRITERS.values():
        assert_holds(read(tmp_path, write(matrix)), matrix)


def test_a_missing_header_gets_a_warning(tmp_path):
    with warning("the line that starts with 'TP53' holds numbers"):
        read(tmp_path, COUNTS.to_csv(header=False))


def test_a_sample_is_not_taken_for_entrez_ids(tmp_path):
    with refusal("the sample 's1' stands where the genes' ids belong"):
        read(tmp_path, COUNTS.to_csv(index=False), samples=pd.DataFrame({"g": GROUPS}, SAMPLES))


def test_a_few_genes_under_their_header_stay_genes(tmp_path):
    assert_holds(read(tmp_path, MATRIX[:3].to_csv()), MATRIX[:3])
    with notice("its rows are taken as the samples"):
        assert read(tmp_path, MATRIX[:3].rename_axis(None).to_csv()).n_obs == 3


def test_a_last_row_that_stops_short_gets_a_warning(tmp_path):
    with warning("line 9 stops short"):
        read(tmp_path, MATRIX.to_csv()[:-12])


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("gene,s1,s2\nA,1,2\nB,3,4\nC,5,oops\n", ["line 4 ('C'), column 's2': 'oops' is not a"]),
        ("gene,s1,s2\n", ["a header but no rows"]),
        ("gene,about\nA,x\nB,y\n", ["no column of numbers"]),
        (MATRIX.to_csv(index=False), ["only columns of numbers"]),
        (gct(MATRIX).replace("8\t4", "9\t4", 1), ["line 2 promises 9 genes", "has 8"]),
        (gct(MATRIX).replace("8\t4", "8\t5", 1), ["line 2 promises 5 samples", "has 4"]),
        (geo(MATRIX).removesuffix("!series_matrix_table_end\n"), ["cut off"]),
        (geo(MATRIX[:0]), ["holds no values", "supplementary"]),
        (b"\x89HDF\r\n\x1a\n", ["cannot be read as h5ad"]),
    ],
    ids=range(9),
)
def test_faults_are_named(tmp_path, text, parts):
    with refusal("m.txt", *parts):
        read(tmp_path, text)


@pytest.mark.parametrize("kind", WRITERS)
def test_what_is_written_reads_back(tmp_path, kind):
    @given(names(5, 5), names(4, 4), arrays(float, (5, 4), elements=st.floats(-1e300, 1e300)))
    def check(genes, samples, values):
        matrix = pd.DataFrame(values, pd.Index(genes, name="gene"), samples)
        assert_holds(read(tmp_path, WRITERS[kind](matrix)), matrix)

    check()


@pytest.mark.parametrize("kind", WRITERS)
def test_any_bytes_give_a_matrix_or_a_refusal(tmp_path, kind):
    @given(damaged(WRITERS[kind](MATRIX)))
    def check(content):
        adata = result_or_refusal(setfdr.read_expression, save(tmp_path / "m", content))
        assert adata is None or (adata.X.dtype == float and adata.X.size)

    check()
