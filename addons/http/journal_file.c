#include "http/journal_file.h"

#include "os/file.h"
#include "os/text.h"

#include <netcentral/http.h>

#include <errno.h>

#define OPENING "{\"netcentral_journal\":"
#define BUDGET "{\"budget\":"
#define CHECKSUM ",\"sum\":\"%08" PRIx32 "\"}\n"

enum { CHECKSUM_LENGTH = 19, MAX_HEADER = 65536 };

netcentral_status nci_http_fail_system(netcentral_context *ctx, const char *action,
                                       const char *path) {
    char buffer[128];
    return nci_fail(ctx, NETCENTRAL_ERROR_IO, "cannot %s the journal %s: %s", action, path,
                    nci_os_error_text(errno, buffer, sizeof buffer));
}

char *nci_http_encode_line(const json_t *object) {
    char *text = json_dumps(object, JSON_COMPACT);
    if (!text)
        return NULL;
    size_t length = strlen(text) - 1;
    text[length] = '\0';
    char *line = nci_addon_format("%s" CHECKSUM, text, (uint32_t)nci_addon_hash(text, length));
    free(text);
    return line;
}

netcentral_status nci_http_decode_line(netcentral_context *ctx, const char *line, size_t length,
                                       json_t **record) {
    *record = NULL;
    if (length <= CHECKSUM_LENGTH)
        return NETCENTRAL_OK;
    char checksum[CHECKSUM_LENGTH + 1];
    snprintf(checksum, sizeof checksum, CHECKSUM,
             (uint32_t)nci_addon_hash(line, length - CHECKSUM_LENGTH));
    if (memcmp(line + length - CHECKSUM_LENGTH, checksum, CHECKSUM_LENGTH) != 0)
        return NETCENTRAL_OK;
    *record = json_loadb(line, length, 0, NULL);
    return *record ? NETCENTRAL_OK : ADDON_NO_MEMORY(ctx);
}

netcentral_status nci_http_open_stream(netcentral_context *ctx, const char *path, FILE **stream) {
    nci_file_info info;
    if (nci_os_path_info(path, &info) && !info.regular)
        return nci_fail(ctx, NETCENTRAL_ERROR_IO, "the journal %s is not a regular file", path);
    *stream = fopen(path, "re");
    if (!*stream && errno == ENOENT)
        return nci_fail(ctx, NETCENTRAL_ERROR_NOT_FOUND, "there is no journal %s", path);
    return *stream ? NETCENTRAL_OK : nci_http_fail_system(ctx, "open", path);
}

netcentral_status nci_http_read_header(netcentral_context *ctx, const char *path, FILE *stream,
                                       json_t **header) {
    *header = NULL;
    char *line = calloc(MAX_HEADER, 1);
    if (!line)
        return ADDON_NO_MEMORY(ctx);
    bool empty = !fgets(line, MAX_HEADER, stream);
    size_t length = strlen(line);
    bool ours = empty || (length > 0 && strncmp(line, OPENING, strnlen(OPENING, length)) == 0);
    bool torn = ours && feof(stream);
    long version = ours && !torn ? strtol(line + strlen(OPENING), NULL, 10) : 0;
    netcentral_status status = version == NCI_HTTP_JOURNAL_VERSION
                                   ? nci_http_decode_line(ctx, line, length, header)
                                   : NETCENTRAL_OK;
    free(line);
    NCI_TRY(status);
    if (ferror(stream))
        return nci_http_fail_system(ctx, "read", path);
    if (*header || torn)
        return NETCENTRAL_OK;
    if (version > NCI_HTTP_JOURNAL_VERSION)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "the journal %s has version %ld, and this library reads version %d", path,
                        version, NCI_HTTP_JOURNAL_VERSION);
    return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "%s is not a journal, or is damaged in line 1",
                    path);
}

netcentral_status netcentral_http_journal_seed(netcentral_context *ctx, const char *path,
                                               uint64_t *seed) {
    if (!ctx || !path || !seed)
        return netcentral_context_fail(ctx, NETCENTRAL_ERROR_ARGUMENT,
                                       "netcentral_http_journal_seed needs a path and an output");
    FILE *stream;
    json_t *header;
    NCI_TRY(nci_http_open_stream(ctx, path, &stream));
    netcentral_status status = nci_http_read_header(ctx, path, stream, &header);
    fclose(stream);
    NCI_TRY(status);
    const char *digits = nci_http_text(header, "seed");
    if (digits)
        *seed = strtoull(digits, NULL, 10);
    else
        status = nci_fail(ctx, NETCENTRAL_ERROR_NOT_FOUND, "the journal %s is empty", path);
    json_decref(header);
    return status;
}

netcentral_status netcentral_http_journal_budget(netcentral_context *ctx, const char *path,
                                                 uint64_t above, uint64_t *budget) {
    if (!ctx || !path || !budget)
        return netcentral_context_fail(ctx, NETCENTRAL_ERROR_ARGUMENT,
                                       "netcentral_http_journal_budget needs a path and an output");
    *budget = NETCENTRAL_UNLIMITED;
    FILE *stream;
    NCI_TRY(nci_http_open_stream(ctx, path, &stream));
    json_t *record;
    netcentral_status status = nci_http_read_header(ctx, path, stream, &record);
    json_decref(record);
    char *line = NULL;
    size_t capacity = 0;
    for (ssize_t length;
         status == NETCENTRAL_OK && (length = getline(&line, &capacity, stream)) > 0;) {
        if (strncmp(line, BUDGET, strlen(BUDGET)) != 0)
            continue;
        status = nci_http_decode_line(ctx, line, (size_t)length, &record);
        uint64_t noted = (uint64_t)json_integer_value(json_object_get(record, "budget"));
        *budget = noted > above && noted < *budget ? noted : *budget;
        json_decref(record);
    }
    if (status == NETCENTRAL_OK && !feof(stream))
        status = nci_http_fail_system(ctx, "read", path);
    free(line);
    fclose(stream);
    return status;
}
