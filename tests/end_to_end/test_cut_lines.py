"""Choosing, joining and checking the lines that a cutter follows."""
import random
import re
from pathlib import Path

import ezdxf
import ezdxf.path
import pytest
from geometry import distance
from pdf_pages import CUT, assert_renders_alike, circle, polyline, renderings, ring, run_recipes, write_pages
from test_pdf import blob, outlines, page_content, run

ART = f"/OC /Art BDC 1 0 0 rg {blob()}f EMC\n"
DIE = f"/OC /Die BDC q {CUT}1 j {polyline(ring(100, 100, 80, 400))}s Q EMC\n"


def paths(pare, *arguments, status=0):
    return pare.json("check", *arguments, status=status)[0]["paths"]


def drawn(pare, *options):
    pare("flatten", "in.pdf", "-o", "out.svg", *options)
    return re.findall(r"<path [^>]*>", Path("out.svg").read_text())


def loose(points, seed=1):
    """The sides of a polygon, in any order and direction."""
    chance = random.Random(seed)
    sides = [side[::chance.choice([1, -1])] for side in zip(points, points[1:] + points[:1])]
    chance.shuffle(sides)
    return sides


def test_check_shows_colour_and_layer(pare):
    write_pages(ART + DIE + "0 0 9 9 re f")
    assert [(path["colour"], path["spot"], path["layer"]) for path in paths(pare, "in.pdf")] == [
        ("RGB 1 0 0", None, "Art é"), ("tint 1", "CutContour", "Die"), ("RGB 1 0 0", None, None)]
    assert "spot colour CutContour, tint 1; layer Die" in pare("check", "-v", "in.pdf").stderr


@pytest.mark.parametrize("choice", [("--spot", "CutContour"), ("--layer", "Die")])
def test_what_is_not_chosen_stays_in_an_edit_and_is_left_out_of_a_conversion(pare, choice):
    write_pages(ART + DIE)
    pare("simplify", "in.pdf", "-o", "out.pdf", *choice)
    assert page_content("out.pdf").startswith(ART) and paths(pare, "out.pdf")[1]["segments"] < 20
    [line] = drawn(pare, *choice)
    assert 'fill="none"' in line


def test_a_choice_that_matches_nothing_says_what_there_is(pare):
    write_pages(ART + DIE + "/Fold cs 1 scn 0 0 9 9 re f")
    for option, value, message in [("--spot", "cut", "'CutContour', 'Fold line'"), ("--layer", "die", "'Art é', 'Die'"),
                                   ("--pages", "2-", "the last is 1"), ("--pages", "2-1", "such as")]:
        assert message in pare("flatten", "in.pdf", "-o", "out.svg", option, value, status=2).stderr
    assert not Path("out.svg").exists()


def test_each_use_of_a_form_is_chosen_on_its_own(pare):
    write_pages("/Form Do", "0 0 9 9 re f", CUT + "/Form Do 1 0 0 1 90 0 cm /Form Do", form=blob() + "B")
    assert ['fill="none"' in line for line in drawn(pare, "--spot", "CutContour")] == [True, True]
    assert len(drawn(pare, "--pages", "2-3")) == 3 and 'viewBox="0 0 200 400"' in Path("out.svg").read_text()
    assert [path["page"] for path in paths(pare, "in.pdf", "--pages", 3)] == [3]
    [report] = pare.json("simplify", "in.pdf", "-o", "out.pdf", "--pages", 3)
    assert "not chosen" in report["skipped"][0]["reason"]
    assert pare.json("simplify", "in.pdf", "-o", "out.pdf", "--pages", "1,3")[0]["segments_after"] < 150


def test_a_layer_that_is_off_or_holds_others_can_be_chosen(pare):
    write_pages(f"/OC /Die BDC {circle(50, 50, 9)}S {ART}EMC 0 0 9 9 re f", off="3 0 R")
    assert (len(drawn(pare)), len(drawn(pare, "--layer", "Die"))) == (1, 2)


@pytest.mark.parametrize("form", ["{0:.3f} {1:.3f} m {2:.3f} {3:.3f} l S\n",
                                  "/OC /Die BDC q 0 G 1 0 0 1 {0:.3f} {1:.3f} cm 0 0 m {4:.3f} {5:.3f} l S Q EMC\n"])
def test_loose_segments_become_one_closed_line(pare, form):
    write_pages("1 J 1 j " + polyline(ring(100, 100, 70, 200)) + "s")
    [whole] = outlines("in.pdf")
    sides = loose(ring(100, 100, 70, 200))
    write_pages("1 J 1 j " + "".join(form.format(*a, *b, b[0] - a[0], b[1] - a[1]) for a, b in sides))
    [report] = pare.json("simplify", "in.pdf", "-o", "out.pdf", "--join", "0.01mm")
    assert report["segments_before"] == 200 and report["segments_after"] < 9 and report["error_bound"] <= 0.03
    [joined] = outlines("out.pdf")
    assert "cm" in form or distance(whole, joined, 0.001) < 0.03 + 0.008  # the judge follows no transform
    assert page_content("out.pdf").split().count("h") == 1
    assert_renders_alike()
    [line] = drawn(pare, "--join", "0.01mm")
    assert re.search('[zZ]"', line)


@pytest.mark.parametrize("between", ["1 0 0 RG", "2 w", "/Half gs", "0 0 150 150 re W n", "1 g 40 0 20 20 re f",
                                     "/Form Do", "BI /W 1 /H 1 /BPC 8 /CS /G ID x EI", "/OC /Die BDC", "[3] 0 d"])
