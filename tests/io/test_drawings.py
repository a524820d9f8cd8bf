"""DXF plot plans."""

import math

import ezdxf
import pytest
import shapely
from helpers import hazard_of, warned
from map_files import M2_PER_HA, caution_codes, run_in_metres
from pytest import approx

import gridign as gi


@pytest.fixture
def plan(here):
    """Four areas on one layer, each drawn in its own way, among things that are no land."""
    document = ezdxf.new("R2013")
    space = document.modelspace()
    on_layer = {"layer": "Tankåé"}

    space.add_circle((0, 0), 30, on_layer)

    square = [(50, 0), (70, 0), (70, 20), (50, 20)]  # both outlined and hatched
    space.add_lwpolyline([*square, square[0]], dxfattribs=on_layer)
    space.add_hatch(dxfattribs=on_layer).paths.add_polyline_path(square)

    space.add_line((0, 100), (40, 100), on_layer)  # a triangle of loose lines
    space.add_line((40, 100), (0, 150), on_layer)
    space.add_line((0, 150), (0, 100), on_layer)

    document.blocks.new("shed").add_lwpolyline([(0, 0), (10, 0), (10, 10), (0, 10)], close=True)
    space.add_blockref("shed", (-100, 0), on_layer | {"xscale": 2})

    space.add_text("label", dxfattribs={"layer": "notes"})
    document.layers.add("old").freeze()
    space.add_circle((0, -100), 9, {"layer": "old"})
    document.paperspace().add_circle((0, 0), 200, on_layer)

    document.saveas("plan.dxf")
    return "plan.dxf"


def run_over_tanks(plan):
    return run_in_metres(gi.Map(plan, class_field="Layer", classes={"tankÅé": "works"}, metres_per_unit=1))


def test_outlines_hatches_loose_lines_and_blocks_are_each_counted_once(plan):
    areas_m2 = {"circle": math.pi * 30**2, "square": 20 * 20, "triangle": 40 * 50 / 2, "shed": 20 * 10}
    assert hazard_of(run_over_tanks(plan)) * M2_PER_HA == approx(sum(areas_m2.values()), rel=1e-3)


def test_a_frozen_layer_is_left_out_with_a_warning(plan):
    assert warned(run_over_tanks(plan), "frozen layer old")
    assert caution_codes(plan, metres_per_unit=1) == ["drawing-parts-left-out"]


def test_a_drawing_with_no_scale_is_refused_with_its_extent(plan):
    with pytest.raises(gi.InputError, match="needs metres_per_unit. It spans x -100 to 70"):
        run_in_metres(gi.Map(plan, class_field="Layer"))


def test_a_hatch_keeps_a_hole_that_is_also_outlined(here):
    document = ezdxf.new()
    hatch = document.modelspace().add_hatch(dxfattribs={"layer": "works"})
    for box in (shapely.box(0, 0, 50, 50), shapely.box(10, 10, 30, 30)):
        hatch.paths.add_polyline_path(box.exterior.coords)
        document.modelspace().add_lwpolyline(box.exterior.coords, dxfattribs={"layer": "works"})
    document.saveas("plan.dxf")
    result = run_in_metres(gi.Map("plan.dxf", class_field="Layer", metres_per_unit=1))
    assert hazard_of(result) == approx((50**2 - 20**2) / M2_PER_HA)
