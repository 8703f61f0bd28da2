"""Which file the open project belongs in, and whether it has changed since."""

import contextlib
import hashlib
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from mmal_desktop.files.project.project_file import save_project
from mmal_desktop.plans.front import Front
from mmal_desktop.plans.plan import Plan
from mmal_desktop.project.project import Project
from mmal_desktop.ui.state.ahead import off_the_window
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.state.recovery import Recovery, Work
from mmal_desktop.ui.state.runner import Runner


class Storage(QObject):
    """Keeps a recovery copy for as long as there is unsaved work."""

    changed = Signal()

    def __init__(self, document: Document, runner: Runner) -> None:
        super().__init__(document)
        self._document, self._runner = document, runner
        self.path: Path | None = None
        self.recovery = Recovery(self)
        self._saved: Project | None = document.project
        self._saved_front: Front | None = None
        self._saved_plan: Plan | None = None
        self._digest: str | None = None
        self._is_example = False
        self._is_opening = False
        document.project_changed.connect(self._follow)
        document.front_changed.connect(self._follow_front)
        document.plan_changed.connect(self._follow_front)
        runner.running_changed.connect(self._follow)

    @property
    def time_limit(self) -> float | None:
        return self._document.project.settings.time_limit

    @property
    def name(self) -> str:
        return self.path.stem if self.path else self._document.line.name or "New line"

    @property
    def modified(self) -> bool:
        """Merely running an example is no work to lose. Nor is a time limit, except in a project's own file."""
        front, saved, project = self._document.whole_front, self._saved_front, self._document.project
        new_plans = bool(front and not (saved and front.objectives is saved.objectives))
        # Orders run on the chosen plan, and it is the one that is handed out.
        new_choice = self.path is not None and self._document.plan not in (None, self._saved_plan)
        if self.path is None and self._saved and self.time_limit != (limit := self._saved.settings.time_limit):
            project = replace(project, settings=replace(project.settings, time_limit=limit))
        is_edited = project is not self._saved and project != self._saved
        return is_edited or ((new_plans or new_choice) and not self._is_example)

    @property
    def changed_on_disk(self) -> bool:
        """Another program has written to the file since the open work was read from it or saved to it."""
        return _digest(self.path) not in (None, self._digest)

    def open(self, work: Work, *, saved: bool = True, example: bool = False) -> None:
        self.path, self._is_example = work.path, example
        self._digest = _digest(work.path) if work.digest is None else work.digest
        self._saved = work.project if saved else None
        self._is_opening = True
        try:
            self._document.open(work.project, work.front)
        finally:
            self._is_opening = False
        self._saved_front, self._saved_plan = self._document.whole_front, self._document.plan
        self._follow()

    def save(self, path: Path) -> None:
        document = self._document
        # A search may bring newer plans meanwhile, and those are not saved.
        project, front, plan = document.project, document.whole_front, document.plan
        off_the_window(project.line, partial(save_project, path, document.whole_project, front))
        self.path, self._digest, self._is_example = path, _digest(path), False
        self._saved, self._saved_front, self._saved_plan = project, front, plan
        self._follow()

    def _follow_front(self) -> None:
        if not self._runner.running:
            self._follow()

    def _follow(self) -> None:
        if self._is_opening:
            return
        if self.modified:
            self.recovery.keep(Work(self._document.whole_project, self._document.whole_front, self.path, self._digest))
        else:
            self.recovery.discard()
        self.changed.emit()


def _digest(path: Path | None) -> str | None:
    """Of the content. A file's time can stay the same through a save, and change without one."""
    if path is not None:
        with contextlib.suppress(OSError, ValueError), path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    return None
