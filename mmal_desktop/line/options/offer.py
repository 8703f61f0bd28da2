"""What a unit may have or lack, and which tasks that gives it."""

import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Flags, Floats
from mmal_desktop.line.options.conditions import Condition, Names, name_key, read_condition


@dataclass(frozen=True)
class Option:
    name: str
    group: str = ""
    """Options of one group exclude each other."""
    rate: float | None = None
    """The share of units that have it, from 0 to 1."""
    by_model: tuple[tuple[str, float], ...] = ()
    """Models' names, each with a rate that takes the place of `rate`."""
    task: str = ""
    """The id of the task whose own take rate this is. Such an option is never in the line's table."""

    def rate_for(self, model: str) -> float | None:
        return next((rate for own, rate in self.by_model if own == model), self.rate)


class Variant(NamedTuple):
    """A whole unit."""

    model: int
    options: frozenset[str]


@dataclass(frozen=True)
class Ordered:
    """So many orders are for this model with these options."""

    model: str
    options: tuple[str, ...]
    count: int


def groups_of(options: Sequence[Option]) -> list[list[Option]]:
    """An option without a group is alone in one. 'Roof' and 'roof.' are one group."""
    groups: dict[str | int, list[Option]] = {}
    for index, option in enumerate(options):
        groups.setdefault(name_key(unicodedata.normalize("NFKC", option.group)).rstrip(".") or index, []).append(option)
    return list(groups.values())


def is_own_option(take_rate: float | str | None) -> bool:
    """A rate of 100% says no more than a blank."""
    return not isinstance(take_rate, str | None) and 0 <= take_rate < 1


class Offer:
    """A line's options with its tasks' conditions. `tasks` has the id, the `when` cell and the take rate of each."""

    def __init__(
        self, models: tuple[str, ...], table: tuple[Option, ...], tasks: Sequence[tuple[str, str, float | str | None]]
    ) -> None:
        self.models, self._tasks = models, tasks
        self.names = Names(models, tuple(option.name for option in table), is_open=not table)
        texts, implied = dict.fromkeys(when for _, when, _ in tasks), dict[str, str]()
        for found in () if table else (read_condition(text, self.names) for text in texts):
            for name in found.options if isinstance(found, Condition) else ():
                implied.setdefault(name_key(name), name)
        if implied:
            self.names = Names(models, tuple(implied.values()), is_open=True)
        self._read = {text: read_condition(text, self.names) for text in texts}
        self.named = table + tuple(map(Option, implied.values()))
        """Those that conditions may name: the table's, or without a table all that they do name."""
        own = (Option(task, rate=float(rate or 0), task=task) for task, _, rate in tasks if is_own_option(rate))
        self.options = self.named + tuple(own)

    @property
    def causes(self) -> dict[int, str]:
        """Why a task's `when` cannot be read, by the task's index."""
        read = (self._read[when] for _, when, _ in self._tasks)
        return {index: cause for index, cause in enumerate(read) if isinstance(cause, str)}

    @cached_property
    def whens(self) -> tuple[Condition | None, ...]:
        """Each task's `when`. None for all units, and where it cannot be read."""
        read = (self._read[when] for _, when, _ in self._tasks)
        return tuple(found if isinstance(found, Condition) else None for found in read)

    @cached_property
    def needs(self) -> tuple[Condition | None, ...]:
        """Which units need each task: those of its `when` that have its own option too."""

        def need(when: Condition | None, task: str, rate: float | str | None) -> Condition | None:
            own = Condition("option", task) if is_own_option(rate) else None
            return Condition("and", parts=(when, own)) if when and own else when or own

        return tuple(need(when, task, rate) for when, (task, _, rate) in zip(self.whens, self._tasks, strict=True))

    @cached_property
    def used(self) -> frozenset[str]:
        """The options on which some task depends."""
        return frozenset(name for need in self.needs if need for name in need.options)

    @cached_property
    def distinct_needs(self) -> tuple[Condition, ...]:
        return tuple(dict.fromkeys(need for need in self.needs if need))

    @cached_property
    def used_in_order(self) -> tuple[str, ...]:
        return tuple(option.name for option in self.options if option.name in self.used)

    @cached_property
    def by_model(self) -> Flags:
        """Tasks × models: false where the task's condition rules the model out."""

        def may_hold(when: Condition | None, model: str) -> bool:
            return not when or when.given(lambda own: own.name == model if own.kind == "model" else None) is not False

        rows = {when: [may_hold(when, model) for model in self.models] for when in set(self.whens)}
        return np.array([rows[when] for when in self.whens], dtype=bool).reshape(-1, len(self.models))

    def shares(self, variants: Sequence[Variant], averaged: Collection[str] = ()) -> Floats:
        """Tasks × variants: 1 where the unit needs the task, or the take rate if that is `averaged`."""
        models = np.array([variant.model for variant in variants], dtype=int)
        has = {option.name: np.zeros(len(variants), dtype=bool) for option in self.options}
        for unit, variant in enumerate(variants):
            for name in variant.options & self.used:
                has[name][unit] = True

        def flags(named: Condition) -> Flags:
            return has[named.name] if named.kind == "option" else np.asarray(models == self.models.index(named.name))

        shares, holds = np.ones((len(self._tasks), len(variants))), cache(lambda condition: condition.holds(flags))
        for row, ((task, _, rate), when, need) in enumerate(zip(self._tasks, self.whens, self.needs, strict=True)):
            is_averaged = task in averaged and is_own_option(rate)
            if condition := when if is_averaged else need:
                shares[row] = holds(condition)
            shares[row] *= float(rate or 0) if is_averaged else 1
        return shares

    def variant_names(self, variants: Sequence[Variant]) -> tuple[str, ...]:
        """Such as 'Base + sunroof + tow bar', and each different."""
        place = {option.name: index for index, option in enumerate(self.options)}
        names, counts = dict[str, None](), dict[str, int]()
        for model, options in variants:
            own = (self.options[index] for index in sorted(place[name] for name in options if name in place))
            name = first = " + ".join([self.models[model], *(f"task {o.task}" if o.task else o.name for o in own)])
            while name in names:
                counts[first] = counts.get(first, 1) + 1
                name = f"{first} ({counts[first]})"
            names[name] = None
        return tuple(names)
