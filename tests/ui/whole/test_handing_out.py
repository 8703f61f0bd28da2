"""From a finished run to the files that go to the shop floor."""

import csv
import json
from dataclasses import replace

import openpyxl
import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressDialog

from mmal_desktop.analysis.obstacles import barred_workers
from mmal_desktop.cli import main
from mmal_desktop.common.terms import TERMS
from mmal_desktop.problem.goals import OBJECTIVES
from mmal_desktop.ui.examples import EXAMPLES


def drag_a_task(user):
    """The longest task that may go elsewhere, to a station that is open to it."""
    plan, loads = user.document.plan, user.window.pages.trade_offs.plan_panel.overview.loads
    task, target = next(
        (task, place)
        for task in (-plan.instance.task_work).argsort().tolist()
        for place, obstacle in enumerate(barred_workers(plan, task))
        if obstacle is None and place != plan.assignment[task]
    )
    left, low, right, high = loads.chart.boxes[loads.chart.tasks == task][0]
    user.drag(loads.viewport(), loads.pixel_of((left + right) / 2, (low + high) / 2), loads.pixel_of(target + 1, high))
    assert user.document.plan.assignment == (*plan.assignment[:task], target, *plan.assignment[task + 1 :])


def export(user, item, path):
    user.menu("File", "Export", item)
    user.choose_file(path)
    assert f"Saved {path}" in user.window.banner.text
    return path


def test_filter_pin_compare_drag_undo_and_export_give_the_numbers_of_mmal_evaluate(user, tmp_path, capsys):
    page, document = user.window.pages.trade_offs, user.document
    user.menu("Examples", "E-bike:")
    user.optimise_to_the_end()
    user.press("Pin")
    user.press("Table, filters, pins, progress")
    user.tab("Filters")
    ceiling = document.front.pick("steady").part_usage + 0.01
    user.type(user.control("Part usage, at most"), f"{ceiling:.3f}")
    assert 0 < page.browser.shown.kept.sum() == sum(plan.part_usage <= ceiling for plan in document.front)
    user.press("Clear filters")
    user.click_plan(next(plan for plan in reversed(list(document.front)) if plan != document.plan))
    user.press("Pin")
    user.tab("Pinned")
    user.press("Compare")
    assert page.comparison.isVisible() and len(document.project.pins) == 2
    user.press("Back to the plan")
    drag_a_task(user)
    edited = document.plan
    drag_a_task(user)
    user.keys("Ctrl+Z")
    assert document.plan == edited

    book = openpyxl.load_workbook(export(user, "Excel workbook", tmp_path / "plan.xlsx"))
    summary = {row[0]: row[1] for row in book["Summary"].values}
    line = document.line
    placed = {task.id: place + 1 for task, place in zip(line.tasks, edited.assignment, strict=True)}
    given = {"assignment": placed, "sequence": [line.models[model] for model in edited.sequence]}
    (tmp_path / "plan.json").write_text(json.dumps(given), encoding="utf-8")
    pace = f"--launch-interval {line.launch_interval} --station-length {line.station_spans[0]} --variation 10%".split()
    assert main(["evaluate", str(EXAMPLES[1].path), "--plan", str(tmp_path / "plan.json"), "--json", *pace]) == 0
    scored = json.loads(capsys.readouterr().out)
    assert summary["Relief a shift"] == pytest.approx(line.relief_seconds_per_shift(scored["relief"]) / 60)
    scored["workload_deviation"] /= len(edited.sequence)
    for key in (*OBJECTIVES, "repeating_overflow"):
        assert summary[TERMS[key].title] == pytest.approx(scored[key])
    assert page.answer.sentence.text() in summary


def test_each_export_writes_its_kind_of_file_and_says_when_the_plan_is_out_of_date(user, tmp_path):
    assert not any(action.isEnabled() for action in user.window.exporter.actions[:-5] if action)
    user.optimise_to_the_end()
    report = export(user, "PDF report", tmp_path / "report.pdf").read_bytes()
    sheets = export(user, "Station sheets", tmp_path / "sheets.pdf").read_bytes()
    assert report.count(b"/Type /Page\n") > sheets.count(b"/Type /Page\n") == len(user.document.line.stations)
    manager = export(user, "Two pages for the manager", tmp_path / "manager.pdf").read_bytes()
    engineer = export(user, "Engineer's report", tmp_path / "engineer.pdf").read_bytes()
    assert manager.count(b"/Type /Page\n") == 2 < engineer.count(b"/Type /Page\n") < report.count(b"/Type /Page\n")
    assert export(user, "Picture", tmp_path / "charts.png").read_bytes().startswith(b"\x89PNG")
    assert "out of date" not in user.window.banner.text
    user.keys("Ctrl+1")
    user.set_workers(9)
    with export(user, "All plans", tmp_path / "plans.csv").open(encoding="utf-8-sig") as file:
        assert len(list(csv.DictReader(file))) == len(user.document.front)
    assert "out of date" in user.window.banner.text


def test_an_export_says_when_it_leaves_the_other_plans_out(user, tmp_path):
    user.optimise_to_the_end()
    user.document.edit_line("", replace(user.document.line, variation=0.2))
    user.menu("Plan", "Adjust", "Adopt")
    export(user, "All plans", tmp_path / "plans.csv")
    assert "other plans are left out" in user.window.banner.text


@pytest.mark.parametrize(("item", "name"), [("PDF", "plan.pdf"), ("Excel", "plan.xlsx"), ("Picture", "plan.png")])
def test_a_long_export_shows_its_progress_and_can_be_cancelled(user, tmp_path, monkeypatch, item, name):
    monkeypatch.setattr("mmal_desktop.ui.exporting._QUIET_SECONDS", 0)
    user.optimise_to_the_end()
    folder, seen = tmp_path / "exports", []
    folder.mkdir()

    def cancel_once_under_way():
        if isinstance(dialog := user.dialog(), QProgressDialog) and dialog.value() > 0:
            seen.append(dialog.value())
            timer.stop()
            user.press("Cancel")

    timer = QTimer(interval=0, timeout=cancel_once_under_way)
    timer.start()
    user.menu("File", "Export", item)
    user.choose_file(folder / name)
    assert 0 < seen[0] < 100 and user.window.banner.text == f"Cancelled. {name} was not written."
    assert (list(folder.iterdir()), user.dialog()) == ([], None)
    assert export(user, item, folder / name).stat().st_size > 5000


def test_the_menu_names_the_lists_of_changes_only_for_a_line_that_runs_today(user):
    def items():
        return [action.text() for action in user.window.exporter.actions if action]

    user.menu("Examples", "E-bike:")
    assert "&Station sheets to print…" in items()
    user.menu("Examples", next(example.name for example in EXAMPLES if "rebalance" in example.path.name))
    assert "&Station sheets and lists of changes to print…" in items()
