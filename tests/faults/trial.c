#include "faults/trial.h"

#include "base/memory.h"
#include "storage/bvgraph/bvgraph.h"
#include "support/digest.h"
#include "support/harness.h"

#include <dirent.h>
#include <fcntl.h>
#include <setjmp.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_ANSWERS = 64, WATCHED_DESCRIPTORS = 24, MOST_SERVER_TRIALS = 600 };

/* A fault whose status is NETCENTRAL_OK must go unnoticed. */
static const struct {
    const char *name;
    netcentral_status status;
    const char *words;
} faults[FAULT_KINDS] = {
    [NO_FAULT] = {"no fault", NETCENTRAL_OK, ""},
    [ALLOCATION] = {"allocation", NETCENTRAL_ERROR_MEMORY, "memory"},
    [EXHAUSTION] = {"all allocations from", NETCENTRAL_ERROR_MEMORY, "memory"},
    [READ] = {"read", NETCENTRAL_ERROR_IO, "cannot"},
    [WRITE] = {"write", NETCENTRAL_ERROR_IO, "Input/output error"},
    [FULL_DISK] = {"full disk at write", NETCENTRAL_ERROR_IO, "No space left"},
    [KILL] = {"kill at write", NETCENTRAL_OK, ""},
    [INTERRUPTION] = {"interruption", NETCENTRAL_OK, ""},
    [THREAD_START] = {"thread start", NETCENTRAL_OK, ""},
    [CALLBACK] = {"callback", NETCENTRAL_ERROR_BACKEND, BACKEND_CAUSE},
    [CANCEL] = {"cancel at check", NETCENTRAL_CANCELLED, "cancelled"},
    [ARGUMENT] = {"argument", NETCENTRAL_ERROR_ARGUMENT, ""},
    [EXTREME] = {"extreme option", NETCENTRAL_OK, ""},
};

struct outputs out;
static uint64_t answers[MOST_ANSWERS];
static size_t answer_count;

static struct {
    const scenario *scenario;
    fault kind;
    uint64_t nth;
    bool learning, is_victim;
    size_t answered;
    const char *call, *struck_call;
    bool repeatable;
    const char *spoiled; /* the text of the argument */
    spoilage how;
    const char *guarded;
    uint64_t old_file;
    jmp_buf end;
} trial;

void fail_trial(const char *format, ...) {
    disarm();
    char problem[1500];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(problem, sizeof problem, format, arguments);
    va_end(arguments);
    const scenario *s = trial.scenario;
    ck_abort_msg("%s; at %.*s [%s %s, holder %d]; %s %" PRIu64 " %s in %.*s", problem,
                 (int)strcspn(trial.call, "("), trial.call, s->subject ? s->subject : "",
                 s->settings, s->holder, faults[trial.kind].name, trial.nth,
                 trial.spoiled ? trial.spoiled : "", (int)strcspn(trial.struck_call, "("),
                 trial.struck_call);
    abort();
}

/* Answers before the fault are not worked out again. */
static bool wants_answer(void) {
    REQUIRE(trial.answered++ < MOST_ANSWERS);
    return trial.nth == 0 || has_struck();
}

static void settle_answer(uint64_t digest) {
    if (trial.learning)
        answers[trial.answered - 1] = digest;
    else if (answers[trial.answered - 1] != digest)
        fail_trial("answer %zu has changed", trial.answered);
}

void answer(const void *bytes, size_t size) {
    if (wants_answer())
        settle_answer(digest_bytes(0, bytes, size));
}

void answer_text(const char *text) {
    answer(text, text ? strlen(text) + 1 : 0);
}

void answer_column(const netcentral_result *result, const char *column) {
    REQUIRE(netcentral_result_type(result, column) != NETCENTRAL_TYPE_NONE);
    if (wants_answer())
        settle_answer(digest_column(0, result, column));
}

/* A BVGraph is several files, so what counts is the graph that they open as. */
static uint64_t digest_guarded(void) {
    if (!strstr(trial.guarded, ".graph") || strstr(trial.guarded, ".graphml"))
        return digest_file(trial.guarded);
    netcentral_graph *graph;
    if (netcentral_graph_open(ctx, trial.guarded, NULL, &graph) != NETCENTRAL_OK)
        return 0;
    uint64_t digest = digest_graph(ctx, graph);
    netcentral_graph_free(graph);
    return digest;
}

void guard_file(const char *path) {
    trial.guarded = path;
    trial.old_file = digest_guarded();
    REQUIRE(trial.old_file != 0);
}

static void require_no_file_with(const char *mark, bool hidden) {
    DIR *folder = opendir(scratch_path(""));
    REQUIRE(folder);
    for (const struct dirent *entry; (entry = readdir(folder));)
        if (strstr(entry->d_name, mark) && (entry->d_name[0] == '.') == hidden)
            fail_trial("%s was left behind", entry->d_name);
    closedir(folder);
}

