"""Draws docs/tidy.png: letters of the sample font with their nodes and handles, before and after tidying.

    python3 fonts/picture.py build/pare | rsvg-convert > docs/tidy.png
"""
import subprocess
import sys
import tempfile
from pathlib import Path

from fontTools.pens.recordingPen import RecordingPen
from fontTools.pens.svgPathPen import SVGPathPen
from fontTools.ttLib import TTFont

SAMPLE = Path(__file__).with_name("PareTraced.otf")
WORD, MARGIN, ROW_HEIGHT, BASELINE, WIDTH = "pare", 200, 3300, 2300, 8650


def row(path: Path, label: str, top: int) -> str:
    glyphs, left, drawings = TTFont(path).getGlyphSet(), MARGIN, []
    for letter in WORD:
        outline, recording = SVGPathPen(None), RecordingPen()
        glyphs[letter].draw(recording)
        recording.replay(outline)
        nodes, handles, node = "", "", (0, 0)
        for verb, points in recording.value:
            if verb == "curveTo":
                handles += "M%d %dL%d %dM%d %dL%d %d" % (*node, *points[0], *points[1], *points[2])
            if points:
                node = points[-1]
                nodes += "M%d %dh.1" % node
        drawings.append(f'<g transform="matrix(1 0 0 -1 {left} {top + BASELINE})">\n'
                        f'<path d="{outline.getCommands()}" fill="#eee" stroke="#222" stroke-width="10"/>\n'
                        f'<path d="{handles}" stroke="#1668c7" stroke-width="12"/>\n'
                        f'<path d="{nodes}" stroke="#d22" stroke-width="64" stroke-linecap="round"/>\n</g>\n')
        left += glyphs[letter].width
    caption = f'x="{WIDTH - MARGIN}" y="{top + BASELINE + 550}" text-anchor="end" font-family="sans-serif"'
    return "".join(drawings) + f'<text {caption} font-size="190">{label}</text>\n'


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        tidied = Path(folder, "Tidy.otf")
        subprocess.run([sys.argv[1], "simplify", "--tidy", SAMPLE, "-o", tidied], check=True)
        print(f'<svg xmlns="http://www.w3.org/2000/svg" width="780" viewBox="0 0 {WIDTH} {2 * ROW_HEIGHT}">\n'
              '<rect width="100%" height="100%" fill="#fff"/>\n'
              f'{row(SAMPLE, SAMPLE.name, 0)}{row(tidied, "after --tidy", ROW_HEIGHT)}</svg>')
