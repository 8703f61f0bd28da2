"""mmal evaluate: score a plan that is given as JSON."""

import argparse
import json
from collections import Counter
from pathlib import Path
from typing import Any

from mmal_desktop.analysis.figures import plan_figures
from mmal_desktop.analysis.given_plan import evaluate
from mmal_desktop.analysis.given_workers import WORKER_FORM
from mmal_desktop.cli.as_json import changes_json, plan_json, print_json
from mmal_desktop.cli.options import add_line_options, line_from, sound_line, tell_of_assumed_takt
from mmal_desktop.cli.reading import add_reading_options, read_from
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.limits import MAX_FILE_BYTES

FORM = '{"assignment": {"task id": station from 1, ...}, "sequence": ["model", ...]}'


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_reading_options(parser)
    parser.add_argument("--plan", required=True, type=Path, metavar="PLAN.json", help=f"the plan, as {FORM}")
    parser.add_argument("--json", action="store_true", help="print the figures as JSON, in place of the tables")
    add_line_options(parser)


def run(args: argparse.Namespace) -> int:
    line = sound_line(args, line_from(args, read_from(args).project.line))
    given = read_plan(args.plan)
    plan = evaluate(line, given.get("assignment"), given["sequence"], given.get("workers"))
    tell_of_assumed_takt(args, plan.line)
    if args.json:
        figures = plan_figures(plan)
        parts = {key: getattr(figures, key) for key in ("overflow", "end_of_cycle", "repeating_overflow")}
        print_json(plan_json(plan, **parts) | changes_json(plan))
    else:
        from mmal_desktop.cli.tables import print_scored

        print_scored(plan)
    return 0


def read_plan(path: Path, *, needs_sequence: bool = True) -> dict[str, Any]:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
        if len(data) > MAX_FILE_BYTES:
            raise InputError(f"it is larger than {MAX_FILE_BYTES // 1024**2} MB")
        given = json.loads(data, object_pairs_hook=_each_once)  # Bytes, so that PowerShell's UTF-16 is read too.
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    except InputError as error:
        raise InputError(f"Cannot read {path}: {error}.") from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not JSON: {error}.") from error
    if isinstance(given, dict) and "solutions" in given:
        raise InputError(f'{path} holds a whole front. Save its "recommended" or one of its "solutions" as the plan.')
    if not (
        isinstance(given, dict)
        and ("sequence" in given or not needs_sequence)
        and {"assignment", "workers"} & set(given)
    ):
        workers = f'In place of the assignment it may have "workers", a list of {WORKER_FORM}'
        raise InputError(f"{path} is not a plan. A plan is {FORM}. {workers}.")
    if given.get("assignment") is not None and not isinstance(given.get("workers"), list):
        given["workers"] = None  # A script's own key, such as a count.
    return given


def _each_once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    for key, count in Counter(key for key, _ in pairs).items():
        if count > 1:
            raise InputError(f'it gives "{key}" {count} times')
    return dict(pairs)
