"""Reads the three formats: DOT through pydot, GraphML through NetworkX, and draw.io's own XML."""

import base64
import contextlib
import html
import io
import re
import warnings
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple
from urllib.parse import unquote
from xml.etree import ElementTree

from mmal_desktop.common.errors import InputError
from mmal_desktop.common.limits import MAX_FILE_BYTES, MAX_TASKS
from mmal_desktop.common.words import listed
from mmal_desktop.files.cells import is_number
from mmal_desktop.files.diagrams.diagram import Box, Diagram
from mmal_desktop.files.sheets import quoted, tidy
from mmal_desktop.files.vocabulary import is_just

DIAGRAM_SUFFIXES = (".dot", ".gv", ".graphml", ".drawio")
_DOT = re.compile(r'(?:\s|//.*|#.*|/\*(?s:.*?)\*/)*+(?:strict\s+)?(?:di)?graph\s*(?:"[^"]*"|\w+)?\s*\{', re.IGNORECASE)
_XML_ROOT = re.compile(r"(?:\s|<[?!](?s:.*?)>)*+<(graphml|mxfile|mxGraphModel)\b")
_START = 10_000
_NO_DIRECTION = "so it does not say which task comes first"
_MOST_BOXES, _MOST_ARROWS = 2 * MAX_TASKS, 10 * MAX_TASKS
"""With room for captions and groups."""
_LONGEST_LABEL = 2_000
_DOT_TOKEN = re.compile(
    r'(?P<comment>//.*|#.*|/\*(?s:.*?)(?:\*/|\Z))|"(?:[^"\\]|\\(?s:.))*+"?|<[^<>]*+(?:<[^<>]*+>[^<>]*+)*+>|[\w.]+|--|[{}]'
)
_MOST_DOT_WORK = 12 * MAX_TASKS
"""In words that pydot reads, at some thousands a second. It reads each twice for every pair of braces around it."""
_DRAWING = re.compile(
    r"(?i)_.*|x?label.*|font.*|.*(colou?r|url|tooltip|graphics).*|shape.*|style|class|id|x|y|z|r|g|b|size|width|height"
    r"|pos|xlp|rects|vertices|fixedsize|margin|penwidth|peripheries|sides|skew|distortion|orientation|regular|ordering"
    r"|image.*|gradientangle|group|layer|href|target|link|nojustify|pin|root|sortv|placeholders|tags"
)
"""The attributes with which Graphviz, yEd, Gephi and draw.io say how a box looks."""
_DAMAGE = (SyntaxError, zlib.error, ValueError, KeyError, TypeError, AttributeError, RecursionError)
"""NetworkX raises the last three for an element that is empty or missing."""


class _Arrow(NamedTuple):
    start: str
    end: str
    data: Mapping[str, Any]


def read_diagram(text: str) -> Diagram | None:
    """None if the text is in none of the formats."""
    if _DOT.match(text[:_START]):
        return _diagram(*_read_dot(text))
    if (root := _XML_ROOT.match(text[:_START])) is None:
        return None
    try:
        return _diagram(*(_read_graphml if root[1] == "graphml" else _read_drawio)(text.lstrip()))
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"The diagram is damaged ({error}). Save it again from its program.") from error


def _diagram(boxes: dict[str, Box], arrows: list[_Arrow]) -> Diagram:
    def named(arrow: _Arrow) -> str:
        return f"from {boxes[arrow.start].described} to {boxes[arrow.end].described}"

    if not arrows:
        raise InputError("The diagram has no arrows, so it gives no precedences.")
    labelled = []
    for arrow in arrows:
        label = " ".join(_lines(arrow.data.get("label") or arrow.data.get("xlabel")))
        if arrow.data.get("dir") in ("none", "both"):
            raise InputError(f"The line {named(arrow)} has no head or two, {_NO_DIRECTION}.")
        if is_number(label) and re.search("[1-9]", label):
            raise InputError(f"The arrow {named(arrow)} has the number {quoted(label)}, which may be a lag. Delete it.")
        lags = (str(text) for title, text in arrow.data.items() if is_just(title, "lag", "time"))
        if re.search("[1-9]", "".join(lags)) or re.search(
            r"\b(SS|FF|SF)\b|(?i:\bFS|\blag|^) ?[-+:] ?[\d.]*[1-9]", label
        ):
            raise InputError(f"The arrow {named(arrow)} has a lag, or is another kind of link. Take that out.")
        labelled += [f"{quoted(label)} {named(arrow)}"] if label else []
    told = (f"Not used: the text on arrows, such as {labelled[0]}.",) if labelled else ()
    return Diagram(boxes, tuple(dict.fromkeys(arrow[:2] for arrow in arrows)), told)


