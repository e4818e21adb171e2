import cmath
import filecmp
import gzip
import math
import re
from pathlib import Path

import pytest

import geometry
from conftest import ROOT

WAVE = "M10 50" + "".join(f"L{10 + i / 2} {50 + 20 * cmath.sin(i / 16).real:.4f}" for i in range(1, 160))


@pytest.mark.parametrize("font", [geometry.DEJAVU, geometry.CHANCERY], ids=["quadratic", "cubic"])
@pytest.mark.parametrize("options", ["--method best", "--method fast --precision 0", "--method near",
                                     "--method curvature", "--keep corners,smooth --precision 2"])
def test_real_glyphs_stay_within_the_tolerance(pare, font, options):
    geometry.write_glyph_sheet(font, "in.svg", 40)
    [report] = pare.json("simplify", "in.svg", "-t", 2, "-o", "out.svg", *options.split())
    assert report["segments_after"] < report["segments_before"] and report["error_bound"] <= 2
    for before, after in zip(geometry.svg_shapes("in.svg"), geometry.svg_shapes("out.svg"), strict=True):
        assert len(before) == len(after)
        # fontTools draws an arc as cubics that are up to 0.03 % of its radius off.
        assert geometry.distance(before, after, 0.02) <= report["error_bound"] + 0.15
        assert not geometry.new_kinks(before, after, 2)


@pytest.mark.parametrize("body", [
    f'<path fill="none" stroke="#000" stroke-width="9" stroke-linecap="square" d="{WAVE}"/>',
    f'<path fill="none" stroke="#000" stroke-width="4" stroke-miterlimit="9" d="{WAVE}L60 15.123z"/>',
    f'<defs><path id="a" d="{WAVE}"/></defs><use href="#a" transform="scale(9) translate(-18 -64)"/>',
    f'<svg viewBox="18 64 11 11"><path d="{WAVE}"/></svg>',
    '<marker id="m" overflow="visible" orient="auto"><rect width="9" height="2"/></marker>'
    f'<path fill="none" stroke="#000" marker-start="url(#m)" marker-end="url(#m)" d="{WAVE}"/>',
], ids=["square caps", "miters", "use", "viewport", "markers"])
def test_the_picture_stays_the_same(pare, body):
    geometry.write_svg("in.svg", body)
    [report] = pare.json("simplify", "in.svg", "-t", 0.06, "-o", "out.svg")
    assert report["bytes_after"] < report["bytes_before"] and not report["skipped"]
    assert geometry.largest_pixel_change("in.svg", "out.svg") < 128


def test_the_golden_files_come_out_as_reviewed(pare):
    pare("simplify", ROOT / "golden/input", "-o", "out")
    for name in ("pear.svg", "chart.svg"):
        assert filecmp.cmp(ROOT / "golden/expected" / name, f"out/{name}", shallow=False)
        assert geometry.largest_pixel_change(ROOT / "golden/input" / name, f"out/{name}") < 128


def test_the_output_does_not_depend_on_the_threads(pare):
    geometry.write_glyph_sheet(geometry.DEJAVU, "in.svg", 200)
    assert len({pare("simplify", "in.svg", "-t", 2, "-j", jobs, "-o", "-").stdout for jobs in (1, 2, 7)}) == 1


def test_a_file_never_grows(pare):
    geometry.write_svg("in.svg", '<path d="M0 0L1e-3 9"/><polygon points="0,0 9,0 9,9"/>')
    assert len(pare("simplify", "in.svg", "--precision", 9, "-o", "-").stdout) <= Path("in.svg").stat().st_size


def test_the_extension_chooses_compression(pare):
    geometry.write_svg("in.svg", f'<path d="{WAVE}"/>')
    for name in ("plain.svg", "packed.svgz"):
        pare("simplify", "in.svg", "-o", name)
    assert gzip.decompress(Path("packed.svgz").read_bytes()) == Path("plain.svg").read_bytes()
    assert "does not write .png" in pare("simplify", "in.svg", "-o", "picture.png", status=2).stderr


@pytest.mark.parametrize("font, kind, allowed",
                         [(geometry.CHANCERY, "quadratic", "QT"), (geometry.DEJAVU, "cubic", "CS")])
