"""Which kinds of move a search tries, and how often.

Reversals gain the most for their time, since they change only two joins. The rest get the search off their plateaus.
"""

import itertools
from collections.abc import Sequence

import numpy as np

from mmal_desktop.solver.orders.encoding import Goal, is_simulated
from mmal_desktop.solver.orders.kernels.moves import (
    ALIKE,
    ANYWHERE,
    AT_BORDER,
    AT_FAULT,
    BESIDE_COLOUR,
    BEST_REVERSAL,
    BEST_SWAP,
    EXCHANGE,
    EXCHANGE_BATCHES,
    NEARBY,
    OTHER_BORDER,
    REVERSE,
    SAME_COLOUR,
    SAME_COLOUR_ALIKE,
    SHIFT_BATCH,
    SHIFT_FEW,
    SHIFT_ONE,
    SWAP,
    WITHIN_REACH,
)
from mmal_desktop.solver.orders.kernels.records import Longs

Kinds = list[tuple[int, Sequence[int], Sequence[int], Sequence[int]]]
"""A weight for each combination of these shapes, first places and second places."""

_FREE = ANYWHERE, AT_FAULT
_ANY = *_FREE, AT_BORDER

_PLAIN: Kinds = [
    (30, [REVERSE], _FREE, [WITHIN_REACH]),
    (18, [REVERSE], _FREE, [NEARBY]),
    (5, [SWAP], _FREE, [WITHIN_REACH, NEARBY]),
    (7, [EXCHANGE], _FREE, [WITHIN_REACH]),
    (2, [SHIFT_ONE, SHIFT_FEW], _FREE, [WITHIN_REACH, NEARBY]),
]
_PLAIN_ALIKE: Kinds = [(5, [SWAP, EXCHANGE, REVERSE], _FREE, [ALIKE])]
_PAINTED: Kinds = [
    (22, [REVERSE], _ANY, [SAME_COLOUR]),
    (22, [REVERSE], [AT_BORDER], [OTHER_BORDER]),
    (8, [REVERSE], _ANY, [BESIDE_COLOUR]),
    (5, [SWAP, EXCHANGE], _FREE, [SAME_COLOUR]),
    (10, [SWAP], [AT_BORDER], [OTHER_BORDER, BESIDE_COLOUR]),
    (3, [SWAP, REVERSE, SHIFT_ONE], _ANY, [NEARBY]),
    (3, [EXCHANGE_BATCHES], [AT_BORDER], [OTHER_BORDER]),
    (1, [SHIFT_ONE, SHIFT_FEW], _FREE, [SAME_COLOUR]),
    (1, [SHIFT_ONE, SHIFT_BATCH], [AT_BORDER], [SAME_COLOUR, OTHER_BORDER]),
]
_PAINTED_ALIKE: Kinds = [
    (3, [SWAP], _ANY, [ALIKE]),
    (2, [SWAP], [AT_FAULT], [SAME_COLOUR_ALIKE]),
    (3, [REVERSE], _FREE, [SAME_COLOUR_ALIKE]),
    (8, [EXCHANGE], _ANY, [ALIKE, SAME_COLOUR_ALIKE]),
]
_PLAIN_SCANS: Kinds = [
    (500, [BEST_REVERSAL, BEST_SWAP], _FREE, [WITHIN_REACH]),
    (160, [REVERSE], _FREE, [NEARBY]),
    (40, [SHIFT_ONE], _FREE, [NEARBY]),
]
_PAINTED_SCANS: Kinds = [
    (600, [BEST_REVERSAL], [AT_BORDER, AT_FAULT], [WITHIN_REACH]),
    (240, [BEST_REVERSAL], [ANYWHERE], [WITHIN_REACH]),
    (1200, [BEST_SWAP], [AT_BORDER, AT_FAULT], [WITHIN_REACH]),
    (700, [BEST_SWAP], [ANYWHERE], [WITHIN_REACH]),
    (100, [REVERSE], _ANY, [NEARBY]),
    (30, [SHIFT_ONE, SWAP], _ANY, [NEARBY]),
]
"""A scan of a thousand partners takes less time than the 32 tries of a round of drawn moves. Those remain for what a
scan cannot price: near partners, and moves of several units."""
_CAREFUL: Kinds = [(1, [SWAP, SHIFT_ONE], _ANY, [WITHIN_REACH, NEARBY, OTHER_BORDER])]
"""These take one or two orders out of their turn, and leave the rest in theirs."""


def kinds_of_move(goals: Sequence[Goal], *, is_careful: bool) -> Longs:
    """For the last of these goals: each kind's shape, first place and second place, in as many rows as its weight."""
    has_kin = any(goal != "colours" for goal in goals[:-1])
    kinds = _PAINTED + _PAINTED_ALIKE * has_kin if "colours" in goals else _PLAIN + _PLAIN_ALIKE * has_kin
    if goals and goals[-1] != "lateness" and not is_simulated(goals):
        kinds = kinds + (_PAINTED_SCANS if "colours" in goals else _PLAIN_SCANS)
    kinds = _CAREFUL if is_careful else kinds
    weighted = np.array([(weight, *kind) for weight, *parts in kinds for kind in itertools.product(*parts)], np.int64)
    return np.repeat(weighted[:, 1:], weighted[:, 0], axis=0)
