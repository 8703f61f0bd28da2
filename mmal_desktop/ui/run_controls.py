"""The toolbar's right end: the time limit, Optimise or Stop, and progress. On the Orders page it runs Sequence."""

from dataclasses import replace

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QComboBox, QProgressBar, QPushButton, QToolButton, QWidget

from mmal_desktop.common.words import counted, number
from mmal_desktop.problem.settings import DEFAULT_ALGORITHM, DEFAULT_TIME_LIMIT
from mmal_desktop.ui.actions import command, describe
from mmal_desktop.ui.dialogs import show
from mmal_desktop.ui.lazy import follow
from mmal_desktop.ui.orders.runner import OrderRunner
from mmal_desktop.ui.search_settings import SearchSettings
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.state.runner import Runner
from mmal_desktop.ui.text import plain_label
from mmal_desktop.ui.widgets import FLUSH, hbox, named, vbox

TIME_LIMITS = (1.0, 2.0, 5.0, 10.0, 30.0, 60.0, 120.0, 300.0, 600.0, 1800.0)
_STEPS = 1000


class RunControls(QWidget):
    def __init__(self, document: Document, runner: Runner, sequencer: OrderRunner) -> None:
        super().__init__()
        self._document, self._balancer, self._sequencer = document, runner, sequencer
        self._is_for_orders = False
        self.start_action = describe(runner.start_action, "F5", "play", "Search for the best plans for this line")
        self.stop_action = command(self, "&Stop", self._stop, "Shift+F5", "stop", "Stop, and keep what was found")
        self.keep_action = describe(runner.keep_action, "Ctrl+F5", "fast-forward", "Go on from the plans so far")
        tip = "Choose the algorithm, its seed and its parameters"
        self.settings_action = command(self, "Search s&ettings…", self._show_settings, "Ctrl+,", "tune-variant", tip)

        self._settings = named(QToolButton(), "Search settings")
        self._settings.setIcon(self.settings_action.icon())
        self._settings.setToolTip(self.settings_action.toolTip())
        self._settings.clicked.connect(self.settings_action.trigger)
        tip = "How long to search. Longer searches find better plans on large lines."
        self.time_limit = named(QComboBox(), "Time limit", tip)
        self.time_limit.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.time_limit.activated.connect(self._edit_time_limit)
        self.button = QPushButton()
        self.button.setObjectName("run")
        self.button.setFixedWidth(self.fontMetrics().horizontalAdvance("Sequence") + 56)
        self.button.clicked.connect(self._start_or_stop)
        self.progress = named(QProgressBar(textVisible=False), "Progress of the search")
        self.progress.setFixedHeight(4)
        self.status = plain_label(tone="muted")
        gauge = QWidget()
        gauge.setFixedWidth(self.fontMetrics().horizontalAdvance("8,888 plans, 888 s left") + 8)
        vbox(gauge, self.status, self.progress, margins=FLUSH, spacing=1)
        hbox(self, self._settings, self.time_limit, self.button, gauge, margins=(4, 0, 4, 0))

        self._clock = QTimer(self, interval=100)
        self._clock.timeout.connect(self._show_progress)
        document.project_changed.connect(self._show_algorithm)
        document.front_changed.connect(self._show_progress)
        follow(self._show_time_limit, document.project_changed)
        follow(self._show_state, runner.running_changed, sequencer.running_changed)

    @property
    def _runner(self) -> Runner | OrderRunner:
        """The one that is running, or else the page's."""
        own, other = (self._sequencer, self._balancer)[:: 1 if self._is_for_orders else -1]
        return other if other.running and not own.running else own

    def serve_orders(self, is_for_orders: bool) -> None:
        """F5 does what the button does."""
        self._is_for_orders = is_for_orders
        self.start_action.setShortcut(QKeySequence("" if is_for_orders else "F5"))
        self._sequencer.start_action.setShortcut(QKeySequence("F5" if is_for_orders else ""))
        self._show_state()

    def _stop(self) -> None:
        self._runner.stop()

    def _start_or_stop(self) -> None:
        (self.stop_action if self._runner.running else self._runner.start_action).trigger()

    def _show_settings(self) -> None:
        show(SearchSettings(self.window(), self._document))

    def _show_algorithm(self) -> None:
        """A published algorithm finds worse plans, so its name stays in sight."""
        algorithm, style = self._document.project.settings.algorithm, Qt.ToolButtonStyle
        is_default = algorithm == DEFAULT_ALGORITHM
        self._settings.setText(algorithm)
        self._settings.setToolButtonStyle(style.ToolButtonIconOnly if is_default else style.ToolButtonTextBesideIcon)

    def _edit_time_limit(self) -> None:
        project = self._document.project
        if (limit := self.time_limit.currentData()) != (project.settings.time_limit or DEFAULT_TIME_LIMIT):
            settings = replace(project.settings, time_limit=limit)
            self._document.edit("Change the time limit", replace(project, settings=settings))

    def _show_time_limit(self) -> None:
        chosen = self._document.project.settings.time_limit or DEFAULT_TIME_LIMIT
        if chosen != self.time_limit.currentData():
            self.time_limit.clear()
            for limit in sorted({*TIME_LIMITS, chosen}):
                self.time_limit.addItem(_span(limit), limit)
            self.time_limit.setCurrentIndex(self.time_limit.findData(chosen))

    def _show_state(self) -> None:
        running = self._runner.running
        action = self.stop_action if running else self._runner.start_action
        self.button.setText(action.iconText())
        self.button.setToolTip(action.toolTip())
        self.stop_action.setEnabled(running)
        self.time_limit.setEnabled(not running)
        self.progress.setVisible(running)
        if running:
            self._clock.start()
        else:
            self._clock.stop()
        self._show_progress()

    def _show_progress(self) -> None:
        runner, front, elapsed = self._runner, self._document.front, self._runner.elapsed
        plans = counted(len(front.with_few_moves), "plan") if front and runner is self._balancer else ""
        if not runner.running:
            self.status.setText(plans)
        elif elapsed is None:
            self.progress.setRange(0, 0)
            self.status.setText("Compiling, once only…" if runner.compiler.compiling else "Starting…")
        else:
            self.progress.setRange(0, _STEPS)
            # A bar repaints at once, and with it all of the window that has yet to be laid out.
            self.progress.setUpdatesEnabled(False)
            self.progress.setValue(round(_STEPS * min(1.0, elapsed / runner.time_limit)))
            self.progress.setUpdatesEnabled(True)
            left = f"{_span(max(1, round(runner.time_limit - elapsed)))} left"
            self.status.setText("Stopping…" if runner.stopping else ", ".join(filter(None, (plans, left))))


def _span(seconds: float) -> str:
    return f"{number(seconds / 60)} min" if seconds >= 60 and seconds % 60 == 0 else f"{number(seconds)} s"
