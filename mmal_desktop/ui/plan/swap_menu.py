"""Lets the person at the station in focus change places with another. Only a plan with people has this menu."""

from functools import partial

from PySide6.QtWidgets import QMenu, QWidget

from mmal_desktop.ui.lazy import follow
from mmal_desktop.ui.plan.adjuster import Adjuster
from mmal_desktop.ui.text import no_mnemonic
from mmal_desktop.wording.changes import in_sentence


class SwapMenu(QMenu):
    def __init__(self, adjuster: Adjuster, parent: QWidget) -> None:
        super().__init__(parent)
        self._adjuster = adjuster
        self.aboutToShow.connect(self._list_others)
        follow(self._show_title, adjuster.document.plan_changed, adjuster.focus.changed)

    def _names(self) -> tuple[str, ...]:
        plan = self._adjuster.document.plan
        return plan.workers[self._adjuster.focus.worker(plan)].people if plan and plan.team else ()

    def _show_title(self) -> None:
        names = self._names()
        self.menuAction().setVisible(bool(names))
        self.setTitle(f"S&wap {no_mnemonic(names[0][:40])} with" if len(names) == 1 else "S&wap people")

    def _list_others(self) -> None:
        """With those who lack the training too, so that a click on one tells why not."""
        self.clear()
        if (plan := self._adjuster.document.plan) is None:
            return
        names = self._names()
        places = {name: in_sentence(worker.place) for worker in plan.workers for name in worker.people}
        for one in names:
            for other in (other for other in plan.instance.people if other not in names):
                text = f"{other}, at {places[other]}" if other in places else f"{other}, who is free"
                action = self.addAction(no_mnemonic(text if len(names) == 1 else f"{one} with {text}"))
                action.triggered.connect(partial(self._swap, one, other))
        if self.isEmpty():
            self.addAction("No one else is here").setEnabled(False)

    def _swap(self, one: str, other: str, _is_checked: bool = False) -> None:
        self._adjuster.swap(one, other)
