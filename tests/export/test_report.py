import itertools
import re
import shutil
import subprocess
from dataclasses import replace
from datetime import date
from xml.etree import ElementTree

import pytest
from PySide6.QtGui import QColor, QFontDatabase, QImage

from mmal_desktop.bundled import INSTANCES
from mmal_desktop.charts.loads import draw_loads
from mmal_desktop.charts.theme import PRINT
from mmal_desktop.common.errors import InputError
from mmal_desktop.export.formats import export
from mmal_desktop.export.pdf_layout import Text
from mmal_desktop.export.pictures import picture, save_picture
from mmal_desktop.export.progress import Progress
from mmal_desktop.export.report import write_report
from mmal_desktop.files.reading import read_file
from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Takt
from mmal_desktop.plans.front import Front
from mmal_desktop.plans.scoring import score
from mmal_desktop.problem.columns import OwnColumn
from mmal_desktop.problem.tasks import Task
from mmal_desktop.project.printing import Printing
from tests.lines import figure_1_plan, random_line, random_plan

pytestmark = pytest.mark.usefixtures("qapp")
needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is not installed")


def pdf_text(path, option):
    return subprocess.run(["pdftotext", option, path, "-"], capture_output=True, check=True, encoding="utf-8").stdout


def pages(path):
    return [" ".join(page.split()) for page in pdf_text(path, "-raw").split("\f")[:-1]]


def assert_words_stand_clear(path):
    """No word reaches into the margin that a printer leaves, and no two cover each other."""
    for number, page in enumerate(pdf_text(path, "-bbox").split("<page")[1:], 1):
        found = re.findall(r'xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">(.*?)<', page)
        words = [(*map(float, box), word) for *box, word in found]
        assert words
        assert not [w for w in words if not (w[0] >= 30 and w[2] <= 565 and w[1] >= 20 and w[3] <= 825)], number
        for a, b in itertools.combinations(words, 2):
            # A word's box includes the space between lines, so boxes may overlap by a third of their height.
            across, down = min(a[2], b[2]) - max(a[0], b[0]), min(a[3], b[3]) - max(a[1], b[1])
            assert across <= 0.5 or down <= max(a[3] - a[1], b[3] - b[1]) * 0.4, (number, a, b)


