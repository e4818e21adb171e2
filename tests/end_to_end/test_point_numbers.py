"""Whatever addresses points by number names the same points afterwards, as fontTools reads them."""
import struct

import pytest
import test_cff
import test_cff2
from fontTools.feaLib.builder import addOpenTypeFeaturesFromString
from fontTools.pens.recordingPen import RecordingPen
from fontTools.ttLib import TTFont
from test_truetype import is_simpler, simplify
from truetype_fonts import build, component, composite, points, raw_table, ring, sanitize, simple


def words(*values):
    return struct.pack(f">{len(values)}H", *values)


def rings(**options):
    """Glyphs 1 to 4 are a, b, c and d, which is made of c."""
    return build({**{name: simple(ring(300 + 20 * i)) for i, name in enumerate("abc")},
                  "d": composite(component("c"))}, **options)


def expect_held(before, after, skipped, held, reason):
    assert sorted(skipped) == list(held) and all(reason in each for each in skipped.values())
    for name in "abc":
        assert points(after, name) == points(before, name) if name in held else is_simpler(before, after, name)


def attaching_kerx(action):
    return words(2, 0, 0, 1) + struct.pack(">8I", 32, 4, 0, 4, 20, 20, 20, action << 30 | 20)


@pytest.mark.parametrize("tag, data, held", [
    ("fmtx", words(2, 0, 0, 2) + bytes(range(8)), "b"),
    ("fmtx", words(2, 0, 0, 4) + bytes(range(8)), "c"),
    ("bsln", words(1, 0, 2, 0, 1, 7, *[0xFFFF] * 31), "a"),
    ("bsln", words(1, 0, 0, 0, *[1] * 32), ""),
    ("lcar", words(1, 0, 1, 6, 4, 1, 4, 0, 0, 2, 26, 0xFFFF, 0, 1, 9), "b"),
    ("lcar", words(1, 0, 0, 6, 4, 1, 4, 0, 0, 2, 26, 0xFFFF, 0, 1, 9), ""),
    ("lcar", words(1, 0, 1, 0, *[18] * 5, 1, 9), "abc"),
    ("lcar", words(1, 0, 1, 6, 4, 9), "abc"),
    ("opbd", words(1, 0, 1, 2, 6, 2, 6, 0, 0, 2, 1, 30, 0xFFFF, 0xFFFF, 0, 1, 2, 3, 4), "ab"),
    ("opbd", words(1, 0, 1, 8, 2, 2, 16, 16, 1, 2, 3, 4), "bc"),
    ("kerx", attaching_kerx(0), "abc"), ("kerx", attaching_kerx(1), ""), ("kerx", attaching_kerx(2), ""),
    ("acnt", bytes(20), "abc")], ids=lambda value: value if isinstance(value, str) else "")
def test_apples_tables_hold_the_glyphs_that_they_name(pare, tag, data, held):
    expect_held(*simplify(pare, rings(tables={tag: data})), held, "AAT")


def test_a_conversion_that_would_lose_the_metrics_points_is_refused(pare):
    rings(tables={"fmtx": words(2, 0, 0, 2) + bytes(range(8))}).save("in.ttf")
    assert "AAT" in pare("simplify", "in.ttf", "-o", "out.otf", status=3).stderr


def test_anchors_of_justification_lookups_are_renumbered(pare):
    lookup = words(3, 0, 1, 8) + words(1, 10, 1, 16, 0) + words(1, 1, 1) + words(2, 5, 5, 38)
    table = words(1, 0, 1) + b"latn" + words(12) + words(0, 6, 0) + words(1, 4) + words(*[0] * 9, 20) + words(1, 4)
    before, after, skipped = simplify(pare, rings(tables={"JSTF": table + lookup}))

    def anchored(font):
        priority = font["JSTF"].table.JstfScriptRecord[0].JstfScript.DefJstfLangSys.JstfPriority[0]
        anchor = priority.ExtensionJstfMax.Lookup[0].SubTable[0].EntryExitRecord[0].EntryAnchor
        return points(font, "a")[anchor.AnchorPoint]

    assert not skipped and is_simpler(before, after, "a") and anchored(after) == anchored(before)


ANCHOR_OR_DEVICE = """
feature curs { pos cursive a <anchor 9 1 contourpoint 20> <anchor NULL>; } curs;
feature kern { pos %s <0 0 5 0 <device NULL> <device NULL> <device 2 0, 7 1, 8 1, 9 0> <device NULL>>; } kern;"""


