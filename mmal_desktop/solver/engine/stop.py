"""A request to end a search, which running kernels see at once."""

import threading
import weakref

import numpy as np

_adding = threading.Lock()


class Stop:
    """Safe to set from any thread or from a signal handler."""

    def __init__(self) -> None:
        self.flag = np.zeros(1, dtype=np.int64)
        self._leader: Stop | None = None
        self._followers: list[weakref.ref[Stop]] = []

    def set(self) -> None:
        self.flag[0] = 1
        for reference in self._followers:
            if follower := reference():
                follower.set()

    def is_set(self) -> bool:
        return bool(self.flag[0])

    def is_asked(self) -> bool:
        """Whether it is set by the one that it follows, and not only by a search's own time limit."""
        return self._leader is not None and self._leader.is_set()

    def follower(self) -> "Stop":
        """A stop that is set with this one, and that can also be set alone."""
        follower = Stop()
        follower._leader = self
        with _adding:
            self._followers = [*(reference for reference in self._followers if reference()), weakref.ref(follower)]
        if self.is_set():
            follower.set()
        return follower
