"""Study and library files, as any editor saves them."""

import tomllib
from pathlib import Path
from typing import Any

from gridign.errors import InputError
from gridign.io.files import decode, read_bytes
from gridign.version import STUDY_FORMAT


def read_toml(path: Path) -> tuple[dict[str, Any], str]:
    """The file's tables, and its text."""
    text = decode(read_bytes(path))
    try:
        content = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        hints = {
            "“”‘’": "it has curly quotes, which should be straight",
            "\xa0": "it has no-break spaces, which should be plain",
            "\\": "write a Windows path with / or in 'single quotes'",
        }
        hint = next((f"; {hint}" for marks, hint in hints.items() if set(marks) & set(text)), "")
        raise InputError(f"is not valid TOML: {error}{hint}") from None
    version = content.get("format", STUDY_FORMAT)
    if isinstance(version, int) and version > STUDY_FORMAT:
        raise InputError(f"format: it is {version}, and this gridign reads up to {STUDY_FORMAT}; upgrade gridign")
    return content, text
