"""The idioms of plotting and office tools: branches on text, mirrored names, macros and compressed programs."""
import base64
import colorsys
import re
import zlib
from pathlib import Path

import numpy as np
import pytest
from conftest import PARE
from PIL import Image
from test_postscript import HEAD, blob, blob_points, edit, lzw, run, segments

TEXT = HEAD + b"/Helvetica findfont 12 scalefont setfont /w (Title) stringwidth pop def\n"
ZIGZAG = b"0 0 moveto " + b"".join(b"%.2f %d lineto\n" % (i / 20, i % 2 * 9) for i in range(2000))


@pytest.mark.parametrize("layout", [
    b"w 100 gt { /Helvetica findfont 8 scalefont setfont } if",
    b"/widest { 2 copy lt { exch } if pop } bind def 0 w widest 5 widest 90 moveto (a) show newpath",
    b"gsave w 20 gt { 20 w div 1 scale } if 0 90 moveto (Title) show grestore",
    b"0 90 moveto 1 1 w 9 div cvi { pop (.) show } for newpath",
    b"""/words [(one) (two) (three) (four)] def /first 0 def /used 0 def /put1 /show load def 0 90 moveto
        0 1 3 { /i exch def /used used words i get stringwidth pop add def
          used 40 gt { first 1 i { words exch get put1 } for /first i 1 add def /used 0 def 0 80 moveto
                       /put1 { 1 0 3 -1 roll ashow } def } if } for newpath"""])
def test_a_branch_on_text_is_read_past(pare, layout):
    report, _, after = edit(pare, TEXT + layout + b"\n" + blob() + b"fill\n")
    assert report["notes"] == report["skipped"] == [] and segments(after) < 30
    pare("check", "in.eps")
    Path("in.eps").write_bytes(TEXT + layout + b"\n" + ZIGZAG + b"stroke\n")
    assert pare.json("check", "in.eps", status=1)[0]["notes"] == []


@pytest.mark.parametrize("program", [
    b"w 1 gt { %s stroke } if", b"w 1 lt { %s stroke } if", b"/p { } def w 1 lt { /p { %s stroke } def } if p",
    b"w 1 lt { %s } if stroke", b"w 1 lt { showpage } if %s stroke", b"w 1 lt { 1 } if %s stroke",
    b"w 1 lt { gsave } if %s stroke", b"w 1 lt { /lineto { pop pop } def } if %s stroke",
    b"w 1 lt { quit } if %s stroke", b"{ w 1 lt { exit } if exit } loop %s stroke", b"%s w 0 lineto stroke"])
def test_no_course_hides_a_long_path_from_check(pare, program):
    Path("in.eps").write_bytes(TEXT + program % ZIGZAG)
    pare("check", "in.eps", status=1)


@pytest.mark.parametrize("branch, reason", [
    (b"w 1 lt { 9 9 scale } if", "scale"), (b"w 1 gt { 9 9 scale } if", "scale"),
    (b"/s 1 def w 1 lt { /s 9 def } if s s scale", "scale"), (b"w 1 lt { 1 } { 9 } ifelse dup scale", "scale"),
    (b"true setglobal /s [1] def false setglobal w 1 lt { s 0 9 put } if s 0 get dup scale", "scale"),
    (b"/s 1 def 1 1 w cvi { pop /s s 1 add def } for s s scale", "scale"),
    (b"[1 9] w 1 lt { 0 } { 1 } ifelse get dup scale", "scale"), (b"w 1 lt { 9 setlinewidth } if", "width")])
def test_what_a_branch_on_text_decides_is_not_known(pare, branch, reason):
    Path("in.eps").write_bytes(TEXT + branch + b"\n" + blob() + b"stroke\n")
    [report] = pare.json("simplify", "in.eps", "-o", "out.eps")
    assert reason in report["skipped"][0]["reason"]
    assert Path("out.eps").read_bytes() == Path("in.eps").read_bytes()


@pytest.mark.parametrize("curve", [b"", b"/k { 6 2 roll neg 6 2 roll neg 6 2 roll neg curveto } bind def"])
def test_names_that_mirror_their_operands(pare, curve):
    names = b"/m { neg moveto } bind def /l { neg lineto } bind def " + curve + b" 0 100 translate\n"
    _, _, after = edit(pare, HEAD + names + blob("m", "l") + b"fill\n")
    assert segments(after) < 30 and (b" k\n" if curve else b" curveto\n") in Path("out.eps").read_bytes()


def offsets():
    """The blob as its start, and its steps from last to first."""
    points = np.round(blob_points(), 3)
    return points[0], np.diff(points, axis=0)[::-1]


def polygon(name):
    start, steps = offsets()
    return ("".join(f"{x:.3f} {y:.3f}\n" for x, y in steps) + f"{len(steps)} {start[0]} {start[1]} {name}\n").encode()


@pytest.mark.parametrize("program", [
    b"/l { 2 div exch 2 div exch lineto } def /m { 2 div exch 2 div exch moveto } def " + blob("m", "l") + b"fill",
    b"/l { /y exch def /x exch def x y lineto } def " + blob("moveto", "l") + b"fill",
    b"/P { moveto { rlineto } repeat closepath fill } bind def " + polygon("P"),
    b"/paint { fill } def /P { moveto { rlineto } repeat paint } def " + polygon("P")])
def test_a_path_that_macros_compute_is_simplified(pare, program):
    report, _, after = edit(pare, HEAD + program + b"\n")
    assert report["skipped"] == [] and segments(after) < 30


