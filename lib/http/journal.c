#include "journal.h"

#include "clock.h"
#include "journal_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/file.h>
#include <unistd.h>

static netcentral_status write_bytes(netcentral_context *ctx, nci_http_journal *journal,
                                     const char *bytes, size_t length) {
    if (!journal->path) {
        journal->memory.failed = false;
        nci_string_add(&journal->memory, bytes, length);
        return journal->memory.failed ? ADDON_NO_MEMORY(ctx) : NETCENTRAL_OK;
    }
    for (size_t done = 0; done < length;) {
        ssize_t written =
            pwrite(journal->file, bytes + done, length - done, (off_t)(journal->size + done));
        if (written < 0 && errno != EINTR)
            return nci_http_fail_system(ctx, "write", journal->path);
        done += written > 0 ? (size_t)written : 0;
    }
    /* A killed process loses nothing that is written; this bounds what a power cut loses. */
    if (nci_http_now() - journal->synced_at < 1)
        return NETCENTRAL_OK;
    journal->synced_at = nci_http_now();
    return fdatasync(journal->file) == 0 ? NETCENTRAL_OK
                                         : nci_http_fail_system(ctx, "sync", journal->path);
}

static netcentral_status write_line(netcentral_context *ctx, nci_http_journal *journal,
                                    const json_t *object) {
    char *line = nci_http_seal(object);
    if (!line)
        return ADDON_NO_MEMORY(ctx);
    size_t length = strlen(line);
    netcentral_status status = write_bytes(ctx, journal, line, length);
    if (status == NETCENTRAL_OK)
        journal->size += length;
    free(line);
    return status;
}

static nci_http_entry *entry(const nci_http_journal *journal, size_t number) {
    return &journal->entries[number - 1];
}

size_t nci_http_journal_next_try(const nci_http_journal *journal, const char *key,
                                 size_t previous) {
    if (previous)
        return entry(journal, previous)->later;
    return (size_t)json_integer_value(json_object_get(journal->first_tries, key));
}

const char *nci_http_journal_batch(const nci_http_journal *journal, const char *call,
                                   const char *node) {
    const json_t *keys = json_object_get(json_object_get(journal->batches, call), node);
    const char *key;
    for (size_t i = 0; (key = json_string_value(json_array_get(keys, i))); i++)
        for (size_t n = 0; (n = nci_http_journal_next_try(journal, key, n));)
            if (entry(journal, n)->answered || !entry(journal, n)->charged)
                return key + strlen(call) + 1;
    return NULL;
}

static json_t *member_or_new(json_t *object, const char *key, json_t *(*make)(void)) {
    if (key && !json_object_get(object, key))
        json_object_set_new(object, key, make());
    return json_object_get(object, key);
}

static bool index_batch(nci_http_journal *journal, const char *call, json_t *key, json_t *asked) {
    json_t *nodes = member_or_new(journal->batches, call, json_object), *node;
    for (size_t i = 0; (node = json_array_get(asked, i)); i++)
        if (json_array_append(member_or_new(nodes, json_string_value(node), json_array), key) != 0)
            return false;
    return true;
}

static bool index_by_call(nci_http_journal *journal, const json_t *record, bool first_try) {
    json_t *key = json_object_get(record, "key"), *asked = json_object_get(record, "asked");
    json_t *until = json_object_get(record, "until");
    char call[32];
    const char *text = json_string_value(key), *space = strchr(text, ' ');
    if (!space || space - text >= (ptrdiff_t)sizeof call)
        return true;
    snprintf(call, sizeof call, "%.*s", (int)(space - text), text);
    return (!until || json_object_set(journal->pauses, call, until) == 0) &&
           (!first_try || !asked || index_batch(journal, call, key, asked));
}

