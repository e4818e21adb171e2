"""flatten --arcs, on cut lines that are drawn from formulas."""
import re
from pathlib import Path

import numpy as np
import pytest

import cut_lines
import geometry

TOLERANCE, STEP = 0.05, 0.004
CENTRE = 50 + 50j


def arc(centre, radius, first, last, count):
    return centre + radius * np.exp(1j * np.radians(np.linspace(first, last, count)))


def dense(corners):
    return np.concatenate([np.linspace(a, b, 1 + int(abs(b - a) / 0.1), endpoint=False)
                           for a, b in zip(corners, np.roll(corners, -1))])


ROUNDED = np.concatenate([arc(centre, 8, 90 * i, 90 * i + 90, 100)
                          for i, centre in enumerate([80 + 70j, 20 + 70j, 20 + 30j, 80 + 30j])])
STAR = CENTRE + np.array([40, 18] * 5) * np.exp(2j * np.pi * np.arange(10) / 10)


def fit(pare, vertices, decimals=3):
    """The one contour that a closed polyline becomes, once its distance is checked."""
    vertices = np.round(vertices, decimals)
    cut_lines.write_sheet("in.svg", f'<path d="{cut_lines.path_data(vertices, True, decimals)}"/>')
    [report] = pare.json("flatten", "in.svg", "--arcs", "-t", f"{TOLERANCE}mm", "-o", "out.dxf")
    [contour] = cut_lines.dxf_contours("out.dxf")
    measured = cut_lines.distance(cut_lines.along_spans([contour], STEP),
                                  cut_lines.along_vertices(np.r_[vertices, vertices[:1]], STEP))
    assert measured - STEP / 2 <= report["error_bound"] <= TOLERANCE
    return contour


@pytest.mark.parametrize("decimals", [2, 3])
@pytest.mark.parametrize("vertices, lines, arcs, corners", [
    (arc(CENTRE, 40, 0, 360, 3001)[:-1], 0, 2, 0),
    (ROUNDED, 4, 4, 0),
    (CENTRE + (dense(ROUNDED) - CENTRE) * np.exp(0.3j), 4, 4, 0),
    (np.r_[arc(70 + 50j, 20, -90, 90, 300), arc(30 + 50j, 20, 90, 270, 300)], 2, 2, 0),
    (arc(CENTRE, 40, -140, 140, 900), 1, 1, 2),
    (arc(50, 60, 70, 110, 300), 1, 1, 2),
    (dense(STAR), 10, 0, 10),
], ids=["circle", "rounded rectangle", "turned and dense", "slot", "most of a circle", "blunt corners", "star"])
def test_a_dense_polyline_becomes_the_figure_that_it_was_drawn_from(pare, vertices, lines, arcs, corners, decimals):
    contour = fit(pare, vertices, decimals)
    assert (sum(bulge == 0 for *_, bulge in contour), sum(bulge != 0 for *_, bulge in contour)) == (lines, arcs)
    assert sum(kink > 0.5 for kink in cut_lines.kinks(contour)) == corners


@pytest.mark.parametrize("seed", range(4))
def test_a_noisy_trace_becomes_a_few_tangent_arcs(pare, seed):
    random = np.random.default_rng(seed)
    t = np.linspace(0, 2 * np.pi, 4000, endpoint=False)
    radius = 35 + sum(random.uniform(0, 2) * np.cos(k * t + random.uniform(0, 7)) for k in range(2, 8))
    noise = random.uniform(-1, 1, (2, len(t))) * 0.08 * seed * TOLERANCE
    contour = fit(pare, CENTRE + radius * np.exp(1j * t) + noise[0] + 1j * noise[1])
    assert len(contour) < 50 and max(cut_lines.kinks(contour)) < 0.5


def test_a_line_too_long_for_one_search_stays_smooth(pare):
    t = np.linspace(0, 2 * np.pi, 9000, endpoint=False)
    contour = fit(pare, CENTRE + (40 + np.cos(40 * t)) * np.exp(1j * t), 5)
    assert 80 <= len(contour) <= 200 and max(cut_lines.kinks(contour)) < 0.5


@pytest.mark.parametrize("options", ["", "--precision 1"])
def test_real_glyphs_become_arcs_in_svg(pare, options):
    geometry.write_glyph_sheet(geometry.CHANCERY, "in.svg", 20)
    [chords] = pare.json("flatten", "in.svg", "-t", 0.5, "--dry-run")
    [arcs] = pare.json("flatten", "in.svg", "--arcs", "-t", 0.5, "-o", "out.svg", *options.split())
    assert set(cut_lines.svg_commands("out.svg")) <= set("mlhvaz")
    assert arcs["segments_after"] < 0.5 * chords["segments_after"]
    for before, after in zip(geometry.svg_shapes("in.svg"), geometry.svg_shapes("out.svg"), strict=True):
        assert geometry.distance(before, after, 0.005) <= 0.51
        assert not geometry.new_kinks(before, after, 0.5)


@pytest.mark.parametrize("style", ['stroke-width="14" stroke-linecap="square"',
                                   'stroke-width="8" stroke-miterlimit="20"',
                                   'marker-start="url(#m)" marker-end="url(#m)"'], ids=["caps", "miters", "markers"])
def test_a_stroke_keeps_its_picture(pare, style):
    geometry.write_svg("in.svg", '<marker id="m" overflow="visible" orient="auto"><rect width="19" height="2"/>'
                                 f'</marker><path fill="none" stroke="#000" {style}'
                                 ' d="M20 70C20 10 70 5 80 40S60 60 30 90Q40 70 45 50Q50 40 60 40"/>')
    [report] = pare.json("flatten", "in.svg", "--arcs", "-t", 0.06, "-o", "out.svg")
    assert not report["skipped"] and re.fullmatch("[mlhv]*a[mlhva]*", cut_lines.svg_commands("out.svg"))
    assert geometry.largest_pixel_change("in.svg", "out.svg") < 128


def test_lines_and_circular_arcs_are_left_as_they_are(pare):
    geometry.write_svg("in.svg", '<path d="M10 10h60a10 10 0 0 1 10 10v30l-35 20-35-20z"/>'
                                 '<rect width="9" height="9" rx="2"/>')
    pare("flatten", "in.svg", "--arcs", "-o", "out.svg")
    assert Path("out.svg").read_text() == Path("in.svg").read_text()


def test_a_shared_border_gets_the_same_arcs_on_both_sides(pare):
    cut_lines.write_sheet("in.svg", '<g fill="#000"><path d="M10 10H50C20 40 80 60 50 90H10z"/>'
                                    '<path d="M90 90H50C80 60 20 40 50 10H90z"/></g>')
    pare("flatten", "in.svg", "--arcs", "-t", "0.1mm", "-o", "out.dxf")
    left, right = ([span for span in contour if span[2]] for contour in cut_lines.dxf_contours("out.dxf"))
    assert len(left) > 2 and np.allclose(left, [(end, start, -bulge) for start, end, bulge in reversed(right)])


@pytest.mark.parametrize("source, output", [("in.svg", "out.pdf"), ("in.svg", "out.eps"), (geometry.DEJAVU, "out.ttf")])
def test_an_output_that_cannot_hold_arcs_is_refused(pare, source, output):
    geometry.write_svg("in.svg", '<path d="M10 10Q50 90 90 10"/>')
    assert "cannot hold arcs" in pare("flatten", source, "--arcs", "-o", output, status=2).stderr
    assert not Path(output).exists()
