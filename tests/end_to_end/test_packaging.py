"""The builds, the tarball, the Debian package and the completion."""
import re
import subprocess
from pathlib import Path

import pytest

import geometry
from conftest import BUILD, PARE, ROOT, run
from test_reduce import CIRCLE, write
from ufo_fonts import bump, files, write_ufo

pytestmark = pytest.mark.unsanitized


def test_the_tarball_installs_and_the_manuals_example_builds(pare, tmp_path):
    run(f"make -C '{ROOT}' dist BUILD={tmp_path} && tar xf pare-*.tar.gz && mv pare-*/ source")
    run(f"make -C source -j4 install deb CFLAGS=-O0 PORTABLE=1 PREFIX={tmp_path}/usr")
    run("mv source/build/*.deb pare.deb && rm -r source")
    Path("example.c").write_text(re.search(r"```c\n(.*?)```", (ROOT / "docs/library.md").read_text(), re.S)[1])
    run("cc -Wall -Werror example.c $(PKG_CONFIG_PATH=usr/lib/pkgconfig pkg-config --cflags --libs pare) -lm")
    assert run("LD_LIBRARY_PATH=usr/lib ./a.out").startswith("360 -> 4 segments")
    assert Path("usr/share/man/man1/pare.1").exists() and Path("usr/lib/libpare.a").exists()

    # Built without optimisation or vector instructions, it must still write the same bytes.
    geometry.write_glyph_sheet(geometry.DEJAVU, "in.svg", 100)
    assert run("usr/bin/pare simplify in.svg -t 2 -o -").encode() == pare("simplify", "in.svg", "-t2", "-o-").stdout

    assert "libfreetype6" in run("dpkg-deb --field pare.deb Depends && dpkg-deb --extract pare.deb root")
    assert run("root/usr/bin/pare --version").encode() == pare("--version").stdout
    assert Path("root/usr/share/bash-completion/completions/pare").exists()


def test_the_command_needs_only_the_public_header_and_the_shared_library(pare):
    included = re.findall('#include "(.*)"', "".join(file.read_text() for file in (ROOT / "src/cli").iterdir()))
    assert {name for name in included if not name.startswith("cli/")} == {"pare.h"}
    font = ROOT / "fonts/PareTraced.otf"
    run(f"LD_LIBRARY_PATH='{BUILD}' '{BUILD}/pare-shared' simplify '{font}' -o out.otf")
    assert Path("out.otf").read_bytes() == pare("simplify", font, "-o-").stdout


def test_a_program_built_against_the_first_release_still_runs(pare):
    run(f"cc -std=c11 -Wall -Werror '{ROOT}/tests/released/caller.c' -L'{BUILD}' -lpare -lm")
    assert run(f"LD_LIBRARY_PATH='{BUILD}' ./a.out") == "built for 0.1.0: 0 failures\n"


def test_the_core_builds_with_libc_and_libm_and_names_what_it_lacks(pare, tmp_path):
    printed = run(f"make -C '{ROOT}' -j4 BUILD={tmp_path}/core WITH= CFLAGS='-O0 -Werror' PORTABLE=1")
    assert "  CC   src/engine/engine.c\n" in printed and "-std=c11" not in printed
    assert set(re.findall(r"NEEDED.*\[(lib\w+)", run("readelf -d core/libpare.so"))) <= {"libc", "libm"}
    write_ufo("Font.ufo", {"a": bump(1)})
    write("splines.json", [CIRCLE])
    geometry.write_svg("a.svg", "")
    run("gzip <a.svg >a.svgz; echo '%!PS' >a.ps; echo %PDF-1.4 >a.pdf")
    for file, part in {"a.svg": "svg", "a.svgz": "zlib", "a.ps": "postscript", "a.pdf": "pdf", "Font.ufo": "ufo",
                       "splines.json": "nurbs", ROOT / "fonts/PareTraced.ttf": "fonts"}.items():
        assert run(f"core/pare check '{file}' 2>&1; echo $?").endswith(f"build it with the part '{part}'\n3\n")
    assert "'pcre2'" in run("core/pare check a.svg --select a 2>&1 || true")


@pytest.mark.parametrize("arguments", ["simplify", "simplify --tidy", "simplify --curves quadratic", "flatten",
                                       "flatten --method fast", "flatten --arcs"])
def test_aarch64_writes_the_same_bytes(pare, arguments):
    run(f"mkdir in && cp '{ROOT}'/golden/input/*.svg in")
    geometry.write_glyph_sheet(geometry.DEJAVU, "in/glyphs.svg", 20)
    pare(*arguments.split(), "in", "-o", "here")
    run(f"qemu-aarch64 '{BUILD}/aarch64/pare' {arguments} in -o there")
    assert files("there") == files("here") != files("in")


@pytest.mark.parametrize("words, expected", [
    ("c", "check compare"), ("flatten --method f", "fewest fast flatness"), ("check --m", "--max-points --method"),
    ("simplify --keep corners,sm", "corners,smooth"), ("simplify --hints = d", "drop"), ("simplify some.svg", "")])
def test_completion(words, expected):
    script = (f"source '{ROOT}/scripts/completion.bash'; COMP_WORDS=(pare {words}); COMP_CWORD={len(words.split())};"
              f"_pare '{PARE}'; echo ${{COMPREPLY[*]}}")
    assert subprocess.run(["bash", "-c", script], capture_output=True, text=True).stdout.strip() == expected
