/* Every fault in libnetcentral-http, and in the JSON library under it. */
#include "faults/addons.h"

#include "http/transport.h"

#include <netcentral/http.h>

#include <fcntl.h>
#include <stdatomic.h>
#include <stdio.h>
#include <unistd.h>

#define PROFILE(next)                                                                              \
    "{'version':1,'name':'club','headers':{'X-Club':'1'},"                                         \
    "'node':{'id':'id','label':'name','in_degree':'in'},'calls':{"                                 \
    "'random':{'url':'/all?skip={position}','items':'people','size':2,'range':6},"                 \
    "'out':{'url':'/out/{id}','neighbors':'people','next':" next "},"                              \
    "'in':{'url':'/in/{id}','neighbors':'people','next':{'object':'more'}},"                       \
    "'out_degree':{'url':'/out/{id}','neighbors':'people','next':" next "},"                       \
    "'degree':{'url':'/people/{id}','items':'people','batch':2,'separator':','}}}"

static const char *url;

/* Jansson's parser and printer ignore some failures to allocate, so each fails as a
 * whole. */
static bool in_whole;

static void *allocate_for_json(size_t size) {
    extern void *__real_malloc(size_t); // NOLINT: the linker's name
    return !in_whole && allocation_fails() ? NULL : __real_malloc(size);
}

static void *end_whole(void *made) {
    in_whole = false;
    return made;
}

#define WHOLE(call) (allocation_fails() ? NULL : (in_whole = true, end_whole(call)))

WRAP(json_t *, json_loadb, const char *text, size_t length, size_t flags, json_error_t *error) {
    if (error)
        *error = (json_error_t){0};
    return WHOLE(__real_json_loadb(text, length, flags, error));
}

WRAP(json_t *, json_loads, const char *text, size_t flags, json_error_t *error) {
    *error = (json_error_t){0};
    return WHOLE(__real_json_loads(text, flags, error));
}

WRAP(char *, json_dumps, const json_t *value, size_t flags) {
    return WHOLE(__real_json_dumps(value, flags));
}

static atomic_int curl_starts, curl_stops;

WRAP(CURLcode, curl_global_init, long flags) {
    curl_starts++;
    return __real_curl_global_init(flags);
}

WRAP(void, curl_global_cleanup, void) {
    curl_stops++;
    __real_curl_global_cleanup();
}

/* Without this, the checks for a cancel would be as many as the server is slow. */
WRAP(nci_http_transfer *, nci_http_transport_receive, nci_http_transport *transport,
     double seconds) {
    nci_http_transfer *transfer;
    do
        transfer = __real_nci_http_transport_receive(transport, seconds);
    while (!transfer && transport->busy > 0);
    return transfer;
}

static const char *profile_of(const scenario *self) {
    static char text[1024];
    snprintf(text, sizeof text, "%s", self->subject);
    for (char *quote = text; (quote = strchr(quote, '\''));)
        *quote = '"';
    return text;
}

static netcentral_graph *open_remote(const scenario *self, const char *more) {
    char settings[1024];
    snprintf(settings, sizeof settings, "%s %s", self->settings, more);
    const netcentral_options *chosen = options_of(settings, "http");
    const char *profile = profile_of(self);
    STEP(netcentral_http_open, ctx, OR_BAD(profile, "{"), OR_BAD(url, "127.0.0.1"), chosen,
         &out.graph);
    return out.graph;
}

static const char *journal_setting(const char *path) {
    static char setting[512];
    snprintf(setting, sizeof setting, "journal=%s", path);
    return setting;
}

static size_t count_neighbors(netcentral_graph *graph, const char *name) {
    uint64_t node;
    netcentral_result *row;
    OK(netcentral_graph_find_node(ctx, graph, name, &node));
    OK(netcentral_graph_neighbors(ctx, graph, node, NETCENTRAL_OUT, &row));
    return netcentral_result_rows(keep_result(row));
}

