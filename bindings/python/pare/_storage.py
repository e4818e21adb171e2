"""Where inputs come from, and where results go."""
from __future__ import annotations

import os
import secrets
import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Optional, Union

from ._library import BadArgumentError
from ._results import Result

FileName = Union[str, "os.PathLike[str]"]
Source = Union[bytes, bytearray, memoryview, FileName]


@dataclass(frozen=True)
class Input:
    data: bytes
    path: Path | None = None
    read_related: Callable[[str], Optional[bytes]] | None = None  # gives None if there is no such file


def open_input(source: Source) -> Input:
    if isinstance(source, (bytes, bytearray, memoryview)):
        return Input(bytes(source))
    path = Path(source)
    if path.name == "metainfo.plist":
        path = path.parent
    folder = path if path.is_dir() else path.parent
    if path.is_dir() and not (path / "metainfo.plist").exists():
        raise BadArgumentError(f"'{path}' is a folder, but no UFO: give its files one by one")

    def read_related(name: str) -> bytes | None:
        return (folder / name).read_bytes() if (folder / name).is_file() else None

    return Input((path / "metainfo.plist" if path.is_dir() else path).read_bytes(), path, read_related)


def write_file(path: Path, data: bytes) -> None:
    """Writes beside the target and renames, so that a failure leaves the old file or none."""
    path = path.resolve()
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".pare-{secrets.token_hex(8)}")
    try:
        draft.write_bytes(data)
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def write_packages(result: Result, source: Path, output: Path) -> None:
    """Copies the UFOs to new places, with the files that changed. Replacing them safely is left to the command."""
    is_lone = source.is_dir()
    origin, root = (source, output) if is_lone else (source.parent, output.parent)
    targets = {Path(os.path.normpath(root / package)): origin / package for package in result.packages}
    for target in [output, *targets]:
        if os.path.lexists(target):
            raise BadArgumentError(f"'{target}' is there already: a UFO or designspace is only written to a new place")
        if any(target.resolve().is_relative_to(package.resolve()) for package in targets.values()):
            raise BadArgumentError(f"'{target}' lies inside a UFO that it is made from")
    try:
        for target, package in targets.items():
            shutil.copytree(package, target)
        for name, data in result.files.items():
            write_file(root / name, data)
        if not is_lone:
            write_file(output, result.data)
    except BaseException:
        for target in targets:
            shutil.rmtree(target, ignore_errors=True)
        raise
