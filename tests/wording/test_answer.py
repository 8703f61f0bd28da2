"""The opening sentence, what a plan costs, and what happens to it if things go otherwise."""

from dataclasses import replace

import pytest

from mmal_desktop import read_line
from mmal_desktop.analysis.figures import plan_figures
from mmal_desktop.analysis.labour import labour, payback
from mmal_desktop.analysis.today import as_staffed
from mmal_desktop.analysis.what_if import Scenario, outcome
from mmal_desktop.bundled import INSTANCES
from mmal_desktop.line.costs import Costs
from mmal_desktop.line.edits import convert_unit, with_stops
from mmal_desktop.line.line import Line
from mmal_desktop.line.options.offer import Ordered
from mmal_desktop.line.pace import Conveyor, ShiftCalendar, Takt
from mmal_desktop.line.station_edits import close_station
from mmal_desktop.plans.scoring import score
from mmal_desktop.plans.today import todays_plan
from mmal_desktop.problem.steadiness import steadiest_sequence
from mmal_desktop.problem.tasks import Station, Task
from mmal_desktop.wording.answer import answer, basis, caveats, consequences
from mmal_desktop.wording.explain import explain
from mmal_desktop.wording.figures import figure_rows, gain_text
from mmal_desktop.wording.stations import station_columns
from tests.lines import figure_1_plan, random_plan


def plan_of(*times, **changes):
    """A task to a station, with a takt of 60 s and so 450 units a shift."""
    tasks = tuple(Task(str(n), times=(float(time),)) for n, time in enumerate(times))
    line = Line(tasks=tasks, unit="s", takt=Takt("typed", 60.0), goal="relief").with_station_count(len(times))
    return score(replace(line, **changes).instance, range(len(times)), [0])


@pytest.mark.parametrize(
    ("times", "verdict", "sentence"),
    [
        (
            (50, 58),
            "holds",
            "2 workers hold the takt of 60 s with no relief if task times never vary; "
            "station 2 has the least room, 2 s.",
        ),
        (
            (61, 50),
            "fails",
            "2 workers cannot hold the takt of 60 s alone: the mean work is over it at station 1, "
            "and the line needs about 7.5 min of relief a shift, all of it at station 1.",
        ),
        (
            (62, 64),
            "fails",
            "2 workers cannot hold the takt of 60 s alone: the mean work is over it at stations 1 and 2, "
            "and the line needs about 45 min of relief a shift, most of it at station 2.",
        ),
        (
            (60.1, 60.2, 60.15),
            "fails",
            "3 workers cannot hold the takt of 60 s alone: the mean work is over it at stations 1, 2 and 3, "
            "and the line needs about 3.4 min of relief a shift; station 2 is the weakest.",
        ),
    ],
)
def test_the_answer(times, verdict, sentence):
    given = answer(plan_of(*times))
    assert (given.verdict, given.sentence) == (verdict, sentence)


def test_the_verdict_follows_the_lines_allowance_and_goal():
    tight = {"conveyor": Conveyor(station_length=1.0), "variation": 0.05}
    assert answer(plan_of(57, **tight)).sentence == (
        "1 worker only just holds the takt of 60 s, with about 1.6 min of relief a shift."
    )
    assert answer(plan_of(57, **tight, allowance=0.003)).sentence == (
        "1 worker cannot hold the takt of 60 s alone: the line needs about 1.6 min of relief a shift."
    )
    assert answer(plan_of(57, **tight, goal="utility")).verdict == "fails"
    assert answer(plan_of(60, goal="utility")).verdict == "holds"


@pytest.mark.parametrize(
    ("times", "today", "stations", "sentence"),
    [
        (
            (20, 20, 50),
            (1, 2, 3),
            (0, 0, 1),
            "2 workers hold the takt of 60 s, one fewer than today, with 2 tasks moved",
        ),
        (
            (20, 20, 10),
            (1, 2, 3),
            (0, 0, 0),
            "1 worker holds the takt of 60 s, two fewer than today, with 2 tasks moved",
        ),
        (
            (40, 26, 50),
            (1, 1, 2),
            (0, 1, 2),
            "3 workers hold the takt of 60 s, one more than today, with 2 tasks moved",
        ),
        (
            (40, 26, 10),
            (1, 1, 2),
            (0, 1, 1),
            "2 workers hold the takt of 60 s with 1 task moved: relief falls from 45 min to 0 min a shift",
        ),
        (
            (20, 20, 20),
            (1, 1, 2),
            (0, 1, 1),
            "2 workers hold the takt of 60 s with 1 task moved: relief stays at 0 min a shift",
        ),
        (
            (50, 30, 40),
            (1, 1, 2),
            (0, 1, 1),
            "2 workers cannot hold the takt of 60 s alone, but with 1 task moved relief falls from 150 min to 75 min "
            "a shift; the mean work is over the takt at station 2",
        ),
        (
            (40, 30, 50),
            (1, 2, 3),
            (0, 0, 1),
            "2 workers, one fewer than today, cannot hold the takt of 60 s alone, with 2 tasks moved: the mean work is "
            "over it at station 1, and the line needs about 75 min of relief a shift, all of it at station 1",
        ),
    ],
)
def test_with_todays_line_the_answer_leads_with_what_is_new(times, today, stations, sentence):
    line = plan_of(*times, variation=1e-6).line
    line = replace(line, tasks=tuple(replace(task, current=key) for task, key in zip(line.tasks, today, strict=True)))
    plan = score(line.with_station_count(max(stations) + 1).instance, stations, [0])
    assert answer(plan).sentence == f"{sentence}."
    if plan.holds:
        assert (
            "if task times never vary"
            in answer(score(replace(plan.line, variation=0).instance, stations, [0])).sentence
        )


