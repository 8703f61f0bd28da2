"""Invented people for any line, and every plan that they could work."""

import itertools
import random
from dataclasses import replace

from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Takt
from mmal_desktop.plans.breaks import plan_breaks
from mmal_desktop.plans.scoring import score_routes
from mmal_desktop.problem.columns import OwnColumn
from mmal_desktop.problem.people import People, Person
from mmal_desktop.problem.tasks import Station, Task
from tests.crews import all_crew_plans


def with_people(line, seed, spare=0, trained=0.85):
    """The first two can do everything, so that the line has no fault."""
    rng = random.Random(seed)

    def person(number):
        known = (task for task in line.tasks if number < 2 or rng.random() < trained)
        return Person(f"P{number}", tuple((task.id, rng.choice((0.5, 0.8, 1.0, 1.25))) for task in known))

    return replace(line, people=People(tuple(map(person, range(line.worker_count + spare)))))


def all_team_plans(line):
    """Every plan that keeps all rules, with every choice of people for its posts."""
    for plan in all_crew_plans(replace(line, people=People())):
        posts = [route[:2] for route in plan.routes for _ in range(line.stations[route.station].copies)]
        for names in itertools.permutations(line.instance.people, len(posts)):
            worked = score_routes(line.instance, plan.routes, plan.sequence, dict(zip(names, posts, strict=True)))
            if not plan_breaks(worked):
                yield worked


def lamp_line():
    """Six tasks of 20 s in a chain, two at each of today's three stations, with two groups and an own column."""
    names = "Base", "Stem", "Wire", "Solder", "Shade", "Pack"
    tasks = tuple(
        Task(
            str(10 * number),
            name,
            (20.0,),
            (str(10 * number - 10),) if number > 1 else (),
            current=(number + 1) // 2,
            group="Electrics" if name in ("Wire", "Solder") else "Body",
            fields=(("Licence", "Hot work"),) if name == "Solder" else (),
        )
        for number, name in enumerate(names, 1)
    )
    stations = tuple(Station(key, f"OP{10 * key}") for key in (1, 2, 3))
    settings = {"unit": "s", "takt": Takt("typed", 45.0), "period": "shift", "goal": "relief"}
    return Line("Lamp", tasks=tasks, demand=(600.0,), stations=stations, columns=(OwnColumn("Licence"),), **settings)


def lamp_team(*more):
    """Only Worker B can do the electrics, and is slow at the rest."""
    persons = (
        Person("Worker A", (("Body", 1.0),)),
        Person("Worker B", (("Body", 0.5), ("Electrics", 1.0))),
        Person("Worker C", (("Body", 0.9),)),
    )
    return replace(lamp_line(), people=People((*persons, *more), "group"))
