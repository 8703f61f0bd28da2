"""Readings, parts and factors give one time for each task. All tables are invented."""

import itertools
import math
import random
import statistics

import pytest

from mmal_desktop.common.errors import InputError
from mmal_desktop.files.reading import preview
from mmal_desktop.files.source import pasted_source

NAMES = ["Lay out deck", "Bolt on hinge", "Press in bush", "Clip on lamp", "Thread wire", "Stick tape"]
HAND = [24, 41, 33, 12, 28, 19]
WALK = [2, 3, 2, 1, 5, 4]
AUTO = ["", 25, "", "", 40, ""]
COUNT = [1, 2, 1, 4, 1, 3]
READINGS = [[round(time * random.Random(time * 7 + n).uniform(0.9, 1.1), 1) for time in HAND] for n in range(5)]
MEANS = [statistics.fmean(row) for row in zip(*READINGS, strict=True)]


def table(header, *columns, above="", below=""):
    rows = zip(range(1, 7), NAMES, *columns, strict=True)
    return f"{above}No;Task;{header}\n" + "".join(";".join(map(str, row)) + "\n" for row in rows) + below


def plus(*columns):
    return [sum(cell or 0 for cell in row) for row in zip(*columns, strict=True)]


def by(*columns):
    return [math.prod(row) for row in zip(*columns, strict=True)]


def all_of(cell):
    return [cell] * 6


def times(line):
    assert line.models == ("A",)
    return [task.times[0] for task in line.tasks]


@pytest.mark.parametrize(
    "title",
    ["{}", "Obs {}", "Obs. #{}", "T{}", "Cycle {} (s)", "Time {}", "Messung {}", "{}. Aufnahme", "Mesure {}", "Toma {}",
     "{}회", "{}回目", "第{}次", "Замер {}", "Pomiar {}"],
)  # fmt: skip
def test_readings_give_the_time_and_its_deviation(read, title):
    line = read(table(";".join(map(title.format, range(1, 6))), *READINGS)).project.line
    assert times(line) == pytest.approx(MEANS)
    deviations = [statistics.stdev(row) for row in zip(*READINGS, strict=True)]
    assert [task.deviation for task in line.tasks] == pytest.approx(deviations, rel=0.005)


def test_readings_under_a_heading_with_gaps_and_with_marks_for_models(read):
    gappy = [["-", *READINGS[0][1:]], *READINGS[1:]]
    text = table("Readings (s);;;;;Kick;Cruiser\n;;1;2;3;4;5;;", *gappy, ["x", "", "x", "x", "x", "x"], all_of("x"))
    line = read(text).project.line
    first = statistics.fmean(column[0] for column in READINGS[1:])
    assert (line.models, line.unit, line.tasks[1].times[0]) == (("Kick", "Cruiser"), "s", 0)
    assert [task.times[1] for task in line.tasks] == pytest.approx([first, *MEANS[1:]])


@pytest.mark.parametrize(
    ("titles", "rating", "allowance"),
    [
        ("Rating %;PF&D %", 110, 12),
        ("Performance rating;Allowances", "110%", "12%"),
        ("Leistungsgrad;Verteilzeit %", "1,1", 12),
        ("Rating factor;Allowance factor", 1.1, 1.12),
        ("Valoración;Suplementos", 110, 0.12),
        ("Perf. rating %;Allow.", 110, 12),
    ],
)
def test_a_rating_and_an_allowance_apply_to_readings_and_never_to_a_stated_time(read, titles, rating, allowance):
    factors, rated = (all_of(rating), all_of(allowance)), by(MEANS, all_of(1.1 * 1.12))
    line = read(table(f"1;2;3;4;5;{titles}", *READINGS, *factors)).project.line
    assert times(line) == pytest.approx(rated)
    assert line.tasks[0].deviation == pytest.approx(statistics.stdev(row[0] for row in READINGS) * 1.232, rel=0.005)
    assert times(read(table(f"Observed time;{titles}", MEANS, *factors)).project.line) == pytest.approx(rated)
    assert times(read(table(f"Time;{titles}", HAND, *factors)).project.line) == HAND
    stated = table(f"1;2;3;4;5;Average;{titles};Standard time", *READINGS, MEANS, *factors, HAND)
    assert times(read(stated).project.line) == HAND


