"""What must be known of an ASCII grid besides what GDAL says. It reads a missing value, or a word, as 0."""

import re
from pathlib import Path

from gridign.errors import InputError
from gridign.io.files import read_bytes

_LARGEST_CHECKED_BYTES = 5e7
_HEADER = re.compile(rb"(?i)(\s*(?!nan\b|null\b|na\b)[a-z_]{2,}\w*[ \t]+\S+[ \t]*[\r\n])*")
_NO_DATA = re.compile(rb"(?i)nodata_value\s+(\S+)")
_NUMBER = re.compile(rb"(?i)[+-]?((\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?|nan)|null")


def check_values(path: Path, width: int, height: int) -> None:
    """Refuse a grid that has not one number for each pixel."""
    if path.stat().st_size >= _LARGEST_CHECKED_BYTES:
        return
    content = read_bytes(path)
    header = _HEADER.match(content)
    assert header is not None  # it may be empty
    values = content[header.end() :].split()
    if len(values) != width * height:
        raise InputError(f"has {len(values):,} values, and its header says {width} x {height}")
    for value in sorted(set(values) - set(_NO_DATA.findall(header[0]))):
        if not _NUMBER.fullmatch(value):
            raise InputError(f"holds '{value.decode('latin-1'):.40}', which is neither a number nor its NODATA_value")
