#include "http/journal.h"

#include "http/body.h"
#include "http/journal_file.h"
#include "os/replace.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/file.h>
#include <unistd.h>

/* About the bytes that the index takes for a key and for a node of a batch, besides their text. */
enum { KEY_SIZE = 208, ASKED_SIZE = 256 };

netcentral_status nci_http_journal_check_owner(netcentral_context *ctx,
                                               const nci_http_journal *journal) {
    if (!journal->path || journal->owner == nci_os_process_id())
        return NETCENTRAL_OK;
    return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                    "a forked process cannot add to the journal %s; open the graph in this "
                    "process, with a `journal` of its own or none",
                    journal->path);
}

static netcentral_status write_bytes(netcentral_context *ctx, nci_http_journal *journal,
                                     const char *bytes, size_t length) {
    if (!journal->path) {
        journal->memory.ctx = ctx;
        journal->memory.failed = false;
        nci_string_add(&journal->memory, bytes, length);
        return journal->memory.failed ? NETCENTRAL_ERROR_MEMORY : NETCENTRAL_OK;
    }
    NCI_TRY(nci_http_journal_check_owner(ctx, journal));
    if (!nci_os_write_at(journal->file, journal->size, bytes, length))
        return nci_http_fail_system(ctx, "write", journal->path);
    /* A killed process loses nothing that is written; this bounds what a power cut loses. */
    if (nci_os_now() - journal->synced_at < 1)
        return NETCENTRAL_OK;
    journal->synced_at = nci_os_now();
    return fdatasync(journal->file) == 0 ? NETCENTRAL_OK
                                         : nci_http_fail_system(ctx, "sync", journal->path);
}

