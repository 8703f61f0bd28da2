"""The head of the results: whether the chosen plan works, with how many people, and where it is weakest."""

import qtawesome
from PySide6.QtWidgets import QLabel, QPushButton, QWidget

from mmal_desktop.common.terms import TERMS
from mmal_desktop.plans.plan import Plan
from mmal_desktop.ui.front.team_note import TeamNote
from mmal_desktop.ui.lazy import WhenShown
from mmal_desktop.ui.line.order.bar import ASK, ASK_TIP
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.state.runner import Runner
from mmal_desktop.ui.text import plain_label, tooltip
from mmal_desktop.ui.widgets import FLUSH, hbox, named, vbox
from mmal_desktop.wording.answer import (
    MORE_WORKERS,
    ONLY_JUST,
    WHAT_RELIEF_IS,
    answer,
    assumed_takt_text,
    basis,
    caveats,
    lacks_workers,
    what_holding_is,
)
from mmal_desktop.wording.people import load_text

_MORE_WORKERS = f"{MORE_WORKERS} To see how many it needs, press Find fewest on the Line page (F7)."


class AnswerStrip(QWidget):
    def __init__(self, document: Document, runner: Runner) -> None:
        super().__init__()
        self._document, self._runner = document, runner
        self.sign = QLabel()
        self.sentence = named(plain_label(tone="heading", wrap=True), "The answer")
        font = self.sentence.font()
        font.setPointSizeF(1.25 * font.pointSizeF())
        self.sentence.setFont(font)
        self.basis, self.caveats = plain_label(tone="muted", wrap=True), plain_label(tone="warning", wrap=True)
        self._parts = QWidget()
        self.team = TeamNote()
        lines = vbox(None, self.sentence, self.team, self.basis, self.caveats, spacing=1)
        self.ask_button = named(QPushButton(ASK), ASK, ASK_TIP)
        hbox(self._parts, self.sign, (lines, 1), self.ask_button, margins=(10, 6, 10, 6), spacing=10)
        hbox(self, self._parts, margins=FLUSH)
        WhenShown(self, self._show_plan, document.plan_changed, document.theme_changed, runner.running_changed)

    def _show_plan(self) -> None:
        plan, theme = self._document.plan, self._document.theme
        self._parts.setVisible(plan is not None)
        if plan is None:
            return
        self.ask_button.setVisible(bool(plan.line.order_arcs))
        self.team.show_plan(plan)
        given = answer(plan)
        name, colour = {
            "holds": ("check-circle", theme.good),
            "only just": ("alert", theme.warning),
            "fails": ("close-circle", theme.utility),
        }[given.verdict]
        self.sign.setPixmap(qtawesome.icon(f"mdi6.{name}", color=colour).pixmap(2 * self.fontMetrics().height()))
        self.sentence.setText(("Best so far: " if self._runner.is_following else "") + given.sentence)
        meanings = f"Relief: {TERMS['relief'].meaning}\n{what_holding_is(plan.line)} {ONLY_JUST}"
        self.sentence.setToolTip(tooltip(meanings))
        is_assumed = self._document.line.takt.source == "efficiency"
        pace = assumed_takt_text(plan) if is_assumed else load_text(plan)
        self.basis.setText(f"{WHAT_RELIEF_IS} {pace} {basis(plan.line)}")
        self.caveats.setText(" ".join([*caveats(plan), *([_MORE_WORKERS] if self._lacks_workers(plan) else [])]))
        self.caveats.setVisible(bool(self.caveats.text()))

    def _lacks_workers(self, plan: Plan) -> bool:
        """Not while a search may still find a plan that holds."""
        return not self._runner.is_following and lacks_workers(plan, self._document.front)
