"""The SVG documents of colour fonts, read back by fontTools and drawn by librsvg."""
import gzip
import io
import math
import struct
import subprocess
from pathlib import Path

import pytest
from conftest import PARE
from fontTools.ttLib import TTCollection, TTFont
from geometry import distance, largest_pixel_change, svg_shapes
from test_truetype import simplify
from truetype_fonts import SAMPLING_ERROR, build, ring, sanitize, simple

TOLERANCE = 2
SQUARE = [(0, 0, 1), (0, 500, 1), (500, 500, 1), (500, 0, 1)]


def blob(scale=1):
    """A wavy loop of 300 chords, about 1400 times the scale across."""
    angles = [2 * math.pi * i / 300 for i in range(300)]
    places = [((700 + 60 * math.sin(5 * a)) * scale, a) for a in angles]
    return "M" + "L".join(f"{1000 * scale + r * math.cos(a):.4f} {r * math.sin(a) - 800 * scale:.4f}"
                          for r, a in places) + "Z"


def document(body, root=""):
    return f'<svg xmlns="http://www.w3.org/2000/svg" {root}>{body}</svg>\n'.encode()


def glyph(number, scale=1):
    return f'<g id="glyph{number}"><path fill="var(--color0, red)" d="{blob(scale)}"/></g>'


def table(*records):
    """Each is a first glyph, a last glyph and a document. Equal documents are stored once."""
    stored = list(dict.fromkeys(data for _, _, data in records))
    starts = {data: 2 + 12 * len(records) + sum(map(len, stored[:i])) for i, data in enumerate(stored)}
    index = b"".join(struct.pack(">HHII", first, last, starts[data], len(data)) for first, last, data in records)
    return struct.pack(">HIIH", 0, 10, 0, len(records)) + index + b"".join(stored)


def colour_font(data, outline=SQUARE):
    return build({name: simple(outline) for name in "abcd"}, {"SVG ": data})


def texts(font):
    return [each.data.encode() for each in font["SVG "].docList]


def paths(text):
    return svg_shapes(io.BytesIO(text))


def error(before, after):
    return max(distance(a, b, 0.0005) for a, b in zip(paths(before), paths(after), strict=True))


def is_simpler(before, after):
    return all(len(b[0]) < len(a[0]) / 4 for a, b in zip(paths(before), paths(after), strict=True))


@pytest.mark.parametrize("output", ["out.ttf", "out.woff2", "out.otf"])
def test_plain_gzipped_and_shared_documents_shrink(pare, output):
    shared = document(glyph(1) + glyph(4, 0.9))
    colour_font(table((1, 1, shared), (2, 2, document(glyph(2))), (3, 3, gzip.compress(document(glyph(3)))),
                      (4, 4, shared)), ring()).save("in.ttf")
    pare("simplify", "in.ttf", "-o", output)
    before, after = TTFont("in.ttf"), TTFont(output)
    assert [each.compressed for each in after["SVG "].docList] == [False, False, True, False]
    assert after.reader["SVG "].count(b'id="glyph4"') == 1
    for old, new in zip(texts(before), texts(after), strict=True):
        assert is_simpler(old, new) and error(old, new) <= TOLERANCE + SAMPLING_ERROR
        assert old.split(b' d="')[0] == new.split(b' d="')[0] and new.endswith(b'"/></g></svg>\n')
    sanitize(output)
    pare("compare", "in.ttf", output)
    pare("compare", "in.ttf", output, "-t", "0.05", status=1)


@pytest.mark.parametrize("body, root, scale", [
    (glyph(1, 0.02), 'viewBox="0 -40 40 40"', 50),
    (f'<g id="glyph1" transform="scale(50)"><path d="{blob(0.02)}"/></g>', "", 50),
    (f'<g transform="scale(0.02)">{glyph(1)}</g>', "", 1),
    (f'<path d="{blob(0.02)}"/>', 'id="glyph1" viewBox="0 -40 40 40" width="2000" height="2000"', 50)],
    ids=["view box", "transform", "ancestor", "root"])
def test_the_tolerance_is_in_font_units(pare, body, root, scale):
    before, after, _ = simplify(pare, colour_font(table((1, 1, document(body, root)))))
    [old], [new] = texts(before), texts(after)
    assert is_simpler(old, new) and 0.1 * TOLERANCE < scale * error(old, new) <= TOLERANCE + SAMPLING_ERROR


def test_artwork_is_not_judged_as_a_letter(pare):
    body = '<path id="glyph1" d="M0 0H500L502 -900C400 -1200 100 -1200 0 -900Z"/>'
    colour_font(table((1, 1, document(body)))).save("in.ttf")
    [result] = pare.json("check", "in.ttf", "--strict", "--select", "^a$")
    assert result["paths"] and not result["findings"]


