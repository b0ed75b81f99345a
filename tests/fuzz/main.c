/* One libFuzzer program for all targets: fuzz --target=NAME [libFuzzer's flags and folders]. */
#include "fuzz.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct {
    const char *name;
    fuzz_target *run;
} targets[] = {
    {"adjlist", fuzz_graph},  {"annotations", fuzz_annotations},
    {"archive", fuzz_graph},  {"bvgraph", fuzz_bvgraph},
    {"csv", fuzz_graph},      {"degrees", fuzz_degrees},
    {"dimacs", fuzz_graph},   {"dot", fuzz_graph},
    {"edgelist", fuzz_graph}, {"features", fuzz_features},
    {"gexf", fuzz_graph},     {"gml", fuzz_graph},
    {"graphml", fuzz_graph},  {"json", fuzz_graph},
    {"labels", fuzz_labels},  {"matrix", fuzz_graph},
    {"metis", fuzz_graph},    {"mtx", fuzz_graph},
    {"names", fuzz_names},    {"ncg", fuzz_graph},
    {"nodes", fuzz_nodes},    {"npy", fuzz_graph},
    {"npz", fuzz_graph},      {"ntriples", fuzz_graph},
    {"packed", fuzz_graph},   {"pajek", fuzz_graph},
    {"sif", fuzz_graph},      {"tgf", fuzz_graph},
};

static size_t chosen;

int LLVMFuzzerInitialize(const int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

/* libFuzzer leaves flags with two dashes to the program. */
int LLVMFuzzerInitialize(const int *argc, char ***argv) {
    static const char flag[] = "--target=";
    if (*argc > 1 && strncmp((*argv)[1], flag, strlen(flag)) == 0)
        for (chosen = 0; chosen < FUZZ_COUNT(targets); chosen++)
            if (strcmp((*argv)[1] + strlen(flag), targets[chosen].name) == 0)
                return 0;
    fputs("the first argument must be --target=NAME, for a folder in tests/fuzz/seeds\n", stderr);
    exit(2);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    netcentral_context *ctx;
    if (netcentral_context_new(&ctx) != NETCENTRAL_OK)
        abort();
    netcentral_context_set_memory_limit(ctx, FUZZ_MEMORY_LIMIT);
    targets[chosen].run(ctx, targets[chosen].name, (const char *)bytes, size);
    netcentral_context_free(ctx); /* LeakSanitizer sees whatever is left */
    return 0;
}
