"""No command changes a file that it reads, except a project saved onto itself, which loses nothing."""

import argparse
import json
import shutil
from dataclasses import fields, replace
from importlib import import_module
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mmal_desktop import read_line, read_orders, solve
from mmal_desktop.cli import COMMANDS
from mmal_desktop.files.project.project_file import save_project
from mmal_desktop.files.reading import read_file
from mmal_desktop.problem.settings import Settings
from mmal_desktop.project.last_import import LastImport
from mmal_desktop.project.printing import Printing
from mmal_desktop.project.project import Pin, Project

TASKS = "task,time (s),when,current station\nfit,45,,1\nroof,45,sunroof,2\nwipe,10,,2\nstations,2\n"
TEXTS = {
    "line.csv": TASKS,
    "earlier.csv": "task,time\nfit,45\nwipe,10\nroof,45\n",
    "arcs.csv": "from,to\nfit,roof\n",
    "options.csv": "option,take rate\nsunroof,50%\n",
    "orders.csv": "order,sunroof,colour\nN1,1,red\nN2,1,blue\nN3,0,red\nN4,0,blue\n",
    "yesterday.csv": "order,sunroof,colour\nN0,1,red\n",
    "people.csv": "task,Worker A,Worker B\nfit,100%,100%\nroof,100%,100%\nwipe,100%,100%\n",
    "plan.json": json.dumps({"assignment": {"fit": 1, "roof": 2, "wipe": 2}, "sequence": ["A", "A + sunroof"]}),
    "plain.csv": "task,predecessors,A,B\n1,,5,6\n2,1,7,8\n",
    "problems.csv": "problem,file,stations,mps\nsmall,plain.csv,2,1 1\n",
    "day/vehicles.txt": "Date;SeqRank;Ident;Paint Color;HPRC1\n2003 38 3;1;b;1;0\n2003 38 3;2;c;2;1\n",
    "day/ratios.txt": "Ratio;Prio;Ident;\n1/2;1;HPRC1;\n",
    "day/paint_batch_limit.txt": "limitation;\n10;\n",
    "day/optimization_objectives.txt": "rank;objective name;\n1;paint_color_batches;\n",
}
LINE = "line.csv --arcs arcs.csv --options options.csv --earlier-balance earlier.csv --launch-interval 60"
WRITING = [
    f"solve {LINE} --orders orders.csv --people people.csv --generations 1",
    "solve line.mmal --orders day.mmal --options other.mmal --generations 1",
    f"sequence orders.csv --line {LINE} --plan plan.json --launched 4",
    f"sequence day.mmal --line {LINE} --people people.csv",
    "sequence day.mmal --line line.mmal",
    "sequence day.mmal --line other.mmal",
    "sequence orders.csv --line day.mmal --launched 4",
    "sequence day.mmal --options other.mmal",
    "sequence day --time-limit 0.05",
    "sequence day/ratios.txt --time-limit 0.05",
    f"sweep {LINE} --orders orders.csv --people people.csv --generations 1",
    "sequence orders.csv --after yesterday.csv --launched 4",
]
SAVED_ONTO_ITSELF = {WRITING[1]: "line.mmal", WRITING[4]: "line.mmal", WRITING[7]: "day.mmal"}
"""`line.mmal` has no orders to lose, and `other.mmal` has."""
STUDY = "study problems.csv --runs 1 --algorithms mnsea --time-limit 0.01"


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    folder = tmp_path_factory.mktemp("originals")
    (folder / "day").mkdir()
    for name, text in TEXTS.items():
        (folder / name).write_text(text, "utf-8")
    line = read_line(folder / "line.csv", arcs=folder / "arcs.csv", options=folder / "options.csv", launch_interval=60)
    front, earlier = (solve(own, generations=1) for own in (line, replace(line, takt=replace(line.takt, typed=50))))
    project = Project(
        line,
        positions={"fit": (10, 20)},
        settings=Settings(seed=7, generations=1, threads=1, max_moves=1),
        pins=(Pin("Last month", earlier[0]),),
        edited_plan=front[-1],
        chosen_plan=front.recommended(),
        printing=Printing("letter", "C"),
        orders=replace(read_orders(folder / "orders.csv", line), longest_batch=3, launched=4, rearranged=(1, 0, 2, 3)),
        last_import=LastImport(encoding="cp1250"),
    )
    for name in "day.mmal", "other.mmal":
        save_project(folder / name, project, front)
    save_project(folder / "line.mmal", replace(project, orders=None), front)
    return folder


@pytest.fixture
def fresh(originals, tmp_path_factory, monkeypatch):
    """Goes to a new copy of the files."""

    def go():
        monkeypatch.chdir(shutil.copytree(originals, tmp_path_factory.mktemp("copy"), dirs_exist_ok=True))

    go()
    return go


def read_by(command):
    named = [word for word in command.split() if word in TEXTS or word.endswith(".mmal")]
    return [name for name in TEXTS if name.startswith("day/")] if "--time-limit" in command else named


def link(path, name, make):
    try:
        make(Path(name), path.absolute())
    except OSError:
        pytest.skip("this account may not make links")
    return Path(name)


SPELLINGS = {
    "as it is": lambda path, _: path,
    "in full": lambda path, _: path.absolute(),
    "by a detour": lambda path, _: "day" / Path("..") / path,
    "through a linked folder": lambda path, _: link(Path(), "here", Path.symlink_to) / path,
    "a symbolic link": lambda path, suffix: link(path, f"result{suffix}", Path.symlink_to),
    "a hard link": lambda path, suffix: link(path, f"result{suffix}", Path.hardlink_to),
}


