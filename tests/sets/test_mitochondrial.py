import pytest

import setfdr
from tests.expression.analysed import told
from tests.sets.test_identifiers import SYMBOLS, matched

SPELLINGS = {
    "HGNC": ["MT-ND1", "MT-CO1", "MT-CO2", "MT-CYB", "MT-ND4L"],
    "NCBI": ["ND1", "COX1", "COX2", "CYTB", "ND4L"],
    "MGI": ["mt-Nd1", "mt-Co1", "mt-Co2", "mt-Cytb", "mt-Nd4l"],
    "Ensembl": [f"ENSG00000{number}" for number in (198888, 198804, 198712, 198727, 212907)],
}
HGNC = SPELLINGS["HGNC"]


@pytest.mark.filterwarnings("ignore:.*by ignoring case")
@pytest.mark.parametrize("in_sets", SPELLINGS)
@pytest.mark.parametrize("in_data", SPELLINGS)
def test_every_spelling_meets_every_other(in_data, in_sets):
    found, _ = matched(SPELLINGS[in_data], SPELLINGS[in_sets])
    assert sorted(found.values()) == sorted(SPELLINGS[in_data])


def test_results_show_hgnc_symbols():
    found, result = matched([*SPELLINGS["NCBI"], "MTCO2P12"], HGNC)
    assert found == dict(zip(HGNC, SPELLINGS["NCBI"], strict=True))
    assert told(result, "5 mitochondrial genes under another spelling")


def test_the_pseudogene_does_not_stand_in():
    assert sorted(matched(["MTCO2P12", *SYMBOLS], ["MT-CO2", *SYMBOLS])[0]) == sorted(SYMBOLS)


@pytest.mark.parametrize(
    ("ids", "members"), [(["COX2"], [*HGNC, "PTGS2"]), ([*HGNC, "PTGS2"], ["COX2"])]
)
def test_cox2_alone_is_not_guessed(ids, members):
    found, result = matched([*ids, *SYMBOLS], [*members, *SYMBOLS])
    assert sorted(found) == sorted(SYMBOLS)
    assert told(result, "'COX2' is not matched, since it may be MT-CO2 or PTGS2")


def test_go_has_hgnc_symbols():
    genes = set().union(*setfdr.gene_sets("go_bp").values())
    assert genes >= set(HGNC)
    assert genes.isdisjoint(SPELLINGS["NCBI"])
