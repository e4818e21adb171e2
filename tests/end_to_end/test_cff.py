"""CFF fonts, built and read back by fontTools."""
import random
import subprocess
from pathlib import Path

import pytest
from fontTools.cffLib import FDArrayIndex, FDSelect, FontDict, PrivateDict, SubrsIndex
from fontTools.fontBuilder import FontBuilder
from fontTools.misc.psCharStrings import T2CharString, T2OutlineExtractor
from fontTools.pens.boundsPen import ControlBoundsPen
from fontTools.pens.recordingPen import RecordingPen
from fontTools.ttLib import TTFont
from fontTools.ttLib.tables.DefaultTable import DefaultTable

from geometry import CHANCERY, CubicPen, distance

SQUARE = "10 20 rmoveto 100 0 100 0 100 0 0 150 0 150 -300 0 rlineto"  # seven segments where four would do
CALLER = "-107 callsubr endchar"


class Tracer(T2OutlineExtractor):
    """Records the hints of a glyph with the points at which they take effect."""

    def __init__(self, charstring):
        private = charstring.private
        super().__init__(RecordingPen(), getattr(private, "Subrs", []), charstring.globalSubrs, private.nominalWidthX,
                         private.defaultWidthX, private)
        self.stems, self.marks, self.nesting = [], [], 0
        self.execute(charstring)

    def execute(self, charstring):
        self.nesting = max(self.nesting, len(self.callingStack))
        super().execute(charstring)

    def countHints(self):
        self.stems.append(self.popallWidth())
        self.hintCount += len(self.stems[-1]) // 2

    def op_hintmask(self, index):
        bits, index = super().op_hintmask(index)
        self.marks.append([bits, len(self.pen.value)])
        return bits, index

    op_cntrmask = op_hintmask

    def flex(self, draw, index, depth=50):
        draw(index)
        self.marks.append([(depth, *self.pen.value[-2:]), len(self.pen.value) - 2])

    def op_flex(self, index):
        self.flex(super().op_flex, index, self.operandStack[-1])

    def op_flex1(self, index):
        self.flex(super().op_flex1, index)

    def op_hflex(self, index):
        self.flex(super().op_hflex, index)

    def op_hflex1(self, index):
        self.flex(super().op_hflex1, index)

    def hints(self):
        """A mark is placed by the number of moves before it and, inside a contour, by the pen's position."""
        drawn, placed = self.pen.value, []
        for mark, at in self.marks:
            inside = at < len(drawn) and drawn[at][0] in ("lineTo", "curveTo")
            placed.append((mark, sum(verb == "moveTo" for verb, _ in drawn[:at]), inside and drawn[at - 1][1][-1]))
        return self.width, self.stems, placed

    def nodes(self):
        return {points[-1] for verb, points in self.pen.value if verb.endswith("To")}


def compiled(text):
    if isinstance(text, bytes):
        return text
    program = [bytes.fromhex(w[1:]) if w[0] == "#" else w if w[0].isalpha() else float(w) if "." in w else int(w)
               for w in text.split()]
    charstring = T2CharString(program=program)
    charstring.compile()
    return charstring.bytecode


def subroutine_index(bodies):
    index = SubrsIndex()
    for body in bodies:
        index.append(T2CharString(compiled(body)))
    return index


def make_cid_keyed(top, subfonts):
    """Glyphs take the subfonts in turn."""
    top.ROS, top.FDArray, top.FDSelect = ("Adobe", "Identity", 0), FDArrayIndex(), FDSelect(format=3)
    top.FDSelect.gidArray = [i % len(subfonts) for i in range(len(top.charset))]
    del top.Private, top.FontMatrix
    for unit, nominal_width, bodies in subfonts:
        subfont = FontDict()
        subfont.FontMatrix, subfont.Private = [unit, 0, 0, unit, 0, 0], PrivateDict()
        subfont.Private.nominalWidthX, subfont.Private.Subrs = nominal_width, subroutine_index(bodies)
        top.FDArray.append(subfont)


def build(glyphs, subroutines=(), private=(), subfonts=None, **top_entries):
    glyphs = {".notdef": "endchar", **glyphs}
    builder = FontBuilder(1000, isTTF=False)
    builder.font.recalcBBoxes = False
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap({65: list(glyphs)[1]})
    builder.setupCFF("Test", top_entries, {name: T2CharString(compiled(text)) for name, text in glyphs.items()},
                     {"nominalWidthX": 500, "defaultWidthX": 600, **dict(private)})
    top = builder.font["CFF "].cff[0]
    if subroutines:
        top.Private.Subrs = subroutine_index(subroutines)
    if subfonts:
        make_cid_keyed(top, subfonts)
    builder.setupHorizontalMetrics({name: (600, 0) for name in glyphs})
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": "Test", "styleName": "Regular"})
    builder.setupOS2()
    builder.setupPost()
    builder.save("in.otf")


