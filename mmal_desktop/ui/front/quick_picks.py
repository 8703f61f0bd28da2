"""One-click choices, and a sentence on the chosen plan."""

import math
from functools import partial

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QComboBox, QWidget

from mmal_desktop.common.noise import noise_in
from mmal_desktop.common.words import counted
from mmal_desktop.plans.front import Pick
from mmal_desktop.plans.plan import Plan
from mmal_desktop.ui.actions import command, describe
from mmal_desktop.ui.front.browser import Browser, Shown
from mmal_desktop.ui.lazy import follow
from mmal_desktop.ui.state.runner import Runner
from mmal_desktop.ui.text import plain_label, set_tone
from mmal_desktop.ui.widgets import FLUSH, hbox, named, vbox
from mmal_desktop.wording.picks import against_least, pick_titles, why_picked

_TIPS: dict[Pick, str] = {
    "recommended": "Holding the takt if any plan does, close to the least {goal.noun}, and good in the other two goals",
    "utility": "The plan with the least {goal.term.gist}",
    "even": "The plan that spreads the work most evenly over the stations",
    "steady": "The plan whose launch order builds each model at the most even rate",
}
_INTRODUCTION = "No plan is best at everything: each dot gains in one goal and gives way in another."


class QuickPicks(QWidget):
    def __init__(self, browser: Browser, runner: Runner) -> None:
        super().__init__()
        self._browser, self._document, self._runner = browser, browser.document, runner
        self._asked: Pick = "recommended"
        self.picks: dict[Pick, QAction] = {}
        for key, (pick, title) in enumerate(pick_titles(browser.goal).items(), 1):
            self.picks[pick] = command(self, title, partial(self._pick, pick), f"Alt+{key}")
            self.picks[pick].setCheckable(True)
        self.box = named(QComboBox(placeholderText=" "), "Plan to show")
        self.box.activated.connect(lambda row: self._pick(self.box.itemData(row)))
        row = self.row = hbox(None, (self.box, 1), spacing=4)
        self.sentence = plain_label(wrap=True)
        self.sentence.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.sentence.setMinimumWidth(200)
        vbox(self, row, self.sentence, margins=FLUSH, spacing=4)
        follow(self._show, browser.changed, browser.marks_changed, self._document.plan_changed, runner.running_changed)

    @property
    def pick_chosen(self) -> Pick | None:
        """The quick pick that the chosen plan is; of several, the one last asked for."""
        shown, plan = self._browser.shown, self._document.plan
        if shown is None or plan is None or shown.final is not None or not shown.choices.is_comparable(plan):
            return None
        return next((pick for pick in (self._asked, *self.picks) if shown.picks.get(pick) == plan), None)

    def resizeEvent(self, event: QResizeEvent) -> None:
        # Room for any usual sentence at all times, so that the dots below do not jump away from the mouse.
        metrics = self.fontMetrics()
        lines = math.ceil(metrics.horizontalAdvance(_INTRODUCTION) * 1.7 / max(self.width(), 200))
        if event.size().width() != event.oldSize().width():
            self._make_room(lines * metrics.lineSpacing() + 2)

    def _make_room(self, least: int) -> None:
        area, text = QRect(0, 0, max(self.width(), 200), 0), self.sentence.text()
        needed = self.fontMetrics().boundingRect(area, Qt.TextFlag.TextWordWrap, text).height()
        self.sentence.setFixedHeight(max(least, needed))

    def _pick(self, pick: Pick) -> None:
        self._asked = pick
        self._browser.replay(None)
        if (shown := self._browser.shown) is not None and pick in shown.picks:
            self._browser.choose(shown.picks[pick])
        self._show()

    def _show(self) -> None:
        shown, plan, chosen = self._browser.shown, self._document.plan, self.pick_chosen
        goal = self._browser.goal
        for pick, action in self.picks.items():
            action.setText(pick_titles(goal)[pick])
            describe(action, tip=_TIPS[pick].format(goal=goal))
            action.setEnabled(shown is not None and pick in shown.picks)
            action.setChecked(pick == chosen)
        self._list({pick: action.text() for pick, action in self.picks.items() if action.isEnabled()}, chosen)
        if (
            plan is not None
            and not (shown and shown.choices.is_comparable(plan))
            and self._document.is_out_of_date(plan)
        ):
            text, warns = "The chosen plan is out of date: it was found for another version of the line.", True
        elif shown is not None and not shown.candidates:
            text, warns = "No plan passes the filters. Widen them, or clear them.", True
        else:
            text, warns = "" if shown is None else self._remark(shown, plan, chosen), False
        self.sentence.setText(text)
        self._make_room(self.sentence.minimumHeight())
        set_tone(self.sentence, "warning" if warns else "normal")

    def _list(self, titles: dict[Pick, str], chosen: Pick | None) -> None:
        box = self.box
        if list(titles.values()) != [box.itemText(row) for row in range(box.count())]:
            box.clear()
            for pick, title in titles.items():
                box.addItem(title, pick)
        if not box.view().isVisible():  # A live front must not move the highlight in the open list.
            box.setCurrentIndex(box.findData(chosen) if chosen else -1)
        box.setPlaceholderText("Best so far" if self._runner.is_following else "Your choice")
        box.setEnabled(bool(titles))

    def _remark(self, shown: Shown, plan: Plan | None, pick: Pick | None) -> str:
        choices = shown.choices
        if plan is None or self._runner.is_following or not choices.is_comparable(plan):
            return f"{_INTRODUCTION} Click one, or take a choice above."
        if pick is not None:
            why = why_picked(shown.candidates, pick)
            if shown.kept.all():
                return why
            is_alone = len(shown.candidates) == 1
            return "This plan alone passes the filters." if is_alone else f"With the filters: {why[0].lower()}{why[1:]}"
        cost, row = against_least(choices.front, plan), choices.row_of(plan)
        if choices.is_today(plan):
            name = "Today's line"
        elif plan == self._document.project.edited_plan:
            name = "Your edited plan"
        elif row is None:
            name = "A plan from earlier" if shown.final is None else "A plan from another moment of the search"
        else:
            kin = int(choices.same_balance(plan).sum())
            others = f" It differs from {counted(kin, 'other plan')} only in the launch order." if kin else ""
            return f"Plan {row + 1:,}. {cost}{others}"
        if plan.headcount != choices.line.worker_count:
            return f"{name}, with {counted(plan.headcount, 'worker')}. The dots have {choices.line.worker_count:,}."
        figures = choices.front.objectives
        units = choices.front.instance.cycle.units
        noise, own = noise_in(figures), [plan.value(objective, units) for objective in choices.front.ranked_by]
        better = int(((figures <= own + noise).all(axis=1) & (figures < own - noise).any(axis=1)).sum())
        beaten = (
            f"It is beaten by {counted(better, 'plan')} found in all goals at once."
            if better
            else "No plan found beats it."
        )
        return f"{name}. {cost} {beaten}"
