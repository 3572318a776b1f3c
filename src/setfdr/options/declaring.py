"""How an option is declared, and how a function gets its signature and help from that."""

import inspect
import textwrap
from collections.abc import Callable
from dataclasses import dataclass, field, fields
from functools import wraps
from typing import Any, NamedTuple, ParamSpec, TypeVar

from setfdr.options.kinds import Kind
from setfdr.text.frames import as_pandas

Arguments = ParamSpec("Arguments")
Call = TypeVar("Call", bound="Options")
Result = TypeVar("Result")


class Option(NamedTuple):
    default: Any
    kind: Kind
    panel: str | None
    """Where ``--help`` lists it."""
    help: str
    """The first paragraph is for every reader; any others are for Python only."""
    bears_on_result: bool


def option(
    default: Any, kind: Kind, panel: str | None, help: str, *, bears_on_result: bool = True
) -> Any:
    declared = Option(default, kind, panel, inspect.cleandoc(help), bears_on_result)
    return field(default=default, metadata={"option": declared})


def options_of(options: Any) -> dict[str, Option]:
    """Those that a subclass of `Options`, or an instance, declares."""
    return {each.name: each.metadata["option"] for each in fields(options) if each.metadata}


@dataclass
class Options:
    """Checks each of its options when it is made."""

    def __post_init__(self) -> None:
        for name, declared in options_of(self).items():
            setattr(self, name, declared.kind.checked(name, getattr(self, name)))

    def recorded(self) -> dict[str, Any]:
        """Those that bear on the result, as plain JSON values."""
        return {
            name: declared.kind.recorded(getattr(self, name))
            for name, declared in options_of(self).items()
            if declared.bears_on_result
        }


def called_with(
    arguments: Callable[Arguments, Call],
) -> Callable[[Callable[[Call], Result]], Callable[Arguments, Result]]:
    """Give a function of one `Options` object the signature of that object's class.

    Type checkers and editors see every keyword. The options' help takes the place of ``{options}``
    in the docstring.
    """

    def decorate(body: Callable[[Call], Result]) -> Callable[Arguments, Result]:
        returned = inspect.signature(body).return_annotation
        signature = inspect.signature(arguments).replace(return_annotation=returned)

        @wraps(body)
        def function(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
            try:
                signature.bind(*args, **kwargs)
            except TypeError as error:
                raise TypeError(f"{body.__name__}() {error}") from None
            given: Any = map(as_pandas, args)
            named: Any = {name: as_pandas(value) for name, value in kwargs.items()}
            return body(arguments(*given, **named))

        entries = (
            f"{name}\n{textwrap.indent(declared.help, '    ')}"
            for name, declared in options_of(arguments).items()
        )
        function.__doc__ = (inspect.getdoc(body) or "").replace("{options}", "\n".join(entries))
        vars(function)["__signature__"] = signature
        return function

    return decorate
