"""From bytes in any encoding to text with plain line ends."""

import codecs
import re
import unicodedata

from setfdr import notices
from setfdr.errors import InputError, quoted

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "mac_roman", "cp932", "gb18030", "cp949", "latin_1"]
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_WEB_PAGE = re.compile(r"\s*<(!doctype|html|head|body|\?xml)", re.IGNORECASE)
_SAMPLE = 2**16


def decode(content: bytes, name: str) -> str:
    text = _decode_any(content, name)
    if _CONTROL.search(text, 0, _SAMPLE) or "\0" in text:
        raise _not_text(name)
    if _WEB_PAGE.match(text):
        raise InputError(f"{name} is a web page, not data. Download the file itself again.")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if not text.isascii():
        # Invisible marks, and accents typed apart, would make equal-looking names differ.
        text = unicodedata.normalize("NFC", text.replace("\ufeff", "").replace("\u200b", ""))
    return text.removesuffix("\x1a")


def _decode_any(content: bytes, name: str) -> str:
    declared = _declared_encoding(content)
    try:
        return content.decode(declared or "utf-8")
    except UnicodeDecodeError as error:
        if declared:
            raise InputError(
                f"{name} starts as {declared} text but breaks off at byte {error.start:,}. "
                "Save it again as UTF-8."
            ) from None
        return _decode_code_page(content, error.start, name)


def _declared_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:1000]
    for zeros, encoding in [(head[1::2], "utf-16-le"), (head[::2], "utf-16-be")]:
        if zeros.count(0) > 0.6 * len(zeros):
            return encoding
    return None


def _decode_code_page(content: bytes, first_odd: int, name: str) -> str:
    from charset_normalizer import from_bytes

    if _CONTROL.search(content[:_SAMPLE].decode("latin_1")):
        raise _not_text(name)
    # Identifiers and numbers say nothing of the code page, so only the other words are weighed.
    odd = re.findall(
        rb"[^\t\n\r,;]{0,40}[\x80-\xff][^\t\n\r,;]{0,40}", content[first_odd:][:_SAMPLE]
    )
    guesses = from_bytes(b" ".join(odd), cp_isolation=_CODE_PAGES)
    ranked = [encoding for guess in guesses for encoding in guess.could_be_from_charset]
    # Western text has lone accents; other scripts have runs of high bytes.
    western = not any(re.search(rb"[\x80-\xff]{3}", word) for word in odd)
    for encoding in ["cp1252"] * western + ranked + ["latin_1"]:
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        start = len(content[:first_odd].decode(encoding, errors="ignore"))
        example = re.split(r"[\t\n\r,;]", text[max(0, start - 20) : start])[-1]
        example += re.split(r"[\t\n\r,;]", text[start : start + 20])[0]
        notices.warn(
            f"{name} is not UTF-8, and was read as {encoding}, giving {quoted(example)}. "
            "If that looks wrong, save the file as UTF-8."
        )
        return text
    raise _not_text(name)


def _not_text(name: str) -> InputError:
    return InputError(f"{name} is not text or a workbook. Export it as TSV, CSV or xlsx.")
