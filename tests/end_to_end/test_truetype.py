"""TrueType outlines and the tables that depend on them, checked by fontTools, ots-sanitize and hb-shape."""
import struct
import subprocess
from pathlib import Path

import pytest
from fontTools.colorLib.builder import buildCOLR, buildCPAL
from fontTools.feaLib.builder import addOpenTypeFeaturesFromString
from fontTools.ttLib import TTFont
from fontTools.ttLib.tables.otTables import ExtensionPos
from geometry import DEJAVU, distance
from truetype_fonts import (OVERLAPS, SAMPLING_ERROR, box, build, component, composite, drawing, expect_same_drawing,
                            expect_same_tables, expect_true_checksums, expect_true_metrics, plain_font, points,
                            raw_table, ring, sanitize, simple)

HINT_TABLES = {"fpgm": b"\xb0\x00\x2c\x2d", "prep": b"\xb0\x00\x21", "cvt ": b"\0\x64",
               "LTSH": struct.pack(">HH3B", 0, 3, 1, 1, 1), "hdmx": struct.pack(">HHI5B3x", 0, 1, 8, 12, 6, 6, 6, 6),
               "VDMX": struct.pack(">3H4BHH2B3h", 1, 1, 1, 1, 0, 0, 0, 12, 1, 12, 12, 12, 10, -2)}


def simplify(pare, font, *options):
    """Gives the font before and after, and the reason for each glyph that was skipped."""
    font.save("in.ttf")
    [report] = pare.json("simplify", "in.ttf", "-o", "out.ttf", *options)
    return TTFont("in.ttf"), TTFont("out.ttf"), {each["shape"]: each["reason"] for each in report["skipped"]}


def is_simpler(before, after, name):
    return len(points(after, name)) < len(points(before, name))


def test_a_real_font_shrinks_and_shapes_alike(pare):
    pare("simplify", DEJAVU, "-o", "out.ttf")
    before, after = TTFont(DEJAVU), TTFont("out.ttf")
    assert Path("out.ttf").stat().st_size < DEJAVU.stat().st_size
    sanitize("out.ttf")
    expect_same_tables(before, after)
    expect_true_checksums(Path("out.ttf").read_bytes())
    expect_same_drawing(before, after, before.getGlyphOrder()[::70])
    glyphs = [after["glyf"][name] for name in after.getGlyphOrder()]
    assert sum(len(glyph.coordinates) for glyph in glyphs if glyph.numberOfContours > 0) <= 51000
    shaped = [subprocess.check_output(["hb-shape", path, "AVATAR office q\u0301 \u01fa"])
              for path in (DEJAVU, "out.ttf")]
    assert shaped[0] == shaped[1]
    pare("compare", DEJAVU, "out.ttf")


def test_boxes_bearings_and_counts_follow_the_outlines(pare):
    before, after, skipped = simplify(pare, plain_font(tables={"Xtra": b"odd"}), "--keep", "none")
    assert not skipped and all(box(before, name) != box(after, name) for name in "oab")
    assert after["glyf"]["b"].components == before["glyf"]["b"].components
    expect_same_drawing(before, after)
    expect_same_tables(before, after)
    expect_true_metrics(before, after)
    expect_true_checksums(Path("out.ttf").read_bytes())
    sanitize("out.ttf")


@pytest.mark.parametrize("count, long_after", [(900, 0), (2400, 1)])
def test_loca_is_short_when_the_glyphs_fit(pare, count, long_after):
    font = build({f"g{i}": simple(ring(300 + i % 50, 32)) for i in range(count)})
    before, after, _ = simplify(pare, font, "--method", "fast", "--select", "[1-9]$")
    assert (before["head"].indexToLocFormat, after["head"].indexToLocFormat) == (1, long_after)
    assert len(after["loca"]) == count + 2
    sanitize("out.ttf")


def test_unusual_contours_survive(pare):
    handles = [point for point in ring(handles=40) if not point[2]]
    repeated = ring()[:1] + ring()
    font = build({"a": simple(handles), "b": simple(ring()[1:] + ring()[:1]), "c": simple([(5, 900, 1)], ring()),
                  "d": simple(repeated, [(0, 0, 1), (50, 0, 1)]), "e": simple(ring(), overlaps=True)})
    before, after, skipped = simplify(pare, font)
    assert not skipped and all(is_simpler(before, after, name) for name in "abcde")
    expect_same_drawing(before, after)
    assert points(after, "c")[0] == (5, 900) and after["glyf"]["d"].numberOfContours == 2
    assert [i for i, flags in enumerate(after["glyf"]["e"].flags) if flags & OVERLAPS] == [0]


