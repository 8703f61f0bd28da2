"""A plan's PDF: two pages for the manager, the engineer's report, then the workers' sheets, or one of the three."""

from datetime import date
from functools import partial
from pathlib import Path

from mmal_desktop.export.change_lists import write_change_lists
from mmal_desktop.export.engineer_report import write_engineer_report
from mmal_desktop.export.handout import Handout, pace
from mmal_desktop.export.manager_pages import write_manager_pages
from mmal_desktop.export.pdf_layout import pdf
from mmal_desktop.export.progress import Progress
from mmal_desktop.export.station_sheets import write_station_sheets
from mmal_desktop.plans.front import Front
from mmal_desktop.plans.plan import Plan
from mmal_desktop.project.printing import Printing, Report
from mmal_desktop.staffing.team_answer import as_run


def write_report(
    path: str | Path,
    plan: Plan,
    front: Front | None,
    progress: Progress,
    printing: Printing | None = None,
    report: Report | None = None,
) -> None:
    """Without a `report`, it has all three."""
    handout, printing = progress.wait_for(partial(Handout, plan, front)), printing or Printing()
    origin = f"{date.today().isoformat()}. {handout.standing} for {handout.title}."
    footer = f"{pace(handout.line)}. {origin}"
    for_workers, workers_footer = handout, footer
    if report in (None, "sheets") and (slowed := progress.wait_for(partial(as_run, plan))) is not plan:
        for_workers = progress.wait_for(partial(Handout, slowed, None))
        workers_footer = f"{pace(slowed.line)}. The line is slowed for the people who are here. {origin}"
    with pdf(path, handout.title, footer, progress, printing.paper or "a4") as paper:
        if report in (None, "manager"):
            write_manager_pages(paper, handout, printing.revision)
        if report in (None, "engineer"):
            write_engineer_report(paper, handout, printing.revision, share=1 if report else 0.5)
        if report in (None, "sheets"):
            paper.footer = workers_footer
            write_change_lists(paper, handout, printing.revision)
            write_station_sheets(paper, for_workers, printing.revision, done=0 if report else 0.5)
