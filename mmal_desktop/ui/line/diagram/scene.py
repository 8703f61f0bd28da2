"""The precedence diagram as it stands: its drawing, the selection, and where the view is pointed."""

from collections.abc import Callable, Collection, Iterable
from functools import partial
from typing import Literal

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QPainter

from mmal_desktop.charts.diagram.drawing import Drawing
from mmal_desktop.charts.diagram.faces import Colouring, Faces
from mmal_desktop.charts.diagram.lanes import LANE_HEAD, Lane, LaneDrawing, plan_lanes, todays_lanes
from mmal_desktop.charts.diagram.lettering import Levels, levels_of
from mmal_desktop.charts.diagram.lighting import Marks
from mmal_desktop.charts.diagram.painting import Picture
from mmal_desktop.charts.diagram.shapes import FRAME_HEAD, ROW
from mmal_desktop.ui.dialogs import meanwhile
from mmal_desktop.ui.lazy import WhenShown
from mmal_desktop.ui.line.commands import TaskCommands
from mmal_desktop.ui.line.diagram.canvas import Canvas
from mmal_desktop.ui.state.ahead import Ahead, is_quick

Arrangement = Literal["links", "today", "plan"]

_KEYS = "Arrow keys select, Ctrl+arrows move, Enter renames, Insert adds a task."
_AT_EASE = 1.12
"""A diagram that cannot be shown whole is shown so much larger than its names need."""
_QUICK_BOXES = 24
"""The search for few crossings takes a few milliseconds a box, which is far more than a plan's figures do."""


