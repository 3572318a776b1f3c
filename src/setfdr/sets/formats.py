"""Read gene sets from GMT, GMX, GRP or MSigDB's JSON, and tell these from a table of pairs."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from setfdr import notices
from setfdr.errors import InputError, counted, listing, quoted
from setfdr.limits import check_limit
from setfdr.sets.collection import GeneSets, encoded
from setfdr.sets.pairs import sets_from_long_table
from setfdr.text.files import FilePath, stem_and_suffix
from setfdr.text.grid import Grid
from setfdr.text.names import as_name

# Excel's errors, such as #N/A and #REF!, stand in the place of one gene.
_COMMENT = re.compile(r"#(?!N/A$|[A-Z/0]+[!?]$)")
_JSON_START = re.compile(r'\s*\{\s*"')
_WEIGHT = re.compile(r",\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)$", re.IGNORECASE)


class Entry(NamedTuple):
    name: str
    description: str
    genes: list[str] | dict[str, float]
    """Or their weights."""


def read_sets(path: FilePath) -> GeneSets:
    return parse_sets(Grid.read(path))


def parse_sets(grid: Grid) -> GeneSets:
    """The name's ending tells GMX and GRP apart from GMT; the content tells the other formats."""
    stem, suffix = stem_and_suffix(grid.name)
    if suffix == ".json" or (suffix != ".gmt" and _JSON_START.match("".join(grid.lines[:5]))):
        entries = _json_entries(grid)
    elif suffix == ".gmx":
        entries = _gmx_entries(grid)
    elif suffix == ".grp":
        entries = _grp_entries(grid, stem)
    elif suffix != ".gmt" and (table := sets_from_long_table(grid, stem)):
        return table
    else:
        entries = gmt_entries(grid)
    return collect(entries, grid.name, stem)


def sets_from_dict(sets: Mapping[Any, Any]) -> GeneSets:
    """A set is its genes, or a record of MSigDB's JSON that holds them."""
    records = {
        name: fields
        for name, fields in sets.items()
        if isinstance(fields, Mapping) and "geneSymbols" in fields
    }
    return GeneSets(
        {**sets, **{name: fields["geneSymbols"] for name, fields in records.items()}},
        descriptions={str(name): _description(fields) for name, fields in records.items()},
        signed=False,
    )


def collect(entries: Iterable[Entry], place: str, name: str, **about: str) -> GeneSets:
    """A name that comes again with other genes gets a number, so that no set is lost."""
    sets: dict[str, list[str] | dict[str, float]] = {}
    last_number: dict[str, int] = {}
    spellings: dict[str, str] = {}  # one string for each gene, however many sets hold it
    descriptions, repeated = {}, []
    for set_name, description, genes in entries:
        key = set_name
        if key in sets:
            repeated.append(set_name)
            if set(sets[key]) == set(genes):
                continue
            while key in sets:
                last_number[set_name] = last_number.get(set_name, 1) + 1
                key = f"{set_name} ({last_number[set_name]})"
        sets[key] = genes if isinstance(genes, dict) else [*map(spellings.setdefault, genes, genes)]
        descriptions[key] = "" if description.lower() == "na" else description
        check_limit("sets", len(sets), place)
    if not any(sets.values()):
        raise InputError(
            f"{place} holds no gene sets. In a GMT file each line has a name, a description and the"
            " genes, with tabs between them. Files in GMX or GRP format must end in .gmx or .grp,"
            " and a table needs the columns 'source' and 'target'."
        )
    if repeated:
        notices.warn(
            f"{place} repeats the set names {listing(dict.fromkeys(repeated))}. "
            "Exact copies count once; the others are numbered, as in 'name (2)'."
        )
    collection = GeneSets(sets, name=name, descriptions=descriptions, signed=False, **about)
    known = set(encoded(collection)[0])
    like_genes = [text for key, text in descriptions.items() if text in known and text not in key]
    if len(like_genes) > 0.3 * len(sets):
        notices.warn(
            f"{place}: the descriptions look like genes ({listing(like_genes, 3)}), and are not"
            " counted as members. If they are genes, put 'na' between each name and its genes."
        )
    return collection


