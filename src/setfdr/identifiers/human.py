"""The offline map from human Entrez ids, Ensembl ids and aliases to gene symbols."""

import gzip
import re
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

import numpy as np

from setfdr.resources import bundled_folder
from setfdr.text.names import Names

_VERSIONED = re.compile(r"(ENS[A-Z]{0,4}[GTP]\d{11})\.\d+(?:_\d+)?(?:_PAR_Y)?")


class HumanIds(NamedTuple):
    stable: dict[str, str]
    """From Entrez and Ensembl ids."""
    aliases: dict[str, str]
    """From former symbols and synonyms that name one gene only, and are no symbol themselves."""


@cache
def human_ids() -> HumanIds:
    text = gzip.decompress((bundled_folder() / "human_ids.tsv.gz").read_bytes()).decode()
    cells = text.replace("\n", "\t").split("\t")[4:-1]
    symbols, entrez, ensembl, aliases = (cells[column::4] for column in range(4))

    def symbol_of(column: list[str]) -> dict[str, str]:
        found = dict(zip(column, symbols, strict=True))
        for keys in [keys for keys in found if "|" in keys]:
            found |= dict.fromkeys(keys.split("|"), found.pop(keys))
        found.pop("", None)
        return found

    return HumanIds(symbol_of(entrez) | symbol_of(ensembl), symbol_of(aliases))


def without_version(identifier: str) -> str:
    """``ENSG00000002919.14`` loses its version; ``AC004540.1`` is a name, and stays."""
    if identifier.startswith("ENS") and (versioned := _VERSIONED.fullmatch(identifier)):
        return versioned[1]
    return identifier


def without_versions(identifiers: Iterable[str]) -> Names:
    names = np.array(identifiers, dtype=object)
    if _VERSIONED.search("\n".join(names.tolist())):
        names[:] = list(map(without_version, names))
    return names
