"""PDF files through the command, judged by qpdf, Poppler and Ghostscript."""
import base64
import io
import json
import math
import random
import re
import subprocess
import sys
import zlib
from pathlib import Path

import numpy as np
import pytest
from conftest import PARE, ROOT
from geometry import distance, rendered, svg_shapes
from PIL import Image

FORM = "/Type/XObject/Subtype/Form/BBox[0 0 200 200]"


def run(*arguments, **options):
    return subprocess.run(arguments, check=True, capture_output=True, **options).stdout


def blob(points=300):
    turns = (2 * math.pi * i / points for i in range(points))
    radii = ((t, 30 + 5 * math.sin(5 * t)) for t in turns)
    lines = "".join(f"{50 + r * math.cos(t):.4f} {50 + r * math.sin(t):.4f} l\n" for t, r in radii)
    return lines.replace("l", "m", 1) + "h "


def stream(data, entries=""):
    data = data.encode() if isinstance(data, str) else data
    return f"<<{entries}/Length {len(data)}>>\nstream\n".encode() + data + b"\nendstream"


def deflated(text, entries=""):
    return stream(zlib.compress(text.encode()), entries + "/Filter/FlateDecode")


def write_pdf(objects, pages=("/Contents 3 0 R",), catalog="", version="1.4"):
    """Writes in.pdf. The objects are numbered from 3."""
    kids = " ".join(f"{len(objects) + 3 + i} 0 R" for i in range(len(pages)))
    bodies = [f"<</Type/Catalog/Pages 2 0 R{catalog}>>",
              f"<</Type/Pages/Count {len(pages)}/Kids[{kids}]/MediaBox[0 0 200 200]/Resources<<>>>>",
              *objects, *(f"<</Type/Page/Parent 2 0 R{page}>>" for page in pages)]
    data, table = bytearray(f"%PDF-{version}\n".encode()), ""
    for number, body in enumerate(bodies, 1):
        table += f"{len(data):010} 00000 n \n"
        data += b"%d 0 obj\n%s\nendobj\n" % (number, body.encode() if isinstance(body, str) else body)
    data += (f"xref\n0 {len(bodies) + 1}\n0000000000 65535 f \n{table}trailer\n"
             f"<</Size {len(bodies) + 1}/Root 1 0 R/ID[<01ab><02cd>]>>\nstartxref\n{len(data)}\n%%EOF\n").encode()
    Path("in.pdf").write_bytes(data)


def simplify(pare, *options, source="in.pdf"):
    [report] = pare.json("simplify", source, "-o", "out.pdf", *options)
    run("qpdf", "--check", "out.pdf")
    return report


def outlines(path, page=1):
    """As Poppler draws them, in points."""
    run("pdftocairo", "-svg", "-f", str(page), "-l", str(page), path, "drawn.svg")
    return svg_shapes("drawn.svg")


def assert_within_tolerance(page=1):
    before, after = outlines("in.pdf", page), outlines("out.pdf", page)
    assert len(before) == len(after) > 0
    assert max(distance(a, b, 0.001) for a, b in zip(before, after)) < 0.03 + 0.008  # cairo rounds to 1/256


def picture(path):
    png = run("pdftoppm", "-png", "-r", "144", "-singlefile", path)
    return np.asarray(Image.open(io.BytesIO(png)).convert("RGB"), int)


def object_tree(path):
    """All that the trailer leads to, without the numbers of objects, and with streams as they are stored."""
    objects = json.loads(run("qpdf", "--json=2", "--json-key=qpdf", "--json-stream-data=inline", "--decode-level=none",
                             path))["qpdf"][1]

    def resolved(value):
        if isinstance(value, str) and "obj:" + value in objects:
            return resolved(*objects["obj:" + value].values())
        if isinstance(value, dict):
            return {key: resolved(item) for key, item in value.items() if key not in ("/Parent", "/Length")}
        return [resolved(item) for item in value] if isinstance(value, list) else value
    trailer = objects["trailer"]["value"]
    return resolved({"/Root": trailer["/Root"], "/ID": trailer["/ID"][0]})


def page_content(path):
    return base64.b64decode(object_tree(path)["/Root"]["/Pages"]["/Kids"][0]["/Contents"]["data"]).decode("latin-1")


