"""New, Save and the examples, and the question that guards unsaved work."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from mmal_desktop.common.errors import InputError
from mmal_desktop.files.orders.reading import read_orders
from mmal_desktop.files.people.reading import read_matrix
from mmal_desktop.files.project.project_file import SUFFIX
from mmal_desktop.files.reading import read_file
from mmal_desktop.files.source import BENCHMARK_SUFFIXES, Reading, open_source
from mmal_desktop.line.defaults import as_new
from mmal_desktop.line.line import Line
from mmal_desktop.line.output import takt_origin
from mmal_desktop.line.people_edits import with_people
from mmal_desktop.project.project import Project
from mmal_desktop.ui.actions import command
from mmal_desktop.ui.banner import Banner
from mmal_desktop.ui.dialogs import ask, ask_to_save, busy, file_name
from mmal_desktop.ui.examples import Example, with_example_rules
from mmal_desktop.ui.state.ahead import off_the_window, ready_to_open
from mmal_desktop.ui.state.preferences import Preferences
from mmal_desktop.ui.state.recovery import Work
from mmal_desktop.ui.state.storage import Storage

Then = Callable[[], object]
OTHER_SHIFTS = "If you work other shifts, press Shifts… at the right."


def assumed_shifts(line: Line) -> list[str]:
    """What to tell of a table whose takt has come from its demand for a day or longer."""
    return [f"{origin} {OTHER_SHIFTS}"] if (origin := takt_origin(line)) else []


class ProjectFiles(QObject):
    finishing = Signal()
    """The last moment to finish an edit that counts as part of the work."""

    def __init__(self, window: QWidget, storage: Storage, banner: Banner, preferences: Preferences) -> None:
        super().__init__(window)
        self._window, self._storage, self.banner, self.preferences = window, storage, banner, preferences
        self._recover_action = command(self, "Recover", partial(self.after_saving, self.recover))
        self._save_as_action = command(self, "Save elsewhere", self.save_as)
        self._has_warned = False
        self.sources: set[Path] = set()
        """The files that the open work was read from, which no export may replace."""
        storage.recovery.failed.connect(self._warn_of_no_recovery)

    @property
    def has_unsaved_work(self) -> bool:
        self.finishing.emit()
        return self._storage.modified

    def protect(self, path: Path) -> None:
        self.sources.add(path)

    def after_saving(self, then: Then) -> None:
        """Go on once any unsaved work is saved or given up."""
        if self.has_unsaved_work:
            name = self._storage.name
            question = f"Save the changes to {name}?" if self._storage.path else f"Save {name} as a project?"
            ask(self._window, question, {"&Save": partial(self.save, then), "Do&n't save": then})
        else:
            then()

    def new(self) -> None:
        def open_it() -> None:
            self.sources = set()
            self._storage.open(Work(self._with_time_limit(Project(as_new(Line(unit="s")))), None, None))

        self.after_saving(open_it)

    def open_example(self, example: Example) -> None:
        def open_it() -> None:
            reading = read_file(example.path)
            line = replace(reading.project.line, name=example.name)
            if not reading.is_project:
                line = replace(as_new(line), conveyor=example.conveyor)
            orders = with_example_rules(read_orders(example.orders, line).orders) if example.orders else None
            if example.skills:
                line = with_people(line, read_matrix(line, open_source(example.skills)).people, keeps_ticks=False)
            project = self._with_time_limit(replace(reading.project, line=line, orders=orders))
            self.sources = {path for path in (example.path, example.orders, example.skills) if path}
            self._storage.open(Work(project, reading.front, None), example=True)
            self.banner.tell(f"This is an invented example. Press Optimise to find plans, or {example.invitation}.")

        self.after_saving(open_it)

    def _with_time_limit(self, project: Project) -> Project:
        """The one that the user has chosen. Only a project of theirs has one of its own."""
        return replace(project, settings=replace(project.settings, time_limit=self._storage.time_limit))

    def show_reading(self, reading: Reading, path: Path | None, *, saved: bool = True) -> None:
        """Take the place of the open project. Only a project file is ever saved over."""
        path = path.absolute() if path else None
        is_complete = reading.is_project or (path is not None and path.suffix.lower() in BENCHMARK_SUFFIXES)
        project = reading.project if is_complete else replace(reading.project, line=as_new(reading.project.line))
        if not reading.is_project:
            project = self._with_time_limit(project)
        with busy():
            project = off_the_window(project.line, partial(ready_to_open, project, reading.front))
        self._storage.open(Work(project, reading.front, path if reading.is_project else None), saved=saved)
        if reading.is_project or not project.orders:  # A table takes over the orders that were opened before it.
            self.sources = set()
        if path:
            self.sources.add(path)
            self.preferences.add_recent_file(path)
        told = [] if is_complete else assumed_shifts(project.line)
        if reading.warnings:
            self.banner.warn(*told, *reading.warnings)
        elif told:
            self.banner.tell(*told)

    def recover(self) -> bool:
        try:
            work = self._storage.recovery.adopt_orphan()
        except InputError as error:
            self.banner.warn(*error.messages)
            return False
        if work:
            self._storage.open(work, saved=False)
            news = f"Your unsaved work on {self._storage.name} is back."
            if self._storage.changed_on_disk:
                self.banner.warn(
                    f"{news} Its file has been changed since, so save this under another name to keep both."
                )
            else:
                self.banner.tell(f"{news} Save it to keep it.")
            self.offer_recovery()
        return work is not None

    def offer_recovery(self) -> None:
        if self._storage.recovery.has_orphan():
            news = "Other work was left unsaved when the program last ended."
            show = self.banner.warn if self.banner.text and self.banner.kind == "warning" else self.banner.tell
            show(*self.banner.text.splitlines(), news, action=self._recover_action)

    def save(self, then: Then | None = None) -> None:
        path = self._storage.path
        if path is None:
            self.save_as(then)
        elif self._storage.changed_on_disk:
            answers = {"Save &as…": partial(self.save_as, then), "&Replace": partial(self._write, then, path)}
            ask(
                self._window,
                f"{path.name} has been changed elsewhere since you opened it. Replace loses those changes.",
                answers,
            )
        else:
            self._write(then, path)

    def save_as(self, then: Then | None = None) -> None:
        kinds = {SUFFIX: "MMAL Desktop project"}
        ask_to_save(self._window, "Save the project", self.proposal(SUFFIX), kinds, partial(self._write, then))

    def proposal(self, ending: str) -> Path:
        """A place and a name for a file that comes from this project."""
        folder = self._storage.path.parent if self._storage.path else self.preferences.last_folder
        return folder / f"{file_name(self._storage.name)}{ending}"

    def _write(self, then: Then | None, path: Path) -> None:
        self.finishing.emit()
        try:
            with busy():
                self._storage.save(path)
        except InputError as error:
            self.banner.warn(*error.messages, action=self._save_as_action)
            return
        self.preferences.add_recent_file(path)
        self.banner.hide()
        if then:
            then()

    def _warn_of_no_recovery(self, error: InputError) -> None:
        if not self._has_warned:
            self._has_warned = True
            self.banner.warn("Save often: no copy of your work can be kept against a crash.", *error.messages)
