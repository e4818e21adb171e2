"""Type 1 fonts, read back by fontTools."""
import math
import random
import subprocess
from pathlib import Path

import pytest
from conftest import PARE
from fontTools import t1Lib
from fontTools.encodings.StandardEncoding import StandardEncoding
from fontTools.misc import eexec
from fontTools.ttLib import TTFont
from geometry import distance
from truetype_fonts import sanitize
from type1_fonts import (CHANCERY_TYPE1, EEXEC_KEY, FLEX, HINTED, REPLACE_HINTS, SQUARE, SUBROUTINES, load, outline,
                         program_of, write_font)


def hints(glyph):
    program = glyph.program
    return [program[i - 2:i + 1] for i, word in enumerate(program) if word in ("hstem", "vstem", "callsubr", "hsbw")]


def test_a_real_font_shrinks_and_keeps_its_hints(pare):
    [report] = pare.json("simplify", CHANCERY_TYPE1, "-o", "out.t1", "--select", "^[a-zA-Z]$")
    assert report["bytes_after"] < report["bytes_before"] and not report["skipped"]
    before, after = load(CHANCERY_TYPE1).getGlyphSet(), load("out.t1").getGlyphSet()
    assert list(before) == list(after)
    for name in "agkQRSW":
        assert distance(outline(before, name), outline(after, name), 0.02) < 1.05
        assert hints(before[name]) == hints(after[name])


def test_the_three_forms_convert_without_loss(pare):
    for source, target in ((CHANCERY_TYPE1, "a.pfb"), ("a.pfb", "b.pfa"), ("b.pfa", "c.pfb")):
        pare("simplify", source, "-o", target, "--exclude", ".")
    assert t1Lib.read("a.pfb")[0] == CHANCERY_TYPE1.read_bytes()
    assert Path("b.pfa").read_bytes().isascii()
    assert outline(load("c.pfb").getGlyphSet(), "g") == outline(load("b.pfa").getGlyphSet(), "g")


@pytest.mark.parametrize("form, start", [("pfb", b"\x80\x01"), ("pfa", b"%!"), ("t1", b"%!")])
def test_each_form_comes_back_smaller(pare, form, start):
    pare("simplify", CHANCERY_TYPE1, "-o", "in." + form, "--exclude", ".")
    before, after = Path("in." + form).read_bytes(), pare("simplify", "in." + form, "-o", "-").stdout
    assert len(after) < len(before) and after.startswith(start) and after.isascii() == (form == "pfa")
    assert after[-520:] == before[-520:]
    Path("out." + form).write_bytes(after)
    assert distance(*(outline(load(f"{side}.{form}").getGlyphSet(), "g") for side in ("in", "out")), 0.02) < 1.05


@pytest.mark.parametrize("newline", [b"\r\n", b"\r"])
def test_a_hex_font_keeps_its_line_ends(pare, newline):
    write_font("in.t1", {"A": SQUARE})
    pare("simplify", "in.t1", "-o", "in.pfa", "--exclude", ".")
    other = pare("simplify", "-", "-o", "-", input=Path("in.pfa").read_bytes().replace(b"\n", newline)).stdout
    assert other == pare("simplify", "in.pfa", "-o", "-").stdout.replace(b"\n", newline)


def test_flex_and_hint_replacement_stay_at_their_nodes(pare):
    write_font("in.t1", {"A": HINTED})
    pare("simplify", "in.t1", "-o", "out.t1")
    before, after = (outline(load(path).getGlyphSet(), "A")[0] for path in ("in.t1", "out.t1"))
    assert after[1:3] == before[10:12]
    program = program_of("out.t1", "A")
    assert program[:12] == [20, 500, "hsbw", 0, 90, "hstem", 0, "hmoveto", 100, "hlineto", 1, "callsubr"]
    assert program[program.index(240) - 1:] == [50, 240, 0, 0, "callsubr", 80, "hlineto", 40, "vlineto", 5, 4,
                                                "callsubr", 50, "vlineto", -300, "hlineto", "closepath", "endchar"]


