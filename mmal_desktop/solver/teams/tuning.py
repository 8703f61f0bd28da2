"""The numbers that steer the search for a team's shortest takt. Lines differ, so each attempt draws from ranges."""

from typing import NamedTuple

from mmal_desktop.solver.engine.ranges import Range


class TeamTuning(NamedTuple):
    first_steps: int = 300
    growth: float = 1.12
    """An attempt has so many steps for each person at a station. After a vain one, the next has so many times more."""
    patience: Range = Range(40, 250)
    """Of those steps, what goes into one partial plan's loads. The rest go into the beam's width."""
    caution: Range = Range(0.1, 0.5)
    tail_bonus: Range = Range(0.4, 10.0)
    """A task counts for so much more if all others follow it. That leaves later people more to choose from."""
    price_power: Range = Range(0.02, 1.0)
    """How far the prices of people's time are followed. They help where some are quicker at everything."""
    most_bytes: int = 60_000_000
    """For one beam."""
