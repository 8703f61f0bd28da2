"""What goes wrong on Windows alone. Its errors are imitated, so that these run on any system."""

import csv
import errno
import html.parser
import struct
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtGui import QImage

from mmal_desktop import cli
from mmal_desktop.common.errors import InputError
from mmal_desktop.files import atomic
from mmal_desktop.files.csv_writing import CsvStyle, Share, csv_bytes
from mmal_desktop.files.sheets import Number
from mmal_desktop.files.text_tables import split_block, split_table
from mmal_desktop.kernels import cache
from mmal_desktop.solver import compiling
from mmal_desktop.solver.compiling import warmup
from mmal_desktop.ui.dialogs import file_name
from mmal_desktop.ui.icon import ico_file
from mmal_desktop.ui.line.clipboard import cells_data

ROOT = Path(__file__).resolve().parents[1]


@pytest.mark.parametrize(("held_seconds", "content"), [(0.1, b"new"), (1.5, b"new"), (60, b"old")])
def test_saving_waits_for_a_virus_scanner_but_not_for_excel(tmp_path, monkeypatch, held_seconds, content):
    pauses, replace = [], Path.replace

    def held(source, target):
        if sum(pauses) < held_seconds:
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", held)
    monkeypatch.setattr(atomic.time, "sleep", pauses.append)
    (path := tmp_path / "line.mmal").write_bytes(b"old")
    try:
        atomic.write_atomically(path, b"new")
    except InputError as error:
        assert "close it there" in str(error)
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (content, [path])


def test_a_library_that_does_not_load_is_named_and_the_cache_stays(tmp_path, monkeypatch):
    (marker := tmp_path / "complete-balancing").touch()
    monkeypatch.setattr(warmup, "cache_folder", lambda: tmp_path)
    monkeypatch.setattr(warmup, "_loaded", set())
    monkeypatch.delattr(compiling, "first_calls", raising=False)
    monkeypatch.setitem(sys.modules, f"{compiling.__name__}.first_calls", None)
    with pytest.raises(InputError, match="does not load"):
        warmup.load()
    assert marker.exists()


@pytest.mark.parametrize(("name", "is_a_pipe"), [(None, True), ("a?b", False)])
def test_an_invalid_argument_is_a_closed_pipe_unless_it_names_a_file(monkeypatch, name, is_a_pipe):
    monkeypatch.setattr(sys, "platform", "win32")
    assert cli._is_closed_pipe(OSError(errno.EINVAL, "Invalid argument", name)) == is_a_pipe


@pytest.mark.parametrize(
    ("text", "name"), [("CON", "CON_"), ("nul.2", "nul_.2"), ("Com1 ", "Com1_"), ("Conveyor",) * 2, ("AUX line",) * 2]
)
def test_no_file_is_named_as_a_device(text, name):
    assert file_name(text) == name


@pytest.mark.parametrize("has_avx2", [True, False])
def test_shipped_kernels_are_for_processors_that_can_run_them(tmp_path, monkeypatch, has_avx2):
    features = dict.fromkeys(cache._SHIPPED_NEEDS, True) | {"avx2": has_avx2}
    monkeypatch.setattr("llvmlite.binding.get_host_cpu_features", lambda: features)
    monkeypatch.setattr(cache, "SHIPPED", tmp_path)
    monkeypatch.delenv("MMAL_CACHE_DIR", raising=False)
    assert (cache.cache_folder.__wrapped__().parent == tmp_path) == has_avx2


def test_csv_for_a_semicolon_locale_has_decimal_commas_in_numbers_alone():
    data = csv_bytes([["1.2", 1.5, Number("2.25"), Share("2.5%"), -3, "a;b", "=1", None]], CsvStyle(";", ","))
    (row,) = csv.reader(data.decode("utf-8-sig").splitlines(), delimiter=";")
    assert row == ['="1.2"', "1,5", "2,25", "2,5%", "-3", "a;b", "'=1", ""]


def as_excel_copies(rows):
    def cell(text):
        return '"' + text.replace('"', '""') + '"' if "\n" in text else text

    return "".join("\t".join(map(cell, row)) + "\r\n" for row in rows)


@given(st.lists(st.sampled_from(['"Big" bolt', "two\nlines", 'say "a"\nor b', "", "7", 'a 5" pipe']), min_size=3))
def test_a_pasted_line_break_stays_in_its_cell_beside_a_bare_quote(cells):
    rows = [['"Long" screw', "x", "y"], *(cells[at : at + 3] for at in range(len(cells) - 2)), ["a", "b", "c"]]
    assert split_block(as_excel_copies(rows)) == rows


def test_a_pasted_table_keeps_a_line_break_in_its_cell_too():
    rows = [["Task", "Name", "Time"], ["1", '"Big" bolt', "5"], ["2", "two\nlines", "6"]]
    assert [row[::2] for row in split_table("", as_excel_copies(rows)).rows] == [row[::2] for row in rows]


def test_copied_cells_declare_the_prefix_of_excels_attributes(qapp):
    names, parser = [], html.parser.HTMLParser()
    parser.handle_starttag = lambda _, attributes: names.extend(name for name, _ in attributes)
    parser.feed(cells_data([["7"]]).html())
    assert names.index("xmlns:x") < names.index("x:num")


def test_the_icon_has_a_picture_in_each_size_that_it_lists(qapp):
    data = ico_file()
    entries = [struct.unpack_from("<4B2H2I", data, 6 + 16 * at) for at in range(data[4])]
    pictures = [QImage.fromData(data[start : start + size]) for *_, size, start in entries]
    assert [picture.width() for picture in pictures] == [entry[0] or 256 for entry in entries] != []
    assert all(picture.pixelColor(picture.rect().center()).alpha() == 255 for picture in pictures)


@pytest.mark.skipif(sys.platform != "win32", reason="needs Windows' shell")
def test_the_shortcut_opens_no_console_and_has_the_icon(qapp, tmp_path, monkeypatch):
    from mmal_desktop.ui import desktop_entry

    monkeypatch.setenv("MMAL_STATE_DIR", str(tmp_path))
    shortcut = desktop_entry._add_entry(tmp_path).read_bytes().replace(b"\0", b"")
    assert all(part in shortcut for part in (b"pythonw.exe", b"-m mmal_desktop", b"mmal-desktop.ico"))
