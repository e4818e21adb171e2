"""PostScript and EPS through the command, judged by Ghostscript."""
import base64
import io
import math
import re
import struct
import subprocess
import sys
import zlib
from pathlib import Path

import numpy as np
import pytest
from conftest import PARE, ROOT
from fontTools.misc import eexec
from fontTools.svgLib.path import parse_path
from geometry import CubicPen, distance, rendered, write_svg
from PIL import Image

TOLERANCE = 0.03
HEAD = b"%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 0 0 100 100\n"

# Prints each painted path in points, from a device that is fine enough not to round them.
DUMP = """/dump { gsave initmatrix (\\n@) print 1 dict begin /n { ( ) print =only } def
  { (M) print exch n n } { (L) print exch n n } { (C) print 6 array astore { n } forall } { (Z) print } pathforall
  (\\n) print end grestore } bind def
[/fill /eofill /stroke] { [/dump load /exec load systemdict 4 index get] cvx def } forall"""


def run(*arguments):
    done = subprocess.run(list(map(str, arguments)), check=True, capture_output=True)
    return done.stdout


def gs(*arguments):
    return run("gs", "-q", "-dSAFER", "-dBATCH", "-dNOPAUSE", *arguments)


def painted(path):
    """Also checks that Ghostscript has nothing to say."""
    output = gs("-dNODISPLAY", "-r3600", "-c", DUMP, "-f", path).decode()
    assert not re.sub(r"@.*", "", output).strip()
    shapes = []
    for data in re.findall(r"^@(.*[LC].*)$", output, re.M):
        shapes.append(CubicPen())
        parse_path(data, shapes[-1])
    return [list(filter(None, pen.contours)) for pen in shapes]


def picture(path, dpi=150):
    png = gs("-sDEVICE=pnggray", f"-r{dpi}", "-dEPSCrop", "-dGraphicsAlphaBits=4", "-o", "-", path)
    return np.asarray(Image.open(io.BytesIO(png)), int)


def segments(shapes):
    return sum(len(contour) for shape in shapes for contour in shape)


def edit(pare, source, command="simplify"):
    """Gives the report and the shapes before and after, which must be within the tolerance."""
    if isinstance(source, bytes):
        Path("in.eps").write_bytes(source)
        source = "in.eps"
    [report] = pare.json(command, source, "-o", "out.eps")
    before, after = painted(source), painted("out.eps")
    assert len(before) == len(after)
    assert max(distance(a, b, TOLERANCE / 30) for a, b in zip(before, after)) < 1.07 * TOLERANCE
    return report, before, after


def blob_points(count=150):
    turns = (2 * math.pi * i / count for i in range(count))
    return [(50 + (30 + math.sin(3 * t)) * math.cos(t), 50 + 30 * math.sin(t)) for t in turns]


def blob(move="moveto", line="lineto", close="closepath"):
    lines = "".join(f"{x:.4f} {y:.4f} {line if i else move}\n" for i, (x, y) in enumerate(blob_points()))
    return f"{lines}{close}\n".encode()


def test_room_is_left_for_the_rounding_of_a_device(pare):
    bends = [f"10 {9 * i + 9} moveto 0.5 {bend} rlineto 0.5 -{bend} rlineto 9 0 rlineto 0 5 rlineto closepath fill\n"
             for i, bend in enumerate([0.02, 0.0295])]
    _, before, after = edit(pare, HEAD + "".join(bends).encode())
    assert segments(after[:1]) < segments(before[:1])
    assert distance(before[1], after[1], 1e-5) < TOLERANCE - 0.001


def jpeg():
    data = io.BytesIO()
    Image.fromarray(np.random.RandomState(1).randint(0, 256, (16, 16), np.uint8)).save(data, "JPEG")
    return data.getvalue()


@pytest.fixture(scope="module")
def job(tmp_path_factory):
    """One drawing with text, an image and a clip, as SVG and as PDF."""
    folder = tmp_path_factory.mktemp("job")
    points = " ".join(f"{x:.3f},{y:.3f}" for x, y in blob_points())
    write_svg(folder / "job.svg",
              '<text x="5" y="12" font-size="9" font-family="DejaVu Serif">Ab</text>'
              '<text x="45" y="12" font-size="9" font-family="Nimbus Roman">Cd</text>'
              f'<image width="9" height="9" y="90" href="data:image/jpeg;base64,{base64.b64encode(jpeg()).decode()}"/>'
              f'<polygon points="{points}" fill="red" stroke="blue" stroke-linejoin="round"/>')
    run("rsvg-convert", "-f", "pdf", "-o", folder / "job.pdf", folder / "job.svg")
    return folder


