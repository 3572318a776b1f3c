"""How the data's genes meet the sets' genes."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given

import setfdr
from setfdr.sets.human import human_ids, without_version
from setfdr.sets.id_map import read_id_map
from tests.expression.analysed import FRAME, QUICK, SETS, reasons, run, scores, told
from tests.saved import damaged, names, notice, refusal, result_or_refusal, save, warning

SYMBOLS = ["TP53", "MDM2", "BAX"]
ENSEMBL = ["ENSG00000141510", "ENSG00000135679", "ENSG00000087088"]
ENTREZ = [7157, 4193, 581]
CHIP = (
    "Probe Set ID\tGene Symbol\tGene Title\n"
    "1_at\tTP53\ttumour protein, p53\n2_at\t---\t---\n3_at\tBAX\t\n1_at\tFAS\tanother\n"
)
PROBES = np.array(["1_at", "2_at", "3_at"], dtype=object)


def matched(ids, members, others=None):
    """The user's id for each gene of the set that was found, and the result."""
    others = FRAME.index if others is None else others
    z = pd.Series(np.random.default_rng(0).normal(size=len(ids) + len(others)), [*ids, *others])
    result = setfdr.enrich_scores(z, {"set": members}, min_size=2, **QUICK)
    return dict(zip(result.genes["gene"], result.genes["gene_id"], strict=True)), result


def test_ensembl_ids_keep_their_own_spelling_beside_the_symbol():
    versioned = [f"{gene}.14" for gene in ENSEMBL]
    found, result = matched(versioned, SYMBOLS)
    assert found == dict(zip(SYMBOLS, versioned, strict=True))
    assert told(result, "Dropped the version from 3 Ensembl ids")
    assert told(result, "Mapped 3 of 1,203 ids from Ensembl")


@pytest.mark.parametrize("spell", [int, float, str, lambda number: f"{number}.0"])
@pytest.mark.parametrize("members", [SYMBOLS, ENTREZ, ENSEMBL])
def test_entrez_ids_are_strings(spell, members):
    others = [gene for gene in human_ids().stable if gene.isdigit() and int(gene) > 9999][:1200]
    found, _ = matched([spell(gene) for gene in ENTREZ], members, others)
    assert sorted(found.values()) == sorted(map(str, ENTREZ))


@pytest.mark.parametrize("members", [ENTREZ, ENSEMBL])
def test_sets_of_ids_meet_data_of_symbols(members):
    assert sorted(matched(SYMBOLS, members)[0]) == sorted(SYMBOLS)


@pytest.mark.parametrize(
    ("given", "bare"),
    [
        ("ENSG00000002919.14", "ENSG00000002919"),
        ("ENSMUSG00000059552.3", "ENSMUSG00000059552"),
        ("ENSG00000182378.14_PAR_Y", "ENSG00000182378"),
        ("AC004540.1", "AC004540.1"),
        ("ENSA.1", "ENSA.1"),
    ],
)
def test_only_ensembl_ids_lose_a_version(given, bare):
    assert without_version(given) == bare


def test_mouse_symbols_match_exactly_first_and_then_by_case():
    with warning("this is not orthology"):
        found, _ = matched(["Mdm2", "Bax", "BAX"], ["MDM2", "BAX"])
    assert sorted(found.values()) == ["BAX", "Mdm2"]


def test_a_former_symbol_is_matched():
    found, result = matched(["SEPT9", *SYMBOLS], ["SEPTIN9", *SYMBOLS])
    assert found["SEPTIN9"] == "SEPT9"
    assert told(result, "1 gene through a former symbol")


def test_an_alias_is_never_a_symbol_itself():
    stable, aliases = human_ids()
    assert aliases["P53"] == "TP53"
    assert not set(aliases) & set(stable.values())


