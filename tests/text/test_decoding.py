import unicodedata

import pytest

from setfdr.text.decoding import decode
from tests.saved import refusal, warning

TEXT = "sample\tgroup\ns1\tcontrôle\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_needs_no_warning(encoding):
    assert decode(TEXT.encode(encoding), "f") == TEXT


@pytest.mark.parametrize(
    ("word", "encoding"),
    [("contrôle", "cp1252"), ("Контроль печени", "cp1251"), ("コントロールの細胞", "cp932")],
)
def test_a_code_page_is_named(word, encoding):
    with warning(f"read as {encoding}, giving '{word}'"):
        assert decode(f"s1\t{word}\n".encode(encoding), "f") == f"s1\t{word}\n"


def test_a_stray_byte_does_not_garble_the_rest():
    with warning("UTF-8 but for 1 byte"):
        assert decode("été, Müller, ".encode() + b"5 \xb5M", "f") == "été, Müller, 5 µM"


@pytest.mark.parametrize("end", ["\r\n", "\r", "\r\r\n"])
def test_line_ends(end):
    assert decode(TEXT.replace("\n", end).encode(), "f") == TEXT


@pytest.mark.parametrize(
    "typed",
    [unicodedata.normalize("NFD", "é b"), "é\xa0b", "é\u200b b", "\x1b[32mé b\x1b[0m", "é b\x1a"],
)
def test_text_that_looks_equal_is_equal(typed):
    assert decode(typed.encode(), "f") == "é b"


def test_a_code_fence_leaves_the_line_numbers():
    assert decode(b"```csv\na,b\n```\n", "f") == "\na,b\n\n"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary bytes"),
        (b"<!DOCTYPE html><html>", "web page"),
        (TEXT.encode("utf-16")[:-1], "breaks off at byte"),
    ],
)
def test_what_is_no_text_is_refused(content, cause):
    with refusal("data.txt", cause):
        decode(content, "data.txt")
