"""Orders on a balanced line: which of its models and options each has, and who works on it."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from mmal_desktop.analysis.given_plan import evaluate
from mmal_desktop.analysis.orders.times import clock_of
from mmal_desktop.analysis.today import as_staffed
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.words import counted, listed, plural
from mmal_desktop.line.faults import faults, require_sound
from mmal_desktop.line.line import Line
from mmal_desktop.line.options.conditions import did_you_mean, name_key
from mmal_desktop.line.options.offer import Variant
from mmal_desktop.line.ordered_units import instance_for, with_orders
from mmal_desktop.line.pace import SECONDS_PER_UNIT, Takt
from mmal_desktop.orders.faults import first_few
from mmal_desktop.orders.loaded import LoadedLine
from mmal_desktop.orders.order_list import Order, OrderList
from mmal_desktop.plans.plan import Plan
from mmal_desktop.plans.teams import with_team
from mmal_desktop.plans.today import todays_plan


class UnknownOptionsError(InputError):
    """All that is wrong is options that the line does not know. They may simply bring no work."""


class Match:
    """The list's names as the line's, whatever their case."""

    def __init__(self, orders: OrderList, line: Line) -> None:
        self._orders, self._line = orders, line
        self._known = {name_key(option.name): option for option in self._line.all_options}
        self._options = {name: self._known[key] for name in orders.options if (key := name_key(name)) in self._known}
        keys = {name_key(name): index for index, name in enumerate(self._line.models)}
        exact = {name: index for index, name in enumerate(self._line.models)}
        self.models = {name: exact.get(name, keys.get(name_key(name))) for name in orders.models}
        self.models[""] = 0 if len(exact) == 1 else None
        self._tolerated = {*orders.tolerated, *orders.ruled}
        is_ordered = map(np.any, orders.having(list(self._options)))
        named = {o.name for o, has in zip(self._options.values(), is_ordered, strict=True) if has or o.task}
        self._unnamed = [o for o in self._line.all_options if o.name in self._line.offer.used - named]
        self.averaged = [option.name for option in self._unnamed if option.task]
        """Tasks' own options of which the list says nothing."""

    def variants(self) -> list[Variant]:
        """One for each of the list's units. Raises InputError with the rows that the line cannot build."""
        if self._line.models[1:] and not self._orders.models:
            models = listed(self._line.models, most=12)
            raise InputError(f"The line builds {models}, so the orders need a column headed Model.")
        found, unknown = [message for unit in self._orders.units for message in self._faults(unit)], self._unknown()
        if found or unknown:
            raise (InputError if found else UnknownOptionsError)(*first_few(found + unknown))
        return [
            Variant(
                self.models[unit.model] or 0,
                frozenset(self._options[o].name for o in unit.options if o in self._options),
            )
            for unit in self._orders.units
        ]

    def _faults(self, unit: Order) -> Iterator[str]:
        if self.models[unit.model] is None:
            cause = f"the line has no model '{unit.model}'" if unit.model else "it has no model"
            yield f"{unit.label}: {cause}. The models are {listed(self._line.models, most=12)}."
        groups: dict[str, str] = {}
        for option in (self._options[name] for name in unit.options if name in self._options):
            if option.group and (other := groups.setdefault(name_key(option.group), option.name)) != option.name:
                yield f"{unit.label}: it has both '{other}' and '{option.name}', but '{option.group}' allows one."

    def _strangers(self) -> Iterator[tuple[str, list[Order]]]:
        """The options that the line does not know, each with the units that have it."""
        names = [name for name in self._orders.options if name not in self._options]
        for name, marks in zip(names, self._orders.having(names), strict=True):
            if marks.any():
                yield name, [self._orders.units[index] for index in np.flatnonzero(marks)]

    def _stranger(self, name: str, units: list[Order]) -> str:
        more = f" and {counted(len(units) - 1, 'other')}" if len(units) > 1 else ""
        return f"{units[0].label}{more}: the line has no option '{name}'"

    def _hint(self, name: str) -> str:
        return did_you_mean(name, (option.name for option in self._line.all_options)) or "."

    def _unknown(self) -> list[str]:
        strangers = ((name, units) for name, units in self._strangers() if name not in self._tolerated)
        return [f"{self._stranger(name, units)}{self._hint(name)}" for name, units in strangers]

    def warnings(self) -> list[str]:
        strangers = ((name, units) for name, units in self._strangers() if name in self._tolerated)
        found = first_few(
            [f"{self._stranger(*own)}, so no time is counted for it{self._hint(own[0])}" for own in strangers]
        )
        if missing := [f"'{option.name}'" for option in self._unnamed if not option.task]:
            found.append(f"No order has {listed(missing, 'or')}, on which some of the line's tasks depend.")
        if self.averaged:
            tasks = f"{plural('task', len(self.averaged))} {listed(self.averaged)}"
            found.append(f"The orders do not say which units need {tasks}, so each is given the time × the take rate.")
        if self._line.takt == Takt():
            found.append("The line has no takt of its own, so it is the mean work per worker, with no time to spare.")
        return found


def completed(line: Line, orders: OrderList) -> Line:
    """The line with any demand or take rates that it lacks counted from the orders."""
    if not any(fault.field in ("demand", "options") for fault in faults(line)):
        return line
    return with_orders(line, Match(orders, line).variants(), count_rates=False)


def todays_balance(line: Line, orders: OrderList) -> Plan | None:
    require_sound(line := completed(line, orders))
    return as_staffed(line) if line.needs_layout else todays_plan(line.instance)


def plan_from(line: Line, assignment: Mapping[str, int] | None, workers: Sequence[object] | None) -> Plan:
    """A balance as `given_plan.evaluate` takes it, with any launch order."""
    instance = line.instance
    launches = [name for name, count in zip(instance.models, instance.cycle.counts, strict=True) for _ in range(count)]
    return evaluate(line, assignment, launches, workers)


def loaded_on(plan: Plan, orders: OrderList) -> LoadedLine:
    match = Match(orders, plan.line)
    numbers: dict[Variant, int] = {}
    models = {name: index for name, index in match.models.items() if index is not None}
    variants = np.array([numbers.setdefault(variant, len(numbers)) for variant in match.variants()], dtype=np.int64)
    instance = with_team(instance_for(plan.line, list(numbers), match.averaged), plan.routes, plan.instance.team)
    second = 1 / SECONDS_PER_UNIT.get(plan.line.unit or "", 1.0)
    loaded = LoadedLine(instance, plan.workers, variants, models, clock_of(instance.line), second)
    return loaded.starting_at(orders.start)