def test_scaled_components_tighten_the_tolerance(pare):
    font = build({"a": simple(ring(900)), "b": composite(component("a", scale=1.5)),
                  "c": composite(component("b", scale=1.875)), "d": simple(ring(900))})
    before, after, _ = simplify(pare, font, "-t", "4", "--keep", "smooth")
    errors = [distance(drawing(before, name), drawing(after, name), 0.02) for name in "cd"]
    assert is_simpler(before, after, "a") and errors[0] <= 4 + SAMPLING_ERROR < errors[1] * 1.5 * 1.875


@pytest.mark.parametrize("paint", [
    {"Format": 12, "Transform": (0, 1.9, -1.9, 0, 5, 5)}, {"Format": 16, "scaleX": 1, "scaleY": -1.9},
    {"Format": 22, "scale": 1.9, "centerX": 1, "centerY": 2}, {"Format": 28, "xSkewAngle": 54, "ySkewAngle": 0}])
def test_colour_transforms_tighten_the_tolerance(pare, paint):
    font = build({"a": simple(ring(900)), "b": simple(ring(900)), "c": simple(ring()), "d": simple(ring())})
    layers = [{"Format": 10, "Glyph": name, "Paint": {"Format": 2, "PaletteIndex": 0, "Alpha": 1}} for name in "ac"]
    twice = {**paint, "Paint": {"Format": 11, "Glyph": "c"}}
    font["COLR"] = buildCOLR({"c": {**paint, "Paint": (1, layers)}, "d": twice}, glyphMap=font.getReverseGlyphMap())
    font["CPAL"] = buildCPAL([[(0, 0, 0, 1)]])
    before, after, _ = simplify(pare, font, "-t", "6", "--keep", "smooth")
    errors = [distance(drawing(before, name), drawing(after, name), 0.02) for name in "ab"]
    assert is_simpler(before, after, "a")
    assert errors[0] <= 6 / 1.9 ** 2 + SAMPLING_ERROR
    assert errors[1] > 6 / 1.9


def hinted_font():
    return build({"a": simple(ring(), instructed=True), "b": simple(ring())}, HINT_TABLES)


def test_instructed_glyphs_are_left_alone(pare):
    before, after, skipped = simplify(pare, hinted_font())
    assert list(skipped) == ["a"] and "--hints drop" in skipped["a"]
    assert after["glyf"]["a"] == before["glyf"]["a"] and is_simpler(before, after, "b")
    expect_same_tables(before, after)


def test_a_composites_instructions_protect_its_parts_at_any_depth(pare):
    font = build({"a": simple(ring()), "b": composite(component("a")), "c": composite(component("b"), instructed=True),
                  "d": simple(ring())})
    before, after, skipped = simplify(pare, font)
    assert list(skipped) == ["a"] and after["glyf"]["c"] == before["glyf"]["c"] and is_simpler(before, after, "d")
    before, after, skipped = simplify(pare, font, "--hints", "drop")
    assert not skipped and is_simpler(before, after, "c") and not hasattr(after["glyf"]["c"], "program")


@pytest.mark.parametrize("selected", ["a", "b"])
def test_dropping_hints_removes_them_and_their_caches(pare, selected):
    hinted_font().save("in.ttf")
    message = pare("simplify", "in.ttf", "-o", "out.ttf", "--hints", "drop", "--select", selected).stderr
    before, after = TTFont("in.ttf"), TTFont("out.ttf")
    assert "hint the font again" in message and "hdmx" in message
    assert not set(HINT_TABLES) & set(after.keys()) and not after["glyf"]["a"].program.getBytecode()
    assert is_simpler(before, after, selected) and after["maxp"].maxSizeOfInstructions == 0
    expect_same_drawing(before, after)
    sanitize("out.ttf")


def test_a_signature_is_removed_only_by_an_edit(pare):
    plain_font(tables={"DSIG": struct.pack(">IHH", 1, 0, 0)}).save("in.ttf")
    assert "DSIG" in pare("simplify", "in.ttf", "-o", "out.ttf").stderr and "DSIG" not in TTFont("out.ttf")
    assert "DSIG" not in pare("simplify", "in.ttf", "-o", "out.ttf", "--select", "none").stderr
    assert Path("out.ttf").read_bytes() == Path("in.ttf").read_bytes()


