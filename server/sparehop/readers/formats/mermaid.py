"""Mermaid flowcharts. Their nodes are the routers, and a link's text is its label."""

import re
from itertools import product

from sparehop.model.errors import InputError
from sparehop.readers.document import Document
from sparehop.readers.draft import Draft
from sparehop.readers.graphs import Edge, Node, add_graph, check_graph_size
from sparehop.readers.syntax.markup import plain_text

_FRONT_MATTER = re.compile(r"\A\s*---[ \t]*\n(.*?)\n---", re.DOTALL)
_STATEMENT = re.compile(r'(?:"[^"]*+"|&\w+;|#\w+;|[^;])++')
_STYLING = re.compile(
    r"(?:graph|flowchart|direction|classDef|class|style|linkStyle|click)\s|(?:graph|flowchart|end)$|acc[TD]"
)
_GROUP = re.compile(r"subgraph\s+([\w.-]*)")
_NODE = re.compile(
    r"\s*+(?P<id>\w++(?:[-./:]\w++)*+)"
    r'(?:[\[({>]++[/\\]?(?P<text>"[^"]*+"|[^\])}]*+)[/\\]?[\])}]++|@\{(?P<data>[^}]*+)\})?(?::::[\w-]+)?\s*+'
)
_LINK = re.compile(
    r"(?P<back>[<ox])?(?:(?P<line>-{2,}[-ox>]|={2,}[=ox>]|-\.+-[ox>]?|~{3,})"
    r'|(?:--|==|-\.)\s*+(?P<within>"[^"]*+"|.{1,200}?)\s*(?:-{2,}[-ox>]|={2,}[=ox>]|\.+-[ox>]?))'
    r'\s*+(?:\|(?P<after>"[^"]*+"|[^|]*+)\|)?'
)
_LONGEST_LINE = 1 << 16


def read(document: Document, draft: Draft) -> None:
    """Read every statement, or refuse the first that is not understood."""
    text = document.text
    if front := _FRONT_MATTER.match(text):
        text = "\n" * front[0].count("\n") + text[front.end() :]
        if title := re.search(r"^title: *(.{1,200})", front[1], re.MULTILINE):
            draft.fields["name"] = title[1].strip("\"' ")
    nodes: dict[str, Node] = {}
    edges: list[Edge] = []
    groups = set()
    for number, line in enumerate(text.split("\n"), 1):
        for statement in map(str.strip, _STATEMENT.findall(line.partition("%%")[0])):
            if group := _GROUP.match(statement):
                groups.add(group[1])
            elif statement and not _STYLING.match(statement):
                _add_chain(statement, f"line {number}", nodes, edges)
    for name in sorted(groups & nodes.keys()):
        draft.warn("subgraphs are no routers, so links to them were left out", repr(name))
    add_graph(draft, [node for node in nodes.values() if node.id not in groups], edges)


def _add_chain(statement: str, place: str, nodes: dict[str, Node], edges: list[Edge]) -> None:
    """Add such as `a & b ---|10| c --> d`."""
    sources, at = _nodes_at(statement, 0, place, nodes)
    while at < len(statement):
        if not (link := _LINK.match(statement, at, at + _LONGEST_LINE)):
            raise InputError(f"broken Mermaid: expected a link such as `---` at {statement[at : at + 20]!r}", place)
        targets, at = _nodes_at(statement, link.end(), place, nodes)
        check_graph_size(len(nodes), len(edges) + len(sources) * len(targets))
        if not (link["line"] or "").startswith("~"):  # It is invisible, and only steers the layout.
            label = _shown(link["after"] or link["within"] or "")
            directed = ">" in link[0].partition("|")[0][-3:] and not link["back"]
            edges += [Edge(a, b, place, {"label": label}, directed) for a, b in product(sources, targets)]
        sources = targets


def _nodes_at(statement: str, at: int, place: str, nodes: dict[str, Node]) -> tuple[list[str], int]:
    found = []
    while True:
        if not (match := _NODE.match(statement, at)):
            raise InputError(f"broken Mermaid: expected a node at {statement[at : at + 20]!r}", place)
        node = nodes.setdefault(match["id"], Node(match["id"], place))
        labelled = re.search(r'label: *("[^"]*"|[^,]*)', match["data"] or "")
        if text := match["text"] or (labelled[1] if labelled else ""):
            node.attributes["label"] = _shown(text.rstrip("/\\"))
        found.append(node.id)
        if not statement.startswith("&", match.end()):
            return found, match.end()
        at = match.end() + 1


def _shown(text: str) -> str:
    return plain_text(re.sub(r"\bfa:fa-[\w-]+", "", text.strip().strip('"`').replace("\\n", " ")))
