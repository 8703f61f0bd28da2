"""One invented diagram, as other programs save it."""

import base64
import zlib
from urllib.parse import quote

import pytest

from mmal_desktop.common.errors import InputError

TASKS = "task,name,time\n1,Set base,30\n2,Fit motor,42\n3,Fit switch,18\n4,Close housing,40\n"
BEFORE = [(), ("1",), ("1",), ("2", "3")]
ARROWS = [(0, 1), (0, 2), (1, 3), (2, 3)]
NAMES = ["Set base", "Fit motor", "Fit switch", "Close housing"]
LABELS = [f"{n} {name}&#10;{time} s" for n, name, time in zip("1234", NAMES, (30, 42, 18, 40), strict=True)]


def graphml(labels, direction="directed"):
    nodes = "".join(
        f'<node id="n{n}"><data key="g"><y:ShapeNode><y:NodeLabel>{label}</y:NodeLabel></y:ShapeNode></data></node>'
        for n, label in enumerate(labels)
    )
    return (
        '<?xml version="1.0"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns" '
        'xmlns:y="http://www.yworks.com/xml/graphml"><key id="g" for="node" yfiles.type="nodegraphics"/>'
        f'<graph edgedefault="{direction}">{nodes}'
        + "".join(f'<edge source="n{a}" target="n{b}"/>' for a, b in ARROWS)
        + "</graph></graphml>"
    )


def drawio(labels, *, packed=False, more=""):
    """Its own ids are numbers too, but not the tasks'. The last arrow is drawn backwards."""
    cells = "".join(f'<mxCell id="{5 - n}" value="{label}" vertex="1" parent="1"/>' for n, label in enumerate(labels))
    cells += "".join(f'<mxCell id="e{a}{b}" edge="1" source="{5 - a}" target="{5 - b}"/>' for a, b in ARROWS[:-1])
    cells += '<mxCell id="e" edge="1" source="2" target="3" style="startArrow=classic;endArrow=none;"/>'
    cells += '<mxCell id="t" value="Line 3" vertex="1" parent="1"/>'
    model = f'<mxGraphModel><root><mxCell id="0"/><mxCell id="1" parent="0"/>{cells}{more}</root></mxGraphModel>'
    model = base64.b64encode(zlib.compress(quote(model).encode(), wbits=-15)).decode() if packed else model
    return f'<mxfile host="app"><diagram name="Page-1">{model}</diagram></mxfile>'


WHOLE = {
    "dot with attributes": """// drawn by hand
        digraph "line 3" { rankdir=LR; node [shape=box]
        1 [label="Set base", time=30]; 2 [label="Fit motor", time=42]
        subgraph cluster_a { 3 [label="Fit switch", time=18] } 4 [label="Close housing", time=40]
        start -> 1 -> {2 3} -> 4:w; 2 -> 3 [style=invis] }""",
    "dot with labels": r"""digraph { a [label="1 Set base\n30"]; b [label="2: Fit motor (42)"]
        c [label=<3 <b>Fit switch</b><br/>t=18>]; d [label="{4|Close housing|40}"]
        a -> b -> d; a -> c; d -> c [dir=back] }""",
    "graphml": graphml(LABELS),
    "draw.io": drawio([label.replace("&#10;", "&lt;br&gt;") for label in LABELS]),
    "draw.io, packed": drawio(LABELS, packed=True),
}
ARROWS_ALONE = {
    "dot": "strict digraph { 1 -> 2 -> 4; 1 -> 3 -> 4 -> End }",
    "dot by name": 'digraph { "Set base" -> {"Fit motor" "fit switch"} -> "Close housing" }',
    "dot with times for labels": "digraph { 1 [label=30]; 2 [label=42]; 3 [label=18]; 4 [label=40]; 1 -> {2 3} -> 4 }",
    "graphml by id": graphml("1234"),
    "draw.io by name": drawio(NAMES),
}


@pytest.mark.parametrize("shape", WHOLE)
def test_a_diagram_with_times_is_a_line(read, shape):
    tasks = read(WHOLE[shape]).project.line.tasks
    assert [(task.id, task.name, task.times[0]) for task in tasks] == list(
        zip("1234", NAMES, (30, 42, 18, 40), strict=True)
    )
    assert [task.predecessors for task in tasks] == BEFORE


@pytest.mark.parametrize("shape", WHOLE | ARROWS_ALONE)
def test_a_diagram_gives_a_table_its_precedences(read, saved, shape):
    line = read(TASKS, arcs=saved((WHOLE | ARROWS_ALONE)[shape], "diagram")).project.line
    assert [tuple(sorted(task.predecessors)) for task in line.tasks] == BEFORE


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("graph { 1 -- 2 }", "which task comes first"),
        (graphml("1234", "undirected"), "which task comes first"),
        ("digraph {\n1 -> }", "cannot be read"),
        ("digraph { 1; 2 }", "no arrows"),
        ("digraph { 1 -> 2 -> 9 }", "name no task of the table: '9'"),
        ("digraph { 1 -> 2 [lag=5] }", "from '1' to '2' has a lag"),
        ('digraph { 1 -> 2 [label="SS"] }', "another kind of link"),
        ("digraph { 1 [label=2]; 2 [label=1]; 1 -> 2 }", "--answer boxes=labels"),
        (drawio(NAMES, more='<mxCell id="x" edge="1" source="5"/>'), "at 'Set base' is loose"),
        (drawio(NAMES)[:-30], "damaged"),
    ],
)
def test_what_gives_no_sure_precedence_is_refused(read, saved, text, cause):
    with pytest.raises(InputError, match=cause):
        read(TASKS, arcs=saved(text, "diagram"))
