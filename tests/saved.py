"""Write small files as users' programs do, and damage them."""

import re
import warnings
from contextlib import contextmanager

import numpy as np
import pandas as pd
import pytest
from hypothesis import strategies as st

from setfdr import InputError, SetfdrWarning, notices

GENES = ["TP53", "MDM2", "BAX", "NA", "nan", "DDB2", "BTG2", "FAS"]
SAMPLES = ["s1", "s2", "s3", "s4"]
MATRIX = pd.DataFrame(
    np.random.default_rng(0).normal(3, 4, size=(8, 4)).round(4),
    pd.Index(GENES, name="gene"),
    SAMPLES,
)

_PIECES = [
    *(b"\t", b",", b";", b" ", b"\n", b"\r", b'"', b"#", b"!", b"\0", b"\xff", b"\xc3\xa9"),
    *(b"NA", b"inf", b"-", b"0", b"1e999", b"1,234", b"Total", b"gene", b"[", b"{", b"\n\n"),
]


def save(path, content):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def save_workbook(path, **sheets):
    from openpyxl import Workbook

    workbook = Workbook()
    workbook.remove(workbook.active)
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(title)
        for row in rows:
            sheet.append(row)
    workbook.save(path)
    return path


def refusal(*parts):
    """Expect an InputError whose message has these parts, in order."""
    return pytest.raises(InputError, match=".*".join(map(re.escape, parts)))


def warning(text):
    return pytest.warns(SetfdrWarning, match=re.escape(text))


@contextmanager
def notice(text):
    with notices.collecting() as gathered:
        yield
    assert any(text in given for given in gathered), gathered


def result_or_refusal(read, path):
    """The result, or None for an InputError. Any other error gets through."""
    with warnings.catch_warnings(action="ignore", category=SetfdrWarning):
        try:
            return read(path)
        except InputError:
            return None


@st.composite
def damaged(draw, content):
    """Any bytes, or `content` with a few stretches replaced."""
    if draw(st.integers(0, 5)) == 0:
        return draw(st.binary(max_size=200))
    content = content if isinstance(content, bytes) else content.encode()
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(content)))
        end = start + draw(st.sampled_from([0, 0, 1, 1, 3, 10, 40, len(content)]))
        content = content[:start] + draw(st.sampled_from([b"", *_PIECES])) + content[end:]
    return content


def names(min_size, max_size):
    """Distinct names with the punctuation that real ones have. None is a number or a header."""
    name = st.text("abXY019 _-.,;:/()'\"é中", max_size=8).map(lambda text: f"Q{text}x")
    return st.lists(name, min_size=min_size, max_size=max_size, unique=True)
