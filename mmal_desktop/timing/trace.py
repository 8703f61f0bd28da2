"""The workers' movements at standard times. The schedule gives them, and every chart and table reads them."""

from dataclasses import dataclass, replace

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.common.noise import NOISE


@dataclass(frozen=True, eq=False)
class Trace:
    """Arrays of workers × units. A position is the time since the unit entered the station.

    At a station with copies, a row has each unit as the copy that takes it sees it.
    """

    sequence: Ints
    """The model of each unit."""
    stations: Ints
    """For each worker, the station's place along the line."""
    spans: Floats
    """For each worker, how long a unit stays within reach."""
    start: Floats
    end: Floats
    """Where the work would end, which may be past the station's end."""
    idle: Floats
    """The wait before each unit."""
    overflow: Floats
    end_of_cycle: Floats
    """For each worker, the offset that is left after the last unit, in all copies together."""
    idle_after: Floats
    """For each worker, the wait after the last unit."""
    waiting: Floats
    """The time between start and end in which the worker waits for another's task, a machine or a cure."""
    waits: Floats
    """A row for each such wait: the worker, the unit, the task that is held up, and from which position to which."""
    onward: Floats
    """Workers and then machines × the next few units: when each, in the copy whose turn it is, is free for it."""
    cut_off: Floats
    """The part of the overflow that is a machine's or a cure's time. It does not show in `end`."""
    returns: Floats
    """The time between the unit's last task and the next one's first."""

    @property
    def utility_work(self) -> Floats:
        """For each worker: equations 2 and 3."""
        return np.asarray(self.overflow.sum(axis=1) + self.end_of_cycle)

    @property
    def room(self) -> Floats:
        """For each worker, from the furthest point that the work reaches to the station's end. Below 0 past it."""
        return np.asarray(self.spans - self.end.max(axis=1))

    def stretch(self, units: range) -> "Trace":
        """Some of the units, to be drawn."""
        part, waits = slice(units.start, units.stop), self.waits[np.isin(self.waits[:, 1], units)]
        by_unit = "start", "end", "idle", "overflow", "waiting", "cut_off", "returns"
        own = {name: getattr(self, name)[:, part] for name in by_unit}
        idle = self.idle[:, units.stop] if units.stop < len(self.sequence) else self.idle_after
        return replace(
            self, sequence=self.sequence[part], idle_after=idle, waits=waits - [0, units.start, 0, 0, 0], **own
        )


def beyond_noise(times: Floats, takt: float) -> Floats:
    return np.where(times > NOISE * takt, times, 0.0)
