"""Any job, through the library's registry."""

from __future__ import annotations

import ctypes
import functools
import inspect
import keyword
import os
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, cast

import numpy as np

from . import _abi, _arrays, _arrow, _build, _features, _filter, _labels, _nodes, _tables
from ._call import Options, call, make
from ._graph import Graph
from ._nodes import Input, input_list
from ._options import Part, encoded, given, jobs, parts_of, section, with_keywords
from ._result import Result, adopt, concatenate
from ._sources import GraphLike, as_graph, as_searchable
from .errors import _cut_from_notices


class Nodes(NamedTuple):
    """An argument that holds nodes, never a path; `what` names it in messages."""

    nodes: Any
    what: str
    weights: Any = None


class _Inputs:
    """Turns Python's values into those of netcentral_input, and keeps their tables alive."""

    def __init__(self, graph: Graph | None, options: Options) -> None:
        self._graph: Any = graph
        self._options = {key: text.decode() for key, text in options.items()}
        self.tables: dict[str, _abi.ResultHandle] = {}
        self.classes: dict[str, Any] = {}
        self.applied: set[str] = set()  # options for reading that the tables have had
        self.counts: dict[str, int] = {}  # of what was left out here, for the summary
        self.by_name = False  # whether the library has to know the nodes' names

    def convert(self, part: Part, value: Any) -> list[Input]:
        if part.name == "where":
            texts = (_arrays.text(text, "where") for text in _filter.conditions(value))
            return [Input(b"where", text, None) for text in texts]
        return [self._convert_one(part, value)]

    def _convert_one(self, part: Part, value: Any) -> Input:
        name = part.name.encode()
        if isinstance(value, _features.Table):
            self._use_names()
            if isinstance(value.source, bytes):
                return Input(name, value.source, None)
            return Input(name, None, value.source.value)
        if part.type not in ("node", "labels") and _is_path(value):
            if part.type not in ("degrees", "sizes"):
                self._use_names()
            return Input(name, _arrays.path(value), None)
        self.tables[part.name] = self._table(part, value)
        return Input(name, None, self.tables[part.name].value)

    def _use_names(self) -> None:
        if self._graph:
            _labels.require_names(self._graph)
        self.by_name = True

    def _read_labels(self, path: Any, is_truth: bool) -> _abi.ResultHandle:
        """Read here and not by the job, so that `evaluate` gets the same rows later."""
        self._use_names()
        reading = given("labels", self._options | ({"skip_unknown": True} if is_truth else {}))
        named = self._graph._named(with_edges=False)
        return make(_abi.ResultHandle, "labels_read", named, _arrays.path(path), reading)

    def _table(self, part: Part, value: Any) -> _abi.ResultHandle:
        if part.type == "labels":
            self.applied |= {"node_column", "class_column"}
        if part.type == "labels" and _is_path(value):
            return self._read_labels(value, part.name == "truth")
        if part.type == "labels":
            reading = self._options | ({"skip_unknown": True} if part.name == "truth" else {})
            labels = _labels.encode(self._graph, value, part.name, given("labels", reading))
            self.classes = labels.classes | self.classes
            return labels.handle()
        if part.type in ("node", "nodes") and not _tables.is_table(value):
            nodes, what, weights = (
                value if isinstance(value, Nodes) else Nodes(value, _spelled(part.name))
            )
            chosen = given("nodes", self._options)
            if part.name in ("from", "from_set"):
                listed = _nodes.resolve(self._graph, nodes, weights, what, chosen)
            else:
                may_be_empty = part.name == "exclude"
                listed = _nodes.resolve_unweighted(self._graph, nodes, what, chosen, may_be_empty)
            if "skip_unknown" in chosen and part.name not in ("among", "exclude"):
                self.counts["skipped"] = listed.skipped
            ids, weights, _ = listed
            self.applied |= {"node_column", "node_weight_column"}
            return make(_abi.ResultHandle, "nodes_from_arrays", ids, weights, len(ids))
        if part.type in ("node", "nodes", "names", "queries"):
            self._use_names()
            is_table = _tables.is_table(value) or _tables.is_series(value)
            return _tables.handle(value if is_table else Result({"node": value}))
        if part.type == "degrees":
            if isinstance(value, Result) and value._handle is not None:  # It has the summary.
                return value._handle
            return _tables.handle(_tables.of_degrees(value))
        if part.type != "sizes":
            raise TypeError(f"{part.name} must be a str or a path, not {type(value).__name__}")
        if isinstance(value, Mapping):
            classes = list(map(_labels.class_text, value))
            value = Result({"class": classes, "size": list(value.values())})
        return _arrow.take(value)


