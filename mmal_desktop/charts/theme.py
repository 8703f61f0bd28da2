"""Colours. A model has one colour everywhere, and red means work for a relief worker and nothing else."""

from dataclasses import dataclass

# Okabe and Ito's and Paul Tol's colour-blind-safe palettes, without their reds.
_MODEL_COLOURS = ("#3b8fd0", "#e69f00", "#009e73", "#9a7fd1", "#56d0e9", "#c9c23a", "#8c8c8c", "#a67c52")


def model_colour(index: int) -> str:
    """Colours repeat past eight models, so a model always has its label too."""
    return _MODEL_COLOURS[index % len(_MODEL_COLOURS)]


@dataclass(frozen=True)
class Theme:
    background: str
    text: str
    muted: str
    """Secondary text and guide lines."""
    grid: str
    neutral: str
    """Bars and boxes that belong to no model."""
    accent: str
    """What is selected."""
    warning: str
    """Bad input and results that are out of date."""
    utility: str
    good: str
    """The sign that a plan holds its takt."""


LIGHT = Theme("#ffffff", "#1d2329", "#5d6772", "#dfe3e8", "#c5d0db", "#1565c0", "#a35f00", "#d62728", "#1b7f4d")
DARK = Theme("#1e2227", "#e6e9ec", "#a0aab4", "#394049", "#4b5866", "#6cb4ff", "#f0b34a", "#ff5c57", "#5fd39a")
PRINT = LIGHT
