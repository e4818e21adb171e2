"""What simplify keeps of a letter, what --tidy makes of a trace, and the faults that check names."""
import cmath
import math
from collections import defaultdict

import numpy as np
import pytest
from fontTools import subset
from fontTools.ttLib import TTFont
from geometry import FONTS, distance, turns
from letterforms import (drawn, flaws, form, least_form, long_lines, mirrors, oval, read_cubics, read_font, rendered,
                         segments, spline, trace, write_font)
from ufo_fonts import types, write_designspace

CENTURY = FONTS / "opentype/urw-base35/C059-Roman.otf"
CENTURY_BOLD = FONTS / "opentype/urw-base35/C059-Bold.otf"
FORMATS = ["ufo", "otf", "ttf", "t1"]
NO_FLAWS = dict(missing_extrema=0, inflected=0, wild_handles=0, askew_lines=0)
SAMPLING_ERROR = 0.05


def simplified(pare, name, *options, output=None, tolerance=1):
    """The new font, once it is known to lie within the tolerance."""
    output = output or name.replace("in.", "out.")
    assert not pare.json("simplify", name, "-o", output, "-t", tolerance, *options)[0]["skipped"]
    before, after = read_cubics(name), read_cubics(output)
    assert max(distance(before[glyph], after[glyph], 0.02) for glyph in before) <= tolerance + SAMPLING_ERROR
    return read_font(output)


def ring(centre, radii, count, shear=0):
    """Handles of a quadratic spline, which has an implied node on each axis."""
    turns = (cmath.rect(1 / math.cos(math.pi / count), -(2 * i + 1) * math.pi / count) for i in range(count))
    return [centre + complex(round(radii.real * p.real + shear * p.imag), round(radii.imag * p.imag)) for p in turns]


def extremes(contour):
    """The coordinate of each node whose tangent is exactly level or upright."""
    leaving = [(s[0], s[1] - s[0], s[0] - before[-2]) for before, s in zip(contour[-1:] + contour, contour)]
    return sorted([("y", p.imag) for p, a, b in leaving if a.imag == b.imag == 0] +
                  [("x", p.real) for p, a, b in leaving if a.real == b.real == 0])


def test_an_extreme_midway_between_its_handles_stays(pare):
    hairline = ring(260 + 250j, 210 + 262j, 16), ring(260 + 250j, 120 + 238j, 16)[::-1]
    write_font("in.ttf", {"o": spline(*hairline), "c": spline(ring(120 + 60j, 70 + 70j, 8)),
                          "x": drawn("M50 0V500H150V0Z")})
    before, after = read_font("in.ttf"), simplified(pare, "in.ttf")
    assert len(segments(after)) < len(segments(before))
    for name in "oc":
        assert [extremes(contour) for contour in after[name]] == [extremes(contour) for contour in before[name]]
        assert len(extremes(after[name][0])) == 4
    for size in range(10, 25):
        old, new = (np.asarray(rendered(path, "o", size), int) for path in ("in.ttf", "out.ttf"))
        assert old.any() and abs(old - new).max() < 32


def test_brackets_gain_no_inflection(pare):
    write_font("in.otf", {"I": drawn("M460 0V40H444C390 41 370 44 361 55C355 64 355 68 355 120V580"
                                     "C355 632 355 636 361 645C370 656 390 659 444 660H460V700H140V660H156"
                                     "C210 659 230 656 239 645C245 636 245 632 245 580V120"
                                     "C245 68 245 64 239 55C230 44 210 41 156 40H140V0Z")})
    after = simplified(pare, "in.otf")
    assert flaws(read_font("in.otf")) == flaws(after) == NO_FLAWS
    assert not [p for segment in segments(after) for p in segment if 245 < p.real < 355]
    assert mirrors(after["I"][0]) == {(-1, 1), (1, -1)}


def test_equal_or_mirrored_in_is_equal_or_mirrored_out(pare):
    slanted = ring(300 + 300j, 210 + 262j, 20, shear=55)
    write_font("in.ttf", {"a": spline(slanted), "b": spline([p + 37 + 5j for p in slanted]),
                          "c": spline(slanted[7:] + slanted[:7]), "O": spline(ring(350 + 350j, 300 + 300j, 24)),
                          "d": spline([600 - p.conjugate() for p in slanted[::-1]])})
    after = simplified(pare, "in.ttf")
    [a], [b], [c], [d], [circle] = (after[name] for name in "abcdO")
    assert len(a) < 20 and form(a) == form(b) == form(c) == form(d, x=-1)
    assert len(circle) < 24 and mirrors(circle) == {(-1, 1), (1, -1)}


