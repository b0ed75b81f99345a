/* Variational EM in a degree-corrected block model (Karrer and Newman 2011; Daudin, Picard and
 * Robin 2008). With B the beliefs and R the arcs between two classes over the number that chance
 * would give, a node's evidence is
 *
 *     E = sum over its out-neighbours of B log R' + sum over its in-neighbours of B log R.
 *
 * The first beliefs need no R. However classes link, two nodes that link to the same node tend to
 * be alike, so labels spread over two steps at a time. */
#include "methods/classify/learned/block_model.h"

#include "base/parallel.h"
#include "base/random.h"

#include <math.h>
#include <string.h>

enum { DOUBLE_STEPS = 5, ROUNDS = 5, SAMPLE = 1 << 16, MOST = NCI_MOST_LINKED_CLASSES };

/* Each double step weighs this much against the labels themselves. Above 1, the slowest mode, which
 * is the classes, outgrows the labels' own surroundings. */
static const double GROWTH = 1.5;

/* Evidence has a fixed scale. At its own scale, soft beliefs flatten R, which softens them more. */
static const float SHARPNESS = 6;

/* The part of a belief that stays, or the two sides of a bipartite graph could swap for ever. */
static const float DAMPING = 0.3F;

typedef struct block_model {
    const nci_neighbors *neighbors;
    const nci_examples *examples;
    size_t fold;
    float labels[MOST], label_count, log_shares[MOST];
    nci_matrix beliefs, evidence, mean;
    nci_matrix links[2]; /* by direction: log R, with a row for the neighbour's class */
    size_t direction;
    float gain; /* brings the evidence to a mean square of 1 */
} block_model;

/* Each class gets the same mass, less the mean, so that no constant builds up. */
static void add_labels(const block_model *b, const nci_matrix *to) {
    const nci_examples *examples = b->examples;
    for (const nci_example *e = examples->items; e < examples->items + examples->count; e++) {
        float count = b->neighbors->undirected.counts[e->node], *row = nci_matrix_row(to, e->node);
        if (e->fold == b->fold || count == 0)
            continue;
        for (uint32_t c = 0; c < examples->class_count; c++)
            row[c] += ((c == e->class_index ? b->label_count / b->labels[c] : 0) - 1) / count;
    }
}

/* Weights and directions do let one build up. Nodes that were not reached stay at 0. */
static void remove_constant(const block_model *b, const nci_matrix *m) {
    const float *counts = b->neighbors->undirected.counts;
    float sums[MOST] = {0};
    double total = 0;
    for (size_t v = 0; v < m->rows; v++)
        if (*nci_matrix_row(m, v) != 0) {
            m->kernels->add(sums, counts[v], nci_matrix_row(m, v), m->width);
            total += counts[v];
        }
    for (size_t v = 0; total > 0 && v < m->rows; v++)
        if (*nci_matrix_row(m, v) != 0)
            m->kernels->add(nci_matrix_row(m, v), (float)(-1 / total), sums, m->width);
}

static void first_beliefs(void *job, size_t first, size_t end) {
    const block_model *b = job;
    uint32_t count = b->examples->class_count;
    for (size_t v = first; v < end; v++) {
        float *row = nci_matrix_row(&b->beliefs, v);
        double sum = 0, square = 0;
        for (uint32_t c = 0; c < count; c++)
            sum += row[c], square += (double)row[c] * row[c];
        double spread = square - sum * sum / count;
        double gain = spread > 0 ? SHARPNESS / sqrt(spread) : 0;
        for (uint32_t c = 0; c < count; c++)
            row[c] = (float)(row[c] * gain);
        b->beliefs.kernels->softmax(row, count);
    }
}

