"""pare simplify on SVG, beside FontForge and svgo."""
import json
import math
import random
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

import brotli
from fontTools.pens.svgPathPen import SVGPathPen
from fontTools.pens.transformPen import TransformPen
from fontTools.ttLib import TTFont

from harness import FONTS, HERE, Bench, ms, output_of, row, table, timed

DEBIAN_FONTS = {"DejaVu Serif Italic": FONTS / "truetype/dejavu/DejaVuSerif-Italic.ttf",
                "Z003": FONTS / "opentype/urw-base35/Z003-MediumItalic.otf"}
ROUNDS = 3  # in which rivals take turns, since a shared machine changes pace
SVGO_CONFIG = "export default {plugins: [{name: 'convertPathData', params: {applyTransforms: false}}]}"


def svg(body: str, size: int) -> str:
    return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {size} {size}">{body}</svg>'


def glyph_paths(path: Path, em: int, count: int) -> list[str]:
    font = TTFont(path)
    glyphs, scale, found = font.getGlyphSet(), em / font["head"].unitsPerEm, []
    for name in font.getGlyphOrder():
        pen = SVGPathPen(glyphs, ntos=lambda value: f"{value:.4f}")
        glyphs[name].draw(TransformPen(pen, (scale, 0, 0, -scale, 0, 0.8 * em)))
        found += [pen.getCommands()] if pen.getCommands() else []
        if len(found) == count:
            break
    return found


def outline_sets(bench: Bench) -> list[Path]:
    if bench.corpus:
        return sorted((bench.corpus / "outlines").glob("*.svg"))
    for name, font in DEBIAN_FONTS.items():
        paths = (f'<path transform="translate({i}000)" d="{d}"/>' for i, d in enumerate(glyph_paths(font, 1000, 200)))
        (bench.scratch / f"{name}.svg").write_text(svg("".join(paths), 200000))
    return [bench.scratch / f"{name}.svg" for name in DEBIAN_FONTS]


def shapes_off(bench: Bench, before: Path, after: Path, *options: Any) -> int:
    """How many shapes lie outside the tolerance."""
    command = [bench.build / "pare", "compare", before, after, "--json", "-q", *options]
    files = json.loads(subprocess.run(list(map(str, command)), check=False, capture_output=True).stdout)["files"]
    return sum("times the tolerance" in shape["reason"] for file in files for shape in file["over_tolerance"])


def outlines(bench: Bench) -> None:
    table("Segments at tolerance 1 and two decimals, and time in the simplifier on one thread",
          "Set", "Input", "`best`", "`--keep corners,smooth`", "`fast`", "FontForge (off)",
          "`best`", "`fast`", "FontForge")
    for path in outline_sets(bench):
        loose = bench.pare("simplify", path, "-t1", "--precision=2", "--keep=corners,smooth", "--dry-run", runs=1)
        commands = [*((bench.build / "bench-simplify", path, 1, method) for method in ("best", "fast")),
                    (sys.executable, HERE / "fontforge_peer.py", path, 1, bench.scratch / "peer.svg")]
        rounds = [[output_of(*command).split() for command in commands] for _ in range(ROUNDS)]
        best, fast, peer = (min(runs, key=lambda found: float(found[1])) for runs in zip(*rounds))
        off = shapes_off(bench, path, bench.scratch / "peer.svg", "-t1")
        row(path.stem, loose.total("segments_before"), int(best[0]), loose.total("segments_after"), int(fast[0]),
            f"{int(peer[0]):,} ({off})", *(ms(float(found[1])) for found in (best, fast, peer)))


def icon_sets(bench: Bench) -> list[Path]:
    if bench.corpus:
        return sorted({file.parent for file in bench.corpus.glob("*/*.svg")} - {bench.corpus / "outlines"})
    folder = bench.scratch / "glyphs as icons"
    folder.mkdir(exist_ok=True)
    for index, data in enumerate(glyph_paths(DEBIAN_FONTS["Z003"], 24, 300)):
        (folder / f"{index}.svg").write_text(svg(f'<path d="{data}"/>', 24))
    return [folder]


def shipped(folder: Path) -> list[int]:
    return [len(brotli.compress(file.read_bytes())) for file in sorted(folder.glob("*.svg"))]


