import csv
import datetime
import json

import openpyxl
import pytest

import mmal_desktop
from mmal_desktop.bundled import INSTANCES
from mmal_desktop.files.project.project_file import save_project
from mmal_desktop.files.reading import read_file
from mmal_desktop.line.station_edits import lock
from mmal_desktop.project.project import Project

CAMPER = INSTANCES / "camper-van-orders.csv", "--line", INSTANCES / "camper-van.mmal"
QUICK = "--time-limit", 0.3, "--threads", 2
PACE = "--launch-interval", 60, "--station-length", 90


@pytest.fixture
def line(tmp_path):
    """One station. A unit takes 45 s, or 90 s with a sunroof."""
    text = "task,predecessors,time (s),when,current station\nfit,,45,,1\nroof,fit,45,sunroof,1\nstations,,1\n"
    (path := tmp_path / "line.csv").write_text(text, "utf-8")
    return path


@pytest.fixture
def orders(tmp_path):
    rows = (f"N{at},{int(at <= 4)},{'red' if at % 2 else 'blue'},Dealer {at}\n" for at in range(1, 13))
    (path := tmp_path / "orders.csv").write_text("order,sunroof,colour,dealer\n" + "".join(rows), "utf-8")
    return path


def test_the_json_has_the_sequence_and_its_figures(mmal, orders, line):
    told = mmal(
        "sequence", orders, "--line", line, *PACE, "--rule", "Sunroof=1/3", "--longest-batch", 3, *QUICK, "--json"
    ).json
    assert list(told) == ["sequence", "violations", "colour_changes", "overflow", "seconds", "relief_workers"]
    assert sorted(told["sequence"]) == sorted(f"N{at}" for at in range(1, 13))
    assert (told["violations"], told["colour_changes"], told["overflow"]) == ({"sunroof": 0}, 3, 0)


def test_without_a_line_there_is_no_overflow_to_give(mmal, orders):
    told = mmal("sequence", orders, *QUICK, "--json").json
    assert (told["violations"], told["colour_changes"], told["overflow"]) == ({}, 1, None)


def test_a_rule_that_cannot_be_kept_is_told_with_its_least_cost(mmal, orders):
    done = mmal("sequence", orders, "--rule", "sunroof=1/4", *QUICK, "--json")
    assert "sunroof 1/4 cannot be kept: 4 of the 12 orders have it, and there is room for 3" in done.err
    assert "at least 1 violation." in done.err
    assert done.json["violations"] == {"sunroof": 1}


def test_the_files_have_clock_times_and_where_relief_is_needed(mmal, orders, line, tmp_path):
    book, table = tmp_path / "day.xlsx", tmp_path / "day.csv"
    outputs = "--output", book, "--output", table
    done = mmal("sequence", orders, "--line", line, *PACE, "--variation", 0, "--launched", 2, *QUICK, *outputs)
    assert "30 s of relief work on 1 order" in done.out
    head, first, second, *rest = csv.reader(table.read_text("utf-8-sig").splitlines())
    assert head[:5] == ["Launch no.", "Launch day", "Launch shift", "Launch time", "order"]
    assert first == ["1", "1", "1", "06:00:00", "N1", "1", "red", "Dealer 1", "x", "", ""]
    assert second == ["2", "1", "1", "06:01:00", "N2", "1", "blue", "Dealer 2", "x", "30", "Station 1: 30 s"]
    sheets = openpyxl.load_workbook(book)
    assert [row[4] for row in sheets["Orders in sequence"].values][-10:] == [row[4] for row in rest]
    # The unit enters at 06:01, and the last 30 s of its 90 in the station need the relief worker.
    call = list(sheets["Relief"].values)[-1]
    assert call[2:] == (
        datetime.time(6, 2),
        "Station 1",
        "N2",
        2,
        1,
        30,
        "sunroof: 90 s of work; starts 30 s behind, after N1",
    )


