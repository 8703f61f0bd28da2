"""What each measurement is held to. Every bar but a stall's is a ratio within one run."""

from collections.abc import Iterator
from typing import NamedTuple

from benchmarks.features.rows import Row

LATE_SHARE, LATE_SECONDS = 0.1, 0.2
"""A search may end this share of its limit late, and so many seconds more."""
MOST_AROUND = 2.5
"""A command's time beyond its search's limit, over that on the smallest line."""
MOST_GROWTH = 1.5
"""Time and memory may grow so many times as fast as the number of tasks."""
LONGEST_STALL = 0.1


class Verdict(NamedTuple):
    text: str
    is_met: bool

    def __str__(self) -> str:
        return self.text if self.is_met else f"**{self.text}**"


def around(row: Row) -> float:
    """What a command takes beside the search that it was asked for. One that ends early has not used its limit."""
    return row.seconds - min(row.limit or 0.0, row.seconds if row.searched is None else row.searched)


def own_verdicts(row: Row, on_smallest: Row | None) -> Iterator[Verdict]:
    if row.limit is not None and row.searched is not None:
        late = row.searched - row.limit
        yield Verdict(f"{late:+.2f} s" if late > 0 else "in time", late <= LATE_SHARE * row.limit + LATE_SECONDS)
    if on_smallest:
        yield Verdict(f"{(ratio := around(row) / around(on_smallest)):.1f} around", ratio <= MOST_AROUND)
    if row.stall is not None:
        yield Verdict(f"{1000 * row.stall:.0f} ms stall", row.stall <= LONGEST_STALL)


def growth_verdicts(small: Row, large: Row, times_the_tasks: float) -> Iterator[Verdict]:
    most = MOST_GROWTH * times_the_tasks
    if large.limit is None:
        yield Verdict(f"×{(ratio := large.seconds / small.seconds):.1f}", ratio <= most)
    if small.megabytes and large.megabytes:
        yield Verdict(f"×{(ratio := large.megabytes / small.megabytes):.1f} memory", ratio <= most)
