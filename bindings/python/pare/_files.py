"""The operations on whole files."""
from __future__ import annotations

import io
import os
from ctypes import POINTER, byref, c_size_t
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING, Any, Mapping, Sequence

from ._library import BadArgumentError, CancelCheck, Error, FileReader, Option, Options, RawResult, call, library
from ._results import Result, result_of
from ._storage import FileName, Input, Source, open_input, write_file, write_packages

if TYPE_CHECKING:
    from fontTools.ttLib import TTFont

BAD_INPUT = 2


class RelatedFiles:
    """Serves the other files of a UFO or designspace. The context is the number of the input."""

    def __init__(self, inputs: Sequence[Input]) -> None:
        self.inputs = inputs
        self.last: bytes | None = None  # the library reads it until the next call
        self.failure: BaseException | None = None  # which must not unwind through the library

    def read(self, name: bytes, data: Any, size: Any, context: int | None, _error: object) -> int:
        try:
            read_related = self.inputs[context or 0].read_related
            self.last = read_related(os.fsdecode(name)) if read_related else None
            data[0], size[0] = self.last, len(self.last or b"")
            return 0
        except BaseException as failure:
            self.failure = failure
            return BAD_INPUT


def run(operation: str, inputs: Sequence[Input], given: Mapping[str, Option], cancel: Event | None = None,
        extension: str | None = None) -> Result:
    options, related, raw = Options(given), RelatedFiles(inputs), POINTER(RawResult)()
    if any(each.read_related for each in inputs):
        options.read_file = FileReader(related.read)
        options.after_read_context = 1
    if cancel is not None:
        is_set = cancel.is_set
        options.is_cancelled = CancelCheck(lambda _: is_set())
    options.output_extension = os.fsencode(extension.lstrip(".")) if extension else None
    arguments = [part for each in inputs for part in (each.data, c_size_t(len(each.data)))]
    try:
        call(getattr(library, f"pare_file_{operation}"), *arguments, byref(options), byref(raw))
        if related.failure:
            raise related.failure
        return result_of(operation, raw)
    except Error as error:
        names = " and ".join(str(each.path) for each in inputs if each.path)
        raise related.failure or type(error)(f"{names}: {error}" if names else str(error)) from None
    finally:
        library.pare_result_free(raw)


def edit(operation: str, source: Source, output: FileName | None, extension: str | None, cancel: Event | None,
         options: Mapping[str, Option]) -> Result:
    given, target = open_input(source), None if output is None else Path(output)
    if target and not extension and not (given.path and given.path.suffix.lower() == target.suffix.lower()):
        extension = target.suffix
    result = run(operation, [given], options, cancel, extension)
    if target and given.path and result.packages:
        write_packages(result, given.path, target)
    elif target:
        write_file(target, result.data)
    return result


def simplify(source: Source, output: FileName | None = None, *, tolerance: float | str | None = None,
             extension: str | None = None, cancel: Event | None = None, **options: Option) -> Result:
    """Removes nodes from a file, given as bytes or by name. The new file is the result's `data`, and goes to `output`
    if that is given. Another extension, such as "woff2", converts."""
    return edit("simplify", source, output, extension, cancel, {"tolerance": tolerance, **options})


def flatten(source: Source, output: FileName | None = None, *, tolerance: float | str | None = None,
            extension: str | None = None, cancel: Event | None = None, **options: Option) -> Result:
    """As simplify(), but replaces curves by chords."""
    return edit("flatten", source, output, extension, cancel, {"tolerance": tolerance, **options})


def fix(source: Source, output: FileName | None = None, *, tolerance: float | str | None = None,
        cancel: Event | None = None, **options: Option) -> Result:
    """Checks a file, and repairs the paths that have too many points for a device."""
    return edit("fix", source, output, None, cancel, {"tolerance": tolerance, **options})


def check(source: Source, *, cancel: Event | None = None, **options: Option) -> Result:
    """Finds the paths that have too many points for a device, and the faults in a font's outlines."""
    return run("check", [open_input(source)], options, cancel)


def compare(before: Source, after: Source, *, tolerance: float | str | None = None, **options: Option) -> Result:
    """Measures how far the outlines of two files lie apart."""
    return run("compare", [open_input(before), open_input(after)], {"tolerance": tolerance, **options})


def stores_names(font: TTFont) -> bool:
    return "CFF " in font or ("post" in font and font["post"].formatType in (1, 2))


def simplify_font(font: TTFont, *, tolerance: float | str | None = None, cancel: Event | None = None,
                  **options: Option) -> tuple[TTFont, Result]:
    """Gives a simpler copy of a fontTools font, with the same glyph names."""
    saved = io.BytesIO()
    font.save(saved)
    if (options.get("select") or options.get("exclude")) and not stores_names(font):
        raise BadArgumentError("the font's tables do not store its glyph names, so they cannot select glyphs")
    result = run("simplify", [Input(saved.getvalue())], {"tolerance": tolerance, **options}, cancel)
    copy = type(font)(io.BytesIO(result.data), recalcBBoxes=font.recalcBBoxes, recalcTimestamp=font.recalcTimestamp)
    copy.setGlyphOrder(list(font.getGlyphOrder()))
    return copy, result
