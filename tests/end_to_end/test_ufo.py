"""A lone UFO, checked with fontTools' reader."""
import cmath
import os
import re
import resource
from pathlib import Path

import pytest
from fontTools.pens.recordingPen import DecomposingRecordingPen, RecordingPen
from fontTools.pens.transformPen import TransformPen
from fontTools.ttLib import TTFont
from fontTools.ufoLib import UFOReader
from geometry import CHANCERY, DEJAVU, distance, svg_shapes
from ufo_fonts import (CURVE_TYPE, area, changed_files, composite, files, is_whole, outline, points, traced, types,
                       write_ufo)

TOLERANCE = 4.096
GLIF = """<?xml version="1.0" encoding="UTF-8"?>
<glyph name="o" format="2">
\t<advance width="500"/>
\t<guideline x="3" name="é"/>
\t<anchor x="50" y="0" name="top"/>
\t<outline>
\t\t<contour identifier="outer">
\t\t\t<point x="0" y="0" type="line" />
\t\t\t<point x="100" y="0" type="line" />
\t\t\t<!-- the foot -->
\t\t\t<point name="a&amp;b" x="200" y="0" type="line" />
\t\t\t<point x="300" y="0" type="line" identifier="kept" />
\t\t\t<point x="400" y="0" type="line" />
\t\t\t<point x="400" y="200" type="line" />
\t\t\t<point x="400" y="400" type="line" />
\t\t</contour>
\t\t<component base="l" xOffset="900"/>
\t\t<contour>
\t\t\t<point x='600.0' y='0' type='line'/><point x='700' y='0' type='line'/><point x='700' y='90' type='line'/>
\t\t</contour>
\t</outline>
\t<lib><dict><key>note</key><string>&lt;point/></string></dict></lib>
</glyph>
"""
HINTS = "\n\t\t<key>public.postscript.hints</key>\n\t\t<dict><key>id</key><string>w500</string></dict>"


def simplified(glif):
    return re.sub(r'\s*<point x="(100" y="0|400" y="200)"[^>]*>', "", glif)


def font_with(glif, version=3):
    write_ufo("A.ufo", {"o": RecordingPen(), "l": RecordingPen()}, version=version)
    Path("A.ufo/glyphs/o.glif").write_bytes(glif if isinstance(glif, bytes) else glif.encode())


@pytest.mark.parametrize("encoding, newline", [("UTF-8", "\n"), ("UTF-16", "\r\n"), ("ISO-8859-1", "\r\n")])
def test_only_the_needless_points_go(pare, encoding, newline):
    def encoded(text):
        return text.replace("UTF-8", encoding).replace("\n", newline).encode(encoding)
    font_with(encoded(GLIF))
    pare("simplify", "A.ufo/", "-o", "B.ufo")
    assert changed_files("A.ufo", "B.ufo") == ["glyphs/o.glif"]
    assert Path("B.ufo/glyphs/o.glif").read_bytes() == encoded(simplified(GLIF))


def test_version_2_keeps_its_anchors(pare):
    glif = re.sub(r'\t<(guideline|anchor).*\n| identifier="outer"', "", GLIF).replace('format="2"', 'format="1"')
    glif = glif.replace("identifier", "name")
    glif = glif.replace("<outline>", '<outline><contour><point x="1.5" y="2" type="move" name="top"/></contour>')
    font_with(glif, version=2)
    pare("simplify", "A.ufo", "-o", "B.ufo")
    assert Path("B.ufo/glyphs/o.glif").read_text() == simplified(glif)


