"""A front and a plan as tables for people to read."""

from collections.abc import Iterable, Sequence

import numpy as np
from rich import box
from rich.console import Console
from rich.table import Table

from mmal_desktop.analysis.measures import as_read, value_of
from mmal_desktop.analysis.today import move_list
from mmal_desktop.analysis.worker_changes import worker_changes
from mmal_desktop.cli.terminal import console
from mmal_desktop.common.words import counted, number, rounded
from mmal_desktop.export.handout import Handout, pace, sizes
from mmal_desktop.plans.front import Front, Pick
from mmal_desktop.plans.plan import Plan
from mmal_desktop.staffing import sweep_table
from mmal_desktop.staffing.sweep import Table as WorkerTable
from mmal_desktop.wording import changes
from mmal_desktop.wording.answer import MORE_WORKERS, basis, lacks_workers
from mmal_desktop.wording.figures import figure_rows
from mmal_desktop.wording.options import SEQUENCE_ORDERS
from mmal_desktop.wording.picks import pick_titles
from mmal_desktop.wording.stations import (
    equipment_columns,
    further_columns,
    relocation_rows,
    station_columns,
    worker_table,
)

MOST_ROWS = 12


def print_front(front: Front, pick: Pick) -> None:
    out, handout = console(), Handout(front.pick(pick), front)
    _print_line(out, handout)
    plans = counted(len(front.with_few_moves), "plan")
    out.print(f"{plans} to choose from, found in {number(rounded(front.seconds))} s ({front.algorithm})")
    if len(front.with_few_moves) > 1 or handout.today:
        _print_choices(out, handout, front)
    if handout.today and len(front.by_moves) > 1:
        _print_gains(out, handout.today, front)
    out.print(f"Plan {(handout.row or 0) + 1} ({pick_titles(front.goal)[pick].lower()})", style="bold")
    _print_plan(out, handout)


def print_scored(plan: Plan) -> None:
    out, handout = console(), Handout(plan, None)
    _print_line(out, handout)
    out.print()
    _print_plan(out, handout)


def _print_line(out: Console, handout: Handout) -> None:
    out.print(handout.answer.sentence, style="bold")
    if handout.front and lacks_workers(handout.plan, handout.front):
        out.print(f"{MORE_WORKERS} To see how many it needs, run mmal staff with the same file and takt.")
    for sentence in handout.for_the_team:
        out.print(sentence)
    out.print(f"{handout.title}: {sizes(handout.line)}")
    out.print(f"{pace(handout.line)}. {basis(handout.line)}")


def _print_choices(out: Console, handout: Handout, front: Front) -> None:
    count = len(front.with_few_moves)
    spread = np.linspace(0, len(front) - 1, MOST_ROWS - len(handout.picks)).round().astype(int).tolist()
    shown = sorted({*(range(count) if count <= MOST_ROWS else spread), *handout.picks})
    with_moves = handout.today is not None
    heads = [f"{measure.term.title}\n{measure.unit_on(front.line)}".strip() for measure in handout.measures]
    heads = ["Plan", *heads, *(["Tasks moved"] if with_moves else []), ""]

    def cells(name: str, plan: Plan, note: str) -> list[str]:
        return [
            name,
            *handout.figures(plan),
            *([str(len(plan.moved_tasks))] if with_moves else []),
            note,
        ]

    rows = [cells(str(row + 1), front.with_few_moves[row], handout.note(row)) for row in shown]
    if today := handout.today:
        is_alike = today.headcount == handout.plan.headcount
        rows.append(cells("Today", today, "" if is_alike else f"with {counted(today.headcount, 'worker')}"))
    out.print(table(heads, rows, left={len(heads) - 1}))
    if len(shown) < count:
        out.print(f"These are {len(shown)} of the {count:,} plans; --json gives them all.", style="dim")
    gists = "; ".join(f"{measure.noun}: {measure.term.gist}" for measure in handout.measures)
    out.print(f"Lower is better ({gists}).\n", style="dim")


