"""Run the ```pycon and ```console examples of the README and of each page under docs/.

A page's blocks run in order, in a scratch folder that holds a copy of examples/, and its Python
blocks share their names. A command's output is what a terminal would show: both streams. In any
expected output `...` matches anything. Exit statuses are checked where a page shows `echo $?`.
"""

import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import mwis

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
BLOCK = re.compile(r"^( *)```(pycon|console)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def run_console(block, where):
    commands = COMMAND.findall(block)
    assert commands, f"{where}: a console block needs a line that starts with '$ '"
    source = str(Path(mwis.__file__).resolve().parents[1])
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = os.environ | {"PYTHONPATH": source, "PATH": path, "COLUMNS": "100"}
    define = f'mwis() {{ {shlex.quote(sys.executable)} -m mwis "$@"; }}'
    status = 0
    for command, expected in commands:
        done = subprocess.run(
            ["bash", "-c", f"{define}; (exit {status}); {command}"],
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            timeout=120,
        )
        status = done.returncode
        assert "Traceback" not in done.stdout, f"{where}: $ {command}\n{done.stdout}"
        assert doctest.OutputChecker().check_output(expected, done.stdout, FLAGS), (
            f"{where}: $ {command}\nExpected:\n{expected}\nGot:\n{done.stdout}"
        )


def run_pycon(block, names, page, line):
    test = doctest.DocTestParser().get_doctest(block, names, page.name, str(page), line)
    assert test.examples, f"{page.name}:{line}: a pycon block needs a line that starts with '>>> '"
    report = []
    results = doctest.DocTestRunner(optionflags=FLAGS, verbose=False).run(
        test, out=report.append, clear_globs=False
    )
    assert not results.failed, "".join(report)
    return test.globs


def run_page(page):
    text = page.read_text(encoding="utf-8")
    names = {"__name__": "__main__"}
    for match in BLOCK.finditer(text):
        indent, language, block = match.groups()
        block = re.sub(f"(?m)^{indent}", "", block)
        line = text.count("\n", 0, match.start()) + 1
        if language == "console":
            run_console(block, f"{page.name}:{line}")
        else:
            names = run_pycon(block, names, page, line)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_give_the_output_shown(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    run_page(page)


@pytest.mark.parametrize("block", ["pycon\n>>> 1 + 1\n3", "console\n$ false\n$ echo $?\n0"])
def test_a_wrong_example_fails(block, tmp_path):
    page = tmp_path / "page.md"
    page.write_text(f"```{block}\n```\n")
    with pytest.raises(AssertionError, match="Expected"):
        run_page(page)
