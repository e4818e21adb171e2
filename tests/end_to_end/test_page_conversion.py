"""A converted print file shows what its page shows in Poppler, MuPDF or Ghostscript."""
import io
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import test_postscript as postscript
from geometry import rendered
from test_pdf import FORM, picture, run, stream, write_pdf

DROP = "5 5 m 45 5 l 45 30 30 45 5 45 c h "
SHADING = ("<</ShadingType 2/ColorSpace/DeviceGray/Coords[0 0 200 0]"
           "/Function<</FunctionType 2/Domain[0 1]/C0[0]/C1[0.1]/N 1>>>>")
TILE = "/PatternType 1/PaintType 1/TilingType 1/Resources<<>>/BBox[0 0 30 30]"


def at(x, y, content):
    return f"q 1 0 0 1 {x} {y} cm {content} Q\n"


def assert_alike(ours, theirs):
    """Renderers differ by a pixel along edges, but by no patch of three pixels square."""
    assert theirs.min() < 50
    differs = abs(ours - theirs) > 128
    assert not np.lib.stride_tricks.sliding_window_view(differs, (3, 3)).all(axis=(2, 3)).any()


def mupdf_picture(path):
    return np.asarray(Image.open(io.BytesIO(run("mutool", "draw", "-r144", "-Fpng", "-o-", path))), int)


def assert_shows_page(pare, judge=picture):
    theirs = judge("in.pdf")[:, :, 0]
    pare("flatten", "in.pdf", "-o", "out.svg")
    assert_alike(rendered("out.svg", 400)[:, :, 0], theirs)
    pare("simplify", "in.pdf", "-o", "out.eps")
    assert_alike(postscript.picture("out.eps", 144), theirs)


def test_every_copy_of_a_form_is_drawn_and_no_idle_clip(pare):
    copies = "".join(at(x, y, "/A Do") for x in (0, 65, 130) for y in (0, 100))
    write_pdf([stream("0 0 200 200 re W n " + copies + "0.8 0.6 -0.6 0.8 100 45 cm /A Do"),
               stream(DROP + "f", "/Subtype/Form/BBox[5 5 45 45]")],
              ["/Contents 3 0 R/Resources<</XObject<</A 4 0 R>>>>"])
    assert_shows_page(pare)
    assert Path("out.svg").read_text().count("<path") == 7 and "clip" not in Path("out.svg").read_text()


@pytest.mark.parametrize("content", [
    "0 0 120 200 re f 1 g /Fill Do 0 g 1 0 0 1 130 0 cm /Fill Do 1 0 0 1 -90 90 cm 1 g /Fill Do 0 g 9 9 12 12 re f",
    "2 w /Line Do 1 0 0 1 70 70 cm 12 w /Line Do",
    "/Twice Do 0 1 -1 0 200 60 cm /Twice Do",
    "3 0 0 3 0 0 cm /Cropped Do",
    f"q 4 0 0 4 0 0 cm {DROP}15 15 9 9 re W* n 0 0 30 50 re W n 0 0 50 40 re f Q 150 150 40 40 re f",
    "q /Clear gs 0 0 99 99 re B /Fill Do Q 120 120 50 50 re f",
    "/Pattern cs /Tiles scn 20 20 m 180 40 l 100 190 l f",
    "0 0 150 150 re W n /Pattern cs /Turned scn -9999 -9999 20000 20000 re f",
    "/Pattern cs /Tiles scn 4 0 0 4 0 0 cm /Fill Do 0 g 40 40 9 9 re f",
    "/Pattern cs /Nested scn 10 10 180 180 re f",
    f"q 2 0 0 2 0 0 cm {DROP}W n /Dark sh Q 99 99 80 80 re W n /Dark sh 0.00003 0 0 0.00003 k 120 120 30 30 re f",
], ids=["colour", "pen", "nested", "box", "clips", "clear", "tiles", "turned", "inherited", "tiles in tiles",
        "shading"])
