"""Masters that are edited together, checked with fontTools' variation model and built by fontmake."""
import itertools
import os
import random
import re
import shutil
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest
from conftest import PARE, ROOT
from fontTools.designspaceLib import DesignSpaceDocument, RangeAxisSubsetDescriptor
from fontTools.designspaceLib.split import splitVariableFonts
from fontTools.ttLib import TTFont
from fontTools.ufoLib import UFOReader
from fontTools.varLib.models import VariationModel
from geometry import CubicPen, distance
from ufo_fonts import (CURVE_TYPE, area, bump, changed_files, files, is_whole, outline, points, traced, types,
                       write_designspace, write_ufo)

TOLERANCE = 4.096
WEIGHT = dict(name="Weight", tag="wght", minimum=400, default=400, maximum=700)
WIDE = (1.3, 0, 0.1, 1, 0, 0)


def two_masters(letters="ocl", folder="in", masters="", quadratic=False, lib=None):
    for name, matrix in (("A", (1, 0, 0, 1, 0, 0)), ("B", WIDE)):
        write_ufo(os.path.normpath(f"{folder}/{masters}{name}.ufo"), traced(letters, matrix, quadratic), lib=lib)
    write_designspace(f"{folder}/F.designspace", [WEIGHT],
                      [(f"{masters}A.ufo", {"Weight": 400}), (f"{masters}B.ufo", {"Weight": 700})])


def instance(path, name, location):
    document = DesignSpaceDocument.fromfile(path)
    sources = [s for s in document.sources if name in UFOReader(s.path).getGlyphSet(s.layerName)]
    assert len({str(types(s.path, name, s.layerName)) for s in sources}) == 1
    model = VariationModel([document.normalizeLocation(s.location) for s in sources], [a.name for a in document.axes])
    masters = [np.array(sum(outline(s.path, name, s.layerName), [])) for s in sources]
    return [model.interpolateFromMasters(location, masters).tolist()]


def largest_distance(name, locations):
    return max(distance(instance("in/F.designspace", name, at), instance("out/F.designspace", name, at), 0.02)
               for at in locations) - 0.04


@pytest.mark.parametrize("quadratic, options", [(False, []), (True, []), (True, ["--curves", "cubic"])])
def test_traced_masters_lose_half_and_interpolate(pare, quadratic, options):
    two_masters(quadratic=quadratic)
    [report] = pare.json("simplify", "in/F.designspace", "-o", "out/", *options)
    assert report["segments_after"] <= report["segments_before"] / 2
    assert changed_files("in", "out") == [f"{master}.ufo/glyphs/{name}.glif" for master in "AB" for name in "clo"]
    seeded = random.Random(1)
    for name in "ocl":
        assert largest_distance(name, [{"Weight": at} for at in (0, 1, seeded.random())]) <= TOLERANCE
        assert is_whole(points("out/A.ufo", name) + points("out/B.ufo", name))
    pare("compare", "in/F.designspace", "out/F.designspace")


def test_two_axes_with_a_map_and_a_sparse_layer(pare):
    write_ufo("in/A.ufo", traced("cl"), layers={"middle": traced("c", (1.25, 0, 0, 1, 0, 0))})
    write_ufo("in/B.ufo", traced("cl", WIDE))
    write_ufo("in/C.ufo", traced("cl", (1, 0, 0, 0.8, 0, 0)))
    write_designspace("in/F.designspace",
                      [WEIGHT | dict(map=[(400, 20), (500, 80), (700, 120)]),
                       dict(name="Width", tag="wdth", minimum=50, default=100, maximum=100)],
                      [("B.ufo", dict(Weight=120, Width=100)), ("A.ufo", dict(Weight=60, Width=100), "middle"),
                       ("A.ufo", dict(Weight=20, Width=100)), ("C.ufo", dict(Weight=20, Width=50))])
    pare("simplify", "in/F.designspace", "-o", "out/")
    assert "A.ufo/glyphs.middle/c.glif" in changed_files("in", "out")
    seeded = random.Random(2)
    locations = [(1, -1), (0.4, -1)] + [(seeded.random(), -seeded.random()) for _ in range(3)]
    assert largest_distance("c", [dict(Weight=a, Width=b) for a, b in locations]) <= TOLERANCE


