/* Guesses the section (libs, python, games, ...) of every Debian package from its dependencies and
 * the sections of a few others, and reports how well that went.
 *
 *     debian_sections [PACKAGES]
 *
 * PACKAGES is a package index. Without it, the index comes from `apt-cache dumpavail`. */
#include <netcentral/classifier.h>
#include <netcentral/labels.h>
#include <netcentral/netcentral.h>

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LABELLED_ONE_IN = 50, SHOWN_SIZE = 1000 };

static netcentral_context *ctx;

static void stop(const char *cause) {
    fprintf(stderr, "debian_sections: %s\n", cause);
    exit(EXIT_FAILURE);
}

static void check(netcentral_status status) {
    if (status != NETCENTRAL_OK)
        stop(ctx ? netcentral_context_message(ctx) : netcentral_status_name(status));
}

static void *resize(void *block, size_t size) {
    block = realloc(block, size);
    if (!block)
        stop("out of memory");
    return block;
}

/* Pairs of strings that point into the index. */
typedef struct pairs {
    const char **packages, **values;
    size_t count, capacity;
} pairs;

static void add_pair(pairs *list, const char *package, const char *value) {
    if (list->count == list->capacity) {
        list->capacity = 2 * list->capacity + 1024;
        list->packages = resize((void *)list->packages, list->capacity * sizeof(char *));
        list->values = resize((void *)list->values, list->capacity * sizeof(char *));
    }
    list->packages[list->count] = package;
    list->values[list->count++] = value;
}

static void free_pairs(pairs *list) {
    free((void *)list->packages);
    free((void *)list->values);
}

static char *read_index(const char *path) {
    FILE *file = path ? fopen(path, "r") : popen("apt-cache dumpavail", "r");
    char *text = NULL;
    size_t size = 0;
    if (!file || getdelim(&text, &size, '\0', file) <= 0)
        stop(path ? "cannot read the index" : "apt-cache has no index; run apt-get update");
    if (path)
        fclose(file);
    else
        pclose(file);
    return text;
}

/* The value on a line such as "Section: libs", or NULL if it is another field. */
static char *field(char *line, const char *name) {
    size_t length = strlen(name);
    return strncmp(line, name, length) == 0 ? line + length + strspn(line + length, " ") : NULL;
}

/* The list looks like "libc6 (>= 2.34), python3:any | pypy3". */
static void add_dependencies(pairs *dependencies, const char *package, char *list) {
    for (char *item; (item = strtok_r(list, ",|", &list));) {
        item += strspn(item, " ");
        item[strcspn(item, " (:")] = '\0';
        add_pair(dependencies, package, item);
    }
}

static void parse_index(char *text, pairs *dependencies, pairs *sections) {
    const char *package = NULL;
    for (char *line, *value; (line = strtok_r(text, "\n", &text));) {
        if ((value = field(line, "Package:")))
            package = value;
        else if (package && (value = field(line, "Section:")))
            add_pair(sections, package, strchr(value, '/') ? strchr(value, '/') + 1 : value);
        else if (package &&
                 ((value = field(line, "Depends:")) || (value = field(line, "Pre-Depends:")) ||
                  (value = field(line, "Recommends:")) || (value = field(line, "Suggests:"))))
            add_dependencies(dependencies, package, value);
    }
}

/* The sections of the packages in the graph. Of several versions of one, the first counts. */
static netcentral_result *find_truth(netcentral_graph *graph, const pairs *sections) {
    size_t count = netcentral_graph_node_count(graph);
    uint64_t *nodes = resize(NULL, count * sizeof *nodes);
    const char **classes = resize(NULL, count * sizeof *classes);
    for (size_t node = 0; node < count; node++)
        nodes[node] = node, classes[node] = NULL;
    for (size_t i = sections->count; i-- > 0;) {
        uint64_t node;
        if (netcentral_graph_find_node(ctx, graph, sections->packages[i], &node) == NETCENTRAL_OK)
            classes[node] = sections->values[i];
    }
    netcentral_result *truth;
    check(netcentral_labels_from_arrays(ctx, nodes, classes, count, &truth));
    free(nodes);
    free((void *)classes);
    return truth;
}

