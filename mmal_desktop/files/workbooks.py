"""Reads xlsx, xlsb, xls and ods workbooks into sheets."""

import io
import itertools
import json
import subprocess
import sys
import zipfile
from typing import Any

from mmal_desktop.files import workbook_process
from mmal_desktop.files.cells import time_text
from mmal_desktop.files.sheets import Clock, Date, Number, Sheet, tidy
from mmal_desktop.model import limits
from mmal_desktop.model.errors import InputError

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SECONDS_TO_READ = 30
_MAX_RESTARTS = 3
_MAX_MERGED_CELLS = 100_000
_DAMAGED = "The file is not a workbook, or it is damaged. Open it in your spreadsheet program and save it as xlsx."


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND))


def read_workbook(data: bytes) -> tuple[list[Sheet], list[str]]:
    """The sheets, and a warning for each that could not be read."""
    if data.startswith(_ZIP):
        _check_unpacked_size(data)
    elif "EncryptedPackage".encode("utf-16-le") in data:
        raise InputError("The workbook has a password. Save a copy without one, and import that.")
    listed: list[tuple[str, bool]] = []
    contents: list[Any] = []
    for _ in range(_MAX_RESTARTS):
        if not (answer := _ask_process(data, len(contents))):
            raise InputError(_DAMAGED)
        listed = answer[0]
        contents += answer[1:]
        if len(contents) < len(listed):
            contents.append(None)
        if len(contents) == len(listed):
            break
    sheets, troubles = [], []
    for (name, hidden), content in itertools.zip_longest(listed, contents):
        if content is None:
            troubles.append(
                f"Sheet '{name}' cannot be read: it is damaged, or spans more than {workbook_process.MAX_CELLS:,} "
                "cells. Delete any stray cells far from the table, or copy the table to a new workbook."
            )
        else:
            sheets.append(_sheet(name, hidden, *content))
    if troubles and not any(sheet.filled_rows for sheet in sheets):
        raise InputError(*troubles)
    return sheets, troubles


def _check_unpacked_size(data: bytes) -> None:
    try:
        size = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OverflowError) as error:
        raise InputError(_DAMAGED) from error
    if size > limits.MAX_UNPACKED_BYTES:
        limit = limits.MAX_UNPACKED_BYTES // 1024**2
        raise InputError(f"The workbook unpacks to {size / 1024**2:,.0f} MB; the limit is {limit} MB.")


def _ask_process(data: bytes, first: int) -> list[Any]:
    try:
        done = subprocess.run(
            [sys.executable, "-P", workbook_process.__file__, str(first)],
            input=data,
            capture_output=True,
            timeout=_SECONDS_TO_READ,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except subprocess.TimeoutExpired as error:
        raise InputError(f"The workbook was not read in {_SECONDS_TO_READ} s. Copy the table to a new one.") from error
    except OSError as error:
        raise InputError(f"The program that reads workbooks did not start: {error.strerror}.") from error
    # What follows the last line end was cut short.
    return [json.loads(row) for row in done.stdout.split(b"\n")[:-1]]


def _sheet(name: str, hidden: bool, values: list[list[Any]], merges: list[Any], failures: list[Any]) -> Sheet:
    rows = [[value if value == "" else _cell(value) for value in row] for row in values]
    for address, text in failures:
        letters = address.rstrip("0123456789")
        row = int(address[len(letters) :]) - 1
        column = sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1
        if row < len(rows) and column < len(rows[row]):
            rows[row][column] = text
    width = len(rows[0]) if rows else 0
    covered = (
        ((row, column), (top, left))
        for (top, left), (bottom, right) in merges
        if left < width
        for row in range(top, min(bottom + 1, len(rows)))
        for column in range(left, min(right + 1, width))
    )
    return Sheet(name, rows, merged=dict(itertools.islice(covered, _MAX_MERGED_CELLS)), hidden=hidden)


def _cell(value: str | float | dict[str, Any]) -> str:
    if isinstance(value, str):
        return tidy(value.replace("_x000D_", ""))
    if isinstance(value, bool):
        return str(value).upper()
    if not isinstance(value, dict):
        # A formula's result may be off in the last digit, which the spreadsheet does not show.
        short = f"{value:.15g}"
        return Number(short if len(short) < 12 else time_text(value))
    if "date" in value:
        return Date(value["date"])
    minutes, seconds = divmod(round(abs(value["seconds"]), 3), 60)
    text = f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".rstrip("0").rstrip(".")
    return Clock(text if value["seconds"] >= 0 else f"-{text}")
