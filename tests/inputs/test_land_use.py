"""What a land use inherits, and what it remembers having been given."""

import copy
import json
import pickle
from dataclasses import asdict, dataclass, field, replace

import pytest
from helpers import ALWAYS, WEST, disc

import gridign as gi
from gridign.base.checked import stated
from gridign.study.file import schema

FLAMES = gi.Scattered("flames", mu_per_ha=1, **ALWAYS)
STOVES = gi.Scattered("stoves", mu_per_ha=2, **ALWAYS)
TORCHES = gi.Scattered("torches", mu_per_ha=3, **ALWAYS)
TOWN = gi.LandUse("town", [FLAMES], people_per_ha=50, obstruction="medium")
FARM = gi.LandUse("farm", [STOVES], people_per_ha=1, obstruction="low")
SUBURB = gi.LandUse("suburb", extends=TOWN)


def test_inherited_sources_come_before_its_own():
    assert gi.LandUse("plot", [TORCHES], extends=TOWN).sources == (FLAMES, TORCHES)


def test_a_source_of_the_same_name_takes_the_place_of_the_inherited_one():
    denser = gi.Scattered("Flames", mu_per_ha=9, **ALWAYS)
    assert gi.LandUse("plot", [denser], extends=TOWN).sources == (denser,)


def test_a_trait_that_is_not_given_is_inherited():
    assert SUBURB.people_per_ha == 50


def test_a_name_that_is_extended_reads_as_the_land_use():
    assert gi.LandUse("plot", extends="urban").extends.name == "urban"


def test_replacing_extends_drops_the_old_inheritance():
    assert replace(SUBURB, extends=FARM) == gi.LandUse("suburb", extends=FARM)


def test_replacing_extends_with_none_inherits_nothing():
    assert replace(SUBURB, extends=None) == gi.LandUse("suburb")


def test_replacing_extends_gives_the_result_of_the_new_base():
    def p_delayed(use):
        leak = gi.Release("leak", x=0, y=0, cloud=disc(100, 60))
        return float(gi.simulate(gi.Site(background=use), leak, WEST).p_delayed)

    moved = replace(gi.LandUse("plot", extends="urban"), extends="rural")
    assert p_delayed(moved) == p_delayed("rural")


def test_inheritance_is_still_known_after_other_replacements():
    renamed = replace(replace(SUBURB, name="plot"), sources=[TORCHES])
    assert replace(renamed, extends=FARM).sources == (STOVES, TORCHES)


def test_a_trait_replaced_with_none_is_inherited_again():
    crowded = replace(SUBURB, people_per_ha=200)
    assert replace(crowded, people_per_ha=None).people_per_ha == 50


def test_a_trait_given_as_equal_to_the_inherited_one_is_its_own():
    plot = gi.LandUse("plot", extends=TOWN, people_per_ha=50)
    assert replace(plot, extends=FARM).people_per_ha == 50


@pytest.mark.parametrize("key", ["people_per_ha", "obstruction"])
def test_a_trait_replaced_with_the_very_value_that_it_inherits_is_its_own(key):
    inherited = getattr(SUBURB, key)
    pinned = replace(SUBURB, **{key: inherited})
    assert getattr(replace(pinned, extends=FARM), key) == inherited


def test_inherited_sources_can_be_kept_while_extends_is_replaced():
    assert replace(SUBURB, sources=SUBURB.sources, extends=FARM).sources == (STOVES, FLAMES)


def test_inherited_sources_that_are_added_to_become_its_own():
    extended = replace(SUBURB, sources=[*SUBURB.sources, TORCHES])
    assert replace(extended, extends=None).sources == (FLAMES, TORCHES)


def test_sources_that_another_inherited_count_as_given():
    assert replace(gi.LandUse("plot", SUBURB.sources), extends=FARM).sources == (STOVES, FLAMES)


def test_a_trait_that_another_inherited_counts_as_given():
    assert gi.LandUse("plot", people_per_ha=SUBURB.people_per_ha, extends=FARM).people_per_ha == 50


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, lambda use: pickle.loads(pickle.dumps(use))])
def test_a_copy_remembers_what_was_inherited(duplicate):
    assert replace(duplicate(SUBURB), extends=FARM) == gi.LandUse("suburb", extends=FARM)


@pytest.mark.skipif(not hasattr(copy, "replace"), reason="copy.replace came with Python 3.13")
def test_copy_replace_drops_the_old_inheritance_too():
    assert copy.replace(SUBURB, extends=FARM) == gi.LandUse("suburb", extends=FARM)


def test_land_uses_that_read_the_same_are_one_in_a_set():
    assert len({SUBURB, gi.LandUse("suburb", [FLAMES], extends=TOWN, people_per_ha=50)}) == 1


def test_the_stated_keys_are_the_resolved_ones():
    expected = {"name": "suburb", "extends": TOWN, "sources": (FLAMES,), "people_per_ha": 50, "obstruction": "medium"}
    assert stated(SUBURB) == expected


@pytest.mark.parametrize("show", [repr, asdict, lambda _: json.dumps(schema())])
def test_what_is_remembered_does_not_show(show):
    assert "_given" not in str(show(SUBURB))


def test_people_may_differ_by_day_and_night():
    use = gi.LandUse("plot", people_per_ha={"day": 2, "night": 0.5})
    assert [use.people("day"), use.people("night")] == [2, 0.5]


def test_shelter_saves_those_indoors_whom_the_fire_spares():
    use = gi.LandUse("plot", indoor_share=0.8, indoor_lethality=0.25)
    assert use.lethality == pytest.approx(0.2 + 0.8 * 0.25)


@pytest.mark.parametrize("name", ["surveyed", " Skip"])
def test_a_reserved_word_cannot_be_a_name(name):
    with pytest.raises(gi.InputError, match="reserved word"):
        gi.LandUse(name)


def test_replace_on_a_dataclass_subclass_equals_building_it_afresh():
    @dataclass(frozen=True)
    class Owned(gi.LandUse):
        owner: str = field(default="", kw_only=True)

    moved = replace(Owned("plot", extends=TOWN, owner="depot"), extends=FARM, obstruction="medium")
    assert moved == Owned("plot", extends=FARM, obstruction="medium", owner="depot")


def test_a_land_use_may_do_without_a_source_that_it_would_inherit():
    quiet = gi.LandUse("quiet", extends="car-park", without=["Smoking"])
    assert [source.name for source in quiet.sources] == ["rush-hour cars", "other cars"]


@pytest.mark.parametrize(("extends", "said"), [("car-park", "did you mean smoking"), (None, "needs extends")])
def test_it_cannot_do_without_what_it_would_not_inherit(extends, said):
    with pytest.raises(gi.InputError, match=said):
        gi.LandUse("quiet", extends=extends, without=["smokin"])
