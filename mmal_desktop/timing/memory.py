"""What has been worked out for crews. Each figure of a plan asks again, and a line's plans share most of their crews.

Only the latest few versions of the work are remembered, so the lines that Undo keeps hold none of it.
"""

from collections.abc import Callable, Hashable
from functools import lru_cache
from typing import Generic, TypeVar

from mmal_desktop.problem.instance import WorkKey

Value = TypeVar("Value")

_MOST_WORKS = 4
"""A count goes back and forth between true and standard times. With people, each plan's paces are a further version."""


@lru_cache(maxsize=_MOST_WORKS)
def _shelves(_work: WorkKey) -> dict[object, dict[Hashable, object]]:
    return {}


class Shelf(Generic[Value]):
    """For one kind of result. It is emptied once the `size` of what it has for a version of the work reaches `most`."""

    def __init__(self, most: int, size: Callable[[dict[Hashable, Value]], int] = len) -> None:
        self._most, self._size = most, size

    def of(self, work: WorkKey) -> dict[Hashable, Value]:
        known: dict[Hashable, Value] = _shelves(work).setdefault(self, {})  # type: ignore[assignment]
        if self._size(known) >= self._most:
            known.clear()
        return known

    def find(self, work: WorkKey, key: Hashable, work_out: Callable[[], Value]) -> Value:
        known = self.of(work)
        if (found := known.get(key)) is None:
            found = known[key] = work_out()
        return found
