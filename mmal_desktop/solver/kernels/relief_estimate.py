"""Estimates relief when times vary, for many station loads at once. It guides the search and is never shown.

The worker's start position is kept as a mean, a variance and a skew. A unit adds its own mean and variance, and the sum
is taken to be normal. The station's ends cut that off, which gives the unit's overflow and the next position, by the
formulas for a clipped normal. The skew corrects the far tail: without it, small relief comes out several times too low.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numba
from numba.core import cgutils
from numba.extending import intrinsic

from mmal_desktop.kernels.vectors import SINGLE, Lanes, Variable, Vector, arrays_of, entry

_EXCESS_AT_0, _EXCESS_FIT, _SQUARE_FIT = 0.398942, (0.174184, 0.007585), 0.312
"""Least-squares fits to the normal's tail. The excess is within 5% out to 2.4 deviations. They reach 0 at 4.8."""
_SKEW_FIT = 0.48, 1.36, 1.53
"""Waiting at the station's start adds skew, and overflow takes it away. Fitted to the true figure on random loads."""
LEAST_VARIANCE = 1e-10
"""In takts squared. It saves a division by 0."""


class _Tail(NamedTuple):
    """The mean excess of a standard normal over some level from 0 up, and the mean square of that excess."""

    excess: Vector
    square: Vector


def normal_tail(level: Vector) -> _Tail:
    power = ((level * -_EXCESS_FIT[1] - _EXCESS_FIT[0]) * level + 1).at_least(0)
    for _ in range(3):
        power = power * power
    return _Tail(power * _EXCESS_AT_0, power * (level * -(_SQUARE_FIT * _EXCESS_AT_0) + 0.5))


class Position(NamedTuple):
    mean: Vector
    variance: Vector
    skew: Vector
    """Stands for the third cumulant, and is never below 0."""


def clipped(free: Position, room: Vector, far: Vector) -> tuple[Position, Vector]:
    """From where the next unit would start if the station had no ends: where it does start, and the overflow."""
    mean, variance, skew = free
    past, half, inverse = mean - room, mean.lanes.of(0.5), mean.lanes.of(1) / variance
    # Skew widens the far tail in step with the distance, which makes it exponential, as a queue's is.
    deviation, widened = variance.call("sqrt"), (variance - skew * past.at_most(0) * inverse).call("sqrt")
    low, high = normal_tail(abs(mean) * inverse * deviation), normal_tail(abs(past) / widened)
    idle, overflow = deviation * low.excess, widened * high.excess
    # The moments are taken about the nearest point inside the station, which keeps them small.
    centre, shift = mean.at_most(far).at_least(0), idle - overflow
    inside = (half - low.square).call("copysign", mean) - (half - high.square).call("copysign", past)
    left = (variance * inside - (centre * idle + (far - centre) * overflow) * 2 - shift * shift).at_least(0)
    gained = idle * (variance * _SKEW_FIT[0] + centre * centre * _SKEW_FIT[1]) - overflow * variance * _SKEW_FIT[2]
    return Position(centre + shift, left, (skew * inverse * left + gained).at_least(0)), overflow + past.at_least(0)


def _estimator(width: int) -> Callable[..., None]:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        sequence, times, work, spans, goal, scratch = arrays_of(context, builder, signature, arguments)
        first, takt, settling = arguments[2:5]
        counts = context.make_array(signature.args[5])(context, builder, arguments[5])
        lanes, units, whole = Lanes(builder, SINGLE, width, ("contract",)), sequence.nitems, first.type
        rows, stride = cgutils.unpack_tuple(builder, times.shape)
        models, in_takts = builder.lshr(rows, whole(1)), lanes.of(1) / lanes.spread(takt)
        by_model = builder.bitcast(scratch.data, lanes.type.as_pointer())

        def row(index: Any) -> Vector:
            return lanes.load(times, builder.add(builder.mul(index, stride), first)) * in_takts

        def kept(index: Any) -> Variable:
            return Variable(lanes, builder.gep(by_model, [index]))

        with cgutils.for_range(builder, models) as loop:
            variance_row = builder.add(loop.index, models)
            kept(loop.index).set(row(loop.index) - 1)
            kept(variance_row).set((row(variance_row) * in_takts).at_least(LEAST_VARIANCE))

        room = lanes.load(spans, first) * in_takts - 1
        far, cycle = room.at_least(0), lanes.spread(builder.sitofp(units, takt.type))
        behind = (lanes.load(work, first) * in_takts).if_above(cycle, far, 0)
        position, total = (lanes.variable(behind), lanes.variable(0), lanes.variable(0)), lanes.variable(0)

        def launch(model: Any, times_counted: Any) -> None:
            mean, variance, skew = (moment.get() for moment in position)
            free = Position(mean + kept(model).get(), variance + kept(builder.add(model, models)).get(), skew)
            start, overflow = clipped(free, room, far)
            for moment, value in zip(position, start, strict=True):
                moment.set(value)
            total.set(total.get() + overflow * lanes.spread(builder.uitofp(times_counted, takt.type)))

        with builder.if_else(builder.icmp_unsigned("==", settling, whole(0))) as (cannot_drift, drifts):
            with cannot_drift, cgutils.for_range(builder, models) as loop:  # The order makes no difference.
                for moment in position:
                    moment.set(0)
                launch(loop.index, builder.load(builder.gep(counts.data, [loop.index])))
            with drifts:  # The last `settling` launches of the cycles before come first, and do not count.
                unit = cgutils.alloca_once_value(builder, builder.sub(units, builder.urem(settling, units)))
                with cgutils.for_range(builder, builder.add(settling, units)) as loop:
                    now = builder.load(unit)
                    now = builder.select(builder.icmp_unsigned("==", now, units), whole(0), now)
                    builder.store(builder.add(now, whole(1)), unit)
                    launch(entry(builder, sequence, now), builder.icmp_unsigned(">=", loop.index, settling))
        lanes.store(total.get() * lanes.spread(takt), goal, first)

    def signature(_: Any, sequence: Any, loads: Any, first: Any, takt: Any, settling: Any, counts: Any) -> Any:
        kinds = numba.types
        return kinds.void(sequence, loads, kinds.int64, kinds.float64, kinds.int64, counts), generate

    return intrinsic(signature)  # type: ignore[no-any-return]


estimate_16, estimate_32 = _estimator(16), _estimator(32)
"""(sequence, loads, first, takt, settling, counts): fills in relief per cycle for so many loads from `first`."""
