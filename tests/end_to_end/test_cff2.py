"""CFF2 fonts, built by varLib or byte by byte, and read back by fontTools."""
import io
import random
import struct
import subprocess
from pathlib import Path

import pytest
from fontTools import varLib
from fontTools.designspaceLib import DesignSpaceDocument
from fontTools.fontBuilder import FontBuilder
from fontTools.misc.bezierTools import splitCubicAtT
from fontTools.misc.psCharStrings import T2CharString
from fontTools.pens.recordingPen import RecordingPen
from fontTools.ttLib import TTFont
from fontTools.ttLib.tables.DefaultTable import DefaultTable
from fontTools.varLib.models import supportScalar

from geometry import CHANCERY, CubicPen, distance, svg_shapes
from test_cff import Tracer, compiled

# Two axes, with a corner and an intermediate region. vsindex 0 has one region, 1 has two, 2 has all.
REGIONS = [((0, 1, 1), (0, 0, 0)), ((0, 0, 0), (0, 1, 1)), ((0, 1, 1), (0, 1, 1)), ((0, 0.5, 1), (0, 0, 0))]
REGION_LISTS = [[0], [0, 1], [0, 1, 2, 3]]
LOCATIONS = [(0, 0), (1, 0), (0, 1), (1, 1), (0.5, 0), (0.3, 0.8)]

# Seven segments where four would do.
SQUARE = "10 20 rmoveto 100 10 1 blend 0 100 10 1 blend 0 100 10 1 blend 0 0 150 0 150 -300 -30 1 blend 0 rlineto"


def index(items):
    ends = [1 + sum(map(len, items[:i])) for i in range(len(items) + 1)]
    return struct.pack(f">IB{len(ends)}H", len(items), 2, *ends) + b"".join(items) if items else bytes(4)


def entry(key, *values):
    return b"".join(struct.pack(">Bh", 28, value) for value in values) + bytes(key)


def variation_store(lists):
    parts = [struct.pack(">HH", 2, len(REGIONS)) + b"".join(
        struct.pack(">3h", *(int(16384 * v) for v in tent)) for region in REGIONS for tent in region)]
    parts += [struct.pack(f">{3 + len(regions)}H", 0, 0, len(regions), *regions) for regions in lists]
    at = [8 + 4 * len(lists) + sum(map(len, parts[:i])) for i in range(len(parts) + 1)]
    return struct.pack(f">HHIH{len(lists)}I", at[-1], 1, at[0], len(lists), *at[1:-1]) + b"".join(parts)


def fd_select(form, choices):
    if form == 0:
        return bytes([0, *choices])
    bound, subfont = ("H", "B") if form == 3 else ("I", "H")
    ranges = b"".join(struct.pack(f">{bound}{subfont}", *pair) for pair in enumerate(choices))
    return struct.pack(f">B{bound}", form, len(choices)) + ranges + struct.pack(f">{bound}", len(choices))


def cff2_table(charstrings, subroutines, privates, form, lists):
    """Glyphs take the subfonts in turn, and all subfonts have the same subroutines."""
    parts = {(24,): variation_store(lists), (17,): index(charstrings)}
    if len(privates) > 1:
        parts[12, 37] = fd_select(form, [i % len(privates) for i in range(len(charstrings))])
    top_size = sum(3 + len(key) for key in parts) + 5
    top, body, dicts = b"", index([]), []
    for private in privates:
        private += entry([19], len(private) + 4)
        dicts.append(entry([18], len(private), 5 + top_size + len(body)))
        body += private + index(subroutines)
    for key, part in {**parts, (12, 36): index(dicts)}.items():
        top += entry(key, 5 + top_size + len(body))
        body += part
    return struct.pack(">BBBH", 2, 0, 5, len(top)) + top + body


def start_font(names):
    builder = FontBuilder(1000, isTTF=False)
    builder.setupGlyphOrder(names)
    builder.setupCharacterMap({65 + i: name for i, name in enumerate(names[1:])})
    builder.setupNameTable({"familyName": "Test", "styleName": "Regular"})
    return builder


