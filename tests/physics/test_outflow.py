"""A release over time, against closed forms; and a pipeline against a solver of one-dimensional gas dynamics."""

import math

import numpy as np
from pytest import approx

from gridign.physics.outflow import Outflow, blowdown
from gridign.physics.pipeline import PipeEnd


def test_a_steady_rate_stands_for_itself():
    assert Outflow.steady(7.0, 600).steady_rate() == (7, 600)


def test_a_store_that_empties_has_the_mean_rate_of_its_first_fifth():
    """That fifth takes -ln(0.8) M / m0."""
    steady = Outflow.decaying([blowdown(10, 100)], 1800).steady_rate()
    assert steady.rate_kg_s == approx(10 * 0.2 / -math.log(0.8), rel=1e-5)
    assert steady.mass_kg == approx(100)


def test_a_rising_rate_has_the_mean_rate_of_its_last_fifth():
    time_s = np.linspace(0, 100, 1001)
    assert Outflow(time_s, time_s**2).steady_rate().rate_kg_s == approx(2000 / (100 - math.sqrt(8000)), rel=1e-4)


def test_the_time_after_it_has_run_dry_does_not_count():
    outflow = Outflow(np.array([0, 8, 9, 1800.0]), np.array([0, 8, 10, 10.0]))
    assert outflow.steady_rate() == approx((2, 5))


def test_an_isolated_store_still_loses_what_is_between_the_valves():
    outflow = Outflow.decaying([blowdown(1, 1000)], 1800).isolated(120, between_valves_kg=50)
    assert outflow.total_kg == approx(1000 * -math.expm1(-0.12) + 50, rel=1e-5)


def test_isolation_never_lengthens_a_release():
    assert Outflow.steady(1, 100).isolated(90, between_valves_kg=50).end_s == 100


def test_a_pipeline_starts_choked_and_loses_what_it_holds():
    decays = PipeEnd(bore_m=0.3, length_m=3000).decays(480, density_kg_m3=26.8, sound_m_s=442, gamma=1.31)
    assert sum(decay.first_rate_kg_s for decay in decays) == approx(480)
    assert Outflow.decaying(decays, 1e4).total_kg == approx(26.8 * math.pi * 0.15**2 * 3000)


def test_a_pipeline_agrees_with_gas_dynamics():
    """Ideal methane at 40 bar. The solver had f = 0.01295, and had lost 3,935 kg after 59 s."""
    end = PipeEnd(bore_m=0.3, length_m=3000)
    choked_kg_s = math.pi * 0.15**2 * 26.785 * 442.3 * (2 / 2.31) ** (2.31 / 0.62)
    decays = end.decays(choked_kg_s, density_kg_m3=26.785, sound_m_s=442.3, gamma=1.31)
    assert end.friction == approx(0.01295, rel=1e-3)
    assert Outflow.decaying(decays, 59).total_kg == approx(3935, rel=0.1)
