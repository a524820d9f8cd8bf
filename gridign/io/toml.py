"""Study and library files, as any editor saves them."""

import tomllib
from pathlib import Path
from typing import Any

from gridign.errors import InputError
from gridign.io.files import decode, read_input
from gridign.version import STUDY_FORMAT

_HINTS = {
    "“”‘’": "it has curly quotes, which should be straight",
    "\xa0": "it has no-break spaces, which should be plain",
    "\\": "write a Windows path with / or in 'single quotes'",
}
"""By the characters that give each fault away, which tomllib's own message does not explain."""


def read_toml(path: Path) -> tuple[dict[str, Any], str]:
    """The file's tables, and its text."""
    text = decode(read_input(path), path)
    try:
        content = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"is not valid TOML: {error}{_hint(text)}") from None
    version = content.get("format", STUDY_FORMAT)
    if isinstance(version, int) and version > STUDY_FORMAT:
        raise InputError(f"format: it is {version}, and this gridign reads up to {STUDY_FORMAT}; upgrade gridign")
    return content, text


def _hint(text: str) -> str:
    """A likely cause, to add to the message, or nothing."""
    for characters, hint in _HINTS.items():
        if any(character in text for character in characters):
            return f"; {hint}"
    return ""