@pytest.mark.parametrize(("command", "target"), [(own, name) for own in WRITING for name in read_by(own)])
@settings(max_examples=6)
@given(spelling=st.sampled_from(list(SPELLINGS)), suffix=st.sampled_from([".csv", ".xlsx", ".mmal", ".MMAL"]))
def test_no_command_changes_a_file_that_it_reads(mmal, fresh, originals, command, target, spelling, suffix):
    fresh()
    output = SPELLINGS[spelling](Path(target), suffix)
    done = mmal(*command.split(), "--output", "new.csv", "--output", output)
    is_saved = SAVED_ONTO_ITSELF.get(command) == target and output.suffix.lower() == ".mmal"
    for name in set(read_by(command)) - ({target} if is_saved else set()):
        assert Path(name).read_bytes() == (originals / name).read_bytes()
    if is_saved:
        assert done.code == 0, done.err
    else:
        unwritten = (".txt", ".json", ".mmal") if command.startswith("sweep") else (".txt", ".json")
        cause = "must end in" if output.suffix.lower() in unwritten else "would replace a file that is read"
        assert done.code == 2 and cause in done.err and not Path("new.csv").exists()


@pytest.mark.usefixtures("fresh")
@pytest.mark.parametrize("command", WRITING)
def test_any_other_file_is_written(mmal, command):
    Path("new.csv").write_text("an earlier result", "utf-8")
    saves = [] if command.startswith("sweep") else ["--output", "new.mmal"]
    done = mmal(*command.split(), "--output", "new.csv", *saves)
    assert done.code == 0, done.err
    assert (not saves or read_file("new.mmal").is_project) and b"earlier" not in Path("new.csv").read_bytes()


@pytest.mark.parametrize("name", COMMANDS)
def test_every_option_that_names_a_file_is_protected_and_tried_here(name):
    parser = argparse.ArgumentParser()
    import_module(f"mmal_desktop.cli.{name}").add_arguments(parser)
    files = [
        own for own in parser._actions if own.type is Path or "FILE" in str(own.metavar) or "FOLDER" in str(own.metavar)
    ]
    assert files and all(own.type is Path for own in files)
    options = {word for own in files for word in own.option_strings}
    tried = {word for command in (*WRITING, STUDY) if command.startswith(name) for word in command.split()}
    assert "--output" not in options or options - tried == {"--output"}


@pytest.mark.usefixtures("fresh")
@pytest.mark.parametrize("result", ["table2.csv", "rank-tests.csv"])
@pytest.mark.parametrize("read", ["problems.csv", "plain.csv"])
def test_a_study_keeps_its_problems_and_their_lines(mmal, read, result):
    Path(read).rename(result)
    problems = Path(result if read == "problems.csv" else "problems.csv")
    problems.write_text(TEXTS["problems.csv"].replace(read, result), "utf-8")
    before = Path(result).read_bytes()
    done = mmal(*STUDY.replace(read, result).split(), "--output", ".")
    assert done.code == 2 and "would replace a file that is read" in done.err
    assert Path(result).read_bytes() == before


@pytest.mark.usefixtures("fresh")
@pytest.mark.parametrize(
    ("command", "changed"),
    [
        ("solve day.mmal", ()),
        ("solve day.mmal --algorithm mnsea --generations 1", ()),
        ("solve day.mmal --orders day.mmal", ("line",)),
        ("solve day.mmal --seed 8 --revision D", ("settings", "printing")),
        ("sequence day.mmal", ()),
        ("sequence day.mmal --line ./day.mmal", ()),
        ("sequence day.mmal --longest-batch 2", ("orders",)),
    ],
)
def test_a_project_saved_onto_itself_changes_only_what_was_asked(mmal, command, changed):
    before = read_file("day.mmal")
    done = mmal(*command.split(), "--output", "day.mmal")
    assert done.code == 0, done.err
    after = read_file("day.mmal")
    assert after.front and not after.warnings
    if command.startswith("sequence"):
        assert list(after.front) == list(before.front)
    assert after.project.chosen_plan == after.front.recommended()
    for name in {field.name for field in fields(Project)} - {"chosen_plan"}:
        assert getattr(before.project, name), f"the project in this test has no {name} to lose"
        assert (getattr(after.project, name) != getattr(before.project, name)) == (name in changed), name


@pytest.mark.usefixtures("fresh")
def test_a_plan_adjusted_by_hand_outlives_another_balance_for_the_orders(mmal):
    edited = read_file("day.mmal").project.edited_plan
    assert mmal("sequence", "day.mmal", "--plan", "plan.json", "--output", "day.mmal").code == 0
    assert read_file("day.mmal").project.edited_plan == edited


@pytest.mark.usefixtures("fresh")
def test_a_project_that_did_not_open_whole_is_not_saved_over(mmal):
    record = json.loads(Path("day.mmal").read_bytes())
    record["pins"][0]["plan"]["assignment"].pop()
    Path("day.mmal").write_text(damaged := json.dumps(record), "utf-8")
    done = mmal("solve", "day.mmal", "--output", "day.mmal")
    assert done.code == 2 and "opened without the pinned plan" in done.err
    assert Path("day.mmal").read_text("utf-8") == damaged
