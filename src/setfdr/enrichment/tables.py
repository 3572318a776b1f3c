"""Lay one comparison's numbers out as the tables of a result."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from setfdr.enrichment.gene_statistics import GeneStatistics
from setfdr.enrichment.ranking import priority
from setfdr.enrichment.set_fits import SetFits
from setfdr.enrichment.themes import founders, theme_names
from setfdr.expression.comparisons import Comparison
from setfdr.expression.contrasts import ANY
from setfdr.expression.study import LeftOut
from setfdr.options.declared import SetSettings
from setfdr.sets.matching import MatchedSets
from setfdr.stats.arrays import Floats, Ints, Mask, runs
from setfdr.stats.calibrated.reference import SetTests
from setfdr.stats.tail import benjamini_hochberg, tail_fdr
from setfdr.text.names import Names

_BOTH_WAYS = 2.0  # the normal score that the weaker direction must reach, and half the stronger's

# The columns of an analysis of z, which a list's tables have too.
_SET_COLUMNS = (
    "group collection set size direction mean_z slope slope_se S S_pos S_neg p_wald q_wald score p"
    " q n_called called_genes description called_up called_down theme reference within n_up"
    " n_down effect correlation p_extrapolated"
)
_GENE_COLUMNS = (
    "group collection set gene z fdr fdr_A fdr_A_log_sd called gene_id reference within effect"
)
_SCORE_COLUMNS = "group gene effect t df z fdr q gene_id reference within expression"
_EMPTY: dict[str, Any] = {
    **dict.fromkeys(("called_genes", "called_up", "called_down"), ""),
    **dict.fromkeys(("n_called", "n_up", "n_down"), 0),
    **dict.fromkeys(("called", "p_extrapolated"), False),
}


@dataclass(frozen=True)
class TestedSets:
    matched: MatchedSets
    tests: SetTests
    fits: SetFits


def set_and_gene_tables(
    statistics: GeneStatistics,
    genes: Names,
    fdr: Floats,
    tested: Sequence[TestedSets],
    settings: SetSettings,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """`genes` are the names to show."""
    level = settings.level
    sets = _joined([_set_columns(each) for each in tested])
    members = _joined(
        [
            {
                "row": t.fits.members,
                "fdr_A": t.fits.fdr_A,
                "log_sd": t.fits.fdr_A_log_sd,
                "sign": t.fits.signs,
            }
            for t in tested
        ]
    )
    order = np.lexsort((-sets["score"], sets["p"]))
    member_order = runs((np.cumsum(sets["size"]) - sets["size"])[order], sets["size"][order])
    sets = {name: values[order] for name, values in sets.items()}
    rows, fdr_A, log_sd, signs = (values[member_order] for values in members.values())

    sizes, z = sets["size"], statistics.z[rows]
    significant = sets["q"] < level
    in_significant = np.repeat(significant, sizes)
    called = (fdr_A < level) & in_significant
    owners = np.repeat(np.arange(len(sizes)), sizes)[called]
    turned = z[called] * signs[called]
    n_up, n_down = (
        np.bincount(owners[side], minlength=len(sizes)) for side in (turned >= 0, turned < 0)
    )
    n_called = n_up + n_down
    agreeing = np.where(sets["direction"] == "up", n_up - n_down, n_down - n_up) > 0
    sets["direction"][~agreeing & (n_up + n_down > 0)] = "both"
    lists = _called_lists(genes[rows[called]], turned, owners, sets["direction"])
    images = len(genes) * (signs[in_significant] < 0)
    themes = _themes(sets, significant, statistics, rows[in_significant] + images)
    if not statistics.signed:
        sets["direction"][:], lists[1:], n_up, n_down = ANY, "", 0 * n_up, 0 * n_down
    if settings.members == "enriched":
        rows, z, fdr_A, log_sd, called, signs = (
            values[in_significant] for values in (rows, z, fdr_A, log_sd, called, signs)
        )
        sizes = sizes * significant
    description = sets.pop("description")
    # Columns come in the order in which they were introduced, for programs that count them.
    later = {name: sets.pop(name) for name in ("effect", "correlation", "p_extrapolated")}
    set_columns = {
        **sets,
        "n_called": n_called,
        "called_genes": lists[0],
        "description": description,
        "called_up": lists[1],
        "called_down": lists[2],
        "theme": themes,
    }
    gene_columns = {
        "collection": np.repeat(sets["collection"], sizes),
        "set": np.repeat(sets["set"], sizes),
        "gene": genes[rows],
        "z": z,
        "fdr": fdr[rows],
        "fdr_A": fdr_A,
        "fdr_A_log_sd": log_sd,
        "called": called,
        "gene_id": statistics.gene_ids[rows],
    }
    later_of_genes: dict[str, Any] = {"effect": statistics.effect[rows]}
    if any(each.matched.membership.signs is not None for each in tested):
        later_of_genes["sign"] = signs.astype(np.int64)
    return (
        _table(statistics.comparison, set_columns, {"n_up": n_up, "n_down": n_down, **later}),
        _table(statistics.comparison, gene_columns, later_of_genes),
    )


def score_table(statistics: GeneStatistics, genes: Names, fdr: Floats) -> pd.DataFrame:
    columns: dict[str, Any] = {
        "gene": genes,
        "effect": statistics.effect,
        "t": statistics.statistic if statistics.signed else np.nan,
        "df": statistics.df,
        "z": statistics.z,
        "fdr": fdr,
        "q": tail_fdr(statistics.z, side="two" if statistics.signed else "right"),
        "gene_id": statistics.gene_ids,
    }
    later = {"expression": statistics.expression}
    if not statistics.signed:
        later["F"] = np.asarray(statistics.statistic)
    order = statistics.order
    ordered = (
        {name: np.broadcast_to(values, order.shape)[order] for name, values in part.items()}
        for part in (columns, later)
    )
    return _table(statistics.comparison, *ordered)


def shown_names(statistics: GeneStatistics, matched: Sequence[MatchedSets]) -> Names:
    genes = statistics.genes.copy()
    for sets in matched:
        genes[list(sets.renamed)] = list(sets.renamed.values())
    return genes


def list_tables(
    statistics: GeneStatistics,
    tested: Sequence[tuple[MatchedSets, dict[str, Any]]],
    settings: SetSettings,
) -> list[pd.DataFrame]:
    """The sets, genes and scores of a list, whose genes have z = 1. What needs more is empty."""
    genes, listed = shown_names(statistics, [each for each, _ in tested]), statistics.z > 0
    sets = _joined(
        [
            {
                **_names_of(each),
                **own,
                "q": benjamini_hochberg(own["p"]),
                "description": each.descriptions,
            }
            for each, own in tested
        ]
    )
    order = np.lexsort((sets["p_fisher"], sets["p"]))
    rows = np.concatenate([each.membership.members for each, _ in tested])
    rows = rows[runs((np.cumsum(sets["size"]) - sets["size"])[order], sets["size"][order])]
    sets = {name: values[order] for name, values in sets.items()}
    owners, significant = np.repeat(np.arange(len(order)), sets["size"]), sets["q"] < settings.level
    rows = rows[np.lexsort((~listed[rows], owners))]
    sets["direction"] = np.full(len(order), ANY, dtype=object)
    sets["theme"] = _themes(sets, significant, statistics, rows[significant[owners]])
    own = rows[listed[rows]]
    ways = np.full(len(order), "both", dtype=object)
    sets["listed_genes"] = _called_lists(genes[own], statistics.z[own], owners[listed[rows]], ways)[
        0
    ]
    if settings.members == "enriched":
        rows, owners = rows[significant[owners]], owners[significant[owners]]
    by_gene = {"gene": genes, "gene_id": statistics.gene_ids, "listed": listed}
    members = {name: sets[name][owners] for name in ("collection", "set")}
    parts = [
        (sets, _SET_COLUMNS),
        (members | {name: values[rows] for name, values in by_gene.items()}, _GENE_COLUMNS),
        (by_gene | {"expression": statistics.expression}, _SCORE_COLUMNS),
    ]
    frames = [(_table(statistics.comparison, given), names.split()) for given, names in parts]
    return [
        frame.assign(**{name: _EMPTY.get(name, np.nan) for name in names if name not in frame})[
            list(dict.fromkeys([*names, *frame]))
        ]
        for frame, names in frames
    ]


def skipped_table(
    comparison: Comparison, left_out: Sequence[LeftOut], matched: Sequence[MatchedSets] = ()
) -> pd.DataFrame:
    rows, collections = list(left_out), [""] * len(left_out)
    for sets in matched:
        rows += [LeftOut("set", *each) for each in sets.left_out.items()]
        collections += [sets.collection] * len(sets.left_out)
    cells = np.fromiter(chain.from_iterable(rows), dtype=object).reshape(-1, len(LeftOut._fields))
    columns = {"collection": np.array(collections, dtype=object)}
    columns.update(zip(LeftOut._fields, cells.T, strict=True))
    later = {"into": columns.pop("into")}
    return _table(comparison, columns, later)


def _table(
    comparison: Comparison, columns: dict[str, Any], later: dict[str, Any] | None = None
) -> pd.DataFrame:
    n_rows = len(next(iter(columns.values())))
    group, reference, within = (
        np.array([label], dtype=object).repeat(n_rows) for label in comparison
    )
    table = pd.DataFrame(
        {"group": group, **columns, "reference": reference, "within": within, **(later or {})},
        copy=False,
    )
    if n_rows:
        return table
    # pandas 3 gives text a type of its own, but cannot see that an empty column is text.
    return table.astype({name: str for name, dtype in table.dtypes.items() if dtype.kind == "O"})


def _set_columns(tested: TestedSets) -> dict[str, Any]:
    matched, tests, fits = tested.matched, tested.tests, dict(tested.fits.by_set)
    p_wald = fits.pop("p")
    weaker, stronger = np.minimum(tests.up, tests.down), np.maximum(tests.up, tests.down)
    direction = np.where(tests.up >= tests.down, "up", "down").astype(object)
    direction[((weaker >= _BOTH_WAYS) & (weaker >= stronger / 2)) | (tests.up == tests.down)] = (
        "both"
    )
    return {
        **_names_of(matched),
        "direction": direction,
        **fits,
        "p_wald": p_wald,
        "q_wald": benjamini_hochberg(p_wald),
        "score": tests.score,
        "p": tests.p,
        "q": benjamini_hochberg(tests.p),
        "p_extrapolated": tests.extrapolated,
        "description": matched.descriptions,
    }


def _names_of(matched: MatchedSets) -> dict[str, Any]:
    return {
        "collection": np.full(len(matched.names), matched.collection, dtype=object),
        "set": matched.names,
        "size": matched.membership.sizes.astype(np.int64),
    }


def _joined(parts: list[dict[str, Any]]) -> dict[str, Any]:
    if len(parts) == 1:
        return parts[0]
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def _themes(
    sets: dict[str, Any], significant: Mask, statistics: GeneStatistics, members: Ints
) -> Names:
    """`members` are those of the significant sets, as in `Membership.mirrored`."""
    centred = statistics.z - np.median(statistics.z)
    themes = np.full(len(significant), "", dtype=object)
    own = {name: values[significant] for name, values in sets.items()}
    if not statistics.signed:
        own["direction"] = np.full(len(own["set"]), "up", dtype=object)
    order = np.argsort(-priority(own), kind="stable")
    members = members[runs((np.cumsum(own["size"]) - own["size"])[order], own["size"][order])]
    sizes, directions, names, collections = (
        own[column][order] for column in ("size", "direction", "set", "collection")
    )
    themes[np.flatnonzero(significant)[order]] = theme_names(
        founders(np.r_[centred, -centred], members, sizes, directions), names, collections
    )
    return themes


def _called_lists(genes: Names, z: Floats, owners: Ints, direction: Names) -> Names:
    """For each set: all its called genes, those with its direction first; those up; those down.

    A name with a comma or a quote is put in quotes, as in CSV.
    """
    genes = np.array(
        [
            '"' + name.replace('"', '""') + '"' if "," in name or '"' in name else name
            for name in genes
        ],
        dtype=object,
    )
    lists = np.full((3, len(direction)), "", dtype=object)
    sets, starts = np.unique(owners, return_index=True)
    for owner, start, end in zip(sets, starts, [*starts[1:], len(owners)], strict=False):
        names, rising = genes[start:end], z[start:end] >= 0
        up, down = names[rising].tolist(), names[~rising].tolist()
        together = {"up": up + down, "down": down + up, "both": names}[direction[owner]]
        lists[:, owner] = ",".join(together), ",".join(up), ",".join(down)
    return lists
