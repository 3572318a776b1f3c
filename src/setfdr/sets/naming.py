"""The name under which each gene of the data meets the sets."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from setfdr import notices
from setfdr.errors import counted, listing
from setfdr.identifiers.compound import without_compounds
from setfdr.identifiers.groups import one_of_each_group
from setfdr.identifiers.human import human_ids, without_versions
from setfdr.identifiers.id_map import IdMap, read_id_map
from setfdr.sets.collection import GeneSets
from setfdr.sets.lookup import spellings
from setfdr.text.names import Names, counts_rows

_MONTH = "(?:Jan|Feb|M[aä]r|Mrz|Apr|Aug|Sept?|O[ck]t|Nov|De[cz])"
_DATE = re.compile(
    rf"\d\d?[-./ ]+{_MONTH}(?:[-./ ]\d+)?|{_MONTH}[-/ ]\d\d|\d{{4}}-\d\d-\d\d(?:"
    r" 00:00:00)?|\d\d?/\d\d?/\d\d+"
)


def gene_names(
    ids: Names,
    collections: Sequence[GeneSets],
    *,
    symbols: Names | None = None,
    id_map: "IdMap | None" = None,
) -> Names:
    """A name for each id: its symbol if the sets call for that, otherwise the id itself.

    The name is empty for an id that is empty, or that `id_map` has no symbol for.
    """
    own = ids if symbols is None else np.where(symbols == "", ids, symbols)
    names = without_versions(own)
    if n_versioned := int(np.sum(names != own)):
        notices.note(f"Dropped the version from {counted(n_versioned, 'Ensembl id')}.")
    vocabularies = [set(spellings(sets).written) for sets in collections]
    vocabulary = set().union(*vocabularies)
    if id_map is not None:
        symbol_of = read_id_map(id_map, names)
        mapped = [symbol_of.get(name, name if name in vocabulary else "") for name in names]
        notices.note(
            f"id_map gave symbols for {sum(name in symbol_of for name in names):,} of"
            f" {counted(len(names), 'id')}."
        )
        names = without_versions(mapped)
    names = one_of_each_group(without_compounds(names, vocabularies), vocabulary)
    _warn_of_dates(names)
    return names if counts_rows(names) else _human_symbols(names, collections, vocabulary)


def map_if_needed(ids: Names, collections: Sequence[GeneSets], id_map: Any) -> Any:
    """None if these ids are already those of the sets. A map may serve just one of two inputs."""
    if id_map is None:
        return None
    vocabulary = {gene for sets in collections for gene in spellings(sets).written}
    n_known = len(vocabulary.intersection(ids.tolist()))
    return id_map if n_known < 0.05 * min(len(ids), len(vocabulary)) else None


def _human_symbols(names: Names, collections: Sequence[GeneSets], vocabulary: set[str]) -> Names:
    stable = human_ids().stable
    known = list(filter(stable.__contains__, names))
    # A stray number among symbols is more likely a date that Excel made than an Entrez id.
    if len(known) < 0.05 * len(names):
        known = [name for name in known if not name.isdigit()]
    if not known:
        return names
    wanted = {gene for sets in collections for gene in spellings(sets).symbol}
    wanted.update(*(spellings(sets).mitochondrial.values() for sets in collections))
    if not any(name not in vocabulary and stable[name] in wanted for name in known):
        return names
    kinds = sorted({"Entrez" if name.isdigit() else "Ensembl" for name in known})
    notices.note(
        f"Mapped {len(known):,} of {counted(len(names), 'id')} from {' and '.join(kinds)} to human "
        "gene symbols. The others stay in the background under their own id."
    )
    symbol_of = {name: stable[name] for name in known}
    return np.array([symbol_of.get(name, name) for name in names], dtype=object)


def _warn_of_dates(names: Names) -> None:
    if dates := list(filter(_DATE.fullmatch, names)):
        notices.warn(
            f"Some gene names look like dates: {listing(dates)}. Excel does this to symbols such as"
            " MARCH1 and SEPT2. They are kept as they are; restore them from the original file."
        )
