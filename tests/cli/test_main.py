import pytest

from mmal_desktop.bundled import INSTANCES
from mmal_desktop.cli import COMMANDS


@pytest.mark.parametrize("file", [None, INSTANCES / "e-bike.csv"])
def test_no_command_opens_the_window(mmal, monkeypatch, file):
    opened = []
    monkeypatch.setattr("mmal_desktop.ui.app.run", lambda path: opened.append(path) or 7)
    assert mmal(*[file] * bool(file)).code == 7
    assert opened == [file]


def test_a_mistyped_command_is_not_taken_for_a_file(mmal):
    done = mmal("slove", "line.csv")
    assert done.code == 2 and "Did you mean `mmal solve`?" in done.err


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_is_listed_and_has_help(mmal, command):
    assert f"\n  {command} " in mmal("--help").out
    assert mmal(command, "--help").out.startswith(f"usage: mmal {command}")


@pytest.mark.parametrize(("name", "sizes"), [("desk-fan", (19, 3)), ("e-bike", (61, 4)), ("washing-machine", (111, 5))])
def test_the_examples_have_the_papers_sizes_and_read_without_a_warning(mmal, name, sizes):
    line = mmal("check", INSTANCES / f"{name}.csv", "--json").json
    assert (len(line["tasks"]), len(line["models"])) == sizes
    assert line["warnings"] == [] and line["demand"] and line["unit"] == "s"
