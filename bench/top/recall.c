/* Measures top-degree methods and their recall estimates on real and generated graphs.
 * bench/README.md has the arguments and the columns. */
#include "report.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_ITEMS = 64, MOST_BLOCKS = 512 };

enum { GRAPHS, ONLY, METHODS, ACCESS, AGAINST, K, BUDGET, TARGET, SEEDS, FIRST_SEED, KEY_COUNT };

static const char *const keys[KEY_COUNT] = {"graphs", "only",   "methods", "access", "against",
                                            "k",      "budget", "recall",  "seeds",  "first_seed"};

/* The value of an argument, split at its commas. */
typedef struct list {
    const char *items[MOST_ITEMS];
    size_t count;
} list;

typedef struct experiment {
    subject *subjects;
    size_t subject_count;
    bool runs[METHOD_COUNT];
    bool skips_directed, skips_undirected;
    uint64_t seeds, first_seed;
    block_scores blocks[MOST_BLOCKS];
    size_t block_count;
} experiment;

static _Noreturn void refuse(const char *cause, const char *word) {
    fprintf(stderr,
            "recall: %s: %s\n"
            "usage: recall DATA_FOLDER [graphs=corpus] [only=directed|undirected]\n"
            "  [methods=adaptive,two-stage] [access=random] [against=graph|reachable] [k=100]\n"
            "  [budget=3k,10k] [recall=TARGET] [seeds=20] [first_seed=1]\n",
            cause, word);
    exit(EXIT_FAILURE);
}

static void read_argument(char *word, list arguments[KEY_COUNT]) {
    size_t length = strcspn(word, "="), key = 0;
    while (key < KEY_COUNT &&
           (strlen(keys[key]) != length || strncmp(word, keys[key], length) != 0))
        key++;
    if (key == KEY_COUNT || !word[length])
        refuse("unknown argument", word);
    list *value = &arguments[key];
    value->count = 0;
    for (char *item = strtok(word + length + 1, ","); item; item = strtok(NULL, ",")) {
        if (value->count == MOST_ITEMS)
            refuse("too many values", keys[key]);
        value->items[value->count++] = item;
    }
    if (value->count == 0)
        refuse("no value", keys[key]);
}

/* If k is not 0, "3k" means three times that. */
static uint64_t read_count(const char *text, uint64_t k) {
    char *end;
    uint64_t count = strtoull(text, &end, 10);
    bool multiple = k > 0 && strcmp(end, "k") == 0;
    if (count == 0 || *text == '-' || (*end && !multiple))
        refuse("not a positive count", text);
    return multiple ? count * k : count;
}

static double read_target(const list *target) {
    if (target->count == 0)
        return NAN;
    char *end;
    double recall = strtod(target->items[0], &end);
    if (*end || target->count > 1 || !(recall > 0 && recall <= 1))
        refuse("not one recall in (0, 1]", target->items[0]);
    return recall;
}

static bool is(const char *item, const char *name) {
    return strcmp(item, name) == 0;
}

static bool selects(const char *item, const subject *which) {
    return is(item, "all") || is(item, which->name) || is(item, which->group) ||
           is(item, which->family) || (is(item, "real") && !is(which->group, "generated"));
}

static void choose_subjects(experiment *self, const list *graphs) {
    bool used[MOST_ITEMS] = {false};
    for (const subject *which = self->subjects; which->group; which++) {
        bool chosen = false;
        for (size_t i = 0; i < graphs->count; i++)
            if (selects(graphs->items[i], which))
                chosen = used[i] = true;
        if (chosen)
            self->subjects[self->subject_count++] = *which;
    }
    for (size_t i = 0; i < graphs->count; i++)
        if (!used[i])
            refuse("no such graph, group or family", graphs->items[i]);
}

static void choose_methods(experiment *self, const char *item) {
    bool used = false;
    for (size_t m = 0; m < METHOD_COUNT; m++)
        if (is(item, "all") || is(item, methods[m].name))
            used = self->runs[m] = true;
    if (!used)
        refuse("no such method", item);
}

