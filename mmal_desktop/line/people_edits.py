"""Edits of a line's people. Each returns an edited copy, or raises InputError and changes nothing."""

import itertools
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import replace

from mmal_desktop.common.errors import InputError
from mmal_desktop.common.limits import MAX_PEOPLE, MAX_STATIONS
from mmal_desktop.common.words import listed
from mmal_desktop.line.layouts import todays_layout
from mmal_desktop.line.line import Line
from mmal_desktop.line.people_faults import pace_fault
from mmal_desktop.line.station_edits import as_it_stands_if_it_fits, with_worker_count
from mmal_desktop.problem.columns import column_key, name_key
from mmal_desktop.problem.people import BY_GROUP, BY_TASK, BY_ZONE, People, Person
from mmal_desktop.problem.rules import tasks_text


def skill_bases(line: Line) -> dict[str, str]:
    """What skills can go by on this line, each with its name."""
    bases = {BY_GROUP: "group", BY_ZONE: "zone"} | {column_key(own.header): own.header for own in line.columns}
    filled = (basis for basis in bases if any(map(People(skills_by=basis).skill_of, line.tasks)))
    return {BY_TASK: "task"} | {basis: bases[basis] for basis in filled}


def skills_of(line: Line, people: People) -> dict[str, list[int]]:
    """The tasks that take each skill, in the table's order and its first spelling."""
    spellings: dict[str, str] = {}
    found: dict[str, list[int]] = {}
    for index, task in enumerate(line.tasks):
        if skill := people.skill_of(task):
            found.setdefault(spellings.setdefault(people.key_of(skill), skill), []).append(index)
    return found


def _with_persons(line: Line, persons: Iterable[Person]) -> Line:
    """When more or fewer are here than before, each of them takes one worker's place, as far as there are places."""
    edited = replace(line, people=replace(line.people, persons=tuple(persons)))
    return edited if len(edited.people.present) == len(line.people.present) else _manned(edited, _places(line))


def _places(line: Line) -> int | None:
    """None if the line takes all who come: it has had no one to spare, or has been given more workers since."""
    if len(line.people.present) > line.worker_count > 0:
        return line.worker_count
    return places if (places := line.people.places) and places >= line.worker_count else None


def _manned(line: Line, places: int | None) -> Line:
    if places and len(line.people.present) > places:
        line = replace(line, people=replace(line.people, places=None))
        return line if places == line.worker_count else with_worker_count(line, places)
    return with_all_who_are_here(replace(line, people=replace(line.people, places=places)))


def with_all_who_are_here(line: Line) -> Line:
    here = min(len(line.people.present), MAX_STATIONS)
    return with_worker_count(line, here) if here and here != line.worker_count else line


def with_people(line: Line, people: People, *, keeps_ticks: bool, keeps_workers: bool = False) -> Line:
    """These in place of its own.

    With `keeps_ticks`, those whom it knows stay here or absent. With `keeps_workers`, it gets no more than it has.
    """
    ticks = {name_key(person.name): person.is_here for person in line.people.persons if keeps_ticks}
    persons = (replace(own, is_here=ticks.get(name_key(own.name), own.is_here)) for own in people.persons)
    places = line.worker_count if keeps_workers else _places(line)
    return _manned(replace(line, people=replace(people, persons=tuple(persons))), places)


def with_presence(line: Line, names: Collection[str], *, is_here: bool) -> Line:
    return _with_persons(line, (replace(p, is_here=is_here) if p.name in names else p for p in line.people.persons))


def with_everyone(line: Line) -> Line:
    """As if no one were absent, but with the workers that it has."""
    people = replace(line.people, persons=tuple(replace(person, is_here=True) for person in line.people.persons))
    return line if people == line.people else replace(line, people=people)


def person_named(line: Line, name: str, place: str) -> Person:
    """In any case, where that tells the people apart."""
    persons = line.people.persons
    found = [p for p in persons if p.name == name] or [p for p in persons if name_key(p.name) == name_key(name)]
    if len(found) != 1:
        known = f"The people are {listed((person.name for person in persons), most=30)}."
        raise InputError(
            f"{place}: there is no '{name}'. {known if persons else 'Give the people with --people FILE.'}"
        )
    return found[0]


def add_person(line: Line) -> Line:
    """Someone who is not trained for anything yet. The line keeps its workers until there are more names."""
    if len(line.people.persons) >= MAX_PEOPLE:
        raise InputError(f"A line can have at most {MAX_PEOPLE:,} people.")
    taken = {name_key(person.name) for person in line.people.persons}
    names = (f"Person {count}" for count in itertools.count(len(taken) + 1))
    return _with_names(line, (*line.people.persons, Person(next(n for n in names if name_key(n) not in taken))))


def _with_names(line: Line, persons: Iterable[Person]) -> Line:
    """A table with fewer people here than workers is still being typed, and says nothing of their number."""
    if len(line.people.present) >= line.worker_count:
        return _with_persons(line, persons)
    return replace(line, people=replace(line.people, persons=tuple(persons)))


