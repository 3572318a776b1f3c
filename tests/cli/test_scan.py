import subprocess
import sys

import pytest
from typer.testing import CliRunner

import setfdr
from setfdr.cli import app
from tests.simulated import simulate


def invoke(*arguments):
    return CliRunner().invoke(app, [str(argument) for argument in arguments])


@pytest.fixture
def scan(tmp_path):
    study = simulate()
    study.frame.to_csv(tmp_path / "matrix.csv")
    study.samples.to_csv(tmp_path / "samples.csv")
    (tmp_path / "mine.gmt").write_text(
        "".join("\t".join([name, "na", *genes]) + "\n" for name, genes in study.sets.items())
    )
    files = [
        tmp_path / "matrix.csv",
        "--samples",
        tmp_path / "samples.csv",
        "--sets",
        tmp_path / "mine.gmt",
    ]
    return lambda *more: invoke(
        "scan", *files, "--groupby", "condition", "-o", tmp_path / "out", *more
    )


def test_scan_prints_the_top_sets_and_writes_the_result(scan, tmp_path):
    run = scan("--group", "treated", "--n-draws", 1024, "--progress")
    assert run.exit_code == 0
    result = setfdr.read_result(tmp_path / "out")
    assert set(result.sets["set"][:3]) == {"up", "down", "mixed"}
    assert "higher in treated than in control" in run.stdout
    assert f"{result.genes_in('up')['gene'][0]}+" in run.stdout
    assert "100%" in run.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--group", "x"], "Choose from: 'control', 'treated'"),
        (["--min-size", 99], "No set"),
        (["--sets", "absent.gmt"], "no such file"),
    ],
)
def test_bad_input_gives_status_2_one_message_and_no_folder(scan, tmp_path, arguments, message):
    run = scan(*arguments)
    assert (run.exit_code, run.stdout, run.stderr.count("\n")) == (2, "", 1)
    assert message in run.stderr
    assert not (tmp_path / "out").exists()


def test_the_papers_example(shared, tmp_path):
    folder = shared / "data/p53"
    files = [
        folder / "expression.tsv.gz",
        "--samples",
        folder / "samples.tsv",
        "--sets",
        folder / "c2.gmt",
    ]
    options = [
        "--groupby",
        "status",
        "--group",
        "WT",
        "--reference",
        "MUT",
        "--method",
        "t",
        "--min-size",
        15,
    ]
    assert (
        "BAX+ DDB2+ CDKN1A+ MDM2+ BTG2+ TNFRSF6+"
        in invoke("scan", *files, *options, "-o", tmp_path).stdout
    )
    assert "P53_UP" in setfdr.read_result(tmp_path).sets["set"][:3].tolist()


def test_the_demo_finds_myogenesis_up_and_the_cell_cycle_down(tmp_path):
    assert "HALLMARK_MYOGENESIS" in invoke("demo", "-o", tmp_path).stdout
    found = setfdr.read_result(tmp_path).sets.query("q < 0.01").set_index("set")["direction"]
    assert found[
        ["HALLMARK_MYOGENESIS", "HALLMARK_E2F_TARGETS", "HALLMARK_G2M_CHECKPOINT"]
    ].tolist() == ["up", "down", "down"]


@pytest.mark.parametrize("command", [["-c", "import setfdr"], ["-m", "setfdr", "--help"]])
def test_importing_and_asking_for_help_load_nothing_heavy(command):
    log = subprocess.run(
        [sys.executable, "-X", "importtime", *command], capture_output=True, text=True, check=True
    ).stderr
    loaded = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "setfdr" in loaded
    assert not loaded & {"numba", "matplotlib", "pandas"}


def test_sets_are_separated_by_commas_unless_a_file_has_that_name(scan, tmp_path):
    for name in ["a.gmt", "b.gmt", "c,d.gmt"]:
        (tmp_path / name).write_bytes((tmp_path / "mine.gmt").read_bytes())
    more = ["--sets", f"{tmp_path / 'a.gmt'}, {tmp_path / 'b.gmt'}", "--sets", tmp_path / "c,d.gmt"]
    quick = ["--n-draws", 256, "--group", "treated"]
    assert scan(*more, *quick).exit_code == 0
    first = setfdr.read_result(tmp_path / "out")
    assert set(first.sets["collection"]) == {"mine", "a", "b", "c,d"}

    first.scores[["gene", "z"]].to_csv(tmp_path / "z.csv", index=False)
    run = invoke("scan-scores", tmp_path / "z.csv", *more, *quick, "-o", tmp_path / "again")
    assert run.exit_code == 0
    assert set(setfdr.read_result(tmp_path / "again").sets["collection"]) == {"a", "b", "c,d"}
