"""What the libs and data of a UFO ask of its outlines, checked with glyphsLib, ufo2ft and fontTools."""
from pathlib import Path

import glyphsLib
import pytest
import ufo2ft
import ufoLib2
from fontTools.feaLib.builder import addOpenTypeFeaturesFromString
from fontTools.pens.recordingPen import RecordingPen
from fontTools.ttLib import TTFont, newTable
from fontTools.ufoLib import UFOReader
from ufo_fonts import bump, changed_files, composite, points, polygon, traced, write_designspace, write_ufo

HINTS = "com.schriftgestaltung.hints"
NODE_DATA = "com.schriftgestaltung.Glyphs.nodeUserData"
UFO2FT = "com.github.googlei18n.ufo2ft."
SOLID = {"Format": 2, "PaletteIndex": 0, "Alpha": 1}
DOT = {"Format": 10, "Glyph": "dot", "Paint": SOLID}


def stem(closed=True):
    """A lone point, and then a contour with needless nodes."""
    pen = RecordingPen()
    pen.moveTo((5, 5))
    pen.endPath()
    polygon((200, 700), (100, 700), (100, 500), (100, 300), (100, 0), (150, 0), (200, 0), (200, 200)).replay(pen)
    pen.value[-1] = ("closePath" if closed else "endPath", ())
    return pen


def hint(kind, **fields):
    return {"type": kind, "horizontal": False, "options": 0, "stem": -2} | fields


def as_glyphs_sees_it(path, name):
    """The places of the nodes that hints and user data are on."""
    [layer] = glyphsLib.to_glyphs([ufoLib2.Font.open(path)]).glyphs[name].layers
    nodes = [getattr(each, field) for each in layer.hints for field in ("originNode", "targetNode", "otherNode1")]
    return ([tuple(node.position) for node in nodes if node],
            {node.userData["mark"]: tuple(node.position) for path in layer.paths for node in path.nodes
             if node.userData["mark"]})


def reasons(report):
    return {entry["shape"]: entry["reason"] for entry in report["skipped"]}


@pytest.mark.parametrize("closed", [True, False])
@pytest.mark.parametrize("options", [[], ["--hints", "drop"]])
def test_glyphs_hints_and_node_data_follow_their_nodes(pare, closed, options):
    lib = {HINTS: [hint("Stem", origin=[1, 3], target=[1, 7], other1=[0, 0]), hint("Corner", origin=[1, 5])],
           f"{NODE_DATA}.1.4": {"mark": "a"}, f"{NODE_DATA}.1.0": {"mark": "b"}}
    write_ufo("A.ufo", {"I": stem(closed)}, glyph_libs={"I": lib})
    pare("simplify", "A.ufo", "-o", "B.ufo", *options)
    before = as_glyphs_sees_it("A.ufo", "I")
    assert len(before[0]) == 4 and len(before[1]) == 2 and as_glyphs_sees_it("B.ufo", "I") == before
    assert len(points("B.ufo", "I")[1]) < 8 and ufoLib2.Font.open("B.ufo")["I"].lib != lib


@pytest.mark.parametrize("before, after, more", [
    ([1, 3], [1, 1], {}), ("{1, 3}", "{1, 1}", {}), ([1.0, 7.0], [1, 3], {}),
    ([2, 3], [2, 1], {"com.schriftgestaltung.Glyphs.shapeOrder": "PCP"}),
])
def test_a_corner_in_each_spelling(pare, before, after, more):
    corner = polygon((0, 50), (-50, 50), (-50, 25), (-50, 0))
    write_ufo("A.ufo", {"I": stem(), "_corner.serif": corner},
              glyph_libs={"I": {HINTS: [hint("Corner", origin=before, name="_corner.serif", scale=[9, 9])]} | more})
    [report] = pare.json("simplify", "A.ufo", "-o", "B.ufo")
    assert ufoLib2.Font.open("B.ufo")["I"].lib[HINTS][0]["origin"] == after
    assert "fitted" in reasons(report)["_corner.serif"] and changed_files("A.ufo", "B.ufo") == ["glyphs/I_.glif"]


