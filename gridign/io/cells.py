"""What one cell of a table may be, other than a plain number: a name, a gap or a unit."""

import re
import unicodedata

from gridign.io import numerals

_GAPS = {"", "-", "--", "---", "–", "—", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none"}
_GAP_OF_NDBC = "MM"
"""In capitals only, since mm is a unit."""

_UNIT = re.compile(
    r"[(\[].*[)\]]|%|°.*|(1|0\.1 ?)?[A-Za-z]{0,3}/[A-Za-z][A-Za-z²³\d]{0,4}|per \w+"
    r"|[kcm]?m[23²³]?|ft|s|min|h|kg|te?|barg?|[hkM]?Pa|C|K|m s-1"
    r"|(?i:deg\w{0,4}( ?\w+)?|grad|rad|met(re|er)s?(/second)?|feet|sec(onds)?|tonnes|knots|kts?|mph|kph|fraction)"
)
_USUAL_SPELLINGS = {
    "m": "met(re|er)s?",
    "s": "secs?|seconds?",
    "deg": "degrees?|degt|°",
    "c": "deg_?c|°c",
    "m_s": "m_s_1",
    "per_year": "(1_|per_)?(y|yr|year|a)",
    "per_min": "1_min",
    "per_s": "1_s",
    "per_h": "1_hr?",
}
"""The ending of a key, and the other ways to write that unit."""
_NO_UNIT = ("", "fraction", "0_1", "text", "yes_no")


def column_key(name: str) -> str:
    """`Half width (m)` and `half_width_m` are one column."""
    return re.sub(r"[\W_]+", "_", name.casefold()).strip("_")


def is_gap(cell: str) -> bool:
    """Whether a cell is empty, or says that it has no value."""
    return cell.casefold() in _GAPS or cell == _GAP_OF_NDBC


def is_number(cell: str) -> bool:
    """Whether a cell can be read as a number, with either decimal mark. It may be in per cent, or have a footnote."""
    figure, _ = numerals.without_flag(cell.removesuffix("%").strip())
    return bool(numerals.readings(numerals.tidied(figure), numerals.MARKS))


def is_unit(cell: str) -> bool:
    """Whether a cell is a usual unit, or anything in brackets."""
    return not is_gap(cell) and _UNIT.fullmatch(cell) is not None


def unit_key(unit: str) -> str:
    """A unit as a key would end with it: kg_s for [kg/s], and per_year for 1/yr. It is empty for a pure number."""
    bare = unicodedata.normalize("NFKC", unit).strip("()[] ").casefold()
    if bare == "%":
        return "percent"
    spelt = bare if bare.startswith("°") else column_key(re.sub("^/", "1/", bare))
    if spelt in _NO_UNIT or is_gap(unit):
        return ""
    for ending, spellings in _USUAL_SPELLINGS.items():
        if re.fullmatch(spellings, spelt):
            return ending
    return spelt


def key_with_unit(name: str, unit: str) -> str:
    """`Half width`, over a row of units that says `m`, is `half_width_m`."""
    return column_key(f"{name} {unit_key(unit)}")
