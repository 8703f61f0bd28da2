"""Adds one of the plant's own columns to the task table, or changes or removes one."""

from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from mmal_desktop.common.errors import InputError
from mmal_desktop.files.kept_columns import FIELDS, with_roles
from mmal_desktop.files.recalling import with_group_column
from mmal_desktop.files.task_fields import GROUP
from mmal_desktop.line.column_edits import remove_column, set_column
from mmal_desktop.problem.columns import COLUMN_ROLES
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.text import plain_label
from mmal_desktop.ui.widgets import button, choice, named, vbox

_HINT = "Tools, parts and notes are printed on each worker's sheet. Numbers, such as ergonomic points, can be limited."


class ColumnDialog(QDialog):
    stored = Signal(str)
    """The column's header."""
    became = Signal(list)
    """The key of the tasks' field that has taken its cells."""

    def __init__(self, parent: QWidget, document: Document, header: str | None = None) -> None:
        """Without a header, it adds a column."""
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Add a column" if header is None else "Change the column")
        self._document, self._header = document, header
        role = next((column.role for column in document.line.columns if column.header == header), "field")
        self.role = choice("Holds", {title: key for key, title in COLUMN_ROLES.items()})
        if header is not None:
            self.role.addItem("Group, such as a sub-assembly", GROUP.key)
            for key, field in FIELDS.items():
                self.role.addItem(field.title, key)
        self.role.setCurrentIndex(self.role.findData(role))
        self.name = named(QLineEdit(header or ""), "Name")
        self.role.currentIndexChanged.connect(self._propose_name)
        self._propose_name()
        self.refusal = plain_label(tone="warning", wrap=True)
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        if header is not None:
            self.remove = button("Remove the column", self._remove)
            self.remove.setAutoDefault(False)
            self.buttons.addButton(self.remove, QDialogButtonBox.ButtonRole.ResetRole)
        self.buttons.accepted.connect(self._store)
        self.buttons.rejected.connect(self.reject)
        form = QFormLayout()
        form.addRow("Holds", self.role)
        form.addRow("Name", self.name)
        vbox(self, plain_label(_HINT, "muted", wrap=True), form, self.refusal, self.buttons)
        self.setMinimumWidth(400)

    def _propose_name(self) -> None:
        self.name.setPlaceholderText("" if self.role.currentData() == "field" else self.role.currentText())
        self.name.setEnabled(self.role.currentData() in COLUMN_ROLES)

    def _store(self) -> None:
        header = " ".join(self.name.text().split()) or self.name.placeholderText()
        project, role, told = self._document.project, self.role.currentData(), list[str]()
        try:
            if role == GROUP.key:
                project = with_group_column(project, self._header or "")
            elif role in FIELDS:
                project = with_roles(project, {self._header or "": role}, told.append)
            else:
                project = replace(project, line=set_column(project.line, self._header, header, role))
        except InputError as error:
            self.refusal.setText(error.messages[0])
            return
        self._document.edit("Add column" if self._header is None else "Change column", project)
        self.accept()
        if told:
            self._document.said.emit(" ".join(told))
        if role in COLUMN_ROLES:
            self.stored.emit(header)
        else:
            self.became.emit([role])

    def _remove(self) -> None:
        self._document.edit_line("Remove column", remove_column(self._document.line, self._header or ""))
        self.accept()
