"""Runs the manual: each page's Python blocks and the `mmal COMMAND` lines of its shell blocks, in order."""

import argparse
import itertools
import re
import shlex
import shutil
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import pytest

from mmal_desktop.bundled import INSTANCES
from mmal_desktop.cli import COMMANDS, main
from mmal_desktop.problem.settings import Settings

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", INSTANCES / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def steps(page):
    """Python source as text, and commands as lists of words."""
    for language, block in re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S):
        if language == "python":
            yield block
        elif language == "sh":
            for line in block.replace("\\\n", " ").splitlines():
                if line.startswith("mmal ") and line.split()[1] in COMMANDS:
                    yield shlex.split(line, comments=True)[1:]


def links(page):
    """Pairs of a path and an anchor, of which either may be empty."""
    return re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text(encoding="utf-8"))


def anchors(page):
    """As GitHub makes them of the headings."""
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def parser_of(command):
    parser = argparse.ArgumentParser(allow_abbrev=False, add_help=False)
    import_module(f"mmal_desktop.cli.{command}").add_arguments(parser)
    return parser


@pytest.fixture
def small_checkout(tmp_path, monkeypatch):
    """A folder with the examples, in which each search lasts one generation and the study has one problem."""
    table = shutil.copytree(INSTANCES, tmp_path / "instances") / "problems.csv"
    table.write_text("".join(table.read_text(encoding="utf-8").splitlines(keepends=True)[:2]), encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(Settings, "limited", lambda self, tasks: replace(self, time_limit=None, generations=1))


@pytest.mark.usefixtures("small_checkout", "qapp")
@pytest.mark.parametrize("page", [page for page in PAGES if any(steps(page))], ids=lambda page: page.name)
def test_the_pages_examples_run(page, capsys):
    names = {}
    for step in steps(page):
        if isinstance(step, str):
            exec(compile(step, page.name, "exec"), names)
            continue
        words, target = (step[:-2], step[-1]) if step[-2:-1] == [">"] else (step, None)
        if "--scheduler" in words:  # The address is the reader's own; a test of the study covers the rest.
            parser_of(words[0]).parse_args(words[1:])
            continue
        capsys.readouterr()
        code = main(words + ["--runs", "2", "--time-limit", "0.01"] * (words[0] == "study"))
        out, err = capsys.readouterr()
        assert code == 0, f"mmal {shlex.join(step)}\n{err}"
        if target:
            Path(target).write_text(out, encoding="utf-8")
        outputs = [name for flag, name in itertools.pairwise(words) if flag == "--output"]
        assert all(Path(name).exists() for name in outputs)


@pytest.mark.parametrize("command", COMMANDS)
def test_the_manual_names_every_option(command):
    manual = (ROOT / "docs/reference/command-line.md").read_text(encoding="utf-8")
    options = set(re.findall(r"--[a-z-]+", parser_of(command).format_usage()))
    assert options and not options - set(re.findall(r"--[a-z-]+", manual))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_every_link_within_the_project_leads_to_a_file_and_its_heading(page):
    for name, anchor in links(page):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"


def test_the_index_lists_every_page():
    index = ROOT / "docs/README.md"
    assert set(ROOT.glob("docs/**/*.md")) - {index} <= {index.parent / name for name, _ in links(index)}
