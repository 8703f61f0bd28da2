"""The Line page's commands, for the menus, the diagram's tools and the keyboard."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Literal

from PySide6.QtCore import QObject, QPoint, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QLineEdit, QMenu, QWidget

from mmal_desktop.line.link_edits import implied_links
from mmal_desktop.ui.actions import command, fill_menu
from mmal_desktop.ui.dialogs import show
from mmal_desktop.ui.lazy import follow
from mmal_desktop.ui.line.columns import ColumnDialog
from mmal_desktop.ui.line.diagram.canvas import ZOOM_STEP
from mmal_desktop.ui.line.diagram.menus import AlignMenu, GroupsMenu
from mmal_desktop.ui.line.diagram.panel import DiagramPanel
from mmal_desktop.ui.line.rules import RulesMenu
from mmal_desktop.ui.line.sheet import SheetView
from mmal_desktop.ui.line.side.panel import SidePanel
from mmal_desktop.ui.line.task_details import TaskDetailsDialog
from mmal_desktop.ui.line.task_table import TaskTable
from mmal_desktop.ui.state.extras import COLUMNS, WITHOUT_SETTING, asked_with

_Verb = Literal["cut", "copy", "paste", "delete"]


class LineActions(QObject):
    """They act on the diagram or the table that has the keyboard, and are off while the page is hidden."""

    def __init__(self, page: QWidget, diagram: DiagramPanel, table: TaskTable, side: SidePanel) -> None:
        super().__init__(page)
        self._page, self._view, self._table, self._side = page, diagram.view, table, side
        view, commands = diagram.view, diagram.view.commands
        self._document, self._order = view.document, diagram.order
        self._needs: dict[QAction, Callable[[], object]] = {}
        make = self._make

        self.cut = self._for_text("Cu&t", "cut", "Ctrl+X")
        self.copy = self._for_text("&Copy", "copy", "Ctrl+C")
        self.paste = self._for_text("&Paste", "paste", "Ctrl+V")
        self.delete = self._for_text("&Delete", "delete", "Del")
        self.fill_down = make("Fill do&wn", self._fill_down, "Ctrl+D")
        self.add = make("&Add task", self._add, "Ins Ctrl+T", "plus-box-outline", "Add a task")
        self.add_next = make("Add &next task", self._add_next, "Ctrl+Return")
        self.rename = make("Rena&me task", view.start_renaming)
        tip = "Link the selected tasks, in the order of the table"
        self.link = make("&Link tasks", self._link, "Ctrl+L", "ray-start-arrow", tip)
        self.remove = make("Delete tas&ks", commands.delete_selected)
        tip = "For tools, parts, notes, value classes or numbers of your own"
        self.add_column = make("Add a c&olumn…", self._edit_column, tip=tip)
        tip = "For something that only some units have, such as a sunroof"
        self.add_option = make("Add an opt&ion", self._add_option, tip=tip)
        self.find = make("&Find task", diagram.start_finding, "Ctrl+F")
        make("Next &pane", self._next_pane, "F6", tip="Move between the diagram, the table and the settings")
        zoom_in = make("Zoom &in", partial(view.zoom_by, ZOOM_STEP), "Ctrl++ Ctrl+=", "magnify-plus-outline", "Zoom in")
        zoom_out = make(
            "Zoom &out", partial(view.zoom_by, 1 / ZOOM_STEP), "Ctrl+-", "magnify-minus-outline", "Zoom out"
        )
        self.fit = make("&Fit the diagram", view.fit, "Ctrl+0", "fit-to-screen-outline", "Show the whole diagram")
        tip = "Lay the diagram out afresh, in layers"
        self.lay_out = make("Lay o&ut the diagram", self._lay_out, "Ctrl+Shift+L", "auto-fix", tip)
        tip = "Give the diagram the whole page, or bring the table and the settings back"
        self.whole_page = make("Diagram on the &whole page", view.setFocus, "F11", "arrow-expand", tip)
        tip = "Leave out each link that a chain of other links implies"
        self.hide_implied = make("Hide i&mplied links", self._hide_implied, tip=tip)
        for action in (self.whole_page, self.hide_implied):
            action.setCheckable(True)
        tip = "Delete each link that a chain of other links implies. No task then waits for more or for less"
        self.remove_implied = make("Remo&ve implied links", commands.remove_implied_links, tip=tip)
        self.groups, self.align = GroupsMenu(page, view), AlignMenu(page, commands)
        self.handouts: list[QAction] = []
        """Printing and exporting the diagram, which the window provides."""

        self.rules = RulesMenu(page, commands, self._show_limits)
        fill_menu(side.more, [*self._extras(), None, self.add_column, self.add_option])
        self._needs[side.more.menuAction()] = lambda: True
        self._clipboard = [self.cut, self.copy, self.paste, self.delete]
        self.for_editing: list[QAction | None] = [
            *self._clipboard,
            self.fill_down,
            None,
            self.add,
            self.add_next,
            self.link,
            self.hide_implied,
            self.remove_implied,
            self.groups.menuAction(),
            self.align.menuAction(),
            self.rules.menuAction(),
            self._order.menu.menuAction(),
            side.more.menuAction(),
            self.find,
        ]
        looks = [zoom_in, zoom_out, self.fit, self.whole_page]
        self.for_viewing: list[QAction | None] = [*looks, self.lay_out]
        diagram.add_tools([self.add, self.link, self.rules.menuAction()], looks)
        diagram.add_passing_tools(self.groups.menuAction(), self.lay_out)
        self.link.setIconText("Link")
        page.addActions(list(self._needs))
        self._needs[self.groups.menuAction()] = lambda: True
        self._needs[self.align.menuAction()] = lambda: view.arrangement == "links" and len(view.selected_boxes) > 1
        self._needs[self.lay_out] = lambda: view.arrangement == "links"
        self._needs |= dict.fromkeys((self.add_next, self.rename), lambda: len(self._document.selected_tasks) == 1)
        self._needs[self.link] = self._may_link
        self._needs[self.remove] = lambda: self._document.selected_tasks

        diagram.implied_wanted.connect(self.hide_implied.trigger)
        view.menu_wanted.connect(self._offer_on_diagram)
        table.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        table.customContextMenuRequested.connect(self._offer_on_table)
        table.horizontalHeader().setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        table.horizontalHeader().customContextMenuRequested.connect(self._offer_on_header)
        self._column: str | None = None
        self.change_column = command(self, "&Rename, change or remove this column…", self._change_column)
        follow(self.enable, self._document.task_selection_changed, self._document.project_changed, view.rebuilt)

    def _make(self, text: str, slot: Callable[[], object], keys: str = "", icon: str = "", tip: str = "") -> QAction:
        action = command(self, text, slot, keys, icon, tip)
        self._needs[action] = lambda: True
        return action

    def _for_text(self, text: str, verb: _Verb, keys: str) -> QAction:
        action = command(self, text, partial(self._edit, verb), keys, ends_typing=False)
        self._needs[action] = lambda: True
        return action

    def _extras(self) -> list[QAction]:
        def extra(title: str, tip: str, key: str) -> QAction:
            return self._make(title, partial(self._show_extra, key), tip=tip)

        details = "Machines, cures, walking, tool changes, tasks for two, groups and deviations"
        return [
            extra("&Today's line", "Where each task is now, to improve a running line with few moves", "current"),
            extra("&Rules and limits", "Tie tasks to stations, keep them together or apart, or limit tools", "allowed"),
            self._make("&Shifts…", self._side.pace.shifts.open, tip="How many there are, how long, and their breaks"),
            extra("&Costs", "Labour cost, and when a rebalance pays back", "costs"),
            extra("Cases of d&emand", "Named demands, such as low, normal and peak, to switch between", "cases"),
            self._make("&Machines, walking and more…", self._offer_details, tip=details),
            extra("Or&der of work", "Keep today's order, where not all links are known", "precedences"),
            extra("Line &name and time unit", "What heads the sheets, and what the times are in", "name"),
            extra("Cycle &length", "After how many units the launch order repeats", "cycle"),
            extra("What to &plan for", "Least relief, or the least utility work as in the paper", "goal"),
        ]

    def _offer_details(self) -> None:
        dialog = TaskDetailsDialog(self._page)
        dialog.chosen.connect(self._show_extra)
        show(dialog)

    def _show_extra(self, key: str) -> None:
        self._document.show_extras(asked_with(key))
        if key not in WITHOUT_SETTING:
            self._side.show_setting(key)
        if key in COLUMNS:
            self._table.show_field(key)

    def show_fields(self, keys: list[str]) -> None:
        """Columns that have just got these roles. Zones lead on to the walk time."""
        for key in keys:
            self._document.show_extras({key})
            self._table.show_field(key)
        if "zone" in keys and not self._document.line.between.walk_time:
            self._show_extra("walk_time")

    def enable(self) -> None:
        line, view = self._document.line, self._view
        self.groups.menuAction().setVisible(bool(self._document.selected_tasks) or any(t.group for t in line.tasks))
        self.align.menuAction().setVisible(len(view.selected_boxes) > 1)
        for action, need in self._needs.items():
            action.setEnabled(self._page.isVisible() and bool(need()))
        self.rules.enable()
        self.groups.enable()
        self.align.enable(self.align.menuAction().isEnabled())

    def offer_implied(self) -> None:
        """Finding them takes too long to do after each edit, so this waits until a menu opens."""
        has_any = bool(implied_links(self._document.line.links))
        self.hide_implied.setVisible(has_any or self.hide_implied.isChecked())
        self.remove_implied.setVisible(has_any)

    def _focus(self) -> QWidget | None:
        return self._page.window().focusWidget()

    def _edit(self, verb: _Verb) -> None:
        """Tasks are never deleted by a key that was pressed among the settings."""
        focus = self._focus()
        if isinstance(focus, QLineEdit):
            getattr(focus, "del_" if verb == "delete" else verb)()
        elif isinstance(focus, SheetView):
            getattr(focus, verb)()
        elif focus is self._side.rules.list and verb == "delete":
            self._side.rules.lift()
        elif verb in ("copy", "paste") or focus is None or not self._side.isAncestorOf(focus):
            getattr(self._view, verb)()

    def _next_pane(self) -> None:
        """Tab moves along the table's cells, so it cannot lead out of the table."""
        focus = self._focus()
        following = self._table if focus is self._view else self._side.tabs if focus is self._table else self._view
        self.whole_page.setChecked(False)
        following.setFocus(Qt.FocusReason.ShortcutFocusReason)

    def _fill_down(self) -> None:
        target = self._focus()
        (target if isinstance(target, SheetView) else self._table).fill_down()

    def _add(self) -> None:
        if self._focus() is self._table:
            self._table.insert_row()
        else:
            self._view.add_task()

    def _add_next(self) -> None:
        self._view.add_task(after=min(self._document.selected_tasks))

    def _add_option(self) -> None:
        self.whole_page.setChecked(False)
        self._side.add_option()

    def _show_limits(self) -> None:
        self.whole_page.setChecked(False)
        self._side.show_setting("limits")

    def _link(self) -> None:
        """Whole groups, and folded ones, are linked as groups."""
        self._view.catch_up()
        view, outline, boxes = self._view, self._view.drawing.outline, self._view.selected_boxes
        if len(groups := view.groups.selected()) > 1:
            view.groups.link_in_turn(groups)
        elif any(outline.boxes[box].group for box in boxes) and self._focus() is not self._table:
            view.groups.link(*(outline.ids([box]) for box in boxes))
        else:
            self._table.link_selected()

    def _may_link(self) -> bool:
        """A folded group by itself has nothing to be linked to."""
        groups = self._view.groups.selected()
        return len(self._document.selected_tasks) > 1 and not (
            len(groups) == 1 and groups[0] in self._view.groups.folded
        )

    def _lay_out(self) -> None:
        self._view.commands.lay_out()
        self._view.when_drawn(self._view.show_start)

    def _hide_implied(self) -> None:
        self._view.commands.hides_implied = self.hide_implied.isChecked()
        self._view.refresh.request()

    def _offer_on_diagram(self, point: QPoint) -> None:
        """What applies to the selection, or with none to the whole diagram."""
        view, actions = self._view, list[QAction | None]()
        if view.marks.link is not None:
            actions = [self.delete, None]
        elif view.marks.selected:
            tasks = [action for action in (self.add_next, self.rename, self.link) if action.isEnabled()]
            aligning = [self.align.menuAction()] if self.align.menuAction().isEnabled() else []
            rules = [self.rules.menuAction(), *self._for_order()]
            actions = [*tasks, *aligning, *rules, None, *self.groups.for_selection(), None, *self._clipboard, None]
        else:
            self.offer_implied()
            implied = self.hide_implied, self.remove_implied
            actions = [self.add, self.paste, *self._for_order(), None, *self.groups.for_all(), None, *implied, None]
        self._offer(point, [*actions, self.fit, self.lay_out, self.whole_page, None, *self.handouts])

    def _offer_on_table(self, point: QPoint) -> None:
        tasks = [
            self.add,
            self.remove,
            self.link,
            self.groups.menuAction(),
            self.rules.menuAction(),
            *self._for_order(),
            None,
            *self._for_column_at(point),
        ]
        self._offer(self._table.viewport().mapToGlobal(point), [*self._clipboard, self.fill_down, None, *tasks])

    def _offer_on_header(self, point: QPoint) -> None:
        self._offer(self._table.horizontalHeader().viewport().mapToGlobal(point), self._for_column_at(point))

    def _for_order(self) -> list[QAction]:
        return [self._order.between, self._order.groups] if self._document.line.is_partial else []

    def _for_column_at(self, point: QPoint) -> list[QAction]:
        self._column = self._table.own_column_at(self._table.columnAt(point.x()))
        return [self.add_column, *([self.change_column] if self._column is not None else [])]

    def _change_column(self) -> None:
        self._edit_column(self._column)

    def _edit_column(self, header: str | None = None) -> None:
        self.whole_page.setChecked(False)
        dialog = ColumnDialog(self._page, self._document, header)
        dialog.stored.connect(self._table.show_column)
        dialog.became.connect(self.show_fields)
        dialog.open()

    def _offer(self, point: QPoint, actions: Iterable[QAction | None]) -> None:
        menu = QMenu(self._page)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        fill_menu(menu, actions)
        menu.popup(point)
