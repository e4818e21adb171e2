"""The parts of pare.h that the package uses. ctypes releases the interpreter's lock during each call."""
from __future__ import annotations

import os
from ctypes import (CDLL, CFUNCTYPE, POINTER, Structure, byref, c_bool, c_char, c_char_p, c_double, c_int, c_size_t,
                    c_ubyte, c_uint, c_void_p, sizeof)
from pathlib import Path
from typing import Any, Mapping, Sequence, Union

Option = Union[bool, int, float, str, Sequence[str], None]


class Error(Exception):
    """The message names the place and the cause, and may quote the input."""


class BadArgumentError(Error, ValueError):
    """The options make no sense."""


class BadInputError(Error):
    """The data is malformed."""


class UnsupportedError(Error):
    """The data is of a kind that pare, or this build of it, does not edit."""


class TooLargeError(Error):
    """A stated limit was passed."""


class CancelledError(Error):
    """The `cancel` event was set."""


EXCEPTIONS = {b"bad-argument": BadArgumentError, b"bad-input": BadInputError, b"unsupported": UnsupportedError,
              b"too-large": TooLargeError, b"no-memory": MemoryError, b"cancelled": CancelledError}


class Message(Structure):
    _fields_ = [("message", c_char * 512)]


FileReader = CFUNCTYPE(c_int, c_char_p, POINTER(c_char_p), POINTER(c_size_t), c_void_p, POINTER(Message))
CancelCheck = CFUNCTYPE(c_bool, c_void_p)
ByteSink = CFUNCTYPE(None, c_void_p, c_size_t, c_void_p)


class Options(Structure):
    _fields_ = [("size", c_size_t), ("tolerance", c_double), ("unit", c_int), ("method", c_int), ("keep", c_uint),
                ("fix_decimals", c_bool), ("decimals", c_int), ("threads", c_uint), ("select", c_char_p),
                ("exclude", c_char_p), ("output_extension", c_char_p), ("progress", c_void_p),
                ("progress_context", c_void_p), ("free_vertices", c_bool), ("curves", c_int), ("drop_hints", c_bool),
                ("dpi", c_double), ("max_points", c_size_t), ("details", c_bool), ("read_file", FileReader),
                ("read_context", c_void_p), ("after_read_context", c_void_p), ("budget", c_size_t),
                ("spot", c_char_p), ("layer", c_char_p), ("pages", c_char_p), ("join", c_double), ("join_unit", c_int),
                ("flags", c_bool * 12), ("is_cancelled", CancelCheck), ("cancel_context", c_void_p)]

    def __init__(self, given: Mapping[str, Option]) -> None:
        super().__init__(size=sizeof(self))
        self.texts = []  # the struct points into them
        for name, value in given.items():
            if value is None or value is False:
                continue
            text = ",".join(map(str, value)) if isinstance(value, (list, tuple, set, frozenset)) else str(value)
            if "\0" in text:
                raise BadArgumentError(f"{name} holds a zero character")
            self.texts.append(os.fsencode(text))
            call(library.pare_options_set, byref(self), name.replace("_", "-").encode(),
                 None if value is True else self.texts[-1])


class ChangedFile(Structure):
    _fields_ = [("path", c_char_p), ("bytes", c_void_p), ("size", c_size_t), ("size_before", c_size_t)]


class RawResult(Structure):
    """Its first fields. The rest is read from the report."""
    _fields_ = [("bytes", c_void_p), ("size", c_size_t), ("shapes", c_size_t), ("segments", c_size_t * 2),
                ("tolerance", c_double), ("error_bound", c_double), ("worst_shape", c_char_p),
                ("over_tolerance", c_size_t), ("skipped", c_void_p), ("skipped_count", c_size_t), ("notes", c_void_p),
                ("note_count", c_size_t), ("points", c_size_t * 2), ("errors", c_double * 2), ("details", c_void_p),
                ("detail_count", c_size_t), ("max_points", c_size_t), ("over_limit", c_size_t), ("y_is_up", c_bool),
                ("packages", POINTER(c_char_p)), ("package_count", c_size_t), ("files", POINTER(ChangedFile)),
                ("file_count", c_size_t)]


class ReportEntry(Structure):
    _fields_ = [("size", c_size_t), ("input", c_char_p), ("output", c_char_p), ("result", POINTER(RawResult))]


class PathArrays(Structure):
    _fields_ = [("verbs", POINTER(c_ubyte)), ("verb_count", c_size_t), ("numbers", POINTER(c_double)),
                ("number_count", c_size_t)]


class PathUse(Structure):
    _fields_ = [("size", c_size_t), ("filling", c_int), ("caps", c_int), ("joins", c_int), ("is_dashed", c_uint),
                ("stroke_width", c_double), ("miter_limit", c_double), ("em", c_double)]


library = CDLL(str(Path(__file__).with_name("libpare.so")))
library.pare_version.restype = library.pare_status_name.restype = c_char_p
library.pare_path_new.restype = library.pare_report_new.restype = c_void_p


def raise_for(status: int, message: str = "") -> None:
    if status:
        raise EXCEPTIONS.get(library.pare_status_name(status), Error)(message)


def call(function: Any, *arguments: object) -> None:
    """For a function that gives a status, and takes a pare_error last."""
    error = Message()
    raise_for(function(*arguments, byref(error)), error.message.decode(errors="replace"))