def finish_font(builder, advance=600):
    builder.setupHorizontalMetrics({name: (advance, 0) for name in builder.font.getGlyphOrder()})
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupOS2()
    builder.setupPost()


def build(glyphs, subroutines=(), privates=(b"",), form=3, lists=REGION_LISTS, damage=bytes):
    glyphs = {".notdef": "", **glyphs}
    builder = start_font(list(glyphs))
    builder.font.recalcBBoxes = False
    builder.setupFvar([("wght", 0, 0, 1, "Weight"), ("wdth", 0, 0, 1, "Width")], [])
    builder.font["CFF2"] = DefaultTable("CFF2")
    builder.font["CFF2"].data = damage(cff2_table(
        [*map(compiled, glyphs.values())], [*map(compiled, subroutines)], privates, form, lists))
    builder.font.sfntVersion = "OTTO"
    builder.setupMaxp()
    finish_font(builder)
    builder.save("in.otf")


class BlendingTracer(Tracer):
    def __init__(self, charstring, location):
        self.location, self.store = dict(enumerate(location)), charstring.private.vstore.otVarStore
        super().__init__(charstring)

    def reset(self):
        super().reset()
        self.vsIndex, self.blender = getattr(self.private, "vsindex", 0), self.weigh

    def weigh(self, vsindex, deltas):
        regions = (self.store.VarRegionList.Region[i] for i in self.store.VarData[vsindex].VarRegionIndex)
        tents = ({i: (a.StartCoord, a.PeakCoord, a.EndCoord) for i, a in enumerate(r.VarRegionAxis)} for r in regions)
        return sum(delta * supportScalar(self.location, tent) for delta, tent in zip(deltas, tents))

    def outline(self):
        pen = CubicPen()
        self.pen.replay(pen)
        if self.pen.value and self.pen.value[-1][0] != "closePath":
            pen.closePath()
        return pen.contours


def charstrings(path):
    return TTFont(path)["CFF2"].cff.topDictIndex[0].CharStrings


def traced(path, name, location=(0, 0)):
    return BlendingTracer(charstrings(path)[name], location)


def sanitise(path):
    subprocess.run(["ots-sanitize", path], check=True, capture_output=True)


def expect_close(before, after, names, tolerance=1, locations=LOCATIONS):
    old, new = charstrings(before), charstrings(after)
    for name in names:
        for location in locations:
            outlines = (BlendingTracer(font[name], location).outline() for font in (old, new))
            assert distance(*outlines, 0.02) <= tolerance + 0.04, (name, location)


def simplify(pare, *options, names="A"):
    report, = pare.json("simplify", "in.otf", "-o", "out.otf", *options)
    assert report["segments_after"] < report["segments_before"] and not report["skipped"]
    assert report["bytes_after"] < report["bytes_before"]
    sanitise("out.otf")
    expect_close("in.otf", "out.otf", names)
    return report


def over_noded(recording, wider, slant):
    program, pen = [], (0, 0)

    def add(operator, points):
        nonlocal pen
        for x, y in points:
            to = round(x * wider + y * slant), round(y)
            program.extend([to[0] - pen[0], to[1] - pen[1]])
            pen = to
        program.append(operator)

    for (verb, points), (_, before) in zip(recording, recording[-1:] + recording):
        if verb == "curveTo":
            for piece in splitCubicAtT(before[-1], *points, 0.5):
                add("rrcurveto", piece[1:])
        elif points:
            add("rmoveto" if verb == "moveTo" else "rlineto", points)
    return T2CharString(program=program + ["endchar"])


