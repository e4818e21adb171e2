"""A fontTools pen."""
from __future__ import annotations

from ctypes import byref, c_double, c_ubyte, c_void_p, sizeof
from typing import Any, Iterator, Literal, Optional, Tuple

from fontTools.pens.basePen import BasePen
from fontTools.pens.pointPen import PointToSegmentPen

from ._library import BadArgumentError, Option, Options, PathArrays, PathUse, call, library

MOVE, LINE, QUADRATIC, CUBIC, ARC, CLOSE = range(6)
SEGMENTS = {MOVE: ("move", 1), LINE: ("line", 1), QUADRATIC: ("qcurve", 2), CUBIC: ("curve", 3)}
CAPS, JOINS = ("butt", "round", "square"), ("miter", "round", "bevel")

Point = Tuple[float, float]
TypedPoint = Tuple[Point, Optional[str]]


class SimplifyPen(BasePen):
    """Records an outline, and replays a simpler one. It needs all the contours first, to keep them from touching.

    With `em`, the font's units per em, the outline is a glyph: it keeps its extrema and its kind of curve, and new
    points are whole numbers. A glyph of lines alone may get cubics, so for TrueType give `curves="quadratic"`.
    With `stroke_width`, the tolerance also holds for the stroke. Components pass through.
    """

    def __init__(self, tolerance: float, *, em: float = 0, stroke_width: float = 0,
                 caps: Literal["butt", "round", "square"] = "butt", joins: Literal["miter", "round", "bevel"] = "miter",
                 miter_limit: float = 4, **options: Option) -> None:
        super().__init__(None)
        if caps not in CAPS or joins not in JOINS:
            raise BadArgumentError(f"caps must be one of {CAPS}, and joins one of {JOINS}")
        self._options = Options({"tolerance": tolerance, **options})
        self._use = PathUse(size=sizeof(PathUse), em=em, stroke_width=stroke_width, caps=CAPS.index(caps),
                            joins=JOINS.index(joins), miter_limit=miter_limit)
        self._verbs: list[int] = []
        self._numbers: list[float] = []
        self._components: list[tuple[str, Any]] = []

    def _record(self, verb: int, *points: Point) -> None:
        self._verbs.append(verb)
        self._numbers.extend(number for point in points for number in point)

    def _moveTo(self, to: Point) -> None:
        self._record(MOVE, to)

    def _lineTo(self, to: Point) -> None:
        self._record(LINE, to)

    def _qCurveToOne(self, handle: Point, to: Point) -> None:
        self._record(QUADRATIC, handle, to)

    def _curveToOne(self, first: Point, second: Point, to: Point) -> None:
        self._record(CUBIC, first, second, to)

    def _closePath(self) -> None:
        self._record(CLOSE)

    def addComponent(self, glyphName: str, transformation: Any) -> None:
        self._components.append((glyphName, transformation))

    def replay(self, pen: Any) -> float:
        """Draws the simpler outline with another pen, and gives the bound on how far it has moved."""
        verbs, numbers, bound = self._simplify()
        points = PointToSegmentPen(pen)
        for contour in contours_of(verbs, numbers):
            points.beginPath()
            for point, kind in contour:
                points.addPoint(point, kind)
            points.endPath()
        for component in self._components:
            pen.addComponent(*component)
        return bound

    def _simplify(self) -> tuple[list[int], list[float], float]:
        path, simpler, bound = c_void_p(library.pare_path_new()), c_void_p(), c_double()
        if not path:
            raise MemoryError
        try:
            arrays = PathArrays((c_ubyte * len(self._verbs))(*self._verbs), len(self._verbs),
                                (c_double * len(self._numbers))(*self._numbers), len(self._numbers))
            call(library.pare_path_add_arrays, path, byref(arrays))
            call(library.pare_path_simplify_as, path, byref(self._use), byref(self._options), byref(simpler),
                 byref(bound))
            arrays = PathArrays()
            library.pare_path_to_arrays(simpler, byref(arrays))
            verbs, numbers = (c_ubyte * arrays.verb_count)(), (c_double * arrays.number_count)()
            library.pare_path_to_arrays(simpler, byref(PathArrays(verbs=verbs, numbers=numbers)))
            return list(verbs), [int(number) if number.is_integer() else number for number in numbers], bound.value
        finally:
            library.pare_path_free(path)
            library.pare_path_free(simpler)


def contours_of(verbs: list[int], numbers: list[float]) -> Iterator[list[TypedPoint]]:
    """In the terms of a point pen."""
    points = zip(numbers[::2], numbers[1::2])
    contour: list[TypedPoint] = []
    for verb in verbs:
        if verb == CLOSE and len(contour) > 1:
            contour[0] = contour.pop()
        if verb in (MOVE, CLOSE) and contour:
            yield [contour[i] for i in range(len(contour)) if not is_implied(contour, i)]
            contour = []
        if verb != CLOSE:
            kind, count = SEGMENTS[verb]
            contour.extend((next(points), kind if i == count - 1 else None) for i in range(count))
    if contour:
        yield [contour[i] for i in range(len(contour)) if not is_implied(contour, i)]


def is_implied(contour: list[TypedPoint], index: int) -> bool:
    """Whether a node lies midway between two quadratic handles, where pens leave it out."""
    (before, _), (node, kind), (after, after_kind), (_, next_kind) = (
        contour[(index + step) % len(contour)] for step in range(-1, 3))
    return (kind == next_kind == "qcurve" and after_kind is None
            and node == ((before[0] + after[0]) / 2, (before[1] + after[1]) / 2))
