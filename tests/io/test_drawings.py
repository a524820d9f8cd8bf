"""DXF plot plans."""

import math
from pathlib import Path

import ezdxf
import pytest
import shapely
from ezdxf.lldxf import const
from ezdxf.xclip import XClip
from helpers import hazard_of, warned, write
from map_files import M2_PER_HA, caution_codes, run_in_metres
from pytest import approx

import gridign as gi
from gridign.base.plane import Plane
from gridign.io.layers import Layer, Selection, opened, read_area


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


def square(half_side, x=0):
    return shapely.box(x - half_side, -half_side, x + half_side, half_side).exterior.coords[:-1]


def shapes_of(document, **limits):
    """The layers, shapes and warnings that are read from a document."""
    document.saveas("plan.dxf")
    with opened(Layer("plan.dxf"), None, gi.Limits(**limits)) as reader:
        features = reader.read(None, ["Layer"])
    return features.fields["Layer"], features.geometry, " ".join(caution.text for caution in features.cautions)


def area_of(document):
    document.saveas("plan.dxf")
    return read_area(Selection("plan.dxf", metres_per_unit=1), Plane(), gi.Limits()).area


@pytest.mark.parametrize("add", ["add_polyline2d", "add_polyline3d"])
def test_a_smoothed_polyline_is_its_curve_and_not_its_control_frame(add, here):
    document = ezdxf.new()
    polyline = getattr(document.modelspace(), add)([], close=True)
    polyline.append_vertices(square(50), dxfattribs={"flags": const.VTX_SPLINE_FRAME_CONTROL_POINT})
    polyline.append_vertices(square(20), dxfattribs={"flags": const.VTX_SPLINE_VERTEX_CREATED})
    assert area_of(document) == approx(40**2)


def test_a_closed_spline_is_its_curve(here):
    """A uniform quadratic B-spline cuts each corner of its frame by a parabola, which keeps 2/3 of the corner."""
    document = ezdxf.new()
    document.modelspace().add_spline().set_closed([(x, y, 0) for x, y in square(50)], degree=2)
    inner_diamond = 100**2 / 2
    assert area_of(document) == approx(inner_diamond * (1 + 2 / 3), rel=1e-3)


def test_a_closed_spline_through_points_is_closed(here):
    document = ezdxf.new()
    on_circle = shapely.Point(0, 0).buffer(50, quad_segs=6).exterior.coords[:-1]
    document.modelspace().add_spline(on_circle).closed = True
    assert area_of(document) == approx(math.pi * 50**2, rel=1e-3)


@pytest.mark.parametrize(
    ("style", "expected_m2"),
    [
        (const.HATCH_STYLE_NESTED, 100**2 - 60**2 + 20**2),
        (const.HATCH_STYLE_OUTERMOST, 100**2 - 60**2),
        (const.HATCH_STYLE_IGNORE, 100**2),
    ],
)
def test_a_hatch_s_style_says_which_islands_count_and_a_label_is_never_one(style, expected_m2, here):
    document = ezdxf.new()
    hatch = document.modelspace().add_hatch()
    hatch.dxf.hatch_style = style
    for half_side in (10, 50, 30):
        hatch.paths.add_polyline_path(square(half_side))
    hatch.paths.add_polyline_path(square(4, x=40), flags=const.BOUNDARY_PATH_TEXTBOX)
    assert area_of(document) == approx(expected_m2)


def test_a_filled_polygon_lies_at_its_offset(here):
    document = ezdxf.new()
    document.modelspace().add_mpolygon(dxfattribs={"offset_vector": (100, 0)}).paths.add_polyline_path(square(5))
    _, [shape], _ = shapes_of(document)
    assert shape.bounds == approx((95, -5, 105, 5))


def with_yard(filled=False):
    """A drawing that has a block of a square, 100 a side."""
    document = ezdxf.new()
    yard = document.blocks.new("yard")
    if filled:
        yard.add_hatch().paths.add_polyline_path(square(50))
    else:
        yard.add_lwpolyline(square(50), close=True)
    return document


@pytest.mark.parametrize("filled", [False, True])
def test_a_clipped_block_is_what_shows_of_it(filled, here):
    document = with_yard(filled)
    insert = document.modelspace().add_blockref("yard", (500, 0), {"rotation": 30, "xscale": 2})
    XClip(insert).set_block_clipping_path([(0, 0), (80, 80)])
    assert area_of(document) == approx(2 * 50 * 50)