@pytest.fixture(scope="module")
def merged():
    """Real letters with every curve split, in four masters that varLib merges."""
    source, recordings = TTFont(CHANCERY).getGlyphSet(), {".notdef": RecordingPen()}
    for name in "aeS":
        source[name].draw(recordings.setdefault(name, RecordingPen()))
    space = DesignSpaceDocument()
    for tag in ("wght", "wdth"):
        space.addAxisDescriptor(name=tag, tag=tag, minimum=100, default=100, maximum=200)
    for weight, width, wider, slant in [(0, 0, 1, 0), (1, 0, 1.1, 0.1), (0, 1, 1.4, 0), (1, 1, 1.6, 0.15)]:
        builder = start_font(list(recordings))
        builder.setupCFF("Test", {}, {n: over_noded(r.value, wider, slant) for n, r in recordings.items()}, {})
        finish_font(builder, round(600 * wider))
        builder.save(data := io.BytesIO())
        space.addSourceDescriptor(font=TTFont(data), location={"wght": 100 + 100 * weight, "wdth": 100 + 100 * width})
    varLib.build(space)[0].save(data := io.BytesIO())
    return data.getvalue()


def test_a_merged_font_shrinks_within_the_tolerance_everywhere(pare, merged):
    Path("in.otf").write_bytes(merged)
    report, = pare.json("simplify", "in.otf", "-o", "out.otf", "-t", 2)
    assert report["segments_after"] < 0.8 * report["segments_before"]
    assert report["bytes_after"] < report["bytes_before"]
    expect_close("in.otf", "out.otf", "aeS", 2)
    sanitise("out.otf")
    before, after = TTFont("in.otf").reader, TTFont("out.otf").reader
    assert "HVAR" in before and set(before.keys()) == set(after.keys())
    assert all(before[tag] == after[tag] for tag in set(before.keys()) - {"CFF2", "head", "hhea", "hmtx"})
    shaped = {subprocess.check_output(["hb-shape", "--variations=wght=170,wdth=130", path, "ABC"])
              for path in ("in.otf", "out.otf")}
    assert len(shaped) == 1
    pare("compare", "in.otf", "out.otf", "-t", 2)
    removed = report["segments_before"] - report["segments_after"]
    assert f"would remove {removed} of" in pare("check", "in.otf", "-t", 2).stderr


def test_flattening_holds_everywhere(pare, merged):
    Path("in.otf").write_bytes(merged)
    pare("flatten", "in.otf", "-o", "out.otf", "-t", 2)
    assert all(verb != "curveTo" for name in "aeS" for verb, _ in traced("out.otf", name).pen.value)
    expect_close("in.otf", "out.otf", "aeS", 2)
    sanitise("out.otf")


def test_conversions(pare, merged):
    Path("in.otf").write_bytes(merged)
    for name in ("out.svg", "out.eps"):
        assert "default instance" in pare("simplify", "in.otf", "-o", name, "-t", 0.01).stderr
    lengths = [sum(abs(c[3] - c[0]) for contour in shape for c in contour)
               for shape in (svg_shapes("out.svg")[0], traced("in.otf", "a").outline())]
    assert lengths[0] == pytest.approx(lengths[1], rel=0.02)
    assert "CFF2 outlines cannot be converted" in pare("simplify", "in.otf", "-o", "out.ttf", status=3).stderr
    pare("simplify", "in.otf", "-o", "out.woff2")
    expect_close("in.otf", "out.woff2", "a")


def test_compare_sees_a_difference_in_one_master(pare):
    build({"A": SQUARE})
    Path("in.otf").rename("other.otf")
    build({"A": SQUARE.replace("-30 1", "-10 1")})
    pare("compare", "in.otf", "other.otf", status=1)


def test_blends_are_grouped_and_zeros_left_out(pare):
    build({"A": SQUARE, "B": "1 vsindex 0 0 rmoveto 50 5 7 1 blend 0 50 5 7 1 blend 0 0 90 1 2 1 blend "
                             "-40 3 4 1 blend 0 0 30 -60 0 rlineto"})
    simplify(pare, names="AB")
    written = charstrings("out.otf")
    assert written["A"].bytecode == compiled("10 20 rmoveto 300 300 -300 30 0 -30 3 blend hlineto")
    assert written["B"].bytecode == compiled("1 vsindex 0 hmoveto 100 90 -40 10 14 1 2 3 4 3 blend 30 -60 hlineto")


