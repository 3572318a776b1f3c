import pytest
from hypothesis import given
from hypothesis import strategies as st

import setfdr
from setfdr import GeneSets, InputError
from setfdr.io.set_files import write_sets
from tests.saved import names, refusal

SUFFIXES = [".gmt", ".gmx", ".json", ".tsv", ".csv", ".gmt.gz"]
ODD = st.text("a=+@'\"#,;1.\t\n\r \xa0é", min_size=1, max_size=5).filter(str.strip)


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_ordinary_names_read_back(tmp_path, suffix):
    @given(st.dictionaries(names(1, 1).map("".join), names(1, 4), min_size=2, max_size=3))
    def check(sets):
        write_sets(GeneSets(sets), tmp_path / f"a{suffix}")
        back = setfdr.gene_sets(tmp_path / f"a{suffix}")
        assert {name: list(genes) for name, genes in back.items()} == sets

    check()


@pytest.mark.parametrize("suffix", SUFFIXES[:5])
def test_odd_names_read_back_or_are_refused(tmp_path, suffix):
    @given(st.dictionaries(ODD, st.lists(ODD, min_size=1, max_size=3), min_size=1, max_size=3))
    def check(given_sets):
        sets, path = GeneSets(given_sets), tmp_path / f"a{suffix}"
        path.unlink(missing_ok=True)
        try:
            write_sets(sets, path)
        except InputError:
            assert suffix != ".json" and not path.exists()
        else:
            assert setfdr.gene_sets(path) == sets

    check()


@pytest.mark.parametrize("suffix", [".gmt", ".gmx", ".json"])
def test_descriptions_and_empty_sets_survive(tmp_path, suffix):
    sets = GeneSets({"a": ["X"], "b": [], "c": ["Y", "Z"]}, descriptions={"a": "first, of three"})
    write_sets(sets, tmp_path / f"a{suffix}")
    back = setfdr.gene_sets(tmp_path / f"a{suffix}")
    assert (back, back.descriptions) == (sets, sets.descriptions)


def test_an_empty_description_is_written_as_na(tmp_path):
    write_sets(GeneSets({"a": ["X", "Y"]}), tmp_path / "a.gmt")
    assert (tmp_path / "a.gmt").read_text() == "a\tna\tX\tY\n"


def test_a_table_holds_no_formula(tmp_path):
    sets = GeneSets({"=1+1": ["@X"]})
    write_sets(sets, tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_text() == "source,target\n'=1+1,'@X\n"
    assert setfdr.gene_sets(tmp_path / "a.csv") == sets


def test_a_grp_holds_one_set(tmp_path):
    write_sets(GeneSets({"a": ["X", "Y"]}), tmp_path / "b.grp")
    assert dict(setfdr.gene_sets(tmp_path / "b.grp")) == {"b": ("X", "Y")}
    with refusal("holds one set"):
        write_sets(GeneSets({"a": ["X"], "b": ["Y"]}), tmp_path / "b.grp")
