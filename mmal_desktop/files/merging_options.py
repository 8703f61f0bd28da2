"""A file's table of options takes the place of a line's."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from mmal_desktop.common.words import listed
from mmal_desktop.files.coverage import Coverage
from mmal_desktop.line.line import Line
from mmal_desktop.line.options.conditions import Condition, Names, name_key, read_condition
from mmal_desktop.line.options.offer import Option
from mmal_desktop.orders.order_list import OrderList


def _completed_options(options: Sequence[Option], line: Line, coverage: Coverage) -> tuple[Option, ...]:
    """The file's options, with the line's groups and take rates where the file has no column for them."""
    known = {name_key(option.name): option for option in line.options}

    def completed(option: Option) -> Option:
        if (old := known.get(name_key(option.name))) is None:
            return option
        rates = {model: rate for model, rate in old.by_model if model not in coverage.option_models}
        rates |= dict(option.by_model)
        return replace(
            option,
            group=(option if "group" in coverage.option_fields else old).group,
            rate=(option if "rate" in coverage.option_fields else old).rate,
            by_model=old.by_model if rates == dict(old.by_model) else tuple(rates.items()),
        )

    return tuple(map(completed, options))


def with_updated_options(line: Line, options: Sequence[Option], coverage: Coverage) -> Line:
    """An option that the file lacks stays as long as a task depends on it."""
    if not options:
        return line
    given = {name_key(option.name) for option in options}
    absent = [option for option in line.options if name_key(option.name) not in given]
    names = Names(line.models, tuple(option.name for option in (*options, *absent)), is_open=True)
    read = (read_condition(task.when, names) for task in line.tasks)
    named = {name for found in read if isinstance(found, Condition) for name in found.options}
    table = (*_completed_options(options, line, coverage), *(option for option in absent if option.name in named))
    return line if table == line.options else replace(line, options=table, mix=())


def with_named_options(line: Line, orders: OrderList | None, warn: Callable[[str], object]) -> Line:
    """The line's table gains each option that only its conditions name, at any rate that the orders show."""
    names = Names(line.models, tuple(option.name for option in line.options), is_open=True)
    read = (read_condition(text, names) for text in dict.fromkeys(task.when for task in line.tasks) if line.options)
    named = (name for found in read if isinstance(found, Condition) for name in found.options)
    new = {name_key(name): name for name in named if not names.find(name)}
    if not new:
        return line
    ordered = [set(map(name_key, order.options)) for order in orders.orders] if orders else []
    added = [
        Option(name, rate=sum(key in own for own in ordered) / max(1, len(ordered)) or None)
        for key, name in new.items()
    ]
    if unrated := [option.name for option in added if option.rate is None]:
        warn(f"Before the next run, give a take rate for {listed(unrated)}, or import orders and count it from them.")
    return replace(line, options=(*line.options, *added), mix=())
