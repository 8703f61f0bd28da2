"""The time between a worker's tasks, as `timing.rounds` has it. A stance says how a round has begun and where it is."""

from mmal_desktop.common.arrays import Ints
from mmal_desktop.kernels.jit import inline
from mmal_desktop.problem.between import NO_ZONE
from mmal_desktop.solver.scheduled.kernels.problem import Further

_FIRST_KIND, _FIRST_ZONE, _LAST_KIND, _LAST_ZONE = range(4)
STANCE = 4


@inline
def begin_round(stance: Ints) -> None:
    stance[_FIRST_KIND] = stance[_LAST_KIND] = -1
    stance[_FIRST_ZONE] = stance[_LAST_ZONE] = NO_ZONE


@inline
def gap_before(further: Further, stance: Ints, task: int) -> float:
    if stance[_LAST_KIND] < 0:
        return 0.0
    change = further.gaps.changes[stance[_LAST_KIND], further.gaps.kinds[task]]
    return float(change + further.gaps.walks[stance[_LAST_ZONE], further.gaps.zones[task]])


@inline
def go_to(further: Further, stance: Ints, task: int) -> float:
    """The task comes next. Returns the time before it."""
    gap, kind, zone = gap_before(further, stance, task), further.gaps.kinds[task], further.gaps.zones[task]
    if stance[_FIRST_KIND] < 0:
        stance[_FIRST_KIND] = kind
    if stance[_FIRST_ZONE] == NO_ZONE:
        stance[_FIRST_ZONE] = zone
    stance[_LAST_KIND], stance[_LAST_ZONE] = kind, stance[_LAST_ZONE] if zone == NO_ZONE else zone
    return gap


@inline
def way_back(further: Further, stance: Ints, following: Ints) -> float:
    """From the end of one round to the start of the following."""
    if stance[_LAST_KIND] < 0 or following[_FIRST_KIND] < 0:
        return 0.0
    change = further.gaps.return_changes[stance[_LAST_KIND], following[_FIRST_KIND]]
    return float(change + further.gaps.walks[stance[_LAST_ZONE], following[_FIRST_ZONE]])
