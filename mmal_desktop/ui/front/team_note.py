"""Under the answer: the output to expect from the people who are here, and who stands where."""

from PySide6.QtWidgets import QWidget

from mmal_desktop.plans.plan import Plan
from mmal_desktop.staffing.team_answer import expected_output
from mmal_desktop.ui.state.job import Job
from mmal_desktop.ui.text import plain_label
from mmal_desktop.ui.widgets import FLUSH, named, vbox
from mmal_desktop.wording.people import places_text

_WORKING = "Working out the output to expect…"


class TeamNote(QWidget):
    """A plan that does not hold its takt is timed at several others, which is too slow for the window's thread."""

    def __init__(self) -> None:
        super().__init__()
        self.output = named(plain_label(tone="heading", wrap=True), "The output to expect")
        self.places = named(plain_label(wrap=True), "Who stands where")
        vbox(self, self.output, self.places, margins=FLUSH, spacing=1)
        self._wanted: Plan | None = None
        self.job = Job(self)
        self.job.yielded.connect(self._show_output)
        self.hide()

    def show_plan(self, plan: Plan) -> None:
        self.setVisible(bool(plan.team))
        if plan is self._wanted:
            return
        self._wanted = plan
        self.job.abandon()
        if plan.team:
            self.places.setText(places_text(plan))
            self.output.setText(_WORKING)
            self.job.start(lambda _: [expected_output(plan)])

    def _show_output(self, text: str) -> None:
        self.output.setText(text)
        self.output.setVisible(bool(text))
