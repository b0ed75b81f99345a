#include "methods/classify/learned/design.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/random.h"

#include <math.h>
#include <string.h>

/* Unlabelled nodes fill the sample up to FEWEST_ROWS, to show where the features vary. */
enum { STRUCTURE_COLUMNS = 5, FEWEST_ROWS = 1024, PANEL = 16 };

/* Where few labels are close to each other, their means must not be blown up. */
static const double LEAST_CLASS_SPREAD = 0.05;

/* In standard deviations. A node without edges lies far from all labels, and a weight that was
 * fitted to them says nothing about it. */
static const float STRUCTURE_BOUND = 2;

void nci_encoder_free(nci_encoder *encoder) {
    nci_scaling_free(&encoder->scaling);
    nci_embedding_free(&encoder->embedding);
}

static void take_logs(nci_structure s, float *row) {
    row[0] = log1pf((float)s.out_degree);
    row[1] = s.in_degree > 0 ? log1pf((float)s.in_degree) : 0;
    row[2] = s.mean_weight > 0 && s.mean_weight != 1 ? (float)log(s.mean_weight) : 0;
    row[3] = s.length > 0 ? log1pf((float)(s.length * s.length)) : 0;
    row[4] = s.has_features;
}

static void standardize_structure(const nci_encoder *encoder, float *row) {
    for (size_t j = 0; j < NCI_LANES; j++) {
        float z = (row[j] - encoder->structure_means[j]) * encoder->structure_scales[j];
        row[j] = NCI_MIN(NCI_MAX(z, -STRUCTURE_BOUND), STRUCTURE_BOUND);
    }
}

void nci_encode_structure(const nci_encoder *encoder, nci_structure structure, float *row) {
    memset(row, 0, NCI_LANES * sizeof *row);
    take_logs(structure, row);
    standardize_structure(encoder, row);
}

static void describe_nodes(const nci_design *design, nci_encoder *encoder, const float *lengths) {
    const nci_neighbors *neighbors = design->neighbors;
    const nci_adjacency *all = &neighbors->undirected;
    const nci_matrix *m = &design->sources[NCI_STRUCTURE];
    const nci_feature_matrix *features = encoder->scaling.matrix;
    double sums[STRUCTURE_COLUMNS] = {0}, squares[STRUCTURE_COLUMNS] = {0}, n = (double)m->rows;
    for (size_t v = 0; v < m->rows; v++) {
        float *row = nci_matrix_row(m, v);
        take_logs((nci_structure){nci_neighbors_along(neighbors, 0)->counts[v],
                                  neighbors->directions == 2 ? neighbors->directed[1].counts[v] : 0,
                                  all->counts[v] > 0 ? all->totals[v] / all->counts[v] : 0,
                                  lengths[v], features && nci_has_features(features, v)},
                  row);
        for (size_t j = 0; j < STRUCTURE_COLUMNS; j++)
            sums[j] += row[j], squares[j] += (double)row[j] * row[j];
    }
    for (size_t j = 0; j < STRUCTURE_COLUMNS; j++) {
        double mean = sums[j] / n, variance = squares[j] / n - mean * mean;
        encoder->structure_means[j] = (float)mean;
        encoder->structure_scales[j] = variance > 1e-6 ? (float)(1 / sqrt(variance)) : 0;
    }
    for (size_t v = 0; v < m->rows; v++)
        standardize_structure(encoder, nci_matrix_row(m, v));
}

static double spread_of(const nci_matrix *m) {
    return nci_matrix_norm(m) / sqrt((double)m->rows);
}

static void standardize(nci_sampled *sampled, double least_spread) {
    const nci_matrix *rows = &sampled->rows;
    float *means = sampled->means.values;
    for (size_t i = 0; i < rows->rows; i++)
        rows->kernels->add(means, 1 / (float)rows->rows, nci_matrix_row(rows, i), rows->width);
    for (size_t i = 0; i < rows->rows; i++)
        rows->kernels->add(nci_matrix_row(rows, i), -1, means, rows->width);
    sampled->scale = (float)(1 / fmax(spread_of(rows), least_spread));
    nci_matrix_scale(rows, sampled->scale);
}

/* A model on these expects a class to lie along the directions in which the nodes vary most, which
 * unlabelled nodes show too. */
static netcentral_status stress_principal_axes(netcentral_context *ctx, nci_sampled *sampled) {
    nci_matrix some = sampled->rows;
    some.rows = NCI_MIN(some.rows, 4 * (size_t)FEWEST_ROWS);
    NCI_TRY(nci_matrix_gram_factor(ctx, &some, false, &sampled->factor));
    NCI_TRY(nci_matrix_init(ctx, &sampled->principal, sampled->rows.rows, sampled->columns));
    NCI_TRY(nci_matrix_add_product(ctx, &sampled->rows, &sampled->factor, &sampled->principal));
    float scale = (float)(1 / fmax(spread_of(&sampled->principal), 1e-6));
    nci_matrix_scale(&sampled->principal, scale);
    nci_matrix_scale(&sampled->factor, scale);
    return NETCENTRAL_OK;
}

