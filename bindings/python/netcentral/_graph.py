"""The graph."""

from __future__ import annotations

import contextlib
import ctypes
import functools
import itertools
import os
from collections.abc import Callable, Hashable, Mapping
from typing import Any, Literal

import numpy as np

from . import _abi, _arrays, _grown, _names, _update, _values
from ._arrays import Array, Ids, StrPath
from ._call import call, make
from ._options import given, takes
from ._result import Result, ask
from .errors import ArgumentError, DataError, NotFoundError, UnsupportedError

_OF_WHOLE_GRAPHS = ("directed", "bipartite", "names", "names_from", "in_lists", "in_memory")


class Graph:
    """An immutable graph, which threads may share.

    Graphs come from `open`, the `from_*` functions, `generate`, `knn` and `project`. Every job
    also takes whatever `as_graph` does, and converts it anew on each call.

    Attributes:
        report: How `knn` or `project` made the graph; otherwise empty.
    """

    def __init__(self, handle: _abi.GraphHandle, names: _names.Names, *borrowed: object) -> None:
        self._handle = handle
        self._names = names
        # The library retains a graph, so only what that borrows is kept: a chain frees its past.
        self._borrowed: tuple[object, ...] = tuple(
            kept for it in borrowed for kept in (it._borrowed if isinstance(it, Graph) else [it])
        )
        self._flags: int = _abi.plain.graph_flags(handle)
        self._count: int = _abi.plain.graph_node_count(handle)
        self._left_count: int = _abi.plain.graph_left_count(handle)
        self._journal: bytes | None = None
        self._database: bytes | None = None
        self._reading: dict[str, Any] = {}  # what `info` says in place of the library
        self._feature_order: Array | None = None  # the nodes of the rows that it was made for
        self.report: dict[str, Any] = {}

    @property
    def directed(self) -> bool:
        """Whether edges have a direction."""
        return bool(self._flags & _abi.DIRECTED)

    @property
    def weighted(self) -> bool:
        """Whether edges have weights."""
        return bool(self._flags & _abi.WEIGHTED)

    @property
    def bipartite(self) -> bool:
        """Whether every edge joins a left node to a right node."""
        return bool(self._flags & _abi.BIPARTITE)

    @property
    def node_count(self) -> int | None:
        """The number of nodes, or None if only reading them all would tell."""
        return self._count if self._count or isinstance(self._names, _names.Numbered) else None

    @functools.cached_property
    def nodes(self) -> Array:
        """All the nodes, in the order that arrays with a value for each node follow."""
        names = self._names.of(self._all_ids())
        names.flags.writeable = False
        return names

    @functools.cached_property
    def attribute_keys(self) -> tuple[str, ...]:
        """The names of the nodes' attributes. "label" is a readable name, which results show."""
        keys: list[str] = []
        for index in itertools.count():
            key = ctypes.c_char_p()
            lender = call("graph_attribute_key", self._handle, index, ctypes.byref(key))
            if key.value is None:
                break
            keys.append(key.value.decode(errors="surrogateescape"))
            del lender
        return tuple(keys)

    def attribute(self, key: str, nodes: Any = None) -> Array:
        """An attribute of some nodes, or of all, as text; None where a node lacks it."""
        if key not in self.attribute_keys:
            known = ", ".join(self.attribute_keys) or "none"
            raise NotFoundError(f"the nodes have no attribute {key!r}; they have {known}")
        ids = self._all_ids() if nodes is None else self._names.one_or_many(nodes, "nodes")
        return _names.texts(self._handle, _arrays.text(key, "key"), ids)

    def node_attributes(self, nodes: Any = None) -> Result:
        """The attributes of some nodes, or of all, as typed columns after the column node."""
        ids = self._all_ids() if nodes is None else self._names.one_or_many(nodes, "nodes")
        return ask("graph_node_attributes", self._handle, ids, len(ids), None, graph=self)

    def edge_attributes(self) -> Result:
        """Each edge's source, target and attributes, from `annotate` or `edge_attributes`."""
        every = None, None, _abi.UNLIMITED, None
        return ask("graph_edge_attributes", self._handle, *every, graph=self)

    def neighbors(self, node: Hashable, direction: Literal["out", "in"] = "out") -> Result:
        """One node's neighbours, outside any budget.

        Returns:
            The column node, and weight if the graph is weighted.
        """
        way = _direction(direction)
        return ask("graph_neighbors", self._handle, self._id(node), way, graph=self)

    def degrees(self, direction: Literal["out", "in"] = "out") -> Array:
        """Every node's number of distinct neighbours, in the order of `nodes`.

        A self-loop counts once, and weights do not count.
        """
        way, found = _direction(direction), np.empty(len(self._all_ids()), np.int64)
        if len(found):
            call("graph_degrees", self._handle, way, found, len(found))
        return found

    @takes("info")
    def info(
        self,
        **options: Any,
    ) -> dict[str, Any]:
        """The counts nodes, edges, self_loops and repeats, the graph's kind, and how it was read.

        The last is format and, where they apply, encoding, delimiter, header, columns, skipped and
        first_edges.
        """
        whole = self._whole()
        return ask("graph_info", whole._handle, given("info", options)).summary | self._reading

    def load(self) -> Graph:
        """The whole graph in memory, where jobs that read every edge run fastest."""
        self._names.require_listing()
        loaded = make(_abi.GraphHandle, "graph_load", self._handle)
        return Graph(loaded, self._names if self._count else self._names.after(loaded), self)

    def annotate(self, values: Any, prefix: str = "") -> Graph:
        """The same graph with further attributes of its nodes or edges, which GraphML keeps.

        Args:
            values: A result or some of its rows, a table or a file, with a column "node" or with
                "source" and "target". Or a mapping or Series from node, or from a pair of nodes, to
                a value or to a dict of values. A DataFrame may also have those in its index.
            prefix: Put before each column's name to make the attribute's key. Values without a
                name take it as their key, or else "value".
        """
        start = _arrays.text(prefix, "prefix")
        if isinstance(values, str | bytes | os.PathLike):
            base = self._whole()
            path = _arrays.path(os.fsdecode(values))
            made = make(_abi.GraphHandle, "graph_annotate_from_file", base._named(), path, start)
            if not base._names.in_library:  # It goes back to being named by its ids.
                made = _renamed(made, list(map(str, range(base._count))), True)
            return Graph(made, base._names, base)
        source = values._graph if isinstance(values, Result) and values._handle else None
        if source is not None and source._names is self._names:
            made = make(_abi.GraphHandle, "graph_annotate", self._handle, values._handle, start)
            return Graph(made, self._names if self._count else self._names.after(made), self)
        base = self._whole()
        table, prefix = _values.table_for(base, values, prefix)
        start = _arrays.text(prefix, "prefix")
        made = make(_abi.GraphHandle, "graph_annotate", base._handle, table, start)
        return Graph(made, base._names, base)

    @takes("update", "open", without=_OF_WHOLE_GRAPHS)
    def update(
        self,
        add: Any = None,
        remove: Any = None,
        *,
        set_weights: Any = None,
        add_nodes: Any = None,
        remove_nodes: Any = None,
        attributes: Any = None,
        edge_attributes: Any = None,
        **options: Any,
    ) -> Graph:
        """A new graph with these changes, at a cost that follows them. This one stays as it is.

        Removals come first, then `set_weights`, then `add`. The options but the first say how a
        file or table of edges is read.

        Args:
            add: Edges, as pairs, triples with a weight, a table or a file. A new name adds a node,
                and a weight adds to that of an edge that exists.
            remove: Edges, in the same forms.
            set_weights: As `add`, but a weight replaces the old one.
            add_nodes: Nodes, which need no edge. For a bipartite graph, a dict of the "left" and
                the "right" ones.
            remove_nodes: Nodes that lose all their edges. They stay in the graph.
            attributes: For each key a dict from node to value, where None removes the value. Or a
                DataFrame with the nodes in its column "node" or its index.
            edge_attributes: The same by pairs of nodes, or by the columns "source" and "target".
        """
        base = self._whole()
        edges = {}
        for action, what, value in (
            (_abi.REMOVE_EDGES, "remove", remove),
            (_abi.SET_EDGES, "set_weights", set_weights),
            (_abi.ADD_EDGES, "add", add),
        ):
            if value is not None:
                reading = _update.ends_as_before(value, base._columns, options)
                edges[action] = value, reading, _update.edges_of(value, what, base._flags, reading)
        nodes = base._nodes_by_side(add_nodes)
        ends = [end for *_, listed in edges.values() if listed for end in listed[:2]]
        handle, names = base._growing(all(map(_update.can_be_written, [*ends, *nodes.values()])))

        changes = _update.Changes(handle, names, given("update", options))
        if remove_nodes is not None:
            if options["skip_unknown"]:
                listed = _update.nodes_of(remove_nodes, "remove_nodes").tolist()
                remove_nodes = [node for node in listed if node in base]
            changes.remove_nodes(base._names.one_or_many(remove_nodes, "remove_nodes"))
        for side in sorted(nodes):
            changes.add_nodes(nodes[side], side == "right")
        for action, (value, reading, parsed) in edges.items():
            if parsed:
                changes.edges(action, parsed)
            else:
                changes.read(action, value, reading)
        handle, names = changes.apply()
        if attributes is not None or edge_attributes is not None:  # They may be of new nodes.
            changes = _update.Changes(handle, names, given("update", options))
            _update.set_values(changes, names, base.bipartite, attributes, edge_attributes)
            handle, names = changes.apply()
        if names is not base._names:
            names.version = base._names.version.updated()
        updated = Graph(handle, names, base)
        updated._columns = base._columns
        return updated

    @takes("save")
    def save(
        self,
        path: StrPath,
        **options: Any,
    ) -> None:
        """Writes the graph under its nodes' names. The file appears whole or not at all.

        Args:
            path: Its extension, which .gz or .zst may follow, gives the format.
        """
        chosen = given("save", options)
        for source in self._journal, self._database:
            with contextlib.suppress(OSError):  # One of the two does not exist.
                if source and os.path.samefile(source, _arrays.path(path)):
                    raise ArgumentError(f"saving would overwrite {path!s}, which this graph reads")
        call("save_check", _arrays.path(path), chosen)
        call("graph_save", self._named(), _arrays.path(path), chosen)

    def __contains__(self, node: Hashable) -> bool:
        try:
            self._id(node)
        except (NotFoundError, ArgumentError):
            return False
        except DataError:  # It is on both sides.
            pass
        return True

    def __repr__(self) -> str:
        traits = ["directed" if self.directed else "undirected"]
        traits += ["weighted"] * self.weighted + ["bipartite"] * self.bipartite
        traits += [f"{self._count:,} nodes"] * bool(self._count)
        return f"<netcentral.Graph: {', '.join(traits)}>"

    def _id(self, node: Hashable) -> int:
        return int(self._names.ids([node], "the node")[0])

    def _all_ids(self) -> Ids:
        if not self._count and self._whole()._count:
            raise UnsupportedError("this graph does not list its nodes; call load() first")
        return np.arange(self._count, dtype=np.uint64)

    def _whole(self) -> Graph:
        """For jobs that need the ids 0 to n-1."""
        return self if self._count else self.load()

    @functools.cached_property
    def _columns(self) -> str:
        """The roles of the columns in the table that it was read from."""
        return self.info().get("columns") or ""

    def _nodes_by_side(self, nodes: Any) -> dict[str, Array]:
        if nodes is None:
            return {}
        if not self.bipartite:
            return {"": _update.nodes_of(nodes, "add_nodes")}
        if not isinstance(nodes, Mapping) or nodes.keys() - {"left", "right"}:
            raise ArgumentError('on a bipartite graph add_nodes is {"left": ..., "right": ...}')
        return {side: _update.nodes_of(listed, "add_nodes") for side, listed in nodes.items()}

    def _growing(self, can_be_written: bool) -> tuple[_abi.GraphHandle, _names.Names]:
        """The graph with names that an update can add to. The library holds only str and int."""
        handle, names = self._handle, self._names
        in_library = isinstance(names, _names.InLibrary | _names.Numbered)
        if isinstance(names, _grown.Grown) or (in_library and can_be_written):
            return handle, names
        if isinstance(names, _names.InLibrary):
            raise ArgumentError("the nodes of this graph are named by str or int")
        if names.in_library and not in_library:  # A backend's names give way to the ids.
            handle = _renamed(handle, list(map(str, range(self._count))), True)
        if not isinstance(names, _names.Table):
            names = _names.Table(self.nodes, self._left_count)
        return handle, _grown.Grown(names, self.bipartite)

    def _named(self, with_edges: bool = True) -> _abi.GraphHandle:
        """For calls that read or write names: a handle that has them, with the same ids."""
        if self._names.in_library or not self._count:
            return self._handle
        return self._with_names(True) if with_edges else self._name_handle

    @functools.cached_property
    def _name_handle(self) -> _abi.GraphHandle:
        """Kept, so that reading a table of nodes costs nothing for each node of the graph."""
        return self._with_names(False)

    def _with_names(self, with_edges: bool) -> _abi.GraphHandle:
        written = list(map(str, self.nodes.tolist()))
        is_left = np.zeros(self._count, bool)
        if self._left_count:
            is_left = self._side_all(self._all_ids()) == "left"
        _names.require_distinct_texts(written, is_left)
        return _renamed(self._handle, written, with_edges)

    def _node_columns(self, name: str) -> dict[str, Callable[[Ids], Array]]:
        """A column of ids is shown as names, with labels and sides where the graph has those."""
        prefix = "" if name == "node" else f"{name}_"
        columns: dict[str, Callable[[Ids], Array]] = {name: self._name_all}
        if "label" in self.attribute_keys:
            columns[f"{prefix}label"] = self._label_all
        if self._left_count:
            columns[f"{prefix}side"] = self._side_all
        return columns

    def _name_all(self, ids: Ids) -> Array:
        return self._names.of(ids)

    def _label_all(self, ids: Ids) -> Array:
        return _names.texts(self._handle, b"label", ids)

    def _side_all(self, ids: Ids) -> Array:
        sides = _arrays.objects(["left", "right"]).take(ids >= self._left_count)
        if self._count:  # Added nodes come last, whatever their side.
            told = _names.texts(self._handle, b"netcentral.side", ids)
            added = ~_arrays.missing(told)
            sides[added] = [side or None for side in told[added]]
        return sides


def _direction(word: str) -> int:
    if word not in ("out", "in"):
        raise ArgumentError(f'direction must be "out" or "in", not {word!r}')
    return _abi.IN if word == "in" else _abi.OUT


def _renamed(graph: _abi.GraphHandle, names: list[str], with_edges: bool) -> _abi.GraphHandle:
    texts = _arrays.Texts(names, "a node's name")
    made = make(_abi.GraphHandle, "ncpy_graph_renamed", graph, texts.pointers, with_edges)
    with contextlib.suppress(UnsupportedError):  # Other backends have no attributes of edges.
        if with_edges and len(ask("graph_edge_attributes", graph, None, None, 0, None).columns) > 2:
            every = graph, None, None, _abi.UNLIMITED, None
            values = make(_abi.ResultHandle, "graph_edge_attributes", *every)
            return make(_abi.GraphHandle, "graph_annotate", made, values, None)
    return made
