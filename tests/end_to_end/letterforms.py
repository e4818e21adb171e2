"""Fonts of any format from a few contours, and what a type designer would count in them. Nothing here uses pare."""
import cmath
import math
import subprocess
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import type1_fonts
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.basePen import BasePen
from fontTools.pens.recordingPen import RecordingPen
from fontTools.pens.roundingPen import RoundingPen
from fontTools.pens.t2CharStringPen import T2CharStringPen
from fontTools.pens.transformPen import TransformPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.svgLib.path import parse_path
from fontTools.ttLib import TTFont
from fontTools.ufoLib import UFOReader, UFOWriter
from geometry import CubicPen
from PIL import Image, ImageDraw, ImageFont
from ufo_fonts import write_ufo

STEPS = np.linspace(0, 1, 41)


def drawn(data, matrix=(1, 0, 0, 1, 0, 0)):
    """SVG path data as a recording, on whole units."""
    pen = RecordingPen()
    parse_path(data, TransformPen(RoundingPen(pen), matrix))
    return pen


def spline(*contours):
    """Closed quadratic splines, from their points off the curve."""
    pen = RecordingPen()
    for handles in contours:
        pen.qCurveTo(*((round(p.real), round(p.imag)) for p in handles), None)
        pen.closePath()
    return pen


def oval(centre, radii, pieces, phase):
    """Path data of an ellipse in cubics, whose first node is `phase` radians from the axis."""
    def at(angle, along=0):
        p = cmath.rect(1, angle) * complex(1, along)
        return f"{centre.real + radii.real * p.real:.0f} {centre.imag + radii.imag * p.imag:.0f} "
    step = 2 * math.pi / pieces
    reach = 4 / 3 * math.tan(step / 4)
    angles = (phase + i * step for i in range(pieces))
    return f"M{at(phase)}" + "".join(f"C{at(a, reach)}{at(a + step, -reach)}{at(a + step)}" for a in angles) + "Z"


def type1_program(recording):
    program, pen = [0, 1000, "hsbw"], (0, 0)
    for verb, points in recording.value:
        for point in points:
            program += [point[0] - pen[0], point[1] - pen[1]]
            pen = point
        program.append(dict(moveTo="rmoveto", lineTo="rlineto", curveTo="rrcurveto", closePath="closepath")[verb])
    return [*program, "endchar"]


def write_font(path, glyphs, italic_angle=0):
    """`glyphs` maps letters to recordings. The em is 1000, so the tolerance is 1."""
    if path.endswith(".ufo"):
        write_ufo(path, glyphs, em=1000)
        return UFOWriter(path).writeInfo(SimpleNamespace(unitsPerEm=1000, italicAngle=italic_angle))
    if path.endswith(".t1"):
        return type1_fonts.write_font(path, {name: type1_program(pen) for name, pen in glyphs.items()},
                                      extra=f"/FontInfo 1 dict dup begin /ItalicAngle {italic_angle} def end def\n")
    glyphs, font = {".notdef": RecordingPen(), **glyphs}, FontBuilder(1000, isTTF=path.endswith(".ttf"))
    font.setupGlyphOrder(list(glyphs))
    font.setupCharacterMap({ord(name): name for name in glyphs if len(name) == 1})
    pens = {name: TTGlyphPen(None) if font.isTTF else T2CharStringPen(1000, None) for name in glyphs}
    for name, pen in pens.items():
        glyphs[name].replay(pen)
    if font.isTTF:
        font.setupGlyf({name: pen.glyph() for name, pen in pens.items()})
    else:
        font.setupCFF("Test", {}, {name: pen.getCharString(optimize=False) for name, pen in pens.items()}, {})
    font.setupHorizontalMetrics({name: (1000, getattr(font.font["glyf"][name], "xMin", 0) if font.isTTF else 0)
                                 for name in glyphs})
    font.setupHorizontalHeader(ascent=800, descent=-200)
    font.setupNameTable({"familyName": "Test", "styleName": "Regular"})
    font.setupOS2()
    font.setupPost(italicAngle=italic_angle)
    font.save(path)