def test_each_copy_is_painted_as_on_the_page(pare, content):
    resources = ("/Resources<</XObject<</Fill 4 0 R/Line 5 0 R/Twice 6 0 R/Cropped 7 0 R>>"
                 "/Pattern<</Tiles 8 0 R/Turned 9 0 R/Nested 10 0 R>>/ExtGState<</Clear<</ca 0/CA 0>>>>"
                 f"/Shading<</Dark{SHADING}>>>>")
    write_pdf([stream(content), stream(DROP + "f", FORM), stream(DROP + "S", "/Subtype/Form/BBox[-9 -9 99 99]"),
               stream("/Fill Do " + at(60, 0, "/Fill Do"), FORM + resources),
               stream(DROP + "f", "/Subtype/Form/BBox[0 20 30 60]"),
               stream(DROP + "f", TILE + "/XStep 40/YStep 35"),
               stream(DROP + "f", TILE + "/XStep 40/YStep 40/Matrix[0.8 0.6 -0.6 0.8 7 3]"),
               stream("/Pattern cs /Tiles scn 0 0 80 80 re f",
                      "/PatternType 1/PaintType 1/TilingType 1/BBox[0 0 80 80]/XStep 100/YStep 100" + resources)],
              ["/Contents 3 0 R" + resources])
    # Unlike MuPDF and Ghostscript, Poppler scales an inherited pattern with the form.
    assert_shows_page(pare, mupdf_picture if "scn" in content and "Do" in content else picture)


def test_a_form_that_pages_share_is_on_each_and_stays_inside_it(pare):
    write_pdf([stream(at(60, -20, "/A Do")), stream(DROP + "f", FORM)],
              ["/Contents 3 0 R/Resources<</XObject<</A 4 0 R>>>>"] * 2)
    pare("simplify", "in.pdf", "-o", "out.svg")
    assert_alike(rendered("out.svg", 400)[:, :, 0], np.vstack([picture("in.pdf")[:, :, 0]] * 2))


def test_a_shading_of_text_does_not_flood_the_page(pare):
    write_pdf([stream(f"0 0 199 199 re W n q BT /F 2 Tf 7 Tr 99 99 Td (.) Tj ET /Dark sh Q {DROP}f")],
              [f"/Contents 3 0 R/Resources<</Shading<</Dark{SHADING}>>"
               "/Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>"])
    assert_shows_page(pare)


def test_a_pattern_of_too_many_tiles_is_solid_with_a_note(pare):
    write_pdf([stream("/Pattern cs /P scn 0 0 200 200 re f"),
               stream(DROP + "f", TILE + "/XStep 30/YStep 30/Matrix[.001 0 0 .001 0 0]")],
              ["/Contents 3 0 R/Resources<</Pattern<</P 4 0 R>>>>"])
    assert "too many tiles" in pare("simplify", "in.pdf", "-o", "out.svg").stderr
    assert Path("out.svg").read_text().count("<path") == 1