class Scene(Canvas):
    rebuilt = Signal()
    replaced = Signal()
    """It has another drawing now, or is about to. This comes before the view follows it, and before `rebuilt`."""
    marked = Signal()
    """Other things stand out now."""
    drawing: Drawing

    def __init__(self, commands: TaskCommands) -> None:
        super().__init__()
        self.commands, self.document = commands, commands.document
        self.arrangement: Arrangement = "links"
        self._drawn_as: Arrangement = "links"
        self.colouring: Colouring = "plain"
        self.marks = Marks()
        self._picture: tuple[float, Picture] | None = None
        self._selecting = False
        self._company: list[str] = []
        """The tasks that light up with the selected one, in place of those that it is linked to."""
        self._shown: object = None
        self._is_new = True
        self.is_for_another_line = False
        """Whether the drawing is still that of the line before, which is then not shown."""
        self._layout = Ahead(self)
        self._when_drawn: Callable[[], object] | None = None

        self.setAccessibleName("Precedence diagram")
        self.setAccessibleDescription(_KEYS)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMouseTracking(True)
        self.setMinimumSize(320, 140)

        document = self.document
        self.drawing = Drawing(commands.placing.outline, commands.placing.layout)
        self._rebuild(may_wait=False)
        self.refresh = WhenShown(self, self._rebuild, document.project_changed, document.plan_changed)
        document.task_selection_changed.connect(self._follow_selection)
        document.theme_changed.connect(self.redraw)
        document.opened.connect(self._start_afresh)

    def contents(self) -> QRectF | None:
        return self.drawing.contents()

    @property
    def picture(self) -> Picture:
        if self._picture is None or self._picture[0] != self.zoom:
            self._picture = self.zoom, Picture(self.drawing, self.faces, self.marks, self.document.theme, self.zoom)
        return self._picture[1]

    def paint_contents(self, painter: QPainter, pixels: QRectF) -> None:
        painter.fillRect(pixels.adjusted(-1, -1, 1, 1), QColor(self.document.theme.background))
        self.picture.paint(painter, pixels)

    def redraw(self) -> None:
        self._picture = None
        super().redraw()
        self.marked.emit()

    def _start_afresh(self) -> None:
        self._is_new = True
        self.refresh.request()

    def _choose_arrangement(self) -> None:
        """For a line that has just come. Where its links are not all known, the stations say more than they do."""
        line, self.commands.opened = self.document.line, frozenset()
        self.arrangement = "links" if not line.is_partial else "today" if line.has_current_line else "plan"
        self.colouring = "plain"

    def show_as(self, arrangement: Arrangement, colouring: Colouring = "plain") -> None:
        self.arrangement, self.colouring = arrangement, colouring if arrangement == "links" else "plain"
        self._fall_back()
        self.refresh.request()

    def _fall_back(self) -> None:
        """From a view that the line has nothing for."""
        line = self.document.line
        has: dict[object, bool] = {"today": line.has_current_line, "plan": self.document.plan is not None}
        if not has.get(self.arrangement, True):
            self.arrangement = "links"
        if not has.get(self.colouring, not isinstance(self.colouring, int) or self.colouring < len(line.models)):
            self.colouring = "plain"
        self.commands.is_by_links = self.arrangement == "links"

    def _work_of_lanes(self) -> Callable[[], list[Lane]]:
        """For the document as it is now, so that any thread may do it."""
        document = self.document
        if self.arrangement == "plan" and document.plan is not None:
            return partial(plan_lanes, document.line, document.plan)
        if self.arrangement == "today":
            return partial(todays_lanes, document.line, is_sound=not document.faults)
        return lambda: []

    @property
    def is_laying_out(self) -> bool:
        """Whether the drawing lags behind the line, until its new layout is there."""
        return self._layout.running

    def catch_up(self) -> None:
        """Waits for that layout."""
        self.refresh.flush()
        if self.is_laying_out:
            self._layout.shut_down()
            self._rebuild(may_wait=False)

    def catch_up_painting(self) -> None:
        """The same, while the window paints and keeps input for later. So it must not come before an event in hand."""
        self.refresh.flush()
        if self.is_laying_out:
            self._layout.drop()
            meanwhile(self._work_of_layout())
            self._rebuild(may_wait=False)

    def when_drawn(self, look: Callable[[], object]) -> None:
        """For what only points the view somewhere, so that only the latest counts."""
        if self.is_laying_out:
            self._when_drawn = look
        else:
            look()

    @property
    def _is_slow_to_draw(self) -> bool:
        """After an edit, the table comes first. Boxes that were only moved would jump back for a moment."""
        is_large = not is_quick(self.document.line)
        if is_large and (self.document.line is not self.drawing.line or self.is_for_another_line):
            return True
        if self.arrangement != "links":
            return is_large and self.arrangement != self._drawn_as
        if (placing := self.commands.placing).is_laid_out:
            return False
        if placing.is_automatic:
            return is_large or len(placing.outline.boxes) > _QUICK_BOXES
        return is_large and placing.outline.folded != self.drawing.outline.folded

    def _lay_out(self) -> None:
        self.marks.link = self._shown = None
        self.replaced.emit()
        self.setCursor(Qt.CursorShape.BusyCursor)
        self._layout.start(self._work_of_layout(), self._take_layout)
        self.update()

    def _work_of_layout(self) -> Callable[[], object]:
        """The drawing then finds its boxes' places and its links' routes kept."""
        if self.arrangement == "links":
            placing = self.commands.placing
            return lambda: placing.layout
        line, lanes, hides_implied = self.document.line, self._work_of_lanes(), self.commands.hides_implied
        return lambda: LaneDrawing(line, lanes(), hides_implied=hides_implied)

    def _take_layout(self, _: object) -> None:
        """A hidden view may have missed edits meanwhile, and starts over when it is shown."""
        if self.isVisible():
            self._rebuild(may_wait=False)
        else:
            self.refresh.request()

    def _rebuild(self, *, may_wait: bool = True) -> None:
        was_empty = not (self.drawing.line.tasks or self.is_for_another_line)
        if self._is_new or (was_empty and len(self.document.line.tasks) > 1):
            self._is_new, self.is_for_another_line, self._when_drawn = False, True, None
            self._choose_arrangement()
        self._fall_back()
        self._layout.drop()
        if may_wait and self._is_slow_to_draw:
            self._lay_out()
            return
        document, commands, was, lanes = self.document, self.commands, self.drawing, self._work_of_lanes()()
        is_new, self.is_for_another_line, self._drawn_as = self.is_for_another_line, False, self.arrangement
        shown = (document.line, lanes, commands.hides_implied) if lanes else commands.placing
        if shown != self._shown:
            self._shown, self.marks.link = shown, None
            if lanes:
                self.drawing = LaneDrawing(document.line, lanes, hides_implied=commands.hides_implied)
            else:
                self.drawing = Drawing(commands.placing.outline, commands.placing.layout)
        plan = document.plan
        moved = {plan.line.tasks[task].id for task in plan.moved_tasks} if plan and self.arrangement == "plan" else ()
        self.faces = Faces(self.drawing.outline, self.colouring, plan, is_sound=not document.faults, moved=moved)
        self.marks.faulty = {task for fault in document.faults for task in fault.tasks}
        self._mark_selection()
        if self.drawing is not was:
            self.replaced.emit()
        if is_new:
            self.show_start()
        elif self.drawing is not was:
            self._keep_bearings(was)
        self.rebuilt.emit()
        look, self._when_drawn = self._when_drawn, None
        if look:
            look()

    def draw_afresh(self) -> None:
        """After a drag has moved boxes and come to nothing."""
        self._shown = None
        self._rebuild()

    def _keep_bearings(self, was: Drawing) -> None:
        """Points the view at what has changed, if the diagram has another shape now."""
        now, old = self.drawing.outline, was.outline
        opened, closed = now.frames.keys() & old.folded.keys(), now.folded.keys() & old.frames.keys()
        is_other = type(was) is not type(self.drawing)
        is_folded_up = len(closed) > 1 or (closed and not now.frames) or (now.folded and not (old.folded or closed))
        if len(opened) > 1:
            self.fit()
        elif is_other or is_folded_up or ((opened or closed) and self._may_stay_whole(was)):
            self.show_start()
        elif opened or closed:
            [name] = opened or closed
            corner, area = self.to_pixels.map(was.group_area(name).topLeft()), self.drawing.group_area(name)
            zoom = max(self.zoom, self.levels.names) if opened else self.zoom
            self.centre_on(area.topLeft() + (self.middle - corner) / zoom, zoom)
            self.keep_filled()
            self.bring_into_view(area)
        elif self.refit:
            self.refit()
        elif self.arrangement == "links" and self.commands.placing.is_automatic and now.graph != old.graph:
            self._follow_new_layout(was)
        elif now.boxes and not len(self.drawing.boxes_in(self.in_view)):
            self.show_start()

    def _may_stay_whole(self, was: Drawing) -> bool:
        """Whether all of the diagram was in view, and its names can still be read if it stays so."""
        area, before = self.contents(), was.contents()
        return (
            area is None
            or before is None
            or (self.in_view.contains(before) and self.zoom_that_fits(area) >= self.levels.names)
        )

    def _follow_new_layout(self, was: Drawing) -> None:
        """Unless all stays in view, the selection or else the middle box stays about where it was."""
        if self._may_stay_whole(was):
            self.show_start()
            return
        old, now, middle = was.outline, self.drawing.outline, self.in_view.center()
        shown = sorted(
            was.boxes_in(self.in_view).tolist(), key=lambda box: (was.box(box).center() - middle).manhattanLength()
        )
        selected = set(old.boxes_of(old.indexes(self.document.selected_tasks)))
        for box in sorted(shown, key=lambda box: box not in selected):
            if tasks := now.indexes(old.ids([box])):
                area = self.drawing.box(now.box_of[tasks[0]])
                self.pan((was.box(box).center() - area.center()) * self.zoom)
                self.keep_filled()
                if box in selected and self.selected_boxes:
                    self.bring_into_view(self.drawing.bounds(self.selected_boxes).adjusted(0, -FRAME_HEAD, 0, 0))
                self.bring_into_view(area)
                return
        self.show_start()

    @property
    def levels(self) -> Levels:
        return levels_of(self.drawing.outline)

    def show_start(self) -> None:
        """All of the diagram if its names can then be read, or else its start at a zoom at which they can."""
        area, levels, centres = self.contents(), self.levels, self.drawing.centres
        if area is None or self.zoom_that_fits(area) >= levels.names:
            self.fit()
        else:
            zoom = min(1.0, _AT_EASE * levels.names)
            reach, first = self.height() / zoom / 2 - ROW, centres[centres[:, 0].argmin(), 1]
            heights = centres[centres[:, 0] < area.left() + self.width() / zoom, 1]
            # Of the views that have the first box, the one with most others.
            middles = first + reach * np.linspace(-1, 1, 21)
            middle = middles[(np.abs(heights - middles[:, None]) <= reach).sum(axis=1).argmax()]
            is_near_the_top = self.arrangement != "links" or middle - reach < area.top() + 2 * ROW
            self.centre_on(QPointF(area.left(), area.top() if is_near_the_top else middle), zoom)
            self.keep_filled()
        self.refit = self.show_start

    def _mark_selection(self) -> None:
        marks, outline, selected = self.marks, self.drawing.outline, self.document.selected_tasks
        marks.selected = set(outline.indexes(selected))
        marks.before, marks.after = self.drawing.before_and_after(marks.selected)
        if self._company:
            marks.before, marks.after = set(outline.indexes({*selected, *self._company})), set()
        self.drawing.show_links_of(self.selected_boxes)
        self.redraw()

    @property
    def selected_boxes(self) -> list[int]:
        return self.drawing.outline.boxes_of(self.marks.selected)

    def _follow_selection(self) -> None:
        self.marks.link, self._company = None, []
        self._mark_selection()
        if self.marks.selected and self.isVisible():
            self.refit = None  # The sentence under the diagram may take some of its room.
        if len(self.marks.selected) == 1 and not self._selecting and self.isVisible():
            self.open_groups_of(self.document.selected_tasks)
            self.when_drawn(lambda: self._show_with_predecessors(self.zoom))
        names = [self.drawing.line.tasks[task].label for task in sorted(self.marks.selected)[:5]]
        self.setAccessibleDescription(f"Selected: {', '.join(names)}. {_KEYS}" if names else _KEYS)

    def open_groups_of(self, ids: Collection[str]) -> None:
        """Those that were opened for an earlier look fold again."""
        outline = self.commands.placing.outline if self.is_laying_out else self.drawing.outline
        groups = frozenset(outline.line.tasks[task].group for task in outline.indexes(ids))
        if not groups.isdisjoint(outline.folded):
            self.commands.opened = groups
            self.refresh.request()

    def _show_with_predecessors(self, zoom: float) -> None:
        """The selected box, and as many of those that it waits for as there is room for. It pans only if it must."""
        if not self.selected_boxes:
            return
        drawing, box = self.drawing, self.selected_boxes[0]
        area, room = drawing.box(box), self.in_view.size() * (self.zoom / zoom) * 0.9
        earlier = drawing.links[drawing.links[:, 1] == box, 0].tolist()
        for other in sorted(earlier, key=lambda other: (drawing.box(other).center() - area.center()).manhattanLength()):
            if (wider := area | drawing.box(other)).width() <= room.width() and wider.height() <= room.height():
                area = wider
        if zoom != self.zoom or not self.in_view.contains(area):
            self.centre_on(area.center(), zoom)
            self.keep_filled()
        self.bring_box_into_view(box)

    def bring_box_into_view(self, box: int) -> None:
        self.bring_into_view(self.drawing.box(box), 0 if self.arrangement == "links" else LANE_HEAD * self.zoom)

    def select(self, ids: Iterable[str], link: int | None = None) -> None:
        """Selects without moving the view from under the pointer."""
        self._selecting = True
        self.document.select_tasks(ids)
        self._selecting = False
        self.marks.link = link
        self.redraw()

    def show_task(self, name: str) -> None:
        self.select({name})
        self.open_groups_of({name})
        self.when_drawn(lambda: self._show_with_predecessors(max(self.zoom, self.levels.names)))

    def show_among(self, name: str, others: list[str]) -> None:
        self.refresh.flush()
        self.select({name})
        self._company = others
        self.open_groups_of({name, *others})
        self.when_drawn(self._show_company)

    def _show_company(self) -> None:
        self._mark_selection()
        if not self.selected_boxes:
            return
        levels, area = self.levels, self.drawing.bounds(self.drawing.outline.boxes_of(self.marks.before))
        self.centre_on(area.center(), min(max(self.zoom_that_fits(area), levels.names), levels.times))
        self.bring_box_into_view(self.selected_boxes[0])

    def for_paper(self) -> tuple[Drawing, Faces]:
        """As it is shown, but with nothing selected."""
        self.catch_up_painting()
        drawing = self.drawing
        if isinstance(drawing, LaneDrawing):
            drawing = LaneDrawing(drawing.line, drawing.lanes, hides_implied=self.commands.hides_implied)
        return drawing, self.faces
