"""Station loads at full size, for an average unit, the heaviest model, or any one model."""

from PySide6.QtWidgets import QComboBox, QWidget

from mmal_desktop.charts.colouring import colourings, shown_colouring
from mmal_desktop.charts.loads import Mode
from mmal_desktop.ui.lazy import WhenShown
from mmal_desktop.ui.plan.adjuster import Adjuster
from mmal_desktop.ui.plan.commands import PlanCommands
from mmal_desktop.ui.plan.loads_view import LoadsView
from mmal_desktop.ui.plan.scroller import Scroller
from mmal_desktop.ui.text import plain_label
from mmal_desktop.ui.widgets import FLUSH, hbox, named, vbox

_MODES: dict[Mode, str] = {"mean": "Average unit", "worst": "Heaviest model", "models": "Models side by side"}
_WITH_OPTIONS: dict[Mode, str] = {"mean": "Average unit", "worst": "Heaviest unit"}


class LoadsTab(QWidget):
    def __init__(self, adjuster: Adjuster, commands: PlanCommands, small: LoadsView) -> None:
        """`small` is the overview's chart, which has the same colours."""
        super().__init__()
        self._document, self._small = adjuster.document, small
        self._modes: dict[Mode, str] = {}
        self.view = LoadsView(adjuster, commands, "Station loads at full size")
        self.scroller = Scroller(self.view)
        self.mode_box = named(QComboBox(), "Loads for")
        self.mode_box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.mode_box.setMinimumContentsLength(16)
        self.mode_box.activated.connect(self._choose_mode)
        self._colourings: dict[str, str] = {}
        self.colour_box = named(QComboBox(), "Colour the tasks by")
        self.colour_box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.colour_box.setMinimumContentsLength(18)
        self.colour_box.activated.connect(self._choose_colouring)
        for view in (self.view, small):
            view.colouring_chosen.connect(self._colour_by)
        self._hint = plain_label(tone="muted", wrap=True)
        controls = hbox(None, self.mode_box, self.colour_box, (self._hint, 1), margins=(0, 4, 0, 0))
        vbox(self, controls, (self.scroller, 1), margins=FLUSH, spacing=4)
        WhenShown(self, self._list_modes, self._document.plan_changed)

    def _list_modes(self) -> None:
        if (plan := self._document.plan) is None:
            return
        models = plan.instance.launched_models
        modes = _MODES | {model: f"{plan.instance.models[model]} alone" for model in models}
        modes = _WITH_OPTIONS if plan.line.is_sampled else modes
        if modes != self._modes:
            self._modes = modes
            self.mode_box.clear()
            self.mode_box.addItems(list(modes.values()))
            self.mode_box.setVisible(len(models) > 1)
            self._choose_mode(0)
        self._colourings = {"": "Colour: none"} | {own: f"Colour: {own}" for own in colourings(plan.line)}
        if list(self._colourings.values()) != list(map(self.colour_box.itemText, range(self.colour_box.count()))):
            self.colour_box.clear()
            self.colour_box.addItems(list(self._colourings.values()))
        shown = shown_colouring(plan.line, self.view.colouring)
        self.colour_box.setCurrentIndex(list(self._colourings).index(shown))
        self.colour_box.setVisible(len(self._colourings) > 1)

    def _choose_colouring(self, row: int) -> None:
        self._colour_by(list(self._colourings)[row])

    def _colour_by(self, header: str) -> None:
        for view in (self.view, self._small):
            view.colouring = header
            view.show_plan()
        self._list_modes()

    def _choose_mode(self, row: int) -> None:
        self.view.mode = list(self._modes)[row]
        dragging = "Drag a task to another station or step. Ctrl+click selects several. Right-click to lock."
        self._hint.setText("The other choices show tasks, which can be dragged." if row == 2 else dragging)
        self.view.show_plan()
