"""Invented people for any line, and every plan that they could work."""

import itertools
import random
from dataclasses import replace

from mmal_desktop.plans.breaks import plan_breaks
from mmal_desktop.plans.scoring import score_routes
from mmal_desktop.problem.people import People, Person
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
