"""Plans of which none beats another. A plan has seven keys: three to be traded off, and four that break ties."""

from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.kernels.jit import copy, inline, kernel, step

Keys = tuple[float, float, float, float, float, float, float]
KEYS = 7
SIZE, KNOWN, HINT = range(3)


class Archive(NamedTuple):
    """The first KNOWN entries are points to beat that another archive holds. Plans are stored for the others."""

    keys: Floats
    """KEYS × entries."""
    noise: Floats
    assignments: Ints
    sequences: Ints
    state: Ints
    """SIZE, KNOWN, and as a HINT the entry that last beat a plan."""


def new_archive(tasks: int, units: int, room: int, noise: Floats, known: Floats) -> Archive:
    keys = np.empty((KEYS, known.shape[1] + room))
    keys[:, : known.shape[1]] = known
    plans = np.empty((room, tasks), dtype=np.uint16), np.empty((room, units), dtype=np.uint16)
    return Archive(keys, noise, *plans, np.array([known.shape[1], known.shape[1], 0], dtype=np.int64))


@inline
def _beats(archive: Archive, entry: int, x: float, y: float, z: float) -> bool:
    keys, noise = archive.keys, archive.noise
    gaps = x - keys[0, entry], y - keys[1, entry], z - keys[2, entry]
    no_worse = (gaps[0] >= -noise[0]) & (gaps[1] >= -noise[1]) & (gaps[2] >= -noise[2])
    return bool(no_worse & ((gaps[0] > noise[0]) | (gaps[1] > noise[1]) | (gaps[2] > noise[2])))


@step
def _last_to_cover(archive: Archive, x: float, y: float, z: float) -> int:
    keys, noise = archive.keys, archive.noise
    last, most = -1, (x + noise[0], y + noise[1], z + noise[2])
    for entry in range(archive.state[SIZE]):
        covers = (keys[0, entry] <= most[0]) & (keys[1, entry] <= most[1]) & (keys[2, entry] <= most[2])
        last = max(last, entry if covers else -1)
    return last


@step
def is_beaten(archive: Archive, x: float, y: float, z: float) -> bool:
    """If not, the HINT is left at an entry with equal values, or at -1."""
    state = archive.state
    if 0 <= state[HINT] < state[SIZE] and _beats(archive, state[HINT], x, y, z):
        return True
    last = state[HINT] = _last_to_cover(archive, x, y, z)
    return last >= 0 and _beats(archive, last, x, y, z)


@step
def admit(archive: Archive, new: Keys, assignment: Ints, sequence: Ints) -> None:
    """Add a plan that `is_beaten` has just let through, unless it loses a tie."""
    keys, noise, state = archive.keys, archive.noise, archive.state
    if state[HINT] >= 0:
        key = 3
        while key < KEYS - 1 and abs(new[key] - keys[key, state[HINT]]) <= noise[key]:
            key += 1
        if new[key] >= keys[key, state[HINT]] - noise[key]:
            return
    size, known = state[SIZE], state[KNOWN]
    least = new[0] - noise[0], new[1] - noise[1], new[2] - noise[2]
    for entry in range(size - 1, known - 1, -1):
        if (keys[0, entry] >= least[0]) & (keys[1, entry] >= least[1]) & (keys[2, entry] >= least[2]):
            size -= 1
            for key in range(KEYS):
                keys[key, entry] = keys[key, size]
            copy(archive.assignments[entry - known], archive.assignments[size - known])
            copy(archive.sequences[entry - known], archive.sequences[size - known])
    size = min(size, keys.shape[1] - 1)
    for key in range(KEYS):
        keys[key, size] = new[key]
    copy(archive.assignments[size - known], assignment)
    copy(archive.sequences[size - known], sequence)
    state[SIZE] = size + 1


@kernel
def merge(target: Archive, source: Archive) -> None:
    keys, known = source.keys, source.state[KNOWN]
    for entry in range(known, source.state[SIZE]):
        own = keys[:, entry]
        new = own[0], own[1], own[2], own[3], own[4], own[5], own[6]
        if not is_beaten(target, new[0], new[1], new[2]):
            admit(target, new, source.assignments[entry - known], source.sequences[entry - known])


MOVES, PARTED = 3, 4
"""The places of a plan's moves and its parted pairs, after its three objectives."""


class Archives(NamedTuple):
    front: Archive
    """Trades off the objectives. Ties go to fewer moves, parted pairs and empty stations, then the lower peak load."""
    by_moves: Archive
    """Trades off moves, the priced goal, and the flaws that `rebalancing` names. Ties go to fewer parted
    pairs, less deviation, then less part usage."""
