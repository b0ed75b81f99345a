"""Two-layer graph neural networks from PyTorch Geometric.

The settings are the usual ones: 64 hidden units, dropout 0.5, rows of features that sum to 1, and
Adam at a rate of 0.01 with a weight decay of 5e-4. Training ends after 200 epochs, or 50 without a
better accuracy on the validation labels, and the best epoch gives the answer."""

from typing import Any

import numpy as np
import torch
from library import Array
from torch.nn import functional
from torch_geometric.nn import GCNConv, SAGEConv

LAYERS = {"GCN": lambda a, b: GCNConv(a, b, cached=True), "SAGE": SAGEConv}
HIDDEN, EPOCHS, PATIENCE = 64, 200, 50


def classify(
    layer: str, matrix: Any, features: Any, truth: Array, train: Array, val: Array
) -> Array:
    torch.manual_seed(0)
    x = functional.normalize(torch.from_numpy(features.astype(np.float32).toarray()), p=1)
    y = torch.from_numpy(truth)
    # A sparse adjacency matrix is faster than a list of edges, which copies features for each.
    arrays = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int64), matrix.data
    adjacency = torch.sparse_csr_tensor(*arrays, matrix.shape, dtype=torch.float32)
    first, second = LAYERS[layer](x.shape[1], HIDDEN), LAYERS[layer](HIDDEN, int(truth.max()) + 1)
    optimizer = torch.optim.Adam(
        [*first.parameters(), *second.parameters()], 0.01, weight_decay=5e-4
    )

    def scores(training: bool) -> Any:
        hidden = functional.dropout(first(x, adjacency).relu(), 0.5, training)
        return second(hidden, adjacency)

    best, best_epoch, answer = -1.0, 0, truth
    for epoch in range(EPOCHS):
        optimizer.zero_grad()
        functional.cross_entropy(scores(True)[train], y[train]).backward()
        optimizer.step()
        with torch.no_grad():
            classes = scores(False).argmax(1).numpy()
        accuracy = float(np.mean(classes[val] == truth[val]))
        if accuracy > best:
            best, best_epoch, answer = accuracy, epoch, classes
        if epoch - best_epoch >= PATIENCE:
            break
    return answer
