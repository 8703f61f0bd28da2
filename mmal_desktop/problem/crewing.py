"""Who may stand where. A seat is a worker's place at a station: a side, or where workers are alike a letter."""

from collections.abc import Iterable
from dataclasses import dataclass

from mmal_desktop.common.limits import MAX_CREW

LEFT, RIGHT = "left", "right"
LETTERS = tuple("abcdefghijklmnopqrstuvwxyz"[:MAX_CREW])


@dataclass(frozen=True)
class Crewing:
    """What a line says about its workers, with a value for each station."""

    seats: tuple[str, ...]
    """The same at every station. With one worker a station, there is one and it has no name."""
    least: tuple[int, ...]
    most: tuple[int, ...]
    """Workers on one unit, and so in each copy."""
    copies: tuple[int, ...]

    @property
    def is_sided(self) -> bool:
        return len(self.seats) > 1 and self.seats != LETTERS[: len(self.seats)]

    @property
    def fewest_workers(self) -> int:
        return self.heads(self.least)

    @property
    def most_workers(self) -> int:
        return self.heads(self.most)

    def may_add_up_to(self, workers: int) -> bool:
        """Every copy of a station has the same crew, so not each number from the fewest to the most is possible."""
        sums = 1 << self.fewest_workers
        for least, most, copies in zip(self.least, self.most, self.copies, strict=True):
            for _ in range(most - least):
                sums |= sums << copies
        return bool(sums >> workers & 1)

    def heads(self, crew_sizes: Iterable[int]) -> int:
        """Every copy's workers count."""
        return sum(size * copies for size, copies in zip(crew_sizes, self.copies, strict=True))


def seats_for(largest_crew: int, sides: Iterable[str]) -> tuple[str, ...]:
    """Left and right come as a pair, and make up the number where the other sides are too few."""
    if largest_crew <= 1:
        return ("",)
    if not (named := set(sides)):
        return LETTERS[:largest_crew]
    others = sorted(named - {LEFT, RIGHT})
    return (LEFT, RIGHT, *others) if len(others) < max(len(named), largest_crew) else tuple(others)


def across(seat: str) -> str:
    """The seat of the worker who helps this one with a task for two, unless another is named."""
    first, second = LETTERS[:2] if seat in LETTERS else (LEFT, RIGHT)
    return second if seat == first else first


def seat_tag(seat: str) -> str:
    """What follows the station's number: the L of 3L."""
    return {LEFT: "L", RIGHT: "R"}.get(seat) or (seat if seat in LETTERS or not seat else f" {seat}")


def seat_words(seat: str) -> str:
    """What follows the station's label, 'Station 3 left', with no comma that a sentence would have to close."""
    return seat and f" {'worker ' if seat in LETTERS else ''}{seat}"
