/* Eliminating node v gives x_v = b_v / d_v + sum_u (w_vu / d_v) x_u, and joins its neighbours u and
 * t by w_uv w_vt / d_v. The leak is an edge of weight (1 - a) d_v to the ground. With each d_v
 * summed from the edges that are left, nothing is ever subtracted (Grassmann, Taksar and Heyman
 * 1985).
 *
 * The current on a heavy edge is a tiny difference of potentials, which rounding would wipe out.
 * So back substitution finds x_v - x_p, where p is v's heaviest neighbour, from the differences
 * x_u - x_p. These are sums along the tree of such pairs, over edges that are not much lighter. */
#include "methods/betweenness/elimination.h"

#include "base/memory.h"

#include <string.h>

typedef struct elimination {
    uint32_t n;
    nci_potential_tree *tree;
    double *weights, *leaks; /* among the nodes left; an eliminated node's are shares of its d */
    uint32_t *order, *neighbor_counts;
    uint32_t *neighbors;  /* of the node at hand */
    double *coefficients; /* of each node's difference in that of the node at hand */
} elimination;

static void add_multiple(double *restrict sum, double factor, const double *restrict row,
                         size_t n) {
    for (size_t s = 0; s < n; s++)
        sum[s] += factor * row[s];
}

static void load_edges(const elimination *job, const nci_component *component, double alpha) {
    size_t n = job->n;
    const nci_csr *csr = &component->rows.csr;
    memset(job->weights, 0, n * n * sizeof *job->weights);
    for (size_t v = 0; v < n; v++) {
        for (uint64_t arc = csr->offsets[v]; arc < csr->offsets[v + 1]; arc++)
            job->weights[v * n + csr->targets[arc]] =
                alpha * (csr->weights ? csr->weights[arc] : 1);
        job->leaks[v] = (1 - alpha) * component->system.degrees[v];
        job->neighbor_counts[v] = (uint32_t)(csr->offsets[v + 1] - csr->offsets[v]);
        job->tree->ranks[v] = NCI_NONE;
        job->tree->differences[v * n + v] = 1;
    }
    job->tree->ranks[n] = job->n;
}

/* The minimum-degree order keeps a sparse graph sparse for long. */
static uint32_t choose_pivot(const elimination *job) {
    uint32_t best = NCI_NONE;
    for (uint32_t v = 0; v < job->n; v++)
        if (job->tree->ranks[v] == NCI_NONE &&
            (best == NCI_NONE || job->neighbor_counts[v] < job->neighbor_counts[best]))
            best = v;
    return best;
}

static void eliminate_node(const elimination *job, uint32_t v) {
    size_t n = job->n, count = 0;
    double *shares = job->weights + v * n, *sources = job->tree->differences + v * n;
    double degree = job->leaks[v], heaviest = degree;
    job->tree->parents[v] = job->n;
    for (uint32_t u = 0; u < n; u++) {
        if (shares[u] == 0)
            continue;
        job->neighbors[count++] = u;
        degree += shares[u];
        if (shares[u] > heaviest)
            heaviest = shares[u], job->tree->parents[v] = u;
    }
    for (size_t i = 0; i < count; i++)
        shares[job->neighbors[i]] /= degree;

    /* Without a leak, the last node is the ground. */
    bool grounded = degree == 0 && job->tree->ranks[v] == n - 1;
    job->leaks[v] = grounded ? 0 : job->leaks[v] / degree;
    for (size_t i = 0; i < count; i++) {
        uint32_t u = job->neighbors[i];
        double *row = job->weights + u * n, weight = row[v];
        for (size_t j = 0; j < count; j++) {
            uint32_t t = job->neighbors[j];
            job->neighbor_counts[u] += t != u && row[t] == 0;
            row[t] += weight * shares[t];
        }
        row[u] = row[v] = 0;
        job->neighbor_counts[u]--;
        job->leaks[u] += weight * job->leaks[v];
        add_multiple(job->tree->differences + u * n, shares[u], sources, n);
    }
    for (size_t s = 0; s < n; s++)
        sources[s] = grounded ? 0 : sources[s] / degree;
}

/* Finds v's difference, and puts its potentials in the place of its shares. */
static void substitute_node(const elimination *job, uint32_t v) {
    const nci_potential_tree *tree = job->tree;
    size_t n = job->n, parent = tree->parents[v];
    double *row = job->weights + v * n, *difference = tree->differences + v * n, sign;
    memset(job->coefficients, 0, n * sizeof *job->coefficients);
    for (uint32_t u = 0; u <= n; u++) {
        double share = u < n ? row[u] : job->leaks[v];
        for (uint32_t from = u, to = (uint32_t)parent; share > 0 && from != to;) {
            uint32_t node = nci_potential_tree_step(tree, &from, &to, &sign);
            job->coefficients[node] += sign * share;
        }
    }
    for (size_t u = 0; u < n; u++)
        if (job->coefficients[u] != 0)
            add_multiple(difference, job->coefficients[u], tree->differences + u * n, n);
    memcpy(row, difference, n * sizeof *row);
    if (parent < n)
        add_multiple(row, 1, job->weights + parent * n, n);
}

static netcentral_status run(netcentral_context *ctx, const elimination *job, const char *stage) {
    uint64_t n = job->n;
    for (uint32_t rank = 0; rank < n; rank++) {
        NCI_TRY(netcentral_context_poll(ctx, stage, rank, 2 * n));
        uint32_t v = job->order[rank] = choose_pivot(job);
        job->tree->ranks[v] = rank;
        eliminate_node(job, v);
    }
    for (uint64_t done = 0; done < n; done++) {
        NCI_TRY(netcentral_context_poll(ctx, stage, n + done, 2 * n));
        substitute_node(job, job->order[n - 1 - done]);
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_eliminate(netcentral_context *ctx, const nci_component *component,
                                double alpha, const char *stage, double *potentials,
                                nci_potential_tree *tree) {
    uint64_t n = component->node_count;
    *tree = (nci_potential_tree){.parents = NCI_NEW_RAW(ctx, uint32_t, n),
                                 .ranks = NCI_NEW_RAW(ctx, uint32_t, n + 1),
                                 .differences = NCI_NEW(ctx, double, (n * n))};
    elimination job = {.n = component->node_count,
                       .tree = tree,
                       .weights = potentials,
                       .leaks = NCI_NEW_RAW(ctx, double, n),
                       .order = NCI_NEW_RAW(ctx, uint32_t, n),
                       .neighbor_counts = NCI_NEW_RAW(ctx, uint32_t, n),
                       .neighbors = NCI_NEW_RAW(ctx, uint32_t, n),
                       .coefficients = NCI_NEW_RAW(ctx, double, n)};
    netcentral_status status = NETCENTRAL_ERROR_MEMORY;
    if (tree->parents && tree->ranks && tree->differences && job.leaks && job.order &&
        job.neighbor_counts && job.neighbors && job.coefficients) {
        load_edges(&job, component, alpha);
        status = run(ctx, &job, stage);
    }
    nci_free(job.leaks);
    nci_free(job.order);
    nci_free(job.neighbor_counts);
    nci_free(job.neighbors);
    nci_free(job.coefficients);
    return status;
}

void nci_potential_tree_free(nci_potential_tree *tree) {
    nci_free(tree->parents);
    nci_free(tree->ranks);
    nci_free(tree->differences);
}