def _check_size(boxes: int, arrows: int) -> None:
    if boxes > _MOST_BOXES:
        raise InputError(f"The diagram has {boxes:,} boxes, and a line has at most {MAX_TASKS:,} tasks.")
    if arrows > _MOST_ARROWS:
        raise InputError(f"The diagram has more arrows than the limit of {_MOST_ARROWS:,}.")


def _check_ids(ids: Iterable[str | None]) -> None:
    for key, uses in Counter(ids).items():
        if key is None or uses > 1:
            raise ValueError("a box has no id" if key is None else f"two boxes have the id {quoted(key)}")


def _box(key: str, attributes: Mapping[str, Any], *, is_caption: bool = False) -> Box:
    names = [title for title in attributes if is_just(title, "name", "task")]
    lines = next(filter(None, (_lines(attributes.get(title)) for title in ("label", *names))), ())
    if sum(map(len, lines)) > _LONGEST_LABEL:
        raise InputError(f"The box {quoted(lines[0])} has more than {_LONGEST_LABEL:,} letters. Shorten its text.")
    own = (title for title in attributes if title not in names and not _DRAWING.fullmatch(title))
    return Box(key, lines, {title: text for title in own if (text := tidy(str(attributes[title])))}, is_caption)


def _check_no_groups(arrows: Iterable[_Arrow], groups: Mapping[str, Box]) -> None:
    if group := next((groups[end] for arrow in arrows for end in arrow[:2] if end in groups), None):
        raise InputError(f"An arrow is attached to the group {group.described}. Attach it to a box in that group.")


def _lines(label: object) -> tuple[str, ...]:
    text = re.sub(r"(?i)\\[nlr]|<(?:br|div|p|tr|td)\b[^<>]*>|\|", "\n", "" if label is None else str(label))
    lines = html.unescape(re.sub(r"</?[A-Za-z][^<>]*>", "", text)).split("\n")
    return tuple(filter(None, (tidy(line).strip("{} ") for line in lines)))


def _check_dot(text: str) -> None:
    """For what would take pydot minutes, and what it would pass over in silence."""
    depth, work, has_ended = 0, 0, False
    for token in (found[0] for found in _DOT_TOKEN.finditer(text) if not found["comment"]):
        if has_ended:
            raise InputError(f"The DOT file goes on with {quoted(token)} after its graph's last brace. Keep one graph.")
        if token == "--":
            raise InputError(f"The DOT file has a line '--' without a head, {_NO_DIRECTION}.")
        depth += (token == "{") - (token == "}")
        has_ended = token == "}" and not depth
        if (work := work + 2 ** max(0, depth - 1)) > _MOST_DOT_WORK:
            raise InputError("The DOT file is too long, or its braces are nested too deeply. Save it as GraphML.")
    if depth:
        raise InputError("The DOT file cannot be read: a brace is not closed.")


