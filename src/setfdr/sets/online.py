"""Collections from MSigDB and Enrichr, downloaded once and cached."""

import os
import re
from collections.abc import Callable
from difflib import get_close_matches
from pathlib import Path
from urllib.parse import quote

from setfdr import cache, notices
from setfdr.errors import InputError, listing, quoted, unknown
from setfdr.sets.collection import GeneSets
from setfdr.sets.formats import collect, gmt_entries
from setfdr.text.files import read_bytes
from setfdr.text.grid import Grid

_MSIGDB = "https://data.broadinstitute.org/gsea-msigdb/msigdb/release"
_ENRICHR = "https://maayanlab.cloud/Enrichr"
_MSIGDB_RELEASE = "2026.1"
_NAME = re.compile(r"\w[\w .()+-]{0,150}", re.ASCII)
_COLLECTIONS = (
    "h c1 c2 c2.cgp c2.cp c2.cp.biocarta c2.cp.kegg_legacy c2.cp.kegg_medicus c2.cp.pid"
    " c2.cp.reactome c2.cp.wikipathways c3 c3.mir c3.mir.mirdb c3.mir.mir_legacy c3.tft c3.tft.gtrd"
    " c3.tft.tft_legacy c4 c4.3ca c4.cgn c4.cm c5 c5.go c5.go.bp c5.go.cc c5.go.mf c5.hpo c6 c7"
    " c7.immunesigdb c7.vax c8 mh m1 m2 m2.cgp m2.cp m2.cp.biocarta m2.cp.reactome"
    " m2.cp.wikipathways m3 m3.gtrd m3.mirdb m5 m5.go m5.go.bp m5.go.cc m5.go.mf m5.mpt m8"
)
_KEGG_SPLIT_IN = "2023.2"
_SERVERS = {
    "human": "Enrichr",
    "mouse": "Enrichr",
    "fly": "FlyEnrichr",
    "worm": "WormEnrichr",
    "yeast": "YeastEnrichr",
    "zebrafish": "FishEnrichr",
    "fish": "FishEnrichr",
}


def online_names(name: str) -> list[str]:
    """The collections of MSigDB that a bare name, such as ``kegg`` or ``C2:CP``, may mean."""
    return [f"msigdb:{each}" for each in _meanings(_spelt(name), mouse=False)]


def _spelt(name: str) -> str:
    """As in the names of MSigDB's files, but without ``.all``."""
    name = re.sub(r"^go_?(bp|cc|mf)$", r"go.\1", name.strip().lower().replace(":", "."))
    return re.sub(r"^(m?)(?:ouse_)?h?allmarks?$", r"\1h", name).removesuffix(".all")


def _meanings(name: str, *, mouse: bool) -> list[str]:
    """A name may leave out the levels above it, and the ending after a '_'."""
    parts = name.split(".")
    pattern = r"(?:\w+\.)*".join(["", *(re.escape(part) + r"\." for part in parts)])
    pattern = pattern.removesuffix(r"\.") + r"(?:_\w+)?"
    known = _COLLECTIONS.split()
    found = [name] * (name in known) or [each for each in known if re.fullmatch(pattern, each)]
    return [each for each in found if each.startswith("m") == mouse] or found


def _collection(request: str, release: str) -> str:
    name, mouse = _spelt(request), release.endswith("Mm")
    name = "mh" if name == "h" and mouse else name
    meanings = _meanings(_checked(name, "msigdb:c2.cp"), mouse=mouse)
    if re.match(r"[1-6]\.|7\.[01]", release) and "." in name:
        return name  # the levels had other names then
    if len(meanings) == 1:
        return meanings[0]
    if (
        name.endswith("kegg")
        and meanings
        and re.match(r"[67]\.|20", release)
        and (release < _KEGG_SPLIT_IN or release[0] != "2")
    ):
        return "c2.cp.kegg"
    if re.fullmatch(r"[cm]\d+(\..*)?|msigdb", name) and not meanings:
        return name  # other releases have other collections
    near = meanings or get_close_matches(name, _COLLECTIONS.split(), 2, cutoff=0.5)
    raise InputError(
        f"MSigDB has no collection {quoted(request)}. "
        + (
            f"Did you mean {' or '.join(repr(f'msigdb:{each}') for each in near)}?"
            if near
            else f"Choose from: {listing(_COLLECTIONS.split(), 60)}."
        )
    )


def msigdb(request: str) -> GeneSets:
    """`request` is a collection such as ``c2.cp``, optionally with ``@`` and a release."""
    name, _, release = request.partition("@")
    release = re.sub(r"(?i)^v(?=\d)|^latest$", "", release.strip())
    release = re.sub(r"(?i)(?<=\.)(hs|mm)$", lambda found: found[0].title(), release)
    collection = _collection(name, release)
    collection += ".all" * bool(re.fullmatch(r"m?h|[cm]\d+", collection))
    if not release or re.fullmatch(r"20\d\d\.\d+", release):
        release = (
            f"{release or _MSIGDB_RELEASE}.{'Mm' if re.match('m[h0-9]', collection) else 'Hs'}"
        )
    file_name = f"{collection}.v{_checked(release, 'msigdb:c2.cp@2026.1.Hs')}.symbols.gmt"
    return _download(
        f"{os.environ.get('SETFDR_MSIGDB_URL', _MSIGDB).rstrip('/')}/{release}/{file_name}",
        file_name,
        f"msigdb:{collection}",
        version=release,
        licence="CC BY 4.0; further terms apply to the KEGG, BioCarta and ST sets",
        credit="MSigDB, Broad Institute: Subramanian et al. (2005)",
    )


def enrichr(request: str) -> GeneSets:
    """`request` is a library, optionally with ``@`` and the species of one of the other servers."""
    library, _, species = request.partition("@")
    _checked(library, "enrichr:KEGG_2016")
    if (site := _SERVERS.get(species.lower() or "human")) is None:
        raise unknown("server of Enrichr for the species", species, _SERVERS)
    server = os.environ.get("SETFDR_ENRICHR_URL", _ENRICHR).rstrip("/")
    if site != "Enrichr":
        server = f"{server.removesuffix('/Enrichr')}/{site}"
    return _download(
        f"{server}/geneSetLibrary?mode=text&libraryName={quote(library)}",
        f"{site.lower()}.{library}.gmt",
        f"enrichr:{library}" + f"@{species.lower()}" * (site != "Enrichr"),
        credit="Enrichr, Ma'ayan Laboratory; each library has its own terms",
    )


SERVICES: dict[str, Callable[[str], GeneSets]] = {"msigdb": msigdb, "enrichr": enrichr}


def _checked(name: str, example: str) -> str:
    if not _NAME.fullmatch(name) or ".." in name:
        raise InputError(
            f"{quoted(name)} cannot be the name of a collection. Write it as {example!r}."
        )
    return name


def _download(url: str, file_name: str, name: str, **about: str) -> GeneSets:
    def read(file: Path, place: str) -> GeneSets:
        grid = Grid.of_bytes(read_bytes(file), place)
        # An error message with commas in it would otherwise pass for a set.
        if not any("\t" in line for line in grid.lines):
            raise InputError(f"{place} is no GMT file: it starts with {quoted(grid.lines[0])}.")
        return collect(gmt_entries(grid), place, name, **about)

    def check(file: Path) -> None:
        with notices.silenced():
            read(file, "It")

    cached = cache.fetch(url, file_name, check=check)
    return read(cached, str(cached))
