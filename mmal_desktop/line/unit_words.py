"""Names a unit, or a mix of them, in a sentence."""

from collections.abc import Iterable, Sequence

from mmal_desktop.common.words import number
from mmal_desktop.line.line import Line
from mmal_desktop.line.options.offer import Variant
from mmal_desktop.problem.columns import entry_text
from mmal_desktop.problem.instance import Instance
from mmal_desktop.problem.tasks import Task


def mix(models: Sequence[str], amounts: Iterable[float]) -> str:
    """'5 A, 3 B', for an amount of each model. Models with none are left out."""
    return ", ".join(f"{number(amount)} {name}" for name, amount in zip(models, amounts, strict=True) if amount)


def unit_name(instance: Instance, model: int, tasks: Iterable[int]) -> str:
    """A model's name. That of a whole unit is without the options that make no difference to these tasks."""
    if not instance.is_sampled:
        return instance.models[model]
    return variant_name(instance.line, instance.line.sample.variants[model], tasks)


def variant_name(line: Line, unit: Variant, tasks: Iterable[int]) -> str:
    needs = (line.offer.needs[task] for task in tasks)
    named = {name for need in needs if need for name in need.options}
    return line.offer.variant_names([unit._replace(options=unit.options & named)])[0]


def entry_rows(line: Line, task: Task, most: int = 10) -> list[str]:
    """The first of its filled cells in the line's own columns, each after its header, for a tooltip."""
    texts = ((column.header, entry_text(task.entry(column.header))) for column in line.columns)
    return [f"{header}: {text[:199] + '…' if len(text) > 200 else text}" for header, text in texts if text][:most]
