"""Write gene sets as GMT, GMX, GRP, JSON or a source/target table."""

import csv
import gzip
import io
import json
from collections.abc import Callable, Iterable, Sequence
from itertools import zip_longest
from pathlib import Path

from setfdr import notices
from setfdr.errors import InputError, listing
from setfdr.io.staging import write_file
from setfdr.sets.collection import GeneSets
from setfdr.text.files import FilePath, stem_and_suffix
from setfdr.text.formulas import escaped


def write_sets(sets: GeneSets, path: FilePath) -> None:
    """The ending of `path` chooses the format."""
    suffix = stem_and_suffix(path)[1]
    packing = Path(path).suffix.lower()
    if suffix not in _FORMATS or packing in (".bz2", ".xz", ".zip"):
        raise InputError(f"{path} must end in one of {listing(_FORMATS, 9)}, and perhaps in '.gz'.")
    content = _FORMATS[suffix](sets).encode()
    write_file(path, gzip.compress(content, mtime=0) if packing == ".gz" else content)


def _gmt_rows(sets: GeneSets) -> list[list[str]]:
    return [[name, sets.descriptions[name] or "na", *genes] for name, genes in sets.items()]


def _tabbed(rows: Iterable[Sequence[str]]) -> str:
    """These formats have no quoting."""
    lines = []
    for row in rows:
        unfit = [
            cell
            for cell in row
            if "\t" in cell or "\n" in cell or "\r" in cell or cell.startswith('"')
        ]
        if unfit or row[0].startswith("#"):
            raise InputError(
                f"{listing(unfit or row[:1])} would be read as a separator, quote or comment in"
                " this format. Write the sets as JSON."
            )
        lines.append("\t".join(row) + "\n")
    return "".join(lines)


def _grp(sets: GeneSets) -> str:
    if len(sets) > 1:
        raise InputError(
            f"A GRP file holds one set, and {sets.name} has {len(sets):,}. Write them as GMT."
        )
    return _tabbed([gene] for genes in sets.values() for gene in genes)


def _json(sets: GeneSets) -> str:
    described = {
        name: {"description": sets.descriptions[name], "geneSymbols": genes}
        for name, genes in sets.items()
    }
    return json.dumps(described, indent=1, ensure_ascii=False) + "\n"


def _pairs(sets: GeneSets, separator: str) -> str:
    if any(sets.descriptions.values()) or not all(sets.values()):
        notices.note(
            "A source/target table has no place for descriptions or empty sets; JSON and GMT do."
        )
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, lineterminator="\n")
    writer.writerow(["source", "target"])
    writer.writerows(map(escaped, (name, gene)) for name, genes in sets.items() for gene in genes)
    return text.getvalue()


_FORMATS: dict[str, Callable[[GeneSets], str]] = {
    ".gmt": lambda sets: _tabbed(_gmt_rows(sets)),
    ".gmx": lambda sets: _tabbed(zip_longest(*_gmt_rows(sets), fillvalue="")),
    ".grp": _grp,
    ".json": _json,
    ".tsv": lambda sets: _pairs(sets, "\t"),
    ".csv": lambda sets: _pairs(sets, ","),
}
