"""The lightest and the heaviest unit that can be ordered, for a set of tasks.

A sample may lack them, and adding up all options would count those that exclude each other. So each group is a
variable, whose values are its options with a take rate above 0, and none of them if their rates leave room for that.
Fixing a variable simplifies the tasks' conditions. Those that then share no variable are solved apart, and a value is
passed over if even its most hopeful outcome cannot beat the best so far. Where that would take too long, the best of
some drawn units stands in.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from mmal_desktop.common.arrays import Flags, Floats
from mmal_desktop.common.limits import MAX_STATIONS
from mmal_desktop.common.noise import FIGURE_NOISE
from mmal_desktop.line.line import Line
from mmal_desktop.line.options.conditions import Condition
from mmal_desktop.line.options.offer import Offer, Variant, groups_of

BUDGET = 15_000
"""Names looked at for one extreme, in conditions that tie groups together: a few hundredths of a second."""
_TANGLED = 2_000
"""Names in the conditions, times their groups. Beyond that, even fixing each group once is slower than drawing."""
_DRAWS = 256

_Terms = dict[Condition, float]


@dataclass(frozen=True)
class Extreme:
    load: float
    unit: Variant
    """With only the options that decide the load."""
    is_exact: bool = True
    """If not, no unit goes beyond `load`, and `unit` is the closest that was found."""


class Extremes(NamedTuple):
    lightest: Extreme
    heaviest: Extreme


_KNOWN: WeakKeyDictionary[Offer, dict[tuple[int, tuple[int, ...], bytes], Extremes]] = WeakKeyDictionary()
"""For each line, by the budget, the tasks and their times. From one plan to the next, most workers keep their tasks."""
_MOST_KNOWN = 10 * MAX_STATIONS


def extremes(
    line: Line, task_sets: Iterable[Sequence[int]], budget: int = BUDGET, times: Floats | None = None
) -> list[Extremes]:
    """Of the models in demand. The line must be without faults. `times` stand in for its `model_times`."""
    paced = line.model_times if times is None else times
    choices = {model: _Choices(line, model) for model in line.models_in_demand}

    def extreme(tasks: Sequence[int], sign: int) -> Extreme:
        found, left = [], budget
        for model, own in choices.items():
            search = _Search(own, left)
            best = search.best([(line.offer.needs[task], sign * float(paced[task, model])) for task in tasks])
            found.append((best, model))
            left = search.left
        (best, model), bound = max(found, key=lambda pair: pair[0].value), max(own.bound for own, _ in found)
        is_exact = math.isclose(bound, best.value, rel_tol=FIGURE_NOISE)
        return Extreme(abs(bound), Variant(model, frozenset(best.options)), is_exact)

    known, sets = _KNOWN.setdefault(line.offer, {}), map(sorted, task_sets)
    keys = [(budget, tuple(tasks), paced[tasks].tobytes()) for tasks in sets]
    if len(known) > _MOST_KNOWN:
        known = _KNOWN[line.offer] = {}
    for key in keys:
        known[key] = known.get(key) or Extremes(extreme(key[1], -1), extreme(key[1], 1))
    return [known[key] for key in keys]


class _Choices:
    """What a unit of one model may have."""

    def __init__(self, line: Line, model: int) -> None:
        self.model = name = line.models[model]
        self.group_of: dict[str, int] = {}
        self.values: list[list[str]] = []
        """For each group. A blank stands for none of its options."""
        for index, group in enumerate(groups_of(line.all_options)):
            rates = {option.name: option.rate_for(name) or 0.0 for option in group}
            self.group_of |= dict.fromkeys(rates, index)
            has_room = math.fsum(rates.values()) < 1 - FIGURE_NOISE
            self.values.append(([""] if has_room else []) + [option for option, rate in rates.items() if rate > 0])

    @cached_property
    def drawn(self) -> list[dict[str, Flags]]:
        """For each group and each of its options, which of some units have it. The later ones have more."""
        random, found = np.random.default_rng(0), [dict[str, Flags]() for _ in self.values]
        for name, group in self.group_of.items():
            found[group][name] = np.zeros(_DRAWS, dtype=bool)
        for has, values in zip(found, self.values, strict=True):
            options = [value for value in values if value]
            has_any = (random.random(_DRAWS) < np.linspace(0, 1, _DRAWS)) | ("" not in values)
            taken = random.integers(max(1, len(options)), size=_DRAWS)
            has |= {option: has_any & (taken == at) for at, option in enumerate(options)}
        return found


class _Best(NamedTuple):
    value: float
    bound: float
    options: tuple[str, ...]


class _Search:
    def __init__(self, choices: _Choices, budget: int) -> None:
        self._choices, self.left = choices, budget

    def best(self, terms: Sequence[tuple[Condition | None, float]]) -> _Best:
        """The greatest sum of the weights whose conditions hold."""
        model = self._choices.model
        sure, rest = _given(terms, lambda named: named.name == model if named.kind == "model" else None)
        if self._is_tangled(rest) and (drawn := self._drawn(rest)).value >= drawn.bound:
            return _Best(sure + drawn.value, sure + drawn.bound, drawn.options)
        return self._in_parts(sure, rest)

    def _is_tangled(self, terms: _Terms) -> bool:
        groups = {group for condition in terms for group in self._groups(condition)}
        return _names_in(terms) * len(groups) > _TANGLED

    def _drawn(self, terms: _Terms) -> _Best:
        """The best of units that range from no option to all. Of equals it has the fewest."""
        choices, has = self._choices, dict[str, Flags]()
        groups = sorted({group for condition in terms for group in self._groups(condition)})
        named = {name for condition in terms for name in condition.options}
        for group in groups:
            has |= choices.drawn[group]
        holds = np.array([condition.holds(lambda own: has[own.name]) for condition in terms])
        weights = np.array(list(terms.values()))
        best = int((weights @ holds).argmax())
        value, bound = (math.fsum(weights[counted]) for counted in (holds[:, best], weights > 0))
        return _Best(value, bound, tuple(name for name, flags in has.items() if flags[best] and name in named))

    def _groups(self, condition: Condition) -> list[int]:
        return list(dict.fromkeys(self._choices.group_of[name] for name in condition.options))

    def _in_parts(self, sure: float, terms: _Terms) -> _Best:
        users = defaultdict(list)
        for condition in terms:
            for group in self._groups(condition):
                users[group].append(condition)
        found = []
        while users:
            part, reached = _Terms(), [next(iter(users))]
            for group in reached:
                for condition in (own for own in users.pop(group, ()) if own not in part):
                    part[condition] = terms[condition]
                    reached += self._groups(condition)
            found.append(self._drawn(part) if self.left < 0 and self._is_tangled(part) else self._branch(part))
        options = tuple(name for best in found for name in best.options)
        return _Best(sure + sum(best.value for best in found), sure + sum(best.bound for best in found), options)

    def _branch(self, terms: _Terms) -> _Best:
        uses, group_of = Counter(g for condition in terms for g in self._groups(condition)), self._choices.group_of
        group, named = uses.most_common(1)[0][0], {name for condition in terms for name in condition.options}
        values = self._choices.values[group]
        # The values that no condition names all come to the same.
        values = [value for value in values if value not in named][:1] + [value for value in values if value in named]

        def branch(value: str) -> tuple[float, str, float, _Terms]:
            sure, rest = _given(terms.items(), lambda own: own.name == value if group_of[own.name] == group else None)
            return sure + sum(max(0.0, weight) for weight in rest.values()), value, sure, rest

        self.left -= _names_in(terms) * len(values) * (len(uses) > 1)
        best, bound = _Best(-math.inf, -math.inf, ()), -math.inf
        for hope, value, sure, rest in sorted(map(branch, values), key=lambda own: -own[0]):
            if hope <= best.value or (self.left < 0 and best.value > -math.inf):
                bound = max(bound, hope)
                break
            found = self._in_parts(sure, rest)
            bound = max(bound, found.bound)
            if found.value > best.value:
                best = found._replace(options=(*found.options, *filter(None, [value])))
        return best._replace(bound=bound)


def _names_in(terms: _Terms) -> int:
    return sum(len(condition.options) for condition in terms)


def _given(
    terms: Iterable[tuple[Condition | None, float]], known: Callable[[Condition], bool | None]
) -> tuple[float, _Terms]:
    """The weight that is now sure, and the conditions that are still open."""
    sure, rest = 0.0, defaultdict[Condition, float](float)
    for condition, weight in terms:
        left = True if condition is None else weight != 0 and condition.given(known)
        if isinstance(left, Condition):
            rest[left] += weight
        else:
            sure += weight * left
    return sure, rest
