import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

SOURCE = Path(__file__).parents[3] / "src"


@pytest.mark.skipif(sys.platform == "win32", reason="the twin needs __int128")
@pytest.mark.parametrize("compiler", ["g++", "clang++"])
def test_the_portable_integers_agree_with_the_compilers_own(compiler, tmp_path):
    if not shutil.which(compiler):
        pytest.skip(f"there is no {compiler}")
    flags = ["-std=c++20", "-pedantic-errors", "-fwrapv", "-I", SOURCE / "mwis/engine/base"]
    twin = Path(__file__).with_name("native_twin.cpp")
    subprocess.run([compiler, *flags, twin, "-o", tmp_path / "twin"], check=True)
    *differing, count = subprocess.check_output(tmp_path / "twin", text=True).splitlines()
    assert not set(differing)
    assert int(count.split()[0]) > 10**6


def test_only_the_header_uses_extensions_of_the_compiler():
    pattern = re.compile(rb"__builtin|__int128\b|__attribute__|__restrict|#include <sys/")
    kernels = [path for suffix in ("py", "pxd") for path in SOURCE.rglob(f"*.{suffix}")]
    assert kernels
    assert not [path.name for path in kernels if pattern.search(path.read_bytes())]
