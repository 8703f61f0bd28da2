"""The whole units that stand for a line's options: few enough for a search, and as alike to all units as can be.

Plans in version 2 of the project file launch these units and do not list them, so `sample_of` must give the same ones
on every platform and in every release. All that decides is therefore whole numbers, and `random.random`, which Python
promises not to change. `stand_ins` then gives them the true rates.
"""

import itertools
import math
import random
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Floats
from mmal_desktop.common.limits import MAX_MODELS
from mmal_desktop.line.options.offer import Option, Ordered, Variant, groups_of
from mmal_desktop.line.options.take_rates import left_open

MAX_SAMPLE_UNITS = MAX_MODELS
"""To the search, each unit may be a model of its own."""
_POOL_UNITS = 2_000
"""Twenty times the sample, so that there is a choice for each place, and a pair's share is within about 1%."""
_POOL_WEIGHT = 100_000
"""Shared among the pool's units as whole numbers. With it, all sums stay below 2**53, and so exact."""
_SINGLES_WEIGHTS = (0, 1, 8)
"""For each pass that chooses every unit again: what an option's count weighs beside those of its pairs. It sets the
mean loads, so it ends high. If it began high, options of equal rates would fall in step, and pair up too often."""


class StandIn(NamedTuple):
    """A unit that is launched in place of one of a sample's, in a share of the cycles."""

    place: int
    """Among the sample's variants."""
    chance: float
    variant: Variant


@dataclass(frozen=True)
class Sample:
    variants: tuple[Variant, ...]
    counts: tuple[int, ...]
    stand_ins: tuple[StandIn, ...] = ()

    @cached_property
    def units(self) -> tuple[Variant, ...]:
        """All that may be launched: the variants, and then the stand-ins."""
        return self.variants + tuple(stand_in.variant for stand_in in self.stand_ins)

    @cached_property
    def chances(self) -> Floats:
        """`units` × `variants`: the chance that a launch of the variant is that unit."""
        chances = np.zeros((len(self.stand_ins), len(self.variants)))
        for row, (place, chance, _) in enumerate(self.stand_ins):
            chances[row, place] = chance
        return np.vstack([np.diag(np.maximum(0, 1 - chances.sum(axis=0))), chances])


