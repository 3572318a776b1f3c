"""A Series holds z, unless its name or its values show that it does not."""

import re

import numpy as np

from setfdr import notices
from setfdr.errors import quoted
from setfdr.scores.scale import ScoreType, refuse_one_sided, refuse_p_values
from setfdr.scores.tables import EFFECT_COLUMNS
from setfdr.scores.unsigned import unsigned_type
from setfdr.stats.arrays import Floats, robust_centre_and_scale
from setfdr.text.names import header_key

# Whole words only: a Series is often named after its comparison, such as 'PFC' or 'scaffold'.
_Z = re.compile(r"\bz(score|value|stat)?s?\b")
_FOLD_CHANGE = re.compile(r"\b(avg|mean)?(log ?(2|10)? ?(fc|fold ?changes?)|lfc|fold ?changes?)\b")
_LOG_P = re.compile(r"\b(signed)?(neg|minus)?log ?(10)? ?p(val|value)?s?\b")
_ENOUGH_FOR_SPREAD = 200
_NARROW = 0.5


def series_type(name: str, values: Floats, place: str) -> ScoreType:
    """What ``score_type="auto"`` means for a Series."""
    values = values[~np.isnan(values) & (values != 0)]
    place = f"{place} ({quoted(name)})" if name else place
    if kind := unsigned_type(name, values):
        return kind
    refuse_p_values(values, name, place)
    refuse_one_sided(values, place)
    words = re.sub(r"[\W_]+", " ", name.lower())
    if not _Z.search(words):
        if _LOG_P.search(words):
            return "signed_log_p"
        if header_key(name) in EFFECT_COLUMNS or _FOLD_CHANGE.search(words):
            notices.note(f"{place} are named as an effect, so they are not taken as z.")
            return "other"
    finite = values[np.isfinite(values)]
    if finite.size >= _ENOUGH_FOR_SPREAD and (sd := robust_centre_and_scale(finite)[1]) < _NARROW:
        notices.warn(
            f"{place} are taken as z, but their robust sd is only {sd:.2g}. If they are fold"
            " changes or correlations, set score_type to 'other'."
        )
    return "z"
