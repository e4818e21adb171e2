"""Dashes, borders, budgets and tidying in PostScript and PDF, judged by what Ghostscript draws."""
import io
import math
from pathlib import Path

import numpy as np
import pytest
from conftest import PARE
from geometry import distance
from pdf_pages import circle, polyline, ring, write_pages
from PIL import Image
from scipy import ndimage
from test_postscript import gs, painted, run

PROLOG = """%!PS-Adobe-3.0 EPSF-3.0
%%BoundingBox: 0 0 200 200
/m /moveto load def /l /lineto load def /c /curveto load def /h /closepath load def /f /fill load def
/S /stroke load def /d /setdash load def /w /setlinewidth load def /q /gsave load def /Q /grestore load def
/i /setflat load def /W /clip load def /n /newpath load def /cm { 6 array astore concat } def
"""
WAVE = [(10 + i / 4, 100 + 60 * math.sin(i / 50)) for i in range(700)]


def write_both(content):
    write_pages(content)
    Path("in.eps").write_text(f"{PROLOG}{content}\nshowpage\n")


@pytest.fixture(params=["eps", "pdf"])
def edit(request, pare):
    """Edits a page of content in each format, and gives the report and the names of both files."""
    def run_on(content, *arguments):
        write_both(content)
        files = f"in.{request.param}", f"out.{request.param}"
        return pare.json(*arguments, files[0], "-o", files[1])[0], *files
    return run_on


def ink(path, dpi=576):
    return np.asarray(Image.open(io.BytesIO(gs("-sDEVICE=pgmraw", "-dEPSCrop", f"-r{dpi}", "-o", "-", path)))) < 128


def outlines(path):
    if path.endswith("pdf"):
        run("pdftops", "-eps", path, path + ".eps")
    return painted(path + ".eps" if path.endswith("pdf") else path)


def assert_ink_is_near(before, after, tolerance):
    """At 576 dpi a point has 8 pixels. Drawing adds one pixel."""
    a, b = ink(before), ink(after)
    square = 2 * math.ceil(8 * tolerance + 1) + 1
    assert a.any() and not (a & ~ndimage.maximum_filter(b, square)).any()
    assert not (b & ~ndimage.maximum_filter(a, square)).any()


@pytest.mark.parametrize("command, path", [
    ("simplify", polyline(WAVE)),
    ("simplify", polyline(ring(100, 100, 70, 900)) + "h "),
    ("flatten", circle(100, 100, 70)),
    ("flatten", "10 10 m 300 190 -100 190 190 10 c ")], ids=["wave", "ring", "circle", "loop"])
def test_no_dash_moves(edit, command, path):
    report, before, after = edit(f".2 i 2 w [5 3] 1 d {path}S", command, "-t", 0.25)
    assert not report["skipped"] and report["error_bound"] <= 0.25
    assert report["segments_after"] < 100 if command == "simplify" else report["segments_after"] > 20
    assert_ink_is_near(before, after, 0.25)


@pytest.mark.parametrize("matrix", [(1, 0, 0, 1, 31.5, -7), (0, 2, -2, 0, 200, 0), (-.5, .2, .3, 1.5, 90, 10)],
                         ids=["moved", "turned", "skewed"])
@pytest.mark.parametrize("options", [("-t", 1), ("--budget", 12)], ids=["tolerance", "budget"])
def test_a_border_stays_closed_under_different_matrices(edit, matrix, options):
    border = [(10 + i / 2, 100 + 20 * math.sin(i / 40) + 0.1 * math.sin(i)) for i in range(361)]
    upper = np.array([*border[::-1], (10, 190), (190, 190)]) - matrix[4:]
    upper = upper @ np.linalg.inv(np.reshape(matrix[:4], (2, 2)))
    content = f"{polyline([*border, (190, 10), (10, 10)])}h f q {' '.join(map(str, matrix))} cm {polyline(upper)}h f Q"
    report, _, after = edit(content, "simplify", *options)
    assert report["segments_after"] <= (24 if "--budget" in options else 60)
    assert ink(after)[160:-160, 160:-160].all()


def test_a_budget_holds_for_each_path(edit):
    report, before, after = edit(f"{polyline(WAVE)}S {polyline(ring(100, 100, 70, 300))}h f", "simplify", "--budget", 6)
    for old, new in zip(outlines(before), outlines(after), strict=True):
        assert sum(map(len, new)) <= 6 and distance(old, new, 0.01) <= report["tolerance"] + 0.02


JUNK = "20 20 m 30 20 l 20 20 l h " + polyline(ring(100, 100, 60, 200, noise=0.05)) + "h 5 5 m h "


def test_tidying_removes_junk_contours(edit):
    report, before, after = edit(JUNK + "f", "simplify", "--tidy", "-t", 0.25)
    [[circle]] = outlines(after)
    assert not report["skipped"] and len(circle) == 4


def test_tidying_says_why_junk_stays(pare):
    Path("in.eps").write_text(PROLOG + JUNK.replace("h 5", "h 0 setgray 5") + "f")
    [report] = pare.json("simplify", "in.eps", "--tidy", "-t", 0.25, "-o", "out.eps")
    assert "remove a contour" in report["skipped"][0]["reason"]
    assert Path("out.eps").read_bytes() == Path("in.eps").read_bytes()


@pytest.mark.parametrize("backend", ["eps", "pdf"])
def test_a_traced_logo_is_tidied(pare, backend):
    y, x = np.mgrid[:200, :200]
    radius = np.hypot(x - 100, y - 100) + np.random.default_rng(1).normal(0, 0.3, x.shape)
    Image.fromarray((radius > 80) | ((abs(x - 100) < 30) & (abs(y - 100) < 30))).save("scan.pbm")
    run("potrace", "-n", "-r", "288", "-b", backend, "scan.pbm", "-o", f"in.{backend}")
    [report] = pare.json("simplify", f"in.{backend}", "--tidy", "-t", 0.5, "-o", f"out.{backend}")
    assert not report["skipped"] and report["segments_after"] <= 12 < report["segments_before"]
    assert_ink_is_near(f"in.{backend}", f"out.{backend}", 0.5)


@pytest.mark.parametrize("case", ["in.eps --fix", "in.pdf --fix", "in.eps --join", "in.pdf dxf --join", "in.eps --crop",
                                  "in.pdf svg --crop", "in.pdf dxf --arcs", "in.eps --tidy", "in.pdf --budget"])
def test_a_failed_allocation_is_an_error(pare, case):
    """The page has a clip with a border, a fill with junk, loose segments, and dashes that leave the page."""
    border = [(10 + i, 20 + math.sin(i / 9)) for i in range(34)]
    write_both(f"q {polyline([*border, (10, 5)])}h W n Q {polyline([*border, (10, 40)])}h f "
               f"20 90 m 30 90 l 20 90 l h {polyline(ring(100, 100, 5, 34))}h f "
               + "".join(f"{polyline(pair)}S " for pair in zip(WAVE, WAVE[1:6]))
               + f"[2 1] 0 d {polyline((170 + 2 * i, 9 + i % 2) for i in range(34))}S")
    assert int(run(Path(PARE).parent / "driver-starve", *case.split())) > 10
