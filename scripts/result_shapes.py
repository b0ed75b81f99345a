"""The columns and scalars of every call that returns a result, found by making the calls."""

import ctypes as c
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

ALL = 2**64 - 1
TYPES = {1: "integer", 2: "real", 3: "text", 4: "node", 5: "boolean"}
Handle = c.c_void_p


def array(kind: Any, values: list[Any]) -> Any:
    return (kind * len(values))(*(v.encode() if isinstance(v, str) else v for v in values))


def to_c(value: Any) -> Any:
    if isinstance(value, str | Path):
        return str(value).encode()
    return c.c_uint64(value) if isinstance(value, int) else value


class Recorder:
    """Makes calls and notes the shapes of their results. Handles last as long as the process."""

    def __init__(self, library: Path) -> None:
        self.core = c.CDLL(str(library))
        self.core.netcentral_context_message.restype = c.c_char_p
        self.core.netcentral_result_column.restype = c.c_char_p
        self.core.netcentral_result_summary.restype = Handle
        self.ctx = Handle()
        if self.core.netcentral_context_new(c.byref(self.ctx)):
            raise MemoryError
        self.lines: dict[str, set[str]] = {}

    def call(self, name: str, *values: Any) -> None:
        if getattr(self.core, f"netcentral_{name}")(self.ctx, *map(to_c, values)):
            raise RuntimeError(f"{name}: {self.core.netcentral_context_message(self.ctx).decode()}")

    def make(self, name: str, *values: Any) -> Handle:
        handle = Handle()
        self.call(name, *values, c.byref(handle))
        return handle

    def options(self, settings: str) -> Handle:
        options = self.make("options_new")
        for setting in settings.split():
            self.call("options_set_text", options, *setting.split("="))
        return options

    def note(self, name: str, result: Handle) -> None:
        lines = self.lines.setdefault(f"netcentral_{name}", set())
        summary = Handle(self.core.netcentral_result_summary(result))
        for kind, table in ("column", result), ("scalar", summary):
            index = 0
            while column := self.core.netcentral_result_column(table, c.c_size_t(index)):
                holds = TYPES[self.core.netcentral_result_type(table, column)]
                lines.add(f"{kind} {name}.{column.decode()} {holds}")
                index += 1

    def ask(self, name: str, *values: Any) -> Handle:
        result = self.make(name, *values)
        self.note(name, result)
        return result

    def each(self, *settings: str) -> Iterator[Handle]:
        return map(self.options, settings)


def ask_files(r: Recorder, graph: Handle, folder: Path) -> None:
    def file(text: str) -> Path:
        (folder / "input").write_text(text)
        return folder / "input"

    r.ask("options_describe", None)
    r.ask("nodes_read", graph, file("node,weight\n1,2\n3,1\n"), None)
    r.ask("nodes_read", None, file("1\n3\n"), None)
    r.ask("labels_read", graph, file("node,class\n1,a\n3,b\n"), None)
    r.ask("labels_read_sizes", file("a,3\nb,1\n"))
    summary = '{"method": "adaptive", "nodes": 99, "requests": 50, "recall_estimate": 0.5}'
    r.ask(
        "degrees_read",
        file(f'{{"rows": [{{"node": 1, "degree": 9}}], "summary": {summary}}}'),
        None,
    )

    points = [float(n * n % 101) for n in range(200)]
    table = file("".join(f"{x},{y}\n" for x, y in zip(points[::2], points[1::2], strict=True)))
    for options in r.each("weights=rbf", "method=descent"):
        r.ask("graph_from_features", array(c.c_float, points), 100, 2, options, c.byref(Handle()))
        r.ask("graph_from_feature_file", table, options, c.byref(Handle()))

    log = r.make("graph_open", file("a x\nb x\nb y\n"), r.options("bipartite=true"))
    projected = Handle()
    r.ask("graph_project", log, None, c.byref(projected))
    r.ask("graph_neighbors", projected, 0, 0)
    for options in r.each("", "verify=true"):
        r.ask("graph_info", graph, options)
        r.ask("graph_info", log, options)


