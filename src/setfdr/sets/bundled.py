"""The collections that ship with the package."""

import gzip
import json
from functools import cache
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from setfdr.resources import bundled_folder
from setfdr.sets.collection import EncodedSets, GeneSets


@cache
def catalogue() -> dict[str, dict[str, str]]:
    """The title, version, licence and credit of each bundled collection."""
    return json.loads((bundled_folder() / "catalogue.json").read_text(encoding="utf-8"))


@cache
def bundled_sets(name: str) -> GeneSets:
    about = {key: catalogue()[name][key] for key in ("version", "licence", "credit")}
    return _read_clean_gmt(bundled_folder() / f"{name}.gmt.gz", name, about)


def _read_clean_gmt(path: Path, name: str, about: dict[str, str]) -> GeneSets:
    """Ten times as fast as the reader of users' files, to which a test holds it."""
    lines = gzip.decompress(path.read_bytes()).decode().splitlines()
    names, descriptions, members = zip(*(line.split("\t", 2) for line in lines), strict=True)
    genes = pc.split_pattern(pa.array(members), "\t")
    codes = genes.values.dictionary_encode()
    encoding = (
        codes.dictionary.to_numpy(zero_copy_only=False),
        codes.indices.to_numpy(),
        genes.offsets.to_numpy().astype(int),
    )
    described = {key: text for key, text in zip(names, descriptions, strict=True) if text != "na"}
    return GeneSets(EncodedSets(names, encoding), name=name, descriptions=described, **about)
