"""Collections from MSigDB and Enrichr, downloaded once and cached."""

import os
import re
from collections.abc import Callable
from pathlib import Path
from urllib.parse import quote

from setfdr import cache, notices
from setfdr.errors import InputError, quoted
from setfdr.sets.collection import GeneSets
from setfdr.sets.formats import collect, gmt_entries
from setfdr.text.files import read_bytes
from setfdr.text.grid import Grid

_MSIGDB = "https://data.broadinstitute.org/gsea-msigdb/msigdb/release"
_ENRICHR = "https://maayanlab.cloud/Enrichr"
_MSIGDB_RELEASE = "2026.1"
_NAME = re.compile(r"\w[\w .()+-]{0,150}", re.ASCII)


def msigdb(request: str) -> GeneSets:
    """`request` is a collection such as ``c2.cp``, optionally with ``@`` and a release."""
    collection, _, release = request.partition("@")
    collection = _checked(collection, "msigdb:c2.cp").lower()
    if re.fullmatch(r"m?h|[cm]\d", collection):
        collection += ".all"
    if not release or re.fullmatch(r"20\d\d\.\d+", release):
        mouse = re.match(r"m[h\d]", collection)
        release = f"{release or _MSIGDB_RELEASE}.{'Mm' if mouse else 'Hs'}"
    file_name = f"{collection}.v{_checked(release, 'msigdb:c2.cp@2026.1.Hs')}.symbols.gmt"
    return _download(
        f"{os.environ.get('SETFDR_MSIGDB_URL', _MSIGDB).rstrip('/')}/{release}/{file_name}",
        file_name,
        f"msigdb:{collection}",
        version=release,
        licence="CC BY 4.0; further terms apply to the KEGG, BioCarta and ST sets",
        credit="MSigDB, Broad Institute: Subramanian et al. (2005)",
    )


def enrichr(library: str) -> GeneSets:
    server = os.environ.get("SETFDR_ENRICHR_URL", _ENRICHR).rstrip("/")
    _checked(library, "enrichr:KEGG_2016")
    return _download(
        f"{server}/geneSetLibrary?mode=text&libraryName={quote(library)}",
        f"enrichr.{library}.gmt",
        f"enrichr:{library}",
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
