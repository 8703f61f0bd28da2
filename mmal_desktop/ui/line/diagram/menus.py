"""The menus for groups and for aligning boxes."""

from collections.abc import Callable, Iterable
from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from mmal_desktop.charts.diagram.room import line_up, space_evenly
from mmal_desktop.line.group_edits import columns_like_groups, groups_of
from mmal_desktop.ui.actions import command, describe, fill_menu
from mmal_desktop.ui.line.commands import TaskCommands
from mmal_desktop.ui.line.diagram.editor import Editor
from mmal_desktop.ui.text import no_mnemonic


class _Choices(QMenu):
    """Lists the names that there are when it opens."""

    def __init__(
        self, title: str, parent: QWidget, names: Callable[[], Iterable[str]], choose: Callable[[str], object]
    ):
        super().__init__(title, parent)
        self.names, self._choose = names, choose
        self.aboutToShow.connect(self._fill)

    def _fill(self) -> None:
        self.clear()
        self.addActions([command(self, no_mnemonic(name[:60]), partial(self._choose, name)) for name in self.names()])


class GroupsMenu(QMenu):
    """It has only what applies now."""

    def __init__(self, page: QWidget, view: Editor) -> None:
        super().__init__("&Groups", page, toolTipsVisible=True)
        self._page, self._view, self._groups, self._document = page, view, view.groups, view.document
        groups = view.groups
        describe(self.menuAction(), icon="group", tip="Make, fold, link and dissolve groups, such as sub-assemblies")
        tip = "Draw a frame around the selected tasks, such as a sub-assembly, which folds into one box"
        self.make = command(self, "&Make a group", view.start_grouping, "Ctrl+M", tip=tip)
        self.join = _Choices("Move &to group", self, self._other_groups, self._join)
        self.leave = command(self, "Take &out of the group", self._leave)
        self.rename = command(self, "&Rename the group", lambda: view.rename_group(groups.touched()[0]))
        self.follow = _Choices("Link the group &after", self, self._other_groups, self._follow)
        self.dissolve = command(
            self, "&Dissolve the group", lambda: groups.dissolve(groups.touched()), tip="Its tasks stay"
        )
        self.fold = command(self, "&Fold the group", self._toggle, "Ctrl+Shift+M")
        self.fold_all = command(self, "Fold a&ll groups", partial(self._fold_all, folds=True))
        self.unfold_all = command(self, "&Unfold all groups", partial(self._fold_all, folds=False))
        self.by_column = _Choices("Group by a &column", self, self._columns, groups.take_from_column)
        self.advice = QAction("Select tasks first; Ctrl+click adds one", self, enabled=False)
        page.addActions([self.make, self.fold])
        self.aboutToShow.connect(self._fill)

    def enable(self) -> None:
        is_on = self._page.isVisible()
        self.make.setEnabled(is_on and bool(self._document.selected_tasks))
        for action in (self.leave, self.rename, self.dissolve):
            action.setEnabled(is_on and bool(self._groups.touched()))
        self.fold.setEnabled(self.dissolve.isEnabled() and self._view.arrangement == "links")

    def for_selection(self) -> list[QAction]:
        groups, touched = self._groups, self._groups.touched()
        if not self._document.selected_tasks:
            return []
        is_whole, what = bool(groups.selected()), "the group" if len(touched) == 1 else "the groups"
        self.fold.setText(f"{'Un&fold' if groups.folded.issuperset(touched) else '&Fold'} {what}")
        self.dissolve.setText(f"&Dissolve {what}")
        uses = {
            self.fold: self.fold.isEnabled(),
            self.make: not (is_whole and len(touched) == 1),
            self.join.menuAction(): self._other_groups(),
            self.leave: touched and not is_whole,
            self.rename: len(touched) == 1,
            self.follow.menuAction(): len(touched) == 1 and self._other_groups(),
            self.dissolve: touched,
        }
        return [action for action, is_of_use in uses.items() if is_of_use]

    def for_all(self) -> list[QAction]:
        outline = self._view.drawing.outline
        uses = {
            self.fold_all: outline.frames,
            self.unfold_all: outline.folded,
            self.by_column.menuAction(): self._columns(),
        }
        return [action for action, is_of_use in uses.items() if is_of_use]

    def _fill(self) -> None:
        for action in self.actions():
            self.removeAction(action)
        fill_menu(self, [*(self.for_selection() or [self.advice]), None, *self.for_all()])

    def _other_groups(self) -> list[str]:
        own = {task.group for task in self._view.commands.selected}
        return [name for name in groups_of(self._document.line) if own != {name}]

    def _columns(self) -> list[str]:
        return [] if groups_of(line := self._document.line) else columns_like_groups(line)

    def _join(self, name: str) -> None:
        self._groups.put_into(name, self._document.selected_tasks)

    def _leave(self) -> None:
        self._groups.take_out(self._document.selected_tasks, "Take out of the group")

    def _follow(self, name: str) -> None:
        self._groups.link_in_turn([name, self._groups.touched()[0]])

    def _toggle(self) -> None:
        touched = self._groups.touched()
        self._groups.fold(touched, folds=not self._groups.folded.issuperset(touched))

    def _fold_all(self, *, folds: bool) -> None:
        self._groups.fold(groups_of(self._document.line), folds=folds)


class AlignMenu(QMenu):
    def __init__(self, page: QWidget, commands: TaskCommands) -> None:
        super().__init__("Al&ign and space", page)
        offered = {
            "In a &row": partial(commands.arrange, "Align in a row", line_up, 0),
            "In a &column": partial(commands.arrange, "Align in a column", line_up, 1),
            "Space evenly &across": partial(commands.arrange, "Space evenly", space_evenly, 0),
            "Space evenly &down": partial(commands.arrange, "Space evenly", space_evenly, 1),
        }
        self.addActions([command(self, text, slot) for text, slot in offered.items()])

    def enable(self, is_on: bool) -> None:
        for action in self.actions():
            action.setEnabled(is_on)