@pytest.mark.parametrize(
    "where",
    [{"above": "Allowance: 15%\n\n"}, {"above": "Study;line 3;;Allowance;15\n\n"}, {"below": "\nAllowance %;15\n"}],
)
def test_an_allowance_for_the_whole_study(read, where):
    assert times(read(table("1;2;3;4;5", *READINGS, **where)).project.line) == pytest.approx(by(MEANS, all_of(1.15)))


@pytest.mark.parametrize(
    ("header", "columns", "expected", "machine"),
    [
        ("Manual;Auto;Walk", (HAND, AUTO, WALK), plus(HAND, WALK), AUTO),
        ("Handzeit [s];Maschinenzeit [s];Wegzeit [s]", (HAND, AUTO, WALK), plus(HAND, WALK), AUTO),
        ("手作業;自動送り;歩行", (HAND, AUTO, WALK), plus(HAND, WALK), AUTO),
        ("Temps manuel;Temps machine;Déplacement", (HAND, AUTO, WALK), plus(HAND, WALK), AUTO),
        ("Time (s);;\n;;Manual;Machine;Walking", (HAND, AUTO, WALK), plus(HAND, WALK), AUTO),
        ("Manual;Auto;Walk;Total", (HAND, AUTO, WALK, plus(HAND, AUTO, WALK)), plus(HAND, WALK), AUTO),
        ("Manual;Auto;Walk;Total time", (HAND, AUTO, WALK, plus(HAND, WALK)), plus(HAND, WALK), AUTO),
        ("Operator time;Machine time;Cycle time", (HAND, AUTO, plus(HAND, AUTO)), HAND, AUTO),
        ("Obs 1;Obs 2;Machine time", (HAND, HAND, AUTO), HAND, AUTO),
        ("Obs 4;Obs 2;Machine time", (HAND, HAND, AUTO), HAND, AUTO),
        ("Time;Auto", (HAND, AUTO), HAND, AUTO),
        ("Useful;Loss", (HAND, WALK), plus(HAND, WALK), None),
        ("Useful;Loss;Sum", (HAND, WALK, plus(HAND, WALK)), plus(HAND, WALK), None),
        ("VA time (s);NNVA time (s);NVA time (s)", (HAND, WALK, COUNT), plus(HAND, WALK, COUNT), None),
        ("Value added;Non-value added;Walk", (HAND, WALK, COUNT), plus(HAND, WALK, COUNT), None),
        ("Hauptzeit;Nebenzeit", (HAND, WALK), plus(HAND, WALK), None),
        ("Manual (min);Walk (s)", (HAND, by(WALK, all_of(60))), plus(HAND, WALK), None),
        ("Machine SAM;Manual SAM", (AUTO, [1, "", 2, 3, "", 4]), [1, 25, 2, 3, 40, 4], None),
        ("Time;Frequency", (HAND, ["1", "2x", "1/10", "50%", "", "1 in 4"]), by(HAND, [1, 2, 0.1, 0.5, 1, 0.25]), None),
        ("Zeit;Anzahl;Häufigkeit", (HAND, COUNT, WALK), by(HAND, COUNT, WALK), None),
        (
            "Tiempo;Frecuencia",
            (HAND, ["1 cada 2", "cada 4", "1 de cada 5", "1 von 2", "every 10", 1]),
            by(HAND, [0.5, 0.25, 0.2, 0.5, 0.1, 1]),
            None,
        ),
        ("Time;Part count", (HAND, COUNT), HAND, None),
        ("Time;Qty per unit", (HAND, COUNT), by(HAND, COUNT), None),
        ("Time;Qty/unit", (HAND, COUNT), by(HAND, COUNT), None),
        ("Time;Occurrence %", (HAND, [100, 50, 100, 10, 100, 100]), by(HAND, [1, 0.5, 1, 0.1, 1, 1]), None),
        ("Time;Count;Total time", (HAND, COUNT, by(HAND, COUNT)), by(HAND, COUNT), None),
        ("Time;Freq.;Time per unit", (HAND, COUNT, by(HAND, COUNT)), by(HAND, COUNT), None),
        (
            "Observed time;Frequency;Standard time",
            (HAND, COUNT, by(HAND, COUNT, all_of(2))),
            by(HAND, COUNT, all_of(2)),
            None,
        ),
        ("Time;Batch size", (by(HAND, COUNT), COUNT), HAND, None),
        ("Setup time;Labor time;Base quantity", (all_of(900), by(HAND, all_of(100)), all_of(100)), HAND, None),
        (
            "Vorgabezeit;Einheit;Basismenge",
            ([24, 41, 33, 720, 28, 19], ["MIN"] * 3 + ["S", "MIN", "MIN"], all_of(1)),
            HAND,
            None,
        ),
        ("Hand time;Walk time;Wait time;Machine time", (HAND, WALK, COUNT, AUTO), plus(HAND, WALK), AUTO),
        ("Grundzeit;Vorgabezeit", (HAND, plus(HAND, WALK)), plus(HAND, WALK), None),
        (
            "Obs A;Obs B;Total time;Average;Rating;Basic time",
            (HAND, HAND, plus(HAND, HAND), HAND, all_of(90), WALK),
            WALK,
            None,
        ),
        (
            "Rüstzeit;Einheit;Personalzeit;Einheit;Maschinenzeit;Einheit",
            (WALK, all_of("H"), HAND, all_of("S"), [t and t / 50 for t in AUTO], all_of("MIN")),
            HAND,
            ["", 30, "", "", 48, ""],
        ),
        ("Manual;Walk;Frequency", (HAND, WALK, COUNT), by(plus(HAND, WALK), COUNT), None),
    ],
)
def test_a_time_in_parts_or_with_a_factor(read, header, columns, expected, machine):
    line = read(table(header, *columns)).project.line
    assert times(line) == pytest.approx(expected)
    assert [task.machine_time or "" for task in line.tasks] == (machine or all_of(""))