@pytest.mark.parametrize("quadratic", [False, True])
@pytest.mark.parametrize("curves", [None, "cubic", "quadratic"])
def test_traced_letters(pare, quadratic, curves):
    write_ufo("A.ufo", traced("ocl", quadratic=quadratic), lib={"a": 1}, layers={"background": traced("o")})
    [report] = pare.json("simplify", "A.ufo", "-o", "B.ufo", *(["--curves", curves] if curves else []))
    assert report["segments_after"] < report["segments_before"] / 2 and not report["skipped"]
    assert changed_files("A.ufo", "B.ufo") == ["glyphs/c.glif", "glyphs/l.glif", "glyphs/o.glif"]
    saved = sum(map(len, files("A.ufo").values())) - sum(map(len, files("B.ufo").values()))
    assert report["bytes_before"] - report["bytes_after"] == saved
    foreign = "curve" if curves == "quadratic" or (quadratic and not curves) else "qcurve"
    for name in "ocl":
        assert distance(outline("A.ufo", name), outline("B.ufo", name), 0.02) <= TOLERANCE + 0.04
        assert is_whole(points("B.ufo", name)) and foreign not in sum(types("B.ufo", name), [])
        for contour in points("B.ufo", name):
            for before, (place, kind, smooth, *_), after in zip(contour[-1:] + contour, contour, contour[1:] + contour):
                assert not smooth or (kind and abs(cmath.phase((after[0] - place) / (place - before[0]))) < 0.06)
    assert all(smooth for _, kind, smooth, *_ in points("B.ufo", "o")[0] if kind)


@pytest.mark.parametrize("source, other", [(CHANCERY, "quadratic"), (DEJAVU, "cubic")])
def test_real_outlines(pare, source, other):
    font = TTFont(source)
    glyphs = {name: DecomposingRecordingPen(font.getGlyphSet()) for name in "agsQRS"}
    for name, pen in glyphs.items():
        font.getGlyphSet()[name].draw(pen)
    write_ufo("A.ufo", glyphs)
    for options in ([], ["--curves", other]):
        assert not pare.json("simplify", "A.ufo", "-o", "B.ufo", "-t", 2, *options)[0]["skipped"]
        assert changed_files("A.ufo", "B.ufo")
        for name in glyphs:
            assert distance(outline("A.ufo", name), outline("B.ufo", name), 0.02) <= 2.04
            assert is_whole(points("B.ufo", name))


@pytest.mark.parametrize("scale", [1, 0.377])
def test_open_contours_and_both_kinds_of_curve_in_one_glyph(pare, scale):
    cubic, quadratic, both = traced("c")["c"], traced("o", quadratic=True)["o"], RecordingPen()
    cubic.value[-9:] = [("endPath", ())]
    for drawing in (cubic, quadratic):
        drawing.replay(TransformPen(both, (scale, 0, 0, scale, 0, 0)))
    write_ufo("A.ufo", {"a": both})
    [report] = pare.json("simplify", "A.ufo", "-o", "B.ufo")
    assert report["segments_after"] < report["segments_before"] * 2 / 3
    assert [contour[0] == "move" for contour in types("B.ufo", "a")] == [True, False, False]
    assert distance(outline("A.ufo", "a"), outline("B.ufo", "a"), 0.02) <= TOLERANCE + 0.04
    assert scale != 1 or is_whole(points("B.ufo", "a"))


def test_flattening_leaves_no_corner_called_smooth(pare):
    write_ufo("A.ufo", traced("o"))
    pare("flatten", "A.ufo", "-o", "B.ufo")
    assert any(point[2] for point in points("A.ufo", "o")[0])
    assert {point[1:3] for contour in points("B.ufo", "o") for point in contour} == {("line", False)}
    assert distance(outline("A.ufo", "o"), outline("B.ufo", "o"), 0.02) <= TOLERANCE + 0.04


def test_a_named_handle_keeps_its_segment(pare):
    write_ufo("A.ufo", traced("o"))
    glif = Path("A.ufo/glyphs/o.glif")
    glif.write_text(re.sub(r'(y="\d+")/>', r'\1 name="handle"/>', glif.read_text(), count=1))
    pare("simplify", "A.ufo", "-o", "B.ufo")
    before, after = points("A.ufo", "o")[0], points("B.ufo", "o")[0]
    assert before[1][3] == "handle" and len(after) < len(before) / 2
    assert after[1:3] == before[1:3] and (after[0][0], after[3][0]) == (before[0][0], before[3][0])
    [report] = pare.json("simplify", "A.ufo", "-o", "B.ufo", "--curves", "quadratic")
    assert report["skipped"] and not changed_files("A.ufo", "B.ufo")


