"""What each font format makes of a tidied glyph with fewer contours, and of equal glyphs. Read by fontTools."""
from pathlib import Path

import pytest
import test_cff
import test_cff2
import ufo_fonts
from fontTools.feaLib.builder import addOpenTypeFeaturesFromString
from fontTools.pens.recordingPen import RecordingPen
from fontTools.ttLib import TTFont
from fontTools.ttLib.tables.TupleVariation import TupleVariation
from test_variable_truetype import BOLD, SQUARE, STILL, points_at, vary
from truetype_fonts import build, component, composite, expect_true_metrics, points, sanitize, simple
from type1_fonts import FLEX, REPLACE_HINTS, SUBROUTINES, load, outline, program_of, write_font
from ufo_fonts import polygon, write_designspace, write_ufo

SLIVER = [(-40, 900, 1), (-40, 950, 1), (-40, 920, 1)]
STRAY = [(700, 700, 1)]
BOX = [(0, 0), (300, 0), (300, 500), (0, 500)]


def tidy(pare, source, target):
    [result] = pare.json("simplify", "--tidy", source, "-o", target)
    assert not result["skipped"]
    return result


def test_truetype_point_numbers_follow_and_addressed_points_stay(pare):
    font = build({"a": simple(SLIVER, STRAY, SQUARE), "b": simple(SLIVER, SQUARE, STRAY), "c": simple(SLIVER),
                  "d": composite(component("a"), component("a", match=(6, 4))), "m": simple(SQUARE)})
    addOpenTypeFeaturesFromString(font, """markClass m <anchor 0 0> @TOP; feature mark {
        pos base a <anchor 1 1 contourpoint 5> mark @TOP; pos base b <anchor 2 2 contourpoint 7> mark @TOP; } mark;""")
    font.save("in.ttf")
    tidy(pare, "in.ttf", "out.ttf")
    before, after = TTFont("in.ttf"), TTFont("out.ttf")
    assert [after["glyf"][name].endPtsOfContours for name in "ab"] == [[3], [3, 4]]
    assert after["glyf"]["c"].numberOfContours == 1
    bases = after["GPOS"].table.LookupList.Lookup[0].SubTable[0].BaseArray.BaseRecord
    assert [points(after, name)[base.BaseAnchor[0].AnchorPoint] for name, base in zip("ab", bases)] == [
        (0, 500), (700, 700)]
    assert points(after, "d")[4] == (500, 500)
    expect_true_metrics(before, after)
    sanitize("out.ttf")


