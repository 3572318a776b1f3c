"""Names of genes, samples and levels, as strings."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Names = NDArray[np.object_]

_WHOLE_NUMBER = re.compile(r"\d+\.0")


def as_name(value: object) -> str:
    """``7157``, ``7157.0`` and ``" 7157"`` are all ``"7157"``. A missing value is ``""``."""
    if not isinstance(value, str):
        if isinstance(value, bytes):
            value = value.decode(errors="replace")
        elif pd.api.types.is_scalar(value) and pd.isna(value):
            return ""
    text = str(value).strip()
    return text[:-2] if text.endswith(".0") and _WHOLE_NUMBER.fullmatch(text) else text


def as_names(values: Iterable[object]) -> Names:
    return np.array([as_name(value) for value in values], dtype=object)


def name_order(names: Names) -> NDArray[np.intp]:
    """The positions that sort `names`; equal names keep their order."""
    return np.array(sorted(range(len(names)), key=names.tolist().__getitem__), dtype=np.intp)


def counts_rows(names: Names) -> bool:
    """Whether these are a table's row numbers. Some rows may have been dropped or moved."""
    if not all(name.isascii() and name.isdigit() and len(name) < 10 for name in names):
        return False
    return bool(np.max(names.astype(int), initial=0) <= 3 * len(names))


def header_key(name: object) -> str:
    """A column's name without case or punctuation: ``adj.P.Val`` is ``adjpval``."""
    return re.sub(r"[\W_]+", "", str(name).lower())