static void free_sampled(nci_sampled *sampled) {
    nci_matrix_free(&sampled->rows);
    nci_matrix_free(&sampled->means);
    nci_matrix_free(&sampled->principal);
    nci_matrix_free(&sampled->factor);
    sampled->columns = 0;
}

/* Aggregates a panel of columns at a time, so that `scratch` stays narrow. For the smoothed points
 * it sums each node's squares in the gains. */
static netcentral_status sample_aggregate(netcentral_context *ctx, nci_design *design,
                                          nci_source source, nci_aggregate aggregate,
                                          const nci_matrix *scratch) {
    const nci_matrix *all = &design->sources[source], *result;
    const nci_matrix *rows = &design->sampled[source][aggregate].rows;
    for (size_t first = 0; first < all->width; first += PANEL) {
        nci_matrix in = nci_matrix_slice(all, first, PANEL);
        nci_matrix room[] = {nci_matrix_slice(&scratch[0], 0, in.width),
                             nci_matrix_slice(&scratch[1], 0, in.width)};
        NCI_TRY(netcentral_context_poll(ctx, "averaging over neighbours", first, all->width));
        NCI_TRY(nci_neighbors_aggregate(ctx, design->neighbors, aggregate, &in, room, &result));
        for (size_t i = 0; i < design->count; i++)
            memcpy(nci_matrix_row(rows, i) + first, nci_matrix_row(result, design->nodes[i]),
                   in.width * sizeof(float));
        for (size_t v = 0; aggregate == NCI_SMOOTHED && v < in.rows; v++)
            design->gains[v] += (float)in.kernels->dot(nci_matrix_row(result, v),
                                                       nci_matrix_row(result, v), in.width);
    }
    return NETCENTRAL_OK;
}

/* Smoothing shrinks a point in a large cluster more than one in a small cluster. The point of a
 * node without edges is not averaged at all, so it is far less sure, and stays short. */
static void normalize_smoothed(const nci_design *design) {
    const nci_matrix *rows = &design->sampled[NCI_POINTS][NCI_SMOOTHED].rows;
    const float *counts = design->neighbors->undirected.counts;
    size_t n = design->neighbors->node_count;
    double squares = 0, linked = 0;
    for (size_t v = 0; v < n; v++)
        if (counts[v] > 0)
            squares += design->gains[v], linked++;
    design->gains[n] = linked > 0 ? (float)(squares / linked) : 1;
    for (size_t v = 0; v <= n; v++) {
        float square = design->gains[v < n && counts[v] > 0 ? v : n];
        design->gains[v] = square > 1e-12F ? 1 / sqrtf(square) : 0;
    }
    for (size_t i = 0; i < design->count; i++)
        for (size_t j = 0; j < rows->width; j++)
            nci_matrix_row(rows, i)[j] *= design->gains[design->nodes[i]];
}

static bool is_sampled(const nci_design *design, nci_source source, nci_aggregate aggregate) {
    return aggregate == NCI_OWN        ? source != NCI_KNOWN_CLASSES
           : aggregate == NCI_IN_MEAN  ? design->neighbors->directions == 2
           : aggregate == NCI_SMOOTHED ? source == NCI_POINTS
                                       : true;
}

static netcentral_status sample_with(netcentral_context *ctx, nci_design *design, nci_source source,
                                     size_t columns, nci_matrix *scratch) {
    for (size_t i = 0; i < 2; i++)
        NCI_TRY(nci_matrix_init(ctx, &scratch[i], design->neighbors->node_count,
                                NCI_MIN(columns, PANEL)));
    for (nci_aggregate aggregate = 0; aggregate < NCI_AGGREGATES; aggregate++) {
        nci_sampled *sampled = &design->sampled[source][aggregate];
        free_sampled(sampled);
        if (!is_sampled(design, source, aggregate))
            continue;
        sampled->columns = columns;
        NCI_TRY(nci_matrix_init(ctx, &sampled->rows, design->count, columns));
        NCI_TRY(nci_matrix_init(ctx, &sampled->means, 1, columns));
        NCI_TRY(sample_aggregate(ctx, design, source, aggregate, scratch));
        if (aggregate == NCI_SMOOTHED)
            normalize_smoothed(design);
        standardize(sampled, source == NCI_KNOWN_CLASSES ? LEAST_CLASS_SPREAD : 1e-3);
        if (source == NCI_POINTS && (aggregate == NCI_OWN || aggregate == NCI_SMOOTHED))
            NCI_TRY(stress_principal_axes(ctx, sampled));
    }
    return NETCENTRAL_OK;
}

static netcentral_status sample(netcentral_context *ctx, nci_design *design, nci_source source,
                                size_t columns) {
    nci_matrix scratch[2] = {0};
    netcentral_status status = sample_with(ctx, design, source, columns, scratch);
    nci_matrix_free(&scratch[0]);
    nci_matrix_free(&scratch[1]);
    return status;
}

