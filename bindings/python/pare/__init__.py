"""Simpler outlines in fonts, SVG and print files, within a tolerance that holds.

Options are the command's, by their long names with underscores. `pare.pens` has a fontTools pen, and `pare.ufo2ft` a
filter for fontmake.
"""
from ._files import check, compare, fix, flatten, simplify, simplify_font
from ._library import (BadArgumentError, BadInputError, CancelledError, Error, TooLargeError, UnsupportedError,
                       library as _library_handle)
from ._results import CheckedPath, Finding, Result, Skipped

__version__: str = _library_handle.pare_version().decode()
__all__ = ["simplify", "flatten", "check", "fix", "compare", "simplify_font", "Result", "Skipped", "Finding",
           "CheckedPath", "Error", "BadArgumentError", "BadInputError", "UnsupportedError", "TooLargeError",
           "CancelledError"]
