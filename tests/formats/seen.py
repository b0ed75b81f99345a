"""A graph as the command saw it, in a form that a test can state."""

import csv
import xml.etree.ElementTree as ET


def edges_of(netcentral, content, *flags, name="-"):
    """Such as "a>b:2 b>c:1" or "1-2 2-3", and the notices."""
    content = content.encode() if isinstance(content, str) else content
    if name != "-":
        (netcentral.folder / name).write_bytes(content)
    done = netcentral("convert", name, "seen.csv", *flags, stdin=content)
    with (netcentral.folder / "seen.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.reader(file))[1:]
    edges = []
    for source, target, kind, *weight in rows:
        ends = f"{source}>{target}" if kind == "Directed" else "-".join(sorted([source, target]))
        edges.append(":".join([ends, *weight]))
    return " ".join(sorted(edges)), done.stderr


def refusal(netcentral, content, *flags, name="-"):
    content = content.encode() if isinstance(content, str) else content
    if name != "-":
        (netcentral.folder / name).write_bytes(content)
    return netcentral("info", name, *flags, stdin=content, status=1).stderr


def values_of(netcentral, content, *flags):
    """The attributes of each node by its name, and a list of those of the edges."""
    content = content.encode() if isinstance(content, str) else content
    netcentral("convert", "-", "seen.graphml", *flags, stdin=content)
    root = ET.parse(netcentral.folder / "seen.graphml").getroot()
    keys = {key.get("id"): key.get("attr.name") for key in root.findall("{*}key")}

    def values(element):
        return {keys[data.get("key")]: data.text for data in element}

    nodes = {node.get("id"): values(node) for node in root.findall("*/{*}node")}
    return nodes, [values(edge) for edge in root.findall("*/{*}edge")]
