from tests.ui.whole.test_own_columns import column_of

TODAY = """task,name,time,Section,current station
1,Base,20,Frame,1
2,Bolt,20,Frame,1
3,Pack,10,,2
takt,,45
unit,,s
precedences,,complete
"""


def opened(user, tmp_path):
    (tmp_path / "today.csv").write_text(TODAY, "utf-8")
    user.open(tmp_path / "today.csv")
    return user.control("Task table")


def test_a_kept_column_becomes_the_group_in_one_step_and_more_offers_it_too(user, tmp_path):
    table = opened(user, tmp_path)
    assert "Group" not in [column.title for column in table.tasks.columns]
    zone = table.visualRect(table.tasks.index(0, column_of(table, "Section"))).center()
    table.horizontalHeader().customContextMenuRequested.emit(zone)
    user.window.pages.line.tools.change_column.trigger()
    user.select(user.control("Holds"), "Group")
    user.press("OK")
    assert user.document.line.instance.related == ((0, 1),) and not user.document.line.columns
    user.document.undo_stack.undo()
    assert not user.document.line.instance.related and user.document.project.last_import is None


def test_a_typed_time_is_listed_for_its_worker_until_the_plan_is_adopted(user, tmp_path):
    table = opened(user, tmp_path)
    user.more("A group")
    user.fill(table, 0, column_of(table, "Group"), "Frame")
    assert user.document.line.tasks[0].group == "Frame"
    time = column_of(table, user.document.line.models[0])
    for text in ("oops", "11", "12"):
        user.fill(table, 2, time, text)
    user.keys("Ctrl+Z")
    user.optimise(1)
    user.tab("Moves")
    moves = user.window.pages.trade_offs.plan_panel.moves
    if moves.view_box.isVisible():
        user.select(moves.view_box, "By worker")
    assert moves.by_worker.isVisible() and not moves.table.isVisible()
    assert any(row[2].endswith("was 10 s, now 11 s") for row in moves.by_worker.rows)
    user.click(moves.adopt_button)
    user.settle()
    assert not moves.by_worker.rows and moves.heading.text() == "No task to move."


def test_the_loads_take_the_colours_of_the_groups(user, tmp_path):
    (tmp_path / "today.csv").write_text(TODAY.replace("Section", "Baugruppe"), "utf-8")
    user.open(tmp_path / "today.csv")
    user.optimise(1)
    panel = user.window.pages.trade_offs.plan_panel
    panel.more_actions[panel.loads].trigger()
    user.select(user.control("Colour the tasks by"), "Colour: Group")
    assert "Frame" in user.control("Station loads at full size").plot.caption.text.toPlainText()
