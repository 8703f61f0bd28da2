"""A diagram's arrows as precedences between the tasks of a table."""

from collections.abc import Callable

from mmal_desktop.files.diagrams.diagram import Box, Diagram
from mmal_desktop.files.sheets import Sheet
from mmal_desktop.files.table.notes import Notes, listing
from mmal_desktop.files.task_lists import TaskFinder, list_text

_NAMINGS: dict[str, Callable[[Box], tuple[str, ...]]] = {
    "labels": lambda box: (" ".join(box.lines), *box.lines[:1], box.label.id, box.label.name),
    "keys": lambda box: (box.key,),
}
"""What may name a box's task. A label may also be just the task's time, and a key just a count of the boxes."""


def diagram_arcs(diagram: Diagram, finder: TaskFinder, notes: Notes) -> Sheet:
    """A table of From and To. It is empty if a box names no task."""
    boxes = {key: diagram.boxes[key] for arrow in diagram.arrows for key in arrow}
    found = {
        naming: {
            key: task
            for key, box in boxes.items()
            if (task := next(filter(None, map(finder.find, filter(None, texts(box)))), None))
        }
        for naming, texts in _NAMINGS.items()
    }
    needed = boxes.keys() - diagram.terminals
    whole = {naming: own for naming, own in found.items() if needed <= own.keys() and len({*own.values()}) == len(own)}
    tasks = next(iter(whole.values()), found["keys"] | found["labels"])
    if len(whole) > 1 and whole["labels"] != whole["keys"]:
        options = {"labels": "The text in it", "keys": "Its id in the file"}
        tasks = whole[notes.ask("boxes", "What names the task of each box in the diagram?", options)]
    if unknown := [box.described for key, box in boxes.items() if key in needed and key not in tasks]:
        notes.refuse(f"These boxes of the diagram name no task of the table: {listing(unknown)}.")
        return Sheet("arrows", [])
    arrows = (arrow for arrow in diagram.arrows if all(key in tasks for key in arrow))
    return Sheet("arrows", [["From", "To"], *([list_text([tasks[key]]) for key in arrow] for arrow in arrows)])