def gmt_entries(grid: Grid) -> Iterator[Entry]:
    titles = []
    for row in grid.ragged().rows():
        name, *rest = row.cells
        if name.startswith("#") and not _are_genes(rest[1:]):
            continue
        if not rest:
            titles.append(name)
            continue
        if not name:
            raise InputError(
                f"{grid.place(row.line)}: the set has no name. Put one in the first cell."
            )
        genes = rest[1:]
        weighted = "," in "".join(genes) and any(map(_WEIGHT.search, genes))
        yield Entry(name, rest[0], dict(map(_with_weight, genes)) if weighted else genes)
    if titles:
        notices.note(
            f"{grid.name}: passed over {counted(len(titles), 'line')} without genes:"
            f" {listing(titles)}."
        )


def _are_genes(cells: list[str]) -> bool:
    """Unlike the words of a comment, or of a header."""
    words = [cell for cell in cells if " " in cell or cell.lower() in ("gene", "genes", "members")]
    return any(cells) and not words


def _with_weight(cell: str) -> tuple[str, float]:
    """``TP53,-1``, as Enrichr writes it."""
    found = _WEIGHT.search(cell)
    return (cell[: found.start()], float(found[1])) if found else (cell, 1.0)


def _gmx_entries(grid: Grid) -> Iterator[Entry]:
    rows = [row for row in grid.ragged().rows() if not _COMMENT.match(row.cells[0])]
    top = next((position for position, row in enumerate(rows) if len(row.cells) > 1), 0)
    if top:
        titles = listing(row.cells[0] for row in rows[:top])
        notices.note(f"{grid.name}: passed over the title {titles}.")
    if len(rows) < top + 2:
        return
    names, second = rows[top : top + 2]
    # A row of descriptions that are all empty is no row at all, unless real descriptions follow.
    described = second.line == names.line + 1 or any(
        cell.lower() == "na" or " " in cell or "/" in cell for cell in second.cells
    )
    genes: dict[int, list[str]] = {}
    for row in rows[top + 1 + described :]:
        for column, gene in enumerate(row.cells):
            if gene:
                genes.setdefault(column, []).append(gene)
    name_of = {column: name for column, name in enumerate(names.cells) if name}
    if unnamed := genes.keys() - name_of.keys():
        raise InputError(
            f"{grid.name}, column {min(unnamed) + 1}: the set has no name. Put one on top."
        )
    descriptions = dict(enumerate(second.cells if described else []))
    for column, name in name_of.items():
        yield Entry(name, descriptions.get(column, ""), genes.get(column, []))


def _grp_entries(grid: Grid, name: str) -> Iterator[Entry]:
    rows = list(grid.ragged().rows())
    # MSigDB starts its GRP files with the set's name, and a comment below that.
    title = re.split(r"\.v\d| \(\d", name)[0]  # as in NAME.v2026.1.Hs, or a second download
    if len(rows) > 1 and rows[1].is_comment and rows[0].cells[0] == title:
        notices.note(f"{grid.name}: {quoted(title)} is taken as the set's name, not as a gene.")
        rows = rows[1:]
    genes = [row for row in rows if not row.is_comment]
    for row in genes:
        if len(row.cells) > 1:
            raise InputError(f"{grid.place(row.line)} has several cells. Write one gene to a line.")
    yield Entry(name, "", [row.cells[0] for row in genes])


def _json_entries(grid: Grid) -> Iterator[Entry]:
    try:
        pairs = json.loads("\n".join(grid.lines), object_pairs_hook=tuple)
        json.dumps(pairs, ensure_ascii=False).encode()  # fails on half a character, as in \ud800
    except (ValueError, RecursionError) as error:
        raise InputError(f"{grid.name} is not valid JSON: {error}. Download it again.") from None
    if not isinstance(pairs, tuple):
        raise InputError(f"{grid.name} must hold one JSON object, with a key for each set.")
    for name, value in pairs:
        fields = dict(value) if isinstance(value, tuple) else {"geneSymbols": value}
        genes = fields.get("geneSymbols")
        if not isinstance(genes, list) or not all(isinstance(gene, str | int) for gene in genes):
            raise InputError(f"{grid.name}: give the set {quoted(name)} a list of 'geneSymbols'.")
        yield Entry(name, _description(fields), [as_name(gene) for gene in genes])


def _description(fields: Mapping[str, Any]) -> str:
    return as_name(fields.get("description") or fields.get("msigdbURL") or "")