static netcentral_status spread_labels(netcentral_context *ctx, block_model *b) {
    const nci_neighbors *neighbors = b->neighbors;
    add_labels(b, &b->beliefs);
    double start = nci_matrix_norm(&b->beliefs);
    for (int step = 0; step < DOUBLE_STEPS; step++) {
        for (size_t d = 0; d < neighbors->directions; d++) {
            NCI_TRY(nci_neighbors_mean(ctx, nci_neighbors_along(neighbors, 1 - d), &b->beliefs, 1,
                                       NULL, 0, &b->mean));
            NCI_TRY(nci_neighbors_mean(ctx, nci_neighbors_along(neighbors, d), &b->mean, 1,
                                       &b->evidence, (float)d, &b->evidence));
        }
        if (neighbors->directions == 2 ||
            nci_graph_is(neighbors->undirected.rows->graph, NETCENTRAL_WEIGHTED))
            remove_constant(b, &b->evidence);
        double norm = nci_matrix_norm(&b->evidence);
        nci_matrix_clear(&b->beliefs);
        NCI_TRY(nci_matrix_add_scaled(ctx, &b->beliefs,
                                      norm > 1e-6 * start ? (float)(GROWTH * start / norm) : 0,
                                      NULL, &b->evidence));
        add_labels(b, &b->beliefs);
    }
    return nci_each_span(ctx, neighbors->node_count, first_beliefs, b);
}

static void pin_labels(const block_model *b) {
    const nci_examples *examples = b->examples;
    for (const nci_example *e = examples->items; e < examples->items + examples->count; e++)
        for (uint32_t c = 0; e->fold != b->fold && c < examples->class_count; c++)
            nci_matrix_row(&b->beliefs, e->node)[c] = c == e->class_index;
}

/* Counts the arcs from each class to each, into `arcs`, on a sample of the nodes. */
static void count_arcs(const block_model *b, const nci_matrix *arcs) {
    size_t n = b->neighbors->node_count, size = NCI_MIN(n, SAMPLE);
    const float *counts = nci_neighbors_along(b->neighbors, 0)->counts;
    nci_matrix_clear(arcs);
    for (size_t i = 0; i < size; i++) {
        size_t v = nci_stratified_draw(i, size, n);
        float targets[MOST] = {0};
        arcs->kernels->add(targets, counts[v], nci_matrix_row(&b->mean, v), arcs->width);
        nci_vector source = nci_matrix_vector(&b->beliefs, v);
        arcs->kernels->scatter(arcs, &source, targets);
    }
}

/* Sets both tables of log R. They are shifted so that a neighbour of unknown class says nothing on
 * average, and so that each row sums to 0. */
static void estimate_links(const block_model *b) {
    uint32_t count = b->examples->class_count;
    const nci_matrix *in = &b->links[1], *out = &b->links[0];
    count_arcs(b, in);
    double ends[MOST] = {0}, total = 1e-9, usual[MOST] = {0};
    for (uint32_t from = 0; from < count; from++)
        for (uint32_t to = 0; to < count; to++) {
            double arcs = nci_matrix_row(in, from)[to];
            ends[from] += arcs / 2, ends[to] += arcs / 2, total += arcs;
        }
    for (uint32_t from = 0; from < count; from++)
        for (uint32_t to = 0; to < count; to++) {
            float *cell = &nci_matrix_row(in, from)[to];
            *cell = (float)log((*cell + 1) / (ends[from] * ends[to] / total + 1));
            nci_matrix_row(out, to)[from] = *cell;
            usual[from] += *cell * ends[to] / total / 2;
            usual[to] += *cell * ends[from] / total / 2;
        }
    for (size_t i = 0; i < 2 * (size_t)count; i++) {
        float *row = nci_matrix_row(&b->links[i % 2], i / 2);
        double sum = 0;
        for (uint32_t c = 0; c < count; c++)
            sum += row[c] -= (float)usual[c];
        for (uint32_t c = 0; c < count; c++)
            row[c] -= (float)(sum / count);
    }
}

/* A sum over neighbours is divided by the square root of their number, as in a real graph they are
 * far from independent. */
