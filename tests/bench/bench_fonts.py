"""pare simplify on whole fonts, beside FontForge and cu2qu."""
import sys
from pathlib import Path

from fontTools.pens.cu2quPen import Cu2QuPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTFont

from harness import FONTS, HERE, Bench, ms, row, table, timed

WHOLE_FONTS = ("dkg.ttf", "DejaVuSerif-Italic.ttf", "FreeSerifItalic.otf", "Inter-roman.var.ttf")


def find(name: str) -> Path:
    return next(FONTS.rglob(name))


def stored_points(path: Path) -> int:
    glyphs = TTFont(path)["glyf"]
    return sum(len(glyphs[name].coordinates) for name in glyphs.keys() if glyphs[name].numberOfContours > 0)


def cu2qu_points(path: Path) -> int:
    font, total = TTFont(path), 0
    for glyph in font.getGlyphSet().values():
        pen = TTGlyphPen(None)
        glyph.draw(Cu2QuPen(pen, font["head"].unitsPerEm / 1000))
        total += len(pen.glyph().coordinates)
    return total


def as_woff2(path: Path, folder: Path) -> Path:
    font, wrapped = TTFont(path, recalcBBoxes=False), folder / f"{path.stem}.woff2"
    font.flavor = "woff2"
    font.save(wrapped)
    return wrapped


def web_fonts(bench: Bench) -> None:
    """Debian's fonts as fontTools compresses them, and any WOFF2 files in the corpus."""
    table("WOFF2, at the default tolerance", "Font", "Bytes", "After", "Share", "Time")
    sources = [as_woff2(find(name), bench.scratch) for name in WHOLE_FONTS]
    for source in sources + (sorted(bench.corpus.glob("fonts/*.woff2")) if bench.corpus else []):
        run = bench.pare("simplify", source, "-o", bench.scratch / "out.woff2", runs=1)
        before, after = run.total("bytes_before"), run.total("bytes_after")
        row(source.stem, before, after, f"{100 * after / before:.1f} %", ms(run.seconds))


def fonts(bench: Bench) -> None:
    table("Whole fonts, at the default tolerance", "Font", "Counted", "Before", "After", "Bytes", "After", "Time")
    for name in WHOLE_FONTS:
        out = bench.scratch / name
        run = bench.pare("simplify", find(name), "-o", out, runs=3)
        counts = (("stored points", stored_points(find(name)), stored_points(out)) if out.suffix == ".ttf"
                  else ("segments", run.total("segments_before"), run.total("segments_after")))
        row(name, *counts, run.total("bytes_before"), run.total("bytes_after"), ms(run.seconds))
    source, out = find("FreeSerifItalic.otf"), bench.scratch / "out.ttf"
    run = bench.pare("simplify", source, "-o", out, runs=3)
    row("FreeSerifItalic.otf to TTF", "stored points; before is cu2qu's", cu2qu_points(source), stored_points(out),
        run.total("bytes_before"), run.total("bytes_after"), ms(run.seconds))

    web_fonts(bench)

    table("ipam.ttf without its hints, whole process", "Tool", "Stored points", "Time", "Memory")
    for method in ("best", "fast"):
        run = bench.pare("simplify", find("ipam.ttf"), "--hints=drop", "--method", method, "-o", out, runs=3)
        row(f"`{method}`", stored_points(out), ms(run.seconds), f"{run.megabytes:.0f} MB")
    run = timed(sys.executable, HERE / "fontforge_peer.py", find("ipam.ttf"), out, runs=1)
    row("FontForge", stored_points(out), ms(run.seconds), f"{run.megabytes:.0f} MB")