/* Whatever struck, the journal opens and holds the list of n2. The graph has locked it. */
static void require_sound_journal(const scenario *self, const char *path) {
    static char bytes[1 << 16];
    int file = open(path, O_RDONLY);
    ssize_t length = read(file, bytes, sizeof bytes);
    close(file);
    REQUIRE(length > 0 && (size_t)length < sizeof bytes);
    const char *copy = scratch_file("copy", bytes, (size_t)length);
    netcentral_graph *graph;
    OK(netcentral_http_open(ctx, profile_of(self), url,
                            options("journal=%s max_requests=0 connections=1", copy), &graph));
    REQUIRE(count_neighbors(keep_graph(graph), "n2") == REMOTE_NODES - 1);
}

static void read_lists(const scenario *self) {
    begin_addon_scenario();
    const char *path = scratch_path("journal");
    look_around(open_remote(self, journal_setting(path)));
    require_sound_journal(self, path);
}

static void follow_a_redirect(const scenario *self) {
    char setting[512];
    snprintf(setting, sizeof setting, "token_file=%s", scratch_file("token", "not-a-secret\n", 13));
    netcentral_graph *graph = open_remote(self, setting);
    uint64_t node;
    CALL(netcentral_graph_find_node, ctx, graph, "moved", &node);
    CALL(netcentral_graph_neighbors, ctx, graph, node, NETCENTRAL_OUT, &out.result);
    REQUIRE(netcentral_result_rows(out.result) == 2);
}

static void search(const scenario *self) {
    search_remotely(open_remote(self, ""));
}

/* The cap is what the journal has paid, so a record that a fault dropped cannot be fetched again.
 */
static void resume(const scenario *self) {
    const char *path = scratch_path("journal");
    netcentral_graph *graph;
    OK(netcentral_http_open(ctx, profile_of(self), url,
                            options("journal=%s seed=7 %s", path, self->settings), &graph));
    count_neighbors(graph, "n2");
    netcentral_graph_free(graph);

    begin_addon_scenario();
    uint64_t seed, budget, node;
    CALL(netcentral_http_journal_seed, ctx, OR_BAD(path, scratch_path("none")), &seed);
    CALL(netcentral_http_journal_budget, ctx, path, ANY(1), &budget);
    REQUIRE(seed == 7 && budget == 2);
    char setting[600];
    snprintf(setting, sizeof setting, "%s max_requests=0", journal_setting(path));
    graph = open_remote(self, setting);
    CALL(netcentral_graph_find_node, ctx, graph, "n2", &node);
    CALL(netcentral_graph_neighbors, ctx, graph, node, NETCENTRAL_OUT, &out.result);
    REQUIRE(netcentral_result_rows(out.result) == REMOTE_NODES - 1);
}

static const scenario scenarios[] = {
    {read_lists, "connections=1", SERVER, DIRECTED, PROFILE("{'header':'Link'}")},
    {follow_a_redirect, "connections=1 contact=me", SERVER, DIRECTED, PROFILE("{'offset':'skip'}")},
    {search, "connections=2", SERVER, DIRECTED,
     PROFILE("{'cursor':'more.skip','parameter':'skip'}")},
    {resume, "connections=1 max_requests=2", SERVER, DIRECTED, PROFILE("{'object':'more'}")},
};

START_TEST(every_fault_is_survived) {
    url = start_server();
    json_set_alloc_funcs(allocate_for_json, free);
    try_every_fault(&scenarios[_i]);
}

/* A second start, or any stop, would race with other threads under libcurl 7.80 to 7.83. */
START_TEST(libcurl_is_started_once_and_never_stopped) {
    url = start_server();
    for (int i = 0; i < 3; i++) {
        netcentral_graph *graph;
        OK(netcentral_http_open(ctx, "github", url, NULL, &graph));
        netcentral_graph_free(graph);
    }
    ck_assert_int_eq(curl_starts, 1);
    ck_assert_int_eq(curl_stops, 0);
}

START_TEST(there_is_no_profile_out_of_range) {
    ck_assert_ptr_null(netcentral_http_profile_name(SIZE_MAX));
    ck_assert_ptr_null(netcentral_http_profile_text(NULL));
    ck_assert_ptr_null(netcentral_http_profile_text(""));
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, there_is_no_profile_out_of_range);
    tcase_add_test(tests, libcurl_is_started_once_and_never_stopped);
    tcase_add_loop_test(tests, every_fault_is_survived, 0, NCI_LENGTH(scenarios));
}
