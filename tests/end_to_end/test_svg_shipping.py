"""What users ship: compressed bytes, and files that other programs read."""
import math
import random
import re
import shutil
import subprocess
from pathlib import Path

import brotli
import pytest

import geometry
from conftest import PARE, ROOT

POINTS = " ".join(f"{10 + i / 2} {50 + 20 * math.sin(i / 16):.4f}" for i in range(160))
WAVE = f'd="M{POINTS}"'
CIRCLE = 'd="M20,12 C20,16.418 16.418,20 12,20 C7.582,20 4,16.418 4,12 C4,7.582 7.582,4 12,4 C16.418,4 20,7.582 20,12z"'
INKSCAPE = ('xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" '
            'xmlns:sodipodi="http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd"')


def simplified(pare, body, *options, size=100):
    geometry.write_svg("in.svg", body, size)
    pare("simplify", "in.svg", "-o", "out.svg", *options)
    return Path("out.svg").read_text()


def data(text):
    return re.findall(' d="([^"]*)"', text)


def shipped(path):
    return len(brotli.compress(Path(path).read_bytes()))


@pytest.mark.parametrize("neighbour, option, packed", [
    ("", "-q", False), ("", "--pack-arcs", True), ('<path d="M30 9a2 2 0 014 0"/>', "-q", True),
    ('<path d="M30 9a2 2 0 0 1-4 0"/>', "-q", False)])
def test_arc_flags_are_packed_only_on_request_or_as_in_the_input(pare, neighbour, option, packed):
    points = " ".join(f"{50 + 8 * math.cos(i / 10):.4f} {50 + 8 * math.sin(i / 10):.4f}" for i in range(41))
    sector = data(simplified(pare, f'<path d="M{points} 51 50z"/>{neighbour}', option))[0]
    for arguments in re.findall("[aA]([^a-zA-Z]+)", sector) or ["no arcs"]:
        assert (len(re.findall(r"\d*\.\d+|\d+", arguments)) % 7 != 0) == packed and "no" not in arguments


@pytest.mark.parametrize("other", ['transform="scale(.1)"', 'transform="translate(0 9)" stroke="red" stroke-width="5"',
                                   'transform="translate(0 9)" marker-start="url(#m)"'])
def test_equal_paths_come_out_equal(pare, other):
    first, second = data(simplified(pare, f"<path {WAVE}/><path {other} {WAVE}/>"))
    assert first == second and len(first) < len(WAVE) / 5


def test_the_copy_of_a_skipped_path_stays_unless_it_is_selected(pare):
    body = (f'<path id="a" {WAVE}/><path id="b" transform="translate(0 9)" marker-mid="url(#m)" {WAVE}/>'
            f'<path id="c" {CIRCLE}/>')
    first, second, circle = data(simplified(pare, body))
    assert first == second and len(circle) < len(CIRCLE) / 2
    assert len(data(simplified(pare, body, "--select", "a"))[0]) < len(WAVE) / 5


def test_a_shorter_text_that_compresses_worse_is_not_written(pare):
    noise = random.Random(1)
    zigzag = "".join(f"L{10 + i} {noise.randrange(20, 80)}.{noise.randrange(1, 10)}00" for i in range(70))
    text = simplified(pare, f'<path d="M0 0{zigzag}V95H0z"/><path {CIRCLE}/>'
                            f'<path transform="translate(0 3)" marker-mid="url(#m)" d="M0 0{zigzag}"/>')
    assert text.count(zigzag) == 2 and shipped("out.svg") < shipped("in.svg")


def test_equal_steps_are_merged_although_they_compress_well(pare):
    assert data(simplified(pare, f'<path d="M3 7{"l.1.1" * 900}"/>')) == ["M3 7l90 90"]


@pytest.mark.parametrize("before, after", [("M0 0h1h1h1h1v5", "M0 0H4V5"), ("M0 0h1h1v5", "M0 0H2V5")])
def test_a_clear_cut_in_a_tiny_file_is_made(pare, before, after):
    done = pare("simplify", "-", "-o", "-", input=f'<svg><path d="{before}"/></svg>'.encode())
    assert data(done.stdout.decode()) == [after]


def test_a_path_is_not_respelled_for_nothing(pare):
    assert data(simplified(pare, f'<path d="M31 41H52V63H31Z"/><path {CIRCLE}/>'))[0] == "M31 41H52V63H31Z"


def test_translated_copies_share_their_text(pare):
    body = "".join(f'<path d="M{x} {y}L{x + 9} {y + 1}L{x + 7} {y + 8}L{x + 7} {y + 9}L{x + 7} {y + 12}"/>'
                   for x, y in ((1, 1), (11, 20), (80, 3), (40, 70)))
    assert len({path.partition("l")[2] for path in data(simplified(pare, body))} - {""}) == 1