def test_a_flex_does_not_call_reserved_subroutines_that_do_something_else(pare):
    """Subrs 6 starts the flex, and Subrs 1 draws."""
    program = [6 if (word, after) == (1, "callsubr") else word for word, after in zip(HINTED, [*HINTED[1:], None])]
    program[-2:-2] = [-1, "vlineto"] * 20
    write_font("in.t1", {"A": program}, subroutines=[SUBROUTINES[0], [9, "vlineto"], *SUBROUTINES[2:], SUBROUTINES[1]])
    [report] = pare.json("simplify", "in.t1", "-o", "out.t1")
    assert not report["skipped"] and report["segments_after"] < report["segments_before"]
    assert distance(*(outline(load(path).getGlyphSet(), "A") for path in ("in.t1", "out.t1")), 0.02) < 1.05


def test_hints_change_at_the_right_visit_to_a_node(pare):
    """The contour passes twice through a point on the stem's edge."""
    loop = [50, "vlineto", 50, "hlineto", -50, -50, "rlineto"]
    write_font("in.t1", {"A": [20, 500, "hsbw", 0, 90, "hstem", 0, "hmoveto", *[10, "hlineto"] * 10, *loop,
                               *REPLACE_HINTS, -80, "vlineto", "closepath", "endchar"]})
    pare("simplify", "in.t1", "-o", "out.t1")
    assert program_of("out.t1", "A")[8:] == [100, "hlineto", *loop, *REPLACE_HINTS, -80, "vlineto", "closepath",
                                             "endchar"]


def test_hints_inside_a_flex_hold_the_glyph_but_lose_it_in_no_conversion(pare):
    start, end = [20, 500, "hsbw", 0, "hmoveto", *[10, "hlineto"] * 10], [90, "vlineto", "closepath", "endchar"]
    write_font("in.t1", {"A": start + FLEX[:7] + REPLACE_HINTS + FLEX[7:] + end, "unhinted": start + FLEX + end})
    assert "--hints drop" in pare.json("simplify", "in.t1", "-o", "out.t1")[0]["skipped"][0]["reason"]
    assert not pare.json("simplify", "in.t1", "-o", "out.t1", "--hints", "drop")[0]["skipped"]
    pare("simplify", "in.t1", "-o", "out.otf")
    expected = outline(load("in.t1").getGlyphSet(), "unhinted")
    assert distance(expected, outline(TTFont("out.otf").getGlyphSet(), "A"), 0.02) < 1.05


@pytest.mark.parametrize("between", [[200, 300, "setcurrentpoint", 0, "hmoveto"], []])
def test_a_glyph_that_interpreters_read_differently_is_skipped(pare, between):
    """FreeType obeys a lone setcurrentpoint, and without a move it starts from the start of the last contour."""
    write_font("in.t1", {"A": SQUARE[:-1] + between + SQUARE[8:], "B": SQUARE})
    [report] = pare.json("simplify", "in.t1", "-o", "out.t1")
    assert [(each["shape"], "FreeType" in each["reason"]) for each in report["skipped"]] == [("A", True)]
    assert program_of("out.t1", "A") == program_of("in.t1", "A") and len(program_of("out.t1", "B")) < len(SQUARE)


@pytest.mark.parametrize("angle", [-15.5, -0.4, 9.46, 0])
def test_the_italic_angle_is_converted_with_its_fraction(pare, angle):
    write_font("in.t1", {"A": SQUARE}, extra=f"/FontInfo 4 dict dup begin /ItalicAngle {angle} def /isFixedPitch true "
               "def /UnderlinePosition -120 def /UnderlineThickness 40 def end def\n")
    pare("simplify", "in.t1", "-o", "out.otf")
    font, info = TTFont("out.otf"), load("in.t1")["FontInfo"]
    assert font["post"].italicAngle == pytest.approx(info["ItalicAngle"], abs=1 / 65536)
    assert {key: getattr(font["CFF "].cff[0], key) for key in info} == info
    assert font["hhea"].caretSlopeRun == round(1000 * math.tan(math.radians(-angle)))
    assert bool(font["OS/2"].fsSelection & 1) == bool(angle)


