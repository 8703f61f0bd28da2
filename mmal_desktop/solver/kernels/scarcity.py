"""What the kernels share in keeping limits on columns and tools."""

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.common.noise import FIGURE_NOISE
from mmal_desktop.kernels.jit import fill, step
from mmal_desktop.solver.kernels.problem import Scarcity

FULL = 1 + FIGURE_NOISE / 2
"""The most that a worker's shares of a limit add up to. It is within what the model allows, whatever the rounding."""


def tool_shares(scarcity: Scarcity) -> Floats:
    """Each task's even share of the stations that may have its scarce tools."""
    needs = scarcity.amounts[scarcity.limits :] > 0
    shares: Floats = (scarcity.stations[scarcity.limits :] / needs.sum(axis=1)) @ needs
    return shares


@step
def add_up_amounts(scarcity: Scarcity, assignment: Ints, sums: Floats) -> None:
    """Into rows × stations."""
    for row in range(len(scarcity.amounts)):
        fill(sums[row], 0.0)
        for task in range(len(assignment)):
            sums[row, assignment[task]] += scarcity.amounts[row, task]


@step
def drop_spare_stations(users: Floats, copies: Ints, most: int) -> int:
    """`users` has each station's tasks that need a tool. Those with the fewest lose theirs, by a change of sign, until
    no more than `most` have the tool. Returns how many tasks that takes: 0 if the limit is kept."""
    held, dropped = 0, 0
    for station in range(len(users)):
        held += copies[station] * (users[station] > 0)
    while held > most:
        fewest = -1
        for station in range(len(users)):
            if users[station] > 0 and (fewest < 0 or users[station] * copies[fewest] < users[fewest] * copies[station]):
                fewest = station
        held, dropped, users[fewest] = held - copies[fewest], dropped + int(users[fewest]), -users[fewest]
    return dropped
