"""Compile the kernels: every module under src/ whose first line is a `# cython:` comment.

Set MWIS_BOUNDS_CHECK=1 to make any index out of range abort the process.
"""

import os
import re
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

CHECKED = os.environ.get("MWIS_BOUNDS_CHECK") == "1"
JOBS = os.cpu_count() or 1
FLAGS = ["-std=c++20", "-g0", "-fwrapv"]
if CHECKED:
    FLAGS += [
        "-O1",
        "-D_GLIBCXX_ASSERTIONS",
        "-D_LIBCPP_HARDENING_MODE=_LIBCPP_HARDENING_MODE_FAST",
    ]
else:
    FLAGS += ["-O3"]

kernels = [
    Extension(
        ".".join(path.relative_to("src").with_suffix("").parts),
        [str(path)],
        language="c++",
        include_dirs=["src/mwis/engine/base"],
        depends=["src/mwis/engine/base/native.h"],
        extra_compile_args=FLAGS,
    )
    for path in sorted(Path("src").rglob("*.py"))
    if path.read_bytes().startswith(b"# cython:")
]

extensions = cythonize(
    kernels,
    build_dir="build/checked" if CHECKED else "build/fast",
    include_path=["src"],
    nthreads=JOBS if sys.platform == "linux" else 0,  # elsewhere a worker would run this file again
    compiler_directives={
        "boundscheck": CHECKED,
        "cdivision": True,
        "language_level": 3,
        "wraparound": False,
    },
)

# Where `x if test else y` reads or is stored in an entry of a span or a vector, Cython keeps a
# pointer to a dead temporary.
if CHECKED:
    for extension in extensions:
        if re.search(r"FakeReference<.*> __pyx_t_", Path(extension.sources[0]).read_text()):
            sys.exit(f"{extension.name}: `x if c else y` must read and set locals only")

setup(ext_modules=extensions, options={"build_ext": {"parallel": JOBS}})
