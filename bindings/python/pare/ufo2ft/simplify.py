from __future__ import annotations

import inspect
import logging
from typing import Any, Mapping, Sequence

from ufo2ft import filters

from .._files import run
from .._library import BadArgumentError
from .sources import Family

logger = logging.getLogger("pare")
OPTIONS = dict.fromkeys(["tolerance", "keep", "method", "tidy", "hints", "budget", "jobs"])


def simplify_masters(owner: Any, fonts: Sequence[Any], glyph_sets: Sequence[Mapping[str, Any]],
                     locations: Sequence[Mapping[str, float]]) -> set[str]:
    """Gives the names of the glyphs that changed. After ufo2ft's own filters only rounding is left to do, and doing it
    here lets the tolerance hold against the font that the build would give without this filter."""
    family = Family(fonts, glyph_sets, locations, owner.include, rounds=not owner.pre)
    options = dict(vars(owner.options))
    if not owner.pre and is_called_from("TTF") and not family.has_cubics():
        options["curves"] = "quadratic"  # even for a font of lines alone, since nothing will convert them later
    result = run("simplify", [family.input()], options)
    logger.info("%d -> %d segments, error at most %.3g", result.segments_before, result.segments_after,
                result.error_bound)
    for skipped in result.skipped:
        logger.warning("skipped %r: %s", skipped.shape, skipped.reason)
    return family.update(result.files)


def is_called_from(word: str) -> bool:
    """ufo2ft does not tell a filter what it is building, but the names of its functions and classes do."""
    frame = inspect.currentframe()
    while frame:
        name = frame.f_code.co_name + type(frame.f_locals.get("self")).__name__
        if frame.f_globals.get("__name__", "").partition(".")[0] == "ufo2ft" and word in name:
            return True
        frame = frame.f_back
    return False


class SimplifyFilter(filters.BaseFilter):
    """Simplifies every glyph. From ufo2ft 3 on, a build of masters uses SimplifyIFilter in its place."""

    _kwargs = OPTIONS

    def __call__(self, font: Any, glyphSet: Mapping[str, Any] | None = None) -> set[str]:
        if is_called_from("Interpolatable"):
            need = "the same filter in all of them" if hasattr(filters, "BaseIFilter") else "ufo2ft 3 or later"
            raise BadArgumentError(
                f"simplifying masters one by one would make them incompatible, and doing them together needs {need}. "
                "Or run `pare simplify Family.designspace -o simple/`, and build from that without the filter")
        glyphs = {glyph.name: glyph for glyph in font} if glyphSet is None else glyphSet
        return simplify_masters(self, [font], [glyphs], [{}])


Interpolatable: Any = getattr(filters, "BaseIFilter", filters.BaseFilter)


class SimplifyIFilter(Interpolatable):
    """Simplifies masters together, so that they stay compatible and the tolerance holds between them."""

    _kwargs = OPTIONS

    def __call__(self, fonts: Sequence[Any], glyphSets: Sequence[Mapping[str, Any]] | None = None,
                 instantiator: Any = None, **kwargs: object) -> set[str]:
        glyph_sets = glyphSets or [{glyph.name: glyph for glyph in font} for font in fonts]
        if instantiator is not None:
            locations = [instantiator.normalize(location) for location in instantiator.source_locations]
        else:  # there is no design space, so they are put in a row, with the fullest as the default
            default = max(range(len(fonts)), key=lambda i: len(glyph_sets[i]))
            locations = [{"row": (i - default) / len(fonts)} for i in range(len(fonts))]
        return simplify_masters(self, fonts, glyph_sets, locations)