def test_a_drawing_from_cairo(pare):
    run("rsvg-convert", "-f", "pdf", "-o", "in.pdf", ROOT / "golden/input/pear.svg")
    report = simplify(pare)
    assert report["segments_after"] < report["segments_before"] / 2 and report["tolerance"] == 0.03
    assert report["bytes_after"] < report["bytes_before"]
    assert abs(picture("in.pdf") - picture("out.pdf")).max() < 100
    done = subprocess.run(["gs", "-q", "-dNOPAUSE", "-dBATCH", "-sDEVICE=nullpage", "out.pdf"], capture_output=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, b"", b"")
    pare("compare", "in.pdf", "out.pdf")
    pare("compare", "in.pdf", "out.pdf", "-t", "0.001", status=1)
    assert pare("simplify", "in.pdf", "-o", "-", "-j", "3").stdout == Path("out.pdf").read_bytes()


def test_a_shared_form_holds_where_it_is_largest(pare):
    resources = "/Resources<</XObject<</A 5 0 R>>>>"
    write_pdf([stream(".1 0 0 .1 0 0 cm /A Do"), stream("2 0 0 2 0 0 cm /A Do"), deflated(blob() + "f", FORM)],
              ["/Contents 3 0 R" + resources, "/Contents 4 0 R" + resources])
    report = simplify(pare)
    assert report["shapes"] == 1 and report["segments_after"] < 100
    assert_within_tolerance(page=2)


def test_operands_may_straddle_the_parts_of_a_page(pare):
    words = (blob() + "f").split()
    parts = ["2 0 0 2 0 0 cm", " ".join(words[:100]), " ".join(words[100:500]), " ".join(words[500:])]
    write_pdf([stream(part) for part in parts], ["/Contents[3 0 R 4 0 R 5 0 R 6 0 R]"])
    assert simplify(pare)["segments_after"] < 100
    assert_within_tolerance()


def test_a_part_that_pages_share_is_edited_once(pare):
    write_pdf([stream(blob() + "f"), stream("2 0 0 2 0 0 cm")], ["/Contents 3 0 R", "/Contents[4 0 R 3 0 R]"])
    assert simplify(pare)["shapes"] == 1
    assert_within_tolerance(page=2)


def test_a_shared_part_in_mid_path_stays(pare):
    write_pdf([stream(blob()), stream("f"), stream("S")], ["/Contents[3 0 R 4 0 R]", "/Contents[3 0 R 5 0 R]"])
    assert len(simplify(pare)["skipped"]) == 2
    assert Path("out.pdf").read_bytes() == Path("in.pdf").read_bytes()


def test_fill_stroke_and_clip_come_out_alike(pare):
    write_pdf([stream(f"{blob()}f\n3 w\n{blob()}S\n{blob()}W n")])
    assert simplify(pare)["segments_after"] < 300
    fill, rest = page_content("out.pdf").split(" f\n3 w\n")
    assert rest == f"{fill} S\n{fill} W n"


def test_rectangles_and_images_keep_their_text(pare):
    kept = "BI /W 4 /H 3 /BPC 8 /CS /G ID  EI 0 0 m f \nEI\n"
    write_pdf([stream(f"{kept}100.123456 190 50 -40.5 re\n{blob()}f*")])
    report = simplify(pare)
    assert not report["skipped"]
    assert report["segments_after"] < 150
    assert page_content("out.pdf").startswith(kept + "100.123456 190 50 -40.5 re\n")


@pytest.mark.parametrize("filters", [["LZW"], ["ASCII85", "Flate"], ["ASCIIHex", "RunLength"]])
def test_content_encoded_by_ghostscript(pare, filters):
    chain = " ".join("0 " * (name == "RunLength") + f"/{name}Encode filter dup" for name in filters)
    program = f"(%stdout) (w) file {chain} ({blob(2000)}f) writestring {'closefile ' * len(filters)}"
    data = run("gs", "-q", "-dNODISPLAY", "-dBATCH", "-", input=program.encode())
    write_pdf([stream(data, "/Filter[" + "".join(f"/{name}Decode" for name in filters) + "]")])
    report = simplify(pare)
    assert report["segments_before"] == 2000 and report["segments_after"] < 100
    assert_within_tolerance()


