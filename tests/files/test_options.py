from dataclasses import replace

import pytest

from mmal_desktop import InputError, read_line
from mmal_desktop.files.merging.merging import join, update
from mmal_desktop.files.reading import read_file
from mmal_desktop.files.task_table import write_task_table
from mmal_desktop.line import edits
from mmal_desktop.line.column_edits import set_column
from mmal_desktop.line.defaults import as_new
from mmal_desktop.line.faults import faults
from mmal_desktop.line.options.offer import Option
from mmal_desktop.project.project import Project
from tests.options import RATES, TABLE, car


def rows(text):
    return [row.split(",") for row in text.splitlines()]


def with_when(*cells, title="When"):
    return f"task,name,predecessors,time,{title}\n" + "".join(
        f"{n},Step {n},,{n}0,{cell}\n" for n, cell in enumerate(cells, 1)
    )


def test_a_table_with_conditions_reads_alike_with_its_options_beside_below_or_in_a_file(saved):
    for content in ({"Options": rows(RATES), "Tasks": rows(TABLE)}, f"{TABLE}\n{RATES}"):
        reading = read_file(saved(content))
        assert (reading.project.line, reading.warnings) == (car(), ())
    assert read_line(saved(TABLE), options=saved(RATES, "rates.csv")) == as_new(car())


def test_without_a_table_the_names_are_options_without_a_rate(read):
    reading = read(with_when("", "Tow bar", "not tow BAR", "all"))
    assert reading.project.line.all_options == (Option("Tow bar"),) and not reading.warnings


@pytest.mark.parametrize(
    "cells",
    [
        ("2024-03-01", "", "2024-03-04"),
        ("after the glue has dried", "", "before painting"),
        ("Night shift", "", "Monday"),
        ("Q3", "", "week 12"),
        ("yes", "", "no"),
        ("Pilot", "Series", "Pilot", "Series"),
    ],
)
def test_another_column_titled_when_is_kept_and_told_unless_the_user_says_otherwise(read, answered, cells):
    reading = answered(with_when(*cells))
    assert not reading.project.line.has_options and reading.project.line.tasks[0].entry("When") == cells[0]
    assert "'When'" in reading.warnings[0]
    assert read(with_when(*cells), columns="id,name,predecessors,time,when").project.line.tasks[0].when == cells[0]


def test_a_bad_cell_is_imported_with_its_place_and_cause(read):
    reading = read(f"{TABLE.replace('18,sunroof', '18,sunrof')}\n{RATES}")
    [warning], [fault] = reading.warnings, faults(reading.project.line)
    assert "F4" in warning and "Did you mean 'sunroof'?" in warning and (fault.field, fault.tasks) == ("when", (2,))


@pytest.mark.parametrize("cells", [("100%", "25 %", ""), ("1", "0.25", "-"), ("100", "25", "")])
def test_take_rates_are_shares_or_percentages(read, cells):
    line = read(with_when(*cells, title="Take rate (%)")).project.line
    assert [task.take_rate for task in line.tasks] == [1, 0.25, None]
    assert line.all_options == (Option("2", rate=0.25, task="2"),)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("option,take rate\nsunroof,lots\n", r"rates.csv: Cell B2 \(row 2\): the take rate 'lots'"),
        ("option,take rate\nsunroof,3%\nSunroof,4%\n", "A3.*also the name of the option in row 2"),
        ("option,take rate\nbasic,3%\n", "also the name of a model"),
        ("sunroof,3%\n", "No table of options was found"),
    ],
)
def test_a_bad_table_of_options_gets_place_and_cause(saved, text, cause):
    with pytest.raises(InputError, match=cause):
        read_line(saved(TABLE), options=saved(text, "rates.csv"))


def test_a_column_for_each_model_needs_no_common_rate(saved):
    rates = saved("Name;Take rate Basic;Take rate Deluxe\nsunroof;12,5;50\ntow bar;;40\n", "rates.csv")
    options = read_line(saved(TABLE), options=rates).options
    assert [[o.rate_for(model) for model in ("Basic", "Deluxe")] for o in options] == [[0.125, 0.5], [0, 0.4]]


def test_a_sheet_of_settings_named_options_is_not_used(read):
    reading = read({"Tasks": rows(with_when("", "", title="Note")), "Options": [["Option", "Value"], ["Colour", "on"]]})
    assert not reading.project.line.options and "Not used: the sheet 'Options'." in reading.warnings


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("is_awkward", [False, True])
def test_a_saved_task_table_reads_back(tmp_path, suffix, is_awkward):
    line = car()
    if is_awkward:
        line = set_column(edits.rename_models(line, ["Cost", "Group"]), None, "When", "field")
        line = replace(line, options=(*line.options, Option("=1+1", "Total"), Option("Option", "", 1)))
    write_task_table(path := tmp_path / f"line{suffix}", line)
    assert read_line(path) == as_new(line)


def test_an_update_keeps_what_the_file_does_not_say_and_follows_a_renamed_model():
    bare = replace(car(), options=(), tasks=tuple(task.without("when", "take_rate") for task in car().tasks))
    assert update(Project(car()), bare).project.line == car()
    renamed = replace(bare, models=("Base", "Deluxe"))
    [question] = update(Project(car()), renamed).questions
    assert (
        update(Project(car()), renamed, {question.key: "rename"}).project.line.tasks[4].when == "tow bar and not Base"
    )
    merge = update(Project(car()), replace(car(), options=(*car().options[:2], Option("tow bar", rate=0.9))))
    assert merge.project.line.options[2].rate == 0.9 and merge.changes == ("Option tow bar: take rate 40% → 90%.",)


def test_a_joined_model_brings_its_options():
    tasks = (replace(car().tasks[0], id="9", name="Fit winch", times=(5,), when="winch and A"),)
    other = replace(car(), models=("A",), demand=(1,), tasks=tasks, options=(Option("winch", rate=0.1),))
    line = join(Project(car()), other, "Rally").project.line
    assert line.tasks[-1].when == "winch and Rally" and not faults(line)
