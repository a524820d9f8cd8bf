"""The shallow layer's scheme, against closed forms. "Ideal" means no drag, no entrainment, and m = h."""

import numpy as np
import pytest

from gridign.clouds.layer.solver import air_of
from gridign.kernels.box import wind_shape
from gridign.kernels.layer.state import CLOSED, NO_WALL, RINGS, Closure
from gridign.kernels.layer.step import Bed, Inflow, Layer

ROUGHNESS_M = 0.1
CALM = air_of(0.0, ROUGHNESS_M, 0.0)
IDEAL = Closure(gravity=np.inf, drag=0.0, entrainment=0.0)
UNMIXED = Closure(entrainment=0.0)


def shape_at(depth_m):
    return max(wind_shape(depth_m / np.e, ROUGHNESS_M, 0.0), 2.5)


def flat(dx, cells):
    return Bed.open(dx, np.zeros((cells, cells)))


def channel(dx, z):
    """One row of cells between two closed sides, with a closed west end."""
    bed = Bed.open(dx, np.tile(z, (2 * RINGS + 1, 1)))
    bed.south_crest[:] = CLOSED
    bed.west_crest[:, RINGS] = CLOSED
    return bed


def fill(layer, depth_m, reduced_gravity):
    """With an array of depths for the whole block, of which the rim is left out."""
    is_filled = np.pad(depth_m[RINGS:-RINGS, RINGS:-RINGS] > 0, RINGS)
    layer.pour(*np.nonzero(is_filled), depth_m[is_filled], reduced_gravity)


def at_west_end(flow_m2_s, dx, reduced_gravity):
    return Inflow(np.array([RINGS]), np.array([RINGS]), np.array([flow_m2_s / dx]), reduced_gravity)


