"""The options with which every command reads its file."""

import argparse
import sys
from pathlib import Path

from mmal_desktop.files.reading import Reading, read_file


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help="a task table, a benchmark file or a project")


def read_from(args: argparse.Namespace) -> Reading:
    reading = read_file(args.file)
    for warning in reading.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    return reading
