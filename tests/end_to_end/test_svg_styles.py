"""Selectors, checked against what librsvg draws."""
import io
import random
import subprocess
from pathlib import Path

import pytest
from PIL import Image

MARKS = "{marker-mid:url(#m)}"
MARKER = '<marker id="m" markerUnits="userSpaceOnUse"><rect width="2" height="2" fill="red"/></marker>'


def write(rules, body, width=10):
    Path("in.svg").write_text(f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="4" fill="none">'
                              f'<style>{rules}</style>{MARKER}{body}</svg>')


def marked(pare):
    [report] = pare.json("simplify", "in.svg", "--dry-run")
    assert all("marker" in entry["reason"] for entry in report["skipped"])
    return [entry["shape"] for entry in report["skipped"]]


def line(number, attributes=""):
    return f'<path id="p{number}" {attributes} d="M{4 * number} 0v1v1"/>'


@pytest.mark.parametrize("seed", range(30))
def test_selectors_match_what_librsvg_matches(pare, seed):
    chance, numbers = random.Random(seed), []

    def element(depth):
        attributes = f'class="{" ".join(chance.choices("abcd", k=2))}" data-k="{chance.choice(["x", "x y", "y"])}"'
        if depth and chance.random() < 0.5:
            return f"<g {attributes}>{''.join(element(depth - 1) for _ in range(4))}</g>"
        numbers.append(len(numbers))
        return line(numbers[-1], attributes)

    compounds = [".a", ".b", ".c.d", "g", "g.a", "*", '[data-k="x y"]', "[data-k~=y]", "[class^=b]"]
    body = "".join(element(4) for _ in range(8))
    selectors = ("".join(chance.choice(compounds) + chance.choice(" >+~") for _ in range(chance.randint(1, 3)))
                 + chance.choice(["path", "path.d", "[data-k=x]"]) for _ in range(2))
    write("".join(selector + MARKS for selector in selectors), body, 4 * len(numbers))
    page = Image.open(io.BytesIO(subprocess.run(["rsvg-convert", "in.svg"], check=True, capture_output=True).stdout))
    assert marked(pare) == [f"p{number}" for number in numbers if page.convert("RGBA").getpixel((4 * number, 1))[3]]


@pytest.mark.parametrize("selector", ["#g{} path", "#g{} > .all", 'svg [data-k="{}"] *'])
def test_a_rule_for_each_of_many_groups(pare, selector):
    groups = "".join(f'<g id="g{k}" data-k="{k}">' + "".join(line(20 * k + i, 'class="all"') for i in range(20))
                     + "</g>" for k in range(1000))
    write("".join(selector.format(k) + (MARKS if k == 7 else "{stroke:red}") for k in range(1000)), groups)
    assert marked(pare) == [f"p{number}" for number in range(140, 160)]


@pytest.mark.parametrize("selector", ["#p19997 ~ path", "#p19996 ~ path ~ path", "[id$=p19997] ~ *"])
def test_a_rule_on_many_siblings(pare, selector):
    write(selector + MARKS, "".join(map(line, range(20000))))
    assert marked(pare) == ["p19998", "p19999"]
