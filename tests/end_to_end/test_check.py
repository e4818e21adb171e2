import math
import re
from pathlib import Path

FONT = Path("/usr/share/fonts/truetype/dejavu/DejaVuSerif-Italic.ttf")
CIRCLE = '<path id="ring" d="M0 960A960 960 0 0 1 1920 960A960 960 0 0 1 0 960Z"/>'


def drawing(body):
    Path("in.svg").write_text(f'<svg xmlns="http://www.w3.org/2000/svg" width="1920" height="1920">\n{body}</svg>')
    return "in.svg"


def test_points_follow_the_sagitta_of_half_a_pixel(pare):
    for dpi in (300, 2400):
        path = pare.json("check", drawing(CIRCLE), "--dpi", dpi)[0]["paths"][0]
        fewest = math.pi / math.acos(1 - 0.5 / (10 * dpi))
        assert fewest < path["points"] < 1.03 * fewest + 3
        assert (path["shape"], path["line"], path["over_limit"]) == ("ring", 2, False)


def test_a_path_over_the_limit_names_a_tolerance_that_fits(pare):
    message = pare("check", drawing(CIRCLE), "--max-points", 100, status=1).stderr
    tolerance = re.search(r"ring: .* flatten -t (\S+) fits", message)[1]
    assert 90 < pare.json("flatten", "in.svg", "-t", tolerance, "--dry-run")[0]["segments_after"] < 100


def test_a_circle_element_counts_like_its_path(pare):
    as_path = pare.json("check", drawing(CIRCLE))[0]["paths"][0]
    drawing('<circle cx="960" cy="960" r="960"/><rect width="9" height="9"/>')
    [circle] = pare.json("check", "in.svg", "--max-points", 100, status=1)[0]["paths"]
    assert abs(circle["points"] - as_path["points"]) <= 4 and circle["removable_nodes"] == 0
    [flattened] = pare.json("flatten", "in.svg", "-t", circle["fitting_tolerance"], "--dry-run")
    assert 90 < flattened["segments_after"] < 100


def test_lines_alone_cannot_be_flattened_under_the_limit(pare):
    points = " ".join(f"{i} {100 + i / 2}" for i in range(300))
    found = pare.json("check", drawing(f'<path d="M{points}h0v0"/>'), "--max-points", 200, status=1)[0]
    path = found["paths"][0]
    assert (found["over_limit"], path["points"], path["fitting_tolerance"]) == (1, 302, None)
    assert (path["degenerate_segments"], path["removable_nodes"]) == (2, 300)


def test_a_font_has_no_limit_and_agrees_with_simplify(pare):
    chosen = ("--select", "^[a-e]$")
    found = pare.json("check", FONT, *chosen)[0]
    edited = pare.json("simplify", FONT, "--dry-run", *chosen)[0]
    assert found["max_points"] is None and [path["shape"] for path in found["paths"]] == list("abcde")
    removed = edited["segments_before"] - edited["segments_after"]
    assert sum(path["removable_nodes"] for path in found["paths"]) == removed > 0
    assert pare.json("flatten", FONT, "--dry-run", *chosen)[0]["segments_before"] == edited["segments_before"]


def test_curves_that_the_output_cannot_hold_are_refused(pare):
    assert "cannot hold cubic" in pare("simplify", FONT, "--curves", "cubic", "--dry-run", status=2).stderr


def test_check_does_not_speak_of_changes_to_the_file(pare):
    chosen = ("--select", "^a$", "--hints", "drop")
    assert pare.json("simplify", FONT, "--dry-run", *chosen)[0]["notes"]
    assert not pare.json("check", FONT, *chosen)[0]["notes"]


def test_an_empty_selection_is_noted(pare):
    assert "no shape is selected" in pare("check", drawing(CIRCLE), "--select", "rign").stderr
    assert "no shape is selected" not in pare("check", "in.svg", "--select", "ring").stderr


def test_files_with_different_coordinates_are_not_compared(pare):
    pare("simplify", drawing(CIRCLE), "-o", "out.eps")
    assert "coordinates differ" in pare("compare", "in.svg", "out.eps", status=3).stderr


def test_a_path_in_a_macro_counts_like_one_that_is_written_out(pare):
    Path("in.ps").write_text("""%!PS
        /ring { 0 360 arc closepath } def
        300 300 200 0 360 arc closepath fill
        310 300 200 ring fill
        showpage""")
    literal, computed = pare.json("check", "in.ps", "--max-points", 100, status=1)[0]["paths"]
    fewest = math.pi / math.acos(1 - 0.015 / 200)
    assert all(fewest < path["points"] < 1.03 * fewest + 3 for path in (literal, computed))
    assert computed["fitting_tolerance"] == literal["fitting_tolerance"]
    pare("flatten", "in.ps", "-o", "out.ps", "-t", literal["fitting_tolerance"])
    assert all(90 < path["points"] <= 100 for path in pare.json("check", "out.ps")[0]["paths"])