def test_the_next_day_follows_an_export_with_its_date_its_holds_and_the_plants_columns(mmal, orders, line, tmp_path):
    words, monday, project = ("--line", line, *PACE, *QUICK), tmp_path / "monday.xlsx", tmp_path / "day.mmal"
    mmal("sequence", orders, *words, "--date", "2027-02-01", "--hold", "sunroof=06:05", "--output", monday)
    again = mmal_desktop.read_orders(monday)
    assert (str(again.date), again.headers[:4]) == ("2027-02-01", ("order", "sunroof", "colour", "dealer"))
    assert [first for first, order in zip(again.earliest, again.orders, strict=True) if order.options] == [6] * 4
    (tuesday := tmp_path / "tuesday.csv").write_text("order,sunroof,colour\nT1,1,red\nT2,0,red\n", "utf-8")
    more = "--after", monday, "--area", "Roof=1", "--export-columns", "launch time,Order", "--output", project
    assert mmal("sequence", tuesday, *words, *more, "--json").json["relief_workers"][0]["area"] == "Roof"
    assert read_file(project).project.orders.before[-1].id == again.orders[-1].id
    mmal("sequence", orders, "--line", project, "--launched", "06:12", "--output", table := tmp_path / "out.csv")
    assert table.read_text("utf-8-sig").splitlines()[:2] == ["Launch time,order", "06:00:00,N1"]


def test_an_export_is_resequenced_around_a_held_order(mmal, orders, line, tmp_path):
    steering = "--line", line, *PACE, *QUICK, "--json"
    before = mmal("sequence", orders, *steering, "--output", tmp_path / "day.xlsx").json["sequence"]
    after = mmal(
        "sequence", tmp_path / "day.xlsx", *steering, "--launched", 3, "--hold", f"{before[3]}=9", "--max-moves", 2
    ).json
    assert after["sequence"][:3] == before[:3]
    assert after["sequence"].index(before[3]) >= 8
    assert after["displaced"] <= 2


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_an_export_keeps_holds_and_launches_for_the_next_change(mmal, orders, tmp_path, suffix):
    path = tmp_path / f"day.{suffix}"
    mmal("sequence", orders, "--launched", 2, "--hold", "N3=9", "--fix", "N4=5", *QUICK, "--output", path)
    again = mmal("sequence", path, "--rush", "N3", *QUICK, "--json").json["sequence"]
    assert (again[:2], again[4], again[8]) == (["N1", "N2"], "N4", "N3")


def test_holding_and_rushing_keep_an_orders_other_limit(tmp_path):
    (path := tmp_path / "o.csv").write_text("order,earliest,latest\na,,3\nb,,\nc,,\nd,,\ne,4,\nf,,\n", "utf-8")
    found = mmal_desktop.sequence(path, hold=["a"], rush=["e"], time_limit=0.1)
    assert found.sequence[2:4] == ["a", "e"]
    for wrong in ({"hold": {"a": 4}}, {"rush": {"e": 1}}, {"fix": {"e": 1}}, {"fix": {"c": 3}, "hold": ["c"]}):
        with pytest.raises(mmal_desktop.InputError, match=r"Order . \(row"):
            mmal_desktop.sequence(path, **wrong)


def test_a_rule_for_the_lines_option_holds_on_a_day_without_it(mmal, line, tmp_path):
    (path := tmp_path / "o.csv").write_text("order,colour\n1,red\n2,blue\n", "utf-8")
    done = mmal("sequence", path, "--line", line, *PACE, "--rule", "Sunroof=1/3", *QUICK, "--json")
    assert done.json["violations"] == {"sunroof": 0}
    assert "No order has 'sunroof'" in done.err


def test_relief_is_never_given_at_a_takt_that_nobody_gave(mmal, orders, line, tmp_path):
    (plan := tmp_path / "plan.json").write_text(json.dumps({"assignment": {"fit": 1, "roof": 1}}), "utf-8")
    mmal("solve", line, "--orders", orders, "--generations", 1, "--output", project := tmp_path / "line.mmal")
    for balance in ([line], [line, "--plan", plan], [project]):
        done = mmal("sequence", orders, "--line", *balance, *QUICK, "--json")
        assert (done.code, done.out) == (2, "") and "--launch-interval" in done.err and "--efficiency" in done.err
    with pytest.raises(mmal_desktop.InputError, match="launch_interval"):
        mmal_desktop.sequence(orders, mmal_desktop.read_line(line))

    # The mean work is 60 s. The four sunroofs come first, and all but the first overflow by 30 s.
    assert (
        mmal("sequence", orders, "--line", line, "--efficiency", "100%", "--launched", 12, "--json").json["overflow"]
        == 90
    )
    assert mmal_desktop.sequence(orders, mmal_desktop.read_line(line, efficiency=2 / 3), launched=12).overflow == 0


