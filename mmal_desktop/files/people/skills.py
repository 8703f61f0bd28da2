"""What a skill matrix may call the line's work by: tasks, today's stations, groups, zones or an own column."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from mmal_desktop.files.task_lists import TaskFinder
from mmal_desktop.files.vocabulary import fold, says
from mmal_desktop.line.line import Line
from mmal_desktop.line.people_edits import skill_bases, skills_of
from mmal_desktop.problem.columns import name_key
from mmal_desktop.problem.crewing import seat_tag
from mmal_desktop.problem.people import BY_TASK, People

Skills = tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Kind:
    noun: str
    skills_by: str
    count: int
    """How many the line has."""
    find: Callable[[str], Skills]
    """Those that a cell stands for. A station stands for its tasks, since adopting a plan would change it."""
    is_title: Callable[[str], bool]


STATION = "station"


def kinds_of(line: Line) -> Iterator[Kind]:
    yield _tasks(line)
    yield from (kind for by_seat in (False, True) if (kind := _stations(line, by_seat=by_seat)).count)
    for basis, noun in skill_bases(line).items():
        if basis != BY_TASK:
            yield _values(line, basis, noun)


def _tasks(line: Line) -> Kind:
    finder = TaskFinder(list(line.task_index), [task.name for task in line.tasks])
    namesakes = defaultdict[str, Skills](tuple)
    for task in line.tasks:
        namesakes[name_key(task.name)] += (task.id,)

    def find(text: str) -> Skills:
        finder.counted_rows = False
        found = finder.find(text)
        return (found,) if found and not finder.counted_rows else namesakes.get(name_key(text), ())

    return Kind("task", BY_TASK, len(line.tasks), find, lambda title: says(title, "task"))


def _stations(line: Line, *, by_seat: bool) -> Kind:
    """By number or name. With `by_seat`, each of a crew's workers is one, as in 3L."""
    names = {station.key: station.name for station in line.stations + line.closed_stations + line.stations_beyond}
    posts = defaultdict[tuple[int, str], Skills](tuple)
    for task in line.tasks:
        for seat in task.current_workers if by_seat else ("",):
            if isinstance(task.current, int):
                posts[task.current, seat] += (task.id,)

    def spellings(key: int, seat: str) -> Iterator[str]:
        numbers = [str(line.station_index[key] + 1)] if key in line.station_index else []
        places = [*numbers, *(f"{number} {names[key]}" for number in numbers), names.get(key, "")]
        return (f"{place} {end}" for place in filter(None, places) for end in {seat, seat and seat_tag(seat)})

    known = _unambiguous((spelt, tasks) for post, tasks in posts.items() for spelt in spellings(*post))

    def find(text: str) -> Skills:
        """A description may follow, as in 'OP10 Gearbox'."""
        words = fold(text).split()
        bare = re.sub(r"^(work ?station|station|stn|st|ws|s) 0*(?=\d)", "", " ".join(words)).split()
        starts = (" ".join(own[:count]) for own in (words, bare) for count in range(len(own), 0, -1))
        is_described = len(words) == len(bare) > 1
        return next((known[s] for s in starts if s in known and not (is_described and s.isdecimal())), ())

    return Kind(STATION, BY_TASK, len(posts), find, lambda title: says(title, "station"))


def _values(line: Line, basis: str, noun: str) -> Kind:
    values = skills_of(line, People(skills_by=basis))
    exact, loose = {name_key(value): (value,) for value in values}, _unambiguous((v, (v,)) for v in values)

    def find(text: str) -> Skills:
        return exact.get(name_key(text)) or loose.get(fold(text), ())

    return Kind(noun, basis, len(values), find, lambda title: fold(title) == fold(noun))


def _unambiguous(pairs: Iterable[tuple[str, Skills]]) -> dict[str, Skills]:
    found = defaultdict(set)
    for text, skills in pairs:
        found[fold(text)].add(skills)
    return {text: own.pop() for text, own in found.items() if text and len(own) == 1}
