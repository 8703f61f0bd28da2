"""What the window remembers between starts. If the folder is read-only it remembers until it closes."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings

from mmal_desktop.ui.folders import state_folder

MAX_RECENT_FILES = 8


class Preferences:
    def __init__(self) -> None:
        self._store = QSettings(str(state_folder() / "preferences.ini"), QSettings.Format.IniFormat)

    @property
    def geometry(self) -> QByteArray:
        value = self._store.value("geometry")
        return value if isinstance(value, QByteArray) else QByteArray()

    @geometry.setter
    def geometry(self, value: QByteArray) -> None:
        self._write("geometry", value)

    @property
    def appearance(self) -> str:
        return str(self._store.value("appearance", "system"))

    @appearance.setter
    def appearance(self, value: str) -> None:
        self._write("appearance", value)

    @property
    def recent_files(self) -> list[Path]:
        """Newest first, with those that another copy of the program has opened."""
        self._store.sync()
        value = self._store.value("recent")
        names = value if isinstance(value, list) else [value]
        return [Path(name) for name in names if name and isinstance(name, str)]

    @recent_files.setter
    def recent_files(self, paths: list[Path]) -> None:
        self._write("recent", [str(path) for path in paths[:MAX_RECENT_FILES]])

    def add_recent_file(self, path: Path) -> None:
        self.recent_files = [path, *(other for other in self.recent_files if other != path)]

    @property
    def last_folder(self) -> Path:
        return next((path.parent for path in self.recent_files if path.parent.is_dir()), Path.home())

    def _write(self, key: str, value: object) -> None:
        self._store.setValue(key, value)
        self._store.sync()
