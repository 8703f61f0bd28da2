"""How hand-outs are printed."""

from dataclasses import dataclass
from typing import Literal

PaperSize = Literal["a4", "letter"]
Report = Literal["manager", "engineer", "sheets"]
"""The parts of a plan's PDF, each for its own reader."""


@dataclass(frozen=True)
class Printing:
    paper: PaperSize | None = None
    """None until the user chooses. The window then goes by the computer's region, and all else takes A4."""
    revision: str = "A"
    """Of the work instructions."""
