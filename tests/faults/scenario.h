/* A scenario is a few public calls that succeed. It is run once for its answers, and then again
 * for each fault that can strike one of its calls.
 *
 * A call that is struck must fail with the fault's status, a message and NULL outputs, or return a
 * result marked as cancelled, or succeed. It is then made again, and from there on every answer
 * must be the first run's. At the end no memory, descriptor, mapping or file may be left over. */
#ifndef TESTS_FAULTS_SCENARIO_H
#define TESTS_FAULTS_SCENARIO_H

#include "faults/inject.h"
#include "support/support.h"

#include <inttypes.h>

/* What holds a scenario's graph. From PLAIN on, callbacks do. */
typedef enum holder {
    MEMORY,
    STORE,
    BVGRAPH,
    PLAIN,      /* a node at a time */
    CONCURRENT, /* the same on any thread */
    PAGED,      /* metered, in batches and pages, with hints, names and attributes */
    UNCOUNTED,  /* the same with random nodes in place of a node count */
    SCANNED,    /* without a node count or degrees, but all at once */
    LENT,       /* by arrays */
    DATABASE,   /* an SQLite file */
    SERVER      /* another process, whose timing may change the number of events */
} holder;

enum { DIRECTED = NETCENTRAL_DIRECTED, WEIGHTED = NETCENTRAL_WEIGHTED, BOTH = DIRECTED | WEIGHTED };

typedef struct scenario {
    void (*run)(const struct scenario *self);
    const char *settings; /* "key=value ...", for the main call */
    holder holder;
    uint64_t flags;      /* as for random_graph */
    const char *subject; /* a file or a model */
    uint64_t nodes;      /* 0 for a tiny graph; else enough to keep several threads busy */
} scenario;

/* Each list ends with a scenario that is all zero. */
extern const scenario graph_scenarios[], file_scenarios[], sample_scenarios[], rank_scenarios[],
    label_scenarios[], table_scenarios[], cluster_scenarios[], job_scenarios[],
    columnar_scenarios[], feature_scenarios[], learned_scenarios[], community_scenarios[];
extern const scenario update_scenarios[];
extern const scenario conversion_on_disk;

/* The scenario's settings as options. Each number in their table is tried at the ends of its range,
 * where the calls up to the next answer may fail but must say why, and heed a cancel. */
const netcentral_options *settings_of(const scenario *self, const char *table);
const netcentral_options *options_of(const char *settings, const char *table);

/* The path of its subject among the fuzzer's seeds. */
const char *seed_path(const scenario *self);

uint64_t node_count_of(const scenario *self);
netcentral_graph *graph_in_memory(const scenario *self);
netcentral_graph *graph_of(const scenario *self);

/* Fills in callbacks that serve a graph in memory, which is their `user`. */
netcentral_backend backend_for(netcentral_graph *source, holder kind);
#define BACKEND_CAUSE "the backend broke"

/* A call's output handles go here, and are freed when the scenario ends. */
extern struct outputs {
    netcentral_result *result;
    netcentral_graph *graph;
    netcentral_options *options;
    netcentral_sampler *sampler;
    netcentral_walker *walker;
    netcentral_classifier *classifier;
    netcentral_features *features;
    netcentral_filter *filter;
    netcentral_changes *changes;
} out;

/* Makes a call until it succeeds, and takes its result, graph and file as answers. Each pointer
 * among the arguments is tried as NULL, which must be refused unless it is for options. */
#define CALL(function, ...) ATTEMPT(true, function, __VA_ARGS__)

/* The same for a call that moves a handle on, so that a second try need not repeat the first. A
 * partial result is kept, and the scenario says with `answer` what must come out all the same. */
#define STEP(function, ...) ATTEMPT(false, function, __VA_ARGS__)

/* Marks for arguments: one that may be NULL; one that the library only hands on; one with a value
 * that must be refused; and a number that may be anything, which is tried as 0 and as nearly the
 * largest. */
#define OPTIONAL(pointer) (spoils("NULL", ALLOWED) ? NULL : (pointer))
#define ALWAYS(pointer) ((void)"NULL", (pointer))
#define OR_BAD(good, bad) (spoils(#bad, OUT_OF_RANGE) ? (bad) : (good))
#define ANY(number)                                                                                \
    (spoils("0", ALLOWED) ? 0 : spoils("2^64 - 2", ALLOWED) ? UINT64_MAX - 1 : (number))

void answer(const void *bytes, size_t size);
void answer_text(const char *text);
void answer_column(const netcentral_result *result, const char *column);

/* As ck_assert, but it names the fault. */
#define REQUIRE(condition) ((condition) ? (void)0 : fail_trial("%s is false", #condition))
_Noreturn void fail_trial(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* The next call replaces this file. Until it succeeds, the old one must stay whole. */
void guard_file(const char *path);

/* What the macros above are made of. */

#define ATTEMPT(repeatable, function, ...)                                                         \
    do                                                                                             \
        begin_call(#function "(" #__VA_ARGS__ ")", repeatable);                                    \
    while (!end_call(function(EACH(__VA_ARGS__))))

void begin_call(const char *text, bool repeatable);
bool end_call(netcentral_status status);

typedef enum spoilage { ALLOWED, MISSING, OUT_OF_RANGE } spoilage;
bool spoils(const char *text, spoilage how);
bool spoils_pointer(const char *text, bool is_options); /* unless it is NULL or OPTIONAL */

#define TYPE_OF(x) __typeof__(((void)0, (x)))
#define IS_POINTER(x) (__builtin_classify_type(x) == __builtin_classify_type(""))
#define IS_OPTIONS(x) _Generic((x), const netcentral_options * : true, default : false)
#ifdef __clang_analyzer__ /* it would spend minutes on the combinations of NULLs */
#define ONE(x) (x)
#else
#define ONE(x) (IS_POINTER(x) && spoils_pointer(#x, IS_OPTIONS(x)) ? (TYPE_OF(x))0 : (x))
#endif
#define EACH_2(x, y) ONE(x), ONE(y)
#define EACH_3(x, ...) ONE(x), EACH_2(__VA_ARGS__)
#define EACH_4(x, ...) ONE(x), EACH_3(__VA_ARGS__)
#define EACH_5(x, ...) ONE(x), EACH_4(__VA_ARGS__)
#define EACH_6(x, ...) ONE(x), EACH_5(__VA_ARGS__)
#define EACH_7(x, ...) ONE(x), EACH_6(__VA_ARGS__)
#define EACH_8(x, ...) ONE(x), EACH_7(__VA_ARGS__)
#define EACH_9(x, ...) ONE(x), EACH_8(__VA_ARGS__)
#define EACH_10(x, ...) ONE(x), EACH_9(__VA_ARGS__)
#define EACH_11(x, ...) ONE(x), EACH_10(__VA_ARGS__)
#define TWELFTH(a, b, c, d, e, f, g, h, i, j, k, twelfth, ...) twelfth
#define EACH(...)                                                                                  \
    TWELFTH(__VA_ARGS__, EACH_11, EACH_10, EACH_9, EACH_8, EACH_7, EACH_6, EACH_5, EACH_4, EACH_3, \
            EACH_2, )                                                                              \
    (__VA_ARGS__)

#endif
