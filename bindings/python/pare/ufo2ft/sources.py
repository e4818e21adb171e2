"""Shows a build's glyphs to the library as a designspace in memory, so that they get all that the command does."""
from __future__ import annotations

from types import SimpleNamespace
from typing import Any, Callable, Mapping, Sequence

from fontTools.designspaceLib import DesignSpaceDocument
from fontTools.misc import plistlib
from fontTools.pens.recordingPen import RecordingPointPen
from fontTools.pens.roundingPen import RoundingPointPen
from fontTools.ufoLib.glifLib import readGlyphFromString, writeGlyphToString

from .._storage import Input

COLOUR_LAYERS = "com.github.googlei18n.ufo2ft.colorLayers"


class Family:
    """`locations` are normalised. A glyph that is not included is shown without contours, since its components may
    enlarge others."""

    def __init__(self, fonts: Sequence[Any], glyph_sets: Sequence[Mapping[str, Any]],
                 locations: Sequence[Mapping[str, float]], include: Callable[[Any], bool], rounds: bool) -> None:
        self.locations, self.rounds = locations, rounds
        self.included = {name for glyphs in glyph_sets for name, glyph in glyphs.items() if include(glyph)}
        self.files: dict[str, bytes] = {}
        self.glyphs: dict[str, tuple[str, Any]] = {}  # by file
        for number, (font, glyphs) in enumerate(zip(fonts, glyph_sets)):
            self.add_master(f"{number}.ufo", font, glyphs)

    def add_master(self, package: str, font: Any, glyphs: Mapping[str, Any]) -> None:
        info = {key: getattr(font.info, key) for key in ("unitsPerEm", "italicAngle")}
        contents = {name: f"{number}.glif" for number, name in enumerate(glyphs)}
        plists: dict[str, Any] = {
            "metainfo": {"formatVersion": 3}, "layercontents": [["public.default", "glyphs"]],
            "fontinfo": {key: value for key, value in info.items() if value is not None},
            "lib": {COLOUR_LAYERS: font.lib.get(COLOUR_LAYERS, {})}, "glyphs/contents": contents}
        self.files.update({f"{package}/{name}.plist": plistlib.dumps(value) for name, value in plists.items()})
        self.files[f"{package}/features.fea"] = (font.features.text or "").encode()
        for name, file in contents.items():
            self.glyphs[f"{package}/glyphs/{file}"] = (name, glyphs[name])

    def has_cubics(self) -> bool:
        points = RecordingPointPen()
        for _, glyph in self.glyphs.values():
            glyph.drawPoints(points)
        return any(step == "addPoint" and arguments[1] == "curve" for step, arguments, _ in points.value)

    def glif(self, name: str, glyph: Any) -> bytes:
        def draw(pen: Any) -> None:
            for contour in glyph if name in self.included else []:
                contour.drawPoints(RoundingPointPen(pen) if self.rounds else pen)
            for component in glyph.components:
                component.drawPoints(pen)

        return str(writeGlyphToString(name, SimpleNamespace(lib=dict(glyph.lib)), draw, validate=False)).encode()

    def read(self, file: str) -> bytes | None:
        return self.glif(*self.glyphs[file]) if file in self.glyphs else self.files.get(file)

    def input(self) -> Input:
        if len(self.locations) == 1:
            return Input(self.files["0.ufo/metainfo.plist"], read_related=lambda file: self.read(f"0.ufo/{file}"))
        space = DesignSpaceDocument()
        for number, axis in enumerate(self.locations[0]):
            values = [location[axis] for location in self.locations]
            space.addAxisDescriptor(name=axis, tag=f"{number:04}", default=0, minimum=-(min(values) < 0),
                                    maximum=+(max(values) > 0))
        for number, location in enumerate(self.locations):
            space.addSourceDescriptor(filename=f"{number}.ufo", location=dict(location))
        return Input(space.tostring(), read_related=self.read)

    def update(self, changed: Mapping[str, bytes]) -> set[str]:
        """Takes over the new contours, and gives the names of their glyphs."""
        names = set()
        for file, text in changed.items():
            name, glyph = self.glyphs.get(file if len(self.locations) > 1 else f"0.ufo/{file}", ("", None))
            if name not in self.included:
                continue
            points, read = RecordingPointPen(), SimpleNamespace(lib={})
            readGlyphFromString(text, read, points, validate=False)
            points.value = [step for step in points.value if step[0] != "addComponent"]
            glyph.clearContours()
            points.replay(glyph.getPointPen())
            glyph.lib = read.lib
            names.add(name)
        return names
