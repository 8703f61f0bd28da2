"""The window's commands, in its menus and its toolbar."""

from collections.abc import Callable, Iterable
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QMainWindow, QMenu

from mmal_desktop.common.errors import InputError
from mmal_desktop.ui import desktop_entry
from mmal_desktop.ui.actions import command, describe, fill_menu
from mmal_desktop.ui.appearance import APPEARANCES
from mmal_desktop.ui.examples import EXAMPLES
from mmal_desktop.ui.exporting import Exporter
from mmal_desktop.ui.help import APP_NAME, show_about, show_guide
from mmal_desktop.ui.importing.importer import Importer
from mmal_desktop.ui.pages import STUDY, Pages
from mmal_desktop.ui.project_files import ProjectFiles
from mmal_desktop.ui.run_controls import RunControls
from mmal_desktop.ui.text import no_mnemonic, tooltip
from mmal_desktop.ui.toolbar import Toolbar

Items = Iterable[QAction | None]


class Menus(QObject):
    appearance_chosen = Signal(str)

    def __init__(
        self,
        window: QMainWindow,
        pages: Pages,
        files: ProjectFiles,
        importer: Importer,
        exporter: Exporter,
        controls: RunControls,
    ) -> None:
        super().__init__(window)
        self._window, self._files, self._importer, self._exporter = window, files, importer, exporter
        make, stack = partial(command, window), pages.document.undo_stack
        new = make("&New", files.new, "Ctrl+N", tip="Start from an empty line")
        tip = "Open a project, a spreadsheet or a benchmark file"
        open_ = make("&Open…", importer.ask, "Ctrl+O", "folder-open-outline", tip)
        save = make("&Save", files.save, "Ctrl+S", "content-save-outline", "Save the line, its plans and its settings")
        save_as = make("Save &as…", files.save_as, "Ctrl+Shift+S")
        quit_ = make("&Quit", window.close, "Ctrl+Q")

        def step(by: Callable[[], None]) -> None:
            pages.orders.runner.hand_in()  # A running search is the last step, and can be redone.
            window.statusBar().clearMessage()  # It may be about the step that is taken back.
            by()

        undo, redo = (
            make("&Undo", partial(step, stack.undo), "Ctrl+Z", "undo"),
            make("&Redo", partial(step, stack.redo), "Ctrl+Y Ctrl+Shift+Z", "redo"),
        )
        for action, step_changed in ((undo, stack.undoTextChanged), (redo, stack.redoTextChanged)):
            step_changed.connect(partial(_name_step, action, action.text()))
            action.setEnabled(False)
        imports = describe(self._menu("&Import", self._imports(pages)), icon="table-arrow-left", tip="Bring a table in")
        exports = self._menu("&Export", exporter.actions)
        describe(exports, icon="export-variant", tip="Hand out the chosen plan, the task table or the diagram")
        self._recent = QMenu("Open &recent", window)
        self._recent.aboutToShow.connect(self._list_recent_files)
        opening = [new, open_, self._recent.menuAction(), imports]
        running = [controls.start_action, pages.orders.runner.start_action, controls.stop_action, controls.keep_action]
        tip = "Find the fewest workers that hold the takt"
        fewest = make("Find the &fewest workers", pages.find_fewest, "F7", tip=tip)
        examples = [make(f"{e.name}: {e.gist}", partial(files.open_example, e)) for e in EXAMPLES]
        adjusting = self._menu("Ad&just", pages.trade_offs.plan_panel.menu_actions())
        appearance = self._menu("&Appearance", self._appearances())
        pages.line.tools.handouts = [exporter.diagram, exporter.print_diagram]
        menus: dict[str, Items] = {
            "&File": [*opening, None, save, save_as, exports, exporter.print_diagram, None, quit_],
            "&Edit": [undo, redo, None, *pages.line.menu_actions(), pages.orders.remove],
            "&View": [*pages.main_switches, None, *pages.line.view_actions(), None, appearance],
            "&Search": [*running, None, fewest, pages.ask, None, controls.settings_action, pages.switches[STUDY]],
            "&Plan": [*pages.trade_offs.menu_actions(), None, adjusting],
            "E&xamples": examples,
            "&Help": self._help(),
        }
        bar = {title: self._menu(title, items) for title, items in menus.items()}
        window.menuBar().addActions(list(bar.values()))
        if isinstance(edit := bar["&Edit"].menu(), QMenu):
            edit.aboutToShow.connect(pages.line.tools.offer_implied)
        self.toolbar = Toolbar([open_, save, imports, exports], [undo, redo], pages.main_switches, controls)

    def _menu(self, title: str, items: Items) -> QAction:
        menu = QMenu(title, self._window)
        fill_menu(menu, items)
        return menu.menuAction()

    def _imports(self, pages: Pages) -> Items:
        importer, make = self._importer, partial(command, self._window)
        tip = "Take a newer version of the spreadsheet, and keep the rest of the project"
        return [
            make("From a &file…", importer.ask, "Ctrl+I", tip="A table in xlsx, xls, ods, CSV or text"),
            make("From the &clipboard", importer.paste, "Ctrl+Shift+V", tip="A table copied from a spreadsheet"),
            make("&Orders…", importer.ask_for_orders, tip="A list of real orders, to put in sequence"),
            pages.people.import_action,
            None,
            make("&Update from file…", partial(importer.ask, "update"), "Ctrl+U", tip=tip),
            make("Add a &model from a file…", partial(importer.ask, "join"), tip="Join another model's tasks to these"),
            None,
            self._exporter.template,
        ]

    def _appearances(self) -> Items:
        group = QActionGroup(self._window)
        for key, title in APPEARANCES.items():
            action = group.addAction(command(group, title, partial(self.appearance_chosen.emit, key)))
            action.setCheckable(True)
            action.setChecked(key == self._files.preferences.appearance)
        return group.actions()

    def _help(self) -> Items:
        window = self._window
        entry = command(window, "Add to the &start menu", self._add_desktop_entry)
        entry.setVisible(desktop_entry.IS_OFFERED)
        guide = command(window, "&Guide and terms", partial(show_guide, window), "F1")
        return [guide, entry, None, command(window, f"&About {APP_NAME}", partial(show_about, window))]

    def _add_desktop_entry(self) -> None:
        try:
            self._files.banner.tell(f"{APP_NAME} now starts from this shortcut: {desktop_entry.add_desktop_entry()}")
        except InputError as error:
            self._files.banner.warn(*error.messages)

    def _list_recent_files(self) -> None:
        self._recent.clear()
        for place, path in enumerate(self._files.preferences.recent_files, 1):
            text = f"&{place} {no_mnemonic(f'{path.name}  ({path.parent.name})')}"
            action = command(self._recent, text, partial(self._importer.open, path), tip=str(path))
            self._recent.addAction(action)
        if self._recent.isEmpty():
            self._recent.addAction("No files yet").setEnabled(False)


def _name_step(action: QAction, verb: str, step: str) -> None:
    """A step's name may hold a model's name, which Qt's own undo actions would read as markup."""
    action.setEnabled(bool(step))
    action.setText(f"{verb} {no_mnemonic(step)}".strip())
    action.setToolTip(tooltip(f"{verb[1:]} {step}".strip()))
