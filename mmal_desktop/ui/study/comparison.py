"""Compares algorithms on the open line: fronts overlaid, a measure as the runs go, and the table."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from PySide6.QtWidgets import QCheckBox, QGridLayout, QWidget

from mmal_desktop.charts.front import views_for
from mmal_desktop.charts.study import draw_curves, draw_fronts
from mmal_desktop.common.terms import TERMS
from mmal_desktop.common.words import counted, listed
from mmal_desktop.line.faults import sound_instance
from mmal_desktop.problem.goals import UTILITY_WORK
from mmal_desktop.problem.settings import ALGORITHMS, DEFAULT_ALGORITHM, DEFAULT_TIME_LIMIT
from mmal_desktop.project.renewal import is_another_problem
from mmal_desktop.solver.compiling.warmup import Kernels
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.study import tables
from mmal_desktop.study.outcomes import MEASURES, Outcome, RankTest, clear_winner, leaders, outcome, rank_tests
from mmal_desktop.study.problems import NamedLine
from mmal_desktop.study.running import STUDY_KERNELS, run_here
from mmal_desktop.study.runs import MAX_RUNS, Run, Study, Trial
from mmal_desktop.ui.chart_view import ChartView
from mmal_desktop.ui.lazy import WhenShown
from mmal_desktop.ui.list_tables import ListTable
from mmal_desktop.ui.search_settings import ALGORITHM_WORDS
from mmal_desktop.ui.state.compiler import Compiler
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.state.job import Work
from mmal_desktop.ui.text import plain_label, set_tone
from mmal_desktop.ui.widgets import choice, hbox, named, vbox
from mmal_desktop.ui.work_bar import WorkBar, whole_number

_LIMITS = {f"for {limit} s": float(limit) for limit in (1, 2, 5, 10, 30)} | {"for the paper's generations": None}
_TO_DO = "Tick the algorithms to try on this line, and press Compare."


@dataclass(frozen=True)
class _Compared:
    outcome: Outcome
    tests: list[RankTest]


class StudyPage(QWidget):
    def __init__(self, document: Document, compiler: Compiler) -> None:
        super().__init__()
        self.setAccessibleName("Compare algorithms")
        self._document = document
        self.compared: _Compared | None = None
        self._total = 0
        self.algorithms = {name: QCheckBox(name) for name in ALGORITHMS}
        for name, box in self.algorithms.items():
            named(box, f"Compare {name}", ". ".join(ALGORITHM_WORDS[name])).setChecked(True)
        self.runs = whole_number("Runs of each algorithm", MAX_RUNS, 6)
        own_limit = f"{DEFAULT_ALGORITHM} has no generations in the paper, and then runs for {DEFAULT_TIME_LIMIT:g} s."
        self.limit = choice("Length of each run", _LIMITS, f"Each run has one core. {own_limit}")
        choices: list[QWidget | str] = ["Run", *self.algorithms.values(), self.runs, "times each,", self.limit]
        self.bar = WorkBar("Compare", choices, self._prepare, compiler)
        self.conclusion = plain_label(wrap=True)

        pairs = ([TERMS[key].title.lower() for key in view.axes] for view in views_for(UTILITY_WORK).flat)
        self.view = choice("Objectives to show", {f"{y} against {x}".capitalize(): n for n, (x, y) in enumerate(pairs)})
        self.measure = choice("Measure to follow", {t.title: key for key, t in MEASURES.items() if key != "seconds"})
        self.clock = choice("Follow it along", {"by generation": "generation", "by seconds": "seconds"})
        self.fronts = ChartView(document, "The algorithms' plans")
        self.curves = ChartView(document, "The measure as the runs go")
        self.table = ListTable("The algorithms' measures")
        self.empty = ChartView(document, "No comparison yet")
        self.results = self._lay_out_results()
        vbox(self, self.bar, self.bar.banner, self.conclusion, (self.empty, 1), (self.results, 1))

        self.bar.job.yielded.connect(self._take)
        self.bar.job.ended.connect(self._show)
        for chooser in (self.view, self.measure, self.clock):
            chooser.activated.connect(self._draw)
        document.opened.connect(self._forget)
        WhenShown(self, self._conclude, document.project_changed)
        self._show()

    def _lay_out_results(self) -> QWidget:
        results = QWidget()
        grid = QGridLayout(results)
        grid.setContentsMargins(0, 0, 0, 0)
        for column, (*boxes, chart) in enumerate([(self.view, self.fronts), (self.measure, self.clock, self.curves)]):
            grid.addLayout(hbox(None, *boxes, (None, 1)), 0, column)
            grid.addWidget(chart, 1, column)
            grid.setColumnStretch(column, 1)
        grid.setRowStretch(1, 1)
        grid.addWidget(self.table, 2, 0, 1, 2)
        gists = "; ".join(f"{term.title}: {term.gist}" for key, term in MEASURES.items() if key != "seconds")
        grid.addWidget(plain_label(f"{gists}. {tables.KEY}", "muted", wrap=True), 3, 0, 1, 2)
        return results

    def _prepare(self) -> tuple[Work, Kernels]:
        line, paper = self._document.line, self._document.project.settings.paper
        sound_instance(line)
        chosen = tuple(name for name, box in self.algorithms.items() if box.isChecked())
        problem = NamedLine(line.name or "This line", line)
        study = Study((problem,), chosen, self.runs.value(), self.limit.currentData(), paper)
        self._total = len(study.trials())
        self.bar.show_progress(0, self._total, "runs")
        self.clock.setCurrentIndex(self.clock.findData(study.clock))
        self.compared = None
        self._show()
        self.empty.show_message("Running. The measures come at the end, once the best plans of all runs are known.")
        return partial(_compare, study), STUDY_KERNELS

    def _take(self, item: int | _Compared) -> None:
        if isinstance(item, int):
            self.bar.show_progress(item, self._total, "runs")
        else:
            self.compared = item

    def _forget(self) -> None:
        self.bar.abandon()
        self.compared = None
        self._show()

    def _show(self) -> None:
        self.results.setVisible(self.compared is not None)
        self.empty.setVisible(self.compared is None)
        self.empty.show_message(_TO_DO)
        self._conclude()
        if self.compared is None:
            return
        found, tests = self.compared.outcome, self.compared.tests
        headings = [("Algorithm", ""), ("Runs", ""), *((term.title, term.meaning) for term in MEASURES.values())]
        rows = [[name, str(len(own.seeds)), *tables.cells(found, name, tests)] for name, own in found.results.items()]
        self.table.show_rows(headings, rows)
        for column, measure in enumerate(MEASURES, 2):
            for name in leaders(found, measure) if measure != "seconds" else ():
                self.table.stress(list(found.results).index(name), column)
        height = self.table.horizontalHeader().sizeHint().height() + self.table.verticalHeader().length()
        self.table.setFixedHeight(height + 2 * self.table.frameWidth() + 2)
        self._draw()

    def _draw(self) -> None:
        if self.compared is not None:
            found = self.compared.outcome
            view = views_for(UTILITY_WORK).flat[self.view.currentData()]
            self.fronts.show_chart(partial(draw_fronts, found, view))
            self.curves.show_chart(partial(draw_curves, found, self.measure.currentData(), self.clock.currentData()))

    def _conclude(self) -> None:
        self.conclusion.setVisible(self.compared is not None)
        if self.compared is None:
            return
        found = self.compared.outcome
        if stale := is_another_problem(found.problem.line.instance, self._document.line):
            text = "The line has changed since this comparison. Compare again."
        elif winner := clear_winner(found, "hypervolume", self.compared.tests):
            text = f"{winner} finds the best plans for this line: its hypervolume is the largest beyond chance."
        elif len(found.results) > 1:
            best = listed(leaders(found, "hypervolume"))
            runs = counted(min(len(result.seeds) for result in found.results.values()), "run")
            text = f"Largest mean hypervolume: {best}. With {runs} each, that could be chance; more runs would tell."
        else:
            text = "Tick a second algorithm to have something to compare with."
        self.conclusion.setText(text)
        set_tone(self.conclusion, "warning" if stale else "heading")


def _compare(study: Study, stop: Stop) -> Iterator[int | _Compared]:
    """Yields how many runs are done, and last the comparison of those that a stop has left whole."""
    runs: dict[Trial, Run] = {}
    for trial, run in run_here(study, study.trials(), stop):
        runs[trial] = run
        yield len(runs)
    if runs:
        found = outcome(study.problems[0], {trial: runs[trial] for trial in study.trials() if trial in runs})
        yield _Compared(found, rank_tests([found]))
