"""Tells a skill matrix from a task table, whose models over its times can look much like names over paces."""

import re

from mmal_desktop.common.errors import InputError
from mmal_desktop.files.people.layout import find_layout
from mmal_desktop.files.people.skills import kinds_of
from mmal_desktop.files.reading import preview
from mmal_desktop.files.sheets import Sheet
from mmal_desktop.files.source import Source
from mmal_desktop.line.line import Line

_OF_SKILLS = re.compile(r"skill|qualifi|competenc|training matrix", re.IGNORECASE)


def is_skill_matrix(source: Source, line: Line) -> bool:
    """Whether it has people against this line's work, and either is named for skills or has no task times."""
    if not (source.is_table and line.tasks):
        return False
    sheets = [sheet for sheet in source.sheets if sheet.filled_rows and not sheet.hidden]
    if not (matrices := [sheet for sheet in sheets if _has_matrix(sheet, line)]):
        return False
    if len(matrices) == len(sheets) and all(_OF_SKILLS.search(f"{source.name} {own.name}") for own in sheets):
        return True
    return "time" not in preview(source).roles


def _has_matrix(sheet: Sheet, line: Line) -> bool:
    try:
        return find_layout(sheet, list(kinds_of(line))) is not None
    except InputError:  # A matrix with a doubt, which reading it will name.
        return True
