"""DXF output, as ezdxf reads and audits it."""
import subprocess
from pathlib import Path

import numpy as np
import pytest
from fontTools.ttLib import TTFont

import cut_lines
import geometry

STEP = 0.004
PART = "M0 0H10A5 5 0 0 1 15 5C15 12 6 8 0 14A9 5 20 0 1 0 0z"


def part_points():
    geometry.write_svg("part.svg", f'<path d="{PART}"/>')
    return cut_lines.along_cubics(geometry.svg_shapes("part.svg")[0], STEP / 3)


@pytest.mark.parametrize("command", ["flatten", "flatten --arcs", "simplify"])
def test_every_copy_is_within_the_tolerance(pare, command):
    matrices = [(1, 0, 0, 1, 12, 5), (-1, 0, 0, 1, 60, 5), (0, 2, -2, 0, 98, 20), (3, 0, 0, 0.5, 30, 40),
                (1, 0.3, 1.2, -1, 15, 80)]
    uses = "".join(f'<use href="#p" transform="matrix{matrix}"/>' for matrix in matrices)
    cut_lines.write_sheet("in.svg", f'<defs><path id="p" d="{PART}"/><path d="M0 0Q9 9 9 0"/></defs>{uses}')
    [report] = pare.json(*command.split(), "in.svg", "-t", "0.05mm", "-o", "out.dxf")
    contours, points = cut_lines.dxf_contours("out.dxf"), part_points()
    for contour, (a, b, c, d, e, f) in zip(contours, matrices, strict=True):
        placed = points.real * complex(a, b) + points.imag * complex(c, d) + complex(e, f)
        assert cut_lines.distance(cut_lines.along_spans([contour], STEP), placed) <= report["error_bound"] + 2 * STEP
        assert contour[0][0] == contour[-1][1]
        assert any(bulge for *_, bulge in contour) == (command != "flatten")
    assert report["error_bound"] <= 0.05 and not report["skipped"]


def test_simplify_fits_the_same_arcs_as_flatten_and_keeps_to_a_budget(pare):
    cut_lines.write_sheet("in.svg", f'<path d="{PART}"/>')
    pare("flatten", "in.svg", "--arcs", "-t", "0.01mm", "-o", "flat.dxf")
    pare("simplify", "in.svg", "-t", "0.01mm", "-o", "simple.dxf")
    pare("simplify", "in.svg", "--budget", 8, "-o", "few.dxf")
    [flat], [simple], [few] = (cut_lines.dxf_contours(f"{name}.dxf") for name in ["flat", "simple", "few"])
    assert simple == flat and len(few) <= 8 < len(flat)


def test_circles_and_rectangles_are_exact(pare):
    cut_lines.write_sheet("in.svg", '<circle cx="50" cy="50" r="40"/><rect x="1" y="2" width="30" height="20"/>')
    pare("flatten", "in.svg", "--arcs", "-o", "out.dxf")
    circle, rectangle = cut_lines.dxf_contours("out.dxf")
    assert len(circle) <= 4 and np.allclose(abs(cut_lines.along_spans([circle], 0.1) - (50 + 50j)), 40, atol=1e-3)
    assert [span[::2] for span in rectangle] == [(1 + 2j, 0), (31 + 2j, 0), (31 + 22j, 0), (1 + 22j, 0)]


def test_contours_are_closed_where_the_ink_is(pare):
    cut_lines.write_sheet("in.svg", '<path d="M1 1H9V9"/><path fill="#000" d="M11 1h8v8"/><path d="M21 1h8v8L21 1"/>'
                                    '<path fill="#000" d="M31 1h8M40 40zM50 50h0"/>')
    pare("flatten", "in.svg", "-o", "out.dxf")
    polylines = cut_lines.read_dxf("out.dxf").modelspace()
    assert [(len(polyline), polyline.closed) for polyline in polylines] == [(3, 0), (3, 1), (3, 1), (2, 0)]


def test_dashes_markers_and_wide_pens_do_not_keep_a_centre_line_from_becoming_arcs(pare):
    curve = 'd="M20 80C80 20 20 20 80 80"'
    cut_lines.write_sheet("in.svg", '<marker id="m" orient="auto"><rect width="1" height="1"/></marker>'
                                    f'<path {curve} stroke-dasharray="2" stroke-width="20" marker-end="url(#m)"/>')
    [report] = pare.json("flatten", "in.svg", "--arcs", "-t", "0.05mm", "-o", "out.dxf")
    [contour] = cut_lines.dxf_contours("out.dxf")
    assert not report["skipped"] and len(contour) < 20


@pytest.mark.parametrize("form", ["eps", "pdf"])
def test_a_print_file_keeps_its_size(pare, form):
    Path("in.eps").write_text("%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 0 0 200 200\n"
                              "72 36 moveto 144 36 144 108 72 108 curveto stroke showpage\n")
    subprocess.run(["ps2pdf", "-dEPSCrop", "in.eps", "in.pdf"], check=True)
    pare("flatten", f"in.{form}", "--arcs", "-t", "0.02mm", "-o", "out.DXF")
    expected = cut_lines.along_cubics([[np.array([2 + 1j, 4 + 1j, 4 + 3j, 2 + 3j]) * 12.7]], STEP)
    assert cut_lines.distance(cut_lines.along_spans(cut_lines.dxf_contours("out.DXF"), STEP), expected) <= 0.02 + STEP