def rename_person(line: Line, row: int, name: str) -> Line:
    name, persons = " ".join(name.split()), list(line.people.persons)
    if not name or any(name_key(other.name) == name_key(name) for at, other in enumerate(persons) if at != row):
        raise InputError(f"Another person is named {name}." if name else "A person needs a name.")
    persons[row] = replace(persons[row], name=name)
    return _with_persons(line, persons)


def remove_people(line: Line, rows: Collection[int]) -> Line:
    persons = [person for row, person in enumerate(line.people.persons) if row not in rows]
    return _with_names(line, persons) if persons else _with_usual_workers(replace(line, people=People()))


def _with_usual_workers(line: Line) -> Line:
    """Today's, or one at each station. Crews and stations that are all alike do not say how many that was."""
    if line.has_crews or not (line.stations and line.stations_differ):
        return line
    count = len(todays_layout(line, {task.current for task in line.tasks})) or len(line.stations)
    return as_it_stands_if_it_fits(with_worker_count(line, count))


def set_paces(line: Line, paces: Mapping[tuple[int, str], float]) -> Line:
    """By a person's row and a skill. 0 is for not trained."""
    people = line.people
    own = [{people.key_of(skill): (skill, pace) for skill, pace in person.paces} for person in people.persons]
    for (row, skill), pace in paces.items():
        if pace and (fault := pace_fault(pace)):
            raise InputError(f"{people.persons[row].name}'s pace for {skill} must be {fault}.")
        own[row][people.key_of(skill)] = skill, pace
    kept = (tuple(pair for pair in pairs.values() if pair[1]) for pairs in own)
    return _with_persons(line, (replace(p, paces=pairs) for p, pairs in zip(people.persons, kept, strict=True)))


def with_skills_by(line: Line, basis: str) -> Line:
    """Everyone keeps the pace for each task. By task that is always possible."""
    if basis == line.people.skills_by:
        return line
    persons, skills = line.people.persons, skills_of(line, People(skills_by=basis))
    before = line.people.paces(persons, line.tasks)

    def converted(person: Person, row: int) -> Person:
        paces = ((skill, float(before[row, tasks[0]])) for skill, tasks in skills.items())
        return replace(person, paces=tuple(pair for pair in paces if pair[1]))

    people = People(tuple(converted(person, row) for row, person in enumerate(persons)), basis, line.people.places)
    for person, was, now in zip(persons, before, people.paces(persons=people.persons, tasks=line.tasks), strict=True):
        if was.any() and (changed := (was != now).nonzero()[0].tolist()):
            cause = f"{person.name}'s pace for {tasks_text(line, changed)} would change"
            raise InputError(f"{cause}. Make the paces within each {skill_bases(line)[basis]} alike first.")
    return replace(line, people=people)


def with_skills_moved(line: Line, old: str, new: str) -> Line:
    """For when the cells that skills may go by move to another column."""
    return replace(line, people=replace(line.people, skills_by=new)) if line.people.skills_by == old else line


def without_skills_in(line: Line, basis: str) -> Line:
    """For when a column is about to go. Paces by it become paces by task."""
    return with_skills_by(line, BY_TASK) if line.people.skills_by == basis else line


def with_group_renamed(line: Line, old: str, new: str) -> Line:
    def renamed(person: Person) -> Person:
        paces = (pair for pair in person.paces if name_key(pair[0]) != name_key(new) or name_key(old) == name_key(new))
        return replace(person, paces=tuple((new if name_key(s) == name_key(old) else s, pace) for s, pace in paces))

    return _with_persons(line, map(renamed, line.people.persons)) if line.people.skills_by == BY_GROUP else line


def training_changes(line: Line, updated: Line, renamed: Mapping[str, str]) -> Iterator[str]:
    """What an update of the tasks does to who can do them. `renamed` has the new id of each task that stays."""
    if not (persons := line.people.persons):
        return
    before, after = line.people.paces(persons, line.tasks), updated.people.paces(updated.people.persons, updated.tasks)
    was = {updated.task_index[new]: before[:, line.task_index[old]] for old, new in renamed.items()}

    def tasks_where(is_so: Callable[[int], object]) -> str:
        tasks = list(filter(is_so, range(len(updated.tasks))))
        return tasks_text(updated, tasks) if tasks else ""

    if tasks := tasks_where(lambda task: not after[:, task].any() and (task not in was or was[task].any())):
        yield f"No one is trained for {tasks} now. Give the paces under People."
    if tasks := tasks_where(lambda task: task in was and after[:, task].any() and (was[task] != after[:, task]).any()):
        yield f"The file changes the skill that {tasks} must have, and so who can do that, and how quickly."
    gone = [row for row, task in enumerate(line.tasks) if task.id not in renamed and before[:, row].any()]
    if gone and line.people.skills_by == BY_TASK:
        yield f"People's paces for the removed {tasks_text(line, gone)} are dropped."
