"""Fonts with a fault in one glyph, or with tables that few fonts have, checked by fontTools and ots-sanitize."""
import struct
from pathlib import Path

import pytest
import test_cff
from fontTools.ttLib import TTCollection, TTFont
from fontTools.ttLib.tables._g_l_y_f import Glyph
from test_truetype import damage_glyph, is_simpler, simplify
from truetype_fonts import (build, component, composite, expect_same_drawing, plain_font, points, raw_table, ring,
                            sanitize, simple)

SQUARE = f"{test_cff.SQUARE} endchar"


def reasons(report):
    return {each["shape"]: each["reason"] for each in report["skipped"]}


@pytest.mark.parametrize("source, output", [("in.ttf", "out.woff2"), ("in.ttf", "out.woff"), ("in.woff2", "out.ttf")])
def test_a_font_of_empty_glyphs_passes_the_sanitiser(pare, source, output):
    font = build({"a": Glyph()})
    font.flavor = "woff2" if source == "in.woff2" else None
    font.save(source)
    pare("simplify", source, "-o", output)
    sanitize(output)
    assert TTFont(output)["glyf"]["a"].numberOfContours == 0


def write_both_outlines(version):
    test_cff.build({"a": "0 50 rmoveto 50 0 50 0 50 0 0 200 -150 0 -1 -100 rlineto endchar"})
    build({"a": simple(ring())}).save("in.ttf")
    font, truetype = TTFont("in.otf", recalcBBoxes=False), TTFont("in.ttf")
    for tag in ("glyf", "loca", "maxp"):
        font[tag] = raw_table(tag, truetype.reader[tag])
    font.sfntVersion = version
    font.save("both")


@pytest.mark.parametrize("version, edited, left, output", [("OTTO", "CFF ", "glyf", "out.otf"),
                                                           ("\0\1\0\0", "glyf", "CFF ", "out.ttf")])
def test_the_version_decides_between_two_tables_of_outlines(pare, version, edited, left, output):
    write_both_outlines(version)
    assert "second table of outlines" in pare("simplify", "both", "-o", output, "-t", "2", "--keep", "none").stderr
    before, after = TTFont("both").reader, TTFont(output).reader
    assert len(after[edited]) < len(before[edited]) and after[left] == before[left]
    assert left != "glyf" or after["hmtx"] == before["hmtx"]


@pytest.mark.parametrize("name, right, wrong", [("in.otf", "OTTO", "\0\1\0\0"), ("in.ttf", "\0\1\0\0", "OTTO")])
@pytest.mark.parametrize("flavor", [None, "woff"])
def test_a_version_that_names_the_wrong_outlines_is_corrected(pare, name, right, wrong, flavor):
    test_cff.build({"A": SQUARE})
    plain_font().save("in.ttf")
    font = TTFont(name, recalcBBoxes=False)
    font.sfntVersion, font.flavor = wrong, flavor
    font.save("wrong")
    [report] = pare.json("simplify", "wrong", "-o", "out")
    assert report["segments_after"] < report["segments_before"] and "corrected" in report["notes"][0]
    assert (TTFont("out").sfntVersion, TTFont("out").flavor) == (right, flavor)
    sanitize("out")