@pytest.mark.parametrize("producer", [
    "rsvg-convert -f eps -o in.eps {}/job.svg",
    "pdftocairo -eps {}/job.pdf in.eps",
    "pdftops -level1 -eps {}/job.pdf in.eps",
    "pdftops -level3 -binary -eps {}/job.pdf in.eps",
    "gs -q -sDEVICE=eps2write -o in.eps {}/job.pdf",
    "gs -q -sDEVICE=ps2write -o in.eps {}/job.pdf"])
def test_what_real_programs_write(pare, job, producer):
    run(*producer.format(job).split())
    report, before, after = edit(pare, "in.eps")
    assert report["notes"] == report["skipped"] == []
    assert segments(after[-2:]) < segments(before[-2:]) / 5
    assert after[-1] == after[-2], "the fill and the stroke"
    assert abs(picture("in.eps") - picture("out.eps")).max() < 128
    pare("compare", "in.eps", "out.eps")


def trace(*options):
    Image.fromarray(np.fromfunction(lambda y, x: np.sin(x / 9) * np.cos(y / 7) > 0.3, (60, 80))).save("scan.pbm")
    run("potrace", *options, "-r", "600", "scan.pbm", "-o", "in.eps")


def test_the_long_form_of_potrace_is_simplified(pare):
    trace("-q", "-c", "-n")
    _, before, after = edit(pare, "in.eps")
    assert segments(after) < 0.8 * segments(before)


def test_a_compressed_body_is_checked_and_converted(pare):
    trace()
    [report] = pare.json("simplify", "in.eps", "-o", "out.eps")
    assert report["shapes"] == len(painted("in.eps"))
    pare("check", "in.eps", "--max-points", 5, status=1)
    pare("simplify", "in.eps", "-o", "out.svg", "-t", 0.001)
    expected = picture("in.eps", 1800)
    assert abs(rendered("out.svg", expected.shape[1])[:len(expected), :, 0] - expected).mean() < 8


def test_a_compressed_ghostscript_page_is_read(pare, job):
    gs("-sDEVICE=ps2write", "-dCompressPages=true", "-dCompressEntireFile=true", "-o", "in.ps", job / "job.pdf")
    [report] = pare.json("simplify", "in.ps", "-o", "out.ps")
    assert report["notes"] == [] and report["segments_after"] >= 300 and report["skipped"]


def test_a_ghostscript_figure_inside_a_job(pare, job):
    gs("-sDEVICE=eps2write", "-o", "figure.eps", job / "job.pdf")
    report, _, after = edit(pare, HEAD + blob() + b"fill save 2 2 scale /showpage {} def\n%%BeginDocument: figure\n"
                            + Path("figure.eps").read_bytes() + b"%%EndDocument\nrestore\n" + blob() + b"stroke")
    assert report["notes"] == [] and segments(after[:1] + after[-1:]) < 60


ILLUSTRATOR = b"""/Art 30 dict def Art begin
/pl { transform 0.25 sub round 0.25 add exch 0.25 sub round 0.25 add exch itransform } bind def
/setstrokeadjust where {
  pop true setstrokeadjust /c { curveto } def /v { currentpoint 6 2 roll curveto } def /y { 2 copy curveto } def
  /l { lineto } def /m { moveto } def
} { /c { pl curveto } def /l { pl lineto } def /m { pl moveto } def } ifelse
/C /c load def /V /v load def /Y /y load def /L /l load def
/F { fill } def /f { closepath F } def
currentdict { dup xcheck { bind } if pop pop } forall
"""


def test_an_illustrator_prolog(pare):
    report, before, after = edit(pare, HEAD + ILLUSTRATOR + blob("m", "L", "f") + b"0 0 m 2 0 4 0 v 6 0 8 0 Y\n"
                                 b"9 0 10 0 12 0 c 12 9 l F end\n%%EOF\n%AI9_PrivateDataBegin\n%AI9_PrivateDataEnd\n")
    assert segments(after[:1]) < 30 and segments(after[1:]) == 2
    assert "own copy" in report["notes"][0]


