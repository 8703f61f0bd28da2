"""The PDF's three parts, and its page breaks, as read back from the file."""

import re
from collections import Counter
from dataclasses import replace

import pytest

from mmal_desktop.analysis.today import as_staffed
from mmal_desktop.bundled import INSTANCES
from mmal_desktop.charts.before_and_after import draw_before_and_after
from mmal_desktop.charts.canvas import new_plot
from mmal_desktop.charts.sketch import Sketch
from mmal_desktop.charts.theme import PRINT
from mmal_desktop.common.errors import InputError
from mmal_desktop.export.formats import export
from mmal_desktop.export.pdf_layout import Row, Text, head, pdf
from mmal_desktop.export.progress import Progress
from mmal_desktop.files.reading import read_file
from mmal_desktop.line.costs import Costs
from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Takt
from mmal_desktop.plans.scoring import score
from mmal_desktop.problem.tasks import Task
from mmal_desktop.project.printing import Printing
from mmal_desktop.wording.answer import answer
from tests.crews import crew_line, crew_plan
from tests.export.test_report import assert_words_stand_clear, needs_poppler, pages, pdf_text
from tests.lines import random_plan

pytestmark = [pytest.mark.usefixtures("qapp"), needs_poppler]

CHART_TITLES = r"Loads today and in this plan|Station loads|Worker movement, Station \d+ \w+|Cumulative output"