def test_a_saved_plan_runs_at_the_takt_that_it_was_made_for_unless_one_is_given(mmal, orders, line, tmp_path):
    mmal("solve", line, "--orders", orders, "--generations", 1, "--output", project := tmp_path / "line.mmal")
    words = "sequence", orders, "--line", project, "--pick", "even", "--launched", 12
    assert "No takt was given, so it is set to 63.16 s, for 95% efficiency" in mmal(*words).err
    assert [mmal(*words, "--launch-interval", takt, "--json").json["overflow"] for takt in (60, 90)] == [90, 0]


def test_an_option_with_a_rule_but_no_task_is_told(mmal, line, tmp_path):
    (path := tmp_path / "o.csv").write_text("order,options\n1,sunroof\n2,glass roof\n", "utf-8")
    done = mmal("sequence", path, "--line", line, *PACE, "--rule", "glass roof=1/3", *QUICK)
    assert (done.code, "no option 'glass roof', so no time is counted for it" in done.err) == (0, True)


def test_a_saved_project_brings_its_line_and_its_rules(mmal, orders, line, tmp_path):
    project = tmp_path / "day.mmal"
    mmal(
        "sequence",
        orders,
        "--line",
        line,
        *PACE,
        "--rule",
        "sunroof=1/3",
        "--fix",
        "N12=1",
        *QUICK,
        "--output",
        project,
    )
    told = mmal("sequence", project, *QUICK, "--propose-rules", "--json").json
    assert (told["sequence"][0], told["violations"], told["overflow"]) == ("N12", {"sunroof": 0}, 0)
    assert told["proposed_rules"] == {"sunroof": "1/3"}


def test_a_chosen_plan_takes_the_place_of_todays_stations(mmal, orders, line, tmp_path):
    (plan := tmp_path / "plan.json").write_text(json.dumps({"assignment": {"fit": 1, "roof": 2}}), "utf-8")
    words = "sequence", orders, "--line", line, *PACE, "--stations", 2, "--launched", 12, "--json"
    assert (mmal(*words).json["overflow"], mmal(*words, "--plan", plan).json["overflow"]) == (90, 0)
    mmal(*words, "--plan", plan, "--output", project := tmp_path / "day.mmal")
    assert mmal("sequence", project, "--json").json["overflow"] == 0


def test_a_balance_is_searched_against_the_orders(mmal, orders, line, tmp_path):
    project = tmp_path / "line.mmal"
    found = mmal(
        "solve", line, "--orders", orders, *PACE, "--stations", 2, "--generations", 2, "--json", "--output", project
    )
    assert sorted(found.json["mps"].values()) == [1, 2]
    assert (
        mmal("sequence", orders, "--line", project, "--pick", "utility", "--launched", 12, "--json").json["overflow"]
        == 0
    )


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("V2,Tourer,awnign", "Order V2 (row 3): the line has no option 'awnign'. Did you mean 'awning'?"),
        ("V2,Turbo,", "Order V2 (row 3): the line has no model 'Turbo'."),
        ("V2,,", "Order V2 (row 3): it has no model."),
        ("V2,Tourer,pop-top + high roof", "Order V2 (row 3): it has both 'pop-top' and 'high roof'"),
    ],
)
def test_an_order_that_the_line_cannot_build_is_told_by_its_row(mmal, tmp_path, row, message):
    (path := tmp_path / "orders.csv").write_text(f"order,model,options\nV1,Family,oven\n{row}\n", "utf-8")
    done = mmal("sequence", path, *CAMPER[1:], *QUICK)
    assert (done.code, done.out) == (2, "")
    assert message in done.err
    assert (mmal("sequence", path, *CAMPER[1:], *QUICK, "--ignore-unknown-options").code == 0) == ("awnign" in row)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--rule", "sunrof=1/3"], "Did you mean 'sunroof'?"),
        (["--rule", "sunroof=3/1"], "Did you mean 1/3?"),
        (["--rule", "sunroof"], "is not of the form sunroof=1/3"),
        (["--rank", "speed"], "There is no goal 'speed'"),
        (["--longest-batch", 0], "from 1 up"),
        (["--fix", "N1=13"], "Order N1 (row 2): it cannot be at place 13"),
        (["--launched", 2, "--hold", "N2"], "Order N2 (row 3) is launched"),
        (["--launched", 13], "13 orders cannot be launched"),
        (["--rush", "N77"], "There is no order 'N77'"),
        (["--stations", 3], "needs --line FILE"),
        (["--output", "day.png"], "must end in one of .xlsx, .csv, .pdf, .mmal"),
        (["--output", "day.pdf"], "so it needs --line FILE"),
        (["--hold", "sunroof"], "Until when is 'sunroof' held back?"),
        (["--hold", "sunrof=5"], "Did you mean 'sunroof'?"),
        (["--hold", "sunroof=10"], "the other orders fill only 8 places"),
        (["--hold", "sunroof=10:30"], "A clock time needs a line"),
        (["--hold", "sunroof=soon"], "neither a place such as 120 nor a time"),
        (["--hold", "sunroof=5", "--fix", "N2=2"], "N2 must come before place 5"),
        (["--date", "03/04/2027"], "is not a date such as 2027-02-15"),
        (["--export-columns", "order,deeler"], "Did you mean 'dealer'?"),
    ],
)
def test_a_bad_option_is_told(mmal, orders, words, message):
    done = mmal("sequence", orders, *words)
    assert done.code == 2
    assert message in done.err


