"""Variable TrueType fonts, built and drawn at chosen locations by fontTools."""
import random
import struct
import subprocess
from pathlib import Path

import pytest
from fontTools.colorLib.builder import buildCOLR, buildCPAL
from fontTools.feaLib.builder import addOpenTypeFeaturesFromString
from fontTools.fontBuilder import FontBuilder
from fontTools.ttLib import TTCollection, TTFont, newTable
from fontTools.ttLib.tables import otTables
from fontTools.ttLib.tables.TupleVariation import TupleVariation
from fontTools.varLib import builder
from fontTools.varLib.iup import iup_delta
from fontTools.varLib.models import supportScalar
from geometry import CubicPen, distance, new_kinks, svg_shapes
from truetype_fonts import (SAMPLING_ERROR, box, build, component, composite, drawing, expect_same_tables,
                            expect_true_metrics, points, raw_table, ring, sanitize, simple)

TOLERANCE = 2
BOLD, LIGHT, MEDIUM, WIDE = {"wght": (0, 1, 1)}, {"wght": (-1, -1, 0)}, {"wght": (0, 0.5, 1)}, {"wdth": (0, 1, 1)}
CORNERS = [{"wght": weight, "wdth": width} for weight in (-1, 0, 0.5, 1) for width in (0, 1)]
STILL = [(0, 0)] * 4
SQUARE = [(0, 0, 1), (0, 500, 1), (500, 500, 1), (500, 0, 1)]
SPLIT_SQUARE = [(0, 0, 1), (0, 100, 1), (0, 200, 1), (0, 500, 1), (200, 500, 1), (500, 500, 1), (500, 0, 1)]


def stretch(region, outline, x, y, phantoms=STILL, every=1):
    """Only every so many points have deltas, so the others get fractions."""
    deltas = [None if i % every else (round(x * p[0]), round(y * p[1])) for i, p in enumerate(outline)]
    return TupleVariation(region, deltas + list(phantoms))


def vary(font, variations):
    maker = FontBuilder(font=font)
    maker.setupFvar([("wght", -1, 0, 1, "Weight"), ("wdth", -1, 0, 1, "Width")], [])
    maker.setupGvar({name: variations.get(name, []) for name in font.getGlyphOrder()})
    return font


def family(**options):
    """The circle's leftmost handle goes, so its box changes. Its origin and advance vary."""
    circle, metrics = ring(), [(-30, 0), (90, 0), (0, 12), (0, -5)]
    glyphs = {"o": simple(circle, **options), "s": simple(SQUARE), "f": simple(ring(350)),
              "b": composite(component("o"), component("s", (900, 100)))}
    return vary(build(glyphs), {
        "o": [stretch(BOLD, circle, 0.31, 0.1, metrics, 6), stretch(LIGHT, circle, -0.2, -0.13),
              stretch(MEDIUM, circle, 0, 0.07, every=6), stretch(WIDE, circle, 0.43, 0, every=6),
              TupleVariation(BOLD | WIDE, [(300, -4)] * len(circle) + STILL)],
        "s": [stretch(BOLD, SQUARE, 0.1, 0)],
        "b": [TupleVariation(WIDE, [(0, 0), (250, -40)] + STILL)]})


def edit(pare, font, *options, command="simplify"):
    font.save("in.ttf")
    [report] = pare.json(command, "in.ttf", "-o", "out.ttf", *options)
    report["skipped"] = {each["shape"]: each["reason"] for each in report["skipped"]}
    return TTFont("in.ttf"), TTFont("out.ttf"), report


def points_at(font, name, location):
    """Unrounded, with the phantom points last."""
    coordinates, controls = font["glyf"]._getCoordinatesAndControls(name, font["hmtx"].metrics, font["vmtx"].metrics)
    moved = [complex(*point) for point in coordinates]
    for variation in font["gvar"].variations[name]:
        deltas = iup_delta(variation.coordinates, coordinates, controls.endPts)
        weight = supportScalar(location, variation.axes)
        moved = [point + weight * complex(*delta) for point, delta in zip(moved, deltas)]
    return moved


def drawing_at(font, name, location):
    moved, pen = points_at(font, name, location), CubicPen()
    own = [(point.real - moved[-4].real, point.imag, flag & 1) for point, flag in zip(moved, font["glyf"][name].flags)]
    simple(own).draw(pen, None)
    return pen.contours


