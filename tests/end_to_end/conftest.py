import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PARE = os.environ.get("PARE", str(ROOT / "build/pare"))
BUILD = Path(PARE).parent


def run(command):
    """Runs a shell command as a user would, outside this make, and gives what it prints."""
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("MAKE", "MFLAGS", "CFLAGS", "npm_"))}
    done = subprocess.run(command, shell=True, capture_output=True, text=True, env=environment, timeout=900)
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-4000:]
    return done.stdout


def repository():
    """Makes a git repository of the sources, and gives its URL."""
    run(f"make -C '{ROOT}' dist BUILD=\"$PWD/made\" && mv made/dist/pare-* source && cd source && git init -q && "
        "git add . && git -c user.name=test -c user.email=test@localhost commit -qm sources")
    return "git+" + Path("source").resolve().as_uri()


def pytest_configure(config):
    config.addinivalue_line("markers", "unsanitized: cannot run on a build with sanitizers")


class Command:
    """Runs pare, and checks its exit status."""

    def __call__(self, *arguments, status=0, **options):
        options.setdefault("stdout", subprocess.PIPE)
        done = subprocess.run([PARE, *map(str, arguments)], stderr=subprocess.PIPE, timeout=300, **options)
        done.stderr = done.stderr.decode()
        assert done.returncode == status, done.stderr
        return done

    def json(self, *arguments, status=0):
        return json.loads(self(*arguments, "--json", status=status).stdout)["files"]


@pytest.fixture
def pare(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Command()