def test_fractions_in_a_contour_that_gains_nothing_stay(pare):
    glif = GLIF.replace("600.0", "600.123")
    font_with(glif)
    pare("simplify", "A.ufo", "-o", "B.ufo")
    assert Path("B.ufo/glyphs/o.glif").read_text() == simplified(glif)


def test_a_scaled_component_tightens_the_tolerance(pare):
    write_ufo("A.ufo", traced("o") | {"big": composite("o", 2), "huge": composite("big", -1.5)})
    pare("simplify", "A.ufo", "-o", "B.ufo", "-t", 6)
    assert changed_files("A.ufo", "B.ufo") == ["glyphs/o.glif"]
    assert distance(outline("A.ufo", "huge"), outline("B.ufo", "huge"), 0.05) <= 6.1


def test_hints(pare):
    write_ufo("A.ufo", traced("ocl") | {"big": composite("c")})
    for name in ("o", "big"):
        glif = Path(f"A.ufo/glyphs/{name}.glif")
        glif.write_text(glif.read_text().replace("</glyph>", f"<lib><dict>{HINTS}</dict></lib></glyph>"))
    [report] = pare.json("simplify", "A.ufo", "-o", "B.ufo")
    assert [entry["shape"] for entry in report["skipped"] if "--hints drop" in entry["reason"]] == ["c", "o"]
    assert changed_files("A.ufo", "B.ufo") == ["glyphs/l.glif"]
    pare("simplify", "A.ufo", "-o", "B.ufo", "--hints", "drop")
    assert len(changed_files("A.ufo", "B.ufo")) == 4
    assert all(b"<lib><dict></dict></lib>" in files("B.ufo")[f"glyphs/{name}.glif"] for name in ("o", "big"))


def test_a_font_recorded_as_quadratic_turns_round_to_become_cubic(pare):
    write_ufo("A.ufo", traced("cl", quadratic=True), lib={CURVE_TYPE: "quadratic", "other": 1})
    pare("simplify", "A.ufo", "-o", "B.ufo", "--curves", "cubic")
    assert UFOReader("B.ufo").readLib() == {"other": 1}
    for name in "cl":
        assert area(outline("A.ufo", name)) < 0 < area(outline("B.ufo", name))
        assert distance(outline("A.ufo", name), outline("B.ufo", name), 0.02) <= TOLERANCE + 0.04
    pare("simplify", "A.ufo", "-o", "C.ufo", "--curves", "cubic", "--select", "c", status=3)


@pytest.mark.parametrize("old, new, message", [
    ("</outline>", "</outlin>", "glyphs/o.glif: line 21: Opening and ending tag mismatch"),
    ('x="100"', 'x="1,5"', 'glyphs/o.glif: line 9: x="1,5" is not a number'),
    ('y="200" type="line"', 'y="200" type="arc"', "glyphs/o.glif: line 14: unknown type"),
])
def test_a_malformed_glyph_is_skipped_alone(pare, old, new, message):
    font_with(GLIF.replace(old, new))
    Path("A.ufo/glyphs/l.glif").write_text(GLIF.replace('<component base="l" xOffset="900"/>', ""))
    [report] = pare.json("simplify", "A.ufo", "-o", "B.ufo")
    assert report["skipped"] == [{"shape": "o", "reason": "its file is malformed"}] and message in report["notes"][0]
    assert changed_files("A.ufo", "B.ufo") == ["glyphs/l.glif"]


