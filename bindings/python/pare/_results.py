"""What a call found, from the library's JSON report."""
from __future__ import annotations

import json
import math
from ctypes import byref, c_void_p, sizeof, string_at
from dataclasses import dataclass, field, fields
from os import fsdecode
from typing import Any, TypeVar

from ._library import ByteSink, ReportEntry, library, raise_for

Record = TypeVar("Record")
JSON_FORM = 0


@dataclass(frozen=True)
class Skipped:
    """A shape that was left as it is. `code` never changes, but `reason` may."""
    shape: str
    reason: str
    code: str


@dataclass(frozen=True)
class Finding:
    code: str
    message: str
    fails: bool  # a preflight; the others are advice
    shape: str | None
    page: int | None
    line: int | None
    x: float | None
    y: float | None


@dataclass(frozen=True)
class CheckedPath:
    shape: str
    page: int | None
    segments: int
    removable_nodes: int
    device_points: int
    over_limit: bool
    fitting_tolerance: float | None
    spot: str | None
    layer: str | None


@dataclass(frozen=True)
class Result:
    """Distances are in the file's own units."""
    data: bytes = field(repr=False)  # the new file; empty after a check or a comparison
    files: dict[str, bytes] = field(repr=False)  # of a UFO or designspace: those that changed, by relative path
    packages: list[str]  # the UFOs that it spans
    shapes: int
    segments_before: int
    segments_after: int
    tolerance: float
    error_bound: float
    worst_shape: str | None
    notes: list[str]
    skipped: list[Skipped]
    over_tolerance: dict[str, str]  # comparisons: each shape that differs too much, and how
    findings: list[Finding] = field(repr=False)
    paths: list[CheckedPath] = field(repr=False)

    @property
    def passed(self) -> bool:
        """Whether the command would exit with 0."""
        return not (self.over_tolerance or any(path.over_limit for path in self.paths)
                    or any(finding.fails for finding in self.findings)
                    or any(shape.code == "over-budget" for shape in self.skipped))


def record_of(kind: type[Record], values: dict[str, Any]) -> Record:
    return kind(**{each.name: values[each.name] for each in fields(kind)})


def report_on(operation: str, raw: Any) -> dict[str, Any]:
    pieces: list[bytes] = []
    sink = ByteSink(lambda start, size, _: pieces.append(string_at(start, size)))
    report = c_void_p(library.pare_report_new(JSON_FORM, operation.encode(), sink, None))
    if not report:
        raise MemoryError
    library.pare_report_add(report, byref(ReportEntry(size=sizeof(ReportEntry), result=raw)))
    raise_for(library.pare_report_finish(report))
    [entry] = json.loads(b"".join(pieces))["files"]
    return dict(entry)


def result_of(operation: str, raw: Any) -> Result:
    found, own = report_on(operation, raw), raw.contents
    return record_of(Result, {
        **found,
        "data": string_at(own.bytes, own.size) if own.bytes else b"",
        "files": {fsdecode(file.path): string_at(file.bytes, file.size) for file in own.files[:own.file_count]},
        "packages": [fsdecode(package) for package in own.packages[:own.package_count]],
        "error_bound": math.inf if found["error_bound"] is None else found["error_bound"],
        "skipped": [Skipped(**shape, code=code) for shape, code in zip(found["skipped"], found["skip_codes"])],
        "over_tolerance": {shape["shape"]: shape["reason"] for shape in found.get("over_tolerance", [])},
        "findings": [record_of(Finding, each) for each in found.get("findings", [])],
        "paths": [record_of(CheckedPath, each) for each in found.get("paths", [])]})