class SegmentPen(BasePen):
    """Collects contours of segments, each two, three or four complex numbers."""

    def __init__(self):
        super().__init__(None)
        self.contours = []

    def _moveTo(self, point):
        self.start = point
        self.contours.append([])

    def add(self, *points):
        self.contours[-1].append(tuple(complex(*p) for p in (self._getCurrentPoint(), *points)))

    _lineTo = _qCurveToOne = _curveToOne = add

    def _closePath(self):
        if self._getCurrentPoint() != self.start:
            self.add(self.start)


def read_font(path, pen=SegmentPen):
    if path.endswith(".ufo"):
        glyphs = UFOReader(path).getGlyphSet()
    else:
        glyphs = (type1_fonts.load if path.endswith(".t1") else TTFont)(path).getGlyphSet()
    pens = {name: pen() for name in glyphs.keys() if name != ".notdef"}
    for name, own in pens.items():
        glyphs[name].draw(own)
    return {name: own.contours for name, own in pens.items()}


def read_cubics(path):
    return read_font(path, CubicPen)


def segments(font):
    return [segment for glyph in font.values() for contour in glyph for segment in contour]


def samples(segment):
    points = [np.full(len(STEPS), p) for p in segment]
    while len(points) > 1:
        points = [a + (b - a) * STEPS for a, b in zip(points, points[1:])]
    return points[0]


def misses_extreme(segment):
    """Whether it reaches more than a unit past both its ends."""
    curve = samples(segment)
    return any(side.max() > max(side[0], side[-1]) + 1 for side in (curve.real, -curve.real, curve.imag, -curve.imag))


def is_inflected(segment):
    """Whether it leaves the tangents at its ends to opposite sides, each by more than a quarter of a unit."""
    if len(segment) < 4:
        return False
    curve = samples(segment)
    steps = np.diff(curve)
    bends = np.sign((steps[1:] * steps[:-1].conj()).imag)
    changes = np.flatnonzero(bends != bends[0])
    if not len(changes) or not steps[0] or not steps[-1]:
        return False
    middle = curve[changes[0] + 1]
    return all(abs(((middle - end) / (step / abs(step))).imag) > 0.25
               for end, step in ((curve[0], steps[0]), (curve[-1], steps[-1])))


def has_wild_handle(segment):
    chord = abs(segment[-1] - segment[0])
    return len(segment) == 4 and max(abs(segment[1] - segment[0]), abs(segment[3] - segment[2])) > chord


def long_lines(font):
    return [s[1] - s[0] for s in segments(font) if len(s) == 2 and abs(s[1] - s[0]) > 40]


def is_askew(line):
    return 0 < min(abs(line.real), abs(line.imag)) < abs(line) * math.sin(math.radians(0.5))


def flaws(font):
    return dict(missing_extrema=sum(map(misses_extreme, segments(font))),
                inflected=sum(map(is_inflected, segments(font))),
                wild_handles=sum(map(has_wild_handle, segments(font))),
                askew_lines=sum(map(is_askew, long_lines(font))))


def form(contour, x=1, y=1):
    """Its points from the corner of their box, after each coordinate has been multiplied by its sign."""
    points = {(x * p.real, y * p.imag) for segment in contour for p in segment}
    left, bottom = map(min, zip(*points))
    return sorted((a - left, b - bottom) for a, b in points)


def mirrors(contour):
    return {signs for signs in ((-1, 1), (1, -1)) if form(contour, *signs) == form(contour)}


def least_form(contour):
    return tuple(min(form(contour, x, y) for x in (1, -1) for y in (1, -1)))


def rendered(path, text, size):
    """By FreeType, which gives a TrueType font without instructions to its autohinter."""
    image = Image.new("L", (size * len(text), 3 * size // 2))
    ImageDraw.Draw(image).text((0, size), text, 255, ImageFont.truetype(str(path), size), anchor="ls")
    return image


def trace(path, letter):
    """A glyph as potrace finds it in a print of 500 pixels to the em."""
    rendered(path, letter, 500).point(lambda grey: 255 * (grey < 128)).convert("1").save("print.pbm")
    subprocess.run(["potrace", "--svg", "--flat", "--longcurve", "print.pbm", "-o", "print.svg"], check=True)
    data = Path("print.svg").read_text().split(' d="')[1].split('"')[0]
    return drawn(data, (0.2, 0, 0, 0.2, 0, -500))
