/* What the random graph models share. Each draws a list of edges, loops and repeats allowed. */
#ifndef NCI_GENERATE_MODEL_H
#define NCI_GENERATE_MODEL_H

#include "base/random.h"
#include "graph/csr.h"

/* A model's parameters, with the defaults filled in. */
typedef struct nci_model {
    uint64_t nodes, edges, seed;
    bool directed;
    double xi, out_xi, mixing, rewire;

    /* Class c has the ids from starts[c] up to starts[c + 1]. Without classes there is one. */
    size_t class_count;
    uint32_t *starts;

    /* If not NULL, the chance of an edge within each class; p_out is that between classes. */
    double *p_in;
    double p_out;
} nci_model;

/* Keeps the random streams of a model's steps apart. */
typedef enum nci_draw {
    NCI_DRAW_EDGES,
    NCI_DRAW_OUT_DEGREES,
    NCI_DRAW_IN_DEGREES,
    NCI_DRAW_MIXING,
    NCI_DRAW_ARRIVALS,
    NCI_DRAW_IDS
} nci_draw;

static inline nci_random nci_model_stream(const nci_model *model, nci_draw draw, uint64_t item) {
    return nci_random_stream(model->seed, (uint64_t)draw << 56 | item);
}

static inline uint32_t nci_model_class_size(const nci_model *model, size_t c) {
    return model->starts[c + 1] - model->starts[c];
}

/* The chance that two uniform nodes are in different classes. */
double nci_model_chance_apart(const nci_model *model);

/* Permutes items[0], items[stride], ... uniformly, checking for a cancel. */
netcentral_status nci_shuffle(netcentral_context *ctx, nci_random *random, uint32_t *items,
                              size_t count, size_t stride);

/* How much work makes a task, or passes between two checks for a cancel. */
enum { NCI_MODEL_BLOCK = 1 << 16 };
#define NCI_MODEL_STAGE "generating"

netcentral_status nci_draw_preferential(netcentral_context *ctx, const nci_model *model,
                                        nci_edges *edges);
netcentral_status nci_draw_configuration(netcentral_context *ctx, const nci_model *model,
                                         nci_edges *edges);
netcentral_status nci_draw_planted(netcentral_context *ctx, const nci_model *model,
                                   nci_edges *edges);
netcentral_status nci_draw_clustered(netcentral_context *ctx, const nci_model *model,
                                     nci_edges *edges);
netcentral_status nci_draw_small_world(netcentral_context *ctx, const nci_model *model,
                                       nci_edges *edges);

/* One of the models, with the graph that it makes by default. */
typedef struct nci_model_kind {
    const char *name, *short_name;
    const char *keys; /* beyond those that all take, each between spaces */
    netcentral_status (*draw)(netcentral_context *ctx, const nci_model *model, nci_edges *edges);
    uint64_t nodes;
    double mean_degree, xi, mixing;
    const char *class_shares; /* NULL if it has no classes */
    bool grows;               /* the first node of each class brings no edges */
} nci_model_kind;

typedef struct nci_generation {
    const nci_model_kind *kind;
    nci_model model;
    bool shuffle, in_lists;
} nci_generation;

/* Checks the options against the model. Free the result whatever the status. */
netcentral_status nci_generation_read(netcentral_context *ctx, const char *name,
                                      const netcentral_options *options, nci_generation *plan);
void nci_generation_free(nci_generation *plan);

#endif
