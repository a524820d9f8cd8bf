"""Fonts for users' names. Matplotlib's own has Latin, Greek, Cyrillic, Hebrew and Arabic; others are looked for."""

import unicodedata
from collections.abc import Iterable
from functools import cache

from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

from gridign.errors import FONT_IS_MISSING, Caution, warn

_BOXES_ONLY = "Last Resort"
"""This font claims every character, and draws each as a box."""


def letter_names(ax: Axes) -> None:
    """Give each text on the axes the fonts that its characters need, and warn of any that no font has."""
    for axis in (ax.xaxis, ax.yaxis):
        if axis.have_units():  # an axis of names has no labels until they are asked for
            axis.get_ticklabels()
    undrawable = []
    for text in ax.findobj(Text):
        words = text.get_text()
        if words.isascii():
            continue
        own_font = font_manager.findfont(text.get_fontproperties())
        lacking = {letter for letter in words if _is_visible(letter) and not _has(own_font, letter)}
        families = [_family_with(letter) for letter in sorted(lacking)]
        text.set_fontfamily(list(dict.fromkeys([*text.get_fontfamily(), *filter(None, families)])))
        undrawable.append("".join(letter for letter in words if letter in lacking and not _family_with(letter)))
    for letters in dict.fromkeys(filter(None, undrawable)):
        advice = "install one that has its script, such as one of the Noto fonts"
        warn(Caution("font-missing", f"{FONT_IS_MISSING}, so the figures show boxes for '{letters}': {advice}"))


def _is_visible(letter: str) -> bool:
    """Not a new line, a joiner, a mark of direction or the like."""
    return unicodedata.category(letter) not in ("Cc", "Cf")


@cache
def _opened(file: str) -> FT2Font | None:
    try:
        return FT2Font(file)
    except (OSError, RuntimeError):  # removed since it was or damaged
        return None


def _has(file: str, letter: str) -> bool:
    font = _opened(file)
    return font is not None and font.get_char_index(ord(letter)) != 0


@cache
def _family_with(letter: str) -> str | None:
    """The name of an installed font that has a character."""
    family = _first_with(letter, font_manager.fontManager.ttflist)
    if family is None:
        _list_new_fonts()
        family = _first_with(letter, font_manager.fontManager.ttflist)
    return family


def _first_with(letter: str, fonts: Iterable[font_manager.FontEntry]) -> str | None:
    """Of the upright fonts, those without serifs first, as the rest of a figure is."""
    upright = [font for font in fonts if font.style == "normal" and not font.name.startswith(_BOXES_ONLY)]
    for font in sorted(upright, key=lambda font: ("Sans" not in font.name, font.name)):
        # A family is asked for by name, so it is the face that matplotlib then picks that must have the character.
        if _has(font.fname, letter) and _has(font_manager.findfont(_by_name(font.name)), letter):
            return font.name
    return None


def _by_name(family: str) -> font_manager.FontProperties:
    return font_manager.FontProperties(family=[family])


@cache
def _list_new_fonts() -> None:
    """Matplotlib lists the fonts once and keeps the list, so it would miss one installed on the warning's advice."""
    known = {font.fname for font in font_manager.fontManager.ttflist}
    for file in sorted(set(font_manager.findSystemFonts()) - known):
        try:
            font_manager.fontManager.addfont(file)
        except (OSError, RuntimeError):  # such as a font of bitmaps, which it cannot use
            continue
