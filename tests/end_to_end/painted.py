"""Painted regions, made by shapely or librsvg and compared independently of pare."""
import functools
import re
from pathlib import Path

import numpy as np
from shapely.geometry import LineString, Polygon
from shapely.ops import polygonize, unary_union

import geometry

TOLERANCE = 0.1
STROKE = 'fill="none" stroke="#000"'


def path_data(*contours, closed=True, decimals=4):
    """Contours of complex vertices, as polygons."""
    return "".join("M" + "L".join(f"{p.real:.{decimals}f} {p.imag:.{decimals}f}" for p in contour) + "z" * closed
                   for contour in contours)


def through(points, closed=True):
    """Path data for a Catmull-Rom spline."""
    count = len(points)

    def tangent(i):
        before, after = (i - 1, (i + 1) % count) if closed else (max(i - 1, 0), min(i + 1, count - 1))
        return (points[after] - points[before]) / 6

    cubics = ((points[i] + tangent(i), points[(i + 1) % count] - tangent((i + 1) % count), points[(i + 1) % count])
              for i in range(count - (not closed)))
    return (f"M{points[0].real:.5f} {points[0].imag:.5f}" +
            "".join("C" + " ".join(f"{p.real:.5f} {p.imag:.5f}" for p in cubic) for cubic in cubics) + "z" * closed)


def edited(pare, operator, body, *options, size=100, tolerance=TOLERANCE):
    """Also sees that `compare` passes the result."""
    geometry.write_svg("in.svg", body, size)
    [report] = pare.json(operator, "in.svg", "-o", "out.svg", "-t", tolerance, *options)
    assert report["error_bound"] <= tolerance
    pare("compare", "in.svg", "out.svg", "-t", tolerance)
    return report


def data_in(path):
    return re.findall(' d="([^"]*)"', Path(path).read_text())


def vertices(contour, accuracy):
    starts, ends = geometry.chords([contour], accuracy)
    return np.append(starts, ends[-1])


def line_of(contour, accuracy, closed=False):
    points = vertices(contour, accuracy)
    return LineString([(p.real, p.imag) for p in np.round(np.append(points, points[:closed]), 9)])


def filled(shape, accuracy):
    """What the even-odd rule paints."""
    lines = (unary_union(line_of(contour, accuracy, True)) for contour in shape if contour)
    faces = (unary_union(list(polygonize(line))) for line in lines)
    return functools.reduce(lambda a, b: a.symmetric_difference(b), faces, Polygon())


def parts_and_holes(region):
    return sorted(len(part.interiors) for part in getattr(region, "geoms", [region]) if part.area)


def lie_within(first, second, distance):
    return first.buffer(distance).contains(second) and second.buffer(distance).contains(first)


def strayed_pixels(before, after, width):
    """The pixels that have nothing like their colour within three pixels in the other picture. At two pixels to the
    tolerance, paint that stays within the tolerance leaves none."""
    reach, slack = 3, 96
    pictures = [geometry.rendered(path, width)[..., 1].astype(np.int16) for path in (before, after)]
    count = 0
    for own, other in (pictures, pictures[::-1]):
        windows = np.lib.stride_tricks.sliding_window_view(np.pad(other, reach, "edge"), (2 * reach + 1,) * 2)
        changed = abs(own - other) > slack
        near = windows[changed]
        count += ((own[changed] - slack > near.max(axis=(1, 2))) | (own[changed] + slack < near.min(axis=(1, 2)))).sum()
    return count
