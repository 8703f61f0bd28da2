"""Relief for crews whose task times vary. Workers who wait for each other have no chain to solve, so it is simulated.

Many runs of each station go side by side, from a fixed seed, so a plan always gets the same figure.
"""

import math
from collections.abc import Sequence

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints, Singles
from mmal_desktop.common.noise import FIGURE_NOISE
from mmal_desktop.kernels.random_numbers import stream
from mmal_desktop.timing.kernels.runs import RUNS, Blocks, Tally, blocks_of, new_tally, run_launches
from mmal_desktop.timing.memory import Shelf
from mmal_desktop.timing.relief import SIMULATION_ACCURACY, SPREAD, Running
from mmal_desktop.timing.schedule import Crew

_STANDARD_ERROR, _NEGLIGIBLE = SIMULATION_ACCURACY / 4, 5e-6
"""Runs go on until the line's standard error is below this share of its relief, or that share of a takt per unit."""
_LAUNCHES = 200
"""A round has whole cycles, and at least so many launches."""
_MOST_ROUNDS = 40
"""For each station on average. Only relief that comes in rare bursts needs so many."""
_FORGOTTEN, _LONGEST_SETTLING = 0.005, 1_500
"""Counting starts when runs from the station's two ends have met, within this share of a deviation."""
_SHUFFLED_A_BATCH = 64
"""In random order all runs meet the same launches, so the error is judged from batches of so many."""
_SPREAD_TURNS = 8
_BLOCKS = Shelf[Blocks](600)


class _Runs:
    """One copy of a station, taking these places of the cycle in turn. With `shares`, each model is drawn afresh."""

    def __init__(
        self, crew: Crew, blocks: Blocks, sequence: Sequence[int], places: list[int], shares: Floats | None = None
    ) -> None:
        self.crew, self.places, self._blocks, self._shares = crew, places, blocks, shares
        self._cycle = np.array(sequence, dtype=np.int64)[places]
        self._rng = stream(crew.workers[0].station, places[0])
        self._random = None if shares is None else np.random.default_rng([crew.workers[0].station, places[0]])
        self._turns_a_round = math.ceil(_LAUNCHES / len(places)) if shares is None else RUNS * _SHUFFLED_A_BATCH
        self._tally = new_tally(blocks, self._turns_a_round * len(places))
        self._turns, self._totals = 0, np.zeros(RUNS)
        self._overflow, self._calls = np.zeros((2, len(places), len(crew.workers)))
        self._free, has_settled = self._settled(crew.rest)
        if not has_settled and shares is None:  # Hardly anything varies, and the drift may be too slow to wait for.
            self._free, _ = self._settled(crew.settled(sequence)[places[0]])

    def _settled(self, first: Sequence[float]) -> tuple[Singles, bool]:
        """Workers and machines × runs. Each has a twin that meets the same times, but starts as late as can be."""
        room = self.crew.room / self.crew.takt
        free = np.repeat(np.array(first, dtype=np.float32)[:, None] / np.float32(self.crew.takt), RUNS, axis=1)
        twins, deviation = np.full_like(free, room), math.sqrt(self._blocks.variances.max(initial=0.0))
        launches = 0
        while (twins - free).mean() > _FORGOTTEN * (deviation or room):
            if launches >= _LONGEST_SETTLING:
                return free, False
            models = self._models(math.ceil(_LAUNCHES / 8 / len(self.places)))
            run_launches(self._blocks, models, models[0], twins, self._tally, self._rng.copy())
            run_launches(self._blocks, models, models[0], free, self._tally, self._rng)
            launches += len(models)
        return free, True

    def _models(self, turns: int) -> Ints:
        if self._random is None or self._shares is None:
            return np.tile(self._cycle, turns)
        return self._random.choice(len(self._shares), turns, p=self._shares).astype(np.int64)

    def launch(self, models: Ints, following: int) -> Tally:
        run_launches(self._blocks, models, following, self._free, self._tally, self._rng)
        return self._tally

    def run(self) -> None:
        """One more round."""
        models = self._models(self._turns_a_round)
        tally, shape = self.launch(models, models[0]), (-1, *self._overflow.shape)
        self._turns += self._turns_a_round
        self._overflow += tally.overflow.reshape(shape).sum(axis=0)
        self._calls += tally.calls.reshape(shape).sum(axis=0)
        self._totals += tally.by_run[0] if self._shares is None else tally.overflow.reshape(RUNS, -1).sum(axis=1)
        per_turn = self._totals * (self.crew.takt / self._turns)
        self.total = float(per_turn.sum()) / RUNS
        """The mean overflow on all its places together."""
        self.squared_error = float((per_turn - self.total) @ (per_turn - self.total)) / RUNS**2
        self.promise = self.squared_error / (1 + self._turns / self._turns_a_round)
        """How much a further round would take off that."""

    @property
    def means(self) -> tuple[Floats, Floats]:
        """Workers × places: the overflow, and the chance of any."""
        return self._overflow.T * self.crew.takt / (self._turns * RUNS), self._calls.T / (self._turns * RUNS)


def _known_blocks(crew: Crew) -> Blocks:
    """Cutting a crew's work into blocks takes longer than simulating it."""
    key = crew.takt, crew.span, crew.instance.fresh_units, *crew.workers, *crew.cures.items()
    return _BLOCKS.find(crew.instance.work_key, key, lambda: blocks_of(crew))


def simulated(crews: Sequence[Crew], sequence: Sequence[int], shares: Floats | None = None) -> Running:
    """For the launch order, or with `shares` for launches in random order, which then has one column."""
    sequence = sequence if shares is None else [int(shares.argmax())]
    by_crew = [
        [_Runs(crew, blocks, sequence, places, shares) for places in crew.turns(len(sequence))]
        for crew, blocks in zip(crews, map(_known_blocks, crews), strict=True)
    ]
    every, takt = [runs for own in by_crew for runs in own], crews[0].instance.launch_interval
    for runs in every:
        runs.run()
    for _ in range(_MOST_ROUNDS * len(every)):
        allowed = max(_STANDARD_ERROR * sum(runs.total for runs in every), _NEGLIGIBLE * takt * len(sequence))
        if sum(runs.squared_error for runs in every) <= allowed**2:
            break
        max(every, key=lambda runs: runs.promise).run()
    parts = [np.zeros((2, len(crew.workers), len(sequence))) for crew in crews]
    for part, own in zip(parts, by_crew, strict=True):
        for runs in own:
            part[:, :, runs.places] = runs.means
    overflow, calls = np.concatenate(parts, axis=1)
    counts = overflow.mean(axis=1) > FIGURE_NOISE * takt
    return Running(overflow * counts[:, None], calls.mean(axis=1) * counts)


def simulated_spread(crew: Crew, worker: int, sequence: Sequence[int]) -> Floats:
    """As `relief.end_spread`, for one of the crew's workers."""
    spread, blocks, launches = np.zeros((len(sequence), len(SPREAD))), _known_blocks(crew), np.array(sequence, np.int64)
    for places in crew.turns(len(sequence)):
        runs = _Runs(crew, blocks, sequence, places)
        following = np.roll(launches, -crew.copies)
        ends = [
            [runs.launch(launches[at : at + 1], following[at]).reach[worker].copy() for at in places]
            for _ in range(_SPREAD_TURNS)
        ]
        spread[places] = np.quantile(ends, SPREAD, axis=(0, 2)).T * crew.takt
    return np.maximum(0, spread)
