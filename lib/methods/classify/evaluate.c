/* Scores labels against the truth, or against the edges. */
#include "base/memory.h"
#include "base/order.h"
#include "base/texts.h"
#include "methods/classify/modularity.h"
#include "table/result.h"

#include <netcentral/labels.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct labelling {
    const uint64_t *nodes;
    const char *const *classes;
    size_t count;
} labelling;

static netcentral_status open_labelling(netcentral_context *ctx, const netcentral_result *result,
                                        const char *role, labelling *labels) {
    *labels = (labelling){netcentral_result_integers(result, "node"),
                          netcentral_result_texts(result, "class"), netcentral_result_rows(result)};
    if (!labels->nodes || !labels->classes)
        return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT, "the %s need the columns node and class",
                        role);
    return NETCENTRAL_OK;
}

typedef struct class_counts {
    const char *name; /* lent by one of the results */
    uint64_t size, predicted, correct;
} class_counts;

/* Numbers class names in order of arrival. */
typedef struct class_table {
    nci_texts names;
    nci_text_index index;
    class_counts *counts;
    size_t capacity;
} class_table;

static netcentral_status number_class(netcentral_context *ctx, class_table *table, const char *name,
                                      uint32_t *class) {
    *class = NCI_NONE;
    if (!name)
        return NETCENTRAL_OK;
    NCI_TRY(nci_texts_intern(ctx, &table->names, &table->index, name, strlen(name), class));
    NCI_TRY(NCI_RESERVE_ZERO(ctx, table->counts, table->capacity, table->names.count));
    table->counts[*class].name = name;
    return NETCENTRAL_OK;
}

static void free_class_table(class_table *table) {
    nci_texts_free(&table->names);
    nci_text_index_free(&table->index);
    nci_free(table->counts);
}

typedef struct node_classes {
    const char *truth, *predicted;
    bool given;
} node_classes;

typedef struct cell {
    const char *truth, *predicted;
    uint64_t count;
} cell;

typedef struct comparison {
    nci_idmap nodes;       /* of the truth */
    node_classes *by_node; /* by those */
    class_table classes;
    nci_idmap pairs; /* of classes */
    cell *cells;     /* by those */
    size_t cell_capacity;
    uint64_t evaluated, correct, unclassified, correct_with_given;
} comparison;

static netcentral_status gather(netcentral_context *ctx, comparison *c,
                                const netcentral_result *const results[3]) {
    labelling predicted, truth, given = {0};
    NCI_TRY(open_labelling(ctx, results[0], "predicted labels", &predicted));
    NCI_TRY(open_labelling(ctx, results[1], "true labels", &truth));
    if (results[2])
        NCI_TRY(open_labelling(ctx, results[2], "given labels", &given));
    c->by_node = NCI_NEW(ctx, node_classes, truth.count);
    if (!c->by_node)
        return NETCENTRAL_ERROR_MEMORY;

    uint32_t place;
    for (size_t i = 0; i < truth.count; i++) {
        if (!truth.classes[i])
            continue;
        NCI_TRY(nci_idmap_add(ctx, &c->nodes, truth.nodes[i], &place));
        c->by_node[place].truth = truth.classes[i];
    }
    for (size_t i = 0; i < predicted.count; i++)
        if ((place = nci_idmap_find(&c->nodes, predicted.nodes[i])) != NCI_NONE)
            c->by_node[place].predicted = predicted.classes[i];
    for (size_t i = 0; i < given.count; i++)
        if ((place = nci_idmap_find(&c->nodes, given.nodes[i])) != NCI_NONE)
            c->by_node[place].given = given.classes[i] != NULL;
    return NETCENTRAL_OK;
}

static netcentral_status count_node(netcentral_context *ctx, comparison *c, node_classes v) {
    bool right = v.predicted && strcmp(v.predicted, v.truth) == 0;
    c->correct_with_given += right;
    if (v.given)
        return NETCENTRAL_OK;

    uint32_t truth, predicted, pair;
    NCI_TRY(number_class(ctx, &c->classes, v.truth, &truth));
    NCI_TRY(number_class(ctx, &c->classes, v.predicted, &predicted));
    NCI_TRY(nci_idmap_add(ctx, &c->pairs, (uint64_t)truth << 32 | predicted, &pair));
    NCI_TRY(NCI_RESERVE_ZERO(ctx, c->cells, c->cell_capacity, c->pairs.count));
    c->cells[pair] = (cell){v.truth, v.predicted, c->cells[pair].count + 1};
    c->evaluated++;
    c->correct += right;
    c->classes.counts[truth].size++;
    c->classes.counts[truth].correct += right;
    if (v.predicted)
        c->classes.counts[predicted].predicted++;
    else
        c->unclassified++;
    return NETCENTRAL_OK;
}

