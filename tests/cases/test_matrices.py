"""Matrices and sample sheets in the shapes that users bring."""

import datetime
import gzip
from pathlib import Path

import anndata
import h5py
import numpy as np
import pandas as pd
import polars
import pytest
import rdata
import scipy.io
from scipy import sparse

import setfdr
from setfdr.batches.jobs import keywords_of, read_jobs
from tests.cases.made import (
    COUNTS,
    ENSEMBL,
    GENES,
    SHEET,
    TARGET,
    UP,
    assert_z,
    from_matrix,
    leader,
    saved,
    z_of,
)
from tests.expression.analysed import told
from tests.saved import refusal, save, save_workbook, warning

Z = z_of(from_matrix(COUNTS))
RNG = np.random.default_rng(2)


def transcripts():
    """Two for each gene. In the treated samples, reads move from the first to the second."""
    share = np.where(
        np.isin(GENES, GENES[100:300])[:, None] & (SHEET["dex"] == "trt").to_numpy(), 0.5, 0.9
    )
    first = (COUNTS * share).round().astype(int)
    table = pd.concat(
        [first.rename(lambda g: f"{g}.a"), (COUNTS - first).rename(lambda g: f"{g}.b")]
    )
    return table, {name: name[:-2] for name in table.index}


def test_the_counts_of_transcripts_are_summed(tmp_path):
    table, id_map = transcripts()
    result = from_matrix(table, id_map=id_map)
    assert_z(result, Z)
    assert result.skipped.set_index("name").loc[f"{UP[0]}.b", "into"] == f"{UP[0]}.a"
    assert z_of(from_matrix(table, id_map=id_map, duplicates="highest"))[GENES[100:300]].mean() < -2

    result.write(tmp_path)
    (tmp_path / "values.npz").unlink()
    kept, again = (
        setfdr.pl.heatmap(each, TARGET, *data, show=False, **more).images[0].get_array()
        for each, data, more in [
            (result, [], {}),
            (setfdr.read_result(tmp_path), [table], {"samples": SHEET}),
        ]
    )
    np.testing.assert_allclose(again, kept, atol=1e-6)


def test_probes_of_methylation_are_averaged_on_request():
    noise = RNG.normal(0, 0.02, (3, 1800, 8))
    noise[0, :60, 1::2] += 0.15
    betas = pd.concat(
        [COUNTS * 0 + level + each for level, each in zip((0.15, 0.5, 0.8), noise, strict=True)]
    )
    with warning("1,800 of 1,800 genes have several rows"):
        assert from_matrix(betas).sets.set_index("set").loc[TARGET, "q"] > 0.1
    result = from_matrix(betas, duplicates="mean")
    assert leader(result) == (TARGET, "up")
    assert_z(result, z_of(from_matrix(betas.groupby(level=0).mean())))


def test_stringtie_ids():
    assert_z(from_matrix(COUNTS.set_axis([f"MSTRG.{n}|{gene}" for n, gene in enumerate(GENES)])), Z)


def test_a_probe_of_several_genes_counts_once():
    id_map = {f"p{n}": gene for n, gene in enumerate(GENES)} | {
        "p0": f"NONE /// {UP[0]} /// {UP[1]}"
    }
    assert_z(from_matrix(COUNTS.set_axis(list(id_map)), id_map=id_map), Z)


@pytest.mark.parametrize(
    "first", [{"gene_id": [f"x{n}" for n in range(1800)]}, {"biotype": "coding"}]
)
def test_the_column_that_matches_names_the_genes(tmp_path, first):
    table = pd.DataFrame(first | {"gene": GENES}).join(COUNTS.reset_index(drop=True))
    assert_z(from_matrix(saved(tmp_path, table, index=False)), Z)


def test_a_vendor_s_other_columns_are_annotation(tmp_path):
    place = {
        "gene_chr": RNG.choice([*"123456789X"], 1800),
        "gene_start": np.arange(1800),
        "gene_length": 9,
    }
    assert_z(from_matrix(saved(tmp_path, COUNTS.assign(**place), "a.xls")), Z)
    with warning("lacks the columns 'GC', so they are taken as annotation"):
        assert_z(from_matrix(saved(tmp_path, COUNTS.assign(GC=0.4, band=place["gene_chr"]))), Z)
    with refusal("lacks 1 sample", "'s9'"):
        from_matrix(COUNTS.assign(s9=COUNTS["s1"]))


@pytest.mark.parametrize("gap", [0, "Filtered", "NA"])
def test_intensities_with_gaps(tmp_path, gap):
    gaps = RNG.random(COUNTS.shape) < 0.1
    result = from_matrix(saved(tmp_path, (COUNTS * 10_000).astype(object).mask(gaps, gap)))
    assert (result.params["transform"], leader(result)) == ("intensities", (TARGET, "up"))
    assert len(result.scores) == 1800