def _read_dot(text: str) -> tuple[dict[str, Box], list[_Arrow]]:
    import pydot

    _check_dot(text)
    # pydot prints what it cannot parse, and returns None.
    graphs, printed = None, io.StringIO()
    with contextlib.redirect_stdout(printed), contextlib.suppress(RecursionError):
        graphs = pydot.graph_from_dot_data(text)
    if not graphs:
        place = re.search(r"line:(\d+)", printed.getvalue())
        raise InputError(f"The DOT file cannot be read{f' from row {place[1]} on' if place else ''}.")
    if graphs[0].get_type() != "digraph":
        raise InputError(f"The DOT file is no digraph, {_NO_DIRECTION}.")
    data: dict[str, dict[str, str]] = {}
    arrows: list[_Arrow] = []

    def bare(value: object) -> str:
        own = "" if value is None else str(value)
        return own[1:-1].replace('\\"', '"') if own[:1] + own[-1:] in ('""', "<>") else own

    def nodes_in(part: Any, defaults: Mapping[str, dict[str, str]]) -> list[str]:
        """Of a node's name, which may have a port, or of a graph as pydot keeps it. Enters all that it meets."""
        if not isinstance(part, Mapping):
            name = bare(re.sub(r"(?<=.)(:\w+){1,2}$", "", str(part)))
            data.setdefault(name, dict(defaults["node"]))
            return [name]
        names = []
        items = (item for kind in ("nodes", "edges", "subgraphs") for own in part[kind].values() for item in own)
        for item in sorted(items, key=lambda item: item.get("sequence") or 0):
            own = {bare(title): bare(value) for title, value in item["attributes"].items()}
            if item["type"] == "edge":
                own = defaults["edge"] | own
                starts, ends = [nodes_in(end, defaults) for end in item["points"]][
                    :: -1 if own.get("dir") == "back" else 1
                ]
                _check_size(len(data), len(arrows) + len(starts) * len(ends))
                if "invis" not in own.get("style", ""):
                    arrows.extend(_Arrow(start, end, own) for start in starts for end in ends)
                names += starts + ends
            elif item["type"] != "node":
                names += nodes_in(item, defaults)
            elif item["name"] in defaults:
                defaults = {**defaults, item["name"]: defaults[item["name"]] | own}
            else:
                names += nodes_in(item["name"], defaults)
                data[names[-1]] |= own
        return list(dict.fromkeys(names))

    nodes_in(graphs[0].obj_dict, {"node": {}, "edge": {}, "graph": {}})
    labels = {name: own.get("label", "").replace("\\N", name) for name, own in data.items()}
    return {name: _box(name, own | {"label": labels[name]}) for name, own in data.items()}, arrows


def _read_graphml(text: str) -> tuple[dict[str, Box], list[_Arrow]]:
    import networkx as nx  # Slow to import, and only needed for this format.

    _check_size(text.count("<node "), text.count("<edge "))
    root = ElementTree.fromstring(text)
    groups = _prepare_graphml(root)
    with warnings.catch_warnings(action="ignore"):
        try:
            graph = nx.parse_graphml(ElementTree.tostring(root, "unicode"), force_multigraph=True)
        except nx.NetworkXError as error:
            raise ValueError(error) from error
    if not graph.is_directed():
        raise InputError(f"The GraphML file has edges without a direction, {_NO_DIRECTION}.")

    def box(key: str, data: Mapping[str, Any]) -> Box:
        own = _box(key, graph.graph["node_default"] | data)
        return replace(own, key="") if re.fullmatch(r"(n\d++:*+)+", key) and own.lines else own

    boxes = {key: box(key, data) for key, data in graph.nodes(data=True)}
    arrows = [_Arrow(start, end, graph.graph["edge_default"] | data) for start, end, data in graph.edges(data=True)]
    _check_no_groups(arrows, {key: boxes.pop(key) for key in groups})
    return boxes, arrows


def _prepare_graphml(root: ElementTree.Element) -> list[str]:
    """Changes it so that NetworkX misses no inner graph, second label or arrow's head. Gives the ids of the groups."""
    if len(root.findall("{*}graph")) > 1:
        raise InputError("The GraphML file has several graphs. Save the one that you mean as a file of its own.")
    nodes, groups = root.findall(".//{*}graph/{*}node"), []
    _check_ids(node.get("id") for node in nodes)
    for node in nodes:
        is_group = node.find("{*}graph") is not None
        node.set("yfiles.foldertype", "group" if is_group else "")
        groups += [node.attrib["id"]] if is_group else []
        if labels := node.findall("{*}data/*/{*}NodeLabel"):
            labels[0].text = "\n".join(label.text or "" for label in labels)
    for edge in root.iterfind(".//{*}graph/{*}edge"):
        start, end = edge.attrib["source"], edge.attrib["target"]
        if (heads := edge.find("{*}data/*/{*}Arrows")) is not None:
            at_start, at_end = (heads.get(side, "none") != "none" for side in ("source", "target"))
            if at_start == at_end:
                raise InputError(f"The edge from {quoted(start)} to {quoted(end)} has no head or two, {_NO_DIRECTION}.")
            if at_start:
                edge.attrib.update(source=end, target=start)
    return groups


