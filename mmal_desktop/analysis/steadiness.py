"""How steadily launch orders build each model. `sequences` is plans × units, and results have a value a plan."""

from collections.abc import Sequence

import numpy as np

from mmal_desktop.model.arrays import Floats, Ints


def lead(counts: Sequence[int], sequences: Ints, model: int) -> Floats:
    """Plans × units: how many units the model is ahead of its even rate after each launch. A lag is negative."""
    units = sequences.shape[1]
    return np.asarray(np.cumsum(sequences == model, axis=1) - np.arange(1, units + 1) * counts[model] / units)


def largest_lead_or_lag(counts: Sequence[int], sequences: Ints) -> Floats:
    gaps = [np.abs(lead(counts, sequences, model)).max(axis=1) for model, count in enumerate(counts) if count]
    return np.asarray(np.max(gaps, axis=0))


def longest_run(sequences: Ints) -> Ints:
    """Cycles repeat, so a run at the end carries on at the start. One model alone counts as the cycle's length."""
    units = sequences.shape[1]
    twice = np.tile(sequences, 2)
    places = np.arange(1, 2 * units)
    run_starts = np.maximum.accumulate(np.where(twice[:, 1:] != twice[:, :-1], places, 0), axis=1)
    return np.asarray(np.minimum(units, (places - run_starts).max(axis=1) + 1))
