"""Every method names an argument of the wrong type."""

import numpy as np
import pytest

import gridign as gi
from gridign import published
from gridign.published.by_name import keys

SOUND_CALLS = {
    "acton_baldwin": {"pressure_barg": 70, "diameter_m": 0.6},
    "aramis_delayed": {"zone": "process"},
    "aramis_explosion": {"obstruction": "low"},
    "aramis_pool": {"barriers": 1, "unit": "process"},
    "blything_reeves": {"distance_m": 30, "reaches_source": True},
    "china_petrochemical": {"rate_kg_s": 1, "phase": "gas"},
    "combined": {"p_material": 0.1, "p_rate": 0.1, "p_source": 0.1, "control": "poor"},
    "cox": {"rate_kg_s": 1},
    "cox_table": {"rate_kg_s": 1, "phase": "gas"},
    "hyram": {"rate_kg_s": 1, "fuel": "methane"},
    "lightning": {"radius_m": 10},
    "moosemiller": {"temperature_c": 20, "autoignition_c": 450, "pressure_barg": 8, "mie_mj": 0.25},
    "moosemiller_duration": {"strength": 0.3, "time_s": 60},
    "pesce": {
        "overall": 0.1,
        "group": "IIA",
        "temperature_c": 20,
        "autoignition_c": 450,
        "pressure_barg": 8,
        "strength": "weak",
    },
    "pipeline_records": {},
    "purple_book": {"substance": "gas-low", "rate_kg_s": 1},
    "purple_book_source": {"time_s": 60, "source": "vehicle"},
    "riskat": {"area_m2": 100, "land": "urban", "weather": "D5"},
    "simmons": {"area_m2": 100},
    "spencer_rew": {"area_m2": 100, "time_s": 60, "mu_per_ha": 1, "p": 0.5, "a": 0.5, "lambda_per_min": 1},
    "ukooa": {"rate_kg_s": 1, "curve": 5},
}
RAGGED = [[1, 1], [1]]


def defaults(name):
    return keys(name.replace("_", "-"))


def assert_refused(name, key, wrong):
    with pytest.raises(gi.InputError, match=rf"\b{key}\b"):
        getattr(published, name)(**SOUND_CALLS[name] | {key: wrong})


@pytest.mark.parametrize("name", published.__all__)
def test_a_ragged_list_is_refused_by_name(name):
    for key in defaults(name):
        assert_refused(name, key, RAGGED)


@pytest.mark.parametrize("name", published.__all__)
def test_none_is_refused_by_name_unless_it_is_the_default(name):
    for key, default in defaults(name).items():
        if default is not None:
            assert_refused(name, key, None)


@pytest.mark.parametrize("name", published.__all__)
def test_a_number_for_a_name_or_text_for_anything_else_is_refused_by_name(name):
    for key, sound in SOUND_CALLS[name].items():
        assert_refused(name, key, 1.5 if isinstance(sound, str) else "many")


def test_arrays_that_do_not_fit_together_are_named():
    with pytest.raises(gi.InputError, match=r"strength is \(2,\), time_s is \(3,\)"):
        published.moosemiller_duration([0.1, 0.2], [10, 20, 30])


def test_numpy_s_values_pass_for_python_s():
    assert published.ukooa(np.float32(3), np.int64(5)) == published.ukooa(3, 5)
    assert published.cox_table(np.int8(1), np.str_("gas"), np.True_) == published.cox_table(1, "gas", True)
