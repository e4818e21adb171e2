"""Conversions between kinds of outline, checked by fontTools, ots-sanitize and hb-shape."""
import re
import string
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import ROOT
from fontTools.feaLib.builder import addOpenTypeFeaturesFromString
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.areaPen import AreaPen
from fontTools.pens.cu2quPen import Cu2QuPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTCollection, TTFont
from fontTools.ttLib.scaleUpem import scale_upem
from geometry import CHANCERY, DEJAVU, distance, rendered, svg_shapes
from truetype_fonts import build, component, composite, ring, simple
from type1_fonts import CHANCERY_TYPE1, load, outline

SAMPLES = ROOT / "fonts"


def sanitize(path):
    subprocess.run(["ots-sanitize", path, "sanitized"], check=True, capture_output=True)


def shaped(path, *options, text="AVATAR office q\u0301 \u00e9"):
    return subprocess.run(["hb-shape", *options, path, text], check=True, capture_output=True).stdout


def area(glyphs, name):
    pen = AreaPen(glyphs)
    glyphs[name].draw(pen)
    return pen.value


def expect_same_drawing(before, font, names):
    after = font.getGlyphSet()
    for name in names:
        assert distance(outline(before, name), outline(after, name), 0.02) < font["head"].unitsPerEm / 1000 + 0.05
        assert after[name].width == before[name].width
        assert (area(after, name) < 0) == ("glyf" in font)


@pytest.mark.parametrize("output", ["out.ttf", "out.otf", "out.woff", "out.woff2"])
def test_type1_becomes_opentype(pare, output):
    pare("simplify", CHANCERY_TYPE1, "-o", output, "--method", "fast")
    sanitize(output)
    font = TTFont(output)
    assert ("glyf" in font) == (output == "out.ttf")
    assert font.getBestCmap()[0xE9] == "eacute"
    assert font["name"].getDebugName(6) == "Z003-MediumItalic"
    expect_same_drawing(load(CHANCERY_TYPE1).getGlyphSet(), font, ["a", "Q", "eacute"])


@pytest.mark.parametrize("source, output", [(CHANCERY, "out.ttf"), (DEJAVU, "out.otf")])
def test_outlines_change_kind_and_layout_stays(pare, source, output):
    pare("simplify", source, "-o", output, "--method", "fast")
    sanitize(output)
    before, after = TTFont(source), TTFont(output)
    assert ("glyf" in after) == ("CFF " in before) != ("CFF " in after)
    assert not {"fpgm", "prep", "cvt "} & set(after.keys())
    assert after.getGlyphOrder() == before.getGlyphOrder()
    assert shaped(output) == shaped(source)
    assert all(after.reader[tag] == before.reader[tag] for tag in ("cmap", "name", "OS/2", "GSUB", "GPOS"))
    expect_same_drawing(before.getGlyphSet(), after, ["a", "Q", "eacute"])


def test_truetype_gets_fewer_points_than_from_cu2qu(pare):
    pare("simplify", CHANCERY, "-o", "out.ttf")
    glyphs, theirs = TTFont(CHANCERY).getGlyphSet(), 0
    for name in string.ascii_letters:
        pen = TTGlyphPen(None)
        glyphs[name].draw(Cu2QuPen(pen, max_err=1))
        theirs += len(pen.glyph().coordinates)
    glyf = TTFont("out.ttf")["glyf"]
    assert sum(len(glyf[name].coordinates) for name in string.ascii_letters) < theirs


def test_compare_accepts_a_part_that_is_no_longer_enlarged(pare):
    font = build({"a": simple(ring(900)), "b": composite(component("a", scale=1.9))})
    font["hmtx"]["a"] = (1000, font["glyf"]["a"].xMin)
    font.save("in.ttf")
    pare("simplify", "in.ttf", "-o", "out.otf", "--keep", "smooth")
    before, after = (outline(TTFont(path).getGlyphSet(), "a") for path in ("in.ttf", "out.otf"))
    assert distance(before, after, 0.02) > 2 / 1.9
    pare("compare", "in.ttf", "out.otf")


def test_compare_pairs_renamed_glyphs_by_number(pare):
    build({"a": simple(ring(900)), "b": simple(ring(500))}).save("in.ttf")
    build({"c": simple(ring(900)), "b": simple(ring(500))}).save("renamed.ttf")
    build({"c": simple(ring(800)), "b": simple(ring(500))}).save("redrawn.ttf")
    build({"b": simple(ring(500)), "c": simple(ring(900))}).save("moved.ttf")
    assert pare.json("compare", "in.ttf", "renamed.ttf")[0]["shapes"] == 2
    assert "a: it is 50" in pare("compare", "in.ttf", "redrawn.ttf", "-v", status=1).stderr
    assert "c: it is only in the second" in pare("compare", "in.ttf", "moved.ttf", "-v", status=1).stderr


