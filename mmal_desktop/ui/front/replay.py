"""How the search went: a slider that replays its fronts, under curves that show whether it is still gaining."""

import pyqtgraph as pg
from PySide6.QtCore import QSignalBlocker, Qt, QTimer
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QPushButton, QSlider, QWidget

from mmal_desktop.analysis.measures import as_read, scale_of
from mmal_desktop.analysis.progress import Progress, progress
from mmal_desktop.charts import canvas
from mmal_desktop.charts.front_progress import draw_progress
from mmal_desktop.charts.theme import Theme
from mmal_desktop.plans.front import Front
from mmal_desktop.ui.chart_view import ChartView
from mmal_desktop.ui.front.browser import Browser
from mmal_desktop.ui.lazy import WhenShown
from mmal_desktop.ui.state.runner import Runner
from mmal_desktop.ui.text import plain_label, tooltip
from mmal_desktop.ui.widgets import hbox, named, vbox

FRAME_MS = 120
LIVE_MS = 700
"""How often the curves follow a running search. Each time measures all its fronts again."""


class Replay(QWidget):
    def __init__(self, browser: Browser, runner: Runner) -> None:
        super().__init__()
        self._browser, self._runner = browser, runner
        self._fronts: list[Front] = []
        self.progress: Progress | None = None
        self.verdict = plain_label(wrap=True)
        self.least = ChartView(browser.document, f"Least {browser.goal.noun} during the search")
        self.quality = ChartView(browser.document, "Quality of all plans during the search")
        self.quality.setToolTip(tooltip("How good the plans were as a whole, in all three goals (their hypervolume)."))
        self.play_button = QPushButton("Replay")
        self.play_button.setCheckable(True)
        self.play_button.setToolTip(tooltip("Watch the chart above evolve as it did during the search"))
        self.slider = named(QSlider(Qt.Orientation.Horizontal), "Moment of the search")
        self.slider.setPageStep(5)
        curves, row = hbox(None, self.least, self.quality), hbox(None, self.play_button, (self.slider, 1))
        vbox(self, self.verdict, (curves, 1), row, margins=(2, 4, 2, 0), spacing=3)

        self._frames = QTimer(self, interval=FRAME_MS)
        self._frames.timeout.connect(self._advance)
        self._live = QTimer(self, interval=LIVE_MS, singleShot=True)
        self.play_button.toggled.connect(self._play)
        self.slider.valueChanged.connect(self._show_moment)
        self.slider.sliderPressed.connect(self._pause)
        browser.changed.connect(self._follow_browser)
        runner.progressed.connect(self._follow_search)
        changes = runner.running_changed, browser.document.opened, browser.document.project_changed, self._live.timeout
        WhenShown(self, self._show_search, *changes)

    def _follow_search(self) -> None:
        if not self._live.isActive():
            self._live.start()

    def _show_search(self) -> None:
        if self._fronts is not self._runner.history:
            self._fronts = self._runner.history
            self.progress = progress(self._fronts) if self._fronts else None
            self._end()
        can_replay = len(self._fronts) > 1 and not self._runner.running
        self.slider.setEnabled(can_replay)
        self.play_button.setEnabled(can_replay)
        self.verdict.setText(
            self.progress.verdict if self.progress else "Search to see how the plans improve over time."
        )
        if self.progress is None:
            self.least.show_message("")
            self.quality.show_message("")
        else:
            self.least.show_chart(self._draw_least)
            self.quality.show_chart(self._draw_quality)

    @property
    def _moment(self) -> int | None:
        return self.slider.value() if self.slider.value() < len(self._fronts) - 1 else None

    def _draw_least(self, plot: pg.PlotItem, theme: Theme) -> None:
        assert self.progress is not None
        last = self._browser.document.renewed(self._fronts[-1])
        assert last is not None
        goal = as_read(last.goal, last.goal)
        least = self.progress.least_goal * scale_of(goal, last.line, last.instance.cycle.units)
        draw_progress(plot, self.progress.seconds, least, theme.utility, theme, self._moment)
        canvas.set_title(plot, f"Least {last.goal.noun}", theme, goal.unit_on(last.line))

    def _draw_quality(self, plot: pg.PlotItem, theme: Theme) -> None:
        assert self.progress is not None
        draw_progress(plot, self.progress.seconds, 100 * self.progress.quality, theme.accent, theme, self._moment)
        canvas.set_title(plot, "Quality of all plans", theme, "% of now")

    def _show_moment(self) -> None:
        self._browser.replay(None if self._moment is None else self._fronts[self._moment])
        self.least.redraw()
        self.quality.redraw()

    def _follow_browser(self) -> None:
        shown = self._browser.shown
        if self._moment is not None and (shown is None or shown.final is None):
            self._end()
            self._show_moment()

    def _play(self, playing: bool) -> None:
        self.play_button.setText("Pause" if playing else "Replay")
        if not playing:
            self._frames.stop()
            return
        if self._moment is None:
            self.slider.setValue(0)
        self._frames.start()

    def _pause(self) -> None:
        self.play_button.setChecked(False)

    def _advance(self) -> None:
        self.slider.setValue(self.slider.value() + 1)
        if self._moment is None:
            self._pause()

    def _end(self) -> None:
        self._pause()
        with QSignalBlocker(self.slider):
            self.slider.setRange(0, max(0, len(self._fronts) - 1))
            self.slider.setValue(self.slider.maximum())
        self._browser.replay(None)

    def hideEvent(self, event: QHideEvent) -> None:
        """With the slider out of sight, nothing would lead back to the latest plans."""
        self._end()
