"""A plan's main charts in one picture."""

from pathlib import Path

from mmal_desktop.analysis.figures import plan_figures
from mmal_desktop.charts.canvas import Draw
from mmal_desktop.charts.front import draw_front
from mmal_desktop.charts.loads import draw_loads
from mmal_desktop.charts.movement import draw_movement
from mmal_desktop.charts.overflow_map import draw_overflow_map
from mmal_desktop.export.handout import Handout
from mmal_desktop.export.pictures import save_picture
from mmal_desktop.export.progress import Progress
from mmal_desktop.plans.front import Front
from mmal_desktop.plans.plan import Plan


def write_overview(path: str | Path, plan: Plan, front: Front | None, progress: Progress) -> None:
    """The front, the loads, the overflow, and Figure 1 for the weakest station."""
    worker, others = plan_figures(plan).weakest_worker, progress.wait_for(lambda: Handout(plan, front)).front
    upper: list[Draw] = [lambda plot, theme: draw_loads(plot, plan, theme)]
    if others is not None and len(others) > 1:
        upper.insert(0, lambda plot, theme: draw_front(plot, others, theme, plan))
    lower: list[Draw] = [
        lambda plot, theme: draw_overflow_map(plot, plan, theme),
        lambda plot, theme: draw_movement(plot, plan, worker, theme),
    ]
    save_picture(path, [upper, lower], plan.line, (1400, 950), progress)
