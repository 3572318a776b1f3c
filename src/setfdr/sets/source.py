"""`gene_sets`: one door to every source of sets."""

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from setfdr.errors import InputError, listing, quoted
from setfdr.sets.bundled import bundled_sets, catalogue
from setfdr.sets.collection import GeneSets, provenance
from setfdr.sets.formats import read_sets, sets_from_dict, sets_from_pairs
from setfdr.sets.online import SERVICES

SetSource: TypeAlias = "str | os.PathLike[str] | Mapping[Any, Iterable[Any]] | pd.DataFrame"


def gene_sets(source: SetSource, *, name: str | None = None) -> GeneSets:
    """Get a collection of gene sets.

    Parameters
    ----------
    source
        A bundled name (``"hallmark"``, ``"reactome"``, ``"go_bp"``, ``"go_mf"``, ``"go_cc"``); the
        path of a GMT, GMX, GRP or JSON file or of a `source`/`target` table; ``"msigdb:c2.cp"``,
        optionally with a release as in ``"msigdb:c2.cp@2026.1.Hs"``; ``"enrichr:KEGG_2016"``; a
        dict of lists of genes; or a DataFrame with the columns `source` and `target`.
    name
        What results call the collection, in place of the source's own name.

    Examples
    --------
    >>> hallmark = gene_sets("hallmark")
    >>> len(hallmark), hallmark["HALLMARK_P53_PATHWAY"][:3]
    (50, ('CDKN1A', 'BTG2', 'MDM2'))
    """
    sets = _from_source(source)
    if name is None or name == sets.name:
        return sets
    about = {"version": sets.version, "licence": sets.licence, "credit": sets.credit}
    return GeneSets(sets, name=name, descriptions=sets.descriptions, **about)


def collections(sources: "SetSource | Sequence[SetSource]") -> list[GeneSets]:
    """One collection or several, each under a name of its own."""
    listed = list(sources) if isinstance(sources, list | tuple) else [sources]
    if not listed:
        raise InputError("No gene sets were given. Name a collection, such as 'hallmark'.")
    by_name: dict[str, GeneSets] = {}
    for sets in map(_from_source, listed):
        name, number = sets.name, 1
        while name in by_name and provenance(by_name[name]) != provenance(sets):
            number += 1
            name = f"{sets.name} ({number})"
        by_name[name] = gene_sets(sets, name=name)
    return list(by_name.values())


def _from_source(source: object) -> GeneSets:
    if isinstance(source, GeneSets):
        return source
    if isinstance(source, Mapping):
        return sets_from_dict(source)
    if isinstance(source, pd.DataFrame):
        return sets_from_pairs(source, "custom")
    if isinstance(source, str):
        service, _, library = source.partition(":")
        if source.lower() in catalogue():
            return bundled_sets(source.lower())
        if library and service.lower() in SERVICES:
            return SERVICES[service.lower()](library)
        exists = os.path.lexists(os.path.expanduser(source))  # noqa: PTH111
        if not exists and not Path(source).suffix:
            several = "," in source and source.split(",")[0].strip().lower() in catalogue()
            raise InputError(
                f"{quoted(source)} is neither a file nor a bundled collection"
                f" ({listing(catalogue())}). "
                + (
                    "Give several collections as a list: ['hallmark', 'reactome']."
                    if several
                    else "Check the spelling. In Python, a single set is given as a dict:"
                    " {'my set': ['TP53', 'MDM2']}."
                )
            )
    if isinstance(source, str | os.PathLike):
        return read_sets(source)
    raise InputError(
        f"Gene sets cannot be taken from a {type(source).__name__}. "
        "Pass a bundled name, a path, a dict of lists of genes, or a source/target DataFrame."
    )