/* A child makes the call and is killed in it. This process then looks at what is left. */
static void kill_a_writer(void) {
    pid_t child = fork();
    REQUIRE(child >= 0);
    trial.is_victim = child == 0;
    if (trial.is_victim)
        return;
    int status;
    REQUIRE(waitpid(child, &status, 0) == child);
    REQUIRE(WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL);
    mark_struck();
    uint64_t left = digest_guarded();
    if (left != trial.old_file && left != answers[trial.answered])
        fail_trial("the file is neither the old one nor the new one");
}

bool spoils(const char *text, spoilage how) {
    if (!strikes(ARGUMENT))
        return false;
    trial.spoiled = text;
    trial.how = how;
    return true;
}

bool spoils_pointer(const char *text, bool is_options) {
    bool is_null = !strcmp(text, "((void *)0)") || !strcmp(text, "((void*)0)");
    return !is_null && !strstr(text, "\"NULL\"") && spoils(text, is_options ? ALLOWED : MISSING);
}

void note_extreme(const char *text) {
    trial.spoiled = text;
    trial.how = ALLOWED;
    netcentral_context_set_memory_limit(ctx, 16 << 20);
}

/* What an output holds if the call has not written it. */
static max_align_t unwritten;

void begin_call(const char *text, bool repeatable) {
    trial.call = text;
    trial.repeatable = repeatable;
    if (!has_struck())
        trial.struck_call = text;
    if (trial.kind == KILL && trial.nth && trial.guarded && !has_struck())
        kill_a_writer();
    void *mark = &unwritten;
    out = (struct outputs){mark, mark, mark, mark, mark, mark, mark, mark, mark};
    ctx->message[0] = '\0';
    if (has_struck() && trial.kind != EXTREME)
        trial.spoiled = NULL;
    if (trial.kind != KILL || trial.guarded)
        arm();
}