def test_a_conversion_gives_the_same_points_one_unit_to_the_right(pare):
    data = "M0 0C152 585 111 433 99 387C119 199 122 138 230 404C254 341 398 541 345 242L600 0Z"
    write_font("in.otf", {"a": drawn(data), "b": drawn(data, (1, 0, 0, 1, 1, 0))})
    simplified(pare, "in.otf", output="out.ttf")
    glyphs = TTFont("out.ttf")["glyf"]
    assert [(x + 1, y) for x, y in glyphs["a"].coordinates] == list(glyphs["b"].coordinates)


def test_two_flat_cubics_become_one_line(pare):
    write_font("in.otf", {"l": drawn("M200 0V300H100C100 250 101 200 100 150C100 100 100 50 100 0Z")})
    assert [len(segment) for segment in segments(simplified(pare, "in.otf"))] == [2, 2, 2, 2]


@pytest.mark.parametrize("output", ["out.otf", "out.ttf"])
def test_a_text_face_comes_to_no_harm(pare, output):
    subset.main([str(CENTURY), "--unicodes=21-7e,c0-cf", "--glyph-names", "--output-file=in.otf"])
    pare("simplify", "in.otf", "-o", output)
    before, after = read_font("in.otf"), read_font(output)
    assert output.endswith("ttf") or len(segments(after)) < 0.97 * len(segments(before))
    assert all(count <= flaws(before)[flaw] for flaw, count in flaws(after).items())
    twins, symmetric = defaultdict(list), 0
    for name in before:
        for old, new in zip(before[name], after[name], strict=True):
            twins[least_form(old)].append(least_form(new))
            assert mirrors(old) <= mirrors(new), name
            symmetric += bool(mirrors(old))
            for first, second in zip(new, new[1:] + new[:1]):
                assert len(first) + len(second) > 4 or cmath.phase((second[1] - second[0]) / (first[1] - first[0]))
    assert symmetric and any(len(group) > 1 for group in twins.values())
    assert all(len(set(group)) == 1 for group in twins.values())


@pytest.mark.parametrize("source, output", [("ufo", "ufo"), ("otf", "otf"), ("t1", "t1"), ("otf", "ttf")])
def test_tidy_puts_nodes_on_the_axes_and_a_stem_upright(pare, source, output):
    write_font(f"in.{source}", {"o": drawn(oval(300 + 250j, 220 + 260j, 23, 0.1)),
                                "l": drawn("M100 0L190 1L191 700L101 699Z")})
    after = simplified(pare, f"in.{source}", "--tidy", output=f"out.{output}", tolerance=2)
    [bowl] = after["o"]
    assert [axis for axis, _ in extremes(bowl)] == list("xxyy") and (output == "ttf" or len(bowl) == 4)
    assert [value for _, value in extremes(bowl)] == pytest.approx([80, 520, -10, 510], abs=1)
    assert [line.real * line.imag for line in long_lines(after)] == [0] * 4


@pytest.mark.parametrize("kind", FORMATS)
def test_tidy_puts_a_stem_on_the_italic_angle(pare, kind):
    """At 12 degrees a stem of 800 units leans by 170.04."""
    stem = {"l": drawn("M100 0H200L373 800H267Z")}
    leans = []
    for angle in (-12, 0):
        name = f"{-angle}-in.{kind}"
        write_font(name, stem, angle)
        leans.append(sorted(abs(line.real) for line in long_lines(simplified(pare, name, "--tidy", tolerance=3))
                            if line.imag))
    assert leans[0] == pytest.approx([170, 170], abs=1) and leans[1] == [167, 173]


def test_tidy_turns_a_trace_into_a_drawing(pare):
    letters = "HoneS"
    write_font("in.ufo", {letter: trace(CENTURY_BOLD, letter) for letter in letters})
    subset.main([str(CENTURY_BOLD), f"--text={letters}", "--glyph-names", "--output-file=design.otf"])
    design, traced = read_font("design.otf"), read_font("in.ufo")
    tidied = simplified(pare, "in.ufo", "--tidy", tolerance=3)
    assert len(segments(traced)) > 1.5 * len(segments(design)) and flaws(traced)["missing_extrema"]
    assert len(segments(tidied)) <= 1.2 * len(segments(design))
    assert flaws(tidied) == NO_FLAWS
    assert [(len(contour), len(extremes(contour))) for contour in tidied["o"]] == [(4, 4)] * 2

    def square_lines(font):
        return sum(line.real * line.imag == 0 for line in long_lines(font))
    assert square_lines(tidied) >= 0.8 * square_lines(design)
    assert all(turn < 3 for _, turn in turns(read_cubics("out.ufo")["o"]))


