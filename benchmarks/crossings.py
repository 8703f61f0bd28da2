"""Counts the crossings and the overlapping links in the unfolded diagram, and in the one that Graphviz's dot draws.

    python benchmarks/crossings.py [FILE ...]

The lines are the examples and these files. One with groups, or with a column that the window offers as groups, is
drawn both with and without their frames. Both drawings are measured alike, from their geometry. `dot` must be on PATH.
It exits with 1 if links overlap or run through a box, or cross more than 1.1 times as often as in dot's drawing.
"""

import itertools
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from mmal_desktop import Line, read_line
from mmal_desktop.charts.diagram.layered import layered
from mmal_desktop.charts.diagram.outline import Outline
from mmal_desktop.charts.diagram.shapes import BOX_HEIGHT, BOX_WIDTH, COLUMN, ROW, Graph
from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.line.column_edits import column_as_group
from mmal_desktop.line.group_edits import groups_of, likely_group_column
from mmal_desktop.problem.floor import Arc
from mmal_desktop.project.diagram import Point, Route
from mmal_desktop.ui.examples import EXAMPLES

NEAR, STRETCH = 3.0, 12.0
"""Links overlap if they are nearer than the first for longer than the second, in pixels at full zoom."""
MOST_CROSSINGS = 1.1


def _segments(routes: Sequence[Route]) -> tuple[Floats, Ints]:
    """Rows of x0, y0, x1, y1, and the link of each."""
    pieces = ((link, ends) for link, route in enumerate(routes) for own in route for ends in itertools.pairwise(own))
    table = np.array([(*start, *end, link) for link, (start, end) in pieces if start != end], float).reshape(-1, 5)
    return table[:, :4], table[:, 4].astype(int)


def _near_pairs(links: Sequence[Arc], routes: Sequence[Route]) -> Iterator[tuple[int, Ints, float, Floats, Floats]]:
    """For each segment, those near it of later links that share no end with its own.

    It gives its link, their links, its length, and how far their two ends lie along it and beside it.
    """
    lines, owners = _segments(routes)
    ends = np.array(links, dtype=int).reshape(-1, 2)[owners]
    low, high = np.minimum(lines[:, :2], lines[:, 2:]) - NEAR, np.maximum(lines[:, :2], lines[:, 2:])
    for at, line in enumerate(lines):
        near = np.flatnonzero(((low <= high[at]) & (high >= low[at])).all(axis=1))
        if len(near := near[(owners[near] > owners[at]) & (ends[near] != ends[at]).all(axis=1)]):
            along = (line[2:] - line[:2]) / (length := np.hypot(*(line[2:] - line[:2])))
            others = lines[near].reshape(-1, 2, 2) - line[:2]
            yield owners[at], owners[near], length, others @ along, others @ (-along[1], along[0])


def crossings(links: Sequence[Arc], routes: Sequence[Route]) -> int:
    """Each time that two links cross which share no end. Links that run together there count one by one."""
    count = 0
    for _, _, length, ahead, aside in _near_pairs(links, routes):
        cuts = (aside[:, 0] > 0) != (aside[:, 1] > 0)
        share = aside[cuts, 0] / (aside[cuts, 0] - aside[cuts, 1])
        where = ahead[cuts, 0] + share * (ahead[cuts, 1] - ahead[cuts, 0])
        count += int(((where >= 0) & (where < length)).sum())
    return count


def overlaps(links: Sequence[Arc], routes: Sequence[Route]) -> list[tuple[Arc, Arc]]:
    """The pairs of links that share a stretch but no end."""
    shared = Counter[tuple[int, int]]()
    for link, others, length, ahead, aside in _near_pairs(links, routes):
        runs = np.minimum(ahead.max(axis=1), length) - np.maximum(ahead.min(axis=1), 0)
        beside = (np.abs(aside) < NEAR).all(axis=1) & (runs > 0)
        for other, run in zip(others[beside].tolist(), runs[beside].tolist(), strict=True):
            shared[link, other] += run
    return [(links[one], links[other]) for (one, other), run in shared.items() if run > STRETCH]


def boxes_hit(centres: Sequence[Point], routes: Sequence[Route]) -> int:
    """How often a level or upright segment runs through a box."""
    lines, _ = _segments(routes)
    low, high = np.minimum(lines[:, :2], lines[:, 2:]), np.maximum(lines[:, :2], lines[:, 2:])
    half = np.array([BOX_WIDTH, BOX_HEIGHT]) / 2 - 0.5
    return sum(int(((low < centre + half) & (high > centre - half)).all(axis=1).sum()) for centre in np.array(centres))


def by_dot(graph: Graph) -> tuple[list[Arc], list[Route]]:
    """With our sizes, in points. Each piece of a spline becomes eight segments."""
    rows = [
        f"rankdir=LR; ranksep={(COLUMN - BOX_WIDTH) / 72}; nodesep={(ROW - BOX_HEIGHT) / 72}; edge [arrowhead=none]",
        f"node [shape=box, fixedsize=true, width={BOX_WIDTH / 72}, height={BOX_HEIGHT / 72}]",
        *map(str, range(len(graph.groups))),
        *(f"subgraph cluster{group} {{{' '.join(map(str, boxes))}}}" for group, boxes in graph.members.items()),
        *(f"{before} -> {after}" for before, after in graph.links),
    ]
    source = "digraph {\n" + "\n".join(rows) + "\n}"
    plain = subprocess.run(["dot", "-Tplain"], input=source, capture_output=True, encoding="utf-8", check=True).stdout
    t = np.linspace(0, 1, 9)[1:, None]
    weights = np.hstack([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3])
    links, routes = [], []
    for _, before, after, count, *rest in (row.split() for row in plain.splitlines() if row.startswith("edge")):
        controls = np.array(rest[: 2 * int(count)], dtype=float).reshape(-1, 2) * 72
        points = np.vstack([controls[:1], *(weights @ controls[at : at + 4] for at in range(0, len(controls) - 1, 3))])
        links.append((int(before), int(after)))
        routes.append((tuple(map(tuple, points.tolist())),))
    return links, routes


def versions(path: Path) -> Iterator[tuple[str, Line]]:
    line = read_line(path)
    yield path.stem, replace(line, tasks=tuple(task.without("group") for task in line.tasks))
    if groups_of(line):
        yield f"{path.stem}, in groups", line
    elif header := likely_group_column(line):
        yield f"{path.stem}, in groups", column_as_group(line, header)


def main() -> None:
    paths, is_good = [*(example.path for example in EXAMPLES), *map(Path, sys.argv[1:])], True
    print(f"{'line':24}tasks  links  crossings  dot's  ratio  overlaps  dot's  boxes hit  connector pairs")
    for name, line in itertools.chain.from_iterable(map(versions, paths)):
        graph = Outline.folding(line, ()).graph
        if not graph.links:
            continue
        (centres, routes), theirs = layered(graph), by_dot(graph)
        count, limit, hit = crossings(graph.links, routes), crossings(*theirs), boxes_hit(centres, routes)
        shared, ratio = len(overlaps(graph.links, routes)), f"{count / limit:.2f}" if limit else "–"
        is_good &= count <= MOST_CROSSINGS * limit and not shared and not hit
        print(
            f"{name:24}{len(centres):5}{len(routes):7}{count:11}{limit:7}{ratio:>7}{shared:10}"
            f"{len(overlaps(*theirs)):7}{hit:11}{sum(len(route) > 1 for route in routes):17}"
        )
    sys.exit(0 if is_good else 1)


if __name__ == "__main__":
    main()
