"""Finds the important nodes of a huge network without reading it, and labels a whole network
from a few known nodes.

>>> import netcentral as nc
>>> nc.top_degree([("ann", "bob"), ("ann", "cy"), ("cy", "di")], k=1).to_dict()
{'ann': 2}

`netcentral.sklearn` has scikit-learn estimators, and `netcentral.plot` draws results.
"""

import importlib
from types import ModuleType
from typing import TYPE_CHECKING

from . import _abi, _jobs
from ._backend import Backend, from_backend
from ._build import generate, knn, knn_from_file, project
from ._classify import Classifier, classify, suggest
from ._community import community, subgraph
from ._edges import from_edges
from ._evt import estimate, plan, predict_degrees, read_degrees, tail
from ._files import convert, http_profiles, open, open_http, open_postgresql, open_sqlite, parse
from ._filter import Filter
from ._frames import from_arrow, from_pandas
from ._graph import Graph
from ._jobs import run
from ._labels import confusion, evaluate, modularity, read_labels, write_label_blocks
from ._options import describe_options, jobs
from ._ranking import betweenness, pagerank, pagerank_batch, pagerank_each, read_nodes
from ._result import Result
from ._sampling import Sampler, Walker, top_degree, walk
from ._settings import Settings, configure
from ._sources import as_graph, from_igraph, from_networkx, from_scipy
from ._vulnerability import vulnerability
from .errors import (
    ArgumentError,
    BackendError,
    DataError,
    Error,
    FileError,
    FormatError,
    MissingFileError,
    NotFoundError,
    Notice,
    OutOfMemoryError,
    StoppedError,
    UnsupportedError,
)

__version__: str = _abi.plain.version().decode()

__all__ = [
    "ArgumentError",
    "Backend",
    "BackendError",
    "Classifier",
    "DataError",
    "Error",
    "FileError",
    "Filter",
    "FormatError",
    "Graph",
    "MissingFileError",
    "NotFoundError",
    "Notice",
    "OutOfMemoryError",
    "Result",
    "Sampler",
    "Settings",
    "StoppedError",
    "UnsupportedError",
    "Walker",
    "as_graph",
    "betweenness",
    "classify",
    "community",
    "configure",
    "confusion",
    "convert",
    "describe_options",
    "estimate",
    "evaluate",
    "from_arrow",
    "from_backend",
    "from_edges",
    "from_igraph",
    "from_networkx",
    "from_pandas",
    "from_scipy",
    "generate",
    "http_profiles",
    "jobs",
    "knn",
    "knn_from_file",
    "modularity",
    "open",
    "open_http",
    "open_postgresql",
    "open_sqlite",
    "pagerank",
    "pagerank_batch",
    "pagerank_each",
    "parse",
    "plan",
    "predict_degrees",
    "project",
    "read_degrees",
    "read_labels",
    "read_nodes",
    "run",
    "subgraph",
    "suggest",
    "tail",
    "top_degree",
    "vulnerability",
    "walk",
    "write_label_blocks",
]

# Each other job gets a function from its descriptor. top is `top_degree`, and info `Graph.info`.
for _job in sorted({*jobs()["job"]} - {*__all__, "top", "info"}):
    globals()[_job] = _jobs.job_function(_job)
    __all__.append(_job)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


if TYPE_CHECKING:
    from . import plot as plot
    from . import sklearn as sklearn
else:

    def __getattr__(name: str) -> ModuleType:
        """The modules that need other packages are imported when they are first used."""
        if name in ("plot", "sklearn"):
            return importlib.import_module(f"{__name__}.{name}")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