def top_dict(path):
    return TTFont(path)["CFF "].cff[0]


def trace(path, name):
    return Tracer(top_dict(path).CharStrings[name])


def outline(glyphs, name):
    pen = CubicPen(glyphs)
    glyphs[name].draw(pen)
    return pen.contours


def segments(path, name):
    return sum(map(len, outline(TTFont(path).getGlyphSet(), name)))


def simplify(pare, *options, source="in.otf"):
    report, = pare.json("simplify", source, "-o", "out.otf", *options)
    return report


def assert_sanitary(path):
    subprocess.run(["ots-sanitize", path], check=True, capture_output=True)


def test_real_font_shrinks_with_its_hints_true(pare):
    report = simplify(pare, source=CHANCERY)
    assert report["segments_after"] < 0.9 * report["segments_before"] and not report["skipped"]
    assert Path("out.otf").stat().st_size < 0.95 * CHANCERY.stat().st_size
    assert_sanitary("out.otf")
    old, new = top_dict(CHANCERY), top_dict("out.otf")
    assert (new.charset, new.Encoding, new.Private.BlueValues) == (old.charset, old.Encoding, old.Private.BlueValues)
    for name in old.charset:
        assert Tracer(new.CharStrings[name]).hints() == Tracer(old.CharStrings[name]).hints(), name
    before, after = TTFont(CHANCERY).getGlyphSet(), TTFont("out.otf").getGlyphSet()
    for name in old.charset[2::20]:
        assert distance(outline(before, name), outline(after, name), 0.02) < 1.04, name


def test_glyphs_that_are_not_selected_keep_their_operators(pare):
    simplify(pare, "--select", "^(ampersand|afii10017|Euro)$", source=CHANCERY)
    fonts = [TTFont(path)["CFF "].cff for path in (CHANCERY, "out.otf")]
    for font in fonts:
        font.desubroutinize()
    old, new = (font[0].CharStrings for font in fonts)
    changed = {name for name in old.keys() if old[name].program != new[name].program}
    assert {"ampersand"} <= changed <= {"ampersand", "afii10017", "Euro"}


@pytest.mark.parametrize("opening, width", [("", 600), ("-70", 430), ("33 0 20 hstem", 533), ("0 20 hstem", 600)])
@pytest.mark.parametrize("hints", ["keep", "drop"])
def test_width_survives(pare, opening, width, hints):
    build({"A": f"{opening} {SQUARE} endchar", "space": f"{opening} endchar"})
    simplify(pare, "--hints", hints)
    assert segments("out.otf", "A") == 4
    for name in ("A", "space"):
        glyph = trace("out.otf", name)
        assert (glyph.width, bool(glyph.stems)) == (width, hints == "keep" and "hstem" in opening)


MASKED = ("40 0 20 260 20 hstemhm 0 10 10 10 10 10 10 10 10 10 10 10 10 10 cntrmask #c000 hintmask #8080 0 hmoveto "
          "50 0 50 0 rlineto hintmask #4100 50 0 50 0 rlineto 20 0 20 1 20 0 20 0 20 -1 20 0 35 flex "
          "0 100 0 100 rlineto -20 -20 1 -20 -20 -20 -20 hflex -200 hlineto hintmask #ff80 -200 vlineto "
          f"hintmask #0080 500 500 rmoveto 20 20 -20 hlineto {SQUARE} endchar")


def test_masks_and_flex_stay_where_they_were(pare):
    build({"A": MASKED})
    simplify(pare, "-t", "5")
    assert segments("out.otf", "A") < segments("in.otf", "A")
    assert trace("out.otf", "A").hints() == trace("in.otf", "A").hints()
    assert len(trace("out.otf", "A").marks) == 7
    assert_sanitary("out.otf")


def test_mask_at_the_second_visit_to_a_point(pare):
    build({"A": "0 20 hstemhm hintmask #80 0 hmoveto 100 0 100 0 100 0 rlineto -100 -100 100 vlineto hintmask #00 "
                "0 100 0 100 -200 0 rlineto endchar"})
    simplify(pare)
    assert segments("out.otf", "A") < segments("in.otf", "A")
    glyph = trace("out.otf", "A")
    assert glyph.pen.value[glyph.marks[1][1] - 2:][:2] == [("lineTo", ((200, -100),)), ("lineTo", ((200, 0),))]