@pytest.mark.parametrize(
    "header", ["Kick manual;Kick walk;Cruiser manual;Cruiser walk", "Kick;;Cruiser;\n;;VA;NVA;VA;NVA"]
)
def test_parts_for_each_model(read, header):
    line = read(table(header, HAND, WALK, plus(HAND, WALK), COUNT)).project.line
    assert line.models == ("Kick", "Cruiser")
    assert line.model_times.T.tolist() == [plus(HAND, WALK), plus(HAND, WALK, COUNT)]


@pytest.mark.parametrize(
    ("header", "columns", "roles", "expected"),
    [
        ("Time 2023;Time 2024", (HAND, plus(HAND, COUNT)), "time,field", [HAND]),
        ("Old;New", (HAND, plus(HAND, COUNT)), "time,field", [HAND]),
        ("Before;After", (HAND, plus(HAND, COUNT)), "time,field", [HAND]),
        ("Time;Walk", (HAND, WALK), "time,part", [plus(HAND, WALK)]),
        ("Time;Qty", (HAND, COUNT), "time,frequency", [by(HAND, COUNT)]),
        ("Time (s);Kick;Cruiser", (HAND, COUNT, WALK), "time,needs,needs", [by(HAND, COUNT), by(HAND, WALK)]),
        ("Setup time;Run time;Lot size", (WALK, HAND, all_of(50)), "field,time,field", [HAND]),
        ("Kasulik;Kadu;Kokku", (HAND, WALK, plus(HAND, WALK)), "field,field,time", [plus(HAND, WALK)]),
        ("Fit;Inspect", (HAND, WALK), "time,part", [plus(HAND, WALK)]),
        ("Mõõt 1;Mõõt 2;Mõõt 3;Mõõt 4;Mõõt 5", READINGS, ",".join(["reading"] * 5), [MEANS]),
        ("Mon;Tue;Wed;Thu;Fri", READINGS, ",".join(["reading"] * 5), [MEANS]),
        ("Time;Frequency per cab", (HAND, COUNT), "time,frequency", [by(HAND, COUNT)]),
        ("Time;Qty per cab", (HAND, COUNT), "time,frequency", [by(HAND, COUNT)]),
        ("Time;Frequency (1 in N)", (by(HAND, COUNT), COUNT), "time,batch", [HAND]),
        ("Time;Base qty (EA)", (by(HAND, COUNT), COUNT), "time,batch", [HAND]),
        ("Observed time;LG %", (HAND, all_of(110)), "time,rating", [by(HAND, all_of(1.1))]),
        ("Observed time;Vz %", (HAND, all_of(12)), "time,allowance", [by(HAND, all_of(1.12))]),
        ("Observed time (s);Allowance (s)", (HAND, WALK), "time,part", [plus(HAND, WALK)]),
        ("Obs 1;Obs 2;Actividad", (HAND, HAND, all_of(90)), "reading,reading,rating", [by(HAND, all_of(0.9))]),
        ("Z1;Z2;Rating", (HAND, HAND, all_of(90)), "reading,reading,rating", [by(HAND, all_of(0.9))]),
        ("Shift A;Shift B", READINGS[:2], "time,field", READINGS[:1]),
        ("Normal time;Allowance %", (HAND, all_of(50)), "time,allowance", [by(HAND, all_of(1.5))]),
        ("1;2;3", (HAND, [0, *HAND[1:]], HAND), "time,time,time", [HAND, [0, *HAND[1:]], HAND]),
    ],
)
def test_a_doubt_is_refused_with_the_option_that_settles_it(read, header, columns, roles, expected):
    with pytest.raises(InputError, match=f"--columns id,name,{roles}\\.") as refusal:
        read(table(header, *columns))
    assert len(refusal.value.messages) == 1
    line = read(table(header, *columns), columns=f"id,name,{roles}").project.line
    assert line.model_times.T.tolist() == [pytest.approx(own) for own in expected]