static void add_evidence(void *job, size_t first, size_t end) {
    const block_model *b = job;
    const nci_matrix *links = &b->links[b->direction];
    const float *counts = nci_neighbors_along(b->neighbors, b->direction)->counts;
    for (size_t v = first; v < end; v++) {
        float sums[MOST], all = b->neighbors->undirected.counts[v];
        nci_vector mean = {nci_matrix_row(&b->mean, v), b->examples->class_count, NULL};
        links->kernels->combine(links, &mean, sums);
        links->kernels->add(nci_matrix_row(&b->evidence, v), all > 0 ? counts[v] / sqrtf(all) : 0,
                            sums, links->width);
    }
}

static netcentral_status weigh_neighbors(netcentral_context *ctx, block_model *b) {
    pin_labels(b);
    nci_matrix_clear(&b->evidence);
    for (b->direction = 0; b->direction < b->neighbors->directions; b->direction++) {
        NCI_TRY(nci_neighbors_mean(ctx, nci_neighbors_along(b->neighbors, b->direction),
                                   &b->beliefs, 1, NULL, 0, &b->mean));
        if (b->direction == 0)
            estimate_links(b);
        NCI_TRY(nci_each_span(ctx, b->neighbors->node_count, add_evidence, b));
    }
    double norm = nci_matrix_norm(&b->evidence);
    b->gain = norm > 1e-6 ? (float)(sqrt((double)b->neighbors->node_count) / norm) : 0;
    return NETCENTRAL_OK;
}

static void update_beliefs(void *job, size_t first, size_t end) {
    const block_model *b = job;
    const nci_matrix_kernels *kernels = b->beliefs.kernels;
    size_t width = b->beliefs.width;
    for (size_t v = first; v < end; v++) {
        float fresh[MOST], *row = nci_matrix_row(&b->beliefs, v);
        memcpy(fresh, b->log_shares, width * sizeof *fresh);
        kernels->add(fresh, SHARPNESS * b->gain, nci_matrix_row(&b->evidence, v), width);
        kernels->softmax(fresh, b->examples->class_count);
        kernels->add(fresh, -1, row, width);
        kernels->add(row, 1 - DAMPING, fresh, width);
    }
}

static netcentral_status run(netcentral_context *ctx, block_model *b, nci_matrix *messages) {
    size_t n = b->neighbors->node_count, count = b->examples->class_count;
    NCI_TRY(nci_matrix_init(ctx, &b->beliefs, n, count));
    NCI_TRY(nci_matrix_init(ctx, &b->evidence, n, count));
    NCI_TRY(nci_matrix_init(ctx, &b->mean, n, count));
    for (size_t d = 0; d < 2; d++)
        NCI_TRY(nci_matrix_init(ctx, &b->links[d], nci_padded(count), count));
    NCI_TRY(spread_labels(ctx, b));
    for (int round = 0; round < ROUNDS; round++) {
        NCI_TRY(netcentral_context_poll(ctx, "learning how classes link", round, ROUNDS));
        if (round > 0)
            NCI_TRY(nci_each_span(ctx, n, update_beliefs, b));
        NCI_TRY(weigh_neighbors(ctx, b));
    }
    if (!messages)
        return NETCENTRAL_OK;
    *messages = b->mean;
    b->mean = (nci_matrix){0};
    nci_matrix_clear(messages);
    return nci_matrix_add_product(ctx, &b->beliefs, &b->links[0], messages);
}

netcentral_status nci_block_model(netcentral_context *ctx, const nci_neighbors *neighbors,
                                  const nci_examples *examples, size_t fold, nci_matrix *evidence,
                                  nci_matrix *messages) {
    block_model b = {neighbors, examples, .fold = fold};
    b.label_count = nci_examples_count(examples, fold, b.labels);
    for (uint32_t c = 0; c < examples->class_count; c++)
        b.log_shares[c] = logf(b.labels[c] + 1);
    netcentral_status status = run(ctx, &b, messages);
    *evidence = b.evidence;
    if (status == NETCENTRAL_OK) {
        nci_matrix_scale(evidence, b.gain);
        if (messages)
            nci_matrix_scale(messages, b.gain);
    }
    nci_matrix_free(&b.beliefs);
    nci_matrix_free(&b.mean);
    nci_matrix_free(&b.links[0]);
    nci_matrix_free(&b.links[1]);
    return status;
}
