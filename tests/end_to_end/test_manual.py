"""The commands in the manual, as they are printed."""
import os
import re
import sys
import textwrap
from pathlib import Path

import pytest

from conftest import BUILD, ROOT, run
from test_python import site, write_family  # noqa: F401
from ufo_fonts import traced, write_ufo

pytestmark = pytest.mark.unsanitized


def blocks(page):
    text = re.sub("```.*?```", "", (ROOT / page).read_text(), flags=re.S)
    return [textwrap.dedent(block) for block in re.findall(r"\n\n((?:    .*\n)+)", text)]


@pytest.fixture
def shell(pare, site, monkeypatch):  # noqa: F811
    write_family()
    run(f"mv in/*.ufo . && mv in/F.designspace Family.designspace && cp -R '{ROOT}/fonts' . && mkdir icons hotfolder")
    run(f"cp '{ROOT}'/golden/input/*.svg icons && cp icons/chart.svg icon.svg && cp icon.svg logo.svg")
    run("cp fonts/PareTraced.ttf Font.ttf && echo : >machines")
    write_ufo("Font.ufo", traced("Oa"))
    Path("job.ps").write_text("%!PS\n[/Separation (CutContour) /DeviceGray {}] setcolorspace 1 setcolor\n"
                              "200 200 50 0 360 arc closepath stroke showpage\n")
    run("ps2pdf job.ps")
    monkeypatch.setenv("PATH", f"{BUILD}:{ROOT}/build/node_modules/.bin:{os.environ['PATH']}")
    monkeypatch.setenv("PYTHONPATH", str(site))

    def commands(text):
        Path("commands.sh").write_text(text)
        return run("bash -eo pipefail commands.sh 2>&1")
    return commands


@pytest.mark.parametrize("block", blocks("README.md") + blocks("docs/recipes.md"), ids=lambda block: block[:40])
def test_the_readme_and_the_recipes_run(shell, block):
    """Building and installing have tests of their own."""
    before = set(Path().rglob("*"))
    shell(re.sub("^make .*", "", block, flags=re.M))
    made = [path for path in set(Path().rglob("*")) - before if path.is_file() and path.name != "commands.sh"]
    assert made and all(path.stat().st_size for path in made)


@pytest.mark.parametrize("page", ["command", "simplify"])
def test_a_page_starts_with_real_output(shell, page):
    command, output = blocks(f"docs/{page}.md")[0].split("\n", 1)
    assert shell(command.removeprefix("$ ")) == output


def test_the_python_examples_run(shell):
    examples = re.findall("```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.S)
    Path("examples.py").write_text("".join(examples))
    assert shell(f"{sys.executable} examples.py").endswith(" []\n")


def test_every_option_is_in_the_manual(pare):
    options = {option for command in ("simplify", "flatten", "reduce", "check", "compare")
               for option in re.findall("--[a-z-]+", pare(command, "--help").stdout.decode())}
    accepted = set(re.findall(r'{ "([a-z-]+)", ', (ROOT / "src/cli/arguments.c").read_text())) - {"minimax", "free"}
    assert {f"--{name}" for name in accepted} - options == {"--help", "--version"}
    for page in ("command.md", "pare.1"):
        assert options <= set(re.findall("--[a-z-]+", (ROOT / "docs" / page).read_text().replace("\\-", "-")))