@pytest.mark.parametrize("program", [
    b"/l { /y exch def /x exch def x y lineto } def " + blob("moveto", "l") + b"fill x y moveto 9 9 lineto stroke",
    b"/n 0 def /l { lineto /n n 1 add def } def " + blob("moveto", "l") + b"fill 0 0 moveto n 9 lineto stroke",
    b"/P { dup /t exch def moveto { rlineto } repeat t setlinewidth stroke } def " + polygon("P"),
    b"7 /l { 2 index add lineto } def " + blob("moveto", "l") + b"fill pop"])
def test_a_macro_that_does_more_than_draw_stays(pare, program):
    edit(pare, HEAD + program + b"\n")
    assert Path("out.eps").read_bytes() == Path("in.eps").read_bytes()


@pytest.mark.parametrize("filters, encode", [
    (b"/ASCIIHexDecode filter", lambda text: text.hex().encode() + b">"),
    (b"/ASCII85Decode filter", lambda text: base64.a85encode(text, wrapcol=70) + b"~>"),
    (b"/ASCII85Decode filter /LZWDecode filter", lambda text: base64.a85encode(lzw(text), wrapcol=70) + b"~>"),
    (b"/ASCIIHexDecode filter /FlateDecode filter", lambda text: zlib.compress(text).hex().encode() + b">")])
def test_an_encoded_program_is_encoded_again(pare, filters, encode):
    noise = b"% " + np.random.default_rng(1).bytes(9000).hex().encode() + b"\n"  # fills the table of LZW
    part = b"currentfile " + filters + b" cvx exec\n" + encode(noise + blob() + b"fill") + b"\n"
    _, _, after = edit(pare, HEAD + part + blob() + b"stroke .5 .5 scale\n" + part + b"%%EOF\n")
    assert len(after) == 3 and segments(after) < 90
    output = Path("out.eps").read_bytes()
    assert output.count(filters) == 2 and output.count(b"\n%") == 2 and max(map(len, output.splitlines())) < 256


@pytest.mark.parametrize("options", [[], ["-3"], ["-c"], ["-q"], ["-b", "ps"]])
def test_what_potrace_writes(pare, options):
    Image.fromarray(np.fromfunction(lambda y, x: np.sin(x / 27) * np.cos(y / 21) > 0.3, (180, 240))).save("scan.pbm")
    run("potrace", "-n", "-r", "1200", *options, "scan.pbm", "-o", "in.eps")
    report, before, after = edit(pare, "in.eps")
    assert report["skipped"] == [] and segments(after) < 0.7 * segments(before)
    assert Path("out.eps").stat().st_size < Path("in.eps").stat().st_size
    _, _, chords = edit(pare, "in.eps", "flatten")
    assert segments(chords) > segments(after)


def test_a_coast_that_is_filled_and_outlined_gets_shorter(pare):
    rng = np.random.default_rng(2)
    turns = np.linspace(0, 2 * np.pi, 400, endpoint=False)
    points = np.round(800 + 500 * np.c_[np.cos(turns), np.sin(turns)] + rng.normal(0, 4, (400, 2))).astype(int)
    coast = "%d %d M\n" % tuple(points[0]) + "".join(f"{x} {y} D\n" for x, y in np.diff(points, axis=0)) + "P\n"
    Path("in.eps").write_text(HEAD.decode() + "/M /moveto load def /D /rlineto load def /P /closepath load def "
                              f".06 .06 scale 1 setlinejoin\n{coast}fill\n{coast}stroke\n")
    [report] = pare.json("simplify", "in.eps", "-t", 0.3, "-o", "out.eps")
    assert report["segments_after"] < 0.9 * report["segments_before"]
    assert Path("out.eps").stat().st_size < 0.9 * Path("in.eps").stat().st_size


def test_a_failed_allocation_is_an_error(pare):
    body = b"/P { moveto { rlineto } repeat fill } def /p { } def w 1 lt { /p { [1] pop } def } if p " + polygon("P")
    Path("in.eps").write_bytes(TEXT + b"currentfile /ASCII85Decode filter /LZWDecode filter cvx exec\n"
                               + base64.a85encode(lzw(body)) + b"~>\n")
    assert int(run(Path(PARE).parent / "driver-starve", "in.eps")) > 10


def test_hue_saturation_and_brightness_give_a_colour(pare):
    """Graphviz sets every colour that way, its white background too."""
    colours = [(0, 0, 1), (0, 0, 0), *((hue / 7, 0.8, 0.6) for hue in range(8))]
    Path("in.eps").write_bytes(HEAD + b"".join(b"%f %f %f sethsbcolor 0 0 9 9 rectfill\n" % hsb for hsb in colours))
    shown = re.findall(r"colour RGB (\S+) (\S+) (\S+)", pare("check", "-v", "in.eps").stderr)
    assert np.allclose(np.array(shown, float), [colorsys.hsv_to_rgb(*hsb) for hsb in colours], atol=0.001)


@pytest.mark.parametrize("text", [b"% a\n% b\n)", b"/p {\n1\n) } def", b"% a\n\n}", b"% a\n\n/p {\n1\n", b"\n\n(a\n\n"])
def test_a_fault_of_syntax_is_reported_on_its_own_line(pare, text):
    Path("in.eps").write_bytes(HEAD + text)
    assert "line 5:" in pare("simplify", "in.eps", "--dry-run", status=3).stderr
