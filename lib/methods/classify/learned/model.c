#include "methods/classify/learned/model.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/random.h"

#include <math.h>
#include <string.h>

void nci_model_free(nci_model *model) {
    nci_matrix_free(&model->probabilities);
    nci_encoder_free(&model->encoder);
    nci_linear_model_free(&model->linear);
    nci_matrix_free(&model->messages);
    nci_matrix_free(&model->block_messages);
    nci_free(model->gains);
    *model = (nci_model){0};
}

/* Adds the scores of one aggregate, and what of them a new neighbour would get. `room` is three
 * matrices of the shape of the scores. */
static netcentral_status add_aggregate(netcentral_context *ctx, const nci_model *model,
                                       const nci_design *design, nci_aggregate aggregate,
                                       const nci_matrix *room) {
    const nci_matrix *own = &room[2], *result, *messages = &model->messages;
    bool used = false;
    nci_matrix_clear(own);
    for (nci_source source = 0; source < NCI_SOURCES; source++) {
        const nci_matrix *weights = &model->linear.weights[source][aggregate];
        if (weights->values)
            NCI_TRY(nci_matrix_add_product(ctx, &design->sources[source], weights, own));
        used |= weights->values != NULL;
    }
    if (!used)
        return NETCENTRAL_OK;
    NCI_TRY(nci_neighbors_aggregate(ctx, design->neighbors, aggregate, own, room, &result));
    const float *gains = aggregate == NCI_SMOOTHED ? design->gains : NULL;
    NCI_TRY(nci_matrix_add_scaled(ctx, &model->probabilities, 1, gains, result));
    if (aggregate == NCI_OUT_MEAN)
        return nci_matrix_add_scaled(ctx, messages, 1, NULL, own);
    if (aggregate == NCI_SMOOTHED)
        return nci_matrix_add_scaled(ctx, messages, NCI_SMOOTHING, gains, result);
    /* Of a neighbour's d + 1 edges, one would lead back to the new node. */
    for (size_t v = 0; aggregate == NCI_TWO_HOP_MEAN && v < messages->rows; v++) {
        float count = design->neighbors->undirected.counts[v];
        messages->kernels->add(nci_matrix_row(messages, v), count / (count + 1),
                               nci_matrix_row(&room[1], v), messages->width);
    }
    return NETCENTRAL_OK;
}

