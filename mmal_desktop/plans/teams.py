"""Gives each busy post of a balance its people, and so each task the time that it takes them."""

from collections.abc import Mapping, Sequence

import numpy as np

from mmal_desktop.problem.instance import Instance, Post
from mmal_desktop.problem.routes import Routes

_UNTRAINED = 1e6
"""A task that its person is not trained for costs as much as a load of a thousand takts."""


def with_team(instance: Instance, routes: Routes, wished: Mapping[str, Post] | None = None) -> Instance:
    """The instance as these routes' people work it. They stand where they are wished, or else where the instance has
    them. Each post that is left gets who suits it, so that the longest loads are short."""
    if not instance.people:
        return instance
    wished, standard = instance.team if wished is None else wished, instance.at_standard_pace
    vacant = [(route.station, route.seat) for route in routes for _ in range(instance.crewing.copies[route.station])]
    team: dict[str, Post] = {}
    for name in instance.people:
        if (post := wished.get(name)) in vacant:
            vacant.remove(post)
            team[name] = post
    tasks = {(route.station, route.seat): list(route.tasks) for route in routes}
    if vacant and (free := [row for row, name in enumerate(instance.people) if name not in team]):
        from scipy.optimize import linear_sum_assignment  # Slow to import, and a search places everyone itself.

        slowness, shares = standard.slowness[free], standard.mean_times / standard.launch_interval
        is_untrained, times = np.isinf(slowness), np.where(np.isinf(slowness), 1.0, slowness) * shares
        costs = [
            (times[:, tasks[post]].sum(axis=1) / instance.crewing.copies[post[0]]) ** 2
            + _UNTRAINED * is_untrained[:, tasks[post]].sum(axis=1)
            for post in vacant
        ]
        chosen = zip(*linear_sum_assignment(np.array(costs)), strict=True)
        team |= {instance.people[free[person]]: vacant[post] for post, person in chosen}
    return standard.worked_by(team, tasks)


def posts_of(instance: Instance) -> list[int]:
    """Its team as arrays and files hold it: for each person, the station times the seats, plus the seat, or -1."""
    posts = (instance.team.get(name, (0, -1)) for name in instance.people)
    return [station * len(instance.crewing.seats) + seat for station, seat in posts]


def team_from(instance: Instance, posts: Sequence[int]) -> dict[str, Post]:
    """The inverse of `posts_of`."""
    named = zip(instance.people, posts, strict=True)
    return {name: divmod(post, len(instance.crewing.seats)) for name, post in named if post >= 0}