def test_errors_that_add_up_where_there_is_no_master(pare):
    for name, height in zip("ABC", (0, 3, 3)):
        write_ufo(f"in/{name}.ufo", {"a": bump(height)})
    axes = [WEIGHT, dict(name="Width", tag="wdth", minimum=0, default=0, maximum=1)]
    write_designspace("in/F.designspace", axes, [("A.ufo", {"Weight": 400}), ("B.ufo", {"Weight": 700}),
                                                 ("C.ufo", {"Width": 1})])
    for tolerance, is_straight in ((5, False), (7, True)):
        pare("simplify", "in/F.designspace", "-o", "out/", "-t", tolerance, "--keep", "none")
        assert (len(points("out/B.ufo", "a")[0]) == 4) == is_straight


class ModelToLastMaster(VariationModel):
    """fontTools' model with the regions that it had in version 4.38."""

    def reach(self, axis, sign):
        return sign * max(sign * location.get(axis, 0) for location in self.locations)

    def _locationsToRegions(self):
        return [{axis: (0, at, self.reach(axis, 1)) if at > 0 else (self.reach(axis, -1), at, 0)
                 for axis, at in location.items()} for location in self.locations]


class ModelToEndOfAxis(ModelToLastMaster):
    """With those of version 4.67."""

    def reach(self, axis, sign):
        return sign


def bumpy_family(heights):
    """`heights` maps (weight, width) to the height of that master's bump."""
    for (weight, width), height in heights.items():
        write_ufo(f"in/{weight}_{width}.ufo", {"a": bump(height)} if height is not None else {})
    axes = [dict(name=name, tag=name, minimum=0, default=0, maximum=100) for name in ("wght", "wdth")]
    write_designspace("in/F.designspace", axes, [(f"{a}_{b}.ufo", dict(wght=a, wdth=b)) for a, b in heights])


def highest_bump(model_class=VariationModel):
    """In any of the variable fonts that fontTools makes of the designspace."""
    highest = 0
    for _, font in splitVariableFonts(DesignSpaceDocument.fromfile("in/F.designspace")):
        sources = [source for source in font.sources if "a" in UFOReader(source.path).getGlyphSet()]
        model = model_class([font.normalizeLocation(source.location) for source in sources], ["wght", "wdth"])
        heights = [points(source.path, "a")[0][1][0].imag for source in sources]
        for weight, width in itertools.product(range(0, 101, 10), repeat=2):
            at = font.normalizeLocation(dict(wght=weight, wdth=width))
            highest = max(highest, abs(model.interpolateFromMasters(at, heights) or 0))
    return highest


def assert_the_bump_goes_at(pare, height):
    for tolerance, goes in ((height - 0.5, False), (height + 0.5, True)):
        pare("simplify", "in/F.designspace", "-o", "out/", "-t", tolerance, "--keep", "none")
        assert (len(points("out/0_0.ufo", "a")[0]) == 4) == goes


@pytest.mark.parametrize("sign", [1, -1])
def test_masters_short_of_the_axis_under_both_models(pare, sign):
    bumpy_family({(0, 0): 0, (10, 0): -8 * sign, (20, 0): 8, (0, 100): 0, (10, 100): 8 * sign, (100, 0): None})
    highest = [highest_bump(model) for model in (ModelToLastMaster, ModelToEndOfAxis)]
    assert (highest[0] < highest[1] - 5) == (sign == 1) and highest_bump() in highest
    assert_the_bump_goes_at(pare, max(highest))


