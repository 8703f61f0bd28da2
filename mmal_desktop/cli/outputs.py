"""The files that --output names."""

import os
from collections.abc import Sequence
from pathlib import Path

from mmal_desktop.cli.drawing import prepare_drawing
from mmal_desktop.cli.terminal import one_line, progress_bar, say
from mmal_desktop.export.formats import DRAWN, FORMATS, export
from mmal_desktop.export.progress import Progress
from mmal_desktop.files.project_file import SUFFIX, save_project
from mmal_desktop.model.errors import InputError
from mmal_desktop.model.plan import Front, Plan
from mmal_desktop.model.project import Project

SUFFIXES = (*FORMATS, SUFFIX)


def check_outputs(
    paths: Sequence[Path], inputs: Sequence[Path], *, is_project: bool, suffixes: Sequence[str] = SUFFIXES
) -> None:
    """Refuse before the search what could only fail after it, or would replace the input with another kind."""
    for path in paths:
        suffix = path.suffix.lower()
        if suffix not in suffixes:
            raise InputError(f"--output {path}: the name must end in one of {', '.join(suffixes)}.")
        if not os.path.isdir(path.parent):  # noqa: PTH112 - Path's can raise.
            raise InputError(f"--output {path}: there is no folder {path.parent}.")
        is_input = os.path.exists(path) and any(map(path.samefile, inputs))  # noqa: PTH110
        if is_input and not (is_project and suffix == SUFFIX):
            raise InputError(f"--output {path} would replace a file that is read. Choose another name.")
        if suffix in DRAWN:
            prepare_drawing()


def write_outputs(paths: Sequence[Path], project: Project, front: Front, plan: Plan) -> list[str]:
    """Write each file that can be written, and return why the others could not."""
    failures: list[str] = []
    for path in paths:
        try:
            if path.suffix.lower() == SUFFIX:
                save_project(path, project, front)
            else:
                with progress_bar(f"Writing {one_line(path.name)}") as show:
                    export(path, plan, front, Progress(lambda share: show(share, "")), project.printing)
        except InputError as error:
            failures += error.messages
        else:
            say(f"Wrote {path}")
    return failures
