"""UFOs and designspaces, written and read by fontTools."""
import importlib.util
from pathlib import Path
from types import SimpleNamespace

from conftest import ROOT
from fontTools.designspaceLib import DesignSpaceDocument
from fontTools.pens.pointPen import SegmentToPointPen
from fontTools.pens.recordingPen import RecordingPen, RecordingPointPen
from fontTools.pens.roundingPen import RoundingPen
from fontTools.pens.transformPen import TransformPen
from fontTools.ufoLib import UFOReader, UFOWriter
from geometry import CubicPen

CURVE_TYPE = "com.github.googlei18n.cu2qu.curve_type"

specification = importlib.util.spec_from_file_location("draw", ROOT / "fonts/draw.py")
draw = importlib.util.module_from_spec(specification)
specification.loader.exec_module(draw)


def traced(letters, matrix=(1, 0, 0, 1, 0, 0), quadratic=False):
    """Letters of the sample font. Those made with different matrices interpolate."""
    glyphs = {}
    for name in letters:
        glyphs[name] = RecordingPen()
        draw.trace(TransformPen(RoundingPen(glyphs[name]), matrix), draw.letters()[name][1], quadratic)
    return glyphs


def polygon(*places):
    pen = RecordingPen()
    pen.moveTo(places[0])
    for place in places[1:]:
        pen.lineTo(place)
    pen.closePath()
    return pen


def bump(height):
    """A square with a node that is `height` off its lower side."""
    return polygon((0, 0), (500, height), (1000, 0), (1000, 500), (1000, 1000), (0, 1000))


def composite(base, scale=1):
    pen = RecordingPen()
    pen.addComponent(base, (scale, 0, 0, scale, 10, 0))
    return pen


def write_ufo(path, glyphs, em=draw.EM, version=3, lib=None, layers=None, glyph_libs=None):
    """`glyphs`, and each of `layers`, maps names to recording pens."""
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    writer = UFOWriter(path, formatVersion=version)
    for layer, contents in {None: glyphs, **(layers or {})}.items():
        files = writer.getGlyphSet(layer, defaultLayer=layer is None)
        for name, drawing in contents.items():
            glyph = SimpleNamespace(width=2200, lib=(glyph_libs or {}).get(name))
            files.writeGlyph(name, glyph, lambda pen: drawing.replay(SegmentToPointPen(pen)))
        files.writeContents()
    writer.writeLayerContents()
    writer.writeInfo(SimpleNamespace(unitsPerEm=em, familyName="Test", styleName=Path(path).stem))
    writer.writeLib(lib or {})


def write_designspace(path, axes, sources):
    """`axes` are keyword arguments, and `sources` (file name, location) or (file name, location, layer)."""
    document = DesignSpaceDocument()
    for axis in axes:
        document.addAxisDescriptor(**axis)
    for name, location, *layer in sources:
        document.addSourceDescriptor(filename=name, location=location, layerName=layer[0] if layer else None)
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    document.write(path)


def files(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def changed_files(before, after):
    first, second = files(before), files(after)
    assert first.keys() == second.keys()
    return sorted(name for name in first if first[name] != second[name])


def points(path, name, layer=None):
    """Contours of (place, type, smooth, name, identifier)."""
    pen, contours = RecordingPointPen(), []
    UFOReader(path).getGlyphSet(layer)[name].drawPoints(pen)
    for command, arguments, named in pen.value:
        if command == "beginPath":
            contours.append([])
        elif command == "addPoint":
            contours[-1].append((complex(*arguments[0]), *arguments[1:], named.get("identifier")))
    return contours


def types(path, name, layer=None):
    return [[point[1] for point in contour] for contour in points(path, name, layer)]


def outline(path, name, layer=None):
    glyphs = UFOReader(path).getGlyphSet(layer)
    pen = CubicPen(glyphs)
    glyphs[name].draw(pen)
    return pen.contours


def is_whole(contours):
    return all(place.real % 1 == place.imag % 1 == 0 for contour in contours for place, *_ in contour)


def area(shape):
    """Of the control polygons; above zero if they run anticlockwise."""
    return sum((a.conjugate() * b).imag for contour in shape for cubic in contour for a, b in zip(cubic, cubic[1:])) / 2