def test_room_to_spare_is_the_slack_against_the_takt():
    plan = plan_of(66.4, 50, takt=Takt("typed", 67.5))
    assert {column.key: column.texts for column in station_columns(plan)}["room"] == ["1.1", "17.5"]
    assert {row.key: row.text for row in figure_rows(plan)}["room"] == "1.1 s"
    assert explain(plan) == "Station 1 is the weakest. No relief is needed, with 1.1 s to spare."
    copied = replace(plan_of(100).line, stations=(Station(1, copies=2),))
    assert score(copied.instance, [0], [0]).room.tolist() == [20]


def test_what_if_gives_the_one_verdict():
    plan = plan_of(59.9, 50)
    assert outcome(plan, Scenario()).holds
    shorter = outcome(plan, Scenario(takt_change=-0.005))
    assert shorter.relief.sum() < 0.01 * plan.line.work_per_unit and not shorter.holds


def test_a_job_that_just_fits_its_window_needs_relief_once_times_vary():
    stopping = Conveyor(station_length=1.0)
    assert "the least room, 0.03 s" in answer(plan_of(59.97, conveyor=stopping)).sentence
    assert answer(plan_of(59.97, conveyor=stopping, variation=0.1)).verdict == "fails"


def test_a_station_is_red_only_if_its_relief_is_worth_planning_for():
    figures = plan_figures(plan_of(50, 58, variation=0.1, conveyor=Conveyor(station_length=1.0)))
    assert figures.relief.all() and figures.needs_relief.tolist() == [False, True]


def test_every_result_says_how_far_workers_may_follow_a_unit():
    line = plan_of(50, variation=0.1).line
    assert basis(line).startswith(
        "The line moves on, and workers may follow a unit for 1.5 takts. Task times vary by 10%."
    )
    assert basis(with_stops(line)).startswith("The line stops at each station")
    assert caveats(score(line.with_station_count(2).instance, [0], [0])) == [
        "No tasks at station 2: fewer stations would do."
    ]


def test_labour_is_paid_for_whole_shifts_and_relief_at_its_factor():
    plan = plan_of(66, 50, costs=Costs(30, 2), calendar=ShiftCalendar(480, 30, 2, 5, 0.8))
    shifts, units = 2 * 5 * 52, 360
    yearly = shifts * (2 * 8 * 30 + units * 6 / 3600 * 60)
    assert (labour(plan).per_year, labour(plan).per_unit) == pytest.approx((yearly, yearly / shifts / units))
    in_minutes = score(convert_unit(plan.line, "min").instance, plan.assignment, plan.sequence)
    assert labour(in_minutes).per_unit == pytest.approx(labour(plan).per_unit)
    assert labour(plan_of(66, costs=Costs(30), unit=None)).per_unit is None and labour(plan_of(66)) is None


def costed(demand, **changes):
    """One worker at 30 an hour, who leaves 6 s of relief on each of the 450 units that the takt builds in a shift."""
    models = tuple("ABC"[: len(demand)])
    line = replace(plan_of(66, costs=Costs(30, 2)).line, models=models, demand=demand, **changes)
    line = replace(line, tasks=(Task("1", times=(66.0,) * len(models)),))
    return score(line.instance, [0], steadiest_sequence(line.instance.cycle.counts))


@pytest.mark.parametrize(
    ("demand", "changes", "units_a_week", "words"),
    [
        ((75, 37.5), {}, 112.5, "for the demand of 112.5 a week, which fills 5% of the paid shifts."),
        ((3, 2), {"period": "shift"}, 25, "for the demand of 5 a shift, which fills 1.11% of the paid shifts."),
        ((3000, 1500), {}, 2250, "for the 2,250 units that the takt builds of the demand of 4,500 a week."),
        ((300, 150), {"period": "day"}, 2250, "for the demand of 450 a day."),
        ((0.6, 0.4), {}, 2250, "for the 450 units a shift that the takt builds."),
        ((3, 2), {}, 2250, "for the 450 units a shift that the takt builds."),
        ((80, 40), {"mix": (Ordered("A", (), 80), Ordered("B", (), 40))}, 2250, "that the takt builds."),
    ],
)
def test_costs_are_for_the_units_that_are_built(demand, changes, units_a_week, words):
    plan = costed(demand, **changes)
    weekly = 5 * 8 * 30 + units_a_week * 6 / 3600 * 60
    assert (labour(plan).per_year, labour(plan).per_unit) == pytest.approx((52 * weekly, weekly / units_a_week))
    assert consequences(plan)[-1].endswith(words)