static bool index_record(nci_http_journal *journal, const json_t *record, uint64_t offset,
                         uint64_t length) {
    const char *key = nci_http_text(record, "key");
    if (json_object_get(record, "budget")) {
        journal->budget = (uint64_t)json_integer_value(json_object_get(record, "budget"));
        return true;
    }
    if (!key) {
        for (size_t i = journal->last_answer; i < journal->count; i++)
            journal->entries[i].forgiven = true;
        return true;
    }
    if (!ADDON_GROW(journal->entries, journal->count, journal->capacity))
        return false;
    nci_http_outcome outcome = nci_http_outcome_named(nci_http_text(record, "outcome"));
    uint64_t cost = (uint64_t)json_integer_value(json_object_get(record, "cost"));
    journal->entries[journal->count++] = (nci_http_entry){.offset = offset,
                                                          .length = length,
                                                          .cost = cost,
                                                          .answered = outcome <= NCI_HTTP_GONE,
                                                          .forgiven = outcome == NCI_HTTP_FATAL};
    journal->cost += cost;
    if (outcome <= NCI_HTTP_GONE)
        journal->last_answer = journal->count;

    size_t last = nci_http_journal_next_try(journal, key, 0);
    while (last && entry(journal, last)->later)
        last = entry(journal, last)->later;
    if (last)
        entry(journal, last)->later = journal->count;
    else if (json_object_set_new(journal->first_tries, key, json_integer(journal->count)) != 0)
        return false;
    return index_by_call(journal, record, !last);
}

netcentral_status nci_http_journal_append(netcentral_context *ctx, nci_http_journal *journal,
                                          const json_t *record) {
    uint64_t offset = journal->size;
    ADDON_TRY(write_line(ctx, journal, record));
    bool indexed = index_record(journal, record, offset, journal->size - offset);
    return indexed ? NETCENTRAL_OK : ADDON_NO_MEMORY(ctx);
}

/* Takes over the record. */
static netcentral_status note(netcentral_context *ctx, nci_http_journal *journal, json_t *record) {
    netcentral_status status = nci_http_journal_append(ctx, journal, record);
    json_decref(record);
    return status;
}

netcentral_status nci_http_journal_note_outage(netcentral_context *ctx, nci_http_journal *journal) {
    if (journal->count == journal->last_answer)
        return NETCENTRAL_OK;
    return note(ctx, journal, json_pack("{s:b}", "outage", 1));
}

netcentral_status nci_http_journal_note_budget(netcentral_context *ctx, nci_http_journal *journal,
                                               uint64_t budget) {
    if (budget == journal->budget || budget > INT64_MAX)
        return NETCENTRAL_OK;
    return note(ctx, journal, json_pack("{s:I}", "budget", (json_int_t)budget));
}

netcentral_status nci_http_journal_read(netcentral_context *ctx, const nci_http_journal *journal,
                                        size_t number, json_t **record) {
    const nci_http_entry *e = entry(journal, number);
    *record = NULL;
    if (!journal->path)
        return nci_http_unseal(ctx, journal->memory.bytes + e->offset, e->length, record);
    char *line = malloc(e->length);
    if (!line)
        return ADDON_NO_MEMORY(ctx);
    size_t filled = 0;
    ssize_t got;
    do {
        got = pread(journal->file, line + filled, e->length - filled, (off_t)(e->offset + filled));
        filled += got > 0 ? (size_t)got : 0;
    } while (got < 0 ? errno == EINTR : got > 0 && filled < e->length);
    netcentral_status status = got < 0 ? nci_http_fail_system(ctx, "read", journal->path)
                                       : nci_http_unseal(ctx, line, filled, record);
    free(line);
    ADDON_TRY(status);
    if (!*record)
        return ADDON_FAIL(ctx, NETCENTRAL_ERROR_IO, "the journal %s changed while it was in use",
                          journal->path);
    return NETCENTRAL_OK;
}

static void forget(nci_http_journal *journal) {
    journal->size = journal->cost = journal->budget = journal->count = 0;
    json_object_clear(journal->first_tries);
    json_object_clear(journal->batches);
    json_object_clear(journal->pauses);
}

/* A journal without an answer, as a mistyped URL leaves it, is begun anew. */
static netcentral_status check_identity(netcentral_context *ctx, nci_http_journal *journal,
                                        const json_t *header, const json_t *identity) {
    const char *key;
    json_t *value;
    json_object_foreach((json_t *)identity, key, value) {
        const char *held = nci_http_text(header, key);
        const char *given = json_string_value(value);
        if (held && (strcmp(key, "profile") == 0 ? nci_http_editions_agree(held, given)
                                                 : strcmp(held, given) == 0))
            continue;
        if (journal->last_answer)
            return ADDON_FAIL(ctx, NETCENTRAL_ERROR_DATA,
                              "the journal %s was begun with the %s %s, not %s; give that, or "
                              "another `journal`",
                              journal->path, key, held ? held : "missing", given);
        forget(journal);
    }
    return NETCENTRAL_OK;
}