def test_a_variable_font_with_a_default_of_its_own(pare):
    bumpy_family({(0, 0): 0, (100, 0): 0, (0, 100): 4, (50, 0): 4, (0, 50): 4, (50, 50): -4, (100, 50): 4,
                  (50, 100): 4})
    whole = highest_bump()
    document = DesignSpaceDocument.fromfile("in/F.designspace")
    subsets = [RangeAxisSubsetDescriptor(name=name, userMinimum=0, userDefault=50, userMaximum=100)
               for name in ("wght", "wdth")]
    document.addVariableFontDescriptor(name="Middle", axisSubsets=subsets)
    document.write("in/F.designspace")
    assert highest_bump() > whole + 1
    assert_the_bump_goes_at(pare, highest_bump())


def test_a_source_beyond_its_axis_is_edited_with_the_others(pare):
    bumpy_family({(0, 0): 0, (100, 0): 2, (0, 100): 1, (150, 0): -6})
    assert highest_bump() == 3
    assert_the_bump_goes_at(pare, 6)
    assert types("out/150_0.ufo", "a") == types("out/0_0.ufo", "a")
    subprocess.run(["fontmake", "-m", "out/F.designspace", "-o", "variable"], check=True, capture_output=True)


def test_a_falling_map_and_a_discrete_value_that_is_not_listed(pare):
    two_masters("l")
    write_ufo("in/C.ufo", traced("l"))
    write_designspace("in/F.designspace",
                      [WEIGHT | dict(map=[(400, 90), (700, 20)]),
                       dict(name="Style", tag="STYL", values=[0], default=0)],
                      [(f"{name}.ufo", dict(Weight=weight, Style=style))
                       for name, weight, style in (("A", 90, 0), ("B", 20, 0), ("C", 20, 1))])
    pare("simplify", "in/F.designspace", "-o", "out/")
    assert len(changed_files("in", "out")) == 3 and types("out/A.ufo", "l") == types("out/B.ufo", "l")


def test_a_glyph_that_is_malformed_in_one_master_stays_in_all(pare):
    two_masters("cl")
    Path("in/B.ufo/glyphs/c.glif").write_text("<glyph")
    [report] = pare.json("simplify", "in/F.designspace", "-o", "out/")
    assert report["skipped"] == [{"shape": "c", "reason": "its file is malformed"}]
    assert changed_files("in", "out") == ["A.ufo/glyphs/l.glif", "B.ufo/glyphs/l.glif"]


def test_the_recipes_for_fontmake_work_as_written(pare):
    two_masters("ol", folder=".")
    os.rename("F.designspace", "Family.designspace")
    os.rename("A.ufo", "Font.ufo")
    Path("Family.designspace").write_text(Path("Family.designspace").read_text().replace("A.ufo", "Font.ufo"))
    blocks = [block for block in (ROOT / "docs/recipes.md").read_text().split("\n\n") if "    fontmake " in block]
    for block in blocks:
        subprocess.run(["sh", "-ec", f'pare() {{ "{PARE}" "$@"; }}\n{block}'], check=True, capture_output=True)
    fonts = [TTFont(path) for path in Path().rglob("*.ttf")]
    assert {"fvar" in font for font in fonts} == {True, False}
    assert all(font["glyf"]["o"].numberOfContours == 2 for font in fonts)


def test_a_point_named_in_one_master_stays_in_all(pare):
    two_masters("l")
    glif = Path("in/B.ufo/glyphs/l.glif")
    lines = glif.read_text().split("\n")
    lines[10] = lines[10].replace("/>", ' identifier="here"/>')
    glif.write_text("\n".join(lines))
    pare("simplify", "in/F.designspace", "-o", "out/")
    assert lines[10] in Path("out/B.ufo/glyphs/l.glif").read_text()
    assert types("out/A.ufo", "l") == types("out/B.ufo", "l") == [["line"] * 5]