@pytest.mark.parametrize("first, second", [(30, 14), (31, 15), (0, 47)])
def test_matched_points_are_kept_and_renumbered(pare, first, second):
    font = build({"a": simple(ring(500)), "b": simple(ring(200)),
                  "c": composite(component("a"), component("b", match=(first, second))),
                  "d": composite(component("c"), component("a", match=(48 + 20, 8)))})
    before, after, skipped = simplify(pare, font)
    assert not skipped and is_simpler(before, after, "a") and is_simpler(before, after, "b")
    for name in "cd":
        old, new = (each["glyf"][name].components[1] for each in (before, after))
        assert points(after, name)[new.firstPt] == points(before, name)[old.firstPt]
        assert points(after, new.glyphName)[new.secondPt] == points(before, old.glyphName)[old.secondPt]
    expect_true_metrics(before, after)


LAYOUT = """
markClass m <anchor 1 1 contourpoint 10> @TOP;
lookup far { pos base a <anchor 2 2 contourpoint 20> mark @TOP; } far;
feature mark { lookup far; pos base b <anchor 3 3 contourpoint 70> mark @TOP; } mark;
feature blwm { pos ligature l <anchor NULL> ligComponent <anchor 4 4 contourpoint 33> mark @TOP; } blwm;
feature mkmk { pos mark m <anchor 5 5 contourpoint 40> mark @TOP; } mkmk;
feature curs { pos cursive c <anchor 6 6 contourpoint 12> <anchor 7 7 contourpoint 36>; } curs;
table GDEF { Attach c 18 44; LigatureCaretByIndex l 26; } GDEF;
table BASE { HorizAxis.BaseTagList romn; HorizAxis.BaseScriptList latn romn 0; } BASE;
"""


def addressed_points(font):
    a, b, ligature, mark, cursive = (lookup.SubTable[0] for lookup in font["GPOS"].table.LookupList.Lookup)
    ends, definitions = cursive.EntryExitRecord[0], font["GDEF"].table
    anchors = [("m", b.MarkArray.MarkRecord[0].MarkAnchor), ("b", b.BaseArray.BaseRecord[0].BaseAnchor[0]),
               ("a", a.ExtSubTable.BaseArray.BaseRecord[0].BaseAnchor[0]),
               ("l", ligature.LigatureArray.LigatureAttach[0].ComponentRecord[1].LigatureAnchor[0]),
               ("m", mark.Mark2Array.Mark2Record[0].Mark2Anchor[0]), ("c", ends.EntryAnchor), ("c", ends.ExitAnchor)]
    numbers = [(name, anchor.AnchorPoint) for name, anchor in anchors]
    numbers += [("c", number) for number in definitions.AttachList.AttachPoint[0].PointIndex]
    numbers += [("l", definitions.LigCaretList.LigGlyph[0].CaretValue[0].CaretValuePoint),
                ("a", baseline(font).BaseCoordPoint)]
    return [points(font, name)[number] for name, number in numbers]


def baseline(font):
    return font["BASE"].table.HorizAxis.BaseScriptList.BaseScriptRecord[0].BaseScript.BaseValues.BaseCoord[0]


def layout_font(**options):
    glyphs = {name: simple(ring(300 + 20 * i)) for i, name in enumerate("aclm")}
    font = build({**glyphs, "b": composite(component("a"), component("c", (700, 0)))}, **options)
    addOpenTypeFeaturesFromString(font, LAYOUT)
    lookup, extension = font["GPOS"].table.LookupList.Lookup[0], ExtensionPos()
    vars(extension).update(Format=1, ExtSubTable=lookup.SubTable[0])
    vars(lookup).update(LookupType=9, SubTable=[extension])
    vars(baseline(font)).update(Format=2, ReferenceGlyph="a", BaseCoordPoint=38)
    return font


@pytest.mark.parametrize("method", ["best", "fast", "near"])
def test_points_in_layout_tables_are_kept_and_renumbered(pare, method):
    before, after, skipped = simplify(pare, layout_font(), "--method", method)
    assert not skipped and all(is_simpler(before, after, name) for name in "aclm")
    assert addressed_points(after) == addressed_points(before)
    expect_same_tables(before, after, but=["GPOS", "GDEF", "BASE"])
    expect_same_drawing(before, after)
    sanitize("out.ttf")