def _print_gains(out: Console, today: Plan, front: Front) -> None:
    """Each further move gains less, so a long curve is shown at ever longer steps."""
    goal, units = as_read(today.goal, today.goal), front.instance.cycle.units
    unit, before = goal.unit_on(today.line), value_of(today, goal, units)
    plans = list(front.by_moves)
    if len(plans) > MOST_ROWS:
        steps = {round((len(plans) - 1) * (row / (MOST_ROWS - 1)) ** 2) for row in range(MOST_ROWS)}
        recommended = front.recommended()
        plans = [plan for row, plan in enumerate(plans) if row in steps or plan == recommended]
    heads = ["Tasks moved", f"Least {today.goal.noun}\n{unit}", f"Gain over today\n{unit}"]
    values = ((len(plan.moved_tasks), value_of(plan, goal, units)) for plan in plans)
    rows = ([str(moves), goal.figure(value), goal.figure(before - value)] for moves, value in values)
    out.print("What moving tasks gains; --max-moves N keeps to N", style="bold")
    out.print(table(heads, rows))
    if front.is_still_falling:
        out.print("The curve was still falling when the search ended. A longer --time-limit should do better.\n")


def _print_plan(out: Console, handout: Handout) -> None:
    plan = handout.plan
    summary = Table.grid(padding=(0, 2))
    summary.add_column(no_wrap=True)
    summary.add_column(overflow="fold")
    for row in figure_rows(plan):
        summary.add_row(row.title, row.text)
    if launches := launch_order(plan):
        summary.add_row("Launch order", launches)
    out.print(summary)

    print_stations(out, plan)
    print_moves(out, plan)
    _print_changes(out, plan)
    for finding in handout.findings[len(handout.for_the_team) :]:
        out.print(finding)
    if plan.line.is_sampled:
        out.print(SEQUENCE_ORDERS, style="dim")


def launch_order(plan: Plan) -> str:
    """Nothing for one model, or for a sample of whole units."""
    return ", ".join(plan.launches) if plan.instance.has_launch_order else ""


def print_stations(out: Console, plan: Plan) -> None:
    heads, rows = worker_table(plan, station_columns(plan))
    named = [0] if plan.team else []
    ids = (" ".join(plan.line.tasks[task].id for task in worker.tasks) for worker in plan.workers)
    out.print(
        table([*heads, "Tasks"], ([*row, own] for row, own in zip(rows, ids, strict=True)), left={len(heads), *named})
    )
    if further := further_columns(plan):
        out.print(table(*worker_table(plan, further), left=named))
    if own := equipment_columns(plan):
        out.print(table(*worker_table(plan, own), left=[*named, len(own)] if own[-1].key == "tools" else named))


def print_moves(out: Console, plan: Plan) -> None:
    if moves := [[move.task.label, move.origin, move.target] for move in move_list(plan)]:
        out.print(table(["Task to move", "From", "To"], moves, range(3)))
    if parted := changes.parted_rows(plan):
        out.print(changes.parted_text(plan))
        out.print(table(changes.PARTED_HEADS, parted, range(4)))
    if rows := relocation_rows(plan):
        out.print(table(["Move", "", "From", "To"], rows, range(4)))


def _print_changes(out: Console, plan: Plan) -> None:
    lists = worker_changes(plan)
    if rows := changes.short_change_rows(lists, plan.line):
        out.print(table(changes.SHORT_HEADS, rows, range(3)))
        if unchanged := changes.unchanged_text(plan, lists):
            out.print(f"{unchanged}\n")


def print_workers(out: Console, workers: WorkerTable) -> None:
    columns = sweep_table.columns(workers)
    rows = zip(*([cell.text for cell in column.cells] for column in columns), strict=True)
    texts = [at for at, column in enumerate(columns) if column.is_text]
    out.print(table([column.title for column in columns], rows, left=texts))


def table(heads: Sequence[str], rows: Iterable[Sequence[str]], left: Iterable[int] = ()) -> Table:
    """Columns are numbers, which are never cut short, unless their index is in `left`."""
    made, texts = Table(box=box.SIMPLE_HEAD, pad_edge=False), set(left)
    for index, head in enumerate(heads):
        made.add_column(head, justify="left" if index in texts else "right", overflow="fold")
    for row in rows:
        made.add_row(*row)
    return made
