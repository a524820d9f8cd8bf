"""The one way out for every result: it is signed with what it rests on, and its warnings are raised."""

import xarray as xr

from gridign.errors import Caution

_UNRECORDED = "unrecorded"
"""The code of a warning in a result that was saved without codes."""


def cautions_in(result: xr.Dataset) -> list[Caution]:
    """The warnings that a result holds."""
    texts = [text for text in result.attrs.get("warnings", "").split("\n") if text]
    codes = result.attrs.get("warning_codes", "").split()
    if len(codes) != len(texts):
        codes = [_UNRECORDED] * len(texts)
    return [Caution(code, text) for code, text in zip(codes, texts, strict=True)]