def test_a_sheet_with_a_row_for_each_lane():
    lanes = pd.concat([SHEET.assign(fastq=SHEET["id"] + lane) for lane in "AB"], ignore_index=True)
    assert_z(from_matrix(COUNTS, samples=lanes), Z)
    lanes.loc[8, "dex"] = "trt"
    with refusal("'s1'", "different values of 'dex'"):
        from_matrix(COUNTS, samples=lanes)


def test_lanes_are_summed_and_never_pass_for_replicates():
    one = pd.DataFrame(RNG.binomial(COUNTS, 0.5), COUNTS.index, COUNTS.columns)
    lanes = one.add_suffix("_1").join((COUNTS - one).add_suffix("_2"))
    sheet = pd.concat(
        [SHEET.assign(run=SHEET["id"] + lane) for lane in ("_1", "_2")], ignore_index=True
    )
    assert_z(from_matrix(lanes, samples=sheet, subject="id"), Z)
    with warning("--subject id"):
        from_matrix(lanes, samples=sheet)
    with refusal("--subject"):
        from_matrix(lanes, samples=sheet, covariates="id")


@pytest.mark.parametrize(
    "odd", [("WT", "wt"), ("0.5", "0.50"), ("wild type", "Wild_type"), ("WT", "nan")]
)
def test_levels_that_look_like_a_slip(odd):
    labels = [odd[0], "trt"] * 3 + [odd[1], "trt"]
    with warning("as a level" if "nan" in odd else "count as different"):
        result = from_matrix(COUNTS, labels, samples=None)
    assert told(result, "'rest' holds") and told(result, repr(odd[1]))


def test_a_level_named_rest():
    labels = ["rest", "trt"] * 3 + ["other"] * 2
    given, default = (
        from_matrix(COUNTS, labels, samples=None, **more) for more in ({"reference": "rest"}, {})
    )
    assert_z(given, z_of(from_matrix(COUNTS.iloc[:, :6], labels[:6], samples=None)))
    assert [each.params["comparisons"][0]["n_reference"] for each in (given, default)] == [3, 5]
    assert default.sets["reference"][0] == "the rest"


def test_labels_with_a_shuffled_index():
    with warning("by position"):
        from_matrix(COUNTS, SHEET["dex"].sample(frac=1, random_state=0), samples=None)


def test_the_missing_value_of_gct(tmp_path):
    lines = ["#1.3", "2\t3\t0\t2", "id\ta\tb\tc", "kind\tx\t-666\ty", "age\t-666\t30\t40"]
    obs = setfdr.read_expression(
        save(tmp_path / "a.gct", "\n".join([*lines, "A\t1\t2\t3", "B\t1\t2\t3"]))
    ).obs
    assert obs.isna().to_numpy().T.tolist() == [[False, True, False], [True, False, False]]


def test_the_two_channels_of_geo(tmp_path):
    lines = [
        "!Sample_characteristics_ch1\ttreatment: ctl\ttreatment: drug",
        "!Sample_characteristics_ch2\ttreatment: ref\ttreatment: ref",
        "!series_matrix_table_begin\nID_REF\tG1\tG2\np\t1\t2\n!series_matrix_table_end",
    ]
    obs = setfdr.read_expression(save(tmp_path / "a.txt", "\n".join(lines))).obs
    assert obs.to_dict("list") == {
        "treatment_ch1": ["ctl", "drug"],
        "treatment_ch2": ["ref", "ref"],
    }


@pytest.mark.parametrize("count", [0, 1, 59, 61, 230, 45000])
def test_a_count_with_the_format_of_a_date(tmp_path, count):
    from openpyxl import load_workbook

    rows = [["gene", "a", "b"], ["A", count, 2], ["B", 3, 4], ["C", 5, 6], ["D", 7, 8], ["E", 9, 1]]
    book = load_workbook(save_workbook(tmp_path / "a.xlsx", counts=rows))
    book.active["B2"].number_format = "d-mmm"
    book.save(tmp_path / "a.xlsx")
    assert setfdr.read_expression(tmp_path / "a.xlsx").X[0, 0] == count


def test_a_fraction_that_excel_made_a_date_is_refused(tmp_path):
    rows = [["gene", "a", "b"], ["A", datetime.date(2024, 5, 1), 2], ["B", 3.2, 4], ["C", 5.1, 6]]
    with refusal("'2024-05-01' is not a number"):
        setfdr.read_expression(save_workbook(tmp_path / "a.xlsx", logs=rows))


def as_anndata():
    return anndata.AnnData(sparse.csr_matrix(COUNTS.T), SHEET.set_index("id"), COUNTS[[]])


@pytest.mark.filterwarnings("ignore:.*zarr:UserWarning")
def test_zarr_lazy_and_polars(tmp_path):
    as_anndata().write_zarr(tmp_path / "a.zarr")
    assert_z(from_matrix(tmp_path / "a.zarr"), Z)
    if hasattr(anndata.experimental, "read_lazy"):
        assert_z(from_matrix(anndata.experimental.read_lazy(tmp_path / "a.zarr"), samples=None), Z)
    frame, sheet = polars.from_pandas(COUNTS.reset_index()), polars.from_pandas(SHEET)
    assert_z(from_matrix(frame, samples=sheet), Z)


