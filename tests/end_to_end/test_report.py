"""The report page, driven in headless Chromium."""
import html
import json
import os
import re
import subprocess
from pathlib import Path

import pytest
from fontTools.pens.recordingPen import RecordingPen

import geometry
from conftest import ROOT
from test_reduce import CIRCLE, write
from ufo_fonts import write_ufo

NASTY = "</script><img src=x onerror=document.title='run'><!--"
TOOLS = """
const $ = id => document.getElementById(id);
const names = () => [...document.querySelectorAll(".card strong")].map(name => name.textContent);
const choose = (id, value) => {
  $(id).value = value; $(id).dispatchEvent(new Event(id === "find" ? "input" : "change"));
};
const inked = (canvas, [r, g, b]) => {
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height), found = [];
  for (let i = 0; i < data.length; i += 4)
    if (data[i + 3] > 200 && Math.abs(data[i] - r) + Math.abs(data[i + 1] - g) + Math.abs(data[i + 2] - b) < 30)
      found.push([i / 4 % canvas.width / canvas.width, i / 4 / canvas.width / canvas.height]);
  return found;
};
const middle = points => [0, 1].map(axis => points.reduce((sum, point) => sum + point[axis], 0) / points.length);
const BEFORE = [217, 115, 26], AFTER = [21, 101, 192], WORST = [194, 24, 91];
"""

pytestmark = pytest.mark.unsanitized


def browse(script):
    """Runs a function's body after the page's own script, and gives what it returns."""
    page = Path("probe.html").resolve()
    page.write_text(Path("r.html").read_text() + f"<script>{{{TOOLS}"
                    f"document.body.dataset.probe = JSON.stringify((() => {{ {script} }})()); }}</script>")
    flags = ["--no-sandbox"] * (os.geteuid() == 0) + (
        "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-sync "
        "--disable-component-update --window-size=1200,900 --dump-dom").split()
    dom = subprocess.run(["chromium", *flags, f"--user-data-dir={page.parent}/profile", page.as_uri()],
                         capture_output=True, text=True, timeout=120).stdout
    return json.loads(html.unescape(re.search('data-probe="(.*?)"', dom)[1]))


def test_shapes_are_sorted_and_names_stay_text(pare):
    geometry.write_svg("in/a<b>&.svg", '<path id="bent" d="M0 0L9 .4L18 0V-30"/><path id="long" d="M0 9h9h9h9h9v30"/>'
                       f'<path id="{html.escape(NASTY)}" marker-mid="url(#m)" d="M0 5h1h1"/>')
    Path("in/broken.svg").write_text("<svg")
    pare("simplify", "in", "-t", 1.024, "--keep", "none", "-o", "out", "--report", "r.html", status=3)
    assert not re.search("(src|href)=[\"']|url\\(|@import", Path("r.html").read_text())
    by_error, by_saving, flagged, text, images = browse("""
        const byError = names();
        choose("sort", "saving");
        const bySaving = names();
        $("flagged").click();
        return [byError, bySaving, names(), document.body.innerText, document.images.length];""")
    assert (by_error[0], by_saving, flagged, images) == ("bent", ["long", "bent", NASTY], [NASTY], 0)
    assert all(part in text for part in ("in/a<b>&.svg", "skipped: it has a", "segments 10 → 6", "1 failed", "1.024"))


def test_the_largest_error_is_marked_and_can_be_zoomed_to(pare):
    geometry.write_svg("a.svg", '<path d="M0 0H100"/>')
    geometry.write_svg("b.svg", '<path d="M0 0H60L75 20L90 0H100"/>')
    pare("compare", "a.svg", "b.svg", "-t", 5, "--report", "r.html", status=1)
    mark, inks, zoomed, text = browse("""
        const card = document.querySelector(".card"), canvas = card.firstChild;
        card.click();
        $("worst").click();
        return [middle(inked(canvas, WORST)), [BEFORE, AFTER].map(ink => inked(canvas, ink).length),
                middle(inked($("large"), WORST)), $("facts").textContent];""")
    assert mark == pytest.approx([0.725, 0.59], abs=0.02) and min(inks) > 0
    assert zoomed == pytest.approx([0.5, 0.5], abs=0.01) and re.search("error 20, bound 20.*over the tol", text)


def test_a_large_font_is_shown_a_page_at_a_time(pare):
    [found] = pare.json("check", geometry.DEJAVU, "--report", "r.html")
    most = sorted(found["paths"], key=lambda path: -path["device_points"])
    first, second, searched = browse("""
        const first = names();
        $("next").click();
        const second = names();
        choose("find", "ampersand");
        return [first, second, names()];""")
    assert first + second == [path["shape"] for path in most[:120]] and "ampersand" in searched


def test_reduce_plots_its_error_curve(pare):
    write("in.json", [CIRCLE])
    pare("reduce", "in.json", "--degree", 1, "-t", 0.5, "-o", "out.svg", "--report", "r.html")
    heights = [y for _, y in browse("return inked(document.querySelector('.card canvas'), AFTER)")]
    assert max(heights) - min(heights) > 0.4


def test_a_report_changes_no_output_and_replaces_no_input(pare):
    font = ROOT / "fonts/PareTraced.ttf"
    assert pare("simplify", font, "-o", "-", "--report", "r.html").stdout == pare("simplify", font, "-o", "-").stdout
    geometry.write_svg("a.svg", "")
    assert "would replace" in pare("check", "a.svg", "--report", "./a.svg", status=2).stderr


def test_findings_are_ringed_and_curvature_is_combed(pare):
    """The arch lacks a node on its top, at (200, 300). It bends one way, so all its comb lies outside."""
    arch = RecordingPen()
    arch.value = [("moveTo", [(0, 0)]), ("curveTo", [(0, 400), (400, 400), (400, 0)]), ("closePath", [])]
    write_ufo("A.ufo", {"arch": arch})
    pare("check", "A.ufo", "--report", "r.html")
    ring, text, without, comb = browse("""
        const card = document.querySelector(".card"), FAULT = [106, 27, 154], COMB = [46, 158, 107];
        card.click();
        $("out").click();
        const without = inked($("large"), COMB).length;
        $("showComb").click();
        return [middle(inked(card.firstChild, FAULT)), card.textContent, without,
                [COMB, BEFORE].map(ink => Math.min(...inked($("large"), ink).map(([x]) => x)))];""")
    assert ring == pytest.approx([0.5, 0.28], abs=0.02) and "no node on its extreme" in text
    assert without == 0 and comb[0] < comb[1]