@pytest.mark.parametrize("mode", ["disable", "generate"])
def test_everything_else_is_preserved(pare, mode):
    decoy = b"\n4 0 obj\n<</Length 3>>\nstream\nabc\nendstream\n"
    extras = [stream(decoy), stream(b"xyz"), stream(b"41 42>", "/Filter/ASCIIHexDecode"),
              stream(zlib.compress(b"<x/>" * 99, 1), "/Type/Metadata/Subtype/XML/Filter/FlateDecode"),
              r"[/ 1 /A#20#2f 1.50 -.5 (a\)\(1 0 R\r\000) <feff00e9> true null 99 0 R <</Length 2/K[1 2]>>]"]
    numbers = [f"[{i}]" for i in range(600)]
    write_pdf([*extras, deflated(blob(3000) + "f"), *numbers], ["/Contents 8 0 R"], version="1.6",
              catalog="/Extras[" + " ".join(f"{i} 0 R" for i in range(3, 609) if i != 8) + "]")
    if mode == "generate":
        run("qpdf", "--object-streams=generate", "--stream-data=preserve", "--replace-input", "in.pdf")
    report = simplify(pare)
    assert report["bytes_after"] < report["bytes_before"]
    before, after = object_tree("in.pdf"), object_tree("out.pdf")
    for tree in before, after:
        del tree["/Root"]["/Pages"]["/Kids"][0]["/Contents"]["data"]
    assert before == after
    data = Path("out.pdf").read_bytes()
    assert data.startswith(b"%PDF-1.6\n%") and min(data[10:14]) > 127  # as PDF/A asks
    assert (b"/ObjStm" in data) == (b"\nxref\n" not in data) == (mode == "generate")


def test_a_file_that_would_grow_stays_as_it_is(pare):
    write_pdf([stream("0 0 m 1 1 l 2 2 l S"), b"(" + bytes(range(128, 256)) + b")"], catalog="/Extra 4 0 R")
    assert "would make the file larger" in pare("simplify", "in.pdf", "-o", "out.pdf").stderr
    assert Path("out.pdf").read_bytes() == Path("in.pdf").read_bytes()


def test_linearisation_and_private_art_are_noted(pare):
    write_pdf([stream(blob() + "f")], ["/Contents 3 0 R/PieceInfo<</Illustrator<</Private<</A 1>>>>>>"])
    run("qpdf", "--linearize", "--replace-input", "in.pdf")
    messages = pare("simplify", "in.pdf", "-o", "out.pdf").stderr
    assert "no longer linearised" in messages and "private copy" in messages
    assert b"is not linearized" in run("qpdf", "--check", "out.pdf")


@pytest.mark.parametrize("password", ["", "secret"])
def test_an_encrypted_file_is_refused(pare, password):
    write_pdf([stream(blob() + "f")])
    run("qpdf", "--encrypt", password, "owner", "256", "--", "in.pdf", "locked.pdf")
    assert "is encrypted" in pare("simplify", "locked.pdf", "-o", "out.pdf", status=3).stderr


def test_a_signed_file_is_refused_but_not_an_empty_signature_field(pare):
    write_pdf([stream(blob() + "f")], catalog="/AcroForm<</Fields[<</FT/Sig/Kids[<</V<</ByteRange[0 1 2 3]>>>>]>>]>>")
    assert "is signed" in pare("simplify", "in.pdf", "-o", "out.pdf", status=3).stderr
    write_pdf([stream(blob() + "f")], catalog="/AcroForm<</Fields[<</FT/Sig>>]>>")
    pare("simplify", "in.pdf", "-o", "out.pdf")


def test_unreadable_content_is_reported(pare):
    write_pdf([stream("not deflated", "/Filter/FlateDecode"), stream(blob() + "f")], ["/Contents[3 0 R 4 0 R]"])
    [report] = pare.json("simplify", "in.pdf", "-o", "out.pdf")
    assert [skip["shape"] for skip in report["skipped"]] == ["content on page 1 at line 1", "path on page 1 at line 2"]
    assert "could not be read" in pare("check", "in.pdf", status=1).stderr