static netcentral_status apply_with(netcentral_context *ctx, nci_model *model,
                                    const nci_design *design, nci_matrix *room) {
    size_t n = design->neighbors->node_count;
    NCI_TRY(nci_matrix_init(ctx, &model->probabilities, n, model->class_count));
    NCI_TRY(nci_matrix_init(ctx, &model->messages, n, model->class_count));
    for (size_t i = 0; i < 3; i++)
        NCI_TRY(nci_matrix_init(ctx, &room[i], n, model->class_count));
    if (model->linear.raw.values)
        NCI_TRY(nci_scaling_multiply(ctx, &model->encoder.scaling, &model->linear.raw,
                                     &model->probabilities, NULL));
    for (nci_aggregate aggregate = 0; aggregate < NCI_AGGREGATES; aggregate++) {
        NCI_TRY(netcentral_context_poll(ctx, "classifying", aggregate, NCI_AGGREGATES));
        NCI_TRY(add_aggregate(ctx, model, design, aggregate, room));
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_model_apply_linear(netcentral_context *ctx, nci_model *model,
                                         const nci_design *design) {
    nci_matrix room[3] = {0};
    netcentral_status status = apply_with(ctx, model, design, room);
    for (size_t i = 0; i < 3; i++)
        nci_matrix_free(&room[i]);
    return status;
}

static void finish_row(const nci_model *model, float *scores) {
    const nci_matrix *intercept = &model->linear.intercept;
    intercept->kernels->add(scores, 1, intercept->values, intercept->width);
    intercept->kernels->softmax(scores, model->class_count);
}

void nci_reweigh(const nci_matrix *factors, float *probabilities) {
    float total = (float)factors->kernels->dot(probabilities, factors->values, factors->width);
    for (size_t c = 0; c < factors->width; c++)
        probabilities[c] *= factors->values[c] / total;
}

/* EM for a shift of the class sizes (Saerens, Latinne and Decaestecker 2002). It is damped and
 * stops early, as its limit is far off where the classes are hard to tell apart. */
netcentral_status nci_model_estimate_sizes(netcentral_context *ctx, const nci_model *model,
                                           float skill, float *factors) {
    enum { STEPS = 2, SAMPLE = 4096 };
    const nci_matrix *scores = &model->probabilities;
    size_t count = NCI_MIN(scores->rows, SAMPLE), width = scores->width;
    nci_matrix so_far = {factors, 1, width, width, scores->kernels};
    float *row = NCI_NEW_RAW(ctx, float, 2 * width), classes = (float)model->class_count;
    if (!row)
        return NETCENTRAL_ERROR_MEMORY;
    float *sums = row + width;
    for (int step = 0; step < STEPS; step++) {
        memset(sums, 0, width * sizeof *sums);
        for (size_t i = 0; i < count; i++) {
            memcpy(row, nci_matrix_row(scores, nci_stratified_draw(i, count, scores->rows)),
                   width * sizeof *row);
            finish_row(model, row);
            nci_reweigh(&so_far, row);
            scores->kernels->add(sums, 1, row, width);
        }
        for (uint32_t c = 0; c < model->class_count; c++)
            factors[c] = powf((sums[c] + 1) * classes / ((float)count + classes), skill);
    }
    nci_free(row);
    return NETCENTRAL_OK;
}

static void finish_span(void *job, size_t first, size_t end) {
    const nci_model *model = job;
    for (size_t v = first; v < end; v++)
        finish_row(model, nci_matrix_row(&model->probabilities, v));
}

netcentral_status nci_model_finish(netcentral_context *ctx, nci_model *model) {
    return nci_each_span(ctx, model->probabilities.rows, finish_span, model);
}

/* The rows of a prediction's workspace. */
enum { SCORES, PART, POINT, ROWS };

static void add_product(const nci_matrix *space, float gain, const nci_vector *x,
                        const nci_matrix *weights) {
    if (!weights->values)
        return;
    weights->kernels->combine(weights, x, nci_matrix_row(space, PART));
    weights->kernels->add(nci_matrix_row(space, SCORES), gain, nci_matrix_row(space, PART),
                          weights->width);
}

static double share_of(const nci_newcomer *node, size_t i) {
    return node->total > 0 ? (node->weights ? node->weights[i] : 1) / node->total : 0;
}

/* Its smoothed point is taken to be as long as those of its neighbours. */
static void add_own_features(const nci_model *model, const nci_newcomer *node, const nci_vector *x,
                             const nci_matrix *space) {
    const nci_linear_model *linear = &model->linear;
    float *point = nci_matrix_row(space, POINT);
    nci_embed(&model->encoder.embedding, x, point);
    nci_vector embedded = {point, model->encoder.embedding.basis.width, NULL};
    float gain = node->total > 0 ? 0 : model->gains[model->messages.rows];
    for (size_t i = 0; i < node->count; i++)
        gain += (float)share_of(node, i) * model->gains[node->neighbors[i]];
    add_product(space, 1, x, &linear->raw);
    add_product(space, 1, &embedded, &linear->weights[NCI_POINTS][NCI_OWN]);
    add_product(space, (1 - NCI_SMOOTHING) * gain, &embedded,
                &linear->weights[NCI_POINTS][NCI_SMOOTHED]);
}

static netcentral_status score_newcomer(netcentral_context *ctx, const nci_model *model,
                                        const nci_newcomer *node, nci_scaled_row *row,
                                        nci_matrix *space) {
    const nci_encoder *encoder = &model->encoder;
    NCI_TRY(
        nci_matrix_init(ctx, space, ROWS, NCI_MAX(model->class_count, encoder->embedding.columns)));
    if (node->features && encoder->scaling.count > 0) {
        nci_vector x;
        NCI_TRY(nci_scaled_row_init(ctx, &encoder->scaling, row));
        NCI_TRY(nci_scale_values(ctx, &encoder->scaling, node->features, row, &x));
        add_own_features(model, node, &x, space);
    }
    double degree = 0;
    for (size_t i = 0; i < node->count; i++)
        degree += share_of(node, i) > 0;
    float *scores = nci_matrix_row(space, SCORES), structure[NCI_LANES];
    const nci_matrix *messages = &model->messages, *block = &model->block_messages;
    for (size_t i = 0; i < node->count; i++) {
        size_t v = node->neighbors[i];
        space->kernels->add(scores, (float)share_of(node, i), nci_matrix_row(messages, v),
                            messages->width);
        if (block->values)
            space->kernels->add(scores, (float)(share_of(node, i) * sqrt(degree)),
                                nci_matrix_row(block, v), block->width);
    }
    nci_encode_structure(encoder,
                         (nci_structure){degree, 0, degree > 0 ? node->total / degree : 0,
                                         row->length, node->features != NULL},
                         structure);
    add_product(space, 1, &(nci_vector){structure, NCI_LANES, NULL},
                &model->linear.weights[NCI_STRUCTURE][NCI_OWN]);
    finish_row(model, scores);
    return NETCENTRAL_OK;
}

netcentral_status nci_model_predict(netcentral_context *ctx, const nci_model *model,
                                    const nci_newcomer *node, double *probabilities) {
    nci_scaled_row row = {0};
    nci_matrix space = {0};
    netcentral_status status = score_newcomer(ctx, model, node, &row, &space);
    for (uint32_t c = 0; status == NETCENTRAL_OK && c < model->class_count; c++)
        probabilities[c] = nci_matrix_row(&space, SCORES)[c];
    nci_scaled_row_free(&row);
    nci_matrix_free(&space);
    return status;
}
