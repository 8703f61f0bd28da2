"""Times every feature through every interface, on invented lines of each kind, and exits with 1 if a bar is missed.

A cell has the time on the largest line, and then these, each at its worst over the sizes. A miss is in bold.

    +0.03 s      how long a search ran past its limit; at most a tenth of that and 0.2 s
    1.4 around   a command's time beyond its limit, over that on a plain line of 19 tasks; at most 2.5
    ×9.5         the time on the largest line over that on the smallest; at most 15 for ten times the tasks
    40 ms stall  the longest time in which the window could not paint; at most 100 ms
"""

import argparse
import sys
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from types import ModuleType

from benchmarks.features import api, command, window
from benchmarks.features.bars import Verdict, growth_verdicts, own_verdicts
from benchmarks.features.lines import KINDS, SMALLEST, Invented
from benchmarks.features.rows import Row

INTERFACES = {"API": api, "command": command, "window": window}
"""Each has its FEATURES, its usual SIZES, and `rows(line, features, limit)`."""


def parse() -> argparse.Namespace:
    features = dict.fromkeys(feature for interface in INTERFACES.values() for feature in interface.FEATURES)
    parser = argparse.ArgumentParser(
        "python -m benchmarks.features", description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("--interface", nargs="+", choices=INTERFACES, default=list(INTERFACES))
    add("--kind", nargs="+", choices=KINDS, default=KINDS)
    add("--feature", nargs="+", choices=features, default=features, metavar="NAME", help=", ".join(features))
    add(
        "--tasks", nargs="+", type=int, help="the sizes (default: 100 and 1,000; 1,000 for commands; 400 in the window)"
    )
    add("--seed", type=int, default=1, help="another gives other lines")
    add("--limit", type=float, default=0.5, help="seconds for each search")
    add("--memory", action="store_true", help="make each call of the API again, and trace its memory")
    return parser.parse_args()


def measured(interface: ModuleType, line: Invented, features: Sequence[str], args: argparse.Namespace) -> Iterator[Row]:
    for row in interface.rows(line, features, args.limit):
        if args.memory and interface is api:
            row = replace(row, megabytes=api.megabytes(line, row.feature, args.limit))
        print(f"{interface.__name__}, {line.kind}, {line.tasks}: {row.feature} {row.seconds:.3f} s", file=sys.stderr)
        yield row


def cell(by_size: dict[int, Row], on_smallest: Row | None) -> tuple[str, list[Verdict]]:
    """The time on the largest line, with that line's verdicts and any miss on a smaller one."""
    least, most = min(by_size), max(by_size)
    verdicts = list(own_verdicts(by_size[most], on_smallest))
    for size in by_size.keys() - {most}:
        missed = (verdict for verdict in own_verdicts(by_size[size], on_smallest) if not verdict.is_met)
        verdicts += (Verdict(f"{verdict.text} at {size:,}", False) for verdict in missed)
    if least < most:
        verdicts += growth_verdicts(by_size[least], by_size[most], most / least)
    return f"{by_size[most].seconds:.2g} s" if by_size[most].seconds < 1 else f"{by_size[most].seconds:.1f} s", verdicts


def table_rows(name: str, args: argparse.Namespace, first: Invented) -> Iterator[tuple[str, int]]:
    """Each with the number of its misses."""
    interface = INTERFACES[name]
    features = [feature for feature in interface.FEATURES if feature in args.feature]
    on_smallest = {row.feature: row for row in measured(command, first, features, args)} if interface is command else {}
    found: dict[str, dict[str, dict[int, Row]]] = {}
    for kind in args.kind:
        for tasks in args.tasks or interface.SIZES:
            for row in measured(interface, first.with_tasks(tasks, kind), features, args):
                found.setdefault(row.feature, {}).setdefault(kind, {})[tasks] = row
    for feature, by_kind in found.items():
        cells = [cell(by_kind[kind], on_smallest.get(feature)) if kind in by_kind else ("", []) for kind in args.kind]
        texts = (", ".join([seconds, *map(str, verdicts)]) for seconds, verdicts in cells)
        misses = sum(not verdict.is_met for _, verdicts in cells for verdict in verdicts)
        yield f"| {feature} | {' | '.join(texts)} |", misses


def main() -> int:
    args = parse()
    warnings.simplefilter("ignore", UserWarning)
    with tempfile.TemporaryDirectory() as folder:
        first = Invented("plain", SMALLEST, args.seed, Path(folder))
        missed = 0
        for name in args.interface:
            if table := list(table_rows(name, args, first)):
                print(f"| {name} | {' | '.join(args.kind)} |\n{'| --- ' * (1 + len(args.kind))}|")
                print(*(text for text, _ in table), sep="\n", end="\n\n", flush=True)
                missed += sum(misses for _, misses in table)
    print(f"Missed: {missed}")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
