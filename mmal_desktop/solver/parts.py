"""The parts of the default search that a benchmark can switch off, to measure what each is worth."""

from typing import Literal

Part = Literal[
    "level 1",
    "windows",
    "station weights",
    "borrowed cuts",
    "shifts and swaps",
    "launch orders",
    "grafting",
    "pairing",
    "filling",
]
