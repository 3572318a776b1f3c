"""Tables of other libraries."""

from typing import Any


def as_pandas(value: Any) -> Any:
    """A table or column of polars or Arrow as one of pandas. Anything else stays as it is."""
    if type(value).__module__.partition(".")[0] not in ("polars", "pyarrow"):
        return value
    value = value.collect() if hasattr(value, "collect") else value
    return value.to_pandas() if hasattr(value, "to_pandas") else value