@pytest.mark.parametrize("tag, features", [
    ("GDEF", "table GDEF { Attach a 40; LigatureCaretByPos b 40; } GDEF;"),
    *(("GPOS", ANCHOR_OR_DEVICE % glyphs) for glyphs in ("b", "b c", "[b c] [a b]"))])
def test_bytes_that_another_subtable_shares_stay(pare, tag, features):
    """fontTools stores the two equal subtables once."""
    font = rings()
    addOpenTypeFeaturesFromString(font, features)
    before, after, skipped = simplify(pare, font)
    expect_held(before, after, skipped, "a", "another subtable shares")
    assert after.reader[tag] == before.reader[tag]


def test_a_conversion_does_not_patch_an_anchor_that_is_a_device_too(pare):
    font = rings()
    addOpenTypeFeaturesFromString(font, ANCHOR_OR_DEVICE % "b")
    font.save("in.ttf")
    assert "another subtable shares" in pare("simplify", "in.ttf", "-o", "out.otf", status=3).stderr


def test_a_conversion_says_that_attachment_points_go(pare):
    font = rings()
    addOpenTypeFeaturesFromString(font, "table GDEF { Attach a 40; } GDEF;")
    font.save("in.ttf")
    assert "attachment points" in pare("simplify", "in.ttf", "-o", "out.otf").stderr
    assert not TTFont("out.otf")["GDEF"].table.AttachList


@pytest.mark.parametrize("contour, numbers, is_edited", [
    (ring(), "2 20 46", True),
    (ring()[1:] + ring()[:1], "3 47", False),
    (ring()[:5] + ring()[4:], "4 5", False)])
def test_attachment_points_still_ascend(pare, contour, numbers, is_edited):
    font = build({"a": simple(contour), "b": simple(ring())})
    addOpenTypeFeaturesFromString(font, f"table GDEF {{ Attach a {numbers}; }} GDEF;")
    before, after, skipped = simplify(pare, font)
    old, new = (each["GDEF"].table.AttachList.AttachPoint[0].PointIndex for each in (before, after))
    assert [points(after, "a")[i] for i in new] == [points(before, "a")[i] for i in old]
    assert new == sorted(set(new)) and is_simpler(before, after, "a") == is_edited != bool(skipped)
    sanitize("out.ttf")


def steps(path, name):
    pen = RecordingPen()
    TTFont(path).getGlyphSet()[name].draw(pen)
    return pen.value


def add_to_font(features="", **tables):
    font = TTFont("in.otf", recalcBBoxes=False)
    addOpenTypeFeaturesFromString(font, features)
    for tag, data in tables.items():
        font[tag] = raw_table(tag, data)
    font.save("in.otf")


@pytest.mark.parametrize("addition, held", [
    ({"features": "table GDEF { LigatureCaretByIndex A 5; } GDEF;"}, ["A"]),
    ({"features": "table GDEF { Attach acute 5; } GDEF;"}, ["acute"]),
    ({"features": "feature curs { pos cursive A <anchor 1 1 contourpoint 5> <anchor NULL>; } curs;"}, ["A"]),
    ({"features": "table GDEF { LigatureCaretByIndex Aacute 9; } GDEF;"}, ["A", "acute", "Aacute"]),
    ({"features": "table GDEF { LigatureCaretByPos A 5; } GDEF;"}, []),
    ({"bsln": words(1, 0, 2, 0, 1, 5, *[0xFFFF] * 31)}, ["A"]),
    ({"GPOS": words(1, 0, 0, 0, 500)}, [])])
def test_addressed_cff_glyphs_stay(pare, addition, held):
    test_cff.build({**dict.fromkeys(["A", "acute", "B"], f"{test_cff.SQUARE} endchar"),
                    "Aacute": "25 30 400 65 194 endchar"})
    add_to_font(**addition)
    assert [each["shape"] for each in test_cff.simplify(pare)["skipped"]] == held
    for name in ("A", "acute", "B"):
        assert (steps("in.otf", name) == steps("out.otf", name)) == (name in held)


def test_addressed_cff2_glyphs_stay(pare):
    test_cff2.build(dict.fromkeys("AB", test_cff2.SQUARE))
    add_to_font("table GDEF { LigatureCaretByIndex A 5; } GDEF;")
    assert [each["shape"] for each in test_cff.simplify(pare)["skipped"]] == ["A"]
    assert steps("in.otf", "A") == steps("out.otf", "A") and steps("in.otf", "B") != steps("out.otf", "B")
