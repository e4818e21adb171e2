"""FontForge's simplify, timed. Run by bench.py in a process of its own.

fontforge_peer.py FILE.svg TOLERANCE OUTPUT: simplifies, and prints the segments and the seconds that alone took.
fontforge_peer.py FONT OUTPUT: simplifies and rounds a whole font at a thousandth of its em.
"""
import sys
import time
from typing import Any
from xml.etree import ElementTree

import fontforge
from fontTools.pens.svgPathPen import SVGPathPen
from fontTools.svgLib.path import parse_path

RUNS = 7
FLAGS = ("ignoreextrema", "mergelines", "smoothcurves")


class LayerPen:
    """Draws into a cubic FontForge layer."""

    def __init__(self) -> None:
        self.layer = fontforge.layer()

    def moveTo(self, point: Any) -> None:
        self.contour = fontforge.contour()
        self.contour.moveTo(*point)
        self.last = point

    def lineTo(self, point: Any) -> None:
        self.contour.lineTo(*point)
        self.last = point

    def curveTo(self, *points: Any) -> None:
        self.contour.cubicTo(*points)
        self.last = points[-1]

    def qCurveTo(self, handle: Any, end: Any) -> None:
        first, second = (tuple((a + 2 * b) / 3 for a, b in zip(node, handle)) for node in (self.last, end))
        self.curveTo(first, second, end)

    def closePath(self) -> None:
        if len(self.contour) > 1 and (self.contour[0].x, self.contour[0].y) == tuple(self.last):
            del self.contour[-1]
        self.contour.closed = True
        self.endPath()

    def endPath(self) -> None:
        self.layer += self.contour


def time_outlines(path: str, tolerance: float, output: str) -> None:
    tree, pens = ElementTree.parse(path), []
    elements = list(tree.iter("{http://www.w3.org/2000/svg}path"))
    for element in elements:
        pens.append(LayerPen())
        parse_path(element.attrib["d"], pens[-1])
    times = []
    for _ in range(RUNS):
        layers = [pen.layer.dup() for pen in pens]
        start = time.perf_counter()
        for layer in layers:
            layer.simplify(tolerance, FLAGS)
        times.append(time.perf_counter() - start)
    print(sum(point.on_curve for layer in layers for contour in layer for point in contour), min(times))
    for element, layer in zip(elements, layers):
        pen = SVGPathPen(None)
        layer.draw(pen)
        element.set("d", pen.getCommands())
    tree.write(output)


def simplify_font(path: str, output: str) -> None:
    font = fontforge.open(path)
    font.selection.all()
    font.simplify(font.em / 1000, ("mergelines", "smoothcurves"))
    font.round()
    font.generate(output)


if __name__ == "__main__":
    if sys.argv[1].endswith(".svg"):
        time_outlines(sys.argv[1], float(sys.argv[2]), sys.argv[3])
    else:
        simplify_font(sys.argv[1], sys.argv[2])
