"""Reads the three formats: DOT through pydot, GraphML through NetworkX, and draw.io's own XML."""

import base64
import contextlib
import html
import io
import re
import warnings
import zlib
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple
from urllib.parse import unquote
from xml.etree import ElementTree

import networkx as nx

from mmal_desktop.common.errors import InputError
from mmal_desktop.common.limits import MAX_FILE_BYTES
from mmal_desktop.common.words import listed
from mmal_desktop.files.diagrams.diagram import Box, Diagram
from mmal_desktop.files.sheets import quoted, tidy
from mmal_desktop.files.vocabulary import is_just

DIAGRAM_SUFFIXES = (".dot", ".gv", ".graphml", ".drawio")
_DOT = re.compile(r'(?:\s|//.*|#.*|/\*(?s:.*?)\*/)*+(?:strict\s+)?(?:di)?graph\s*(?:"[^"]*"|\w+)?\s*\{', re.IGNORECASE)
_XML_ROOT = re.compile(r"(?:\s|<[?!](?s:.*?)>)*+<(graphml|mxfile|mxGraphModel)\b")
_START = 10_000
_NO_DIRECTION = "so it does not say which task comes first"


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
    except (ElementTree.ParseError, nx.NetworkXError, zlib.error, ValueError, KeyError, RecursionError) as error:
        raise InputError(f"The diagram is damaged ({error}). Save it again from its program.") from error


def _diagram(boxes: dict[str, Box], arrows: list[_Arrow]) -> Diagram:
    def named(arrow: _Arrow) -> str:
        return f"from {boxes[arrow.start].described} to {boxes[arrow.end].described}"

    if not arrows:
        raise InputError("The diagram has no arrows, so it gives no precedences.")
    labelled = []
    for arrow in arrows:
        label = " ".join(_lines(arrow.data.get("label", "")))
        lags = (str(text) for title, text in arrow.data.items() if is_just(title, "lag", "time"))
        if re.search("[1-9]", "".join(lags)) or re.search(
            r"\b(SS|FF|SF)\b|(?i:\bFS|\blag|^) ?[-+:] ?[\d.]*[1-9]", label
        ):
            raise InputError(f"The arrow {named(arrow)} has a lag, or is another kind of link. Take that out.")
        labelled += [f"{quoted(label)} {named(arrow)}"] if label else []
    told = (f"Not used: the text on arrows, such as {labelled[0]}.",) if labelled else ()
    return Diagram(boxes, tuple(dict.fromkeys(arrow[:2] for arrow in arrows)), told)


def _lines(label: object) -> tuple[str, ...]:
    text = re.sub(r"(?i)\\[nlr]|<(?:br|div|p|tr|td)\b[^<>]*>|\|", "\n", str(label))
    lines = html.unescape(re.sub(r"</?[A-Za-z][^<>]*>", "", text)).split("\n")
    return tuple(filter(None, (tidy(line).strip("{} ") for line in lines)))


def _read_dot(text: str) -> tuple[dict[str, Box], list[_Arrow]]:
    import pydot

    # pydot prints what it cannot parse, and returns None.
    graphs, printed = None, io.StringIO()
    with contextlib.redirect_stdout(printed), contextlib.suppress(RecursionError):
        graphs = pydot.graph_from_dot_data(text)
    if not graphs:
        place = re.search(r"line:(\d+)", printed.getvalue())
        raise InputError(f"The DOT file cannot be read{f' from row {place[1]} on' if place else ''}.")
    if len(graphs) > 1 or graphs[0].get_type() != "digraph":
        raise InputError(f"The DOT file is not one digraph, {_NO_DIRECTION}.")
    data: dict[str, dict[str, str]] = {}
    arrows: list[_Arrow] = []

    def bare(value: object) -> str:
        own = str(value)
        return own[1:-1].replace('\\"', '"') if own[:1] + own[-1:] in ('""', "<>") else own

    def nodes_in(part: Any) -> list[str]:
        """Of a node's name, which may have a port, or of a graph as pydot keeps it. Enters all that it meets."""
        if not isinstance(part, Mapping):
            name = bare(re.sub(r"(?<=.)(:\w+){1,2}$", "", str(part)))
            data.setdefault(name, {})
            return [name]
        names = []
        items = (item for kind in ("nodes", "edges", "subgraphs") for own in part[kind].values() for item in own)
        for item in sorted(items, key=lambda item: item.get("sequence") or 0):
            own = {title: bare(value) for title, value in item["attributes"].items()}
            if item["type"] == "edge":
                starts, ends = map(nodes_in, item["points"][:: -1 if own.get("dir") == "back" else 1])
                if "invis" not in own.get("style", ""):
                    arrows.extend(_Arrow(start, end, own) for start in starts for end in ends)
                names += starts + ends
            elif item["type"] != "node":
                names += nodes_in(item)
            elif item["name"] not in ("node", "edge", "graph"):
                names += nodes_in(item["name"])
                data[names[-1]] |= own
        return names

    nodes_in(graphs[0].obj_dict)
    labels = {name: _lines(own.get("label", "").replace("\\N", name)) for name, own in data.items()}
    return {name: Box(name, labels[name], own) for name, own in data.items()}, arrows


def _read_graphml(text: str) -> tuple[dict[str, Box], list[_Arrow]]:
    with warnings.catch_warnings(action="ignore"):
        graph = nx.parse_graphml(text, force_multigraph=True)
    if not graph.is_directed():
        raise InputError(f"The GraphML file has edges without a direction, {_NO_DIRECTION}.")

    def box(key: str, data: Mapping[str, Any]) -> Box:
        label = next((data[title] for title in data if is_just(title, "name", "task") and data[title]), "")
        return Box(
            "" if re.fullmatch(r"(n\d+:*)+", key) and label else key, _lines(label), {t: str(data[t]) for t in data}
        )

    return {key: box(key, data) for key, data in graph.nodes(data=True)}, [
        _Arrow(*own) for own in graph.edges(data=True)
    ]


def _read_drawio(text: str) -> tuple[dict[str, Box], list[_Arrow]]:
    root = ElementTree.fromstring(text)
    every = (list(_cells(page)) for page in root.findall("diagram") or [root])
    pages = [cells for cells in every if any(cell.get("edge") for cell in cells)]
    if len(pages) > 1:
        raise InputError("Several pages of the diagram have arrows. Save the one that you mean as a file of its own.")
    cells = {cell["id"]: cell for cell in (pages[0] if pages else ())}
    boxes = {key: Box("", _lines(cell.get("label", "")), cell) for key, cell in cells.items() if cell.get("vertex")}
    arrows = []
    for key, box in list(boxes.items()):
        if (parent := cells.get(box.data.get("parent", ""), {})).get("edge"):
            parent["label"] = " ".join(boxes.pop(key).lines)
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
    return boxes, arrows


def _cells(page: ElementTree.Element) -> Iterator[dict[str, str]]:
    """Each shape's attributes, with those of the object that holds its own data. A page may be packed."""
    if not len(page) and page.text and page.text.strip():
        packed = zlib.decompressobj(-zlib.MAX_WBITS).decompress(base64.b64decode(page.text), MAX_FILE_BYTES)
        page = ElementTree.fromstring(unquote(packed.decode()))
    for element in page.iterfind(".//root/*"):
        cell = element if element.tag == "mxCell" else element.find("mxCell")
        if cell is not None:
            yield {"label": cell.get("value", ""), **cell.attrib, **element.attrib}
