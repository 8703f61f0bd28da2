"""A front and a plan as tables for people to read."""

from collections.abc import Iterable, Sequence

import numpy as np
from rich import box
from rich.console import Console
from rich.table import Table

from mmal_desktop.analysis.figures import plan_figures
from mmal_desktop.analysis.today import move_list
from mmal_desktop.cli.terminal import console
from mmal_desktop.export.handout import Handout, pace, sizes
from mmal_desktop.model.plan import Front, Pick, Plan
from mmal_desktop.model.words import counted, number, unit_of
from mmal_desktop.wording.figures import figure_rows
from mmal_desktop.wording.picks import pick_titles

MOST_ROWS = 12


def print_front(front: Front, pick: Pick) -> None:
    out, handout = console(), Handout(front.pick(pick), front)
    _print_line(out, handout)
    out.print(f"{counted(len(front), 'plan')} that no other beats, in {number(front.seconds)} s ({front.algorithm})")
    if len(front) > 1 or handout.today:
        _print_choices(out, handout, front)
    if handout.today and front.by_moves:
        _print_gains(out, handout.today, front.by_moves)
    out.print(f"Plan {(handout.row or 0) + 1} ({pick_titles(front.goal)[pick].lower()})", style="bold")
    _print_plan(out, handout)


def print_scored(plan: Plan) -> None:
    out, handout = console(), Handout(plan, None)
    _print_line(out, handout)
    out.print()
    _print_plan(out, handout)


def _print_line(out: Console, handout: Handout) -> None:
    out.print(f"{handout.title}: {sizes(handout.line)}", style="bold")
    out.print(pace(handout.line))


def _print_choices(out: Console, handout: Handout, front: Front) -> None:
    spread = np.linspace(0, len(front) - 1, MOST_ROWS - len(handout.picks)).round().astype(int).tolist()
    shown = range(len(front)) if len(front) <= MOST_ROWS else sorted({*spread, *handout.picks})
    with_moves = handout.today is not None
    heads = [f"{objective.term.title}\n{objective.unit_on(front.line)}".strip() for objective in front.ranked_by]
    heads = ["Plan", *heads, *["Tasks moved"] * with_moves, ""]

    def cells(name: str, plan: Plan, note: str) -> list[str]:
        return [name, *map(number, plan.objectives), *[str(len(plan.moved_tasks))] * with_moves, note]

    rows = [cells(str(row + 1), front[row], handout.note(row)) for row in shown]
    today = [cells("Today", handout.today, "")] if handout.today else []
    out.print(table(heads, rows + today, left={len(heads) - 1}))
    if len(shown) < len(front):
        out.print(f"These are {len(shown)} of the {len(front):,} plans; --json gives them all.", style="dim")
    gists = "; ".join(f"{objective.noun}: {objective.term.gist}" for objective in front.ranked_by)
    out.print(f"Lower is better for all three ({gists}).\n", style="dim")


def _print_gains(out: Console, today: Plan, plans: Sequence[Plan]) -> None:
    unit = today.goal.unit_on(today.line)
    heads = ["Tasks moved", f"Least {today.goal.noun}\n{unit}", f"Gain over today\n{unit}"]
    rows = ([str(len(p.moved_tasks)), number(p.goal_value), number(today.goal_value - p.goal_value)] for p in plans)
    out.print("What moving tasks gains; --max-moves N keeps to N", style="bold")
    out.print(table(heads, rows))


def _print_plan(out: Console, handout: Handout) -> None:
    plan = handout.plan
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
    numbers = np.column_stack([figures.mean_loads, figures.once.utility_work, figures.relief])
    rows = (
        [worker.tag, *map(number, own), " ".join(line.tasks[task].id for task in worker.tasks)]
        for worker, own in zip(plan.workers, numbers, strict=True)
    )
    out.print(table(heads, rows, left={4}))
    if moves := move_list(plan):
        out.print(table(["Task to move", "From", "To"], ([m.task.label, m.origin, m.target] for m in moves), range(3)))
    for finding in handout.findings:
        out.print(finding)


def table(heads: Sequence[str], rows: Iterable[Sequence[str]], left: Iterable[int] = ()) -> Table:
    """Columns are numbers, which are never cut short, unless their index is in `left`."""
    made, texts = Table(box=box.SIMPLE_HEAD, pad_edge=False), set(left)
    for index, head in enumerate(heads):
        made.add_column(head, justify="left" if index in texts else "right", overflow="fold")
    for row in rows:
        made.add_row(*row)
    return made