def test_a_missing_file_and_a_circle_of_components_cost_only_their_glyphs(pare):
    glyphs = traced("ocl") | {"a": composite("b"), "b": composite("a"), "above": composite("a")}
    glyphs["b"].addComponent("o", (1, 0, 0, 1, 0, 0))
    write_ufo("A.ufo", glyphs)
    Path("A.ufo/glyphs/c.glif").unlink()
    for output in ("B.ufo", "B.svg"):
        [report] = pare.json("simplify", "A.ufo", "-o", output)
        assert [(entry["shape"], entry["reason"].split()[-1]) for entry in report["skipped"]] == [
            ("a", "circle"), ("above", "circle"), ("b", "circle"), ("c", "missing")]
    assert changed_files("A.ufo", "B.ufo") == ["glyphs/l.glif", "glyphs/o.glif"]


def test_utf8_that_is_declared_as_utf16(pare):
    glif = GLIF.replace("UTF-8", "utf-16")
    font_with(glif)
    pare("simplify", "A.ufo", "-o", "B.ufo")
    assert Path("B.ufo/glyphs/o.glif").read_text() == simplified(glif)


def test_bytes_outside_the_declared_encoding_are_named(pare):
    font_with(GLIF.replace("UTF-8", "EUC-JP").encode().replace(b"foot", b"f\xff\xfft"))
    assert "not valid in its declared encoding" in pare("simplify", "A.ufo", "--dry-run").stderr


def test_nothing_outside_the_package_is_read(pare):
    os.mkfifo("blocks")
    font_with(GLIF.replace("<glyph", f'<!DOCTYPE glyph [<!ENTITY e SYSTEM "{Path.cwd()}/blocks">]><glyph')
              .replace("<outline>", "<outline>&e;"))
    assert "DOCTYPE" in pare("simplify", "A.ufo", "--dry-run").stderr
    Path("A.ufo/glyphs/o.glif").rename("o.glif")
    Path("A.ufo/glyphs/o.glif").symlink_to("../../o.glif")
    assert "symbolic link" in pare("simplify", "A.ufo", "--dry-run", status=3).stderr
    contents = Path("A.ufo/glyphs/contents.plist")
    contents.write_text(contents.read_text().replace("o.glif", "../../o.glif"))
    assert "not a name inside the package" in pare("simplify", "A.ufo", "--dry-run", status=3).stderr


def test_places_for_the_output(pare):
    write_ufo("in/A.ufo", traced("l"))
    Path("in/A.ufo/data").mkdir()
    Path("in/A.ufo/data/.picture.svg").write_text("not walked")
    before = files("in")
    pare("simplify", "in", "-o", "walked")
    pare("simplify", "in/A.ufo", "-o", "named/")
    assert changed_files("in", "walked") == ["A.ufo/glyphs/l.glif"] and files("named") == files("walked")
    Path("precious.ufo").mkdir()
    Path("precious.ufo/letter").touch()
    for output, status in (("precious.ufo", 3), ("in/A.ufo/data/B.ufo", 3), ("A.ttf", 3), ("-", 2)):
        pare("simplify", "in/A.ufo", "-o", output, status=status)
    pare("simplify", "in/A.ufo", "--in-place", "--dry-run")
    pare("simplify", "in/A.ufo", "--in-place", status=3,
         preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)))
    assert files("in") == before and os.listdir("precious.ufo") == ["letter"]
    pare("simplify", "in/A.ufo", "--in-place")
    assert files("in") == files("walked") and os.listdir("in") == ["A.ufo"]


def test_check_compare_and_sheet(pare):
    write_ufo("A.ufo", traced("ol") | {"big": composite("o", 2)})
    [report] = pare.json("simplify", "A.ufo", "-o", "B.ufo")
    assert pare.json("check", "A.ufo")[0]["segments_after"] == report["segments_after"]
    pare("compare", "A.ufo", "B.ufo")
    pare("compare", "A.ufo", "B.ufo", "-t", 0.1, status=1)
    pare("simplify", "A.ufo", "-o", "A.svg")
    for name, shape in zip(("big", "l", "o"), svg_shapes("A.svg"), strict=True):
        assert distance(outline("A.ufo", name), shape, 0.02) <= TOLERANCE + 0.04