def _is_path(value: Any) -> bool:
    return isinstance(value, str | os.PathLike)


def _known_labels(graph: Graph, table: Any, attribute: Any, missing: bytes | None) -> Any:
    """What `evaluate` leaves out of its score. A numbered graph's attributes do not change."""
    if table is not None:
        return adopt(table, graph)
    known = graph.nodes, graph.attribute(attribute)
    if missing is None:
        return known
    return _labels.read_labels(graph, known, missing_class=missing.decode())


class Receiver:
    """The target of ncpy_receive_rows and ncpy_receive_part."""

    def __init__(self, wrap: Callable[[_abi.ResultHandle], Result], consume: Any) -> None:
        self._wrap = wrap
        self._consume = consume
        self.parts: list[Result] = []

    def receive(self, address: int) -> None:
        handle, slot = _abi.ResultHandle(), ctypes.c_void_p.from_address(address)
        slot.value, handle.value = None, slot.value
        rows = self._wrap(handle)
        if self._consume:
            self.parts = [rows[np.arange(0)]]
            self._consume(rows)
        else:
            self.parts.append(rows)


def _with_added_nodes(graph: Graph, features: _features.Prepared) -> Graph:
    """The graph that the job will make of its own, for the labels and the result to name."""
    if not isinstance(features, _features.Table):
        raise TypeError("run takes features as a file or a table; classify and suggest take any")
    with _cut_from_notices(".+"):  # The job gives them.
        return _features.attach(graph, features)[0]


def _needs(job: str, with_graph: bool, inputs: Any, options: Any) -> int:
    needs = ctypes.c_uint64()
    sketch = input_list([Input(name.encode(), text) for name, text in inputs])
    call("run_check", job.encode(), with_graph, sketch, Options(options), ctypes.byref(needs))
    return needs.value


_known_needs = functools.lru_cache(256)(_needs)


def graph_for(
    job: str, graph: GraphLike | None, inputs: Mapping[str, bytes], options: Options
) -> Graph | None:
    """Checks a run, and gives the graph as the run needs it. `inputs` has any paths by name."""
    check = _needs if any(inputs.values()) else _known_needs  # Files may have changed.
    needs = check(job, graph is not None, tuple(inputs.items()), tuple(options.items()))
    adopt_graph: Callable[[GraphLike], Graph] = as_graph
    if needs & _abi.NEEDS_BIPARTITE:
        adopt_graph = _build.as_bipartite
    elif needs & (_abi.NEEDS_IN_NEIGHBORS | _abi.GAINS_BY_IN_NEIGHBORS):
        adopt_graph = as_searchable
    source = None if graph is None else adopt_graph(graph)
    return source._whole() if source and needs & _abi.NEEDS_ALL_NODES else source


