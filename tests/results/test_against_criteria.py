"""Where a screening lies against criteria: the figures, the sentences and the FN chart."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
import shapely
from helpers import WEST, disc, leak, lit, study_file, use
from matplotlib.figure import Figure

import gridign as gi
from gridign.report.presentation import conclusion_of
from gridign.results.report_keys import report_attributes

FENCE = shapely.box(-200, -200, 0, 200)
"""The western half of every disc is on site."""


def screened(people=60, per_year=1e-5, boundary=FENCE, **keys):
    """A fire of 100 m radius that is certain, with `people` in it."""
    site = gi.Site(
        background=use(mu=0, people_per_ha=people and people / math.pi),
        boundary=boundary,
        cell_m=2,
        receptors=[gi.Receptor("Office", x=-50, y=0), gi.Receptor("School", x=50, y=0), gi.Receptor("Far", x=500, y=0)],
        **keys,
    )
    fire = leak(disc(), frequency_per_year=per_year, immediate=1, immediate_harm_radius_m=100)
    return gi.screen(site, [fire], [WEST])


@pytest.fixture(scope="module")
def sixty():
    """F is 1e-5 a year up to N = 60 in all, and up to 30 on each side of the fence."""
    return screened(people=60.1, populated_areas={"Village": shapely.box(0, 0, 50, 50)})


def against(screening, **keys):
    return gi.against_criteria(screening, [gi.Criterion("own", **keys)])["own"]


def concluded(screening, *criteria):
    return " ".join(conclusion_of(screening.assign_attrs(report_attributes(gi.Report(criteria=criteria)))))


def test_the_public_s_curve_against_the_dutch_line(sixty):
    found = gi.against_criteria(sixty, ["netherlands"])["Dutch guide value"]
    assert found["above"]
    assert found["deaths"] == 30
    assert found["ratio"] == pytest.approx(1e-5 / (1e-3 / 30**2))
    # At N = 10 the curve is on the line, which is not above it.
    assert found["deaths_above"] == [[11, 30]]


def test_everyone_s_curve_against_the_uk_point_and_line(sixty):
    found = gi.against_criteria(sixty, ["uk"])
    assert found["UK R2P2 point"]["ratio"] == pytest.approx(1e-5 / 2e-4)
    assert found["UK customary line"]["ratio"] == pytest.approx(1e-5 / (0.01 / 60))
    assert found["UK customary line"]["above"] is False


def test_a_line_is_compared_only_as_far_as_it_goes(sixty):
    found = against(sixty, fn=[(1, 1e-4), (20.5, 1e-6)])
    assert (found["deaths"], found["ratio"]) == (20.5, pytest.approx(10))


def test_a_line_that_starts_past_the_worst_fire_is_not_reached(sixty):
    assert against(sixty, fn=[(100, 1e-9)], slope=-1)["ratio"] == 0


@pytest.mark.parametrize(
    ("people", "hectares", "receptors"),
    [("all", math.pi, {"Office", "School"}), ("onsite", math.pi / 2, {"Office"}), ("offsite", math.pi / 2, {"School"})],
)
def test_a_level_is_compared_on_its_own_side_of_the_boundary(sixty, people, hectares, receptors):
    found = against(sixty, individual_risk=5e-6, people=people)
    assert found["ratio"] == pytest.approx(2)
    assert found["area_above_m2"] == pytest.approx(1e4 * hectares, rel=0.01)
    assert set(found["receptors_above"]) == receptors


def test_a_fire_that_stays_on_site_leaves_the_public_below_every_line():
    found = gi.against_criteria(screened(per_year=1e-2, boundary=shapely.box(-200, -200, 200, 200)), ["netherlands"])
    assert [each["ratio"] for each in found.values()] == [0, 0]


@pytest.mark.parametrize(
    ("keys", "unknown", "reason"),
    [
        ({"per_year": None}, 5, "a release has no frequency"),
        ({"people": None}, 2, "no population is given"),
        ({"boundary": None}, 1, "the site has no boundary"),
    ],
)
def test_what_is_unknown_is_not_called_below(keys, unknown, reason):
    screening = screened(**keys)
    assert [each["above"] for each in gi.against_criteria(screening, ["uk"]).values()].count(None) == unknown
    assert f"since {reason}." in concluded(screening, "uk")


@pytest.mark.parametrize(
    "sentence",
    [
        "The FN curve for the public lies above 'Dutch guide value' for N = 11 to 30, and is furthest above at N = 30, "
        "at 9.00 times the line.",
        "The FN curve for everyone lies below 'UK R2P2 point': at N = 50, F is 1.00e-05 a year, or 0.0500 times",
        "lies below 'UK customary line' throughout, and is nearest at N = 60",
        "off site is 1.00e-05 a year. It is below 'UK upper limit for the public' (1.00e-04).",
        "ha and at 'School'.",
        "The receptor at most risk is 'Office', at 1.00e-05 a year, from 'leak' (100%).",
        f"'Village', with {1e-5 * 60.1 / math.pi / 4:.2e} a year",
        "no legal verdict",
    ],
)
def test_the_conclusion_says_where_the_risk_lies(sixty, sentence):
    assert sentence in concluded(sixty, "uk", "netherlands")


def test_a_narrow_margin_is_called_one(sixty):
    assert "It is just below 'own'" in concluded(sixty, gi.Criterion("own", individual_risk=1.02e-5))


def test_without_criteria_none_is_spoken_of(sixty):
    assert "criteria" not in gi.summary(sixty)
    assert "verdict" not in concluded(sixty)


def test_a_run_is_not_compared():
    run = gi.simulate(gi.Site(background=use(people_per_ha=1)), leak(disc()), WEST)
    for compare in (gi.against_criteria, gi.plot.fn_curve):
        with pytest.raises(gi.InputError, match="the result of a screening"):
            compare(run, criteria=["uk"])


def test_the_chart_draws_each_line_and_makes_room_for_it(sixty):
    far = gi.Criterion("far", fn=[(1000, 1e-12)])
    ax = gi.plot.fn_curve(sixty, Figure().add_subplot(), criteria=["uk", "netherlands", far])
    lines = {line.get_label(): line.get_xydata() for line in ax.lines}
    deaths, per_year = lines["Dutch guide value (the public)"].T
    assert deaths[0] == 10
    assert per_year * deaths**2 == pytest.approx(1e-3)
    assert lines["UK R2P2 point (everyone)"][0] == pytest.approx([50, 2e-4])
    bottom, top = ax.get_ylim()
    assert ax.get_xlim()[1] > 1000
    assert bottom < 1e-12 < 1e-2 < top


def test_the_curve_is_steps_that_fall_off_the_chart_after_the_worst_fire(sixty):
    ax = gi.plot.fn_curve(sixty, Figure().add_subplot())
    everyone = ax.lines[0]
    assert everyone.get_drawstyle() == "steps-pre"
    assert everyone.get_xdata()[-1] == everyone.get_xdata()[-2] == 61
    assert everyone.get_ydata()[-1] <= ax.get_ylim()[0]


def test_the_map_has_a_contour_at_each_criterion_and_names_the_receptors_in_view(sixty):
    criteria = ["uk", "netherlands", gi.Criterion("Target", individual_risk=3e-7)]
    ax = gi.plot.individual_risk(sixty, Figure().add_subplot(), criteria=criteria)
    (target,) = (line for line in ax.lines if line.get_label().startswith("Target"))
    assert np.hypot(*target.get_xydata().T) == pytest.approx(100, abs=3)
    legend = [" ".join(text.get_text().split()) for text in ax.get_legend().get_texts()]
    assert [label for label in legend if "10⁻⁶" in label] == [
        "UK broadly acceptable level Dutch limit at vulnerable buildings 10⁻⁶ a year"
    ]
    assert not any("upper limit" in label for label in legend)
    assert {"receptor", "populated area"} <= set(legend)
    assert {text.get_text() for text in ax.texts} & {"Office", "School", "Far"} == {"Office", "School"}


def test_a_study_s_criteria_and_receptors_reach_every_output(here, cli):
    more = """
        [[receptor]]
        name = "School <b>"
        x = 60
        y = 0
        [report]
        criteria = ["netherlands", { name = "Ours", fn = [[1, 1e-3]], slope = -1, citation = "Standard 7" }]
        """
    with_people = ("[land_use.yard]", "[land_use.yard]\npeople_per_ha = 10")
    study = study_file(("x = 0", "x = 0\nfrequency_per_year = 1e-4"), with_people, more=more)
    assert "The FN curve against the criteria" in cli("screen", str(study), "-o", "out")

    per_year = 1e-4 * lit(0.2 * math.pi)
    saved = gi.summary(gi.load_result("out/result.nc"))["criteria"]
    assert saved["Ours"]["ratio"] == pytest.approx(per_year / (1e-3 / 31), rel=0.002)
    page = Path("out/report.html").read_text(encoding="utf-8")
    assert "Ours: Standard 7." in page
    assert "School &lt;b&gt;" in page
    assert "School <b>" not in page
    contours = json.loads(Path("out/individual_risk.geojson").read_text(encoding="utf-8"))["features"]
    named = {each["properties"].get("criteria"): each["properties"]["per_year"] for each in contours}
    assert named["Dutch limit at vulnerable buildings"] == 1e-6
    _, row = Path("out/receptors.csv").read_text(encoding="utf-8").splitlines()
    name, release, risk = row.split(",")
    assert (name, release, float(risk)) == ("School <b>", "leak", pytest.approx(per_year, rel=0.002))
