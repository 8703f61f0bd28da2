"""Points out the columns that an opened project only keeps, and gives them their roles with one click."""

from PySide6.QtCore import Signal

from mmal_desktop.common.words import listed
from mmal_desktop.files.kept_columns import FIELDS, unused_roles, unused_text, with_roles
from mmal_desktop.ui.actions import command
from mmal_desktop.ui.banner import Banner
from mmal_desktop.ui.state.document import Document


class KeptColumns(Banner):
    used = Signal(list)
    """The keys of the fields that have been filled."""

    def __init__(self, document: Document) -> None:
        super().__init__("Columns that are only kept")
        self._document, self._columns = document, document.line.columns
        self._use = command(self, "", self._give_roles)
        document.opened.connect(self._offer)
        document.project_changed.connect(self._follow_columns)

    def _follow_columns(self) -> None:
        if self._document.line.columns != self._columns:
            self._offer()

    def _offer(self) -> None:
        self._columns = self._document.line.columns
        if not (roles := unused_roles(self._document.project)):
            self.hide()
            return
        self._use.setText(f"Use as {listed(FIELDS[key].title.lower() for key in roles.values())}")
        self.tell(unused_text(roles), action=self._use)

    def _give_roles(self) -> None:
        roles, told = unused_roles(self._document.project), list[str]()
        self._document.edit("Use the kept columns", with_roles(self._document.project, roles, told.append))
        self.hide()
        if told:
            self.tell(*told)
        self.used.emit(list(roles.values()))