def test_genes_named_like_missing_values_stay_genes(tmp_path):
    frame = FRAME.rename({"gene00000": "NA", "gene00001": "nan"})
    result = run(save(tmp_path / "m.csv", frame.to_csv()), sets={"s": ["NA", "nan"]}, min_size=2)
    result.write(tmp_path / "out")
    assert sorted(setfdr.read_result(tmp_path / "out").genes["gene"]) == ["NA", "nan"]


def test_dates_get_a_warning_and_no_guess():
    with warning("look like dates: '1-Mar', '2020-09-02'"):
        found, _ = matched(["1-Mar", "2020-09-02", *SYMBOLS], ["MARCHF1", "SEPTIN2", *SYMBOLS])
    assert sorted(found) == sorted(SYMBOLS)


def test_nothing_in_common_shows_both_sides():
    with refusal("no gene in common", "'TP53'", "'gene00000'", "id_map"):
        run(sets={"set": SYMBOLS})


def test_probes_are_mapped_and_the_unmapped_are_listed():
    probes = FRAME.rename(lambda gene: gene.replace("gene", "probe"))
    result = run(probes, id_map=dict(zip(probes.index[:-1], FRAME.index, strict=False)))
    pd.testing.assert_series_equal(scores(result), scores(run())[:-1])
    assert scores(result, "gene_id")["gene00007"] == "probe00007"
    assert told(result, "symbols for 1,199 of 1,200 ids")
    assert list(reasons(result)) == ["probe01199"]


def test_a_column_of_symbols():
    frame = FRAME.assign(symbol=FRAME.index).rename(lambda gene: gene.replace("gene", "probe"))
    result = run(frame, gene_symbols="symbol")
    assert set(result.genes.query("set == 'up'")["gene"]) == set(SETS["up"])


def test_the_first_row_of_a_repeated_probe_wins(tmp_path):
    with notice("several symbols for 1 id ('1_at')"):
        found = read_id_map(save(tmp_path / "a.chip", CHIP), PROBES)
    assert found == {"1_at": "TP53", "3_at": "BAX"}


def test_a_chip_whose_first_probe_is_not_in_the_data(tmp_path):
    path = save(tmp_path / "a.chip", CHIP.replace("1_at\tTP53", "0_at\tTP53"))
    assert read_id_map(path, PROBES) == {"0_at": "TP53", "1_at": "FAS", "3_at": "BAX"}


def test_every_form_of_map(tmp_path):
    wanted = {"1_at": "TP53", "3_at": "BAX"}
    series = pd.Series(wanted)
    frame = pd.DataFrame({"about": "x", "SYMBOL": series})
    headless = save(tmp_path / "a.csv", "TP53,1_at\nBAX,3_at\n")
    for source in [wanted, series, frame, frame.reset_index(), series.to_frame(), headless]:
        assert read_id_map(source, PROBES) == wanted


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ({"x": "TP53"}, "none of the data's ids"),
        (pd.DataFrame({"a": PROBES, "b": "x", "c": "y"}), "Name the one with the symbols"),
        (pd.DataFrame({"a": PROBES}), "needs two columns"),
        (["TP53"], "not a list"),
    ],
)
def test_faults_of_a_map(source, cause):
    with refusal(cause):
        read_id_map(source, PROBES)


def test_a_written_chip_reads_back(tmp_path):
    @given(names(3, 3), names(3, 3))
    def check(probes, symbols):
        table = pd.DataFrame({"Probe Set ID": probes, "Gene Symbol": symbols, "Gene Title": "x"})
        path = save(tmp_path / "a.chip", table.to_csv(sep="\t", index=False))
        assert read_id_map(path, np.array(probes, object)) == dict(
            zip(probes, symbols, strict=True)
        )

    check()


def test_any_bytes_give_a_map_or_a_refusal(tmp_path):
    @given(damaged(CHIP))
    def check(content):
        found = result_or_refusal(
            lambda path: read_id_map(path, PROBES), save(tmp_path / "a", content)
        )
        assert found is None or all(found.values())

    check()
