from itertools import product

import numpy as np
import pytest
from pyomo.core.expr.visitor import sizeof_expression
from pyomo.environ import ConcreteModel, Var, VarList, value
from scipy.integrate import quad

from fluesheet.correlations.flames.exchange_areas import (
    clear_exchange_areas,
    endless_cylinder_emissivity,
    exchange_areas,
)
from tests.correlations.symbolic import assert_defined_everywhere

DIAMETER = 0.6
DISC = np.pi / 4 * DIAMETER**2
RAYS = 200_000


def matrix(zones, aspect, thickness):
    """All areas, surfaces first, and what each row must sum to."""
    surfaces, mixed, gas = map(np.array, exchange_areas(zones, DIAMETER, aspect * DIAMETER, thickness / DIAMETER))
    totals = DISC * np.array([1, *[4 * aspect] * zones, 1, *[4 * aspect * thickness] * zones])
    return np.block([[surfaces, mixed.T], [mixed, gas]]), totals


def emit(source, aspect, random):
    """Starting points and directions in the first zone of a cylinder of unit diameter. The axis is the last row."""
    first, second, third, fourth = random.random((4, RAYS))
    radius = np.full(RAYS, 0.5) if source == "ring" else 0.5 * np.sqrt(first)
    start = np.array([radius, 0 * radius, second * (0 if source == "disc" else aspect)])
    cosine = 2 * third - 1 if source == "gas" else np.sqrt(third)
    across, along = np.sqrt(1 - cosine**2) * np.array([np.cos(2 * np.pi * fourth), np.sin(2 * np.pi * fourth)])
    return start, np.array([-cosine, across, along] if source == "ring" else [across, along, cosine])


def trace(source, zones, aspect, thickness):
    """The share of the emission that each zone absorbs, and its standard error."""
    (radius, _, height), (outward, sideways, upward) = emit(source, aspect, np.random.default_rng(1))
    flat = outward**2 + sideways**2
    to_mantle = (np.sqrt((radius * outward) ** 2 + flat * (0.25 - radius**2)) - radius * outward) / flat
    to_planes = (aspect * np.arange(zones + 1)[:, None] - height) / upward
    target = np.clip(np.floor((height + upward * to_mantle) / aspect) + 1, 0, zones + 1)
    to_wall = np.minimum(to_mantle, to_planes.max(axis=0))
    on_surfaces = (target == np.arange(zones + 2)[:, None]) * np.exp(-thickness * to_wall)
    in_gas = np.abs(np.diff(np.exp(-thickness * np.clip(to_planes, 0, to_wall)), axis=0))
    absorbed = np.vstack([on_surfaces, in_gas])
    return absorbed.mean(axis=1), absorbed.std(axis=1) / np.sqrt(RAYS)


@pytest.mark.parametrize("thickness", [0, 0.02, 0.3, 2, 10, 100])
@pytest.mark.parametrize("aspect", [0.1, 0.35, 1.5, 10])
def test_areas_match_a_ray_trace(aspect, thickness):
    zones = 4
    areas, totals = matrix(zones, aspect, thickness)
    for source, row in {"disc": 0, "ring": 1, "gas": zones + 2}.items():
        shares, noise = trace(source, zones, aspect, thickness)
        # Shares under a thousandth are held to 2 % of a thousandth.
        allowed = 0.02 * np.maximum(shares, 1e-3) + 3 * noise
        assert np.all(np.abs(areas[row] - totals[row] * shares) <= totals[row] * allowed + 1e-12), source


@pytest.mark.parametrize("zones", [1, 2, 6, 20])
def test_areas_are_reciprocal_complete_and_not_negative(zones):
    for aspect, thickness in product(np.geomspace(0.1, 10, 9), [0, *np.geomspace(1e-6, 1e3, 19)]):
        areas, totals = matrix(zones, aspect, thickness)
        assert np.array_equal(areas, areas.T)
        assert areas.sum(axis=1) == pytest.approx(totals, rel=1e-10, abs=1e-11)
        assert areas.min() > -1e-12, (aspect, thickness)


@pytest.mark.parametrize("aspect", [0.1, 1.0, 10.0])
def test_a_clear_gas_gives_the_view_factors(aspect):
    def ring_kernel(distance):
        return 1 - distance * (2 * distance**2 + 3) / (2 * (distance**2 + 1) ** 1.5)

    def triangle(distance):
        return (aspect - abs(distance - aspect)) * ring_kernel(distance)

    clear = np.array(clear_exchange_areas(3, DIAMETER, aspect * DIAMETER))
    shape = 2 + (6 * aspect) ** 2
    assert clear[0, -1] / DISC == pytest.approx((shape - np.sqrt(shape**2 - 4)) / 2)
    assert clear[1, 1] / (4 * aspect * DISC) == pytest.approx(1 + aspect - np.hypot(1, aspect))
    assert clear[1, 2] / (4 * DISC) == pytest.approx(quad(triangle, 0, 2 * aspect, points=[aspect])[0])
    assert matrix(3, aspect, 0.0)[0][:5, :5] == pytest.approx(clear, abs=1e-11)


@pytest.mark.parametrize("aspect", [0.1, 1.0, 10.0])
def test_one_zone_meets_the_thin_and_thick_limits(aspect):
    areas, totals = matrix(1, aspect, 1e-3)
    assert areas[3, :3].sum() == pytest.approx(totals[3], rel=0.002)
    areas, totals = matrix(1, aspect, 1e3)
    assert areas[3, :3] == pytest.approx(totals[:3], rel=0.01)


def test_the_gas_loses_the_same_however_it_is_cut():
    losses = [np.sum(exchange_areas(zones, 0.6, 1.2 / zones, 1.5).gas_surface) for zones in (1, 3, 12)]
    assert losses == pytest.approx([losses[0]] * 3)


def test_stored_transmissions_keep_the_model_small():
    model = ConcreteModel()
    model.size = Var(range(3), initialize=dict(enumerate([0.6, 0.2, 1.5])))
    model.stored = VarList()
    sizes = {}

    def store(name, fraction):
        sizes[name] = sizeof_expression(fraction)
        variable = model.stored.add()
        variable.value = value(fraction)
        return variable

    areas = exchange_areas(6, *model.size.values(), store=store)
    for symbolic, numeric in zip(areas, exchange_areas(6, 0.6, 0.2, 1.5), strict=True):
        assert np.array([[value(area) for area in row] for row in symbolic]) == pytest.approx(np.array(numeric))
        assert max(sizeof_expression(area) for row in symbolic for area in row) < 60
    assert len(sizes) == 22
    assert sum(sizes.values()) < 25_000


def test_defined_everywhere():
    def total(diameter, zone_length, absorption_coefficient):
        areas = exchange_areas(1, diameter, zone_length, absorption_coefficient)
        return areas.gas_gas[0][0] + areas.surface_surface[0][1] + clear_exchange_areas(1, diameter, zone_length)[1][1]

    assert_defined_everywhere(
        total, diameter=(0.01, 0.6, 20), zone_length=(1e-3, 0.2, 50), absorption_coefficient=(0, 1.5, 1e4)
    )
    assert_defined_everywhere(endless_cylinder_emissivity, optical_diameter=(0, 1.0, None))
