"""mmal solve: search for plans and print them."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import get_args

from mmal_desktop.cli.as_json import front_json, print_json
from mmal_desktop.cli.options import (
    add_line_options,
    add_search_options,
    settings_from,
    sound_line_from,
    tell_of_assumed_takt,
    with_goal_of,
)
from mmal_desktop.cli.outputs import SUFFIXES, check_outputs, check_report, home_of, write_outputs
from mmal_desktop.cli.people import TRY_TRAINING, tried_trainings
from mmal_desktop.cli.reading import add_reading_options, read_from
from mmal_desktop.cli.terminal import compile_once, console, progress_bar, say, stop_on_ctrl_c
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.words import counted, number
from mmal_desktop.line.line import Line
from mmal_desktop.plans.front import Front, Pick
from mmal_desktop.problem.durations import duration
from mmal_desktop.problem.settings import Settings
from mmal_desktop.project.printing import PaperSize, Report
from mmal_desktop.solver.methods import require_accepted
from mmal_desktop.staffing.laying_out import kernels_of
from mmal_desktop.staffing.short_handed import search_for_team


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_reading_options(parser)
    add_line_options(parser)
    add_search_options(parser)
    group = parser.add_argument_group("the result")
    group.add_argument("--json", action="store_true", help="print every plan as JSON, in place of the tables")
    training = "with people, also try which one training would gain most, which takes a few seconds more"
    group.add_argument("--training", action="store_true", help=training)
    kinds = f"also write a file, of the kind that its extension says ({', '.join(SUFFIXES)}); may be repeated"
    group.add_argument("--output", type=Path, action="append", default=[], metavar="FILE", help=kinds)
    group.add_argument(
        "--report",
        type=str.lower,
        choices=get_args(Report),
        help="one part of the PDF: two pages for the manager, the engineer's detail, "
        "or the sheets for the workers (default: all three)",
    )
    group.add_argument(
        "--paper", type=str.lower, choices=get_args(PaperSize), help="for PDFs and workbooks (default: a4)"
    )
    group.add_argument("--revision", metavar="TEXT", help="printed on each work instruction (default: A)")
    group.add_argument(
        "--pick",
        choices=get_args(Pick),
        default="recommended",
        help="the plan to show and hand out: the recommended one (default), the most even stations, "
        "the least of the goal, or the steadiest use of parts",
    )


def run(args: argparse.Namespace) -> int:
    reading = read_from(args)
    project = reading.project
    settings = settings_from(args, project.settings)
    line = sound_line_from(args, project.line)
    searched = with_goal_of(line, settings)
    require_accepted(searched, settings)
    if args.training and not line.people.persons:
        raise InputError("--training is for a line with people. Give them with --people FILE.")
    home = home_of(reading, args.file)
    check_report(args.report, args.output)
    check_outputs(args.output, home)

    tell_of_assumed_takt(args, line)
    front = _search(searched, settings.limited(len(line.tasks)), show_progress=not args.json)
    project = replace(project, line=line, settings=_to_save(settings, project.settings))
    printing = {name: given for name in ("paper", "revision") if (given := getattr(args, name)) is not None}
    project = replace(project, printing=replace(project.printing, **printing))
    failures = write_outputs(args.output, home, project, front, front.pick(args.pick), args.report)
    told, trainings = [TRY_TRAINING] if line.people.persons else [], {}
    if args.training:
        told, trainings["trainings"] = tried_trainings(front.pick(args.pick), settings, show_progress=not args.json)
    if args.json:
        print_json(front_json(front) | trainings)
    else:
        from mmal_desktop.cli.tables import print_front

        print_front(front, args.pick)
        for sentence in told:
            console().print(sentence)
    if failures:
        raise InputError(*failures)
    return 0


def _to_save(used: Settings, saved: Settings) -> Settings:
    """A limit on moves that a published algorithm set aside stays, and so does the search that it belongs to.

    Another computer may open the project, so it does not keep this one's number of threads.
    """
    if used.max_moves is None and saved.max_moves is not None:
        return saved
    return replace(used, threads=saved.threads)


def _search(line: Line, settings: Settings, *, show_progress: bool) -> Front:
    compile_once(kernels_of(line, settings))
    with stop_on_ctrl_c() as stop, progress_bar("Searching", shown=show_progress) as show:
        for front in search_for_team(line, settings, stop=stop, every=1 if show_progress else None):
            least = f"least {front.goal.noun} {duration(front.least_goal, line)} {front.goal.per.replace('per', 'a')}"
            show(_share_done(front, settings), f"{counted(len(front), 'plan')}, {least}")
    if stop.is_set():
        say(f"Stopped after {number(front.seconds)} s. These are the plans found so far.")
    return front


def _share_done(front: Front, settings: Settings) -> float:
    by_time = front.seconds / settings.time_limit if settings.time_limit else 0.0
    return max(by_time, front.generation / settings.generations if settings.generations else 0.0)
