"""Gene sets from a table with a row for each set and gene."""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import islice

import pandas as pd

from setfdr import notices
from setfdr.errors import InputError, listing, quoted
from setfdr.identifiers.species import belonging_to, detect_species
from setfdr.identifiers.versions import without_versions
from setfdr.sets.collection import GeneSets
from setfdr.text.files import stem_and_suffix
from setfdr.text.formulas import unescaped
from setfdr.text.grid import Grid
from setfdr.text.names import Names, as_names, header_key
from setfdr.text.numbers import NotANumber, NumberStyle, is_missing
from setfdr.text.table import Table

# Headers, best first. Without `target` beside it, `source` more often names a database than a set.
_SET_COLUMNS = "geneset set term gsname pathway tf gotermaccession goid gos go keggpathway source"
_GENE_COLUMNS = (
    "target genesymbol gene symbol genename hgncsymbol externalgenename ensemblgeneid genestableid"
    " geneid entrezid query"
)
_WEIGHT_COLUMNS = "weight mor sign"
_GAF_GENE, _GAF_QUALIFIER, _GAF_TERM = 2, 3, 4
_TERM = re.compile(r"(GO|HP|MP|DOID):\d+|R-[A-Z]{3}-\d+|(path:)?[a-z]{2,4}\d{5}|WP\d+|IPR\d+")
_SEVERAL = re.compile(r"\s*[,;|]\s*")


def sets_from_long_table(grid: Grid, name: str) -> GeneSets | None:
    """None if the file is no such table, and so may be a GMT."""
    if stem_and_suffix(grid.name)[1] == ".gaf" or "".join(grid.lines[:1]).startswith(
        "!gaf-version"
    ):
        return _of_gaf(grid, name)
    if any(_pair_columns(row.cells) for row in islice(grid.rows(), 50)):
        table = Table.find(grid, lambda cells: not _pair_columns(cells))
        return sets_from_pairs(table.frame().map(unescaped), name)
    rows = [row.cells for row in grid.ragged().rows() if not row.is_comment]
    width, count = Counter(map(len, rows)).most_common(1)[0] if rows else (0, 0)
    if width == 2 and max(map(len, rows)) == 2 and len(rows) > 2:
        return _of_two_columns([cells for cells in rows if len(cells) == 2], grid.name, name)
    if count > 0.9 * len(rows) and 2 * len({cells[0] for cells in rows}) < len(rows):
        raise InputError(
            f"{grid.name} is a table with several rows for each {quoted(rows[1][0])}, and no GMT"
            f" file. It starts with {listing(rows[0])}. Head the column of sets 'source', and that"
            " of genes 'target'."
        )
    return None


def sets_from_pairs(pairs: pd.DataFrame, name: str) -> GeneSets:
    columns = _pair_columns(pairs.columns)
    if columns is None:
        raise InputError(
            f"{name}: a table of sets needs the columns 'source' (the set) and 'target' (the gene),"
            f" but it has {listing(pairs.columns, 10)}. Rename them."
        )
    sources, targets = (as_names(pairs.iloc[:, column]) for column in columns)
    # A table by gene also lists those that have no term.
    by_gene = _share_of_terms(sources) > 0.5
    if (sources == "").any() and not by_gene:
        row = f"{pairs.index.name or 'row'} {pairs.index[sources == ''][0]}"
        raise InputError(f"{name}, {row}: the gene has no set. Fill in the set's name.")
    if not len(pairs):
        raise InputError(f"{name}: the table of sets is empty. Check what it was filtered by.")
    sets: dict[str, dict[str, float]] = {}
    for cell, target, weight in zip(sources, targets, _weights(pairs, name), strict=True):
        for source in _SEVERAL.split(cell) if by_gene else [cell]:
            if not (by_gene and (source == "-" or is_missing(source))):
                members = sets.setdefault(source, {})
                members[target] = members.get(target, 0) + weight
    return GeneSets(sets, name=name, signed=False)


def _of_gaf(grid: Grid, name: str) -> GeneSets:
    rows = [row.cells for row in grid.ragged().rows() if not row.is_comment]
    pairs = [
        (cells[_GAF_TERM], cells[_GAF_GENE])
        for cells in rows
        if len(cells) > _GAF_TERM and not cells[_GAF_QUALIFIER].startswith("NOT")
    ]
    notices.warn(
        f"{grid.name}: a GAF file has direct annotations only, so each term lacks the genes of the"
        " terms below it. The bundled GO has them."
    )
    return sets_from_pairs(pd.DataFrame(pairs, columns=["source", "target"]), name)


def _of_two_columns(rows: list[list[str]], place: str, name: str) -> GeneSets:
    """The content tells which column has the genes."""
    columns = [as_names(column) for column in zip(*rows, strict=True)]
    listed = [
        as_names(part for cell in column for part in _SEVERAL.split(cell)) for column in columns
    ]
    like_genes = [_share_of_genes(cells) - _share_of_terms(cells) for cells in listed]
    genes = int(like_genes[1] > like_genes[0])
    if abs(like_genes[1] - like_genes[0]) < 0.3:
        genes = int(len(set(listed[1])) >= len(set(listed[0])))
        notices.warn(
            f"{place}: the column with {quoted(rows[1][genes])} is taken as the genes, since it has"
            " more values. To be sure, head the sets' column 'source' and the genes' 'target'."
        )
    pairs = pd.DataFrame({"source": columns[1 - genes], "target": columns[genes]})
    title = pairs["source"][0]
    if (
        pairs["source"].duplicated().any()
        and sum(pairs["source"] == title) == 1
        and not _TERM.match(title)
    ):
        notices.note(f"{place}: {listing(rows[0])} is taken as the header.")
        pairs = pairs[1:]
    if len(listed[genes]) > 2 * len(rows):
        pairs = pairs.assign(target=pairs["target"].map(_SEVERAL.split)).explode("target")
    return sets_from_pairs(pairs, name)


def _share_of_terms(cells: Names) -> float:
    filled = [cell for cell in cells[:2000].tolist() if cell != "-" and not is_missing(cell)]
    return sum(map(bool, map(_TERM.match, filled))) / max(len(filled), 1)


def _share_of_genes(cells: Names) -> float:
    names = set(without_versions(cells[:2000]))
    species = detect_species(names).species
    return len(belonging_to(species, names)) / len(names) if species else 0


def _weights(pairs: pd.DataFrame, place: str) -> list[float]:
    """All 0 if the table has none."""
    column = _first_of(_WEIGHT_COLUMNS, pairs.columns)
    if column is None:
        return [0.0] * len(pairs)
    cells = [{"+": "1", "-": "-1"}.get(cell, cell) for cell in as_names(pairs.iloc[:, column])]
    try:
        return NumberStyle.detect(cells, place).parse_all(cells).tolist()
    except NotANumber as error:
        row = f"{pairs.index.name or 'row'} {pairs.index[error.position]}"
        raise error.at(f"{place}, {row}") from None


def _pair_columns(header: Iterable[object]) -> tuple[int, int] | None:
    for titles in [("source", "target"), (_SET_COLUMNS, _GENE_COLUMNS)]:
        source, target = (_first_of(each, header) for each in titles)
        if source is not None and target is not None:
            return source, target
    return None


def _first_of(titles: str, header: Iterable[object]) -> int | None:
    keys = [header_key(name) for name in islice(header, 50)]
    return next((keys.index(title) for title in titles.split() if title in keys), None)
