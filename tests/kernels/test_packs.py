"""Packs give what numpy gives."""

import numpy as np
import pytest

from mmal_desktop.kernels.jit import for_python
from mmal_desktop.kernels.packs import LANES, if_above, larger, load, store, total, transpose
from mmal_desktop.timing.kernels.runs import _beyond
from mmal_desktop.timing.relief import beyond


@for_python
def calculate(numbers, results):
    one, other = load(numbers, 1), load(numbers, 20)
    store(results, 0, if_above(one, 0.0, larger(one, other) * 2, 1 - one / other))
    return total(one + other)


@for_python
def turn(numbers, places, turned):
    transpose(numbers, places, 3, turned)


@for_python
def normal_excess(past, results):
    excess, chance = _beyond(load(past, 0), 2.0)
    store(results[0], 0, excess)
    store(results[1], 0, chance)


NUMBERS = np.random.default_rng(1).standard_normal(200).astype(np.float32)


def test_arithmetic_goes_lane_by_lane():
    one, other, results = NUMBERS[1:17], NUMBERS[20:36], np.zeros(LANES, dtype=np.float32)
    assert calculate(NUMBERS, results) == pytest.approx((one + other).sum(), abs=1e-5)
    assert results == pytest.approx(np.where(one > 0, np.maximum(one, other) * 2, 1 - one / other), rel=1e-6)


def test_packs_from_any_places_become_columns():
    places, turned = np.random.default_rng(2).integers(0, 180, LANES), np.zeros((LANES, LANES), dtype=np.float32)
    turn(NUMBERS, places, turned)
    assert (NUMBERS[places[:, None] + 3 + np.arange(LANES)] == turned.T).all()


def test_the_simulations_normal_tail_is_the_true_one():
    past, results = np.linspace(-11, 11, LANES, dtype=np.float32), np.zeros((2, LANES), dtype=np.float32)
    normal_excess(past, results)
    true = beyond(past.astype(float), np.array(4.0), np.zeros(1))
    assert results == pytest.approx(np.array(true)[..., 0], abs=1e-5)
