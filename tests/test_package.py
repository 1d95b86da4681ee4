"""What holds of the package as a whole."""

import doctest
import gc
import os
import subprocess
import sys
import weakref
from importlib import import_module
from pathlib import Path

import pytest

import mwis

ROOT = Path(mwis.__file__).parent
WITH_EXAMPLES = [
    ".".join(path.relative_to(ROOT.parent).with_suffix("").parts).removesuffix(".__init__")
    for path in sorted(ROOT.rglob("*.py"))
    if b"    >>> " in path.read_bytes()
]


def python(code, **variables):
    command = [sys.executable, "-c", code]
    done = subprocess.run(command, env=os.environ | variables, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


@pytest.mark.parametrize("module", WITH_EXAMPLES)
def test_the_examples_in_docstrings(module, monkeypatch):
    monkeypatch.chdir(Path(__file__).parents[1])
    failed, attempted = doctest.testmod(import_module(module), optionflags=doctest.ELLIPSIS)
    assert attempted
    assert not failed


def test_analysing_a_forest_loads_no_other_library_than_numpy_and_prints_nothing():
    output = python("""if True:
        import sys
        import numpy
        before = set(sys.modules)
        import mwis
        mwis.analyze(mwis.Graph([(0, 1)], [1, 2.5])).alternative(0).vertices
        loaded = {name.partition(".")[0] for name in set(sys.modules) - before}
        others = loaded - sys.stdlib_module_names - {"numpy"}
        print(*sorted(name for name in others if "cython" not in name))
    """)
    assert output == "mwis\n"


def test_string_labels_give_the_same_sets_under_every_hash_seed():
    code = """if True:
        import mwis
        names = [f"v{i}" for i in range(60)]
        edges = {frozenset((names[i], names[i * 2 // 3])) for i in range(1, 60) if i % 13}
        analysis = mwis.analyze(mwis.Graph(edges, dict.fromkeys(names, 1)))
        print(analysis.unique, analysis.solution.vertices)
        print([analysis.alternative(name).vertices for name in names])
    """
    (output,) = {python(code, PYTHONHASHSEED=seed) for seed in ("0", "1", "2")}
    assert output.startswith("False ['v")


def test_a_dropped_analysis_frees_its_graph_without_the_garbage_collector():
    gc.disable()
    try:
        analysis = mwis.analyze(mwis.Graph([(0, 1)], [1, 2]))
        assert analysis.alternative(0).vertices == [0]
        graph = weakref.ref(analysis.graph)
        del analysis
        assert graph() is None
    finally:
        gc.enable()


def test_the_public_names_are_there_before_any_is_used():
    output = python("""if True:
        import mwis
        assert set(mwis.__all__) <= set(dir(mwis)) and not hasattr(mwis, "analyse")
        print(mwis.errors.Error.__name__)
        from mwis import *
        print(*(globals()[name].__name__ for name in mwis.__all__))
    """)
    assert output.split() == ["Error", *mwis.__all__]


@pytest.mark.parametrize("module", ["numpy", "datetime", "click", "mwis.formats.detection"])
def test_ctrl_c_while_the_command_starts_ends_it_without_a_traceback(module):
    code = f"""if True:
        import runpy, signal, sys
        signal.signal(signal.SIGINT, signal.default_int_handler)
        def interrupt(event, arguments):
            if event == "import" and arguments[0] == {module!r}:
                signal.raise_signal(signal.SIGINT)
        sys.addaudithook(interrupt)
        runpy.run_module("mwis", run_name="__main__")
    """
    example = Path(__file__).parents[1] / "examples" / "path.csv"
    command = [sys.executable, "-c", code, "analyze", example]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (130, "")
    assert done.stderr in ("", "error: interrupted\n")
