"""One measurement, as each interface hands it to the table."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    feature: str
    seconds: float
    """From the call, the command's start or the click, until the result is there."""
    limit: float | None = None
    """For a search: all the time that it was given."""
    searched: float | None = None
    """For a search: how long it ran, without the reading and showing around it."""
    stall: float | None = None
    """In the window: the longest time in which it could not paint."""
    megabytes: float | None = None
