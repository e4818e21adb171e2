"""Type 1 fonts written and read by fontTools."""
from pathlib import Path

from fontTools import t1Lib
from fontTools.misc import eexec
from fontTools.misc.psCharStrings import T1CharString
from geometry import FONTS, CubicPen

CHANCERY_TYPE1 = FONTS / "type1/urw-base35/Z003-MediumItalic.t1"
EEXEC_KEY, CHARSTRING_KEY = 55665, 4330
SQUARE = [20, 500, "hsbw", 0, 40, "hstem", 0, "hmoveto", *[10, "hlineto"] * 30, 40, "vlineto", -300, "hlineto",
          "closepath", "endchar"]
SUBROUTINES = [[3, 0, "callothersubr", "pop", "pop", "setcurrentpoint"], [0, 1, "callothersubr"],
               [0, 2, "callothersubr"], [], [1, 3, "callothersubr", "pop", "callsubr"], [0, 300, "vstem"]]
FLEX = [1, "callsubr", *(word for step in ((60, 0), (-40, 0), (20, 1), (20, 0), (20, 0), (20, -1), (20, 0))
                         for word in (*step, "rmoveto", 2, "callsubr")), 50, 240, 0, 0, "callsubr"]
REPLACE_HINTS = [5, 4, "callsubr"]
HINTED = [20, 500, "hsbw", 0, 90, "hstem", 0, "hmoveto", *[10, "hlineto"] * 10, *FLEX, *[10, "hlineto"] * 8,
          *[10, "vlineto"] * 4, *REPLACE_HINTS, *[10, "vlineto"] * 5, -300, "hlineto", "closepath", "endchar"]


def write_font(path, glyphs, lead=4, reader="RD", extra="", matrix="0.001 0 0 0.001 0 0",
               subroutines=SUBROUTINES, encoding=None):
    """`glyphs` is a dict of programs by name, or a list of such pairs."""
    def entry(key, program, ending):
        code = T1CharString(program=list(program))
        code.compile()
        cipher = eexec.encrypt(bytes(lead) + code.bytecode, CHARSTRING_KEY)[0]
        return f"{key} {len(cipher)} {reader} ".encode() + cipher + f" {ending}\n".encode()

    private = (f"dup /Private 9 dict dup begin\n/{reader} {{string currentfile exch readstring pop}} executeonly def\n"
               "/ND {noaccess def} executeonly def\n/NP {noaccess put} executeonly def\n"
               f"/lenIV {lead} def\n/BlueValues [] def\n/UniqueID 4000001 def\n"
               f"/Subrs {len(subroutines)} array\n").encode()
    private += b"".join(entry(f"dup {i}", [*program, "return"], "NP") for i, program in enumerate(subroutines))
    private += b"ND\n2 index /CharStrings 300 dict dup begin\n"
    pairs = glyphs.items() if isinstance(glyphs, dict) else glyphs
    for name, program in [*pairs, (".notdef", [0, 500, "hsbw", "endchar"])]:
        private += entry("/" + name, program, "ND")
    private += b"end end readonly put noaccess put dup /FontName get exch definefont pop mark currentfile closefile\n"
    codes = "".join(f"dup {code} /{name} put\n" for code, name in (encoding or {}).items())
    codes = f"256 array\n0 1 255 {{1 index exch /.notdef put}} for\n{codes}" if codes else "StandardEncoding"
    clear = (f"%!PS-AdobeFont-1.0: Test\n12 dict begin\n/FontName /Test def\n/FontType 1 def\n/PaintType 0 def\n{extra}"
             f"/FontMatrix [{matrix}] def\n/FontBBox {{0 0 500 500}} def\n/UniqueID 4000001 def\n"
             f"/Encoding {codes} def\ncurrentdict end\ncurrentfile eexec\n")
    trailer = (b"0" * 64 + b"\n") * 8 + b"cleartomark\n"
    Path(path).write_bytes(clear.encode() + eexec.encrypt(bytes(4) + private, EEXEC_KEY)[0] + trailer)


def load(path):
    font = t1Lib.T1Font(str(path), kind="PFB" if str(path).endswith("pfb") else "OTHER")
    font.parse()
    return font


def outline(glyphs, name):
    pen = CubicPen(glyphs)
    glyphs[name].draw(pen)
    return pen.contours


def program_of(path, name):
    glyph = load(path).getGlyphSet()[name]
    glyph.decompile()
    return glyph.program
