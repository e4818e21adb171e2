"""Whatever a colour glyph enlarges keeps the tolerance where it is drawn, as fontTools draws it."""
import pytest
import test_cff
from fontTools.colorLib.builder import buildCOLR, buildCPAL
from fontTools.ttLib import TTFont
from geometry import distance
from test_truetype import is_simpler, simplify
from truetype_fonts import box, build, component, composite, points, ring, simple

BUMPY = "0 hmoveto 100 3 100 -3 100 3 100 -3 0 100 0 100 0 100 -400 0 rlineto endchar"


def filled(name):
    return {"Format": 10, "Glyph": name, "Paint": {"Format": 2, "PaletteIndex": 0, "Alpha": 1}}


def enlarged(paint, scale):
    return {"Format": 12, "Transform": (scale, 0, 0, scale, 0, 0), "Paint": paint}


def colour(font, glyphs):
    font["COLR"] = buildCOLR(glyphs, glyphMap=font.getReverseGlyphMap())
    font["CPAL"] = buildCPAL([[(0, 0, 0, 1)]])
    return font


def accented_font(paints):
    test_cff.build({"A": BUMPY, "grave": BUMPY, "B": BUMPY, "Agrave": "0 500 65 193 endchar"})
    colour(TTFont("in.otf", recalcBBoxes=False), paints).save("in.otf")


@pytest.mark.parametrize("output", ["out.otf", "out.ttf"])
def test_the_parts_of_an_enlarged_accented_glyph_are_enlarged(pare, output):
    accented_font({"B": enlarged(filled("Agrave"), 10)})
    pare("simplify", "in.otf", "-o", output, "-t", "4", "--keep", "none")
    errors = {name: distance(*(test_cff.outline(TTFont(path).getGlyphSet(), name) for path in ("in.otf", output)), 0.01)
              for name in ("Agrave", "B")}
    assert 10 * errors["Agrave"] <= 4 < 10 * errors["B"]
    pare("compare", "in.otf", output, "-t", "4")


def circular(name, painted):
    return enlarged((1, [{"Format": 11, "Glyph": name}, filled(painted)]), 1.5)


def test_a_cycle_skips_only_its_own_glyphs(pare):
    font = build({**{name: simple(ring()) for name in "abcd"}, "e": composite(component("b"))})
    before, after, skipped = simplify(pare, colour(font, {"a": circular("a", "e"), "c": filled("d")}))
    assert sorted(skipped) == ["a", "b"] and "circular" in skipped["b"]
    assert points(after, "b") == points(before, "b") and all(is_simpler(before, after, name) for name in "cd")


def test_a_cycle_reaches_the_parts_of_an_accented_glyph_and_stops_no_conversion(pare):
    accented_font({"Agrave": circular("Agrave", "Agrave")})
    assert [each["shape"] for each in test_cff.simplify(pare)["skipped"]] == ["A", "grave", "Agrave"]
    pare("simplify", "in.otf", "-o", "out.ttf")
    assert len(points(TTFont("out.ttf"), "Agrave")) >= 8


def test_a_graph_that_is_too_deep_skips_its_glyphs(pare):
    paint = filled("b")
    for _ in range(70):
        paint = {"Format": 14, "dx": 1, "dy": 0, "Paint": paint}
    before, after, skipped = simplify(pare, colour(build({name: simple(ring()) for name in "abc"}), {"a": paint}))
    assert sorted(skipped) == ["a", "b"] and is_simpler(before, after, "c")


def test_a_box_that_places_a_bitmap_stays(pare):
    boxes = []
    for tables in ({}, {"sbix": b"\0\1\0\1\0\0\0\0"}):
        before, after, _ = simplify(pare, build({"a": simple(ring(handles=17))}, tables))
        boxes.append(box(after, "a") == box(before, "a"))
        assert is_simpler(before, after, "a")
    assert boxes == [False, True]
