"""The comparisons that one table of results holds: one below another, or side by side."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from setfdr import notices
from setfdr.errors import InputError, counted, listing, quoted
from setfdr.scores.scale import Z_COLUMNS
from setfdr.scores.tables import EFFECT_COLUMNS, P_COLUMNS, ResultsTable
from setfdr.stats.arrays import Mask
from setfdr.text.names import Names, header_key
from setfdr.text.numbers import is_fraction, is_missing

_SIDES = ("sample2", "sample1")  # Cuffdiff's fold change is the second sample's over the first's
_FEWEST_IN_A_COMPARISON = 20
_P_OR_STATISTIC = re.compile(r"(?<![a-z])(p[._ -]?val(ue)?s?|stat)(?![a-z])", re.IGNORECASE)
_ADJUSTED = re.compile(r"(?<![a-z])(adj|adjusted|log|log10)(?![a-z])", re.IGNORECASE)
_MEASURES = {*P_COLUMNS, *EFFECT_COLUMNS, *Z_COLUMNS, "padj", "basemean", "logcpm", "aveexpr"}


class Part(NamedTuple):
    group: str
    reference: str
    rows: Mask
    table: ResultsTable
    """Only those rows, without the ids."""


def parts_of(
    table: ResultsTable, ids: Names, *, may_repeat: bool, one_column: bool
) -> Iterator[Part]:
    """`may_repeat`: the user has said what to do with duplicates. `one_column`: or named one."""
    blocks = {"": table} if one_column else _side_by_side(table)
    splitting = _splitting_columns(table, ids, may_repeat)
    sides = [table.find(key) for key in _SIDES]
    named_sides = None not in sides
    columns = [c for c in splitting if c not in sides] if named_sides else splitting
    keys = pd.DataFrame(
        {"": np.full(len(ids), "")}
        | {c: table.text(c) for c in [*columns, *sides] if c is not None}
    )
    for _, rows in keys.groupby(list(keys), sort=False).indices.items():
        first, mask = keys.iloc[rows[0]], np.isin(np.arange(len(ids)), rows)
        group, reference = (first[side] for side in sides) if named_sides else ("", "")
        for block, cells in blocks.items():
            name = ", ".join(filter(None, [*first[columns], block, group]))
            if named_sides and keys.groupby(sides[0])[sides[1]].nunique()[group] > 1:
                name, reference = f"{name} vs {reference}", ""
            place = f"{table.place}, group {quoted(name)}" if splitting or block else table.place
            yield Part(
                name, reference, mask, ResultsTable(place, cells.cells[mask], table.separator)
            )


def _splitting_columns(table: ResultsTable, ids: Names, may_repeat: bool) -> list[int]:
    """Those under whose values each gene stands once."""
    named = np.array([not is_missing(each) and each.strip("-") != "" for each in ids.tolist()])
    codes, genes = pd.factorize(ids[named])
    labelled = table.find("group", "cluster")
    # Seurat's markers may hardly repeat. Without repeats, any other such column sorts the genes.
    marked = labelled is not None and table.find("pvals", "pct1") is not None
    if len(genes) >= 0.9 * len(codes) and not marked:
        return []
    candidates = {}
    for column in range(table.cells.shape[1]):
        values, distinct = pd.factorize(table.text(column)[named])
        few = 1 < len(distinct) <= len(codes) / _FEWEST_IN_A_COMPARISON
        if column == labelled or (
            few and not any(map(is_fraction, distinct[:20].tolist())) and len(distinct) < len(genes)
        ):
            candidates[column] = values

    def with_column(column: int) -> np.ndarray:
        return pd.factorize(codes * (candidates[column].max() + 1) + candidates[column])[0]

    chosen: list[int] = []
    n_rows_of_gene = np.bincount(codes)
    while open_columns := [column for column in candidates if column not in chosen]:
        # Of columns that split as well, that with the fewest values is the least likely to be a
        # measure.
        gains = {c: (with_column(c).max() - codes.max()) / len(codes) for c in open_columns}
        good = [c for c in open_columns if gains[c] >= max(gains.values()) - 0.05]
        best = (
            labelled if labelled in open_columns else min(good, key=lambda c: candidates[c].max())
        )
        if best is None or (gains[best] < 0.05 and best != labelled):
            break
        chosen, codes = [*chosen, best], with_column(best)
    if codes.max(initial=0) + 1 >= 0.9 * len(codes) or chosen == [labelled]:
        if chosen and chosen != [labelled]:
            notices.note(
                f"{table.place} holds a comparison for each value of"
                f" {listing(map(table.name, chosen))}."
            )
        return sorted(chosen)
    if np.mean(n_rows_of_gene > 1) > 0.5 and not may_repeat:
        raise InputError(
            f"{table.place}: {np.sum(n_rows_of_gene > 1):,} of {counted(len(genes), 'gene')} have"
            " several rows, and no column tells them apart. If these are several comparisons, name"
            " them in a column 'group'. If they are probes or transcripts, set duplicates to"
            " 'mean'."
        )
    return [] if labelled is None else [labelled]


def _side_by_side(table: ResultsTable) -> dict[str, ResultsTable]:
    """Columns such as stat_drug and stat_washout; or the same headers, over again."""
    names, seen = [], Counter[str]()
    for name in map(str, table.cells.columns):
        repeated = header_key(name) in _MEASURES and list(table.cells.columns).count(name) > 1
        seen[name] += 1
        names.append(f"{name} {seen[name]}" if repeated else name)
    affixes: dict[str, dict[tuple[str, str], None]] = {}
    for name in names:
        found = _P_OR_STATISTIC.search(name)
        if found and not _ADJUSTED.search(name):
            kind = affixes.setdefault(header_key(found[0])[0], {})
            kind[name[: found.start()], name[found.end() :]] = None
    forms = max(map(list, affixes.values()), key=lambda found: len(found), default=[])
    owners = [
        max(
            (f for f in forms if name.startswith(f[0]) and name.endswith(f[1])),
            key=lambda f: len("".join(f)),
            default=None,
        )
        for name in names
    ]
    blocks = {}
    for before, after in forms:
        own = [c for c, owner in enumerate(owners) if owner == (before, after)]
        shared = [c for c, owner in enumerate(owners) if owner is None]
        titles = [names[c].removeprefix(before).removesuffix(after) for c in own]
        keys = set(map(header_key, titles))
        if keys & {*EFFECT_COLUMNS, *Z_COLUMNS}:
            cells = table.cells.iloc[:, own + shared].set_axis(
                titles + [names[c] for c in shared], axis=1
            )
            label = (before + after).strip("._ -")
            blocks[f"comparison {label}" if label.isdigit() else label or "first"] = (
                table.with_cells(cells)
            )
    if len(blocks) > 1:
        notices.note(f"{table.place} holds the comparisons {listing(blocks)}, side by side.")
    return (
        blocks
        if len(blocks) > 1 or (blocks and table.find(*P_COLUMNS, *Z_COLUMNS) is None)
        else {"": table}
    )