@needs_poppler
def test_the_largest_example_has_a_clean_page_for_each_station(tmp_path):
    line = read_file(INSTANCES / "washing-machine.csv").project.line
    places = [12 * index // 111 for index in range(111)]
    plans = [score(line.instance, places, random_plan(line, seed).sequence) for seed in range(3)]
    export(tmp_path / "plan.pdf", plans[0], Front.of(line.instance, plans))
    assert_words_stand_clear(tmp_path / "plan.pdf")
    printed = pages(tmp_path / "plan.pdf")
    assert all("Takt 144.7 s; station length 217.1 s" in page for page in printed)
    for place, sheet in enumerate(printed[-12:]):
        assert f"Station {place + 1} A unit arrives" in sheet and "Worker movement" not in sheet
        assert f"Worker movement, Station {place + 1} " in " ".join(printed[:-12])
        assert all(task.name in sheet for task, own in zip(line.tasks, places, strict=True) if own == place)


@needs_poppler
def test_names_print_as_typed_with_the_moves_and_in_working_order(tmp_path, plan, front):
    export(tmp_path / "plan.pdf", plan, front)
    assert_words_stand_clear(tmp_path / "plan.pdf")
    *summary, first, second, third = pages(tmp_path / "plan.pdf")
    assert "Süd <i>&</i>" in summary[0] and "with 2 tasks moved" in summary[0]
    assert "t5 <r>x</r> Station 2 Station 3" in " ".join(summary)
    assert "1. <b>x</b> t1 11 28 2. =1+1 t0 10 30 Work on one unit 21 58" in first
    assert "LOST t2 A&B to station 2" in first and "GAINED from station 1 (@도장)" in second
    assert "Größe prüfen" in second and "007" in third
    if QFontDatabase.families(QFontDatabase.WritingSystem.Korean):
        assert "모터 조립" in second


@needs_poppler
def test_a_long_sheet_runs_on_and_loses_no_task_or_model(tmp_path):
    line = replace(random_line(1, tasks=45, models=7, stations=2), demand=(1,) * 7)
    line = replace(line, tasks=(replace(line.tasks[0], name="Schraubenschlüssel" * 9), *line.tasks[1:]))
    write_report(tmp_path / "sheets.pdf", score(line.instance, [0] * 45, range(7)), None, Progress(), report="sheets")
    assert_words_stand_clear(tmp_path / "sheets.pdf")
    first, *further, empty = pages(tmp_path / "sheets.pdf")
    assert further and all("Station 1, continued" in page for page in further) and "has no tasks" in empty
    whole = " ".join([first, *further])
    assert all(whole.count(f" {step}. Task {step} ") == 1 for step in range(2, 46))
    for task in line.tasks[1:]:
        told = whole.partition(f". {task.name} {task.id} ")[2].partition(". Task")[0]
        for model, time in zip(line.models, task.times, strict=True):
            assert bool(re.search(rf"\b{model}(, \w)*: {time:g} s", told)) == (time > 0)
    assert first.count("Continued on the next page") == first.count("Approved by") == 1


@needs_poppler
@pytest.mark.parametrize(("paper", "size"), [("a4", "595"), ("letter", "612")])
def test_a_work_instruction_has_all_that_a_step_needs_and_cuts_no_note(tmp_path, paper, size):
    note = " ".join(f"word{n}" for n in range(1500))
    tasks = (
        Task("1", "Lift", (20.0, 25.0)).with_entries({"Aids": "Hoist; <b>Jig</b>", "Safety": note, "Cost": 7777.0}),
        Task("2", "Fit", (0.0, 9.0), ("1",)).with_entries({"Parts": "=1+1, Bolt", "Safety": "First\nSecond"}),
    )
    columns = OwnColumn("Aids", "tool"), OwnColumn("Parts", "parts"), OwnColumn("Safety", "note"), OwnColumn("Cost")
    line = Line("Lamp", ("Basic", "Deluxe"), tasks, (1, 1), unit="s", columns=columns).with_station_count(1)
    path = tmp_path / "sheets.pdf"
    write_report(path, score(line.instance, [0, 0], [0, 1]), None, Progress(), Printing(paper, "B2"), report="sheets")
    printed = pages(path)
    whole = " ".join(printed)
    assert f'<page width="{size}' in pdf_text(path, "-bbox") and len(printed) > 1
    assert all(f"Revision B2 · {date.today().isoformat()}" in page for page in printed)
    assert "1. Lift 1 20 25 Tools Hoist, <b>Jig</b> Safety word0" in whole and "Have ready: Hoist, <b>Jig</b>" in whole
    assert "2. Fit 2 – 9 Only on Deluxe Parts =1+1, Bolt Safety First Second" in whole
    assert re.findall(r"word\d+", whole) == note.split() and "7777" not in whole
    if paper == "a4":
        assert_words_stand_clear(path)


@needs_poppler
def test_a_huge_number_stays_on_one_line(tmp_path):
    line = figure_1_plan().line
    line = replace(line, takt=Takt("typed", 6e9), tasks=(replace(line.tasks[0], times=(8e9, 3e9, 4e9)),))
    write_report(tmp_path / "plan.pdf", score(line.instance, [0], figure_1_plan().sequence), None, Progress())
    assert "Station 1 1 9,000,000,000 8,000,000,000 5,833,333,333" in " ".join(pages(tmp_path / "plan.pdf"))


def test_wrapping_keeps_every_letter_within_the_width():
    words = "😀 Größe " * 5 + "x" * 40
    lines = Text(words, most_lines=99).lines(90)
    assert "".join(lines).replace(" ", "") == words.replace(" ", "")
    assert max(Text(line).width for line in lines) <= 91
    assert Text(words, most_lines=2).lines(90)[1].endswith("…")


def test_a_png_is_the_chart_in_the_print_theme(tmp_path):
    plan = figure_1_plan()
    save_picture(tmp_path / "loads.png", lambda plot, theme: draw_loads(plot, plan, theme), plan.line, (400, 300))
    image = QImage(tmp_path / "loads.png")
    assert image.size().toTuple() == (800, 600)
    assert (image.pixelColor(1, 1), image.pixelColor(300, 440)) == (QColor(PRINT.background), QColor(PRINT.neutral))
    assert picture(lambda plot, theme: None).deviceIndependentSize().toTuple() == (1000, 600)


def test_an_svg_is_vectors_and_states_the_pace(tmp_path, plan, front):
    export(tmp_path / "plan.svg", plan, front)
    root = ElementTree.parse(tmp_path / "plan.svg").getroot()
    assert "Takt 46 s; station length 69, 55.2 and 69 s." in "".join(root.itertext())
    assert "<b>x</b>" in "".join(root.itertext()) and not root.findall(".//{*}image")


def test_a_picture_of_an_unknown_kind_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"\.png or \.svg"):
        save_picture(tmp_path / "chart.jpg", lambda plot, theme: None)
