"""A front and a plan as tables for people to read."""

from collections.abc import Iterable, Sequence

import numpy as np
from rich import box
from rich.console import Console
from rich.table import Table

from mmal_desktop.analysis.explain import explain
from mmal_desktop.analysis.figures import figure_rows, plan_figures, station_tasks
from mmal_desktop.cli.terminal import console
from mmal_desktop.model.plan import OBJECTIVES, Front, Pick, Plan
from mmal_desktop.model.words import TERMS, counted, duration, number, unit_of

MOST_ROWS = 12
PICKS: dict[Pick, str] = {
    "recommended": "recommended",
    "utility": "least utility work",
    "even": "most even",
    "steady": "steadiest parts",
}


def print_front(front: Front, pick: Pick) -> None:
    line, out = front.line, console()
    sizes = (len(line.tasks), "task"), (len(line.models), "model"), (len(line.stations), "station")
    out.print(f"{line.name or 'Line'}: {', '.join(counted(*size) for size in sizes)}", style="bold")
    out.print(f"Takt {duration(line.launch_interval, line)}")
    out.print(f"{counted(len(front), 'plan')} that no other beats, in {number(front.seconds)} s ({front.algorithm})")
    _print_choices(out, front)
    plan = front.pick(pick)
    out.print(f"Plan {(front.find(plan) or 0) + 1} ({PICKS[pick]})", style="bold")
    print_plan(out, plan)


def _print_choices(out: Console, front: Front) -> None:
    notes: dict[int, list[str]] = {}
    for pick, note in PICKS.items():
        notes.setdefault(front.find(front.pick(pick)) or 0, []).append(note)
    spread = np.linspace(0, len(front) - 1, MOST_ROWS - len(notes)).round().astype(int).tolist()
    shown = range(len(front)) if len(front) <= MOST_ROWS else sorted({*spread, *notes})
    per_cycle = f"{unit_of(front.line)} per cycle"
    heads = ["Plan", f"Workload deviation\n{per_cycle}", f"Utility work\n{per_cycle}", "Part usage", ""]
    rows = ([str(row + 1), *map(number, front.objectives[row]), ", ".join(notes.get(row, ()))] for row in shown)
    out.print(table(heads, rows, left={4}))
    if len(shown) < len(front):
        out.print(f"These are {len(shown)} of the {len(front):,} plans; --json gives them all.", style="dim")
    gists = "; ".join(f"{TERMS[key].title.lower()}: {TERMS[key].gist}" for key in OBJECTIVES)
    out.print(f"Lower is better for all three ({gists}).\n", style="dim")


def print_plan(out: Console, plan: Plan) -> None:
    line, unit, figures = plan.line, unit_of(plan.line), plan_figures(plan)
    summary = Table.grid(padding=(0, 2))
    summary.add_column(no_wrap=True)
    summary.add_column(overflow="fold")
    for row in figure_rows(plan):
        summary.add_row(row.title, row.text)
    summary.add_row("Launch order", ", ".join(line.models[model] for model in plan.sequence))
    out.print(summary)

    heads = ["Station", f"Mean load\n{unit} per unit", f"Utility work\n{unit} per cycle"]
    heads += [f"Overflow when\ncycles repeat\n{unit} per cycle", "Tasks"]
    numbers = np.column_stack([figures.mean_loads, figures.once.utility_work, figures.repeating.overflow.sum(axis=1)])
    rows = (
        [str(place + 1), *map(number, numbers[place]), " ".join(line.tasks[task].id for task in tasks)]
        for place, tasks in enumerate(station_tasks(plan))
    )
    out.print(table(heads, rows, left={4}))
    out.print(explain(plan))


def table(heads: Sequence[str], rows: Iterable[Sequence[str]], left: Iterable[int] = ()) -> Table:
    """Columns are numbers, which are never cut short, unless their index is in `left`."""
    made, texts = Table(box=box.SIMPLE_HEAD, pad_edge=False), set(left)
    for index, head in enumerate(heads):
        made.add_column(head, justify="left" if index in texts else "right", overflow="fold")
    for row in rows:
        made.add_row(*row)
    return made
