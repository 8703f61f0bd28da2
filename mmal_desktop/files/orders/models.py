"""Orders tell a routing's models, which its one column of times does not."""

from collections import Counter
from dataclasses import replace

from mmal_desktop.common.limits import MAX_MODELS
from mmal_desktop.common.words import listed
from mmal_desktop.files.table.one_time_column import for_models, names_no_model
from mmal_desktop.line.line import Line
from mmal_desktop.line.options.conditions import name_key
from mmal_desktop.orders.order_list import OrderList


def with_ordered_models(line: Line, orders: OrderList) -> tuple[Line, list[str]]:
    """The line with the orders' models, if its conditions alone tell its units apart, and a sentence that says so.

    A model that the first orders lacked is still an option of the conditions, until later ones name it.
    """
    counts = Counter(order.model for order in orders.orders if order.model)
    own, named = set(map(name_key, line.models)), {name_key(option.name) for option in line.offer.named}
    new = sorted(model for model in counts if name_key(model) not in own)
    if names_no_model(line) and named and len(new) == len(counts):
        models = new
        shares = {model: count / counts.total() for model, count in counts.items()}
    elif all(len(set(task.times)) == 1 for task in line.tasks):
        new = [model for model in new if name_key(model) in named]
        models, shares = [*line.models, *new], None
    else:
        return line, []
    if not new or len(models) > MAX_MODELS:
        return line, []
    told = [f"The line has one column of times, so it takes the orders' {listed(new, most=12)} as its models."]
    if shares:
        return for_models(line, models, shares), told
    return replace(
        line,
        models=tuple(models),
        tasks=tuple(replace(task, times=task.times[:1] * len(models)) for task in line.tasks),
        options=tuple(option for option in line.options if name_key(option.name) not in map(name_key, new)),
        demand=line.demand and (*line.demand, *(0.0 for _ in new)),
    ), told