@pytest.mark.skipif(not hasattr(rdata, "write_rds"), reason="this rdata cannot write")
def test_a_data_frame_of_r(tmp_path):
    rdata.write_rds(tmp_path / "a.rds", COUNTS.reset_index().astype({"gene": "string[python]"}))
    assert_z(from_matrix(tmp_path / "a.rds"), Z)
    rdata.write_rds(tmp_path / "a.rds", [1.0, 2.0])
    with refusal("holds no matrix", "saveRDS"):
        from_matrix(tmp_path / "a.rds")


@pytest.mark.parametrize("name", ["matrix", "sparse", "list"])
def test_matrices_that_r_wrote(name):
    adata = setfdr.read_expression(Path(__file__).parents[1] / f"from_r/{name}.rds")
    assert (adata.obs_names.tolist(), adata.var_names.tolist()) == (["a", "b"], ["X", "Y", "Z"])
    assert adata.to_df().to_numpy().tolist() == [[0, 1, 2], [3, 4, 5]]


@pytest.mark.parametrize("shape", ["folder", "file", "h5"])
def test_10x(tmp_path, shape):
    values = sparse.csc_matrix(np.r_[COUNTS.to_numpy(), [[9] * 8]])
    features = {
        "id": [*map(ENSEMBL.get, GENES), "CD3"],
        "name": [*GENES, "CD3"],
        "feature_type": ["Gene Expression"] * 1800 + ["Antibody Capture"],
    }
    scipy.io.mmwrite(tmp_path / "GSM1_matrix.mtx", values)
    saved(tmp_path, pd.DataFrame(features), "GSM1_features.tsv.gz", header=False, index=False)
    save(tmp_path / "GSM1_barcodes.tsv.gz", gzip.compress("\n".join(SHEET["id"]).encode()))
    with h5py.File(tmp_path / "a.h5", "w") as file:
        for part in ("data", "indices", "indptr", "shape"):
            file[f"matrix/{part}"] = getattr(values, part)
        for part, texts in [
            ("barcodes", SHEET["id"]),
            *((f"features/{k}", v) for k, v in features.items()),
        ]:
            file[f"matrix/{part}"] = np.array(texts, dtype="S")
    path = {"folder": tmp_path, "file": tmp_path / "GSM1_matrix.mtx", "h5": tmp_path / "a.h5"}[
        shape
    ]
    result = from_matrix(path)
    assert_z(result, Z)
    assert told(result, "1 feature of 'Antibody Capture'")


def star(counts, strands):
    tallies = pd.DataFrame(10**6, ["N_unmapped", "N_noFeature"], range(3))
    columns = [counts if share == 1 else (counts * share).round().astype(int) for share in strands]
    return pd.concat([tallies, pd.concat(columns, axis=1, ignore_index=True)])


PER_SAMPLE = {
    "{}.ReadsPerGene.out.tab": lambda x: star(x, [1.02, 0.02, 1]),
    "{}_ReadsPerGene.out.tab": lambda x: star(x, [1, 0.5, 0.5]),
    "{}_htseq.counts.txt": lambda x: pd.concat([x, pd.Series({"__no_feature": 10**6})]),
    "{}/quant.sf": lambda x: pd.DataFrame({"Length": 9, "TPM": x / 7, "NumReads": x}),
    "{}/abundance.tsv": lambda x: pd.DataFrame({"length": 9, "est_counts": x, "tpm": x / 7}),
}


@pytest.mark.parametrize("name", PER_SAMPLE)
def test_a_folder_with_a_file_for_each_sample(tmp_path, name):
    for sample, counts in COUNTS.items():
        (tmp_path / name.format(sample)).parent.mkdir(exist_ok=True)
        saved(tmp_path, PER_SAMPLE[name](counts), name.format(sample), header="/" in name)
    assert_z(from_matrix(tmp_path, samples=saved(tmp_path, SHEET, "samples.tsv")), Z)
    saved(tmp_path, PER_SAMPLE[name](counts[5:]), name.format(sample), header="/" in name)
    with refusal("differ in their genes"):
        from_matrix(tmp_path)


def test_the_missing_value_of_r_in_a_table_of_jobs(tmp_path):
    path = save(tmp_path / "jobs.csv", "name,expression,covariates,min_size\nNA,x.csv,NA,NA\n")
    (job,) = read_jobs(path, {})
    assert (job.name, list(keywords_of(job))) == ("NA", ["expression"])


def test_transcripts_without_a_map_are_told_to_bring_one():
    with refusal("These are transcripts", "id_map"):
        from_matrix(COUNTS.set_axis([f"ENST{number:011}.1" for number in range(1800)]))
