"""The C functions and handles. A test compares these declarations with the public headers."""

import ctypes
import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any, ClassVar, NoReturn

from . import _native
from .errors import UnsupportedError

FOLDER = Path(_native.__file__).parent

UNLIMITED = 2**64 - 1
OUT, IN = 0, 1
REMOVE_EDGES, SET_EDGES, ADD_EDGES = 0, 1, 2
DIRECTED, WEIGHTED, BIPARTITE, IN_DEGREES, IN_NEIGHBORS, LIVE = 1, 2, 4, 8, 16, 128
TYPE_INTEGER, TYPE_REAL, TYPE_TEXT, TYPE_NODE, TYPE_BOOLEAN, TYPE_SIGNED = 1, 2, 3, 4, 5, 6
TYPE_LIST = 7
NEEDS_ALL_NODES, NEEDS_IN_NEIGHBORS, NEEDS_BIPARTITE, GAINS_BY_IN_NEIGHBORS = 1, 2, 4, 8

_TYPES: dict[str, Any] = {
    "ptr": ctypes.c_void_p,
    "text": ctypes.c_char_p,
    "size": ctypes.c_size_t,
    "i32": ctypes.c_int32,
    "u32": ctypes.c_uint32,
    "u64": ctypes.c_uint64,
    "void": None,
}

