"""Collections in the shapes that users bring."""

import pandas as pd
import pytest

import setfdr
from tests.cases.made import ENSEMBL, GENES
from tests.saved import refusal, save, warning

SETS = {"GO:0000001": tuple(GENES[:20]), "GO:0000002": tuple(GENES[10:40])}
PAIRS = pd.DataFrame([(term, gene) for term, genes in SETS.items() for gene in genes])


def text(table, header=False):
    return table.to_csv(sep="\t", index=False, header=header)


@pytest.mark.parametrize(
    "content",
    [
        text(PAIRS),
        text(PAIRS[[1, 0]]),
        text(PAIRS, ["from", "to"]),
        text(PAIRS[[1, 0]], ["Gene name", "GO term accession"]) + "TP53\t\n",
        text(PAIRS.groupby(1, sort=False)[0].agg(",".join).reset_index(), ["#query", "GOs"])
        + "A\t-\n",
        text(
            PAIRS.assign(confidence="A", mor=1)[[0, "confidence", 1, "mor"]],
            ["tf", "confidence", "target", "mor"],
        ),
    ],
    ids=["headless", "reversed", "from and to", "BioMart", "eggNOG", "DoRothEA"],
)
def test_annotation_tables_are_sets(tmp_path, content):
    assert dict(setfdr.gene_sets(save(tmp_path / "a.tsv", content))) == SETS


def test_the_content_tells_the_genes_from_sets_with_any_name(tmp_path):
    table = pd.DataFrame({0: PAIRS[1].map(ENSEMBL), 1: PAIRS[0].str.replace("GO:", "way ")})
    assert len(setfdr.gene_sets(save(tmp_path / "a.txt", text(table)))["way 0000002"]) == 30
    with warning("is taken as the genes"):
        sets = setfdr.gene_sets(
            save(tmp_path / "a.txt", text(table.assign(x="g" + PAIRS[1])[["x", 1]]))
        )
    assert len(sets) == 2


def test_a_gaf_file(tmp_path):
    rows = [("enables", *pair) for pair in PAIRS.to_numpy()] + [("NOT|enables", "GO:0000001", "X")]
    lines = [f"UniProtKB\tP1\t{gene}\t{how}\t{term}\tPMID:1\n" for how, term, gene in rows]
    with warning("direct annotations only"):
        sets = setfdr.gene_sets(save(tmp_path / "a.gaf", "!gaf-version: 2.2\n" + "".join(lines)))
    assert dict(sets) == SETS


def test_an_unknown_long_table_is_not_taken_for_a_gmt(tmp_path):
    table = text(PAIRS.assign(c="A", d="B"), ["a", "b", "c", "d"])
    with refusal("no GMT file", "'source'"):
        setfdr.gene_sets(save(tmp_path / "a.tsv", table))


def test_a_line_that_starts_with_a_hash_and_holds_genes_is_a_set(tmp_path):
    content = "# made in May\n#name\tdescription\tgenes\n#1 hits\tna\tTP53\tBAX\nb\tna\tFAS\n"
    assert list(setfdr.gene_sets(save(tmp_path / "a.gmt", content))) == ["#1 hits", "b"]