def test_curves_are_converted(pare, font, kind, allowed):
    geometry.write_glyph_sheet(font, "in.svg", 40)
    pare("simplify", "in.svg", "-t", 1, "--curves", kind, "-o", "out.svg")
    commands = re.findall("[CSQTA]", "".join(re.findall(' d="([^"]*)"', Path("out.svg").read_text())).upper())
    assert set(commands) <= set(allowed) and (kind == "cubic" or commands.count("T") > len(commands) / 3)
    for before, after in zip(geometry.svg_shapes("in.svg"), geometry.svg_shapes("out.svg"), strict=True):
        assert geometry.distance(before, after, 0.005) <= 1.01 and not geometry.new_kinks(before, after, 1)


def test_a_corner_is_judged_as_it_is_drawn(pare):
    """The join at 40,50 turns by 20 degrees in the path's own numbers, and by 55 on the page."""
    geometry.write_svg("in.svg", '<path transform="scale(1 .25)" d="M50 30C44 36 40 46 40 50C41.46 54 44 64 50 70z"/>')
    pare("simplify", "in.svg", "-t", 1, "-o", "out.svg", "--precision", 2)
    [shape] = geometry.svg_shapes("out.svg")
    assert any(abs(node - (40 + 50j)) < 1 and turn > 10 for node, turn in geometry.turns(shape))


def test_a_conversion_that_would_flip_a_bevel_is_skipped(pare):
    data = ("M694.309 206.075C697.08 204.413 707.793 198.687 707.793 198.687"
            "C707.793 198.687 696.71 198.502 691.723 201.273")
    Path("in.svg").write_text('<svg xmlns="http://www.w3.org/2000/svg" viewBox="680 180 40 40">'
                              f'<path fill="none" stroke="#000" stroke-width="1.333" d="{data}"/></svg>')
    [report] = pare.json("simplify", "in.svg", "--curves", "quadratic", "-t", 0.4, "-o", "out.svg")
    assert report["skip_codes"] == ["unsafe"] and data in Path("out.svg").read_text()


def test_a_symmetric_circle_becomes_two_arcs(pare):
    data = "M20 12C20 16.418 16.418 20 12 20S4 16.418 4 12 7.582 4 12 4 20 7.582 20 12z"
    geometry.write_svg("in.svg", f'<path d="{data}"/>', 24)
    [report] = pare.json("simplify", "in.svg", "-o", "out.svg")
    assert report["segments_after"] == 2 and geometry.largest_pixel_change("in.svg", "out.svg") < 80


def test_a_very_long_contour_comes_out_alike_on_any_threads(pare):
    angles = [2 * math.pi * i / 20000 for i in range(20000)]
    radius = [400 + 30 * math.sin(7 * angle) + 9 * math.sin(40 * angle + 1) for angle in angles]
    points = " ".join(f"{500 + r * math.cos(a):.4f} {500 + r * math.sin(a):.4f}" for a, r in zip(angles, radius))
    geometry.write_svg("in.svg", f'<path d="M{points}z"/>', 1000)
    [report] = pare.json("simplify", "in.svg", "-t", 0.5, "-o", "out.svg", "-j", 3)
    assert pare("simplify", "in.svg", "-t", 0.5, "-o-", "-j", 1).stdout == Path("out.svg").read_bytes()
    assert report["segments_after"] < 100 and geometry.largest_pixel_change("in.svg", "out.svg") < 80


@pytest.mark.parametrize("tolerance", [2.5, 3, 4])
def test_a_symmetric_contour_is_not_given_up_at_a_coarse_tolerance(pare, tolerance):
    def at(angle):
        return 50 + 50j + (25 + 2 * math.cos(angle) + 4.6 * math.cos(2 * angle) + 2.5 * math.cos(4 * angle)
                           - 2 * math.sin(3 * angle) ** 2) * cmath.exp(1j * angle)
    angles = [step * math.pi / 60 for step in range(121)]
    arms = [(at(angle + 1e-6) - at(angle - 1e-6)) / 2e-6 * math.pi / 180 for angle in angles]
    points = [point for i in range(120)
              for point in (at(angles[i]) + arms[i], at(angles[i + 1]) - arms[i + 1], at(angles[i + 1]))]
    data = " ".join(f"{point.real:.5f} {point.imag:.5f}" for point in points)
    geometry.write_svg("in.svg", f'<path d="M{at(0).real:.5f} 50C{data}z"/>')
    assert pare.json("simplify", "in.svg", "-t", tolerance, "--dry-run")[0]["segments_after"] <= 12
