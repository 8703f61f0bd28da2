"""The line's shifts, which give a list of orders its clock."""

from PySide6.QtWidgets import QLayout, QWidget

from mmal_desktop.line.line import Line
from mmal_desktop.ui.line.side.form import Form
from mmal_desktop.ui.line.side.shifts import ShiftFields
from mmal_desktop.ui.orders.settings_dialog import SettingsDialog
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.text import plain_label
from mmal_desktop.ui.widgets import vbox

_ABOUT = "These are the Line page's shifts too.\nEach follows the one before, and has its breaks in its middle."


class _Shifts(Form):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._fields = ShiftFields(self)

    def show_line(self, line: Line) -> None:
        self._fields.show(line, visible=True)


class ShiftsDialog(SettingsDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, "Shifts")
        layout = vbox(self, _Shifts(document), plain_label(_ABOUT, "muted"), self.buttons)
        layout.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)
