"""Follows docs/architecture.md: adds a text column to a copy of the source, and uses it."""

import shutil
import subprocess
import sys
from dataclasses import fields

from mmal_desktop.files.task_fields import LEADING, TRAILING
from mmal_desktop.model.line import DETAILS, Task

CHANGES = {
    "model/line.py": [
        ("\n\n    @property\n    def label", '\n    tool: str = ""\n\n    @property\n    def label'),
        ('TEXT_FIELDS = ("name",)', 'TEXT_FIELDS = ("name", "tool")'),
    ],
    "files/task_fields.py": [
        (')\n"""The columns after', '    TaskField("tool", "Tool", "Used."),\n)\n"""The columns after')
    ],
    "files/project_format.py": [("\n\n\nclass StationRecord", '\n    tool: str = ""\n\n\nclass StationRecord')],
}

USE = r"""
from dataclasses import replace
from pathlib import Path

import openpyxl
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from mmal_desktop import evaluate, read_line
from mmal_desktop.export.formats import export
from mmal_desktop.files.merging import join, update
from mmal_desktop.files.project_file import save_project
from mmal_desktop.files.task_table import write_task_table
from mmal_desktop.model import edits
from mmal_desktop.model.project import Project, is_out_of_date
from mmal_desktop.ui.line.page import LinePage
from mmal_desktop.ui.start import create_application
from mmal_desktop.ui.state.document import Document


def tools(line):
    return [task.tool for task in line.tasks]


Path("a.csv").write_text("task,Tool,name,predecessors,A\n1,Hoist,Lift,,5\n2,,Fit,1,6\n3,=1+1,Pack,2,7\n", "utf-8")
imported = read_line("a.csv", stations=2)
assert tools(imported) == ["Hoist", "", "=1+1"] and imported.tasks[0].name == "Lift"

application, document = create_application(), Document()
document.open(Project(imported))
page = LinePage(document)
page.show()
page.activateWindow()
assert QTest.qWaitForWindowActive(page)
cell = page.table.model().index(1, [column.title for column in page.table.tasks.columns].index("Tool"))
page.table.scrollTo(cell)
QTest.mouseClick(page.table.viewport(), Qt.MouseButton.LeftButton, pos=page.table.visualRect(cell).center())
for key in [*"Jig", Qt.Key.Key_Return]:
    QTest.keyClick(page.focusWidget(), key)
application.processEvents()
line, expected = document.line, ["Hoist", "Jig", "=1+1"]
assert tools(line) == expected and not is_out_of_date(imported, line)
assert tools(edits.copy_tasks(line, line.tasks)) == 2 * expected

save_project("a.mmal", Project(line))
write_task_table("b.csv", line)
write_task_table("b.xlsx", line)
assert [tools(read_line(name)) for name in ("a.mmal", "b.csv", "b.xlsx")] == [expected] * 3

updated = update(Project(imported), line)
assert tools(updated.project.line) == expected and "tool none → Jig" in updated.changes[0]
assert tools(join(Project(replace(imported, tasks=imported.tasks[:2])), line).project.line) == expected

export("plan.xlsx", evaluate(line, {"1": 1, "2": 1, "3": 2}, ["A"]))
columns = openpyxl.load_workbook("plan.xlsx")["Assignment"].iter_cols(values_only=True)
assert ("Tool", *expected) in [column[-4:] for column in columns]
page.hide()
print("done")
"""


def test_a_text_column_takes_three_files_and_then_imports_edits_saves_and_exports(pytestconfig, tmp_path):
    source = shutil.copytree(pytestconfig.rootpath / "mmal_desktop", tmp_path / "mmal_desktop")
    for name, changes in CHANGES.items():
        text = (source / name).read_text(encoding="utf-8")
        for old, new in changes:
            assert text.count(old) == 1
            text = text.replace(old, new)
        (source / name).write_text(text, encoding="utf-8")
    (tmp_path / "use.py").write_text(USE, encoding="utf-8")
    done = subprocess.run([sys.executable, "use.py"], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout.strip() == "done", done.stderr


def test_each_field_of_a_task_has_a_column():
    details = [detail for own in DETAILS.values() for detail in own]
    assert {field.name for field in fields(Task)} == {"times", *details, *(column.key for column in LEADING + TRAILING)}