# Functions that take a context first and return a status, with their other arguments.
CALLS = {
    "options_new": "ptr",
    "options_set_text": "ptr text text",
    "options_describe": "text ptr",
    "jobs": "text ptr",
    "run_check": "text i32 ptr ptr ptr",
    "run_in_parts": "text ptr ptr ptr ptr ptr",
    "run_input": "text ptr ptr ptr ptr",
    "filter_new": "ptr ptr size ptr size ptr ptr",
    "pagerank_among": "ptr ptr ptr ptr size u64 ptr ptr",
    "pagerank_each": "ptr ptr size u64 ptr ptr ptr",
    "pagerank_batch": "ptr ptr ptr ptr ptr size u64 ptr ptr ptr",
    "result_export": "ptr ptr ptr",
    "result_import": "ptr ptr",
    "result_import_array": "ptr ptr ptr",
    "stream_save": "ptr text",
    "nodes_from_arrays": "ptr ptr size ptr",
    "graph_node_attributes": "ptr ptr u64 ptr ptr",
    "graph_edge_attributes": "ptr ptr ptr u64 ptr ptr",
    "graph_from_edges": "u64 ptr ptr ptr size ptr ptr",
    "graph_from_arrow": "u64 ptr ptr ptr",
    "edge_columns": "ptr ptr ptr",
    "graph_from_csr": "u64 ptr ptr ptr ptr ptr",
    "graph_from_features": "ptr size size ptr ptr ptr",
    "graph_from_feature_file": "text ptr ptr ptr",
    "graph_open": "text ptr ptr",
    "graph_parse": "ptr size ptr ptr",
    "graph_convert": "text text ptr ptr",
    "graph_generate": "text ptr ptr",
    "graph_project": "ptr ptr ptr ptr",
    "graph_subgraph": "ptr ptr u64 ptr ptr",
    "graph_degrees": "ptr i32 ptr size",
    "graph_load": "ptr ptr",
    "graph_save": "ptr text ptr",
    "save_check": "text ptr",
    "graph_annotate": "ptr ptr text ptr",
    "graph_annotate_from_file": "ptr text text ptr",
    "graph_open_like": "ptr text ptr ptr",
    "changes_new": "ptr ptr ptr",
    "changes_add_nodes": "ptr ptr size i32 ptr",
    "changes_remove_nodes": "ptr ptr size",
    "changes_edges": "ptr i32 ptr ptr ptr size",
    "changes_named_edges": "ptr i32 ptr ptr ptr size",
    "changes_merge": "ptr i32 ptr ptr",
    "changes_attribute": "ptr text ptr ptr ptr size",
    "changes_apply": "ptr ptr",
    "graph_info": "ptr ptr ptr",
    "graph_neighbors": "ptr u64 i32 ptr",
    "graph_attribute_key": "ptr size ptr",
    "http_open": "text text ptr ptr",
    "http_journal_seed": "text ptr",
    "http_journal_budget": "text u64 ptr",
    "sql_open_sqlite": "text ptr ptr",
    "sql_open_postgresql": "text ptr ptr",
    "sampler_new": "ptr ptr ptr",
    "sampler_add_start": "ptr u64",
    "sampler_top_degree": "ptr u64 u64 ptr",
    "sampler_track": "ptr ptr size",
    "sampler_changes": "ptr ptr ptr",
    "sampler_estimate": "ptr u64 ptr ptr",
    "sampler_tail": "ptr u64 ptr ptr",
    "sampler_plan": "ptr u64 u64 ptr ptr",
    "degrees_read": "text ptr ptr",
    "degrees_from_table": "ptr ptr ptr",
    "tail": "ptr ptr size ptr ptr",
    "plan": "ptr ptr size u64 ptr ptr",
    "predict_degrees": "ptr ptr size u64 ptr ptr",
    "walker_new": "ptr ptr size ptr ptr",
    "walker_trace": "ptr u64 ptr",
    "walker_visits": "ptr u64 u64 ptr",
    "vulnerability": "ptr ptr size ptr ptr",
    "vulnerability_edges": "ptr ptr ptr size ptr ptr",
    "nodes_read": "ptr text ptr ptr",
    "features_read": "ptr text ptr ptr",
    "features_from_table": "ptr ptr ptr ptr",
    "features_from_attributes": "ptr ptr ptr ptr",
    "features_from_dense": "ptr ptr ptr ptr size size size ptr",
    "features_from_sparse": "ptr ptr ptr ptr ptr ptr size size size ptr",
    "features_info": "ptr ptr",
    "classifier_new": "ptr ptr ptr",
    "classifier_add_labels": "ptr ptr ptr size",
    "classifier_set_priors": "ptr ptr ptr size",
    "classifier_set_features": "ptr ptr",
    "classifier_classify": "ptr u64 ptr",
    "classifier_scores": "ptr text ptr",
    "classifier_probabilities": "ptr text ptr",
    "classifier_contradicted": "ptr ptr",
    "classifier_predict": "ptr ptr ptr size ptr",
    "classifier_predict_with_features": "ptr ptr ptr size ptr size ptr",
    "classifier_add_start": "ptr u64",
    "classifier_suggest": "ptr u64 u64 ptr ptr",
    "labels_read": "ptr text ptr ptr",
    "labels_from_table": "ptr ptr ptr ptr",
    "labels_read_sizes": "text ptr",
    "labels_from_arrays": "ptr ptr size ptr",
    "labels_write_blocks": "ptr ptr text text",
    "labels_evaluate": "ptr ptr ptr ptr",
    "labels_confusion": "ptr ptr ptr ptr",
    "labels_modularity": "ptr ptr ptr",
    "ncpy_graph_from_adapter": "ptr u64 u64 u64 i32 i32 ptr",
    "ncpy_graph_renamed": "ptr ptr i32 ptr",
    "ncpy_node_texts": "ptr text ptr size ptr ptr ptr",
    "ncpy_node_numbers": "ptr ptr size ptr",
    "ncpy_find_nodes": "ptr ptr ptr size i32 ptr",
    "ncpy_encode_pointers": "ptr size ptr ptr ptr",
}