def test_dropping_hints_frees_the_outline_and_keeps_the_zones(pare):
    build({"A": MASKED}, private={"BlueValues": [-10, 0, 500, 510]})
    hinted = simplify(pare, "-t", "5")["segments_after"]
    simplify(pare, "-t", "5", "--hints", "drop")
    assert trace("out.otf", "A").hints() == (540, [], [])
    assert segments("out.otf", "A") < hinted
    assert top_dict("out.otf").Private.BlueValues == [-10, 0, 500, 510]


@pytest.mark.parametrize("stems, zones, pinned", [
    ("", [], False), ("130 20 hstem", [], True), ("150 -20 hstem", [], True), ("170 -20 hstem", [], False),
    ("130 20 vstem", [], False), ("", [-10, 0, 140, 149], True), ("", [-10, 0, 140, 148], False)])
def test_stems_and_zones_pin_the_top_of_an_arch(pare, stems, zones, pinned):
    build({"A": f"{stems} 0 hmoveto 50 100 75 50 75 0 75 0 75 -50 50 -100 rrcurveto endchar"},
          private={"BlueValues": zones} if zones else {})
    simplify(pare, "--keep", "corners,smooth")
    assert ((200, 150) in trace("out.otf", "A").nodes()) == pinned


def test_fractions_on_a_stem_are_exact(pare):
    build({"A": "20.25 100 hstem 10.5 20.25 rmoveto 100 0 100 0 100 0 0 100 -150 0 -150 0 rlineto endchar"})
    simplify(pare)
    assert trace("out.otf", "A").nodes() == {(10.5, 20.25), (310.5, 20.25), (310.5, 120.25), (10.5, 120.25)}


def test_accented_glyph_is_kept_and_converted_as_drawn(pare):
    build({"A": f"{SQUARE} endchar", "acute": f"{SQUARE} endchar", "Aacute": "25 30 400 65 194 endchar"})
    report = simplify(pare)
    assert (report["segments_after"], report["skipped"]) == (16, [])
    assert top_dict("out.otf").CharStrings["Aacute"].bytecode == compiled("25 30 400 65 194 endchar")
    pare("simplify", "in.otf", "-o", "out.ttf")
    drawn = (outline(TTFont(path).getGlyphSet(), "Aacute") for path in ("in.otf", "out.ttf"))
    assert distance(*drawn, 0.1) < 1e-6


def test_cid_glyphs_use_their_own_subfont(pare):
    bump = "0 hmoveto 100 3 100 -3 0 50 0 50 0 50 0 50 -200 0 rlineto return"
    build({f"cid{i:05}": f"{i} {CALLER}" for i in range(1, 41)},
          subfonts=[(0.001, 100, [bump]), (0.0001, 200, [bump]), (0.001, 300, [f"{SQUARE} return"])])
    simplify(pare, "--keep", "none", "--exclude", "cid00040")
    assert_sanitary("out.otf")
    for cid, count, width in ((3, 5, 103), (4, 4, 204), (5, 4, 305), (40, 8, 240)):
        assert (segments("out.otf", f"cid{cid:05}"), trace("out.otf", f"cid{cid:05}").width) == (count, width)
    pare("simplify", "in.otf", "-o", "out.ttf")
    glyphs, pen = TTFont("out.ttf").getGlyphSet(), ControlBoundsPen(None)
    glyphs["cid00004"].draw(pen)
    assert pen.bounds[2:] == (20, 20)


BAD_GLYPHS = [
    ("10 hmoveto 5 callsubr endchar", "lacks"), ("-106 callsubr endchar", "nested"),
    ("-105 callsubr endchar", "expand"),
    ("10 hmoveto 1 2 3 rlineto endchar", "number of operands"), ("10 10 rlineto endchar", "before it moves"),
    ("10 hmoveto" + " 1" * 50 + " rlineto endchar", "48 operands"), (b"\x8b\x16\xff\x00", "cut short"),
    (b"\x8b\x8c\x13", "inside a hint mask"), (b"\x8b\x16", "no endchar"), ("random hmoveto endchar", "random"),
    ("0 0 66 67 endchar", "built from"), ("30000 hmoveto 30000 hlineto endchar", "out of range"),
    (("1 " * 48 + "hstem ") * 5 + "endchar", "96 stems")]


