"""What the font writers make of results with fewer contours or more nodes, and of equal glyphs. Read by fontTools."""
import subprocess
from pathlib import Path

import pytest
import test_cff
from conftest import PARE
from fontTools.feaLib.builder import addOpenTypeFeaturesFromString
from fontTools.ttLib import TTFont
from fontTools.ttLib.tables.TupleVariation import TupleVariation
from test_variable_truetype import BOLD, SQUARE, STILL, points_at, vary
from truetype_fonts import build, component, composite, expect_true_metrics, points, sanitize, simple
from type1_fonts import FLEX, REPLACE_HINTS, SUBROUTINES, load, outline, program_of, write_font

pytestmark = pytest.mark.usefixtures("pare")

SPECK = [(-40, 900, 1), (-40, 904, 1), (-36, 900, 1)]
STRAY = [(700, 700, 1)]


def reshape(source, target):
    """Drops the contours under ten units across, and halves lines. Gives the reason for each glyph that was skipped."""
    done = subprocess.run([Path(PARE).parent / "driver-reshape", source], check=True, capture_output=True)
    Path(target).write_bytes(done.stdout)
    return dict(line.split(": ") for line in done.stderr.decode().splitlines())


def test_truetype_point_numbers_follow_or_the_glyph_stays():
    font = build({"a": simple(SPECK, STRAY, SQUARE), "b": simple(SQUARE, STRAY), "c": simple(SPECK),
                  "d": composite(component("a"), component("a", match=(6, 4))), "m": simple(SQUARE)})
    addOpenTypeFeaturesFromString(font, """markClass m <anchor 0 0> @TOP; feature mark {
        pos base a <anchor 1 1 contourpoint 5> mark @TOP; pos base b <anchor 2 2 contourpoint 4> mark @TOP; } mark;""")
    font.save("in.ttf")
    skipped = reshape("in.ttf", "out.ttf")
    before, after = TTFont("in.ttf"), TTFont("out.ttf")
    assert list(skipped) == ["b", "c"] and "addressed" in skipped["b"] and "none of its contours" in skipped["c"]
    assert all(points(after, name) == points(before, name) for name in "bc")
    assert after["glyf"]["a"].endPtsOfContours == [7]
    anchor = after["GPOS"].table.LookupList.Lookup[0].SubTable[0].BaseArray.BaseRecord[0].BaseAnchor[0]
    assert points(after, "a")[anchor.AnchorPoint] == (0, 500)
    assert points(after, "d")[8] == (500, 500)
    expect_true_metrics(before, after)
    sanitize("out.ttf")


def test_deltas_follow_the_contours_that_are_left():
    deltas = [(7, 7)] * len(SPECK) + [(x // 10, -y // 5) for x, y, _ in SQUARE] + [(0, 0), (60, 0)] + STILL[2:]
    vary(build({"a": simple(SPECK, SQUARE)}), {"a": [TupleVariation(BOLD, deltas)]}).save("in.ttf")
    assert not reshape("in.ttf", "out.ttf")
    before, after = (points_at(TTFont(path), "a", {"wght": 1}) for path in ("in.ttf", "out.ttf"))
    assert after[:8:2] == [0, 400j, 550 + 400j, 550] and after[1] == 200j and after[8:] == before[7:]
    sanitize("out.ttf")


def test_cff_masks_stay_in_force_where_they_were():
    speck, box = "4 0 0 4 rlineto", "0 100 rmoveto 200 0 rlineto hintmask #40 0 200 -200 0 rlineto"
    test_cff.build({"A": f"0 20 80 20 80 20 hstemhm hintmask #80 0 0 rmoveto {speck} {box} 0 50 rmoveto hintmask #20 "
                         f"{speck} 0 100 rmoveto 90 0 0 90 rlineto hintmask #c0 {box} 9 9 rmoveto {speck} endchar"})
    assert not reshape("in.otf", "out.otf")
    before, after = test_cff.trace("in.otf", "A"), test_cff.trace("out.otf", "A")
    assert after.hints()[:2] == before.hints()[:2]
    assert after.hints()[2] == [(b"\x80", 0, False), (b"\x40", 1, (204, 104)), (b"\x20", 1, False),
                                (b"\xc0", 2, False), (b"\x40", 3, (298, 648))]
    assert sum(verb == "moveTo" for verb, _ in after.pen.value) == 3
    sanitize("out.otf")


def test_type1_hints_stay_in_force_where_they_were():
    speck = [4, "hlineto", 4, "vlineto", "closepath"]
    write_font("in.t1", {"A": [20, 500, "hsbw", 0, 90, "hstem", 0, "hmoveto", *speck, 96, -4, "rmoveto", *FLEX,
                               *REPLACE_HINTS, 90, "vlineto", "closepath", 300, "vmoveto", *speck, "endchar"]})
    assert not reshape("in.t1", "out.t1")
    program = program_of("out.t1", "A")
    assert program[:10] == [20, 500, "hsbw", 0, 90, "hstem", 100, "hmoveto", 1, "callsubr"]
    assert program[program.index(240) + 4:][:7] == [*REPLACE_HINTS, 45, "vlineto", 45, "vlineto"]
    [contour] = outline(load("out.t1").getGlyphSet(), "A")
    assert contour[:2] == outline(load("in.t1").getGlyphSet(), "A")[1][:2]


@pytest.mark.parametrize("twins, segments", [("ABC", 4), ("A", 13)])
def test_equal_contours_stay_equal_though_one_glyph_grows(pare, twins, segments):
    """Glyph A draws by a call, which is shorter than its new outline. Alone, it keeps that."""
    drawing = [*[20, "hlineto"] * 10, 200, "vlineto", -200, "hlineto", "closepath"]
    write_font("in.t1", {name: [0, 500, "hsbw", 50 * i, "hmoveto", *(drawing if i else [6, "callsubr"]), "endchar"]
                         for i, name in enumerate(twins)}, subroutines=[*SUBROUTINES, drawing])
    pare("simplify", "in.t1", "-o", "out.t1")
    assert [len(outline(load("out.t1").getGlyphSet(), name)[0]) for name in twins] == [segments] * len(twins)
