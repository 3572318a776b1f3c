"""Every example in the README, the manual and the notebooks runs, and the site builds."""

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
        if re.search(r"datasets\.(p53|brain)", code):
            shutil.copytree(
                request.getfixturevalue("shared") / "data/downloads", tmp_path / "cache"
            )
            monkeypatch.setenv("SETFDR_CACHE", str(tmp_path / "cache"))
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
def test_a_notebook_runs_and_shows_something(path, workplace, tmp_path):
    workplace(path.read_text("utf-8"))
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    assert sum(bool(cell.get("outputs")) for cell in notebook.cells) >= 3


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