def test_deltas_follow_the_contours_that_are_left(pare):
    """The second sliver opens in the bold, so it is no junk."""
    deltas = [(7, 7)] * 3 + [(0, 0), (0, 0), (30, 0)] + [(x // 10, -y // 5) for x, y, _ in SQUARE]
    glyph = simple(SLIVER, [(x - 100, y, on) for x, y, on in SLIVER], SQUARE)
    vary(build({"a": glyph}), {"a": [TupleVariation(BOLD, deltas + [(0, 0), (60, 0)] + STILL[2:])]}).save("in.ttf")
    tidy(pare, "in.ttf", "out.ttf")
    before, after = (points_at(TTFont(path), "a", {"wght": 1}) for path in ("in.ttf", "out.ttf"))
    assert after == before[3:]
    sanitize("out.ttf")


def test_cff_masks_stay_in_force_where_they_were(pare):
    """The first sliver lies on the edge of a stem, and the spike starts on one."""
    sliver, box = "40 0 rlineto", "0 100 rmoveto 200 0 40 0 -40 0 0 100 rlineto hintmask #40 -200 0 rlineto"
    test_cff.build({"A": f"0 20 80 20 80 20 hstemhm hintmask #80 0 0 rmoveto {sliver} {box} hintmask #20 0 50 rmoveto "
                         f"{sliver} 0 100 rmoveto 90 0 0 90 rlineto hintmask #c0 {box} 9 9 rmoveto {sliver} endchar"})
    tidy(pare, "in.otf", "out.otf")
    before, after = test_cff.trace("in.otf", "A"), test_cff.trace("out.otf", "A")
    assert after.hints()[:2] == before.hints()[:2]
    assert after.hints()[2] == [(b"\x80", 0, False), (b"\x40", 1, (240, 200)), (b"\x20", 1, False),
                                (b"\xc0", 2, False), (b"\x40", 3, (370, 640))]
    assert [verb for verb, _ in after.pen.value].count("lineTo") == 3 + 2 + 3
    sanitize("out.otf")


def test_cff2_blends_follow_the_contours_that_are_left(pare):
    test_cff2.build({"A": "0 700 rmoveto 50 20 1 blend 0 rlineto " + test_cff2.SQUARE})
    tidy(pare, "in.otf", "out.otf")
    for weight in (0, 1):
        [square] = test_cff2.BlendingTracer(test_cff2.charstrings("out.otf")["A"], (weight, 0)).outline()
        left = 60 + 20 * weight
        assert {cubic[0] for cubic in square} == {
            complex(x, y) for x in (left, left + 300 + 30 * weight) for y in (720, 1020)}


def test_type1_hints_stay_in_force_where_they_were(pare):
    sliver = [40, "hlineto", "closepath"]
    write_font("in.t1", {"A": [20, 500, "hsbw", 0, 90, "hstem", 0, "hmoveto", *sliver, 60, "hmoveto", *FLEX,
                               *REPLACE_HINTS, 90, "vlineto", "closepath", 300, "vmoveto", *sliver, "endchar"]})
    tidy(pare, "in.t1", "out.t1")
    program = program_of("out.t1", "A")
    assert program[:10] == [20, 500, "hsbw", 0, 90, "hstem", 100, "hmoveto", 1, "callsubr"]
    assert program[program.index(240) + 4:][:5] == [*REPLACE_HINTS, 90, "vlineto"]
    assert outline(load("out.t1").getGlyphSet(), "A") == outline(load("in.t1").getGlyphSet(), "A")[1:2]


def contours(*parts):
    pen = RecordingPen()
    for places in parts:
        polygon(*places).replay(pen)
    return pen


def places(path, name):
    return [[(point[0].real, point[0].imag) for point in contour] for contour in ufo_fonts.points(path, name)]


def test_a_glif_loses_its_junk_and_nothing_else(pare):
    spiked = BOX[:3] + [(340, 500)] + BOX[2:]
    small = [(x + 400, y) for x, y in BOX]
    write_ufo("in.ufo", {"a": contours([(5, 5)], [(0, 700), (90, 700)], spiked, [(6, 6)], small, [(7, 7)])})
    write_ufo("clean.ufo", {"a": contours(BOX, small, [(7, 7)])})
    for glif in (Path("in.ufo/glyphs/a.glif"), Path("clean.ufo/glyphs/a.glif")):
        glif.write_text(glif.read_text().replace('y="7"', 'y="7" name="top"'))
    assert "removed spikes" in str(tidy(pare, "in.ufo", "out.ufo"))
    assert Path("out.ufo/glyphs/a.glif").read_text() == Path("clean.ufo/glyphs/a.glif").read_text()
    pare("simplify", "in.ufo", "-o", "plain.ufo")
    assert len(places("plain.ufo", "a")) == 6


def test_a_contour_stays_where_the_lib_counts_it(pare):
    hints = {"com.schriftgestaltung.hints": [{"origin": [1, 0], "target": [1, 1], "type": "Stem"}]}
    write_ufo("in.ufo", {"a": contours([(0, 700), (90, 700)], [(0, 0), (150, 0), *BOX[1:]])}, glyph_libs={"a": hints})
    assert "libs refer to their contours" in str(tidy(pare, "in.ufo", "out.ufo"))
    assert places("out.ufo", "a")[0] == [(0, 700), (90, 700)]


@pytest.mark.parametrize("bold", [[(0, 800), (90, 800), (40, 860)], [(0, 800), (0, 890), (0, 870)]])
def test_a_family_loses_what_is_junk_in_every_master(pare, bold):
    """Only the bold has a stray point. The triangle opens there, or between the masters."""
    flat = [(0, 800), (90, 800), (20, 800)]
    wide = [(2 * x, y) for x, y in BOX]
    write_ufo("in/light.ufo", {"a": contours([(0, 700), (90, 700)], flat, BOX)})
    write_ufo("in/bold.ufo", {"a": contours([(0, 710), (99, 720)], [(5, 5)], bold, wide)})
    write_designspace("in/a.designspace", [dict(name="weight", tag="wght", minimum=0, default=0, maximum=1)],
                      [("light.ufo", {"weight": 0}), ("bold.ufo", {"weight": 1})])
    tidy(pare, "in/a.designspace", "out/a.designspace")
    assert places("out/light.ufo", "a") == [flat, BOX] and places("out/bold.ufo", "a") == [bold, wide]


@pytest.mark.parametrize("twins, segments", [("ABC", 4), ("A", 13)])
def test_equal_contours_stay_equal_though_one_glyph_grows(pare, twins, segments):
    """Glyph A draws by a call, which is shorter than its new outline. Alone, it keeps that."""
    drawing = [*[20, "hlineto"] * 10, 200, "vlineto", -200, "hlineto", "closepath"]
    write_font("in.t1", {name: [0, 500, "hsbw", 50 * i, "hmoveto", *(drawing if i else [6, "callsubr"]), "endchar"]
                         for i, name in enumerate(twins)}, subroutines=[*SUBROUTINES, drawing])
    pare("simplify", "in.t1", "-o", "out.t1")
    assert [len(outline(load("out.t1").getGlyphSet(), name)[0]) for name in twins] == [segments] * len(twins)
