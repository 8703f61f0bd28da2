"""The front's chart under the controls that say which view of it is shown."""

from PySide6.QtCore import QSignalBlocker
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QComboBox, QTabBar, QToolButton, QWidget

from mmal_desktop.analysis.measures import MEASURES
from mmal_desktop.ui.actions import command, describe
from mmal_desktop.ui.front.browser import Browser
from mmal_desktop.ui.front.front_view import FrontView
from mmal_desktop.ui.lazy import follow
from mmal_desktop.ui.text import plain_label, tooltip
from mmal_desktop.ui.widgets import FLUSH, hbox, named, vbox

FLAT, CUBE, MOVES = range(3)
_KEYS = "Scroll, or press + and −, to zoom. Arrow keys walk from plan to plan."
_TABS = (
    ("All plans", f"Two of the three goals, with the third as colour. {_KEYS}"),
    ("3D", f"All three goals at once. Drag, or press Shift and an arrow key, to turn it. {_KEYS}"),
    ("By tasks moved", "What you get for moving 1, 2, 3 … tasks, to another worker or within a worker's order."),
)


class ChartPanel(QWidget):
    def __init__(self, browser: Browser) -> None:
        super().__init__()
        self._browser, self._is_detailed = browser, False
        self.view = FrontView(browser)
        self.kinds = named(QTabBar(drawBase=False, usesScrollButtons=False), "Kind of chart")
        for title, tip in _TABS:
            self.kinds.setTabToolTip(self.kinds.addTab(title), tooltip(tip))
        self.axes = named(QComboBox(), "Goals on the axes", "Which two goals the axes show. The third is the colour.")
        self.axes.addItems(self._pairs())
        self._hint = plain_label("Drag to turn it.", "muted")
        self.fit_action = command(
            self, "Show &all", self.view.fit, tip="Undo zooming and turning in the chart of plans"
        )
        self.zoom_action = command(self, "&Zoom to best", self.view.zoom_to_best)
        self.zoom_button = QToolButton()
        self.zoom_button.clicked.connect(self._zoom)
        self.picture_button = QToolButton()
        self.picture_button.setText("Picture")
        self.picture_button.setToolTip(tooltip("Copy or save this chart. A right click does the same on any chart."))
        self.picture_button.setMenu(self.view.picture_menu(self))
        self.picture_button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)

        self._controls = QWidget()
        row = hbox(self._controls, self.kinds, self.axes, self._hint, (None, 0), margins=FLUSH)
        for button in (self.zoom_button, self.picture_button):
            button.setAutoRaise(True)
            row.addWidget(button)
        vbox(self, self._controls, (self.view, 1), margins=FLUSH, spacing=0)

        self.kinds.currentChanged.connect(self._set_view)
        self.kinds.tabBarClicked.connect(self._set_view)  # A click on the chart that is on show keeps it there.
        self.axes.currentIndexChanged.connect(self._set_view)
        follow(self._show_view, browser.changed, browser.view_changed)
        follow(self._show_framing, self.view.framed)

    def set_detailed(self, is_detailed: bool) -> None:
        """Without the details, the only control is the switch to the chart by tasks moved."""
        self._is_detailed = is_detailed
        self._show_view()

    def _pairs(self) -> list[str]:
        titles = ([MEASURES[key].short for key in view.axes] for view in self._browser.views.flat)
        return [f"{up}, {across.lower()}" for across, up in titles]

    def _set_view(self) -> None:
        flat, cube, by_moves = self._browser.views
        self._browser.set_view((flat[self.axes.currentIndex()], cube, by_moves)[self.kinds.currentIndex()])

    def _show_view(self) -> None:
        browser, view = self._browser, self._browser.view
        measures = browser.shown.choices.measures if browser.shown else {}
        is_mixed, has_moves = "part_usage" in measures, "moves" in measures
        kind = MOVES if view.is_by_moves else CUBE if view.is_3d else FLAT
        describe(self.zoom_action, tip=f"Zoom to the plans that are close to the least {browser.goal.noun}")
        with QSignalBlocker(self.kinds), QSignalBlocker(self.axes):
            for row, title in enumerate(self._pairs()):
                self.axes.setItemText(row, title)
            for tab, visible in ((CUBE, is_mixed and (self._is_detailed or kind == CUBE)), (MOVES, has_moves)):
                if self.kinds.isTabVisible(tab) != visible:
                    self.kinds.setTabVisible(tab, visible)
                    self.kinds.updateGeometry()
            self.kinds.setCurrentIndex(kind)
            if kind == FLAT:
                self.axes.setCurrentIndex(browser.views.flat.index(view))
        self._controls.setVisible(bool(measures) and (self._is_detailed or has_moves or kind != FLAT))
        for button in (self.zoom_button, self.picture_button):
            button.setVisible(self._is_detailed)
        self.kinds.setVisible(is_mixed or has_moves)
        self.axes.setVisible(kind == FLAT and is_mixed and self._is_detailed)
        self._hint.setVisible(kind == CUBE)

    @property
    def _next_zoom(self) -> QAction:
        return self.zoom_action if self.view.is_whole else self.fit_action

    def _zoom(self) -> None:
        self._next_zoom.trigger()

    def _show_framing(self) -> None:
        self.zoom_button.setText(self._next_zoom.iconText())
        self.zoom_button.setToolTip(self._next_zoom.toolTip())
        self.fit_action.setEnabled(not self.view.is_whole)