def test_damage_is_reported_by_pare_alone(pare):
    write_pdf([stream(blob() + "f")])
    data = Path("in.pdf").read_bytes()
    Path("in.pdf").write_bytes(data.replace(b"startxref\n", b"startxref\n1"))
    assert "is damaged" in pare("simplify", "in.pdf", "-o", "out.pdf").stderr
    run("qpdf", "--check", "out.pdf")
    Path("in.pdf").write_bytes(data[:300])
    [message] = pare("simplify", "in.pdf", "-o", "out.pdf", status=3).stderr.splitlines()
    assert "in.pdf" in message and "is damaged" in message


def test_loops_meet_a_limit(pare):
    write_pdf([stream("/A Do"), stream("/A Do", FORM)], ["/Contents 3 0 R/Resources<</XObject<</A 4 0 R>>>>"])
    assert "page 1: a form draws itself" in pare("check", "in.pdf", status=3).stderr
    write_pdf([], ["/Kids[2 0 R]"])
    assert "page tree" in pare("check", "in.pdf", status=3).stderr


def write_doubling_forms(text):
    forms = [stream(text, f"{FORM}/Resources<</XObject<</A {number + 1} 0 R>>>>") for number in range(4, 44)]
    write_pdf([stream("/A Do"), *forms, stream(blob() + "f", FORM)],
              ["/Contents 3 0 R/Resources<</XObject<</A 4 0 R>>>>"])


def test_exponential_reuse_is_cut_short_or_meets_a_limit(pare):
    write_doubling_forms("/A Do 1 0 0 1 1 0 cm /A Do")
    assert pare.json("simplify", "in.pdf", "-o", "out.pdf")[0]["segments_after"] < 100
    write_doubling_forms("q Q " * 200 + "/A Do 1.01 0 0 1 0 0 cm /A Do 1 0 1 1 0 0 cm /A Do")
    assert "50 million steps" in pare("check", "in.pdf", status=3).stderr


def test_bombs_meet_a_limit(pare):
    packer = zlib.compressobj()
    first, more = (packer.compress(bytes(1 << 20)) + packer.flush(zlib.Z_FULL_FLUSH) for _ in range(2))
    bomb = zlib.compress(first + more * 4000)
    for entries in "", "/Type/ObjStm/N 1/First 4":
        write_pdf([stream(bomb, entries + "/Filter[/FlateDecode/FlateDecode]")], ["" if entries else "/Contents 3 0 R"])
        assert "256 MiB" in pare("check", "in.pdf", status=3).stderr
    write_pdf([deflated("q " * 3000000)])
    assert "2 million" in pare("check", "in.pdf", status=3).stderr


@pytest.mark.unsanitized
def test_a_large_image_is_not_held_a_third_time(pare):
    size = 48 << 20
    write_pdf([stream(blob() + "f"), stream(random.Random(1).randbytes(1 << 20) * 48)], catalog="/Extra 4 0 R")
    measure = "import resource as r, subprocess as s, sys; s.run(sys.argv[1:]); print(r.getrusage(-1).ru_maxrss)"
    peak = int(run(sys.executable, "-c", measure, PARE, "simplify", "in.pdf", "-o", "out.pdf")) * 1024
    assert size < Path("out.pdf").stat().st_size < Path("in.pdf").stat().st_size and peak < 2.7 * size


def test_check_has_the_limit_of_old_devices(pare):
    write_pdf([stream(blob() + "f"), stream("\n" + blob(1600) + "f")], ["/Contents 3 0 R", "/Contents 4 0 R"])
    done = pare("check", "in.pdf", status=1)
    assert "page 2 at line 2" in done.stdout.decode() + done.stderr
    pare("check", "in.pdf", "--max-points", "1700")


def test_flatten_leaves_only_lines(pare):
    write_pdf([stream("10 10 m 10 190 190 190 190 10 c 100 90 50 5 v f")])
    pare("flatten", "in.pdf", "-o", "out.pdf")
    assert {word for word in page_content("out.pdf").split() if word.isalpha()} == {"m", "l", "f"}
    assert_within_tolerance()


