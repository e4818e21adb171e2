"""No output replaces what it was not asked to, and a file that is replaced keeps what it had besides its bytes."""
import os
import shutil
import subprocess
from pathlib import Path

import pytest

import geometry
from conftest import ROOT
from ufo_fonts import traced, write_ufo

# Makes every name lower case on its way to the system, as a file system that ignores case would.
FOLDING = r"""
#define _GNU_SOURCE
#include <ctype.h>
#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>
static const char *fold(const char *path, char *to)
{
    for (char *c = strcpy(to, path); *c; c++)
        *c = tolower(*c);
    return to;
}
#define FOLDED(type, name) \
    type name(const char *path, void *result) \
    { return ((type (*)(const char *, void *))dlsym(RTLD_NEXT, #name))(fold(path, (char[4096]){ 0 }), result); }
FOLDED(int, stat)
FOLDED(int, lstat)
"""


def draw(*names):
    for name in names:
        geometry.write_svg(name, f'<path id="{name}" d="M0 0L10 0L20 0L20 20"/>')


def everything():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


def refused(pare, command, status=2, **options):
    before = everything()
    message = pare(*command.split(), status=status, **options).stderr
    assert everything() == before
    return message


@pytest.mark.parametrize("setup, command, cause", [
    ("", "simplify art -o .", "would replace the input 'art/z.svg'"),
    ("", "simplify art -o new/../.", "would replace the input 'art/z.svg'"),
    ("ln -s ../art/z.svg out/z.svg", "simplify art -o out", "'out/z.svg' is the input 'art/z.svg'"),
    ("ln -s ../art/art out/art", "simplify art -o out", "is the input 'art/art/z.svg'"),
    ("ln -s ../b.svg out/a.svg", "simplify a.svg b.svg -o out", "would replace the input 'b.svg'"),
    ("ln b.svg out/a.svg", "simplify a.svg b.svg -o out", "would replace the input 'b.svg'"),
    ("ln -s ../a.svg out/link.svg", "simplify a.svg out/link.svg -o .", "would replace the input 'out/link.svg'"),
    ("ln -s a.svg a.eps", "flatten a.svg -o a.eps", "is the input 'a.svg'"),
    ("ln -s b.svg out/a.svg", "simplify a.svg b.svg -o out", "would both be written"),
    ("", "check --report a.svg b.svg", "report would replace 'a.svg'"),
    ("ln -s a.svg r.html", "check --report r.html b.svg", "report would replace"),
    ("ln a.svg r.html", "check --report r.html b.svg", "report would replace"),
    ("echo pixels > a.png", "check --report a.png b.svg", "report would replace"),
    ("", "compare a.svg b.svg --report out/../b.svg", "report would replace 'b.svg'"),
    ("ln -s out alias", "simplify a.svg -o out/new --report alias/new", "report would replace 'out/new'"),
])
def test_a_clash_is_refused_before_anything_is_written(pare, setup, command, cause):
    draw("a.svg", "b.svg", "art/z.svg", "art/art/z.svg")
    os.mkdir("out")
    subprocess.run(setup, shell=True, check=True)
    assert cause in refused(pare, command)


@pytest.mark.parametrize("command, status", [
    ("simplify A.ufo -o A.ufo/data/B.ufo", 3),
    ("simplify A.ufo -o A.ufo/data/a.svg", 2),
    ("simplify A.ufo out/A.ufo/data/a.svg -o out", 2),
    ("simplify A.ufo -o out --report out/A.ufo/r.html", 2),
    ("check A.ufo --report A.ufo/glyphs/l.glif", 2),
    ("simplify in -o .", 2),
])
def test_a_package_clashes_with_all_that_it_holds(pare, command, status):
    write_ufo("A.ufo", traced("l"))
    draw("A.ufo/data/a.svg")
    for copy in "out/A.ufo", "in/A.ufo", "in/in/A.ufo":
        shutil.copytree("A.ufo", copy)
    refused(pare, command, status)


@pytest.mark.unsanitized
def test_names_that_differ_in_case_clash_only_where_case_is_ignored(pare):
    draw("x/a.svg", "y/A.svg")
    Path("fold.c").write_text(FOLDING)
    subprocess.run(["cc", "-shared", "-fPIC", "fold.c", "-o", "fold.so"], check=True)
    command = "simplify x/a.svg y/A.svg -o out"
    assert "would both be written" in refused(pare, command, env={"LD_PRELOAD": os.path.abspath("fold.so")})
    pare(*command.split())
    assert sorted(os.listdir("out")) == ["A.svg", "a.svg"]


@pytest.mark.parametrize("command", ["art/z.svg -o ./art/z.svg", "art/z.svg -o art", "art -o art/", "art -o alias"])
def test_naming_the_input_as_the_output_edits_it_once(pare, command):
    draw("art/z.svg")
    os.symlink("z.svg", "art/link.svg")
    os.symlink("art", "alias")
    assert len(pare.json("simplify", *command.split())) == 1 and "H20V20" in Path("art/z.svg").read_text()


@pytest.mark.parametrize("name, old", [("r.html", "stale"), ("r.tmp", "")])
def test_a_report_replaces_a_page_or_an_empty_file(pare, name, old):
    draw("a.svg")
    Path(name).write_text(old)
    for command in "check", "compare a.svg":
        pare(*command.split(), "a.svg", "--report", name)
    assert Path(name).read_text().startswith("<!DOCTYPE html>")


@pytest.mark.parametrize("given, changed", [("a.svg", "a.svg"), ("A.ufo", "A.ufo/glyphs/l.glif")])
def test_a_split_hard_link_gets_a_note(pare, given, changed):
    draw("a.svg")
    write_ufo("A.ufo", traced("l"))
    os.link(changed, "other")
    old = Path("other").read_bytes()
    [report] = pare.json("simplify", given, "--in-place")
    assert any("hard link" in note for note in report["notes"])
    assert Path("other").read_bytes() == old != Path(changed).read_bytes()
    assert "hard link" not in pare("flatten", given, "--in-place").stderr


@pytest.mark.parametrize("given, changed", [("a.svg", "a.svg"), ("A.ufo", "A.ufo/glyphs/l.glif")])
def test_extended_attributes_stay(pare, given, changed):
    draw("a.svg")
    write_ufo("A.ufo", traced("l"))
    attributes, old = {"user.xdg.tags": b"approved\0\xff", "user.empty": b""}, Path(changed).read_bytes()
    try:
        for name, value in attributes.items():
            os.setxattr(given, name, value)
            os.setxattr(changed, name, value)
    except OSError:
        pytest.skip("this file system has no extended attributes")
    os.chmod(changed, 0o444)
    pare("simplify", given, "--in-place")
    assert Path(changed).read_bytes() != old and os.stat(changed).st_mode & 0o777 == 0o444
    for path in given, changed:
        assert {name: os.getxattr(path, name) for name in attributes} == attributes


def test_an_output_is_not_written_under_the_name_of_another_format(pare):
    shutil.copy(ROOT / "golden/input/pear.svg", "art.dwg")
    for extension in "hpgl", "PLT", "gcode", "nc", "ai", "glyphs":
        assert f"does not write .{extension}" in refused(pare, f"flatten art.dwg -o cut.{extension}")
    for name in "cut.tmp", "cut", "cut.v2", "cut.DWG":
        pare("flatten", "art.dwg", "-o", name)
        assert b"<svg" in Path(name).read_bytes()
