"""The files that --output names."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from mmal_desktop.cli.drawing import prepare_drawing
from mmal_desktop.cli.terminal import one_line, progress_bar, say
from mmal_desktop.common.errors import InputError
from mmal_desktop.export.formats import DRAWN, FORMATS, export
from mmal_desktop.export.progress import Progress
from mmal_desktop.files.project.project_file import SUFFIX, save_project
from mmal_desktop.files.protection import releasing, require_unprotected
from mmal_desktop.files.source import Reading
from mmal_desktop.plans.front import Front
from mmal_desktop.plans.plan import Plan
from mmal_desktop.project.printing import Report
from mmal_desktop.project.project import Project

SUFFIXES = (*FORMATS, SUFFIX)


def home_of(reading: Reading, path: Path) -> Path | None:
    """The one file that a command reads and may also write: that of the project which it saves.

    A project that opened with warnings has none, since plans in it may have been left out.
    """
    return path if reading.is_project and not reading.warnings else None


def check_outputs(paths: Sequence[Path], home: Path | None, suffixes: Sequence[str] = SUFFIXES) -> None:
    """Refuse before the search what could only fail after it. `home` is as `home_of` gives it."""
    for path in paths:
        suffix = path.suffix.lower()
        if suffix not in suffixes:
            raise InputError(f"--output {path}: the name must end in one of {', '.join(suffixes)}.")
        if not os.path.isdir(path.parent):  # noqa: PTH112 - Path's can raise.
            raise InputError(f"--output {path}: there is no folder {path.parent}.")
        with releasing(home if suffix == SUFFIX else None):
            require_unprotected(path)
        if suffix in DRAWN:
            prepare_drawing()


def check_report(report: Report | None, paths: Sequence[Path]) -> None:
    if report is not None and not any(map(_is_pdf, paths)):
        raise InputError(f"--report {report} picks a part of a PDF, and none is asked for. Add --output {report}.pdf.")


def _is_pdf(path: Path) -> bool:
    return path.suffix.lower() == ".pdf"


def write_outputs(
    paths: Sequence[Path], home: Path | None, project: Project, front: Front, plan: Plan, report: Report | None
) -> list[str]:
    """Write each file that can be written, and return why the others could not."""
    failures: list[str] = []
    for path in paths:
        try:
            if path.suffix.lower() == SUFFIX:
                with releasing(home):
                    save_project(path, replace(project, chosen_plan=plan), front)
            else:
                with progress_bar(f"Writing {one_line(path.name)}") as show:
                    progress = Progress(lambda share: show(share, ""))
                    export(path, plan, front, progress, project.printing, report=report if _is_pdf(path) else None)
        except InputError as error:
            failures += error.messages
        else:
            say(f"Wrote {path}")
    return failures
