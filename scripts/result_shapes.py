"""The columns and scalars of the calls that no job describes, found by making the calls."""

import ctypes as c
import tempfile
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


def ask_files(r: Recorder, graph: Handle, folder: Path) -> None:
    def file(text: str) -> Path:
        (folder / "input").write_text(text)
        return folder / "input"

    r.ask("options_describe", None)
    r.ask("jobs", None)
    r.ask("jobs", "top")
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

    r.ask("graph_neighbors", r.make("graph_open", file("a b 2\n"), r.options("weighted=1")), 0, 0)


def ask_classes(r: Recorder, graph: Handle) -> None:
    nodes, classes = array(c.c_uint64, list(range(40))), array(c.c_char_p, ["a", "b"] * 20)
    truth = r.ask("labels_from_attribute", graph, "class")
    given = r.ask("labels_from_arrays", nodes, classes, 40)
    classifier = r.make("classifier_new", graph, None)
    r.call("classifier_add_labels", classifier, nodes, classes, 40)
    predicted = r.make("classifier_classify", classifier, ALL)
    r.ask("classifier_scores", classifier, "a")
    r.ask("classifier_predict", classifier, nodes, None, 3)
    values = array(c.c_double, [1.0, 2.0, 3.0])
    r.ask("features_info", r.make("features_from_dense", graph, None, None, values, 8, 3, 1))
    r.ask("labels_evaluate", predicted, truth, given)
    r.ask("labels_confusion", predicted, truth, given)


def result_shapes(library: Path) -> dict[str, set[str]]:
    """By function, lines such as "column pagerank.score real"."""
    r = Recorder(library)
    graph = r.make("graph_generate", "sbm", r.options("nodes=3000 xi=0.6 shuffle=true"))
    with tempfile.TemporaryDirectory() as folder:
        ask_files(r, graph, Path(folder))
    ask_classes(r, graph)
    return r.lines
