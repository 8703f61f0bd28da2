"""What a change by hand does, or why it is refused and what would get past that."""

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtWidgets import QFrame, QWidget

from mmal_desktop.ui.plan.adjuster import Adjuster
from mmal_desktop.ui.plan.commands import PlanCommands
from mmal_desktop.ui.plan.summary import Summary
from mmal_desktop.ui.text import plain_label, set_tone
from mmal_desktop.ui.widgets import button, hbox, named, vbox

_NOTE_MS = 15_000


class Note(QFrame):
    """It lies over the summary's sentence, outside the layout, so that the charts hold still under a drag."""

    def __init__(self, adjuster: Adjuster, commands: PlanCommands, summary: Summary, views: QWidget) -> None:
        """`summary` and `views` are laid out in the same widget."""
        super().__init__(summary.parentWidget())
        self._adjuster, self._summary, self._views = adjuster, summary, views
        self.label = named(plain_label(wrap=True), "What the change does")
        self.offer = named(plain_label(tone="heading", wrap=True), "What taking tasks along does")
        self.accept_button = button("Take along (Enter)", commands.take_along.trigger, commands.take_along.statusTip())
        self.accept_button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._row = hbox(self, (vbox(None, self.label, self.offer, spacing=2), 1), self.accept_button)
        self._row.setContentsMargins(0, 0, 0, 2)
        self.setAutoFillBackground(True)
        self.hide()
        self._timer = QTimer(self, singleShot=True, interval=_NOTE_MS)
        self._timer.timeout.connect(self.hide)
        summary.installEventFilter(self)
        adjuster.noted.connect(self._show_note)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize and not self.isHidden():
            self._place()
        return False

    def _show_note(self, text: str, is_refusal: bool) -> None:
        offer = self._adjuster.offer
        self.label.setText(text)
        self.setVisible(bool(text))
        self._timer.stop()
        if not text:
            return
        set_tone(self.label, "warning" if is_refusal else "heading")
        self.offer.setText(offer.text if offer else "")
        self.offer.setVisible(offer is not None)
        self.accept_button.setVisible(offer is not None)
        self._place()
        if offer is None:  # An offer waits for its answer.
            self._timer.start()

    def _place(self) -> None:
        """A long note covers all of the summary, and a longer one all down to the views."""
        whole = self._summary.geometry()
        area = self._summary.sentence.geometry().translated(whole.topLeft())
        self._row.invalidate()
        if (height := self._row.totalHeightForWidth(area.width())) > area.height():
            area = whole
            if height > whole.height():
                area.setHeight(max(height, self._views.y() - whole.y()))
        self.setGeometry(area)
        self.raise_()
