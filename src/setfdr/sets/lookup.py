"""Find the genes of a collection among the data's: as written, by case, or through an alias."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import count, repeat

import numpy as np

from setfdr import notices
from setfdr.errors import counted, listing
from setfdr.sets.collection import GeneSets, encoded
from setfdr.sets.human import human_ids, without_version
from setfdr.stats.arrays import Ints
from setfdr.text.names import Names

_TELLING_SHARE = 0.05


@dataclass(frozen=True)
class Spellings:
    """Each gene of a collection, in the forms under which it is looked for."""

    written: Names
    symbol: Names
    """Entrez and Ensembl ids turned to human symbols."""
    folded: Names
    current: Names
    """Aliases turned to symbols too."""
    outdated: bool
    """Whether many of the genes go by former symbols."""


def spellings(sets: GeneSets) -> Spellings:
    return _spellings(tuple(encoded(sets)[0].tolist()))


@lru_cache(maxsize=16)
def _spellings(vocabulary: tuple[str, ...]) -> Spellings:
    stable, aliases = human_ids()
    written = np.fromiter(map(without_version, vocabulary), object)
    symbol = np.fromiter(map(stable.get, written, written), object)
    current = np.fromiter(map(aliases.get, symbol, symbol), object)
    outdated = bool(np.sum(current != symbol) > _TELLING_SHARE * len(symbol))
    return Spellings(
        written, symbol, np.fromiter(map(str.casefold, symbol), object), current, outdated
    )


def find_genes(sets: GeneSets, genes: Names, gene_ids: Names) -> tuple[Ints, dict[int, str]]:
    """The data's row for each gene of the sets, or −1; and the symbols of rows found by alias."""
    wanted, row_of = spellings(sets), _rows(genes.tolist())
    if np.any(genes != gene_ids):
        row_of = _rows(map(without_version, gene_ids)) | row_of
    rows = _look_up(row_of, wanted.written)
    translated = (rows < 0) & (wanted.symbol != wanted.written)
    rows[translated] = _look_up(row_of, wanted.symbol[translated])
    missing = np.flatnonzero(rows < 0)
    if not missing.size:
        return rows, {}

    aliases = human_ids().aliases
    folded = _look_up(_rows(map(str.casefold, genes.tolist())), wanted.folded[missing])
    by_current = {
        aliases[gene]: row_of[gene] for gene in filter(aliases.__contains__, genes.tolist())
    }
    aliased = np.where(folded < 0, _look_up(by_current | row_of, wanted.current[missing]), -1)

    # Sets and data from the same past era agree as written. A few near matches there are as
    # likely to be other genes, so they count only if they are many.
    many = _TELLING_SHARE * (len(rows) - len(missing))
    n_folded, n_aliased = int(np.sum(folded >= 0)), int(np.sum(aliased >= 0))
    if wanted.outdated and n_folded + n_aliased < many:
        return rows, {}
    if n_folded:
        (notices.warn if n_folded > many else notices.note)(
            f"{sets.name}: matched {counted(n_folded, 'gene')} by ignoring case, such as "
            f"{listing(genes[folded[folded >= 0][:3]])}. Between species this is not orthology; "
            "for that, pass an id_map or sets of the data's species."
        )
    if n_aliased:
        notices.note(
            f"{sets.name}: matched {counted(n_aliased, 'gene')} through a former symbol or alias."
        )
    rows[missing] = np.maximum(folded, aliased)
    symbols = {row: aliases.get(genes[row], genes[row]) for row in aliased[aliased >= 0].tolist()}
    return rows, {row: symbol for row, symbol in symbols.items() if symbol not in row_of}


def _rows(names: Iterable[str]) -> dict[str, int]:
    return dict(zip(names, count()))


def _look_up(row_of: dict[str, int], names: Names) -> Ints:
    return np.fromiter(map(row_of.get, names.tolist(), repeat(-1)), np.int32, len(names))
