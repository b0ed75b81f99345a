/* Randomized subspace iteration (Halko, Martinsson and Tropp 2011) on X' (c + P^2) X, where X are
 * the centred features and P is the mean over neighbours. P^2 favours the directions in which the
 * neighbours of a node agree with each other, whether or not they agree with the node: plain
 * principal axes would miss one telling column among many of equal variance. */
#include "methods/classify/learned/embedding.h"

#include "base/random.h"

enum { COLUMNS = 64, ITERATIONS = 2, PANEL = 16 };

/* The c above. It keeps the plain principal axes where the graph favours none. */
static const float OWN_SHARE = 0.2F;

typedef struct iteration {
    nci_embedding *embedding;
    const nci_scaling *scaling;
    const nci_neighbors *neighbors;
    const nci_matrix *points;
    nci_matrix panel, next, factor;
    nci_scaled_row row;
} iteration;

/* A node without features takes the mean. */
static void centre_points(const iteration *it) {
    const nci_matrix *points = it->points;
    float *centre = it->embedding->centre.values;
    double sums[COLUMNS] = {0}, count = 0;
    for (size_t i = 0; i < nci_scaling_sample_size(it->scaling); i++) {
        size_t v = nci_scaling_sample_row(it->scaling, i);
        if (!nci_has_features(it->scaling->matrix, v))
            continue;
        count++;
        for (size_t j = 0; j < points->width; j++)
            sums[j] += nci_matrix_row(points, v)[j];
    }
    for (size_t j = 0; j < points->width; j++)
        centre[j] = count > 0 ? (float)(sums[j] / count) : 0;
    for (size_t v = 0; v < points->rows; v++)
        if (nci_has_features(it->scaling->matrix, v))
            points->kernels->add(nci_matrix_row(points, v), -1, centre, points->width);
}

static netcentral_status project(netcentral_context *ctx, const iteration *it, float *lengths) {
    NCI_TRY(nci_scaling_multiply(ctx, it->scaling, &it->embedding->basis, it->points, lengths));
    centre_points(it);
    return NETCENTRAL_OK;
}

static netcentral_status iterate(netcentral_context *ctx, iteration *it) {
    const nci_adjacency *adjacency = &it->neighbors->undirected;
    const nci_matrix *basis = &it->embedding->basis;
    NCI_TRY(project(ctx, it, NULL));
    for (size_t first = 0; first < COLUMNS; first += PANEL) {
        nci_matrix part = nci_matrix_slice(it->points, first, PANEL);
        NCI_TRY(nci_neighbors_mean(ctx, adjacency, &part, 1, NULL, 0, &it->panel));
        NCI_TRY(nci_neighbors_mean(ctx, adjacency, &it->panel, 1, &part, OWN_SHARE, &part));
    }
    centre_points(it);
    nci_matrix_clear(&it->next);
    for (size_t i = 0; i < nci_scaling_sample_size(it->scaling); i++) {
        size_t v = nci_scaling_sample_row(it->scaling, i);
        nci_vector x = nci_scale_row(it->scaling, v, &it->row);
        basis->kernels->scatter(&it->next, &x, nci_matrix_row(it->points, v));
    }
    nci_matrix_free(&it->factor);
    NCI_TRY(nci_matrix_gram_factor(ctx, &it->next, true, &it->factor));
    nci_matrix_clear(basis);
    return nci_matrix_add_product(ctx, &it->next, &it->factor, basis);
}

static netcentral_status find_basis(netcentral_context *ctx, iteration *it, uint64_t seed) {
    const nci_matrix *basis = &it->embedding->basis;
    if (basis->rows <= COLUMNS) {
        for (size_t j = 0; j < basis->rows; j++)
            nci_matrix_row(basis, j)[j] = 1;
        return NETCENTRAL_OK;
    }
    nci_random random = nci_random_stream(seed, 0);
    for (size_t i = 0; i < basis->rows * COLUMNS; i++)
        basis->values[i] = (float)(nci_random_unit(&random) - 0.5);
    NCI_TRY(nci_matrix_init(ctx, &it->panel, it->points->rows, PANEL));
    NCI_TRY(nci_matrix_init(ctx, &it->next, basis->rows, COLUMNS));
    NCI_TRY(nci_scaled_row_init(ctx, it->scaling, &it->row));
    for (int i = 0; i < ITERATIONS; i++)
        NCI_TRY(iterate(ctx, it));
    return NETCENTRAL_OK;
}

netcentral_status nci_embedding_init(netcentral_context *ctx, nci_embedding *embedding,
                                     const nci_scaling *scaling, const nci_neighbors *neighbors,
                                     uint64_t seed, nci_matrix *points, float *lengths) {
    size_t columns = NCI_MIN(scaling->count, COLUMNS);
    *embedding = (nci_embedding){.columns = columns};
    NCI_TRY(nci_matrix_init(ctx, points, neighbors->node_count, columns));
    NCI_TRY(nci_matrix_init(ctx, &embedding->basis, scaling->count, columns));
    NCI_TRY(nci_matrix_init(ctx, &embedding->centre, 1, columns));
    iteration it = {embedding, scaling, neighbors, .points = points};
    netcentral_status status = find_basis(ctx, &it, seed);
    nci_matrix_free(&it.panel);
    nci_matrix_free(&it.next);
    nci_matrix_free(&it.factor);
    nci_scaled_row_free(&it.row);
    return status == NETCENTRAL_OK ? project(ctx, &it, lengths) : status;
}

void nci_embedding_free(nci_embedding *embedding) {
    nci_matrix_free(&embedding->basis);
    nci_matrix_free(&embedding->centre);
    embedding->columns = 0;
}

void nci_embed(const nci_embedding *embedding, const nci_vector *row, float *point) {
    const nci_matrix *basis = &embedding->basis;
    basis->kernels->combine(basis, row, point);
    basis->kernels->add(point, -1, embedding->centre.values, basis->width);
}