static void add_blocks(experiment *self, const access_kind *access, const list *arguments) {
    bool reachable = is(arguments[AGAINST].items[0], "reachable") || !access->in_lists;
    for (size_t i = 0; i < arguments[K].count; i++)
        for (size_t j = 0; j < arguments[BUDGET].count; j++) {
            if (self->block_count == MOST_BLOCKS)
                refuse("too many combinations", "access, k and budget");
            uint64_t k = read_count(arguments[K].items[i], 0);
            self->blocks[self->block_count++] = (block_scores){
                .setting = {access, k, read_count(arguments[BUDGET].items[j], k),
                            read_target(&arguments[TARGET]), access->from_start && reachable},
                .graphs = allocate(self->subject_count, sizeof(graph_scores))};
        }
}

static void choose_access(experiment *self, const char *item, const list *arguments) {
    size_t before = self->block_count;
    for (size_t a = 0; a < ACCESS_COUNT; a++)
        if (is(item, "all") || is(item, access_kinds[a].name))
            add_blocks(self, &access_kinds[a], arguments);
    if (self->block_count == before)
        refuse("no such access", item);
}

static void configure(experiment *self, char **words) {
    list arguments[KEY_COUNT] = {[GRAPHS] = {{"corpus"}, 1},
                                 [ONLY] = {{""}, 1},
                                 [METHODS] = {{"adaptive", "two-stage"}, 2},
                                 [ACCESS] = {{"random"}, 1},
                                 [AGAINST] = {{"graph"}, 1},
                                 [K] = {{"100"}, 1},
                                 [SEEDS] = {{"20"}, 1},
                                 [FIRST_SEED] = {{"1"}, 1}};
    for (; *words; words++)
        read_argument(*words, arguments);
    if (arguments[BUDGET].count == 0)
        arguments[BUDGET] =
            arguments[TARGET].count ? (list){{"100k"}, 1} : (list){{"3k", "10k"}, 2};

    const char *only = arguments[ONLY].items[0], *against = arguments[AGAINST].items[0];
    self->skips_directed = is(only, "undirected");
    self->skips_undirected = is(only, "directed");
    if (*only && !self->skips_directed && !self->skips_undirected)
        refuse("neither directed nor undirected", only);
    if (!is(against, "graph") && !is(against, "reachable"))
        refuse("neither graph nor reachable", against);
    self->seeds = read_count(arguments[SEEDS].items[0], 0);
    self->first_seed = read_count(arguments[FIRST_SEED].items[0], 0);
    choose_subjects(self, &arguments[GRAPHS]);
    for (size_t i = 0; i < arguments[METHODS].count; i++)
        choose_methods(self, arguments[METHODS].items[i]);
    for (size_t i = 0; i < arguments[ACCESS].count; i++)
        choose_access(self, arguments[ACCESS].items[i], arguments);
}

static void run_block(const experiment *self, view *shown, const subject *which,
                      block_scores *scores) {
    graph_scores *graph = &scores->graphs[scores->graph_count++];
    graph->which = which;
    for (uint64_t i = 0; i < self->seeds; i++) {
        if (shown->kind->from_start)
            draw_start(shown, self->first_seed + i);
        for (size_t m = 0; m < METHOD_COUNT; m++)
            if (self->runs[m])
                score_search(shown, &scores->setting, &methods[m], self->first_seed + i,
                             graph->of[m], &scores->rows[m]);
    }
}

static void run_subject(experiment *self, const subject *which, const char *data_folder) {
    known_graph known = open_subject(which, data_folder);
    bool directed = netcentral_graph_flags(known.graph) & NETCENTRAL_DIRECTED;
    bool skipped = directed ? self->skips_directed : self->skips_undirected;
    for (size_t b = 0; b < self->block_count && !skipped;) {
        view *shown = open_view(&known, self->blocks[b].setting.access);
        for (; b < self->block_count && self->blocks[b].setting.access == shown->kind; b++)
            run_block(self, shown, which, &self->blocks[b]);
        close_view(shown);
    }
    close_subject(&known);
}

int main(int argc, char **argv) {
    if (argc < 2 || strchr(argv[1], '='))
        refuse("missing", "DATA_FOLDER");
    static experiment self;
    self.subjects = list_subjects(argv[1]);
    configure(&self, argv + 2);
    check(netcentral_context_new(&ctx));
    for (size_t s = 0; s < self.subject_count; s++)
        run_subject(&self, &self.subjects[s], argv[1]);
    for (size_t b = 0; b < self.block_count; b++) {
        print_block(&self.blocks[b]);
        free(self.blocks[b].graphs);
    }
    free(self.subjects);
    netcentral_context_free(ctx);
    return EXIT_SUCCESS;
}