# The others: what each returns, and then its arguments.
PLAIN = {
    "version": "text",
    "context_new": "i32 ptr",
    "context_free": "void ptr",
    "context_message": "text ptr",
    "context_set_threads": "void ptr u32",
    "context_set_memory_limit": "void ptr u64",
    "context_cancel": "void ptr",
    "options_free": "void ptr",
    "graph_retain": "ptr ptr",
    "graph_free": "void ptr",
    "graph_flags": "u64 ptr",
    "graph_node_count": "u64 ptr",
    "graph_left_count": "u64 ptr",
    "result_free": "void ptr",
    "result_rows": "size ptr",
    "result_column": "text ptr size",
    "result_type": "i32 ptr text",
    "result_integers": "ptr ptr text",
    "result_reals": "ptr ptr text",
    "result_signed": "ptr ptr text",
    "result_validity": "ptr ptr text",
    "result_texts": "ptr ptr text",
    "result_summary": "ptr ptr",
    "filter_free": "void ptr",
    "changes_free": "void ptr",
    "sampler_free": "void ptr",
    "walker_free": "void ptr",
    "features_graph": "ptr ptr",
    "features_free": "void ptr",
    "classifier_free": "void ptr",
    "reply_degree": "i32 ptr u64 u64",
    "reply_neighbors": "i32 ptr u64 ptr ptr size",
    "reply_gone": "i32 ptr u64",
    "reply_node": "i32 ptr u64",
    "reply_text": "i32 ptr text size",
    "http_profile_name": "text size",
    "http_profile_text": "text text",
    "ncpy_receive_rows": "i32 ptr text ptr",
    "ncpy_receive_part": "i32 ptr ptr",
    "ncpy_free": "void ptr",
    "ncpy_child_send": "i32 ptr",
    "ncpy_child_receive": "void ptr",
    "ncpy_child_end": "i32 i32 text",
}


def signature(name: str) -> list[str]:
    return (f"i32 ptr {CALLS[name]}" if name in CALLS else PLAIN[name]).split()


def symbol(name: str) -> str:
    return name if name.startswith("ncpy_") else f"netcentral_{name}"


@functools.cache
def _library(addon: str | None) -> ctypes.CDLL:
    """The core comes with the extension module. An add-on is loaded when it is first used."""
    if addon is None:
        return ctypes.CDLL(_native.__file__)
    for path in FOLDER.glob(f"libnetcentral-{addon}-bundled.*"):
        if path.is_file():
            try:
                return ctypes.CDLL(str(path))
            except OSError as error:
                raise UnsupportedError(f"cannot load the {addon} add-on: {error}") from error
    needs = {"http": "libcurl and jansson", "sql": "SQLite or libpq"}[addon]
    raise UnsupportedError(
        f"the package was built without its {addon} add-on; "
        f"install it again with the headers of {needs} present"
    )


@functools.cache
def function(name: str) -> Callable[..., Any]:
    prefix = name.partition("_")[0]
    found = _library(prefix if prefix in ("http", "sql") else None)[symbol(name)]
    found.restype, *arguments = (_TYPES[word] for word in signature(name))
    found.argtypes = arguments
    return found


class _Plain:
    def __getattr__(self, name: str) -> Callable[..., Any]:
        if name not in PLAIN:
            raise AttributeError(name)
        setattr(self, name, function(name))
        return function(name)


plain = _Plain()


class Handle(ctypes.c_void_p):
    """A pointer that the library fills in, and that is freed with this object."""

    _free: ClassVar[Callable[..., Any]]

    def __init_subclass__(cls, /, free: str) -> None:
        cls._free = function(free)

    @property
    def out(self) -> Any:
        return ctypes.byref(self)

    def __del__(self) -> None:
        type(self)._free(self)

    def __reduce__(self) -> NoReturn:
        raise TypeError(
            "an object of the C library cannot be pickled or copied; "
            "save a graph as a store (.ncg), which other processes open at once"
        )


class ContextHandle(Handle, free="context_free"): ...


class ChangesHandle(Handle, free="changes_free"): ...


class OptionsHandle(Handle, free="options_free"): ...


class GraphHandle(Handle, free="graph_free"): ...


class ResultHandle(Handle, free="result_free"): ...


class FilterHandle(Handle, free="filter_free"): ...


class SamplerHandle(Handle, free="sampler_free"): ...


class WalkerHandle(Handle, free="walker_free"): ...


class FeaturesHandle(Handle, free="features_free"): ...


class ClassifierHandle(Handle, free="classifier_free"): ...


class Buffer(Handle, free="ncpy_free"): ...
