"""Scores without a sign: an F or likelihood-ratio test, a screen, or p-values alone."""

import re

import numpy as np
from scipy import special

from setfdr import notices
from setfdr.errors import InputError, quoted
from setfdr.options.declared import ScoreType
from setfdr.scores.scale import Z_COLUMNS, z_from_p
from setfdr.scores.tables import P_COLUMNS, ResultsTable
from setfdr.stats.arrays import Floats
from setfdr.text.names import header_key

_TESTS = ("f", "lr", "lrt", "teststat", "fstatistic", "chisq", "numaggregatedtranscripts")
_LOG_P = re.compile(r"(neg|minus|m|n)?log(10)?p(val|value)?s?")
_SELECTIONS = {"negative selection": "negpvalue", "positive selection": "pospvalue"}


def screen_selections(table: ResultsTable) -> dict[str, str]:
    """The column of p-values of each of MAGeCK's two tests."""
    found = {name: table.find(key) for name, key in _SELECTIONS.items()}
    return {name: table.name(column) for name, column in found.items() if column is not None}


def unsigned_type(name: str, values: Floats) -> ScoreType | None:
    """What a column's name and values say that it is, if that has no sign."""
    key, present = header_key(name), values[~np.isnan(values)]
    if present.min(initial=0) < 0:
        return None
    if key in [*P_COLUMNS, *_SELECTIONS.values()]:
        return "p"
    return "log_p" if _LOG_P.fullmatch(key) else None


def unsigned_z(table: ResultsTable, column: int | None, score_type: ScoreType) -> Floats | None:
    """The z with p as its upper tail; None if the scores have a sign."""
    chosen = _column(table, asked=score_type in ("p", "log_p")) if column is None else column
    if chosen is None:
        return None
    values, name = table.numbers(chosen), table.name(chosen)
    kind = unsigned_type(name, values) if score_type == "auto" else score_type
    if kind not in ("p", "log_p"):
        return None
    if kind == "log_p" and (header_key(name) in P_COLUMNS or np.nanmin(values, initial=0) < 0):
        raise InputError(
            f"{table.place}: the column {quoted(name)} does not hold −log10 p. For p-values, set"
            " score_type to 'p'; for signed ones, to 'signed_log_p'."
        )
    if re.search(r"adj|fdr|^q(val)?", header_key(name)):
        notices.warn(f"{table.place}: {quoted(name)} seems adjusted, which hides genes. Use raw p.")
    notices.note(
        f"{table.place}: the scores have no sign, so sets are tested without a direction, for"
        " small p-values."
    )
    if kind == "p":
        two_sided = z_from_p(values, np.ones(len(values)), np.ones(len(values)), table.place)
        log_p = special.log_ndtr(-two_sided) + np.log(2)
    else:
        highest = np.max(values, where=np.isfinite(values), initial=15) + 1
        log_p = -np.minimum(values, highest) * np.log(10)
    # p = 1 comes of rounding or of few counts, and is no more extreme than the others can be.
    return -special.ndtri_exp(np.minimum(log_p, np.log1p(-0.5 / max(len(values), 1))))


def _column(table: ResultsTable, *, asked: bool) -> int | None:
    numeric = table.measures()
    p_column = table.find(*P_COLUMNS)
    if len(numeric) == 1:
        return numeric[0]
    if asked and p_column is None:
        raise InputError(f"{table.place}: name the column of p-values with score_column.")
    if asked or p_column is None:
        return p_column
    # A column with negative values may be an effect under a name that is not known here.
    signed = table.effect_column() is not None or any(
        np.any(table.numbers(c) < 0)
        for c in numeric
        if table.find(*_TESTS) is None or header_key(table.name(c)) in Z_COLUMNS
    )
    return None if signed else p_column
