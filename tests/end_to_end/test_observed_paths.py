"""A PostScript program that looks at a path sees the same before and after, as Ghostscript runs it."""
import math
from pathlib import Path

import pytest

from test_postscript import HEAD, gs

POINTS = [(round(50 + 40 * math.cos(i * math.pi / 90), 3), round(50 + 40 * math.sin(i * math.pi / 90), 3))
          for i in range(13, 193)]
DISC = "%g %g moveto\n" % POINTS[0] + "".join("%g %g lineto\n" % point for point in POINTS[1:]) + "closepath\n"
OFFSETS = "%g %g moveto\n" % POINTS[0] + "".join(
    f"{b[0] - a[0]:.3f} {b[1] - a[1]:.3f} rlineto\n" for a, b in zip(POINTS, POINTS[1:])) + "closepath\n"
BOX = "[ pathbbox ] =="


def simplify(pare, program):
    Path("in.eps").write_bytes(HEAD + f"{program} newpath\n{DISC}fill showpage\n".encode())
    [report] = pare.json("simplify", "in.eps", "-o", "out.eps")
    assert gs("-sDEVICE=nullpage", "-r1200", "out.eps") == gs("-sDEVICE=nullpage", "-r1200", "in.eps")
    return report


@pytest.mark.parametrize("look", [
    BOX, f"flattenpath {BOX}", f"gsave fill grestore reversepath {BOX}", f"clip newpath clippath {BOX}",
    f"eoclip newpath 0 0 99 99 rectclip gsave clippath flattenpath {BOX} grestore",
    f"clip clippath initclip clip newpath clippath {BOX}", f"clip clipsave initclip cliprestore clippath {BOX}",
    f"clip gstate initclip setgstate clippath {BOX}", f"strokepath {BOX}", f"strokepath clip clippath {BOX}",
    "strokepath [ {} {} {} {} pathforall ] ==", "clip clippath [ {} {} {} {} pathforall ] ==",
    "strokepath [ 0 .004 1 { 90 add 51 infill } for ] ==",
    "gsave fill grestore false upath ==", "clip newpath 0 0 moveto false upath pop clippath false upath ==",
])
def test_what_the_program_reads_back_is_the_same(pare, look):
    assert simplify(pare, DISC + look)["skipped"]


@pytest.mark.parametrize("program", [f"gsave {DISC}clip grestore newpath clippath {BOX}", f"{DISC}strokepath fill",
                                     f"{DISC}clip initclip clippath {BOX}", f"{DISC}clip clippath fill"])
def test_a_path_that_is_not_looked_at_is_simplified(pare, program):
    report = simplify(pare, program)
    assert not report["skipped"] and report["segments_after"] < 40


@pytest.mark.parametrize("program, simplified", [
    (f"10 10 90 90 setbbox {DISC}fill", True),
    (f"9.9 9.9 90.1 90.1 setbbox {OFFSETS}fill", True),
    (f"/disc {{ 10 10 90 90 setbbox {DISC}fill }} def disc 2 2 scale disc", True),
    (f"/disc {{ {DISC}fill }} def disc 10 10 90 90 setbbox disc", False),
    (f"20 20 180 180 .5 .5 scale setbbox 2 2 scale {DISC}fill", False),
    (f"{{ 10 10 90 90 setbbox {DISC}}} ufill", False),
    (f"{{ 10 10 90 90 setbbox {DISC}}} [2 0 0 1 0 0] ustrokepath {BOX}", False),
], ids=["tight", "offsets", "procedure", "at times", "other matrix", "user path", "outline"])
def test_handles_stay_in_the_box_that_is_set(pare, program, simplified):
    report = simplify(pare, program)
    assert (report["segments_after"] < 60) == simplified and bool(report["skipped"]) != simplified


@pytest.mark.parametrize("measured", ["0 0 moveto 0 9 9 9 9 0 curveto flattenpath", "0 0 9 5 setbbox 1 1 moveto",
                                      "30 rotate 0 0 moveto 9 2 lineto"])
def test_a_box_is_measured_as_ghostscript_does(pare, measured):
    height = f"gsave {measured} pathbbox exch pop exch sub exch pop grestore"
    for name, scale in ("a.eps", height), ("b.eps", gs("-dNODISPLAY", "-r7200", "-c", height + " ==").decode()):
        Path(name).write_bytes(HEAD + f"{scale} dup scale 0 0 moveto 1 0 lineto 0 1 lineto fill\n".encode())
        pare("simplify", name, "-o", name + ".svg")
    scales = [float(Path(name).read_text().split("matrix(")[1].split()[0]) for name in ("a.eps.svg", "b.eps.svg")]
    assert scales[0] == pytest.approx(scales[1], abs=0.02)


@pytest.mark.parametrize("line_end", ["\n", "\r", "\r\n"])
@pytest.mark.parametrize("marker, is_private", [("%AI9_PrivateDataBegin", True), ("% no %AI9_PrivateDataBegin", False)])
def test_a_private_copy_that_the_program_skips_is_noted(pare, line_end, marker, is_private):
    skip = "{ currentfile 256 string readline pop (%AI9_PrivateDataEnd) eq { exit } if } loop"
    report = simplify(pare, line_end.join([skip, marker, "not PostScript", "%AI9_PrivateDataEnd", ""]))
    assert any("Illustrator" in note for note in report["notes"]) == is_private
