"""The error and the warning that setfdr raises, and the wording they share."""

from collections.abc import Iterable
from difflib import get_close_matches
from itertools import islice


class InputError(ValueError):
    """The input cannot be used. The message names the place and the remedy."""


class SetfdrWarning(UserWarning):
    """The analysis ran, but something about it bears on how to read the result."""


def listing(items: Iterable[object], limit: int = 5) -> str:
    """Quote the first few items for a message: ``'a', 'b' and 3 more``."""
    remaining = iter(items)
    shown = ", ".join(quoted(item) for item in islice(remaining, limit))
    more = sum(1 for _ in remaining)
    return f"{shown} and {more:,} more" if more else shown or "none"


def quoted(item: object) -> str:
    """Quote a user's text so that it cannot flood or garble a terminal."""
    text = str(item)
    return repr(text if len(text) <= 80 else text[:79] + "…")


def counted(number: int, noun: str) -> str:
    """``1 gene``, ``2,000 genes``."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def unknown(kind: str, name: object, known: Iterable[object]) -> InputError:
    """The error for a name that is not among the known ones, with those to choose from."""
    choices = [str(choice) for choice in known]
    by_folded = {choice.casefold(): choice for choice in choices}
    close = get_close_matches(str(name).casefold(), by_folded, n=1)
    hint = f" Did you mean {quoted(by_folded[close[0]])}?" if close else ""
    return InputError(
        f"There is no {kind} {quoted(name)}.{hint} Choose from: {listing(choices, 20)}."
    )


def check_choice(option: str, value: object, choices: Iterable[str]) -> None:
    """Refuse a value of `option` that is not one of `choices`."""
    allowed = list(choices)
    if not isinstance(value, str) or value not in allowed:
        raise InputError(f"{option} must be one of {listing(allowed, 20)}, not {quoted(value)}.")