def test_masters_that_disagree_are_reported_and_left(pare):
    two_masters("cl")
    write_ufo("in/B.ufo", traced("l", WIDE) | {"c": traced("o")["o"]} | traced("n"))
    [report] = pare.json("simplify", "in/F.designspace", "-o", "out/")
    assert [entry["shape"] for entry in report["skipped"]] == ["c", "n"]
    assert "disagree" in report["skipped"][0]["reason"]
    assert changed_files("in", "out") == ["A.ufo/glyphs/l.glif", "B.ufo/glyphs/l.glif"]
    Path("out/B.ufo/glyphs/l.glif").write_bytes(files("in")["B.ufo/glyphs/l.glif"])
    pare("compare", "in/F.designspace", "out/F.designspace", status=1)


def test_a_discrete_axis_gives_separate_families(pare):
    two_masters("l")
    write_ufo("in/I.ufo", {"l": traced("o")["o"]})
    write_designspace("in/F.designspace", [WEIGHT, dict(name="Italic", tag="ital", values=[0, 1], default=0)],
                      [("A.ufo", dict(Weight=400, Italic=0)), ("B.ufo", dict(Weight=700, Italic=0)),
                       ("I.ufo", dict(Weight=400, Italic=1))])
    assert not pare.json("simplify", "in/F.designspace", "-o", "out/")[0]["skipped"]
    assert changed_files("in", "out") == [f"{name}.ufo/glyphs/l.glif" for name in "ABI"]


def test_a_source_at_two_locations_is_written_once(pare):
    two_masters("c")
    write_designspace("in/F.designspace", [WEIGHT],
                      [("A.ufo", {"Weight": 400}), ("B.ufo", {"Weight": 600}), ("B.ufo", {"Weight": 700})])
    pare("simplify", "in/F.designspace", "-o", "out/")
    assert len(changed_files("in", "out")) == 2
    assert largest_distance("c", [{"Weight": at} for at in (0.3, 1)]) <= TOLERANCE


def test_fontmake_builds_a_variable_font_from_quadratics(pare):
    two_masters(lib={CURVE_TYPE: "cubic"})
    pare("simplify", "in/F.designspace", "-o", "out/", "--curves", "quadratic")
    assert CURVE_TYPE not in UFOReader("out/A.ufo").readLib()
    subprocess.run(["fontmake", "-m", "out/F.designspace", "-o", "variable", "--output-path", "F.ttf",
                    "--no-optimize-gvar"], check=True, capture_output=True)
    font = TTFont("F.ttf")
    for name in "ocl":
        assert "curve" not in sum(types("out/B.ufo", name), [])
        assert len(font["glyf"][name].coordinates) == sum(map(len, points("out/A.ufo", name)))
        for share in (0, 0.5, 1):
            pen, source = CubicPen(), instance("in/F.designspace", name, {"Weight": share})
            font.getGlyphSet(location={"wght": 400 + 300 * share})[name].draw(pen)
            assert area(pen.contours) < 0 < area(source)
            assert distance(pen.contours, source, 0.02) <= TOLERANCE + 0.04 + (share == 0.5)  # its bearing is rounded


def test_flatten_check_and_sheet(pare):
    two_masters("c")
    pare("flatten", "in/F.designspace", "-o", "out/")
    assert set(sum(types("out/B.ufo", "c"), [])) == {"line"}
    assert largest_distance("c", [{"Weight": 0.3}]) <= TOLERANCE
    pare("check", "in/F.designspace")
    pare("simplify", "in/F.designspace", "-o", "F.svg")
    assert Path("F.svg").read_text().count("<path") == 1


def test_sources_never_land_outside_the_output(pare):
    two_masters("l", "in/sources", "../masters/")
    before = files("in")
    [report] = pare.json("simplify", "in/sources/F.designspace", "-o", "out/")
    assert report["output"] == "out/sources/F.designspace" and len(changed_files("in", "out")) == 2
    assert len(pare.json("simplify", "in", "-o", "walked")) == 1 and files("walked") == files("out")
    pare("simplify", "in/sources/F.designspace", "-o", "out/G.designspace", status=2)
    assert files("in") == before and sorted(os.listdir()) == ["in", "out", "walked"]
    pare("simplify", "in/masters/A.ufo", "in", "--in-place")
    assert files("in") == files("out")


