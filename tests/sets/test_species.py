"""Other species, their orthologues, and more kinds of human id."""

import numpy as np
import pandas as pd
import pytest

import setfdr
from setfdr import notices
from setfdr.identifiers.species import SPECIES, detect_species, orthologues
from setfdr.identifiers.tables import gene_ids
from tests.expression.analysed import QUICK, reasons, told
from tests.saved import refusal
from tests.sets.test_identifiers import matched

P53 = "HALLMARK_P53_PATHWAY"

# The tests take random genes, of which few are in any set.
pytestmark = pytest.mark.filterwarnings("ignore:.*So few matches")


def some(ids, count=3000):
    return np.random.default_rng(0).permutation(sorted(ids))[:count].tolist()


def ids_of(species, kind):
    table = gene_ids(species)
    if kind == "symbols":
        return [gene for gene, _ in table.orthologues]
    return [key for key in table.stable if key.isdigit() == (kind == "entrez")]


def noise(genes):
    return pd.Series(np.random.default_rng(1).normal(size=len(genes)), genes)


@pytest.mark.parametrize("species", SPECIES)
@pytest.mark.parametrize("kind", ["symbols", "entrez", "ensembl"])
def test_each_kind_of_id_tells_its_species(species, kind):
    found = detect_species(some(set(ids_of(species, kind))))
    assert (found.species, found.rival) == (species, "")


@pytest.mark.parametrize("spell", [str.lower, str.capitalize])
def test_human_symbols_in_another_case_stay_human(spell):
    genes = set().union(*setfdr.gene_sets("hallmark").values())
    assert detect_species(map(spell, genes)).species == "human"


@pytest.mark.parametrize(
    ("species", "human", "own"),
    [
        ("mouse", "TP53", {"Trp53"}),
        ("mouse", "INS", {"Ins1", "Ins2"}),
        ("rat", "TP53", {"Tp53"}),
        ("zebrafish", "SOX9", {"sox9a", "sox9b"}),
        ("fly", "INSR", {"InR"}),
        ("worm", "PTEN", {"daf-18"}),
        ("yeast", "TBP", {"SPT15"}),
    ],
)
def test_orthologues_of_the_textbooks(species, human, own):
    assert set(orthologues("human", species)[human]) == own
    assert all(human in orthologues(species, "human")[gene] for gene in own)


@pytest.mark.parametrize(
    ("kind", "trp53"),
    [("symbols", "Trp53"), ("entrez", "22059"), ("ensembl", "ENSMUSG00000059552")],
)
def test_a_mouse_result_shows_the_mouse_symbols(kind, trp53):
    z = noise(sorted({*some(ids_of("mouse", kind), 8000), trp53}))
    result = setfdr.enrich_scores(z, "hallmark", **QUICK)
    assert result.genes_in(P53).set_index("gene").loc["Trp53", "gene_id"] == trp53
    assert result.params["species"] == "mouse"
    assert told(result, "translated to their mouse orthologues")


def test_genes_without_an_orthologue_do_not_move_the_result():
    z = noise(some(set(ids_of("mouse", "symbols")), 6000))
    lone = some(gene_ids("mouse").symbols - set(ids_of("mouse", "symbols")))
    alone = setfdr.enrich_scores(z, "hallmark", **QUICK)
    both = setfdr.enrich_scores(pd.concat([z, noise(lone) - 3]), "hallmark", **QUICK)
    pd.testing.assert_frame_equal(both.sets, alone.sets)
    assert reasons(both)[lone[0]] == "no human orthologue"


def test_sets_of_the_species_itself_are_used_as_they_are():
    lone = some(gene_ids("mouse").symbols - set(ids_of("mouse", "symbols")), 20)
    z = noise([*some(set(ids_of("mouse", "symbols"))), *lone])
    for sets in ({"own": lone}, [{"own": lone}, "hallmark"]):
        result = setfdr.enrich_scores(z, sets, **QUICK)
        assert set(result.genes_in("own")["gene"]) == set(lone)


def test_a_collection_translates_between_any_two_species():
    mouse = setfdr.gene_sets({"a": ["Trp53", "Tbp", "Mdm2", "Cdkn1a"]})
    assert setfdr.gene_sets(mouse, species="human")["a"] == ("CDKN1A", "MDM2", "TBP", "TP53")
    assert setfdr.gene_sets(mouse, species="yeast")["a"] == ("SPT15",)
    with refusal("'x1'", "unknown species"):
        setfdr.gene_sets({"a": ["x1", "x2"]}, species="mouse")


def test_former_mouse_symbols_are_matched():
    z = noise(["Sept9", "Trp53", *some(set(ids_of("mouse", "symbols")) - {"Septin9", "Trp53"})])
    result = setfdr.enrich_scores(z, {"a": ["SEPTIN9", "TP53"]}, min_size=2, **QUICK)
    assert set(result.genes["gene"]) == {"Septin9", "Trp53"}


