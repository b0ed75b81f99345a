/* netcentral's side of the speed benchmark. It prints a line of JSON for each figure, and leaves
 * what it allocated to the end of the process. */
#include "harness.h"

#include <stdio.h>
#include <string.h>

static const struct {
    const char *name, *arguments;
    void (*run)(void);
} jobs[] = {
    {"read", "EDGE-LIST", read_job},
    {"write", "STORE output=FILE", write_job},
    {"convert", "EDGE-LIST output=FILE [memory=BYTES]", convert_job},
    {"open", "STORE", open_job},
    {"limits", "STORE", limits_job},
    {"walk", "STORE nodes=FILE [steps=N]", walk_job},
    {"classify", "STORE nodes=FILE [backend=callbacks]", classify_job},
    {"pass", "STORE nodes=FILE", pass_job},
    {"personalized", "STORE nodes=FILE", personalized_job},
    {"pagerank", "STORE", pagerank_job},
    {"betweenness", "STORE", betweenness_job},
    {"knn", "FLOATS columns=N", knn_job},
    {"tail", "DOUBLES", tail_job},
};

int main(int argc, char **argv) {
    size_t count = sizeof jobs / sizeof *jobs;
    for (size_t i = 0; argc > 2 && i < count; i++)
        if (strcmp(argv[1], jobs[i].name) == 0) {
            start_harness(argv[2], argv + 3);
            jobs[i].run();
            return 0;
        }
    fputs("usage: speed JOB INPUT [threads=1,2] [repeats=3] [answer=FILE] [OPTION=VALUE ...]\n"
          "`bench/run --commands` shows each call that it makes. The jobs:\n",
          stderr);
    for (size_t i = 0; i < count; i++)
        fprintf(stderr, "  %-13s %s\n", jobs[i].name, jobs[i].arguments);
    return 2;
}
