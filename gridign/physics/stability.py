"""The Pasquill class of an hour, from the wind, the cloud and the sun: Turner's method, as the US EPA gives it."""

import numpy as np

from gridign.base.arrays import Bools, Floats, Ints

CLASSES = "ABCDEF"
KNOT_M_S = 1852 / 3600  # a nautical mile is 1852 m

_TILT_DEG = 23.44
_DAY_OF_SPRING_EQUINOX = 81
_DEG_PER_H = 15
_HOUR = np.timedelta64(1, "h")

_OVERCAST_TENTHS = 10
_LOW_CEILING_M = 2134  # 7,000 ft
_MIDDLE_CEILING_M = 4877  # 16,000 ft
UNKNOWN_CEILING_M = 1000.0
"""Not Turner's, who needs the ceiling. It makes an overcast hour class D."""
_SUN_STEPS_DEG = (15, 35, 60)

_HIGHEST_INDEX = 4
_CLASSES_FROM_KNOTS = {
    # From each speed up to the next: the class at a net radiation index of 4, 3, 2, 1, 0, -1 and -2.
    0: "AABCDFF",
    2: "ABBCDFF",
    4: "ABCDDEF",
    6: "BBCDDEF",
    7: "BBCDDDE",
    8: "BCCDDDE",
    10: "CCDDDDE",
    11: "CCDDDDD",
    12: "CDDDDDD",
}


def sun_height_deg(utc: np.ndarray, lon: float, lat: float) -> Floats:
    """The sun's angle above the horizon at each datetime64. The equation of time, up to 16 minutes, is left out."""
    date = utc.astype("datetime64[D]")
    day_of_year = (date - utc.astype("datetime64[Y]")).astype(int) + 1
    utc_h = (utc - date) / _HOUR

    declination = np.radians(_TILT_DEG * np.sin(2 * np.pi * (day_of_year - _DAY_OF_SPRING_EQUINOX) / 365))
    hour_angle = np.radians(_DEG_PER_H * (utc_h - 12) + lon)
    latitude = np.radians(lat)
    sine = np.sin(latitude) * np.sin(declination) + np.cos(latitude) * np.cos(declination) * np.cos(hour_angle)
    return np.degrees(np.arcsin(sine.clip(-1, 1)))


def is_night(utc: np.ndarray, lon: float, lat: float) -> Bools:
    """Turner's night, from an hour before sunset to an hour after sunrise."""
    return (sun_height_deg(utc - _HOUR, lon, lat) < 0) | (sun_height_deg(utc + _HOUR, lon, lat) < 0)


def net_radiation_index(sun_deg: Floats, night: Bools, cloud_tenths: Floats, ceiling_m: Floats) -> Ints:
    """From 4, in strong sun, to -2, on a clear night. A ceiling that is not known is NaN."""
    ceiling_m = np.nan_to_num(ceiling_m, nan=UNKNOWN_CEILING_M)
    is_overcast = cloud_tenths >= _OVERCAST_TENTHS
    is_low = ceiling_m < _LOW_CEILING_M

    insolation = 1 + np.sum([sun_deg > step_deg for step_deg in _SUN_STEPS_DEG], axis=0)
    shading = np.sum([is_low, ceiling_m < _MIDDLE_CEILING_M, is_overcast], axis=0)
    by_day = np.where(cloud_tenths > 5, np.maximum(insolation - shading, 1), insolation)
    by_night = np.where(cloud_tenths <= 4, -2, -1)
    return np.select([is_overcast & is_low, night], [0, by_night], by_day)


def pasquill_class(wind_m_s: Floats, radiation_index: Ints) -> Ints:
    """The class of each hour, as its place in CLASSES."""
    whole_knots = np.floor(wind_m_s / KNOT_M_S + 0.5)
    row = np.searchsorted(list(_CLASSES_FROM_KNOTS), whole_knots, side="right") - 1
    table = np.array([[CLASSES.index(letter) for letter in letters] for letters in _CLASSES_FROM_KNOTS.values()])
    return table[row, _HIGHEST_INDEX - radiation_index]
