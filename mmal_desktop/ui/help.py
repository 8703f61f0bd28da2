"""The Help menu's two dialogs: the short guide with the terms of the trade, and About."""

import html
import platform
from importlib.metadata import version

from PySide6.QtCore import qVersion
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QMessageBox, QTextBrowser, QWidget

from mmal_desktop.common.terms import TERMS
from mmal_desktop.ui.dialogs import show
from mmal_desktop.ui.folders import as_others_see, state_folder
from mmal_desktop.ui.widgets import named, vbox

APP_NAME = "MMAL Desktop"

_STEPS = (
    "<b>Get your line in.</b> Drop a spreadsheet on the window, paste a table, or choose File, New and draw it. "
    "F6 moves between the diagram, the table and the settings.",
    "<b>Give the demand, and the workers or the takt</b>, at the right of the Line page. "
    "Find fewest works out how many workers a takt needs.",
    "<b>Press Optimise.</b> Each dot on the chart is a plan. The sentence on top sums up the recommended one.",
    "<b>With no precedence diagram</b>, plans keep today's order of work. Press Find what can be reordered.",
    "<b>Look at the plan.</b> Red is work that needs a relief worker. Drag a task to try a change.",
    "<b>Export</b> a workbook, a report, or a sheet for each worker.",
    "<b>For a day's real orders</b>, drop their list on the window, and press Sequence on the Orders page.",
)


def show_guide(parent: QWidget) -> None:
    steps = "".join(f"<li>{step}</li>" for step in _STEPS)
    terms = sorted(TERMS.values(), key=lambda term: term.title)
    meanings = "".join(f"<p><b>{html.escape(t.title)}.</b> {html.escape(t.meaning)}</p>" for t in terms)
    text = named(QTextBrowser(), "Guide")
    text.document().setDocumentMargin(14)
    text.setHtml(f"<h3>From a line to a plan</h3><ol>{steps}</ol><h3>Terms</h3>{meanings}")
    dialog = QDialog(parent)
    dialog.setWindowTitle("Guide and terms")
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(dialog.reject)
    vbox(dialog, text, buttons)
    dialog.resize(760, 620)
    show(dialog)


def show_about(parent: QWidget) -> None:
    box = QMessageBox(parent)
    box.setWindowTitle(f"About {APP_NAME}")
    box.setIconPixmap(parent.windowIcon().pixmap(64))
    box.setText(
        f"<h3>{APP_NAME} {version('mmal-desktop')}</h3>"
        "<p>Balances and sequences a mixed-model assembly line, by a method that builds on Kim and Lee (2010).</p>"
        f"<p>MIT licence. Runs on Python {platform.python_version()} and Qt {qVersion()} (LGPL 3).</p>"
        f"<p>Preferences, recovery copies and the log are in {html.escape(str(as_others_see(state_folder())))}.</p>"
    )
    show(box)
