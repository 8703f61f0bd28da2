"""Sides and workers as people write them: 'L', 'links', 'either', and '3L' or '3 left' for a station's worker."""

import re
from collections.abc import Collection

from mmal_desktop.files.sheets import tidy
from mmal_desktop.files.vocabulary import is_just, means_none, unspelled
from mmal_desktop.model.crewing import LEFT, LETTERS, RIGHT

_SHORT = {"l": LEFT, "r": RIGHT, "e": ""}
"""Only as a cell's whole word, since they are letters of much else."""
_WORKER = re.compile(r"(?<![^\W\d_])(?:(?:station|ws|st|s)\.?\s*)?(\d{1,4})\s*[-.:_]?\s*([^\W\d_]+)", re.IGNORECASE)


def side_named(word: str) -> str:
    """'left', 'right', '' for any side, or else the word itself in lower case."""
    word = unspelled(word)
    found = (
        side for side, meaning in ((LEFT, "left"), (RIGHT, "right"), ("", "either")) if is_just(word, meaning, "side")
    )
    return _SHORT.get(word, next(found, "" if means_none(word) else word))


def parse_sides(text: str) -> tuple[str, ...]:
    words = [word for word in re.split(r"\s*[,;/|\n、，；]\s*|\s+or\s+", tidy(text)) if word]
    sides = tuple(dict.fromkeys(map(side_named, words)))
    return () if "" in sides else sides


def split_workers(text: str, sides: Collection[str]) -> tuple[str, list[tuple[int, str]]]:
    """'3L 4' as '3 4', and the workers that it names, each as its station's number and its seat."""
    workers = []

    def take(found: re.Match[str]) -> str:
        word = found[2].casefold()
        seat = word if word in LETTERS else side_named(word)
        if seat not in (*LETTERS, LEFT, RIGHT, *sides):
            return found[0]
        workers.append((int(found[1]), seat))
        return found[1]

    return _WORKER.sub(take, text), workers