static netcentral_status copy_raw(netcentral_context *ctx, nci_design *design,
                                  const nci_scaling *scaling, size_t count, nci_scaled_row *row) {
    NCI_TRY(nci_scaled_row_init(ctx, scaling, row));
    uint64_t *offsets = design->raw_offsets = NCI_NEW(ctx, uint64_t, count + 1);
    if (!offsets)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t i = 0; i < count; i++)
        offsets[i + 1] = offsets[i] + nci_scale_row(scaling, design->nodes[i], row).count;
    design->raw_indices = NCI_NEW_RAW(ctx, uint32_t, offsets[count]);
    design->raw_values = NCI_NEW_RAW(ctx, float, offsets[count]);
    if (!design->raw_indices || !design->raw_values)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t i = 0; i < count; i++) {
        nci_vector x = nci_scale_row(scaling, design->nodes[i], row);
        memcpy(design->raw_values + offsets[i], x.values, x.count * sizeof *x.values);
        for (size_t k = 0; k < x.count; k++)
            NCI_TRY(nci_idmap_add(ctx, &design->raw_columns, x.indices[k],
                                  &design->raw_indices[offsets[i] + k]));
    }
    return NETCENTRAL_OK;
}

static netcentral_status add_features(netcentral_context *ctx, nci_design *design,
                                      nci_encoder *encoder, size_t labelled, uint64_t seed,
                                      float *lengths) {
    NCI_TRY(nci_embedding_init(ctx, &encoder->embedding, &encoder->scaling, design->neighbors, seed,
                               &design->sources[NCI_POINTS], lengths));
    design->gains = NCI_NEW(ctx, float, design->neighbors->node_count + 1);
    if (!design->gains)
        return NETCENTRAL_ERROR_MEMORY;
    NCI_TRY(sample(ctx, design, NCI_POINTS, encoder->embedding.columns));
    nci_scaled_row row;
    netcentral_status status = copy_raw(ctx, design, &encoder->scaling, labelled, &row);
    nci_scaled_row_free(&row);
    return status;
}

netcentral_status nci_design_init(netcentral_context *ctx, nci_design *design, nci_encoder *encoder,
                                  const nci_neighbors *neighbors,
                                  const nci_feature_matrix *features, const nci_examples *sampled,
                                  uint64_t seed) {
    size_t n = neighbors->node_count, count = NCI_MAX(sampled->count, NCI_MIN(n, FEWEST_ROWS));
    *design = (nci_design){neighbors, NCI_NEW_RAW(ctx, uint32_t, count), .count = count};
    if (!design->nodes)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t i = 0; i < count; i++)
        design->nodes[i] =
            i < sampled->count
                ? sampled->items[i].node
                : (uint32_t)nci_stratified_draw(i - sampled->count, count - sampled->count, n);
    NCI_TRY(nci_matrix_init(ctx, &design->sources[NCI_STRUCTURE], n, STRUCTURE_COLUMNS));
    if (features)
        NCI_TRY(nci_scaling_init(ctx, &encoder->scaling, features));
    float *lengths = NCI_NEW(ctx, float, n);
    netcentral_status status = lengths ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;
    if (status == NETCENTRAL_OK && encoder->scaling.count > 0)
        status = add_features(ctx, design, encoder, sampled->count, seed, lengths);
    if (status == NETCENTRAL_OK)
        describe_nodes(design, encoder, lengths);
    nci_free(lengths);
    NCI_TRY(status);
    return sample(ctx, design, NCI_STRUCTURE, STRUCTURE_COLUMNS);
}

void nci_design_free(nci_design *design) {
    for (nci_source source = 0; source < NCI_SOURCES; source++) {
        nci_matrix_free(&design->sources[source]);
        for (nci_aggregate aggregate = 0; aggregate < NCI_AGGREGATES; aggregate++)
            free_sampled(&design->sampled[source][aggregate]);
    }
    nci_free(design->nodes);
    nci_free(design->gains);
    nci_free(design->raw_offsets);
    nci_free(design->raw_indices);
    nci_free(design->raw_values);
    nci_idmap_free(&design->raw_columns);
    *design = (nci_design){0};
}

netcentral_status nci_design_set_classes(netcentral_context *ctx, nci_design *design,
                                         const nci_examples *examples, size_t fold) {
    if (examples->class_count > NCI_MOST_LINKED_CLASSES)
        return NETCENTRAL_OK;
    nci_matrix *known = &design->sources[NCI_KNOWN_CLASSES];
    nci_matrix_free(known);
    NCI_TRY(nci_matrix_init(ctx, known, design->neighbors->node_count, examples->class_count));
    float counts[NCI_MOST_LINKED_CLASSES], total = nci_examples_count(examples, fold, counts);
    for (const nci_example *e = examples->items; e < examples->items + examples->count; e++)
        for (uint32_t c = 0; e->fold != fold && c < examples->class_count; c++)
            nci_matrix_row(known, e->node)[c] = (float)(c == e->class_index) - counts[c] / total;
    return sample(ctx, design, NCI_KNOWN_CLASSES, examples->class_count);
}
