import os
import re
from pathlib import Path

import pytest

import geometry

LINES = '<path id="bar" d="M0 0L10 0L20 0L20 20"/>'


@pytest.mark.parametrize("arguments", [
    "", "frobnicate", "simplify", "simplify a.svg", "simplify a.svg -o b.svg --in-place", "simplify - --in-place",
    "simplify a.svg -o b.svg -t 0", "simplify a.svg -o b.svg -t 1em", "simplify a.svg -o b.svg --keep corners,",
    "simplify a.svg -o b.svg --select (", "simplify a.svg -o - --json", "simplify a.svg x/a.svg -o out",
    "simplify a.svg x/a.svg -o a.svg", "simplify a.svg -o", "compare a.svg", "compare a.svg a.svg --in-place"])
def test_wrong_usage(pare, arguments):
    geometry.write_svg("a.svg", LINES)
    geometry.write_svg("x/a.svg", LINES)
    assert "--help" in pare(*arguments.split(), status=2).stderr
    assert sorted(os.listdir()) == ["a.svg", "x"]


def test_a_folder_is_mirrored_and_a_bad_file_fails_alone(pare):
    geometry.write_svg("in/deep/good.svg", LINES)
    geometry.write_svg("in/bad.svg", "<g>\n<path>\n</g>")
    Path("in/notes.txt").write_text("not a drawing")
    os.symlink("..", "in/deep/circle")
    assert re.search(r"in/bad\.svg: line 4: .*mismatch", pare("simplify", "in", "-o", "out", status=3).stderr)
    assert [str(p) for p in Path("out").rglob("*") if p.is_file()] == ["out/deep/good.svg"]


def test_json_has_the_promised_fields(pare):
    geometry.write_svg("a.svg", LINES + '<path marker-mid="url(#m)" d="M0 5h1h1"/>')
    [report] = pare.json("simplify", "a.svg", "-o", "b.svg", "-t", "1%")
    assert report.items() >= {"input": "a.svg", "output": "b.svg", "shapes": 2, "segments_before": 5,
                              "segments_after": 4, "bytes_before": os.path.getsize("a.svg"),
                              "bytes_after": os.path.getsize("b.svg"), "tolerance": 1}.items()
    [skipped] = report["skipped"]
    assert skipped["shape"] == "path at line 2" and "marker" in skipped["reason"] and 0 <= report["error_bound"] <= 1


def test_names_from_a_file_stay_text(pare):
    name = os.fsdecode(b'\x1b[31m"\xff.svg')
    geometry.write_svg(name, '<path id="a&#x9b;&#10;&quot;" marker-mid="url(#m)" d="M0 5h1h1"/>')
    assert not re.search("[\x1b\x9b]|\n.", pare("simplify", name, "--dry-run").stderr)
    assert pare.json("simplify", name, "--dry-run")[0]["skipped"][0]["shape"] == 'a\x9b\n"'


def test_standard_streams(pare):
    geometry.write_svg("a.svg", LINES)
    done = pare("simplify", "-", "-o", "-", "-q", input=Path("a.svg").read_bytes())
    assert done.stdout == Path("a.svg").read_bytes().replace(b"M0 0L10 0L20 0L20 20", b"M0 0H20V20")
    assert not done.stderr


def test_in_place_keeps_the_mode_follows_a_link_and_edits_once(pare):
    geometry.write_svg("in/a.svg", LINES)
    os.chmod("in/a.svg", 0o640)
    os.symlink("a.svg", "in/A-link.svg")
    assert len(pare.json("simplify", "in", "--in-place")) == 1
    assert "H20V20" in Path("in/a.svg").read_text() and os.stat("in/a.svg").st_mode & 0o777 == 0o640
    assert os.path.islink("in/A-link.svg") and len(os.listdir("in")) == 2


def test_files_that_cannot_be_read_or_written(pare):
    geometry.write_svg("a.svg", LINES)
    Path("empty.svg").touch()
    assert "gone.svg: No such file" in pare("simplify", "gone.svg", "-o", "b.svg", status=3).stderr
    assert "empty.svg: the file is empty" in pare("simplify", "empty.svg", "-o", "b.svg", status=3).stderr
    assert "a.svg/b.svg: Not a directory" in pare("simplify", "a.svg", "-o", "a.svg/b.svg", status=3).stderr
    assert not os.path.exists("b.svg")


def test_compare_measures_through_transforms(pare):
    geometry.write_svg("a.svg", '<path id="bar" transform="scale(2)" d="M0 0H20"/>')
    geometry.write_svg("b.svg", '<path id="bar" d="M0 0L20 3L40 0"/>')
    [report] = pare.json("compare", "a.svg", "b.svg", "-t", 2.9, status=1)
    assert 3 <= report["error_bound"] < 3.01 and report["over_tolerance"][0]["shape"] == "bar"
    pare("compare", "a.svg", "b.svg", "-t", 3.1)
    geometry.write_svg("c.svg", "")
    assert "only in the first" in pare("compare", "a.svg", "c.svg", "-v", status=1).stderr