@lru_cache(maxsize=32)
def sample_of(
    demand: tuple[tuple[str, float], ...],
    options: tuple[Option, ...],
    used: frozenset[str],
    mix: tuple[Ordered, ...],
    units: int | None,
) -> Sample:
    """A cycle of `units`, or of the most that a search takes. Of the options, its units show only those `used`."""
    pool = pool_of(demand, options, used, mix)
    names = dict.fromkeys(option.name for option in options if option.name in used)
    columns = {name: len(demand) + at for at, name in enumerate(names)}
    features = np.zeros((len(pool), len(demand) + len(columns)))
    for row, variant in enumerate(pool):
        features[row, [variant.model, *map(columns.__getitem__, variant.options)]] = 1
    orders = sum(ordered.count for ordered in mix)
    # A short list is taken whole, if it says all about its units.
    is_whole = orders and Counter(_counted(demand, used, mix)).keys() == pool.keys() and _holds_demand(demand, mix)
    size = min(units or (orders if is_whole else MAX_SAMPLE_UNITS), MAX_SAMPLE_UNITS)
    chosen = Counter(_herded(features, np.array(list(pool.values()), dtype=float), size))
    variants, divisor = list(pool), 1 if units else math.gcd(*chosen.values())
    return Sample(tuple(variants[row] for row in chosen), tuple(count // divisor for count in chosen.values()))


def _counted(demand: Sequence[tuple[str, float]], used: frozenset[str], mix: Sequence[Ordered]) -> list[Variant]:
    places = {model: place for place, (model, _) in enumerate(demand)}
    return [Variant(places[o.model], used.intersection(o.options)) for o in mix if o.model in places]


def _holds_demand(demand: Sequence[tuple[str, float]], mix: Sequence[Ordered]) -> bool:
    counts, total = Counter[str](), math.fsum(amount for _, amount in demand)
    for ordered in mix:
        counts[ordered.model] += ordered.count
    return all(abs(counts[model] - counts.total() * amount / total) < 0.5 for model, amount in demand)


@lru_cache(maxsize=2)
def pool_of(
    demand: tuple[tuple[str, float], ...], options: tuple[Option, ...], used: frozenset[str], mix: tuple[Ordered, ...]
) -> Mapping[Variant, int]:
    """Many units, each with its weight. The models' shares are those of demand, whatever the orders' are."""
    pool, total, draw = Counter[Variant](), math.fsum(amount for _, amount in demand), random.Random(1)
    unsaid = left_open(options, mix)
    for place, (model, amount) in enumerate(demand):
        if not amount:
            continue
        size = max(MAX_SAMPLE_UNITS, round(_POOL_UNITS * amount / total))
        orders = [ordered.options for ordered in mix if ordered.model == model for _ in range(ordered.count)]
        units = [set(own) for own in orders * math.ceil(size / len(orders))] if orders else [set() for _ in range(size)]
        for group in groups_of(unsaid if orders else options):
            _deal(group, model, units, draw)
        for own, count in Counter(used.intersection(unit) for unit in units).items():
            pool[Variant(place, own)] = max(1, round(_POOL_WEIGHT * amount / total * count / len(units)))
    return pool


def _deal(group: Sequence[Option], model: str, units: Sequence[set[str]], draw: random.Random) -> None:
    """Gives each option to its share of the units, chosen at random, and to one at least."""
    keys = [draw.random() for _ in units]
    shuffled, given, share = sorted(range(len(units)), key=keys.__getitem__), 0, 0.0
    rates = ((min(1.0, rate), o.name) for o in group if (rate := o.rate_for(model) or 0.0) > 0)
    # The rare ones first, so that they find room in a full group.
    for rate, name in sorted(rates, key=lambda pair: pair[0]):
        share += rate
        end = max(given + 1, round(share * len(units)))
        for unit in shuffled[given:end]:
            units[unit].add(name)
        given = end


def _herded(features: Floats, weights: Floats, size: int) -> list[int]:
    """Rows of `features` whose counts of each feature, and of each pair, are closest to the weighted pool's.

    This is kernel herding. With the kernel k(a, b) = w·(a·b) + (a·b)², the squared error of all those counts changes
    by k(x, x) + 2·Σ k(x, chosen) − 2·n·mean k(x, pool) when x becomes the n-th unit. Each unit is the one for which
    that is least. Later passes choose each again, and there a feature that no other unit has comes first.
    """
    total, own = weights.sum(), features.sum(axis=1)
    pairs = features.T @ (features * weights[:, None])
    # Each has a row for the kernel's a·b, and one for its (a·b)².
    to_pool = np.array([features @ np.diag(pairs), ((features @ pairs) * features).sum(axis=1)])
    to_self, to_chosen = np.array([own, own**2]), np.zeros((2, len(features)))
    counts, chosen = np.zeros(features.shape[1]), list[int]()

    def count(row: int, sign: int) -> None:
        shared = features @ features[row]
        to_chosen[:] += sign * np.array([shared, shared**2])
        counts[:] += sign * features[row]

    def errors(units: int, weight: int) -> Floats:
        single, paired = total * (to_self + 2 * to_chosen) - 2 * units * to_pool
        return np.asarray(weight * own.max() * single + paired)

    for units in range(1, size + 1):
        chosen.append(int(errors(units, 0).argmin()))
        count(chosen[-1], 1)
    for weight, place in itertools.product(_SINGLES_WEIGHTS, range(size)):
        count(chosen[place], -1)
        missing, error = features[:, counts == 0].sum(axis=1), errors(size, weight)
        error[missing < missing.max()] = np.inf
        if error.min() < error[chosen[place]]:
            chosen[place] = int(error.argmin())
        count(chosen[place], 1)
    return chosen