/* Gives the line's place and sizes in *written. */
static netcentral_status write_line(netcentral_context *ctx, nci_http_journal *journal,
                                    const json_t *object, nci_http_entry *written) {
    char *line = nci_http_encode_line(object);
    if (!line)
        return ADDON_NO_MEMORY(ctx);
    *written = (nci_http_entry){
        .offset = journal->size, .length = strlen(line), .parsed_size = nci_http_parsed_size(line)};
    netcentral_status status = write_bytes(ctx, journal, line, written->length);
    if (status == NETCENTRAL_OK)
        journal->size += written->length;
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

static bool is_of_1_0(const json_t *record) {
    return !json_object_get(record, "status");
}

/* A wrong URL has no node either, so "gone" is an answer only in a journal with an "ok".
 * Release 1.0 took any 404 or 410 for "gone", which stands only if the service answered it again
 * afterwards. */
static void index_answer(nci_http_journal *journal, const json_t *record, bool gone) {
    if (gone) {
        journal->has_gone = true;
        entry(journal, journal->count)->doubted = is_of_1_0(record);
    } else {
        if (is_of_1_0(record) && !journal->edition->gone_is_fault)
            for (size_t i = journal->last_ok; i < journal->count; i++)
                journal->entries[i].doubted = false;
        journal->last_ok = journal->count;
    }
    journal->last_answer = journal->last_ok ? journal->count : 0;
}

static bool index_by_call(nci_http_journal *journal, const json_t *record, bool first_try) {
    json_t *key = json_object_get(record, "key"), *asked = json_object_get(record, "asked");
    json_t *until = json_object_get(record, "until");
    char call[32];
    const char *text = json_string_value(key), *space = strchr(text, ' ');
    if (!space || space - text >= (ptrdiff_t)sizeof call)
        return true;
    snprintf(call, sizeof call, "%.*s", (int)(space - text), text);
    bool is_ok = journal->last_ok == journal->count;
    if (is_ok && strcmp(call, "random") == 0 && !journal->omitted) {
        const char *own = nci_http_text(record, "profile");
        journal->omitted = (own ? nci_http_edition_named(own) : journal->edition)->omitted;
    }
    if (is_ok && is_of_1_0(record) && journal->edition->paused_in_credit)
        until = NULL;
    return (!until || json_object_set(journal->pauses, call, until) == 0) &&
           (!first_try || !asked || index_batch(journal, call, key, asked));
}

static netcentral_status make_room(netcentral_context *ctx, nci_http_journal *journal,
                                   const json_t *record) {
    const json_t *asked = json_object_get(record, "asked");
    uint64_t size = journal->index_size + KEY_SIZE + strlen(nci_http_text(record, "key"));
    for (size_t i = 0; i < json_array_size(asked); i++)
        size += ASKED_SIZE + json_string_length(json_array_get(asked, i));
    NCI_TRY(netcentral_charge_set(&journal->index_charge, ctx, size));
    journal->index_size = size;
    return ADDON_RESERVE(ctx, journal->entries, journal->count, journal->capacity,
                         journal->entries_charge);
}

/* `line` has the record's place and sizes. */
static netcentral_status index_record(netcentral_context *ctx, nci_http_journal *journal,
                                      const json_t *record, nci_http_entry line) {
    const char *key = nci_http_text(record, "key");
    if (json_object_get(record, "budget")) {
        journal->budget = (uint64_t)json_integer_value(json_object_get(record, "budget"));
        return NETCENTRAL_OK;
    }
    if (!key) {
        for (size_t i = journal->last_answer; i < journal->count; i++)
            journal->entries[i].forgiven = true;
        return NETCENTRAL_OK;
    }
    NCI_TRY(make_room(ctx, journal, record));
    nci_http_outcome outcome = nci_http_outcome_named(nci_http_text(record, "outcome"));
    line.cost = (uint64_t)json_integer_value(json_object_get(record, "cost"));
    line.answered = outcome <= NCI_HTTP_GONE;
    line.forgiven = outcome == NCI_HTTP_FATAL;
    journal->entries[journal->count++] = line;
    journal->cost += line.cost;
    if (line.answered)
        index_answer(journal, record, outcome == NCI_HTTP_GONE);

    size_t last = nci_http_journal_next_try(journal, key, 0);
    while (last && entry(journal, last)->later)
        last = entry(journal, last)->later;
    if (last)
        entry(journal, last)->later = journal->count;
    else if (json_object_set_new(journal->first_tries, key, json_integer(journal->count)) != 0)
        return ADDON_NO_MEMORY(ctx);
    return index_by_call(journal, record, !last) ? NETCENTRAL_OK : ADDON_NO_MEMORY(ctx);
}

netcentral_status nci_http_journal_append(netcentral_context *ctx, nci_http_journal *journal,
                                          const json_t *record) {
    nci_http_entry line;
    NCI_TRY(write_line(ctx, journal, record, &line));
    return index_record(ctx, journal, record, line);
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
        return nci_http_decode_line(ctx, journal->memory.bytes + e->offset, e->length, record);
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
                                       : nci_http_decode_line(ctx, line, filled, record);
    free(line);
    NCI_TRY(status);
    if (!*record)
        return nci_fail(ctx, NETCENTRAL_ERROR_IO, "the journal %s changed while it was in use",
                        journal->path);
    return NETCENTRAL_OK;
}

static void forget(nci_http_journal *journal) {
    journal->size = journal->cost = journal->budget = journal->count = journal->index_size = 0;
    journal->has_gone = false;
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
            return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                            "the journal %s was begun with the %s %s, not %s; give that, or "
                            "another `journal`",
                            journal->path, key, held ? held : "missing", given);
        forget(journal);
    }
    return NETCENTRAL_OK;
}

