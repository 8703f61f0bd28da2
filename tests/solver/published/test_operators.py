from dataclasses import replace

import moocore
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mmal_desktop.kernels.jit import for_python
from mmal_desktop.kernels.random_numbers import stream
from mmal_desktop.line.pace import Takt
from mmal_desktop.solver.engine.encoding import Encoding
from mmal_desktop.solver.kernels import objectives, operators
from mmal_desktop.solver.published.kernels import ranking
from tests.lines import lines, random_plan, seeds

random_assignment, reassign, cross_assignments, free_at_random, random_sequence, cross_sequences, reverse = (
    for_python(getattr(operators, name))
    for name in (
        *("random_assignment", "reassign", "cross_assignments", "free_at_random"),
        *("random_sequence", "cross_sequences", "reverse"),
    )
)
evaluate, rank = for_python(objectives.evaluate), for_python(ranking.rank)


def reassigned_as_in_the_paper(line, assignment):
    graph = nx.DiGraph(line.arcs)
    graph.add_nodes_from(range(len(assignment)))
    placed = {task: int(station) for task, station in enumerate(assignment) if station != operators.FREE}
    work, stations = line.instance.task_work, len(line.stations)
    while free := set(graph) - set(placed):
        task = min((t for t in free if not free & set(graph.pred[t])), key=lambda t: (-work[t], t))
        earliest = max((placed[t] for t in graph.pred[task]), default=0)
        latest = min((placed[t] for t in nx.descendants(graph, task) if t in placed), default=stations - 1)
        load = {j: sum(work[t] for t in placed if placed[t] == j) for j in range(earliest, latest + 1)}
        fitting = [j for j in load if load[j] + work[task] <= work.sum() / stations + 1e-9]
        placed[task] = fitting[0] if fitting else min(load, key=load.get)
    return [placed[task] for task in range(len(assignment))]


@given(lines, seeds, st.data())
def test_assignment_operators_keep_precedences_and_reassign_as_published(line, seed, data):
    problem = Encoding(line.instance).problem
    space, rng = operators.operator_space(problem), stream(seed)
    first, second, child = np.zeros((3, len(line.tasks)), dtype=np.uint16)
    random_assignment(problem, first, space, rng)
    random_assignment(problem, second, space, rng)
    cross_assignments(first, second, data.draw(st.integers(0, len(line.stations) - 1)), child)
    for _ in ("crossed", "mutated"):
        expected = reassigned_as_in_the_paper(line, child)
        reassign(problem, child, space)
        assert child.tolist() == expected
        for assignment in (first, second, child):
            assert assignment.max() < len(line.stations)
            assert all(assignment[before] <= assignment[after] for before, after in line.arcs)
        free_at_random(child, 0.5, rng)


@given(lines, seeds, st.data())
def test_sequence_operators_keep_the_part_set(line, seed, data):
    problem = Encoding(line.instance).problem
    space, rng = operators.operator_space(problem), stream(seed)
    first, second, child = np.zeros((3, problem.units), dtype=np.uint16)
    random_sequence(problem.counts, first, rng)
    random_sequence(problem.counts, second, rng)
    low, high = sorted(data.draw(st.integers(0, problem.units - 1)) for _ in range(2))
    cross_sequences(problem.counts, first, second, (low, high), child, space, rng)
    assert child[low : high + 1].tolist() == first[low : high + 1].tolist()
    rest = iter(second.tolist())
    assert all(model in rest for model in [*child[:low], *child[high + 1 :]])
    reverse(child, (low, high))
    assert child[low : high + 1].tolist() == first[low : high + 1].tolist()[::-1]
    for sequence in (first, second, child):
        assert np.bincount(sequence).tolist() == problem.counts.tolist()


@given(lines, seeds, st.floats(0.6, 1), st.floats(0.7, 3), st.booleans())
def test_kernel_and_plain_objectives_agree(line, seed, efficiency, length, repeating):
    stations = (replace(line.stations[0], length=length), *line.stations[1:])
    line = replace(line, takt=Takt(efficiency=efficiency), stations=stations)
    plan, problem, values = (
        random_plan(line, seed),
        Encoding(replace(line, goal="relief" if repeating else "utility").instance).problem,
        np.zeros(3),
    )
    halves = (np.array(half, dtype=np.uint16) for half in (plan.assignment, plan.sequence))
    evaluate(problem, *halves, objectives.new_stations(problem), np.zeros_like(problem.counts), values)
    utility = plan.repeating.overflow.sum() if repeating else plan.utility_work
    assert values == pytest.approx([plan.workload_deviation, utility, plan.part_usage], abs=1e-7)


def fitness_of(points):
    values, rows, fitness = (
        np.array(points, dtype=float),
        np.arange(len(points), dtype=np.uint32),
        np.zeros(len(points)),
    )
    rank(values, rows, len(rows), fitness, 1e-9, False, ranking.ranking_space(len(rows)))
    assert (np.diff(fitness[rows]) >= 0).all()
    return fitness


def test_equation_5():
    points = [(0, 10, 1), (2, 6, 2), (7, 0, 4), (3, 7, 3), (2, 6 + 1e-12, 2)]
    assert fitness_of(points) == pytest.approx([1, 1 + 1 / (1 + 7 + 10 + 3), 1, 2, ranking.REPEATED])


@given(st.lists(st.tuples(*[st.integers(0, 6)] * 3), min_size=1, max_size=60, unique=True))
def test_layers_agree_with_moocore(points):
    layers = moocore.pareto_rank(np.array(points, dtype=float))
    assert np.floor(fitness_of(points)).tolist() == (layers - layers.min() + 1).tolist()
