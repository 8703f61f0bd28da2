"""A sequence of orders for people to read."""

from collections.abc import Sequence

from mmal_desktop.cli.tables import table
from mmal_desktop.cli.terminal import console
from mmal_desktop.common.words import counted, listed, number
from mmal_desktop.orders.order_list import RatioRule
from mmal_desktop.orders.sequencing import Sequencing
from mmal_desktop.wording.orders import GOAL_TITLES, contents, figures, goals_of, hold_text, verdict
from mmal_desktop.wording.relief_calls import NEED_TITLES, about_relief, need_rows, relief_sentence

_MOST_IDS = 500


def print_sequence(found: Sequencing, displaced: int | None, proposed: Sequence[RatioRule] | None) -> None:
    out, orders, given = console(), found.orders, found.as_given
    goals = (GOAL_TITLES[goal].lower() for goal in goals_of(orders, has_line=bool(found.loaded)))
    out.print(verdict(found), style="bold")
    out.print(f"{orders.name}: {contents(orders)}. Searched for {number(found.seconds)} s.")
    out.print(f"Goals, the highest first: {listed(goals, 'and then')}.")
    for hold in orders.holds:
        out.print(f"{hold_text(orders, found.loaded.clock if found.loaded else None, hold)}.")
    if displaced is not None:
        out.print(f"Displaced, beside any that were held back or rushed: {counted(displaced, 'order')}.")
    rows = [[new.title, new.text, old.text] for new, old in zip(figures(found), figures(given), strict=True)]
    counts = zip(orders.rules, found.rule_violations, given.rule_violations, strict=True)
    rows += [[f"  {rule.option} {rule.ratio}", f"{new:,}", f"{old:,}"] for rule, new, old in counts]
    if rows:
        out.print(table(["", "This sequence", "As given"], rows, left=[0]))
    if found.loaded:
        out.print(relief_sentence(found, found.relief), style="bold")
    if found.loaded and found.relief.chance.any():
        out.print(table(NEED_TITLES, list(need_rows(found, found.relief)), left=[0, 1]))
        out.print(" ".join(about_relief(found)), style="dim")
    if proposed:
        out.print("Ratio rules that the balance implies: " + ", ".join(f"{r.option}={r.ratio}" for r in proposed))
    elif proposed is not None:
        out.print("The balance implies no ratio rule: no option takes a worker past the takt on average.")
    out.print("Sequence: " + ", ".join(found.sequence[:_MOST_IDS]))
    if len(found.sequence) > _MOST_IDS:
        out.print(f"These are the first {_MOST_IDS}; --output and --json give them all.", style="dim")