def test_a_cap_keeps_its_segment_and_a_corner_its_curves(pare):
    write_ufo("A.ufo", {"I": stem()} | traced("o"),
              glyph_libs={"I": {HINTS: [hint("Cap", origin=[1, 3])]}, "o": {HINTS: [hint(16, origin=[0, 8])]}})
    pare("simplify", "A.ufo", "-o", "B.ufo")
    assert [point[0] for point in points("B.ufo", "I")[1]][2:4] == [100, 150]
    node = ufoLib2.Font.open("B.ufo")["o"].lib[HINTS][0]["origin"][1] + 1
    before, after = ([point[0] for point in points(path, "o")[0]] for path in ("A.ufo", "B.ufo"))
    assert len(after) < len(before) and after[node - 3:node + 4] == before[6:13]


@pytest.mark.parametrize("lib, holds_component", [
    ({HINTS: [hint("Stem", origin=[1, 1, 1, 3])]}, True),
    ({HINTS: [hint("Stem", origin=[1, 80])]}, True),
    ({f"{NODE_DATA}.7.1": {}}, True),
    ({HINTS: [hint("Brush", origin=[1, 1])]}, False),
    ({"com.schriftgestaltung.smartComponentAxes": [{"name": "Width"}]}, False),
    ({"com.black-foundry.glyph-designspace": {"axes": []}}, False),
    ({"com.robofont.robohint.assembly": ["PUSHB[ ] 3", "MDAP[1]"]}, True),
    ({"com.daltonmaag.vttLib.tsi3.glyphProgram": "YAnchor(3)"}, True),
])
def test_a_glyph_that_cannot_be_renumbered_is_held(pare, lib, holds_component):
    glyph = stem()
    composite("part").replay(glyph)
    write_ufo("A.ufo", {"a": glyph, "part": stem(), "free": stem()}, glyph_libs={"a": lib})
    [report] = pare.json("simplify", "A.ufo", "-o", "B.ufo")
    assert list(reasons(report)) == ["a", "part"][:1 + holds_component]
    assert changed_files("A.ufo", "B.ufo") == ["glyphs/free.glif", "glyphs/part.glif"][:2 - holds_component]


@pytest.mark.parametrize("table", ["TSI1", "TSI3"])
def test_vtt_programs_hold_their_glyphs(pare, table):
    write_ufo("A.ufo", {"a": stem(), "b": stem(), "c": stem(), "d": composite("c")})
    font = TTFont()
    font[table] = newTable(table)
    font[table].glyphPrograms, font[table].extraPrograms = {"a": "YAnchor(3)\r", "b": "", "d": "YAnchor(1)\r"}, {}
    folder = Path("A.ufo/data/com.github.fonttools.ttx")
    folder.mkdir(parents=True)
    font.saveXML(folder / f"T_S_I__{table[3]}.ttx", tables=[table])
    [report] = pare.json("simplify", "A.ufo", "-o", "B.ufo", "--hints", "drop")
    assert list(reasons(report)) == ["a", "c"] and changed_files("A.ufo", "B.ufo") == ["glyphs/b.glif"]


def test_features_hold_the_glyphs_whose_points_they_number(pare):
    features = """@INNER = [a - c]; @OUTER=[@INNER d]; @OTHER = [i j]; # Attach j 1;
        anchorDef 0 0 contourpoint 3 SPOT;
        table GDEF { Attach @OUTER 2; LigatureCaretByIndex \\e 4; } GDEF;
        feature curs { pos cursive [f-g] <anchor SPOT> <anchor NULL>;
                       pos cursive h <anchor 1 1 contourpoint 2> <anchor NULL>;
                       pos cursive @OTHER <anchor 1 1> <anchor NULL>; } curs;"""
    font = TTFont()
    font.setGlyphOrder([".notdef", *"abcdefghij"])
    addOpenTypeFeaturesFromString(font, features)
    [joins] = font["GPOS"].table.LookupList.Lookup[0].SubTable
    numbered = font["GDEF"].table.AttachList.Coverage.glyphs + font["GDEF"].table.LigCaretList.Coverage.glyphs
    numbered += [name for name, at in zip(joins.Coverage.glyphs, joins.EntryExitRecord) if at.EntryAnchor.Format == 2]
    write_ufo("A.ufo", {name: stem() for name in "abcdefghij"})
    Path("A.ufo/features.fea").write_text(features)
    assert list(reasons(pare.json("simplify", "A.ufo", "-o", "B.ufo")[0])) == numbered
    assert changed_files("A.ufo", "B.ufo") == ["glyphs/i.glif", "glyphs/j.glif"]