def worst_error(before, after, name, locations=CORNERS):
    return max(distance(drawing_at(before, name, at), drawing_at(after, name, at), 0.02) for at in locations)


def is_simpler(before, after, name):
    return len(points(after, name)) < len(points(before, name))


def data_range(gvar, glyph):
    is_long, start = struct.unpack_from(">HI", gvar, 14)
    offsets = struct.unpack_from(">2I" if is_long else ">2H", gvar, 20 + glyph * (4 if is_long else 2))
    return slice(*(start + offset * (1 if is_long else 2) for offset in offsets))


def variation_data(font, name):
    return font.reader["gvar"][data_range(font.reader["gvar"], font.getGlyphID(name))]


def damage(path, tag, offset, replacement):
    data, start = bytearray(Path(path).read_bytes()), TTFont(path).reader.tables[tag].offset + offset
    data[start:start + len(replacement)] = replacement
    Path(path).write_bytes(data)


def test_the_bound_holds_everywhere_without_kinks(pare):
    before, after, report = edit(pare, family())
    chance = random.Random(7)
    locations = CORNERS + [{"wght": chance.uniform(-1, 1), "wdth": chance.random()} for _ in range(12)]
    assert not report["skipped"] and is_simpler(before, after, "o") and is_simpler(before, after, "f")
    assert worst_error(before, after, "o", locations) - SAMPLING_ERROR <= report["error_bound"] <= TOLERANCE
    assert not any(new_kinks(drawing_at(before, "o", at), drawing_at(after, "o", at), TOLERANCE) for at in locations)
    assert report["bytes_after"] < report["bytes_before"]
    sanitize("out.ttf")


def test_tuples_and_untouched_glyphs_stay(pare):
    before, after, _ = edit(pare, family())
    assert [each.axes for each in after["gvar"].variations["o"]] == [BOLD, LIGHT, MEDIUM, WIDE, BOLD | WIDE]
    assert all(variation_data(before, name) == variation_data(after, name) for name in "sbf")
    assert before["glyf"]["b"].components == after["glyf"]["b"].components
    expect_same_tables(before, after, but=["gvar"])


def test_no_glyph_shifts_when_its_box_changes(pare):
    before, after, _ = edit(pare, family(), "--keep", "none", "-t", 6)
    assert box(before, "o")[0] != box(after, "o")[0]
    assert all(points_at(before, name, at)[-4:] == points_at(after, name, at)[-4:] for name in "ob" for at in CORNERS)
    expect_true_metrics(before, after)
    shaped = [subprocess.check_output(["hb-shape", "--variations=wght=0.7,wdth=0.4", path, "osb"])
              for path in ("in.ttf", "out.ttf")]
    assert shaped[0] == shaped[1] and b"+1084" in shaped[0]


