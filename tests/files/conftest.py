from dataclasses import replace

import pytest
import xlsxwriter

from mmal_desktop.common.errors import InputError
from mmal_desktop.files.choices import Choices
from mmal_desktop.files.reading import preview, read_file
from mmal_desktop.files.source import open_source


@pytest.fixture
def saved(tmp_path):
    """Saves text or bytes as a file, or {sheet: rows} as a workbook."""

    def save(content, name=None):
        path = tmp_path / (name or ("line.xlsx" if isinstance(content, dict) else "line.csv"))
        if not isinstance(content, dict):
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
            return path
        with xlsxwriter.Workbook(path, {"default_date_format": "hh:mm:ss"}) as book:
            for title, rows in content.items():
                sheet = book.add_worksheet(title)
                for row, cells in enumerate(rows):
                    sheet.write_row(row, 0, cells)
        return path

    return save


@pytest.fixture
def read(saved):
    return lambda content, **options: read_file(saved(content), **options)


@pytest.fixture
def answered(saved):
    """Reads a table with the first answer to each doubt. The warnings then start with the refusal that those settle."""

    def read(content, **answers):
        path, told = saved(content), ()
        while doubts := preview(open_source(path), Choices(answers=answers)).doubts:
            with pytest.raises(InputError) as refusal:
                read_file(path, answers=answers)
            told += refusal.value.messages[: len(doubts)]
            answers |= {doubt.key: doubt.chosen for doubt in doubts}
        reading = read_file(path, answers=answers)
        return replace(reading, warnings=told + reading.warnings)

    return read


@pytest.fixture(autouse=True)
def _no_code_page(monkeypatch):
    """On Windows, a file is taken to be in the computer's own."""
    monkeypatch.setattr("locale.getencoding", lambda: "UTF-8")
