/* What client.c uses of release 1.0, as its compiler saw it. Never change this file. */
#ifndef RELEASE_H
#define RELEASE_H

#include <stddef.h>
#include <stdint.h>

typedef int32_t netcentral_status;
typedef struct netcentral_classifier netcentral_classifier;
typedef struct netcentral_context netcentral_context;
typedef struct netcentral_graph netcentral_graph;
typedef struct netcentral_options netcentral_options;
typedef struct netcentral_reply netcentral_reply;
typedef struct netcentral_result netcentral_result;
typedef struct netcentral_sampler netcentral_sampler;

enum { NETCENTRAL_OK = 0, NETCENTRAL_ERROR_NOT_FOUND = 8 };
enum { NETCENTRAL_OUT = 0, NETCENTRAL_IN = 1 };
enum { NETCENTRAL_DIRECTED = 1, NETCENTRAL_WEIGHTED = 2 };
#define NETCENTRAL_UNLIMITED UINT64_MAX

typedef struct netcentral_backend {
    uint64_t size, flags, node_count, left_count, batch_size, degrees_per_request,
        lists_per_request;
    netcentral_status (*degree)(void *, uint64_t, int32_t, netcentral_reply *);
    netcentral_status (*neighbors)(void *, uint64_t, int32_t, uint64_t, netcentral_reply *);
    void (*unused[10])(void);
} netcentral_backend;

netcentral_status netcentral_context_new(netcentral_context **);
void netcentral_context_free(netcentral_context *);
const char *netcentral_context_message(const netcentral_context *);

netcentral_status netcentral_options_new(netcentral_context *, netcentral_options **);
void netcentral_options_free(netcentral_options *);
netcentral_status netcentral_options_set_text(netcentral_context *, netcentral_options *,
                                              const char *, const char *);

void netcentral_result_free(netcentral_result *);
size_t netcentral_result_rows(const netcentral_result *);
const uint64_t *netcentral_result_integers(const netcentral_result *, const char *);
const double *netcentral_result_reals(const netcentral_result *, const char *);
const char *const *netcentral_result_texts(const netcentral_result *, const char *);
uint64_t netcentral_result_integer(const netcentral_result *, const char *);

netcentral_status netcentral_graph_open(netcentral_context *, const char *,
                                        const netcentral_options *, netcentral_graph **);
netcentral_status netcentral_http_open(netcentral_context *, const char *, const char *,
                                       const netcentral_options *, netcentral_graph **);
netcentral_status netcentral_graph_from_backend(netcentral_context *, const netcentral_backend *,
                                                void *, void (*)(void *), netcentral_graph **);
void netcentral_graph_free(netcentral_graph *);
uint64_t netcentral_graph_flags(const netcentral_graph *);
netcentral_status netcentral_graph_info(netcentral_context *, netcentral_graph *,
                                        const netcentral_options *, netcentral_result **);
netcentral_status netcentral_graph_neighbors(netcentral_context *, netcentral_graph *, uint64_t,
                                             int32_t, netcentral_result **);
netcentral_status netcentral_graph_node_name(netcentral_context *, netcentral_graph *, uint64_t,
                                             const char **);
netcentral_status netcentral_graph_find_node(netcentral_context *, netcentral_graph *, const char *,
                                             uint64_t *);
netcentral_status netcentral_graph_attribute(netcentral_context *, netcentral_graph *, uint64_t,
                                             const char *, const char **);

netcentral_status netcentral_reply_degree(netcentral_reply *, uint64_t, uint64_t);
netcentral_status netcentral_reply_neighbors(netcentral_reply *, uint64_t, const uint64_t *,
                                             const double *, size_t);

netcentral_status netcentral_sampler_new(netcentral_context *, netcentral_graph *,
                                         const netcentral_options *, netcentral_sampler **);
void netcentral_sampler_free(netcentral_sampler *);
netcentral_status netcentral_sampler_top_degree(netcentral_context *, netcentral_sampler *,
                                                uint64_t, uint64_t, netcentral_result **);
netcentral_status netcentral_pagerank(netcentral_context *, netcentral_graph *, const uint64_t *,
                                      const double *, size_t, uint64_t, const netcentral_options *,
                                      netcentral_result **);

netcentral_status netcentral_classifier_new(netcentral_context *, netcentral_graph *,
                                            const netcentral_options *, netcentral_classifier **);
void netcentral_classifier_free(netcentral_classifier *);
netcentral_status netcentral_classifier_add_labels(netcentral_context *, netcentral_classifier *,
                                                   const uint64_t *, const char *const *, size_t);
netcentral_status netcentral_classifier_classify(netcentral_context *, netcentral_classifier *,
                                                 uint64_t, netcentral_result **);

#endif
