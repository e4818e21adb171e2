"""The tolerance holds for the ink: parts, holes, hairlines, caps and joins."""
import cmath
import itertools
import math
import random
import re

import numpy as np
import pytest
from fontTools.pens.recordingPen import RecordingPen
from fontTools.pens.transformPen import TransformPen
from fontTools.svgLib.path import parse_path

import geometry
import painted
import ufo_fonts
from painted import STROKE, TOLERANCE, edited, path_data, through

OPERATORS = ["simplify", "flatten"]


def blob(noise, centre):
    """A wavy ring, as a function from the angle and an offset to a point."""
    radius, lobes, depth, phase = noise.uniform(5, 8), noise.randrange(2, 5), noise.uniform(.2, .8), noise.random()
    return lambda angle, offset=0: centre + cmath.rect(radius + offset + depth * math.sin(lobes * angle + phase), angle)


def ring(outline, offset=0, count=40):
    return [outline(2 * math.pi * i / count, offset) for i in range(count)]


def hairline(noise, centre):
    outline = blob(noise, centre)
    return through(ring(outline)) + through(ring(outline, -noise.uniform(.3, .9) * TOLERANCE)[::-1])


def sliver(noise, centre):
    outline, width = blob(noise, centre), noise.uniform(.5, 2) * TOLERANCE
    sides = [[outline(i / 8, side * width * math.sin(math.pi * i / 20)) for i in range(21)] for side in (0, 1)]
    return through(sides[0], False) + re.sub("^[^C]*", "", through(sides[1][::-1], False)) + "z"


def pinhole(noise, centre):
    outline, radius = blob(noise, centre), noise.uniform(.5, 1.5) * TOLERANCE
    middle = outline(noise.uniform(0, 6), -1.3 * radius - noise.uniform(.1, .5) * TOLERANCE)
    return through(ring(outline)) + through([middle + cmath.rect(radius, -i * math.pi / 4) for i in range(8)])


def unclosed(noise, centre):
    """A wave that comes near to the line that closes its fill."""
    way, gap = cmath.rect(1, noise.uniform(0, 6)), noise.uniform(.2, .6) * TOLERANCE
    heights = [(gap + math.sin(i * math.pi / 10) ** 2) * (0 < i < 30) for i in range(31)]
    return through([centre + way * complex(i * .6 - 9, height) for i, height in enumerate(heights)], False)


THIN_FILLS = [hairline, sliver, pinhole, unclosed]


