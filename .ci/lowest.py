"""Print pip constraints that hold the libraries users install to their lowest allowed versions."""

import re
import tomllib
from pathlib import Path

FOR_DEVELOPERS = {"bench", "docs", "lint", "test"}

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
extras = project["optional-dependencies"]
wanted = [each for name in extras if name not in FOR_DEVELOPERS for each in extras[name]]
for requirement in project["dependencies"] + wanted:
    if ">=" not in requirement:
        raise SystemExit(f"pyproject.toml: {requirement} has no lower bound")
    print(re.sub(r"(\[.*\])?>=", "==", requirement, count=1))  # constraints take no extras
