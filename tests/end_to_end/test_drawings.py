"""Shapes that bear on each other, dashes, symmetry, a budget of segments, and tidying, all through SVG."""
import cmath
import math
import random
import re
from pathlib import Path

import numpy as np
import pytest
from shapely import affinity
from shapely.geometry import box

import geometry
import painted
from painted import STROKE, TOLERANCE, data_in, edited, path_data, through

OPERATORS = ["simplify", "flatten"]


def coast(seed, count=120):
    """A rough line from the top of the page to its bottom, near x = 50."""
    noise = random.Random(seed)
    waves = [(noise.uniform(1, 4) / k, k * noise.uniform(4, 7), noise.uniform(0, 6)) for k in (1, 2, 5)]
    return [complex(50 + sum(size * math.sin(rate * i / count + phase) for size, rate, phase in waves) +
                    noise.uniform(-.03, .03), 10 + 80 * i / count) for i in range(count + 1)]


def with_midpoints(points):
    return [p for a, b in zip(points, points[1:]) for p in (a, (a + b) / 2)] + points[-1:]


def region(border, side, curved=False, decimals=4, place=lambda p: p):
    """What lies between a border and the upright line at x = `side`."""
    corners = [place(complex(side, p.imag)) for p in (border[-1], border[0])]
    border = list(map(place, border))
    data = through(border, False) if curved else path_data(border, closed=False, decimals=decimals)
    return data + "".join(f"L{p.real:.{decimals}f} {p.imag:.{decimals}f}" for p in corners) + "z"


def regions(path):
    return [painted.filled(shape, TOLERANCE / 1000) for shape in geometry.svg_shapes(path)]


def seam_width(left, right):
    """The mean width of the gaps and overlaps along the border."""
    inside = box(20, 11, 80, 89)
    return inside.difference(left.symmetric_difference(right)).area / 78


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("other_side", [
    lambda border: region(border, 90), lambda border: region(border[::-1], 90),
    lambda border: region(border[::-1], 90, decimals=2), lambda border: region(with_midpoints(border), 90),
    lambda border: region(with_midpoints(border)[::-1], 90, decimals=2),
], ids=["same way", "reversed", "rounded", "extra vertices", "all three"])
def test_a_border_stays_closed(pare, other_side, seed):
    report = edited(pare, "simplify", f'<path d="{region(coast(seed), 10)}"/><path d="{other_side(coast(seed))}"/>')
    assert report["segments_after"] < report["segments_before"] / 4
    assert seam_width(*regions("out.svg")) < TOLERANCE / 500


@pytest.mark.parametrize("operator", OPERATORS)
@pytest.mark.parametrize("matrix", [(1, 0, 0, 1, 7.3, -2.1), (.25, 0, 0, .25, 0, 0), (-1, 0, 0, 1, 100, 0),
                                    (1.6, 1.2, -1.2, 1.6, 5, 9), (2, 0, .5, 1, 0, 0)],
                         ids=["moved", "scaled", "mirrored", "turned", "sheared"])
def test_a_border_stays_closed_under_a_transform(pare, operator, matrix):
    a, b, c, d, e, f = matrix
    border, curved = coast(1, 120 if operator == "simplify" else 15), operator == "flatten"

    def place(p):
        return complex(*np.linalg.solve([[a, c], [b, d]], [p.real - e, p.imag - f]))

    report = edited(pare, operator, f'<path d="{region(border, 10, curved)}"/><path transform="matrix{matrix}"'
                                    f' d="{region(border[::-1], 90, curved, place=place)}"/>')
    assert "c" not in "".join(data_in("out.svg")).lower() if curved else report["segments_after"] < 70
    left, right = regions("out.svg")
    assert seam_width(left, affinity.affine_transform(right, (a, c, b, d, e, f))) < TOLERANCE / 50


def test_a_border_with_a_skipped_shape_stays(pare):
    edited(pare, "simplify", f'<path d="{region(coast(0), 10)}"/>'
                             f'<path marker-mid="url(#m)" d="{region(coast(0)[::-1], 90, decimals=2)}"/>')
    assert seam_width(*regions("out.svg")) <= seam_width(*regions("in.svg"))


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("around", [False, True], ids=["side by side", "one within the box of the other"])
def test_neighbours_that_were_apart_do_not_come_to_cross(pare, seed, around):
    beside = [p + .5 * TOLERANCE for p in with_midpoints(coast(seed))[1::2]]
    right = path_data(beside, closed=False) + "L70 89V92H5V95H95V5H5V8H70V11z" if around else region(beside, 90)
    report = edited(pare, "simplify", f'<path d="{region(coast(seed), 10)}"/><path d="{right}"/>')
    assert report["segments_after"] < report["segments_before"] / 2
    assert regions("in.svg")[0].disjoint(regions("in.svg")[1])
    assert regions("out.svg")[0].disjoint(regions("out.svg")[1])


