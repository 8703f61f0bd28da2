"""A plan's main figures in a row, and where its utility work comes from."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QColor, QPalette, QResizeEvent
from PySide6.QtWidgets import QFrame, QSizePolicy, QWidget

from mmal_desktop.analysis.figures import plan_figures
from mmal_desktop.analysis.today import todays_plan
from mmal_desktop.model.objectives import GOALS
from mmal_desktop.model.words import duration, number, unit_of
from mmal_desktop.ui.lazy import WhenShown
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.text import plain_label, set_tone, tooltip
from mmal_desktop.ui.widgets import FLUSH, hbox, named, vbox
from mmal_desktop.wording.explain import explain
from mmal_desktop.wording.figures import Row, figure_rows, gain_text, station_numbers

_MIXED = ("utility_work", "workload_deviation", "part_usage", "repeating_overflow", "efficiency", "bottleneck")
_SINGLE = ("bottleneck", "efficiency", "idle", "repeating_overflow", "utility_work", "workload_deviation")
_NOTE_MS = 15_000
_RELIEF_TITLES = {goal.key: goal.short for goal in GOALS.values()}


class Tile(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.title, self.value, self.measure = plain_label(tone="muted"), plain_label(), plain_label(tone="muted")
        self.labels = self.title, self.value, self.measure
        layout = vbox(self, margins=FLUSH, spacing=0)
        for label, scale in zip(self.labels, (0.92, 1.35, 0.85), strict=True):
            font = label.font()
            font.setPointSizeF(font.pointSizeF() * scale)
            font.setBold(label is self.value)
            label.setFont(font)
            label.setMinimumWidth(40)
            layout.addWidget(label)

    def show_figure(self, title: str, value: str, measure: str, meaning: str, colour: str) -> None:
        self.title.setText(title)
        self.value.setText(value)
        self.measure.setText(measure)
        palette = self.value.palette()
        palette.setColor(QPalette.ColorRole.WindowText, QColor(colour))
        self.value.setPalette(palette)
        self.setToolTip(tooltip(meaning))
        self.setAccessibleName(f"{title}: {value} {measure}")


class Summary(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._tiles = [Tile() for _ in _MIXED]
        self.tiles: dict[str, Tile] = {}
        self.parts, self.gain = plain_label(tone="muted", wrap=True), plain_label(tone="heading", wrap=True)
        font = self.parts.font()
        font.setPointSizeF(font.pointSizeF() * 0.92)
        self.parts.setFont(font)
        self.sentence, self.empty_stations = plain_label(wrap=True), plain_label(tone="warning", wrap=True)
        self.note = named(plain_label(wrap=True), "What the change does")
        self.note.setAlignment(Qt.AlignmentFlag.AlignVCenter)
        # Room for two lines at all times, so that the charts below do not jump from plan to plan.
        self.sentence.setMinimumHeight(2 * self.fontMetrics().lineSpacing() + 2)
        # A note lies over the sentence, outside the layout, so that the charts hold still under a drag.
        self.note.setParent(self)
        self.note.setAutoFillBackground(True)
        self.note.hide()
        self._note_timer = QTimer(self, singleShot=True, interval=_NOTE_MS)
        self._note_timer.timeout.connect(self.note.hide)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self._row = hbox(None, *((tile, 1) for tile in self._tiles), spacing=8)
        vbox(self, self._row, self.parts, self.sentence, self.gain, self.empty_stations, margins=FLUSH, spacing=3)
        WhenShown(self, self._show_plan, document.plan_changed, document.project_changed, document.theme_changed)

    def show_note(self, text: str, is_refusal: bool) -> None:
        """What a change by hand does, or why it is refused, in the place of the sentence."""
        self.note.setText(text)
        self.note.setVisible(bool(text))
        if text:
            set_tone(self.note, "warning" if is_refusal else "heading")
            self.note.setToolTip(tooltip(text))
            self._place_note()
            self._note_timer.start()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._place_note()

    def _place_note(self) -> None:
        area = self.sentence.geometry()
        area.setTop(max(0, min(area.top(), area.bottom() - self.note.heightForWidth(area.width()))))
        self.note.setGeometry(area)
        self.note.raise_()

    def _show_plan(self) -> None:
        plan, theme = self._document.plan, self._document.theme
        if plan is None:
            return
        line, figures = plan.line, plan_figures(plan)
        rows = {row.key: row for row in figure_rows(plan)}
        self.tiles = dict(zip(_SINGLE if line.is_single_model else _MIXED, self._tiles, strict=True))
        load = figures.mean_loads[figures.bottleneck]
        worded = {
            "part_usage": (number(plan.part_usage), "lower is steadier"),
            "efficiency": (rows["efficiency"].text, "of paid time worked"),
            "bottleneck": (f"Station {plan.workers[figures.bottleneck].tag}", f"{duration(load, line)} per unit"),
        }
        for key, tile in self.tiles.items():
            row = rows[key]
            value, measure = worded.get(key, (number(row.value), f"{unit_of(line)} per cycle"))
            is_relief = key in _RELIEF_TITLES and row.value > 0
            meaning = f"{row.title}: {row.text}\n{row.meaning}"
            colour = theme.utility if is_relief else theme.text
            tile.show_figure(_RELIEF_TITLES.get(key, row.title), value, measure, meaning, colour)
            self._row.setStretchFactor(tile, max(100, *(label.sizeHint().width() for label in tile.labels)))
        self._show_parts(rows)
        self.sentence.setText(explain(plan))
        today = todays_plan(line)
        self.gain.setVisible(today is not None)
        limit = self._document.project.settings.max_moves
        excess = f" The limit is {limit}." if limit is not None and len(plan.moved_tasks) > limit else ""
        self.gain.setText(gain_text(plan, today) + excess if today else "")
        empty = figures.empty_stations
        self.empty_stations.setVisible(bool(empty))
        self.empty_stations.setText(f"No tasks at {station_numbers(empty)}: fewer stations would do." if empty else "")

    def _show_parts(self, rows: dict[str, Row]) -> None:
        """The figures that have no tile."""
        overflow, offset = number(rows["overflow"].value), rows["end_of_cycle"].text
        texts = [f"Utility work is overflow {overflow} + end of cycle {offset}"]
        others = [key for key in ("idle", "relief") if key in rows and key not in self.tiles]
        texts += [f"{rows[key].title} {rows[key].text}" for key in others]
        self.parts.setText("  ·  ".join(texts))
        meanings = (f"{rows[key].title}: {rows[key].meaning}" for key in ("overflow", "end_of_cycle", *others))
        self.parts.setToolTip(tooltip("\n".join(meanings)))