def ask_samples(r: Recorder, graph: Handle) -> None:
    for options in r.each("", "budget=100"):
        walker = r.make("walker_new", graph, None, 0, options)
        r.ask("walker_trace", walker, 10)
        r.ask("walker_visits", walker, 10, 10)

    for method in "exact", "adaptive", "two-stage", "walk":
        sampler = r.make("sampler_new", graph, r.options(f"method={method}"))
        r.call("sampler_track", sampler, array(c.c_char_p, ["1", "2"]), 2)
        top = r.ask("sampler_top_degree", sampler, 5, ALL if method == "exact" else 200)
        r.ask("sampler_changes", sampler, top)

    for requests in 600, ALL:
        sampler = r.make("sampler_new", graph, None)
        for options in r.each("", "method=walk"):
            r.ask("sampler_plan", sampler, 20, requests, options)
        r.ask("sampler_estimate", sampler, requests, None)
        r.ask("sampler_tail", sampler, requests, r.options("resamples=20"))

    degrees = array(c.c_double, [100 / rank**0.5 for rank in range(1, 1001)])
    r.ask("tail", degrees, None, 1000, r.options("resamples=20"))
    r.ask("predict_degrees", degrees, None, 1000, 10, r.options("nodes=5000"))
    for options in r.each("nodes=5000", "nodes=5000 found=0.6 spent=200", "method=walk"):
        r.ask("plan", degrees, None, 50, 50, options)


def ask_rankings(r: Recorder, graph: Handle) -> None:
    def note_rows(_user: int, rows: int) -> int:
        r.note("pagerank_each", Handle(rows))
        return 0

    receive = c.CFUNCTYPE(c.c_int32, Handle, Handle)(note_rows)
    nodes = array(c.c_uint64, [1, 2])
    for options in r.each("method=exact", "budget=50", "method=end-point walks=99 budget=50"):
        r.ask("pagerank", graph, nodes, None, 2, 5, options)
        r.call("pagerank_each", graph, nodes, 2, 5, options, receive, None)

    small = r.make("graph_generate", "ws", r.options("nodes=50"))
    for options in r.each("", "edges=true", "method=sketch solves=16", "method=pairs solves=16"):
        r.ask("betweenness", small, 5, options)
    r.ask("vulnerability", small, nodes, 2, r.options("name=first"))


def ask_classes(r: Recorder, graph: Handle) -> None:
    nodes, classes = array(c.c_uint64, list(range(40))), array(c.c_char_p, ["a", "b"] * 20)
    truth = r.ask("labels_from_attribute", graph, "class")
    given = r.ask("labels_from_arrays", nodes, classes, 40)
    for settings, requests in ("scores=true modularity=true", ALL), ("", 100):
        classifier = r.make("classifier_new", graph, r.options(settings))
        r.call("classifier_add_labels", classifier, nodes, classes, 40)
        predicted = r.ask("classifier_classify", classifier, requests)
        r.ask("classifier_scores", classifier, "a")
        r.ask("classifier_predict", classifier, nodes, None, 3)
        r.ask("classifier_suggest", classifier, 3, requests, None)
        r.ask("labels_evaluate", predicted, truth, given)
        r.ask("labels_confusion", predicted, truth, given)


def result_shapes(library: Path) -> dict[str, set[str]]:
    """By function, lines such as "column pagerank.score real"."""
    r = Recorder(library)
    graph = r.make("graph_generate", "sbm", r.options("nodes=3000 xi=0.6 shuffle=true"))
    with tempfile.TemporaryDirectory() as folder:
        ask_files(r, graph, Path(folder))
    ask_samples(r, graph)
    ask_rankings(r, graph)
    ask_classes(r, graph)
    return r.lines