@pytest.mark.parametrize("path, before, after", [
    ("M10 80 30 80 50 80C70 80 90 70 90 50 90 30 60 10 10 10", "cccsc", "ccsc"),
    ("M10 80 30 80 50 80C70 80 90 70 90 50 90 30 60 10 10 10", "ccszc", "cszc"),
    ("M10 10 20 10 30 10 30 30zM50 50 60 60 70 70", "cccccccc", "cccccc"),
    ("M10 80 30 80 50 80C70 80 90 70 90 50 90 30 60 10 10 10", "", "cccc")])
def test_node_types_follow_the_nodes(pare, path, before, after):
    text = simplified(pare, f'<g {INKSCAPE}><path sodipodi:nodetypes="{before}" d="{path}"/></g>', "--precision", 2)
    assert f'nodetypes="{after}"' in text


def test_new_nodes_get_types_and_no_arcs(pare):
    text = simplified(pare, f'<g {INKSCAPE}><path {WAVE} sodipodi:nodetypes="{"c" * 160}"/>'
                            f'<path {CIRCLE} sodipodi:nodetypes="sssss"/></g>')
    for [contour], letters in zip(geometry.svg_shapes("out.svg"), re.findall('nodetypes="(.*?)"', text), strict=True):
        assert len(letters) == len(contour) + 1 < 20
    assert "a" not in "".join(data(text)).lower() and set(letters) == {"s"}
    assert "a" in data(pare("flatten", "in.svg", "--arcs", "-o", "-").stdout.decode())[1].lower()


@pytest.mark.parametrize("icon", ["symbol", "svg"])
def test_each_icon_of_a_sheet_gets_the_tolerance_it_would_have_alone(pare, icon):
    alone = data(simplified(pare, f"<path {WAVE}/>"))
    sheet = (f'<{icon} id="a" viewBox="0 0 100 100" width="100" height="100"><path {WAVE}/></{icon}>'
             '<symbol id="b" viewBox="0 0 2000 2000"><path d="M0 0H2000V2000z"/></symbol>')
    assert data(simplified(pare, sheet, size=2000))[:1] == alone
    assert len(data(simplified(pare, sheet, "-t", 1, size=2000))[0]) < len(alone[0])


@pytest.mark.parametrize("cause", ['<rect onclick="void 0"/>', "<script>void 0</script>",
                                   "<style>@import url(fonts.css);</style>"])
def test_the_message_names_the_way_round_a_script_or_an_outside_sheet(pare, cause):
    geometry.write_svg("in.svg", f"{cause}<path {WAVE}/>")
    [held], [edited] = (pare.json("simplify", "in.svg", "--dry-run", option) for option in ("-q", "--assume-static"))
    assert "--assume-static" in held["skipped"][0]["reason"] and held["segments_after"] == 159
    assert not edited["skipped"] and edited["segments_after"] < 20


@pytest.mark.parametrize("name", ["polyline", "polygon"])
def test_a_list_of_points_becomes_a_path_on_request(pare, name):
    element = f'<{name} class="k" points="{POINTS}" fill="teal"><title>t</title></{name}>'
    assert f"<{name} " in simplified(pare, element)
    text = simplified(pare, element, "--to-paths")
    assert re.search('<path class="k" d="[^"]*c[^"]*" fill="teal"><title>t</title></path>', text)
    assert data(text)[0].endswith("z") == (name == "polygon")
    assert geometry.largest_pixel_change("in.svg", "out.svg") < 128


@pytest.mark.parametrize("selector", ["polyline", "path", "[points]", "g>:first-of-type"])
def test_a_list_of_points_that_a_style_could_tell_from_a_path_stays_a_list(pare, selector):
    text = simplified(pare, f'<style>{selector}{{fill:red}}</style><polyline points="{POINTS}"/>', "--to-paths")
    assert "<polyline " in text and len(text) < len(POINTS)


def test_the_recipe_for_svgo_works_as_written(pare):
    svgo = shutil.which("svgo") or shutil.which(Path(PARE).parent / "svgo/node_modules/.bin/svgo")
    if not svgo:
        pytest.skip("svgo is not installed; `make bench` fetches it")
    geometry.write_svg("icon.svg", f'<path {WAVE}/><path fill="red" marker-mid="url(#m)" d="M 1.000 1.000 L 9.000 5"/>')
    [recipe] = re.findall("^    svgo .*", (ROOT / "docs/svg.md").read_text(), re.M)
    subprocess.run(["sh", "-ec", f'pare() {{ "{PARE}" "$@"; }}; svgo() {{ "{svgo}" "$@"; }}\n{recipe}'], check=True)
    wave, skipped = data(Path("icon.min.svg").read_text())
    assert len(wave) < len(WAVE) / 5 and skipped == "m1 1 8 4"
