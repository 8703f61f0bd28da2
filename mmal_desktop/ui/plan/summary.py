"""Why a plan's weakest station is weak, and what the plan gains and costs."""

from PySide6.QtWidgets import QSizePolicy, QWidget

from mmal_desktop.ui.lazy import WhenShown
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.text import plain_label
from mmal_desktop.ui.widgets import FLUSH, vbox
from mmal_desktop.wording.answer import consequences
from mmal_desktop.wording.explain import explain


class Summary(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.sentence, self.gain = plain_label(wrap=True), plain_label(tone="heading", wrap=True)
        # Room for two lines at all times, so that the charts below do not jump from plan to plan.
        self.sentence.setMinimumHeight(2 * self.fontMetrics().lineSpacing() + 2)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        vbox(self, self.gain, self.sentence, margins=FLUSH, spacing=3)
        WhenShown(self, self._show_plan, document.plan_changed, document.project_changed)

    def _show_plan(self) -> None:
        if (plan := self._document.plan) is None:
            return
        self.sentence.setText(explain(plan))
        texts, limit = consequences(plan, self._document.front), self._document.project.settings.max_moves
        if limit is not None and len(plan.moved_tasks) > limit:
            texts.insert(1, f"The limit is {limit}.")
        self.gain.setText(" ".join(texts))
        self.gain.setVisible(bool(texts))