def test_a_node_that_one_master_needs_stays(pare):
    build({"A": "0 0 rmoveto 100 0 9 1 blend 100 0 -9 1 blend 0 100 0 100 -200 0 rlineto"})
    simplify(pare)
    assert traced("out.otf", "A", (1, 0)).nodes() == {(0, 0), (100, 9), (200, 0), (200, 200), (0, 200)}


def test_a_closing_line_that_only_a_master_has(pare):
    build({"A": "0 0 rmoveto 100 0 100 0 0 200 rlineto -100 0 -100 -100 0 -100 40 1 blend rrcurveto"})
    simplify(pare)


@pytest.mark.parametrize("form", [0, 3, 4])
def test_each_subfont_has_its_own_vsindex(pare, form):
    two_regions = SQUARE.replace("10 1 blend", "10 5 1 blend").replace("-30 1", "-30 -15 1")
    build({"A": two_regions, "B": SQUARE, "C": "0 vsindex " + SQUARE}, privates=[b"", entry([22], 1)], form=form)
    assert simplify(pare, names="ABC")["segments_after"] == 12


@pytest.mark.parametrize("subroutines", [[], ["0 0 rmoveto"]])
def test_long_outlines_respect_the_stack_limit(pare, subroutines):
    rng = random.Random(1)
    teeth = " ".join(f"9 {80 * (-1) ** i} {' '.join(rng.choices('123', k=8))} 2 blend rlineto" for i in range(300))
    start = "2 vsindex " + ("-107 callsubr " if subroutines else "0 0 rmoveto ")
    build({name: f"{start}{teeth} 0 -500 0 -{900 + ord(name)} rlineto" for name in "AB"}, subroutines)
    simplify(pare, names="")
    expect_close("in.otf", "out.otf", "B", locations=[(0.5, 1)])


def test_a_subroutinised_font_gets_new_subroutines(pare):
    rng = random.Random(2)
    serif = " ".join(f"{rng.randint(20, 40)} {(-1) ** i * 40} {i} 2 1 {i} 2 blend" for i in range(12))
    names = "ABCDEFGH"
    build({name: f"1 vsindex {i} 0 rmoveto -107 callsubr rlineto 0 200 0 {100 + i} -106 callsubr"
           for i, name in enumerate(names)}, [serif, "-100 0 -100 0 -100 0 rlineto"])
    simplify(pare, names=names)
    assert all(len(charstrings("out.otf")[name].bytecode) < 20 for name in names)


def hints_at(path, location):
    return traced(path, "A", location).hints()[1:]


HINTED = ("1 vsindex 20 300 0 0 5 7 2 blend hstemhm 10 300 30 0 1 blend hintmask #c0 10 20 rmoveto "
          "100 10 0 1 blend 0 rlineto hintmask #80 100 10 0 1 blend 0 100 10 0 1 blend 0 0 150 0 150 5 7 1 blend "
          "rlineto {} -60 0 -60 0 -60 -30 0 1 blend 0 rlineto")
FLEXES = ["-20 -20 3 1 2 1 blend -20 -20 -20 -20 hflex", "-20 1 -20 3 1 2 1 blend -20 -20 -20 -2 -20 hflex1",
          "-20 1 -20 3 1 2 1 blend -20 1 -20 -1 -20 -2 -20 flex1",
          "-20 0 -20 3 -20 0 -20 0 -20 -3 -20 0 40 5 9 1 blend flex"]


@pytest.mark.parametrize("flex", FLEXES)
def test_stems_masks_and_flex_stay_true_in_every_master(pare, flex):
    build({"A": HINTED.format(flex)})
    simplify(pare)
    for location in LOCATIONS[:4]:
        assert hints_at("out.otf", location) == hints_at("in.otf", location)


def test_hints_can_be_dropped(pare):
    build({"A": HINTED.format(FLEXES[0])})
    simplify(pare, "--hints", "drop")
    assert hints_at("out.otf", (1, 1)) == ([], [])


@pytest.mark.parametrize("stem, private", [
    ("30 40 30 30 0 0 0 0 0 0 2 blend hstem", b""), ("", entry([23], 30, 2, 60, 0, 2) + entry([6]))])