@pytest.mark.parametrize("kind", ["symbols", "ensembl"])
def test_mixed_species_are_refused_until_one_is_named(kind):
    human = ids_of("human", kind) if kind == "ensembl" else orthologues("human", "mouse")
    mouse = some(set(ids_of("mouse", kind)) - gene_ids("human").symbols, 6000)
    z = noise([*some(human, 6000), *mouse])
    with refusal("several species", "human", "mouse", "with species"):
        setfdr.enrich_scores(z, "hallmark", **QUICK)
    result = setfdr.enrich_scores(z, "hallmark", species="human", **QUICK)
    assert not result.scores["gene_id"].isin(mouse).any()


def test_an_unknown_species_is_refused_with_its_ids():
    with refusal("'ENSGALG00000000000'", "'yeast'", "id_map"):
        setfdr.enrich_scores(noise([f"ENSGALG{n:011}" for n in range(2000)]), "hallmark", **QUICK)


def test_a_list_of_mouse_genes():
    listed = list(setfdr.gene_sets("hallmark", species="mouse")[P53][:40])
    background = sorted({*ids_of("mouse", "symbols"), "Ly6a"})
    with pytest.warns(setfdr.SetfdrWarning, match="keep only the expressed genes"):
        result = setfdr.enrich_genes([*listed, "Ly6a"], "hallmark", background=background)
    assert result.sets.loc[0, ["set", "n_listed"]].tolist() == [P53, 40]


@pytest.mark.parametrize(
    "ids",
    [
        ["P04637", "Q00987-11", "Q07812;X0X0X0"],
        ["sp|P04637|P53_HUMAN", "sp|Q00987-2|MDM2_HUMAN", "sp|Q07812|BAX_HUMAN"],
        ["NM_000546.6", "NP_002383", "NM_138761"],
    ],
)
def test_accessions(ids):
    symbols = ["TP53", "MDM2", "BAX"]
    others = [ids[0].replace("04637", f"{n:05}").replace("000546", f"9{n:05}") for n in range(1200)]
    assert matched(ids, symbols, others)[0] == dict(zip(symbols, ids, strict=True))


@pytest.mark.parametrize(("former", "current"), [("C1orf112", "FIRRM"), ("THEGL", "SPMAP2L")])
def test_symbols_that_changed_after_2022_meet_both_ways(former, current):
    for data, sets in [(former, current), (current, former)]:
        assert matched([data, "TP53"], [sets, "TP53"])[0][current] == data


@pytest.mark.parametrize(
    ("folder", "groupby", "group", "reference", "target", "direction"),
    [
        ("mammary_basal", "group", "Basal", "LP", "EPITHELIAL_MESENCHYMAL_TRANSITION", "up"),
        *(
            ("mouse_macrophages", "condition", *each)
            for each in [
                ("gso32.Bl6.IFNb.N.4", "gso32.Bl6.N.N.4", "INTERFERON_ALPHA_RESPONSE", "up"),
                ("gso30.Bl6.N.Rv.4", "gso30.Bl6.N.N.4", "TNFA_SIGNALING_VIA_NFKB", "up"),
                ("gso30.IFNAR.N.Rv.24", "gso30.Bl6.N.Rv.24", "INTERFERON_ALPHA_RESPONSE", "down"),
            ]
        ),
    ],
)
def test_real_mouse_studies(shared, folder, groupby, group, reference, target, direction):
    result = real(shared, folder, "hallmark", groupby, group=group, reference=reference)
    assert result.sets.head(3).set_index("set").loc[f"HALLMARK_{target}", "direction"] == direction
    assert "Trp53" in set(result.genes_in(P53)["gene"])


@pytest.mark.parametrize(
    ("folder", "group", "gene"), [("bottomly", "DBA/2J", "Cox5a"), ("yeast48", "WT", "SDH1")]
)
def test_real_studies_need_no_map(shared, folder, group, gene):
    result = real(shared, folder, "hallmark", "strain", group=group)
    assert gene in set(result.genes_in("HALLMARK_OXIDATIVE_PHOSPHORYLATION")["gene"])


def real(shared, name, sets, groupby, **keywords):
    folder = shared / "data/studies" / name
    with notices.silenced():
        return setfdr.enrich(
            folder / "matrix.tsv.gz", sets, groupby, samples=folder / "samples.tsv", **keywords
        )


def test_human_symbols_beside_probes_load_no_other_table():
    gene_ids.cache_clear()
    names = [*some(gene_ids("human").symbols, 1000), *(f"{n}_s_at" for n in range(400))]
    assert detect_species(names).species == "human"
    assert gene_ids.cache_info().currsize == 1