@pytest.mark.parametrize("charstring, reason", BAD_GLYPHS, ids=[reason for _, reason in BAD_GLYPHS])
def test_one_bad_glyph_is_reported_and_the_rest_simplified(pare, charstring, reason):
    explosion = [f"{-104 + level} callsubr " * 30 + "return" for level in range(8)] + ["return"]
    build({"A": f"{SQUARE} endchar", "F": CALLER, "bad": charstring},
          [f"{SQUARE} return", "-106 callsubr return", *explosion])
    skipped, = simplify(pare)["skipped"]
    assert skipped["shape"] == "bad" and reason in skipped["reason"]
    assert (segments("out.otf", "A"), segments("out.otf", "F")) == (4, 4)
    if reason not in ("lacks", "nested"):
        assert top_dict("out.otf").CharStrings["bad"].bytecode == compiled(charstring)
    assert [entry["shape"] for entry in pare.json("simplify", "out.otf", "-o", "again.otf")[0]["skipped"]] == ["bad"]


def test_computed_operands_and_calls(pare):
    build({"A": "0 hmoveto 200 2 div 0 100 0 100 0 0 300 rlineto endchar", "B": "-100 7 sub callsubr endchar"},
          [f"{SQUARE} return"])
    assert not simplify(pare)["skipped"]
    assert trace("out.otf", "A").nodes() == {(0, 0), (300, 0), (300, 300)}
    assert segments("out.otf", "B") == 4


@pytest.mark.parametrize("count", [100, 2800])
def test_new_subroutines_on_either_side_of_a_change_of_bias(pare, count):
    chance = random.Random(count)
    strokes = ["9 hmoveto " + " ".join(str(chance.randrange(20, 900) * (-1) ** (k // 2)) for k in range(8)) + " hlineto"
               for _ in range(count)]
    glyphs = {f"g{i}": " ".join(strokes[(i + k) % count] for k in (0, 37, 11)) + " endchar" for i in range(count)}
    build({"A": CALLER, **glyphs}, [f"{SQUARE} return"])
    simplify(pare, "--select", "^A$")
    assert_sanitary("out.otf")
    old, new = top_dict("in.otf"), top_dict("out.otf")
    assert (len(new.Private.Subrs) >= 1240) == (count > 100) and len(new.GlobalSubrs) + len(new.Private.Subrs) >= count
    for name in glyphs:
        assert Tracer(new.CharStrings[name]).pen.value == Tracer(old.CharStrings[name]).pen.value


def test_limits_hold_for_nested_repeats_and_full_stacks(pare):
    rows = [" ".join(str(200 + (7 * row + k) * (-1) ** k) for k in range(48)) + " hlineto" for row in range(4)]
    steps = [f"{300 + k} {400 + k} -{300 + k} hlineto" for k in range(30)]
    glyphs = {f"n{k}.{i}": f"{k + i} hmoveto {' '.join(steps[:k])} {i + 1} vmoveto endchar"
              for k in range(30) for i in range(3)}
    glyphs |= {f"f{i}": f"{i} hmoveto {i} {rows[i % 4][4:-12]} {i} hlineto {' '.join(steps[:2])} endchar"
               for i in range(20)}
    build({"A": CALLER, **glyphs}, [f"{SQUARE} return"])
    simplify(pare, "--select", "^A$")
    assert_sanitary("out.otf")
    new = top_dict("out.otf").CharStrings
    assert 5 < max(Tracer(new[name]).nesting for name in glyphs) <= 10


def test_font_without_subroutines_gets_none_and_loses_its_unique_id(pare):
    build({name: f"{SQUARE} endchar" for name in "ABCD"}, UniqueID=4000000, XUID=[1, 2], Notice="Kept")
    simplify(pare)
    top = top_dict("out.otf")
    assert not top.GlobalSubrs and "Subrs" not in top.Private.rawDict
    assert not {"UniqueID", "XUID"} & top.rawDict.keys() and top.Notice == "Kept"


def test_nothing_to_do_gives_the_input(pare):
    build({"A": CALLER}, ["0 hmoveto 100 100 -100 hlineto return"])
    simplify(pare)
    assert Path("out.otf").read_bytes() == Path("in.otf").read_bytes()


@pytest.mark.parametrize("size, part", [(2, "header"), (8, "Name INDEX"), (20, "Top DICT INDEX"), (-3, "Subr INDEX")])
def test_cut_table_names_the_place(pare, size, part):
    build({"A": CALLER}, [f"{SQUARE} return"])
    font = TTFont("in.otf", recalcBBoxes=False)
    table = DefaultTable("CFF ")
    table.data = font.reader["CFF "][:size]
    font["CFF "] = table
    font.save("cut.otf")
    message = pare("simplify", "cut.otf", "-o", "out.otf", status=3).stderr
    assert "'CFF '" in message and f"{part} at byte" in message and not Path("out.otf").exists()