def _read_drawio(text: str) -> tuple[dict[str, Box], list[_Arrow]]:
    every = [list(_cells(page)) for page in _pages(text)]
    pages = [cells for cells in every if any(cell.get("edge") for cell in cells)]
    if len(pages) > 1:
        raise InputError("Several pages of the diagram have arrows. Save the one that you mean as a file of its own.")
    own = pages[0] if pages else []
    _check_ids(cell.get("id") for cell in own)
    cells = {cell["id"]: cell for cell in own}
    boxes = {key: _shape(cell) for key, cell in cells.items() if cell.get("vertex")}
    elsewhere = (cell for page in every if page is not own for cell in page if cell.get("vertex"))
    boxes |= {f" {at}": replace(_shape(cell), is_caption=True) for at, cell in enumerate(elsewhere)}
    arrows = []
    for key in boxes.keys() & cells.keys():
        if (parent := cells.get(cells[key].get("parent", ""), {})).get("edge"):
            parent["label"] = " ".join([parent["label"], *boxes.pop(key).lines])
    for cell in (cell for cell in cells.values() if cell.get("edge")):
        ends = [cell.get("source", ""), cell.get("target", "")]
        style = dict(part.partition("=")[::2] for part in cell.get("style", "").split(";"))
        heads = style.get("startArrow", "none") != "none", style.get("endArrow", "classic") != "none"
        where = listed(boxes[end].described for end in ends if end in boxes)
        if where and not all(end in boxes for end in ends):
            raise InputError(f"An arrow at {where} is loose at its other end. Attach it to a box.")
        if where and heads[0] == heads[1]:
            raise InputError(f"The line between {where} has no head or two, {_NO_DIRECTION}.")
        if not where and any(heads):
            raise InputError("An arrow of the diagram is attached to no box. Attach both its ends, or delete it.")
        arrows += [_Arrow(ends[heads[0]], ends[heads[1]], cell)] if where else []
    parents = {cells[end].get("parent", "") for arrow in arrows for end in arrow[:2]}
    _check_no_groups(arrows, {key: boxes.pop(key) for key in parents & boxes.keys()})
    return boxes, arrows


def _shape(cell: Mapping[str, str]) -> Box:
    own = {title: text for title, text in cell.items() if title not in ("value", "vertex", "parent", "connectable")}
    return _box("", own, is_caption=cell.get("style", "").startswith("text;"))


def _pages(text: str) -> Iterator[ElementTree.Element]:
    """A page may be packed. Unpacked, all of them together must keep to the limit of a file."""

    def parsed(xml: str) -> ElementTree.Element:
        _check_size(xml.count(' vertex="1"'), xml.count(' edge="1"'))
        return ElementTree.fromstring(xml)

    root, room = parsed(text), MAX_FILE_BYTES
    for page in root.findall("diagram") or [root]:
        if len(page) or not page.text or not page.text.strip():
            yield page
            continue
        unpacked = zlib.decompressobj(-zlib.MAX_WBITS).decompress(base64.b64decode(page.text), room)
        if not (room := room - len(unpacked)):
            raise InputError(f"The diagram unpacks to more than the limit of {MAX_FILE_BYTES // 1024**2} MB.")
        yield parsed(unquote(unpacked.decode()))


def _cells(page: ElementTree.Element) -> Iterator[dict[str, str]]:
    """Each shape's attributes, with those of the object that holds its own data."""
    for element in page.iterfind(".//root/*"):
        cell = element if element.tag == "mxCell" else element.find("mxCell")
        if cell is not None:
            yield {"label": cell.get("value", ""), **cell.attrib, **element.attrib}
