"""Run the notebooks and store their outputs: ``python scripts/run_notebooks.py``."""

from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from nbclient import NotebookClient

NOTEBOOKS = Path(__file__).parents[1] / "notebooks"
# A warning would otherwise carry a path of the machine that ran it.
SETUP = """import os, warnings
warnings.filterwarnings("ignore", "IProgress not found")
warnings.formatwarning = lambda message, kind, *_, **__: (
    f"{kind.__name__}: {message}\\n".replace(os.getcwd(), "...")
)
"""


def run(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    notebook.cells.insert(0, nbformat.v4.new_code_cell(SETUP))
    with TemporaryDirectory() as folder:
        NotebookClient(notebook, timeout=600, record_timing=False).execute(cwd=folder)
    del notebook.cells[0]
    for cell in notebook.cells:
        for counted in [cell, *cell.get("outputs", [])]:
            if counted.get("execution_count"):
                counted["execution_count"] -= 1
    nbformat.write(notebook, path)


if __name__ == "__main__":
    for each in sorted(NOTEBOOKS.glob("*.ipynb")):
        run(each)
