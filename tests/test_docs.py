"""Every example in the README, the manual and the notebooks runs, and the site builds."""

import gzip
import inspect
import re
import shutil
import subprocess
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import pytest
from nbclient import NotebookClient

import setfdr

ROOT = Path(__file__).parents[1]
EXAMPLE = re.compile(r"^```python\n(.*?)^```", re.MULTILINE | re.DOTALL)
PAGES = [
    page
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
    if EXAMPLE.search(page.read_text("utf-8"))
]


@pytest.fixture
def workplace(request, tmp_path, monkeypatch):
    """An empty folder, with the downloads already cached if the code asks for them."""

    def prepare(code):
        if re.search(r"datasets\.(airway|p53|brain)", code):
            data = request.getfixturevalue("shared") / "data"
            (cache := tmp_path / "cache").mkdir()
            for file in (data / "downloads").iterdir():
                shutil.copyfile(file, cache / file.name)
            shutil.copyfile(data / "airway/samples.csv", cache / "airway_metadata.csv")
            counts = gzip.decompress((data / "airway/counts.csv.gz").read_bytes())
            (cache / "airway_scaledcounts.csv").write_bytes(counts)
            monkeypatch.setenv("SETFDR_CACHE", str(cache))
        monkeypatch.chdir(tmp_path)

    yield prepare
    plt.close("all")


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_of_a_page_run(page, workplace):
    code = "\n".join(EXAMPLE.findall(page.read_text("utf-8")))
    workplace(code)
    namespace = {}
    exec(compile(code, page.name, "exec"), namespace)
    assert namespace["setfdr"] is setfdr


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.stem)
def test_a_notebook_runs_and_has_its_outputs_stored(path, workplace, tmp_path):
    def showing():
        outputs = (cell.get("outputs", []) for cell in notebook.cells)
        return [any("data" in each for each in of_cell) for of_cell in outputs]

    notebook = nbformat.read(path, as_version=4)
    workplace("\n".join(cell.source for cell in notebook.cells))
    stored = showing()
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    assert showing() == stored
    assert sum(stored) >= 3


def public_functions():
    for name in setfdr.__all__:
        found = getattr(setfdr, name)
        if inspect.ismodule(found):
            yield from (getattr(found, each) for each in found.__all__)
        elif inspect.isclass(found):
            own = (each for key, each in inspect.getmembers(found) if not key.startswith("_"))
            yield from (f for f in own if inspect.isfunction(f) and "setfdr" in f.__module__)
        else:
            yield found


@pytest.mark.parametrize("function", [*public_functions()], ids=lambda each: each.__qualname__)
def test_a_public_function_explains_what_it_takes_and_gives(function):
    signature, text = inspect.signature(function), inspect.getdoc(function)
    assert ("Parameters\n---" in text) == bool(set(signature.parameters) - {"self"})
    assert ("Returns\n---" in text) == (signature.return_annotation not in (None, "None"))


def test_the_site_builds_with_every_public_name_in_its_reference(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "mkdocs", "build", "--quiet", "--site-dir", tmp_path],
        cwd=ROOT,
        check=True,
    )
    reference = (tmp_path / "api/index.html").read_text("utf-8")
    names = [f"setfdr.{name}" for name in setfdr.__all__]
    names += [
        f"setfdr.{part}.{name}"
        for part in ("datasets", "get", "pl", "tl")
        for name in getattr(setfdr, part).__all__
    ]
    assert [name for name in names if f'id="{name}"' not in reference] == []
