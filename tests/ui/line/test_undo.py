"""Any run of edits, good or bad, is one step each, undoes to the start and redoes to the end."""

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule, run_state_machine_as_test
from PySide6.QtWidgets import QApplication, QPushButton

from mmal_desktop.ui.line.side.form import Choice, Field
from tests.ui.line.helpers import lamp

texts = st.sampled_from(["", "0", "1", "2", "3", "7.5", "-1", "1e12", "0.001", "2-4", "1 2", "A", "B A", "<b>&", "=1"])
blocks = st.lists(st.lists(texts, min_size=1, max_size=3), min_size=1, max_size=3)
picks = st.integers(0, 40)


def pick(items, number):
    return items[number % len(items)]


def test_any_run_of_edits_undoes_to_the_start_and_redoes_to_the_end(hand):
    document, stack, side, tools = hand.document, hand.stack, hand.side, hand.page.tools
    tables = [hand.table, hand.table, side.demand.table, side.stations.table]
    actions = [tools.add, tools.add_next, tools.link, tools.cut, tools.copy, tools.paste, tools.delete, tools.lay_out]
    actions += [tools.fill_down, tools.remove, *tools.rules.actions()[2:], tools.remove_implied]
    actions += [tools.groups.make, tools.groups.make, tools.groups.fold, tools.groups.unfold_all, tools.groups.leave]
    steps = []

    class Editing(RuleBasedStateMachine):
        def __init__(self):
            super().__init__()
            QApplication.clipboard().clear()
            side.tabs.setCurrentIndex(0)
            hand.open(lamp())
            self.states = [document.project]

        def record(self, edit):
            before = stack.index()
            edit()
            hand.page.finish_editing()
            if stack.index() == before:
                assert document.project == self.states[before]
            else:
                assert stack.index() == before + 1 and document.project != self.states[before]
                self.states[before + 1 :] = [document.project]
                steps.append(stack.undoText())

        @rule(numbers=st.lists(picks, max_size=3), action=picks)
        def command(self, numbers, action):
            hand.view.setFocus()
            document.select_tasks(pick(hand.line.tasks, n).id for n in numbers if hand.line.tasks)
            self.record(pick(actions, action).trigger)

        @precondition(lambda _: hand.line.tasks)
        @rule(start=picks, end=picks)
        def drag(self, start, end):
            hand.view.fit()
            first, second = pick(hand.line.tasks, start).id, pick(hand.line.tasks, end).id
            target = hand.view.rect().bottomLeft() * 0.9 if first == second else hand.at(second)
            self.record(lambda: hand.drag(hand.at(first), target))

        @rule(table=st.sampled_from(range(4)), row=picks, column=picks, block=blocks)
        def paste(self, table, row, column, block):
            view = hand.control(tables[table].accessibleName())
            hand.cell(row % view.sheet.rowCount(), column % view.sheet.columnCount(), view)
            self.record(lambda: hand.paste("\n".join(map("\t".join, block))))

        @rule(column=st.integers(-1, 6))
        def sort(self, column):
            header = hand.table.horizontalHeader()
            self.record(lambda: header.setSortIndicator(column, header.sortIndicatorOrder()))

        @rule(number=picks, text=texts)
        def enter(self, number, text):
            field = hand.control(pick(side.findChildren(Field), number).accessibleName())
            if field.isVisible() and field.isEnabled():
                self.record(lambda: hand.enter(field.accessibleName(), text))

        @rule(number=picks, row=picks)
        def choose(self, number, row):
            choice = hand.control(pick(side.findChildren(Choice), number).accessibleName())
            self.record(lambda: choice.activated.emit(row % choice.count()))

        @rule(number=picks)
        def press(self, number):
            names = [button.accessibleName() for button in side.findChildren(QPushButton)]
            button = hand.control(pick([name for name in names if name != "Shifts…"], number))  # It opens a dialog.
            if button.isVisible():
                self.record(button.click)

        @rule(back=st.booleans())
        def step(self, back):
            (stack.undo if back else stack.redo)()
            assert document.project == self.states[stack.index()]

        @invariant()
        def the_views_show_the_document(self):
            sheet = hand.table.tasks
            assert hand.view.drawing.line == sheet.line == hand.line
            assert sheet.rowCount() == len(hand.line.tasks) + 1
            rows = [row for row in hand.table.selected_rows() if row < len(hand.line.tasks)]
            assert {sheet.text(row, 0) for row in rows} == document.selected_tasks
            assert set(document.project.positions) <= set(hand.line.task_index)

        def teardown(self):
            stack.setIndex(0)
            assert document.project == self.states[0]
            for state in self.states[1:]:
                stack.redo()
                assert document.project == state
            assert not stack.canRedo()

    run_state_machine_as_test(Editing, settings=settings(max_examples=15, stateful_step_count=30))
    assert len(set(steps)) > 10
