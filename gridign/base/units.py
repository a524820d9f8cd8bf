"""Conversions between units."""

M2_PER_HA = 1e4
M_PER_KM = 1e3
S_PER_MIN = 60
S_PER_H = 3600
M_PER_FOOT = 0.3048
M_PER_MM = 1e-3
PA_PER_BAR = 1e5