def distance_from_middle(layer):
    x = layer.dx * (np.arange(layer.shape[0]) - layer.shape[0] // 2)
    return np.hypot(x, x[:, None])


def disc(layer, amount, radius_m, reduced_gravity):
    rows, columns = np.nonzero(distance_from_middle(layer) <= radius_m)
    return Inflow(rows, columns, np.full(len(rows), amount / len(rows) / layer.dx**2), reduced_gravity)


def advance(layer, seconds, inflow=None):
    while seconds > 0:
        seconds -= layer.step(seconds, inflow)


def random_bed(rng, cells=30, dx=5.0):
    """Slopes of up to about one in one, with a wall on a tenth of the faces and some of them closed."""
    z = rng.uniform(0, 2) * np.cumsum(np.cumsum(rng.normal(size=(cells, cells)), axis=0), axis=1) / 4
    crests = [
        rng.choice([NO_WALL, 0.0, CLOSED], z.shape, p=[0.87, 0.1, 0.03]) + z + rng.uniform(0, 3, z.shape)
        for _ in range(2)
    ]
    return Bed(dx, z, *crests)


@pytest.mark.parametrize("seed", range(40))
def test_no_fuel_is_lost_or_made_on_steep_ground_with_walls_and_wind(seed):
    rng = np.random.default_rng(seed)
    heading = rng.uniform(0, 2 * np.pi)
    air = air_of(rng.uniform(0, 5), ROUGHNESS_M, 0.0)
    layer = Layer(random_bed(rng), air, Closure(trace_g=1e-4), (np.cos(heading), np.sin(heading)))
    source_g = rng.uniform(0.2, 8)
    layer.pour(*disc(layer, 2000, 10, source_g))
    advance(layer, 60, disc(layer, 50, 10, source_g))
    advance(layer, 60)

    assert layer.b.sum() * 5**2 + layer.lost == pytest.approx((2000 + 50 * 60) * source_g, rel=1e-11)
    assert layer.h.min() >= 0
    assert layer.b.min() >= 0
    assert (layer.b <= source_g * layer.h * (1 + 1e-11)).all()


def test_no_cell_is_worked_on_that_lacks_a_neighbour():
    layer = Layer(flat(5.0, 11), CALM, Closure())
    advance(layer, 30, disc(layer, 50, 5, 2.0))
    rows, columns = np.unravel_index(layer.active, layer.shape)
    assert layer.lost > 0
    assert set(rows) == set(columns) == set(range(1, 10))


def test_a_level_pond_with_islands_stays_at_rest():
    z = np.pad(np.random.default_rng(1).uniform(0, 3, (20, 20)), RINGS + 1, constant_values=4)
    layer = Layer(Bed.open(5.0, z), CALM, Closure())
    depth_m = np.maximum(2 - z, 0)
    fill(layer, depth_m, 1.5)
    advance(layer, 900)
    assert np.abs([layer.east.u, layer.north.u]).max() < 1e-10
    assert layer.h == pytest.approx(depth_m, abs=1e-10)


def dam_break(dx, front_resistance):
    """x from the dam, and the depth at 50 s, where h = b = 1 at first."""
    x = np.arange(-80, 130, dx) + dx / 2
    closure = IDEAL._replace(front_resistance=front_resistance, dry_m=1e-6)
    layer = Layer(channel(dx, np.zeros(len(x))), CALM, closure)
    fill(layer, np.tile(1.0 * (x < 0), (layer.shape[0], 1)), 1.0)
    advance(layer, 50)
    return x[RINGS:], layer.h[RINGS, RINGS:]


def ritter_error(dx):
    x, h = dam_break(dx, front_resistance=0.0)
    exact = np.clip((2 - x / 50) / 3, 0, 1) ** 2
    return np.abs(h - exact).sum() * dx / 50


def test_a_dam_break_comes_nearer_to_ritters_solution_on_finer_cells():
    coarse, middle, fine = (ritter_error(dx) for dx in (2.0, 1.0, 0.5))
    assert middle < 0.03
    assert fine < 0.7 * middle < 0.7**2 * coarse


def test_the_airs_resistance_gives_a_front_a_froude_number_of_one():
    # u + 2 sqrt(h) = 2 behind the front, and u = sqrt(h) at it.
    x, h = dam_break(0.5, front_resistance=0.5)
    assert x[h > 2 / 9].max() / 50 == pytest.approx(2 / 3, rel=0.04)
    assert np.interp(20, x, h) == pytest.approx(4 / 9, rel=0.04)


def slumped(dx, seconds):
    """Thorney Island's cylinder of 2,000 m3, with a radius of 7 m and g' = 6.2."""
    layer = Layer(flat(dx, 2 * round(130 / dx) + 1), CALM, IDEAL)
    layer.pour(*disc(layer, 2000, 7.1, 6.2))
    advance(layer, seconds)
    return layer


@pytest.mark.parametrize("dx", [5.0, 2.5])
@pytest.mark.parametrize("seconds", [10, 30, 60])
def test_a_cylinder_spreads_as_the_box_model_says(dx, seconds):
    layer = slumped(dx, seconds)
    distance_m = distance_from_middle(layer).ravel()
    outwards = np.argsort(distance_m)
    radius_m = np.interp(0.95, np.cumsum(layer.b.ravel()[outwards]) / layer.b.sum(), distance_m[outwards])
    by_the_box_m = np.sqrt(7**2 + 2.3 * np.sqrt(6.2 * 2000 / np.pi) * seconds)
    assert 0.95 < radius_m / by_the_box_m < 1.15


def test_a_front_runs_nearly_as_fast_on_the_diagonal_as_on_the_axis():
    layer = slumped(2.5, 60)
    middle = layer.shape[0] // 2
    on_axis, on_diagonal = layer.h[middle, middle:], np.diagonal(layer.h)[middle:]
    axis_cells, diagonal_cells = (np.flatnonzero(h > h.max() / 2).max() for h in (on_axis, on_diagonal))
    assert 0.88 < np.sqrt(2) * diagonal_cells / axis_cells < 1.05


def test_a_cloud_in_a_calm_is_the_same_in_all_four_directions():
    layer = Layer(flat(5.0, 41), CALM, Closure(trace_g=1e-4))
    advance(layer, 60, disc(layer, 50, 10, 2.0))
    assert layer.b == pytest.approx(np.rot90(layer.b), abs=1e-12)
    assert layer.b == pytest.approx(layer.b.T, abs=1e-12)


def test_gas_runs_down_a_channel_at_the_speed_at_which_drag_balances_its_weight():
    layer = Layer(channel(5.0, -0.02 * 5 * np.arange(80)), CALM, UNMIXED)
    advance(layer, 2000, at_west_end(0.5, 5.0, 1.0))
    h, b = layer.h[RINGS, 40], layer.b[RINGS, 40]
    u = layer.east.u.reshape(layer.shape)[RINGS, 40]
    assert u == pytest.approx(shape_at(h) * np.sqrt(0.02 * b), rel=0.01)
    assert u * h == pytest.approx(0.5, rel=0.01)


@pytest.mark.parametrize(("flow_m3_s", "reduced_gravity", "seconds"), [(50, 0.5, 600), (100, 0.5, 900), (50, 2.0, 600)])
def test_a_steady_source_in_a_calm_spreads_by_the_law_of_drag(flow_m3_s, reduced_gravity, seconds):
    layer = Layer(flat(5.0, 121), CALM, UNMIXED)
    advance(layer, seconds, disc(layer, flow_m3_s, 15, reduced_gravity))
    area_m2 = np.count_nonzero(layer.h > 0.05) * 5**2
    drag = shape_at(flow_m3_s * seconds / area_m2) ** -2
    scale_m = (reduced_gravity * flow_m3_s**2 * seconds**4 / drag) ** (1 / 7)
    assert np.sqrt(area_m2 / np.pi) == pytest.approx(0.88 * scale_m, rel=0.05)


def test_gas_stands_over_a_wall_as_over_a_weir():
    bed = channel(2.0, np.zeros(30))
    bed.west_crest[:, 20] = 2.0
    layer = Layer(bed, CALM, UNMIXED)
    advance(layer, 1500, at_west_end(0.2, 2.0, 1.0))
    weir_head_m = (0.2 / 0.544) ** (2 / 3)
    assert layer.h[RINGS, 19] - 2 == pytest.approx(weir_head_m, rel=0.25)


def test_a_bund_that_is_a_fifth_full_holds_its_gas_in_a_calm():
    bed = flat(5.0, 21)
    inside = slice(5, 16)
    bed.west_crest[inside, [5, 16]] = 2.0
    bed.south_crest[[5, 16], inside] = 2.0
    layer = Layer(bed, CALM, Closure(trace_g=1e-4))
    volume_m3 = 55**2 * 2 / 5
    advance(layer, 300, disc(layer, volume_m3 / 300, 10, 5.0))
    advance(layer, 300)
    assert layer.b[inside, inside].sum() * 5**2 == pytest.approx(5 * volume_m3, rel=1e-4)


def test_a_layer_carries_on_unchanged_on_a_larger_block():
    air = air_of(2.0, ROUGHNESS_M, 0.0)
    whole, small, grown = (Layer(flat(5.0, cells), air, Closure(trace_g=1e-4)) for cells in (61, 41, 61))
    for layer in (whole, small):
        layer.pour(*disc(layer, 500, 7, 5.0))
        advance(layer, 5)
    grown.take_over(small, 10, 10)
    for layer in (whole, grown):
        advance(layer, 30)
    assert grown.b == pytest.approx(whole.b, abs=1e-12)
