/* The classifier handle from inside. */
#ifndef NCI_CLASSIFY_STATE_H
#define NCI_CLASSIFY_STATE_H

#include "base/texts.h"
#include "methods/classify/assessment.h"
#include "methods/classify/learned/model.h"
#include "methods/classify/model_selection.h"
#include "numeric/push.h"
#include "table/features.h"

#include <netcentral/classifier.h>
#include <netcentral/sampler.h>

/* Names, numbered in order of arrival. Each is stored with its terminator. */
typedef struct nci_class_names {
    nci_texts texts;
    nci_text_index index;
} nci_class_names;

/* How the last classification read the graph. */
typedef enum nci_route { NCI_NO_ROUTE, NCI_SOLVED, NCI_ALONG_ARCS, NCI_PUSHED } nci_route;

/* The choices of the option `method`. */
enum { NCI_ANY_METHOD, NCI_PAGERANK, NCI_NORMALIZED, NCI_STANDARD, NCI_POISSON, NCI_LEARNED };

typedef struct nci_classifier_config {
    int method, balance, consensus, follow_arcs, scores, modularity, calibrate;
    double sigma, alpha, mu, tolerance, coverage;
    uint64_t max_iterations, seed;
    nci_costs costs;
} nci_classifier_config;

struct netcentral_classifier {
    netcentral_graph *graph; /* retained */
    nci_classifier_config config;
    nci_setting_overrides overrides;
    bool fixed;          /* the options name a linear method */
    bool must_calibrate; /* they ask for probabilities, rather than leave that open */
    bool every_label;    /* for now, all labels are to be held out in turn */

    nci_class_names classes;
    nci_idmap labelled;
    uint32_t *label_classes; /* by position in `labelled` */
    size_t label_capacity;
    nci_class_names prior_classes;
    double *prior_sizes;
    netcentral_features *features; /* retained, or NULL */

    nci_propagator propagator;
    nci_choice choice;
    size_t labels_at_selection; /* how many there were at the last model selection */
    nci_validation validation;  /* of the choice */

    nci_crawl crawl; /* open from the first push on */
    nci_push *pushes;
    size_t push_count;
    netcentral_sampler *sampler; /* from the first suggestion by degree on */
    size_t starts_given;

    /* The last classification. Its nodes are ids, or after a push indices in the crawl. */
    nci_route route;
    nci_label *labels;
    nci_training training;
    nci_prediction prediction;
    nci_model model; /* if it was learned */
    nci_assessment assessment;
    const char *stop;
    double unexplored;
    bool current; /* it ran to its end, and labels, priors and features are the same since */
};

static inline uint32_t nci_class_count(const netcentral_classifier *classifier) {
    return (uint32_t)classifier->classes.texts.count;
}

static inline bool nci_has_learned(const netcentral_classifier *classifier) {
    return classifier->model.probabilities.values != NULL;
}

static inline const char *nci_class_name(const nci_class_names *names, uint32_t index) {
    size_t length;
    return nci_texts_get(&names->texts, index, &length);
}

uint32_t nci_class_find(const nci_class_names *names, const char *name); /* or NCI_NONE */

/* The priors as shares by class, for the caller to free; NULL if there are none. */
netcentral_status nci_classifier_priors(netcentral_context *ctx,
                                        const netcentral_classifier *classifier, double **priors);

nci_solve_limits nci_classifier_limits(const netcentral_classifier *classifier);

/* Brings the last classification up to date. A cancel that leaves classes is no failure. */
netcentral_status nci_classifier_run(netcentral_context *ctx, netcentral_classifier *classifier,
                                     uint64_t budget);

/* Drops the last classification, but not what a later one can start from. */
void nci_classifier_drop_answer(netcentral_classifier *classifier);

/* Sets the choice, the training set, the prediction and all that follows from them. */
netcentral_status nci_classify_by_solve(netcentral_context *ctx, netcentral_classifier *classifier,
                                        const double *priors);

/* The other routes. Each sets the prediction, from the labels and the training set. */
netcentral_status nci_classify_along_arcs(netcentral_context *ctx,
                                          netcentral_classifier *classifier);
netcentral_status nci_classify_by_push(netcentral_context *ctx, netcentral_classifier *classifier,
                                       uint64_t budget);

/* One class's scores by those routes, for each node of the prediction. `scores` starts at 0. */
netcentral_status nci_scores_along_arcs(netcentral_context *ctx,
                                        const netcentral_classifier *classifier,
                                        uint32_t class_index, double *scores);
void nci_scores_by_push(const netcentral_classifier *classifier, uint32_t class_index,
                        double *scores);

void nci_classifier_drop_pushes(netcentral_classifier *classifier);

netcentral_status nci_require_answer(netcentral_context *ctx,
                                     const netcentral_classifier *classifier);

/* Each node's probability of a class, or of its own for NCI_NONE, and `missing` where there is
 * none. Unless that is NaN, they are a learned model's scores, and need not be calibrated. */
void nci_fill_shares(const netcentral_classifier *classifier, uint32_t class_index, double missing,
                     double *column);

/* Adds the columns and scalars of the assessment, if there was one, and gives its notices. */
netcentral_status nci_add_assessment(netcentral_context *ctx,
                                     const netcentral_classifier *classifier,
                                     netcentral_result *table);

#endif
