/* What two-stage and adaptive sampling remember of sources, and of the nodes that they name. */
#ifndef NCI_DEGREE_HIT_COUNTS_H
#define NCI_DEGREE_HIT_COUNTS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A source is a node whose list was read. */
typedef enum nci_hit_source_kind {
    NCI_UNIFORM,  /* drawn, or without random nodes a step of the explorer */
    NCI_LINKED,   /* named by a uniform one */
    NCI_HUB,      /* of large degree */
    NCI_FOLLOWER, /* in the lists of those who link to large nodes */
    NCI_KINDS
} nci_hit_source_kind;

/* Each uniform source is a trial, and they are numbered from 1. */
typedef struct nci_hit_source {
    uint32_t node, length; /* its hits are the first `length` of its list */
    uint32_t pages;
    uint32_t children; /* links that were followed from it */
    uint32_t trial;    /* 0 if it was never drawn */
    nci_hit_source_kind kind;
} nci_hit_source;

enum { NCI_FEATURES = 5 };

/* A node is found once its degree is known. */
typedef struct nci_node_hits {
    uint32_t hits;
    uint16_t hits_until_found[NCI_KINDS];
    uint32_t first_trial, second_trial; /* that named it; 0 if none did */
    uint32_t trials_until_found, requests_until_found;
    uint32_t source; /* its place among the sources, from 1; 0 if it has none */

    /* Kept by prediction.h until it is found. */
    float features[NCI_FEATURES], log_degree;
    bool predicted;

    uint8_t periods; /* kept by recapture.h */
    bool found, looked_up;
    bool read, drawn; /* as a source; as a uniform one */
    bool given;       /* its degree was known before any source was read */
} nci_node_hits;

enum { NCI_SOURCE_BATCH = 128 };

typedef struct nci_hit_counts {
    nci_node_hits *by_node; /* by index */
    size_t capacity;
    nci_hit_source *sources; /* those with any hits */
    size_t source_count, source_capacity;
    size_t finished_sources; /* before this one, no uniform source needs another page */
    uint32_t trials;
    uint32_t unread[NCI_SOURCE_BATCH]; /* drawn, and kept for when there are requests again */
    size_t unread_count;
    uint64_t list_requests[NCI_KINDS], look_up_requests;
    uint64_t look_ups;
    uint64_t cut_lists;      /* look-ups by reading that took a second request for the degree */
    uint64_t latest_largest; /* the largest degree in the latest batch of look-ups */
    uint64_t audit_began, audit_ended; /* the requests spent by then */
} nci_hit_counts;

#endif