def test_a_clip_that_is_turned_off_cuts_nothing(here):
    document = with_yard()
    clip = XClip(document.modelspace().add_blockref("yard", (0, 0)))
    clip.set_block_clipping_path([(0, 0), (80, 80)])
    clip.disable_clipping()
    assert area_of(document) == approx(100**2)


def test_an_inverted_clip_cuts_a_hole(here):
    document = with_yard()
    clip = XClip(document.modelspace().add_blockref("yard", (0, 0)))
    clip.set_block_clipping_path(square(10))
    clip.invert_clipping_path(square(60), ignore_acad_compatibility=True)
    assert area_of(document) == approx(100**2 - 20**2)


def test_the_clips_of_a_block_within_a_block_both_cut(here):
    document = with_yard()
    XClip(document.blocks.new("site").add_blockref("yard", (50, 50))).set_block_clipping_path([(-60, -60), (0, 60)])
    XClip(document.modelspace().add_blockref("site", (7, 7))).set_block_clipping_path([(-10, -10), (200, 30)])
    assert area_of(document) == approx(50 * 30)


def test_a_turned_block_within_a_stretched_and_mirrored_one_lies_where_it_is_drawn(here):
    document = with_yard()
    document.blocks.new("site").add_blockref("yard", (100, 0), {"rotation": 45})
    document.modelspace().add_blockref("site", (0, 10), {"xscale": -2})
    _, [shape], _ = shapes_of(document)
    corner = 50 * math.sqrt(2)
    assert shape.bounds == approx((-2 * (100 + corner), 10 - corner, -2 * (100 - corner), 10 + corner))


def test_an_array_of_blocks_has_every_copy(here):
    document = with_yard()
    document.modelspace().add_blockref("yard", (0, 0)).grid(size=(2, 3), spacing=(200, 200))
    assert area_of(document) == approx(6 * 100**2)


@pytest.mark.parametrize(("hide", "shown"), [("off", ["fence", "tanks"]), ("freeze", ["fence"])])
def test_a_layer_that_is_off_hides_only_its_own_parts_of_a_block_and_a_frozen_one_all(hide, shown, here):
    document = with_yard()
    document.blocks["yard"].add_circle((0, 0), 5, {"layer": "tanks"})
    getattr(document.layers.add("old"), hide)()
    space = document.modelspace()
    space.add_circle((0, 0), 99, {"layer": "fence"})
    space.add_circle((0, 0), 9, {"layer": "OLD"})
    space.add_blockref("yard", (0, 0), {"layer": "old"})
    layers, _, said = shapes_of(document)
    assert layers == shown
    assert "layer old" in said


def test_a_damaged_entity_and_a_missing_block_are_named(here):
    document = with_yard()
    space = document.modelspace()
    space.add_blockref("yard", (0, 0))
    space.add_blockref("lost", (0, 0))
    space.add_spline([(0, 0), (1, 1), (2, 0)], dxfattribs={"layer": "road"})
    document.saveas("plan.dxf")
    head, _, _ = Path("plan.dxf").read_text().partition("AcDbSpline")
    _, _, tail = Path("plan.dxf").read_text().removeprefix(head).partition("  0\nENDSEC")
    write("cut.dxf", f"{head}AcDbSpline\n  0\nENDSEC{tail}")
    result = run_in_metres(gi.Map("cut.dxf", use="works", metres_per_unit=1))
    assert warned(result, "missing block lost (1), damaged SPLINE on layer road (1)")


@pytest.mark.parametrize("line_end", [b"  \r\n", b"\r", b"\r\n", b"\r\r\n"])
def test_any_line_ends_are_read(line_end, plan):
    write("other.dxf", Path(plan).read_bytes().replace(b"\n", line_end))
    assert caution_codes("other.dxf", metres_per_unit=1) == ["drawing-parts-left-out"]


def test_a_bomb_of_nested_blocks_is_refused_before_it_is_expanded(here):
    """Each level has two blocks, and each of those holds both of the level below: 2 to the 40 squares in all."""
    document = with_yard()
    below = ["yard"]
    for level in range(40):
        names = [f"left{level}", f"right{level}"]
        for name in names:
            block = document.blocks.new(name)
            for inner in below:
                block.add_blockref(inner, (0, 0))
        below = names
    document.modelspace().add_blockref(below[0], (0, 0))
    with pytest.raises(gi.InputError, match="limits.max_vertices"):
        shapes_of(document)


def test_a_block_that_holds_itself_is_refused(here):
    document = with_yard()
    document.blocks["yard"].add_blockref("yard", (1, 1))
    document.modelspace().add_blockref("yard", (0, 0))
    with pytest.raises(gi.InputError, match="holds itself: yard"):
        shapes_of(document)
