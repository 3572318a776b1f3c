"""Where the gene sets and the maps of identifiers that ship with the package are."""

from pathlib import Path


def bundled_folder() -> Path:
    """Inside the installed package, or at the top of a checkout."""
    package = Path(__file__).parent
    installed = package / "genesets"
    return installed if installed.is_dir() else package.parents[1] / "genesets"
