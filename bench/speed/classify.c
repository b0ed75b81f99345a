/* Classification, in which the i-th of the given nodes has the class i mod 10. The answer is each
 * class's scores or, with answer_with=classes, each node's class as one character. */
#include "harness.h"

#include <netcentral/classifier.h>

#include <string.h>

static const char *const CLASSES[] = {"0", "1", "2", "3", "4", "5", "6", "7", "8", "9"};

enum { CLASS_COUNT = sizeof CLASSES / sizeof *CLASSES };

typedef struct job {
    netcentral_graph *graph;
    uint64_t *nodes;
    const char **classes;
    size_t count;
    netcentral_classifier *classifier;
    netcentral_result *result;
} job;

/* A new classifier each time, because an old one would start from its solution. */
static double time_classifying(void *state) {
    job *work = state;
    netcentral_result_free(work->result);
    netcentral_classifier_free(work->classifier);
    double start = now();
    must(netcentral_classifier_new(ctx, work->graph, library_options(), &work->classifier));
    must(netcentral_classifier_add_labels(ctx, work->classifier, work->nodes, work->classes,
                                          work->count));
    must(
        netcentral_classifier_classify(ctx, work->classifier, NETCENTRAL_UNLIMITED, &work->result));
    return now() - start;
}

static void write_classes(const netcentral_result *result) {
    const char *const *classes = netcentral_result_texts(result, "class");
    size_t count = netcentral_result_rows(result);
    char *digits = allocate(count, 1);
    for (size_t v = 0; v < count; v++)
        digits[v] = *(classes[v] ? classes[v] : "?");
    write_answer(digits, count, 1);
}

static void write_class_scores(netcentral_classifier *classifier) {
    for (size_t c = 0; c < CLASS_COUNT; c++) {
        netcentral_result *scores;
        must(netcentral_classifier_scores(ctx, classifier, CLASSES[c], &scores));
        write_scores(scores);
        netcentral_result_free(scores);
    }
}

void classify_job(void) {
    nci_csr rows;
    job work = {.graph = load_graph(&rows)};
    if (strcmp(setting("backend", "memory"), "callbacks") == 0)
        work.graph = graph_behind_callbacks(&rows);
    bool with_classes = strcmp(setting("answer_with", "scores"), "classes") == 0;
    work.nodes = load_nodes(&work.count);
    work.classes = (const char **)allocate(work.count, sizeof *work.classes);
    for (size_t i = 0; i < work.count; i++)
        work.classes[i] = CLASSES[i % CLASS_COUNT];

    measure("classify", 1, time_classifying, &work);
    print_fact("passes", (double)netcentral_result_integer(work.result, "iterations"));
    print_fact("residual", netcentral_result_real(work.result, "residual"));
    if (with_classes)
        write_classes(work.result);
    else if (wants_answer())
        write_class_scores(work.classifier);
}
