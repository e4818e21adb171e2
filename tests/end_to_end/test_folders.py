"""The folders of the source form layers: none includes, directly or through others, one that includes it."""
import graphlib
import re

import pytest
from conftest import ROOT


def includes(root):
    """For each folder under formats/ and src/, the others that it includes."""
    folders = {folder.name: folder for top in ("formats", "src") for folder in (root / top).iterdir()
               if folder.is_dir()}
    return {name: {other for source in folder.iterdir() if source.suffix in (".c", ".h", ".cpp")
                   for other in re.findall(r'#include "(\w+)/', source.read_text())} - {name}
            for name, folder in folders.items()}


def test_no_two_folders_include_each_other():
    graph = includes(ROOT)
    assert "sfnt" in graph["cff"] and "geometry" in graph["plan"]
    graphlib.TopologicalSorter(graph).prepare()


def test_a_cycle_is_noticed(tmp_path):
    for folder, other in (("formats/one", "two"), ("src/two", "one")):
        (tmp_path / folder).mkdir(parents=True)
        (tmp_path / folder / "a.h").write_text(f'#include "{other}/a.h"')
    with pytest.raises(graphlib.CycleError):
        graphlib.TopologicalSorter(includes(tmp_path)).prepare()