@pytest.mark.parametrize("names, platform, expected", [
    (["boxdot", "boxplus", "boxtimes", "yen"], (3, 1),
     {0xA5: "yen", 0xF041: "boxdot", 0xF042: "boxplus", 0xF043: "boxtimes", 0xF044: "yen"}),
    (["A", "boxplus", "fi", "u1F600"], (3, 10), {0x41: "A", 0xF042: "boxplus", 0xFB01: "fi", 0x1F600: "u1F600"}),
    (["boxdot", "uniF041"], (3, 1), {0xF041: "uniF041"}),
    (["boxdot", "boxplus"], (3, 0), {0xF041: "boxdot", 0xF042: "boxplus"})])
def test_encoded_glyphs_without_unicode_names_are_mapped_as_symbols(pare, names, platform, expected):
    write_font("in.t1", dict.fromkeys(names, SQUARE), encoding=dict(enumerate(names, 0x41)))
    pare("simplify", "in.t1", "-o", "out.otf")
    assert TTFont("out.otf")["cmap"].getcmap(*platform).cmap == expected
    sanitize("out.otf")


def test_a_glyph_that_is_left_empty_keeps_its_advance(pare):
    write_font("in.t1", {"A": SQUARE, "B": [20, 640, "hsbw", 99, "callsubr", "endchar"]})
    assert "left empty" in pare("simplify", "in.t1", "-o", "out.otf").stderr
    assert TTFont("out.otf")["hmtx"]["B"][0] == 640


def test_dropped_hints_free_their_nodes_and_are_reported(pare):
    write_font("in.t1", {"A": HINTED})
    assert "hints" in pare("simplify", "in.t1", "-o", "out.t1", "--hints", "drop", "-t", "2").stderr
    assert not {"hstem", "callsubr"} & set(program_of("out.t1", "A"))


def test_nodes_on_stem_edges_stay_on_them(pare):
    pare("simplify", CHANCERY_TYPE1, "-o", "out.t1", "--select", "^[a-z]$", "-t", "4", "--keep", "none")
    before, after = load(CHANCERY_TYPE1).getGlyphSet(), load("out.t1").getGlyphSet()
    checked = 0
    for name in "abcdeghopqs":
        curves = [curve for contour in outline(before, name) for curve in contour]
        edges = {y for low, height, word in hints(before[name]) if word == "hstem" for y in (low, low + height)}
        level = {a.imag for a, b, _, _ in curves if a.imag == b.imag and a != b} & edges
        assert level <= {curve[0].imag for contour in outline(after, name) for curve in contour}
        checked += len(level)
    assert checked > 10


@pytest.mark.parametrize("lead, reader", [(4, "RD"), (0, "-|"), (1, "Fetch")])
def test_private_conventions_are_followed_and_the_identity_is_dropped(pare, lead, reader):
    write_font("in.t1", {"A": SQUARE}, lead, reader)
    [report] = pare.json("simplify", "in.t1", "-o", "out.t1")
    assert report["segments_after"] == 4
    font = load("out.t1")
    assert "UniqueID" not in font.font and "UniqueID" not in font["Private"]
    assert len(outline(font.getGlyphSet(), "A")[0]) == 4


def test_seac_is_kept_in_place_and_expanded_in_conversion(pare):
    names = sorted(set(StandardEncoding) - {".notdef"})
    glyphs = {name: [20, 500, "hsbw", i, "vmoveto", 90, "hlineto", 90, "vlineto", "closepath", "endchar"]
              for i, name in enumerate(names)} | {"A": SQUARE}
    for name in names:
        glyphs["A_" + name] = [20, 500, "hsbw", 20, 70, 300, 65, StandardEncoding.index(name), "seac"]
    write_font("in.t1", glyphs)
    pare("simplify", "in.t1", "-o", "out.t1")
    kept = load("out.t1").getGlyphSet()
    assert program_of("out.t1", "A_grave") == glyphs["A_grave"]
    pare("simplify", "in.t1", "-o", "out.otf")
    pare("compare", "in.t1", "out.otf")
    expanded = TTFont("out.otf").getGlyphSet()
    for name in names:
        assert distance(outline(kept, "A_" + name), outline(expanded, "A_" + name), 0.02) < 0.01


