"""Keep a spreadsheet from running users' text as a formula: an apostrophe goes in front."""

import re

FORMULA_START = r"^([=+\-@\t\r'])"
"""An apostrophe is escaped too, so that the escape can be undone."""


def escaped(text: str) -> str:
    return f"'{text}" if re.match(FORMULA_START, text) else text


def unescaped(text: str) -> str:
    return text[1:] if text.startswith("'") and re.match(FORMULA_START, text[1:]) else text