def test_masters_are_not_edited_by_accident(pare):
    two_masters("l")
    before = files("in")
    assert "--in-place" in pare("simplify", "in/F.designspace", "-o", "in/G.designspace", status=3).stderr
    Path("in/G.designspace").write_bytes(before["F.designspace"])
    assert "shares a master" in pare("simplify", "in", "--in-place", status=3).stderr
    Path("in/G.designspace").unlink()
    Path("in/F.designspace").write_bytes(before["F.designspace"].replace(b"</axes>", b""))
    assert "F.designspace: line " in pare("simplify", "in", "--in-place", status=3).stderr
    Path("in/F.designspace").write_bytes(before["F.designspace"])
    assert files("in") == before


def test_an_interruption_leaves_all_masters_or_none(pare):
    two_masters("l")
    for i in range(500):
        Path(f"in/B.ufo/padding{i}").touch()
    before = files("in")
    pare("simplify", "in", "-o", "out")
    with subprocess.Popen([PARE, "simplify", "-q", "in", "--in-place"]) as running:
        while running.poll() is None and len(os.listdir("in")) == 3:
            pass
        running.send_signal(signal.SIGTERM)
    assert files("in") in (before, files("out")) and len(os.listdir("in")) == 3


@pytest.mark.unsanitized
@pytest.mark.parametrize("swaps", [0, 1, 2])
def test_a_kill_between_swaps_is_noticed_and_the_advice_mends_it(pare, swaps):
    two_masters("l")
    pare("simplify", "in", "-o", "out")
    Path("kill.c").write_text("""#include <signal.h>
        #include <sys/syscall.h>
        #include <unistd.h>
        int renameat2(int a, const char *from, int b, const char *to, unsigned flags) {
            static int swaps;
            int is_swap = flags == 2;
            if (is_swap && !SWAPS) raise(SIGKILL);
            int result = syscall(SYS_renameat2, a, from, b, to, flags);
            if (is_swap && ++swaps == SWAPS) raise(SIGKILL);
            return result;
        }""")
    subprocess.run(["cc", "-shared", "-fPIC", f"-DSWAPS={swaps}", "kill.c", "-o", "kill.so"], check=True)
    pare("simplify", "in", "--in-place", status=-signal.SIGKILL, env={"LD_PRELOAD": os.path.abspath("kill.so")})
    left = files("in")
    advice = pare("simplify", "in", "--in-place", status=3).stderr
    assert "may not match" in advice and "may not match" in pare("check", "in/B.ufo", status=3).stderr
    assert files("in") == left
    shutil.copytree("in", "copy")
    assert "compare each master" in pare("check", "copy/F.designspace", status=3).stderr

    due = re.findall("replace '(.*?)' by '(.*?)'", advice)
    assert len(due) == 2 - swaps
    for master, draft in due:
        shutil.rmtree(master)
        os.rename(draft, master)
    subprocess.run("rm -rf " + re.search("delete (.*) beside", advice)[1].replace(" and ", " "), shell=True, cwd="in")
    assert files("in") == files("out")
    pare("check", "in")


def test_an_output_without_an_extension_is_a_folder(pare):
    two_masters("l")
    pare("simplify", "in/F.designspace", "-o", "out")
    assert sorted(os.listdir()) == ["in", "out"] and len(changed_files("in", "out")) == 2


def test_the_tolerance_that_check_names_fits_all_masters(pare):
    two_masters("c")
    limit = pare.json("check", "in/F.designspace")[0]["paths"][0]["points"] - 5
    [path] = pare.json("check", "in/F.designspace", "--max-points", limit, status=1)[0]["paths"]
    pare("flatten", "in/F.designspace", "-o", "out", "-t", path["fitting_tolerance"])
    assert sum(len(contour) + 1 for contour in types("out/B.ufo", "c")) <= limit
