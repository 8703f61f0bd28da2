"""A line's options, and the sample of whole units that stands for them, in words."""

from collections.abc import Iterator

from mmal_desktop.analysis.extremes import Extreme
from mmal_desktop.common.words import counted, number
from mmal_desktop.line.line import Line
from mmal_desktop.line.unit_words import mix
from mmal_desktop.problem.durations import floor_duration, floor_time
from mmal_desktop.problem.tasks import Task

SEQUENCE_ORDERS = "A sample is no launch list: sequence real orders on the Orders page, or with mmal sequence."


def source_of_units(line: Line) -> str:
    if line.mix:
        return f"taken from {counted(sum(ordered.count for ordered in line.mix), 'order')}"
    return "drawn from the take rates"


def sample_text(line: Line) -> str:
    """'a sample of 100 whole units drawn from the take rates (60 A, 40 B)', for a line with options."""
    models = f" ({mix(line.models, line.launched_counts)})" if len(line.models_in_demand) > 1 else ""
    return f"a sample of {counted(sum(line.sample.counts), 'whole unit')} {source_of_units(line)}{models}"


def percent(rate: float) -> str:
    return f"{number(100 * rate)}%"


def need_text(task: Task) -> str:
    """Which units need the task, or nothing for all."""
    has_rate = isinstance(task.take_rate, float | int) and task.take_rate < 1
    share = (
        f"if ordered ({percent(float(task.take_rate or 0))} of {'these' if task.when else 'units'})" if has_rate else ""
    )
    return ", ".join(filter(None, (task.when, share)))


def extreme_load(line: Line, extreme: Extreme, bound: str) -> str:
    """`bound` is the sign to put before a load that is only a bound."""
    return (f"{bound} " if not extreme.is_exact else "") + number(floor_time(extreme.load, line))


def extreme_unit(line: Line, extreme: Extreme) -> str:
    return line.offer.variant_names([extreme.unit])[0] if extreme.is_exact else "only a bound: too many combinations"


def extreme_text(line: Line, title: str, extreme: Extreme) -> str:
    """'Heaviest unit: 75 s, Deluxe + sunroof'."""
    return f"{title} unit: {floor_duration(extreme.load, line)}, {extreme_unit(line, extreme)}"


def option_rows(line: Line) -> Iterator[str]:
    """'Option sunroof (group Roof): 30%; Deluxe 50%'."""
    for option in line.offer.named:
        rates = [] if option.rate is None else [percent(option.rate)]
        rates += [f"{model} {percent(rate)}" for model, rate in option.by_model]
        group = f" (group {option.group})" if option.group else ""
        unused = ", and no task depends on it" if option.name not in line.offer.used else ""
        yield f"Option {option.name}{group}: {'; '.join(rates) or 'no take rate'}{unused}"