def rebalance(tasks, today, stations, **changes):
    """Tasks of 10 s, spread evenly over today's stations and then over the plan's."""
    own = tuple(Task(f"t{n}", f"Fit part {n}", (10.0,), current=1 + n * today // tasks) for n in range(tasks))
    takt = Takt("typed", 10.0 * -(-tasks // stations) + 5)
    line = Line("Lamp", tasks=own, unit="s", takt=takt, goal="relief", **changes).with_station_count(today)
    return score(line.with_station_count(stations).instance, [n * stations // tasks for n in range(tasks)], [0])


def example():
    return random_plan(read_file(INSTANCES / "desk-fan.csv").project.line, 1)


def printed(tmp_path, plan, report, paper="a4"):
    export(tmp_path / "plan.pdf", plan, printing=Printing(paper), report=report)
    return pages(tmp_path / "plan.pdf")


def rows_of_text(path):
    """For each page, its lines above the footer."""
    texts = pdf_text(path, "-layout").split("\f")[:-1]
    return [[" ".join(row.split()) for row in page.splitlines() if row.strip()][:-1] for page in texts]


def test_the_manager_gets_the_news_the_money_and_every_move_that_fits(tmp_path):
    plan = rebalance(24, 8, 6, variation=0.01, costs=Costs(30, 1.5, 1000))
    first, second = printed(tmp_path, plan, "manager")
    assert_words_stand_clear(tmp_path / "plan.pdf")
    assert "6 workers hold the takt of 45 s, two fewer than today, with 18 tasks moved." in first
    assert "Today: 8 workers" in first and "This plan: 6 workers" in first
    assert "Labour cost a year 499,200 374,400 124,800 less" in first and "pay back in 1.7 months" in first
    assert re.findall(r"Fit part (\d+)", second) == list(map(str, plan.moved_tasks))


@pytest.mark.parametrize(
    ("unit", "takt", "times", "printed"),
    [
        ("s", 152.3, (8.672, 0.034), ("8.7", "0.03", "8.7", "143.6 spare")),
        ("min", 3.008, (0.1445, 1.5), ("0.14", "1.5", "1.64", "1.36 spare")),
    ],
)
def test_a_floor_sheet_is_no_finer_than_a_stopwatch(tmp_path, unit, takt, times, printed):
    tasks = tuple(Task(name, name.title(), (time,)) for name, time in zip(("fit", "tap"), times, strict=True))
    line = Line("Lamp", tasks=tasks, unit=unit, takt=Takt("typed", takt)).with_station_count(1)
    export(path := tmp_path / "sheets.pdf", score(line.instance, [0, 0], [0]), None, Progress(), report="sheets")
    assert "Fit fit {} 2. Tap tap {} Work on one unit {} Against the takt {}".format(*printed) in pages(path)[0]


def test_without_a_wage_the_manager_gets_hours(tmp_path):
    first, _ = printed(tmp_path, rebalance(24, 8, 6), "manager")
    assert "Workers' hours a shift 64 h 48 h 16 h less Relief a shift 0 min 0 min the same" in first
    assert "a year" not in first


@pytest.mark.parametrize("paper", ["a4", "letter"])
@pytest.mark.parametrize(("stations", "is_cut"), [(20, False), (80, True)])
def test_many_moves_are_summed_up_by_station_on_the_same_two_pages(tmp_path, stations, is_cut, paper):
    plan = rebalance(400, stations + 2, stations)
    _, second = printed(tmp_path, plan, "manager", paper)
    assert f"Moves: {len(plan.moved_tasks)} tasks" in second and "Fit part" not in second
    assert "The engineer's report lists every move" in second and ("these change most" in second) == is_cut
    if not is_cut:
        for way in ("from", "to"):
            assert sum(map(int, re.findall(rf"(\d+) tasks? {way} ", second))) == len(plan.moved_tasks)


def test_a_line_without_todays_stations_is_told_nothing_about_today(tmp_path):
    first, second = printed(tmp_path, example(), "manager")
    assert answer(example()).sentence in first and "Station loads" in first and "Launch order" in second
    assert not re.search("today|moved|moves:", first + second, re.IGNORECASE)


def test_both_sides_of_the_chart_have_the_loads_and_the_same_moved_work():
    plan, plot = rebalance(24, 8, 6), new_plot(PRINT)
    draw_before_and_after(plot, as_staffed(plan.line), plan, PRINT)
    left, low, _, high = Sketch.on(plot).corners_of("moved").T
    assert (high - low)[left < 8].sum() == (high - low)[left > 8].sum() == 10 * len(plan.moved_tasks)
    assert set(high[left < 8]) == {30} and set(high[left > 8]) == {40}


@pytest.mark.parametrize(
    "make", [example, lambda: rebalance(24, 8, 6), lambda: rebalance(90, 4, 2), lambda: crew_plan(crew_line(1), 1)]
)
def test_no_page_is_all_but_empty_no_chart_comes_twice_and_the_whole_lacks_nothing(tmp_path, make):
    plan, charts, texts = make(), {}, {}
    for report in ("manager", "engineer", "sheets", None):
        texts[report] = " ".join(printed(tmp_path, plan, report))
        assert min(map(len, rows_of_text(tmp_path / "plan.pdf"))) >= 5, report
        charts[report] = Counter(re.findall(CHART_TITLES, texts[report]))
    assert charts[None] == charts["manager"] | charts["engineer"] and max(charts[None].values()) == 1
    assert "Station loads" in charts["engineer"] and "Work instruction" not in texts["manager"] + texts["engineer"]
    assert texts["sheets"].startswith("Revision A")
    assert ("Changes for each worker" in texts["sheets"]) == plan.line.has_current_line
    assert ("Changes for each worker" in texts["sheets"][:200]) == plan.line.has_current_line
    for report in ("engineer", None):
        assert len(re.findall(r"Fit part \d+ \w[^.]{1,30} Station \d, step", texts[report])) == len(plan.moved_tasks)


@pytest.mark.parametrize("paper_size", ["a4", "letter"])
def test_wherever_a_page_breaks_nothing_is_lost_and_no_line_or_heading_stands_alone(tmp_path, paper_size):
    counts = range(33, 50)
    with pdf(tmp_path / "a.pdf", "", "Foot", Progress(), paper_size) as paper:
        for count in counts:
            paper.new_page(lambda: paper.title("Again", ""))
            paper.table(head("Head"), [Row([Text(f"row{n}")]) for n in range(count)], [0])
            paper.heading("Heading", 0)
            paper.table(None, [Row([Text("last " * 60)])], [0])
    found = rows_of_text(tmp_path / "a.pdf")
    assert len(counts) < len(found) < 2 * len(counts)
    assert re.findall(r"row(\d+)", str(found)) == [str(n) for count in counts for n in range(count)]
    for page, following in zip(found, [*found[1:], [""]], strict=True):
        own = [row for row in page if row not in ("Again", "Head", "Continued on the next page")]
        assert len(own) >= 4 and own[-1] != "Heading" and page.count("Head") <= 1
        assert ("Continued on the next page" in page) == (following[0] == "Again")
    if paper_size == "a4":
        assert_words_stand_clear(tmp_path / "a.pdf")


def test_the_longest_names_do_not_give_the_manager_a_third_page(tmp_path):
    plan, long = rebalance(24, 8, 6, costs=Costs(30, 1.5, 1000)), "Schraubenschlüssel " * 40
    stations = tuple(replace(station, name=long) for station in plan.line.stations)
    line = replace(plan.line, name=long, stations=stations, takt=Takt("typed", 35.0))
    assert len(printed(tmp_path, score(line.instance, [0] * 24, [0]), "manager")) == 2
    assert_words_stand_clear(tmp_path / "plan.pdf")


@pytest.mark.parametrize(
    ("name", "report", "words"), [("a.xlsx", "manager", "end in .pdf"), ("a.pdf", "boss", "one of")]
)
def test_a_report_that_cannot_be_is_refused(tmp_path, name, report, words):
    with pytest.raises(InputError, match=words):
        export(tmp_path / name, example(), report=report)
    assert not list(tmp_path.iterdir())
