"""The largest inputs that are accepted. Past these, a file is more likely a mistake than data."""

from setfdr.errors import InputError

LIMITS = {
    "bytes of text": 2 * 2**30,
    "bytes in a line": 32 * 2**20,
    "lines": 20_000_000,
    "columns": 1_000_000,
    "cells in a workbook": 50_000_000,
    "genes": 1_000_000,
    "samples": 10_000_000,
    "sets": 500_000,
}

_REMEDIES = {
    "bytes of text": "Save a matrix this large as .h5ad.",
    "bytes in a line": "Check that the file is a table, and that it has line ends.",
    "lines": "Check that this is the file you meant.",
    "columns": "Save a matrix this wide as .h5ad.",
    "cells in a workbook": "Save the sheet as CSV.",
    "genes": "Sum the features to genes, or filter them.",
    "samples": "Analyse a subset, or sum the cells of each donor first.",
    "sets": "Split the collection.",
}


def check_limit(what: str, count: int, place: str) -> None:
    if count > LIMITS[what]:
        raise InputError(f"{place}: over the limit of {LIMITS[what]:,} {what}. {_REMEDIES[what]}")