/* Bad lines are a torn write if no sound line follows them, and damage otherwise. */
static netcentral_status read_records(netcentral_context *ctx, nci_http_journal *journal,
                                      FILE *stream) {
    netcentral_status status = NETCENTRAL_OK;
    char *line = NULL;
    size_t capacity = 0, first_bad = 0;
    ssize_t length;
    for (size_t number = 2;
         status == NETCENTRAL_OK && (length = getline(&line, &capacity, stream)) > 0; number++) {
        json_t *record;
        status = nci_http_unseal(ctx, line, (size_t)length, &record);
        if (!record)
            first_bad = first_bad ? first_bad : number;
        else if (first_bad)
            status = ADDON_FAIL(ctx, NETCENTRAL_ERROR_FORMAT,
                                "the journal %s is damaged in line %zu; delete that line to go on",
                                journal->path, first_bad);
        else if (!index_record(journal, record, journal->size, (uint64_t)length))
            status = ADDON_NO_MEMORY(ctx);
        else
            journal->size += (uint64_t)length;
        json_decref(record);
        if (status == NETCENTRAL_OK)
            status = netcentral_context_poll(ctx, NULL, 0, 0);
    }
    free(line);
    ADDON_TRY(status);
    if (!feof(stream))
        return nci_http_fail_system(ctx, "read", journal->path);
    if (first_bad)
        nci_addon_notice(ctx, "the journal %s ends in a torn line, which is dropped",
                         journal->path);
    return NETCENTRAL_OK;
}

static netcentral_status begin(netcentral_context *ctx, nci_http_journal *journal,
                               const json_t *identity) {
    json_t *header = json_pack("{s:i}", "netcentral_journal", NCI_HTTP_JOURNAL_VERSION);
    netcentral_status status = json_object_update(header, (json_t *)identity) == 0
                                   ? write_line(ctx, journal, header)
                                   : ADDON_NO_MEMORY(ctx);
    json_decref(header);
    return status;
}

static netcentral_status load(netcentral_context *ctx, nci_http_journal *journal, FILE *stream,
                              const json_t *identity) {
    json_t *header;
    ADDON_TRY(nci_http_read_header(ctx, journal->path, stream, &header));
    if (header) {
        journal->size = (uint64_t)ftello(stream);
        netcentral_status status = read_records(ctx, journal, stream);
        if (status == NETCENTRAL_OK)
            status = check_identity(ctx, journal, header, identity);
        json_decref(header);
        ADDON_TRY(status);
    }
    if (ftruncate(journal->file, (off_t)journal->size) != 0)
        return nci_http_fail_system(ctx, "write", journal->path);
    return journal->size ? NETCENTRAL_OK : begin(ctx, journal, identity);
}

netcentral_status nci_http_journal_open(netcentral_context *ctx, const char *path,
                                        const json_t *identity, nci_http_journal *journal) {
    *journal = (nci_http_journal){.file = -1,
                                  .path = path ? strdup(path) : NULL,
                                  .first_tries = json_object(),
                                  .batches = json_object(),
                                  .pauses = json_object()};
    if (!journal->first_tries || !journal->batches || !journal->pauses || (path && !journal->path))
        return ADDON_NO_MEMORY(ctx);
    if (!path)
        return NETCENTRAL_OK;
    journal->file = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    if (journal->file < 0)
        return nci_http_fail_system(ctx, "open", path);
    if (flock(journal->file, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        return ADDON_FAIL(ctx, NETCENTRAL_ERROR_IO, "the journal %s is in use by another run",
                          path);
    FILE *stream;
    ADDON_TRY(nci_http_open_stream(ctx, path, &stream));
    netcentral_status status = load(ctx, journal, stream, identity);
    fclose(stream);
    return status;
}

void nci_http_journal_close(nci_http_journal *journal) {
    if (journal->path && journal->file >= 0) {
        fdatasync(journal->file);
        close(journal->file);
    }
    free(journal->path);
    free(journal->memory.bytes);
    free(journal->entries);
    json_decref(journal->first_tries);
    json_decref(journal->batches);
    json_decref(journal->pauses);
}