def write_shared_glyphs(first_of_second):
    """The second face has part of the first one's glyphs, and so a loca of its own."""
    glyphs = {f"g{i}": simple(ring(300 + i, handles=7 if i else 24)) for i in range(60)}
    build(glyphs).save("whole.ttf")
    build(dict(list(glyphs.items())[first_of_second:-1])).save("part.ttf")
    whole, part = (TTFont(path, recalcBBoxes=False) for path in ("whole.ttf", "part.ttf"))
    offsets = whole["loca"].locations[first_of_second + 1:-1]
    part["loca"] = raw_table("loca", b"".join(struct.pack(">H", at // 2) for at in [offsets[0], *offsets]))
    part["glyf"] = raw_table("glyf", whole.reader["glyf"])
    collection = TTCollection()
    collection.fonts = [TTFont("whole.ttf"), part]
    collection.save("in.ttc")


def test_faces_that_share_glyf_but_not_loca_are_edited(pare):
    write_shared_glyphs(0)
    pare("simplify", "in.ttc", "-o", "out.ttc", "--select", "^g[0-9]$")
    before, after = TTCollection("in.ttc"), TTCollection("out.ttc")
    assert len({font.reader.tables["glyf"].offset for font in after}) == 1
    for old, new in zip(before, after):
        assert is_simpler(old, new, "g0")
        expect_same_drawing(old, new, ["g0", "g1", "g58"])
    sanitize("out.ttc")


def test_outlines_that_would_enlarge_the_file_stay_with_a_note(pare):
    write_shared_glyphs(1)
    assert "would be larger" in pare("simplify", "in.ttc", "-o", "out.ttc").stderr
    assert Path("out.ttc").read_bytes() == Path("in.ttc").read_bytes()


def set_offset(path, index, value):
    data = bytearray(Path(path).read_bytes())
    struct.pack_into(">H", data, TTFont(path).reader.tables["loca"].offset + 2 * index, value // 2)
    Path(path).write_bytes(data)


@pytest.mark.parametrize("index, harmed", [(3, ["b", "c"]), (5, [])])
def test_one_wrong_offset_harms_only_its_neighbours(pare, index, harmed):
    build({name: simple(ring(300 + 20 * i)) for i, name in enumerate("abcd")}).save("in.ttf")
    Path("sound.ttf").write_bytes(Path("in.ttf").read_bytes())
    set_offset("in.ttf", index, 60000)
    [report] = pare.json("simplify", "in.ttf", "-o", "out.ttf")
    before, after = TTFont("sound.ttf"), TTFont("out.ttf")
    assert sorted(reasons(report)) == harmed
    assert all(before["glyf"].glyphs[name].data in after.reader["glyf"] for name in harmed)
    assert all(is_simpler(before, after, name) for name in "ad")
    expect_same_drawing(before, after, "ad")


def test_the_parts_of_a_composite_too_deep_to_follow_stay(pare):
    glyphs = {"a": simple(ring()), "b": simple(ring()), "level0": composite(component("a"))}
    glyphs |= {f"level{i}": composite(component(f"level{i - 1}", scale=1.9 if i == 17 else None)) for i in range(1, 18)}
    before, after, skipped = simplify(pare, build(glyphs))
    assert "too deep" in skipped["a"] and "too deep" in skipped["level17"]
    assert points(after, "a") == points(before, "a") and is_simpler(before, after, "b")


def test_a_conversion_says_that_a_corrupt_truetype_glyph_is_left_empty(pare):
    plain_font().save("in.ttf")
    damage_glyph("in.ttf", "a", 12, b"\x7f\0")
    assert "left empty" in pare("simplify", "in.ttf", "-o", "out.otf").stderr
    assert test_cff.segments("out.otf", "a") == 0 < test_cff.segments("out.otf", "o")


def test_a_conversion_goes_on_after_a_corrupt_cff_glyph(pare):
    test_cff.build({"A": SQUARE, "B": "0 hmoveto 1 2 3 4 5 6 rrcurveto 5 callsubr endchar"})
    [report] = pare.json("simplify", "in.otf", "-o", "out.ttf")
    assert list(reasons(report)) == ["B"] and any("left empty" in note for note in report["notes"])
    assert [len(points(TTFont("out.ttf"), name)) for name in "AB"] == [4, 0]


def test_a_cff_outline_that_cannot_be_stored_is_reported(pare):
    """One step cannot span the two long ones."""
    test_cff.build({"A": SQUARE, "B": "-20000 hmoveto 20000 0 20000 0 -20000 900 rlineto endchar"})
    assert "cannot be stored" in reasons(test_cff.simplify(pare))["B"]
    assert [test_cff.segments("out.otf", name) for name in "AB"] == [4, 4]


def test_a_cff_font_says_that_its_unique_id_goes(pare):
    test_cff.build({"A": SQUARE}, UniqueID=4000001)
    assert "UniqueID" in pare("simplify", "in.otf", "-o", "out.otf").stderr
    assert "UniqueID" not in test_cff.top_dict("out.otf").rawDict
