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
NODES = '<node id="a"><data key="t">1</data></node><node id="b"><data key="t">2</data></node>'
EDGE = '<edge source="a" target="b"/>'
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


def plain_graphml(body, default=""):
    return (
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="http://www.yworks.com/xml/graphml">'
        f'<key id="t" for="node" attr.name="time" attr.type="double">{default}</key>'
        f'<key id="e" for="edge" yfiles.type="edgegraphics"/><graph edgedefault="directed">{body}</graph></graphml>'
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
        ("digraph { edge [lag=5]; 1 -> 2 }", "has a lag"),
        ('digraph { 1 -> 2 [label="5 s"] }', "may be a lag"),
        ("digraph { 1 -> 2 [dir=none] }", "no head or two"),
        ("digraph { 1 -> 2; 2 -- 3 }", "without a head"),
        ("digraph { 1 -> 2 } 2 -> 3 }", "goes on with '2'"),
        ("digraph { 1 -> 2", "not closed"),
        ("digraph { 1 -> Stop -> 2 }", "name no task of the table: 'Stop'"),
        ("digraph {" + "{" * 25 + "1 -> 2" + "}" * 26, "nested too deeply"),
        ("digraph {" + "1 -> 2\n" * 40_000 + "}", "too long"),
        ("digraph {" + " -> ".join(["{" + " ".join(map(str, range(230))) + "}"] * 2) + "}", "more arrows than"),
        (graphml("1" * 10_001), "10,001 boxes"),
        (drawio("1" * 10_001, packed=True), "10,002 boxes"),
        (drawio([*NAMES[:3], "long " * 500]), "more than 2,000 letters"),
        (graphml("1234").replace("</graphml>", "<graph/></graphml>"), "several graphs"),
        (graphml("1234").replace('id="n1"', 'id="n0"'), "two boxes have the id 'n0'"),
        (plain_graphml("", default="<default/>"), "damaged"),
        (plain_graphml(f'{NODES}<node id="g"><graph/></node><edge source="a" target="g"/>'), "the group 'g'"),
        (drawio(NAMES).replace('housing" vertex="1" parent="1"', 'housing" vertex="1" parent="5"'), "the group 'Set"),
    ],
    ids=lambda text: text[:40],
)
def test_what_gives_no_sure_precedence_is_refused(read, saved, text, cause):
    with pytest.raises(InputError, match=cause):
        read(TASKS, arcs=saved(text, "diagram"))


BACKWARDS = '<data key="e"><y:PolyLineEdge><y:Arrows source="standard" target="none"/></y:PolyLineEdge></data>'


@pytest.mark.parametrize(
    "text",
    [
        "digraph { { node [time=9] } node [time=1]; a; b [time=2]; a -> b }",
        "digraph { a [time=1]; b [time=2]; edge [dir=back]; b -> a }",
        "digraph { a [time=1]; b [time=2]; a -> b; edge [style=invis]; b -> a } // -- }",
        "digraph { a [weight=70, time=1]; b [weight=90, time=2]; a -> b }",
        "digraph { a [weight=1, width=3]; b [weight=2, width=4]; a -> b }",
        r'digraph { a [label="Fit\nt=1\ncost=7"]; b [label="Pack -- {\nt=2\ncost=9"]; a -> b }',
        'digraph { a [label="Fit (1)", duration=1]; b [label="Pack (2)", duration=2]; a -> b }',
        plain_graphml(NODES.replace('<data key="t">1</data>', "") + EDGE, "<default>1</default>"),
        plain_graphml(f'<node id="g"><graph>{NODES}{EDGE}</graph></node>'),
        plain_graphml(f'{NODES}<edge source="b" target="a">{BACKWARDS}</edge>'),
    ],
    ids=lambda text: text[-40:],
)
def test_defaults_groups_heads_and_other_numbers_are_read_as_they_are_drawn(read, text):
    tasks = read(text).project.line.tasks
    assert [(task.id, task.times, task.predecessors) for task in tasks] == [("a", (1,), ()), ("b", (2,), ("a",))]


def test_several_numbers_in_a_box_are_models_or_a_doubt(read):
    line = read(r'digraph { a [label="Fit\nA: 30\nB: 7"]; b [label="Pack\nA: 40\nB: 9"]; a -> b }').project.line
    assert (line.models, line.model_times.tolist()) == (("A", "B"), [[30, 7], [40, 9]])
    for boxes in (r'a [label="Fit\n30\n7"]; b [label="Pack\n40\n9"]', "a [minutes=1]; b [seconds=9]"):
        with pytest.raises(InputError, match="Which columns give the task times"):
            read(f"digraph {{ {boxes}; a -> b }}")


def test_a_second_label_in_yed_gives_the_time(read):
    labels = [label.replace("&#10;", "</y:NodeLabel><y:NodeLabel>") for label in LABELS]
    assert read(graphml(labels)).project.line.model_times[:, 0].tolist() == [30, 42, 18, 40]


def test_captions_and_other_pages_are_no_tasks_and_are_named(read):
    more = '<mxCell id="y" value="Takt: 60 s" vertex="1"/><mxCell id="z" value="Goal (55 s)" style="text;" vertex="1"/>'
    page = (
        '<diagram><mxGraphModel><root><mxCell id="z" value="9 Glue (3 s)" vertex="1"/></root></mxGraphModel></diagram>'
    )
    reading = read(drawio(LABELS, more=more).replace("</mxfile>", f"{page}</mxfile>"))
    assert [task.id for task in reading.project.line.tasks] == list("1234")
    assert "'Line 3', 'Takt: 60 s', 'Goal (55 s)' and '9 Glue (3 s)'" in reading.warnings[0]
