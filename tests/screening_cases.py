"""What the tests of screenings share: two releases in two weathers, and a study with a frequency."""

from helpers import PASSING, leak

import gridign as gi

DAY = gi.Weather("D", 5, from_deg=262, weight=3)
NIGHT = gi.Weather("F", 2, period="night", weight=1)
"""It has no direction of its own, so a screening turns it through all of them."""

TANK = leak(PASSING, "tank", frequency_per_year=1e-5, immediate=0.1, immediate_harm_radius_m=120)
TANKER = leak(gi.clouds.Box(5000), "tanker", x=120, y=90, frequency_per_year=4e-5, period="night")

FOUR_DIRECTIONS = gi.Screening(directions=4)

ONCE_A_YEAR = ("x = 0", "x = 0\nfrequency_per_year = 1")
"""A change for `study_file`, after which its yearly figures are its probabilities."""


def screen_tank_and_tanker(site, **options):
    """Both releases in both weathers, in four directions."""
    return gi.screen(site, [TANK, TANKER], [DAY, NIGHT], FOUR_DIRECTIONS, **options)