def grid_of(make, count=12):
    noise = random.Random(make.__name__)
    return [make(noise, complex(12 + 25 * (i % 4), 12 + 25 * (i // 4))) for i in range(count)]


def commands():
    return set(re.findall("[a-df-z]", "".join(painted.data_in("out.svg")).lower()))


def assert_same_fill(before, after, tolerance):
    old, new = (painted.filled(shape, tolerance / 500) for shape in (before, after))
    assert painted.parts_and_holes(old) == painted.parts_and_holes(new)
    assert 0.5 < new.area / old.area < 2
    assert painted.lie_within(old, new, 1.02 * tolerance)


def assert_same_fills():
    for before, after in zip(geometry.svg_shapes("in.svg"), geometry.svg_shapes("out.svg"), strict=True):
        assert_same_fill(before, after, TOLERANCE)


@pytest.mark.parametrize("operator", OPERATORS)
@pytest.mark.parametrize("make", THIN_FILLS)
def test_thin_fills_keep_their_parts_and_holes(pare, operator, make):
    report = edited(pare, operator, "".join(f'<path d="{data}"/>' for data in grid_of(make)))
    if operator == "simplify":
        assert report["segments_after"] < 0.7 * report["segments_before"]
    else:
        assert not report["skipped"] and commands() <= set("mlhvz")
    assert_same_fills()


def write_family(drawings, matrices):
    for index, matrix in enumerate(matrices):
        glyphs = {}
        for number, data in enumerate(drawings):
            glyphs[f"g{number}"] = RecordingPen()
            parse_path(data, TransformPen(glyphs[f"g{number}"], matrix))
        ufo_fonts.write_ufo(f"in/{index}.ufo", glyphs)
    ufo_fonts.write_designspace("in/family.designspace", [dict(name="w", tag="wght", minimum=0, default=0, maximum=1)],
                                [(f"{index}.ufo", {"w": index}) for index in range(len(matrices))])


@pytest.mark.parametrize("operator", OPERATORS)
@pytest.mark.parametrize("make", [hairline, sliver, pinhole])
def test_thin_fills_keep_their_parts_and_holes_in_every_master_and_between(pare, operator, make):
    drawings = grid_of(make, 4)
    write_family(drawings, [(100, 0, 0, 100, 0, 0), (70, 0, 15, 110, 30, 0)])
    pare(operator, "in/family.designspace", "-o", "out/family.designspace", "-t", 100 * TOLERANCE)
    for name in (f"g{number}" for number in range(len(drawings))):
        old, new = ([ufo_fonts.outline(f"{folder}/{index}.ufo", name) for index in (0, 1)] for folder in ("in", "out"))
        kinds = [kind for contour in ufo_fonts.types("out/1.ufo", name) for kind in contour if kind]
        assert set(kinds) == {"line"} if operator == "flatten" else len(kinds) < sum(map(len, old[1]))
        for weight in (0, 0.5, 1):
            before, after = ([((1 - weight) * np.array(a) + weight * np.array(b)).tolist() for a, b in zip(*masters)]
                             for masters in (old, new))
            assert_same_fill(before, after, 100 * TOLERANCE)


def test_a_family_of_shifted_copies_keeps_no_more_segments_than_one_of_them(pare):
    for index in (0, 1):
        ufo_fonts.write_ufo(f"in/{index}.ufo", ufo_fonts.traced(ufo_fonts.draw.letters(), (1, 0, 0, 1, 37 * index, 0)))
    ufo_fonts.write_designspace("in/family.designspace", [dict(name="w", tag="wght", minimum=0, default=0, maximum=1)],
                                [("0.ufo", {"w": 0}), ("1.ufo", {"w": 1})])
    pare("simplify", "in/family.designspace", "-o", "out/family.designspace", "-t", 3)
    pare("simplify", "in/0.ufo", "-o", "alone.ufo", "-t", 3)
    given, together, alone = (sum(len(contour) for name in ufo_fonts.draw.letters()
                                  for contour in ufo_fonts.outline(path, name))
                              for path in ("in/0.ufo", "out/0.ufo", "alone.ufo"))
    assert together <= 1.02 * alone < given


def bent_arm(start, heading, curvature, length=7, count=12):
    return [start + cmath.rect(1, heading) * (cmath.exp(1j * curvature * length * i / count) - 1) / (1j * curvature)
            for i in range(count + 1)]


def capped(noise, centre):
    arm = bent_arm(centre, noise.uniform(0, 6), noise.choice((-1, 1)) * noise.uniform(.05, .3))
    width, cap = noise.uniform(2, 6), noise.choice(("butt", "square"))
    return f'<path {STROKE} stroke-width="{width:.2f}" stroke-linecap="{cap}" d="{through(arm, False)}"/>'


def hooked(noise, centre):
    """One cubic, which may bend tighter than the stroke is wide just before its end."""
    points = [centre + complex(noise.uniform(-8, 8), noise.uniform(-8, 8)) for _ in range(4)]
    return (f'<path {STROKE} stroke-width="{noise.uniform(1, 4):.2f}" d="M{{}} {{}}C{{}} {{}} {{}} {{}} {{}} {{}}"/>'
            .format(*(round(value, 2) for p in points for value in (p.real, p.imag))))


def near_the_miter_limit(noise, centre):
    limit, heading = noise.choice((2, 4, 8)), noise.uniform(0, 6)
    opening = 2 * math.asin(1 / limit) + noise.choice((-1, 1)) * math.radians(noise.choice((.3, 1, 3)))
    first, second = (bent_arm(centre, heading + side * opening / 2, side * noise.uniform(.02, .15)) for side in (-1, 1))
    data = through(first[::-1], False) + re.sub("^[^C]*", "", through(second, False))
    return f'<path {STROKE} stroke-width="2" stroke-miterlimit="{limit}" stroke-linecap="round" d="{data}"/>'


def bevelled(noise, centre):
    return near_the_miter_limit(noise, centre).replace("<path", '<path stroke-linejoin="bevel"')


@pytest.mark.parametrize("operator, make", [
    ("flatten", hooked), *itertools.product(OPERATORS, (capped, near_the_miter_limit, bevelled))])
def test_caps_and_joins_stay_within_the_tolerance(pare, operator, make):
    report = edited(pare, operator, "".join(grid_of(make, 16)))
    if operator == "simplify":
        assert report["segments_after"] < report["segments_before"] / 2
    else:
        assert sum("c" not in data.lower() for data in painted.data_in("out.svg")) >= (4 if make is hooked else 12)
    assert not painted.strayed_pixels("in.svg", "out.svg", 2000)


@pytest.mark.parametrize("attributes", [
    'stroke-width="4" d="M66 76C64 64 56.3 57.8 50 50C59.3 53.8 69 56 77 63"',
    'stroke-width="9" d="M60 78C70 66 62 26 34 70"',
    'stroke-width="2" stroke-miterlimit="10" d="M42.17 39.8A.002 .002 0 0 0 42.121 36.595'
    'A.0035 .0018 0 1 0 42.118 36.589A2.9 2.9 0 0 0 42.277 36.485A.2 .2 0 1 1 42.37 36.85Z"',
], ids=["miter at its limit", "bend at a cap", "tiny arcs"])
def test_flattening_grows_and_loses_no_spike(pare, attributes):
    edited(pare, "flatten", f"<path {STROKE} {attributes}/>")
    assert not painted.strayed_pixels("in.svg", "out.svg", 2000)


@pytest.mark.parametrize("operator", OPERATORS)
def test_a_miter_near_its_limit_only_on_the_page_does_not_flip(pare, operator):
    """cairo measures a join after the transform, and the specification before it."""
    def stretched(noise, centre):
        opening = 2 * math.asin(1 / 4) + math.radians(noise.uniform(-2, 2))
        arms = (bent_arm(centre, math.pi / 2 + side * opening / 2, side * noise.uniform(.05, .2)) for side in (-1, 1))
        first, second = ([complex(p.real / 1.5, p.imag) for p in arm] for arm in arms)
        data = through(first[::-1], False) + re.sub("^[^C]*", "", through(second, False))
        return f'<path {STROKE} transform="scale(1.5 1)" stroke-linecap="round" d="{data}"/>'

    report = edited(pare, operator, "".join(grid_of(stretched, 16)))
    assert report["error_bound"] > 0 and not report["skipped"]
    assert not painted.strayed_pixels("in.svg", "out.svg", 2000)


def test_a_contour_with_round_joins_does_not_close_at_another_slight_corner(pare):
    """cairo 1.16 draws that join as a miter."""
    data = "M8.0001 3.0001h8l5 5.1233V16.0001l-5 5h-8l-5-5v-8z"
    report = edited(pare, "simplify", f'<path {STROKE} stroke-width="2" stroke-linejoin="round" d="{data}"/>',
                    size=24, tolerance=0.02)
    assert report["error_bound"] > 0 and not painted.strayed_pixels("in.svg", "out.svg", 2400)


def test_a_bevel_that_is_passed_by_a_hair_does_not_become_a_miter(pare):
    """The first chord of the second curve has no length, so the node after it stands for the bevel."""
    data = "M300.8 123.4c-.2-.3 1-2 .5-2.9 0 0 .7.6 1.4.7s.4-2.2.4-2.2"
    edited(pare, "flatten", f'<path {STROKE} stroke-width=".5" d="{data}"/>', size=640, tolerance=0.64)
    [shape] = geometry.svg_shapes("out.svg")
    [turn] = (turn for node, turn in geometry.turns(shape) if abs(node - (301.3 + 120.5j)) < .001)
    assert 1 / math.cos(math.radians(turn / 2)) > 4 and commands() <= set("mlhvz")


def test_a_stroked_cubic_with_a_hook_at_its_end_keeps_its_numbers(pare):
    data = "M86.652 14.703C86.652 14.703 28.161 14.561 28.304 14.703C16.969 14.703 13.733 26.074 13.733 49.739V70V90"
    report = edited(pare, "simplify", f'<path {STROKE} stroke-width="3.4" d="{data}"/>')
    [[before]], [[after]] = geometry.svg_shapes("in.svg"), geometry.svg_shapes("out.svg")
    assert after[0] == pytest.approx(before[0], abs=1e-9) and report["segments_after"] == 3


def test_a_contour_that_is_one_point_keeps_its_absolute_place(pare):
    edited(pare, "simplify", '<path d="M10.00001 10.00001H50.30001V50.10001zM51.1484 51.4297h0z"/>')
    assert "M51.1484 51.4297" in painted.data_in("out.svg")[0] and "00001" not in painted.data_in("out.svg")[0]


def test_a_frame_thinner_than_the_grid_stays(pare):
    edited(pare, "simplify", '<path d="M19.96 19.96H70.04V70.04H19.96zM20.04 20.04V69.96H69.96V20.04z"/>')
    assert_same_fills()


@pytest.mark.parametrize("attributes, before, after, reason", [
    ("", "M19.96 19.96H70.04V70.04H19.96zM20.04 20.04V69.96H69.96V20.04z", "M20 20H70V70H20zM20 20V70H70V20z",
     "touch|hairline"),
    ("", "M10 10H50V50H10zM20 20v.1h.1v-.1z", "M10 10H50V50H10zM20.04 20.04v.02h.02v-.02z", "area"),
    ("", "M10 10H50V50H10zM20 10.02l-.03.05h.06z", "M10 10H50V50H10zM20 9.93l-.03.05h.06z", "touch|hairline"),
    (f'{STROKE} stroke-width="4"', "M10 50H40L39 49.44", "M10 50H40L39 49.46", "join"),
    (f'{STROKE} stroke-width="8"', "M10 50H40H41", "M10 50H40L41 50.09", "cap"),
    (f'{STROKE} stroke-dasharray="2" stroke-linecap="round"', "M10 50" + "l.2 .09l.2-.09" * 100, "M10 50h40", "dashes"),
    (f'{STROKE} stroke-dasharray="7"', "M10 10H50V50z", "M50 10V50L10 10z", "dashes"),
], ids=["frame", "pinhole", "hole becomes a dot", "miter", "cap", "dashes", "start of dashes"])
def test_compare_finds_lost_paint_although_the_centre_line_is_near(pare, attributes, before, after, reason):
    geometry.write_svg("before.svg", f'<path {attributes} d="{before}"/>')
    geometry.write_svg("after.svg", f'<path {attributes} d="{after}"/>')
    [report] = pare.json("compare", "before.svg", "after.svg", "-t", TOLERANCE, status=1)
    assert report["error_bound"] <= TOLERANCE and re.search(reason, report["over_tolerance"][0]["reason"])


def test_a_large_arc_is_within_the_tolerance_as_a_renderer_draws_it(pare):
    """fontTools draws a quarter turn as one cubic, as librsvg does."""
    handle, nodes = 4j / 3 * math.tan(math.pi / 24), [cmath.rect(1800, i * math.pi / 6) for i in range(4)]
    arc = "".join("C" + " ".join(f"{p.real:.3f} {p.imag:.3f}" for p in (a * (1 + handle), b * (1 - handle), b))
                  for a, b in zip(nodes, nodes[1:]))
    report = edited(pare, "simplify", f'<path d="M1800 0{arc}L0 0z"/>', size=2000)
    assert report["bytes_after"] < report["bytes_before"]
    assert geometry.distance(*geometry.svg_shapes("in.svg"), *geometry.svg_shapes("out.svg"), 0.001) <= 1.02 * TOLERANCE


def test_rounded_points_along_straight_edges_give_lines(pare):
    corners = [50 + 50j + cmath.rect(*polar) for polar in ((22, .3), (25, 1), (20, 2.1), (30, 3.9), (24, 5.4))]
    points = [a + (b - a) * i / 30 for a, b in zip(corners, corners[1:] + corners) for i in range(30)]
    report = edited(pare, "simplify", f'<path d="{path_data(points, decimals=3)}"/>')
    assert commands() <= set("mlhvz") and report["segments_after"] == len(corners)


def test_a_rounded_sine_becomes_a_few_curves(pare):
    points = [complex(i / 10, 250 + 100 * math.sin(i * math.pi / 500)) for i in range(3001)]
    report = edited(pare, "simplify", f'<path {STROKE} stroke-linejoin="round" stroke-linecap="round"'
                                      f' d="{path_data(points, closed=False, decimals=2)}"/>', size=500)
    assert report["segments_after"] <= 20


@pytest.mark.parametrize("method", ["best", "near"])
@pytest.mark.parametrize("closed", [False, True])
def test_a_long_contour_that_is_mended_here_and_there_stays_whole_and_smooth(pare, method, closed):
    """A band narrows to a hairline in a few places, and only those are planned again."""
    def side(offset):
        return [complex(5 + i * .1, 50 + 3 * math.sin(i * .04) * math.sin(i * .013) + offset(i)) for i in range(900)]

    waists = side(lambda i: .4 * TOLERANCE + min(1, min(abs(i - at) for at in (300, 520, 700)) ** 4 / 80 ** 4))
    data = through(side(lambda i: 0), False) + through(waists[::-1], False).replace("M", "L") + "z" * closed
    report = edited(pare, "simplify", f'<path d="{data}"/>', "--method", method)
    assert report["segments_after"] < 120
    assert_same_fills()
    [before], [after] = geometry.svg_shapes("in.svg"), geometry.svg_shapes("out.svg")
    assert not geometry.new_kinks(before, after, TOLERANCE)


@pytest.mark.parametrize("method", ["near", "curvature"])
def test_merging_follows_noise_that_is_too_dense_for_curves(pare, method):
    """Some 230 points lie over a tolerance from the curve, and each may cost two segments."""
    noise = random.Random(method)
    points = [complex(i / 100, 50 + 20 * math.sin(i / 3000) + noise.gauss(0, TOLERANCE / 2)) for i in range(5000)]
    line = f'<path {STROKE} stroke-linejoin="round" d="{path_data(points, closed=False)}"/>'
    assert edited(pare, "simplify", line, "--method", method)["segments_after"] < 700


def test_steps_no_larger_than_the_tolerance_are_not_corners(pare):
    rows = [(y, round(math.sqrt(35 ** 2 - (y + .5) ** 2))) for y in range(-35, 35)]
    right = [complex(x, y + step) for y, x in rows for step in (0, 1)]
    points = list(dict.fromkeys(50 + 50j + p for p in right + [-p.conjugate() for p in right[::-1]]))
    report = edited(pare, "simplify", f'<path d="{path_data(points, decimals=0)}"/>', tolerance=1)
    [[contour]] = geometry.svg_shapes("out.svg")
    assert report["segments_after"] <= 4 and abs(abs(painted.vertices(contour, .01) - (50 + 50j)) - 35).max() < 1.2


def test_a_pen_that_adds_in_single_precision_stays_within_the_tolerance(pare):
    points = [complex(9000 + .7 * i, 9000 + 9 * (i % 2) + i % 7) for i in range(4000)]
    edited(pare, "simplify", f'<path fill="none" d="{path_data(points, closed=False)}"/>', size=12000)
    pen, drawn = np.zeros(2, np.float32), []
    for letter, text in re.findall("([a-df-zA-Z])([^a-df-zA-Z]*)", painted.data_in("out.svg")[0]):
        assert letter in "MmLl"
        for pair in np.array(re.findall(r"-?(?:\d*\.\d+|\d+)(?:e\d)?", text), np.float32).reshape(-1, 2):
            pen = pen + pair if letter.islower() else pair
            drawn.append(complex(*pen))
    assert "l" in commands() and abs(np.array(drawn) - points).max() <= TOLERANCE


def test_compare_passes_a_contour_that_starts_one_short_step_earlier(pare):
    stroke = f'{STROKE} stroke-width=".5"'
    geometry.write_svg("before.svg", f'<path {stroke} d="M34.7 33.5L33.3 37.8L20 30L27 30.5L35 31.1L34.8 33.5z"/>')
    geometry.write_svg("after.svg", f'<path {stroke} d="M34.8 33.5H34.7L33.3 37.8L20 30L35 31.1z"/>')
    [report] = pare.json("compare", "before.svg", "after.svg", "-t", TOLERANCE)
    assert not report["over_tolerance"]