/* Whole numbers by value, then other names by their bytes, then no name. */
static int compare_names(const char *a, const char *b) {
    if (!a || !b)
        return !a - !b;
    size_t digits[2] = {strspn(a, "0123456789"), strspn(b, "0123456789")};
    size_t rank_a = a[digits[0]] ? SIZE_MAX : digits[0],
           rank_b = b[digits[1]] ? SIZE_MAX : digits[1];
    return rank_a != rank_b ? NCI_COMPARE(rank_a, rank_b) : strcmp(a, b);
}

static int compare_classes(const void *a, const void *b) {
    return compare_names(((const class_counts *)a)->name, ((const class_counts *)b)->name);
}

static int compare_cells(const void *left, const void *right) {
    const cell *a = left, *b = right;
    int order = compare_names(a->truth, b->truth);
    return order ? order : compare_names(a->predicted, b->predicted);
}

static netcentral_status count_all(netcentral_context *ctx, comparison *c,
                                   const netcentral_result *const results[3]) {
    NCI_TRY(gather(ctx, c, results));
    for (size_t i = 0; i < c->nodes.count; i++)
        NCI_TRY(count_node(ctx, c, c->by_node[i]));
    if (c->classes.names.count > 1)
        qsort(c->classes.counts, c->classes.names.count, sizeof(class_counts), compare_classes);
    if (c->pairs.count > 1)
        qsort(c->cells, c->pairs.count, sizeof(cell), compare_cells);
    return NETCENTRAL_OK;
}

static double ratio(double part, uint64_t whole) {
    return whole ? part / (double)whole : NAN;
}

static double f1_of(const class_counts *t) {
    return ratio(2 * (double)t->correct, t->size + t->predicted);
}

static void summarize(netcentral_context *ctx, const comparison *c, netcentral_result *result) {
    double precision = 0, recall = 0, f1 = 0;
    uint64_t classes = 0, in_both = 0;
    for (size_t i = 0; i < c->classes.names.count; i++) {
        const class_counts *t = &c->classes.counts[i];
        if (t->size == 0)
            continue;
        classes++;
        in_both += t->predicted > 0;
        precision += t->predicted ? ratio((double)t->correct, t->predicted) : 0;
        recall += ratio((double)t->correct, t->size);
        f1 += f1_of(t);
    }
    if (!in_both && c->evaluated > c->unclassified)
        nci_notice(ctx, "no predicted class occurs in the truth; are they spelled the same?");
    nci_result_set_real(ctx, result, "accuracy", ratio((double)c->correct, c->evaluated));
    nci_result_set_integer(ctx, result, "evaluated", c->evaluated);
    nci_result_set_integer(ctx, result, "unclassified", c->unclassified);
    nci_result_set_real(ctx, result, "accuracy_with_given",
                        ratio((double)c->correct_with_given, c->nodes.count));
    nci_result_set_real(ctx, result, "macro_precision", ratio(precision, classes));
    nci_result_set_real(ctx, result, "macro_recall", ratio(recall, classes));
    nci_result_set_real(ctx, result, "macro_f1", ratio(f1, classes));
}

static netcentral_result *list_classes(netcentral_context *ctx, const comparison *c) {
    netcentral_result *result = nci_result_new(ctx, c->classes.names.count);
    const char **names = nci_result_add_texts(ctx, result, "class");
    uint64_t *size = nci_result_add_integers(ctx, result, "size");
    uint64_t *predicted = nci_result_add_integers(ctx, result, "predicted");
    uint64_t *correct = nci_result_add_integers(ctx, result, "correct");
    double *precision = nci_result_add_reals(ctx, result, "precision");
    double *recall = nci_result_add_reals(ctx, result, "recall");
    double *f1 = nci_result_add_reals(ctx, result, "f1");
    if (!names || !size || !predicted || !correct || !precision || !recall || !f1)
        return result;
    for (size_t i = 0; i < c->classes.names.count; i++) {
        const class_counts *t = &c->classes.counts[i];
        names[i] = nci_result_keep_text(ctx, result, t->name);
        size[i] = t->size;
        predicted[i] = t->predicted;
        correct[i] = t->correct;
        precision[i] = ratio((double)t->correct, t->predicted);
        recall[i] = ratio((double)t->correct, t->size);
        f1[i] = f1_of(t);
    }
    return result;
}

