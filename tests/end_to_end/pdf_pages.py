"""Pages of PDF content for the tests of the preflight and of cut lines, and three renderers to judge them."""
import io
import math
import random
import subprocess

import numpy as np
from conftest import PARE, ROOT
from PIL import Image
from test_pdf import run, stream, write_pdf

TINT = "/DeviceCMYK<</FunctionType 2/Domain[0 1]/C0[0 0 0 0]/C1[0 1 0 0]/N 1>>"
RESOURCES = (f"/Resources<</ColorSpace<</Cut[/Separation/CutContour{TINT}]/Fold[/Separation/Fold#20line{TINT}]>>"
             "/ExtGState<</Half<</ca .5/CA .5>>/Multiply<</BM/Multiply>>/Over<</OP true/OPM 1>>"
             "/Dashed<</D[[9 4 2]3]>>>>"
             "/Properties<</Die 3 0 R/Art 4 0 R>>/XObject<</Form 5 0 R>>>>")
CUT = "/Cut CS 1 SCN "


def write_pages(*contents, form="", off=""):
    """Writes in.pdf, with the spot colours, states, layers and form that RESOURCES names."""
    objects = ["<</Type/OCG/Name(Die)>>", "<</Type/OCG/Name<feff004100720074002000e9>>>",
               stream(form, "/Type/XObject/Subtype/Form/BBox[0 0 200 200]/Resources<<>>"), *map(stream, contents)]
    write_pdf(objects, [f"/Contents {6 + i} 0 R{RESOURCES}" for i in range(len(contents))], version="1.6",
              catalog=f"/OCProperties<</OCGs[3 0 R 4 0 R]/D<</OFF[{off}]>>>>")


def polyline(points):
    return "".join(f"{x:.3f} {y:.3f} {'l' if i else 'm'}\n" for i, (x, y) in enumerate(points))


def ring(x, y, radius, count, noise=0.0, turns=1, seed=1):
    """With negative turns it runs clockwise."""
    rough = random.Random(seed)
    places = ((2 * math.pi * turns * i / count, radius + rough.uniform(-noise, noise)) for i in range(count))
    return [(x + r * math.cos(t), y + r * math.sin(t)) for t, r in places]


def circle(x, y, r):
    k = 0.5523 * r
    numbers = [x + r, y, x + r, y + k, x + k, y + r, x, y + r, x - k, y + r, x - r, y + k, x - r, y,
               x - r, y - k, x - k, y - r, x, y - r, x + k, y - r, x + r, y - k, x + r, y]
    return ("{:.3f} {:.3f} m " + ("{:.3f} " * 6 + "c ") * 4 + "h\n").format(*numbers)


def renderings(path, dpi=216):
    commands = {"Ghostscript": ["gs", "-q", "-sDEVICE=pgmraw", f"-r{dpi}", "-o", "-", path],
                "MuPDF": ["mutool", "draw", "-q", "-F", "pgm", "-r", str(dpi), "-o", "-", path],
                "Poppler": ["pdftoppm", "-gray", "-r", str(dpi), "-singlefile", path]}
    return {name: np.asarray(Image.open(io.BytesIO(run(*command))), int) for name, command in commands.items()}


def strays(before, after):
    """The pixels that are far lighter or darker than the same pixel and its eight neighbours were."""
    padded = np.pad(before, 1, "edge")
    near = np.stack([padded[y:y + before.shape[0], x:x + before.shape[1]] for y in range(3) for x in range(3)])
    return int(((after < near.min(0) - 40) | (after > near.max(0) + 40)).sum())


def assert_renders_alike(allowed=0):
    before, after = renderings("in.pdf"), renderings("out.pdf")
    for name in before:
        assert before[name].min() < 200, name
        assert strays(before[name], after[name]) + strays(after[name], before[name]) <= allowed, name


def run_recipes(words):
    """Runs the blocks of commands in docs/recipes.md that have these words."""
    blocks = (ROOT / "docs/recipes.md").read_text().split("\n\n")
    return [subprocess.run(["sh", "-c", f'pare() {{ "{PARE}" "$@"; }}\n{block}'], capture_output=True)
            for block in blocks if block.startswith("    ") and words in block]