/* Reveals the sections of packages that are spread evenly over the index. */
static netcentral_result *pick_labels(const netcentral_result *truth) {
    size_t count = netcentral_result_rows(truth);
    const char **classes = resize(NULL, (count + 1) * sizeof *classes);
    for (size_t i = 0; i < count; i++)
        classes[i] = i % LABELLED_ONE_IN ? NULL : netcentral_result_texts(truth, "class")[i];
    netcentral_result *labels;
    check(netcentral_labels_from_arrays(ctx, netcentral_result_integers(truth, "node"), classes,
                                        count, &labels));
    free((void *)classes);
    return labels;
}

static netcentral_result *classify(netcentral_graph *graph, const netcentral_result *labels) {
    netcentral_classifier *classifier;
    netcentral_result *guesses;
    check(netcentral_classifier_new(ctx, graph, NULL, &classifier));
    check(netcentral_classifier_add_labels(
        ctx, classifier, netcentral_result_integers(labels, "node"),
        netcentral_result_texts(labels, "class"), netcentral_result_rows(labels)));
    check(netcentral_classifier_classify(ctx, classifier, NETCENTRAL_UNLIMITED, &guesses));
    netcentral_classifier_free(classifier);
    return guesses;
}

static void report(const netcentral_result *scores) {
    const uint64_t *sizes = netcentral_result_integers(scores, "size");
    uint64_t evaluated = netcentral_result_integer(scores, "evaluated"), largest = 0;
    printf("\n%-12s %8s %10s %7s\n", "section", "packages", "precision", "recall");
    for (size_t i = 0; i < netcentral_result_rows(scores); i++) {
        largest = sizes[i] > largest ? sizes[i] : largest;
        if (sizes[i] >= SHOWN_SIZE)
            printf("%-12s %8" PRIu64 " %9.0f%% %6.0f%%\n",
                   netcentral_result_texts(scores, "class")[i], sizes[i],
                   100 * netcentral_result_reals(scores, "precision")[i],
                   100 * netcentral_result_reals(scores, "recall")[i]);
    }
    printf("\nRight for %.1f%% of the %" PRIu64 " packages without a label.\n",
           100 * netcentral_result_real(scores, "accuracy"), evaluated);
    printf("Always guessing the largest section would get %.1f%%.\n",
           100.0 * (double)largest / (double)evaluated);
}

int main(int argc, char **argv) {
    check(netcentral_context_new(&ctx));
    netcentral_context_set_threads(ctx, 0);

    char *index = read_index(argc > 1 ? argv[1] : NULL);
    pairs dependencies = {0}, sections = {0};
    parse_index(index, &dependencies, &sections);
    if (dependencies.count == 0 || sections.count == 0)
        stop("the index lists no dependencies or no sections");

    netcentral_graph *graph;
    check(netcentral_graph_from_named_edges(ctx, dependencies.packages, dependencies.values, NULL,
                                            dependencies.count, NULL, &graph));
    netcentral_result *truth = find_truth(graph, &sections), *labels = pick_labels(truth);
    printf("%zu packages in %" PRIu64
           " sections are joined by %zu dependencies; %zu get a label.\n",
           netcentral_result_rows(truth), netcentral_result_integer(truth, "classes"),
           dependencies.count, netcentral_result_rows(labels));

    netcentral_result *guesses = classify(graph, labels), *scores;
    check(netcentral_labels_evaluate(ctx, guesses, truth, labels, &scores));
    report(scores);

    netcentral_result_free(scores);
    netcentral_result_free(guesses);
    netcentral_result_free(labels);
    netcentral_result_free(truth);
    netcentral_graph_free(graph);
    netcentral_context_free(ctx);
    free_pairs(&dependencies);
    free_pairs(&sections);
    free(index);
    return EXIT_SUCCESS;
}
