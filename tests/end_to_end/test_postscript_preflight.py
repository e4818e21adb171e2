"""The gate, its repairs, cut lines and cropping on PostScript, judged by Ghostscript."""
import math
import re
from pathlib import Path

import pytest
from geometry import rendered
from test_postscript import HEAD, blob, gs, painted, picture, run, segments

LIMIT = 60
COUNT = """/count1 { gsave 1 setflat flattenpath 0 { pop pop 1 add } dup { } { } pathforall = grestore } bind def
[/fill /eofill /stroke] { [/count1 load /exec load /newpath load] cvx def } forall"""


def device_points(path):
    return max(map(int, gs("-dNOEPS", "-dNODISPLAY", "-r2400", "-c", COUNT, "-f", path).split()))


def lines(points, move="moveto", line="lineto"):
    return "".join(f"{x:.3f} {y:.3f} {line if i else move}\n" for i, (x, y) in enumerate(points)).encode()


def gear(count=160, **names):
    """No tolerance that is near the default takes a point from it."""
    turns = [(30 + i % 2 * 2, 2 * math.pi * i / count) for i in range(count)]
    return lines([(50 + r * math.cos(t), 50 + r * math.sin(t)) for r, t in turns], **names)


def squares():
    corners = [(0, 0), (4, 0), (4, 4), (0, 4)]
    return b"".join(lines([(i % 5 * 10 + 5 + x, i // 5 * 10 + 5 + y) for x, y in corners]) + b"closepath\n"
                    for i in range(25))


def looks_alike(first, second):
    difference = abs(picture(first, 300) - picture(second, 300))
    return difference.max() < 128 and difference.mean() < 0.3


SPOT = b"[/Separation (Cut) /DeviceCMYK { 0 exch 0 0 }] setcolorspace 1 setcolor "
LAZY = b"/is_set false def /F { is_set not { " + SPOT + b"/is_set true def } if fill } def\n"
LATER = b"0 0 moveto 9 0 lineto 0 9 lineto fill\n"


@pytest.mark.parametrize("program", [
    squares() + b"fill", squares() + b"gsave .5 setgray eofill grestore .3 setlinewidth stroke",
    gear() + b"closepath 1 0 0 setrgbcolor fill", b".1 setlinewidth " + gear() + b"stroke",
    gear() + b"2 setlinecap .1 setlinewidth .4 setgray stroke",
    b"/B { closepath gsave .7 setgray fill grestore .1 setlinewidth stroke } def " + gear() + b"B",
    b"/m { neg moveto } def /l { neg lineto } def 0 100 translate " + gear(move="m", line="l") + b"eofill",
    b".1 setlinewidth [3 1] 0 setdash " + gear() + b"stroke",
    b".1 setlinewidth " + gear() + b"currentpoint stroke moveto 9 9 rlineto stroke",
    b"gsave " + gear() + b"gsave .5 setgray fill grestore grestore",
    LAZY + gear() + b"F", LAZY + squares() + b"<< /Name (Cut) >> pop F",
    b"/save { 1 } def /gsave { 2 } def " + LAZY + gear() + b"F",
    b"/grestore { } def " + gear() + b"1 setlinecap .1 setlinewidth stroke"], ids=range(14))
def test_a_path_over_the_limit_is_split_and_paints_the_same(pare, program):
    Path("in.eps").write_bytes(HEAD + program + b"\n" + LATER)
    pare("check", "in.eps", "--max-points", LIMIT, status=1)
    pare("check", "in.eps", "--max-points", LIMIT, "--fix", "-o", "out.eps")
    pare("check", "out.eps", "--max-points", LIMIT)
    assert device_points("out.eps") <= LIMIT < device_points("in.eps")
    assert looks_alike("in.eps", "out.eps")
    assert Path("out.eps").read_bytes().startswith(HEAD) and Path("out.eps").read_bytes().endswith(LATER)


@pytest.mark.parametrize("program", [
    gear() + b"gsave fill grestore clip newpath", gear() + b"gsave fill grestore 0 0 lineto stroke",
    b"/p { " + gear() + b"} def p fill 1 1 translate p fill",
    b"[ /ca .5 /SetTransparency pdfmark " + gear() + b"fill"], ids=range(4))
def test_a_path_that_cannot_be_split_is_not_called_fixed(pare, program):
    Path("in.eps").write_bytes(HEAD + program + b"\n")
    pare("check", "in.eps", "--max-points", LIMIT, "--fix", "-o", "out.eps", status=1)
    assert Path("out.eps").read_bytes() == Path("in.eps").read_bytes()


def test_a_page_that_ghostscript_wrote_is_fixed(pare):
    Path("art.eps").write_bytes(HEAD + SPOT + gear() + b"fill showpage\n")
    gs("-sDEVICE=eps2write", "-o", "in.eps", "art.eps")
    pare("check", "in.eps", "--max-points", LIMIT, "--spot", "Cut", "--fix", "-o", "out.eps")
    pare("check", "out.eps", "--max-points", LIMIT)
    assert device_points("out.eps") <= LIMIT and looks_alike("in.eps", "out.eps")


@pytest.mark.parametrize("scale", [b"", b"7 7 scale ", b"30 rotate 5 1 scale "])
@pytest.mark.parametrize("path", [b"50 50 40 0 360 arc", b"0 0 moveto 90 0 -20 70 70 70 curveto 9 9 9 99 0 9 curveto"])
def test_points_are_counted_as_ghostscript_does(pare, scale, path):
    Path("in.eps").write_bytes(HEAD + scale + path + b" fill\n")
    done = pare("check", "in.eps", "--max-points", 9, "-v", "--json", status=1)
    counted = max(map(int, re.findall(rb'"device_points": *(\d+)', done.stdout)))
    assert device_points("in.eps") <= counted <= 1.3 * device_points("in.eps")


def loose_arc(paint=b"stroke\n"):
    points = [(50 + 40 * math.cos(i / 40), 50 + 40 * math.sin(i / 40)) for i in range(101)]
    return [lines(points[i:i + 2]) + paint for i in range(100)]


@pytest.mark.parametrize("paint", [b"stroke\n", b"S\n", SPOT + b"stroke\n"])
def test_loose_strokes_are_joined(pare, paint):
    Path("in.eps").write_bytes(HEAD + b"/S { .5 setgray stroke } def .2 setlinewidth\n" + b"".join(loose_arc(paint)))
    pare("simplify", "in.eps", "--join", 0.01, "-t", 0.05, "-o", "out.eps")
    assert len(painted("out.eps")) == 1 and segments(painted("out.eps")) < 6 and looks_alike("in.eps", "out.eps")


@pytest.mark.parametrize("between", [
    b".5 setgray ", b"2 setlinewidth ", b"0 0 100 99 rectclip ", b"true setoverprint ", b"0 0 99 99 rectfill ",
    b"/Courier 9 selectfont 9 9 moveto (a) show ", b"{ .5 mul } settransfer "])
def test_strokes_are_not_joined_across_a_change(pare, between):
    strokes = loose_arc()
    Path("in.eps").write_bytes(HEAD + b"".join(strokes[:50]) + between + b"".join(strokes[50:]))
    pare("simplify", "in.eps", "--join", 0.01, "-o", "out.eps")
    assert len(painted("out.eps")) == 2


def test_a_setting_outlasts_the_stroke_that_is_joined_away(pare):
    strokes = b"".join(loose_arc()[:-1] + loose_arc(b"5 setflat stroke\n")[-1:])
    Path("in.eps").write_bytes(HEAD + strokes + b"currentflat =\n")
    pare("simplify", "in.eps", "--join", 0.01, "-o", "out.eps")
    assert Path("out.eps").read_bytes().count(b"moveto") == 1 and float(gs("-dNODISPLAY", "out.eps")) == 5


WAVE = lines([(x / 2, 50 + x % 2 * 9) for x in range(-600, 800)])


@pytest.mark.parametrize("head, most", [
    (HEAD, 240), (HEAD + b"40 0 20 100 rectclip ", 80), (HEAD + b"40 0 20 100 rectclip initclip ", 240),
    (HEAD + b"40 0 moveto 60 0 lineto 50 99 lineto clip newpath ", 80),
    (b"%!PS\n<< /PageSize [100 100] >> setpagedevice ", 240)])
def test_what_lies_outside_is_cropped(pare, head, most):
    Path("in.eps").write_bytes(head + b".1 setlinewidth 1 setlinejoin\n" + WAVE + b"stroke showpage\n")
    pare("simplify", "in.eps", "--crop", "-o", "out.eps")
    assert segments(painted("out.eps")) < most and looks_alike("in.eps", "out.eps")


@pytest.mark.parametrize("head", [
    b"%!PS\n%%BoundingBox: 0 0 100 100\n",
    HEAD + b"/Courier 9 selectfont 0 0 moveto (far to the right) show currentpoint translate newpath "])
def test_nothing_is_cropped_where_the_page_or_the_place_is_not_known(pare, head):
    Path("in.eps").write_bytes(head + WAVE + b"stroke showpage\n")
    pare("simplify", "in.eps", "--crop", "-o", "out.eps")
    assert segments(painted("out.eps")) == segments(painted("in.eps"))


LAYERS = b"/Ln { pop } def\n%AI5_BeginLayer\n(Art) Ln\n%s%AI5_BeginLayer\n(St\\344nze) Ln\n%s" \
    b"%AI5_EndLayer--\n%AI5_EndLayer--\n"


@pytest.mark.parametrize("colour, choice", [
    (SPOT, "--spot Cut"), (b"[/DeviceN [/Black /Cut] /DeviceGray { pop }] setcolorspace 0 1 setcolor ", "--spot Cut"),
    (b"0 1 0 0 (Cut) findcmykcustomcolor 1 setcustomcolor ", "--spot Cut"), (b"", "--layer Stänze"),
    (b"showpage ", "--pages 2")])
def test_shapes_are_chosen(pare, colour, choice):
    first, second, third = LAYERS.split(b"%s")
    art = HEAD + first + blob() + b"fill\n" + second
    Path("in.eps").write_bytes(art + colour + b".9 .9 scale\n" + blob() + b"stroke\n" + third)
    pare("simplify", "in.eps", *choice.split(), "-o", "out.eps")
    assert Path("out.eps").read_bytes().startswith(art) and segments(painted("out.eps")[1:]) < 30
    pare("simplify", "in.eps", *choice.split(), "-o", "out.svg")
    assert Path("out.svg").read_text().count("<path") == 1


def test_a_layer_holds_the_layers_within_it(pare):
    first, second, third = LAYERS.split(b"%s")
    Path("in.eps").write_bytes(HEAD + first + second + blob() + b"stroke\n" + third
                               + b".5 .5 scale " + blob() + b"fill")
    pare("simplify", "in.eps", "--layer", "Art", "-o", "out.eps")
    assert [segments([shape]) < 30 for shape in painted("out.eps")] == [True, False]


def test_dashes_stay_in_place_and_are_converted(pare):
    Path("in.eps").write_bytes(HEAD + blob() + b"2 2 scale [3 1 1 1] 2 setdash stroke\n")
    [report] = pare.json("simplify", "in.eps", "-o", "out.eps")
    assert report["skipped"] == [] and looks_alike("in.eps", "out.eps")
    pare("flatten", "in.eps", "-o", "out.svg")
    expected = picture("in.eps", 288)
    assert abs(rendered("out.svg", 400)[:, :, 0] - expected).mean() < 2
    run("gs", "-q", "-dEPSCrop", "-sDEVICE=pdfwrite", "-o", "in.pdf", "in.eps")
    pare("flatten", "in.pdf", "-o", "back.eps")
    assert abs(picture("back.eps", 288) - expected).mean() < 2
