"""An SVG that is converted shows in Ghostscript what it shows in librsvg."""
import io
import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageFilter

LEAF = '<path id="leaf" d="M0 0C20 0 30 10 30 30C10 30 0 20 0 0"/>'
BLOT = '<path d="M50 50h40v40H50z" {}/>'
RING = 'd="M10 10h70v70H10zM30 30h30v30H30z"'
PAGES = {
    "use": f'<defs>{LEAF}<g id="row"><use href="#leaf"/><use href="#leaf" x="35" fill="none" stroke="#000" '
           'stroke-width="4"/></g></defs><use href="#row" y="2"/><use href="#row" transform="rotate(20 -90 40)"/>',
    "order": f'<defs>{LEAF}</defs><use href="#leaf"/><rect width="80" height="80"/>'
             '<use href="#leaf" x="9" fill="#fff"/>',
    "symbol": f'<symbol id="s" viewBox="0 0 35 35">{LEAF}</symbol><use href="#s" width="40" height="40"/>'
              '<use href="#s" x="50" y="50" width="20" height="30"/><use href="#s" y="60" width="0"/>',
    "viewport": f'<svg x="10" width="15" height="40">{LEAF}</svg>'
                '<svg x="50" y="50" width="9" height="9" overflow="visible"><use href="#leaf"/></svg>',
    "plain": '<rect x="5" y="5" width="30%" height="20"/><line x1="10" y1="90" x2="90" y2="40" stroke="#000" '
             'stroke-width="6"/><rect x="70" y="5" width="0" height="20" stroke="#000" stroke-width="9"/>',
    "hidden": LEAF + "".join(BLOT.format(how) for how in (
        'display="none"', 'visibility="collapse"', 'opacity="0"', 'style="fill-opacity:0%"', 'fill="transparent"',
        'fill="#0000"', 'fill="rgba(0, 0, 0, 0)"', 'fill="none" stroke="#000" stroke-width="9" stroke-opacity="0"',
        'transform="scale(1 0)"', 'clip-path="url(#empty)"'))
    + f'<clipPath id="empty"/><g opacity="0">{BLOT.format("")}</g><metadata>{BLOT.format("")}</metadata>',
    "layers": f'<g style="display:none">{LEAF}{BLOT.format("")}</g><use href="#leaf" x="60"/>'
              '<g visibility="hidden"><use href="#leaf"/><use href="#leaf" y="60" visibility="visible"/></g>',
    "switch": '<switch><foreignObject requiredExtensions="urn:x"/>' + BLOT.format('systemLanguage="tlh"')
              + f'<g>{LEAF}</g>{BLOT.format("")}</switch>',
    "rules": '<style>path:hover{visibility:hidden} #g path{fill:none;stroke:#000;stroke-width:5}</style>'
             f'<g id="g">{LEAF}</g><use href="#g" x="40"/>{BLOT.format("")}',
    "clip": f'<clipPath id="c" transform="translate(9)"><path {RING} clip-rule="evenodd"/></clipPath>'
            '<g clip-path="url(#c)" transform="scale(1 .8)"><circle cx="50" cy="50" r="40"/></g>',
    "clip of parts": f'<defs>{LEAF}</defs><clipPath id="c"><use href="#leaf"/><use href="#leaf" x="40" y="40"/>'
                     '<rect x="60" width="30" height="30" display="none"/></clipPath>'
                     '<g clip-path="url(#c)"><rect width="99" height="60"/><rect y="9" width="99" height="9" '
                     'fill="#fff"/></g>',
    "nested clips": '<clipPath id="a"><circle cx="30" cy="50" r="35"/></clipPath><clipPath id="b">'
                    '<circle cx="60" cy="50" r="35"/></clipPath><g clip-path="url(#a)">'
                    '<rect width="99" height="60" clip-path="url(#b)"/></g>',
    "clip in box units": '<clipPath id="c" clipPathUnits="objectBoundingBox"><circle cx=".5" cy=".5" r=".5"/>'
                         '</clipPath><rect x="10" y="30" width="80" height="40" clip-path="url(#c)"/>',
}


def ink(*command):
    picture = Image.open(io.BytesIO(subprocess.run(command, check=True, capture_output=True).stdout))
    return np.array(picture.convert("L")) < 128


def write(body):
    Path("in.svg").write_text(
        f'<svg xmlns="http://www.w3.org/2000/svg" width="200pt" height="200pt" viewBox="0 0 100 100">{body}</svg>')


@pytest.mark.parametrize("name", PAGES)
@pytest.mark.parametrize("command", ["simplify", "flatten"])
def test_the_same_ink(pare, name, command):
    write(PAGES[name])
    pare(command, "in.svg", "-o", "out.eps")
    before = ink("rsvg-convert", "-b", "white", "-w", "200", "-h", "200", "in.svg")
    after = ink("gs", "-q", "-dBATCH", "-dNOPAUSE", "-dEPSCrop", "-dEPSFitPage", "-g200x200", "-sDEVICE=pnggray",
                "-o", "-", "out.eps")
    wider_than_an_edge = Image.fromarray(255 * (before != after).astype(np.uint8)).filter(ImageFilter.MinFilter(3))
    assert before.any() and not np.array(wider_than_an_edge).any()


def test_what_cannot_be_followed_is_said(pare):
    write(f'<clipPath id="c"><text>a</text></clipPath><g clip-path="url(#c)">{LEAF}</g>')
    assert "a clip that holds text" in pare("simplify", "in.svg", "-o", "out.eps").stderr
    write(f'<defs>{LEAF.replace("leaf", "p0")}' + "".join(
        f'<g id="p{i + 1}"><use href="#p{i}"/><use href="#p{i}"/></g>' for i in range(40))
        + '</defs><use href="#p40"/>')
    assert "too many to follow" in pare("simplify", "in.svg", "-o", "many.eps", status=3).stderr


def test_a_white_stroke_around_a_fill_does_not_turn_black(pare):
    Path("in.svg").write_text('<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 99 99">'
                              + BLOT.format('fill="#fff" stroke="white" stroke-width="9"') + "</svg>")
    pare("simplify", "in.svg", "-o", "out.eps")
    assert "stroke" not in Path("out.eps").read_text() and "1 setgray fill" in Path("out.eps").read_text()
