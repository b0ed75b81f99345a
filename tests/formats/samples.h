/* A whole file, and the whole graph or the message that it must give. */
#ifndef TESTS_FORMATS_SAMPLES_H
#define TESTS_FORMATS_SAMPLES_H

#include "formats/describe.h"

typedef struct sample {
    const char *text, *settings, *graph;
    const char *notice; /* part of one, or NULL if there must be none */
} sample;

static inline void expect_sample(const sample *s) {
    expect_graph(parse(s->text, strlen(s->text), s->settings), s->graph);
    ck_assert_msg(s->notice ? strstr(notices(), s->notice) != NULL : !*notices(),
                  "\"%.60s\" has the notices \"%.300s\"", s->text, notices());
}

typedef struct refusal {
    const char *text, *settings;
    netcentral_status status;
    const char *words;
} refusal;

enum {
    FORMAT = NETCENTRAL_ERROR_FORMAT,
    OPTION = NETCENTRAL_ERROR_OPTION,
    NOT_FOUND = NETCENTRAL_ERROR_NOT_FOUND
};

static inline void expect_refusal(const refusal *r) {
    netcentral_graph *graph;
    FAILS(netcentral_graph_parse(ctx, r->text, strlen(r->text), options("%s", r->settings), &graph),
          r->status, r->words);
    ck_assert_ptr_null(graph);
}

#endif
