"""Why a plan's weakest station is weak, and what the plan gains and costs."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from mmal_desktop.ui.lazy import WhenShown
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.text import plain_label, set_tone, tooltip
from mmal_desktop.ui.widgets import FLUSH, named, vbox
from mmal_desktop.wording.answer import consequences
from mmal_desktop.wording.explain import explain

_NOTE_MS = 15_000


class Summary(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.sentence, self.gain = plain_label(wrap=True), plain_label(tone="heading", wrap=True)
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
        vbox(self, self.gain, self.sentence, margins=FLUSH, spacing=3)
        WhenShown(self, self._show_plan, document.plan_changed, document.project_changed)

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
        if (plan := self._document.plan) is None:
            return
        self.sentence.setText(explain(plan))
        texts, limit = consequences(plan, self._document.front), self._document.project.settings.max_moves
        if limit is not None and len(plan.moved_tasks) > limit:
            texts.insert(1, f"The limit is {limit}.")
        self.gain.setText(" ".join(texts))
        self.gain.setVisible(bool(texts))
