"""Each method called by its name, as `gridign estimate` does, against its formula or table."""

import math

import pytest
from pytest import approx

from gridign import published
from gridign.published.by_name import estimate

EXPECTED = {
    # The median of the fit, since log10(24) = 1.38021.
    "simmons area_m2=24": 0.5,
    # At A = A_f, eq. 2 gives P_f; urban land has 0.8 of the exponent.
    "riskat area_m2=540000 land=industrial weather=F2": 0.9,
    "riskat area_m2=540000 land=urban weather=F2": 1 - 0.1**0.8,
    # One source is expected. Eq. 4 gives q = 0.9 / e, and for a continuous source q = 0.
    "spencer-rew area_m2=1e4 time_s=60 mu_per_ha=1 p=0.5 a=0.2 lambda_per_min=2": 1 - math.exp(0.9 / math.e - 1),
    "spencer-rew area_m2=1e4 time_s=0 mu_per_ha=1 p=0.1 a=0 lambda_per_min=inf": 1 - 1 / math.e,
    "blything-reeves distance_m=30 reaches_source=false": 0.7 * (30 / 60) / 10,
    # Eq. 3, and its cap.
    "cox rate_kg_s=1": 0.017,
    "cox rate_kg_s=5000": 1,
    # A rate on an edge takes the higher band.
    "cox-table rate_kg_s=1 phase=gas": 0.07,
    "cox-table rate_kg_s=50 phase=liquid": 0.08,
    "hyram rate_kg_s=6.25 fuel=hydrogen": 0.23 + 0.12,
    "china-petrochemical rate_kg_s=1 phase=liquid": math.exp(-4.333 - 2.995),
    # A point of a curve; halfway, in logarithms, from (1, 0.0025) to (100, 0.25); and the flat start.
    "ukooa curve=5 rate_kg_s=3": 0.014,
    "ukooa curve=large-plant-gas rate_kg_s=10": math.sqrt(0.0025 * 0.25),
    "ukooa curve=5 rate_kg_s=0": 0.001,
    # On the line, and at its cap.
    "acton-baldwin pressure_barg=50 diameter_m=0.5": 0.0555 + 0.0137 * 50 * 0.5**2,
    "acton-baldwin pressure_barg=100 diameter_m=1": 0.81,
    # Both edges belong to the Purple Book's middle band.
    "purple-book substance=gas-reactive rate_kg_s=10": 0.5,
    "purple-book substance=gas-low mass_kg=10000": 0.04,
    "purple-book substance=category-4 mass_kg=1 hot_cause=true": 1,
    # T / AIT = 1, and no pressure to make static.
    "moosemiller temperature_c=300 autoignition_c=300 pressure_barg=0 mie_mj=1": 1 - 5000 * math.exp(-9.5),
    # A vehicle lights 0.4 of clouds in a minute, and has two minutes.
    "purple-book-source source=vehicle time_s=120 present=0.5": 0.5 * (1 - 0.6**2),
    "moosemiller-duration strength=0.3 time_s=0": 0.3**2,
    # Entries of ARAMIS's tables.
    "aramis-pool barriers=3 unit=process flash_point_c=21": 0.01,
    "aramis-delayed zone=parking-2-shifts period=night": 0.2,
    "aramis-delayed zone=storage protection=full": 0.1,
    "aramis-explosion obstruction=medium": 0.5,
    # Poor control doubles the greatest.
    "combined p_material=0.2 p_rate=0.07 p_source=0.3 control=poor": 2 * 0.3,
}


@pytest.mark.parametrize("arguments", EXPECTED)
def test_estimate_gives_the_published_value(cli, arguments):
    assert cli.json("estimate", *arguments.split())["p"] == approx(EXPECTED[arguments], rel=1e-4)


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("simons area_m2=1", "did you mean simmons"),
        ("cox rate_kgs=1", "did you mean rate_kg_s"),
        ("cox", "needs rate_kg_s"),
        ("cox rate_kg_s=-1", "rate_kg_s should be"),
        ("cox rate_kg_s=nan", "rate_kg_s should be"),
        ("cox rate_kg_s=1,5", "should be a number"),
        ("acton-baldwin pressure_barg=70 diameter_m=600", "diameter_m should be"),
        ("cox 50", "key=value"),
        ("ukooa curve=28 rate_kg_s=1", "unknown curve"),
    ],
)
def test_estimate_refuses_a_wrong_call_and_says_why(cli, arguments, said):
    cli("estimate", *arguments.split(), status=2)
    assert said in cli.err


def test_estimate_lists_every_method(cli):
    assert len(cli.json("estimate")["methods"]) == len(published.__all__)


@pytest.mark.parametrize(
    ("name", "given", "codes"),
    [
        ("cox", {"rate_kg_s": 5}, []),
        ("cox", {"rate_kg_s": 500}, ["method-extrapolated"]),
        ("china-petrochemical", {"rate_kg_s": 5000, "phase": "gas"}, ["method-extrapolated"]),
        ("riskat", {"area_m2": 1e6, "land": "rural", "weather": "D5"}, ["method-extrapolated"]),
        (
            "purple-book",
            {"substance": "category-1", "mass_kg": 1, "unit": "road-tanker"},
            ["transport-ignores-substance"],
        ),
    ],
)
def test_estimate_gives_a_code_beside_each_warning_s_text(name, given, codes):
    answer = estimate(name, given)
    assert answer["warning_codes"] == codes
    assert [type(text) for text in answer["warnings"]] == [str for _ in codes]
