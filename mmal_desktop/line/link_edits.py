"""Edits of several links at once. Each returns an edited copy, or raises InputError and changes nothing."""

import itertools
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import lru_cache

import networkx as nx

from mmal_desktop.common.errors import InputError
from mmal_desktop.line.edits import change_tasks, link, loop_refusal, precedence_graph, unlink
from mmal_desktop.line.line import Line
from mmal_desktop.problem.floor import Arc


@lru_cache(maxsize=2)
def implied_links(links: tuple[Arc, ...]) -> frozenset[Arc]:
    """Those that a chain of others implies. No link of a task in a loop counts, as the loop may be mended there."""
    graph = nx.condensation(nx.DiGraph(links))
    part = graph.graph["mapping"]
    # Sets as bits: networkx's own reduction takes seconds on the largest lines.
    reach: dict[int, int] = {}
    indirect: dict[int, int] = {}
    for node in reversed(list(nx.topological_sort(graph))):
        direct = far = 0
        for after in graph[node] if len(graph.nodes[node]["members"]) == 1 else ():
            direct |= 1 << after
            far |= reach[after]
        reach[node], indirect[node] = direct | far, far
    alone = {task for task, node in part.items() if len(graph.nodes[node]["members"]) == 1}
    return frozenset((a, b) for a, b in links if b in alone and indirect[part[a]] >> part[b] & 1)


def without_links(line: Line, links: Iterable[Arc]) -> Line:
    dropped = defaultdict(set)
    for before, after in links:
        dropped[after].add(line.tasks[before].id)
    tasks = list(line.tasks)
    for after, names in dropped.items():
        kept = tuple(name for name in tasks[after].predecessors if name not in names)
        tasks[after] = replace(tasks[after], predecessors=kept)
    return replace(line, tasks=tuple(tasks))


def inserted_between(line: Line, task: str, before: str, after: str) -> Line:
    """The link from `before` to `after` goes by way of the task, which keeps the links that it has."""
    return link(link(unlink(line, before, after), before, task), task, after)


def loop_closed_between(graph: "nx.DiGraph[str]", earlier: Collection[str], later: Collection[str]) -> list[str]:
    """The tasks from one of the later round to one of the earlier, if links between the two sets would close a loop."""
    paths = nx.multi_source_dijkstra_path(graph, set(later))
    return min((paths[task] for task in sorted(earlier) if task in paths), key=len, default=[])


def link_after(line: Line, earlier: Collection[str], later: Collection[str]) -> Line:
    """All the later tasks wait for all the earlier ones, by the fewest links: from the last of those to the first."""
    graph = precedence_graph(line)
    if loop := loop_closed_between(graph, earlier, later):
        raise InputError(loop_refusal(loop))
    # A draft's loop may be mended at any of its links, so none of them can be relied on.
    part = nx.condensation(graph).graph["mapping"]
    graph.remove_edges_from([(before, after) for before, after in graph.edges if part[before] == part[after]])

    def beyond(tasks: Collection[str], way: "nx.DiGraph[str]") -> set[str]:
        neighbours = {other for task in tasks for other in way[task]}
        return set(itertools.chain.from_iterable(nx.bfs_layers(way, list(neighbours))))

    not_last = beyond(earlier, graph.reverse(copy=False))
    last = [task for task in line.task_index if task in earlier and task not in not_last]
    for task in set(later) - beyond(later, graph):
        known, awaited = line.tasks[line.task_index[task]].predecessors, nx.ancestors(graph, task)
        line = change_tasks(line, {task}, predecessors=(*known, *(name for name in last if name not in awaited)))
    return line