def test_an_addressed_point_stays_even_where_it_could_be_implied(pare):
    contour = ring()
    contour[19], contour[20], contour[21] = (180, 194, 0), (162, 217, 1), (144, 240, 0)
    handles = [point for point in ring(handles=40) if not point[2]]
    font = build({"a": simple(contour), "b": simple(handles)})
    addOpenTypeFeaturesFromString(font, "table GDEF { Attach a 20; Attach b 7; } GDEF;")
    before, after, skipped = simplify(pare, font)
    assert not skipped and is_simpler(before, after, "a")
    for name, old, attached in zip("ab", (20, 7), after["GDEF"].table.AttachList.AttachPoint):
        assert points(after, name)[attached.PointIndex[0]] == points(before, name)[old]


def test_glyphs_that_share_a_point_number_are_skipped(pare):
    font = plain_font()
    addOpenTypeFeaturesFromString(font, "table GDEF { Attach [a o] 20; } GDEF;")
    assert sorted(simplify(pare, font)[2]) == ["a", "o"]
    assert Path("out.ttf").read_bytes() == Path("in.ttf").read_bytes()


def test_graphite_may_address_any_point(pare):
    font = plain_font()
    font["Silf"] = raw_table("Silf", bytes(8))
    assert all("Graphite" in simplify(pare, font)[2][name] for name in "oa")


def damage_glyph(path, name, at, patch):
    font, data = TTFont(path), bytearray(Path(path).read_bytes())
    start = font.reader.tables["glyf"].offset + font["loca"][font.getGlyphID(name)] + at
    data[start:start + len(patch)] = patch
    Path(path).write_bytes(data)


@pytest.mark.parametrize("output", ["out.ttf", "out.woff2"])
@pytest.mark.parametrize("name, at, patch", [("a", 10, b"\x7f\0"), ("a", 12, b"\x7f\0"), ("a", 0, b"\x70\0"),
                                             ("b", 12, b"\0\3"), ("b", 12, b"\x10\0")])
def test_one_bad_glyph_is_copied_and_reported(pare, output, name, at, patch):
    plain_font().save("in.ttf")
    damage_glyph("in.ttf", name, at, patch)
    [report] = pare.json("simplify", "in.ttf", "-o", output)
    assert "'glyf' is corrupt" in {each["shape"]: each["reason"] for each in report["skipped"]}[name]
    before, after = TTFont("in.ttf"), TTFont(output)
    assert after["glyf"].glyphs[name].data == before["glyf"].glyphs[name].data
    assert is_simpler(before, after, "o")


def test_a_glyph_whose_bearing_would_overflow_is_copied(pare):
    plain_font().save("in.ttf")
    damage_glyph("in.ttf", "a", 2, b"\x80\0")
    [report] = pare.json("simplify", "in.ttf", "-o", "out.ttf")
    assert [each["shape"] for each in report["skipped"]] == ["a"]
    assert is_simpler(TTFont("in.ttf"), TTFont("out.ttf"), "o")


def test_output_is_the_same_for_any_number_of_threads(pare):
    outputs = [pare("simplify", DEJAVU, "-o", "-", "--method", "fast", "-j", threads).stdout for threads in (1, 5)]
    assert outputs[0] == outputs[1]


def test_flattening_leaves_only_points_on_the_curve(pare):
    plain_font().save("in.ttf")
    pare("flatten", "in.ttf", "-o", "out.ttf")
    before, after = TTFont("in.ttf"), TTFont("out.ttf")
    assert all(after["glyf"]["o"].flags) and after["glyf"]["b"].isComposite()
    expect_same_drawing(before, after)
    expect_true_metrics(before, after)


def test_an_edge_that_two_components_share_stays_closed(pare):
    """The wedge runs along a quarter of the disc, which alone would be redrawn as one loop."""
    disc = ring()
    wedge = [(x - 50, y, on) for x, y, on in [*disc[16:3:-1], (900, 900, 1)]]
    font = build({"o": simple(disc), "w": simple(wedge), "a": composite(component("o"), component("w", (50, 0)))})
    before, after, skipped = simplify(pare, font)
    first, second = ({tuple(cubic) for cubic in contour} for contour in drawing(after, "a"))
    shared = {cubic for cubic in first if any(distance([[cubic]], [[other]], 0.01) < 0.02 for other in second)}
    assert len(shared) == 6 and is_simpler(before, after, "o") and not skipped
    pare("compare", "in.ttf", "out.ttf")
