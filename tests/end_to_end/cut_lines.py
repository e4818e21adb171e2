"""Lines and arcs as ezdxf and fontTools read them, measured by sampling, independently of pare."""
import re
from pathlib import Path

import ezdxf
import numpy as np
from ezdxf.math import bulge_to_arc
from scipy.spatial import cKDTree


def read_dxf(path):
    document = ezdxf.readfile(path)
    audit = document.audit()
    assert not audit.errors and not audit.fixes
    assert document.units == ezdxf.units.MM
    return document


def spans(polyline):
    """The start, the end and the bulge of each of its segments."""
    vertices = [(complex(x, y), bulge) for x, y, bulge in polyline.get_points("xyb")]
    following = vertices[1:] + vertices[:polyline.closed]
    return [(start, end, bulge) for (start, bulge), (end, _) in zip(vertices, following)]


def dxf_contours(path):
    return [spans(polyline) for polyline in read_dxf(path).modelspace()]


def kinks(contour):
    """The turn in degrees at the start of each segment, but for an open contour's first."""
    def direction(span, end):
        return (span[1] - span[0]) * np.exp(end * 2j * np.arctan(span[2]))
    pairs = list(zip(contour[-1:] + contour, contour))[contour[0][0] != contour[-1][1]:]
    return [abs(np.angle(direction(after, -1) / direction(before, 1), deg=True)) for before, after in pairs]


def along_spans(contours, step):
    points = []
    for start, end, bulge in (span for contour in contours for span in contour):
        if abs(bulge) < 1e-9:
            points.append(np.linspace(start, end, 2 + int(abs(end - start) / step)))
            continue
        centre, first, last, radius = bulge_to_arc((start.real, start.imag), (end.real, end.imag), bulge)
        span = (last - first) % (2 * np.pi)
        angles = np.linspace(first, first + span, 2 + int(radius * span / step))
        points.append(complex(*centre) + radius * np.exp(1j * angles))
    return np.concatenate(points)


def along_cubics(contours, step):
    points = []
    for a, b, c, d in (cubic for contour in contours for cubic in contour):
        t = np.linspace(0, 1, 2 + int(3 * max(abs(b - a), abs(c - b), abs(d - c)) / step))
        points.append((1 - t) ** 3 * a + 3 * (1 - t) ** 2 * t * b + 3 * (1 - t) * t * t * c + t ** 3 * d)
    return np.concatenate(points)


def along_vertices(vertices, step):
    return along_spans([[(a, b, 0) for a, b in zip(vertices, vertices[1:])]], step)


def distance(first, second):
    """Two-sided, between sampled points. It is too large by at most half their spacing."""
    a, b = (np.column_stack([points.real, points.imag]) for points in (first, second))
    return max(cKDTree(a).query(b)[0].max(), cKDTree(b).query(a)[0].max())


def path_data(vertices, closed=False, decimals=4):
    return "M" + " ".join(f"{p.real:.{decimals}f} {p.imag:.{decimals}f}" for p in vertices) + "z" * closed


def write_sheet(path, body):
    """A sheet of 100 mm whose y runs upward, so that the body's coordinates are those of the DXF."""
    Path(path).write_text('<svg xmlns="http://www.w3.org/2000/svg" width="100mm" height="100mm" viewBox="0 0 100 100">'
                          f'<g transform="matrix(1 0 0 -1 0 100)" fill="none" stroke="#000">{body}</g></svg>')


def svg_commands(path):
    return "".join(re.findall("[A-DF-Za-df-z]", "".join(re.findall(' d="([^"]*)"', Path(path).read_text())))).lower()