def test_tidy_keeps_a_family_compatible(pare):
    for name, width, phase in (("light", 220, 0.1), ("bold", 300, 0.12)):
        write_font(f"in/{name}.ufo", {"o": drawn(oval(350 + 250j, width + 260j, 23, phase))})
    write_designspace("in/a.designspace", [dict(name="weight", tag="wght", minimum=0, default=0, maximum=1)],
                      [("light.ufo", {"weight": 0}), ("bold.ufo", {"weight": 1})])
    pare("simplify", "--tidy", "-t", 3, "in/a.designspace", "-o", "out")
    assert types("out/light.ufo", "o") == types("out/bold.ufo", "o")
    for name in ("light", "bold"):
        [bowl] = read_font(f"out/{name}.ufo")["o"]
        assert len(bowl) == len(extremes(bowl)) == 4
        before, after = (read_cubics(f"{side}/{name}.ufo")["o"] for side in ("in", "out"))
        assert distance(before, after, 0.02) <= 3 + SAMPLING_ERROR


BOX = "M0 0H300V500H0Z"
FINDINGS = [
    ("missing-extreme", "M0 0H300V500C200 600 100 600 0 500Z", (150, 575), "no node on its extreme"),
    ("askew-line", "M0 0H300L302 500H0Z", (301, 250), "almost upright"),
    ("askew-line", "M0 0L300 2V500H0Z", (150, 1), "almost level"),
    ("collinear-lines", "M0 0H300V200V500H0Z", (300, 200), "run on as one"),
    ("tiny-segment", "M0 0H300V499L299 500H0Z", (299.5, 499.5), "too short"),
    ("kink", "M0 0H300V300C290 420 150 500 0 500Z", (300, 300), "almost smooth"),
    ("spike", "M0 0H300V500H340H300H0Z", (340, 500), "out and back"),
    ("stray-contour", BOX + "M10 700H90Z", (10, 700), "no area"),
    ("stray-contour", BOX + "M10 700Z", (10, 700), "no area"),
]


@pytest.mark.parametrize("code, data, place, words", FINDINGS)
def test_check_names_a_fault_and_tidy_mends_it(pare, code, data, place, words):
    write_font("in.ufo", {"a": drawn(data), "b": drawn(BOX)})
    [finding] = pare.json("check", "in.ufo")[0]["findings"]
    assert (finding["code"], finding["shape"], finding["fails"]) == (code, "a", False)
    assert (finding["x"], finding["y"]) == pytest.approx(place) and words in finding["message"]
    done = pare("check", "in.ufo", "--strict", status=1)
    assert f"a at ({place[0]:g}, {place[1]:g}): {finding['message']}" in done.stdout.decode() + done.stderr
    pare("check", "in.ufo", "--strict", "--select", "b")
    pare("simplify", "in.ufo", "--tidy", "-t", 3, "-o", "out.ufo")
    pare("check", "out.ufo", "--strict")


def test_a_glyph_of_nothing_but_junk_is_named_and_stays(pare):
    write_font("in.ufo", {"a": drawn("M10 700H90Z")})
    assert [found["code"] for found in pare.json("check", "in.ufo")[0]["findings"]] == ["stray-contour"]
    assert simplified(pare, "in.ufo", "--tidy") == read_font("in.ufo")


@pytest.mark.parametrize("kind", FORMATS)
def test_junk_is_named_and_removed_in_every_format(pare, kind):
    write_font(f"in.{kind}", {"a": drawn("M0 0H300V250H340H300V500H0ZM10 700H90H50Z")})
    assert {"spike", "stray-contour"} <= {found["code"] for found in pare.json("check", f"in.{kind}")[0]["findings"]}
    assert "removed spikes" in pare("simplify", f"in.{kind}", "--tidy", "-o", f"out.{kind}").stderr
    [contour] = read_font(f"out.{kind}")["a"]
    assert [len(segment) for segment in contour] == [2] * 4
    assert form(contour) == [(0, 0), (0, 500), (300, 0), (300, 500)]