def start_job(
    job: str,
    graph: GraphLike | None,
    values: Mapping[str, Any],
    options: Options,
    receive: Callable[[Result], object] | None = None,
) -> Result:
    """`values` has the inputs by name."""
    name = _arrays.text(job, "job")
    used = [p for p in _inputs_of(job) if values.get(p.name) is not None]
    # Ids depend on whether the graph must be loaded, so the check sees only which inputs there are,
    # and the paths by which an output could overwrite labels.
    paths = {
        part.name: _arrays.path(values[part.name])
        for part in used
        if "output" in part.type or (part.type == "labels" and _is_path(values[part.name]))
    }
    source = graph_for(job, graph, {part.name: paths.get(part.name, b"") for part in used}, options)
    base = source
    if source and values.get("features") is not None:
        reading = given("node_features", {key: text.decode() for key, text in options.items()})
        features = _features.prepare(graph, source, values["features"], reading)
        source = _with_added_nodes(source, features)
        values, options = {**values, "features": features}, Options(options | features.options)

    inputs = _Inputs(source, options)
    listed = input_list([one for part in used for one in inputs.convert(part, values[part.name])])
    options = Options({key: text for key, text in options.items() if key not in inputs.applied})
    handle = base and (base._named() if inputs.by_name else base._handle)
    receiver = Receiver(lambda rows: adopt(rows, source, inputs.classes), receive)
    callback = _abi.function("ncpy_receive_rows")
    call("run_in_parts", name, handle, listed, options, callback, id(receiver))
    result = concatenate(receiver.parts)
    if any(part.kind == "scalar" and part.name == "skipped" for part in parts_of(job)):
        result.summary |= inputs.counts
    if source is not base:  # The later parts have only scalars, and `annotate` needs a handle.
        result._handle = receiver.parts[0]._handle
    if source and "class" in result:
        known = inputs.tables.get("labels"), values.get("label_attribute")
        result._given = functools.partial(
            _known_labels, source, *known, options.get("missing_class")
        )
    return result


def _inputs_of(job: str) -> list[Part]:
    """Only the command writes further tables."""
    inputs = [part for part in parts_of(job) if part.kind == "input"]
    return [part for part in inputs if part.type not in ("graph", "table output")]


def _spelled(name: str) -> str:
    return name + "_" * keyword.iskeyword(name)


def run(job: str, graph: GraphLike | None = None, **arguments: Any) -> Result:
    """Runs any job by its name, with the inputs and options that `jobs(job)` lists.

    Args:
        job: The job, as the command calls it.
        graph: Anything that `as_graph` takes.
        arguments: The inputs and options; `from` is `from_`. Rows are a path, a list, a
            `Result`, or a table of pyarrow, Polars or pandas.
    """
    values = {part.name: arguments.pop(_spelled(part.name), None) for part in _inputs_of(job)}
    if arguments.get("k") is not None:
        arguments["k"] = _arrays.length(arguments["k"])
    return start_job(job, graph, values, encoded(**arguments))


def job_function(job: str) -> Callable[..., Result]:
    """A function whose parameters and documentation follow from a job's descriptor. The graph, the
    required inputs and `k` may be given by position."""
    parts = parts_of(job)
    inputs = [p for p in parts if p.type == "graph"] + _inputs_of(job)
    inputs = [p._replace(name=_spelled(p.name)) for p in inputs]
    options = [part for part in parts if part.kind == "option"]
    named = inputs + [part for part in options if part.name == "k"]
    parameters = []
    for part in named:
        words = "GraphLike" if part.type == "graph" else "Any" if part.kind == "input" else None
        parameter = part.parameter(words)
        if part.kind == "input" and str(part.range).startswith("[1"):
            parameter = parameter.replace(
                kind=parameter.POSITIONAL_OR_KEYWORD, default=parameter.empty
            )
        elif part.type == "graph" or part.name == "k":
            parameter = parameter.replace(kind=parameter.POSITIONAL_OR_KEYWORD)
        parameters.append(parameter)
    parameters.sort(key=lambda p: (p.kind, p.default is not p.empty))
    rest = inspect.Parameter("options", inspect.Parameter.VAR_KEYWORD)
    signature = inspect.Signature([*parameters, rest], return_annotation="Result")
    defaults = {part.name: part.value() for part in options}

    def function(*arguments: Any, **keywords: Any) -> Result:
        bound = signature.bind(*arguments, **keywords).arguments
        bound |= bound.pop("options", {})
        graph = bound.pop("graph", None)
        changed = {k: v for k, v in bound.items() if k not in defaults or v != defaults[k]}
        return run(job, graph, **changed)

    line = jobs(job).summary["help"]
    cast(Any, function).__signature__ = signature
    function.__module__ = str(__package__)  # where pickle finds it
    function.__name__ = function.__qualname__ = job
    function.__doc__ = f"{line[0].upper()}{line[1:]}.\n\n{section('Args', named)}"
    return with_keywords(function, [part for part in options if part.name != "k"], job)