static netcentral_result *list_cells(netcentral_context *ctx, const comparison *c) {
    netcentral_result *result = nci_result_new(ctx, c->pairs.count);
    const char **truth = nci_result_add_texts(ctx, result, "truth");
    const char **predicted = nci_result_add_texts(ctx, result, "predicted");
    uint64_t *counts = nci_result_add_integers(ctx, result, "count");
    for (size_t i = 0; truth && predicted && counts && i < c->pairs.count; i++) {
        truth[i] = nci_result_keep_text(ctx, result, c->cells[i].truth);
        if (c->cells[i].predicted)
            predicted[i] = nci_result_keep_text(ctx, result, c->cells[i].predicted);
        counts[i] = c->cells[i].count;
    }
    return result;
}

static netcentral_status compare(netcentral_context *ctx, const netcentral_result *const results[3],
                                 netcentral_result *(*list)(netcentral_context *,
                                                            const comparison *),
                                 netcentral_result **output) {
    comparison c = {0};
    netcentral_status status = count_all(ctx, &c, results);
    if (status == NETCENTRAL_OK) {
        netcentral_result *result = list(ctx, &c);
        summarize(ctx, &c, result);
        status = nci_result_finish(result, output);
    }
    nci_idmap_free(&c.nodes);
    nci_free(c.by_node);
    free_class_table(&c.classes);
    nci_idmap_free(&c.pairs);
    nci_free(c.cells);
    return status;
}

netcentral_status netcentral_labels_evaluate(netcentral_context *ctx,
                                             const netcentral_result *predicted,
                                             const netcentral_result *truth,
                                             const netcentral_result *given,
                                             netcentral_result **scores) {
    NCI_CLEAR(scores);
    NCI_REQUIRE(ctx, predicted && truth && scores);
    return compare(ctx, (const netcentral_result *[]){predicted, truth, given}, list_classes,
                   scores);
}

netcentral_status netcentral_labels_confusion(netcentral_context *ctx,
                                              const netcentral_result *predicted,
                                              const netcentral_result *truth,
                                              const netcentral_result *given,
                                              netcentral_result **cells) {
    NCI_CLEAR(cells);
    NCI_REQUIRE(ctx, predicted && truth && cells);
    return compare(ctx, (const netcentral_result *[]){predicted, truth, given}, list_cells, cells);
}

static netcentral_status score_modularity(netcentral_context *ctx, netcentral_graph *graph,
                                          labelling labels, nci_rows *rows, class_table *table,
                                          uint32_t **classes, double *modularity) {
    NCI_TRY(nci_rows_open(ctx, graph, NCI_VIEW_UNDIRECTED, rows));
    if (!(*classes = NCI_NEW_RAW(ctx, uint32_t, rows->node_count)))
        return NETCENTRAL_ERROR_MEMORY;
    NCI_TRY(nci_rows_check_weights(ctx, rows));
    memset(*classes, 0xff, rows->node_count * sizeof **classes);
    for (size_t i = 0; i < labels.count; i++) {
        NCI_TRY(nci_graph_check_node(ctx, graph, labels.nodes[i]));
        NCI_TRY(number_class(ctx, table, labels.classes[i], *classes + labels.nodes[i]));
    }
    nci_layout layout = nci_layout_whole(rows->node_count);
    return nci_modularity(ctx, rows, &layout, *classes, (uint32_t)table->names.count, modularity);
}

netcentral_status netcentral_labels_modularity(netcentral_context *ctx, netcentral_graph *graph,
                                               const netcentral_result *labels,
                                               double *modularity) {
    NCI_REQUIRE(ctx, graph && labels && modularity);
    labelling opened;
    NCI_TRY(open_labelling(ctx, labels, "labels", &opened));
    nci_rows rows;
    class_table table = {0};
    uint32_t *classes = NULL;
    netcentral_status status =
        score_modularity(ctx, graph, opened, &rows, &table, &classes, modularity);
    nci_free(classes);
    free_class_table(&table);
    nci_rows_close(&rows);
    return status;
}
