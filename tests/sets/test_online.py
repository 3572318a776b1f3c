import pytest

import setfdr
from setfdr import cache
from tests.loopback import serving
from tests.saved import refusal, save

GMT = b"A\t\tTP53\tMDM2\t\nB\t\tBAX\tFAS\t\n"
SETS = {"A": ("TP53", "MDM2"), "B": ("BAX", "FAS")}


@pytest.fixture
def fetch(tmp_path, monkeypatch):
    monkeypatch.setenv("SETFDR_CACHE", str(tmp_path))

    def from_server(url, source):
        monkeypatch.setenv("SETFDR_MSIGDB_URL", url)
        monkeypatch.setenv("SETFDR_ENRICHR_URL", url)
        return setfdr.gene_sets(source)

    return from_server


@pytest.mark.parametrize(
    ("source", "path"),
    [
        ("msigdb:c2.cp", "/2026.1.Hs/c2.cp.v2026.1.Hs.symbols.gmt"),
        ("msigdb:H@2023.2.Hs", "/2023.2.Hs/h.all.v2023.2.Hs.symbols.gmt"),
        ("msigdb:mh@2024.1", "/2024.1.Mm/mh.all.v2024.1.Mm.symbols.gmt"),
        ("msigdb:Hallmark", "/2026.1.Hs/h.all.v2026.1.Hs.symbols.gmt"),
        ("msigdb:hallmark@2024.1.mm", "/2024.1.Mm/mh.all.v2024.1.Mm.symbols.gmt"),
        ("msigdb:h@v2024.1.Hs", "/2024.1.Hs/h.all.v2024.1.Hs.symbols.gmt"),
        ("msigdb:C2:CP:REACTOME", "/2026.1.Hs/c2.cp.reactome.v2026.1.Hs.symbols.gmt"),
        ("C2:CP:REACTOME", "/2026.1.Hs/c2.cp.reactome.v2026.1.Hs.symbols.gmt"),
        ("h@v2024.1.Hs", "/2024.1.Hs/h.all.v2024.1.Hs.symbols.gmt"),
        ("msigdb:GO:BP", "/2026.1.Hs/c5.go.bp.v2026.1.Hs.symbols.gmt"),
        ("msigdb:c5.bp@latest", "/2026.1.Hs/c5.go.bp.v2026.1.Hs.symbols.gmt"),
        ("msigdb:c2.cp.kegg@7.5.1", "/7.5.1/c2.cp.kegg.v7.5.1.symbols.gmt"),
        ("msigdb:c9", "/2026.1.Hs/c9.all.v2026.1.Hs.symbols.gmt"),
        ("enrichr:KEGG_2016", "/geneSetLibrary?mode=text&libraryName=KEGG_2016"),
        ("enrichr:KEGG_2019@fly", "/FlyEnrichr/geneSetLibrary?mode=text&libraryName=KEGG_2019"),
    ],
)
def test_a_collection_is_downloaded_once(fetch, source, path):
    with serving(GMT) as (url, asked):
        assert dict(fetch(url, source)) == dict(fetch(url, source)) == SETS
    assert asked == [path]


@pytest.mark.parametrize("source", ["msigdb:c2.cp", "enrichr:KEGG_2016"])
@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ({"body": GMT, "status": 404}, "answered 404"),
        ({"body": GMT, "length": 1000}, "broke off"),
        ({"body": GMT[:-4], "length": None}, "cut off"),
        ({"body": b"<!DOCTYPE html>\n<p>Down\tfor\trepairs</p>\n"}, "web page"),
        ({"body": b'{"error": "no such library, sorry, none"}\n'}, "no GMT file"),
        ({"body": b""}, "is empty"),
        ({"hang": True}, "took too long"),
    ],
)
def test_a_failed_download_never_enters_the_cache(
    fetch, tmp_path, monkeypatch, source, answer, cause
):
    if answer.get("hang"):
        monkeypatch.setattr(cache, "_TIMEOUT_SECONDS", 0.05)
    with serving(**answer) as (url, _), refusal(url, cause, f"save it as {tmp_path}"):
        fetch(url, source)
    assert not list(tmp_path.iterdir())


def test_a_file_put_in_the_cache_serves_offline(fetch, tmp_path):
    save(tmp_path / "enrichr.KEGG_2016.gmt", GMT)
    with serving(status=500) as (url, asked):
        assert dict(fetch(url, "enrichr:KEGG_2016")) == SETS
    assert not asked


@pytest.mark.parametrize("source", ["enrichr:../a", "enrichr:a/b", "enrichr:a&b", "msigdb:h@../a"])
def test_a_name_cannot_leave_the_cache(fetch, source):
    with serving(GMT) as (url, asked), refusal("cannot be the name of a collection"):
        fetch(url, source)
    assert not asked


@pytest.mark.parametrize("source", ["kegg", "KEGG", "msigdb:kegg", "msigdb:C2:CP:KEGG"])
def test_kegg_is_pointed_to(fetch, source):
    both = "'msigdb:c2.cp.kegg_legacy' or 'msigdb:c2.cp.kegg_medicus'"
    with serving(GMT) as (url, asked), refusal(both):
        fetch(url, source)
    assert not asked


def test_each_server_has_its_own_place_in_the_cache(fetch, tmp_path):
    with serving(GMT) as (url, asked):
        for ending in ("", "@mouse", "@worm", "@yeast", "@fish", "@zebrafish"):
            fetch(url, f"enrichr:KEGG_2019{ending}")
    assert len(asked) == len(list(tmp_path.iterdir())) == 4