def test_conversion_to_svg_shows_the_page_as_poppler_does(pare):
    write_pdf([stream(f"0 0 200 150 re W n {blob()}40 40 9 9 re f* 5 w 120 20 m 180 90 l 120 90 l S")],
              ["/Contents 3 0 R/Rotate 90/MediaBox[-20 0 200 150]"])
    assert "only outlines" in pare("simplify", "in.pdf", "-o", "out.svg").stderr
    assert (abs(rendered("out.svg", width=300)[:440] - picture("in.pdf")) > 128).mean() < 0.001


def write_hybrid(version, catalog="", start_error=0):
    """Writes an in.pdf whose title lies in an object stream that only /XRefStm lists."""
    table = stream(bytes([2, 4, 0]), "/Type/XRef/Size 8/W[1 1 1]/Index[6 1]")
    write_pdf([stream(blob() + "f"), deflated("6 0 <</Title(Packed)>>", "/Type/ObjStm/N 1/First 4"), table, "null"],
              catalog=catalog, version=version)
    data = Path("in.pdf").read_bytes()
    start, placeholder = data.index(b"\nxref") + 1, b"6 0 obj\nnull\nendobj"
    data = data.replace(b"%010d 00000 n" % data.index(placeholder), b"0000000000 00000 f")
    data = data.replace(placeholder, b" " * len(placeholder))
    data = data.replace(b"/Root", b"/Info 6 0 R/XRefStm %d/Root" % data.index(b"5 0 obj"))
    Path("in.pdf").write_bytes(data.replace(b"startxref\n%d" % start, b"startxref\n%d" % (start + start_error)))


@pytest.mark.parametrize("version, catalog, packs", [("1.4", "", False), ("1.4", "/Version/1.6", True),
                                                     ("1.5", "", True)])
def test_a_hybrid_file_stays_valid_for_its_version(pare, version, catalog, packs):
    write_hybrid(version, catalog)
    simplify(pare)
    assert (b": compressed" in run("qpdf", "--show-xref", "out.pdf")) == packs
    assert Path("out.pdf").read_bytes().startswith(b"%PDF-" + version.encode())
    assert b"Packed" in run("pdfinfo", "out.pdf")


def test_the_second_id_follows_the_content(pare):
    write_pdf([stream(blob() + "f")])
    ids = []
    for tolerance in 0.03, 0.3, 0.03:
        simplify(pare, "-t", tolerance)
        ids.append(re.search(rb"/ID \[ (\S+) (.+?) \]", run("qpdf", "--show-object=trailer", "out.pdf")).groups())
    assert {first for first, _ in ids} == {b"<01ab>"} and b"<02cd>" != ids[0][1] == ids[2][1] != ids[1][1]


def test_a_number_sign_in_a_name_keeps_its_escape(pare):
    ink = "[/Separation/Ink#2341#20#231/DeviceGray<</FunctionType 2/Domain[0 1]/C0[1]/C1[0]/N 1>>]"
    write_pdf([stream("/C#231 cs 1 scn /F#2342 Do"), stream(blob() + "f", FORM + "/Name/F#2342")],
              [f"/Contents 3 0 R/Resources<</ColorSpace<</C#231{ink}>>/XObject<</F#2342 4 0 R>>>>"])
    assert simplify(pare)["segments_after"] < 100
    assert abs(picture("in.pdf") - picture("out.pdf")).max() < 100
    shown = [run("mutool", "show", name, "pages/1/Resources/ColorSpace") for name in ("in.pdf", "out.pdf")]
    assert all(b"/Ink#2341#20#231" in text for text in shown)


@pytest.mark.parametrize("fault", ["table", "number"])
def test_a_repair_loses_no_object(pare, fault):
    if fault == "table":
        write_hybrid("1.5", start_error=2)
    else:
        write_pdf([stream(blob() + "f"), "<</Title(Packed)/Serial 99999999999999999999>>"])
        Path("in.pdf").write_bytes(Path("in.pdf").read_bytes().replace(b"/Root", b"/Info 4 0 R/Root"))
    assert b"Packed" in run("mutool", "show", "in.pdf", "trailer/Info")
    done = subprocess.run([PARE, "simplify", "in.pdf", "-o", "out.pdf"], capture_output=True)
    if done.returncode:  # it depends on the version of libqpdf
        assert done.returncode == 3 and b"would be lost" in done.stderr and not Path("out.pdf").exists()
    else:
        assert b"Packed" in run("mutool", "show", "out.pdf", "trailer/Info")
