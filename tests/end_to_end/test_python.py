"""The Python package, from its wheel."""
import importlib
import io
import math
import re
import sys
import threading
import zipfile
from pathlib import Path
from types import SimpleNamespace

import pytest
import ufo2ft.filters
import ufoLib2
from fontTools.pens.recordingPen import RecordingPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTFont

import geometry
from conftest import BUILD, ROOT, repository, run
from ufo_fonts import bump, files, polygon, traced, write_designspace, write_ufo

pytestmark = pytest.mark.unsanitized
FONT = ROOT / "fonts/PareTraced.ttf"
FILTER = "--filter 'pare.ufo2ft::SimplifyFilter(tolerance=3)'"
WEIGHT = dict(name="weight", tag="wght", minimum=400, default=400, maximum=700)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    run(f"{sys.executable} -m pip install -q --no-index --target {folder} '{BUILD}'/pare-*.whl")
    sys.path.insert(0, str(folder))
    yield folder
    sys.path.remove(str(folder))


@pytest.fixture
def package(site, pare):
    return importlib.import_module("pare")


def write_family():
    write_ufo("in/Regular.ufo", traced("O"))
    write_ufo("in/Bold.ufo", traced("O", (1.3, 0, 0, 1, 0, 0)))
    write_designspace("in/F.designspace", [WEIGHT], [("Regular.ufo", {"weight": 400}), ("Bold.ufo", {"weight": 700})])


def drawn(drawable):
    pen = geometry.CubicPen(None)
    drawable(pen)
    return pen.contours


def test_pip_installs_from_a_git_url(pare):
    run(f"PARE_WITH=svg CFLAGS=-O0 {sys.executable} -m pip install -q --no-index --target site {repository()}")
    Path("use.py").write_text(f"""import pare
print(pare.__version__, pare.simplify(b'<svg><path d="M0 0h1h2h3h4h5h6v5"/></svg>').segments_after)
try:
    pare.check({str(FONT)!r})
except pare.UnsupportedError as error:
    print(error)""")
    version, failure = run(f"PYTHONPATH=site {sys.executable} use.py").splitlines()
    assert version == pare("--version").stdout.decode().split()[1] + " 2" and failure.endswith("the part 'fonts'")


def test_files_come_out_as_from_the_command(package, pare):
    [report] = pare.json("simplify", FONT, "-t3", "--keep", "corners,smooth", "-o", "command.woff2")
    result = package.simplify(FONT, "own.woff2", tolerance=3, keep=["corners", "smooth"], jobs=2)
    assert Path("own.woff2").read_bytes() == Path("command.woff2").read_bytes() == result.data
    assert (result.segments_after, result.error_bound) == (report["segments_after"], report["error_bound"])
    assert package.flatten(FONT.read_bytes(), tolerance="0.2%").data == pare("flatten", FONT, "-t.2%", "-o-").stdout
    assert package.compare(FONT, result.data, tolerance=3).passed
    assert "O" in package.compare(FONT, result.data, tolerance=0.1).over_tolerance
    checked = package.check(FONT, max_points=5)
    assert not checked.passed and "collinear-lines" in {finding.code for finding in checked.findings}
    assert "pare/py.typed" in zipfile.ZipFile(next(BUILD.glob("pare-*.whl"))).namelist()


def test_a_family_is_written_only_to_a_new_place(package, pare):
    write_family()
    pare("simplify", "in/F.designspace", "-o", "command/")
    package.simplify("in/F.designspace", "own/F.designspace")
    assert files("own") == files("command") != files("in")
    with pytest.raises(package.BadArgumentError, match="there already"):
        package.simplify("in/Bold.ufo", "own/Bold.ufo")
    with pytest.raises(package.BadArgumentError, match="lies inside"):
        package.simplify("own/Bold.ufo/metainfo.plist", "own/Bold.ufo/Inner.ufo")
    assert files("own") == files("command")


def test_errors_are_exceptions_and_skips_have_codes(package):
    Path("broken.svg").write_text("<svg>\n<path")
    with pytest.raises(package.BadInputError, match="broken.svg: line 2"):
        package.simplify("broken.svg", "out.svg")
    with pytest.raises(ValueError, match="tolerance needs a distance"):
        package.simplify(FONT, tolerance=-1)
    with pytest.raises(package.BadArgumentError, match="unknown option 'tolerence'"):
        package.simplify(FONT, tolerence=1)
    assert not Path("out.svg").exists()
    [skipped] = package.simplify(b'<svg><script>a()</script><path d="M0 0h1h1"/></svg>').skipped
    assert skipped.code == "dynamic"


