"""Refits SVG paths and glyph outlines with few segments, and converts them to quadratics.

Every outline written is proved to be within the tolerance of its source, in Fréchet distance and
after rounding. Each function gives the bytes that the command of its name writes, and lets other
threads run meanwhile.
"""

from bezfit._commands import convert, fit, icons, simplify, trace
from bezfit._options import ConvertOptions, FitOptions, IconsOptions, SimplifyOptions, TraceOptions
from bezfit._results import (
    CodedWarning,
    Error,
    FitReport,
    FitResult,
    IconsResult,
    Report,
    Result,
    TraceReport,
    TraceResult,
)

__all__ = [
    "CodedWarning",
    "ConvertOptions",
    "Error",
    "FitOptions",
    "FitReport",
    "FitResult",
    "IconsOptions",
    "IconsResult",
    "Report",
    "Result",
    "SimplifyOptions",
    "TraceOptions",
    "TraceReport",
    "TraceResult",
    "convert",
    "fit",
    "icons",
    "simplify",
    "trace",
]
