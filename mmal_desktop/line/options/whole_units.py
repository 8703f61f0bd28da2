"""The task times of a sample's whole units, and the sample that a project has saved."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Floats
from mmal_desktop.common.noise import NOISE
from mmal_desktop.line.options.conditions import Condition
from mmal_desktop.line.options.offer import Option, Ordered, Variant
from mmal_desktop.line.options.sampling import Sample, StandIn
from mmal_desktop.line.options.stand_ins import true_sample


def true_times(sample: Sample, times: Floats, true_means: Floats) -> Floats:
    """For times as tasks × the sample's `units`. What the stand-ins leave of a gap to the true means is scaled away.

    They are changed in place, since they are a long line's largest array.
    """
    counts = np.array(sample.counts)
    means = times @ sample.chances @ counts / counts.sum()
    factors = np.divide(true_means, means, out=np.ones_like(means), where=means > 0)
    times *= np.where(np.abs(factors - 1) > NOISE / 100, factors, 1.0)[:, None]
    # A task can be so rare that no stand-in needs it. The rarest launch then has its mean work.
    rarest, rare = int(counts.argmin()), means == 0
    times[rare] += np.outer(true_means[rare], sample.chances[:, rarest] > 0) * counts.sum() / counts[rarest]
    return times


def on_fewest_launches(times: Floats, chances: Floats) -> Floats:
    """One task's time on each launch, given its times on the whole units. The sum stays that of the mean times.

    A machine or a cure counts in full on every launch that has any time. So the launches that need the task only by
    chance pool it: the likeliest get its whole time, one gets what is left, and the others none.
    """
    means, needs = times @ chances, (times > 0) @ chances
    shared = np.flatnonzero((needs > 0) & (needs < 1 - NOISE))
    shared = shared[np.argsort(-needs[shared], kind="stable")]
    whole = means[shared] / needs[shared]
    left = means[shared].sum() - (np.cumsum(whole) - whole)
    means[shared] = np.where(left > NOISE * means.sum(), np.minimum(left, whole), 0.0)
    return np.asarray(means)


class Drawing(NamedTuple):
    """All that decides which units a line draws."""

    demand: tuple[tuple[str, float], ...]
    options: tuple[Option, ...]
    needs: tuple[Condition, ...]
    mix: tuple[Ordered, ...]
    units: int | None

    @property
    def sample(self) -> Sample:
        return true_sample(*self)


class SavedSample(NamedTuple):
    """A project's own units. They stay for as long as nothing is edited that would draw other ones."""

    saved: Sample
    drawing: Drawing
    """The line's when the project was opened."""
    options: tuple[str, ...]
    """The names that both use, in the line's order."""

    def or_else(self, drawing: Drawing, options: Sequence[str]) -> Sample:
        """For a line that now draws so, and has these names for its options."""
        if (drawing, tuple(options)) == (self.drawing, self.options):  # Drawing is slow.
            return self.saved
        if len(options) != len(self.options):
            return drawing.sample
        names = dict(zip(self.options, options, strict=True))
        return _renamed(self.saved, names) if _renamed(self.drawing.sample, names) == drawing.sample else drawing.sample


def _renamed(sample: Sample, names: dict[str, str]) -> Sample:
    def renamed(unit: Variant) -> Variant:
        return Variant(unit.model, frozenset(names[name] for name in unit.options))

    stand_ins = (StandIn(place, chance, renamed(unit)) for place, chance, unit in sample.stand_ins)
    return Sample(tuple(map(renamed, sample.variants)), sample.counts, tuple(stand_ins))
