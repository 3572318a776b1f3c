"""The collections that ship with the package."""

import json
from functools import cache

from setfdr.resources import bundled_folder
from setfdr.sets.collection import GeneSets
from setfdr.sets.formats import collect, gmt_entries
from setfdr.text.grid import Grid


@cache
def catalogue() -> dict[str, dict[str, str]]:
    """The title, version, licence and credit of each bundled collection."""
    return json.loads((bundled_folder() / "catalogue.json").read_text(encoding="utf-8"))


@cache
def bundled_sets(name: str) -> GeneSets:
    about = {key: catalogue()[name][key] for key in ("version", "licence", "credit")}
    entries = gmt_entries(Grid.read(bundled_folder() / f"{name}.gmt.gz"))
    return collect(entries, name, name, **about)
