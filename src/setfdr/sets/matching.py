"""Find each set's genes among the data's."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from setfdr import notices
from setfdr.errors import InputError, counted, listing
from setfdr.sets.collection import GeneSets, encoded
from setfdr.sets.human import human_ids, without_version
from setfdr.stats.arrays import Ints
from setfdr.stats.membership import Membership
from setfdr.text.names import Names, name_order

_TELLING_SHARE = 0.05
_POOR_COVERAGE = 0.25


@dataclass(frozen=True)
class MatchedSets:
    """The sets of one collection that can be tested, in order of name."""

    collection: str
    names: Names
    descriptions: Names
    membership: Membership
    left_out: dict[str, str]
    """The other sets, each with the reason."""
    renamed: dict[int, str]
    """The current symbol of each gene of the data that was matched through an alias."""
    problem: str
    """Why no set can be tested, if none can."""


def match_sets(
    sets: GeneSets, genes: Names, gene_ids: Names, min_size: int, max_size: int
) -> MatchedSets:
    """`genes` are distinct names, and `gene_ids` the user's own ids for them."""
    vocabulary, codes, starts = encoded(sets)
    rows, renamed = _find_genes(sets.name, vocabulary, genes, gene_ids)
    member_rows = rows[codes]
    found = member_rows >= 0
    indicator = sparse.csr_array(
        (np.ones(found.sum(), dtype=bool), member_rows[found], np.r_[0, np.cumsum(found)][starts]),
        shape=(len(sets), len(genes)),
    )
    indicator.sum_duplicates()
    sizes = np.diff(indicator.indptr)
    testable = (sizes >= min_size) & (sizes <= max_size) & (sizes < len(genes))

    names = np.array(list(sets), dtype=object)
    order = name_order(names)
    kept, dropped = order[testable[order]], order[~testable[order]]
    reasons = {
        size: _reason(size, min_size, max_size) for size in np.unique(sizes[dropped]).tolist()
    }
    tested = indicator[kept]
    if not found.any():
        problem = _nothing_in_common(sets, genes)
    elif not testable.any():
        problem = (
            f"No set of {sets.name} has between {min_size:,} and {max_size:,} genes in the data,"
            f" short of all of them: the sets have {sizes.min():,} to {sizes.max():,}. Change"
            " min_size or max_size."
        )
    else:
        problem = ""
        _report_coverage(sets.name, rows, len(genes), len(kept), len(dropped))
    return MatchedSets(
        collection=sets.name,
        names=names[kept],
        descriptions=np.array(list(sets.descriptions.values()), dtype=object)[kept],
        membership=Membership(tested.indptr, tested.indices, len(genes)),
        left_out=dict(
            zip(names[dropped], map(reasons.__getitem__, sizes[dropped].tolist()), strict=True)
        ),
        renamed=renamed,
        problem=problem,
    )


def require_testable(matched: list[MatchedSets]) -> None:
    """A collection with nothing to test is an error, unless another has something."""
    if all(sets.problem for sets in matched):
        raise InputError(matched[0].problem)
    for sets in matched:
        if sets.problem:
            notices.warn(sets.problem)


def _find_genes(
    collection: str, vocabulary: Names, genes: Names, gene_ids: Names
) -> tuple[Ints, dict[int, str]]:
    """The data's row for each gene of the sets, or −1."""
    wanted = [without_version(gene) for gene in vocabulary]
    row_of = _rows(map(without_version, gene_ids)) | _rows(genes)
    if all(gene in row_of for gene in wanted):
        return _look_up(row_of, wanted), {}
    stable, aliases = human_ids()
    wanted = [gene if gene in row_of else stable.get(gene, gene) for gene in wanted]
    exact = _look_up(row_of, wanted)
    folded = _look_up(_rows(map(str.casefold, genes)), map(str.casefold, wanted))
    folded[exact >= 0] = -1

    outdated = {aliases[gene]: row for row, gene in enumerate(genes) if gene in aliases}
    aliased = _look_up(outdated | row_of, (aliases.get(gene, gene) for gene in wanted))
    aliased[(exact >= 0) | (folded >= 0)] = -1

    # Sets and data from the same past era agree as written. A few near matches there are as
    # likely to be other genes, so they count only if they are many.
    n_exact, n_folded, n_aliased = (int(np.sum(rows >= 0)) for rows in (exact, folded, aliased))
    old_sets = sum(gene in aliases for gene in wanted) > _TELLING_SHARE * len(wanted)
    if old_sets and n_folded + n_aliased < _TELLING_SHARE * n_exact:
        return exact, {}
    if n_folded:
        tell = notices.warn if n_folded > _TELLING_SHARE * n_exact else notices.note
        tell(
            f"{collection}: matched {counted(n_folded, 'gene')} by ignoring case, such as "
            f"{listing(genes[folded[folded >= 0][:3]])}. Between species this is not orthology; "
            "for that, pass an id_map or sets of the data's species."
        )
    if n_aliased:
        notices.note(
            f"{collection}: matched {counted(n_aliased, 'gene')} through a former symbol or alias."
        )
    renamed = {
        row: aliases[genes[row]]
        for row in aliased[aliased >= 0].tolist()
        if genes[row] in aliases and aliases[genes[row]] not in row_of
    }
    return np.maximum(exact, np.maximum(folded, aliased)), renamed


def _rows(names: Iterable[str]) -> dict[str, int]:
    return {name: row for row, name in enumerate(names)}


def _look_up(row_of: dict[str, int], names: Iterable[str]) -> Ints:
    return np.array([row_of.get(name, -1) for name in names], dtype=np.int32)


def _reason(size: int, min_size: int, max_size: int) -> str:
    if size < min_size:
        return f"{counted(size, 'gene')} in the data, fewer than min_size ({min_size})"
    if size > max_size:
        return f"{counted(size, 'gene')} in the data, more than max_size ({max_size})"
    return "holds every gene of the data, which leaves none to compare it with"


def _nothing_in_common(sets: GeneSets, genes: Names) -> str:
    return (
        f"{sets.name} and the data have no gene in common. The sets have "
        f"{listing(encoded(sets)[0], 4)}; the data has {listing(genes, 4)}. "
        "Use sets of the same species, or translate the data's ids with id_map or gene_symbols."
    )


def _report_coverage(
    collection: str, rows: Ints, n_genes: int, n_tested: int, n_left_out: int
) -> None:
    n_found = int(np.sum(rows >= 0))
    if n_found == len(rows) and not n_left_out:
        return
    text = (
        f"{collection}: {n_found:,} of its {counted(len(rows), 'gene')} are in the data. "
        f"Testing {counted(n_tested, 'set')}"
        + (f"; {n_left_out:,} are outside the size limits." if n_left_out else ".")
    )
    if n_found < _POOR_COVERAGE * min(len(rows), n_genes):
        notices.warn(f"{text} So few matches suggest another species or kind of id; see id_map.")
    else:
        notices.note(text)