def test_a_procedure_holds_at_its_largest_use(pare):
    circle = "".join(f"{math.cos(i / 50):.6f} {math.sin(i / 50):.6f} lineto\n" for i in range(1, 300))
    _, before, after = edit(pare, HEAD + f"/p {{ 1 0 moveto {circle} fill }} def p 90 90 scale p".encode())
    assert segments(after) < segments(before) / 5


def test_arcs_are_kept_by_simplify_and_flattened_by_flatten(pare):
    source = HEAD + (b"50 50 30 10 200 arc 40 40 9 400 0 arcn closepath fill "
                     b"0 0 moveto 50 0 50 50 20 arct 50 90 0 90 9 arct 5 5 9 0 20 9 rcurveto fill")
    report, before, after = edit(pare, source)
    assert before == after and report["skipped"] == []
    edit(pare, source, "flatten")
    assert not re.search(rb"arc|curve", Path("out.eps").read_bytes())
    pare("compare", "in.eps", "out.eps")


DECOY = b"0 0 moveto 1 0 lineto 2 0 lineto 3 0 lineto fill ( { ~> \r\n\x80".ljust(256, b"\xff")
SAMPLES = b"16 16 8 [16 0 0 16 0 0] "
GREY = b"/ImageType 1 /Width 16 /Height 16 /BitsPerComponent 8 /Decode [0 1] /ImageMatrix [16 0 0 16 0 0] "
SECRET = eexec.encrypt(b"XXXXuserdict /unlocked { } put mark currentfile closefile\n", 55665)[0]
TRAILER = b"\n" + (b"0" * 64 + b"\n") * 8 + b"cleartomark unlocked"


def lzw(data):
    tiff = io.BytesIO()
    Image.frombytes("L", (len(data), 1), data).save(tiff, "TIFF", compression="tiff_lzw")
    tags = Image.open(tiff).tag_v2
    return tiff.getvalue()[tags[273][0]:][:tags[279][0]]


DATA = {
    "raw": SAMPLES + b"currentfile image\r\n" + DECOY,
    "procedure": SAMPLES + b"{ currentfile 16 string readstring pop } image\n" + DECOY,
    "planes": SAMPLES + b"{ currentfile 8 string readhexstring pop } dup dup true 3 colorimage\n" + b"a0" * 768,
    "mask": b"9 128 true [9 0 0 128 0 0] currentfile imagemask\n" + DECOY,
    "woven": b"<< /ImageType 3 /InterleaveType 1 /MaskDict << " + GREY + b">> /DataDict << " + GREY
             + b"/DataSource currentfile >> >> image\n" + DECOY * 2,
    "hex": SAMPLES + b"currentfile /ASCIIHexDecode filter image\n" + DECOY.hex().encode() + b">",
    "flate": SAMPLES + b"currentfile /FlateDecode filter image\n" + zlib.compress(DECOY, 0),
    "runs": SAMPLES + b"currentfile /RunLengthDecode filter image\n\x7f" + DECOY[:128] + b"\x81\x00\x80",
    "lzw": b"4000 1 8 matrix currentfile /LZWDecode filter image\n" + lzw(np.random.RandomState(1).bytes(4000)),
    "jpeg": SAMPLES + b"currentfile /DCTDecode filter dup 6 1 roll image flushfile\n" + jpeg(),
    "reusable": b"currentfile /ASCII85Decode filter /ReusableStreamDecode filter\n" + base64.a85encode(DECOY)
                + b"~> 2 { dup 0 setfileposition " + SAMPLES + b"4 index image } repeat pop",
    "eexec": b"currentfile eexec\n" + SECRET + TRAILER,
    "hex eexec": b"currentfile eexec\n" + SECRET.hex().encode() + TRAILER,
    "long line": b"{ currentfile 4 string readline } stopped pop pop pop\n     ",
    "strings": rb"(0 0 moveto \) (1 0 lineto) 2 0 lineto fill) <28> <~%(~> pop pop pop",
}


@pytest.mark.parametrize("kind", DATA)
def test_data_is_copied_and_the_job_goes_on_after_it(pare, kind):
    report, before, after = edit(pare, HEAD + DATA[kind] + b"\n" + blob() + b"fill")
    assert report["notes"] == [] and segments(after) < 30
    assert Path("out.eps").read_bytes().startswith(HEAD + DATA[kind])