def test_a_font_unit_becomes_a_millimetre(pare):
    font = TTFont(geometry.DEJAVU)
    subprocess.run(["/usr/bin/python3", "-m", "fontTools.subset", geometry.DEJAVU, "--text=O", "--layout-features=",
                    "--output-file=in.ttf"], check=True, capture_output=True)
    assert "one millimetre" in pare("flatten", "in.ttf", "--arcs", "-t", 1, "-o", "out.dxf").stderr
    points, glyph = cut_lines.along_spans(cut_lines.dxf_contours("out.dxf"), 1), font["glyf"]["O"]
    assert np.ptp(points.imag) == pytest.approx(glyph.yMax - glyph.yMin, abs=2)


def test_a_clipped_shape_is_written_whole_and_its_clip_is_not(pare):
    cut_lines.write_sheet("in.svg", '<clipPath id="c"><circle r="9"/></clipPath>'
                                    '<path clip-path="url(#c)" d="M0 0L50 50"/>')
    assert "no clips" in pare("flatten", "in.svg", "-o", "out.dxf").stderr
    assert cut_lines.dxf_contours("out.dxf") == [[(0, 50 + 50j, 0)]]


def test_an_empty_drawing_is_a_valid_file(pare):
    cut_lines.write_sheet("in.svg", "")
    pare("flatten", "in.svg", "-o", "out.dxf")
    assert not cut_lines.dxf_contours("out.dxf")


@pytest.mark.parametrize("data, tolerance, cause", [("M0 0L1e12 0", "1mm", "too large"),
                                                    ("M0 0H1", "1e-9mm", "too small")])
def test_numbers_that_cannot_be_written_are_refused(pare, data, tolerance, cause):
    cut_lines.write_sheet("in.svg", f'<path d="{data}"/>')
    assert cause in pare("flatten", "in.svg", "-t", tolerance, "-o", "out.dxf", status=3).stderr
    assert not Path("out.dxf").exists()


def write_job(path, names, pages=1):
    """A PDF whose pages have a black square, and a dense circle in each spot colour, in loose segments."""
    spaces = "".join(f"/S{i}[/Separation/{''.join(f'#{byte:02x}' for byte in name.encode())}/DeviceGray"
                     "<</FunctionType 2/Domain[0 1]/N 1>>]" for i, name in enumerate(names))
    content = "10 10 50 50 re f\n"
    for i in range(len(names)):
        points = 144 + 144j + (72 - 9 * i) * np.exp(2j * np.pi * np.arange(721) / 720)
        content += f"/S{i} CS 1 SCN\n" + "".join(f"{a.real:.4f} {a.imag:.4f} m {b.real:.4f} {b.imag:.4f} l S\n"
                                                 for a, b in zip(points, points[1:]))
    objects = ["<</Type/Catalog/Pages 2 0 R>>",
               f"<</Type/Pages/Kids[{' '.join(f'{3 + 2 * k} 0 R' for k in range(pages))}]/Count {pages}>>"]
    for k in range(pages):
        objects += [f"<</Type/Page/Parent 2 0 R/MediaBox[0 0 288 288]/Contents {4 + 2 * k} 0 R"
                    f"/Resources<</ColorSpace<<{spaces}>>>>>>",
                    f"<</Length {len(content)}>>\nstream\n{content}\nendstream"]
    text, table = "%PDF-1.4\n", "0000000000 65535 f \n"
    for number, body in enumerate(objects, 1):
        table += f"{len(text):010} 00000 n \n"
        text += f"{number} 0 obj\n{body}\nendobj\n"
    size = len(objects) + 1
    Path(path).write_text(f"{text}xref\n0 {size}\n{table}trailer\n<</Size {size}/Root 1 0 R>>\n"
                          f"startxref\n{len(text)}\n%%EOF\n")


def test_a_cut_line_is_one_command(pare):
    write_job("job.pdf", ["CutContour", "Crease"], pages=3)
    pare("flatten", "job.pdf", "--spot", "CutContour", "--pages", 2, "--join", "0.01mm", "--arcs", "-t", "0.05mm",
         "-o", "cut.dxf")
    [polyline] = cut_lines.read_dxf("cut.dxf").modelspace()
    assert (polyline.dxf.layer, polyline.closed, len(polyline)) == ("CutContour", True, 2)
    assert np.allclose(abs(cut_lines.along_spans([cut_lines.spans(polyline)], 0.1) - 50.8 - 50.8j), 25.4, atol=0.05)


@pytest.mark.parametrize("names, expected, version", [
    (["Fräsen", "a/b\n0\nEOF", "FRÄSEN"], ["Fräsen", "a_b_0_EOF", "FRÄSEN~2"], "AC1015"),
    (["切割", "Fräsen"], ["切割", "Fräsen"], "AC1021"),
], ids=["Latin", "Chinese"])
def test_each_spot_colour_is_a_layer_of_its_own_colour(pare, names, expected, version):
    write_job("job.pdf", names)
    pare("flatten", "job.pdf", "--join", "0.01mm", "-o", "out.dxf")
    document = cut_lines.read_dxf("out.dxf")
    assert [polyline.dxf.layer for polyline in document.modelspace()] == ["0", *expected]
    assert len({document.layers.get(name).color for name in ["0", *expected]}) == 1 + len(names)
    assert document.dxfversion == version
