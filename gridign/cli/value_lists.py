"""The values of `sweep --input`: a list such as 1,10,100 or D,F; or a run such as 0:1:11 or 0.1:10:21:log."""

import math

from gridign.errors import InputError, located

_MOST_VALUES = 1_000_000


def values_by_name(options: list[str]) -> dict[str, list]:
    """From options such as "cloud.mass_kg=1e3,1e4"."""
    by_name: dict[str, list] = {}
    for option in options:
        name, _, text = (part.strip() for part in option.rpartition("="))
        with located(f"--input {option}"):
            if not name or not text:
                raise InputError("should be a name and its values, such as cloud.mass_kg=1e3,1e4")
            if name in by_name:
                raise InputError("that input is given twice")
            by_name[name] = _run(text) if ":" in text else [_value(word.strip()) for word in text.split(",")]
    return by_name


def _value(word: str) -> float | str:
    for number in (int, float):
        try:
            return number(word)
        except ValueError:
            continue
    return {"true": True, "false": False}.get(word, word)


def _run(text: str) -> list[float]:
    import numpy as np

    match [_value(word.strip()) for word in text.split(":")]:
        case [int() | float() as first, int() | float() as last, int(count), *spacing] if spacing in ([], ["log"]):
            if not (math.isfinite(first) and math.isfinite(last) and 2 <= count <= _MOST_VALUES):
                raise InputError(f"a run needs finite ends, and from 2 to {_MOST_VALUES:,} values")
            if spacing and min(first, last) <= 0:
                raise InputError("a logarithmic run needs both its ends over 0")
            spaced = np.geomspace if spacing else np.linspace
            return [float(f"{value:.12g}") for value in spaced(first, last, count)]  # so that 0.3 is just 0.3
    raise InputError("a run should be FIRST:LAST:COUNT, or FIRST:LAST:COUNT:log")