@pytest.mark.parametrize(
    ("above", "factor"),
    [
        ("Personal allowance:;5%\nFatigue allowance:;4%", 1.09),
        ("Personal allowance:;5%\nFatigue:;4%\nTotal allowance:;9%", 1.09),
        ("Operator rating:;110;Allowance %;1.5", 1.1 * 1.015),
    ],
)
def test_several_figures_for_the_whole_study(read, above, factor):
    line = read(table("1;2;3;4;5", *READINGS, above=f"{above}\n\n")).project.line
    assert times(line) == pytest.approx(by(MEANS, all_of(factor)))


def test_allowances_that_may_be_rivals_are_asked_about(read):
    text = table("1;2;3;4;5", *READINGS, above="Old allowance;15%\nAllowance;12%\n\n")
    with pytest.raises(InputError, match="Does the allowance '15%' in B1 apply"):
        read(text)
    line = read(text, answers={"stated old allowance": "no", "stated allowance": "yes"}).project.line
    assert times(line) == pytest.approx(by(MEANS, all_of(1.12)))


def test_a_german_study_in_hundredths_of_a_minute_with_a_missed_reading(read):
    header = "Einzelzeiten in HM;;;Leistungsgrad\n;;Z1;Z2;Z3;"
    line = read(table(header, HAND, ["x", *HAND[1:]], HAND, all_of(110))).project.line
    assert (times(line), line.unit) == (pytest.approx(by(HAND, all_of(1.1))), "cmin")
    line = read(table("Zeit (HM)", HAND)).project.line
    assert (times(line), line.unit) == (HAND, "cmin")


@pytest.mark.parametrize("title", ["Elemento de trabajo", "Descripción de la operación", "Nome da tarefa"])
def test_a_name_with_of_in_its_header_is_no_list_of_links(read, title):
    line = read(table("Tiempo", HAND).replace("Task", title)).project.line
    assert [task.name for task in line.tasks] == NAMES


def test_readings_of_a_running_watch_are_no_times(read):
    shown = list(itertools.accumulate(HAND * 3))
    with pytest.raises(InputError, match="running watch"):
        read(table("Obs 1;Obs 2;Obs 3", shown[:6], shown[6:12], shown[12:]))