def test_a_unit_that_a_shift_only_begins_is_not_counted_as_built():
    line = plan_of(50, takt=Takt("typed", 148.5)).line
    assert 181.5 < line.units_per_shift < 182 and "builds 181 units." in basis(line)


def test_a_rebalance_pays_back_by_less_relief_or_by_a_worker_fewer():
    line = plan_of(40, 26, 10, costs=Costs(30, 1.5, 1000)).line
    today = replace(line, tasks=tuple(replace(t, current=key) for t, key in zip(line.tasks, (1, 1, 2), strict=True)))
    today = today.with_station_count(2)
    mended = score(today.instance, [0, 1, 1], [0])
    assert payback(mended).yearly_saving == pytest.approx(450 * 6 / 3600 * 260 * 45)
    assert (
        consequences(mended)[-1]
        == "The moves cost 1,000 and themselves save 8,775 a year, so they pay back in 1.4 months."
    )
    assert (
        consequences(score(today.instance, [0, 0, 0], [0]))[-1]
        == "The moves cost 1,000 and add 14,625 a year, so they never pay back."
    )
    spread = replace(line, tasks=tuple(replace(task, current=key) for key, task in enumerate(line.tasks, 1)))
    assert payback(score(close_station(spread, 2).instance, [0, 1, 1], [0])).yearly_saving == pytest.approx(
        8 * 260 * 30
    )


def test_with_another_headcount_today_is_the_line_with_todays_workers():
    line = plan_of(40, 26, 10, costs=Costs(30, 1.5, 1000)).line
    longer = replace(line, tasks=tuple(replace(t, current=key) for t, key in zip(line.tasks, (1, 1, 2), strict=True)))
    spread = score(longer.instance, [0, 1, 2], [0])
    gain, _, paid = consequences(spread)
    assert gain.startswith(
        "Against today's 2 workers at this takt: one worker more, and 45 min (100%) less relief a shift"
    )
    assert labour(spread).per_year - labour(as_staffed(longer)).per_year == pytest.approx(53_625)
    assert "add 53,625 a year" in paid
    assert answer(todays_plan(longer.instance)).sentence.startswith("3 workers")
    assert answer(todays_plan(longer.with_station_count(2).instance)).sentence.startswith("Today's 2 workers cannot")


def test_the_moves_get_no_credit_for_what_a_new_launch_order_saves():
    tasks = (
        Task("1", times=(80.0, 40.0), current=1),
        Task("2", times=(5.0, 5.0), current=2),
        Task("3", times=(5.0, 5.0), current=2),
    )
    line = replace(plan_of(1, 1, costs=Costs(30, 1.5, 1000)).line, models=("A", "B"), tasks=tasks, demand=(1, 1))
    batches = replace(line, current_sequence=tuple("AAAABBBB"))
    assert todays_plan(batches.instance).relief > 0 == payback(score(batches.instance, [1, 0, 0], [0, 1])).yearly_saving


def test_what_if():
    plan = figure_1_plan()

    def relief(of=plan, **changes):
        return float(outcome(of, Scenario(**changes)).relief.sum())

    assert relief() == relief(mix={"A": 50, "B": 16.7, "C": 33.3}) == pytest.approx(2.5)
    assert relief(mix={"A": 1}) == pytest.approx(20) and outcome(plan, Scenario(mix={"D": 1})) is None
    assert relief(takt_change=-0.1) > 2.5 > relief(takt_change=0.1) == 0
    assert relief(variation=0.2) > relief(variation=0.1) > 2.5 < relief(random_order=True)
    studied = replace(plan.line, variation=0.1, tasks=(replace(plan.line.tasks[0], deviation=4.0),))
    doubled = replace(studied, tasks=(replace(studied.tasks[0], deviation=8.0),))
    of, same = (score(line.instance, plan.assignment, plan.sequence) for line in (studied, doubled))
    assert relief(of, variation=0.2) == pytest.approx(same.relief)


def test_todays_batches_are_scored_as_they_run_and_compared_per_cycle():
    tasks = (Task("1", times=(80.0, 40.0), current=1),)
    line = Line("", ("A", "B"), tasks, (1, 1), unit="s", current_sequence=tuple("AAAABBBB")).with_station_count(1)
    today, mixed = todays_plan(line.instance), score(line.instance, [0], [0, 1])
    assert (today.sequence, today.relief, mixed.relief) == ((0,) * 4 + (1,) * 4, 50 / 8, 0)
    assert {row.key: row.value for row in figure_rows(today, 2)}["utility_work"] == 50 / 4
    assert gain_text(mixed, today) == "Against today: 12.5 s (100%) less utility work per cycle, with no task moved."
    assert todays_plan(replace(line, demand=(1001, 999)).instance).sequence == today.sequence


def test_a_shortfall_is_not_named_where_both_the_takt_and_the_shifts_are_assumed():
    assumed = read_line(INSTANCES / "e-bike.csv")
    given = replace(assumed, takt=Takt("typed", assumed.launch_interval))
    told = ["units demanded" in " ".join(caveats(random_plan(line, 1))) for line in (assumed, given)]
    assert told == [False, True]
