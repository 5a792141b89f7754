"""Print the lowest versions that pyproject.toml allows, as requirements for pip."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))["project"]
extras = [each for name, listed in project["optional-dependencies"].items() if name != "all" for each in listed]
for requirement in project["dependencies"] + extras:
    if not (found := re.match(r"([\w.-]+)\s*>=\s*([\w.]+)", requirement)):
        raise SystemExit(f"pyproject.toml: '{requirement}' has no lower bound. Write it as name>=version.")
    print(f"{found[1]}=={found[2]}")