def test_python_runs_during_a_call_and_can_cancel_it(package):
    """The other thread holds back until the call is under way, and the call goes on only once that has run."""
    asked, stop = threading.Event(), threading.Event()
    other = threading.Thread(target=lambda: asked.wait() and stop.set())
    other.start()
    with pytest.raises(package.CancelledError):
        package.simplify(FONT, cancel=SimpleNamespace(is_set=lambda: asked.set() or stop.wait(60)))
    other.join()


def test_a_ttfont_and_a_pen(package):
    font = TTFont(FONT)
    simpler, result = package.simplify_font(font, tolerance=3)
    original = font.getGlyphSet()["O"]
    pen = importlib.import_module("pare.pens").SimplifyPen(3, em=2048)
    recording, glyph = RecordingPen(), TTGlyphPen(None)
    original.draw(pen)
    assert 0 < pen.replay(recording) <= 3 and result.error_bound <= 3
    recording.replay(glyph)
    assert all(isinstance(number, int) for _, points in recording.value for point in points for number in point or ())
    for points, outline in ((glyph.glyph().coordinates, recording.replay),
                            (simpler["glyf"]["O"].coordinates, simpler.getGlyphSet()["O"].draw)):
        assert len(points) < len(font["glyf"]["O"].coordinates) / 2
        assert geometry.distance(drawn(original.draw), drawn(outline), 0.05) <= 3
    simpler.save(io.BytesIO())


@pytest.mark.parametrize("kind", ["ttf", "otf"])
def test_the_readme_filter_holds_against_the_plain_build(site, pare, kind):
    write_ufo("Font.ufo", traced("Oa"))
    [command] = re.findall("fontmake -u .*", (ROOT / "README.md").read_text())
    run(f"PYTHONPATH={site} {command.replace('-o ttf', '-o ' + kind)} --output-path simple.{kind}")
    run(f"fontmake -u Font.ufo -o {kind} --output-path plain.{kind}")
    plain, simple = (drawn(TTFont(f"{name}.{kind}").getGlyphSet()["O"].draw) for name in ("plain", "simple"))
    assert sum(map(len, simple)) < sum(map(len, plain)) / 2 and geometry.distance(plain, simple, 0.05) <= 3


def test_a_font_of_lines_alone_gets_curves_that_truetype_can_hold(site, pare):
    angles = [step * math.pi / 45 for step in range(90)]
    write_ufo("Font.ufo", {"O": polygon(*((round(300 * math.cos(a)), round(300 * math.sin(a))) for a in angles))})
    run(f"PYTHONPATH={site} fontmake -u Font.ufo -o ttf {FILTER} --output-path out.ttf")
    assert 4 <= len(TTFont("out.ttf")["glyf"]["O"].coordinates) < 30


@pytest.mark.parametrize("kind", ["variable", "variable-cff2", "ttf-interpolatable"])
def test_masters_are_never_made_incompatible(site, pare, kind):
    write_family()
    printed = run(f"PYTHONPATH={site} fontmake -m in/F.designspace -o {kind} {FILTER} --output-dir out 2>&1; echo $?")
    if hasattr(ufo2ft.filters, "BaseIFilter"):
        assert "segments, error at most" in printed and printed.endswith("\n0\n")
    else:
        assert "pare simplify Family.designspace" in printed and not list(Path().glob("out/*"))


def test_the_interpolatable_filter_bounds_the_corners_of_the_design_space(package):
    """Each master alone bends by 2 units. On two axes they add up to 4."""
    def points_left(locations):
        fonts = []
        for name, height in (("A", 0), ("B", 2), ("C", 2)):
            write_ufo(f"{len(locations[0])}/{name}.ufo", {"a": bump(height), "b": bump(height)})
            fonts.append(ufoLib2.Font.open(f"{len(locations[0])}/{name}.ufo"))
        edit = importlib.import_module("pare.ufo2ft").SimplifyIFilter(tolerance=3, keep="none", exclude=["b"])
        assert edit(fonts, None, SimpleNamespace(source_locations=locations, normalize=dict)) == {"a"}
        assert {len(font["b"][0]) for font in fonts} == {6}
        return [len(font["a"][0]) for font in fonts]

    assert points_left([{"x": 0}, {"x": -1}, {"x": 1}]) == [4] * 3
    assert points_left([{"x": 0, "y": 0}, {"x": 1, "y": 0}, {"x": 0, "y": 1}])[0] > 4
