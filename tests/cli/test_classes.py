import json

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import setfdr
from setfdr.cli import app
from setfdr.separation import folder


def run(table, output, *options):
    return CliRunner().invoke(app, ["classes", str(table), "-o", str(output), *options])


def read(path):
    return pd.read_csv(path, sep="\t", dtype={"id": str}, keep_default_na=False, na_values=[""])


@pytest.fixture(scope="module")
def cases():
    rng = np.random.default_rng(0)
    kind = np.repeat(["shifted", "null", "$small"], [2000, 3940, 60])
    z = rng.normal(0.6 * (kind == "shifted") + 4 * (np.arange(6000) >= 5980))
    ids = [f"{number:05}" for number in range(6000)]
    return pd.DataFrame({"id": ids, "kind": kind, "stat": z, "q": rng.uniform(-1, 1, 6000)})


@pytest.fixture
def table(cases, tmp_path):
    cases.to_csv(tmp_path / "cases.csv", sep=";", decimal=",", index=False)
    return tmp_path / "cases.csv"


@pytest.fixture
def no_plots(monkeypatch):
    monkeypatch.setattr(folder, "_save", lambda path, _: path.touch())


def test_by_class(cases, table, tmp_path):
    result = run(table, tmp_path / "out", "--z", "stat", "--by", "kind")
    assert result.exit_code == 0, result.output
    assert "kind shifted (2,000 cases)" in result.stdout
    assert "Separate the class" in result.stdout
    assert "rough, as for '$small'" in result.stderr

    summary = read(tmp_path / "out/classes.tsv").set_index("class")
    assert summary.loc["shifted", ["verdict", "class_null"]].tolist() == ["separate", "separate"]
    assert summary.loc["$small", ["verdict", "class_null"]].tolist() == ["adjust", "shared"]
    rows = read(tmp_path / "out/cases.tsv")
    pd.testing.assert_frame_equal(rows.iloc[:, :4], cases.rename(columns={"q": "q_input"}))
    np.testing.assert_allclose(rows.q, setfdr.tail_fdr(cases.stat))
    small = cases.kind == "$small"
    np.testing.assert_allclose(rows.fdr_A[small], setfdr.class_fdr(cases.stat, small).fdr_A)
    np.testing.assert_allclose(rows.q_separate[small], setfdr.tail_fdr(cases.stat[small]))

    manifest = json.loads((tmp_path / "out/run.json").read_text())
    assert (manifest["format"], manifest["format_version"]) == ("setfdr classes", 1)
    assert any("rough" in notice for notice in manifest["notices"])
    for name in ("histograms", "shares", "sd"):
        assert (tmp_path / f"out/{name}.png").read_bytes().startswith(b"\x89PNG")


def test_along_a_covariate_and_over_an_earlier_result(cases, table, tmp_path, no_plots):
    out = tmp_path / "out"
    assert run(table, out, "--z", "stat", "--covariate", "q", "--bandwidth", "0.3").exit_code == 0
    assert read(out / "classes.tsv")["size"].tolist() == [1500] * 4
    rows = read(out / "cases.tsv")
    np.testing.assert_allclose(rows.z_detrended, setfdr.detrend(cases.stat, cases.q))
    expected = setfdr.relevance_fdr(cases.stat, cases.q, 0.3)
    np.testing.assert_allclose(rows.fdr_relevance, expected.fdr)
    assert (out / "trend.png").exists()
    assert run(table, out, "--z", "stat", "--by", "kind").exit_code == 0
    assert not (out / "trend.png").exists()


def test_the_brain_halves(shared, tmp_path):
    options = ["--z", "Zscore", "--covariate", "x", "--cut", "49.5", "--side", "right"]
    result = run(shared / "data/zvalues/brain.csv", tmp_path, *options)
    assert "15,443 cases together: 193" in result.stdout
    summary = read(tmp_path / "classes.tsv")
    assert summary["class"].tolist() == ["up to 49.5", "over 49.5"]
    assert summary["n_separate"].tolist() == [0, 281]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--z stat", "either --by"),
        ("--z stat --by kind --covariate q", "either --by"),
        ("--z stat --by kind --cut 0", "go with --covariate"),
        ("--z Stat --by kind", "Did you mean 'stat'"),
        ("--z kind --by kind", "line 2, column 'kind': 'shifted' is not a number"),
        ("--z stat --by id", "6,000 classes"),
        ("--z stat --covariate q --cut 5", "No case lies in the band 'over 5'"),
        ("--z stat --covariate q --bandwidth 0", "positive distance"),
        ("--z stat --by kind --null none", "null must be one of"),
        ("--z stat --by kind --level 5", "level must"),
    ],
)
def test_bad_options(table, tmp_path, options, message):
    result = run(table, tmp_path / "out", *options.split())
    assert result.exit_code == 2
    assert message in result.stderr
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("z,c\n1.5,a\nNA,b\nInf,b\n", "line 3, column 'z': the value is missing or infinite (2"),
        ("z,c\n1.5,a\n2.5,\n", "line 3, column 'c': the value is missing"),
        ("z,c\n1.5,a\n2.5,a\n", "'a' holds every case"),
        ("z,z,c\n1.5,1,a\n2.5,1,b\n", "2 columns named 'z'"),
        ("z,c\n", "no rows"),
    ],
)
def test_bad_tables(tmp_path, text, message):
    (tmp_path / "bad.csv").write_text(text)
    result = run(tmp_path / "bad.csv", tmp_path / "out", "--z", "z", "--by", "c")
    assert result.exit_code == 2
    assert message in result.stderr
