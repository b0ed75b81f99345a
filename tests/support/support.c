#include "support/harness.h"

#include "base/context.h"
#include "base/memory.h"

#include <ftw.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct kept {
    void *object;
    void (*release)(void *);
    struct kept *earlier;
} kept;

netcentral_context *ctx;
static kept *latest_kept;
static char *scratch_folder;
static char notice_lines[1 << 14];

void *keep(void *object, void (*release)(void *)) {
    kept *entry = malloc(sizeof *entry);
    ck_assert_ptr_nonnull(entry);
    *entry = (kept){object, release, latest_kept};
    latest_kept = entry;
    return object;
}

static char *join(const char *folder, const char *name) {
    char *path;
    ck_assert_int_gt(asprintf(&path, "%s/%s", folder, name), 0);
    return keep(path, free);
}

static void record_notice(void *user, const char *text) {
    size_t used = strlen(notice_lines);
    (void)user;
    snprintf(notice_lines + used, sizeof notice_lines - used, "%s\n", text);
}

const char *notices(void) {
    return notice_lines;
}

void begin_test(void) {
    ck_assert_int_eq(netcentral_context_new(&ctx), NETCENTRAL_OK);
    netcentral_context_set_notice(ctx, record_notice, NULL);
    notice_lines[0] = '\0';
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place) {
    (void)status, (void)type, (void)place;
    return remove(path);
}

void end_test(void) {
    if (scratch_folder)
        nftw(scratch_folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
    scratch_folder = NULL;
    while (latest_kept) {
        kept *entry = latest_kept;
        latest_kept = entry->earlier;
        entry->release(entry->object);
        free(entry);
    }
    nci_free(ctx->lent_text);
    ctx->lent_text = NULL;
    uint64_t leaked = netcentral_context_memory_used(ctx);
    netcentral_context_free(ctx);
    ck_assert_msg(leaked == 0, "%" PRIu64 " bytes were not freed", leaked);
}

void expect_status(const char *file, int line, netcentral_status got, netcentral_status wanted,
                   const char *words) {
    const char *message = got == NETCENTRAL_OK ? "" : netcentral_context_message(ctx);
    if (got != wanted || !strstr(message, words))
        ck_abort_msg("%s:%d: wanted %s \"%s\", got %s \"%s\"", file, line,
                     netcentral_status_name(wanted), words, netcentral_status_name(got), message);
}

static void free_options(void *object) {
    netcentral_options_free(object);
}

static void free_graph(void *object) {
    netcentral_graph_free(object);
}

static void free_result(void *object) {
    netcentral_result_free(object);
}

netcentral_graph *keep_graph(netcentral_graph *graph) {
    return keep(graph, free_graph);
}

netcentral_result *keep_result(netcentral_result *result) {
    return keep(result, free_result);
}

netcentral_options *options(const char *format, ...) {
    char text[4096], *rest;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);

    netcentral_options *made;
    OK(netcentral_options_new(ctx, &made));
    for (char *key = strtok_r(text, " ", &rest); key; key = strtok_r(NULL, " ", &rest)) {
        char *equals = strchr(key, '=');
        ck_assert_ptr_nonnull(equals);
        *equals = '\0';
        OK(netcentral_options_set_text(ctx, made, key, equals + 1));
    }
    return keep(made, free_options);
}

const char *scratch_path(const char *name) {
    if (!scratch_folder) {
        const char *temporary = getenv("TMPDIR");
        scratch_folder = mkdtemp(join(temporary ? temporary : "/tmp", "netcentral-XXXXXX"));
        ck_assert_ptr_nonnull(scratch_folder);
    }
    return join(scratch_folder, name);
}

const char *scratch_file(const char *name, const void *bytes, size_t length) {
    const char *path = scratch_path(name);
    FILE *file = fopen(path, "wb");
    ck_assert_ptr_nonnull(file);
    size_t written = length ? fwrite(bytes, 1, length, file) : 0;
    ck_assert(fclose(file) == 0 && written == length);
    return path;
}

const char *data_folder(void) {
    const char *folder = getenv("NETCENTRAL_DATA");
    return folder ? folder : "../shared/data";
}

const char *data_path(const char *name) {
    return join(data_folder(), name);
}