/* *sound tells whether the line is whole and unchanged. It is indexed only if `wanted`. */
static netcentral_status read_line(netcentral_context *ctx, nci_http_journal *journal,
                                   const char *text, size_t length, bool wanted, bool *sound) {
    nci_http_entry line = {
        .offset = journal->size, .length = length, .parsed_size = nci_http_parsed_size(text)};
    netcentral_charge *charge = NULL;
    json_t *record = NULL;
    netcentral_status status = netcentral_charge_set(&charge, ctx, length + line.parsed_size);
    if (status == NETCENTRAL_OK)
        status = nci_http_decode_line(ctx, text, length, &record);
    *sound = record != NULL;
    if (record && wanted) {
        status = index_record(ctx, journal, record, line);
        journal->size += length;
    }
    json_decref(record);
    netcentral_charge_set(&charge, NULL, 0);
    return status;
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
        bool sound;
        status = read_line(ctx, journal, line, (size_t)length, !first_bad, &sound);
        if (!sound)
            first_bad = first_bad ? first_bad : number;
        else if (first_bad)
            status = nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                              "the journal %s is damaged in line %zu; delete that line to go on",
                              journal->path, first_bad);
        if (status == NETCENTRAL_OK)
            status = netcentral_context_poll(ctx, NULL, 0, 0);
    }
    free(line);
    NCI_TRY(status);
    if (!feof(stream))
        return nci_http_fail_system(ctx, "read", journal->path);
    if (first_bad)
        nci_notice(ctx, "the journal %s ends in a torn line, which is dropped", journal->path);
    return NETCENTRAL_OK;
}

static netcentral_status begin(netcentral_context *ctx, nci_http_journal *journal,
                               const json_t *identity) {
    json_t *header = json_pack("{s:i}", "netcentral_journal", NCI_HTTP_JOURNAL_VERSION);
    nci_http_entry line;
    netcentral_status status = json_object_update(header, (json_t *)identity) == 0
                                   ? write_line(ctx, journal, header, &line)
                                   : ADDON_NO_MEMORY(ctx);
    json_decref(header);
    nci_os_sync_folder_of(journal->path);
    return status;
}

static netcentral_status load(netcentral_context *ctx, nci_http_journal *journal, FILE *stream,
                              const json_t *identity) {
    json_t *header;
    NCI_TRY(nci_http_read_header(ctx, journal->path, stream, &header));
    if (header) {
        journal->size = (uint64_t)ftello(stream);
        journal->edition = nci_http_edition_named(nci_http_text(header, "profile"));
        netcentral_status status = read_records(ctx, journal, stream);
        if (status == NETCENTRAL_OK)
            status = check_identity(ctx, journal, header, identity);
        json_decref(header);
        NCI_TRY(status);
    }
    if (ftruncate(journal->file, (off_t)journal->size) != 0)
        return nci_http_fail_system(ctx, "write", journal->path);
    /* A later "ok" must not turn an earlier run's "gone" into an answer. */
    if (journal->has_gone && !journal->last_ok)
        return nci_http_journal_note_outage(ctx, journal);
    return journal->size ? NETCENTRAL_OK : begin(ctx, journal, identity);
}

netcentral_status nci_http_journal_open(netcentral_context *ctx, const char *path,
                                        const json_t *identity, nci_http_journal *journal) {
    *journal = (nci_http_journal){.file = -1,
                                  .owner = nci_os_process_id(),
                                  .edition = nci_http_edition_named(NULL),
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
        return nci_fail(ctx, NETCENTRAL_ERROR_IO, "the journal %s is in use by another run", path);
    FILE *stream;
    NCI_TRY(nci_http_open_stream(ctx, path, &stream));
    netcentral_status status = load(ctx, journal, stream, identity);
    fclose(stream);
    return status;
}

void nci_http_journal_close(nci_http_journal *journal) {
    if (journal->path && journal->file >= 0) {
        /* Closing alone would leave the lock with any child that has inherited the file. */
        if (journal->owner == nci_os_process_id()) {
            fdatasync(journal->file);
            flock(journal->file, LOCK_UN);
        }
        close(journal->file);
    }
    free(journal->path);
    nci_string_free(&journal->memory);
    nci_addon_free(journal->entries, &journal->entries_charge);
    netcentral_charge_set(&journal->index_charge, NULL, 0);
    json_decref(journal->first_tries);
    json_decref(journal->batches);
    json_decref(journal->pauses);
}