EXPRESSIONS = r"""
7 2 idiv -7 2 mod 1 3 div 2 10 exp 2 .5 exp 1000 log 10 ln 2 sqrt 30 sin 400 cos -1 -1 atan -2.5 round -2.5 truncate
8#17 16#7FFF 1e2 -.5 5 3 and 5 3 xor 5 not 1 4 bitshift 64 -2 bitshift (12.7) cvi 2147483647 1 add
1 2 3 4 5 5 -2 roll 2 index 3 copy mark 1 2 counttomark 4 1 roll cleartomark
(a\n\051\
b) { } forall <4 86> { } forall <~87cUR~> { } forall 12.5 9 string cvs length 255 16 9 string cvrs { } forall
(a b c) ( ) search pop length 3 1 roll length exch length (12 x) token pop exch length
1 3 9 { } for 1 -.25 0 { } for 3 { 7 } repeat 0 { 1 add dup 4 eq { exit } if } loop
[ 1 2 eq (a) /a eq (ab) (b) lt 1 1.0 eq /x where null null eq 3 type /integertype eq ] { { 1 } { 0 } ifelse } forall
/v 1 def /a [ 1 2 ] def save /v 2 def a 0 9 put /w 3 def restore v a 0 get /w where { 1 } { 0 } ifelse
<< /k 1 (j) 2 3 4 >> dup /j get exch dup 3 undef length [ 1 2 3 4 ] 1 2 getinterval aload pop
{ 1 0 div } stopped { 5 } if { nonsense } stopped { 6 } if { /No /ProcSet findresource } stopped { pop pop 7 } if
/add { 9 } bind def 1 1 { //sub } exec currentdict /add undef /setgray { pop 3 setgray 8 } bind def 0 setgray
2 3 matrix scale 30 matrix rotate matrix concatmatrix matrix invertmatrix aload 1 2 3 -1 roll transform
newpath 10 10 moveto 2 2 scale 5 5 rlineto currentpoint 40 10 40 40 5 arcto pathbbox
(616263>) /ASCIIHexDecode filter dup read pop exch 9 string readstring pop length
currentdict /setgray undef currentgray 1 0 0 0 setcmykcolor currentgray 1 ne { 1 } if currentcmykcolor
.25 setgray currentrgbcolor currentcmykcolor
true setglobal save /A 0 dict /ProcSet defineresource pop restore false setglobal /A /ProcSet findresource length
save /B 0 dict /ProcSet defineresource pop /B /ProcSet findresource length exch restore
/B /ProcSet resourcestatus { 1 } if
currentsystemparams /MaxPatternCache known { 1 } if
0 0 moveto /Courier 9 selectfont { } (abc) kshow { pop pop } (ab) cshow
0 0 1 1 rectfill [ 0 0 1 1 2 2 1 1 ] rectstroke 0 0 1 1 matrix rectstroke { 0 0 9 9 setbbox 0 0 moveto } ustroke 1
"""


def test_the_language_agrees_with_ghostscript(pare):
    program = HEAD.decode()
    lines = re.split(r"(?<!\\)\n", EXPRESSIONS.strip())
    Path("ask.ps").write_text("".join(f"[ {line} ] ==\n" for line in lines))
    results = gs("-dNODISPLAY", "-r3600", "ask.ps").decode().splitlines()
    assert len(results) == len(lines)
    for line, result in zip(lines, results):
        program += (f"[ {line} ] {result} 2 copy length exch length ne {{ wrong-count }} if 0 1 2 index length 1 sub "
                    "{ 2 copy get 3 index 2 index get sub abs .001 gt { wrong-value } if pop } for pop pop\n")
    Path("in.eps").write_text(program)
    assert pare.json("check", "in.eps")[0]["notes"] == []


def test_a_dos_preview_is_kept_and_its_offset_moves(pare):
    program, preview = HEAD + blob() + b"fill\n", b"II*\0 a preview"
    header = struct.pack("<4s6IH", b"\xc5\xd0\xd3\xc6", 30, len(program), 0, 0, 30 + len(program), len(preview), 1)
    edit(pare, header + program + preview)
    data = Path("out.eps").read_bytes()
    _, start, length, _, _, tiff, tiff_length, checksum = struct.unpack("<4s6IH", data[:30])
    assert length < len(program) and data[start:start + length].endswith(b"fill\n")
    assert data[tiff:] == preview and tiff_length == len(preview) and checksum == 0xffff
    Path("cut.eps").write_bytes(data[:100])
    assert "DOS EPS header" in pare("check", "cut.eps", status=3).stderr


