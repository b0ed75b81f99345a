/* Labels, arranged for a solve: by node, and as the classes that each component holds. */
#ifndef NCI_CLASSIFY_SEEDS_H
#define NCI_CLASSIFY_SEEDS_H

#include "numeric/solver.h"

/* One way to classify. */
typedef struct nci_setting {
    double sigma, alpha; /* an alpha of 1 is Poisson learning */
    bool balance;        /* every class spreads the same mass, however many labels it has */
    bool consensus;      /* neighbours then vote, as in consensus.c */
} nci_setting;

typedef struct nci_label {
    uint64_t node; /* its place in the layout, which may be beyond the own nodes */
    uint32_t class_index;
    uint64_t id;
} nci_label;

/* A class within a component, and the sum of d^sigma over its labels there. */
typedef struct nci_presence {
    uint32_t component, class_index;
    double mass;
} nci_presence;

typedef struct nci_seeds {
    const nci_label *labels; /* borrowed; in rising order of id */
    size_t count;
    uint32_t class_count;
    nci_setting setting;
    double *emphasis; /* by class: what a balanced class's lead is multiplied by */

    nci_presence *presences; /* by component, then class */
    size_t *starts;          /* component c has those from starts[c] up to starts[c + 1] */
} nci_seeds;

/* Without a system it leaves out the presences. Free the seeds whether or not this succeeds. */
netcentral_status nci_seeds_init(netcentral_context *ctx, nci_seeds *seeds,
                                 const nci_system *system, const nci_label *labels, size_t count,
                                 uint32_t class_count, nci_setting setting);
void nci_seeds_free(nci_seeds *seeds);

/* The presences in a component, which may be NCI_NONE, of the classes from `first` up to `end`. */
const nci_presence *nci_seeds_present(const nci_seeds *seeds, uint32_t component, uint32_t first,
                                      uint32_t end, size_t *count);

/* The right-hand sides of those classes, for the caller to free. */
netcentral_status nci_seeds_sources(netcentral_context *ctx, const nci_seeds *seeds,
                                    const nci_system *system, uint32_t first, uint32_t end,
                                    nci_entry **entries, size_t *count);

#endif
