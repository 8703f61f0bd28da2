"""The interview, over the Line page: a question at the left, and at the right the plan and what has been won."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFrame, QToolButton, QWidget

from mmal_desktop.charts.loads import draw_small_loads
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.words import counted
from mmal_desktop.line.line import Line
from mmal_desktop.line.order_edits import answered
from mmal_desktop.plans.front import Front
from mmal_desktop.plans.plan import Plan
from mmal_desktop.questions import sentences
from mmal_desktop.questions.interview import Aim, Interview, Progress, interview_kernels
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.ui.appearance import themed_icon
from mmal_desktop.ui.chart_view import ChartView
from mmal_desktop.ui.lazy import Turns
from mmal_desktop.ui.line.order.question_form import QuestionForm
from mmal_desktop.ui.state.ahead import off_the_window, ready_to_show, with_picks, worked_out
from mmal_desktop.ui.state.compiled_job import CompiledJob
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.state.runner import Runner
from mmal_desktop.ui.text import plain_label, tooltip
from mmal_desktop.ui.widgets import button, choice, hbox, named, vbox

_CHART_ROWS = 9
"""The chart's height, in rows of text."""


class InterviewPanel(QFrame):
    asked = Signal(str, object)
    """The ids of a question's task and of its others."""
    chosen = Signal(object, str)
    """The best plan, whose workers the line is to have, and the pick that keeps what the panel has promised."""

    def __init__(self, document: Document, runner: Runner) -> None:
        super().__init__(frameShape=QFrame.Shape.StyledPanel)
        self.setAccessibleName("Questions about the order of work")
        self._document, self._runner, self._line = document, runner, document.line
        self._interview: Interview | None = None
        self.progress: Progress | None = None
        self._is_awaited = self._has_answers = False
        self._last_answer: tuple[Line, Plan, bool] | None = None
        """The line with it, the best plan until then, and whether it has freed a task."""
        self.job = CompiledJob(runner.compiler, self)
        self.form = QuestionForm()
        self.won, self.outlook = plain_label(tone="heading", wrap=True), plain_label(wrap=True)
        self.chart = ChartView(document, "The best plan so far")
        self.chart.turns = Turns(self)
        self.chart.setFixedHeight(_CHART_ROWS * self.fontMetrics().height())
        tip = "Each worker's load in the best plan so far. Blue is the question. Red needs relief on its heavier units."
        self.chart.setToolTip(tooltip(tip))
        self.aim = choice("Ask for", {"Ask for less relief": "relief", "Ask for fewer workers": "workers"})
        self.go_on = button("Show the plans", self._go_on, "Stop the questions, and optimise with what is known")
        close = named(QToolButton(autoRaise=True), "Stop the questions", "The answers so far are kept (Esc)")
        close.setIcon(themed_icon("close"))
        close.clicked.connect(self.end)
        self._lay_out(close)

        self.aim.activated.connect(self._begin)
        self.form.answered.connect(self._answer)
        self.form.skipped.connect(self._skip)
        self.job.yielded.connect(self._take)
        self.job.refused.connect(self._refuse)
        runner.compiler.changed.connect(self._show_waiting)
        runner.starting.connect(self.end)
        document.opened.connect(self.end)
        document.project_changed.connect(self._follow_line)
        self.hide()

    def _lay_out(self, close: QWidget) -> None:
        left = vbox(None, (self.form, 1), plain_label(sentences.WHY, "muted", wrap=True), spacing=4)
        actions = hbox(None, self.aim, (None, 1), self.go_on)
        right = vbox(None, self.won, self.outlook, (None, 1), self.chart, actions, spacing=2)
        hbox(self, (left, 6), (right, 5), margins=(10, 6, 6, 6), spacing=12).addWidget(
            close, alignment=Qt.AlignmentFlag.AlignTop
        )

    def start(self, aim: Aim) -> None:
        self._runner.stop()
        self.aim.setCurrentIndex(self.aim.findData(aim))
        self.show()
        self._begin()

    def end(self) -> None:
        self.job.abandon()
        self._interview = self.progress = None
        self.hide()

    def _begin(self) -> None:
        self.form.setFocus()
        self._begin_afresh()

    def _begin_afresh(self) -> None:
        self.job.abandon()
        document, self.progress, self._has_answers = self._document, None, False
        self._last_answer = None
        known = (document.front.pick("utility"), document.front.recommended()) if document.front else ()
        self._interview = Interview(self.aim.currentData(), document.project.settings, known)
        self._show_progress()
        self._ask()

    def _ask(self) -> None:
        assert self._interview is not None
        self.job.abandon()
        self._line, self._is_awaited = self._document.line, True
        try:
            kernels = interview_kernels(self._line, self._interview.aim)
        except InputError as error:
            self._refuse(error)
            return
        self.job.start(partial(_steps, self._interview, self._line), kernels)
        self._show_waiting()

    def _show_waiting(self) -> None:
        if self._is_awaited and self.job.running:
            is_compiling = self.job.is_waiting and self._runner.compiler.compiling
            self.form.tell(
                "Compiling the search, which happens only once…" if is_compiling else "Looking for the next question…"
            )

    def _refuse(self, error: InputError) -> None:
        self._is_awaited = False
        advice = "Settle that on this page, and the questions go on by themselves."
        self.form.tell("There is nothing to ask yet.", "\n".join([*error.messages[:3], advice]))

    def _follow_line(self) -> None:
        line = self._document.line
        if self._interview is None or line is self._line:
            return
        if not line.is_partial:
            self.end()
        elif _differ_only_in_order(line, self._line):
            self._has_answers = True
            self._ask()
        else:
            self._begin_afresh()

    def _answer(self, in_the_way: Sequence[int]) -> None:
        if question := self.form.question:
            self.job.abandon()  # It would put up another question meanwhile.
            edit, front = (
                partial(answered, self._line, question.task, question.others, in_the_way),
                self._document.found,
            )
            try:
                line = off_the_window(self._line, lambda: ready_to_show(edit(), front))
            except InputError as error:
                self._refuse(error)
                return
            if self.progress:
                self._last_answer = line, self.progress.best, len(in_the_way) < len(question.others)
            self._document.said.emit(sentences.learnt(line, question, len(in_the_way)))
            self._document.edit_line(f"Answer about task {self._line.tasks[question.task].id}", line)

    def _skip(self) -> None:
        if self._interview and self.form.question:
            self._interview.skipped |= {self.form.question.task}
            self._ask()

    def _take(self, progress: Progress) -> None:
        self.progress, line, question = progress, progress.line, progress.question
        if self._is_awaited and question:
            self.form.ask(line, question)
            if (
                self.window().focusWidget() is self.form
            ):  # Otherwise the user is at work elsewhere, and keeps the selection.
                self.asked.emit(line.tasks[question.task].id, [line.tasks[other].id for other in question.others])
        elif self._is_awaited:
            self.form.tell(*sentences.ending(self._document.line, self.aim.currentData()))
        self._is_awaited = False
        self._show_progress()
        document = self._document
        if self._has_answers and progress.front.line is document.line and progress.front is not document.front:
            self._runner.forget()
            document.show_front(progress.front)
            document.choose(_plan_to_choose(progress.front))

    def _show_progress(self) -> None:
        progress, aim = self.progress, self.aim.currentData()
        self.won.setText(sentences.won(progress, aim) if progress else "")
        told = [sentences.outlook(progress, aim)] if progress else []
        if progress and (last := self._last_answer) and last[0] is progress.line:
            told.insert(0, sentences.patience(progress, aim, *last[1:]))
        self.outlook.setText(" ".join(filter(None, told)))
        self.go_on.setEnabled(progress is not None)
        if progress is None:
            self.go_on.setText("Show the plans")
            self.chart.show_message("")
            return
        self.go_on.setText(f"Show the plans for {counted(progress.best.headcount, 'worker')}")
        marked = [question.task, *question.others] if (question := progress.question) else []
        self.chart.show_chart(partial(draw_small_loads, progress.best, marked))

    def _go_on(self) -> None:
        if progress := self.progress:
            self.end()
            self.chosen.emit(progress.best, "utility" if self.aim.currentData() == "relief" else "recommended")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.end()
        else:
            event.ignore()


def _plan_to_choose(front: Front) -> Plan:
    return front.with_few_moves.pick("utility")


def _steps(interview: Interview, line: Line, stop: Stop) -> Iterator[Progress]:
    for progress in interview.steps(line, stop):
        if not stop.is_set():
            worked_out(progress.best)
            worked_out(_plan_to_choose(with_picks(progress.front)))
            yield progress


def _differ_only_in_order(line: Line, other: Line) -> bool:
    if len(line.tasks) != len(other.tasks) or replace(line, tasks=other.tasks, precedences=other.precedences) != other:
        return False
    changed = ((one, two) for one, two in zip(line.tasks, other.tasks, strict=True) if one is not two)
    return all(replace(one, predecessors=two.predecessors, freed=two.freed) == two for one, two in changed)
