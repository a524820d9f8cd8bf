"""The built-in data: fuels, land uses, types of source, map classes and look-up curves.

The name of a TOML file in this folder goes in, and its content comes out as a plain table.
"""

import tomllib
from functools import cache
from importlib.resources import files
from typing import Any


@cache
def table(name: str) -> dict[str, Any]:
    """The content of one of the TOML files in this folder. Callers share it and must not change it."""
    file = files(__name__) / f"{name}.toml"
    return tomllib.loads(file.read_text(encoding="utf-8"))