def test_the_font_matrix_is_kept_in_place_and_applied_in_conversion(pare):
    write_font("in.t1", {"A": SQUARE}, matrix="0.002 0 0.0005 0.001 0 0")
    pare("simplify", "in.t1", "-o", "out.t1")
    assert [curve[0] for curve in outline(load("out.t1").getGlyphSet(), "A")[0]] == [20, 320, 320 + 40j, 20 + 40j]
    pare("simplify", "in.t1", "-o", "out.ttf")
    glyphs = TTFont("out.ttf").getGlyphSet()
    assert {curve[0] for curve in outline(glyphs, "A")[0]} == {40, 640, 660 + 40j, 60 + 40j}
    assert glyphs["A"].width == 1000


def test_the_last_definition_of_a_name_counts(pare):
    write_font("in.t1", [("B", SQUARE), ("A", SQUARE), ("A", [0, 777, *SQUARE[2:]]), ("C", SQUARE)])
    pare("simplify", "in.t1", "-o", "out.ttf")
    font = TTFont("out.ttf")
    assert font.getBestCmap()[ord("A")] == "A" and font["hmtx"]["A"] == (777, 0)


def test_one_bad_glyph_is_copied_and_reported(pare):
    damaged = [0, 500, "hsbw", 0, "hmoveto", 9, 9, 9, 9, "hvcurveto", 77, "callsubr", "endchar"]
    write_font("in.t1", {"A": SQUARE, "B": damaged})
    [report] = pare.json("simplify", "in.t1", "-o", "out.t1")
    assert [skipped["shape"] for skipped in report["skipped"]] == ["B"]
    assert load("out.t1").getGlyphSet()["B"].bytecode == load("in.t1").getGlyphSet()["B"].bytecode
    assert len(outline(load("out.t1").getGlyphSet(), "A")[0]) == 4
    assert "left empty" in pare("simplify", "in.t1", "-o", "out.ttf").stderr
    assert TTFont("out.ttf")["glyf"]["B"].numberOfContours == 0


def test_multiple_masters_are_refused(pare):
    write_font("in.t1", {"A": SQUARE}, extra="/WeightVector [0.5 0.5] def\n")
    assert "multiple-master" in pare("simplify", "in.t1", "-o", "out.t1", status=3).stderr


@pytest.mark.parametrize("form, place", [("t1", "eexec section"), ("pfa", "eexec section"), ("pfb", "PFB segment at")])
def test_a_truncated_font_names_the_part(pare, form, place):
    pare("simplify", CHANCERY_TYPE1, "-o", "whole." + form, "--exclude", ".")
    Path("cut").write_bytes(Path("whole." + form).read_bytes()[:30000])
    assert place in pare("simplify", "cut", "-o", "out." + form, status=3).stderr
    assert not Path("out." + form).exists()


def test_a_byte_order_mark_is_named(pare):
    Path("in.t1").write_bytes(b"\xef\xbb\xbf" + CHANCERY_TYPE1.read_bytes())
    assert "byte-order mark" in pare("simplify", "in.t1", "-o", "out.t1", status=3).stderr


def test_damage_never_crashes(pare):
    write_font("good.t1", {"A": SQUARE, "B": HINTED})
    clear, cipher = Path("good.t1").read_bytes().split(b"eexec\n")
    chance = random.Random(1)
    for _ in range(60):
        secret = bytearray(eexec.decrypt(cipher, EEXEC_KEY)[0])
        secret[chance.randrange(len(secret) - 520)] = chance.randrange(256)
        Path("in.t1").write_bytes(clear + b"eexec\n" + eexec.encrypt(bytes(secret), EEXEC_KEY)[0])
        output = chance.choice(["out.pfb", "out.ttf", "out.otf"])
        assert subprocess.run([PARE, "simplify", "in.t1", "-o", output], capture_output=True).returncode in (0, 3)
