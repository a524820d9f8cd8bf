"""The equations as functions, the identity behind the recurrence, and the manual's case by hand."""

import math

import numpy as np
import pytest
import shapely
from helpers import ROOT, disc, run
from pytest import approx
from scipy.integrate import quad

import gridign as gi
from gridign.ignition import equations

P, A, LAMBDA_PER_S = np.array([[0.3], [0.2], [0.01]])


def test_eq_4():
    assert np.exp(equations.log_survival(P, A, LAMBDA_PER_S, 100.0)) == approx(0.94 * math.exp(-0.3))


def test_eq_5():
    assert equations.duty_cycle(0.5, on_s=20, off_s=100) == approx((0.5, 1 / 6, 1 / 120))


def test_eq_5_for_a_source_that_is_never_idle():
    assert equations.duty_cycle(0.5, on_s=20, off_s=0) == (0.5, 1, math.inf)


def test_eq_7_is_eq_4_summed_over_the_poisson_law_of_eq_6():
    mean, q = 2.5, 0.6
    unlit = sum(math.exp(-mean) * mean**n / math.factorial(n) * q**n for n in range(60))
    assert equations.cell_hazard(mean, math.log(q)) == approx(-math.log(unlit))


def test_eqs_8_and_9_are_a_product_over_types_and_steps():
    q_by_type_and_step = np.array([[0.9, 0.8], [0.5, 1.0]])
    assert equations.ignition_probability(-np.log(q_by_type_and_step)) == approx([1 - 0.45, 1 - 0.36])


def test_the_split_of_eq_4_adds_up_to_it_again():
    log_q_at_contact, (k,), (initial_rate,) = equations.split_eq_4(P, A, LAMBDA_PER_S)
    after_contact, _ = quad(lambda tau_s: initial_rate * math.exp(-k * tau_s), 0, 100)
    assert -np.expm1(log_q_at_contact) + after_contact == approx(1 - 0.94 * math.exp(-0.3))


class TestTheCaseWorkedByHand:
    """As docs/model.md has it: a yard of two 50 m cells, under a cloud for 120 s."""

    PUMPS = gi.Scattered("pumps", mu_per_ha=4, p=0.3, on_s=60, off_s=240)
    FLAMES = gi.Scattered("flames", mu_per_ha=0.4, p=1, on_s=60, off_s=0)

    @pytest.fixture(scope="class")
    @classmethod
    def result(cls):
        west = gi.LandUse("west", [cls.PUMPS])
        east = gi.LandUse("east", [cls.PUMPS, cls.FLAMES])
        cells = [(shapely.box(-50, 0, 0, 50), west), (shapely.box(0, 0, 50, 50), east)]
        return run(gi.Site(cells, background="none", cell_m=50), disc(radius=100, seconds=120))

    def test_the_product_gives_the_same(self, result):
        q = (1 - 0.2 * 0.3) * math.exp(-0.3 * 120 / 300)
        assert result.p_delayed == approx(1 - math.exp(-(1 - q)) ** 2 * math.exp(-0.1), rel=1e-9)

    def test_the_manual_prints_that_number(self, result):
        assert f"P = 1 − Q = **{float(result.p_delayed):.4f}**" in (ROOT / "docs/model.md").read_text(encoding="utf-8")
