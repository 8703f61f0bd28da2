"""Lets the versions of a frozen value share what has been worked out from the fields that they have in common."""

from collections.abc import Callable, Hashable
from functools import lru_cache, wraps
from typing import TypeVar

Owner = TypeVar("Owner")
Result = TypeVar("Result")

_MOST_KNOWN = 6
"""A count of workers goes back and forth between a few versions of the tasks."""


@lru_cache(maxsize=_MOST_KNOWN)
def interned(value: Hashable) -> Hashable:
    """An equal value that was given lately, or else this one. `shared_by` then knows the two for the same."""
    return value


def shared_by(*fields: str) -> Callable[[Callable[[Owner], Result]], Callable[[Owner], Result]]:
    """For a function that reads no more of its argument than these fields, and whose result no one changes.

    `replace` hands on the very objects that it does not change, so they are known by their identity. Comparing a
    thousand tasks would take as long as most of the work that is saved.
    """

    def sharing(work_out: Callable[[Owner], Result]) -> Callable[[Owner], Result]:
        known: dict[tuple[int, ...], tuple[Result, list[object]]] = {}

        @wraps(work_out)
        def find(owner: Owner) -> Result:
            values = [getattr(owner, field) for field in fields]
            if (found := known.get(key := tuple(map(id, values)))) is None:
                if len(known) >= _MOST_KNOWN:
                    known.clear()
                # The values are kept too, so that no other object can get their ids.
                found = known[key] = work_out(owner), values
            return found[0]

        return find

    return sharing