def test_a_rate_is_no_time_and_a_time_for_a_hundred_has_no_known_unit(read):
    with pytest.raises(InputError, match="No column of task times"):
        read(table("Output (pcs/h)", HAND))
    line = read(table("Time per 100 pcs (min)", HAND)).project.line
    assert (times(line), line.unit) == (HAND, None)


def test_where_most_rows_fail_the_reading_is_blamed_once(read):
    text = "task,predecessors,time\n" + "".join(f"{n},Bench {n}x,5\n" for n in range(1, 1500))
    with pytest.raises(InputError) as refusal:
        read(text)
    [message] = refusal.value.messages
    assert "as predecessors fails in 1,499 of 1,499 rows" in message and "--columns id,predecessors,time" in message


TITLES = [
    "Time", "Std time", "Observed time", "Average", "Total", "Manual", "Walk", "Auto", "Machine time", "Cure time",
    "VA", "NVA", "Frequency", "Qty", "Batch size", "Rating %", "Allowance %", "Basic", "Deluxe", "Cost", "Foo",
    "Time 2024",
]  # fmt: skip


def stated_times(columns):
    """What the headers state: a column, or the sum of the parts, or the readings' mean, and the factors of each."""
    numbers = {title: [cell or 0 for cell in cells] for title, cells in columns.items()}
    parts = [numbers[title] for title in ("Manual", "Walk", "VA", "NVA") if title in numbers]
    readings = [own for title, own in numbers.items() if title.startswith("Obs ")]
    raw = [numbers[title] for title in ("Observed time", "Average") if title in numbers]
    raw += [by(plus(*readings), all_of(1 / len(readings)))] if readings else []
    rating, allowance = numbers.get("Rating %", all_of(100)), numbers.get("Allowance %", all_of(0))
    rated = [by(own, rating, plus(allowance, all_of(100)), all_of(1e-4)) for own in raw]
    factors = ("Frequency", "Qty", "Batch size", "Rating %", "Allowance %")
    whole = [own for title, own in numbers.items() if title not in factors and not title.startswith("Obs ")]
    count = by(numbers.get("Frequency", all_of(1)), [1 / size for size in numbers.get("Batch size", all_of(1))])
    return [by(own, count) for own in (*whole, *rated, *([plus(*parts)] if parts else []))]


def test_the_default_reading_gives_no_times_that_the_table_does_not_state():
    read = 0
    for seed in range(600):
        rng, columns = random.Random(seed), {}
        for title in rng.sample(TITLES, rng.randint(1, 4)) + [f"Obs {n + 1}" for n in range(rng.choice([0, 0, 0, 3]))]:
            low, high = {"Rating %": (80, 120), "Frequency": (1, 4), "Batch size": (1, 9)}.get(title, (5, 60))
            columns[title] = [rng.randint(low, high) for _ in NAMES]
        seen = preview(pasted_source(table(";".join(columns), *columns.values())))
        if seen.line and not seen.doubts:
            read += 1
            for found in seen.line.model_times.T.tolist():
                assert any(found == pytest.approx(own) for own in stated_times(columns)), columns
    assert 150 < read < 500


def test_what_a_task_must_follow_is_its_predecessors(read):
    line = read(table("Time;Must follow", HAND, ["", 1, 1, "2,3", "", ""])).project.line
    assert sorted(line.links) == [(0, 1), (0, 2), (1, 3), (2, 3)]


@pytest.mark.parametrize("names", ["Sedan,Wagon,Coupe", "DD12,DD18,HD18", "Slim,Standard,Large,Steam"])
def test_named_models_whose_times_differ_on_every_task_stay_plain(read, names):
    rng, models = random.Random(1), tuple(names.split(","))
    rows = [
        [task, *(round(time * rng.uniform(0.8, 1.25)) for _ in models)] for task, time in enumerate(range(9, 60, 3), 1)
    ]
    reading = read(f"task,{names}\n" + "".join(",".join(map(str, row)) + "\n" for row in rows))
    assert reading.project.line.models == models