def test_the_example_needs_less_relief_than_as_given(mmal):
    given, found = (mmal("sequence", *CAMPER, *words, "--json").json for words in (("--launched", 400), QUICK))
    assert found["overflow"] < given["overflow"] / 2


def test_the_api_goes_on_from_its_own_result(orders, line):
    read = mmal_desktop.read_line(line, launch_interval=60, station_length=90)
    first = mmal_desktop.sequence(orders, read, rules={"sunroof": "1/3"}, time_limit=0.3)
    assert (first.overflow, first.violations, first.colour_changes) == (0, {"sunroof": 0}, 1)
    second = mmal_desktop.sequence(first, launched=1, rush=[first.sequence[-1]], time_limit=0.3)
    assert second.sequence[:2] == [first.sequence[0], first.sequence[-1]]
    assert second.overflow is not None
    for wrong in ({"rules": ["sunroof"]}, {"hold": "N1"}, {"rank": "rules"}, {"longest_batch": "many"}, {"line": 3}):
        with pytest.raises(mmal_desktop.InputError):
            mmal_desktop.sequence(mmal_desktop.read_orders(orders), **wrong)


def test_a_renault_day_is_scored_as_the_challenge_scores_it(mmal, shared):
    told = mmal("sequence", shared / "data" / "renault" / "022_3_4_RAF_EP_ENP", *QUICK, "--json").json
    assert (len(told["sequence"]), told["colour_changes"], len(told["violations"])) == (485, 11, 9)


def saved_balance(mmal, orders, project, tmp_path, *more):
    done = mmal("sequence", orders, "--line", project, *more, *QUICK, "--output", tmp_path / "day.mmal")
    assert done.code == 0, done.err
    return read_file(tmp_path / "day.mmal").project.chosen_plan


@pytest.fixture
def fans(mmal, tmp_path):
    """A project in which the most even plan was picked, and orders for it."""
    table, project, orders = INSTANCES / "desk-fan.csv", tmp_path / "fan.mmal", tmp_path / "fans.csv"
    assert mmal("solve", table, "--generations", 3, "--pick", "even", "--output", project).code == 0
    models = read_file(project).project.line.models
    orders.write_text("order,model\n" + "".join(f"N{at},{models[at % 3]}\n" for at in range(9)), "utf-8")
    return orders, project


def test_orders_run_on_the_plan_that_solve_picked(mmal, fans, tmp_path):
    front = read_file(fans[1]).front
    assert front.pick("even").assignment != front.recommended().assignment
    assert saved_balance(mmal, *fans, tmp_path) == front.pick("even")
    assert saved_balance(mmal, *fans, tmp_path, "--pick", "recommended") == front.recommended()


def test_a_pick_keeps_a_lock_that_came_after_the_search(mmal, fans, tmp_path):
    reading = read_file(fans[1])
    line, wanted = reading.project.line, reading.front.recommended()
    save_project(fans[1], Project(lock(line, wanted, list(line.task_index))), reading.front)
    assert saved_balance(mmal, *fans, tmp_path, "--pick", "even").assignment == wanted.assignment
