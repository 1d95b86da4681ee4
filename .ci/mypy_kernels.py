"""A mypy plugin that gives every kernel the settings that pyproject.toml gives `KERNELS`."""

from pathlib import Path

from mypy.options import Options
from mypy.plugin import Plugin

SOURCE = Path(__file__).parents[1] / "src"


class Kernels(Plugin):
    def __init__(self, options: Options) -> None:
        super().__init__(options)
        settings = options.per_module_options.pop("KERNELS")
        for path in SOURCE.rglob("*.py"):
            if path.read_bytes().startswith(b"# cython:"):
                module = ".".join(path.relative_to(SOURCE).with_suffix("").parts)
                options.per_module_options[module] = settings
        options.build_per_module_cache()


def plugin(version: str) -> type[Plugin]:
    return Kernels
