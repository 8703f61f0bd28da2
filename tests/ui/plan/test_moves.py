from dataclasses import replace

from mmal_desktop.plans.scoring import score


def test_the_moves_fit_their_table_and_follow_the_task_in_focus(bench, plan):
    tasks = (replace(task, name="A long name " * 9, current=1) for task in plan.line.tasks)
    line = replace(plan.line, tasks=tuple(tasks))
    bench.show(score(line.instance, plan.assignment, plan.sequence))
    bench.click_task("d")
    table = bench.tab("Moves").table
    assert [index.row() for index in table.selectionModel().selectedRows()] == [2]
    bench.tab("Overview")
    bench.click_task("a")
    bench.tab("Moves")
    assert not table.selectedItems() and table.horizontalHeader().length() <= table.viewport().width()
