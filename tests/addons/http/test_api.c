/* The public calls of libnetcentral-http that need no server, and the reading of headers. */
#include "support/support.h"

#include "http/pace.h"

#include <netcentral/http.h>

/* Opening sends nothing, so no server has to be there. */
static const char *const url = "http://127.0.0.1";

START_TEST(every_built_in_profile_opens_by_name_and_as_text) {
    size_t count = 0;
    for (const char *name; (name = netcentral_http_profile_name(count)); count++) {
        netcentral_graph *by_name, *as_text;
        OK(netcentral_http_open(ctx, name, url, NULL, &by_name));
        OK(netcentral_http_open(ctx, netcentral_http_profile_text(name), url, NULL, &as_text));
        uint64_t flags = netcentral_graph_flags(keep_graph(by_name));
        ck_assert_uint_eq(flags, netcentral_graph_flags(keep_graph(as_text)));
        ck_assert(flags & NETCENTRAL_IN_DEGREES);
        ck_assert_int_eq(!(flags & NETCENTRAL_BIASED), strcmp(name, "openalex") == 0);
    }
    ck_assert_uint_eq(count, 6);
    ck_assert_ptr_null(netcentral_http_profile_text("none"));
}

START_TEST(wrong_arguments_are_refused) {
    netcentral_graph *graph;
    FAILS(netcentral_http_open(ctx, NULL, url, NULL, &graph), NETCENTRAL_ERROR_ARGUMENT, "profile");
    FAILS(netcentral_http_open(ctx, "github", "127.0.0.1", NULL, &graph), NETCENTRAL_ERROR_ARGUMENT,
          "https://");
    FAILS(netcentral_http_open(ctx, "github", url, options("connections=0"), &graph),
          NETCENTRAL_ERROR_OPTION, "connections");
    ck_assert_ptr_null(graph);
    ck_assert_int_eq(netcentral_http_open(NULL, "github", url, NULL, &graph),
                     NETCENTRAL_ERROR_ARGUMENT);
}

START_TEST(a_journal_tells_its_seed) {
    const char *path = scratch_path("journal");
    netcentral_graph *graph;
    uint64_t seed, budget;
    FAILS(netcentral_http_journal_seed(ctx, path, &seed), NETCENTRAL_ERROR_NOT_FOUND, "no journal");
    OK(netcentral_http_open(ctx, "github", url,
                            options("journal=%s seed=18446744073709551614", path), &graph));
    netcentral_graph_free(graph);
    OK(netcentral_http_journal_seed(ctx, path, &seed));
    ck_assert_uint_eq(seed, UINT64_MAX - 1);
    OK(netcentral_http_journal_budget(ctx, path, 0, &budget));
    ck_assert_uint_eq(budget, NETCENTRAL_UNLIMITED); /* nothing has been paid for */
}

/* The server's clock is years from ours, and its own is what counts. */
static nci_http_quota quota_of(nci_http_clock clock, const char *reset, const char *retry_after) {
    nci_http_profile profile = {
        .remaining_header = "Left", .reset_header = "Reset", .reset_clock = clock};
    nci_http_transfer transfer = {
        .headers = json_pack("{s:s s:s s:s s:s}", "date", "Sun, 09 Sep 2001 01:46:40 GMT", "left",
                             "12", "reset", reset, "retry-after", retry_after)};
    nci_http_quota quota = nci_http_read_quota(&profile, &transfer);
    json_decref(transfer.headers);
    ck_assert_double_eq(quota.remaining, 12);
    return quota;
}

START_TEST(every_way_to_say_when) {
    ck_assert_double_eq_tol(quota_of(NCI_HTTP_EPOCH, "1000000030", "").reset, 30, 0.1);
    ck_assert_double_eq_tol(quota_of(NCI_HTTP_SECONDS, "30", "").reset, 30, 0.1);
    ck_assert_double_eq_tol(quota_of(NCI_HTTP_ISO8601, "2001-09-09T01:47:10.500000Z", "").reset,
                            30.5, 0.1);
    ck_assert_double_eq_tol(quota_of(NCI_HTTP_ISO8601, "2001-09-09T03:47:10+02:00", "").reset, 30,
                            0.1);
    ck_assert_double_eq(quota_of(NCI_HTTP_EPOCH, "", "7").retry_after, 7);
    ck_assert_double_eq(quota_of(NCI_HTTP_EPOCH, "", "Sun, 09 Sep 2001 01:47:00 GMT").retry_after,
                        20);
    nci_http_quota nonsense = quota_of(NCI_HTTP_ISO8601, "soon", "-5");
    ck_assert(nonsense.reset < 0 && nonsense.retry_after < 0);
}

static void expect_next(const char *header, const char *wanted) {
    size_t length = 0;
    const char *link = nci_http_next_link(header, &length);
    ck_assert_int_eq(link != NULL, wanted != NULL);
    ck_assert(!link || (wanted && length == strlen(wanted) && memcmp(link, wanted, length) == 0));
}

START_TEST(the_next_link_is_found_among_others) {
    expect_next("<a>; rel=\"prev\", <b?x=1,2>; rel=\"next\"", "b?x=1,2");
    expect_next("<a>;REL=NEXT", "a");
    expect_next("<a>; title=\"next\"; rel=\"last next\"", "a");
    expect_next("<a?rel=next>; rel=\"prev\"; title=\"next\"", NULL);
    expect_next("<a>; rel=\"next-archive\"", NULL);
    expect_next("<a", NULL);
}

START_TEST(a_domain_covers_only_itself_and_what_is_below) {
    nci_http_site site = {.host = "en.wiki.test"};
    ck_assert(nci_http_site_is_within(&site, "wiki.test"));
    ck_assert(nci_http_site_is_within(&site, "EN.wiki.test"));
    ck_assert(!nci_http_site_is_within(&site, "iki.test"));
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, every_built_in_profile_opens_by_name_and_as_text);
    tcase_add_test(tests, wrong_arguments_are_refused);
    tcase_add_test(tests, a_journal_tells_its_seed);
    tcase_add_test(tests, every_way_to_say_when);
    tcase_add_test(tests, the_next_link_is_found_among_others);
    tcase_add_test(tests, a_domain_covers_only_itself_and_what_is_below);
}