def test_a_border_between_two_paths_stays_closed(pare):
    wave = [f"{x} {-900 + 200 * math.sin(x / 150):.2f}" for x in range(0, 2001, 10)]
    body = (f'<g id="glyph1"><path d="M0 0L{" ".join(wave)} 2000 0Z"/>'
            f'<path d="M2000 -2000L{" ".join(wave[::-1])} 0 -2000Z"/></g>')
    before, after, _ = simplify(pare, colour_font(table((1, 1, document(body, 'viewBox="0 -2000 2000 2000"')))),
                                "-t", "20")
    Path("before.svg").write_bytes(texts(before)[0])
    Path("after.svg").write_bytes(texts(after)[0])
    assert largest_pixel_change("before.svg", "after.svg") < 80


@pytest.mark.parametrize("options, edited, notes", [(("--select", "^a$"), [0], 0), (("--exclude", "^a$"), [1], 0),
                                                    (("--exclude", "^c$"), [0], 1), (("--select", "^c$"), [], 1)])
def test_a_document_is_edited_if_all_its_glyphs_are_selected(pare, options, edited, notes):
    colour_font(table((1, 1, document(glyph(1))), (2, 3, document(glyph(2) + glyph(3, 0.9))))).save("in.ttf")
    [report] = pare.json("simplify", "in.ttf", "-o", "out.ttf", *options)
    pairs = zip(texts(TTFont("in.ttf")), texts(TTFont("out.ttf")), strict=True)
    assert [i for i, (old, new) in enumerate(pairs) if old != new] == edited
    assert sum("several glyphs" in note for note in report["notes"]) == notes


@pytest.mark.parametrize("data, reason", [
    (document(glyph(1))[:-9], "well-formed"), (gzip.compress(document(glyph(1)))[:-20], "damaged"), (b"", "damaged"),
    (document(glyph(1)).decode().encode("utf-16"), "UTF-8"), (document(glyph(1), 'transform="scale(9)"'), "transform")],
    ids=["cut", "cut gzip", "empty", "UTF-16", "root transform"])
def test_a_bad_document_is_skipped_alone(pare, data, reason):
    _, after, skipped = simplify(pare, colour_font(table((1, 1, data), (2, 2, document(glyph(2))))))
    assert list(skipped) == ["a"] and reason in skipped["a"]
    assert data in after.reader["SVG "] and document(glyph(2)) not in after.reader["SVG "]


@pytest.mark.parametrize("data", [table((1, 1, document(glyph(1))))[:-1], table((1, 9, document(glyph(1)))), b"\0\0"],
                         ids=["cut", "too many glyphs", "no list"])
def test_a_damaged_list_leaves_the_table(pare, data):
    colour_font(data, ring()).save("in.ttf")
    [report] = pare.json("simplify", "in.ttf", "-o", "out.ttf")
    assert TTFont("out.ttf").reader["SVG "] == data and "list of documents is damaged" in report["notes"][0]
    assert report["segments_after"] < report["segments_before"]


def test_check_and_flatten_see_the_documents(pare):
    circle = '<circle id="glyph2" cx="900" cy="-900" r="800"/>'
    colour_font(table((1, 1, document(glyph(1))), (2, 2, document(circle)))).save("in.ttf")
    pare("check", "in.ttf", "--max-points", "200", status=1)
    pare("flatten", "in.ttf", "-o", "out.ttf")
    [[chords]] = paths(texts(TTFont("out.ttf"))[1])
    assert all(abs(abs(point - (900 - 900j)) - 800) <= TOLERANCE for chord in chords for point in chord)
    assert 30 < len(chords) < 60
    pare("compare", "in.ttf", "out.ttf")


def test_a_collection_keeps_sharing_its_table(pare):
    collection = TTCollection()
    collection.fonts = [colour_font(table((1, 1, document(glyph(1)))), outline) for outline in (SQUARE, ring())]
    collection.save("in.ttc")
    pare("simplify", "in.ttc", "-o", "out.ttc")
    first, second = TTCollection("out.ttc").fonts
    assert first.reader.tables["SVG "].offset == second.reader.tables["SVG "].offset
    assert is_simpler(document(glyph(1)), texts(second)[0])


def test_a_failed_allocation_is_an_error(pare):
    colour_font(table((1, 2, document(glyph(1))), (3, 3, gzip.compress(document(glyph(3)))))).save("in.ttf")
    done = subprocess.run([Path(PARE).parent / "driver-starve", "in.ttf"], capture_output=True, text=True)
    assert done.returncode == 0 and int(done.stdout) > 10, done.stderr