def test_neighbours_are_found_among_many_shapes_in_any_order(pare):
    corners = [complex(110 + 3 * (i % 60), 3 * (i // 60)) for i in range(3600)]
    random.Random(0).shuffle(corners)
    dots = [f'<path d="M{p.real:.0f} {p.imag:.0f}h1v1z"/>' for p in corners]
    left, right = (f'<path d="{data}"/>' for data in (
        region(coast(0), 10), region([p + .5 * TOLERANCE for p in with_midpoints(coast(0))[1::2]], 90)))
    edited(pare, "simplify", "".join([left, *dots, right]), size=300)
    first, *_, last = geometry.svg_shapes("out.svg")
    assert len(first[0]) < 60 and painted.filled(first, 1e-4).disjoint(painted.filled(last, 1e-4))


def spiral(seed, count):
    noise = random.Random(seed)
    turns, depth = noise.uniform(2, 3), noise.uniform(.5, 2)
    return [50 + 50j + cmath.rect(10 + 30 * t + depth * math.sin(40 * t), 2 * math.pi * turns * t)
            for t in np.linspace(0, 1, count + 1)]


@pytest.mark.parametrize("seed, closed, cap", [(0, False, "butt"), (1, False, "round"), (2, True, "square")])
@pytest.mark.parametrize("operator", OPERATORS)
def test_no_dash_moves_by_more_than_the_tolerance(pare, operator, seed, closed, cap):
    data = through(spiral(seed, 300 if operator == "simplify" else 40), False) + "z" * closed
    report = edited(pare, operator, f'<path {STROKE} stroke-linecap="{cap}" stroke-dasharray="3 2" d="{data}"/>')
    assert not report["skipped"]
    assert report["segments_after"] < 100 if operator == "simplify" else "c" not in data_in("out.svg")[0].lower()
    before, after = (painted.line_of(geometry.svg_shapes(path)[0][0], 1e-5) for path in ("in.svg", "out.svg"))
    assert max(before.interpolate(length).distance(after.interpolate(length))
               for length in np.linspace(0, before.length, 200)) <= TOLERANCE
    assert not painted.strayed_pixels("in.svg", "out.svg", 2000)


@pytest.mark.parametrize("operator", OPERATORS)
@pytest.mark.parametrize("shared", [slice(None), slice(None, None, -1), slice(12)], ids=["all", "reversed", "a part"])
def test_dashes_keep_their_start_on_a_border(pare, operator, shared):
    points = [50 + 50j + p for p in mirrored_blob(1, 12)]
    under = through(points[shared]) if shared.stop is None else through(points[shared] + [50 + 50j])
    edited(pare, operator, f'<path fill="#8f8" d="{under}"/>'
                           f'<path {STROKE} stroke-dasharray="9 4" d="{through(points[5:] + points[:5])}"/>')
    assert Path("out.svg").read_text() != Path("in.svg").read_text()
    assert not painted.strayed_pixels("in.svg", "out.svg", 2000)


def mirrored_blob(seed, count=60):
    noise = random.Random(seed)
    waves = [(noise.uniform(1, 4), k) for k in (2, 3, 5)]
    half = [cmath.rect(25 + sum(size * math.cos(k * math.pi * i / count) for size, k in waves), math.pi * i / count)
            for i in range(count + 1)]
    return half + [p.conjugate() for p in half[-2:0:-1]]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("turn", [1, 1j], ids=["level axis", "upright axis"])
def test_a_contour_that_mirrors_itself_still_does(pare, turn, seed):
    points = [50 + 50j + turn * p for p in mirrored_blob(seed)]
    report = edited(pare, "simplify", f'<path d="{path_data(points[7:] + points[:7], decimals=2)}"/>', tolerance=0.5)
    [shape] = geometry.svg_shapes("out.svg")
    image = [[[50 + 50j + turn * ((p - 50 - 50j) / turn).conjugate() for p in cubic] for cubic in shape[0]]]
    assert report["segments_after"] < 20 and geometry.distance(shape, image, 0.001) < 0.005


def counts(path):
    return [sum(map(len, shape)) for shape in geometry.svg_shapes(path)]


@pytest.mark.parametrize("budget", [6, 20])
def test_a_budget_is_met_at_about_the_least_tolerance(pare, budget):
    geometry.write_svg("in.svg", f'<path d="{through([50 + 50j + p for p in mirrored_blob(0)])}"/>'
                                 '<path d="M1 1L2 1.001L3 1V3z"/>')
    [report] = pare.json("simplify", "in.svg", "--budget", budget, "-o", "out.svg", "--precision", 3)
    blob, small = counts("out.svg")
    assert blob <= budget and small == 4 and not report["skipped"]
    assert geometry.distance(geometry.svg_shapes("in.svg")[0], geometry.svg_shapes("out.svg")[0], .001) <= (
        report["tolerance"] + .002)
    # A little less tolerance does not always cost a segment, so the search may end some way above the least.
    pare("simplify", "in.svg", "-t", 0.5 * report["tolerance"], "-o", "closer.svg", "--precision", 3)
    assert counts("closer.svg")[0] > budget


def test_a_shape_that_cannot_meet_the_budget_is_named(pare):
    star = [50 + 50j + cmath.rect(40 - 30 * (i % 2), i * math.pi / 10) for i in range(20)]
    geometry.write_svg("in.svg", f'<path id="star" d="{path_data(star)}"/>'
                                 f'<path id="blob" d="{path_data([200 + p for p in mirrored_blob(0)])}"/>')
    done = pare("simplify", "in.svg", "--budget", 12, "-t", 1, "-o", "out.svg", "-v", status=1)
    assert "star" in done.stderr and "blob" not in done.stderr
    assert counts("out.svg")[0] == 20 > 12 >= counts("out.svg")[1]


def test_a_budget_keeps_borders_closed(pare):
    geometry.write_svg("in.svg", f'<path d="{region(coast(2), 10)}"/><path d="{region(coast(2)[::-1], 90)}"/>')
    pare("simplify", "in.svg", "--budget", 9, "-o", "out.svg")
    assert max(counts("out.svg")) <= 9 and seam_width(*regions("out.svg")) < TOLERANCE / 500


def traced_logo():
    """A rough ring and bar. The bar has a spike, and a point and a contour with no area lie nearby."""
    noise = random.Random(3)

    def rough(points):
        return [p + complex(noise.uniform(-.06, .06), noise.uniform(-.06, .06)) for p in points]

    angles = np.linspace(.3, .3 + 2 * math.pi, 90, endpoint=False)
    rings = [rough(35 + 50j + complex(20 * math.cos(t), 28 * way * math.sin(t)) * size for t in angles)
             for size, way in ((1, 1), (.6, -1))]
    corners = [70 + 20j, 85 + 20j, 85 + 80j, 70 + 80j]
    bar = rough(a + (b - a) * i / 12 for a, b in zip(corners, corners[1:] + corners) for i in range(12))
    bar[18:18] = [bar[18], bar[18] + 6]
    return "M5 5z" + path_data(rings[0], [9 + 9j, 12 + 15j], rings[1], bar)


@pytest.mark.parametrize("attributes", ["", 'xmlns:sodipodi="http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd"'
                                            f' sodipodi:nodetypes="{"c" * 238}"'], ids=["plain", "node types"])
def test_tidying_redraws_a_traced_logo_and_drops_its_junk(pare, attributes):
    geometry.write_svg("in.svg", f'<path {attributes} d="{traced_logo()}"/>')
    [report] = pare.json("simplify", "in.svg", "--tidy", "-t", 0.3, "-o", "out.svg")
    [[outer, inner, bar]] = geometry.svg_shapes("out.svg")
    assert "removed spikes" in report["notes"][0]
    assert (len(outer), len(inner), len(bar)) == (4, 4, 4)
    for a, b, *_ in outer + inner + bar:
        assert min(abs((b - a).real), abs((b - a).imag)) < 1e-9
    assert painted.lie_within(*regions("in.svg"), *regions("out.svg"), 0.3)
    for letters in re.findall('nodetypes="(.*?)"', Path("out.svg").read_text()):
        assert len(letters) == 15 and letters.endswith("c" * 5)


def test_tidying_may_add_nodes(pare):
    geometry.write_svg("in.svg", '<path d="M30 30C60 0 100 40 70 70C40 100 0 60 30 30z"/>')
    pare("simplify", "in.svg", "--tidy", "-t", 0.1, "-o", "out.svg")
    [[contour]] = geometry.svg_shapes("out.svg")
    nodes, outline = np.array([cubic[0] for cubic in contour]), painted.vertices(contour, 1e-4)
    for way in (1, -1, 1j, -1j):
        assert (nodes * way).real.max() == pytest.approx((outline * way).real.max(), abs=1e-6)
    assert geometry.distance(*geometry.svg_shapes("in.svg"), [contour], 0.001) <= 0.102


def test_a_shape_whose_border_stays_is_not_respelled(pare):
    square = "M10 10H50V90H10z"
    other = path_data([50 + 90j, 50 + 10j] + [p + 30 for p in coast(0)])
    edited(pare, "simplify", f'<path d="{square}"/><path d="{other}"/>')
    assert data_in("out.svg")[0] == square and counts("out.svg")[1] < 40


@pytest.mark.parametrize("step", [2, 3, 5])
def test_a_jagged_border_does_not_come_out_longer(pare, step):
    """The smooth border beside it makes the whole file gain."""
    noise = random.Random(step)
    offsets = "".join(f" {noise.randint(-step, step)} {noise.randint(1, step)}" for _ in range(200)).replace(" -", "-")
    sides = [f"m500 100{offsets}H{x}V100z" for x in (200, 900)]
    body = "".join(f'<path d="{data}"/>' for data in [*sides, region(coast(0), 10), region(coast(0), 90)])
    edited(pare, "simplify", body, size=1000, tolerance=1)
    *jagged, left, right = data_in("out.svg")
    assert len(left + right) < 400 and all(len(new) <= len(old) for old, new in zip(sides, jagged))