#define TAKE_OUTPUT(kind)                                                                          \
    static void free_##kind(void *handle) {                                                        \
        netcentral_##kind##_free(handle);                                                          \
    }                                                                                              \
    static void take_##kind(netcentral_status status) {                                            \
        bool passed = strstr(trial.call, "&out." #kind) &&                                         \
                      !(trial.spoiled &&                                                           \
                        (strstr(trial.spoiled, "&out." #kind) || !strcmp(trial.spoiled, "NULL"))); \
        if (passed && (status == NETCENTRAL_OK ? !out.kind || out.kind == (void *)&unwritten       \
                                               : out.kind != NULL))                                \
            fail_trial("the output " #kind " does not go with the status %d", status);             \
        out.kind = out.kind == (void *)&unwritten ? NULL : keep(out.kind, free_##kind);            \
    }

TAKE_OUTPUT(result)
TAKE_OUTPUT(graph)
TAKE_OUTPUT(options)
TAKE_OUTPUT(sampler)
TAKE_OUTPUT(walker)
TAKE_OUTPUT(classifier)
TAKE_OUTPUT(features)
TAKE_OUTPUT(filter)
TAKE_OUTPUT(changes)

static void check_failure(netcentral_status status, bool struck) {
    const char *message = netcentral_context_message(ctx);
    bool expected =
        struck && status == faults[trial.kind].status && strstr(message, faults[trial.kind].words);
    if (trial.spoiled && trial.how != MISSING)
        expected |= trial.how == ALLOWED || status == NETCENTRAL_ERROR_NOT_FOUND ||
                    status == NETCENTRAL_ERROR_OPTION || status == NETCENTRAL_ERROR_FORMAT ||
                    status == NETCENTRAL_ERROR_DATA;
    bool has_context = !trial.spoiled || strcmp(trial.spoiled, "ctx") != 0;
    if (!expected || (has_context && !*message))
        fail_trial("got %s, \"%s\"", netcentral_status_name(status), message);
    if (trial.guarded && digest_guarded() != trial.old_file)
        fail_trial("the old file has changed");
}

static void take_answers(void) {
    if (trial.guarded && wants_answer())
        settle_answer(digest_guarded());
    trial.guarded = NULL;
    if (out.result && wants_answer())
        settle_answer(digest_result(out.result));
    if (out.graph && wants_answer()) {
        uint64_t digest = digest_graph(ctx, out.graph);
        REQUIRE(digest != 0);
        settle_answer(digest);
    }
}

bool end_call(netcentral_status status) {
    bool struck = disarm();
    if (trial.is_victim)
        _exit(EXIT_FAILURE);
    netcentral_context_resume(ctx);
    take_result(status);
    take_graph(status);
    take_options(status);
    take_sampler(status);
    take_walker(status);
    take_classifier(status);
    take_features(status);
    take_filter(status);
    take_changes(status);
    if (status != NETCENTRAL_OK)
        check_failure(status, struck);
    if (struck && trial.guarded)
        require_no_file_with(".netcentral-", true);
    if (trial.guarded && status == NETCENTRAL_OK)
        require_no_file_with(NCI_BV_EARLIER, false);
    bool only_prepares = !out.result && !out.graph && !strstr(trial.call, "_fill") &&
                         !strstr(trial.call, "_each") && !strstr(trial.call, "_batch") &&
                         !trial.guarded;
    if (trial.spoiled && trial.kind == EXTREME && status == NETCENTRAL_OK && only_prepares)
        return true;
    if (trial.spoiled && trial.how == ALLOWED)
        longjmp(trial.end, 1); /* it was another question, so the answers do not compare */
    if (status != NETCENTRAL_OK)
        return false;
    if (trial.spoiled)
        fail_trial("the argument was accepted");

    const char *stop = netcentral_result_text(out.result, "stop");
    bool partial = stop && !strcmp(stop, "cancelled");
    REQUIRE(!partial || (struck && trial.kind == CANCEL));
    if (trial.repeatable && !partial)
        take_answers();
    return !trial.repeatable || !partial;
}

static int open_descriptors(void) {
    int count = 0;
    for (int descriptor = 0; descriptor < WATCHED_DESCRIPTORS; descriptor++)
        count += fcntl(descriptor, F_GETFD) >= 0;
    return count;
}

static void require_no_memory(void *unused) {
    (void)unused;
    nci_free(ctx->lent_text);
    ctx->lent_text = NULL;
    if (netcentral_context_memory_used(ctx))
        fail_trial("%" PRIu64 " bytes leaked", netcentral_context_memory_used(ctx));
}

static __attribute__((noinline)) void play(void) {
    if (setjmp(trial.end))
        return;
    trial.scenario->run(trial.scenario);
    if (trial.learning)
        answer_count = trial.answered;
    REQUIRE(trial.answered == answer_count && answer_count > 0);
}

/* It has a context and a scratch folder of its own, in place of the test's. */
static uint64_t run(const scenario *self, uint32_t threads, fault kind, uint64_t nth, bool learn) {
    end_test();
    int descriptors = open_descriptors();
    memset(&trial, 0, sizeof trial);
    trial.scenario = self;
    trial.kind = kind;
    trial.nth = nth;
    trial.learning = learn;
    trial.call = trial.struck_call = "the start";
    begin_test();
    keep(NULL, require_no_memory);
    netcentral_context_set_threads(ctx, threads);
    plan_fault(kind, nth);
    play();
    end_test();
    REQUIRE(open_descriptors() == descriptors && mappings() == 0);
    begin_test();
    return events_counted();
}

uint64_t learn_answers(const scenario *self) {
    return run(self, 1, ALLOCATION, 0, true);
}

uint64_t run_trial(const scenario *self, uint32_t threads, fault kind, uint64_t nth) {
    return run(self, threads, kind, nth, false);
}

/* Checks and callbacks come in long runs from one loop, so later ones are sampled. So is
 * exhaustion, whose first failure is one that has been tried alone, and a crawl of a server, where
 * every reply allocates alike. */
static uint64_t next_event(const scenario *self, fault kind, uint64_t nth, uint64_t events) {
    uint64_t next = nth + 1 + (kind == CANCEL || kind == CALLBACK ? nth / 24 : 0);
    uint64_t stride = self->holder == SERVER ? 1 + events / MOST_SERVER_TRIALS : 1;
    next += (kind == EXHAUSTION ? 7 : 1) * stride - 1;
    return nth < events && next > events ? events : next;
}

void try_every_fault(const scenario *self) {
    learn_answers(self);
    for (fault kind = ALLOCATION; kind < FAULT_KINDS; kind++) {
        uint32_t threads = kind == THREAD_START ? 3 : 1;
        uint64_t events = run_trial(self, threads, kind, 0);
        for (uint64_t nth = 1; nth <= events; nth = next_event(self, kind, nth, events)) {
            bool reached = run_trial(self, threads, kind, nth) >= nth;
            ck_assert(reached || self->holder == SERVER);
        }
    }
}

const scenario *scenario_at(bool large, int number) {
    const scenario *const lists[] = {graph_scenarios,   file_scenarios,    sample_scenarios,
                                     rank_scenarios,    label_scenarios,   table_scenarios,
                                     cluster_scenarios, job_scenarios,     columnar_scenarios,
                                     feature_scenarios, learned_scenarios, community_scenarios,
                                     update_scenarios};
    for (size_t i = 0; i < NCI_LENGTH(lists); i++)
        for (const scenario *next = lists[i]; next->run; next++)
            if ((next->nodes > 0) == large && number-- == 0)
                return next;
    return NULL;
}

int scenario_count(bool large) {
    int count = 0;
    while (scenario_at(large, count))
        count++;
    return count;
}