def test_only_strokes_of_one_style_with_nothing_between_are_joined(pare, between):
    write_pages(f"10 10 m 50 10 l S {between} 50 10 m 90 10 l S" + " EMC" * ("BDC" in between))
    pare("flatten", "in.pdf", "-o", "out.pdf", "--join", 1)
    assert Path("out.pdf").read_bytes() == Path("in.pdf").read_bytes()


def test_a_gap_is_bridged_and_a_junction_goes_straight_on(pare):
    write_pages("10 10 m 50 10 l S 50 10 m 50 90 l S 50 10 m 90 10 l S 90.5 10 m 150 10 l S 152 10 m 190 10 l S")
    pare("simplify", "in.pdf", "-o", "out.pdf", "--join", 1)
    assert page_content("out.pdf").split() == "10 10 m 150 10 l S 50 10 m 50 90 l S 152 10 m 190 10 l S".split()


def test_copies_of_a_form_join_in_a_conversion(pare):
    write_pages("/Form Do 0 1 -1 0 200 0 cm " * 4 + "1 0 0 1 0 -30 cm /Form Do", form="50 50 m 150 50 l S")
    assert [bool(re.search('[zZ]"', line)) for line in drawn(pare, "--join", 0.1)] == [True, False]


def test_the_lines_of_a_drawing_join_in_a_conversion(pare):
    head = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 200 200" stroke="#000" stroke-linecap="round">'
    lines = "".join(f'<line x1="{a[0]:.3f}" y1="{a[1]:.3f}" x2="{b[0]:.3f}" y2="{b[1]:.3f}"/>'
                    for a, b in loose(ring(100, 100, 70, 50)))
    Path("in.svg").write_text(f'{head}{lines}<path fill="none" d="M9 9a5 5 0 0 1 9 0M9 9a5 5 0 0 0 9 0"/></svg>')
    pare("flatten", "in.svg", "-o", "out.eps", "--join", 0.01)
    words = Path("out.eps").read_text().split()
    assert words.count("stroke") == words.count("h") == 2


def test_copies_off_the_page_are_cropped_from_a_conversion(pare):
    write_pages("/Form Do 1 0 0 1 300 0 cm /Form Do", form=circle(50, 50, 9) + "S")
    assert (len(drawn(pare)), len(drawn(pare, "--crop"))) == (2, 1)


@pytest.mark.parametrize("content, codes", [
    (circle(50, 100, 40) + circle(130, 100, 40) + circle(90, 100, 30) + "S", []),
    ("10 10 m 90 10 l 90 90 l 10 10 l S", []),
    ("10 10 m 90 10 l 90 90 l 10 11 l S", ["open-cut"]),
    (circle(100, 100, 40) + "S " + polyline(ring(100, 100, 40, 300, turns=-1)) + "s", ["doubled-cut"]),
    ("10 10 50 50 re S 60 30 50 50 re S", ["doubled-cut"]),
    ("/Form Do 1 0 0 1 50 0 cm /Form Do", []),
    ("/Form Do /Form Do", ["doubled-cut"]),
])
def test_open_and_doubled_cut_lines_are_found(pare, content, codes):
    write_pages("0 0 m 9 9 l S " + CUT + content, CUT + "10 10 50 50 re S", form=circle(20, 20, 9) + "S")
    [report] = pare.json("check", "in.pdf", "--spot", "CutContour", status=len(codes))
    assert [(finding["code"], finding["page"]) for finding in report["findings"]] == [(code, 1) for code in codes]
    pare("check", "in.pdf")


def test_a_chain_over_the_limit_is_noted(pare):
    write_pages("".join(polyline(side) + "S " for side in loose(ring(100, 100, 70, 200, noise=3))))
    for limit, is_noted in (150, True), (250, False):
        done = pare("simplify", "in.pdf", "--dry-run", "--join", 0.01, "--max-points", limit)
        assert ("joined path is over the limit" in done.stderr) == is_noted


def test_the_recipes_for_a_cutter_work_as_written(pare):
    write_pages(ART + CUT + "".join(polyline(side) + "S " for side in loose(ring(100, 100, 72, 2000))))
    Path("in.pdf").rename("job.pdf")
    assert [done.returncode for done in run_recipes("--spot CutContour")] == [0, 0]
    [cut] = ezdxf.readfile("cut.dxf").modelspace()
    assert cut.dxf.layer == "CutContour" and cut.is_closed and len(cut) <= 4
    points = list(ezdxf.path.make_path(cut).flattening(0.001))
    centre = ezdxf.math.BoundingBox(points).center
    assert all(abs(point.distance(centre) - 25.4) < 0.06 for point in points)
    pare("check", "job.pdf", "--spot", "CutContour", status=1)


@pytest.mark.parametrize("dashes", ["[9 4 2] 3 d", "/Dashed gs"])
def test_a_conversion_keeps_the_dashes(pare, dashes):
    write_pages(f"4 w {dashes} {circle(100, 100, 80)}S")
    pare("flatten", "in.pdf", "-o", "out.svg")
    pare("flatten", "in.pdf", "-o", "out.eps")
    assert 'stroke-dasharray="9 4 2" stroke-dashoffset="3"' in Path("out.svg").read_text()
    run("ps2pdf", "-dEPSCrop", "out.eps", "out.pdf")
    before, after = (renderings(name)["Poppler"] for name in ("in.pdf", "out.pdf"))
    assert (abs(before - after) > 128).sum() < 0.05 * (before < 128).sum()
