"""Which of a line's models a newer file has times for."""

from collections.abc import Mapping
from dataclasses import replace

from mmal_desktop.files.table.notes import Notes, listing
from mmal_desktop.files.table.one_time_column import for_models, has_one_time, names_no_model
from mmal_desktop.line.line import Line
from mmal_desktop.problem.tasks import Task

Columns = dict[str, tuple[int | None, int | None]]
"""For each model of the result, its place among the line's models and among the file's."""


def with_models_of(line: Line, other: Line, ids: Mapping[str, str], notes: Notes) -> Line:
    """A file whose one column of times names no model, as a line of the models that it is for.

    `ids` has the line's id for each of the file's tasks that it knows.
    """
    if not names_no_model(other) or len(line.models) == 1 or other.models[0] in line.models:
        return other
    models = list(line.models)
    if not has_one_time(line):
        options = {"all": "All models", **{f"model {name}": f"{name} alone" for name in line.models}}
        chosen = notes.ask("one time", "The file has one column of times. Which models is it for?", options)
        if chosen != "all":
            return replace(other, models=(chosen.removeprefix("model "),))

    def as_needed(task: Task) -> Task:
        """A model that did not need a task still does not."""
        before = line.tasks[line.task_index[ids[task.id]]].times if task.id in ids else ()
        times = tuple(time if was else 0.0 for time, was in zip(task.times, before, strict=False))
        return replace(task, times=times) if any(before) else task

    spread = for_models(other, models)
    return replace(spread, tasks=tuple(map(as_needed, spread.tasks)))


def match_models(line: Line, other: Line, notes: Notes) -> Columns:
    if len(line.models) == len(other.models) == 1:
        return {line.models[0]: (0, 0)}
    folded = {name.casefold(): at for at, name in enumerate(other.models)}
    columns: Columns = {}
    for own, name in enumerate(line.models):
        theirs = other.models.index(name) if name in other.models else folded.get(name.casefold())
        clash = theirs is not None and other.models[theirs] != name and other.models[theirs] in line.models
        columns[name] = own, None if clash else theirs
    missing = [name for name, (_, theirs) in columns.items() if theirs is None]
    new = [at for at in range(len(other.models)) if all(at != theirs for _, theirs in columns.values())]
    chosen = "keep"
    if missing:
        options = {"keep": "Keep as it is", "remove": "Remove from the line"}
        if len(new) == len(missing):
            options = {"rename": f"It is now named {listing(other.models[at] for at in new)}", **options}
        text = f"The file has no model {listing(missing)}. What should happen?"
        chosen = notes.ask("models", text, options)
    if chosen == "rename":
        renamed = dict(zip(missing, new, strict=True))
        return dict(
            (other.models[renamed[name]], (own, renamed[name])) if name in renamed else (name, (own, theirs))
            for name, (own, theirs) in columns.items()
        )
    kept = {name: places for name, places in columns.items() if chosen == "keep" or name not in missing}
    return kept | {other.models[at]: (None, at) for at in new}