def test_vertical_origins_stay_there_and_back(pare):
    builder = FontBuilder(font=TTFont(SAMPLES / "PareTraced.ttf"))
    builder.setupVerticalMetrics({name: (4096, 100 + 7 * i) for i, name in enumerate(builder.font.getGlyphOrder())})
    builder.setupVerticalHeader(ascent=2048, descent=-2048)
    builder.save("in.ttf")
    for source, output in (("in.ttf", "out.otf"), ("out.otf", "out.ttf")):
        pare("simplify", source, "-o", output)
        sanitize(output)
        assert shaped(output, "--direction=ttb", text="pare") == shaped("in.ttf", "--direction=ttb", text="pare")


@pytest.mark.parametrize("source", [SAMPLES / "PareTraced.ttf", SAMPLES / "PareTraced.otf", CHANCERY_TYPE1])
def test_any_font_becomes_a_sheet(pare, source):
    pare("simplify", source, "-o", "sheet.svg")
    glyphs = (load if source == CHANCERY_TYPE1 else TTFont)(source).getGlyphSet()
    assert len(svg_shapes("sheet.svg")) == sum(bool(outline(glyphs, name)) for name in glyphs.keys())
    assert 0.01 < 1 - rendered("sheet.svg").mean() / 255 < 0.3


def test_the_sheet_of_a_collection_has_room_for_its_largest_em(pare):
    collection = TTCollection()
    collection.fonts = [TTFont(SAMPLES / "PareTraced.ttf") for _ in range(2)]
    scale_upem(collection.fonts[0], 1024)
    collection.save("in.ttc")
    pare("simplify", "in.ttc", "-o", "sheet.svg")
    places = re.findall(r"matrix\(1 0 0 -1 (\S+) \S+\)", Path("sheet.svg").read_text())
    assert float(places[1]) - float(places[0]) >= collection.fonts[1]["head"].unitsPerEm


def with_features(text):
    font = TTFont(SAMPLES / "PareTraced.ttf")
    addOpenTypeFeaturesFromString(font, text)
    font.save("in.ttf")


def test_an_anchor_on_a_point_becomes_plain(pare):
    with_features("markClass c <anchor 1 2 contourpoint 3> @M;"
                  "feature mark { pos base o <anchor 40 50 contourpoint 6> mark @M; } mark;")
    pare("simplify", "in.ttf", "-o", "out.otf")
    table = TTFont("out.otf")["GPOS"].table.LookupList.Lookup[0].SubTable[0]
    anchors = table.MarkArray.MarkRecord[0].MarkAnchor, table.BaseArray.BaseRecord[0].BaseAnchor[0]
    assert [(a.Format, a.XCoordinate, a.YCoordinate) for a in anchors] == [(1, 1, 2), (1, 40, 50)]


def test_a_caret_on_a_point_is_refused(pare):
    with_features("table GDEF { LigatureCaretByIndex a 3; } GDEF;")
    assert "GDEF" in pare("simplify", "in.ttf", "-o", "out.otf", status=3).stderr


def test_a_slanting_font_matrix_is_applied(pare):
    font = TTFont(SAMPLES / "PareTraced.otf")
    font["CFF "].cff[0].FontMatrix = [1 / 4096, 0, 1 / 16384, 1 / 4096, 0, 0]
    font.save("in.otf")
    pare("simplify", "in.otf", "-o", "out.ttf")
    slanted = [[[p + p.imag / 4 for p in curve] for curve in contour] for contour in outline(font.getGlyphSet(), "p")]
    assert distance(slanted, outline(TTFont("out.ttf").getGlyphSet(), "p"), 0.02) < 4.15


def test_cubics_that_were_not_selected_cannot_become_truetype(pare):
    done = pare("simplify", SAMPLES / "PareTraced.otf", "-o", "out.ttf", "--exclude", "^o$", status=3)
    assert "(o)" in done.stderr and not Path("out.ttf").exists()


@pytest.mark.parametrize("name", ["PareTraced.ttf", "PareTraced.otf"])
def test_the_samples_match_their_script_and_shrink(pare, name):
    subprocess.run([sys.executable, SAMPLES / "draw.py", "."], check=True)
    drawn, kept = TTFont(name).getGlyphSet(), TTFont(SAMPLES / name).getGlyphSet()
    assert all(outline(drawn, glyph) == outline(kept, glyph) for glyph in drawn)
    [report] = pare.json("simplify", name, "-o", "small" + name)
    assert report["segments_after"] < report["segments_before"] / 2
    sanitize("small" + name)