def icons(bench: Bench) -> None:
    svgo, config = HERE.parents[1] / "build/node_modules/.bin/svgo", bench.scratch / "svgo.mjs"
    config.write_text(SVGO_CONFIG)
    table("Folders at the default tolerance: bytes under brotli, shapes off, and time for the process on one thread",
          "Set", "Input", "pare", "svgo", "svgo, then pare", "Grew", "pare off", "svgo off", "pare", "svgo")
    ours, theirs, both, paths_only = (bench.scratch / name for name in ("ours", "theirs", "both", "paths only"))
    for folder in icon_sets(bench):
        seconds = bench.pare("simplify", folder, "-o", ours, "-j1").seconds
        sizes, off = (sum(shipped(folder)), sum(shipped(ours))), shapes_off(bench, folder, ours)
        peer = timed(svgo, "-q", "--multipass", "-f", folder, "-o", theirs, runs=1)
        timed(svgo, "-q", "--config", config, "-f", folder, "-o", paths_only, runs=1)
        bench.pare("simplify", theirs, "-o", both, runs=1)
        before, after = shipped(theirs), shipped(both)
        row(folder.name, *sizes, sum(before), sum(after), sum(new > old for old, new in zip(before, after)), off,
            shapes_off(bench, folder, paths_only), ms(seconds), ms(peer.seconds))


def threads(bench: Bench) -> None:
    table("Threads, whole process", "Input", "One", "Two", "Speed-up")
    sets = bench.scratch / "outline sets"
    sets.mkdir()
    for path in outline_sets(bench):
        shutil.copy(path, sets)
    jobs: list[tuple[Path, list[str]]] = [(sets, ["-t1"]), (icon_sets(bench)[0], []),
                                          (next(FONTS.rglob("dkg.ttf")), []),
                                          (next(FONTS.rglob("ipam.ttf")), ["--hints=drop"])]
    for path, options in jobs:
        rounds = [[bench.pare("simplify", path, *options, "--dry-run", "-j", count, runs=2).seconds for count in (1, 2)]
                  for _ in range(2 * ROUNDS)]
        one, two = (min(times[count] for times in rounds) for count in (0, 1))
        row(path.name, ms(one), ms(two), f"{one / two:.2f}")


def long_path(count: int, curved: bool) -> str:
    """A wandering line with no corners, of segments three units long."""
    noise, heading, parts = random.Random(1), 0.0, ["M0 0"]
    for _ in range(count):
        first = complex(math.cos(heading), math.sin(heading))
        heading = 0.98 * heading + noise.gauss(0, 0.1)
        last = complex(math.cos(heading), math.sin(heading))
        points = (first, 1.5 * first + 0.5 * last, 1.5 * (first + last)) if curved else (3 * last,)
        parts.append("lc"[curved] + " ".join(f"{p.real:.3f} {p.imag:.3f}" for p in points))
    return "".join(parts)


def small_path(index: int) -> str:
    """A blob of its own shape, at its own place in a grid."""
    noise = random.Random(index)
    cubics = ((.3, -.2, .7, -.2, 1, 0), (.3, .2, .5, .6, .5, 1), (0, .4, -.3, .8, -.7, .9))
    data = "".join("c" + " ".join(f"{value + noise.uniform(-.05, .05):.3f}" for value in cubic) for cubic in cubics)
    return f'<path d="M{index % 316 * 3} {index // 316 * 3}{data}z"/>'


def scaling(bench: Bench) -> None:
    table("One long path, or many small ones, at tolerance 0.1", "Segments", "Result", "Time", "Memory")
    for curved in (False, True):
        for count in (100_000, 1_000_000):
            path = bench.scratch / "long.svg"
            path.write_text(svg(f'<path fill="none" d="{long_path(count, curved)}"/>', 1000))
            run = bench.pare("simplify", path, "-t", 0.1, "--dry-run", runs=1)
            row(f"{count:,} {'cubics' if curved else 'lines'}", run.total("segments_after"), ms(run.seconds),
                f"{run.megabytes:.0f} MB")
    path = bench.scratch / "many.svg"
    path.write_text(svg("".join(map(small_path, range(100_000))), 1000))
    run = bench.pare("simplify", path, "-t", 0.1, "--dry-run", runs=1)
    row("100,000 paths of 4 segments", run.total("segments_after"), ms(run.seconds), f"{run.megabytes:.0f} MB")