def test_check_counts_against_the_limit_of_old_devices(pare):
    lines = "".join(f"{i} {i % 2} lineto\n" for i in range(1, 1501))
    Path("in.eps").write_bytes(HEAD + f"0 0 moveto\n{lines}stroke".encode())
    [report] = pare.json("check", "in.eps", status=1)
    assert [(path["page"], path["line"], path["points"]) for path in report["paths"]] == [(1, 3, 1501)]


def test_conversion_to_svg_draws_every_use(pare):
    Path("in.eps").write_bytes(HEAD + b"/p { 0 0 moveto 20 0 lineto 0 30 lineto fill } def p 50 50 translate p "
                               b"0 0 40 40 rectclip 4 setlinewidth 20 20 9 0 270 arc stroke showpage")
    assert "only outlines" in pare("simplify", "in.eps", "-o", "out.svg").stderr
    assert abs(rendered("out.svg", 400)[:, :, 0] - picture("in.eps", 288)).mean() < 1


def test_conversion_from_svg_and_pdf(pare):
    write_svg("in.svg", '<path d="M9 9h30v30H9zM15 15h9v9h-9z" fill-rule="evenodd"/><circle cx="70" cy="30" r="15"/>'
              '<path d="M9 60q30 60 60 0a9 9 0 0 1 20 9" fill="none" stroke="#000" stroke-width="5" '
              'marker-mid="url(#m)"/>')
    run("rsvg-convert", "-f", "pdf", "-o", "in.pdf", "in.svg")
    for source in "in.svg", "in.pdf":
        pare("simplify", source, "-o", "out.eps")
        assert abs(rendered("in.svg", 400)[:, :, 0] - picture("out.eps", 384)).mean() < 1


def test_conversion_from_fonts_and_splines(pare):
    Path("curve.json").write_text('{"shape": {"type": "curve", "count": 1, "data": [{"degree": 2, "knotvector": '
                                  '[0, 0, 0, 1, 1, 1], "control_points": {"points": [[0, 0], [1, 2], [2, 0]]}}]}}')
    for source in "curve.json", min((ROOT / "fonts").glob("*.ttf")):
        pare("simplify", source, "-o", "out.eps")
        pare("simplify", source, "-o", "out.svg")
        assert len(painted("out.eps")) == Path("out.svg").read_text().count("<path")
        assert picture("out.eps").min() < 100


@pytest.mark.unsanitized
@pytest.mark.parametrize("program, limit", [
    (b"{ } loop", "50 million operations"),
    (b"/a 0 def { /a [ a 9999 string ] def } loop", "256 MiB"),
    (b"0 0 moveto { 1 1 rmoveto } loop", "2 million segments"),
    (b"currentfile /FlateDecode filter /FlateDecode filter cvx exec\n", "128 MiB")])
def test_a_runaway_program_meets_a_limit(pare, program, limit):
    bomb = zlib.compress(zlib.compress(bytes(140 << 20), 1)) if b"Flate" in program else b""
    Path("in.eps").write_bytes(HEAD + program + bomb)
    message = pare("simplify", "in.eps", "-o", "out.eps", status=3).stderr
    assert "line 3" in message and f"limit of {limit}" in message
    assert not Path("out.eps").exists()


@pytest.mark.unsanitized
def test_memory_stays_in_proportion(pare):
    image = SAMPLES.replace(b"16", b"1000") + b"currentfile /ASCIIHexDecode filter image\n" + b"7f" * 10 ** 6 + b">\n"
    garbage = b"1000000 string pop\n" * 400
    Path("in.eps").write_bytes(HEAD + garbage + (image + blob() + b"fill\n") * 15)
    script = ("import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True); "
              "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)")
    kibibytes = int(run(sys.executable, "-c", script, PARE, "simplify", "in.eps", "-o", "out.eps"))
    assert kibibytes * 1024 < 3 * Path("in.eps").stat().st_size
    assert Path("out.eps").stat().st_size < Path("in.eps").stat().st_size