@pytest.mark.parametrize("configuration", ["/OFF[5 0 R]", "/BaseState/OFF/ON[5 0 R]", "/OFF[4 0 R 5 0 R]", ""])
def test_layers_that_are_off_are_not_drawn(pare, configuration):
    both = "/OCGs[4 0 R 5 0 R]"
    memberships = [both, both + "/P/AllOn", both + "/P/AnyOff", both + "/P/AllOff", "/OCGs 5 0 R",
                   "/VE[/Not 5 0 R]", "/VE[/And 4 0 R[/Not 5 0 R]]", "/OCGs 4 0 R/VE[/Or 5 0 R[/Not 4 0 R]]"]
    names = "".join(f"/M{i} {9 + i} 0 R" for i in range(len(memberships)))
    marked = [f"/OC/{name} BDC {DROP}f EMC" for name in ["A", "B", *(f"M{i}" for i in range(len(memberships)))]]
    marked += [f"/OC/B BDC /Span BMC EMC /OC/A BDC EMC {DROP}f EMC", "/OC/B BDC /Plain Do EMC", "/InB Do", "/Plain Do"]
    write_pdf([stream("".join(at(i % 4 * 50, i // 4 * 50, content) for i, content in enumerate(marked))),
               "<</Type/OCG/Name(A)>>", "<</Type/OCG/Name(B)>>", stream(DROP + "f", FORM),
               stream(DROP + "f", FORM + "/OC 5 0 R"),
               "<</Type/Annot/Subtype/Stamp/F 4/Rect[150 150 350 350]/AP<</N 6 0 R>>/OC 5 0 R>>",
               *(f"<</Type/OCMD{entries}>>" for entries in memberships)],
              [f"/Contents 3 0 R/Annots[8 0 R]/Resources<</Properties<</A 4 0 R/B 5 0 R{names}>>"
               "/XObject<</Plain 6 0 R/InB 7 0 R>>>>"],
              f"/OCProperties<<{both}/D<<{configuration}>>>>", "1.6")
    assert_shows_page(pare)


def test_a_layer_that_asks_to_be_off_on_screen(pare):
    write_pdf([stream(f"/OC/A BDC {DROP}f EMC 99 99 50 50 re f"),
               "<</Type/OCG/Name(A)/Usage<</View<</ViewState/OFF>>>>>>"],
              ["/Contents 3 0 R/Resources<</Properties<</A 4 0 R>>>>"],
              "/OCProperties<</OCGs[4 0 R]/D<</AS[<</Event/View/Category[/View]/OCGs[4 0 R]>>]>>>>", "1.6")
    assert_shows_page(pare, mupdf_picture)


@pytest.mark.parametrize("rewritten", [False, True], ids=["", "eps2write"])
@pytest.mark.parametrize("program", [
    "3 { form execform 33 20 translate } repeat",
    "tiles matrix makepattern setpattern 10 10 moveto 90 20 lineto 50 95 lineto fill 0 setgray 0 80 15 15 rectfill",
    "tiles [.8 .6 -.6 .8 3 4] makepattern setpattern 0 0 40 90 rectfill 2 2 scale 30 0 20 40 rectfill",
    "gsave 4 4 scale drop clip newpath 0 0 15 30 rectfill initclip 20 20 5 5 rectfill grestore",
    "clipsave 0 0 30 30 rectclip 0 0 99 15 rectfill cliprestore 50 50 30 30 rectfill",
    "0 0 99 99 rectfill 1 setgray drop fill 0 0 0 0 setcmykcolor 50 50 translate drop fill",
    "4 4 scale drop gsave fill grestore 1 setgray 5 5 9 9 rectfill 0 setgray 9 0 translate drop stroke",
    f"gsave 2 2 scale drop clip {SHADING} shfill grestore 50 50 translate 2 2 scale drop clip clippath fill",
], ids=["forms", "tiles", "turned", "clip", "clipsave", "white", "order", "shading"])
def test_postscript_is_painted_as_on_the_page(pare, program, rewritten):
    Path("in.eps").write_bytes(postscript.HEAD + f"""
        /drop {{ 2 2 moveto 22 2 lineto 22 15 15 22 2 22 curveto closepath }} def
        /form << /FormType 1 /BBox [0 0 15 30] /Matrix matrix /PaintProc {{ pop drop fill }} >> def
        /tiles << /PatternType 1 /PaintType 1 /TilingType 1 /BBox [0 0 15 15] /XStep 20 /YStep 18
                  /PaintProc {{ pop 0 setgray drop fill }} >> def
        {program} showpage""".encode())
    source = "in.eps"
    if rewritten and "shfill" not in program:  # ps2write turns a shading into an image
        source = "gs.ps"
        postscript.gs("-sDEVICE=ps2write", "-dEPSCrop", "-o", source, "in.eps")
    pare("flatten", source, "-o", "out.svg")
    assert_alike(rendered("out.svg", 400)[:, :, 0], postscript.picture("in.eps", 288))
