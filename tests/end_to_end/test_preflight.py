"""The gate and its repairs, judged by Ghostscript's count and by three renderers."""
import io
import math
import random
import re
from pathlib import Path

import numpy as np
import pytest
from pdf_pages import CUT, assert_renders_alike, circle, polyline, ring, run_recipes, write_pages
from PIL import Image
from test_pdf import blob, page_content, run, stream, write_pdf

LIMIT = ("--max-points", 200)
DOTS = "".join(circle(20 + 20 * (i % 9), 20 + 20 * (i // 9), 7) for i in range(81))
ROUGH = polyline(ring(100, 100, 80, 700, noise=4))
WAVE = polyline((10 + i / 4, 100 + 60 * math.sin(i / 40) + 2 * (i % 2)) for i in range(700))
STAR = polyline(ring(100, 100, 80, 701, noise=9, turns=2))


def paths(pare, *arguments, status=0):
    return pare.json("check", *arguments, status=status)[0]["paths"]


def fix(pare, *options, status=0):
    [report] = pare.json("check", "--fix", "in.pdf", "-o", "out.pdf", *LIMIT, *options, status=status)
    run("qpdf", "--check", "out.pdf")
    pare("check", "out.pdf", *LIMIT, status=status)
    return report


@pytest.mark.parametrize("dpi", [300, 2400])
def test_device_points_are_those_of_ghostscript(pare, dpi):
    chance, bodies = random.Random(dpi), []
    for _ in range(150):
        size = 10 ** chance.uniform(-1, 2.3)
        curves = (" ".join(f"{chance.uniform(0, size):.3f}" for _ in range(6)) + " curveto" for _ in range(8))
        bodies.append(f"gsave 300 300 translate {chance.uniform(0, 90):.1f} rotate 1 {chance.uniform(.3, 1):.2f} scale "
                      f"0 0 moveto {' '.join(curves)} fill grestore\n")
    Path("in.ps").write_text("%!PS\n" + "".join(bodies) + "showpage\n")
    count = "/fill {1 setflat flattenpath 0 {pop pop 1 add} dup {} {} pathforall = newpath} def"
    theirs = run("gs", "-q", "-sDEVICE=bbox", f"-r{dpi}", "-dBATCH", "-dNOPAUSE", "-c", count, "-f", "in.ps").split()
    ours = paths(pare, "in.ps", "--dpi", dpi, "--max-points", 99999, "--method", "exact")
    assert len(ours) == len(theirs) == 150
    assert all(int(n) <= path["device_points"] <= 1.3 * int(n) for path, n in zip(ours, theirs))


def test_a_form_counts_for_its_worst_turn(pare):
    flat, turned = "q /Form Do Q ", "q .7071 .7071 -.7071 .7071 0 0 cm /Form Do Q "
    counts = []
    for page in flat, turned, flat + turned:
        write_pages(page, form="0 0 m 10 9 20 9 30 0 c S")
        counts.append(paths(pare, "in.pdf")[0]["device_points"])
    assert counts[0] < counts[1] <= counts[2]


@pytest.mark.parametrize("content, entries, line", [("0 0 m 9 9 l S\nwhatever", "", 2), ("x", "/Filter/FlateDecode", 1),
                                                    ("/Program Do", "", None)])
def test_content_that_was_not_read_fails_the_gate(pare, content, entries, line):
    write_pdf([stream(blob() + "f"), stream(content, entries), stream("0 0 moveto", "/Subtype/PS")],
              ["/Contents 3 0 R", "/Contents 4 0 R/Resources<</XObject<</Program 5 0 R>>>>"])
    for options in (), ("--fix", "--dry-run"):
        [finding] = pare.json("check", "in.pdf", *options, status=1)[0]["findings"]
        assert (finding["code"], finding["page"], finding["line"]) == ("not-read", 2, line)
    pare("check", "in.pdf", "--pages", 1)


@pytest.mark.parametrize("contours", [25, 40])
def test_simplify_takes_no_path_over_the_limit_or_further_over(pare, contours):
    discs = "".join(polyline(ring(20 + 38 * (i % 5), 20 + 38 * (i // 5), 18, 56)) + "h " for i in range(contours))
    write_pages(discs + "f " + blob() + "S")
    before = paths(pare, "in.pdf", status=int(contours > 25))
    pare("simplify", "in.pdf", "-o", "out.pdf")
    after = paths(pare, "out.pdf", status=int(contours > 25))
    assert after[0]["device_points"] <= max(before[0]["device_points"], 1500) and after[1]["segments"] < 100
    pare("simplify", "in.pdf", "-o", "free.pdf", "--max-points", 99999)
    assert paths(pare, "free.pdf", status=1)[0]["device_points"] > after[0]["device_points"]


@pytest.mark.parametrize("content", [
    pytest.param("/Half gs .3 w " + DOTS + "B", id="translucent dots"),
    pytest.param("5 5 190 190 re " + DOTS + "f*", id="holes"),
    pytest.param("/Over gs " + ROUGH + polyline(ring(100, 100, 40, 500, noise=3, turns=-1)) + "f", id="annulus"),
    pytest.param(STAR + "f", id="wound twice"),
    pytest.param(STAR + "f*", id="wound twice, even-odd"),
    pytest.param(".6 g 1 j " + ROUGH + "b", id="fill and stroke"),
    pytest.param(ROUGH + ".6 g 1 j b", id="colour set after the path"),
    pytest.param("6 w 2 J 1 j " + WAVE + "S", id="square caps"),
    pytest.param("6 w 1 J 2 j " + WAVE + "S", id="round caps and bevels"),
    pytest.param(".5 w 3 M " + ROUGH + "s", id="closed, with miters"),
    pytest.param("1 j [20 9 4] 0 d " + WAVE + "S", id="dashes"),
    pytest.param("1 j [20 9] 7 d " + WAVE + "S", id="dashes with a phase"),
])
def test_a_split_paints_the_same(pare, content):
    write_pages("q " + content + " Q 0 0 m 1.000 0 l 2.000 0 l S")
    report = fix(pare)
    assert [path["remedy"] for path in report["paths"]] == ["split", None] and report["fixed"] == 1
    assert report["error_bound"] < 0.001 and page_content("out.pdf").endswith(" Q 0 0 m 1.000 0 l 2.000 0 l S")
    assert_renders_alike(allowed=4)


@pytest.mark.parametrize("before, after", [("/Half gs ", "f"), ("/Multiply gs .5 g ", "f"), ("/Over gs .5 g 1 j ", "b"),
                                           ("", "W n 0 0 200 200 re f"), (CUT + "1 j ", "s")])
def test_what_cannot_be_cut_is_refitted(pare, before, after):
    write_pages(before + polyline(ring(100, 100, 20, 900)) + after)
    assert fix(pare)["paths"][0]["remedy"] in ("refitted", "flattened")
    assert_renders_alike()
    pare("compare", "in.pdf", "out.pdf")


def test_refitting_and_splitting_combine(pare):
    write_pages("/Half gs " + "".join(polyline(ring(30 + 45 * i, 100, 20, 400)) for i in range(4)) + "f")
    assert fix(pare)["paths"][0]["remedy"].endswith("and split")
    assert_renders_alike()


def test_a_path_that_stays_over_names_a_tolerance_that_loosens_it_alone(pare):
    write_pages(blob(150) + "f /Half gs " + polyline(ring(100, 100, 80, 700, noise=0.3)) + "f")
    message = pare("check", "--fix", "in.pdf", "-o", "out.pdf", *LIMIT, status=1).stderr
    assert Path("out.pdf").read_bytes() == Path("in.pdf").read_bytes()
    tolerance = float(re.search(r"--fix -t (\S+) would do", message)[1])
    assert 0.1 < tolerance < 0.7 and fix(pare, "-t", tolerance)["error_bound"] <= tolerance
    assert page_content("out.pdf").startswith(blob(150))


@pytest.mark.parametrize("noise", [0, 0.3])
def test_a_path_that_cannot_be_split_is_refitted_together_with_its_border(pare, noise):
    border = [(10 + i / 5, 100 + 9 * math.sin(i / 60) + noise * (i % 2)) for i in range(900)]
    comb = [(190 - i / 2, 180 + 9 * (i % 2)) for i in range(360)]
    apart = polyline(ring(100, 25, 20, 300))
    write_pages(f"q {polyline([*border, (190, 60), (10, 60)])} W n 0 0 200 200 re f Q {polyline(border + comb)} f "
                f"{apart} f {apart} S")
    options = ()
    if noise:
        report = fix(pare, status=1)
        assert [path["remedy"] for path in report["paths"]] == [None, None, "split", "split", "split"]
        options = "-t", report["paths"][0]["fitting_tolerance"]
    report = fix(pare, *options)
    clip, _, neighbour, *others = (path["remedy"] for path in report["paths"])
    assert clip and neighbour.endswith("and split") and others == ["split", "split"]
    assert report["error_bound"] <= report["tolerance"] < 0.5
    picture = run("gs", "-q", "-sDEVICE=pgmraw", "-r720", "-o", "-", "out.pdf")
    assert not np.asarray(Image.open(io.BytesIO(picture)))[850:1150, 150:1850].any()  # no gap along the border


def test_a_path_whose_painter_is_in_the_next_stream_is_split(pare):
    write_pdf([stream(DOTS), stream("f 0 0 9 9 re f")], ["/Contents[3 0 R 4 0 R]"])
    assert fix(pare)["fixed"] == 1
    assert_renders_alike()


def test_fix_writes_as_the_other_commands_do(pare):
    write_pages(DOTS + "f")
    original = Path("in.pdf").read_bytes()
    Path("link.pdf").symlink_to("in.pdf")
    pare("check", "--fix", "in.pdf", status=2)
    pare("check", "--fix", "in.pdf", "-o", "link.pdf", status=2)
    assert "keeps the file's format" in pare("check", "--fix", "in.pdf", "-o", "out.svg", status=2).stderr
    pare("check", "--fix", "in.pdf", "--dry-run")
    piped = pare("check", "--fix", "-", "-o", "-", input=original).stdout
    assert Path("in.pdf").read_bytes() == original
    pare("check", "--fix", "in.pdf", "--in-place")
    assert Path("in.pdf").read_bytes() == piped != original
    assert pare("check", "--fix", "in.pdf", "-o", "-").stdout == piped


def test_a_drawing_with_a_limit_is_fixed_too(pare):
    points = " ".join(f"{x:.3f} {y:.3f}" for x, y in ring(50, 50, 20, 900))
    head = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 100 100">'
    Path("in.svg").write_text(f'{head}<path d="M{points}z"/></svg>')
    pare("check", "--fix", "in.svg", "-o", "out.svg", *LIMIT)
    pare("check", "out.svg", *LIMIT)
    pare("compare", "in.svg", "out.svg")


@pytest.mark.parametrize("content", [
    pytest.param("40 40 120 120 re W n 3 w 1 j " + WAVE + "S", id="stroke"),
    pytest.param("10 10 80 180 re W n 3 w " + ROUGH + "s", id="closed stroke"),
    pytest.param("10 10 80 180 re W n .5 g 1 j " + STAR + "b*", id="fill"),
    pytest.param("60 10 40 180 re W n [9 4] 0 d 1 j " + WAVE + "S", id="dashes"),
    pytest.param("2 0 0 2 -90 -90 cm " + DOTS + "f", id="page"),
    pytest.param("q 0 0 50 50 re W n /Form Do Q 0 1 -1 0 200 0 cm 50 50 40 40 re W n /Form Do", id="form"),
])
def test_cropping_drops_only_what_does_not_show(pare, content):
    write_pages(content, form=DOTS.replace("h\n", "h f\n"))
    [whole] = pare.json("simplify", "in.pdf", "-o", "whole.pdf")
    [cropped] = pare.json("simplify", "in.pdf", "-o", "out.pdf", "--crop")
    assert cropped["segments_before"] == whole["segments_before"]
    left = sum(path["segments"] for path in paths(pare, "out.pdf", "--max-points", 99999))
    assert left == cropped["segments_after"] < 0.85 * whole["segments_after"]
    Path("whole.pdf").replace("in.pdf")
    assert_renders_alike()


def test_cropping_keeps_a_miter_that_reaches_in_and_the_bleed(pare):
    write_pdf([stream("q 0 0 100 200 re W n 9 w 190 90 m 120 100 l 190 110 l S Q 2 2 5 5 re f 300 0 5 5 re f")],
              ["/Contents 3 0 R/CropBox[20 20 180 180]"])
    assert pare.json("simplify", "in.pdf", "-o", "out.pdf", "--crop")[0]["segments_after"] == 4 + 2 + 4
    assert_renders_alike()


@pytest.mark.parametrize("more, passes", [("", True), (" whatever", False)])
def test_the_recipe_for_a_gate_works_as_written(pare, more, passes):
    write_pages(DOTS + "f" + more)
    Path("in.pdf").rename("job.pdf")
    Path("hotfolder").mkdir()
    [done] = run_recipes("hotfolder")
    assert done.returncode == (not passes) and Path("preflight.html").exists()
    assert Path("hotfolder/checked.pdf").exists() == passes
    assert pare.json("check", "hotfolder" if passes else "checked.pdf", status=not passes)[0]["over_limit"] == 0