def test_deltas_that_can_be_inferred_are_left_out(pare):
    far = [(x + 600, y, on) for x, y, on in SQUARE]
    widen = [(x // 10, y // 10) for x, y, _ in SPLIT_SQUARE] + [(0, 0)] * 4 + STILL
    variations = [TupleVariation(BOLD, widen), TupleVariation(LIGHT, [(0, 0)] * 7 + [(9, 9)] * 4 + STILL),
                  TupleVariation(WIDE, [(0, 0)] * 11 + [(0, 0), (5, 0), (0, 0), (0, 0)])]
    _, after, _ = edit(pare, vary(build({"a": simple(SPLIT_SQUARE, far)}), {"a": variations}))
    written = after["gvar"].variations["a"]
    assert len(points(after, "a")) == 8 and sum(delta is not None for delta in written[1].coordinates) == 1
    for each in written:
        each.optimize(points(after, "a") + STILL, [3, 7])
    after.save("optimized.ttf")
    assert len(variation_data(after, "a")) <= len(variation_data(TTFont("optimized.ttf"), "a"))


def test_tuples_share_their_point_numbers(pare):
    variations = [stretch(region, SPLIT_SQUARE, x, x) for region, x in ((BOLD, 0.1), (LIGHT, -0.1), (WIDE, 0.2))]
    _, after, _ = edit(pare, vary(build({"a": simple(SPLIT_SQUARE)}), {"a": variations}))
    data = variation_data(after, "a")
    assert struct.unpack_from(">H", data)[0] == 0x8003
    assert len(data) <= 4 + 3 * 8 + 4 + 3 * 6  # headers with peaks, two point numbers, two deltas each


def test_level_tangents_stay_so(pare):
    circle = ring(handles=22)
    before, after, _ = edit(pare, vary(build({"o": simple(circle)}), {"o": [stretch(BOLD, circle, 0.317, 0.113)]}))
    assert is_simpler(before, after, "o")
    for at in ({}, {"wght": 0.37}, {"wght": 1}):
        heights = [point.imag for point in points_at(after, "o", at)[:-4]]
        assert all(sum(abs(y - end) < 1e-9 for y in heights) >= 2 for end in (min(heights), max(heights)))


def test_points_that_part_in_a_master_stay(pare):
    outline = SPLIT_SQUARE[:6] + SPLIT_SQUARE[5:]
    bevel = TupleVariation(BOLD, [(0, 0)] * 5 + [(-80, 0), (0, -80), (0, 0)] + STILL)
    before, after, _ = edit(pare, vary(build({"a": simple(outline)}), {"a": [bevel]}))
    assert is_simpler(before, after, "a") and points(after, "a").count((500, 500)) == 2
    assert worst_error(before, after, "a") < 1e-6


def test_a_node_is_implied_only_if_it_is_midway_in_every_master(pare):
    outline = SPLIT_SQUARE[:4] + [(100, 900, 0), (300, 900, 1), (500, 900, 0), (600, 500, 1), (600, 0, 1)]
    slide = TupleVariation(BOLD, [(0, 0)] * 5 + [(150, 0)] + [(0, 0)] * 3 + STILL)
    before, after, _ = edit(pare, vary(build({"a": simple(outline)}), {"a": [slide]}))
    assert is_simpler(before, after, "a") and (300, 900) in points(after, "a")
    assert worst_error(before, after, "a") < 1e-6


def test_an_addressed_point_is_found_again_in_every_master(pare):
    outline = SPLIT_SQUARE[:6] + SPLIT_SQUARE[5:]
    bevel = TupleVariation(BOLD, [(0, 0)] * 5 + [(-80, 0), (0, -80), (0, 0)] + STILL)
    font = build({"a": simple(outline), "b": composite(component("a"), component("a", match=(6, 0)))})
    addOpenTypeFeaturesFromString(font, "table GDEF { Attach a 6; } GDEF;")
    before, after, _ = edit(pare, vary(font, {"a": [bevel]}))
    [number] = after["GDEF"].table.AttachList.AttachPoint[0].PointIndex
    assert number != 6 and after["glyf"]["b"].components[1].firstPt == number
    assert all(points_at(after, "a", at)[number] == points_at(before, "a", at)[6] for at in CORNERS)
    pare("compare", "in.ttf", "out.ttf")


def test_a_glyph_is_kept_if_an_addressed_point_would_be_rounded(pare):
    font = family()
    addOpenTypeFeaturesFromString(font, "table GDEF { Attach o 2; } GDEF;")
    before, after, report = edit(pare, font)
    assert points_at(before, "o", {"wght": 1})[2].real % 1 and "cannot be rounded" in report["skipped"]["o"]
    assert points(before, "o") == points(after, "o") and variation_data(before, "o") == variation_data(after, "o")


def test_side_bearing_maps_go_and_advances_stay(pare):
    font = family()
    names, hvar = font.getGlyphOrder(), otTables.HVAR()
    hvar.Version = 0x10000
    hvar.VarStore = builder.buildVarStore(builder.buildVarRegionList([BOLD], ["wght", "wdth"]),
                                          [builder.buildVarData([0], [[120], [7]])])
    hvar.AdvWidthMap, hvar.LsbMap, hvar.RsbMap = (builder.buildVarIdxMap([i] * len(names), names) for i in (0, 1, 1))
    font["HVAR"] = newTable("HVAR")
    font["HVAR"].table = hvar
    before, after, report = edit(pare, font)
    assert after["HVAR"].table.LsbMap is None and after["HVAR"].table.RsbMap is None
    assert after.reader["HVAR"] == before.reader["HVAR"][:12] + bytes(8) + before.reader["HVAR"][20:]
    assert any("side-bearing" in note for note in report["notes"])
    sanitize("out.ttf")


def test_instructed_glyphs_wait_for_hints_to_be_dropped(pare):
    font = family(instructed=True)
    font["cvt "], font["cvar"] = raw_table("cvt ", b"\0\x64"), raw_table("cvar", struct.pack(">4H", 1, 0, 0, 8))
    before, after, report = edit(pare, font)
    assert list(report["skipped"]) == ["o"] and variation_data(before, "o") == variation_data(after, "o")
    assert "cvar" in after
    before, after, _ = edit(pare, font, "--hints", "drop")
    assert is_simpler(before, after, "o") and "cvar" not in after and "cvt " not in after


def test_a_glyph_under_a_varying_colour_scale_is_skipped(pare):
    font = family()
    layer = {"Format": 10, "Glyph": "b", "Paint": {"Format": 2, "PaletteIndex": 0, "Alpha": 1}}
    font["COLR"] = buildCOLR({"s": {"Format": 21, "scale": 1, "VarIndexBase": 0, "Paint": layer}},
                             glyphMap=font.getReverseGlyphMap())
    font["CPAL"] = buildCPAL([[(0, 0, 0, 1)]])
    before, after, report = edit(pare, font)
    assert "varies" in report["skipped"]["o"] and is_simpler(before, after, "f")


@pytest.mark.parametrize("flavor", ["woff", "woff2"])
def test_wrapped_fonts_give_the_same_glyphs(pare, flavor):
    _, plain, _ = edit(pare, family())
    font = TTFont("in.ttf")
    font.flavor = flavor
    font.save(f"in.{flavor}")
    for source, target in (("in.ttf", f"out.{flavor}"), (f"in.{flavor}", "unwrapped.ttf")):
        pare("simplify", source, "-o", target)
        sanitize(target)
        wrapped = TTFont(target)
        assert wrapped.reader["gvar"] == plain.reader["gvar"] and points(wrapped, "o") == points(plain, "o")


def test_faces_of_a_collection_share_the_new_variations(pare):
    _, plain, _ = edit(pare, family())
    collection = TTCollection()
    collection.fonts = [TTFont("in.ttf"), TTFont("in.ttf")]
    collection.save("in.ttc")
    pare("simplify", "in.ttc", "-o", "out.ttc")
    assert [face.reader["gvar"] for face in TTCollection("out.ttc")] == [plain.reader["gvar"]] * 2


def test_a_glyph_that_freetype_may_vary_differently_does_not_stop_the_font(pare):
    """A tuple with no peak counts everywhere, but FreeType 2.14 leaves it out at the default, and 2.12 does not."""
    circle = ring()
    font = vary(build({"a": simple(circle), "b": simple(circle)}),
                {"a": [TupleVariation({}, [(0, 50)] * len(circle) + STILL)], "b": [stretch(BOLD, circle, 0.3, 0)]})
    before, after, report = edit(pare, font)
    assert is_simpler(before, after, "b") and worst_error(before, after, "a") <= TOLERANCE + SAMPLING_ERROR
    assert is_simpler(before, after, "a") != ("FreeType" in report["skipped"].get("a", ""))


def test_a_glyph_with_too_many_tuples_is_copied(pare):
    variations = [stretch({"wght": (0, (i + 1) / 256, 1)}, SPLIT_SQUARE, 0.01, 0) for i in range(256)]
    font = vary(build({name: simple(SPLIT_SQUARE) for name in "ab"}), {"a": variations, "b": variations[:70]})
    before, after, report = edit(pare, font)
    assert list(report["skipped"]) == ["a"] and "too many" in report["skipped"]["a"]
    assert variation_data(before, "a") == variation_data(after, "a") and is_simpler(before, after, "b")


@pytest.mark.parametrize("offset, replacement", [(0, b"\x80\xff"), (2, b"\xff\xff"), (4, b"\0\1"), (6, b"\x0f\xff")])
def test_a_glyph_with_corrupt_variations_is_copied(pare, offset, replacement):
    family().save("in.ttf")
    damage("in.ttf", "gvar", data_range(TTFont("in.ttf").reader["gvar"], 1).start + offset, replacement)
    [report] = pare.json("simplify", "in.ttf", "-o", "out.ttf")
    before, after = TTFont("in.ttf"), TTFont("out.ttf")
    assert report["skipped"] == [{"shape": "o", "reason": "its data in table 'gvar' is corrupt"}]
    assert variation_data(before, "o") == variation_data(after, "o") and is_simpler(before, after, "f")


@pytest.mark.parametrize("tag, offset", [("gvar", at) for at in (0, 4, 6, 8, 12, 16, 22, 30)] + [("fvar", 8)])
def test_a_corrupt_table_is_named(pare, tag, offset):
    family().save("in.ttf")
    damage("in.ttf", tag, offset, b"\x7f\xff")
    assert f"'{tag}'" in pare("simplify", "in.ttf", "-o", "out.ttf", status=3).stderr
    assert not Path("out.ttf").exists()


def test_flatten_and_check_cover_the_masters(pare):
    before, after, report = edit(pare, family(), command="flatten")
    assert not report["skipped"] and all(flag & 1 for flag in after["glyf"]["o"].flags)
    assert worst_error(before, after, "o") <= TOLERANCE + SAMPLING_ERROR
    sanitize("out.ttf")
    pare("check", "in.ttf")
    pare("check", "in.ttf", "--max-points", 5, status=1)


@pytest.mark.parametrize("name, point", [("s", 2), ("s", -4), ("b", 1)])
def test_compare_sees_a_change_in_a_master_alone(pare, name, point):
    edit(pare, family())
    pare("compare", "in.ttf", "out.ttf")
    font = family()
    x, y = font["gvar"].variations[name][0].coordinates[point]
    font["gvar"].variations[name][0].coordinates[point] = (x + 20, y)
    font.save("moved.ttf")
    [report] = pare.json("compare", "in.ttf", "moved.ttf", status=1)
    assert report["error_bound"] == pytest.approx(20, abs=0.1)


def test_conversions_draw_the_default_or_are_refused(pare):
    font = family()
    font.save("in.ttf")
    for output in ("out.svg", "out.eps"):
        assert "default instance" in pare("simplify", "in.ttf", "-o", output).stderr
    drawn = svg_shapes("out.svg")[1][0]
    assert sorted(abs(edge[3] - edge[0]) for edge in drawn) == [abs(e[3] - e[0]) for e in drawing(font, "s")[0]]
    assert "variable TrueType font cannot be converted" in pare("simplify", "in.ttf", "-o", "out.otf", status=3).stderr


def test_only_contours_that_are_neither_repeated_nor_symmetric_get_deltas_that_are_merely_near(pare):
    """The first contour of each glyph is redrawn. The second has deltas that are rounded from a plain stretch."""
    def zigzag(xs):
        return [(x, 900 + 190 * (i % 2) + (x - 500) ** 2 // 200, 1) for i, x in enumerate(xs)] + [(500, 2900, 1)]

    lopsided = [0, 70, 190, 230, 370, 410, 530, 640, 790, 830, 1000]
    second = {"a": zigzag(lopsided), "b": zigzag(lopsided), "c": zigzag([x + 3 * i for i, x in enumerate(lopsided)]),
              "d": zigzag([0, 70, 190, 230, 370, 500, 630, 770, 810, 930, 1000])}
    font = vary(build({name: simple(SPLIT_SQUARE, contour) for name, contour in second.items()}),
                {name: [stretch(BOLD, SPLIT_SQUARE + contour, 0.113, 0)] for name, contour in second.items()})
    before, after, _ = edit(pare, font)
    assert all(is_simpler(before, after, name) for name in second)
    ends = {name: [sorted(points_at(each, name, {"wght": 1})[-16:-4], key=abs) for each in (before, after)]
            for name in second}
    assert [name for name, (old, new) in ends.items() if old != new] == ["c"]


def test_equal_contours_come_out_equal_beside_others_whose_deltas_need_more_rounding(pare):
    circle, other = ring(340), [(x + 900, y, on) for x, y, on in ring(200)]
    shared, own = stretch(BOLD, circle, 0.31, 0, (), every=6), stretch(BOLD, other, 0.2, 0.3, every=6)
    font = vary(build({"a": simple(circle), "b": simple(circle, other)}),
                {"a": [TupleVariation(BOLD, shared.coordinates + STILL)],
                 "b": [TupleVariation(BOLD, shared.coordinates + own.coordinates)]})
    for tolerance in (1.5, 1.7, 2, 2.5):
        before, after, _ = edit(pare, font, "-t", tolerance)
        alone = points_at(after, "a", {"wght": 1})[:-4]
        assert is_simpler(before, after, "a") and points_at(after, "b", {"wght": 1})[:len(alone)] == alone
