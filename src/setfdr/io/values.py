"""The analysed values that a result keeps, as the arrays of a ``.npz`` file."""

from pathlib import Path
from zipfile import BadZipFile

import numpy as np

from setfdr.errors import InputError
from setfdr.expression.analysed import AnalysedValues

VALUES_FILE = "values.npz"


def write_values(kept: dict[int, AnalysedValues], path: Path) -> None:
    arrays = {
        f"{number}.{name}": array if name == "values" else array.astype(str)
        for number, each in kept.items()
        for name, array in vars(each).items()
    }
    np.savez(path, **arrays)


def read_values(path: Path) -> dict[int, AnalysedValues]:
    """A folder that was passed on without the file still opens."""
    try:
        with np.load(path, allow_pickle=False) as arrays:
            return {
                number: AnalysedValues.of_stored(arrays, f"{number}.")
                for number in sorted({int(key.partition(".")[0]) for key in arrays})
            }
    except FileNotFoundError:
        return {}
    except (OSError, ValueError, KeyError, EOFError, BadZipFile):
        raise InputError(f"{path} is damaged. Copy it again, or delete it.") from None
