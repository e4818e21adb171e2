"""Builds the wheel: libpare by its Makefile, with the formats whose libraries are there, beside the Python package.

It is a PEP 517 backend that needs nothing from the network. `backend.py LIBRARY FOLDER` packs a finished library.
"""
from __future__ import annotations

import base64
import hashlib
import io
import os
import re
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
[VERSION] = re.findall(r'define PARE_VERSION "(.*)"', (ROOT / "src/pare.h").read_text(encoding="utf-8"))
NAME = f"pare-{VERSION}"
METADATA = f"""Metadata-Version: 2.1
Name: pare
Version: {VERSION}
Summary: Simpler outlines in fonts, SVG and print files, within a tolerance that holds
Requires-Python: >=3.9
Provides-Extra: fonts
Requires-Dist: fonttools[ufo]; extra == "fonts"
Description-Content-Type: text/markdown

""".encode() + (ROOT / "README.md").read_bytes()


def record(name: str, data: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode().rstrip("=")
    return f"{name},sha256={digest},{len(data)}\n"


def pack(library: Path, folder: Path) -> str:
    tag = "py3-none-" + re.sub(r"[-.]", "_", sysconfig.get_platform())
    sources = sorted([*HERE.glob("pare/**/*.py"), HERE / "pare/py.typed"])
    files = {path.relative_to(HERE).as_posix(): path.read_bytes() for path in sources}
    files["pare/libpare.so"] = library.read_bytes()
    info = f"{NAME}.dist-info"
    files[f"{info}/METADATA"] = METADATA
    files[f"{info}/WHEEL"] = f"Wheel-Version: 1.0\nGenerator: pare\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()
    files[f"{info}/RECORD"] = ("".join(record(*file) for file in files.items()) + f"{info}/RECORD,,\n").encode()
    with zipfile.ZipFile(folder / f"{NAME}-{tag}.whl", "w") as wheel:
        for name, data in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            wheel.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return f"{NAME}-{tag}.whl"


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    """PARE_WITH in the environment lists the parts to insist on."""
    available = subprocess.run(["sh", "scripts/packages", "available"], cwd=ROOT, check=True, stdout=subprocess.PIPE)
    parts = os.environ.get("PARE_WITH", " ".join(available.stdout.decode().split()))
    with tempfile.TemporaryDirectory() as build:
        subprocess.run(["make", f"-j{os.cpu_count() or 1}", f"BUILD={build}", f"WITH={parts}", f"{build}/libpare.so"],
                       cwd=ROOT, env={"CFLAGS": "-O2", **os.environ}, check=True)
        return pack(Path(build, "libpare.so"), Path(wheel_directory))


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    with tempfile.TemporaryDirectory() as build:
        subprocess.run(["make", f"BUILD={build}", "dist"], cwd=ROOT, check=True)
        with tarfile.open(Path(sdist_directory, f"{NAME}.tar.gz"), "w:gz") as archive:
            archive.add(Path(build, "dist", NAME), NAME)
            entry = tarfile.TarInfo(f"{NAME}/PKG-INFO")
            entry.size = len(METADATA)
            archive.addfile(entry, io.BytesIO(METADATA))
    return f"{NAME}.tar.gz"


if __name__ == "__main__":
    print(pack(Path(sys.argv[1]), Path(sys.argv[2])))
