"""Filters for ufo2ft, and so for fontmake. A UFO's lib finds them in the module `simplify`."""
from .simplify import SimplifyFilter, SimplifyIFilter

__all__ = ["SimplifyFilter", "SimplifyIFilter"]
