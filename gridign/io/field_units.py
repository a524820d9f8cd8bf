"""Units of time, length and concentration, in the many spellings that NetCDF files give them."""

import re
from collections.abc import Mapping
from typing import Literal, NamedTuple, TypeVar

Entry = TypeVar("Entry")
Basis = Literal["volume", "mass", "density", "molar", "lfl"]


class Measure(NamedTuple):
    """How a field states its concentration."""

    kind: Basis
    """As a fraction by volume or by mass, as a density of mass or of moles, or as a share of the LFL."""
    factor: float
    """Takes its values to a plain fraction, or for a density to kg/m3 or mol/m3."""


# The keys of these tables are patterns, in lower case.
SECONDS_PER_UNIT = {
    r"ns|nanoseconds?": 1e-9,
    r"us|microseconds?": 1e-6,
    r"ms|msecs?|milliseconds?": 1e-3,
    r"s|secs?|seconds?": 1.0,
    r"mins?|minutes?": 60.0,
    r"h|hrs?|hours?": 3600.0,
    r"d|days?": 86_400.0,
}
METRES_PER_UNIT = {
    r"m|met(er|re)s?": 1.0,
    r"km|kilomet(er|re)s?": 1e3,
    r"cm|centimet(er|re)s?": 1e-2,
    r"mm|millimet(er|re)s?": 1e-3,
    r"ft|feet|foot": 0.3048,
    r"us_survey_f(oo|ee)t": 1200 / 3937,
    r"yd|yards?": 0.9144,
}
_MEASURES = {  # written without spaces, and with every "per" as /
    r"1|-|1\.0|fraction|(vol(ume)?|mol(e|ar)?)_?fraction|mol/mol|kmol/kmol|m3/m3|v/v|vol/vol": Measure("volume", 1.0),
    r"%|percent|%_?(v/v|vol\w*|byvolume)|vol\.?[_-]?(%|percent)|mol%|0\.01|1e-0?2": Measure("volume", 1e-2),
    r"mmol/mol|1e-0?3|0\.001": Measure("volume", 1e-3),
    r"ppmv?|1e-0?6|umol/mol": Measure("volume", 1e-6),
    r"ppbv?|1e-0?9|nmol/mol": Measure("volume", 1e-9),
    r"kg/kg|g/g|mass_?fraction": Measure("mass", 1.0),
    r"g/kg": Measure("mass", 1e-3),
    r"mg/kg|ppmw": Measure("mass", 1e-6),
    r"kg/m3|g/l": Measure("density", 1.0),
    r"g/m3|mg/l": Measure("density", 1e-3),
    r"mg/m3": Measure("density", 1e-6),
    r"ug/m3": Measure("density", 1e-9),
    r"kmol/m3|mol/l|mol/dm3": Measure("molar", 1e3),
    r"mol/m3|mmol/l": Measure("molar", 1.0),
    r"mmol/m3|umol/l": Measure("molar", 1e-3),
    r"umol/m3": Measure("molar", 1e-6),
    r"%_?l[ef]l": Measure("lfl", 1e-2),
}
_BASIS_BY_WORDS: dict[str, Basis] = {
    r"mass[ _-]?(frac|mix)": "mass",
    r"(fraction|percent|%)[ _]of[ _](the )?l[ef]l": "lfl",
    r"(?<!\d)(?<!\d )(% ?|(pct|percent)[ _])l[ef]l": "lfl",  # but not "cut off at 50 % LFL"
    r"\bc(onc\w*)? ?/ ?l[ef]l": "lfl",
}
_BARE_FRACTIONS = ("1", "1.0", "-", "fraction", "%", "percent")
_BY_VOLUME = re.compile(r"vol|mol|v/v", re.IGNORECASE)


def by_pattern(table: Mapping[str, Entry], text: str) -> Entry | None:
    """The first entry whose pattern matches the whole text, in any letter case."""
    text = text.strip().lower()
    for pattern, entry in table.items():
        if re.fullmatch(pattern, text):
            return entry
    return None


def measure_of(units: str, description: str) -> Measure | None:
    """What a concentration's units mean, or None if they are not known. `description` holds the variable's names."""
    measure = by_pattern(_MEASURES, _respelt(units))
    if measure is None or measure.kind != "volume":
        return measure
    # A unit such as "1" or "%" is taken to be by volume, unless the variable's names say otherwise.
    for words, basis in _BASIS_BY_WORDS.items():
        if re.search(words, description, re.IGNORECASE):
            return Measure(basis, measure.factor)
    return measure


def is_basis_unstated(units: str, description: str) -> bool:
    """Whether a fraction could as well be by mass as by volume, for all that its unit and its names say."""
    return _respelt(units) in _BARE_FRACTIONS and not _BY_VOLUME.search(description)


def _respelt(units: str) -> str:
    """Units as the table spells them: "µg m^-3" becomes "ug/m3"."""
    text = units.lower()
    text = text.replace("µ", "u").replace("μ", "u")  # the micro sign, and the Greek letter
    text = text.replace("³", "3")
    text = re.sub(r"\^|\*\*", "", text)
    text = re.sub(r"moles?\b", "mol", text)
    text = re.sub(r"[ .*]?(d?m)-3$", r"/\g<1>3", text)
    text = re.sub(r"[ .*](kg|g|k?mol|l)-1$", r"/\1", text)
    return text.replace(" ", "")