def test_a_node_on_a_hint_in_one_master_stays(pare, stem, private):
    """The shallow tip is on the stem's edge only at the corner of the design space, or in the zone only when bold."""
    outline = "0 90 rmoveto 200 0 rlineto 200 1 0 200 0 200 -400 0 rlineto"
    for hinted in (False, True):
        build({"A": f"2 vsindex {stem * hinted} {outline}"}, privates=[private * hinted])
        pare("simplify", "in.otf", "-o", "out.otf", "--keep", "none")
        assert (400, 491) in traced("out.otf", "A").nodes() and (400, 291) not in traced("out.otf", "A").nodes()
        assert ((200, 90) in traced("out.otf", "A").nodes()) == hinted


@pytest.mark.parametrize("code, reason", [
    ("9 vsindex 0 0 rmoveto", "vsindex"),
    ("0 0 1 1 blend rmoveto 1 vsindex", "vsindex"),
    ("1 5 blend hmoveto", "blend"),
    ("1 2 3 1 blend 1 blend hmoveto", "blend"),
    ("0 0 rmoveto 5 callsubr", "subroutine"),
    ("-107 0 1 blend callsubr", "subroutine"),
    ("0 0 rmoveto " + "1 " * 514 + "rlineto", "513"),
    ("0 0 rmoveto 5 hlineto endchar", "unknown operator"),
    (compiled("0 0 rmoveto 5 hlineto")[:-1], "cut short"),
    ("0 0 rmoveto 9 0 90 1 blend 1 1 1 1 1 1 1 1 1 flex1", "flex"),
    ("1 vsindex 0 0 rmoveto 90 0 60 60 1 blend 1 1 1 1 1 1 1 1 1 flex1", "flex"),  # only where both regions count
    ("3 vsindex " + "1 " * 257 + "1 blend hmoveto", "255 regions"),
])
def test_one_bad_glyph_is_copied_and_reported(pare, code, reason):
    build({"A": SQUARE + " -107 callsubr", "bad": code}, ["5 hmoveto 9 9 hlineto"], lists=REGION_LISTS + [[0] * 256])
    report, = pare.json("simplify", "in.otf", "-o", "out.otf")
    skipped, = report["skipped"]
    assert skipped["shape"] == "bad" and reason in skipped["reason"]
    assert report["segments_after"] < report["segments_before"]
    assert charstrings("out.otf")["bad"].bytecode == compiled(code)
    expect_close("in.otf", "out.otf", "A")


@pytest.mark.parametrize("part, options", [
    ("header", {"damage": lambda table: b"\1" + table[1:]}),
    ("Top DICT", {"damage": lambda table: table[:9]}),
    ("FDArray", {"damage": lambda table: table[:-1]}),
    ("VariationStore", {"lists": [[4]]}),
    ("Private DICT", {"privates": [entry([22], 3)]}),
    ("FDSelect", {"privates": [b"", b""], "form": 5}),
])
def test_a_corrupt_table_is_named(pare, part, options):
    build({"A": SQUARE}, **options)
    assert f"table 'CFF2': the {part}" in pare("simplify", "in.otf", "-o", "out.otf", status=3).stderr
    assert not Path("out.otf").exists()


def test_metrics_follow_glyphs_that_are_loaded_on_demand(pare):
    """There are more glyphs than FreeType confirms at once, and each loses a tip on its left."""
    build({f"g{i}": f"10 0 rmoveto {100 + i} 5 1 blend 400 -{100 + i} -5 1 blend hlineto -1 -200 rlineto"
           for i in range(1030)})
    simplify(pare, "--keep", "none", "-t", 2, names=["g0", "g1029"])
    font = TTFont("out.otf")
    assert (font["head"].xMin, font["head"].xMax, font["head"].yMax) == (10, 1139, 400)
    assert font["hmtx"]["g1029"] == (600, 1)


def test_damage_that_only_freetype_notices_names_the_table(pare):
    build({"A": SQUARE}, privates=[entry([12, 9])])  # BlueScale without its value
    assert "table 'CFF2'" in pare("simplify", "in.otf", "-o", "out.otf", status=3).stderr
