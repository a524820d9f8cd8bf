"""The description of each kind of result."""

import pytest
import xarray as xr
from each_kind import kind_name, result_of_kind

import gridign as gi
from gridign.results import kinds

each_kind = pytest.mark.parametrize("kind", kinds.KINDS, ids=kind_name)


def test_every_kind_is_listed():
    defined = {value for value in vars(kinds).values() if isinstance(value, kinds.Kind)}
    assert defined == set(kinds.KINDS)


@each_kind
def test_a_result_is_known_for_its_kind(kind):
    assert kinds.kind_of(result_of_kind(kind)) is kind


@each_kind
def test_the_rows_of_a_csv_file_lie_along_a_real_dimension(kind):
    result = result_of_kind(kind)
    assert kind.csv_dimension_in(result) in (None, *result.dims)


def test_no_two_analyses_share_a_file_name():
    stems = [kind.file_stem for kind in kinds.KINDS if kind.is_saved and kind is not kinds.SCREENING]
    assert len(set(stems)) == len(stems)


@pytest.mark.parametrize("attrs", [{}, {"content": "rainfall"}, {"content": [1, 2]}])
def test_another_dataset_is_refused(attrs):
    with pytest.raises(gi.InputError, match="not a gridign result"):
        kinds.kind_of(xr.Dataset(attrs=attrs))


def test_a_result_of_the_right_kind_is_told_what_it_lacks():
    cut_down = result_of_kind(kinds.RUN).drop_vars("fire_map")
    with pytest.raises(gi.InputError, match="needs the result of a run that has fire_map"):
        kinds.require(cut_down, [kinds.RUN], "p_delayed", "fire_map")
