"""Copies of unsaved work, which outlive a crash.

Each running program holds a lock beside its own copy. A copy whose lock can be taken was left by one that died.
"""

import contextlib
import os
import secrets
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from mmal_desktop.common.errors import InputError
from mmal_desktop.files.atomic import patiently, write_atomically
from mmal_desktop.files.project.project_file import SUFFIX, decode_project, save_project
from mmal_desktop.plans.front import Front
from mmal_desktop.project.project import Project
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.ui.folders import state_folder
from mmal_desktop.ui.state.job import Job

DELAY_MS = 300


@dataclass(frozen=True, eq=False)
class Work:
    project: Project
    front: Front | None
    path: Path | None
    """The project file that it belongs in, if it has one yet."""
    digest: str | None = None
    """Of that file when this work was based on it. None for the file as it is now."""


class Recovery(QObject):
    failed = Signal(object)
    """The InputError of a copy that could not be written."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._folder = state_folder() / "recovery"
        self._copy = self._folder / f"{secrets.token_hex(6)}{SUFFIX}"
        self._lock = _lock_of(self._copy)
        self._waiting: Work | None = None
        self._begun: Work | None = None
        self._job = Job(self)
        self._job.refused.connect(self.failed)
        self._delay = QTimer(self, singleShot=True, interval=DELAY_MS)
        self._delay.timeout.connect(self._write_in_background)

    def keep(self, work: Work) -> None:
        """Write a copy shortly. Further edits do not put it off."""
        self._waiting = work
        if not self._delay.isActive():
            self._delay.start()

    def flush(self) -> None:
        if self._job.running:  # It may not have got as far as the file, and then never will.
            self._waiting = self._waiting or self._begun
        self._job.shut_down()
        if work := self._take_waiting():
            try:
                _write(self._copy, work)
            except InputError as error:
                self.failed.emit(error)

    def discard(self) -> None:
        self._waiting = None
        self._job.shut_down()
        for file in (self._copy, _note_of(self._copy)):
            with contextlib.suppress(OSError):
                patiently(file.unlink)

    def shut_down(self) -> None:
        self.flush()
        self._lock.unlock()

    def has_orphan(self) -> bool:
        return next(self._orphans(), None) is not None

    def adopt_orphan(self) -> Work | None:
        """The newest work that a crash left behind. Its copy takes the place of this program's own."""
        for copy, lock in self._orphans():
            try:
                project, front = decode_project(copy.read_text(encoding="utf-8"))
            except (OSError, ValueError) as error:
                kept = copy.with_suffix(".unreadable")
                with contextlib.suppress(OSError):
                    copy = copy.replace(kept)
                raise InputError(f"Unsaved work was found but cannot be read. It is in {copy}.", str(error)) from error
            self.discard()
            self._lock.unlock()
            self._copy, self._lock = copy, lock
            return Work(project, front, *_origin(copy))
        return None

    def _orphans(self) -> Iterator[tuple[Path, QLockFile]]:
        """Newest first. Each is locked for as long as its lock is referred to."""
        dated = []
        with contextlib.suppress(OSError):
            for copy in self._folder.glob(f"[!.]*{SUFFIX}"):
                with contextlib.suppress(OSError):
                    dated.append((copy.stat().st_mtime, copy))
        for _, copy in sorted(dated, reverse=True):
            if copy != self._copy and (lock := _lock_of(copy)).tryLock(0):
                yield copy, lock

    def _take_waiting(self) -> Work | None:
        work, self._waiting = self._waiting, None
        if work and not self._lock.isLocked():
            # If this fails the write fails too, and says why.
            with contextlib.suppress(OSError):
                self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._lock.tryLock(0)
        return work

    def _write_in_background(self) -> None:
        if self._job.running:
            self._delay.start()
        elif work := self._take_waiting():
            copy, self._begun = self._copy, work

            def write(_stop: Stop) -> Iterator[None]:
                _write(copy, work)
                yield None

            self._job.start(write)


def _write(copy: Path, work: Work) -> None:
    # Until the new copy is in place, a crash must not pair the old copy with another project's file.
    origin = work.path, work.digest or ""
    if _origin(copy) != origin:
        write_atomically(_note_of(copy), b"")
    try:
        save_project(copy, work.project, work.front, in_rows=False)
    except InputError:
        # Results are the bulk of a file, and can be found again.
        save_project(copy, work.project)
    if work.path and _origin(copy) != origin:
        write_atomically(_note_of(copy), os.fsencode(f"{work.path}\0{work.digest or ''}"))


def _note_of(copy: Path) -> Path:
    return copy.with_suffix(".origin")


def _origin(copy: Path) -> tuple[Path | None, str]:
    """The copy's project file and its digest. An older release noted no digest, and a blank one matches no file."""
    try:
        name, _, digest = os.fsdecode(_note_of(copy).read_bytes()).partition("\0")
    except (OSError, ValueError):
        return None, ""
    return Path(name) if name else None, digest


def _lock_of(copy: Path) -> QLockFile:
    lock = QLockFile(str(copy.with_suffix(".lock")))
    # By default a lock goes stale after 30 s, even though its owner lives.
    lock.setStaleLockTime(0)
    return lock
