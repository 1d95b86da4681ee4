"""What import-linter cannot see: the kernels' C imports, circles through `__init__`, and sizes."""

import ast
import graphlib
import re
import tomllib
from collections import Counter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SOURCE = ROOT / "src"
CONTRACTS = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["importlinter"]
MOST_MODULES = 16


def name_of(path):
    return ".".join(path.relative_to(SOURCE).with_suffix("").parts).removesuffix(".__init__")


MODULES = {name_of(path) for pattern in ("*.py", "*.pxd") for path in SOURCE.rglob(pattern)}


def imported(source):
    """Yield the package's modules that Python source imports, anywhere in it."""
    for node in ast.walk(ast.parse(source)):
        names = []
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "import by the full name"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        for name in names:
            name = name.removeprefix("cython.cimports.")
            yield from [each for each in (name, name.rpartition(".")[0]) if each in MODULES][:1]


def imports():
    found = {module: set() for module in MODULES}
    for path in SOURCE.rglob("*.py"):
        found[name_of(path)] |= set(imported(path.read_bytes()))
    for path in SOURCE.rglob("*.pxd"):
        found[name_of(path)] |= set(re.findall(r"from (mwis\S*) cimport", path.read_text()))
    return {module: others - {module} for module, others in found.items()}


def points_up(module, other):
    for contract in CONTRACTS["contracts"]:
        for container in contract.get("containers", ()):
            depth = {
                name: at
                for at, line in enumerate(contract["layers"])
                for name in re.findall(r"\w+", line)
            }
            a, b = (name.removeprefix(f"{container}.").split(".")[0] for name in (module, other))
            if a != b and a in depth and b in depth and depth[a] >= depth[b]:
                return True
    return False


def test_every_import_points_down():
    assert not [(a, b) for a, others in imports().items() for b in others if points_up(a, b)]


def test_there_is_no_circle():
    assert set(graphlib.TopologicalSorter(imports()).static_order()) == MODULES


@pytest.mark.parametrize(
    "source",
    [
        "from mwis import cli",
        "def f():\n from mwis.errors import show",
        "from cython.cimports.mwis.engine.search.bitsets import BitSearch",
    ],
)
def test_an_upward_import_is_noticed(source):
    (other,) = imported(source)
    assert points_up("mwis.engine.flow.min_cut", other)


def test_no_folder_is_crowded():
    paths = [path for top in ("src", "tests") for path in (ROOT / top).rglob("*.py")]
    assert max(Counter(path.parent for path in paths).values()) <= MOST_MODULES