def test_a_linked_feature_file_gets_a_note(pare):
    write_ufo("A.ufo", {"a": stem()})
    Path("shared.fea").touch()
    Path("A.ufo/features.fea").symlink_to("../shared.fea")
    assert "features.fea" in pare.json("simplify", "A.ufo", "-o", "B.ufo")[0]["notes"][0]


@pytest.mark.parametrize("layer, lib, word", [
    ("com.adobe.type.processedglyphs", {}, "AFDKO"),
    ("color1", {UFO2FT + "colorLayerMapping": [["color1", 0]]}, "colour"),
])
def test_layers_that_a_build_uses_get_a_note(pare, layer, lib, word):
    write_ufo("A.ufo", {"a": stem()}, layers={layer: {"a": stem()}}, lib=lib)
    [note] = pare.json("simplify", "A.ufo", "-o", "B.ufo")[0]["notes"]
    assert word in note and UFOReader("B.ufo").getLayerNames()[1] == layer


def colour_font(path, paints):
    glyphs = {"A": RecordingPen(), "B": RecordingPen(), "dot": composite("part"), "part": bump(3), "free": bump(3)}
    write_ufo(path, glyphs, lib={UFO2FT + "colorLayers": paints, UFO2FT + "colorPalettes": [[[1, 0, 0, 1]]]})


def assert_the_bump_goes_at(pare, height):
    for tolerance, goes in ((0.95 * height, False), (1.05 * height, True)):
        pare("simplify", "A.ufo", "-o", "B.ufo", "-t", tolerance, "--keep", "none")
        assert (len(points("B.ufo", "part")[0]) == 4) == goes


# Each stretch is the largest singular value of the matrices that fontTools' Paint.getTransform() gives.
@pytest.mark.parametrize("stretch, paints", [
    (10, {"A": {"Format": 12, "Paint": DOT, "Transform": [10, 0, 0, 10, 0, 0]}}),
    (4.562, {"A": {"Format": 12, "Paint": DOT, "Transform": dict(xx=1, yx=0, xy=4, yy=2, dx=0, dy=0)}}),
    (1.75, {"A": [16, [10, SOLID, "dot"], 0.5, 1.75]}),
    (2.189, {"A": {"Format": 28, "Paint": DOT, "xSkewAngle": 60, "ySkewAngle": 0}}),
    (2.25, {"A": {"Format": 20, "scale": 1.5, "Paint": DOT},
            "B": {"Format": 1, "Layers": [DOT, {"Format": 22, "scale": 1.5, "centerX": 0, "centerY": 0,
                                                "Paint": {"Format": 11, "Glyph": "A"}}]}}),
    (1.9, {"A": {"Format": 32, "CompositeMode": "src_in", "SourcePaint": SOLID,
                 "BackdropPaint": {"Format": 20, "scale": 1.9, "Paint": {"Format": 24, "angle": 30, "Paint": DOT}}}}),
])
def test_a_colour_transform_tightens_the_tolerance(pare, stretch, paints):
    colour_font("A.ufo", paints)
    assert ufo2ft.compileTTF(ufoLib2.Font.open("A.ufo"))["COLR"].version == 1
    assert_the_bump_goes_at(pare, 3 * stretch)


def test_the_transformations_filter_tightens_the_tolerance(pare):
    write_ufo("A.ufo", {"part": bump(3)},
              lib={UFO2FT + "filters": [{"name": "transformations", "kwargs": {"ScaleX": 200, "ScaleY": 400}}]})
    built = ufo2ft.compileTTF(ufoLib2.Font.open("A.ufo"))["glyf"]["part"].coordinates
    assert_the_bump_goes_at(pare, dict(built)[1000])


def test_a_colour_scale_that_varies_or_has_no_limit(pare):
    colour_font("A.ufo", {"A": {"Format": 20, "scale": 1.5, "Paint": DOT}})
    colour_font("B.ufo", {"A": {"Format": 20, "scale": 1.9, "Paint": DOT}})
    write_designspace("F.designspace", [dict(name="W", tag="wght", minimum=0, default=0, maximum=1)],
                      [("A.ufo", {"W": 0}), ("B.ufo", {"W": 1})])
    colour_font("C.ufo", {"A": {"Format": 1, "Layers": [DOT, [20, [11, "A"], 1.5]]}})
    for source in ("F.designspace", "C.ufo"):
        assert list(reasons(pare.json("simplify", source, "--dry-run")[0])) == ["part"]
